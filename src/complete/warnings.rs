//! What a user should know beside a verdict, where finding it out takes a search.

use super::hypotheses_are_inconsistent;
use crate::proof::budget::Limits;
use crate::trusted::goal::Goal;

/// A sentence for each reason why the verdict on `goal` may not mean what its user thinks.
pub fn warnings(goal: Goal, holds: bool, limits: &Limits) -> Vec<String> {
    let is_inconsistent = holds
        && !goal.statement.hypotheses.is_empty()
        && hypotheses_are_inconsistent(&goal.terms, &goal.statement, limits);
    Vec::from_iter(is_inconsistent.then(|| "the hypotheses give 1 = 0, so they make every program equal".to_owned()))
}
