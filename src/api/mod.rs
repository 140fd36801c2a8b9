//! The public interface: thin, opaque wrappers, so that everything behind them can change.

#[cfg(feature = "prover")]
mod answers;
#[cfg(feature = "prover")]
pub(crate) mod batch;

use std::fmt;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

#[cfg(feature = "prover")]
pub use answers::{Answer, Decision, Limits};

use crate::export::{self, Format, RenderOptions};
use crate::syntax::{self, Options, Source};
use crate::trusted::{certificate, relevance};

/// Why a problem was refused or a certificate rejected. It prints as a message for a person, whose wording may change.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

fn error(cause: impl fmt::Display) -> Error {
    Error(cause.to_string())
}

/// A well-formed problem: a semiring, declarations, and at least one goal.
#[derive(Clone)]
pub struct Problem(Arc<syntax::Problem>);

impl Problem {
    /// Reads the text of a problem file. The path of a table is relative to the working directory.
    ///
    /// ```
    /// let problem = wkat::Problem::parse("goal sliding: (x y)* x = x (y x)*  goal x <= x*")?;
    /// assert!(problem.goals().eq(["sliding", "goal2"]));
    ///
    /// let error = wkat::Problem::parse("actions a  goal !a = 0").unwrap_err();
    /// assert!(error.to_string().contains("action"));
    /// # Ok::<(), wkat::Error>(())
    /// ```
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::from_source(&Source::from_text(text))
    }

    /// Reads a problem file, or standard input for `-`. The path of a table is relative to the file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_source(&Source::read(path).map_err(error)?)
    }

    fn from_source(source: &Source) -> Result<Self, Error> {
        syntax::read_problem(Some(source), &Options::default(), None).map(|it| Self(it.into())).map_err(error)
    }

    /// The names of its goals and lemmas, in order.
    pub fn goals(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.goal_names()
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Problem").field("goals", &Vec::from_iter(self.goals())).finish_non_exhaustive()
    }
}

/// A proof or a refutation that the kernel has accepted. There is no other way to get one.
///
/// It prints as its derivation or its counterexample, like `wkat export --to text`.
#[derive(Clone)]
pub struct Certificate(Arc<certificate::Certificate>);

impl Certificate {
    /// Replays the contents of a certificate file, as `wkat-check` does.
    ///
    /// ```
    /// let file = r#"Certificate(
    ///     format: 1, semiring: Bool, tests: [], actions: ["a"],
    ///     terms: "name a
    ///             + 0 0",
    ///     hypotheses: [], claim: (Equal, 1, 0),
    ///     evidence: Proof(axioms: ["sum_idempotent"], lemmas: [], steps: "by 0 0", conclusion: 0),
    /// )"#;
    /// let certificate = wkat::Certificate::check(file)?;
    /// assert!(certificate.is_proof());
    /// assert!(certificate.statement().contains("a + a = a"));
    ///
    /// assert!(wkat::Certificate::check(file.replace("+ 0 0", ". 0 0")).is_err());
    /// # Ok::<(), wkat::Error>(())
    /// ```
    pub fn check(contents: impl AsRef<[u8]>) -> Result<Self, Error> {
        certificate::Certificate::decode(contents.as_ref()).map(|it| Self(it.into())).map_err(error)
    }

    /// Whether it proves its statement. If not, it refutes it.
    pub fn is_proof(&self) -> bool {
        self.0.is_proof()
    }

    /// What it is about, as a problem file with one goal.
    pub fn statement(&self) -> String {
        syntax::statement_text(self.0.terms(), self.0.statement(), &self.0.notes.spelling, &self.0.notes.goal)
    }

    /// The name of the goal of `problem` that it proves or refutes, as `wkat-check --problem` finds it.
    pub fn goal_in(&self, problem: &Problem) -> Result<String, Error> {
        relevance::answered_goal(&self.0, &problem.0).map(|goal| goal.name).map_err(error)
    }

    /// Writes the certificate file. `out` needs no buffer.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        self.0.write(&mut out)
    }
}

impl fmt::Display for Certificate {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&export::render(&self.0, Format::Text, &RenderOptions::default()).map_err(|_| fmt::Error)?)
    }
}

impl fmt::Debug for Certificate {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (goal, is_proof) = (&self.0.notes.goal, self.is_proof());
        out.debug_struct("Certificate").field("goal", goal).field("is_proof", &is_proof).finish_non_exhaustive()
    }
}
