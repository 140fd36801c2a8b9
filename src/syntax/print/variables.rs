//! The pieces of what reads or writes variables: conditions, assignments, weights and their arithmetic.

use rustc_hash::FxHashSet;

use super::pieces::{Piece, Setting, Sink, Stream};
use super::shape::Shape;
use crate::trusted::kernel::{Comparison, Node, Operator, Term};
use crate::trusted::stack::deep;

/// How tightly the top of a condition or of an expression binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    /// `or`, `+` and `-`.
    Sum,
    /// `and`, `*`, `/` and `%`.
    Product,
    /// A comparison, or a negative number.
    Comparison,
    Atom,
}

impl<'p, S: Sink<'p>> Stream<'p, S> {
    /// A test that a keyword or a brace closes, so that a condition needs no brackets.
    pub fn closed_test(&mut self, test: Term) {
        if self.printer.may_compare && self.shows_comparison(test) {
            self.condition(test, Level::Sum)
        } else {
            self.term(test, Setting::Anywhere)
        }
    }

    fn shows_comparison(&self, test: Term) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![test]);
        while let Some(term) = pending.pop() {
            match self.printer.shape(term) {
                Shape::Condition(_) => return true,
                shape @ (Shape::Not(_) | Shape::Plus(..) | Shape::Seq(..)) if seen.insert(term) => {
                    pending.extend(shape.parts());
                }
                _ => {}
            }
        }
        false
    }

    pub fn bracketed_condition(&mut self, top: Node) {
        self.push(Piece::OpenBracket);
        self.connective(top);
        self.push(Piece::CloseBracket);
    }

    fn condition(&mut self, test: Term, least: Level) {
        let top = match self.printer.shape(test) {
            Shape::Condition(node) => node,
            Shape::Not(_) | Shape::Plus(..) | Shape::Seq(..) => self.printer.terms.node(test),
            other => return self.shaped(test, other, Setting::Negated),
        };
        let level = match top {
            Node::Plus(..) => Level::Sum,
            Node::Seq(..) => Level::Product,
            Node::Compare(..) if self.as_bool_variable(top).is_none() => Level::Comparison,
            _ => Level::Atom,
        };
        self.enclose(test, level < least, |stream| stream.connective(top));
    }

    fn connective(&mut self, top: Node) {
        match (top, self.as_bool_variable(top)) {
            (_, Some(variable)) => self.value(variable, Level::Sum),
            (Node::Compare(comparison, x, y), _) => {
                self.value(x, Level::Sum);
                self.push(Piece::Comparison(comparison));
                self.value(y, Level::Sum);
            }
            (Node::Plus(x, y) | Node::Seq(x, y), _) => {
                let is_or = matches!(top, Node::Plus(..));
                let (word, left, right) =
                    if is_or { ("or", Level::Sum, Level::Product) } else { ("and", Level::Product, Level::Comparison) };
                self.condition(x, left);
                self.push(Piece::Connective(word));
                self.condition(y, right);
            }
            _ => {
                self.push(Piece::Connective("not"));
                top.parts().for_each(|negated| self.condition(negated, Level::Atom));
            }
        }
    }

    /// The `b` of `b == true`.
    fn as_bool_variable(&self, node: Node) -> Option<Term> {
        let (terms, Node::Compare(Comparison::Equal, variable, value)) = (self.printer.terms, node) else {
            return None;
        };
        (terms.node(value) == Node::Truth(true) && terms.variable(variable).is_some()).then_some(variable)
    }

    pub fn assignment(&mut self, variable: Term, value: Option<Term>) {
        self.value(variable, Level::Sum);
        self.push(Piece::Assign);
        match value {
            Some(value) => self.value(value, Level::Sum),
            None => self.push(Piece::Builtin("any")),
        }
    }

    pub fn flag(&mut self, variable: Term, test: Term) {
        self.value(variable, Level::Sum);
        self.push(Piece::Assign);
        self.push(Piece::OpenBracket);
        self.closed_test(test);
        self.push(Piece::CloseBracket);
    }

    /// Round brackets with no variable would hold a plain weight, in which `1/2` is not rounded down.
    pub fn weigh(&mut self, expression: Term) {
        let terms = self.printer.terms;
        let has_variable = || terms.subterms([expression]).into_iter().any(|part| terms.variable(part).is_some());
        let brackets = match terms.node(expression) {
            Node::Name(_) | Node::Abs(_) | Node::Operation(Operator::Min | Operator::Max, ..) => None,
            _ if has_variable() => Some((Piece::Open, Piece::Close)),
            _ => Some((Piece::OpenBracket, Piece::CloseBracket)),
        };
        self.push(Piece::At);
        brackets.into_iter().for_each(|(open, _)| self.push(open));
        self.value(expression, Level::Sum);
        brackets.into_iter().for_each(|(_, close)| self.push(close));
    }

    fn value(&mut self, expression: Term, least: Level) {
        let node = self.printer.terms.node(expression);
        let level = match node {
            Node::Operation(operator, ..) => level_of(operator),
            Node::Minus(_) => Level::Comparison,
            // The reader takes `-3` for one number, so a minus before a number needs brackets.
            Node::Number(_) => Level::Comparison,
            _ => Level::Atom,
        };
        self.enclose(expression, level < least, |stream| match node {
            Node::Operation(..) | Node::Minus(_) | Node::Abs(_) => stream.operation(node),
            _ => stream.push(stream.leaf(expression)),
        });
    }

    pub fn operation(&mut self, node: Node) {
        match node {
            Node::Operation(Operator::Min, ..) => self.call("min", node),
            Node::Operation(Operator::Max, ..) => self.call("max", node),
            Node::Operation(operator, x, y) => {
                let level = level_of(operator);
                self.value(x, level);
                self.push(Piece::Operator(operator));
                self.value(y, if level == Level::Sum { Level::Product } else { Level::Comparison });
            }
            Node::Minus(x) => {
                self.push(Piece::Minus);
                self.value(x, Level::Atom);
            }
            _ => self.call("abs", node),
        }
    }

    fn call(&mut self, function: &'static str, node: Node) {
        self.push(Piece::Builtin(function));
        for (argument, before) in node.parts().zip([Piece::Open, Piece::Comma]) {
            self.push(before);
            self.value(argument, Level::Sum);
        }
        self.push(Piece::Close);
    }

    /// Puts what `content` pushes between the marks of `term`.
    fn enclose(&mut self, term: Term, is_bracketed: bool, content: impl FnOnce(&mut Self)) {
        self.push(Piece::Enter(term));
        if is_bracketed {
            self.push(Piece::Open);
        }
        if !self.sink.is_full() {
            deep(|| content(self));
        }
        if is_bracketed {
            self.push(Piece::Close);
        }
        self.push(Piece::Leave(term));
    }
}

fn level_of(operator: Operator) -> Level {
    match operator {
        Operator::Add | Operator::Subtract => Level::Sum,
        Operator::Multiply | Operator::Divide | Operator::Remainder => Level::Product,
        Operator::Min | Operator::Max => Level::Atom,
    }
}
