//! The public interface: opaque wrappers, so that everything behind them can change. Each command of the two programs
//! is a call here, with its text and its JSON.

#[cfg(feature = "prover")]
mod answers;
mod certificate;
mod checklist;
mod error;
#[cfg(feature = "prover")]
mod eval;
#[cfg(feature = "prover")]
mod expression;
mod input;
#[cfg(feature = "prover")]
mod json;
#[cfg(feature = "prover")]
mod limits;
mod problem;
#[cfg(feature = "prover")]
mod prover;
#[cfg(feature = "prover")]
mod report;
#[cfg(feature = "prover")]
mod rules;

pub use self::certificate::{Certificate, ExportError, Format, Layout, VIEW_SCRIPT, VIEW_STYLE};
pub use self::checklist::{Answered, Checklist};
pub use self::error::{Error, Place, Warning, catch_fault};
pub use self::input::Input;
pub use self::problem::Problem;
#[cfg(feature = "prover")]
pub use self::{
    answers::{Answer, Decision},
    eval::Weighing,
    expression::{Expression, Finding},
    limits::Limits,
    prover::Prover,
    report::{Report, Verdict},
    rules::{Rule, RuleKind, axioms},
};
// For the programs' own messages, so that they quote and advise as the library's do.
pub use crate::syntax::{printable, suggest};

/// Each line of `text`, set in under a heading.
pub fn indented(text: &str) -> String {
    text.lines().flat_map(|line| ["  ", line, "\n"]).collect()
}
