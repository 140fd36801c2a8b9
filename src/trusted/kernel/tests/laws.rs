//! The axioms are true in matrix models, and the kernel's evaluation is that of the matrices.

use proptest::prelude::*;
use proptest::test_runner::TestRng;
use rustc_hash::FxHashMap;

use super::naive::{self, Meaning, any_rng, families, random_model, random_term, random_weight};
use super::{statement, store};
use crate::testing::config;
use crate::trusted::kernel::{
    Countermodel, Evaluator, Family, Node, Relation, RelationKind, Sort, Statement, Terms, Weight, axioms, notation,
};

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
        for family in families() {
            let mut terms = store(family.clone());
            for axiom in axioms() {
                let instance = random_instance(&mut terms, axiom.says, &mut rng);
                let is_refuted = naive::finds_countermodel(&terms, &instance, 4, &mut rng);
                prop_assert!(!is_refuted, "{} fails over {family:?}", axiom.name);
            }
        }
    }

    /// The converse of the test above, which shows that it would notice a false axiom.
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
    #![proptest_config(config(100))]

    #[test]
    fn the_evaluator_gives_the_rows_of_the_matrix(mut rng in any_rng()) {
        for family in families() {
            let mut terms = store(family);
            let term = random_term(&mut terms, false, 5, &mut rng);
            let model = random_model(&terms, &mut rng);
            let mut evaluator = Evaluator::new(&terms, &model).unwrap();
            for (from, row) in (0..).zip(Meaning::new(&terms, &model).matrix(term)) {
                let entries = (0..).zip(row.into_iter().map(Weight)).filter(|it| it.1 != terms.semiring().zero());
                prop_assert_eq!(evaluator.row(term, from).unwrap().to_vec(), Vec::from_iter(entries));
            }
        }
    }

    #[test]
    fn a_model_is_accepted_exactly_if_it_refutes(mut rng in any_rng()) {
        for family in families() {
            let mut terms = store(family);
            let mut relation = || {
                let kind = [RelationKind::Equal, RelationKind::Below, RelationKind::Above][rng.next_u32() as usize % 3];
                let [left, right] = [(); 2].map(|()| random_term(&mut terms, false, 2, &mut rng));
                Relation { kind, left, right }
            };
            let statement = Statement { hypotheses: vec![relation()], claim: relation() };
            let model = random_model(&terms, &mut rng);
            let (from, to) = (rng.next_u32() % model.states, rng.next_u32() % model.states);
            for floor in terms.semiring().elements().expect("todo") {
                let countermodel = Countermodel { model: model.clone(), from, to, floor , ..Default::default()};
                let accepted = countermodel.refutes(&mut terms, &statement).is_ok();
                prop_assert_eq!(accepted, naive::refutes(&terms, &statement, &countermodel));
            }
        }
    }
}
