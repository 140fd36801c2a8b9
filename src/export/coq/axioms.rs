//! The axioms as a Coq record, from the same data as the kernel's.

use std::io;

use super::semiring::literal;
use super::terms::TermWriter;
use crate::trusted::kernel::{Axiom, Node, Terms, axioms, notation};

/// What `algebra.v` and the record declare, besides the axioms' names.
const DECLARED: &str = "K W WKAT Build_WKAT true false zero one plus seq star neg scale test \
    test_zero test_one test_plus test_seq test_neg";

pub fn reserved<'a>() -> impl Iterator<Item = &'a str> {
    DECLARED.split_whitespace().chain(axioms().iter().map(|axiom| axiom.name))
}

/// The operations on `K`, and the record `WKAT`. It has every axiom, used or not, so it is the same in every file.
pub fn algebra(terms: &Terms) -> String {
    let (semiring, mut nowhere) = (terms.semiring(), io::sink());
    let mut writer = TermWriter::new(terms.sibling(), literal, &mut nowhere);
    for (weight, name) in [(semiring.zero(), "W.zero"), (semiring.one(), "W.one")] {
        let weight = writer.terms.weight(weight);
        writer.bind(weight, name);
    }
    let fields: Vec<String> = axioms().iter().map(|axiom| field(&mut writer, axiom)).collect();
    format!("{}{}\n}}.\n", include_str!("algebra.v"), fields.join(";\n"))
}

fn field(writer: &mut TermWriter, axiom: &Axiom) -> String {
    let (mut relations, conclusion) = notation::rule(&mut writer.terms, axiom.says);
    relations.push(conclusion);
    let equations: Vec<_> = relations.iter().flat_map(|it| it.equation(&mut writer.terms)).collect();
    let (mut binders, mut parts) = (Vec::new(), Vec::new());
    for term in writer.terms.subterms(equations.iter().flat_map(|it| [it.left, it.right])) {
        if let Node::Metavariable(_, number) = writer.terms.node(term) {
            let letter = char::from(b'a' + number as u8).to_string();
            writer.bind(term, &letter);
            parts.extend(writer.terms.is_test(term).then(|| format!("test {letter}")));
            binders.push(letter);
        }
    }
    parts.extend(relations.iter().map(|&it| writer.relation(it)));
    format!("  {} : forall {}, {}", axiom.name, binders.join(" "), parts.join(" -> "))
}
