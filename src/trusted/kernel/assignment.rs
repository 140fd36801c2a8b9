//! The laws of assignment: those of mutable tests (Grathwohl, Kozen and Mamouras, *KAT + B!*, 2014), with the kernel
//! doing the arithmetic on values.
//!
//! A step names a law and one term, its *subject*, from which the kernel computes the equation. Below, `v` is a value
//! of `x`, `y` is another variable, and `E'` is `E` with `v` for `x`. In the first five laws `any` may stand for `E`,
//! and for `v` if what follows does not read `x`.

use foldhash::HashMap;

use super::{Comparison, Effect, Equation, Name, NameSort, Node, Rejection, Term, Terms};

/// The most values over which one step may sum.
pub const MAX_CASES: u128 = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum AssignmentLaw {
    Overwrite,
    Reorder,
    Condition,
    Weight,
    Independent,
    Evaluate,
    Values,
    Any,
    Unchanged,
    AnyValue,
    AnySkip,
}

impl AssignmentLaw {
    pub const ALL: [AssignmentLaw; 11] = {
        use AssignmentLaw::*;
        [Overwrite, Reorder, Condition, Weight, Independent, Evaluate, Values, Any, Unchanged, AnyValue, AnySkip]
    };

    /// How certificates cite it, how derivations show it, and what it says.
    pub fn name_title_says(self) -> [&'static str; 3] {
        match self {
            Self::Overwrite => ["overwrite", "overwriting", "x := v; x := E = x := E'"],
            Self::Reorder => ["reorder", "reordering assignments", "x := v; y := E = y := E'; x := v"],
            Self::Condition => ["condition", "value into a condition", "x := v; [C] = [C']; x := v"],
            Self::Weight => ["weigh", "value into a weight", "x := v; @E = @E'; x := v"],
            Self::Independent => ["independent", "independence", "x := v; t = t; x := v, for an action or test name t"],
            Self::Evaluate => ["evaluate", "evaluation", "[C], x := E or @E with no variable in C or E is computed"],
            Self::Values => ["values", "cases on a variable", "1 = the sum of [x == v]; x := v over the values of x"],
            Self::Any => ["any", "any as a choice", "x := any = the sum of x := v over the values of x"],
            Self::Unchanged => ["unchanged", "needless assignment", "[x == v]; x := v = [x == v]"],
            Self::AnyValue => ["any_value", "any allows a value", "x := v <= x := any"],
            Self::AnySkip => ["any_skip", "any allows no change", "1 <= x := any"],
        }
    }

    /// The subject is the variable for `Values` and `AnySkip`, `x := v` for `Unchanged` and `AnyValue`, and the left
    /// side for the others.
    pub(super) fn equation(self, terms: &mut Terms, subject: Term) -> Result<Equation, Rejection> {
        let misfit = || Rejection::NotOfTheLaw(subject);
        let (left, right) = match (self, terms.node(subject)) {
            (Self::Evaluate, _) => (subject, evaluated(terms, subject)?),
            (Self::Values, _) => (Term::ONE, sum_over_values(terms, subject, guarded_assignment)?),
            (Self::Any, Node::AssignAny(x)) => {
                (subject, sum_over_values(terms, x, |terms, x, v| terms.make(Node::Assign(x, v)))?)
            }
            (Self::Unchanged, Node::Assign(x, v)) if is_value_of(terms, x, v) => {
                (guarded_assignment(terms, x, v)?, terms.make(Node::Compare(Comparison::Equal, x, v))?)
            }
            (Self::AnyValue, Node::Assign(x, v)) if is_value_of(terms, x, v) => below_any(terms, subject, x)?,
            (Self::AnySkip, _) => below_any(terms, Term::ONE, subject)?,
            (_, Node::Seq(first, second)) => (subject, self.passed(terms, first, second)?.ok_or_else(misfit)?),
            _ => return Err(misfit()),
        };
        Ok(Equation { left, right })
    }

    /// What `first; second` equals by one of the first five laws.
    fn passed(self, terms: &mut Terms, first: Term, second: Term) -> Result<Option<Term>, Rejection> {
        let (x, v) = match terms.node(first) {
            Node::Assign(x, v) if is_value_of(terms, x, v) => (x, Some(v)),
            Node::AssignAny(x) => (x, None),
            _ => return Ok(None),
        };
        let substituted = |terms: &mut Terms, expression: Term| substitute(terms, expression, x, v);
        let node = terms.node(second);
        let fits = match (self, node) {
            (Self::Overwrite, Node::Assign(y, _) | Node::AssignAny(y)) => y == x,
            (Self::Reorder, Node::Assign(y, _) | Node::AssignAny(y)) => y != x,
            (Self::Condition, Node::Compare(..)) | (Self::Weight, Node::Weigh(_)) => true,
            // Never a metavariable, for which an instance could put an assignment.
            (Self::Independent, Node::Name(name)) => {
                matches!(terms.names().sort(name), NameSort::Test | NameSort::Action)
            }
            _ => false,
        };
        let second = match node {
            _ if !fits => return Ok(None),
            Node::Assign(y, expression) => {
                let expression = substituted(terms, expression)?;
                terms.make(Node::Assign(y, expression))?
            }
            Node::Compare(..) | Node::Weigh(_) => substituted(terms, second)?,
            _ => second,
        };
        Ok(Some(if self == Self::Overwrite { second } else { terms.make(Node::Seq(second, first))? }))
    }
}

fn is_value_of(terms: &Terms, x: Term, v: Term) -> bool {
    terms.variable(x).zip(terms.constant(v)).is_some_and(|(x, value)| terms.names().allows(x, value))
}

/// `term` with `v` for `x`. With no `v`, `x` must not occur.
fn substitute(terms: &mut Terms, term: Term, x: Term, v: Option<Term>) -> Result<Term, Rejection> {
    if term == x {
        return v.ok_or(Rejection::NotOfTheLaw(x));
    }
    let mut images = HashMap::default();
    for whole in terms.subterms([term]) {
        let node = terms.node(whole);
        if v.is_none() && node.parts().any(|part| part == x) {
            return Err(Rejection::NotOfTheLaw(whole));
        }
        let image = node.map(|part| v.filter(|_| part == x).or(images.get(&part).copied()).unwrap_or(part));
        if image != node {
            images.insert(whole, terms.make(image)?);
        }
    }
    Ok(images.get(&term).copied().unwrap_or(term))
}

fn evaluated(terms: &mut Terms, term: Term) -> Result<Term, Rejection> {
    Ok(match terms.effect(term, &|_: Name| None)? {
        Effect::Fail => Term::ZERO,
        Effect::Pass => Term::ONE,
        Effect::Set(x, value) => {
            let node = Node::Assign(terms.make(Node::Name(x))?, terms.make_constant(value)?);
            terms.make(node)?
        }
        Effect::Weigh(weight) => {
            let weight = terms.make(Node::Weight(weight))?;
            terms.make(Node::Scale(Term::ONE, weight))?
        }
    })
}

/// `[x == v]; x := v`.
fn guarded_assignment(terms: &mut Terms, x: Term, v: Term) -> Result<Term, Rejection> {
    let node = Node::Seq(terms.make(Node::Compare(Comparison::Equal, x, v))?, terms.make(Node::Assign(x, v))?);
    terms.make(node)
}

/// The sides of `lower <= x := any`.
fn below_any(terms: &mut Terms, lower: Term, x: Term) -> Result<(Term, Term), Rejection> {
    let any = terms.make(Node::AssignAny(x))?;
    Ok((terms.make(Node::Plus(lower, any))?, any))
}

/// The summand for a variable and one of its values.
type Case = fn(&mut Terms, Term, Term) -> Result<Term, Rejection>;

fn sum_over_values(terms: &mut Terms, x: Term, case: Case) -> Result<Term, Rejection> {
    let domain = terms.names().domain(terms.variable(x).ok_or(Rejection::NotOfTheLaw(x))?).clone();
    if domain.size() > MAX_CASES {
        return Err(Rejection::TooManyCases);
    }
    let summand = |value| terms.make_constant(value).and_then(|v| case(terms, x, v));
    let summands: Vec<Term> = domain.values().map(summand).collect::<Result<_, _>>()?;
    balanced_sum(terms, &summands)
}

/// The sum of the first half, rounded down, plus that of the rest.
fn balanced_sum(terms: &mut Terms, summands: &[Term]) -> Result<Term, Rejection> {
    if let [only] = summands {
        return Ok(*only);
    }
    let (first, second) = summands.split_at(summands.len() / 2);
    let node = Node::Plus(balanced_sum(terms, first)?, balanced_sum(terms, second)?);
    terms.make(node)
}
