//! How the top of a term is shown, and how tightly that binds.

use rustc_hash::FxHashMap;

use super::Printer;
use crate::syntax::limits::MAX_POWER;
use crate::syntax::regex::Count;
use crate::terms::{Form, Spelling};
use crate::trusted::kernel::{Node, Term, Terms};

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// A name, a constant, a variable or a weight.
    Leaf,
    Not(Term),
    Plus(Term, Term),
    Seq(Term, Term),
    Star(Term),
    Scale(Term, Term),
    Power(Term, u32),
    If(Term, Term, Option<Term>),
    While(Term, Term),
    Repeat(Term),
    Optional(Term),
    /// In a regular expression.
    Count(Term, Count),
    /// `@w`, by its weight.
    Bare(Term),
    /// `@E`, by its expression, after the term that it follows if it is written `e@E`.
    Weigh(Option<Term>, Term),
    /// `[C]`, by the comparison, negation, sum or sequence at its top.
    Condition(Node),
    /// `x := E`, or `x := any`.
    Assign(Term, Option<Term>),
    /// `b := [C]`.
    Flag(Term, Term),
    /// An operation in an expression over variables.
    Arithmetic(Node),
}

impl Shape {
    /// The subterms that are printed, from left to right.
    pub fn parts(self) -> impl DoubleEndedIterator<Item = Term> {
        let [first, second, third] = match self {
            Shape::Leaf => [None; 3],
            Shape::Not(x) | Shape::Star(x) | Shape::Power(x, _) => [Some(x), None, None],
            Shape::Repeat(x) | Shape::Optional(x) | Shape::Count(x, _) | Shape::Bare(x) => [Some(x), None, None],
            Shape::Plus(x, y) | Shape::Seq(x, y) | Shape::Scale(x, y) => [Some(x), Some(y), None],
            Shape::While(x, y) | Shape::Flag(x, y) => [Some(x), Some(y), None],
            Shape::If(test, then, otherwise) => [Some(test), Some(then), otherwise],
            Shape::Weigh(weighted, expression) => [weighted, Some(expression), None],
            Shape::Assign(variable, value) => [Some(variable), value, None],
            Shape::Condition(node) | Shape::Arithmetic(node) => [node.parts().next(), node.parts().nth(1), None],
        };
        first.into_iter().chain(second).chain(third)
    }

    /// Whether `;` stands beside it in a sequence.
    pub fn is_command(self) -> bool {
        use Shape::{Assign, Bare, Condition, Flag, If, Weigh, While};
        matches!(self, If(..) | While(..) | Bare(_) | Weigh(None, _) | Condition(_) | Assign(..) | Flag(..))
    }
}

impl Printer<'_> {
    /// The shape of `term` where it is used: a leaf, if it has a name.
    pub(super) fn shape(&self, term: Term) -> Shape {
        if self.names.contains_key(&term) { Shape::Leaf } else { self.open_shape(term) }
    }

    /// The shape of `term` where it is defined.
    pub(super) fn open_shape(&self, term: Term) -> Shape {
        if let Some(style) = &self.style
            && let Some(shape) =
                style.class(term).map(|_| Shape::Leaf).or(style.count(term).map(|(x, n)| Shape::Count(x, n)))
        {
            return shape;
        }
        let node = self.terms.node(term);
        if let Node::Name(_) = node {
            return Shape::Leaf;
        }
        let written = match (self.forms.get(&term), node) {
            (Some(Form::If), _) => self.terms.as_conditional(term).map(|(b, x, y)| Shape::If(b, x, y)),
            (Some(Form::While), _) => self.terms.as_while_loop(term).map(|(b, x)| Shape::While(b, x)),
            (Some(&Form::Power(copies)), Node::Seq(_, base)) => Some(Shape::Power(base, copies)),
            (Some(Form::Repeat), Node::Seq(x, more)) if self.terms.node(more) == Node::Star(x) => {
                Some(Shape::Repeat(x))
            }
            (Some(Form::Optional), Node::Plus(Term::ONE, x)) => Some(Shape::Optional(x)),
            (_, Node::Scale(Term::ONE, weight)) if self.has_bare_weights => Some(Shape::Bare(weight)),
            (Some(Form::Weighted), Node::Seq(x, weigh)) => match self.terms.node(weigh) {
                Node::Weigh(expression) => Some(Shape::Weigh(Some(x), expression)),
                _ => None,
            },
            (Some(Form::Condition), node @ (Node::Not(_) | Node::Plus(..) | Node::Seq(..))) => {
                self.terms.is_test(term).then_some(Shape::Condition(node))
            }
            (Some(Form::Flag), _) => self.terms.as_flag(term).map(|(variable, test)| Shape::Flag(variable, test)),
            _ => None,
        };
        written.unwrap_or(match node {
            Node::Zero | Node::One | Node::Name(_) | Node::Metavariable(..) | Node::Weight(_) => Shape::Leaf,
            Node::Not(x) => Shape::Not(x),
            Node::Plus(x, y) | Node::WeightSum(x, y) => Shape::Plus(x, y),
            Node::Seq(x, y) | Node::WeightProduct(x, y) => Shape::Seq(x, y),
            Node::Star(x) | Node::WeightStar(x) => Shape::Star(x),
            Node::Scale(x, weight) => Shape::Scale(x, weight),
            Node::Number(_) | Node::Truth(_) => Shape::Leaf,
            node @ Node::Compare(..) => Shape::Condition(node),
            Node::Assign(variable, value) => Shape::Assign(variable, Some(value)),
            Node::AssignAny(variable) => Shape::Assign(variable, None),
            Node::Weigh(expression) => Shape::Weigh(None, expression),
            node @ (Node::Operation(..) | Node::Minus(_) | Node::Abs(_)) => Shape::Arithmetic(node),
        })
    }
}

/// The forms of `spelling`, less the powers that are wrong. The others are checked each time that they are used.
pub fn true_forms(terms: &Terms, spelling: &Spelling) -> FxHashMap<Term, Form> {
    let mut counted = FxHashMap::default();
    let mut is_true = |term: Term, form: Form| match form {
        Form::Power(copies) => (2..=MAX_POWER).contains(&copies) && count_copies(terms, term, &mut counted) == copies,
        _ => true,
    };
    let forms = spelling.forms.iter().map(|(&term, &form)| (term, form));
    forms.filter(|&(term, form)| term.index() < terms.len() && is_true(term, form)).collect()
}

/// The `n` for which `term` is `x^n`, `x` being its last factor, or 0. With `counted`, each node is walked once.
fn count_copies(terms: &Terms, term: Term, counted: &mut FxHashMap<Term, u32>) -> u32 {
    let Node::Seq(_, base) = terms.node(term) else { return 0 };
    let (mut walked, mut rest) = (Vec::new(), term);
    let mut copies = loop {
        match terms.node(rest) {
            _ if rest == base => break 1,
            Node::Seq(earlier, last) if last == base => match counted.get(&rest) {
                Some(&copies) => break copies,
                None => walked.push(std::mem::replace(&mut rest, earlier)),
            },
            _ => break 0,
        }
    };
    for part in walked.into_iter().rev() {
        copies += u32::from(copies > 0);
        counted.insert(part, copies);
    }
    copies
}
