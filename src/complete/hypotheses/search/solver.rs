//! The search for a plan that takes a word to below a target.
//!
//! It deepens a bound on the cost of the steps along any branch, and remembers for each word and target the plan or
//! the largest bound that failed. So the plans that it finds are short, and a subgoal is shared by all who need it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Claim;
use super::distance::Distances;
use super::induction::Invariants;
use super::judge::{Judge, Metered};
use super::moves::{Mode, Moves};
use super::simulation::{Crossings, MAX_DEPTH};
use super::step::{Plan, Step};
use super::word::{SumId, WordId};
use super::words::Words;
use crate::complete::hypotheses::Given;
use crate::trusted::kernel::Term;
use crate::trusted::stack::deep;

/// No branch of a plan costs more. It only ends the search where there are few words to reach.
const MAX_BOUND: u32 = 120;
/// Most words lie near the end of a branch. Only those with more of the bound left get the dearer, nested simulations.
const BOUND_PER_DEPTH: u32 = 3;

#[derive(Clone)]
enum Status {
    Solved(Rc<[Rc<Step>]>),
    FailsWithin(u32),
}

pub struct Solver<'a> {
    pub moves: Moves<'a>,
    pub invariants: Invariants,
    distances: Distances,
    statuses: FxHashMap<(WordId, Term), Status>,
}

impl<'a> Solver<'a> {
    /// A solver for the claim, and for others over the same tests.
    pub fn new(judge: Judge<'a>, givens: &[Given], (left, _, right): Claim, mode: Mode) -> Metered<Self> {
        let mut words = Words::new(judge);
        // Reading names the conditions, and normal forms are canonical only once all of them are known.
        let sides = givens.iter().flat_map(|given| [given.fact.left, given.fact.right]);
        let readable: Vec<Term> =
            [left, right].into_iter().chain(sides).filter(|&side| words.read(side).is_some()).collect();
        let crossings = Crossings::new(&mut words, &readable);
        let mut moves = Moves::new(words, crossings, mode);
        givens.iter().try_for_each(|given| moves.assume(given))?;
        let hints = moves.rewrites.iter().map(|rewrite| rewrite.given.fact.right).collect();
        Ok(Self {
            moves,
            invariants: Invariants::new(hints),
            distances: Distances::default(),
            statuses: FxHashMap::default(),
        })
    }

    /// A plan for `left <= right`, unless there is none or the work is spent.
    pub fn plan(&mut self, left: Term, right: Term, work: u64) -> Metered<Option<Plan>> {
        self.moves.words.judge.allow(work);
        // A search that was cut off leaves failures that it had not established.
        self.statuses.retain(|_, status| matches!(status, Status::Solved(_)));
        let Some(words) = self.moves.words.read(left) else { return Ok(None) };
        let start = self.moves.words.normal_sum(words.iter().cloned())?;
        for bound in 0..=MAX_BOUND {
            if let Some(plan) = self.solve_all(start, right, bound)? {
                return Ok(Some(plan));
            }
        }
        Ok(None)
    }

    pub fn solve_all(&mut self, sum: SumId, target: Term, bound: u32) -> Metered<Option<Plan>> {
        let (words, mut steps) = (self.moves.words.sum(sum), Vec::new());
        for &word in words.iter() {
            let Some(found) = deep(|| self.solve(word, target, bound))? else { return Ok(None) };
            self.moves.words.judge.spend(found.len() as u64)?;
            steps.extend(found.iter().cloned());
        }
        Ok(Some(Plan { start: words.to_vec(), steps }))
    }

    fn solve(&mut self, word: WordId, target: Term, bound: u32) -> Metered<Option<Rc<[Rc<Step>]>>> {
        match self.statuses.get(&(word, target)) {
            Some(Status::Solved(steps)) => return Ok(Some(steps.clone())),
            Some(&Status::FailsWithin(tried)) if tried >= bound => return Ok(None),
            _ => {}
        }
        // Noted first, so that a branch which comes back to this word ends there.
        let is_new = self.statuses.insert((word, target), Status::FailsWithin(bound)).is_none();
        let is_closed = is_new && self.closes(word, target)?;
        let steps = if is_closed { Some(Vec::new()) } else { self.advance(word, target, bound)? };
        let steps: Option<Rc<[Rc<Step>]>> = steps.map(Rc::from);
        if let Some(steps) = &steps {
            self.statuses.insert((word, target), Status::Solved(steps.clone()));
        }
        Ok(steps)
    }

    fn closes(&mut self, word: WordId, target: Term) -> Metered<bool> {
        let (term, judge) = (self.moves.words.term(word), &mut self.moves.words.judge);
        Ok(judge.is_below(term, target)? && (self.moves.mode == Mode::Upwards || judge.is_below(target, term)?))
    }

    fn advance(&mut self, word: WordId, target: Term, bound: u32) -> Metered<Option<Vec<Rc<Step>>>> {
        if bound == 0 {
            return Ok(None);
        }
        for step in self.moves.from(word, bound.div_ceil(BOUND_PER_DEPTH).min(MAX_DEPTH))?.iter() {
            if let Some(bound) = bound.checked_sub(self.distances.cost(&mut self.moves.words, step, target))
                && let Some(steps) = self.follow(step, target, bound)?
            {
                return Ok(Some(steps));
            }
        }
        if self.moves.mode == Mode::Upwards { self.induct(word, target, bound) } else { Ok(None) }
    }

    /// `step`, and then the steps that take its result to the target within `bound`.
    pub fn follow(&mut self, step: &Rc<Step>, target: Term, bound: u32) -> Metered<Option<Vec<Rc<Step>>>> {
        self.moves.words.judge.spend(1)?;
        let rest = self.solve_all(step.result, target, bound)?;
        Ok(rest.map(|rest| [step.clone()].into_iter().chain(rest.steps).collect()))
    }
}
