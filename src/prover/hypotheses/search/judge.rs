//! The oracle modulo the decidable hypotheses, with a memory and a meter.
//!
//! Work is counted in units that do not depend on the clock, so a search ends at the same place on every run.

use rustc_hash::FxHashMap;

use crate::budget::Stop;
use crate::certificate::Order;
use crate::kernel::Term;
use crate::prover::Workbench;
use crate::prover::hypotheses::Theory;

/// A question to the oracle takes about as long as this many units of other work.
const QUESTION: u64 = 20;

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
    answers: FxHashMap<(Term, Term), bool>,
    allowance: u64,
    work_left: u64,
}

impl<'a> Judge<'a> {
    pub fn new(bench: &'a mut Workbench, theory: &'a mut Theory, work: u64) -> Self {
        Self { bench, theory, answers: FxHashMap::default(), allowance: work, work_left: work }
    }

    /// Allows as much work again as at first.
    pub fn renew(&mut self) {
        self.work_left = self.allowance;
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
        self.spend(QUESTION)?;
        let answer = self.theory.holds(self.bench, left, Order::Below, right)?;
        self.answers.insert((left, right), answer);
        Ok(answer)
    }
}
