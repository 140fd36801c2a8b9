//! A proof-producing prover for Kleene algebra with tests and weights.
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
//! An [`Input`] takes what the command line takes as flags, and also reads an expression to simplify, bound or weigh.
//! A `Prover` answers single goals, with their warnings, their text and their JSON.
//!
//! Deciding and proving need the default feature `prover`. Without it the crate parses and checks, and holds no
//! e-graph and no solver.

#![forbid(unsafe_code)]
#![warn(missing_docs)]
// Without the search, the parts of the kernel and the parser that serve it alone go unused.
#![cfg_attr(not(feature = "prover"), allow(dead_code, unused_imports))]

mod api;
// The entry points of the two programs, which are no part of the public interface.
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "prover")]
mod complete;
#[cfg(feature = "prover")]
mod decide;
#[cfg(feature = "prover")]
mod engine;
mod export;
#[cfg(any(fuzzing, test))]
#[doc(hidden)]
pub mod fuzzing;
mod proof;
mod syntax;
mod terms;
#[cfg(test)]
mod testing;
mod trusted;

#[cfg(feature = "prover")]
pub use api::{
    Answer, Decision, Expression, Finding, Limits, Prover, Report, Rule, RuleKind, Verdict, Weighing, axioms,
};
pub use api::{
    Answered, Certificate, Checklist, Error, ExportError, Format, Input, Layout, Place, Problem, VIEW_SCRIPT,
    VIEW_STYLE, Warning,
};
