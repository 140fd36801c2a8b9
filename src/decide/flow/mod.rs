//! Runs the left side of `e <= f` against the automaton of the right side.
//!
//! This decides the goals whose states a search of pairs could not list: those with weights that have no cap, and those
//! with variables. It also finds best runs, and the invariants from which the construction makes its proofs.

mod closure;
pub mod fixpoint;
pub mod lead;
pub mod left;
pub mod questions;
pub mod record;
pub mod right;
pub mod step;
mod trace;
