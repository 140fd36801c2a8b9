//! Walks down the steps behind a line. All the walks of an account share one allowance, so their cost is linear.

use rustc_hash::FxHashSet;

use super::grounds::{Grounds, Ledger};
use crate::export::steps::cited;
use crate::proof::{Fact, Order};
use crate::trusted::kernel::{Equation, Kernel, Node, Scope, Theorem};

/// For each step and each line. True notes need far fewer.
const VISITS: usize = 64;

pub struct Walker<'a> {
    pub kernel: &'a Kernel,
    pub ledger: Ledger<'a>,
    visits_left: usize,
}

/// Why a line's steps do not bear out its reason.
#[derive(Clone, Copy, Debug)]
pub enum NotBorneOut {
    /// The reason does not account for this step.
    Step(#[cfg_attr(not(test), expect(dead_code))] Theorem),
    /// What the line cites is not among its steps.
    NotUsed,
    /// The outline is not that of its theorems.
    Outline,
    /// The allowance is spent.
    TooLong,
}

/// Whether the goal's scope has a theorem with these sides.
pub fn is_theorem(kernel: &Kernel, fact: Fact) -> bool {
    let proved = kernel.equation(fact.theorem);
    let left_matches = match fact.order {
        Order::Equal => proved.left == fact.left,
        Order::Below => kernel.terms().node(proved.left) == Node::Plus(fact.left, fact.right),
    };
    left_matches && proved.right == fact.right && kernel.scope(fact.theorem) == Scope::GOAL
}

impl<'a> Walker<'a> {
    pub fn new(kernel: &'a Kernel, lines: usize) -> Self {
        let size = kernel.theorems().len() + kernel.terms().len() + lines;
        Self { kernel, ledger: Ledger::new(kernel), visits_left: size.saturating_mul(VISITS) }
    }

    pub fn visit(&mut self) -> Result<(), NotBorneOut> {
        self.visits_left = self.visits_left.checked_sub(1).ok_or(NotBorneOut::TooLong)?;
        Ok(())
    }

    /// Accepts `fact` if it is made of `shown` equations, at least one step that `is_cited`, and steps that need no
    /// citation. Gives the grounds of those. The premises of a cited step are held to the same.
    pub fn explain(
        &mut self,
        fact: Fact,
        shown: &FxHashSet<Equation>,
        is_cited: impl Fn(Theorem) -> bool,
    ) -> Result<Grounds, NotBorneOut> {
        let (mut pending, mut seen) = (vec![(fact.theorem, fact.order)], FxHashSet::default());
        let (mut grounds, mut is_used, mut passed_over) = (Grounds::NONE, false, Vec::new());
        while let Some((step, reading)) = pending.pop() {
            self.visit()?;
            if !seen.insert((step, reading)) {
                continue;
            }
            let is_cited = is_cited(step);
            is_used |= is_cited;
            if shown.contains(&self.kernel.equation(step)) {
                continue;
            }
            if !is_cited {
                let (behind, own) = (self.ledger.of(step, reading), self.ledger.of_step(step, reading));
                if behind.need_no_citation() {
                    grounds |= behind;
                    passed_over.push(step);
                    continue;
                }
                grounds |= own.need_no_citation().then_some(own).ok_or(NotBorneOut::Step(step))?;
            }
            pending.extend(self.ledger.premises(step));
        }
        // A line may cite a law that it need not, such as `b c = c b`.
        if is_used || self.finds(passed_over, is_cited)? { Ok(grounds) } else { Err(NotBorneOut::NotUsed) }
    }

    /// Goes through the steps behind `from`, nearest first, until `is_last` says that it has seen enough.
    pub fn finds(&mut self, from: Vec<Theorem>, mut is_last: impl FnMut(Theorem) -> bool) -> Result<bool, NotBorneOut> {
        let (mut pending, mut seen) = (std::collections::VecDeque::from(from), FxHashSet::default());
        while let Some(step) = pending.pop_front() {
            self.visit()?;
            if is_last(step) {
                return Ok(true);
            }
            pending.extend(cited(self.kernel, step).into_iter().filter(|&it| seen.insert(it)));
        }
        Ok(false)
    }
}
