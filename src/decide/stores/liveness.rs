//! Whether a term has any use for the value that a variable has before it.

use rustc_hash::FxHashMap;

use super::store;
use crate::trusted::kernel::{Name, Node, Term, Terms};
use crate::trusted::stack::deep;

/// What the runs of a term do with a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Usage {
    /// Each sets it before reading it.
    Overwrites,
    /// None reads it before setting it, and some leave it as it is.
    Keeps,
    Reads,
}

#[derive(Default)]
pub struct Liveness(FxHashMap<(Term, Name), Usage>);

impl Liveness {
    /// Whether every run of `term` sets the variable before it reads it or ends.
    pub fn is_dead(&mut self, terms: &Terms, term: Term, variable: Name) -> bool {
        self.usage(terms, term, variable) == Usage::Overwrites
    }

    fn usage(&mut self, terms: &Terms, term: Term, variable: Name) -> Usage {
        if let Some(&known) = self.0.get(&(term, variable)) {
            return known;
        }
        let mut of = |part: Term| deep(|| self.usage(terms, part, variable));
        let sets = if store::target(terms, term) == Some(variable) { Usage::Overwrites } else { Usage::Keeps };
        let usage = match terms.node(term) {
            Node::Name(name) if name == variable => Usage::Reads,
            Node::Assign(_, value) if of(value) == Usage::Reads => Usage::Reads,
            Node::Assign(..) | Node::AssignAny(_) => sets,
            Node::Seq(x, y) => Some(of(x)).filter(|&first| first != Usage::Keeps).unwrap_or_else(|| of(y)),
            Node::Plus(x, y) => of(x).max(of(y)),
            Node::Scale(x, _) => of(x),
            node => node.parts().map(of).fold(Usage::Keeps, Usage::max),
        };
        self.0.insert((term, variable), usage);
        usage
    }
}
