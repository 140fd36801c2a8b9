mod counterexamples;
mod marks;
mod notes;
#[cfg(feature = "prover")]
mod proved;

use super::{Format, RenderOptions, render};
use crate::trusted::certificate::Certificate;

const FORMATS: [Format; 5] = [Format::Text, Format::Latex, Format::Html, Format::Coq, Format::Dot];

fn text(certificate: &Certificate) -> String {
    render(certificate, Format::Text, &RenderOptions::default()).unwrap()
}

/// The text with its line breaks and indentation taken out.
fn prose(certificate: &Certificate) -> String {
    text(certificate).split_whitespace().collect::<Vec<_>>().join(" ")
}
