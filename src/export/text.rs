//! A document as text for a terminal: terms filled to the width by `pretty`, and the reasons in a column beside them.
//!
//! Widths are in the columns of a terminal, as `pretty` counts them.

use std::io::{self, Write};

use pretty::{Arena, DocAllocator, DocBuilder};
use unicode_width::UnicodeWidthStr;

use super::contents::Contents;
use super::document::{
    Block, EarlyEnd, FormulaRow, Inline, Margin, Tabular, Written, is_cut, kind_of, sign, widest_column,
};
use super::phrases::{Phrase, Setter};
use super::typeset::{Limit, typeset};
use super::{RenderOptions, changes};
use crate::proof::certificate::Certificate;
use crate::syntax::{Piece, Printer};

/// A term starts this far in, and each level of premises as much further. Signs and labels hang in the gap.
const INDENT: usize = 4;
/// Between a formula and its reason.
const GAP: usize = 4;
const COLUMN_GAP: usize = 3;
const MIN_WIDTH: usize = 40;
const MIN_COLUMN: usize = 12;
/// Reasons line up over this many rows or bytes, so that a long listing is not held back whole.
const ALIGNED_ROWS: usize = 200;
const ALIGNED_BYTES: usize = 1 << 20;
/// In a text that is cut short, the answer must not be crowded out. So a formula gets one part in this many of the
/// lines, and the goal half of them.
const BLOCK_SHARE: usize = 8;
/// The goal gets this many lines in any case.
const GOAL_LINES: usize = 20;

const CHANGED: &str = "\x1b[1;33m";
const REASON: &str = "\x1b[36m";
const HEADING: &str = "\x1b[1m";
const PROVED: &str = "\x1b[1;32m";
const REFUTED: &str = "\x1b[1;31m";
const PLAIN: &str = "\x1b[0m";

pub fn write(certificate: &Certificate, options: &RenderOptions, out: &mut dyn Write) -> io::Result<()> {
    let options = RenderOptions { width: options.width.max(MIN_WIDTH), ..*options };
    let limit = options.max_lines.map(|lines| Limit::of_page(lines, options.width));
    let document = Contents::new(certificate, options.axioms, limit.map(Limit::formula));
    let waiting = Vec::new();
    let mut page =
        Terminal { options, out, lines: 0, waiting, owes_blank: false, is_in_goal: true, is_abridged: false };
    let ends_early = is_cut(typeset(&document, limit, options.colour, &mut |setter, block| page.block(setter, block)))?;
    if (is_cut(page.flush())? || ends_early || page.is_abridged) && limit.is_some() {
        let axioms = if options.axioms { " --axioms" } else { "" };
        write!(
            out,
            "  ... cut short. To see it all, save a certificate with `--out DIR` and run\n  \
             `wkat export CERTIFICATE --to text{axioms}`.\n"
        )?;
    }
    Ok(())
}

/// A block that is laid out but for the place of its reason.
struct LaidOut {
    text: String,
    /// Of the last line, without colour codes.
    width: usize,
    /// `None` for prose.
    reason: Option<String>,
}

struct Terminal<'o> {
    options: RenderOptions,
    out: &'o mut dyn Write,
    lines: usize,
    waiting: Vec<LaidOut>,
    /// A blank line is written only when another follows.
    owes_blank: bool,
    is_in_goal: bool,
    /// Something before the end has been left out.
    is_abridged: bool,
}

impl Terminal<'_> {
    fn block(&mut self, setter: &mut Setter, block: Block) -> Written {
        let width = self.options.width;
        match block {
            Block::Title { goal, is_proved } => {
                let verdict = if is_proved { self.paint(PROVED, "proved") } else { self.paint(REFUTED, "refuted") };
                self.line(&format!("{}: {verdict}", self.paint(HEADING, &goal)))
            }
            Block::Heading(label, spans) => {
                self.flush()?;
                self.is_in_goal = false;
                self.line("")?;
                let label = format!("{label}.");
                let mut heading = lay_out(setter, &format!("{label} "), 2, width, &spans);
                heading.text.replace_range(..label.len(), &self.paint(HEADING, &label));
                self.wait(heading)
            }
            Block::Paragraph { depth, spans } => {
                if depth == 0 {
                    self.flush()?;
                }
                let indent = if depth == 0 { 2 } else { INDENT * (depth + 1) };
                self.wait(lay_out(setter, &" ".repeat(indent), indent, width, &spans))
            }
            Block::Row(FormulaRow { depth, lead, body, reason, .. }) => {
                let lead = match &lead {
                    Margin::None => "",
                    Margin::Sign(order) => sign(kind_of(*order)),
                    Margin::Label(label) => label,
                };
                let lead = format!("{lead:>0$} ", INDENT * (depth + 1) - 1);
                self.wait(LaidOut { reason: Some(reason), ..lay_out(setter, &lead, lead.width() + 2, width, &body) })
            }
            Block::Table(table) => self.table(setter, &table),
            Block::Picture => Ok(()),
        }
    }

    fn table(&mut self, setter: &mut Setter, table: &Tabular) -> Written {
        let (indent, columns) = (INDENT * (table.depth + 1) + 2, table.head.len());
        let mut lay_out_all = |width: usize| -> Vec<Vec<String>> {
            let mut cell = |spans: &Vec<Inline>| lay_out(setter, "", 2, width, spans).text;
            table.lines().map(|cells| cells.iter().map(&mut cell).collect()).collect()
        };
        let widths = |rows: &[Vec<String>]| -> Vec<usize> {
            let width = |column: usize| rows.iter().flat_map(|row| row[column].lines()).map(str::width).max();
            (0..columns).map(|column| width(column).unwrap_or(0)).collect()
        };
        let room = (self.options.width + COLUMN_GAP).saturating_sub(indent + COLUMN_GAP * columns);
        let widest = widest_column(widths(&lay_out_all(room.max(MIN_COLUMN))), room);
        let rows = lay_out_all(widest.max(MIN_COLUMN));
        let widths = widths(&rows);
        for (number, row) in rows.iter().enumerate() {
            let mut cells: Vec<_> = row.iter().map(|cell| cell.lines().peekable()).collect();
            let mut lines = Vec::new();
            while cells.iter_mut().any(|cell| cell.peek().is_some()) {
                let padded = |(cell, width): (&mut std::iter::Peekable<std::str::Lines>, &usize)| {
                    let text = cell.next().unwrap_or_default();
                    format!("{text}{}", " ".repeat(width + COLUMN_GAP - text.width()))
                };
                let line: String = cells.iter_mut().zip(&widths).map(padded).collect();
                let line = if number == 0 { self.paint(HEADING, line.trim_end()) } else { line };
                lines.push(" ".repeat(indent) + &line);
            }
            self.wait(LaidOut { text: lines.join("\n"), width: 0, reason: None })?;
        }
        Ok(())
    }

    fn wait(&mut self, mut block: LaidOut) -> Written {
        let share = self.options.max_lines.map(|most| (most / BLOCK_SHARE).max(BLOCK_SHARE));
        if let Some((end, _)) = share.and_then(|share| block.text.match_indices('\n').nth(share)) {
            let indent = block.text[end + 1..].find(|it| it != ' ').unwrap_or(0);
            block.text.replace_range(end + 1 + indent.., "...");
            (block.width, self.is_abridged) = (indent + 3, true);
        }
        self.waiting.push(block);
        let bytes: usize = self.waiting.iter().map(|it| it.text.len()).sum();
        if self.waiting.len() >= ALIGNED_ROWS || bytes >= ALIGNED_BYTES { self.flush() } else { Ok(()) }
    }

    /// Puts the reasons in the leftmost column that is clear of every formula, but for those too long to leave room.
    fn flush(&mut self) -> Written {
        let (blocks, width) = (std::mem::take(&mut self.waiting), self.options.width);
        let room = |reason: &str| width.saturating_sub(reason.width());
        let rows = || blocks.iter().filter_map(|it| Some((it.width + GAP, room(it.reason.as_ref()?))));
        let furthest = rows().map(|(_, room)| room).min().unwrap_or(0).max(width / 2);
        let column = rows().map(|(end, _)| end).filter(|&end| end <= furthest).max().unwrap_or(furthest);
        for block in blocks {
            if self.is_in_goal && self.options.max_lines.is_some_and(|most| self.lines > (most / 2).max(GOAL_LINES)) {
                self.is_abridged = true;
                continue;
            }
            let mut text = block.text;
            if let Some(reason) = block.reason.as_deref().filter(|it| !it.is_empty()) {
                let place = column.min(room(reason));
                text += &if block.width + 2 <= room(reason) {
                    " ".repeat(place.saturating_sub(block.width).max(2))
                } else {
                    format!("\n{}", " ".repeat(place.max(2 * INDENT)))
                };
                text += &self.paint(REASON, reason);
            }
            text.lines().try_for_each(|line| self.line(line))?;
        }
        Ok(())
    }

    fn line(&mut self, line: &str) -> Written {
        if self.options.max_lines.is_some_and(|most| self.lines >= most) {
            return Err(EarlyEnd::Cut);
        }
        self.lines += 1;
        if std::mem::replace(&mut self.owes_blank, line.is_empty()) {
            writeln!(self.out)?;
        }
        if !line.is_empty() {
            writeln!(self.out, "{}", line.trim_end())?;
        }
        Ok(())
    }

    fn paint(&self, colour: &str, text: &str) -> String {
        if self.options.colour { format!("{colour}{text}{PLAIN}") } else { text.to_owned() }
    }
}

/// `lead` starts the first line, and the others are indented by `hang`.
fn lay_out(setter: &mut Setter, lead: &str, hang: usize, width: usize, spans: &[Inline]) -> LaidOut {
    let (arena, phrases, start) = (Arena::new(), setter.phrases(spans), lead.width());
    let body = arena.concat(phrases.iter().map(|phrase| doc(&arena, setter.printer, phrase)));
    let mut text = String::new();
    let whole = arena.text(" ".repeat(start)).append(body.nest(hang as isize));
    whole.render_fmt(width, &mut text).expect("a string takes all that is written to it");
    let width = text.rsplit('\n').next().unwrap_or_default().width();
    if let [Phrase::Formula(pieces, marks)] = &phrases[..]
        && !marks.is_empty()
    {
        text = changes::mark(setter.printer, pieces, marks, &text, [CHANGED, PLAIN]);
    }
    text.replace_range(..start, lead);
    LaidOut { text, width, reason: None }
}

fn doc<'a>(arena: &'a Arena<'a>, printer: &Printer, phrase: &Phrase) -> DocBuilder<'a, Arena<'a>> {
    let fill =
        |words: &str| arena.intersperse(words.split(' ').map(|word| arena.text(word.to_owned())), arena.softline());
    match phrase {
        Phrase::Words(words) | Phrase::Code(words) => fill(words),
        Phrase::Implies => fill(" =>").append(" "),
        // A definition keeps its sign beside the name.
        Phrase::Formula(pieces, _) => match &pieces[..] {
            [Piece::Name(..), Piece::Relation(_), meaning @ ..] => {
                arena.text(printer.write(&pieces[..2])).append(printer.doc(arena, meaning, |_| None))
            }
            _ => printer.doc(arena, pieces, |_| None),
        },
    }
}
