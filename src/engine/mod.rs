//! The engine that finds derivations, as a textbook would print them. `docs/derivations.md` describes it.
//!
//! It works on tidy terms ([`tidy`]), keeps what it finds in one e-graph for the goal ([`graph`]), and asks the oracle
//! before it pursues a subgoal ([`judge`]). [`search`] has the loop, and [`tactics`] what the loop tries. Only the
//! derivation that it settles on is replayed in the kernel. Fuel bounds it, so the result is the same on every run.

mod apply;
mod assumptions;
mod derive;
mod display;
mod graph;
mod judge;
mod memo;
mod path;
mod replay;
mod rules;
mod search;
mod session;
mod settle;
mod simplify;
mod tactics;
#[cfg(test)]
mod tests;
mod tidy;
mod workbench;

pub use assumptions::{Assumptions, Decider, Lemma};
pub use derive::{derive, derive_under, shorten};
pub use simplify::{Simpler, simplify, written_size};
pub use workbench::Workbench;
