//! The least weight `w` for which the hypotheses give `e <= (a1 + ... + an)* @ w`.
//!
//! A countermodel to one bound says how large every true bound must be. So the search tries a minimal weight among those
//! that no countermodel rules out, until one holds. Under decidable hypotheses that ends in the optimum. Under others it
//! is run a second time, below the first result, and a weight that stays open leaves the answer not tight.

#[cfg(test)]
mod tests;

use std::time::Instant;

use super::Workbench;
use super::hypotheses::{self, Outcome, Theory, all_words};
use crate::proof::budget::{Attempt, Limits, Stop};
use crate::syntax::{Expression, weight_text};
use crate::terms::Word;
use crate::trusted::certificate::{Certificate, Notes, Order};
use crate::trusted::kernel::{
    Countermodel, Evaluator, Family, NameSort, Relation, RelationKind, Semiring, Statement, Term, Weight,
};

/// After so many weights that are neither proved nor refuted, the search stops.
const MAX_OPEN: usize = 3;
/// After so many countermodels, each try is followed by a leap to a larger weight. The stride of the leaps is squared
/// while they fail and taken back when one holds, so a cost of `n` is reached in about `log n` tries.
const PATIENCE: usize = 8;

pub struct Optimum {
    pub weight: Weight,
    /// A shortest run that has this weight.
    pub word: Option<Word>,
    /// Every better bound was refuted.
    pub tight: bool,
    /// False if a bound holds that is neither above nor below this one.
    pub is_least: bool,
    pub certificate: Certificate,
    /// The search for `word` reached a limit, so there may be one all the same.
    run_is_unknown: bool,
}

/// The error says why no bound was found, and the flag that raises the limit.
pub fn optimum(expression: Expression, limits: &Limits) -> Result<Optimum, String> {
    Question::new(expression, limits).answer().map_err(|stop| stop.reason(limits))
}

struct Question {
    expression: Expression,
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

impl Question {
    fn new(mut expression: Expression, limits: &Limits) -> Self {
        let names = expression.terms.names();
        let actions: Vec<_> = names.iter().filter(|&name| names.sort(name) == NameSort::Action).collect();
        let anything = all_words(&mut expression.terms, actions);
        Self { expression, anything, limits: *limits, start: Instant::now() }
    }

    fn answer(&self) -> Attempt<Optimum> {
        let mut best = self.search(self.semiring().top(), None)?;
        let mut trial = self.trial(best.weight, None)?;
        if !trial.theory.general().is_empty() {
            best = match self.search(best.weight, Some(hypotheses::turns(&self.limits))) {
                Err(bug @ Stop::Bug(_)) => return Err(bug),
                result => result.unwrap_or(Optimum { tight: false, is_least: true, ..best }),
            };
        }
        if best.weight != self.semiring().zero() {
            let run = trial.theory.run_of_weight(&mut trial.bench, self.expression.term, best.weight);
            (best.run_is_unknown, best.word) = (run.is_err(), run.unwrap_or(None));
        }
        Ok(best)
    }

    /// A minimal bound below `ceiling`, which holds. With no `turns`, only the decidable hypotheses count.
    fn search(&self, ceiling: Weight, turns: Option<u32>) -> Attempt<Optimum> {
        let semiring = self.semiring();
        let mut known = Knowledge { semiring, at_least: semiring.zero(), needs: Vec::new(), open: Vec::new() };
        let (mut tries, mut strides) = (0, Vec::new());
        let best = loop {
            let weight = if known.open.len() < MAX_OPEN { known.minimal_below(ceiling) } else { ceiling };
            let trial = self.trial(weight, turns)?;
            if known.learn(self, &trial)? {
                break trial;
            }
            tries += 1;
            if tries > PATIENCE && turns.is_none() {
                let stride = strides.last().copied().unwrap_or(weight);
                let leap = semiring.mul(weight, stride);
                if semiring.is_below(leap, weight) || known.learn(self, &self.trial(leap, turns)?)? {
                    strides.truncate(strides.len().max(2) - 1);
                } else {
                    strides.push(semiring.mul(stride, stride));
                }
            }
        };
        let (weight, mut is_least) = (best.weight, true);
        let certificate = self.certify(best)?;
        while is_least
            && known.open.len() < MAX_OPEN
            && let Some(rival) = known.maximal_not_above(weight)
        {
            is_least = !known.learn(self, &self.trial(rival, turns)?)?;
        }
        let tight = !known.open.iter().any(|&open| known.allows(open));
        Ok(Optimum { weight, word: None, tight, is_least, certificate, run_is_unknown: false })
    }

    fn trial(&self, weight: Weight, turns: Option<u32>) -> Attempt<Trial> {
        let Expression { terms, term: left, hypotheses, .. } = &self.expression;
        let mut terms = terms.clone();
        let claim = Relation { kind: RelationKind::Below, left: *left, right: terms.scale(self.anything, weight) };
        let limits = Limits { timeout: self.limits.timeout.saturating_sub(self.start.elapsed()), ..self.limits };
        let mut bench = Workbench::new(terms, Statement { hypotheses: hypotheses.clone(), claim }, &limits)?;
        bench.logic.check_budget()?;
        let mut theory = Theory::new(&mut bench, &[])?;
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
            _ => hypotheses::prove_decided(&mut bench, &mut theory, claim)?,
        };
        let spelling = self.expression.spelling.clone();
        bench.into_proof(chain, Notes { goal: "optimum".into(), spelling, ..Notes::default() })
    }

    fn semiring(&self) -> &Semiring {
        self.expression.terms.semiring()
    }
}

/// A countermodel's demand on a true bound `w`: `weight <= runs w + floor`.
struct Need {
    weight: Weight,
    runs: Weight,
    floor: Weight,
}

/// What the trials so far say about the true bounds.
struct Knowledge<'a> {
    semiring: &'a Semiring,
    /// The sum of the needs that are just `weight <= w`. While there are no others, the semiring is never scanned.
    at_least: Weight,
    needs: Vec<Need>,
    /// The weights that were neither proved nor refuted. Those below them are not tried.
    open: Vec<Weight>,
}

impl Knowledge<'_> {
    /// Takes in a trial, and says whether its bound holds.
    fn learn(&mut self, question: &Question, trial: &Trial) -> Attempt<bool> {
        match &trial.outcome {
            Outcome::Decided | Outcome::Proved(_) => return Ok(true),
            Outcome::Open(_) => self.open.push(trial.weight),
            &Outcome::Refuted { countermodel: Countermodel { ref model, from, to, floor, .. }, .. } => {
                let mut evaluator = Evaluator::new(&trial.bench.logic, model)?;
                let weight = evaluator.weight(question.expression.term, from, to)?;
                let runs = evaluator.weight(question.anything, from, to)?;
                if (runs, floor) == (self.semiring.one(), self.semiring.zero()) {
                    self.at_least = self.semiring.add(self.at_least, weight);
                } else {
                    self.needs.push(Need { weight, runs, floor });
                }
            }
        }
        Ok(false)
    }

    fn allows(&self, bound: Weight) -> bool {
        let semiring = self.semiring;
        let meets =
            |need: &Need| semiring.is_below(need.weight, semiring.add(semiring.mul(need.runs, bound), need.floor));
        semiring.is_below(self.at_least, bound) && self.needs.iter().all(meets)
    }

    fn is_untried(&self, bound: Weight) -> bool {
        self.allows(bound) && !self.open.iter().any(|&open| self.semiring.is_below(bound, open))
    }

    fn minimal_below(&self, ceiling: Weight) -> Weight {
        if self.needs.is_empty() && self.open.is_empty() {
            return self.at_least;
        }
        let lower = |best, next| if self.semiring.is_below(next, best) && self.is_untried(next) { next } else { best };
        self.semiring.elements().expect("todo").fold(ceiling, lower)
    }

    /// If `bound` holds and is not the least that does, then some weight holds that this could return.
    fn maximal_not_above(&self, bound: Weight) -> Option<Weight> {
        if bound == self.at_least {
            return None;
        }
        let rivals = self
            .semiring
            .elements()
            .expect("todo")
            .filter(|&it| !self.semiring.is_below(bound, it) && self.is_untried(it));
        rivals.reduce(|best, next| if self.semiring.is_below(best, next) { next } else { best })
    }
}

impl Optimum {
    /// What a reader must know beside the weight, a sentence each.
    pub fn remarks(&self) -> Vec<String> {
        let semiring = self.certificate.terms().semiring();
        let mut remarks = caps(semiring, self.weight, "");
        if self.weight == semiring.zero() {
            remarks.extend(remarks.is_empty().then(|| "there is no run".to_owned()));
        } else if self.run_is_unknown {
            remarks.push("the search for a run of this weight reached a limit; raise --timeout or --memory".into());
        } else if self.word.is_none() {
            remarks.push("no single run has this weight".into());
        }
        if !self.is_least {
            let weight = weight_text(semiring, self.weight);
            remarks.push(format!("there is no least bound: {weight} is a minimal one"));
        }
        if !self.tight {
            remarks
                .push("a better bound was not ruled out, as some assumptions are outside the decidable forms".into());
        }
        remarks
    }
}

/// What `weight` means where it stands at the cap of the semiring, or of the part of it that `place` names.
fn caps(semiring: &Semiring, weight: Weight, place: &str) -> Vec<String> {
    if let Some((first, second)) = semiring.factors() {
        let parts = [
            (first, weight.0 / second.size().expect("todo"), "first"),
            (second, weight.0 % second.size().expect("todo"), "second"),
        ];
        let of_part = |(factor, part, which)| caps(factor, Weight(part), &format!("{place}in the {which} part, "));
        return parts.into_iter().flat_map(of_part).collect();
    }
    match *semiring.family() {
        Family::Tropical(cap) if weight == semiring.zero() => vec![format!("{place}no run costs {cap} or less")],
        Family::Arctic(cap) if weight == semiring.top() => {
            vec![format!("{place}the dearest run costs {cap} or more: arctic({cap}) counts no further")]
        }
        _ => Vec::new(),
    }
}
