//! What triples `{b} a {c}` say about one action, as a program that equals it.
//!
//! The triple gives `a = if b then a c else a`, and either `a` there can be replaced again for another triple. All `k`
//! triples at once would make `2^k` cases, so a case is split only when a word shows that it must be.

use crate::proof::budget::Attempt;
use crate::proof::{Fact, Logic};
use crate::trusted::kernel::{NameSort, Node, Term, Terms};
use crate::trusted::stack::deep;

/// `{before} program {after}`, which is what the `zero`-th equation `r = 0` of the theory says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Triple {
    pub zero: usize,
    pub before: Term,
    pub program: Term,
    pub after: Term,
    /// The opposite of `after`, as the equation has it.
    pub forbidden: Term,
}

impl Triple {
    /// The triple that `term = 0` is, if `term` is a product of tests and one action.
    pub fn of(terms: &mut Terms, zero: usize, term: Term) -> Option<Self> {
        let (mut before, mut action, mut after) = (Vec::new(), None, Vec::new());
        let mut pending = vec![term];
        while let Some(factor) = pending.pop() {
            match terms.node(factor) {
                Node::One => {}
                _ if terms.is_test(factor) => if action.is_none() { &mut before } else { &mut after }.push(factor),
                Node::Seq(x, y) => pending.extend([y, x]),
                Node::Name(name) if terms.names().sort(name) == NameSort::Action && action.is_none() => {
                    action = Some(factor);
                }
                _ => return None,
            }
        }
        let (action, before, forbidden) = (action?, terms.product(before), terms.product(after));
        Some(Self { zero, before, program: action, after: opposite(terms, forbidden), forbidden })
    }

    /// `if before then (then after) else otherwise`.
    pub fn branch(&self, terms: &mut Terms, then: Term, otherwise: Term) -> Term {
        let asserted = terms.seq(then, self.after);
        if self.before == Term::ONE { asserted } else { terms.conditional(self.before, asserted, Some(otherwise)) }
    }

    /// Two equations, put in the places that [`Triple::branch`] has for their sides.
    pub fn under_branch(&self, logic: &mut Logic, then: Fact, otherwise: Fact) -> Attempt<Fact> {
        let negation = logic.not(self.before);
        let (before, negation, after) = (logic.same(self.before)?, logic.same(negation)?, logic.same(self.after)?);
        let asserted = logic.under_seq(then, after)?;
        if self.before == Term::ONE {
            return Ok(asserted);
        }
        let (taken, skipped) = (logic.under_seq(before, asserted)?, logic.under_seq(negation, otherwise)?);
        logic.under_plus(taken, skipped)
    }
}

/// The negation of a test, with no double negation.
pub fn opposite(terms: &mut Terms, test: Term) -> Term {
    match terms.node(test) {
        Node::Not(negated) => negated,
        Node::One => Term::ZERO,
        Node::Zero => Term::ONE,
        _ => terms.not(test),
    }
}

/// A decision tree on the preconditions of an action's triples.
#[derive(Clone, Debug, Default)]
pub struct Cases(Option<Box<Split>>);

#[derive(Clone, Debug)]
pub struct Split {
    pub triple: Triple,
    pub then: Cases,
    pub otherwise: Cases,
}

impl Cases {
    pub fn split(&self) -> Option<&Split> {
        self.0.as_deref()
    }

    /// Applies `triple` in the case of the atom at which `holds` evaluates tests, unless it is applied there already.
    pub fn refine<E>(&mut self, triple: Triple, mut holds: impl FnMut(Term) -> Result<bool, E>) -> Result<(), E> {
        let mut case = &mut self.0;
        while let Some(split) = case {
            if split.triple == triple {
                return Ok(());
            }
            case = if holds(split.triple.before)? { &mut split.then.0 } else { &mut split.otherwise.0 };
        }
        *case = Some(Box::new(Split { triple, then: Cases::default(), otherwise: Cases::default() }));
        Ok(())
    }

    pub fn term(&self, terms: &mut Terms, action: Term) -> Term {
        let Some(Split { triple, then, otherwise }) = self.split() else { return action };
        let (then, otherwise) = deep(|| (then.term(terms, action), otherwise.term(terms, action)));
        triple.branch(terms, then, otherwise)
    }

    /// The triples that it applies, each once.
    pub fn triples(&self) -> Vec<Triple> {
        let (mut triples, mut pending) = (Vec::new(), vec![self]);
        while let Some(cases) = pending.pop() {
            if let Some(Split { triple, then, otherwise }) = cases.split() {
                triples.push(*triple);
                pending.extend([then, otherwise]);
            }
        }
        triples.sort_by_key(|triple| triple.zero);
        triples.dedup();
        triples
    }
}
