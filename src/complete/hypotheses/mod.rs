//! Goals that need their hypotheses.
//!
//! Those that come down to `r = 0` and to substitutions make a [`Theory`], under which every goal is decided. With any
//! other hypothesis the question is undecidable, so a search for a proof and a search for a model take turns, each turn
//! longer than the last, until one succeeds or the turns are used up.

mod annotation;
mod cases;
mod forms;
mod given;
mod hoare;
mod lemmas;
mod models;
mod proof;
mod reduction;
mod runs;
pub(super) mod search;
#[cfg(test)]
mod tests;
mod theory;

use rustc_hash::FxHashSet;

pub use self::given::Given;
pub use self::lemmas::Lemma;
use self::models::{ModelSearch, repair};
pub use self::reduction::all_words;
pub use self::theory::Theory;
use super::{Answer, Decision, Workbench};
use crate::proof::budget::{Attempt, Limits, Stop};
use crate::syntax::relation_text;
use crate::terms::{Copier, Word};
use crate::trusted::certificate::{Certificate, ChainId, Notes, Reason};
use crate::trusted::kernel::{Countermodel, Relation, RelationKind, Statement, Term, Terms};

/// The turns that each search gets under the default timeout.
const TURNS: u32 = 4;
/// About how much longer a turn takes than the one before it.
const GROWTH: f64 = 5.0;
/// The most hypotheses with which a decided claim is also given to the search.
const FEW_HYPOTHESES: usize = 12;
const LINES_PER_PAGE: usize = 40;
/// The most hypotheses that the reason for `unknown` spells out.
const MAX_QUOTED: usize = 5;

pub enum Outcome {
    /// It follows from the decidable hypotheses, so [`Theory::prove`] will prove it.
    Decided,
    Proved(ChainId),
    /// `is_word` says that the model is that of a shortest word.
    Refuted {
        countermodel: Countermodel,
        is_word: bool,
    },
    /// The searches used up their turns, or stopped at this limit.
    Open(Option<Stop>),
}

pub fn prove(mut bench: Workbench, lemmas: &[&Certificate], notes: Notes, limits: &Limits) -> Attempt<Answer> {
    let (mut theory, claim) = (Theory::new(&mut bench, lemmas)?, bench.logic.kernel.statement().claim);
    let chain = match settle(&mut bench, &mut theory, claim, turns(limits))? {
        Outcome::Decided => prove_decided(&mut bench, &mut theory, claim)?,
        Outcome::Proved(chain) => chain,
        Outcome::Refuted { countermodel, is_word } => {
            let notes = Notes { is_word, ..notes };
            return Ok(Answer::Certified(Certificate::refutation(bench.logic.kernel, countermodel, notes)?));
        }
        Outcome::Open(stop) => return Ok(Answer::Unknown(why_unknown(&bench, &theory, stop, limits))),
    };
    bench.into_proof(chain, notes).map(Answer::Certified)
}

/// Proves a claim that follows from the decidable hypotheses. Their own procedure always succeeds, but with few of them
/// the search that uses them as rewrites may write the shorter proof.
pub fn prove_decided(bench: &mut Workbench, theory: &mut Theory, claim: Relation) -> Attempt<ChainId> {
    let ((left, order, right), mut as_rewrites) = (claim.oriented(), Theory::free(bench)?);
    let decided = theory.prove(bench, left, order, right)?;
    if !(1..=FEW_HYPOTHESES).contains(&as_rewrites.general().len()) {
        return Ok(decided);
    }
    // The claim has its proof, so a limit that the search reaches costs nothing.
    let searched = search::prove(bench, &mut as_rewrites, left, order, right, 0);
    debug_assert!(!matches!(searched, Err(Stop::Bug(_))), "{searched:?}");
    Ok(searched.ok().flatten().filter(|&chain| length(bench, chain) < length(bench, decided)).unwrap_or(decided))
}

/// The lines of a chain and of those that it cites. A step of the construction is a page of its own.
fn length(bench: &Workbench, chain: ChainId) -> usize {
    let (mut seen, mut pending, mut length) = (FxHashSet::default(), vec![chain], 0);
    while let Some(chain) = pending.pop() {
        for line in bench.chains[chain].lines.iter().filter(|_| !seen.contains(&chain)) {
            pending.extend(&line.premises);
            length += 1;
            match line.reason {
                Reason::Chain(cited) => pending.push(cited),
                Reason::Invariant(_) => length += LINES_PER_PAGE,
                _ => {}
            }
        }
        seen.insert(chain);
    }
    length
}

pub fn decide(mut bench: Workbench, lemmas: &[&Certificate], notes: Notes, limits: &Limits) -> Attempt<Decision> {
    let (mut theory, claim) = (Theory::new(&mut bench, lemmas)?, bench.logic.kernel.statement().claim);
    Ok(match settle(&mut bench, &mut theory, claim, turns(limits))? {
        Outcome::Decided | Outcome::Proved(_) => Decision::Valid,
        Outcome::Refuted { countermodel, is_word } => {
            Decision::Refuted(Certificate::refutation(bench.logic.kernel, countermodel, Notes { is_word, ..notes })?)
        }
        Outcome::Open(stop) => Decision::Unknown(why_unknown(&bench, &theory, stop, limits)),
    })
}

/// Whether the hypotheses give `1 = 0`, and so make every program equal. Outside the decidable forms it searches only
/// briefly, so `false` does not promise that they have a model.
pub fn hypotheses_are_inconsistent(terms: &Terms, statement: &Statement, limits: &Limits) -> bool {
    let attempt = || {
        let (mut copier, mut copies) = (Copier::new(terms), terms.sibling());
        let hypotheses =
            statement.hypotheses.iter().map(|&it| copier.relation(&mut copies, it)).collect::<Result<_, _>>()?;
        let claim = Relation { kind: RelationKind::Below, left: Term::ONE, right: Term::ZERO };
        let mut bench = Workbench::new(copies, Statement { hypotheses, claim }, limits)?;
        let mut theory = Theory::new(&mut bench, &[])?;
        settle(&mut bench, &mut theory, claim, 1)
    };
    matches!(attempt(), Ok(Outcome::Decided | Outcome::Proved(_)))
}

/// Proves or refutes `claim` under the goal's hypotheses, giving each search at most so many turns.
pub fn settle(bench: &mut Workbench, theory: &mut Theory, claim: Relation, turns: u32) -> Attempt<Outcome> {
    let (left, order, right) = claim.oriented();
    let Some(candidate) = theory.refute(bench, left, order, right)? else { return Ok(Outcome::Decided) };
    let statement = Statement { hypotheses: bench.logic.kernel.statement().hypotheses.clone(), claim };
    if theory.general().is_empty() || candidate.refutes(&mut bench.logic, &statement).is_ok() {
        let is_word = Word::of_countermodel(bench.logic.semiring(), &candidate).is_some();
        return Ok(Outcome::Refuted { countermodel: candidate, is_word });
    }
    match take_turns(bench, theory, &statement, &candidate, turns) {
        Err(stop @ (Stop::Timeout | Stop::Memory)) => Ok(Outcome::Open(Some(stop))),
        outcome => outcome,
    }
}

/// `candidate` refutes the claim under the decidable hypotheses, and breaks another.
fn take_turns(
    bench: &mut Workbench,
    theory: &mut Theory,
    statement: &Statement,
    candidate: &Countermodel,
    turns: u32,
) -> Attempt<Outcome> {
    let (left, order, right) = statement.claim.oriented();
    let mut models = ModelSearch::new(&mut bench.logic, statement)?;
    for effort in 0..turns {
        let mut found = models.run(&mut bench.logic, effort)?;
        // Only now, since the solver's first models are smaller and so easier to read.
        if found.is_none() && effort == 1 {
            found = repair(bench, statement, candidate.clone())?;
        }
        if let Some(countermodel) = found {
            return Ok(Outcome::Refuted { countermodel, is_word: false });
        }
        if let Some(chain) = search::prove(bench, theory, left, order, right, effort)? {
            return Ok(Outcome::Proved(chain));
        }
    }
    Ok(Outcome::Open(None))
}

/// Depends on the timeout that was asked for and not on the clock, so that an answer is the same on every run.
pub fn turns(limits: &Limits) -> u32 {
    let share = limits.timeout.as_secs_f64() / Limits::default().timeout.as_secs_f64();
    TURNS + (1..).take_while(|&more| share >= GROWTH.powi(more)).count() as u32
}

fn why_unknown(bench: &Workbench, theory: &Theory, stop: Option<Stop>, limits: &Limits) -> String {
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
    format!(
        "{}. Outside the decidable forms: {}. A `lemma` that states a step of the proof may help.",
        stop.map_or_else(exhausted, |stop| stop.reason(limits)),
        outside.join(", ")
    )
}
