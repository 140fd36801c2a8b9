//! The variables of programs: their ranges, and each step of a law of assignment.
//!
//! `expressions.v` has a syntax of expressions with its substitution and evaluation, and `assignments.v` states each
//! law once over that syntax. A step is an instance of one, so Coq computes its other side and its conditions itself.

use std::io;

use rustc_hash::FxHashMap;

use super::facts::Facts;
use super::identifiers::comment;
use super::terms::TermWriter;
use crate::trusted::kernel::{AssignmentLaw, Domain, Equation, Name, NameSort, Node, Term, Terms};

/// What `expressions.v` and `assignments.v` declare outside a module.
pub const RESERVED: &str = "E command sum_by_halves sum_over evaluated Assignments Build_Assignments independent \
    test_comparison law_overwrite law_move_past law_evaluate law_values law_any law_unchanged law_any_value law_any_skip";

/// The numbers that stand for variables and listed names.
pub struct StoreNumbers {
    variables: Vec<Name>,
    numbers: FxHashMap<Name, usize>,
}

impl StoreNumbers {
    /// For the variables and listed names among `names`.
    pub fn new(terms: &Terms, names: &[Term]) -> Self {
        let variables: Vec<Name> = names.iter().filter_map(|&it| terms.variable(it)).collect();
        let listed = variables.iter().flat_map(|&variable| match terms.names().domain(variable) {
            Domain::Labels(labels) => &labels[..],
            Domain::Range(..) | Domain::Bool => &[],
        });
        let mentioned = names.iter().filter_map(|&it| match terms.node(it) {
            Node::Name(name) if terms.names().sort(name) == NameSort::Label => Some(name),
            _ => None,
        });
        let mut numbers = FxHashMap::default();
        for label in listed.copied().chain(mentioned) {
            let next = numbers.len();
            numbers.entry(label).or_insert(next);
        }
        numbers.extend(variables.iter().copied().zip(0..));
        Self { variables, numbers }
    }

    pub fn number(&self, name: Name) -> usize {
        self.numbers[&name]
    }

    /// The module `E`, and the notations for it.
    pub fn expressions(&self, terms: &Terms) -> String {
        let names = terms.names();
        let entry = |&variable: &Name| {
            let (values, remark) = match names.domain(variable) {
                Domain::Range(least, most) => (format!("range ({least}) ({most})"), String::new()),
                Domain::Bool => ("range 0 1".to_owned(), ": bool".to_owned()),
                Domain::Labels(labels) => {
                    let numbers: Vec<String> = labels.iter().map(|&it| self.number(it).to_string()).collect();
                    let texts: Vec<&str> = labels.iter().map(|&it| names.text(it)).collect();
                    (format!("listed [{}]", numbers.join("; ")), format!(": {{{}}}", texts.join(", ")))
                }
            };
            format!("    {values} {}", comment(&format!("{}{remark}", names.text(variable))))
        };
        let domains: Vec<String> = self.variables.iter().map(entry).collect();
        include_str!("expressions.v").replace("DOMAINS", &domains.join(";\n"))
    }
}

/// The proof of `equation`, which the kernel made from `law` and `subject`.
pub fn step(
    writer: &mut TermWriter,
    facts: &Facts,
    law: AssignmentLaw,
    subject: Term,
    equation: Equation,
) -> io::Result<String> {
    let node = writer.terms.node(subject);
    let proof = match (law, node) {
        (AssignmentLaw::Independent, Node::Seq(first, name)) => {
            format!("{} {} _yes", facts.independence(name), writer.command_argument(first)?)
        }
        (AssignmentLaw::Evaluate, _) => {
            let proof = format!("law_evaluate _assignments {} _yes", writer.command_argument(subject)?);
            // The law gives `1 @ W.zero` where the kernel has `0`.
            let weighs_zero = matches!(node, Node::Weigh(_)) && equation.right == Term::ZERO;
            if weighs_zero { format!("_trans ({proof}) (weight_zero _laws 1)") } else { proof }
        }
        (AssignmentLaw::Values, _) => format!("law_values _assignments {}", writer.argument(subject)?),
        (AssignmentLaw::AnySkip, _) => format!("law_any_skip _assignments {}", writer.argument(subject)?),
        (AssignmentLaw::Any, Node::AssignAny(x)) => format!("law_any _assignments {}", writer.argument(x)?),
        (AssignmentLaw::Unchanged | AssignmentLaw::AnyValue, Node::Assign(x, v)) => {
            let name = if law == AssignmentLaw::Unchanged { "law_unchanged" } else { "law_any_value" };
            format!("{name} _assignments {} {} _yes", writer.argument(x)?, writer.argument(v)?)
        }
        (_, Node::Seq(first, second)) => {
            let name = if law == AssignmentLaw::Overwrite { "law_overwrite" } else { "law_move_past" };
            format!("{name} _assignments {} {} _yes", writer.command_argument(first)?, writer.command_argument(second)?)
        }
        _ => unreachable!("the kernel has accepted {node:?} as the subject of {law:?}"),
    };
    // With the equation stated, Coq computes here, and not again at each step that follows.
    Ok(format!("{proof} : {}", writer.equation(equation)?))
}
