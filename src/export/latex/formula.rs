//! A formula in math mode, broken into lines.
//!
//! TeX does not break a displayed formula, so it is done here, by an estimate of the width in letters. A full line
//! ends at its loosest operator, so that the pieces are whole subterms where they can be.

use super::escape::{escape, width};
use crate::syntax::{NameKind, Piece, weight_text};
use crate::trusted::kernel::{Family, RelationKind, Semiring};

/// What stands at a possible break, from the best place to the worst.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Joint {
    #[default]
    Relation,
    Sum,
    Command,
    Keyword,
    Factor,
    Bracket,
}

/// Text that is never broken.
#[derive(Default)]
struct Chunk {
    latex: String,
    width: usize,
    /// Of a break before it: the brackets that are open, and the operator.
    cost: (usize, Joint),
}

#[derive(Default)]
pub struct Formula {
    done: Vec<Chunk>,
    last: Chunk,
    brackets: usize,
    /// The last thing added is a superscript.
    is_raised: bool,
}

/// A run of brackets can be longer than a line, so it may break after this many letters.
const UNBROKEN_WIDTH: usize = 30;

impl Formula {
    pub fn add(&mut self, latex: &str, width: usize) {
        self.last.latex += latex;
        self.last.width += width;
        self.is_raised = false;
    }

    /// A line may break before this.
    fn start(&mut self, joint: Joint, latex: &str, width: usize) {
        let next = Chunk { cost: (self.brackets, joint), ..Chunk::default() };
        self.done.push(std::mem::replace(&mut self.last, next));
        self.add(latex, width);
    }

    pub fn implies(&mut self) {
        self.start(Joint::Relation, "\\;\\Rightarrow\\; ", 4);
    }

    /// `font` is a command such as `text`.
    pub fn words(&mut self, font: &str, words: &str) {
        for word in words.split_inclusive(' ') {
            self.start(Joint::Keyword, &format!("\\{font}{{{}}}", escape(word)), width(word));
        }
    }

    pub fn piece(&mut self, piece: Piece, semiring: &Semiring, printer: &crate::syntax::Printer) {
        match piece {
            Piece::Enter(_) | Piece::Leave(_) => {}
            Piece::Name(name, _) if name.len() == 1 => self.add(name, 1),
            Piece::Name(name, kind) => {
                let font = if kind == NameKind::Abbreviation { "textsf" } else { "textit" };
                self.add(&format!("\\{font}{{{}}}", escape(name).replace("'{}", "\\ensuremath{'}")), width(name));
            }
            Piece::Zero => self.add("0", 1),
            Piece::One => self.add("1", 1),
            Piece::Weight(weight) => {
                let text = weight_text(semiring, weight);
                let latex = match semiring.family() {
                    Family::Tropical(_) | Family::Arctic(_) => format!("{{{}}}", text.replace("inf", "\\infty")),
                    _ => format!("\\text{{{}}}", escape(&text)),
                };
                self.add(&latex, width(&text));
            }
            Piece::Not => self.add("\\lnot ", 1),
            Piece::Plus => self.start(Joint::Sum, " + ", 3),
            Piece::Times => self.start(Joint::Factor, "\\;", 1),
            Piece::Semicolon => {
                self.add(";", 1);
                self.start(Joint::Command, "\\;", 1);
            }
            Piece::Star => self.raise("*"),
            Piece::Power(copies) => self.raise(&copies.to_string()),
            Piece::At => self.add("{\\odot}", 2),
            Piece::Open => self.bracket("(", self.brackets + 1),
            Piece::Close => self.bracket(")", self.brackets.saturating_sub(1)),
            Piece::Keyword(word @ ("if" | "while")) => self.add(&format!("\\textbf{{{word} }}"), word.len() + 2),
            Piece::Keyword(word) => self.start(Joint::Keyword, &format!("\\textbf{{ {word} }}"), word.len() + 3),
            Piece::OpenBrace => self.add("\\{", 1),
            Piece::CloseBrace => self.add("\\}", 1),
            Piece::Relation(RelationKind::Below) => self.start(Joint::Relation, " \\le ", 3),
            Piece::Relation(RelationKind::Above) => self.start(Joint::Relation, " \\ge ", 3),
            Piece::Relation(_) => self.start(Joint::Relation, " = ", 3),
            #[allow(unreachable_patterns)]
            _ => self.words("texttt", &printer.write(&[piece])),
        }
    }

    /// Two superscripts need something between them.
    fn raise(&mut self, exponent: &str) {
        self.add(&format!("{}^{{{exponent}}}", if self.is_raised { "{}" } else { "" }), exponent.len());
        self.is_raised = true;
    }

    fn bracket(&mut self, latex: &str, brackets: usize) {
        if self.last.width > UNBROKEN_WIDTH {
            self.start(Joint::Bracket, "", 0);
        }
        self.add(latex, 1);
        self.brackets = brackets;
    }

    /// At least one line. Each is at least a third full, and at most `room` wide unless one chunk is wider.
    pub fn lines(mut self, room: usize) -> Vec<String> {
        self.done.push(self.last);
        let (mut lines, mut rest) = (Vec::new(), &self.done[..]);
        while !rest.is_empty() {
            let (mut used, mut best) = (if lines.is_empty() { 0 } else { 2 }, None);
            let overflow = rest.iter().enumerate().position(|(at, chunk)| {
                if at > 0 && (used < room / 3 || best.is_none_or(|(cost, _, was)| was < room / 3 || chunk.cost <= cost))
                {
                    best = Some((chunk.cost, at, used));
                }
                used += chunk.width;
                used > room && best.is_some_and(|(_, _, before)| before > 0)
            });
            let line;
            (line, rest) = rest.split_at(overflow.and(best).map_or(rest.len(), |(_, at, _)| at));
            lines.push(join(if lines.is_empty() { "" } else { "\\quad {}" }, line));
        }
        lines
    }
}

/// Plain words that follow each other in one font share a command.
fn join(start: &str, chunks: &[Chunk]) -> String {
    let mut line = start.to_owned();
    let ends_in = |line: &str, font: &str| {
        let last_words = line.rsplit_once(font).and_then(|(_, rest)| rest.strip_suffix('}'));
        last_words.is_some_and(|words| !words.contains(['{', '}', '\\']))
    };
    for chunk in chunks {
        match ["\\text{", "\\texttt{"].iter().find(|font| chunk.latex.starts_with(*font) && ends_in(&line, font)) {
            Some(font) => line.replace_range(line.len() - 1.., &chunk.latex[font.len()..]),
            None => line.push_str(&chunk.latex),
        }
    }
    line
}
