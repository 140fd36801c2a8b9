//! An answer with its notes, and the writer of its file. Nothing here is trusted: the notes are only for display, and
//! what is written wrongly is rejected when it is read.

mod declarations;
mod filed_notes;
mod fit;
pub mod notes;
mod numbering;
mod problem;
#[cfg(test)]
pub mod tests;
mod write;

use std::ops::Deref;

use rustc_hash::FxHashSet;

pub use notes::*;
pub use problem::answered_goal;

use crate::terms::Word;
use crate::trusted::certificate::error::ReadError;
use crate::trusted::certificate::{Checked, Dependencies, Evidence, Reading, decode, read};
use crate::trusted::kernel::{Bounds, Countermodel, Kernel, Origin, Rejection, Scope, Theorem};
use filed_notes::FiledNotes;

/// An answer that the kernel has accepted, and that is within the checker's limits. It derefs to the answer.
#[derive(Clone, Debug)]
pub struct Certificate {
    checked: Checked,
    pub notes: Notes,
}

impl Deref for Certificate {
    type Target = Checked;

    fn deref(&self) -> &Checked {
        &self.checked
    }
}

impl Certificate {
    pub fn proof(kernel: Kernel, proof: Theorem, notes: Notes) -> Result<Self, Rejection> {
        Self { checked: Checked::proof(kernel, proof)?, notes }.within_limits()
    }

    pub fn refutation(
        kernel: Kernel,
        countermodel: Countermodel,
        notes: Notes,
        bounds: Bounds,
    ) -> Result<Self, Rejection> {
        Self { checked: Checked::refutation(kernel, countermodel, bounds)?, notes }.within_limits()
    }

    /// As [`Certificate::read`], from UTF-8 or from the encoding that a byte-order mark names.
    pub fn decode(bytes: &[u8]) -> Result<Self, ReadError> {
        Self::read(&decode(bytes)?)
    }

    /// The certificate that `text` holds, if the kernel accepts it.
    pub fn read(text: &str) -> Result<Self, ReadError> {
        let Reading { checked, notes, numbered } = read::<FiledNotes>(text)?;
        let notes =
            notes.resolve(checked.kernel(), &numbered).map_err(|fault| fault.at("the notes", checked.terms()))?;
        Ok(Self { checked, notes })
    }

    /// The guarded string of a refutation, if its model is that of one.
    pub fn word(&self) -> Option<Word> {
        Word::of_countermodel(self.terms().semiring(), self.countermodel().filter(|_| self.notes.is_word)?)
    }

    fn countermodel(&self) -> Option<&Countermodel> {
        if let Evidence::Refutation { countermodel, .. } = self.evidence() { Some(countermodel) } else { None }
    }

    /// The rule applications that [`Certificate::write`] writes.
    pub fn step_count(&self) -> usize {
        self.contents().theorems().count()
    }

    /// What the claim or the notes rest on.
    fn contents(&self) -> Dependencies<'_> {
        let kernel = self.kernel();
        let (mut theorems, mut rules) = self.notes.derivation.citations();
        // A step of a lemma can be written only as a part of that lemma.
        let scopes: FxHashSet<Scope> = theorems.iter().map(|&it| kernel.scope(it)).collect();
        rules.extend(kernel.rules().filter(|&rule| {
            matches!(kernel.rule(rule).origin, Origin::Lemma { proof, .. } if scopes.contains(&kernel.scope(proof)))
        }));
        theorems.extend(self.conclusion());
        Dependencies::of(kernel, theorems, rules)
    }
}
