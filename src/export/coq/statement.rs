//! The goal's relations, which are there to be read. Only `let`s and large or repeated parts are given names.

use std::io;

use rustc_hash::FxHashMap;

use super::identifiers::{Identifiers, comment};
use super::semiring::Radix;
use super::terms::TermWriter;
use crate::proof::certificate::Certificate;
use crate::syntax::regex::Style;
use crate::trusted::kernel::{Node, Statement, Term, Terms};

/// The most operators that a term shows before it is named. Coq's parser recurses, so it needs a limit.
const TERM_SIZE: usize = 400;
/// The same for a term that occurs more than once.
const REPEATED_TERM_SIZE: usize = 30;

/// For regular expressions, a line of comment for each of `names` with the characters that it stands for.
pub fn legend(certificate: &Certificate, names: &[Term]) -> String {
    let terms = certificate.terms();
    let Some(style) = Style::of(terms, &certificate.notes.spelling) else { return String::new() };
    let line = |&term: &Term| match terms.node(term) {
        Node::Name(name) => comment(&format!("{} stands for {}", terms.names().text(name), style.action(name))) + "\n",
        _ => String::new(),
    };
    names.iter().map(line).collect()
}

/// The subterms of `statement` to name, parts before wholes: the large ones, and those that are `wanted`.
pub fn parts_to_name(terms: &Terms, statement: &Statement, wanted: impl Fn(Term) -> bool) -> Vec<Term> {
    let mut subterms = terms.subterms(statement.sides());
    let (mut occurrences, mut sizes) = (vec![0u8; terms.len()], vec![0u16; terms.len()]);
    for part in subterms.iter().flat_map(|&term| terms.node(term).parts()) {
        occurrences[part.index()] = occurrences[part.index()].saturating_add(1);
    }
    subterms.retain(|&term| {
        let parts = terms.node(term).parts().map(|part| sizes[part.index()]);
        let size = parts.reduce(|first, second| first + second).map_or(0, |parts| parts + 1);
        let limit = if occurrences[term.index()] > 1 { REPEATED_TERM_SIZE } else { TERM_SIZE };
        let is_named = usize::from(size) > limit || wanted(term);
        sizes[term.index()] = if is_named { 0 } else { size };
        is_named
    });
    subterms
}

/// Defines the parts that need a name, and gives the text of each hypothesis, and then of the claim.
pub fn relations(
    writer: &mut TermWriter,
    identifiers: &mut Identifiers,
    statement: &Statement,
    lets: &[(String, Term)],
) -> io::Result<Vec<String>> {
    let lets = lets.iter().rev().filter(|(_, term)| writer.terms.node(*term).parts().next().is_some());
    let lets: FxHashMap<Term, &str> = lets.map(|(name, term)| (*term, name.as_str())).collect();
    let mut unnamed = 0;
    for term in parts_to_name(writer.terms, statement, |it| lets.contains_key(&it) || writer.is_long_literal(it)) {
        let name = identifiers.fresh(&lets.get(&term).map_or_else(
            || {
                unnamed += 1;
                format!("part{unnamed}")
            },
            |&name| name.to_owned(),
        ));
        writer.define(term, &name, Radix::Decimal)?;
        writer.bind(term, &name);
    }
    Ok(statement.hypotheses.iter().chain([&statement.claim]).map(|&it| writer.relation(it)).collect())
}
