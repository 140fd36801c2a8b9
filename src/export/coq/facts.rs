//! What the kernel sees for itself and Coq must be shown: that a term is a test, what arithmetic on weights gives,
//! and that a name is independent of the variables.

use std::collections::hash_map::Entry;
use std::io;

use rustc_hash::FxHashMap;

use super::appearances::{Appearance, Appearances};
use super::terms::TermWriter;
use crate::trusted::kernel::{Node, Sort, Term};

/// The most applications that a proof that a term is a test shows before it is named.
const TEST_PROOF_SIZE: usize = 4;

#[derive(Default)]
pub struct Facts {
    /// The proof that a test is one, or that a variable of the current lemma is the result of its arithmetic.
    proofs: Appearances,
    /// The number of the lemma that gives the result of arithmetic on elements.
    results: FxHashMap<Node, u32>,
    /// The number of the hypothesis that a name is independent.
    independent: FxHashMap<Term, u32>,
}

/// `test b` for a test, and for arithmetic that the variable which stands for it is its result.
pub fn condition(writer: &mut TermWriter, term: Term) -> io::Result<String> {
    match writer.terms.sort(term) {
        Sort::Weight => result_is(writer, writer.terms.node(term), term),
        _ => Ok(format!("test {}", writer.argument(term)?)),
    }
}

fn result_is(writer: &mut TermWriter, arithmetic: Node, result: Term) -> io::Result<String> {
    let mut text = match arithmetic {
        Node::WeightSum(..) => "W.add",
        Node::WeightProduct(..) => "W.mul",
        _ => "W.star",
    }
    .to_owned();
    for part in arithmetic.parts() {
        text = text + " " + &writer.argument(part)?;
    }
    Ok(format!("Logic.eq ({text}) {}", writer.argument(result)?))
}

impl Facts {
    /// Makes the [`condition`] on `term` a hypothesis, and gives its number.
    pub fn assume(&mut self, writer: &mut TermWriter, term: Term) -> io::Result<u32> {
        let (statement, number) = (condition(writer, term)?, writer.next_number());
        self.proofs.set(term.index(), Appearance::Numbered(number));
        writer.line(&format!("Hypothesis _f{number} : {statement}.")).map(|()| number)
    }

    pub fn assume_independent(&mut self, writer: &mut TermWriter, name: Term) -> io::Result<()> {
        let (text, number) = (writer.argument(name)?, writer.next_number());
        self.independent.insert(name, number);
        writer.line(&format!("Hypothesis _f{number} : independent {text}."))
    }

    /// A name that the statement lacks is written `0`.
    pub fn independence(&self, name: Term) -> String {
        self.independent.get(&name).map_or("_zero_is_independent".to_owned(), |number| format!("_f{number}"))
    }

    pub fn forget(&mut self, terms: &[Term]) {
        terms.iter().for_each(|term| self.proofs.set(term.index(), Appearance::Unseen));
    }

    /// A proof that `arithmetic` gives `result`, as the argument of a function.
    pub fn arithmetic(&mut self, writer: &mut TermWriter, arithmetic: Node, result: Term) -> io::Result<String> {
        if let Appearance::Numbered(number) = self.proofs.get(result.index()) {
            return Ok(format!("_f{number}"));
        }
        let reflexivity = format!("(@Logic.eq_refl W.t {})", writer.argument(result)?);
        if writer.terms.value(result).is_none() {
            return Ok(reflexivity);
        }
        if let Entry::Vacant(entry) = self.results.entry(arithmetic) {
            let (statement, number) = (result_is(writer, arithmetic, result)?, writer.next_number());
            // The tactic leaves the check to `Qed`, which would repeat it.
            writer.line(&format!("Lemma _f{number} : {statement}. Proof. vm_cast_no_check {reflexivity}. Qed."))?;
            entry.insert(number);
        }
        Ok(format!("_f{}", self.results[&arithmetic]))
    }

    /// A proof of `test root`, for a term that is one by its syntax, as the argument of a function.
    pub fn test(&mut self, writer: &mut TermWriter, root: Term) -> io::Result<String> {
        let terms = writer.terms;
        for test in self.proofs.discover(terms, root, |it| !terms.node(it).uses_store()) {
            // The writer then lists `test` among those to forget, if it means something only in this lemma.
            let text = writer.argument(test)?;
            let size = 1 + self.proofs.size(writer.terms.node(test).parts().map(Term::index));
            let mut shown = Appearance::Inline(size as u16);
            if size > TEST_PROOF_SIZE {
                let (proof, number) = (self.test_proof(writer, test)?, writer.next_number());
                writer.line(&format!("Definition _f{number} : test {text} := {proof}."))?;
                shown = Appearance::Numbered(number);
            }
            self.proofs.set(test.index(), shown);
        }
        self.test_proof(writer, root)
    }

    fn test_proof(&self, writer: &mut TermWriter, test: Term) -> io::Result<String> {
        if let Appearance::Numbered(number) = self.proofs.get(test.index()) {
            return Ok(format!("_f{number}"));
        }
        let node = writer.terms.node(test);
        let mut proof = match node {
            Node::One => "test_one _laws".to_owned(),
            Node::Not(_) => "test_neg _laws".to_owned(),
            Node::Plus(..) => "test_plus _laws".to_owned(),
            Node::Seq(..) => "test_seq _laws".to_owned(),
            Node::Compare(comparison, ..) => format!("test_comparison _assignments E.{comparison:?}"),
            _ => "test_zero _laws".to_owned(),
        };
        for part in node.parts() {
            proof = proof + " " + &writer.argument(part)?;
        }
        for part in node.parts().filter(|_| !node.uses_store()) {
            proof = proof + " " + &self.test_proof(writer, part)?;
        }
        Ok(format!("({proof})"))
    }
}
