//! The oracle modulo the decidable hypotheses, with a memory and a meter.
//!
//! Work is counted in units that do not depend on the clock, so a search ends at the same place on every run.

use rustc_hash::FxHashMap;

use super::outline::Blocks;
use crate::complete::Workbench;
use crate::complete::hypotheses::Theory;
use crate::proof::budget::Stop;
use crate::trusted::certificate::Order;
use crate::trusted::kernel::Term;

/// A question to the oracle takes about as long as this many units of other work, and one for each symbol of a block.
const QUESTION: u64 = 20;
/// About what the hash tables take for each word or step.
const TABLE_BYTES: usize = 96;

/// Why a search ends before it has an answer.
pub enum Halt {
    /// The work allowed for this search is spent. Another may go on.
    Spent,
    Stopped(Stop),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Halt::Stopped(stop)
    }
}

pub type Metered<T> = Result<T, Halt>;

pub struct Judge<'a> {
    pub bench: &'a mut Workbench,
    pub theory: &'a mut Theory,
    pub blocks: Blocks,
    answers: FxHashMap<(Term, Term), bool>,
    work_left: u64,
    work_per_question: u64,
    /// The bytes that the search has announced to the budget.
    held: usize,
}

impl Drop for Judge<'_> {
    fn drop(&mut self) {
        self.bench.logic.budget.release(self.held);
    }
}

impl<'a> Judge<'a> {
    pub fn new(bench: &'a mut Workbench, theory: &'a mut Theory, blocks: Blocks, work: u64) -> Self {
        let work_per_question = QUESTION + blocks.size(&bench.logic) as u64;
        Self { bench, theory, blocks, answers: FxHashMap::default(), work_left: work, work_per_question, held: 0 }
    }

    pub fn allow(&mut self, work: u64) {
        self.work_left = work;
    }

    /// Counts one more value of this size that the search keeps, with its entries in the tables.
    pub fn hold(&mut self, size: usize) {
        let bytes = size + TABLE_BYTES;
        self.held += bytes;
        self.bench.logic.budget.hold(bytes);
    }

    pub fn spend(&mut self, work: u64) -> Metered<()> {
        self.bench.logic.tick()?;
        self.work_left = self.work_left.checked_sub(work).ok_or(Halt::Spent)?;
        Ok(())
    }

    /// Whether `left <= right` follows from the decidable hypotheses.
    pub fn is_below(&mut self, left: Term, right: Term) -> Metered<bool> {
        if left == right {
            return Ok(true);
        }
        if let Some(&known) = self.answers.get(&(left, right)) {
            return Ok(known);
        }
        // Whether a word is `0` is asked of single letters, and a target may hold all the blocks.
        self.spend(if right == Term::ZERO { QUESTION } else { self.work_per_question })?;
        let answer = self.theory.holds(self.bench, left, Order::Below, right)?;
        self.answers.insert((left, right), answer);
        Ok(answer)
    }
}
