//! The search for proofs and refutations.

mod answer;
mod caps;
mod construction;
mod direct;
mod hypotheses;
mod normalize;
mod optimum;
mod replay;
mod simplify;
mod spelling;
mod unknowns;
mod variant;
mod warnings;
mod workbench;

pub use answer::{Answer, Decision, MAX_LEMMAS, decide, prove};
pub use normalize::{NormalizeError, normalize};
pub use optimum::optimum;
pub use simplify::{Simplified, simplify};
pub use warnings::warnings;
