//! Writes a certificate, in the oldest format that can hold it.
//!
//! The tables go out through a small buffer, so writing takes little memory beyond the numbering.

use std::io::{self, Write};

use serde::Serialize;

use super::Certificate;
use super::declarations::{Declarations, weight_entry};
use super::filed_notes::FiledNotes;
use super::numbering::Numbering;
use crate::trusted::certificate::document::{FORMAT, FiledCases, FiledRelation};
use crate::trusted::certificate::{COMPARISONS, Evidence, OPERATORS, limits};
use crate::trusted::kernel::{
    Countermodel, Equation, Inference, Kernel, NameSort, Node, Origin, Relation, Sort, Term, Theorem,
};

const BUFFER_BYTES: usize = 64 << 10;

impl Certificate {
    /// Writes the statement and what the answer and the notes rest on. `out` needs no buffer of its own. It fails with
    /// the limit as its error if the file grows past what the checker reads.
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let kernel = self.kernel();
        let mut numbering = Numbering::new(kernel, &self.contents())
            .ok_or_else(|| io::Error::other("a note cites a step of a lemma that was never finished"))?;
        let notes = FiledNotes::new(&self.notes, kernel, &mut numbering);
        let countermodel = self.countermodel();
        let declarations = Declarations::new(self.terms(), numbering.terms.iter().copied(), countermodel);
        let has_cases = numbering.lemmas.iter().any(|lemma| lemma.steps.is_empty());
        let format = if declarations.fit_format_1() && notes.fit_format_1() && !has_cases { 1 } else { FORMAT };
        let (numbering, declarations) = (&numbering, &declarations);
        let mut writer = Writer { kernel, numbering, declarations, buffer: Vec::new(), out, bytes: 0, commas: 0 };

        writer.text("Certificate(\n");
        writer.field("format", &format)?;
        writer.field("semiring", self.terms().semiring().family())?;
        writer.declarations()?;
        writer.text("terms: ");
        writer.table(&numbering.terms, Writer::term)?;
        writer.statement()?;
        match self.evidence() {
            Evidence::Proof(proof) => writer.proof(*proof)?,
            Evidence::Refutation { countermodel, .. } => writer.refutation(countermodel)?,
        }
        writer.notes(&notes)?;
        writer.text(")\n");
        writer.flush()
    }
}

struct Writer<'a> {
    kernel: &'a Kernel,
    numbering: &'a Numbering<'a>,
    declarations: &'a Declarations<'a>,
    buffer: Vec<u8>,
    out: &'a mut dyn Write,
    /// What has been flushed.
    bytes: usize,
    commas: usize,
}

impl Writer<'_> {
    fn flush(&mut self) -> io::Result<()> {
        self.bytes += self.buffer.len();
        self.commas += limits::commas(&self.buffer);
        limits::file(self.bytes).and(limits::items(self.commas)).map_err(io::Error::other)?;
        self.out.write_all(&self.buffer)?;
        self.buffer.clear();
        Ok(())
    }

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
                self.flush()?;
            }
        }
        self.text("\"#,\n");
        Ok(())
    }

    fn declarations(&mut self) -> io::Result<()> {
        let (declarations, semiring) = (self.declarations, self.kernel.terms().semiring());
        self.field("tests", &declarations.texts(NameSort::Test))?;
        self.field("actions", &declarations.texts(NameSort::Action))?;
        let (unknowns, variables) = (declarations.texts(NameSort::Weight), declarations.variables());
        if !unknowns.is_empty() {
            self.field("unknowns", &unknowns)?;
        }
        if !variables.is_empty() {
            self.field("variables", &variables)?;
        }
        if semiring.size().is_none() {
            self.text("weights: ");
            self.table(&declarations.weights(), |writer, weight| writer.text(&weight_entry(semiring, weight)))?;
        }
        Ok(())
    }

    #[inline]
    fn term(&mut self, term: Term) {
        let (terms, numbering) = (self.kernel.terms(), self.numbering);
        let node = terms.node(term);
        let keyword = match node {
            Node::Name(name) => return ["name ", terms.names().text(name)].into_iter().for_each(|it| self.text(it)),
            Node::Weight(weight) => return self.entry("weight", [self.declarations.weight(weight)]),
            Node::Metavariable(Sort::Term, number) => return self.entry("?term", [number]),
            Node::Metavariable(Sort::Test, number) => return self.entry("?test", [number]),
            Node::Metavariable(_, number) => return self.entry("?weight", [number]),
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
            Node::Compare(comparison, ..) => COMPARISONS[comparison as usize].0,
            Node::Assign(..) => ":=",
            Node::AssignAny(_) => "any",
            Node::Weigh(_) => "weigh",
            Node::Number(number) => {
                self.text("number ");
                return self.text(itoa::Buffer::new().format(i64::from(number)));
            }
            Node::Truth(true) => "true",
            Node::Truth(false) => "false",
            Node::Operation(operator, ..) => OPERATORS[operator as usize].0,
            Node::Minus(_) => "neg",
            Node::Abs(_) => "abs",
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
            let (entry, sides) =
                (self.kernel.rule(lemma.rule), |it: &Equation| (numbering.term(it.left), numbering.term(it.right)));
            self.text("(");
            self.field("name", &lemma.name)?;
            self.field("premises", &Vec::from_iter(entry.premises.iter().map(sides)))?;
            match &entry.origin {
                Origin::Lemma { proof, .. } => self.steps(&lemma.steps, *proof)?,
                Origin::Cases { variable, cases, .. } => {
                    let rules = cases.iter().map(|&case| numbering.rule(case)).collect();
                    self.text("cases: ");
                    self.value(&FiledCases { on: numbering.term(*variable), proves: sides(&entry.conclusion), rules })?;
                    self.text("),\n");
                }
                Origin::Axiom(_) => {}
            }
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
            Inference::Assignment(law, subject) => self.entry(law.name_title_says()[0], [term(subject)]),
        }
    }

    fn refutation(&mut self, countermodel: &Countermodel) -> io::Result<()> {
        let (Countermodel { model, from, to, floor, weights, start, end }, declared) =
            (countermodel, self.declarations);
        let (states, floor) = (model.states, declared.weight(*floor));
        self.text(&format!("evidence: Refutation((states:{states},from:{from},to:{to},floor:{floor},tests:"));
        self.value(&declared.by_text(&model.tests, |states| states))?;
        self.text(",actions:");
        self.value(&declared.by_text(&model.actions, |edges| {
            Vec::from_iter(edges.iter().map(|&(from, to, weight)| (from, to, declared.weight(weight))))
        }))?;
        if !weights.is_empty() {
            self.text(",unknowns:");
            self.value(&declared.by_text(weights, |&weight| declared.weight(weight)))?;
        }
        for (field, store) in [(",start:", start), (",end:", end)] {
            if !store.is_empty() {
                self.text(field);
                self.value(&declared.store(store))?;
            }
        }
        self.text(")),\n");
        Ok(())
    }

    fn notes(&mut self, notes: &FiledNotes) -> io::Result<()> {
        self.text("notes: (\n");
        self.field("goal", &notes.goal)?;
        self.field("is_word", &notes.is_word)?;
        self.field("lets", &notes.lets)?;
        self.field("forms", &notes.forms)?;
        if let Some(notation) = notes.notation {
            self.field("notation", &notation)?;
        }
        self.text("chains: [\n");
        for chain in &notes.chains {
            self.value(chain)?;
            self.text(",\n");
            if self.buffer.len() >= BUFFER_BYTES {
                self.flush()?;
            }
        }
        self.text("]),\n");
        Ok(())
    }
}
