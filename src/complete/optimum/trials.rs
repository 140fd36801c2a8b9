//! Lowers a bound under assumptions that one pass cannot take in: equations with weights, and the undecidable forms.
//!
//! A countermodel to one bound says how large every true bound must be. So this tries a minimal weight among those that
//! no countermodel rules out, until one holds. A weight that stays open leaves the answer not tight.

use super::{Question, Trial};
use crate::complete::hypotheses::Outcome;
use crate::proof::Logic;
use crate::proof::budget::Attempt;
use crate::trusted::kernel::{Countermodel, Semiring, Weight};

/// After so many weights that are neither proved nor refuted, the search stops.
const MAX_OPEN: usize = 3;
/// After so many countermodels, each try is followed by a leap to a larger weight. The stride of the leaps is squared
/// while they fail and taken back when one holds, so a cost of `n` is reached in about `log n` tries.
const PATIENCE: usize = 8;
/// A semiring with no size has no last weight to try, so there the search stops after so many.
const MOST_TRIES: usize = 200;

pub struct Lowered {
    pub trial: Trial,
    /// Every better bound was refuted.
    pub tight: bool,
    pub is_least: bool,
}

/// A countermodel's demand on a true bound `w`: `weight <= runs w + floor`.
struct BoundConstraint {
    weight: Weight,
    runs: Weight,
    floor: Weight,
}

/// What the trials so far say about the true bounds.
pub struct KnownBounds<'a> {
    question: &'a Question,
    semiring: &'a Semiring,
    /// The sum of the needs that are just `weight <= w`. While there are no others, the semiring is never scanned.
    at_least: Weight,
    needs: Vec<BoundConstraint>,
    /// The weights that were neither proved nor refuted. Those below them are not tried.
    open: Vec<Weight>,
}

impl<'a> KnownBounds<'a> {
    pub fn new(question: &'a Question) -> Self {
        let semiring = question.semiring();
        Self { question, semiring, at_least: semiring.zero(), needs: Vec::new(), open: Vec::new() }
    }

    /// A minimal bound below `ceiling`, which holds. With no `turns`, only the decidable hypotheses count.
    pub fn lower(mut self, ceiling: Weight, turns: Option<u32>) -> Attempt<Lowered> {
        let (question, semiring) = (self.question, self.semiring);
        let (mut tries, mut strides) = (0, Vec::new());
        let trial = loop {
            let goes_on = self.open.len() < MAX_OPEN && (tries < MOST_TRIES || semiring.size().is_some());
            let weight = if goes_on { self.minimal_below(ceiling) } else { ceiling };
            let trial = question.trial(weight, turns)?;
            if self.learn(&trial)? {
                break trial;
            }
            tries += 1;
            if tries > PATIENCE && turns.is_none() {
                let stride = strides.last().copied().unwrap_or(weight);
                let leap = semiring.mul(weight, stride);
                if semiring.is_below(leap, weight) || self.learn(&question.trial(leap, turns)?)? {
                    strides.truncate(strides.len().max(2) - 1);
                } else {
                    strides.push(semiring.mul(stride, stride));
                }
            }
        };
        if semiring.size().is_none() {
            return Ok(Lowered { tight: trial.weight == self.at_least, is_least: true, trial });
        }
        let mut is_least = true;
        while is_least
            && self.open.len() < MAX_OPEN
            && let Some(rival) = self.maximal_not_above(trial.weight)
        {
            is_least = !self.learn(&question.trial(rival, turns)?)?;
        }
        Ok(Lowered { trial, tight: !self.open.iter().any(|&open| self.allows(open)), is_least })
    }

    /// Takes in a trial, and says whether its bound holds.
    fn learn(&mut self, trial: &Trial) -> Attempt<bool> {
        match &trial.outcome {
            Outcome::Decided | Outcome::Proved(_) => return Ok(true),
            Outcome::Open(_) => self.open.push(trial.weight),
            Outcome::Refuted { countermodel, .. } => self.learn_from(&trial.bench.logic, countermodel)?,
        }
        Ok(false)
    }

    /// Takes in a model of the hypotheses in which some bound fails.
    pub fn learn_from(&mut self, logic: &Logic, countermodel: &Countermodel) -> Attempt<()> {
        let &Countermodel { ref model, from, to, floor, ref start, ref end, .. } = countermodel;
        let mut evaluator = logic.evaluator(model)?;
        let weight = evaluator.weight_between(self.question.expression.term, (from, start), (to, end))?;
        let runs = evaluator.weight_between(self.question.anything, (from, start), (to, end))?;
        // Among numbers, a weight that is not below the floor is above it, and the floor is of no help.
        if runs == self.semiring.one() && (floor == self.semiring.zero() || self.semiring.is_of_numbers()) {
            self.at_least = self.semiring.add(self.at_least, weight);
        } else {
            self.needs.push(BoundConstraint { weight, runs, floor });
        }
        Ok(())
    }

    fn allows(&self, bound: Weight) -> bool {
        let semiring = self.semiring;
        let meets = |need: &BoundConstraint| {
            semiring.is_below(need.weight, semiring.add(semiring.mul(need.runs, bound), need.floor))
        };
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
        match self.semiring.elements() {
            Some(elements) => elements.fold(ceiling, lower),
            None => self
                .needs
                .iter()
                .map(|need| self.semiring.add(self.at_least, need.weight))
                .chain([self.at_least])
                .fold(ceiling, lower),
        }
    }

    /// If `bound` holds and is not the least that does, then some weight holds that this could return.
    fn maximal_not_above(&self, bound: Weight) -> Option<Weight> {
        let elements = self.semiring.elements().filter(|_| bound != self.at_least)?;
        let rivals = elements.filter(|&it| !self.semiring.is_below(bound, it) && self.is_untried(it));
        rivals.reduce(|best, next| if self.semiring.is_below(best, next) { next } else { best })
    }
}
