//! Knowing a rule by what it says, since a lemma's name is only a note.

use rustc_hash::FxHashMap;

use crate::trusted::kernel::{Equation, Kernel, Node, Rule, Term, Terms, notation};

/// Statements in the notation of `axioms/`, read on demand into a store of their own.
pub struct KnownStatements {
    terms: Terms,
    /// The premises, then the conclusion.
    read: FxHashMap<&'static str, Vec<Equation>>,
}

impl KnownStatements {
    pub fn new(kernel: &Kernel) -> Self {
        Self { terms: kernel.terms().sibling(), read: FxHashMap::default() }
    }

    /// Whether `rule` is `statement`, but for the letters of its variables.
    pub fn says(&mut self, kernel: &Kernel, rule: Rule, statement: &'static str) -> bool {
        let entry = kernel.rule(rule);
        let premises = statement.split_once("=>").map_or(0, |(premises, _)| premises.split(',').count());
        if premises != entry.premises.len() {
            return false;
        }
        let terms = &mut self.terms;
        let expected = self.read.entry(statement).or_insert_with(|| {
            let (premises, conclusion) = notation::rule(terms, statement);
            let relations = premises.into_iter().chain([conclusion]);
            relations.map(|it| it.equation(terms).expect("the tests read every law")).collect()
        });
        let mut renaming = Renaming { stores: [terms, kernel.terms()], pairs: Vec::new() };
        (expected.iter().zip(entry.premises.iter().chain([&entry.conclusion])))
            .all(|(ours, theirs)| renaming.joins(ours.left, theirs.left) && renaming.joins(ours.right, theirs.right))
    }
}

/// A one-to-one map between the variables of two stores.
struct Renaming<'a> {
    stores: [&'a Terms; 2],
    pairs: Vec<(Term, Term)>,
}

impl Renaming<'_> {
    /// It costs the size of `ours`, which is small.
    fn joins(&mut self, ours: Term, theirs: Term) -> bool {
        match (self.stores[0].node(ours), self.stores[1].node(theirs)) {
            (Node::Metavariable(sort, _), Node::Metavariable(other, _)) => {
                self.pairs.push((ours, theirs));
                sort == other && self.pairs.iter().all(|pair| (pair.0 == ours) == (pair.1 == theirs))
            }
            (ours, theirs) => {
                ours.has_operator_of(theirs) && ours.parts().zip(theirs.parts()).all(|(x, y)| self.joins(x, y))
            }
        }
    }
}
