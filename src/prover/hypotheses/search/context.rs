//! Terms with a hole, and the tidying that makes the terms of a derivation fit to read.

use super::induction::factors;
use crate::budget::{Attempt, Stop};
use crate::certificate::Fact;
use crate::kernel::{Node, Sort, Term, Terms};
use crate::logic::Logic;

const HOLE: Node = Node::Variable(Sort::Term, 0);

pub fn hole(terms: &mut Terms) -> Term {
    terms.build(HOLE)
}

/// `context` with `filling` in its hole.
pub fn fill(terms: &mut Terms, context: Term, filling: Term) -> Term {
    match terms.node(context) {
        HOLE => filling,
        node => {
            let node = node.map(|part| fill(terms, part, filling));
            terms.build(node)
        }
    }
}

/// From `x ~ y`, `context[x] ~ context[y]`.
pub fn plug(logic: &mut Logic, context: Term, fact: Fact) -> Attempt<Fact> {
    if fill(logic, context, Term::ONE) == context {
        return logic.same(context);
    }
    match logic.node(context) {
        HOLE => Ok(fact),
        node @ (Node::Plus(x, y) | Node::Seq(x, y)) => {
            let (first, second) = (plug(logic, x, fact)?, plug(logic, y, fact)?);
            if node == Node::Plus(x, y) { logic.under_plus(first, second) } else { logic.under_seq(first, second) }
        }
        Node::Star(x) => plug(logic, x, fact).and_then(|inner| logic.under_star(inner)),
        Node::Scale(x, weight) => plug(logic, x, fact).and_then(|inner| logic.under_scale(inner, weight)),
        _ => Err(Stop::Bug("a hole stands inside a test".into())),
    }
}

/// A regrouping of `term` whose products have no brackets and no factor `1`, and whose sums have no brackets.
pub fn flatten(terms: &mut Terms, term: Term) -> Term {
    match terms.node(term) {
        Node::Seq(..) => {
            let parts: Vec<Term> = factors(terms, term).into_iter().map(|it| flatten(terms, it)).collect();
            terms.product(parts)
        }
        Node::Plus(x, y) if !terms.is_test(term) => match terms.node(y) {
            Node::Plus(second, third) => {
                let first = terms.plus(x, second);
                let regrouped = terms.plus(first, third);
                flatten(terms, regrouped)
            }
            _ => {
                let (x, y) = (flatten(terms, x), flatten(terms, y));
                terms.plus(x, y)
            }
        },
        node @ (Node::Star(_) | Node::Scale(..)) => {
            let node = node.map(|part| flatten(terms, part));
            terms.build(node)
        }
        _ => term,
    }
}

/// `term` with `1` for one of its tests, the one that has `skip` others after it. It counts down `skip` as it goes,
/// and leaves `None` there once it has found the test.
pub fn without_test(terms: &mut Terms, term: Term, skip: &mut Option<usize>) -> Term {
    let Some(count) = *skip else { return term };
    let node = match terms.node(term) {
        Node::One => return term,
        Node::Seq(x, y) => {
            let y = without_test(terms, y, skip);
            Node::Seq(without_test(terms, x, skip), y)
        }
        _ if terms.is_test(term) => {
            *skip = count.checked_sub(1);
            return if count == 0 { Term::ONE } else { term };
        }
        node => node.map(|part| without_test(terms, part, skip)),
    };
    terms.build(node)
}
