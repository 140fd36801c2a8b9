mod counterexamples;
mod marks;
mod notes;
#[cfg(feature = "prover")]
mod proved;
#[cfg(feature = "prover")]
mod reasons;
#[cfg(feature = "prover")]
mod typesetting;

use super::{Format, RenderOptions, render};
use crate::proof::certificate::Certificate;

const FORMATS: [Format; 6] =
    [Format::Text, Format::Latex, Format::Html, Format::Coq, Format::RelationAlgebra, Format::Dot];

/// The certificate of each goal.
#[cfg(feature = "prover")]
fn answers(problem: &str) -> Vec<Certificate> {
    let problem = crate::Problem::parse(problem).unwrap_or_else(|error| panic!("{error}"));
    let certificate = |(goal, answer)| match answer {
        crate::Answer::Proved(certificate) | crate::Answer::Refuted(certificate) => {
            let mut file = Vec::new();
            certificate.write(&mut file).unwrap();
            Certificate::read(std::str::from_utf8(&file).unwrap()).unwrap()
        }
        _ => panic!("{goal} is unknown"),
    };
    problem.prove(Default::default()).map(certificate).collect()
}

fn text(certificate: &Certificate) -> String {
    render(certificate, Format::Text, &RenderOptions::default()).unwrap()
}

/// The text with its line breaks and indentation taken out.
fn prose(certificate: &Certificate) -> String {
    text(certificate).split_whitespace().collect::<Vec<_>>().join(" ")
}
