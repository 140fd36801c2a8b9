//! A certificate as text, LaTeX, HTML, Coq or DOT.
//!
//! An export reads the certificate alone, and never depends on how its terms, steps or rules are numbered, so it is
//! the same for the prover's certificate and for one read from a file. Text, LaTeX and HTML set the same [`document`].

mod account;
mod changes;
mod coq;
mod derivation;
mod document;
mod dot;
mod heading;
mod html;
mod latex;
mod listing;
mod outline;
mod picture;
mod refutation;
mod steps;
#[cfg(test)]
mod tests;
mod text;
mod tidy;
mod typeset;

use self::account::Account;
use self::refutation::Refutation;
use crate::trusted::certificate::{Certificate, Evidence};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// The derivation or the counterexample, for a terminal
    Text,
    /// A document for pdflatex
    Latex,
    /// One page that unfolds down to the axioms
    Html,
    /// A proof that coqc checks
    Coq,
    /// A countermodel, for Graphviz
    Dot,
}

#[derive(Clone, Copy, Debug)]
pub struct RenderOptions {
    /// List every kernel step in place of the derivation. For text, LaTeX and HTML.
    pub axioms: bool,
    /// Highlight what each line changes. For text, like the rest.
    pub colour: bool,
    pub max_lines: Option<usize>,
    pub width: usize,
}

impl Default for RenderOptions {
    fn default() -> Self {
        Self { axioms: false, colour: false, max_lines: None, width: 100 }
    }
}

/// A format that does not fit the kind of certificate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unfit {
    #[error("`coq` exports a proof, and this certificate is a refutation: export it to text, latex, html or dot")]
    NoProof,
    #[error("`dot` draws a countermodel, and this certificate is a proof: export it to text, latex, html or coq")]
    NoModel,
}

pub fn render(certificate: &Certificate, format: Format, options: &RenderOptions) -> Result<String, Unfit> {
    match (format, certificate.evidence()) {
        (Format::Text, _) => Ok(text::render(certificate, options)),
        (Format::Latex, _) => Ok(latex::render(certificate, options.axioms)),
        (Format::Html, _) => Ok(html::render(certificate, options.axioms)),
        (Format::Coq, &Evidence::Proof(proof)) => Ok(coq::render(certificate, proof)),
        (Format::Coq, _) => Err(Unfit::NoProof),
        (Format::Dot, _) => Refutation::of(certificate).map(|it| dot::render(&it)).ok_or(Unfit::NoModel),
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
    /// The lines of the derivation and its lemmas, before long ones are wrapped.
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
