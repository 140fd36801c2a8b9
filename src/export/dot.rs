//! A countermodel for Graphviz.

use std::io::{self, Write};

use super::document::goal_name;
use super::phrases::plain_text;
use super::picture::Picture;
use super::refutation::Refutation;
use crate::syntax::printable;

/// Graphviz reads no longer string, and nobody reads a longer label.
const LABEL_LETTERS: usize = 2000;

pub fn write(refutation: &Refutation, out: &mut dyn Write) -> io::Result<()> {
    let (picture, terms) = (Picture::of(refutation), refutation.certificate.terms());
    let title = format!("Counterexample to {}", goal_name(refutation.certificate));
    let caption = label([title, plain_text(terms, &picture.verdict)]);
    writeln!(out, "digraph countermodel {{\n  rankdir=LR;\n  label={caption};\n  node [shape=box, style=rounded];")?;
    for (number, tests) in (0..).zip(&picture.states) {
        let border = if number == picture.to { ", peripheries=2" } else { "" };
        let lines = [number.to_string()].into_iter().chain((!tests.is_empty()).then(|| plain_text(terms, tests)));
        writeln!(out, "  s{number} [label={}{border}];", label(lines))?;
    }
    writeln!(out, "  start [shape=point];\n  start -> s{};", picture.from)?;
    for edge in &picture.edges {
        let style = if edge.is_on_run { ", color=\"#b3261e\", penwidth=2" } else { "" };
        writeln!(out, "  s{} -> s{} [label={}{style}];", edge.from, edge.to, label([plain_text(terms, &edge.label)]))?;
    }
    writeln!(out, "}}")
}

/// In a label, Graphviz gives a meaning to `\` and to `&name;`.
fn label(lines: impl IntoIterator<Item = String>) -> String {
    let escape = |line: String| {
        let line: String = printable(&line).chars().take(LABEL_LETTERS).collect();
        line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
    };
    format!("\"{}\"", lines.into_iter().map(escape).collect::<Vec<_>>().join("\\n"))
}
