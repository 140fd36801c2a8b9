//! What a goal brings to the engine beside its claim.

use super::workbench::Workbench;
use crate::decide::oracle::Question;
use crate::proof::budget::Attempt;
use crate::proof::certificate::{ChainId, Line};
use crate::trusted::kernel::Rule;

/// Each fact is the line that applies it.
#[derive(Default)]
pub struct Assumptions {
    /// The hypotheses that the [`Decider`] knows.
    pub decidable: Vec<Line>,
    /// The other hypotheses, and the user's lemmas at their own names.
    pub general: Vec<Line>,
    pub lemmas: Vec<Lemma>,
}

/// A user's lemma, as a rule of the kernel over metavariables.
#[derive(Clone, Debug)]
pub struct Lemma {
    pub rule: Rule,
    pub title: String,
    pub premises: Vec<Question>,
    pub conclusion: Question,
}

/// A complete procedure for what follows from the decidable hypotheses. The engine leaves to it what it cannot derive.
pub trait Decider {
    fn holds(&mut self, bench: &mut Workbench, question: Question) -> Attempt<bool>;

    /// Proves a relation that holds. For `Below` it may prove an equation.
    fn prove(&mut self, bench: &mut Workbench, question: Question) -> Attempt<ChainId>;
}
