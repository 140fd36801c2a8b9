//! The blocks of a certificate's document: the goal, and then a derivation, a list of steps or a counterexample.

use super::account::{Account, Titles};
use super::derivation::Sections;
use super::document::{Block, Blocks, Part, Written};
use super::heading::Heading;
use super::listing::{ListedBecause, Listing};
use super::refutation::Refutation;
use super::steps::Steps;
use crate::proof::certificate::Certificate;
use crate::trusted::certificate::Evidence;

enum Body<'a> {
    Derivation(Sections<'a>),
    Listing(Steps, ListedBecause),
    Refutation(Refutation<'a>),
}

pub struct Contents<'a> {
    pub certificate: &'a Certificate,
    pub titles: Titles<'a>,
    heading: Heading<'a>,
    body: Body<'a>,
}

impl<'a> Contents<'a> {
    /// With a `size_limit`, a relation of the goal that has more operators than that is left out.
    pub fn new(certificate: &'a Certificate, lists_steps: bool, size_limit: Option<usize>) -> Self {
        let kernel = certificate.kernel();
        let body = match *certificate.evidence() {
            Evidence::Proof(proof) if lists_steps => Body::Listing(Steps::of(kernel, [proof]), ListedBecause::Asked),
            Evidence::Proof(proof) => match Account::of(certificate, proof) {
                Some(account) => Body::Derivation(Sections::new(account, &certificate.notes.spelling)),
                None => Body::Listing(Steps::of(kernel, [proof]), ListedBecause::NoNotes),
            },
            Evidence::Refutation { .. } => Body::Refutation(Refutation::of(certificate).expect("it is a refutation")),
        };
        Self { certificate, titles: Titles::new(kernel), heading: Heading::new(certificate, size_limit), body }
    }

    pub fn refutation(&self) -> Option<&Refutation<'a>> {
        if let Body::Refutation(refutation) = &self.body { Some(refutation) } else { None }
    }

    /// Gives the same blocks each time.
    pub fn read(&self, reader: &mut dyn FnMut(Part, Block) -> Written) -> Written {
        let out = &mut Blocks::new(reader);
        self.heading.write(out)?;
        out.part = Part::Proof;
        match &self.body {
            Body::Derivation(layout) => layout.write(&self.titles, out),
            Body::Listing(steps, occasion) => {
                Listing::new(self.certificate.kernel(), &self.titles, steps, *occasion).write(out)
            }
            Body::Refutation(refutation) => refutation.write(out),
        }
    }
}
