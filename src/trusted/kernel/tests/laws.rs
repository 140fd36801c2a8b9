//! The axioms and the laws of assignment are true in matrix models, and the kernel's evaluation is that of the matrices.

use proptest::prelude::*;
use proptest::test_runner::TestRng;
use rustc_hash::FxHashMap;

use super::{statement, store};
use crate::testing::config;
use crate::testing::naive::{
    self, Meaning, all_families, any_rng, declare_variables, names_of, pick, random_atom_over_store, random_model,
    random_term, random_unknowns, random_weight, sample_weights,
};
use crate::trusted::kernel::{
    AssignmentLaw, Countermodel, Exact, Family, NameSort, Node, Relation, RelationKind, Sort, Statement, Term, Terms,
    axioms, notation,
};

/// A store with an unknown weight, and with variables if asked.
fn rich_store(family: Family, with_variables: bool, rng: &mut TestRng) -> Terms {
    let mut terms = store(family);
    terms.declare("s", NameSort::Weight).unwrap();
    if with_variables {
        declare_variables(&mut terms, rng);
    }
    terms
}

/// A term that is far larger as a tree than as a graph, so that its parts are called and not copied.
fn shared_term(terms: &mut Terms, rng: &mut TestRng) -> Term {
    let mut made = Vec::from([true, true, true, false, false].map(|is_test| random_term(terms, is_test, 1, rng)));
    for _ in 0..30 {
        let [x, y] = [3, made.len()].map(|latest| pick(&made[made.len() - latest..], rng));
        let tests = Vec::from_iter(made.iter().copied().filter(|&it| terms.is_test(it)));
        let [b, c] = [(); 2].map(|()| pick(&tests[tests.len() - 2..], rng));
        let (not_b, both) = (terms.not(b), terms.seq(b, c));
        let nodes = [
            Node::Plus(x, y),
            Node::Seq(x, y),
            Node::Seq(y, x),
            Node::Plus(x, x),
            Node::Plus(both, not_b),
            Node::Star(x),
        ];
        made.push(terms.build(pick(&nodes, rng)));
    }
    terms.sum(made.into_iter().rev().take(2))
}

/// The rule `says`, with a random term of the right sort for each variable.
fn random_instance(terms: &mut Terms, says: &str, rng: &mut TestRng) -> Statement {
    let (hypotheses, claim) = notation::rule(terms, says);
    let mut statement = Statement { hypotheses, claim };
    let mut images = FxHashMap::default();
    for variable in terms.subterms(statement.sides()) {
        match terms.node(variable) {
            Node::Metavariable(Sort::Weight, _) => images.insert(variable, random_weight(terms, rng)),
            Node::Metavariable(sort, _) => images.insert(variable, random_term(terms, sort == Sort::Test, 2, rng)),
            _ => None,
        };
    }
    for relation in statement.hypotheses.iter_mut().chain([&mut statement.claim]) {
        relation.left = terms.substitute(relation.left, &mut images).unwrap();
        relation.right = terms.substitute(relation.right, &mut images).unwrap();
    }
    statement
}

proptest! {
    #![proptest_config(config(12))]

    #[test]
    fn every_axiom_holds_in_random_models_over_every_family(mut rng in any_rng()) {
        for family in all_families() {
            let mut terms = rich_store(family.clone(), false, &mut rng);
            for axiom in axioms() {
                let instance = random_instance(&mut terms, axiom.says, &mut rng);
                let is_refuted = naive::finds_countermodel(&terms, &instance, 4, &mut rng);
                prop_assert!(!is_refuted, "{} fails over {family:?}", axiom.name);
            }
        }
    }

    #[test]
    fn every_axiom_holds_of_terms_with_variables(mut rng in any_rng()) {
        let mut terms = rich_store(pick(&all_families(), &mut rng), true, &mut rng);
        for axiom in axioms() {
            let instance = random_instance(&mut terms, axiom.says, &mut rng);
            prop_assert!(!naive::finds_countermodel(&terms, &instance, 1, &mut rng), "{}", axiom.name);
        }
    }

    /// Every law is tried on every subject, so that one that takes too much is caught.
    #[test]
    fn whatever_a_law_of_assignment_gives_holds_in_random_models(mut rng in any_rng()) {
        let family = pick(&[Family::Tropical(2), Family::Arctic(1), Family::Godel(3), Family::Exact(Exact::Arctic)], &mut rng);
        let (mut terms, mut unused) = (rich_store(family, true, &mut rng), Vec::from(AssignmentLaw::ALL));
        for _ in 0..150 {
            let variable = pick(&names_of(&terms, NameSort::Variable), &mut rng);
            let value = pick(&Vec::from_iter(terms.names().domain(variable).values()), &mut rng);
            let (variable, value) = (terms.name(variable), terms.make_constant(value).unwrap());
            let [set, any] = [Node::Assign(variable, value), Node::AssignAny(variable)].map(|it| terms.build(it));
            let first = pick(&[set, set, any, random_atom_over_store(&mut terms, false, &mut rng)], &mut rng);
            let second = random_term(&mut terms, false, 0, &mut rng);
            let mut subjects = vec![pick(&[variable, first, second], &mut rng), terms.seq(first, second)];
            while let Some(subject) = subjects.pop() {
                for law in AssignmentLaw::ALL {
                    let Ok(equation) = law.equation(&mut terms, subject) else { continue };
                    let claim = Relation { kind: RelationKind::Equal, left: equation.left, right: equation.right };
                    let statement = Statement { hypotheses: vec![], claim };
                    prop_assert!(!naive::finds_countermodel(&terms, &statement, 1, &mut rng), "{law:?}");
                    unused.retain(|&it| it != law);
                    // What a value was put into may now have no variable.
                    if let (Node::Seq(..), Node::Seq(moved, _)) = (terms.node(subject), terms.node(equation.right)) {
                        subjects.push(moved);
                    }
                }
            }
        }
        prop_assert_eq!(unused, []);
    }

    #[test]
    fn a_false_law_of_assignment_fails_on_a_short_word(mut rng in any_rng()) {
        let mut terms = store(Family::Bool);
        declare_variables(&mut terms, &mut rng);
        let [left, right] = [". (:= m 1) (. x (== m 1))", ". (== m 1) (. x (:= m 1))"].map(|it| super::prefix(&mut terms, it));
        let claim = Relation { kind: RelationKind::Below, left, right };
        let countermodel = naive::short_counterexample(&terms, claim, 1).unwrap().countermodel(terms.semiring(), terms.semiring().zero());
        let statement = Statement { hypotheses: vec![], claim };
        prop_assert!(countermodel.refutes(&terms, &statement).is_ok() && naive::refutes(&terms, &statement, &countermodel));
    }

    /// The converse of the tests above, which shows that they would notice a false axiom.
    #[test]
    fn false_laws_fail_in_random_models(mut rng in any_rng()) {
        let mut terms = store(Family::Arctic(5));
        for says in ["x y = y x", "x <= 1", "(b@r)* = 1", "x z <= z => x* y <= z", "b x = x b"] {
            let statement = statement(&mut terms, says);
            prop_assert!(naive::finds_countermodel(&terms, &statement, 200, &mut rng), "{says}");
        }
    }
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn the_evaluator_gives_the_rows_of_the_matrix(mut rng in any_rng()) {
        for family in all_families() {
            let mut terms = rich_store(family, rng.next_u32().is_multiple_of(3), &mut rng);
            let is_shared = terms.semiring().size().is_some() && rng.next_u32().is_multiple_of(3);
            let term = if is_shared { shared_term(&mut terms, &mut rng) } else { random_term(&mut terms, false, 5, &mut rng) };
            let (model, weights) = (random_model(&terms, &mut rng), random_unknowns(&terms, &mut rng));
            let countermodel = Countermodel { model, weights, ..Countermodel::default() };
            let evaluator = countermodel.evaluator(&terms).unwrap();
            let mut evaluator = if rng.next_u32().is_multiple_of(4) { evaluator.by_parts() } else { evaluator };
            let mut meaning = Meaning::new(&terms, &countermodel.model, &countermodel.weights);
            for (row, (from, start)) in meaning.matrix(term).iter().zip(&meaning.points) {
                let outcomes = evaluator.outcomes(term, *from, start).unwrap();
                let found = outcomes.into_iter().map(|(to, end, weight)| ((to, end), meaning.element(weight)));
                let entries = meaning.points.iter().cloned().zip(row.iter().cloned());
                prop_assert_eq!(Vec::from_iter(found), Vec::from_iter(entries.filter(|it| it.1 != meaning.zero)));
                for (entry, (to, end)) in row.iter().zip(&meaning.points) {
                    let weight = evaluator.weight_between(term, (*from, start), (*to, end)).unwrap();
                    prop_assert_eq!(&meaning.element(weight), entry);
                }
            }
        }
    }

    #[test]
    fn a_model_is_accepted_exactly_if_it_refutes(mut rng in any_rng()) {
        for family in all_families() {
            let mut terms = rich_store(family, rng.next_u32().is_multiple_of(2), &mut rng);
            let mut relation = || {
                let kind = pick(&[RelationKind::Equal, RelationKind::Below, RelationKind::Above], &mut rng);
                let [left, right] = [(); 2].map(|()| random_term(&mut terms, false, 2, &mut rng));
                Relation { kind, left, right }
            };
            let statement = Statement { hypotheses: vec![relation()], claim: relation() };
            let (model, weights) = (random_model(&terms, &mut rng), random_unknowns(&terms, &mut rng));
            let mut meaning = Meaning::new(&terms, &model, &weights);
            // Mostly where the claim fails, so that the hypothesis decides.
            let mut pairs = meaning.failures(statement.claim, terms.semiring().zero());
            pairs.push((0, 0));
            let (first, last) = pick(&pairs, &mut rng);
            let ((from, start), (to, end)) = (meaning.points[first].clone(), meaning.points[last].clone());
            let mut countermodel = Countermodel { model, from, to, floor: terms.semiring().zero(), weights, start, end };
            for _ in 0..3 {
                let accepted = countermodel.refutes(&terms, &statement).is_ok();
                prop_assert_eq!(accepted, naive::refutes(&terms, &statement, &countermodel));
                countermodel.floor = pick(&sample_weights(terms.semiring()), &mut rng);
            }
        }
    }
}
