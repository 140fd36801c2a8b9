//! The sides of a rule, flattened as tidy terms are.

use crate::engine::tidy::{Expr, Exprs, Parts, Scalar, TidyShape};
use crate::trusted::kernel::{Node, Sort, Term, Terms};

/// The place of a variable in [`RuleBindings`].
pub type VariableSlot = usize;

/// A rule's variables come first, in the order of the alphabet. The last three are what lies around a match: the
/// factors before it, those after it, and the other summands.
pub const AROUND: [VariableSlot; 3] = [13, 14, 15];

/// A weight `s` is bound as the term `1@s`.
pub type RuleBindings = [Option<Expr>; 16];

#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    Constant(Expr),
    Variable(Sort, VariableSlot),
    Not(Box<Pattern>),
    /// Variables come last, so that the other summands bind them.
    Sum(Vec<Pattern>),
    /// Its weights are among its factors.
    Product(Vec<Pattern>),
    Star(Box<Pattern>),
    /// Arithmetic on weights, which is computed and never matched.
    Arithmetic(WeightOperator, Vec<Pattern>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WeightOperator {
    Sum,
    Product,
    Star,
}

impl Pattern {
    /// `variables` gives the slots. `constant` reads what only a goal has: its names, and its weights `s` as `1@s`.
    pub fn new(terms: &Terms, variables: &[Term], term: Term, constant: &mut dyn FnMut(Term) -> Expr) -> Self {
        let node = terms.node(term);
        if node.uses_store() {
            return Self::Constant(constant(term));
        }
        let mut parts: Vec<Pattern> = node.parts().map(|part| Self::new(terms, variables, part, constant)).collect();
        match node {
            Node::Zero => Self::Constant(Expr::ZERO),
            Node::One => Self::Constant(Expr::ONE),
            Node::Metavariable(sort, _) => Self::Variable(sort, variables.iter().take_while(|&&it| it != term).count()),
            Node::Not(_) => Self::Not(Box::new(parts.remove(0))),
            Node::Star(_) => Self::Star(Box::new(parts.remove(0))),
            Node::Plus(..) => {
                let flatten = |part| if let Self::Sum(inner) = part { inner } else { vec![part] };
                let mut summands: Vec<Pattern> = parts.into_iter().flat_map(flatten).collect();
                summands.sort_by_key(|summand| matches!(summand, Self::Variable(Sort::Term, _)));
                Self::Sum(summands)
            }
            Node::Seq(..) | Node::Scale(..) => {
                let flatten = |part| if let Self::Product(inner) = part { inner } else { vec![part] };
                Self::Product(parts.into_iter().flat_map(flatten).collect())
            }
            Node::Weight(weight) if weight == terms.semiring().zero() => Self::Arithmetic(WeightOperator::Sum, parts),
            Node::WeightSum(..) => Self::Arithmetic(WeightOperator::Sum, parts),
            Node::Weight(weight) if weight == terms.semiring().one() => {
                Self::Arithmetic(WeightOperator::Product, parts)
            }
            Node::WeightProduct(..) => Self::Arithmetic(WeightOperator::Product, parts),
            Node::WeightStar(_) => Self::Arithmetic(WeightOperator::Star, parts),
            _ => Self::Constant(constant(term)),
        }
    }

    pub fn parts(&self) -> &[Pattern] {
        match self {
            Self::Constant(_) | Self::Variable(..) => &[],
            Self::Not(part) | Self::Star(part) => std::slice::from_ref(part),
            Self::Sum(parts) | Self::Product(parts) | Self::Arithmetic(_, parts) => parts,
        }
    }

    /// How many occurrences of variables pass `test`.
    pub fn count(&self, test: &impl Fn(Sort, VariableSlot) -> bool) -> usize {
        match *self {
            Self::Variable(sort, slot) => usize::from(test(sort, slot)),
            _ => self.parts().iter().map(|part| part.count(test)).sum(),
        }
    }

    /// Whether it adds weights or stars one, which can be done only if they are known.
    pub fn computes(&self) -> bool {
        matches!(self, Self::Arithmetic(WeightOperator::Sum | WeightOperator::Star, parts) if !parts.is_empty())
            || self.parts().iter().any(Self::computes)
    }

    pub fn is_bound(&self, bindings: &RuleBindings) -> bool {
        match *self {
            Self::Variable(_, slot) => bindings[slot].is_some(),
            _ => self.parts().iter().all(|part| part.is_bound(bindings)),
        }
    }

    /// False if a glance at the operators shows that there is no match.
    pub fn may_match(&self, exprs: &Exprs, expr: Expr) -> bool {
        let is_among = |pattern: &Pattern, parts: &[Expr]| parts.iter().any(|&part| pattern.may_match(exprs, part));
        match (self, exprs.shape(expr)) {
            (Self::Star(pattern), &TidyShape::Star(body)) => pattern.may_match(exprs, body),
            (Self::Sum(patterns), TidyShape::Sum(summands)) => patterns.iter().all(|it| is_among(it, summands)),
            (Self::Star(_) | Self::Sum(_), _) => false,
            (Self::Product(patterns), shape) => {
                let factors =
                    if let TidyShape::Product(_, factors) = shape { factors } else { std::slice::from_ref(&expr) };
                patterns.iter().all(|it| !matches!(it, Self::Star(_) | Self::Sum(_)) || is_among(it, factors))
            }
            (Self::Constant(Expr::ZERO | Expr::ONE) | Self::Variable(Sort::Test, _), _) => exprs.is_test(expr),
            _ => true,
        }
    }

    /// This pattern as a part of a longer sum or product. With `is_greedy`, a variable that ends a product and occurs
    /// nowhere else gets no neighbour, so it takes all there is on its side.
    pub fn surrounded(&self, is_greedy: bool) -> Self {
        let [before, after, others] = AROUND.map(|slot| Self::Variable(Sort::Term, slot));
        match self {
            Self::Sum(summands) => Self::Sum(summands.iter().cloned().chain([others]).collect()),
            Self::Product(factors) => {
                let is_open = |end: Option<&Pattern>| match end {
                    Some(&Self::Variable(Sort::Term, slot)) => is_greedy && self.count(&|_, it| it == slot) == 1,
                    _ => false,
                };
                let is_term =
                    |factor: &&Pattern| !matches!(factor, Self::Variable(Sort::Weight, _) | Self::Arithmetic(..));
                let before = (!is_open(factors.iter().find(is_term))).then_some(before);
                let after = (!is_open(factors.iter().rfind(is_term))).then_some(after);
                Self::Product(before.into_iter().chain(factors.iter().cloned()).chain(after).collect())
            }
            _ => self.clone(),
        }
    }

    /// Every variable must be bound.
    pub fn instance(&self, exprs: &mut Exprs, bindings: &RuleBindings) -> Expr {
        let parts: Parts = self.parts().iter().map(|part| part.instance(exprs, bindings)).collect();
        match *self {
            Self::Constant(expr) => expr,
            Self::Variable(_, slot) => bindings[slot].expect("an instance binds every variable"),
            Self::Not(_) => exprs.not(parts[0]),
            Self::Sum(_) => exprs.sum(&parts),
            Self::Product(_) => exprs.product(&parts),
            Self::Star(_) => exprs.star(parts[0]),
            Self::Arithmetic(operator, _) => {
                let (scalars, semiring) = (&exprs.scalars, &exprs.scalars.semiring);
                let weights = parts.iter().map(|&part| exprs.weight(part));
                let product = weights.clone().fold(scalars.one(), |s, t| scalars.mul(s, t));
                let value = match operator {
                    WeightOperator::Sum => Scalar::of(weights.fold(semiring.zero(), |s, t| semiring.add(s, t.known))),
                    WeightOperator::Product => product,
                    WeightOperator::Star => Scalar::of(semiring.star(product.known)),
                };
                exprs.scalar(value)
            }
        }
    }
}
