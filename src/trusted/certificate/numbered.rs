//! What the numbers of a file stand for. A number can cite only what came before it.

use super::error::Fault;
use crate::trusted::kernel::{Rule, Term, Theorem, Weight};

#[derive(Default)]
pub struct Numbered {
    /// The file's version.
    pub(super) format: u64,
    /// The table of weights, if the semiring has no size. An element of a finite one has a number of its own.
    pub(super) weights: Option<Vec<Weight>>,
    pub(super) terms: Vec<Term>,
    pub(super) steps: Vec<Theorem>,
    pub(super) rules: Vec<Rule>,
}

impl Numbered {
    /// Refuses `what` in a file of format 1.
    #[inline]
    pub fn format_2(&self, what: &'static str) -> Result<(), Fault> {
        if self.format == 1 { Err(Fault::NotInFormat1(what)) } else { Ok(()) }
    }

    pub fn weight(&self, number: u32) -> Result<Weight, Fault> {
        self.weights.as_ref().map_or(Ok(Weight(number)), |weights| cited(weights, "weight", number))
    }

    #[inline]
    pub fn term(&self, number: u32) -> Result<Term, Fault> {
        cited(&self.terms, "term", number)
    }

    #[inline]
    pub fn step(&self, number: u32) -> Result<Theorem, Fault> {
        cited(&self.steps, "step", number)
    }

    #[inline]
    pub fn rule(&self, number: u32) -> Result<Rule, Fault> {
        cited(&self.rules, "rule", number)
    }
}

#[inline]
fn cited<T: Copy>(known: &[T], what: &'static str, number: u32) -> Result<T, Fault> {
    match known.get(number as usize) {
        Some(&found) => Ok(found),
        None => Err(Fault::NotYet { what, number, known: known.len() }),
    }
}
