//! The kernel's terms, steps and rules as JSON for `view.js`. Each is listed once, and refers to others by position.
//!
//! | Table | Entry |
//! | --- | --- |
//! | `steps` | `[relation, rule or reason, cited step, ...]`, where a relation is `[left, sign, right]` |
//! | `rules` | `[title, proof, premise, ..., conclusion]`; the proof is `null`, a last step, or the rules of the cases |
//! | `entries` | what a row unfolds into: `[step, rule]`, where the rule may be `null` |
//! | `terms` | `[operator, part, ...]`, or `["name" or "statement", [tag, text], ...]`, parts before wholes |

use std::io::{self, Write};

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::mathml::runs;
use crate::export::account::Titles;
use crate::export::document::{Backing, as_relation, conclusion_of};
use crate::export::listing::{basic_reason, relation_of};
use crate::export::math::{Composer, MathSign};
use crate::export::phrases::Phrase;
use crate::export::steps::{Steps, cited};
use crate::proof::certificate::Certificate;
use crate::syntax::{Printer, term_text};
use crate::terms::Spelling;
use crate::trusted::kernel::{Inference, Node, Origin, Relation, Rule, Term, Terms, Theorem};

/// A larger expression is shown as plain text, cut short.
const LARGEST_EXPRESSION: u64 = 200;
const UNNUMBERED: u32 = u32::MAX;

/// Fit to stand inside a `script` element. `entries[n]` is what the row with `data-entry="n"` unfolds into.
pub fn write(
    certificate: &Certificate,
    titles: &Titles,
    composer: &Composer,
    entries: &[Backing],
    out: &mut dyn Write,
) -> io::Result<()> {
    let kernel = certificate.kernel();
    let steps = Steps::of(kernel, entries.iter().rev().map(|entry| entry.theorem));
    let all_steps = || steps.lemmas.iter().flat_map(|lemma| &lemma.1).chain(&steps.goal).copied();
    let all_rules = || steps.axioms.iter().copied().chain(steps.lemmas.iter().map(|lemma| lemma.0));
    let mut step_numbers = vec![UNNUMBERED; kernel.theorems().len()];
    all_steps().zip(0..).for_each(|(step, number)| step_numbers[step.index()] = number);
    let step_number = |step: Theorem| json!(step_numbers[step.index()]);
    let rule_numbers: FxHashMap<Rule, usize> = all_rules().zip(0..).collect();
    let terms = kernel.terms();
    let mut listed = Listed { terms, numbers: vec![UNNUMBERED; terms.len()], order: Vec::new() };

    let step = |step: Theorem| {
        let reason = match kernel.inference(step) {
            Inference::Instance(rule, _) => json!(rule_numbers[&rule]),
            _ => json!(basic_reason(kernel, step)),
        };
        let premises = cited(kernel, step).into_iter().map(step_number);
        [listed.relation(relation_of(kernel, step)), reason].into_iter().chain(premises).collect()
    };
    table("{\"steps\":", all_steps().map(step), out)?;
    let rule = |rule: Rule| {
        let title = titles.title(rule).or_else(|| titles.name(rule)).unwrap_or_else(|| "with no name".to_owned());
        let proof = match &kernel.rule(rule).origin {
            Origin::Axiom(_) => Value::Null,
            Origin::Lemma { proof, .. } => step_number(*proof),
            Origin::Cases { cases, .. } => cases.iter().map(|case| rule_numbers[case]).collect(),
        };
        let premises = kernel.rule(rule).premises.iter().map(|&it| as_relation(terms, it));
        let relations = premises.chain([conclusion_of(kernel, rule)]).map(|it| listed.relation(it));
        [json!(title), proof].into_iter().chain(relations).collect()
    };
    table(",\n\"rules\":", all_rules().map(rule), out)?;
    let entry = |entry: &Backing| json!([step_number(entry.theorem), entry.rule.map(|rule| rule_numbers[&rule])]);
    table(",\n\"entries\":", entries.iter().map(entry), out)?;
    let unspelled = Spelling { notation: certificate.notes.spelling.notation, ..Spelling::default() };
    let printer = Printer::new(terms, &unspelled, [], u32::MAX);
    let term = |&term: &Term| match operator(terms.node(term)) {
        Some(operator) => [json!(operator)]
            .into_iter()
            .chain(terms.node(term).parts().map(|it| json!(listed.numbers[it.index()])))
            .collect(),
        None => leaf(terms, &printer, composer, term),
    };
    table(",\n\"terms\":", listed.order.iter().map(term), out)?;
    write!(out, ",\n\"times\":{}}}", json!(if composer.has_dots { " ⋅ " } else { MathSign::THIN.unicode }))
}

/// Written entry by entry, as the whole would take far more memory than the proof.
fn table(key: &str, entries: impl Iterator<Item = Value>, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{key}[")?;
    for (number, entry) in entries.enumerate() {
        write!(out, "{}{}", if number == 0 { "" } else { "," }, entry.to_string().replace('<', "\\u003c"))?;
    }
    write!(out, "]")
}

fn operator(node: Node) -> Option<&'static str> {
    match node {
        Node::Not(_) => Some("!"),
        Node::Plus(..) | Node::WeightSum(..) => Some("+"),
        Node::Seq(..) | Node::WeightProduct(..) => Some(" "),
        Node::Star(_) | Node::WeightStar(_) => Some("*"),
        Node::Scale(..) => Some("@"),
        _ => None,
    }
}

fn leaf(terms: &Terms, printer: &Printer, composer: &Composer, term: Term) -> Value {
    let is_statement = matches!(terms.node(term), Node::Assign(..) | Node::AssignAny(_) | Node::Weigh(_));
    let runs = match terms.is_no_larger(term, LARGEST_EXPRESSION) {
        true => runs(&composer.tokens(&[Phrase::Formula(printer.pieces(term), Vec::new())])),
        false => vec![("span", term_text(terms, term))],
    };
    [json!(if is_statement { "statement" } else { "name" })]
        .into_iter()
        .chain(runs.into_iter().map(|it| json!(it)))
        .collect()
}

/// The terms that the tables mention so far.
struct Listed<'a> {
    terms: &'a Terms,
    /// By term: its place in `order`.
    numbers: Vec<u32>,
    order: Vec<Term>,
}

impl Listed<'_> {
    fn relation(&mut self, relation: Relation) -> Value {
        json!([self.number(relation.left), MathSign::of_relation(relation.kind).unicode, self.number(relation.right)])
    }

    fn number(&mut self, root: Term) -> u32 {
        let mut pending = Vec::from_iter((self.numbers[root.index()] == UNNUMBERED).then_some(root));
        while let Some(&term) = pending.last() {
            let node = self.terms.node(term);
            match node.parts().find(|part| operator(node).is_some() && self.numbers[part.index()] == UNNUMBERED) {
                Some(part) => pending.push(part),
                None => {
                    self.numbers[term.index()] = self.order.len() as u32;
                    self.order.extend(pending.pop());
                }
            }
        }
        self.numbers[root.index()]
    }
}
