//! A proof-producing prover for Kleene algebra with tests and weights from a finite semiring.

#![forbid(unsafe_code)]
// Until the commands use every part.
#![allow(dead_code, unused_imports)]

#[cfg(feature = "prover")]
mod budget;
mod certificate;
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
#[cfg(feature = "prover")]
mod session;
mod stack;
mod syntax;
mod terms;
#[cfg(test)]
mod testing;
