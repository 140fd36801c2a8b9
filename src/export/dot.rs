//! A countermodel for Graphviz.

use super::document::goal_name;
use super::picture::Picture;
use super::refutation::Refutation;
use crate::syntax::printable;

/// Graphviz reads no longer string, and nobody reads a longer label.
const LABEL_LETTERS: usize = 2000;

pub fn render(refutation: &Refutation) -> String {
    let picture = Picture::of(refutation);
    let caption = [format!("Counterexample to {}", goal_name(refutation.certificate)), picture.caption];
    let mut out = format!(
        "digraph countermodel {{\n  rankdir=LR;\n  label={};\n  node [shape=box, style=rounded];\n",
        label(caption)
    );
    for state in &picture.states {
        let border = if state.number == picture.to { ", peripheries=2" } else { "" };
        let lines = [state.number.to_string()].into_iter().chain(state.tests.clone());
        out += &format!("  s{} [label={}{border}];\n", state.number, label(lines));
    }
    out += &format!("  start [shape=point];\n  start -> s{};\n", picture.from);
    for edge in &picture.edges {
        let style = if edge.is_on_run { ", color=\"#b3261e\", penwidth=2" } else { "" };
        out += &format!("  s{} -> s{} [label={}{style}];\n", edge.from, edge.to, label([edge.label.clone()]));
    }
    out + "}\n"
}

/// In a label, Graphviz gives a meaning to `\` and to `&name;`.
fn label(lines: impl IntoIterator<Item = String>) -> String {
    let escape = |line: String| {
        let line: String = printable(&line).chars().take(LABEL_LETTERS).collect();
        line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
    };
    format!("\"{}\"", lines.into_iter().map(escape).collect::<Vec<_>>().join("\\n"))
}
