//! Keeps `if` and `while` in a derivation after a step has changed their bodies.

use rustc_hash::FxHashSet;

use crate::proof::certificate::{Derivation, Reason};
use crate::terms::{Form, Spelling};
use crate::trusted::kernel::{Term, Terms};

impl Spelling {
    /// Spells as `if` or `while` each term of the derivation that has that shape, on a test that the user wrote it on.
    pub fn extend_to(&mut self, terms: &Terms, derivation: &Derivation) {
        let lines = derivation.chains.iter().flat_map(|chain| &chain.lines);
        let rewritten = lines.filter(|line| !matches!(line.reason, Reason::Invariant(_)));
        let shown = terms.subterms(rewritten.flat_map(|line| [line.fact.left, line.fact.right]));
        let shape = |term: Term| {
            let as_if = || terms.as_conditional(term).map(|(test, ..)| (test, Form::If));
            terms.as_while_loop(term).map(|(test, _)| (test, Form::While)).or_else(as_if)
        };
        let key = |(test, form): (Term, Form)| (test, form == Form::If);
        let written: FxHashSet<_> = self.forms.keys().filter_map(|&term| shape(term)).map(key).collect();
        for term in shown {
            if let Some((_, form)) = shape(term).filter(|&shape| written.contains(&key(shape))) {
                self.forms.entry(term).or_insert(form);
            }
        }
    }
}
