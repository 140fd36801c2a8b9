//! Terms with a hole, and the tidying that makes the terms of a derivation fit to read.

use rustc_hash::FxHashMap;

use super::outline::{Blocks, factors};
use crate::proof::Logic;
use crate::proof::budget::{Attempt, Stop};
use crate::trusted::certificate::Fact;
use crate::trusted::kernel::{Node, Sort, Term, Terms};
use crate::trusted::stack::deep;

const HOLE: Node = Node::Metavariable(Sort::Term, 0);

pub fn hole(terms: &mut Terms) -> Term {
    terms.build(HOLE)
}

/// `context` with `filling` in its hole.
pub fn fill(terms: &mut Terms, context: Term, filling: Term) -> Attempt<Term> {
    let mut images = FxHashMap::from_iter([(hole(terms), filling)]);
    Ok(terms.substitute(context, &mut images)?)
}

/// From `x ~ y`, `context[x] ~ context[y]`.
pub fn plug(logic: &mut Logic, context: Term, fact: Fact) -> Attempt<Fact> {
    if fill(logic, context, Term::ONE)? == context {
        return logic.same(context);
    }
    let inside = |logic: &mut Logic, part: Term| deep(|| plug(logic, part, fact));
    match logic.node(context) {
        HOLE => Ok(fact),
        node @ (Node::Plus(x, y) | Node::Seq(x, y)) => {
            let (first, second) = (inside(logic, x)?, inside(logic, y)?);
            if node == Node::Plus(x, y) { logic.under_plus(first, second) } else { logic.under_seq(first, second) }
        }
        Node::Star(x) => inside(logic, x).and_then(|inner| logic.under_star(inner)),
        Node::Scale(x, weight) => inside(logic, x).and_then(|inner| logic.under_scale(inner, weight)),
        _ => Err(Stop::Bug("a hole stands inside a test".into())),
    }
}

impl Blocks {
    /// A regrouping of `term` whose products have no brackets and no factor `1`, and whose sums have no brackets.
    pub fn flatten(&self, terms: &mut Terms, term: Term) -> Term {
        let inside = |terms: &mut Terms, part: Term| deep(|| self.flatten(terms, part));
        let node = match terms.node(term) {
            _ if self.is_letter(terms, term) => return term,
            Node::Seq(..) => {
                let parts: Vec<Term> = factors(terms, term).into_iter().map(|it| inside(terms, it)).collect();
                return terms.product(parts);
            }
            Node::Plus(x, y) if !self.is_letter(terms, y) && matches!(terms.node(y), Node::Plus(..)) => {
                let regrouped = terms.sum([x].into_iter().chain(terms.node(y).parts()));
                return inside(terms, regrouped);
            }
            node => node.map(|part| inside(terms, part)),
        };
        terms.build(node)
    }

    /// `term` with `1` for one of its tests, the one that has `skip` others after it. It counts down `skip` as it
    /// goes, and leaves `None` there once it has found the test.
    pub fn without_test(&self, terms: &mut Terms, term: Term, skip: &mut Option<usize>) -> Term {
        let Some(count) = *skip else { return term };
        if self.is_letter(terms, term) {
            if term == Term::ONE || !terms.is_test(term) {
                return term;
            }
            *skip = count.checked_sub(1);
            return if count == 0 { Term::ONE } else { term };
        }
        let node = terms.node(term);
        let mut inside = |part: Term| deep(|| self.without_test(terms, part, skip));
        let node = match node {
            Node::Seq(x, y) => {
                let y = inside(y);
                Node::Seq(inside(x), y)
            }
            node => node.map(inside),
        };
        terms.build(node)
    }
}
