//! What the kernel must accept and reject, and that its axioms are true.

mod laws;
mod models;
pub mod naive;
mod rules;
mod semirings;
mod sorts;

use super::{Family, NameSort, Node, Relation, Semiring, Sort, Statement, Term, Terms, Weight, notation};
use crate::trusted::stack::deep;

/// A store over `family` with the tests `b`, `c`, `d` and the actions `x`, `y`, `z`.
fn store(family: Family) -> Terms {
    let mut terms = Terms::new(Semiring::new(family).unwrap());
    for (names, sort) in [(["b", "c", "d"], NameSort::Test), (["x", "y", "z"], NameSort::Action)] {
        for name in names {
            terms.declare(name, sort).unwrap();
        }
    }
    terms
}

/// Puts names for the variables of the same letters, and the weights numbered 1, 2 and 3 for `r`, `s` and `t`.
fn ground(terms: &mut Terms, term: Term) -> Term {
    let node = match terms.node(term) {
        Node::Metavariable(Sort::Weight, letter) => Node::Weight(Weight(letter - u32::from(b'q' - b'a'))),
        Node::Metavariable(_, letter) => {
            Node::Name(terms.names().find(&char::from(b'a' + letter as u8).to_string()).unwrap())
        }
        node => node.map(|part| deep(|| ground(terms, part))),
    };
    terms.build(node)
}

/// A term without variables, in the notation of the axioms.
fn term(terms: &mut Terms, text: &str) -> Term {
    let pattern = notation::term(terms, text);
    ground(terms, pattern)
}

/// A statement without variables, in the notation of the axioms.
fn statement(terms: &mut Terms, text: &str) -> Statement {
    let (hypotheses, claim) = notation::rule(terms, text);
    let mut relation = |it: Relation| Relation { left: ground(terms, it.left), right: ground(terms, it.right), ..it };
    Statement { hypotheses: hypotheses.into_iter().map(&mut relation).collect(), claim: relation(claim) }
}
