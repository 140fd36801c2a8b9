//! The search for proofs and refutations.

mod answer;
mod construction;
mod hypotheses;
mod normalize;
mod rewriting;
mod workbench;

pub use answer::{Answer, Decision, decide, prove};
pub use normalize::{NormalizeError, Normalized, normalize};
pub use workbench::Workbench;
