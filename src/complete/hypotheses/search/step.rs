//! What the search finds: steps that each put a sum of words above a word. A step says how to prove it, and proves
//! nothing yet.

use std::rc::Rc;

use super::word::{Side, SumId, WordId};
use super::words::Words;
use crate::trusted::kernel::Term;

/// `source <= before x after + rest <= before y after + rest <= result`, where `law` gives `x <= y` and the oracle
/// accepts the other two.
#[derive(Clone)]
pub struct Step {
    pub source: WordId,
    pub place: Place,
    pub law: Law,
    pub result: SumId,
    pub cost: u32,
    /// The part of the cost that is for making the word longer.
    pub growth: u32,
}

impl Step {
    /// Whether it leaves no word to go on from.
    pub fn ends_branch(&self, words: &Words) -> bool {
        words.sum(self.result).is_empty()
    }
}

#[derive(Clone, Copy)]
pub struct Place {
    /// It carries the weight.
    pub before: WordId,
    pub after: WordId,
    /// The cases of the source's guards in which the law does not apply.
    pub rest: SumId,
}

#[derive(Clone)]
pub enum Law {
    /// The oracle accepts the whole step.
    Algebra,
    /// One of the search's rewrites, by position.
    Rewrite(usize),
    /// `(x + others)* <= (y + others)*`, by a step from `x` to `y`.
    Inside {
        step: Rc<Step>,
        others: SumId,
    },
    Simulation(Rc<Simulation>),
    Induction(Rc<Induction>),
}

/// `z x* <= y* (z + r x*)` from `z x <= y z + r`, if `z` stands on the left. Most often there is no `r`.
pub struct Simulation {
    pub side: Side,
    /// `z`.
    pub passer: WordId,
    /// `x`.
    pub body: SumId,
    /// `y`.
    pub image: SumId,
    /// `r`.
    pub escapes: SumId,
    pub premise: Plan,
}

/// `y x* <= z` from `y + z x <= z`, if `y` stands on the left.
pub struct Induction {
    pub side: Side,
    /// `y`.
    pub base: WordId,
    /// `x`.
    pub body: SumId,
    /// `z`.
    pub invariant: Term,
    pub premise: Plan,
}

/// A list of words, and steps that each replace one word of the list by its result.
#[derive(Clone, Default)]
pub struct Plan {
    pub start: Vec<WordId>,
    pub steps: Vec<Rc<Step>>,
}

impl Plan {
    /// Adds a plan for other words.
    pub fn extend(&mut self, other: &Plan) {
        self.start.extend(&other.start);
        self.steps.extend(other.steps.iter().cloned());
    }
}
