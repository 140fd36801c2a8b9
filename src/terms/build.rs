//! Constructors for code that knows its sorts. They simplify nothing, and panic on a wrong sort, which is a bug.

use crate::trusted::kernel::{Name, Node, Term, Terms, Weight};

impl Terms {
    #[inline]
    pub fn build(&mut self, node: Node) -> Term {
        self.make(node).unwrap_or_else(|why| panic!("ill-sorted {node:?}: {why}"))
    }

    pub fn name(&mut self, name: Name) -> Term {
        self.build(Node::Name(name))
    }

    pub fn not(&mut self, test: Term) -> Term {
        self.build(Node::Not(test))
    }

    pub fn plus(&mut self, x: Term, y: Term) -> Term {
        self.build(Node::Plus(x, y))
    }

    pub fn seq(&mut self, x: Term, y: Term) -> Term {
        self.build(Node::Seq(x, y))
    }

    pub fn star(&mut self, x: Term) -> Term {
        self.build(Node::Star(x))
    }

    pub fn weight(&mut self, weight: Weight) -> Term {
        self.build(Node::Weight(weight))
    }

    pub fn scale(&mut self, x: Term, weight: Weight) -> Term {
        let weight = self.weight(weight);
        self.build(Node::Scale(x, weight))
    }

    /// Grouped to the left, and `0` if there is no summand.
    pub fn sum(&mut self, summands: impl IntoIterator<Item = Term>) -> Term {
        summands.into_iter().reduce(|sum, next| self.plus(sum, next)).unwrap_or(Term::ZERO)
    }

    /// Grouped to the left, and `1` if there is no factor.
    pub fn product(&mut self, factors: impl IntoIterator<Item = Term>) -> Term {
        factors.into_iter().reduce(|product, next| self.seq(product, next)).unwrap_or(Term::ONE)
    }

    /// `b x + !b y`, or `b x + !b` with no second branch.
    pub fn conditional(&mut self, test: Term, then: Term, otherwise: Option<Term>) -> Term {
        let (taken, negation) = (self.seq(test, then), self.not(test));
        let skipped = otherwise.map_or(negation, |otherwise| self.seq(negation, otherwise));
        self.plus(taken, skipped)
    }

    /// `(b x)* !b`.
    pub fn while_loop(&mut self, test: Term, body: Term) -> Term {
        let round = self.seq(test, body);
        let (rounds, exit) = (self.star(round), self.not(test));
        self.seq(rounds, exit)
    }
}
