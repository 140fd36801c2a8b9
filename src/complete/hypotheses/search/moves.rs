//! The steps from a word that do not depend on where it has to get to.
//!
//! All of them go upwards. That loses nothing: an equation is used as two inequalities, and what the right side of a
//! goal could have been rewritten down to, the left side is rewritten up from.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::conditions::Guard;
use super::judge::Metered;
use super::rewrites::Rewrite;
use super::simulation::Crossings;
use super::step::{Law, Place, Step};
use super::word::{Side, SumId, Word, WordId};
use super::words::Words;
use crate::complete::Workbench;
use crate::proof::Logic;
use crate::trusted::stack::deep;

/// What a step costs, and one that makes its word shorter.
const STEP_COST: u32 = 2;
const SHRINKING_COST: u32 = 1;
/// It costs one more for each case that it adds, up to this many.
const MAX_CASES_COST: u32 = 2;
/// And one more for each symbol that it adds, up to this many.
const MAX_GROWTH_COST: u32 = 4;
/// No step makes a word grow beyond so many symbols, and only a loop with so few is doubled.
const MAX_SIZE: u32 = 96;
const MAX_DOUBLED: u32 = 2;
/// A word with more symbols counts as more work: it takes longer to build, and for the oracle to read.
const SHORT: u32 = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// A word keeps all that is known of it, and may end anywhere below the target.
    Upwards,
    /// A word is rewritten by equations into the target itself, which gives one chain where `Upwards` gives two.
    Lossless,
}

pub struct Moves<'a> {
    pub mode: Mode,
    pub words: Words<'a>,
    pub rewrites: Vec<Rewrite>,
    pub crossings: Crossings,
    known: FxHashMap<(WordId, u32), Rc<[Rc<Step>]>>,
}

/// A word with a gap in it, and words that stand beside it.
#[derive(Clone)]
pub struct Gap {
    pub source: WordId,
    pub before: Word,
    pub after: Word,
    pub rest: Vec<Word>,
}

impl<'a> Moves<'a> {
    pub fn new(words: Words<'a>, crossings: Crossings, mode: Mode) -> Self {
        Self { mode, words, rewrites: Vec::new(), crossings, known: FxHashMap::default() }
    }

    pub fn bench(&mut self) -> &mut Workbench {
        self.words.judge.bench
    }

    pub fn logic(&mut self) -> &mut Logic {
        &mut self.words.judge.bench.logic
    }

    pub fn add_rewrite(&mut self, rewrite: Rewrite) {
        self.rewrites.push(rewrite);
        self.known.clear();
        self.crossings.forget();
    }

    /// The cheapest step to each result, cheapest first. Simulations nest at most `depth` deep.
    pub fn from(&mut self, source: WordId, depth: u32) -> Metered<Rc<[Rc<Step>]>> {
        if let Some(known) = self.known.get(&(source, depth)) {
            return Ok(known.clone());
        }
        let mut steps = Vec::new();
        self.rewrite(source, &mut steps)?;
        for (place, body) in self.words.word(source).stars() {
            self.step_inside(source, place, body, depth, &mut steps)?;
            self.double(source, place, body, &mut steps)?;
            for side in Side::BOTH {
                self.unroll(source, place, body, side, &mut steps)?;
                if depth > 0 {
                    self.simulate(source, place, side, depth, &mut steps)?;
                }
            }
        }
        let max_size = self.words.size(source).max(MAX_SIZE);
        steps.retain(|step| {
            self.words.sum(step.result).iter().all(|&it| it != source && self.words.size(it) <= max_size)
        });
        steps.sort_by_key(|step| (step.result, step.cost));
        steps.dedup_by_key(|step| step.result);
        steps.sort_by_key(|step| step.cost);
        steps.iter().for_each(|_| self.words.judge.hold(size_of::<Step>()));
        let steps: Rc<[Rc<Step>]> = steps.into_iter().map(Rc::new).collect();
        self.known.insert((source, depth), steps.clone());
        Ok(steps)
    }

    /// `source` without its factors `start..end`.
    pub fn gap(&self, source: WordId, start: usize, end: usize) -> Gap {
        let (word, semiring) = (self.words.word(source), &self.words.semiring);
        let before = Word { weight: word.weight, ..word.slice(semiring, 0, start) };
        Gap { source, before, after: word.slice(semiring, end, word.len()), rest: Vec::new() }
    }

    /// The `count` factors on one side of the star at `place`, and `source` without them and the star.
    pub fn take_beside(&self, source: WordId, place: usize, side: Side, count: usize) -> (Word, Gap) {
        let start = if side == Side::Left { place - count } else { place + 1 };
        let part = self.words.word(source).slice(&self.words.semiring, start, start + count);
        (part, self.gap(source, start.min(place), start.min(place) + count + 1))
    }

    /// The step that puts `filling` in the gap.
    pub fn fill(&mut self, gap: &Gap, filling: &[Word], law: Law, surcharge: u32) -> Metered<Step> {
        let words = &mut self.words;
        let semiring = words.semiring.clone();
        let filled = filling.iter().map(|it| gap.before.then(&semiring, it).then(&semiring, &gap.after));
        let result = words.normal_sum(filled.chain(gap.rest.iter().cloned()))?;
        let rest = words.normal_sum(gap.rest.iter().cloned())?;
        let place =
            Place { before: words.add_word(gap.before.clone()), after: words.add_word(gap.after.clone()), rest };

        let cases = words.sum(result);
        let largest = cases.iter().map(|&it| words.size(it)).max().unwrap_or(0);
        words.judge.spend(u64::from(largest.saturating_sub(SHORT) / 2))?;
        let added = largest.checked_sub(words.size(gap.source));
        let (base, growth) = added.map_or((SHRINKING_COST, 0), |added| (STEP_COST, added.min(MAX_GROWTH_COST)));
        let branching = (cases.len().saturating_sub(1) as u32).min(MAX_CASES_COST);
        Ok(Step { source: gap.source, place, law, result, cost: base + growth + branching + surcharge, growth })
    }

    fn step_inside(
        &mut self,
        source: WordId,
        place: usize,
        body: SumId,
        depth: u32,
        out: &mut Vec<Step>,
    ) -> Metered<()> {
        let (gap, summands) = (self.gap(source, place, place + 1), self.words.sum(body));
        for &summand in summands.iter() {
            let others: Vec<WordId> = summands.iter().copied().filter(|&it| it != summand).collect();
            let others_id = self.words.add_sum(others.clone());
            for step in deep(|| self.from(summand, depth))?.iter() {
                let star = self.words.star([&others[..], &self.words.sum(step.result)].concat());
                let lifted = self.fill(&gap, &[star], Law::Inside { step: step.clone(), others: others_id }, 0)?;
                out.push(Step { cost: step.cost, growth: step.growth, ..lifted });
            }
        }
        Ok(())
    }

    /// `x* = 1 + x x*`, which lets a hypothesis span a round of the loop and what stands on this `side` of it.
    fn unroll(&mut self, source: WordId, place: usize, body: SumId, side: Side, out: &mut Vec<Step>) -> Metered<()> {
        let gap = self.gap(source, place, place + 1);
        let neighbour = side.order(&gap.before, &gap.after).0;
        if neighbour.len() == 0 && self.words.kept_by(body, neighbour.end(side), side) == neighbour.end(side) {
            return Ok(());
        }
        let star = self.words.star(self.words.sum(body).to_vec());
        let round = |&word: &WordId| side.join(&self.words.semiring, &self.words.word(word), &star);
        let mut cases = vec![self.words.guard(Guard::TRUE)];
        cases.extend(self.words.sum(body).iter().map(round));
        out.push(self.fill(&gap, &cases, Law::Algebra, 0)?);
        Ok(())
    }

    /// `x* = (x x)* (1 + x)`, for what takes two rounds of a loop to come back to where it was.
    fn double(&mut self, source: WordId, place: usize, body: SumId, out: &mut Vec<Step>) -> Metered<()> {
        let [round] = self.words.sum(body)[..] else { return Ok(()) };
        if self.words.size(round) > MAX_DOUBLED {
            return Ok(());
        }
        let round = self.words.word(round);
        let twice = self.words.add_word(round.then(&self.words.semiring, &round));
        let even = self.words.star([twice]);
        let cases = [even.then(&self.words.semiring, &round), even];
        out.push(self.fill(&self.gap(source, place, place + 1), &cases, Law::Algebra, 0)?);
        Ok(())
    }
}
