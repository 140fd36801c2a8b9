use proptest::prelude::*;

use super::laws::lemmas;
use super::*;
use crate::proof::Order;
use crate::proof::budget::Limits;
use crate::testing::{Shape, config, holds_in_atom, test_shape};
use crate::trusted::kernel::{Family, NameSort, Relation, RelationKind, Semiring, Statement, Term, Terms};

fn logic(family: Family) -> Logic {
    let claim = Relation { kind: RelationKind::Equal, left: Term::ONE, right: Term::ONE };
    let terms = Terms::new(Semiring::new(family).unwrap());
    Logic::new(terms, Statement { hypotheses: vec![], claim }, &Limits::default()).unwrap()
}

#[test]
fn every_lemma_is_proved_from_the_axioms() {
    for family in [Family::Bool, Family::Arctic(3), Family::Powerset(vec![])] {
        let mut logic = logic(family);
        let failures: Vec<_> = lemmas().filter_map(|lemma| logic.rule(lemma.name).err()).collect();
        assert_eq!(failures, []);
    }
}

#[test]
fn no_two_rules_share_a_name() {
    let laws = lemmas().chain(named_laws()).map(|law| law.name);
    let mut names: Vec<_> = laws.chain(crate::trusted::kernel::axioms().iter().map(|axiom| axiom.name)).collect();
    names.sort_unstable();
    assert_eq!(names.windows(2).find(|pair| pair[0] == pair[1]), None);
}

#[test]
fn regrouping_hides_neither_idempotence_nor_the_order_of_factors() {
    let mut logic = logic(Family::Bool);
    let mut regroups = |left: &str, right: &str| {
        let [left, right] = [left, right].map(|text| crate::trusted::kernel::notation::term(&mut logic, text));
        logic.regroup(left, right).unwrap().inspect(|fact| assert_eq!((fact.left, fact.right), (left, right))).is_some()
    };
    assert!(regroups("(x + 0 + y (z 1) w)* + (u + v)", "v + (1 (y z w + x)* + u)"));
    assert!(regroups("0 + 0", "0 1"));
    assert!(!regroups("x + x", "x"));
    assert!(!regroups("x y", "y x"));
    assert!(!regroups("x 0", "0"));
}

/// Six pigeons do not fit in five holes, which takes clause learning to see.
#[test]
fn learned_clauses_replay() {
    let mut logic = logic(Family::Bool);
    let mut sits = |pigeon: usize, hole: usize| {
        let name = logic.declare(&format!("p{pigeon}_{hole}"), NameSort::Test).unwrap();
        logic.name(name)
    };
    let sits: Vec<Vec<Term>> = (0..6).map(|pigeon| (0..5).map(|hole| sits(pigeon, hole)).collect()).collect();
    let housed: Vec<Term> = sits.iter().map(|holes| logic.sum(holes.clone())).collect();
    let pairs =
        (0..6).flat_map(|first| (0..first).flat_map(move |second| (0..5).map(move |hole| (first, second, hole))));
    let shared: Vec<Term> =
        pairs.map(|(first, second, hole)| logic.seq(sits[first][hole], sits[second][hole])).collect();
    let (five_housed, housed, shared) = (logic.product(housed[..5].to_vec()), logic.product(housed), logic.sum(shared));
    let fact = logic.tests_below(housed, shared).unwrap().unwrap();
    assert_eq!((fact.left, fact.order, fact.right), (housed, Order::Below, shared));
    assert_eq!(logic.tests_below(five_housed, shared), Ok(None));
}

#[test]
fn each_summand_of_a_long_sum_is_shown_below_it_in_a_few_steps() {
    let mut logic = logic(Family::Bool);
    let mut test = |at| logic.declare(&format!("p{at}"), NameSort::Test).map(|name| logic.name(name)).unwrap();
    let (tests, other) = (Vec::from_iter((0..1000).map(&mut test)), test(1000));
    let sum = logic.sum(tests.clone());
    for &test in &tests {
        assert_eq!(logic.implies(test, sum), Ok(true));
    }
    for &test in &tests {
        let fact = logic.known_below(test, sum).unwrap();
        assert_eq!((fact.left, fact.order, fact.right), (test, Order::Below, sum));
    }
    assert!(logic.kernel.theorems().len() < 3000, "{}", logic.kernel.theorems().len());
    assert_eq!((logic.implies(other, sum), logic.tests_below(other, sum)), (Ok(false), Ok(None)));
}

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn implications_agree_with_truth_tables(b in test_shape(5, 5), c in test_shape(5, 5)) {
        let mut logic = logic(Family::Bool);
        let expected = (0..32).all(|atom| !holds_in_atom(&b, atom) || holds_in_atom(&c, atom));
        let [b, c] = [b, c].map(|shape: Shape| shape.build(&mut logic));
        prop_assert_eq!(logic.implies(b, c).unwrap(), expected);
        let proved = logic.tests_below(b, c).unwrap().map(|fact| (fact.left, fact.order, fact.right));
        prop_assert_eq!(proved, expected.then_some((b, Order::Below, c)));
    }
}
