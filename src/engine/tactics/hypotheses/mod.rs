//! The tactics for subgoals that need the hypotheses, and the moves that they and saturation share.

mod assignment;
mod crossing;
mod dead_branches;
mod distance;
mod facts;
mod moves;
mod occurrence;
pub mod upward;

pub use dead_branches::{Pruning, prunings};
pub use distance::distance;
pub use facts::{assume, assume_consequences, assume_instances};
pub use moves::moves;
