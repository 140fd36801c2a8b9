//! The kernel's terms, steps and rules as JSON for `unfold.js`. Each is listed once, and refers to others by position.
//!
//! | Table | Entry |
//! | --- | --- |
//! | `terms` | the text of a leaf, or `[operator, part, ...]` |
//! | `steps` | `[relation, rule or reason, cited step, ...]`, where a relation is `[left, sign, right]` |
//! | `rules` | `[title, last step or null for an axiom, premise, ..., conclusion]` |
//! | `entries` | what a row unfolds into: `[step, core, rule]`, where the last two may be `null` |

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use crate::export::document::{Backing, as_relation, conclusion_of, kind_of, short, sign};
use crate::export::listing::{relation_of, rule_of_equality};
use crate::export::steps::{Steps, cited};
use crate::syntax::term_text;
use crate::trusted::certificate::{Line, Reason};
use crate::trusted::kernel::{Inference, Kernel, Node, Origin, Relation, Rule, Term, Theorem};
use crate::trusted::stack::deep;

pub struct Tables<'a> {
    kernel: &'a Kernel,
    entries: Vec<Backing<'a>>,
    terms: Vec<String>,
    term_numbers: FxHashMap<Term, usize>,
}

impl<'a> Tables<'a> {
    pub fn new(kernel: &'a Kernel) -> Self {
        Self { kernel, entries: Vec::new(), terms: Vec::new(), term_numbers: FxHashMap::default() }
    }

    /// The number by which a row finds its steps.
    pub fn entry_point(&mut self, backing: Backing<'a>) -> usize {
        self.entries.push(backing);
        self.entries.len() - 1
    }

    /// Fit to stand inside a `script` element.
    pub fn json(&mut self, proof: Theorem) -> String {
        let (kernel, entries) = (self.kernel, std::mem::take(&mut self.entries));
        let backing = entries.iter().flat_map(|entry| match *entry {
            Backing::Line(line) => [line.fact.theorem, line.core.theorem],
            Backing::Theorem(theorem) => [theorem; 2],
        });
        let steps = Steps::of(kernel, [proof].into_iter().chain(backing));
        let all_steps = || steps.lemmas.iter().flat_map(|lemma| &lemma.1).chain(&steps.goal).copied();
        let all_rules = || steps.axioms.iter().copied().chain(steps.lemmas.iter().map(|lemma| lemma.0));
        let step_numbers: FxHashMap<Theorem, usize> = all_steps().zip(0..).collect();
        let rule_numbers: FxHashMap<Rule, usize> = all_rules().zip(0..).collect();

        let step_table = table(all_steps().map(|step| {
            let reason = match kernel.inference(step) {
                Inference::Instance(rule, _) => json!(rule_numbers[&rule]),
                _ => json!(rule_of_equality(kernel, step)),
            };
            let premises = cited(kernel, step).into_iter().map(|it| json!(step_numbers[&it]));
            [self.relation(relation_of(kernel, step)), reason].into_iter().chain(premises).collect()
        }));
        let rule_table = table(all_rules().map(|rule| {
            let head = match &kernel.rule(rule).origin {
                Origin::Cases { .. } => todo!(),
                Origin::Axiom(axiom) => [json!(axiom.title), Value::Null],
                Origin::Lemma { name, proof } => [json!(short(name).replace('_', " ")), json!(step_numbers[proof])],
            };
            let premises = kernel.rule(rule).premises.iter().map(|&it| as_relation(kernel.terms(), it));
            head.into_iter().chain(premises.chain([conclusion_of(kernel, rule)]).map(|it| self.relation(it))).collect()
        }));
        let entry_table = table(entries.iter().map(|entry| match *entry {
            Backing::Line(line @ &Line { reason: Reason::Rule { rule, .. }, .. }) => {
                let core = Relation { kind: kind_of(line.core.order), left: line.core.left, right: line.core.right };
                let core = (line.core != line.fact).then(|| self.relation(core));
                json!([step_numbers[&line.fact.theorem], core, rule_numbers[&rule]])
            }
            Backing::Line(line) => json!([step_numbers[&line.fact.theorem], null, null]),
            Backing::Theorem(theorem) => json!([step_numbers[&theorem], null, null]),
        }));
        let terms = self.terms.join(",");
        format!("{{\"terms\":[{terms}],\n\"steps\":{step_table},\n\"rules\":{rule_table},\n\"entries\":{entry_table}}}")
            .replace('<', "\\u003c")
    }

    fn relation(&mut self, relation: Relation) -> Value {
        json!([self.term(relation.left), sign(relation.kind), self.term(relation.right)])
    }

    fn term(&mut self, term: Term) -> usize {
        if let Some(&number) = self.term_numbers.get(&term) {
            return number;
        }
        let node = self.kernel.terms().node(term);
        let operator = match node {
            Node::Not(_) => "!",
            Node::Plus(..) | Node::WeightSum(..) => "+",
            Node::Seq(..) | Node::WeightProduct(..) => " ",
            Node::Star(_) | Node::WeightStar(_) => "*",
            Node::Scale(..) => "@",
            _ => "",
        };
        let entry: Value = match operator {
            "" => term_text(self.kernel.terms(), term).into(),
            _ => {
                [json!(operator)].into_iter().chain(node.parts().map(|part| json!(deep(|| self.term(part))))).collect()
            }
        };
        self.terms.push(entry.to_string());
        self.term_numbers.insert(term, self.terms.len() - 1);
        self.terms.len() - 1
    }
}

/// Written entry by entry, as a tree of millions of values would take far more memory than its text.
fn table(entries: impl Iterator<Item = Value>) -> String {
    format!("[{}]", entries.map(|entry| entry.to_string()).collect::<Vec<_>>().join(","))
}
