//! A proof-producing prover for Kleene algebra with tests and weights from a finite semiring.

#![forbid(unsafe_code)]
// Until the commands use every part.
#![allow(dead_code, unused_imports)]

mod certificate;
mod goal;
mod kernel;
mod stack;
mod terms;
