//! The axioms as a Coq record, from the same data as the kernel's.

use std::io;

use super::terms::{Literal, TermWriter};
use crate::trusted::kernel::{Axiom, Node, Terms, axioms, notation};

/// What `algebra.v` and the record declare, besides the axioms' names.
const DECLARED: &str = "K W WKAT Build_WKAT true false zero one plus seq star neg scale test \
    test_zero test_one test_plus test_seq test_neg";

pub fn reserved<'a>() -> impl Iterator<Item = &'a str> {
    DECLARED.split_whitespace().chain(axioms().iter().map(|axiom| axiom.name))
}

/// The operations on `K`, and the record `WKAT`. It has every axiom, used or not, so it is the same in every file.
pub fn algebra(terms: &Terms) -> String {
    let fields: Vec<String> = axioms().iter().map(|axiom| field(terms.sibling(), axiom)).collect();
    format!("{}{}\n}}.\n", include_str!("algebra.v"), fields.join(";\n"))
}

fn field(mut terms: Terms, axiom: &Axiom) -> String {
    let (mut relations, conclusion) = notation::rule(&mut terms, axiom.says);
    relations.push(conclusion);
    let equations: Vec<_> = relations.iter().flat_map(|it| it.equation(&mut terms)).collect();
    let mut nowhere = io::sink();
    let constant: Literal = |semiring, it, _| if it == semiring.zero() { "W.zero" } else { "W.one" }.to_owned();
    let mut writer = TermWriter::new(&terms, constant, &mut nowhere);
    let (mut binders, mut parts) = (Vec::new(), Vec::new());
    for term in terms.subterms(equations.iter().flat_map(|it| [it.left, it.right])) {
        if let Node::Metavariable(_, number) = terms.node(term) {
            let letter = char::from(b'a' + number as u8).to_string();
            writer.bind(term, &letter);
            parts.extend(terms.is_test(term).then(|| format!("test {letter}")));
            binders.push(letter);
        }
    }
    parts.extend(relations.iter().map(|&it| writer.relation(it)));
    format!("  {} : forall {}, {}", axiom.name, binders.join(" "), parts.join(" -> "))
}
