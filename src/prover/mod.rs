//! The search for proofs and refutations.

mod answer;
mod construction;
mod hypotheses;
mod rewriting;
mod workbench;

pub use answer::{Answer, Decision, decide, prove};
pub use workbench::Workbench;
