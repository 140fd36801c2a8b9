//! Derived rules: ordinary functions over the kernel, which read its theorems as `=` and `<=`.

#[cfg(feature = "prover")]
mod boolean;
#[cfg(feature = "prover")]
pub mod budget;
pub mod certificate;
mod fact;
#[cfg(feature = "prover")]
mod laws;
#[cfg(feature = "prover")]
mod logic;
#[cfg(feature = "prover")]
mod order;
#[cfg(feature = "prover")]
mod regroup;
#[cfg(feature = "prover")]
mod script;
#[cfg(feature = "prover")]
pub mod solver;
#[cfg(feature = "prover")]
mod summands;
#[cfg(all(test, feature = "prover"))]
mod tests;

#[allow(unused_imports)]
pub use fact::*;
#[cfg(feature = "prover")]
pub use laws::{Law, Link, Use, find_law, lemmas, named_laws};
#[cfg(feature = "prover")]
pub use logic::Logic;
