//! Terms as Coq text, and the file that their definitions go to.
//!
//! In the proof a term always gets the same text, which lets Coq compare two occurrences without unfolding their names.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::appearances::{Appearance, Appearances};
use super::semiring::Radix;
use crate::export::document::{as_relation, sign};
use crate::syntax::comparison_text;
use crate::trusted::kernel::{Equation, Node, Operator, Relation, Semiring, Sort, Term, Terms, Weight};

/// The most operators that a term of the proof shows before it is named.
const PROOF_TERM_SIZE: usize = 3;
/// A weight with a longer text is named, so that Coq reads its digits once.
const LITERAL_LENGTH: usize = 80;

/// How loosely a piece of text binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Looseness {
    Atom,
    Negation,
    Postfix,
    Product,
    Sum,
}

/// The text of a weight in the module `W`.
pub type Literal = fn(&Semiring, Weight, Radix) -> String;

pub struct TermWriter<'a> {
    pub terms: &'a Terms,
    out: &'a mut dyn Write,
    literal: Literal,
    appearances: Appearances,
    names: FxHashMap<Term, String>,
    /// By term: whether it holds a metavariable.
    is_open: Vec<bool>,
    /// The terms with metavariables that have been seen. They mean something only in the current lemma.
    seen_open: Vec<Term>,
    numbers_used: u32,
}

impl<'a> TermWriter<'a> {
    pub fn new(terms: &'a Terms, literal: Literal, out: &'a mut dyn Write) -> Self {
        let mut is_open: Vec<bool> = Vec::with_capacity(terms.len());
        for node in terms.iter().map(|term| terms.node(term)) {
            is_open.push(matches!(node, Node::Metavariable(..)) || node.parts().any(|part| is_open[part.index()]));
        }
        let (appearances, names, seen_open) = Default::default();
        Self { terms, out, literal, appearances, names, is_open, seen_open, numbers_used: 0 }
    }

    pub fn line(&mut self, text: &str) -> io::Result<()> {
        writeln!(self.out, "{text}")
    }

    /// A number that no made-up name has yet.
    pub fn next_number(&mut self) -> u32 {
        self.numbers_used += 1;
        self.numbers_used
    }

    pub fn is_open(&self, term: Term) -> bool {
        self.is_open[term.index()]
    }

    /// From now on `term` is written `name`.
    pub fn bind(&mut self, term: Term, name: &str) {
        self.appearances.set(term.index(), Appearance::Named);
        self.names.insert(term, name.to_owned());
    }

    /// Makes a term with metavariables a variable of the current lemma.
    pub fn declare(&mut self, term: Term) -> io::Result<()> {
        let number = self.next_number();
        self.appearances.set(term.index(), Appearance::Numbered(number));
        self.seen_open.push(term);
        self.line(&format!("Variable _t{number} : {}.", self.type_of(term)))
    }

    /// Ends a lemma, and gives the terms that mean nothing outside it.
    pub fn forget_open_terms(&mut self) -> Vec<Term> {
        self.seen_open.iter().for_each(|term| self.appearances.set(term.index(), Appearance::Unseen));
        std::mem::take(&mut self.seen_open)
    }

    /// Writes a `Definition` of `term`, with its outermost operator spelled out.
    pub fn define(&mut self, term: Term, name: &str, radix: Radix) -> io::Result<()> {
        let body = match self.terms.node(term) {
            Node::Weight(weight) => (self.literal)(self.terms.semiring(), weight, radix),
            _ if self.is_expression(term) => format!("({})%E", self.operation(term).0),
            _ => self.operation(term).0,
        };
        self.line(&format!("Definition {name} : {} := {body}.", self.type_of(term)))
    }

    pub fn is_long_literal(&self, term: Term) -> bool {
        let length = |weight| (self.literal)(self.terms.semiring(), weight, Radix::Decimal).len();
        self.terms.value(term).is_some_and(|weight| length(weight) > LITERAL_LENGTH)
    }

    /// Defines the large parts of `root` that have no name yet.
    fn prepare(&mut self, root: Term) -> io::Result<()> {
        for term in self.appearances.discover(self.terms, root, |_| true) {
            let parts = || self.terms.node(term).parts().map(Term::index);
            let size = parts().count().min(1) + self.appearances.size(parts());
            let mut shown = Appearance::Inline(size as u16);
            if size > PROOF_TERM_SIZE || self.is_long_literal(term) {
                let number = self.next_number();
                self.define(term, &format!("_t{number}"), Radix::Hexadecimal)?;
                shown = Appearance::Numbered(number);
            }
            self.appearances.set(term.index(), shown);
            if self.is_open(term) {
                self.seen_open.push(term);
            }
        }
        Ok(())
    }

    /// A term of the proof, as the argument of a function.
    pub fn argument(&mut self, term: Term) -> io::Result<String> {
        self.prepare(term)?;
        Ok(if self.is_expression(term) {
            format!("({})%E", self.within(term, Looseness::Sum))
        } else {
            self.within(term, Looseness::Atom)
        })
    }

    /// The `E.command` that a term of the proof stands for, as the argument of a function.
    pub fn command_argument(&mut self, term: Term) -> io::Result<String> {
        self.prepare(term)?;
        Ok(format!("({})%E", self.command(term)))
    }

    /// An equation of the proof.
    pub fn equation(&mut self, equation: Equation) -> io::Result<String> {
        let relation = as_relation(self.terms, equation);
        self.prepare(relation.left)?;
        self.prepare(relation.right)?;
        Ok(self.relation(relation))
    }

    /// Whatever has no name is written out, so the large parts must have names.
    pub fn relation(&self, Relation { kind, left, right }: Relation) -> String {
        format!("{} {} {}", self.within(left, Looseness::Sum), sign(kind), self.within(right, Looseness::Sum))
    }

    fn is_expression(&self, term: Term) -> bool {
        matches!(self.terms.sort(term), Sort::Number | Sort::Truth | Sort::Label)
    }

    fn type_of(&self, term: Term) -> &'static str {
        match self.terms.sort(term) {
            Sort::Test | Sort::Term => "K",
            Sort::Weight => "W.t",
            Sort::Number | Sort::Truth | Sort::Label => "E.t",
        }
    }

    /// In brackets if it binds more loosely than `level`.
    fn within(&self, term: Term, level: Looseness) -> String {
        match self.appearances.get(term.index()) {
            Appearance::Named => self.names[&term].clone(),
            Appearance::Numbered(number) => format!("_t{number}"),
            Appearance::Unseen | Appearance::Inline(_) => match self.operation(term) {
                (text, own) if own > level => format!("({text})"),
                (text, _) => text,
            },
        }
    }

    /// The outermost operator of `term`, on the text of its parts.
    fn operation(&self, term: Term) -> (String, Looseness) {
        let atom = |text: &str| (text.to_owned(), Looseness::Atom);
        let call = |function: &str| {
            let arguments = self.terms.node(term).parts().map(|part| self.within(part, Looseness::Atom));
            (arguments.fold(function.to_owned(), |text, it| text + " " + &it), Looseness::Sum)
        };
        let infix = |x, sign: &str, y, level| {
            let tighter = if level == Looseness::Sum { Looseness::Product } else { Looseness::Postfix };
            (format!("{} {sign} {}", self.within(x, level), self.within(y, tighter)), level)
        };
        match self.terms.node(term) {
            // A name or a metavariable that is not bound occurs in no statement, so any value will do for it.
            Node::Name(_) | Node::Metavariable(..) if self.terms.sort(term) == Sort::Weight => atom("W.zero"),
            Node::Zero | Node::Name(_) | Node::Metavariable(..) => atom("0"),
            Node::One => atom("1"),
            Node::Not(b) => (format!("!{}", self.within(b, Looseness::Atom)), Looseness::Negation),
            Node::Plus(x, y) => infix(x, "+", y, Looseness::Sum),
            Node::Seq(x, y) => infix(x, "·", y, Looseness::Product),
            Node::Star(x) => (format!("{}^*", self.within(x, Looseness::Atom)), Looseness::Postfix),
            Node::Scale(x, s) => (
                format!("{} @ {}", self.within(x, Looseness::Postfix), self.within(s, Looseness::Atom)),
                Looseness::Postfix,
            ),
            Node::Weight(weight) => atom(&(self.literal)(self.terms.semiring(), weight, Radix::Decimal)),
            Node::WeightSum(..) => call("W.add"),
            Node::WeightProduct(..) => call("W.mul"),
            Node::WeightStar(_) => call("W.star"),
            Node::Compare(..) | Node::Assign(..) | Node::AssignAny(_) | Node::Weigh(_) => {
                atom(&format!("[{}]", self.command(term)))
            }
            Node::Number(number) => match i64::from(number) {
                number @ 0.. => atom(&number.to_string()),
                number => atom(&format!("({number})")),
            },
            Node::Truth(truth) => atom(&format!("E.{truth}")),
            Node::Operation(Operator::Add, x, y) => infix(x, "+", y, Looseness::Sum),
            Node::Operation(Operator::Subtract, x, y) => infix(x, "-", y, Looseness::Sum),
            Node::Operation(Operator::Multiply, x, y) => infix(x, "*", y, Looseness::Product),
            Node::Operation(Operator::Divide, x, y) => infix(x, "/", y, Looseness::Product),
            Node::Operation(Operator::Remainder, x, y) => infix(x, "mod", y, Looseness::Product),
            Node::Operation(Operator::Min, ..) => call("E.min"),
            Node::Operation(Operator::Max, ..) => call("E.max"),
            Node::Minus(_) => call("E.opp"),
            Node::Abs(_) => call("E.abs"),
        }
    }

    fn command(&self, term: Term) -> String {
        let side = |it| self.within(it, Looseness::Sum);
        match self.terms.node(term) {
            Node::Compare(comparison, x, y) => format!("{} {} {}", side(x), comparison_text(comparison), side(y)),
            Node::Assign(x, value) => format!("{} ::= {}", side(x), side(value)),
            Node::AssignAny(x) => format!("E.any {}", side(x)),
            Node::Weigh(x) => format!("E.weigh {}", self.within(x, Looseness::Atom)),
            node => unreachable!("{node:?} does not use the store"),
        }
    }
}
