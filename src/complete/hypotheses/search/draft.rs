//! A chain that is being written: lines that apply a fact at one place, and the lines that lead from one to the next.

use super::context::{fill, plug};
use super::judge::Judge;
use crate::complete::hypotheses::Given;
use crate::complete::hypotheses::given::close;
use crate::engine::rewriting::Tidy;
use crate::proof::Logic;
use crate::proof::budget::{Attempt, Stop};
use crate::trusted::certificate::{ChainId, Fact, Line, Order};
use crate::trusted::kernel::Term;

/// Between terms with more symbols, a line hides regrouping alone.
const MAX_TIDIED: u64 = 300;

pub struct Draft {
    /// What the chain is to prove of its ends.
    order: Order,
    end: Term,
    lines: Vec<Line>,
}

impl Draft {
    pub fn new(start: Term, order: Order) -> Self {
        Self { order, end: start, lines: Vec::new() }
    }

    /// Adds the line that applies `given` in the hole of `context`, and before it those that lead there. The chain so
    /// far must end below that line's start. If an equation is wanted and the two are not equal, it gives `false`.
    pub fn apply(&mut self, judge: &mut Judge, context: Term, given: Given) -> Attempt<bool> {
        let context = thin(judge, context, &[given.fact.left, given.fact.right])?;
        let core = plug(&mut judge.bench.logic, context, given.fact)?;
        let [start, end] = [core.left, core.right].map(|side| judge.blocks.flatten(&mut judge.bench.logic, side));
        if unspoken(&mut judge.bench.logic, self.end, core.left)?.is_none() && !self.bridge(judge, start)? {
            return Ok(false);
        }
        let logic = &mut judge.bench.logic;
        let sides = unspoken(logic, self.end, core.left)?.zip(unspoken(logic, core.right, end)?);
        let (into, out_of) = sides.ok_or_else(|| Stop::Bug("flattening is no regrouping".into()))?;
        let fact = logic.then(into, core).and_then(|fact| logic.then(fact, out_of))?;
        self.lines.push(Line { fact, ..given.line(core) });
        self.end = end;
        Ok(true)
    }

    /// Leads on to `right`, which must be above the chain's end. It gives `None` where `apply` would give `false`.
    pub fn finish(mut self, judge: &mut Judge, right: Term) -> Attempt<Option<ChainId>> {
        let logic = &mut judge.bench.logic;
        if let Some((tidying, last)) = unspoken(logic, self.end, right)?.zip(self.lines.last_mut()) {
            last.fact = logic.then(last.fact, tidying)?;
        } else if !self.bridge(judge, right)? {
            return Ok(None);
        }
        close(judge.bench, self.lines, self.order).map(Some)
    }

    /// Adds lines that lead to `next` and use no general hypothesis.
    fn bridge(&mut self, judge: &mut Judge, next: Term) -> Attempt<bool> {
        let Judge { bench, theory, .. } = judge;
        if self.order == Order::Equal && !theory.holds(bench, next, Order::Below, self.end)? {
            return Ok(false);
        }
        let chain = if bench.holds(self.end, self.order, next)? {
            bench.prove(self.end, self.order, next)?
        } else {
            match super::prove_by_rewriting(bench, theory.decidable(), (self.end, self.order, next))? {
                Some(chain) => chain,
                None => theory.prove(bench, self.end, self.order, next)?,
            }
        };
        self.lines.extend(bench.chains[chain].lines.iter().cloned());
        self.end = next;
        Ok(true)
    }
}

/// `left = right`, if a line may hide that: by regrouping, arithmetic on weights and Boolean simplification.
fn unspoken(logic: &mut Logic, left: Term, right: Term) -> Attempt<Option<Fact>> {
    let is_small = logic.tree_size(left).max(logic.tree_size(right)) <= MAX_TIDIED;
    match (logic.regroup(left, right)?, is_small.then(|| Tidy::new(logic, &[left, right])).flatten()) {
        (None, Some(mut tidy)) => tidy.equal(logic, left, right),
        (regrouping, _) => Ok(regrouping),
    }
}

/// Drops the tests of `context` that the decidable hypotheses imply at their places, whichever of the `fillings` is in
/// its hole. The search wants all that is known, and a reader only what is needed.
pub fn thin(judge: &mut Judge, mut context: Term, fillings: &[Term]) -> Attempt<Term> {
    let Judge { bench, theory, blocks, .. } = judge;
    let mut kept = 0;
    loop {
        let mut skip = Some(kept);
        let thinner = blocks.without_test(&mut bench.logic, context, &mut skip);
        if skip.is_some() {
            return Ok(blocks.flatten(&mut bench.logic, context));
        }
        let mut is_implied = true;
        for &filling in fillings {
            let [weaker, stronger] = [thinner, context].map(|it| fill(&mut bench.logic, it, filling));
            is_implied = is_implied && theory.holds(bench, weaker?, Order::Below, stronger?)?;
        }
        if is_implied {
            context = thinner;
        } else {
            kept += 1;
        }
    }
}
