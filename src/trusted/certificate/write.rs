//! Writes a certificate. Nothing here is trusted: what is written wrongly is rejected when it is read.
//!
//! The tables go out through a small buffer, so writing takes little memory beyond the numbering.

use std::io::{self, Write};

use serde::Serialize;

use super::document::{FORMAT, FiledModel, FiledRelation};
use super::filed_notes::FiledNotes;
use super::numbering::Numbering;
use super::{Certificate, Evidence};
use crate::trusted::kernel::{Countermodel, Inference, Kernel, Name, NameSort, Node, Relation, Sort, Term, Theorem};

const BUFFER_BYTES: usize = 64 << 10;

impl Certificate {
    /// Writes the statement and what the answer and the notes rest on. `out` needs no buffer of its own.
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let mut numbering = Numbering::new(&self.kernel, &self.contents())
            .ok_or_else(|| io::Error::other("a note cites a step of a lemma that was never finished"))?;
        let notes = FiledNotes::new(&self.notes, &self.kernel, &mut numbering);
        let mut writer = Writer { kernel: &self.kernel, numbering: &numbering, buffer: Vec::new(), out };

        writer.text("Certificate(\n");
        writer.field("format", &FORMAT)?;
        writer.field("semiring", self.terms().semiring().family())?;
        writer.names(&self.evidence)?;
        writer.text("terms: ");
        writer.table(&numbering.terms, Writer::term)?;
        writer.statement()?;
        match &self.evidence {
            Evidence::Proof(proof) => writer.proof(*proof)?,
            Evidence::Refutation { countermodel, .. } => writer.refutation(countermodel)?,
        }
        writer.notes(&notes)?;
        writer.text(")\n");
        writer.out.write_all(&writer.buffer)
    }
}

struct Writer<'a> {
    kernel: &'a Kernel,
    numbering: &'a Numbering<'a>,
    buffer: Vec<u8>,
    out: &'a mut dyn Write,
}

impl Writer<'_> {
    #[inline]
    fn text(&mut self, text: &str) {
        self.buffer.extend_from_slice(text.as_bytes());
    }

    #[inline]
    fn entry(&mut self, keyword: &str, numbers: impl IntoIterator<Item = u32>) {
        self.text(keyword);
        for number in numbers {
            self.buffer.push(b' ');
            self.text(itoa::Buffer::new().format(number));
        }
    }

    fn value(&mut self, value: &impl Serialize) -> io::Result<()> {
        self.text(&ron::to_string(value).map_err(io::Error::other)?);
        Ok(())
    }

    fn field(&mut self, name: &str, value: &impl Serialize) -> io::Result<()> {
        self.text(name);
        self.text(": ");
        self.value(value)?;
        self.text(",\n");
        Ok(())
    }

    fn table<T: Copy>(&mut self, items: &[T], entry: impl Fn(&mut Self, T)) -> io::Result<()> {
        self.text("r#\"\n");
        for &item in items {
            entry(self, item);
            self.buffer.push(b'\n');
            if self.buffer.len() >= BUFFER_BYTES {
                self.out.write_all(&self.buffer)?;
                self.buffer.clear();
            }
        }
        self.text("\"#,\n");
        Ok(())
    }

    fn names(&mut self, evidence: &Evidence) -> io::Result<()> {
        let terms = self.kernel.terms();
        let mut used: Vec<Name> = Vec::new();
        for &term in &self.numbering.terms {
            if let Node::Name(name) = terms.node(term) {
                used.push(name);
            }
        }
        if let Evidence::Refutation { countermodel: Countermodel { model, .. }, .. } = evidence {
            used.extend(model.tests.keys().chain(model.actions.keys()));
        }
        used.sort_unstable();
        used.dedup();
        for (field, sort) in [("tests", NameSort::Test), ("actions", NameSort::Action)] {
            let of_sort = used.iter().filter(|&&name| terms.names().sort(name) == sort);
            self.field(field, &Vec::from_iter(of_sort.map(|&name| terms.names().text(name))))?;
        }
        Ok(())
    }

    #[inline]
    fn term(&mut self, term: Term) {
        let (terms, numbering) = (self.kernel.terms(), self.numbering);
        let node = terms.node(term);
        let keyword = match node {
            Node::Name(name) => return ["name ", terms.names().text(name)].into_iter().for_each(|it| self.text(it)),
            Node::Weight(weight) => return self.entry("weight", [weight.0]),
            Node::Metavariable(Sort::Term, number) => return self.entry("?term", [number]),
            Node::Metavariable(Sort::Test, number) => return self.entry("?test", [number]),
            Node::Metavariable(Sort::Weight, number) => return self.entry("?weight", [number]),
            Node::Zero => "zero",
            Node::One => "one",
            Node::Not(_) => "!",
            Node::Plus(..) => "+",
            Node::Seq(..) => ".",
            Node::Star(_) => "*",
            Node::Scale(..) => "@",
            Node::WeightSum(..) => "w+",
            Node::WeightProduct(..) => "w.",
            Node::WeightStar(_) => "w*",
            _ => todo!(),
        };
        self.entry(keyword, node.parts().map(|part| numbering.term(part)));
    }

    fn statement(&mut self) -> io::Result<()> {
        let (statement, numbering) = (self.kernel.statement(), self.numbering);
        let filed = |it: &Relation| -> FiledRelation { (it.kind, numbering.term(it.left), numbering.term(it.right)) };
        self.field("hypotheses", &Vec::from_iter(statement.hypotheses.iter().map(filed)))?;
        self.field("claim", &filed(&statement.claim))
    }

    fn proof(&mut self, proof: Theorem) -> io::Result<()> {
        let numbering = self.numbering;
        self.text("evidence: Proof(\n");
        self.field("axioms", &numbering.axioms)?;
        self.text("lemmas: [\n");
        for lemma in &numbering.lemmas {
            let premises = self.kernel.rule(lemma.rule).premises.iter();
            let premises = Vec::from_iter(premises.map(|it| (numbering.term(it.left), numbering.term(it.right))));
            self.text("(");
            self.field("name", &lemma.name)?;
            self.field("premises", &premises)?;
            self.steps(&lemma.steps, lemma.conclusion)?;
        }
        self.text("],\n");
        self.steps(&numbering.goal_steps, proof)
    }

    /// The last fields of a lemma or of the proof, and its closing bracket.
    fn steps(&mut self, steps: &[Theorem], conclusion: Theorem) -> io::Result<()> {
        self.text("steps: ");
        self.table(steps, Self::step)?;
        self.entry("conclusion:", [self.numbering.step(conclusion)]);
        self.text("),\n");
        Ok(())
    }

    #[inline]
    fn step(&mut self, theorem: Theorem) {
        let numbering = self.numbering;
        let (step, term) = (|it: Theorem| numbering.step(it), |it: Term| numbering.term(it));
        match self.kernel.inference(theorem) {
            Inference::Reflexivity(x) => self.entry("refl", [term(x)]),
            Inference::Symmetry(first) => self.entry("sym", [step(first)]),
            Inference::Transitivity(first, second) => self.entry("trans", [step(first), step(second)]),
            Inference::Plus(first, second) => self.entry("+", [step(first), step(second)]),
            Inference::Seq(first, second) => self.entry(".", [step(first), step(second)]),
            Inference::Star(first) => self.entry("*", [step(first)]),
            Inference::Not(first) => self.entry("!", [step(first)]),
            Inference::Scale(first, weight) => self.entry("@", [step(first), term(weight)]),
            Inference::Assumption(index) => self.entry("assume", [index]),
            Inference::Instance(rule, operands) => {
                let (given, premises) = self.kernel.operands(rule, operands);
                self.entry("by", [numbering.rule(rule)]);
                self.entry("", given.iter().copied().map(term));
                if !premises.is_empty() {
                    self.entry(" :", premises.iter().copied().map(step));
                }
            }
            _ => todo!(),
        }
    }

    fn refutation(&mut self, countermodel: &Countermodel) -> io::Result<()> {
        let &Countermodel { ref model, from, to, floor, .. } = countermodel;
        let text = |name: &Name| self.kernel.terms().names().text(*name).to_owned();
        let tests = model.tests.iter().map(|(test, states)| (text(test), states.clone())).collect();
        let actions = model.actions.iter().map(|(action, edges)| (text(action), edges.clone())).collect();
        self.text("evidence: Refutation(");
        self.value(&FiledModel { states: model.states, from, to, floor, tests, actions })?;
        self.text("),\n");
        Ok(())
    }

    fn notes(&mut self, notes: &FiledNotes) -> io::Result<()> {
        self.text("notes: (\n");
        self.field("goal", &notes.goal)?;
        self.field("is_word", &notes.is_word)?;
        self.field("lets", &notes.lets)?;
        self.field("forms", &notes.forms)?;
        self.text("chains: [\n");
        for chain in &notes.chains {
            self.value(chain)?;
            self.text(",\n");
        }
        self.text("]),\n");
        Ok(())
    }
}
