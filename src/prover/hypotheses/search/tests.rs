use crate::budget::Limits;
use crate::certificate::{Certificate, Notes};
use crate::goal::Goal;
use crate::prover::Workbench;
use crate::prover::hypotheses::Theory;
use crate::syntax::goals;

/// The certificate that the search alone finds, and the effort that it took.
fn search(goal: Goal, efforts: u32) -> Option<(Certificate, u32)> {
    let (left, order, right) = goal.statement.claim.oriented();
    let mut bench = Workbench::new(goal.terms, goal.statement, &Limits::default()).unwrap();
    let mut theory = Theory::new(&mut bench, &[]).unwrap();
    let found = |effort| Some((super::prove(&mut bench, &mut theory, left, order, right, effort).unwrap()?, effort));
    let (chain, effort) = (0..efforts).find_map(found)?;
    Some((bench.into_proof(chain, Notes { goal: goal.name, ..Notes::default() }).unwrap(), effort))
}

#[test]
fn the_compiler_optimisations_and_classic_lemmas_are_found_early() {
    for goal in goals(include_str!("../../../../tests/problems/horn/general.wkat")) {
        let name = goal.name.clone();
        assert!(search(goal, 2).is_some(), "{name}");
    }
}
