//! From a goal to its answer. The oracle goes first, so no time is spent on proving what is false.

use super::{Workbench, hypotheses};
use crate::proof::budget::{Attempt, Limits};
use crate::terms::Word;
use crate::trusted::certificate::{Certificate, Notes};
use crate::trusted::goal::Goal;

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
    let attempt = || -> Attempt<Answer> {
        let (mut bench, notes, witness) = consult_oracle(goal, limits)?;
        let Some(word) = witness else {
            let (left, order, right) = bench.logic.kernel.statement().claim.oriented();
            let chain = bench.prove(left, order, right)?;
            return bench.into_proof(chain, notes).map(Answer::Certified);
        };
        if has_hypotheses(&bench) {
            return hypotheses::prove(bench, lemmas, notes, limits);
        }
        refute(bench, &word, notes).map(Answer::Certified)
    };
    attempt().unwrap_or_else(|stop| Answer::Unknown(stop.reason(limits)))
}

/// The answer with no proof. A refutation has still been through the kernel.
pub fn decide(goal: Goal, lemmas: &[&Certificate], limits: &Limits) -> Decision {
    let attempt = || match consult_oracle(goal, limits)? {
        (_, _, None) => Ok(Decision::Valid),
        (bench, notes, _) if has_hypotheses(&bench) => hypotheses::decide(bench, lemmas, notes, limits),
        (bench, notes, Some(word)) => refute(bench, &word, notes).map(Decision::Refuted),
    };
    attempt().unwrap_or_else(|stop| Decision::Unknown(stop.reason(limits)))
}

/// Sets the goal up, and seeks a witness against its claim with the hypotheses left aside.
fn consult_oracle(goal: Goal, limits: &Limits) -> Attempt<(Workbench, Notes, Option<Word>)> {
    let (left, order, right) = goal.statement.claim.oriented();
    let mut bench = Workbench::new(goal.terms, goal.statement, limits)?;
    let witness = bench.witness(left, order, right)?;
    Ok((bench, Notes { goal: goal.name, spelling: goal.spelling, ..Notes::default() }, witness))
}

fn has_hypotheses(bench: &Workbench) -> bool {
    !bench.logic.kernel.statement().hypotheses.is_empty()
}

fn refute(bench: Workbench, word: &Word, notes: Notes) -> Attempt<Certificate> {
    let semiring = bench.logic.semiring();
    let countermodel = word.countermodel(semiring, semiring.zero());
    Ok(Certificate::refutation(bench.logic.kernel, countermodel, Notes { is_word: true, ..notes })?)
}
