//! The paper's normal form: a sum of terms `G @ s` and `(G x H) @ s`, for atoms `G` and `H`, that equals the expression.
//!
//! It is proper: read with literals as plain letters, it spells guarded strings and nothing else, so as an ordinary
//! weighted language it is the guarded series of the expression. [`series`] builds it with no proof, and it is then
//! proved equal like any other goal. With `n` tests it has up to `4^n + 2^n` summands.

mod series;
#[cfg(test)]
mod tests;

use web_time::Instant;

use super::caps;
use super::direct::{Finding, Request};
use crate::decide::hypotheses::uses_store;
use crate::engine::Workbench;
use crate::proof::budget::{Attempt, Budget, Limits, Stop};
use crate::proof::certificate::{Certificate, Notes};
use crate::syntax::{Expression, Printer};
use crate::terms::Spelling;
use crate::trusted::kernel::{Name, NameSort, Node, Relation, RelationKind, Statement, Term, Terms};
use crate::trusted::stack::deep;

/// The most tests that the atoms may range over.
const MAX_TESTS: usize = 6;
/// The most symbols in a normal form. It is printed in full, as a name for a part would hide the atoms.
const MAX_SIZE: u64 = 1 << 22;

pub struct Normalized {
    pub normal_form: String,
    /// Proves that the expression equals its normal form, from no hypotheses.
    pub certificate: Certificate,
}

#[derive(Debug, PartialEq, Eq)]
pub enum NormalizeError {
    /// The expression is past a fixed limit or has no normal form, as this says.
    TooLarge(String),
    /// Time or memory ran out, or the oracle cannot decide that the normal form is equal.
    Unknown(String),
}

pub fn normalize(expression: Expression, limits: &Limits) -> Result<Normalized, NormalizeError> {
    let (start, Expression { mut terms, term, spelling, .. }) = (Instant::now(), expression);
    let unknown = |stop: Stop| {
        NormalizeError::Unknown(match stop {
            Stop::Undecided(why) => format!("the normal form was built, but not proved equal to the expression: {why}"),
            stop => stop.reason(limits),
        })
    };
    refuse_what_has_no_form(&terms, term)?;
    let tests = tests_of_atoms(&terms, term)?;
    let sum = series::guarded_sum(&mut terms, &Budget::new(limits), &tests, term).map_err(unknown)?;
    if terms.tree_size(sum) > MAX_SIZE {
        return Err(NormalizeError::TooLarge(format!(
            "the normal form is longer than the limit of {MAX_SIZE} symbols"
        )));
    }
    let sum = grouped_to_the_left(&mut terms, sum);
    let normal_form = Printer::plain(&terms).text(sum);
    let remaining = Limits { timeout: limits.timeout.saturating_sub(start.elapsed()), ..*limits };
    let certificate = certify(terms, [term, sum], spelling, &remaining).map_err(unknown)?;
    Ok(Normalized { normal_form, certificate })
}

fn refuse_what_has_no_form(terms: &Terms, term: Term) -> Result<(), NormalizeError> {
    let first = |sort: NameSort| terms.names_in([term], sort).first().map(|&name| terms.names().text(name));
    Err(NormalizeError::TooLarge(match (uses_store(terms, [term]), first(NameSort::Weight)) {
        (true, _) => "a normal form is a sum over guarded strings, so it has no place for variables: \
                      the expression has an assignment, a condition or a weight `@E`"
            .to_owned(),
        (_, Some(name)) => {
            format!("a normal form has its weights worked out, and `{name}` is unknown: give it a value")
        }
        _ => return Ok(()),
    }))
}

/// All the tests of the input, or only those of `term` if they are too many.
fn tests_of_atoms(terms: &Terms, term: Term) -> Result<Vec<Name>, NormalizeError> {
    let names = terms.names();
    let all: Vec<Name> = names.iter().filter(|&name| names.sort(name) == NameSort::Test).collect();
    let tests = if all.len() <= MAX_TESTS { all } else { terms.names_in([term], NameSort::Test) };
    if tests.len() > MAX_TESTS {
        return Err(NormalizeError::TooLarge(format!(
            "the expression has {} tests, and the limit for a normal form is {MAX_TESTS} tests: \
             it has a summand for each pair of atoms, so each test makes it four times as long",
            tests.len()
        )));
    }
    Ok(tests)
}

/// The term with the fewest brackets. It costs the term's size as a tree.
fn grouped_to_the_left(terms: &mut Terms, term: Term) -> Term {
    let top = terms.node(term);
    if !matches!(top, Node::Plus(..) | Node::Seq(..)) {
        let node = top.map(|part| deep(|| grouped_to_the_left(terms, part)));
        return terms.build(node);
    }
    let (mut operands, mut pending) = (Vec::new(), vec![term]);
    while let Some(part) = pending.pop() {
        match (top, terms.node(part)) {
            (Node::Plus(..), Node::Plus(x, y)) | (Node::Seq(..), Node::Seq(x, y)) => pending.extend([y, x]),
            _ => operands.push(deep(|| grouped_to_the_left(terms, part))),
        }
    }
    if matches!(top, Node::Plus(..)) { terms.sum(operands) } else { terms.product(operands) }
}

fn certify(terms: Terms, [left, right]: [Term; 2], spelling: Spelling, limits: &Limits) -> Attempt<Certificate> {
    let claim = Relation { kind: RelationKind::Equal, left, right };
    let mut bench = Workbench::new(terms, Statement { hypotheses: Vec::new(), claim }, limits)?;
    let chain = match caps::find(&mut bench, Request { wants_proof: true, lemmas: &[], limits, turns: 1 })? {
        Finding::Proved(chain) => chain,
        Finding::Open(why) => return Err(Stop::Undecided(why)),
        _ => return Err(Stop::Bug("the normal form differs from the expression".into())),
    };
    bench.into_proof(chain, Notes { goal: "normal_form".to_owned(), spelling, ..Notes::default() })
}
