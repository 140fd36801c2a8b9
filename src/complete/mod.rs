//! The search for proofs and refutations.

mod answer;
mod construction;
mod hypotheses;
mod normalize;
mod optimum;
mod spelling;
mod workbench;

pub use answer::{Answer, Decision, decide, prove};
pub use hypotheses::hypotheses_are_inconsistent;
pub use normalize::{NormalizeError, normalize};
pub use optimum::optimum;
pub use workbench::Workbench;
