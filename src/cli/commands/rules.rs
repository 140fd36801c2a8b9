//! `wkat axioms`: the kernel's rules and the named laws, in columns.

use unicode_width::UnicodeWidthStr;

use crate::api::{Rule, RuleKind, axioms};

const KEY: &str = "\
b to h stand for tests, r to t for weights, and the other letters for terms.
x <= y abbreviates x + y = y.
In the laws of assignment, x and y are two variables, v is a value of x, and E' and C' are E and C with v for x.
";

pub fn listing() -> String {
    let rules = Vec::from_iter(axioms());
    let sections = rules.chunk_by(|first, second| first.kind == second.kind);
    sections.map(|rules| format!("{}\n{}\n", heading(rules[0].kind), columns(rules))).collect::<String>() + KEY
}

fn heading(kind: RuleKind) -> &'static str {
    match kind {
        RuleKind::Axiom => "Axioms",
        RuleKind::Assignment => "Laws of assignment",
        RuleKind::Cases => "The rule of cases",
        RuleKind::Derived => "Named laws, proved from the axioms",
    }
}

fn columns(rules: &[Rule]) -> String {
    let widest = |cell: fn(&Rule) -> &str| rules.iter().map(|rule| cell(rule).width()).max().unwrap_or(0);
    let (names, titles) = (widest(|rule| rule.name), widest(|rule| rule.title));
    let padded = |cell: &str, width: usize| format!("{cell}{}", " ".repeat(width - cell.width()));
    let row =
        |rule: &Rule| format!("  {}  {}  {}\n", padded(rule.name, names), padded(rule.title, titles), rule.statement);
    rules.iter().map(row).collect()
}
