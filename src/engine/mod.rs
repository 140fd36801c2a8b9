//! The search for the derivations that people read.

pub mod rewriting;
