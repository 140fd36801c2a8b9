//! Stores as terms, and what they make of the tests, weights and assignments that follow them.

mod cases;
mod liveness;
mod passing;
pub mod store;

pub use cases::{CaseIndex, as_equality};
pub use liveness::Liveness;
pub use passing::{Halt, Need, Needing, StoreFacts};
