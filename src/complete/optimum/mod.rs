//! The least weight `w` for which the hypotheses give `e <= U@w`, where `U` allows any actions and any last store.
//!
//! One pass of the flow adds up the weights of all runs that the hypotheses allow, and that sum is then proved as a bound.

mod remarks;
#[cfg(test)]
mod tests;
mod trials;

use web_time::Instant;

use super::caps;
use super::direct::{Finding, Request};
use super::hypotheses::{self, Outcome, Theory};
use crate::decide::hypotheses::all_words;
use crate::decide::oracle::witness::{self, Step, Witness};
use crate::decide::stores::store;
use crate::engine::Workbench;
use crate::proof::Order;
use crate::proof::budget::{Attempt, Limits, Stop};
use crate::proof::certificate::{Certificate, Notes};
use crate::syntax::{Expression, value_text};
use crate::terms::Word;
use crate::trusted::kernel::{NameSort, Node, Relation, RelationKind, Semiring, Statement, Term, Terms, Weight};
use remarks::NoRun;
use trials::{KnownBounds, Lowered};

/// The pairs of states that are spent on a shortest run of the best weight: if a run is known, and if none is.
const PAIRS_FOR_A_SHORTER_RUN: usize = 500;
const PAIRS_FOR_A_RUN: usize = 200_000;

pub struct Optimum {
    pub weight: Weight,
    /// A run that has this weight, with its first and last store.
    pub word: Option<Word>,
    /// The actions and assignments of that run, as they are printed.
    pub trace: Vec<String>,
    /// Every better bound was refuted.
    pub tight: bool,
    /// False if a bound holds that is neither above nor below this one.
    pub is_least: bool,
    pub certificate: Certificate,
    no_run: Option<NoRun>,
}

/// The error says why no bound was found, and the flag that raises the limit.
pub fn optimum(expression: Expression, limits: &Limits) -> Result<Optimum, String> {
    if let Some(&unknown) = expression.terms.names_in([expression.term], NameSort::Weight).first() {
        return Err(format!(
            "the best weight depends on the unknown weight `{}`",
            expression.terms.names().text(unknown)
        ));
    }
    Question::new(expression, limits).answer().map_err(|stop| stop.reason(limits))
}

struct Question {
    expression: Expression,
    /// The term `U`.
    anything: Term,
    limits: Limits,
    start: Instant,
}

/// One bound, with the workbench on which it was tried.
struct Trial {
    weight: Weight,
    bench: Workbench,
    theory: Theory,
    outcome: Outcome,
}

/// A run, and its guarded string.
type SpelledRun = (Witness, Word);

impl Question {
    fn new(mut expression: Expression, limits: &Limits) -> Self {
        let terms = &mut expression.terms;
        let actions = Vec::from_iter(terms.names().iter().filter(|&name| terms.names().sort(name) == NameSort::Action));
        let variables = terms.names_in([expression.term], NameSort::Variable);
        let mut factors =
            Vec::from_iter((!actions.is_empty() || variables.is_empty()).then(|| all_words(terms, actions)));
        factors.extend(variables.into_iter().map(|variable| store::choice(terms, variable)));
        Self { anything: terms.product(factors), expression, limits: *limits, start: Instant::now() }
    }

    fn answer(&self) -> Attempt<Optimum> {
        let Trial { mut bench, mut theory, .. } = self.untried(self.semiring().zero())?;
        let ((ceiling, runs), is_exact) =
            theory.among_allowed_runs(&mut bench, self.expression.term, |bench, allowed| {
                let (weight, witnesses) = bench.oracle.best_runs(&mut bench.logic, allowed)?;
                let words = witnesses
                    .iter()
                    .map(|it| it.word(&mut bench.logic, &[allowed, self.anything]))
                    .collect::<Attempt<Vec<_>>>()?;
                Ok(((weight, Vec::from_iter(witnesses.into_iter().zip(words.clone()))), words))
            })?;
        let mut best = match is_exact {
            true => Lowered { trial: self.untried(ceiling)?, tight: true, is_least: true },
            false => KnownBounds::new(self).lower(ceiling, None)?,
        };
        if !theory.general().is_empty() {
            best = match self.under_all_hypotheses(&mut bench, best.trial.weight, &runs) {
                Err(bug @ Stop::Bug(_)) => return Err(bug),
                lowered => lowered.unwrap_or(Lowered { tight: false, is_least: true, ..best }),
            };
        }
        let (weight, known) = (best.trial.weight, if is_exact { runs } else { Vec::new() });
        let run = self.run_of(&mut bench, &mut theory, weight, known).unwrap_or(Err(NoRun::NotFound));
        let trace =
            run.iter().flat_map(|(witness, _)| &witness.steps).map(|&step| step_text(&bench.logic, step)).collect();
        drop(bench);
        let (no_run, word) = (run.as_ref().err().copied(), run.ok().map(|(_, word)| word));
        Ok(Optimum {
            weight,
            word,
            trace,
            tight: best.tight,
            is_least: best.is_least,
            certificate: self.certify(best.trial)?,
            no_run,
        })
    }

    /// `bench` claims that there is no run, so a best run that refutes it satisfies the other hypotheses too.
    fn under_all_hypotheses(&self, bench: &mut Workbench, ceiling: Weight, runs: &[SpelledRun]) -> Attempt<Lowered> {
        let mut known = KnownBounds::new(self);
        for (_, word) in runs {
            let countermodel = word.countermodel(self.semiring(), self.semiring().zero());
            if bench.logic.kernel.refutes_claim(&countermodel, bench.logic.bounds()).is_ok() {
                known.learn_from(&bench.logic, &countermodel)?;
            }
        }
        known.lower(ceiling, Some(hypotheses::turns(&self.limits)))
    }

    /// A run of exactly this weight. `known` are the runs whose weights add up to the best.
    fn run_of(
        &self,
        bench: &mut Workbench,
        theory: &mut Theory,
        weight: Weight,
        known: Vec<SpelledRun>,
    ) -> Attempt<Result<SpelledRun, NoRun>> {
        let known = known.into_iter().find(|(witness, _)| witness.weight == weight);
        if weight == self.semiring().zero() {
            return Ok(Err(NoRun::NoneHasIt));
        } else if known.as_ref().is_some_and(|(witness, _)| !witness.is_whole) && self.semiring().size().is_none() {
            return Ok(Err(NoRun::Unbounded));
        } else if bench.oracle.uses_stores(&bench.logic, self.expression.term) {
            return Ok(known.ok_or(NoRun::NotFound));
        }
        let pairs = if known.is_some() { PAIRS_FOR_A_SHORTER_RUN } else { PAIRS_FOR_A_RUN };
        if theory.has_substitutions() {
            *theory = theory.zeros_alone(&mut bench.logic)?;
        }
        let (shortest, is_allowed) = theory.among_allowed_runs(bench, self.expression.term, |bench, allowed| {
            Ok(match bench.oracle.word_weighing(&mut bench.logic, allowed, weight, pairs)? {
                witness::Outcome::Fails(witness) => {
                    let word = witness.word(&mut bench.logic, &[])?;
                    (Ok((witness, word.clone())), vec![word])
                }
                witness::Outcome::Holds => (Err(NoRun::NoneHasIt), Vec::new()),
                witness::Outcome::Open => (Err(NoRun::NotFound), Vec::new()),
            })
        })?;
        Ok(shortest
            .and_then(|run| if is_allowed { Ok(run) } else { Err(NoRun::NotFound) })
            .or_else(|why| known.ok_or(why)))
    }

    /// The workbench for a bound that is taken to hold.
    fn untried(&self, weight: Weight) -> Attempt<Trial> {
        let Expression { terms, term: left, hypotheses, .. } = &self.expression;
        let mut terms = terms.clone();
        let claim = Relation { kind: RelationKind::Below, left: *left, right: terms.scale(self.anything, weight) };
        let limits = Limits { timeout: self.limits.timeout.saturating_sub(self.start.elapsed()), ..self.limits };
        let mut bench = Workbench::new(terms, Statement { hypotheses: hypotheses.clone(), claim }, &limits)?;
        bench.logic.check_budget()?;
        let theory = Theory::new(&mut bench, &[])?;
        Ok(Trial { weight, bench, theory, outcome: Outcome::Decided })
    }

    /// With no `turns`, only the decidable hypotheses count.
    fn trial(&self, weight: Weight, turns: Option<u32>) -> Attempt<Trial> {
        let Trial { mut bench, mut theory, .. } = self.untried(weight)?;
        let claim = bench.logic.kernel.statement().claim;
        let outcome = match turns {
            Some(turns) => hypotheses::settle(&mut bench, &mut theory, claim, turns)?,
            None => match theory.refute(&mut bench, claim.left, Order::Below, claim.right)? {
                Some(countermodel) => Outcome::Refuted { countermodel, is_word: false },
                None => Outcome::Decided,
            },
        };
        Ok(Trial { weight, bench, theory, outcome })
    }

    fn certify(&self, Trial { mut bench, mut theory, outcome, .. }: Trial) -> Attempt<Certificate> {
        let claim = bench.logic.kernel.statement().claim;
        let chain = match outcome {
            Outcome::Proved(chain) => chain,
            _ if !theory.general().is_empty() => hypotheses::prove_decided(&mut bench, &mut theory, claim)?,
            _ => match caps::find(
                &mut bench,
                Request { wants_proof: true, lemmas: &[], limits: &self.limits, turns: 0 },
            )? {
                Finding::Proved(chain) => chain,
                Finding::Open(why) => return Err(Stop::Limit(why)),
                _ => return Err(Stop::Bug("the sum of all runs' weights is no bound".into())),
            },
        };
        let spelling = self.expression.spelling.clone();
        bench.into_proof(chain, Notes { goal: "optimum".into(), spelling, ..Notes::default() })
    }

    fn semiring(&self) -> &Semiring {
        self.expression.terms.semiring()
    }
}

fn step_text(terms: &Terms, step: Step) -> String {
    match step {
        Step::Assign(variable, value) => {
            format!("{} := {}", terms.names().text(variable), value_text(terms.names(), value))
        }
        Step::Action(action) => match terms.node(action) {
            Node::Name(name) => terms.names().text(name).to_owned(),
            _ => unreachable!("a run with a guarded string has only named actions"),
        },
    }
}
