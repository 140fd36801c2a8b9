//! Hypotheses as rewrites: where a part of a word is below a summand of the smaller side, the larger side replaces it.
//!
//! A summand with no star is matched letter by letter, with a split into cases where the word's guards leave it open.
//! One with a star is matched by the oracle, so that `y* x*` finds `y x x`.

use std::rc::Rc;

use super::judge::Metered;
use super::moves::{Gap, Moves};
use super::step::{Law, Step};
use super::word::{Word, WordId};
use crate::certificate::{Fact, Order};
use crate::kernel::{Semiring, Term, Weight};
use crate::prover::hypotheses::Given;

/// What it costs to split on a guard, beyond what the cases cost.
const SPLIT_COST: u32 = 1;

#[derive(Clone)]
pub struct Rewrite {
    /// It is read from left to right.
    pub given: Given,
    pattern: Rc<Word>,
    replacement: Rc<[Word]>,
}

impl Moves<'_> {
    /// Adds the rewrites of a fact, but for those that the normal form or the algebra gives, and those too large to read.
    pub fn assume(&mut self, given: &Given) -> Metered<()> {
        let Fact { left, order, right, .. } = given.fact;
        // A law of the algebra is a lemma that the user stated as a hint.
        let is_hint = self.bench().holds(left, order, right)?;
        for given in given.readings(self.logic())? {
            let (smaller, larger) = (given.fact.left, given.fact.right);
            let Some((patterns, replacement)) = self.words.read(smaller).zip(self.words.read(larger)) else { continue };
            for pattern in patterns.iter() {
                let id = self.words.add_word(pattern.clone());
                let term = self.words.term(id);
                let keeps_actions =
                    replacement.is_empty() || replacement.iter().any(|it| it.factors == pattern.factors);
                let is_about_guards = keeps_actions && self.words.is_below(id, larger)?;
                if is_about_guards || !is_hint && self.bench().holds(term, Order::Below, larger)? {
                    continue;
                }
                let (pattern, replacement) = (self.words.word(id), replacement.clone());
                self.add_rewrite(Rewrite { given: given.clone(), pattern, replacement });
            }
        }
        Ok(())
    }

    pub fn rewrite(&mut self, source: WordId, out: &mut Vec<Step>) -> Metered<()> {
        let word = self.words.word(source);
        for index in 0..self.rewrites.len() {
            let rewrite = &self.rewrites[index];
            let (pattern, replacement) = (rewrite.pattern.clone(), rewrite.replacement.clone());
            let gaps = if pattern.has_star() {
                self.match_by_oracle(source, &pattern, rewrite.given.fact.right)?
            } else {
                self.match_by_letters(source, &pattern)
            };
            for mut gap in gaps {
                let surcharge = if gap.rest.is_empty() { 0 } else { SPLIT_COST };
                for weight in quotients(&self.words.semiring, word.weight, pattern.weight) {
                    gap.before.weight = weight;
                    out.push(self.fill(&gap, &replacement, Law::Rewrite(index), surcharge)?);
                }
            }
        }
        Ok(())
    }

    fn match_by_letters(&self, source: WordId, pattern: &Word) -> Vec<Gap> {
        let word = self.words.word(source);
        let match_at = |start: usize| {
            let end = start + pattern.len();
            if *word.factors.get(start..end)? != pattern.factors[..] {
                return None;
            }
            let mut gap = self.gap(source, start, end);
            for (place, &needed) in (start..).zip(&pattern.guards) {
                if (word.guards[place] | needed).is_contradictory() {
                    return None;
                }
                for condition in (needed - word.guards[place]).conditions() {
                    let mut case = Word::clone(&word);
                    case.guards[place] = case.guards[place] | condition.opposite();
                    gap.rest.push(case);
                }
            }
            gap.before.guards[start] = gap.before.guards[start] | pattern.guards[0];
            gap.after.guards[0] = gap.after.guards[0] | pattern.guards[pattern.len()];
            Some(gap)
        };
        (0..=word.len()).filter_map(match_at).collect()
    }

    /// A part that is below `replacement` anyway gains nothing from the rewrite.
    fn match_by_oracle(&mut self, source: WordId, pattern: &Word, replacement: Term) -> Metered<Vec<Gap>> {
        let word = self.words.word(source);
        let unweighted = self.words.add_word(pattern.slice(&self.words.semiring, 0, pattern.len()));
        let unweighted = self.words.term(unweighted);
        let mut gaps = Vec::new();
        for start in 0..=word.len() {
            for end in start..=word.len() {
                self.words.judge.spend(1)?;
                let part = self.words.add_word(word.slice(&self.words.semiring, start, end));
                let is_match = self.words.is_below(part, unweighted)?;
                if is_match && (!self.words.is_below(part, replacement)? || self.words.term(part) == unweighted) {
                    gaps.push(self.gap(source, start, end));
                }
            }
        }
        Ok(gaps)
    }
}

/// The minimal `t` with `whole <= part t`: what is left of a word's weight once a pattern has taken its part.
fn quotients(semiring: &Semiring, whole: Weight, part: Weight) -> Vec<Weight> {
    if part == semiring.one() {
        return vec![whole];
    }
    let mut minimal: Vec<Weight> = Vec::new();
    for weight in semiring.elements().filter(|&it| semiring.is_below(whole, semiring.mul(part, it))) {
        if !minimal.iter().any(|&it| semiring.is_below(it, weight)) {
            minimal.retain(|&it| !semiring.is_below(weight, it));
            minimal.push(weight);
        }
    }
    minimal
}
