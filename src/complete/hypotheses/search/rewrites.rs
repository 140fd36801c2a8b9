//! Hypotheses as rewrites: where a part of a word is below a summand of the smaller side, the larger side replaces it.
//!
//! A summand with no star is matched letter by letter, with a split into cases where the word's guards leave it open.
//! One with a star is matched by the oracle, so that `y* x*` finds `y x x`.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::distance::symbols;
use super::judge::Metered;
use super::moves::{Gap, Mode, Moves};
use super::step::{Law, Step};
use super::word::{Side, Word, WordId};
use crate::complete::hypotheses::Given;
use crate::trusted::certificate::{Fact, Order, Reason};
use crate::trusted::kernel::{Semiring, Term, Weight};

/// What it costs to split a word by a guard or by its weight, beyond what the cases cost.
const SPLIT_COST: u32 = 2;
/// A lemma about stars that fits as the user stated it is most likely the next step of the proof.
const LEMMA_COST: u32 = 1;

pub struct Rewrite {
    /// It is read from left to right.
    pub given: Given,
    pattern: Rc<Word>,
    replacement: Rc<[Word]>,
    /// By the weight of the word. Finding them takes a pass over the semiring.
    quotients: FxHashMap<Weight, Vec<(Weight, Option<Weight>)>>,
}

impl Moves<'_> {
    /// Adds the rewrites of a fact, but for those that the normal form or the algebra gives, and those too large to read.
    pub fn assume(&mut self, given: &Given) -> Metered<()> {
        let Fact { left, order, right, .. } = given.fact;
        if self.mode == Mode::Lossless && order == Order::Below
            || self.words.read(left).zip(self.words.read(right)).is_none()
        {
            return Ok(());
        }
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
                let is_idle = is_about_guards || !is_hint && self.bench().holds(term, Order::Below, larger)?;
                // Going upwards a word need never forget a guard, but to become its target it must.
                if is_idle && self.mode == Mode::Upwards {
                    continue;
                }
                let (pattern, replacement) = (self.words.word(id), replacement.clone());
                self.add_rewrite(Rewrite {
                    given: given.clone(),
                    pattern,
                    replacement,
                    quotients: FxHashMap::default(),
                });
            }
        }
        Ok(())
    }

    pub fn rewrite(&mut self, source: WordId, out: &mut Vec<Step>) -> Metered<()> {
        let word = self.words.word(source);
        for index in 0..self.rewrites.len() {
            let rewrite = &self.rewrites[index];
            let (pattern, replacement) = (rewrite.pattern.clone(), rewrite.replacement.clone());
            let is_lemma = !matches!(rewrite.given.reason, Reason::Hypothesis(_));
            let gaps = if pattern.has_star() {
                self.match_by_oracle(source, &pattern, rewrite.given.fact.right)?
            } else {
                self.match_by_letters(source, &pattern)
            };
            for gap in &gaps {
                let semiring = &self.words.semiring;
                let known = self.rewrites[index].quotients.entry(word.weight);
                for (weight, uncovered) in
                    known.or_insert_with(|| quotients(semiring, word.weight, pattern.weight)).clone()
                {
                    let mut gap = gap.clone();
                    gap.before.weight = weight;
                    gap.rest.extend(uncovered.map(|weight| Word { weight, ..Word::clone(&word) }));
                    // An empty pattern could split a word at any place.
                    let splits = if gap.rest.is_empty() { 0 } else { 1 + u32::from(pattern.len() == 0) };
                    let step = self.fill(&gap, &replacement, Law::Rewrite(index), splits * SPLIT_COST)?;
                    let is_as_stated = is_lemma && pattern.has_star() && self.is_filled_by(&gap, &pattern);
                    out.push(if is_as_stated { Step { cost: LEMMA_COST, growth: 0, ..step } } else { step });
                }
            }
        }
        Ok(())
    }

    /// Whether what the gap leaves out has the actions and stars of `pattern`, each as often.
    fn is_filled_by(&self, gap: &Gap, pattern: &Word) -> bool {
        let word = self.words.word(gap.source);
        let part = word.slice(&self.words.semiring, gap.before.len(), word.len() - gap.after.len());
        let [found, stated] = [&part, pattern].map(|it| {
            let mut symbols = symbols(&self.words, &it.factors);
            symbols.sort_unstable();
            symbols
        });
        found == stated
    }

    fn match_by_letters(&self, source: WordId, pattern: &Word) -> Vec<Gap> {
        let word = self.words.word(source);
        let starts = (0..=word.len()).filter(|&start| word.factors[start..].starts_with(&pattern.factors));
        match self.mode {
            Mode::Upwards => starts.filter_map(|start| self.match_by_cases(source, start, pattern)).collect(),
            Mode::Lossless => starts.flat_map(|start| self.match_exactly(source, start, pattern)).collect(),
        }
    }

    /// The case in which the pattern's guards hold is rewritten, and the others stay.
    fn match_by_cases(&self, source: WordId, start: usize, pattern: &Word) -> Option<Gap> {
        let (word, mut gap) = (self.words.word(source), self.gap(source, start, start + pattern.len()));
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
        gap.before.guards[start] = gap.before.guards[start] | pattern.end(Side::Left);
        gap.after.guards[0] = gap.after.guards[0] | pattern.end(Side::Right);
        Some(gap)
    }

    /// No guard inside the match is lost. Those at its ends are used up or, as `b = b b`, kept.
    fn match_exactly(&self, source: WordId, start: usize, pattern: &Word) -> Vec<Gap> {
        let guards = &self.words.word(source).guards[start..];
        let is_whole = (1..pattern.len()).all(|place| guards[place] == pattern.guards[place]);
        let Some(kept) = self.match_by_cases(source, start, pattern).filter(|gap| is_whole && gap.rest.is_empty())
        else {
            return Vec::new();
        };
        let mut used = kept.clone();
        used.before.guards[start] = used.before.guards[start] - pattern.end(Side::Left);
        used.after.guards[0] = used.after.guards[0] - pattern.end(Side::Right);
        vec![used, kept]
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

/// What is left of a word's weight once a pattern has taken its part: the minimal `t` with `whole <= part t`. Where
/// there is none, the pattern may still cover some of the weight, and `u` in `whole <= part whole + u` stays behind.
fn quotients(semiring: &Semiring, whole: Weight, part: Weight) -> Vec<(Weight, Option<Weight>)> {
    if part == semiring.one() {
        return vec![(whole, None)];
    }
    let quotients = minimal(semiring, |t| semiring.is_below(whole, semiring.mul(part, t)));
    if !quotients.is_empty() {
        return quotients.into_iter().map(|t| (t, None)).collect();
    }
    let uncovered = minimal(semiring, |u| semiring.is_below(whole, semiring.add(semiring.mul(part, whole), u)));
    uncovered.into_iter().filter(|&u| !semiring.is_below(whole, u)).map(|u| (whole, Some(u))).collect()
}

fn minimal(semiring: &Semiring, is_wanted: impl Fn(Weight) -> bool) -> Vec<Weight> {
    let mut minimal: Vec<Weight> = Vec::new();
    for weight in semiring.elements().expect("todo").filter(|&it| is_wanted(it)) {
        if !minimal.iter().any(|&it| semiring.is_below(it, weight)) {
            minimal.retain(|&it| !semiring.is_below(weight, it));
            minimal.push(weight);
        }
    }
    minimal
}
