//! Reads a certificate by running it through the kernel. `docs/certificates.md` specifies the format.

mod dependencies;
pub mod document;
mod entries;
pub mod error;
pub mod limits;
mod numbered;
mod read;
mod replay;
mod tables;

pub use dependencies::Dependencies;
pub use limits::MAX_FILE_BYTES;
pub use numbered::Numbered;
pub use read::{Reading, decode, read};
pub use tables::{COMPARISONS, OPERATORS};

use crate::trusted::kernel::{Bounds, Countermodel, Kernel, Rejection, Statement, Terms, Theorem, Weight};

/// An answer that the kernel has accepted. There is no other way to make one, and it cannot be changed.
#[derive(Clone, Debug)]
pub struct Checked {
    kernel: Kernel,
    evidence: Evidence,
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

impl Checked {
    pub fn proof(kernel: Kernel, proof: Theorem) -> Result<Self, Rejection> {
        kernel.proves_claim(proof)?;
        Ok(Self { kernel, evidence: Evidence::Proof(proof) })
    }

    pub fn refutation(kernel: Kernel, countermodel: Countermodel, bounds: Bounds) -> Result<Self, Rejection> {
        let (left, right) = kernel.refutes_claim(&countermodel, bounds)?;
        Ok(Self { kernel, evidence: Evidence::Refutation { countermodel, left, right } })
    }

    pub fn is_proof(&self) -> bool {
        self.conclusion().is_some()
    }

    /// The last step of a proof.
    pub fn conclusion(&self) -> Option<Theorem> {
        match self.evidence {
            Evidence::Proof(proof) => Some(proof),
            Evidence::Refutation { .. } => None,
        }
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
}
