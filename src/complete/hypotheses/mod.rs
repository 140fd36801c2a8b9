//! Goals that need their hypotheses.
//!
//! Those that come down to `r = 0` and to substitutions make a [`Theory`], which leaves the question to the oracle. With
//! any other hypothesis, or where the oracle is undecided, a search for a proof and a search for a model take turns, each
//! turn longer than the last, until one succeeds or the turns are used up.

mod allowed;
mod given;
mod hoare;
mod lemmas;
mod proof;
mod routes;
pub(super) mod search;
#[cfg(test)]
mod tests;
mod theory;

pub use self::given::Given;
pub use self::theory::{Theory, ask_without};
use crate::decide::models::{ModelSearch, repair};
use crate::engine;
use crate::engine::Workbench;
use crate::proof::budget::{Attempt, Limits, Stop, unless_undecided};
use crate::proof::certificate::{ChainId, Reason};
use crate::syntax::relation_text;
use crate::terms::Word;
use crate::trusted::kernel::{Countermodel, Relation, Statement};

/// The turns that each search gets under the default timeout.
const TURNS: u32 = 4;
/// The turns of the search for a model where there is no hypothesis, and the oracle has looked for a word already.
const FREE_TURNS: u32 = 2;
/// About how much longer a turn takes than the one before it.
const GROWTH: f64 = 5.0;
/// The most hypotheses that the reason for `unknown` spells out.
const MAX_QUOTED: usize = 5;

pub enum Outcome {
    /// It follows from the decidable hypotheses, so [`Theory::prove`] will prove it.
    Decided,
    Proved(ChainId),
    /// `is_word` says that the model is that of a guarded string.
    Refuted {
        countermodel: Countermodel,
        is_word: bool,
    },
    /// The searches used up their turns, or stopped at this limit. It is `Undecided` if that is why they were needed.
    Open(Option<Stop>),
}

/// Proves a claim that follows from the decidable hypotheses. Their own procedure always succeeds, but with few of them
/// the engine, which uses them as rules, may write the shorter proof.
pub fn prove_decided(bench: &mut Workbench, theory: &mut Theory, claim: Relation) -> Attempt<ChainId> {
    let (left, order, right) = claim.oriented();
    let decided = theory.prove(bench, left, order, right)?;
    Ok(search::shorten(bench, theory, (left, order, right), decided))
}

/// Proves or refutes `claim` under the goal's hypotheses, giving each search at most so many turns.
pub fn settle(bench: &mut Workbench, theory: &mut Theory, claim: Relation, turns: u32) -> Attempt<Outcome> {
    let (left, order, right) = claim.oriented();
    let (candidate, undecided) = match theory.refute(bench, left, order, right) {
        Ok(None) => return Ok(Outcome::Decided),
        Ok(candidate) => (candidate, None),
        Err(undecided @ Stop::Undecided(_)) => (None, Some(undecided)),
        Err(stop) => return Err(stop),
    };
    let statement = Statement { hypotheses: bench.logic.kernel.statement().hypotheses.clone(), claim };
    let refutes = |it: &Countermodel| it.refutes_within(&bench.logic, &statement, bench.logic.bounds()).is_ok();
    if let Some(countermodel) = candidate.clone().filter(|it| theory.general().is_empty() || refutes(it)) {
        let is_word = Word::of_countermodel(bench.logic.semiring(), &countermodel).is_some();
        return Ok(Outcome::Refuted { countermodel, is_word });
    }
    match take_turns(bench, theory, &statement, candidate, turns) {
        Ok(None) => Ok(Outcome::Open(undecided)),
        Ok(Some(outcome)) => Ok(outcome),
        Err(stop @ (Stop::Timeout | Stop::Memory)) => Ok(Outcome::Open(Some(stop))),
        Err(stop) => Err(stop),
    }
}

/// `candidate` refutes the claim under the decidable hypotheses, and breaks another.
fn take_turns(
    bench: &mut Workbench,
    theory: &mut Theory,
    statement: &Statement,
    mut candidate: Option<Countermodel>,
    turns: u32,
) -> Attempt<Option<Outcome>> {
    let (left, order, right) = statement.claim.oriented();
    let mut models = ModelSearch::new(&mut bench.logic, statement)?;
    for effort in 0..turns {
        let mut found = models.run(&mut bench.logic, effort)?;
        // Only now, since the solver's first models are smaller and so easier to read.
        if let Some(candidate) = candidate.take_if(|_| found.is_none() && effort == 1) {
            found = repair(&mut bench.logic, &mut bench.oracle, statement, candidate)?;
        }
        if let Some(countermodel) = found {
            return Ok(Some(Outcome::Refuted { countermodel, is_word: false }));
        }
        if let Some(chain) = unless_undecided(search::prove(bench, theory, left, order, right, effort))?.flatten() {
            return Ok(Some(Outcome::Proved(chain)));
        }
    }
    Ok(None)
}

/// For a goal with no hypothesis that the oracle has left `undecided`: rewriting, and then small models.
pub fn search_freely(bench: &mut Workbench, undecided: Stop, turns: u32) -> Attempt<Outcome> {
    let statement = bench.logic.kernel.statement().clone();
    if turns > 0
        && let Some(chain) = unless_undecided(engine::derive(bench, statement.claim.oriented()))?.flatten()
    {
        return Ok(Outcome::Proved(chain));
    }
    let mut models = ModelSearch::new(&mut bench.logic, &statement)?;
    for effort in 0..turns.min(FREE_TURNS) {
        if let Some(countermodel) = models.run(&mut bench.logic, effort)? {
            return Ok(Outcome::Refuted { countermodel, is_word: false });
        }
    }
    Ok(Outcome::Open(Some(undecided)))
}

/// Depends on the timeout that was asked for and not on the clock, so that an answer is the same on every run.
pub fn turns(limits: &Limits) -> u32 {
    let share = limits.timeout.as_secs_f64() / Limits::default().timeout.as_secs_f64();
    TURNS + (1..).take_while(|&more| share >= GROWTH.powi(more)).count() as u32
}

pub fn why_unknown(bench: &Workbench, theory: &Theory, stop: Option<Stop>, limits: &Limits) -> String {
    let hypotheses = &bench.logic.kernel.statement().hypotheses;
    let outside = theory.general().iter().filter_map(|given| match given.reason {
        Reason::Hypothesis(index) => Some(format!("`{}`", relation_text(&bench.logic, hypotheses[index]))),
        _ => None,
    });
    let mut outside: Vec<String> = outside.collect();
    if outside.len() > MAX_QUOTED {
        let more = outside.split_off(MAX_QUOTED).len();
        outside.push(format!("and {more} more"));
    }
    let next = Limits::default().timeout.as_secs_f64() * GROWTH.powi((turns(limits) - TURNS + 1) as i32);
    let exhausted = || format!("found neither a proof nor a countermodel; --timeout {next} searches further");
    let reason = match stop {
        Some(Stop::Undecided(why)) => format!("{why}. Rewriting found no proof, and no small model refutes it"),
        Some(stop) => stop.reason(limits),
        None => exhausted(),
    };
    if outside.is_empty() {
        return reason;
    }
    format!(
        "{reason}. Outside the decidable forms: {}. A `lemma` that states a step of the proof may help.",
        outside.join(", ")
    )
}
