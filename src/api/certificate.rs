//! A checked certificate, and its exports.

use std::fmt;
use std::io::{self, Write};
use std::sync::Arc;

use super::{Error, Problem};
pub use crate::export::Format;
use crate::export::{self, RenderOptions};
use crate::proof::certificate::{self, answered_goal};
use crate::syntax;
use crate::trusted::certificate::MAX_FILE_BYTES;

/// The style sheet for [`Certificate::view`].
pub const VIEW_STYLE: &str = export::VIEW_STYLE;
/// The script that unfolds the lines of [`Certificate::view`]. A page loads it once.
pub const VIEW_SCRIPT: &str = export::VIEW_SCRIPT;

/// How a derivation or a counterexample is set. The default is all of it, in 100 columns, with no colour.
///
/// ```
/// let layout = wkat::Layout::default().width(80).max_lines(40).colour(true);
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Layout(RenderOptions);

impl Layout {
    /// Lists every step of the kernel in place of the derivation.
    #[must_use]
    pub fn axioms(self, axioms: bool) -> Self {
        Self(RenderOptions { axioms, ..self.0 })
    }

    /// Marks what each line of text changes, with a terminal's colour codes.
    #[must_use]
    pub fn colour(self, colour: bool) -> Self {
        Self(RenderOptions { colour, ..self.0 })
    }

    /// Sets the columns of text.
    #[must_use]
    pub fn width(self, width: usize) -> Self {
        Self(RenderOptions { width, ..self.0 })
    }

    /// Cuts text and [`Certificate::view`] short after about this many lines.
    #[must_use]
    pub fn max_lines(self, lines: usize) -> Self {
        Self(RenderOptions { max_lines: Some(lines), ..self.0 })
    }
}

/// Why [`Certificate::export`] failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// The format cannot hold this certificate, as the message says. Nothing has been written.
    #[error("{0}")]
    Unfit(String),
    /// The writer failed.
    #[error(transparent)]
    Io(io::Error),
}

/// A proof or a refutation that the kernel has accepted. There is no other way to get one.
///
/// It prints as its derivation or its counterexample, like `wkat export --to text`.
#[derive(Clone)]
pub struct Certificate(pub(super) Arc<certificate::Certificate>);

impl Certificate {
    /// The size of the largest file that [`Certificate::check`] accepts.
    pub const MAX_BYTES: usize = MAX_FILE_BYTES;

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
        certificate::Certificate::decode(contents.as_ref()).map(|it| Self(it.into())).map_err(Error::new)
    }

    /// Whether it proves its statement. If not, it refutes it.
    pub fn is_proof(&self) -> bool {
        self.0.is_proof()
    }

    /// The name that its goal had. The kernel vouches for the statement alone, and not for this.
    pub fn goal(&self) -> &str {
        &self.0.notes.goal
    }

    /// What it is about, as a problem file with one goal.
    pub fn statement(&self) -> String {
        syntax::statement_text(self.0.terms(), self.0.statement(), &self.0.notes.spelling, &self.0.notes.goal)
    }

    /// The name of the goal of `problem` that it proves or refutes, as `wkat-check --problem` finds it.
    pub fn goal_in(&self, problem: &Problem) -> Result<String, Error> {
        answered_goal(&self.0, &problem.0).map(|goal| goal.name).map_err(Error::new)
    }

    /// Writes the certificate file. `out` needs no buffer.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        self.0.write(&mut out)
    }

    /// Writes it in another form, as `wkat export` does. The output is streamed, and `out` needs no buffer.
    ///
    /// ```
    /// # #[cfg(feature = "prover")] {
    /// use wkat::{ExportError, Format, Layout, Limits, Problem};
    ///
    /// let report = Problem::parse("goal a <= a*")?.prover(Limits::default()).prove(0);
    /// let (proof, mut latex) = (report.certificate().unwrap(), Vec::new());
    /// proof.export(Format::Latex, &Layout::default(), &mut latex)?;
    /// assert!(String::from_utf8(latex)?.contains(r"\begin{document}"));
    ///
    /// // A proof has no model to draw.
    /// assert!(matches!(proof.export(Format::Dot, &Layout::default(), Vec::new()), Err(ExportError::Unfit(_))));
    /// # }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn export(&self, format: Format, layout: &Layout, mut out: impl Write) -> Result<(), ExportError> {
        export::write(&self.0, format, &layout.0, &mut out).map_err(|error| match error {
            export::ExportError::Unfit(why) => ExportError::Unfit(why.to_string()),
            export::ExportError::Io(error) => ExportError::Io(error),
        })
    }

    /// Writes the `<article>` of the HTML export, for a page of one's own that has [`VIEW_STYLE`] and [`VIEW_SCRIPT`].
    pub fn view(&self, layout: &Layout, mut out: impl Write) -> io::Result<()> {
        export::write_view(&self.0, &layout.0, &mut out)
    }

    pub(super) fn text(&self, layout: &Layout) -> String {
        export::render(&self.0, Format::Text, &layout.0).expect("every certificate has a text")
    }
}

impl fmt::Display for Certificate {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text(&Layout::default()))
    }
}

impl fmt::Debug for Certificate {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (goal, is_proof) = (&self.0.notes.goal, self.is_proof());
        out.debug_struct("Certificate").field("goal", goal).field("is_proof", &is_proof).finish_non_exhaustive()
    }
}
