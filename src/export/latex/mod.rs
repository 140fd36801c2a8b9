//! A document for pdflatex.
//!
//! A derivation is plain `alignat*` with no macro of ours, so it can be pasted into any paper that loads `amsmath`.
//! TeX does not break a displayed formula, so long ones are broken here, by an estimate of their width.

mod escape;

use self::escape::escape;
use super::document::{Block, Document, Flow, Lead, Row, Span};
use super::typeset::{Setter, typeset};
use crate::certificate::{Certificate, Order};
use crate::kernel::{Family, RelationKind, Semiring};
use crate::syntax::{NameKind, Piece, weight_text};

/// Widths, in letters of about half an em.
const FORMULA_WIDTH: usize = 62;
const REASON_WIDTH: usize = 32;
const INDENT: usize = 4;
/// TeX holds a whole display in memory, so a long one is split.
const DISPLAY_LINES: usize = 120;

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

/// Math-mode text that is never broken.
#[derive(Default)]
struct Chunk {
    latex: String,
    width: usize,
}

/// Chunks, of which the last is still growing.
#[derive(Default)]
struct Formula(Vec<Chunk>);

impl Formula {
    fn add(&mut self, latex: &str, width: usize) {
        match self.0.last_mut() {
            Some(last) => (last.latex, last.width) = (std::mem::take(&mut last.latex) + latex, last.width + width),
            None => self.start(latex, width),
        }
    }

    /// A line may break before this.
    fn start(&mut self, latex: &str, width: usize) {
        self.0.push(Chunk { latex: latex.to_owned(), width });
    }

    fn words(&mut self, font: &str, words: &str) {
        for (position, word) in words.split_inclusive(' ').enumerate() {
            let put = if position == 0 { Self::add } else { Self::start };
            put(self, &format!("\\{font}{{{}}}", escape(word)), word.chars().count());
        }
    }

    /// Two superscripts need something between them.
    fn raise(&mut self, exponent: &str) {
        let is_raised = self.0.last().is_some_and(|last| last.latex.ends_with("} ") && last.latex.contains('^'));
        self.add(&format!("{}^{{{exponent}}} ", if is_raised { "{}" } else { "" }), exponent.len());
    }

    /// Filled greedily, to `width` in the first line and a little less in the others.
    fn lines(self, width: usize) -> Vec<String> {
        let (mut lines, mut used) = (vec![String::new()], 0);
        for chunk in self.0 {
            if used > INDENT && used + chunk.width > width {
                lines.push("\\quad {}".to_owned());
                used = 2;
            }
            used += chunk.width;
            let line = lines.last_mut().expect("there is a first line");
            match ["\\text{", "\\texttt{"].iter().find(|&font| chunk.latex.starts_with(font) && ends_in(line, font)) {
                Some(font) => line.replace_range(line.len() - 1.., &chunk.latex[font.len()..]),
                None => line.push_str(&chunk.latex),
            }
        }
        lines
    }
}

/// Whether `line` ends with plain words in this font, which the next words can join.
fn ends_in(line: &str, font: &str) -> bool {
    line.rsplit_once(font)
        .and_then(|(_, rest)| rest.strip_suffix('}'))
        .is_some_and(|rest| !rest.contains(['{', '}', '\\']))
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
            self.out += &text.replace(", ", ",\n");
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
                Lead::Sign(Order::Equal) if number == 0 => "= ".to_owned(),
                Lead::Sign(Order::Below) if number == 0 => "\\le ".to_owned(),
                Lead::Label(label) if number == 0 => format!("\\phantom{{{{}}={{}}}}\\llap{{{}\\ \\ }}", escape(label)),
                _ => "\\phantom{{}={}}".to_owned(),
            };
            let formula = lines.get(number).map_or("", |line| line.trim_end());
            let mut line = format!("  &{}{lead}{formula}", "\\qquad{}".repeat(row.depth));
            if let Some(reason) = (number + 1).checked_sub(lines.len()).and_then(|at| reasons.get(at)) {
                line += &format!(" &\\qquad&{reason}");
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
                Span::Implies => formula.start("\\;\\Rightarrow\\; ", 4),
                Span::Indexed(letter, index) => formula.add(&format!("{letter}_{{{index}}}"), 2),
                _ => setter.pieces(span).into_iter().for_each(|piece| self.piece(piece, &mut formula)),
            }
        }
        formula
    }

    fn piece(&self, piece: Piece, formula: &mut Formula) {
        match piece {
            Piece::Enter(_) | Piece::Leave(_) => {}
            Piece::Name(name, _) if name.len() == 1 => formula.add(name, 1),
            Piece::Name(name, kind) => {
                let font = if kind == NameKind::Abbreviation { "textsf" } else { "textit" };
                let latex = format!("\\{font}{{{}}}", escape(name).replace("'{}", "\\ensuremath{'}"));
                formula.add(&latex, name.chars().count());
            }
            Piece::Zero => formula.add("0", 1),
            Piece::One => formula.add("1", 1),
            Piece::Weight(weight) => {
                let text = weight_text(self.semiring, weight);
                let latex = match self.semiring.family() {
                    Family::Tropical(_) | Family::Arctic(_) => format!("{{{}}}", text.replace("inf", "\\infty")),
                    _ => format!("\\text{{{}}}", escape(&text)),
                };
                formula.add(&latex, text.chars().count());
            }
            Piece::Not => formula.add("\\lnot ", 1),
            Piece::Plus => formula.start(" + ", 3),
            Piece::Times => formula.start("\\;", 1),
            Piece::Semicolon => {
                formula.add(";", 1);
                formula.start("\\;", 1);
            }
            Piece::Star => formula.raise("*"),
            Piece::Power(copies) => formula.raise(&copies.to_string()),
            Piece::At => formula.add("{\\odot}", 2),
            // A run of brackets can be longer than a line.
            Piece::Open | Piece::Close => {
                let is_long = formula.0.last().is_some_and(|last| last.width > FORMULA_WIDTH / 2);
                (if is_long { Formula::start } else { Formula::add })(
                    formula,
                    if piece == Piece::Open { "(" } else { ")" },
                    1,
                );
            }
            Piece::Keyword(word @ ("if" | "while")) => formula.add(&format!("\\textbf{{{word} }}"), word.len() + 2),
            Piece::Keyword(word) => formula.start(&format!("\\textbf{{ {word} }}"), word.len() + 3),
            Piece::OpenBrace => formula.start("\\,\\{", 2),
            Piece::CloseBrace => formula.add("\\}\\,", 2),
            Piece::Relation(RelationKind::Below) => formula.start(" \\le ", 3),
            Piece::Relation(RelationKind::Above) => formula.start(" \\ge ", 3),
            Piece::Relation(_) => formula.start(" = ", 3),
        }
    }
}
