//! A document as text for a terminal: terms filled to the width by `pretty`, and the reasons in a column beside them.

use pretty::{Arena, DocAllocator, DocBuilder};

use super::document::{Block, Document, Flow, Lead, Row, Span, kind_of, sign};
use super::typeset::{Limit, Setter, typeset};
use super::{RenderOptions, changes};
use crate::trusted::certificate::Certificate;

/// A term starts this far in, and each level of premises as much further. Signs and labels hang in the gap.
const INDENT: usize = 4;
/// Between a formula and its reason.
const GAP: usize = 4;
const MIN_WIDTH: usize = 40;
/// Reasons line up over this many rows, so that a long listing is not held back whole.
const ALIGNED_ROWS: usize = 200;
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

pub fn render(certificate: &Certificate, options: &RenderOptions) -> String {
    let options = RenderOptions { width: options.width.max(MIN_WIDTH), ..*options };
    // An operator takes two columns at least, so more than this many could not be shown.
    let limit =
        options.max_lines.map(|lines| Limit { blocks: lines, operators: lines.saturating_mul(options.width) / 2 });
    let document = Document::new(certificate, options.axioms, limit.map(Limit::formula));
    let mut page =
        Page { options, out: String::new(), lines: 0, waiting: Vec::new(), is_in_goal: true, is_abridged: false };
    let flow = typeset(&document, limit, &mut |setter, block| page.block(setter, block));
    if page.flush().is_break() || flow.is_break() || page.is_abridged {
        page.out.truncate(page.out.trim_end().len());
        let axioms = if options.axioms { " --axioms" } else { "" };
        page.out += &format!(
            "\n  ... cut short. To see it all, save a certificate with `--out DIR` and run\n  \
             `wkat export CERTIFICATE --to text{axioms}`.\n"
        );
    }
    page.out
}

/// A block that is laid out but for the place of its reason.
struct Waiting {
    text: String,
    /// Of the last line, without colour codes.
    width: usize,
    /// `None` for prose.
    reason: Option<String>,
}

struct Page {
    options: RenderOptions,
    out: String,
    lines: usize,
    waiting: Vec<Waiting>,
    is_in_goal: bool,
    /// Something before the end has been left out.
    is_abridged: bool,
}

impl Page {
    fn block(&mut self, setter: &mut Setter, block: Block) -> Flow {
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
                let mut heading = self.lay_out(setter, &format!("{label} "), 2, &spans);
                heading.text.replace_range(..label.len(), &self.paint(HEADING, &label));
                self.wait(heading)
            }
            Block::Paragraph { depth, spans } => {
                if depth == 0 {
                    self.flush()?;
                }
                let indent = if depth == 0 { 2 } else { INDENT * (depth + 1) };
                self.wait(self.lay_out(setter, &" ".repeat(indent), indent, &spans))
            }
            Block::Row(Row { depth, lead, body, reason, .. }) => {
                let lead = match &lead {
                    Lead::None => "",
                    Lead::Sign(order) => sign(kind_of(*order)),
                    Lead::Label(label) => label,
                };
                let lead = format!("{lead:>0$} ", INDENT * (depth + 1) - 1);
                self.wait(Waiting { reason: Some(reason), ..self.lay_out(setter, &lead, lead.len() + 2, &body) })
            }
            Block::Picture => Flow::Continue(()),
        }
    }

    /// `lead` starts the first line, and the others are indented by `hang`.
    fn lay_out(&self, setter: &mut Setter, lead: &str, hang: usize, spans: &[Span]) -> Waiting {
        let (arena, start) = (Arena::new(), lead.chars().count());
        let body = arena.concat(spans.iter().map(|span| doc(&arena, setter, span)));
        let mut text = String::new();
        let whole = arena.text(" ".repeat(start)).append(body.nest(hang as isize));
        whole.render_fmt(self.options.width, &mut text).expect("a string takes all that is written to it");
        let width = text.rsplit('\n').next().unwrap_or_default().chars().count();
        if let &[Span::Successor { before, after }] = spans
            && self.options.colour
        {
            let [before, after] = [before, after].map(|term| setter.printer.pieces(term));
            text = changes::mark(setter.printer, [&before, &after], &text, [CHANGED, PLAIN], |it, out| out.push(it));
        }
        text.replace_range(..start, lead);
        Waiting { text, width, reason: None }
    }

    fn wait(&mut self, mut block: Waiting) -> Flow {
        let share = self.options.max_lines.map(|most| (most / BLOCK_SHARE).max(BLOCK_SHARE));
        if let Some((end, _)) = share.and_then(|share| block.text.match_indices('\n').nth(share)) {
            let indent = block.text[end + 1..].find(|it| it != ' ').unwrap_or(0);
            block.text.replace_range(end + 1 + indent.., "...");
            (block.width, self.is_abridged) = (indent + 3, true);
        }
        self.waiting.push(block);
        if self.waiting.len() >= ALIGNED_ROWS { self.flush() } else { Flow::Continue(()) }
    }

    /// Puts the reasons in the leftmost column that is clear of every formula, but for those too long to leave room.
    fn flush(&mut self) -> Flow {
        let (blocks, width) = (std::mem::take(&mut self.waiting), self.options.width);
        let room = |reason: &str| width.saturating_sub(reason.chars().count());
        let rows = || blocks.iter().filter_map(|it| Some((it.width + GAP, room(it.reason.as_ref()?))));
        let furthest = rows().map(|(_, room)| room).min().unwrap_or(0).max(width / 2);
        let column = rows().map(|(end, _)| end).filter(|&end| end <= furthest).max().unwrap_or(furthest);
        for block in &blocks {
            if self.is_in_goal && self.options.max_lines.is_some_and(|most| self.lines > (most / 2).max(GOAL_LINES)) {
                self.is_abridged = true;
                continue;
            }
            let mut text = block.text.clone();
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
        Flow::Continue(())
    }

    fn line(&mut self, line: &str) -> Flow {
        if self.options.max_lines.is_some_and(|most| self.lines >= most) {
            return Flow::Break(());
        }
        self.lines += 1;
        self.out.extend([line.trim_end(), "\n"]);
        Flow::Continue(())
    }

    fn paint(&self, colour: &str, text: &str) -> String {
        if self.options.colour { format!("{colour}{text}{PLAIN}") } else { text.to_owned() }
    }
}

fn doc<'a, 'p: 'a>(arena: &'a Arena<'a>, setter: &mut Setter<'p>, span: &Span) -> DocBuilder<'a, Arena<'a>> {
    let fill =
        |words: &str| arena.intersperse(words.split(' ').map(|word| arena.text(word.to_owned())), arena.softline());
    match span {
        Span::Words(words) | Span::Code(words) => fill(words),
        Span::Implies => fill(" =>").append(" "),
        Span::Indexed(letter, index) => arena.text(format!("{letter}[{index}]")),
        Span::Expansion(_) => {
            let pieces = setter.pieces(span);
            let (name, meaning) = pieces.split_at(2);
            arena.text(setter.printer.write(name)).append(setter.printer.doc(arena, meaning, |_| None))
        }
        _ => {
            let pieces = setter.pieces(span);
            setter.printer.doc(arena, &pieces, |_| None)
        }
    }
}
