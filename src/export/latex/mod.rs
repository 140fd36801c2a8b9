//! A document for pdflatex.
//!
//! A derivation is plain `alignat*` with no macro of ours, so it can be pasted into any paper that loads `amsmath`.

mod escape;
mod formula;

use self::escape::escape;
use self::formula::Formula;
use super::document::{Block, Document, Flow, Lead, Row, Span};
use super::typeset::{Setter, typeset};
use crate::trusted::certificate::{Certificate, Order};
use crate::trusted::kernel::Semiring;

/// Widths, in letters of about half an em.
const FORMULA_WIDTH: usize = 62;
const REASON_WIDTH: usize = 32;
const INDENT: usize = 4;
/// TeX holds a whole display in memory, so a long one is split.
const DISPLAY_LINES: usize = 120;
/// In bytes.
const LONG_TEXT: usize = 1000;

const PREAMBLE: &str = "\
% Written by wkat. Each derivation needs only the package amsmath.
\\documentclass[fleqn]{article}
\\usepackage[margin=2cm]{geometry}
\\usepackage{amsmath}
\\allowdisplaybreaks
\\setlength{\\mathindent}{1em}
\\setlength{\\parindent}{0pt}
\\raggedright
\\begin{document}
";

pub fn render(certificate: &Certificate, lists_steps: bool) -> String {
    let semiring = certificate.terms().semiring();
    let mut page = Page { semiring, out: PREAMBLE.to_owned(), display: Vec::new() };
    let _ = typeset(&Document::new(certificate, lists_steps, None), None, &mut |setter, block| {
        page.block(setter, block);
        Flow::Continue(())
    });
    page.end_display();
    page.out + "\\end{document}\n"
}

struct Page<'a> {
    semiring: &'a Semiring,
    out: String,
    /// The lines of the display that is open.
    display: Vec<String>,
}

impl Page<'_> {
    fn block(&mut self, setter: &mut Setter, block: Block) {
        match block {
            Block::Title { goal, is_proved } => {
                self.out +=
                    &format!("\\section*{{{}: {}}}\n", escape(&goal), if is_proved { "proved" } else { "refuted" });
            }
            Block::Heading(label, spans) => {
                self.end_display();
                self.out += &format!("\n\\subsection*{{{}}}\n", escape(&label));
                if spans.iter().any(|span| matches!(span, Span::Relation(_))) {
                    self.row(setter, Row { body: spans, ..Row::default() });
                    self.end_display();
                    self.out += "by the following steps.\n";
                } else if !spans.is_empty() {
                    self.paragraph(setter, &spans);
                }
            }
            Block::Paragraph { depth: 0, spans } => self.paragraph(setter, &spans),
            Block::Paragraph { depth, spans } => self.row(setter, Row { depth, body: spans, ..Row::default() }),
            Block::Row(row) => self.row(setter, row),
            Block::Picture => {}
        }
    }

    fn paragraph(&mut self, setter: &mut Setter, spans: &[Span]) {
        self.end_display();
        for span in spans {
            let text = match span {
                Span::Words(words) => escape(words),
                Span::Code(code) => format!("\\texttt{{{}}}", escape(code)),
                _ => format!("${}$", self.formula(setter, std::slice::from_ref(span)).lines(usize::MAX / 2).concat()),
            };
            // TeX reads a line at a time into a buffer of fixed size.
            self.out += &if text.len() > LONG_TEXT { text.replace(", ", ",\n") } else { text };
        }
        self.out.push('\n');
    }

    fn row(&mut self, setter: &mut Setter, row: Row) {
        let lines = self.formula(setter, &row.body).lines(FORMULA_WIDTH.saturating_sub(INDENT * row.depth));
        let mut reason = Formula::default();
        reason.words("text", &row.reason);
        let reasons = if row.reason.is_empty() { Vec::new() } else { reason.lines(REASON_WIDTH) };
        for number in 0..lines.len() + reasons.len().saturating_sub(1) {
            let lead = match &row.lead {
                Lead::Sign(Order::Equal) if number == 0 => "={}".to_owned(),
                Lead::Sign(Order::Below) if number == 0 => "\\le{}".to_owned(),
                Lead::Label(label) if number == 0 => format!("\\text{{{}}}\\;\\;", escape(label)),
                _ => String::new(),
            };
            let (formula, indent) = (lines.get(number).map_or("", |line| line.trim_end()), "\\qquad".repeat(row.depth));
            let mut line = match row.depth {
                0 => format!("  {lead:>5} & {formula}"),
                _ if lead.is_empty() => format!("        & {indent} {formula}"),
                _ => format!("        & {indent}\\llap{{${{}}{lead}$}} {formula}"),
            };
            if let Some(reason) = (number + 1).checked_sub(lines.len()).and_then(|at| reasons.get(at)) {
                line += &format!(" &\\qquad& {reason}");
            }
            self.display.push(line);
            if self.display.len() >= DISPLAY_LINES {
                self.end_display();
            }
        }
    }

    fn end_display(&mut self) {
        if !self.display.is_empty() {
            self.out += &format!("\\begin{{alignat*}}{{2}}\n{}\n\\end{{alignat*}}\n", self.display.join(" \\\\\n"));
            self.display.clear();
        }
    }

    fn formula(&self, setter: &mut Setter, spans: &[Span]) -> Formula {
        let mut formula = Formula::default();
        for span in spans {
            match span {
                Span::Words(words) => formula.words("text", words),
                Span::Code(code) => formula.words("texttt", code),
                Span::Implies => formula.implies(),
                Span::Indexed(letter, index) => formula.add(&format!("{letter}_{{{index}}}"), 2),
                _ => setter
                    .pieces(span)
                    .into_iter()
                    .for_each(|piece| formula.piece(piece, self.semiring, setter.printer)),
            }
        }
        formula
    }
}
