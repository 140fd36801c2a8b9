//! The summands of long sums of tests. Where many branches meet, each of their tests is shown to be below the sum of them
//! all, and the solver would read that whole sum each time.

use rustc_hash::FxHashMap;

use super::Logic;
use crate::proof::Fact;
use crate::proof::budget::Attempt;
use crate::trusted::kernel::{Node, Term, Terms};

/// A sum is listed at this question about it, when the solver has read it often enough to pay for that.
const QUESTIONS_BEFORE_LISTING: u32 = 8;
/// A sum with no more parts than this is left to the solver.
const SHORT_SUM: usize = 64;
const BYTES_PER_ENTRY: usize = 16;

#[derive(Default)]
pub struct LongSums {
    questions: FxHashMap<Term, u32>,
    /// By listed sum and part: the smaller sum that the part is one side of.
    parents: FxHashMap<(Term, Term), Term>,
}

impl LongSums {
    pub fn memory(&self) -> usize {
        BYTES_PER_ENTRY * (self.questions.capacity() + self.parents.capacity())
    }

    /// Whether `test`, or else its last factor, is known to be a summand of `sum` or a sum within it.
    pub fn covers(&mut self, terms: &Terms, sum: Term, test: Term) -> bool {
        if !matches!(terms.node(sum), Node::Plus(..)) || terms.is_no_larger(sum, SHORT_SUM as u64) {
            return false;
        }
        let questions = self.questions.entry(sum).or_default();
        *questions = questions.saturating_add(1);
        if *questions == QUESTIONS_BEFORE_LISTING {
            self.list(terms, sum);
        }
        self.has(sum, test) || matches!(terms.node(test), Node::Seq(_, last) if self.has(sum, last))
    }

    fn has(&self, sum: Term, part: Term) -> bool {
        self.parents.contains_key(&(sum, part))
    }

    fn list(&mut self, terms: &Terms, sum: Term) {
        let (mut parents, mut pending) = (FxHashMap::default(), vec![sum]);
        while let Some(parent) = pending.pop() {
            if let Node::Plus(left, right) = terms.node(parent) {
                pending.extend([left, right].into_iter().filter(|&part| parents.insert((sum, part), parent).is_none()));
            }
        }
        if parents.len() > SHORT_SUM {
            self.parents.extend(parents);
        }
    }
}

impl Logic {
    /// `test <= sum`, where [`LongSums::covers`] says so.
    pub(super) fn covered_below(&mut self, test: Term, sum: Term) -> Attempt<Fact> {
        if self.long_sums.has(sum, test) {
            return self.summand_below(test, sum);
        }
        let whole = self.by("below_reflexive", &[test], &[])?;
        let last = self.by("and_true_right", &[], &[whole])?;
        let summand = self.summand_below(last.right, sum)?;
        self.then(last, summand)
    }

    /// It goes down from the nearest sum above `part` for which this is proved.
    fn summand_below(&mut self, mut part: Term, sum: Term) -> Attempt<Fact> {
        let (scope, mut way) = (self.kernel.current_scope(), Vec::new());
        let mut fact = loop {
            match self.implications.get(&(scope, part, sum)) {
                Some(&known) => break known,
                None if part == sum => break self.by("below_reflexive", &[sum], &[])?,
                None => way.push(part),
            }
            part = self.long_sums.parents[&(sum, part)];
        };
        for part in way.into_iter().rev() {
            let is_left = self.node(fact.left).parts().next() == Some(part);
            fact = self.by(if is_left { "left_summand_below" } else { "right_summand_below" }, &[], &[fact])?;
            self.implications.insert((scope, part, sum), fact);
        }
        Ok(fact)
    }
}
