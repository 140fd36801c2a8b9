//! Kernel steps, every one, lemma by lemma.

use rustc_hash::FxHashMap;

use super::account::Titles;
use super::document::{
    Block, Blocks, FormulaRow, Inline, Margin, Part, Written, as_equality, as_relation, conclusion_of, counted,
    rule_spans, sorts_of_variables, spans,
};
use super::heading::hypothesis_label;
use super::steps::{Steps, cited};
use crate::trusted::kernel::{AssignmentLaw, Inference, Kernel, Origin, Relation, RelationKind, Rule, Scope, Theorem};

/// Why steps are listed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ListedBecause {
    Asked,
    NoNotes,
    /// They follow a derivation, and stand for the reasons of some of its lines.
    WrongNotes,
}

pub struct Listing<'a> {
    kernel: &'a Kernel,
    titles: &'a Titles<'a>,
    steps: &'a Steps,
    occasion: ListedBecause,
    lemma_numbers: FxHashMap<Rule, usize>,
}

impl<'a> Listing<'a> {
    pub fn new(kernel: &'a Kernel, titles: &'a Titles<'a>, steps: &'a Steps, occasion: ListedBecause) -> Self {
        Self { kernel, titles, steps, occasion, lemma_numbers: steps.lemmas.iter().map(|it| it.0).zip(1..).collect() }
    }

    pub fn write(&self, out: &mut Blocks) -> Written {
        let (kernel, steps, count) = (self.kernel, self.steps, counted(self.steps.count(), "kernel step"));
        let (first, about, last) = match self.occasion {
            ListedBecause::Asked => ("Every step", format!("The proof has {count}."), "Proof"),
            ListedBecause::NoNotes => (
                "Every step",
                format!(
                    "The certificate has no usable notes on how its steps group into lines. The proof has {count}."
                ),
                "Proof",
            ),
            ListedBecause::WrongNotes => (
                "Kernel steps",
                format!("The certificate has no usable notes on the lines that cite these. They rest on {count}."),
                "Steps",
            ),
        };
        out.block(Block::Heading(first.to_owned(), spans![about, " An inequality x <= y abbreviates x + y = y."]))?;
        out.part = Part::Laws;
        if !steps.axioms.is_empty() {
            out.block(Block::Heading("Axioms used".to_owned(), sorts_of_variables(kernel, &steps.axioms)))?;
        }
        for &axiom in &steps.axioms {
            out.formula(0, rule_spans(kernel, axiom, conclusion_of(kernel, axiom)), &self.label(axiom))?;
        }
        let all_steps = steps.lemmas.iter().flat_map(|lemma| &lemma.1).chain(&steps.goal);
        let mut laws = Vec::new();
        for &step in all_steps {
            if let Inference::Assignment(law, _) = kernel.inference(step)
                && !laws.contains(&law)
            {
                laws.push(law);
            }
        }
        state_assignment_laws(&laws, out)?;
        for (lemma, proof) in &steps.lemmas {
            let mut statement = sorts_of_variables(kernel, &[*lemma]);
            statement.extend((!statement.is_empty()).then(|| " ".into()));
            statement.extend(rule_spans(kernel, *lemma, conclusion_of(kernel, *lemma)));
            out.block(Block::Heading(self.label(*lemma), statement))?;
            if let Origin::Cases { variable, cases, .. } = &kernel.rule(*lemma).origin {
                let cases: Vec<String> = cases.iter().map(|&case| self.label(case)).collect();
                out.paragraph(
                    0,
                    spans!["By cases on the weight ", *variable, format!(", from {}.", cases.join(", "))],
                )?;
            }
            self.rows(proof, out)?;
        }
        out.part = Part::Proof;
        out.heading(last)?;
        self.rows(&steps.goal, out)
    }

    fn label(&self, rule: Rule) -> String {
        if let Origin::Axiom(axiom) = &self.kernel.rule(rule).origin {
            return format!("axiom {}", axiom.name);
        }
        // The derivation has lemmas of its own.
        let noun = if self.occasion == ListedBecause::WrongNotes { "Kernel lemma" } else { "Lemma" };
        let name = self.titles.name(rule).map(|name| format!(" ({name})")).unwrap_or_default();
        format!("{noun} {}{name}", self.lemma_numbers[&rule])
    }

    fn rows(&self, proof: &[Theorem], out: &mut Blocks) -> Written {
        // Deep enough for the longest number to hang to the left.
        let depth = proof.len().to_string().len() / 4;
        for &step in proof {
            let mut reason = match self.kernel.inference(step) {
                Inference::Instance(rule, _) => self.label(rule),
                _ => basic_reason(self.kernel, step),
            };
            let numbers: Vec<String> =
                cited(self.kernel, step).iter().map(|&it| self.steps.number(it).to_string()).collect();
            if !numbers.is_empty() {
                reason += &format!(", from {}", numbers.join(", "));
            }
            let (lead, body) = (Margin::Label(self.steps.number(step).to_string()), relation_of(self.kernel, step));
            out.row(FormulaRow { depth, lead, body: vec![Inline::Relation(body)], reason, backing: None })?;
        }
        Ok(())
    }
}

/// A section that says what these laws are, if there are any.
pub fn state_assignment_laws(laws: &[AssignmentLaw], out: &mut Blocks) -> Written {
    if !laws.is_empty() {
        let letters = "Here v is a value of x, and E' is E with v for x.";
        out.block(Block::Heading("Laws of assignment used".to_owned(), spans![letters]))?;
    }
    laws.iter()
        .map(|law| law.name_title_says())
        .try_for_each(|[_, title, says]| out.formula(0, vec![Inline::Code(says.to_owned())], title))
}

/// What a step proves. The rules of equality work on equations, so only laws and assumptions give inequalities.
pub fn relation_of(kernel: &Kernel, step: Theorem) -> Relation {
    let is_inequality = match kernel.inference(step) {
        Inference::Instance(rule, _) => conclusion_of(kernel, rule).kind == RelationKind::Below,
        Inference::Assumption(_) | Inference::Assignment(AssignmentLaw::AnyValue | AssignmentLaw::AnySkip, _) => true,
        _ => false,
    };
    if is_inequality { as_relation(kernel.terms(), kernel.equation(step)) } else { as_equality(kernel.equation(step)) }
}

/// The reason for a step that is no instance of an axiom or a lemma.
pub fn basic_reason(kernel: &Kernel, step: Theorem) -> String {
    match kernel.inference(step) {
        Inference::Assumption(index) if kernel.scope(step) == Scope::GOAL => {
            format!("hypothesis {}", hypothesis_label(index as usize))
        }
        Inference::Assumption(index) => format!("premise {}", index + 1),
        Inference::Assignment(law, _) => law.name_title_says()[1].to_owned(),
        Inference::Reflexivity(_) => "reflexivity".to_owned(),
        Inference::Symmetry(_) => "symmetry".to_owned(),
        Inference::Transitivity(..) => "transitivity".to_owned(),
        _ => "congruence".to_owned(),
    }
}
