//! A proof as a lemma about any Kleene algebra with tests of Coq's relation-algebra library (D. Pous).
//!
//! A module replays the proof as the Coq export does, for any algebra with the axioms, and `pairs.v` makes such an
//! algebra out of the library's. The lemma that follows mentions nothing of the module.

mod notation;

use std::io::{self, Write};

use self::notation::LibraryNotation;
use super::coq::identifiers::Identifiers;
use super::coq::mentions::Mentions;
use super::coq::proof::ProofWriter;
use super::coq::terms::TermWriter;
use super::coq::{axioms, statement};
use super::steps::Steps;
use super::{ExportError, Unfit};
use crate::proof::certificate::Certificate;
use crate::trusted::kernel::{Node, RelationKind, Semiring, Sort, Term, Theorem, Weight};

/// The library's names that the statement uses.
const RESERVED: [&str; 5] = ["ob", "tst", "zer", "top", "bot"];

/// The weights that a proof may pass through. See [`obstacle`].
const BOOLEANS: &str = "\
Module W.
  Definition t := bool.
  Definition zero := false.
  Definition one := true.
  Definition add := orb.
  Definition mul := andb.
  Definition star (x : t) := true.
End W.";

pub fn write(certificate: &Certificate, proof: Theorem, out: &mut dyn Write) -> Result<(), ExportError> {
    let (kernel, terms) = (certificate.kernel(), certificate.terms());
    let steps = Steps::of(kernel, [proof]);
    let mentions = Mentions::of(kernel, &steps);
    if let Some(obstacle) = obstacle(certificate, &mentions) {
        let message = format!("the algebras of relation-algebra have no weights and no variables, and {obstacle}");
        return Err(Unfit::Inexpressible(message + ": export it with `--to coq`").into());
    }
    let mut names = mentions.names.clone();
    names.sort_by_key(|&name| terms.sort(name));
    let lemma = LibraryLemma::new(certificate, &names);

    let mut writer = TermWriter::new(terms, |semiring, it, _| (it != semiring.zero()).to_string(), out);
    writer.line(&format!(
        "(* Written by wkat. Only the lemma at the end is to be read: the module holds its proof. *)\n\n\
         From RelationAlgebra Require Import kat.\n\n\
         Module {}.\nLocal Unset Implicit Arguments.\nLocal Set Warnings \"-notation-overridden\".\n\n{}\n\n\
         Section Proof.\nVariables (K : Type) (equal : K -> K -> Prop).\n\
         Local Notation \"x = y\" := (equal x y) : type_scope.\n{}\n{}",
        lemma.module,
        BOOLEANS,
        axioms::algebra(terms),
        include_str!("equality.v"),
    ))?;
    for &name in &names {
        let number = writer.next_number();
        writer.bind(name, &format!("_n{number}"));
        writer.line(&format!("Variable _n{number} : K."))?;
    }
    let relations = statement::relations(&mut writer, &mut Identifiers::new([]), certificate.statement(), &[])?;
    let tests = &names[..names.partition_point(|&name| terms.is_test(name))];
    ProofWriter::new(kernel, &steps, &mut writer).write(tests, &[], &relations[..relations.len() - 1], proof)?;
    writer.line(&format!("End Proof.\n\n{}End {}.\n", include_str!("pairs.v"), lemma.module))?;
    out.write_all(statement::legend(certificate, &names).as_bytes())?;
    Ok(lemma.write(out)?)
}

/// Why the library cannot state the goal, or cannot follow its proof.
///
/// A proof may pass through weights that its goal lacks. Those that are at least `one` stay so under sum, product and
/// star, so with `true` for each of them and `false` for `zero`, the arithmetic of the proof still holds.
fn obstacle(certificate: &Certificate, mentions: &Mentions) -> Option<&'static str> {
    let (terms, semiring): (_, &Semiring) = (certificate.terms(), certificate.terms().semiring());
    let stated = terms.subterms(certificate.statement().sides());
    let is_boolean = |it: Weight| it == semiring.zero() || semiring.is_below(semiring.one(), it);
    let has_other_weights = mentions.weights.iter().any(|&it| !terms.value(it).is_some_and(is_boolean))
        || !mentions.weights.is_empty() && semiring.zero() == semiring.one();
    let obstacles = [
        (stated.iter().any(|&it| terms.sort(it) == Sort::Weight), "this goal has a weight"),
        (stated.iter().any(|&it| terms.node(it).uses_store()), "this goal has a variable"),
        (has_other_weights || mentions.has_cases, "this proof computes with weights"),
        (mentions.has_store, "this proof uses a variable"),
    ];
    obstacles.into_iter().find_map(|(applies, why)| applies.then_some(why))
}

/// The lemma for the user, with the goal's own names.
struct LibraryLemma<'a> {
    certificate: &'a Certificate,
    identifiers: Identifiers,
    /// Tests first.
    names: Vec<(Term, String)>,
    name: String,
    module: String,
}

impl<'a> LibraryLemma<'a> {
    fn new(certificate: &'a Certificate, names: &[Term]) -> Self {
        let (terms, mut identifiers) = (certificate.terms(), Identifiers::new(RESERVED));
        let identify = |&term: &Term| match terms.node(term) {
            Node::Name(name) => Some((term, identifiers.fresh(terms.names().text(name)))),
            _ => None,
        };
        let names = names.iter().filter_map(identify).collect();
        let name = Identifiers::new(RESERVED).fresh(&super::document::goal_name(certificate));
        Self { certificate, identifiers, names, module: format!("{name}_proof"), name }
    }

    fn write(mut self, out: &mut dyn Write) -> io::Result<()> {
        let (terms, statement) = (self.certificate.terms(), self.certificate.statement());
        let [algebra, laws, object] = &["X", "L", "n"].map(|it| self.identifiers.fresh(it));
        let (as_terms, as_tests) = Default::default();
        let mut notation = LibraryNotation { terms, algebra, object, as_terms, as_tests };
        let (term_type, test_type) = (notation.term_type(), format!("tst {object}"));
        let (tests, actions) = self.names.split_at(self.names.partition_point(|&(it, _)| terms.is_test(it)));
        notation.as_terms.extend(tests.iter().map(|(test, name)| (*test, format!("[{name}]"))));
        notation.as_terms.extend(actions.iter().cloned());
        notation.as_tests.extend(tests.iter().cloned());

        write!(
            out,
            "Lemma {} {{{algebra} : kat.ops}} {{{laws} : kat.laws {algebra}}} {{{object} : ob {algebra}}}",
            self.name
        )?;
        for (names, of_type) in [(tests, &test_type), (actions, &term_type)] {
            if !names.is_empty() {
                write!(out, " ({}: {of_type})", names.iter().map(|(_, name)| format!("{name} ")).collect::<String>())?;
            }
        }
        for (number, part) in (1..).zip(statement::parts_to_name(terms, statement, |_| false)) {
            let name = self.identifiers.fresh(&format!("part{number}"));
            write!(out, "\n  ({name} : {term_type} := {})", notation.term(part))?;
            notation.as_terms.insert(part, name);
            if terms.is_test(part) {
                let name = self.identifiers.fresh(&format!("test{number}"));
                write!(out, "\n  ({name} : {test_type} := {})", notation.test(part))?;
                notation.as_tests.insert(part, name);
            }
        }
        writeln!(out, " :")?;
        for &hypothesis in &statement.hypotheses {
            writeln!(out, "  {} ->", notation.relation(hypothesis))?;
        }
        writeln!(out, "  {}.\nProof.", notation.relation(statement.claim))?;

        let cite = |name: &str| format!("@{}.{name} {algebra}", self.module);
        let is_order = |kind: RelationKind| matches!(kind, RelationKind::Below | RelationKind::Above);
        for (number, hypothesis) in (1..).zip(&statement.hypotheses) {
            write!(out, "  intros _h{number}.")?;
            if is_order(hypothesis.kind) {
                write!(out, " apply ({} {laws} {object}) in _h{number}.", cite("sum_of_below"))?;
            }
            writeln!(out)?;
        }
        if is_order(statement.claim.kind) {
            writeln!(out, "  apply ({} {laws} {object}).", cite("below_of_sum"))?;
        }
        write!(out, "  exact ({} {laws} {object}", cite("for_pairs"))?;
        for (function, names) in [(cite("of_test"), tests), (cite("of_action"), actions)] {
            names.iter().try_for_each(|(_, name)| write!(out, "\n    ({function} {object} {name})"))?;
        }
        for (_, name) in tests {
            write!(out, "\n    ({} {laws} {object} {name})", cite("of_test_is_test"))?;
        }
        (1..=statement.hypotheses.len()).try_for_each(|number| write!(out, " _h{number}"))?;
        writeln!(out, ").\nQed.")
    }
}
