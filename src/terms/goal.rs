//! One goal, cut loose from its file: what the parser hands to the prover.

use crate::terms::Spelling;
use crate::trusted::kernel::{Statement, Terms};

/// It has a term store of its own, so its answer does not depend on the other goals or on the thread that finds it.
#[derive(Clone, Debug)]
pub struct Goal {
    pub name: String,
    /// Holds the goal's terms, and every name of the input.
    pub terms: Terms,
    /// The hypotheses are the `assume`s before the goal, then its own.
    pub statement: Statement,
    pub spelling: Spelling,
}
