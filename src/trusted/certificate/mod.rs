//! A kernel run to a file, and back. `docs/certificates.md` specifies the format.

mod dependencies;
mod document;
mod entries;
mod error;
mod filed_notes;
mod limits;
mod notes;
mod numbering;
mod read;
mod spelling;
#[cfg(test)]
mod tests;
mod write;

pub use limits::MAX_FILE_BYTES;
pub use notes::{Chain, ChainId, Derivation, Fact, Line, Notes, Order, Outline, OutlineLoop, OutlineState, Reason};
pub use spelling::{Form, Spelling};

use crate::terms::Word;
use crate::trusted::kernel::{Countermodel, Kernel, Rejection, Statement, Terms, Theorem, Weight};

/// An answer that the kernel has accepted. There is no other way to make one.
#[derive(Clone, Debug)]
pub struct Certificate {
    kernel: Kernel,
    evidence: Evidence,
    pub notes: Notes,
}

#[derive(Clone, Debug)]
pub enum Evidence {
    Proof(Theorem),
    /// `left` and `right` are the weights of the claim's sides as written.
    Refutation {
        countermodel: Countermodel,
        left: Weight,
        right: Weight,
    },
}

impl Certificate {
    pub fn proof(kernel: Kernel, proof: Theorem, notes: Notes) -> Result<Self, Rejection> {
        kernel.proves_claim(proof)?;
        Ok(Self { kernel, evidence: Evidence::Proof(proof), notes })
    }

    pub fn refutation(mut kernel: Kernel, countermodel: Countermodel, notes: Notes) -> Result<Self, Rejection> {
        let statement = kernel.statement().clone();
        let (left, right) = countermodel.refutes(kernel.terms_mut(), &statement)?;
        Ok(Self { kernel, evidence: Evidence::Refutation { countermodel, left, right }, notes })
    }

    pub fn is_proof(&self) -> bool {
        matches!(self.evidence, Evidence::Proof(_))
    }

    pub fn kernel(&self) -> &Kernel {
        &self.kernel
    }

    pub fn terms(&self) -> &Terms {
        self.kernel.terms()
    }

    pub fn statement(&self) -> &Statement {
        self.kernel.statement()
    }

    pub fn evidence(&self) -> &Evidence {
        &self.evidence
    }

    /// The guarded string of a refutation, if its model is that of one.
    pub fn word(&self) -> Option<Word> {
        match &self.evidence {
            Evidence::Refutation { countermodel, .. } if self.notes.is_word => {
                Word::of_countermodel(self.terms().semiring(), countermodel)
            }
            _ => None,
        }
    }
}
