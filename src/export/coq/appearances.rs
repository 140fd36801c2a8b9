//! Which terms and proofs are written out where they are used, and which have a name.
//!
//! Nothing keeps its text. Text that would grow past a limit gets a numbered `Definition`, so the file is linear in the
//! proof, and the memory is a few bytes for each term and step.

use crate::trusted::kernel::{Term, Terms};

#[derive(Clone, Copy, PartialEq)]
pub enum Appearance {
    Unseen,
    /// Written out, in this many operators.
    Inline(u16),
    /// By the name that the proof made up with this number.
    Numbered(u32),
    /// By a name of the statement.
    Named,
}

/// How each term or step is shown, by its index.
#[derive(Default)]
pub struct Appearances(Vec<Appearance>);

impl Appearances {
    pub fn get(&self, index: usize) -> Appearance {
        self.0.get(index).copied().unwrap_or(Appearance::Unseen)
    }

    pub fn set(&mut self, index: usize, shown: Appearance) {
        if index >= self.0.len() {
            self.0.resize(index + 1, Appearance::Unseen);
        }
        self.0[index] = shown;
    }

    /// The operators that the text of each of `indices` adds to a text around it, summed.
    pub fn size(&self, indices: impl IntoIterator<Item = usize>) -> usize {
        indices.into_iter().map(|it| if let Appearance::Inline(size) = self.get(it) { size.into() } else { 0 }).sum()
    }

    /// The subterms of `root` that are unseen, parts before wholes. They count as seen from now on.
    /// The walk enters only those for which `has_parts` holds.
    pub fn discover(&mut self, terms: &Terms, root: Term, has_parts: impl Fn(Term) -> bool) -> Vec<Term> {
        if self.get(root.index()) != Appearance::Unseen {
            return Vec::new();
        }
        let (mut order, mut pending) = (Vec::new(), vec![(root, false)]);
        while let Some((term, parts_done)) = pending.pop() {
            if parts_done {
                order.push(term);
            } else if self.get(term.index()) == Appearance::Unseen {
                self.set(term.index(), Appearance::Inline(0));
                pending.push((term, true));
                if has_parts(term) {
                    pending.extend(terms.node(term).parts().rev().map(|part| (part, false)));
                }
            }
        }
        order
    }
}
