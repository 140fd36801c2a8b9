//! A proof as every one of its kernel steps, lemma by lemma.

use rustc_hash::FxHashMap;

use super::derivation::sorts_of_variables;
use super::document::{
    Block, Flow, Lead, Out, Part, Row, Span, as_equality, as_relation, conclusion_of, counted, rule_spans, short, spans,
};
use super::heading::hypothesis_label;
use super::steps::{Steps, cited};
use crate::trusted::kernel::{Inference, Kernel, Origin, Relation, RelationKind, Rule, Scope, Theorem};

pub fn write(kernel: &Kernel, steps: &Steps, has_notes: bool, out: &mut Out) -> Flow {
    let excuse = if has_notes { "" } else { "The certificate has no usable notes on how its steps group into lines. " };
    let count = counted(steps.count(), "kernel step");
    let about = format!("{excuse}The proof has {count}. An inequality x <= y abbreviates x + y = y.");
    out.block(Block::Heading("Every step".to_owned(), spans![about]))?;
    out.part = Part::Laws;
    if !steps.axioms.is_empty() {
        out.block(Block::Heading("Axioms used".to_owned(), sorts_of_variables(kernel, &steps.axioms)))?;
    }
    let listing = Listing { kernel, steps, lemma_numbers: steps.lemmas.iter().map(|lemma| lemma.0).zip(1..).collect() };
    for &axiom in &steps.axioms {
        out.formula(0, rule_spans(kernel, axiom, conclusion_of(kernel, axiom)), &listing.label(axiom))?;
    }
    for (lemma, proof) in &steps.lemmas {
        let mut statement = sorts_of_variables(kernel, &[*lemma]);
        statement.extend((!statement.is_empty()).then(|| " ".into()));
        statement.extend(rule_spans(kernel, *lemma, conclusion_of(kernel, *lemma)));
        out.block(Block::Heading(listing.label(*lemma), statement))?;
        listing.rows(proof, out)?;
    }
    out.part = Part::Proof;
    out.heading("Proof")?;
    listing.rows(&steps.goal, out)
}

struct Listing<'a> {
    kernel: &'a Kernel,
    steps: &'a Steps,
    lemma_numbers: FxHashMap<Rule, usize>,
}

impl Listing<'_> {
    fn label(&self, rule: Rule) -> String {
        match &self.kernel.rule(rule).origin {
            Origin::Cases { .. } => todo!(),
            Origin::Axiom(axiom) => format!("axiom {}", axiom.name),
            Origin::Lemma { name, .. } => format!("Lemma {} ({})", self.lemma_numbers[&rule], short(name)),
        }
    }

    fn rows(&self, proof: &[Theorem], out: &mut Out) -> Flow {
        // Deep enough for the longest number to hang to the left.
        let depth = proof.len().to_string().len() / 4;
        for &step in proof {
            let mut reason = match self.kernel.inference(step) {
                Inference::Instance(rule, _) => self.label(rule),
                _ => rule_of_equality(self.kernel, step),
            };
            let numbers: Vec<String> =
                cited(self.kernel, step).iter().map(|&it| self.steps.number(it).to_string()).collect();
            if !numbers.is_empty() {
                reason += &format!(", from {}", numbers.join(", "));
            }
            let (lead, body) = (Lead::Label(self.steps.number(step).to_string()), relation_of(self.kernel, step));
            out.row(Row { depth, lead, body: vec![Span::Relation(body)], reason, backing: None })?;
        }
        Flow::Continue(())
    }
}

/// What a step proves. The rules of equality work on equations, so only rules and assumptions give inequalities.
pub fn relation_of(kernel: &Kernel, step: Theorem) -> Relation {
    let is_inequality = match kernel.inference(step) {
        Inference::Instance(rule, _) => conclusion_of(kernel, rule).kind == RelationKind::Below,
        Inference::Assumption(_) => true,
        _ => false,
    };
    if is_inequality { as_relation(kernel.terms(), kernel.equation(step)) } else { as_equality(kernel.equation(step)) }
}

/// The reason for a step that is no instance of an axiom or a lemma.
pub fn rule_of_equality(kernel: &Kernel, step: Theorem) -> String {
    match kernel.inference(step) {
        Inference::Assumption(index) if kernel.scope(step) == Scope::GOAL => {
            format!("hypothesis {}", hypothesis_label(index as usize))
        }
        Inference::Assumption(index) => format!("premise {}", index + 1),
        Inference::Reflexivity(_) => "reflexivity".to_owned(),
        Inference::Symmetry(_) => "symmetry".to_owned(),
        Inference::Transitivity(..) => "transitivity".to_owned(),
        _ => "congruence".to_owned(),
    }
}
