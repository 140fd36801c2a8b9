//! A proof as a Coq file that needs only the standard library.
//!
//! The file defines the semiring, states the axioms as a record, and proves the goal for every algebra that satisfies
//! them. A goal with variables adds a second record, of the laws of assignment.

mod appearances;
pub(super) mod axioms;
mod cases;
mod facts;
pub(super) mod identifiers;
mod instances;
pub(super) mod mentions;
pub(super) mod proof;
pub(super) mod semiring;
pub(super) mod statement;
mod store;
pub(super) mod terms;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

use self::identifiers::{Identifiers, comment};
use self::mentions::Mentions;
use self::proof::ProofWriter;
use self::store::StoreNumbers;
use self::terms::TermWriter;
use super::steps::Steps;
use crate::proof::certificate::Certificate;
use crate::trusted::kernel::{NameSort, Node, Sort, Term, Theorem};

const STORE_RULES: &str = "\
Hypothesis _assignments : Assignments.
Definition _yes := @Logic.eq_refl Datatypes.bool true.
Definition _zero_is_independent : independent 0 :=
  fun c _ => _trans (zero_right _laws [c]) (_sym (zero_left _laws [c])).
";

pub fn write(certificate: &Certificate, proof: Theorem, out: &mut dyn Write) -> io::Result<()> {
    let (kernel, terms) = (certificate.kernel(), certificate.terms());
    let steps = Steps::of(kernel, [proof]);
    let mentions = Mentions::of(kernel, &steps);
    let numbering = StoreNumbers::new(terms, &[&mentions.names[..], &mentions.other_names].concat());
    let store_names = store::RESERVED.split_whitespace().filter(|_| mentions.has_store);
    let mut identifiers = Identifiers::new(axioms::reserved().chain(store_names));
    let mut writer = TermWriter::new(terms, semiring::literal, out);

    write_laws(&mut writer, &mentions, &numbering)?;
    let legend = statement::legend(certificate, &mentions.names);
    writer.line(&format!("(** * The names of the goal, and its abbreviations *)\n{legend}"))?;
    let mut names = mentions.names.clone();
    names.sort_by_key(|&name| terms.sort(name));
    for &name in names.iter().chain(&mentions.other_names) {
        declare(&mut writer, &mut identifiers, &numbering, name)?;
    }
    let theorem = identifiers.fresh(&super::document::goal_name(certificate));
    let lets = &certificate.notes.spelling.lets;
    let relations = statement::relations(&mut writer, &mut identifiers, certificate.statement(), lets)?;

    names.retain(|&name| matches!(terms.sort(name), Sort::Test | Sort::Term));
    let tests = &names[..names.partition_point(|&name| terms.is_test(name))];
    let independent = if mentions.has_store { &names[..] } else { &[] };
    writer.line(concat!(
        "\n(** * The proof *)\n\nSection Proof.\nHypothesis _laws : WKAT.\n",
        include_str!("equality.v")
    ))?;
    if mentions.has_store {
        writer.line(STORE_RULES)?;
    }
    ProofWriter::new(kernel, &steps, &mut writer).write(
        tests,
        independent,
        &relations[..relations.len() - 1],
        proof,
    )?;

    writer.line(&format!("End Proof.\n\n(** * The theorem *)\n\nTheorem {theorem} :\n  WKAT ->"))?;
    if mentions.has_store {
        writer.line("  Assignments ->")?;
    }
    for (property, names) in [("test", tests), ("independent", independent)] {
        for &name in names {
            let name = writer.argument(name)?;
            writer.line(&format!("  {property} {name} ->"))?;
        }
    }
    writer.line(&format!(
        "  {}.\n\
         (* [using Type] makes Coq refuse a proof that assumes anything but what stands above. *)\n\
         Proof using Type. exact _proof. Qed.\n\n\
         End Goal.\n\n\
         Print Assumptions {theorem}.",
        relations.join(" ->\n  ")
    ))
}

/// The semiring, the algebra and the laws that it is to satisfy.
fn write_laws(writer: &mut TermWriter, mentions: &Mentions, numbering: &StoreNumbers) -> io::Result<()> {
    let semiring = writer.terms.semiring();
    let libraries = [
        (" NArith Sumbool", true),
        (" QArith", semiring.size().is_none()),
        (" ZArith Bool List", mentions.has_store),
        (" Eqdep_dec Lia", mentions.has_cases),
    ];
    writer.line(&format!(
        "(* Written by wkat. To trust the theorem at the end, read it and all that comes before \"The proof\". *)\n\n\
         Require Import{}.\n\n\
         (** * The semiring of weights *)\n\n{}\n{}\n",
        libraries.iter().filter(|(_, is_needed)| *is_needed).map(|(names, _)| *names).collect::<String>(),
        comment(&crate::syntax::semiring_text(semiring).chars().take(100).collect::<String>()),
        semiring::definition(semiring, mentions),
    ))?;
    if mentions.has_store {
        writer.line(&numbering.expressions(writer.terms))?;
    }
    writer.line("(** * The algebra: any type [K] with these operations *)\n\nSection Goal.\n\nVariable K : Type.")?;
    writer.line(&axioms::algebra(writer.terms))?;
    if mentions.has_store { writer.line(include_str!("assignments.v")) } else { Ok(()) }
}

fn declare(
    writer: &mut TermWriter,
    identifiers: &mut Identifiers,
    numbering: &StoreNumbers,
    term: Term,
) -> io::Result<()> {
    let Node::Name(name) = writer.terms.node(term) else { return Ok(()) };
    let text = writer.terms.names().text(name);
    let identifier = identifiers.fresh(text);
    let (declaration, kind) = match writer.terms.names().sort(name) {
        NameSort::Test => (format!("Variable {identifier} : K."), "test"),
        NameSort::Action => (format!("Variable {identifier} : K."), "action"),
        NameSort::Weight => (format!("Variable {identifier} : W.t."), "unknown weight"),
        NameSort::Variable => {
            (format!("Definition {identifier} := E.declared {}.", numbering.number(name)), "variable")
        }
        NameSort::Label => (format!("Definition {identifier} := E.number {}.", numbering.number(name)), "listed name"),
    };
    let line = format!("{declaration} {}", comment(&format!("the {kind} {text}")));
    writer.bind(term, &identifier);
    writer.line(&line)
}
