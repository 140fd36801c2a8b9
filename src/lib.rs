//! A proof-producing prover for Kleene algebra with tests and weights from a finite semiring.
//!
//! Parse a [`Problem`], decide or prove its goals, and check the [`Certificate`] of each answer:
//!
//! ```
//! # #[cfg(feature = "prover")] {
//! use wkat::{Answer, Certificate, Limits, Problem};
//!
//! let problem = Problem::parse("goal sliding: (x y)* x = x (y x)*")?;
//! let Some((_, Answer::Proved(proof))) = problem.prove(Limits::default()).next() else { panic!("not proved") };
//! let mut file = Vec::new();
//! proof.write(&mut file)?;
//!
//! // A sceptic needs only the file and the problem.
//! let replayed = Certificate::check(&file)?;
//! assert!(replayed.is_proof());
//! assert_eq!(replayed.goal_in(&problem)?, "sliding");
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Deciding and proving need the default feature `prover`. Without it the crate parses and checks, and holds no
//! e-graph and no solver.

#![forbid(unsafe_code)]
#![warn(missing_docs)]
// Without the search, the parts of the kernel and the parser that serve it alone go unused.
#![cfg_attr(not(feature = "prover"), allow(dead_code, unused_imports))]

mod api;
#[cfg(feature = "prover")]
mod budget;
mod certificate;
// The entry points of the two programs, which are no part of the public interface.
#[cfg(feature = "prover")]
mod batch;
#[doc(hidden)]
pub mod cli;
mod export;
#[cfg(any(fuzzing, test))]
#[doc(hidden)]
pub mod fuzzing;
mod goal;
#[cfg(feature = "prover")]
mod guard;
mod kernel;
#[cfg(feature = "prover")]
mod logic;
#[cfg(feature = "prover")]
mod oracle;
mod printable;
#[cfg(feature = "prover")]
mod prover;
mod relevance;
mod stack;
mod syntax;
mod terms;
#[cfg(test)]
mod testing;

#[cfg(feature = "prover")]
pub use api::{Answer, Decision, Limits};
pub use api::{Certificate, Error, Problem};
