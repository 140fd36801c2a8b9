use super::*;
use crate::budget::Limits;

#[test]
fn every_named_law_is_proved_from_the_axioms() {
    let goal = crate::syntax::goals("goal 1 = 1").remove(0);
    let mut bench = Workbench::new(goal.terms, goal.statement, &Limits::default()).unwrap();
    let failures: Vec<_> = laws().iter().filter_map(|law| bench.logic.rule(law.name).err()).collect();
    assert_eq!(failures, []);
}
