//! The search for proofs and refutations.

mod answer;
mod construction;
mod hypotheses;
mod normalize;
mod optimum;
mod spelling;
mod warnings;
mod workbench;

pub use answer::{Answer, Decision, MAX_LEMMAS, decide, prove};
pub use hypotheses::hypotheses_are_inconsistent;
pub use normalize::{NormalizeError, normalize};
pub use optimum::optimum;
pub use warnings::warnings;
pub use workbench::Workbench;
