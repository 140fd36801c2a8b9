//! A store is the term `x := 1; (y := any; 1)`, with its variables in order. A variable that it leaves out still has
//! its first value, which nobody has asked for yet. `any` stays a choice until the variable is read.

use crate::trusted::kernel::{Comparison, Name, Node, Term, Terms, Value};

pub const EMPTY: Term = Term::ONE;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    Unset,
    Any,
    Value(Value),
}

/// The first assignment of a store and the rest, or the store and the term of a continuation.
pub fn split(terms: &Terms, store: Term) -> Option<(Term, Term)> {
    if let Node::Seq(first, rest) = terms.node(store) { Some((first, rest)) } else { None }
}

/// The variable that `term` assigns, if it is an assignment.
pub fn target(terms: &Terms, term: Term) -> Option<Name> {
    if let Node::Assign(x, _) | Node::AssignAny(x) = terms.node(term) { terms.variable(x) } else { None }
}

pub fn slots(terms: &Terms, store: Term) -> impl Iterator<Item = (Name, Binding)> {
    let links = std::iter::successors(split(terms, store), |&(_, rest)| split(terms, rest));
    links.filter_map(|(first, _)| match assigned(terms, first) {
        Some((variable, value)) => Some((variable, Binding::Value(value))),
        None => target(terms, first).map(|variable| (variable, Binding::Any)),
    })
}

pub fn slot(terms: &Terms, store: Term, variable: Name) -> Binding {
    slots(terms, store).find(|&(x, _)| x == variable).map_or(Binding::Unset, |(_, slot)| slot)
}

pub fn value(terms: &Terms, store: Term, variable: Name) -> Option<Value> {
    if let Binding::Value(value) = slot(terms, store, variable) { Some(value) } else { None }
}

/// The store after `x := v` or `x := any`.
pub fn with(terms: &mut Terms, mut store: Term, assignment: Term) -> Term {
    let (variable, mut before) = (target(terms, assignment), smallvec::SmallVec::<[Term; 8]>::new());
    while let Some((first, rest)) = split(terms, store).filter(|&(first, _)| target(terms, first) <= variable) {
        before.extend((target(terms, first) != variable).then_some(first));
        store = rest;
    }
    before.push(assignment);
    before.into_iter().rev().fold(store, |rest, first| terms.seq(first, rest))
}

/// The store once the first value of a variable is known to be the one in `assignment`.
pub fn observed(terms: &mut Terms, store: Term, assignment: Term) -> Term {
    let is_unset = target(terms, assignment).is_some_and(|x| slot(terms, store, x) == Binding::Unset);
    if is_unset { with(terms, store, assignment) } else { store }
}

fn operands(terms: &mut Terms, variable: Name, value: Value) -> (Term, Term) {
    (terms.name(variable), terms.make_constant(value).expect("every value is a term"))
}

/// `x := v`.
pub fn assignment(terms: &mut Terms, variable: Name, value: Value) -> Term {
    let (x, v) = operands(terms, variable, value);
    terms.build(Node::Assign(x, v))
}

/// `x := any`.
pub fn choice(terms: &mut Terms, variable: Name) -> Term {
    let x = terms.name(variable);
    terms.build(Node::AssignAny(x))
}

/// `[x ~ v]`.
pub fn comparison(terms: &mut Terms, variable: Name, comparison: Comparison, value: Value) -> Term {
    let (x, v) = operands(terms, variable, value);
    terms.build(Node::Compare(comparison, x, v))
}

/// How the last stores that `lower` allows lie among those of `upper`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    Within,
    Apart,
    /// It depends on the value that `lower` chooses for this variable, or else on the variable's first value.
    DependsOn(Name),
}

pub fn fit(terms: &Terms, lower: Term, upper: Term) -> Fit {
    let mut fit = Fit::Within;
    for (variable, _) in slots(terms, lower).chain(slots(terms, upper)) {
        match (slot(terms, lower, variable), slot(terms, upper, variable)) {
            (_, Binding::Any) => {}
            (Binding::Value(x), Binding::Value(y)) if x == y => {}
            (Binding::Value(_), Binding::Value(_)) => return Fit::Apart,
            _ => fit = Fit::DependsOn(variable),
        }
    }
    fit
}

/// The `x` and `v` of `x := v`.
pub fn assigned(terms: &Terms, assignment: Term) -> Option<(Name, Value)> {
    let Node::Assign(x, v) = terms.node(assignment) else { return None };
    terms.variable(x).zip(terms.constant(v))
}
