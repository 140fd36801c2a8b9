//! A document for pdflatex.
//!
//! It has no macro of ours, so a derivation can be pasted into any paper that loads `amsmath`, and a picture into any
//! that loads `tikz`. Widths are in ems.

mod escape;
mod formula;
mod tikz;

use std::io::{self, Write};

use self::escape::escape;
use self::formula::{in_text, math, measured};
use super::RenderOptions;
use super::contents::Contents;
use super::document::{Block, FormulaRow, Inline, Margin, Tabular, Written, is_cut, widest_column};
use super::math::{Composer, Drawing, Font, SetGlyph, lines, width};
use super::phrases::{Phrase, Setter};
use super::picture::Picture;
use super::typeset::typeset;
use crate::proof::Order;
use crate::proof::certificate::Certificate;

/// The text is 47 wide. The rest is for the indentation of a display, and for estimates that fall short.
const ROOM: f32 = 44.0;
/// Of a level of premises, and between a formula and its reason.
const INDENT: f32 = 2.0;
/// Of the lines that continue a formula.
const HANG: f32 = 1.0;
const WIDEST_REASON: f32 = 15.0;
/// Reasons are broken at this width before a formula is.
const NARROW_REASON: f32 = 11.5;
const COLUMN_GAP: f32 = 1.2;
/// A wider formula in a sentence may be broken.
const INLINE: f32 = 16.0;
/// TeX holds a whole display in memory, and keeps a table on one page, so long ones are split.
const DISPLAY_LINES: usize = 120;
const DISPLAY_TOKENS: usize = 20_000;
const TABLE_LINES: usize = 30;

pub fn write(certificate: &Certificate, options: &RenderOptions, out: &mut dyn Write) -> io::Result<()> {
    let (packages, tikz) = match certificate.is_proof() {
        true => ("the package amsmath", ""),
        false => ("the packages amsmath and tikz", "\\usepackage{tikz}\n"),
    };
    write!(
        out,
        "% Written by wkat. What stands in the document needs only {packages}.\n\
         \\documentclass[fleqn]{{article}}\n\\usepackage[margin=2.5cm]{{geometry}}\n\\usepackage{{amsmath}}\n{tikz}\
         \\allowdisplaybreaks\n\\setlength{{\\mathindent}}{{1em}}\n\\setlength{{\\parindent}}{{0pt}}\n\\raggedright\n\
         \\begin{{document}}\n"
    )?;
    let document = Contents::new(certificate, options.axioms, None);
    let mut page =
        Article { document: &document, composer: Composer::new(certificate), out, display: Vec::new(), tokens: 0 };
    is_cut(typeset(&document, None, false, &mut |setter, block| page.block(setter, block)))?;
    page.end_display()?;
    writeln!(out, "\\end{{document}}")
}

struct Article<'a> {
    document: &'a Contents<'a>,
    composer: Composer<'a>,
    out: &'a mut dyn Write,
    /// The rows of the display that is open, and the tokens in them.
    display: Vec<DisplayRow>,
    tokens: usize,
}

/// A row that is broken once the width of the reasons beside it is known.
struct DisplayRow {
    depth: usize,
    lead: Margin,
    body: Vec<SetGlyph>,
    reason: Vec<SetGlyph>,
}

impl Article<'_> {
    fn block(&mut self, setter: &mut Setter, block: Block) -> Written {
        if !matches!(block, Block::Row(_)) {
            self.end_display()?;
        }
        match block {
            Block::Title { goal, is_proved } => {
                writeln!(
                    self.out,
                    "\\section*{{{}: {}}}",
                    escape(&goal),
                    if is_proved { "proved" } else { "refuted" }
                )?;
            }
            Block::Heading(label, spans) => {
                writeln!(self.out, "\n\\subsection*{{{}}}", escape(&label))?;
                if spans.iter().any(|span| matches!(span, Inline::Relation(_))) {
                    self.row(setter, FormulaRow { body: spans, ..FormulaRow::default() })?;
                    self.end_display()?;
                    writeln!(self.out, "\\emph{{Proof.}}")?;
                } else if !spans.is_empty() {
                    self.sentence(setter, &spans)?;
                }
            }
            Block::Paragraph { spans, .. } => self.sentence(setter, &spans)?,
            Block::Row(row) => self.row(setter, row)?,
            Block::Table(table) => self.table(setter, &table)?,
            Block::Picture => {
                let Some(picture) = self.document.refutation().map(Picture::of) else { return Ok(()) };
                let mut tokens = |spans: &[Inline]| measured(self.composer.tokens(&setter.phrases(spans)));
                let drawing = Drawing::new(&picture, ROOM, &mut tokens);
                tikz::write(&drawing, ROOM, self.out)?;
                if drawing.places.len() < picture.states.len() {
                    self.sentence(setter, &picture.caption(drawing.places.len()))?;
                }
            }
        }
        Ok(())
    }

    fn tokens(&self, setter: &mut Setter, spans: &[Inline]) -> Vec<SetGlyph> {
        measured(self.composer.tokens(&setter.phrases(spans)))
    }

    fn sentence(&mut self, setter: &mut Setter, spans: &[Inline]) -> io::Result<()> {
        // TeX reads a line at a time into a buffer of fixed size, and people like short lines too.
        const SOURCE_WIDTH: usize = 100;
        let mut text = String::new();
        for phrase in setter.phrases(spans) {
            text += &match phrase {
                Phrase::Words(words) => escape(words),
                Phrase::Code(code) => in_text(Font::Typewriter, code),
                phrase => {
                    let tokens = measured(self.composer.tokens(&[phrase]));
                    let parts: Vec<String> =
                        lines(&tokens, INLINE, 0.0).into_iter().map(|it| format!("${}$", math(it))).collect();
                    parts.join("\\allowbreak{}")
                }
            };
        }
        let mut column = 0;
        for word in text.split(' ') {
            let gap = if column + word.len() > SOURCE_WIDTH { "\n" } else { " " };
            write!(self.out, "{}{word}", if column == 0 { "" } else { gap })?;
            column = word.len() + 1 + if gap == "\n" { 0 } else { column };
        }
        writeln!(self.out)
    }

    fn row(&mut self, setter: &mut Setter, row: FormulaRow) -> io::Result<()> {
        let (body, reason) = (self.tokens(setter, &row.body), self.tokens(setter, &[row.reason.into()]));
        self.tokens += body.len();
        self.display.push(DisplayRow { depth: row.depth, lead: row.lead, body, reason });
        if self.display.len() >= DISPLAY_LINES || self.tokens >= DISPLAY_TOKENS { self.end_display() } else { Ok(()) }
    }

    /// Gives the reasons the width that they need, within bounds, and the formulas the rest.
    fn end_display(&mut self) -> io::Result<()> {
        let rows = std::mem::take(&mut self.display);
        self.tokens = 0;
        let widest = |width: &dyn Fn(&DisplayRow) -> f32| rows.iter().map(width).fold(0.0, f32::max);
        let room = ROOM - widest(&|row| lead(&row.lead).1);
        let spare = room - INDENT - widest(&|row| width(&row.body) + INDENT * row.depth as f32);
        let reason_room = spare.clamp(NARROW_REASON, WIDEST_REASON).max(spare);
        let reasons = widest(&|row| {
            lines(&row.reason, reason_room, HANG).into_iter().map(|it| width(it) + HANG).fold(0.0, f32::max)
        });
        let has_reasons = rows.iter().any(|row| !row.reason.is_empty());
        let room = if has_reasons { room - INDENT - reasons + HANG } else { room };

        let mut source = Vec::new();
        for row in &rows {
            let formula = continued(&row.body, room - INDENT * row.depth as f32);
            let reason = if row.reason.is_empty() { Vec::new() } else { continued(&row.reason, reason_room) };
            let indent = "\\qquad ".repeat(row.depth);
            for number in 0..formula.len() + reason.len().saturating_sub(1) {
                let lead = if number == 0 { lead(&row.lead).0 } else { String::new() };
                let part = formula.get(number).map_or("", String::as_str);
                let mut line = match row.depth == 0 || lead.is_empty() {
                    true => format!("  {lead:>5} & {indent}{part}"),
                    false => format!("        & {indent}\\llap{{${{}}{lead}$}} {part}"),
                };
                if let Some(reason) = (number + 1).checked_sub(formula.len()).and_then(|at| reason.get(at)) {
                    line += &format!(" &\\qquad& {reason}");
                }
                source.push(line);
            }
        }
        if let [only] = &source[..]
            && !has_reasons
            && let Some(formula) = only.trim_start().strip_prefix("& ")
        {
            return writeln!(self.out, "\\[ {formula} \\]");
        }
        for part in source.chunks(DISPLAY_LINES) {
            writeln!(self.out, "\\begin{{alignat*}}{{2}}\n{}\n\\end{{alignat*}}", part.join(" \\\\\n"))?;
        }
        Ok(())
    }

    fn table(&mut self, setter: &mut Setter, table: &Tabular) -> io::Result<()> {
        // Columns are shared out in tenths of an em.
        let cells: Vec<Vec<Vec<SetGlyph>>> =
            table.lines().map(|row| row.iter().map(|cell| self.tokens(setter, cell)).collect()).collect();
        let columns = table.head.len();
        let natural =
            |column: usize| cells.iter().map(|row| (10.0 * width(&row[column])) as usize + 1).max().unwrap_or(0);
        let room = (ROOM - INDENT - COLUMN_GAP * columns as f32).max(3.0 * columns as f32);
        let widest = widest_column((0..columns).map(natural).collect(), (10.0 * room) as usize) as f32 / 10.0;
        let source = |row: &Vec<Vec<SetGlyph>>| -> Vec<String> {
            let cells: Vec<Vec<String>> = row.iter().map(|cell| continued(cell, widest)).collect();
            let part = |cell: &Vec<String>, number: usize| cell.get(number).cloned().unwrap_or_default();
            // A bracket after `\\` would be read as its option.
            let line = |number| {
                format!("  {{}}{} \\\\", cells.iter().map(|it| part(it, number)).collect::<Vec<_>>().join(" & "))
            };
            (0..cells.iter().map(Vec::len).max().unwrap_or(0)).map(line).collect()
        };
        let (head, body) = (source(&cells[0]).join("\n"), Vec::from_iter(cells[1..].iter().flat_map(source)));
        for part in body.chunks(TABLE_LINES) {
            let (format, part) = ("l".repeat(columns), part.join("\n"));
            writeln!(self.out, "\\[ \\qquad \\begin{{array}}{{{format}}}\n{head} \\hline\n{part}\n\\end{{array}} \\]")?;
        }
        Ok(())
    }
}

/// What hangs to the left of a row, and its width.
fn lead(lead: &Margin) -> (String, f32) {
    match lead {
        Margin::None => (String::new(), 0.0),
        Margin::Sign(Order::Equal) => ("={}".to_owned(), 1.4),
        Margin::Sign(Order::Below) => ("\\le{}".to_owned(), 1.4),
        Margin::Label(label) => (format!("{}\\;\\;", in_text(Font::Upright, label)), 0.6 * (1 + label.len()) as f32),
    }
}

/// The lines of a formula, with all but the first indented.
fn continued(tokens: &[SetGlyph], room: f32) -> Vec<String> {
    let line = |(number, line)| format!("{}{}", if number == 0 { "" } else { "\\quad " }, math(line));
    lines(tokens, room, HANG).into_iter().enumerate().map(line).collect()
}
