//! Answers a goal as it stands. The oracle goes first, so no time is spent on proving what is false.

use super::hypotheses::{self, Outcome, Theory};
use crate::engine::Workbench;
use crate::proof::budget::{Attempt, Limits, Stop};
use crate::proof::certificate::{Certificate, ChainId};
use crate::trusted::kernel::Countermodel;

/// With more lemmas than this, the searches first get a turn with only so many, the latest.
const FEW_LEMMAS: usize = 12;

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub wants_proof: bool,
    pub lemmas: &'a [&'a Certificate],
    /// As the user gave them.
    pub limits: &'a Limits,
    /// For each search, where the oracle does not decide.
    pub turns: u32,
}

pub enum Finding {
    /// On the oracle's word, as no proof is wanted.
    Valid,
    Proved(ChainId),
    /// `is_word` says that the model is that of a guarded string.
    Refuted {
        countermodel: Countermodel,
        is_word: bool,
    },
    /// Why there is no answer.
    Open(String),
}

pub fn find(bench: &mut Workbench, request: Request) -> Attempt<Finding> {
    let statement = bench.logic.kernel.statement();
    let ((left, order, right), count) = (statement.claim.oriented(), statement.hypotheses.len());
    match hypotheses::ask_without(bench, count, |logic, oracle| oracle.witness(logic, (left, order, right))) {
        Ok(Some(None)) if request.wants_proof => bench.prove(left, order, right).map(Finding::Proved),
        Ok(Some(None)) => Ok(Finding::Valid),
        Ok(Some(Some(word))) if count == 0 => {
            let semiring = bench.logic.semiring();
            Ok(Finding::Refuted { countermodel: word.countermodel(semiring, semiring.zero()), is_word: true })
        }
        Err(undecided @ Stop::Undecided(_)) if count == 0 => {
            let outcome = hypotheses::search_freely(bench, undecided, request.turns)?;
            finding(bench, &mut Theory::default(), outcome, request)
        }
        Ok(_) | Err(Stop::Undecided(_)) => with_hypotheses(bench, request),
        Err(stop) => Err(stop),
    }
}

fn with_hypotheses(bench: &mut Workbench, request: Request) -> Attempt<Finding> {
    let (claim, older) = (bench.logic.kernel.statement().claim, request.lemmas.len().saturating_sub(FEW_LEMMAS));
    let mut theory = Theory::new(bench, &request.lemmas[older..])?;
    let turns = if older > 0 { request.turns.min(1) } else { request.turns };
    let mut outcome = hypotheses::settle(bench, &mut theory, claim, turns)?;
    if older > 0 && matches!(outcome, Outcome::Open(None | Some(Stop::Undecided(_)))) {
        theory = Theory::new(bench, request.lemmas)?;
        outcome = hypotheses::settle(bench, &mut theory, claim, request.turns)?;
    }
    finding(bench, &mut theory, outcome, request)
}

fn finding(bench: &mut Workbench, theory: &mut Theory, outcome: Outcome, request: Request) -> Attempt<Finding> {
    let claim = bench.logic.kernel.statement().claim;
    Ok(match outcome {
        Outcome::Decided if request.wants_proof => Finding::Proved(hypotheses::prove_decided(bench, theory, claim)?),
        Outcome::Decided => Finding::Valid,
        Outcome::Proved(chain) => Finding::Proved(chain),
        Outcome::Refuted { countermodel, is_word } => Finding::Refuted { countermodel, is_word },
        Outcome::Open(stop) => Finding::Open(hypotheses::why_unknown(bench, theory, stop, request.limits)),
    })
}
