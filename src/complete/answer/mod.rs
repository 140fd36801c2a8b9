//! From a goal to its answer. Unknown weights are dealt with first ([`unknowns`]), then a large cap ([`super::caps`]),
//! and then the goal as it stands ([`super::direct`]).

#[cfg(test)]
mod tests;

use super::direct::{Finding, Request};
use super::{hypotheses, unknowns};
use crate::engine::Workbench;
use crate::proof::budget::{Attempt, Limits};
use crate::proof::certificate::{Certificate, Notes};
use crate::terms::Goal;

/// A goal may use only so many of the lemmas before it, the latest. Else its cost would grow with the file.
pub const MAX_LEMMAS: usize = 256;

#[expect(clippy::large_enum_variant, reason = "there is one for each goal")]
pub enum Answer {
    Certified(Certificate),
    /// Why, and the flag that raises the limit.
    Unknown(String),
}

#[expect(clippy::large_enum_variant, reason = "there is one for each goal")]
pub enum Decision {
    Valid,
    Refuted(Certificate),
    Unknown(String),
}

/// `lemmas` are the proofs of the `lemma` statements before the goal.
pub fn prove(goal: Goal, lemmas: &[&Certificate], limits: &Limits) -> Answer {
    match answer(goal, Request { wants_proof: true, lemmas, limits, turns: hypotheses::turns(limits) }) {
        Some(answer) => answer,
        None => unreachable!("a request for a proof is not answered with a bare verdict"),
    }
}

/// The answer with no proof. A refutation has still been through the kernel.
pub fn decide(goal: Goal, lemmas: &[&Certificate], limits: &Limits) -> Decision {
    match answer(goal, Request { wants_proof: false, lemmas, limits, turns: hypotheses::turns(limits) }) {
        None => Decision::Valid,
        Some(Answer::Certified(certificate)) => Decision::Refuted(certificate),
        Some(Answer::Unknown(why)) => Decision::Unknown(why),
    }
}

/// `None` for a goal that holds, if no proof is wanted.
fn answer(goal: Goal, request: Request) -> Option<Answer> {
    let attempt = || -> Attempt<Option<Answer>> {
        let notes = Notes { goal: goal.name, spelling: goal.spelling, ..Notes::default() };
        let mut bench = Workbench::new(goal.terms, goal.statement, request.limits)?;
        bench.logic.check_budget()?;
        Ok(Some(match unknowns::find(&mut bench, request)? {
            Finding::Proved(chain) if request.wants_proof => Answer::Certified(bench.into_proof(chain, notes)?),
            Finding::Valid | Finding::Proved(_) => return Ok(None),
            Finding::Refuted { countermodel, is_word } => {
                let (bounds, notes) = (bench.logic.bounds(), Notes { is_word, ..notes });
                Answer::Certified(Certificate::refutation(bench.logic.kernel, countermodel, notes, bounds)?)
            }
            Finding::Open(why) => Answer::Unknown(why),
        }))
    };
    attempt().unwrap_or_else(|stop| Some(Answer::Unknown(stop.reason(request.limits))))
}
