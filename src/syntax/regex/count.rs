//! Repeats as terms: `e{2,4}` is `e e (1 + e (1 + e))`, and `e{2,}` is `e e e*`.
//!
//! The optional copies nest, so that a string has one way through them.

use std::fmt;

use crate::terms::{Form, Spelling};
use crate::trusted::kernel::{Node, Term, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Count {
    pub least: u32,
    pub most: Option<u32>,
}

impl Count {
    pub const STAR: Self = Self { least: 0, most: None };
    pub const PLUS: Self = Self { least: 1, most: None };
    pub const OPTIONAL: Self = Self { least: 0, most: Some(1) };

    pub fn exactly(copies: u32) -> Self {
        Self { least: copies, most: Some(copies) }
    }

    /// The term, whose form is noted in `spelling`.
    pub fn build(self, terms: &mut Terms, spelling: &mut Spelling, base: Term) -> Term {
        let required = terms.product(std::iter::repeat_n(base, self.least as usize));
        let rest = match self.most.map(|most| most - self.least) {
            Some(0) => {
                spelling.forms.extend((self.least > 1).then_some((required, Form::Power(self.least))));
                return required;
            }
            None => terms.star(base),
            Some(copies) => (1..copies).fold(terms.plus(Term::ONE, base), |inner, _| {
                let one_more = terms.seq(base, inner);
                terms.plus(Term::ONE, one_more)
            }),
        };
        let term = if self.least == 0 { rest } else { terms.seq(required, rest) };
        match self {
            Self::STAR => {}
            Self::OPTIONAL => _ = spelling.forms.insert(term, Form::Optional),
            Self::PLUS => _ = spelling.forms.insert(term, Form::Repeat),
            Self { least, most } => _ = spelling.forms.insert(term, Form::Count(least, most)),
        }
        term
    }

    /// The term that `term` repeats so often, if [`Count::build`] would make it so and some copies are optional.
    pub fn base_of(self, terms: &Terms, term: Term) -> Option<Term> {
        let parts = |term| if let Node::Seq(first, last) = terms.node(term) { Some((first, last)) } else { None };
        let optional = |term| if let Node::Plus(Term::ONE, it) = terms.node(term) { Some(it) } else { None };
        let (required, rest) = if self.least == 0 { (Term::ONE, term) } else { parts(term)? };
        let base = match (self.most, terms.node(rest)) {
            (None, Node::Star(base)) => base,
            (None, _) => return None,
            (Some(most), _) => {
                let (copies, first) = (most.checked_sub(self.least).filter(|&it| it > 0)?, optional(rest)?);
                let base = if copies == 1 { first } else { parts(first)?.0 };
                let inner = |copy, _| optional(parts(copy).filter(|it| it.0 == base)?.1);
                Some((1..copies).try_fold(first, inner)?).filter(|&last| last == base)?
            }
        };
        let earlier = |copies, _| Some(parts(copies).filter(|it| it.1 == base)?.0);
        (self.least == 0 || (1..self.least).try_fold(required, earlier)? == base).then_some(base)
    }
}

impl fmt::Display for Count {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::STAR => out.write_str("*"),
            Self::PLUS => out.write_str("+"),
            Self::OPTIONAL => out.write_str("?"),
            Self { least, most: None } => write!(out, "{{{least},}}"),
            Self { least, most: Some(most) } if least == most => write!(out, "{{{least}}}"),
            Self { least, most: Some(most) } => write!(out, "{{{least},{most}}}"),
        }
    }
}
