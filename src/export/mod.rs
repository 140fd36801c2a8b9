//! A certificate as text, LaTeX, HTML, Coq or DOT.
//!
//! An export reads the certificate alone, and never depends on how its terms, steps or rules are numbered, so it is
//! the same for the prover's certificate and for one read from a file. Text, LaTeX and HTML set the same document:
//!
//! ```text
//! notes → account → contents → typeset → text
//!        (checked)  (blocks)   (pieces) → math → latex, html
//! ```

mod account;
mod changes;
mod contents;
mod coq;
mod derivation;
mod document;
mod dot;
mod heading;
mod html;
mod latex;
mod listing;
mod loops;
mod math;
mod outline;
mod phrases;
mod picture;
mod refutation;
mod relation_algebra;
mod sizes;
mod steps;
#[cfg(test)]
mod tests;
mod text;
mod tidy;
mod typeset;

use std::io::{self, BufWriter, Write};

use self::account::Account;
#[cfg(test)]
pub use self::account::unexplained;
pub use self::html::{VIEW_SCRIPT, VIEW_STYLE};
use self::refutation::Refutation;
pub use self::refutation::run_text;
use crate::proof::certificate::Certificate;
use crate::trusted::certificate::Evidence;

/// What a certificate can be exported as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// The derivation or the counterexample, for a terminal
    Text,
    /// A document for pdflatex
    Latex,
    /// One page that unfolds down to the axioms
    Html,
    /// A proof that coqc checks
    Coq,
    /// A lemma for Coq's relation-algebra library, if the goal has no weight and no variable
    RelationAlgebra,
    /// A countermodel, for Graphviz
    Dot,
}

#[derive(Clone, Copy, Debug)]
pub struct RenderOptions {
    /// List every kernel step in place of the derivation. For text, LaTeX and HTML.
    pub axioms: bool,
    /// Highlight what each line of a text changes.
    pub colour: bool,
    /// Cut a text or a view short after about so many lines of `width` columns.
    pub max_lines: Option<usize>,
    pub width: usize,
}

impl Default for RenderOptions {
    fn default() -> Self {
        Self { axioms: false, colour: false, max_lines: None, width: 100 }
    }
}

/// A format that does not fit the certificate.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unfit {
    /// The format needs a proof.
    #[error("Coq checks a proof, and this certificate is a refutation: export it to text, latex, html or dot")]
    NoProof,
    /// The format needs a countermodel.
    #[error("`dot` draws a countermodel, and this certificate is a proof: export it to text, latex, html or coq")]
    NoModel,
    /// The format cannot say what the certificate does. This is the whole message.
    #[error("{0}")]
    Inexpressible(String),
}

/// Why an export was not written.
#[derive(Debug, thiserror::Error)]
pub enum ExportError {
    /// Nothing has been written.
    #[error(transparent)]
    Unfit(#[from] Unfit),
    /// The writer failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Writes the export as it is made. `out` needs no buffer of its own.
pub fn write(
    certificate: &Certificate,
    format: Format,
    options: &RenderOptions,
    out: &mut dyn Write,
) -> Result<(), ExportError> {
    let out = &mut BufWriter::new(out);
    match (format, certificate.evidence()) {
        (Format::Text, _) => text::write(certificate, options, out)?,
        (Format::Latex, _) => latex::write(certificate, options, out)?,
        (Format::Html, _) => html::write_page(certificate, options, out)?,
        (Format::Coq, &Evidence::Proof(proof)) => coq::write(certificate, proof, out)?,
        (Format::RelationAlgebra, &Evidence::Proof(proof)) => relation_algebra::write(certificate, proof, out)?,
        (Format::Coq | Format::RelationAlgebra, _) => Err(Unfit::NoProof)?,
        (Format::Dot, _) => dot::write(&Refutation::of(certificate).ok_or(Unfit::NoModel)?, out)?,
    }
    Ok(out.flush()?)
}

/// The HTML export as one element, for a page that loads [`VIEW_STYLE`] and [`VIEW_SCRIPT`].
pub fn write_view(certificate: &Certificate, options: &RenderOptions, out: &mut dyn Write) -> io::Result<()> {
    let out = &mut BufWriter::new(out);
    html::write_view(certificate, options, out)?;
    out.flush()
}

/// The whole export in memory.
pub fn render(certificate: &Certificate, format: Format, options: &RenderOptions) -> Result<String, Unfit> {
    let mut bytes = Vec::new();
    match write(certificate, format, options, &mut bytes) {
        Ok(()) => Ok(String::from_utf8(bytes).expect("every export is text")),
        Err(ExportError::Unfit(why)) => Err(why),
        Err(ExportError::Io(why)) => unreachable!("a vector takes all that is written to it: {why}"),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Rewriting,
    Construction,
    Mixed,
}

impl Method {
    pub fn as_str(self) -> &'static str {
        match self {
            Method::Rewriting => "rewriting",
            Method::Construction => "construction",
            Method::Mixed => "mixed",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Summary {
    /// The lines of the derivation and its lemmas, before long ones are wrapped. A row that only opens or closes a
    /// `while` is no step, and is not counted.
    pub lines: usize,
    pub method: Method,
}

/// The size and the kind of a proof, with nothing printed. A proof with no usable notes is shown as its kernel steps,
/// and nothing is claimed about its method. A refutation has no lines.
pub fn summary(certificate: &Certificate) -> Summary {
    let &Evidence::Proof(proof) = certificate.evidence() else { return Summary { lines: 0, method: Method::Mixed } };
    match Account::of(certificate, proof) {
        Some(account) => account.summary(),
        None => Summary { lines: steps::Steps::of(certificate.kernel(), [proof]).count(), method: Method::Mixed },
    }
}
