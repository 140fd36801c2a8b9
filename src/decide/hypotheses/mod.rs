//! Decides a relation under equations `r = 0` and substitutions for actions, and recognises hypotheses that come down
//! to those. `docs/hypotheses.md` describes the method.

mod annotation;
mod bound;
mod cases;
pub mod forms;
mod monitor;
mod reduction;
mod restriction;

pub use annotation::{Annotation, Occurrence};
pub use bound::{all_words, around_zeros};
pub use cases::{Cases, Split, Triple, opposite};
pub use monitor::{ActionCase, KnowledgeId, Monitor, Transition};
pub use reduction::{Approach, Judgement, Reduction};
pub use restriction::{Makeup, Portion, Restriction};

use crate::trusted::kernel::{Term, Terms};

/// Whether a comparison, an assignment or a weight from the variables stands in one of the terms.
pub fn uses_store(terms: &Terms, roots: impl IntoIterator<Item = Term>) -> bool {
    terms.subterms(roots).into_iter().any(|part| terms.node(part).uses_store())
}

/// `before term after`, with no factor `1`.
pub fn between(terms: &mut Terms, before: Term, term: Term, after: Term) -> Term {
    let term = if before == Term::ONE { term } else { terms.seq(before, term) };
    if after == Term::ONE { term } else { terms.seq(term, after) }
}
