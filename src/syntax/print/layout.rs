//! Pieces as plain text: on one line, or laid out to a width.

use std::borrow::Cow;

use pretty::{Arena, DocAllocator, DocBuilder};

use super::pieces::{Sink, Subject};
use super::{Piece, Printer};
use crate::syntax::letters::letters;
use crate::syntax::new_words::as_sign;
use crate::syntax::weight::weight_text_avoiding;
use crate::trusted::kernel::{Comparison, NameSort, Operator, RelationKind, Term};

/// Brackets deeper than this add no indentation, which would make the text quadratic.
const INDENTED_LEVELS: usize = 12;

/// The space around a piece. A line may end only at a `Break`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Gap {
    None,
    Space,
    Break,
}

/// A subterm whose layout is under way.
struct Frame<'a, A> {
    /// The sign that joins it to what came before. The two move to a new line together if they do not fit.
    lead: Option<DocBuilder<'a, Arena<'a, A>, A>>,
    doc: DocBuilder<'a, Arena<'a, A>, A>,
    is_indented: bool,
}

/// A sink that spells pieces as they come.
struct LineSink<'p> {
    printer: &'p Printer<'p>,
    text: String,
    limit: usize,
}

impl<'p> Sink<'p> for LineSink<'_> {
    #[inline]
    fn push(&mut self, piece: Piece<'p>) {
        if !matches!(piece, Piece::Enter(_) | Piece::Leave(_)) && !self.is_full() {
            self.write(piece);
        }
    }

    fn is_full(&self) -> bool {
        self.text.len() >= self.limit
    }
}

impl LineSink<'_> {
    fn write(&mut self, piece: Piece) {
        let (before, spelling, after) = self.printer.spell(piece);
        if before != Gap::None {
            self.text.push(' ');
        }
        self.text.push_str(&spelling);
        if after != Gap::None {
            self.text.push(' ');
        }
    }
}

impl Printer<'_> {
    /// The pieces on one line, with ASCII operators.
    pub fn write(&self, pieces: &[Piece]) -> String {
        let mut line = LineSink { printer: self, text: String::new(), limit: usize::MAX };
        pieces.iter().for_each(|&piece| line.push(piece));
        line.text
    }

    /// `text` followed by the subject, on one line. It stops soon after `limit` bytes in all.
    pub(super) fn append(&self, text: String, subject: Subject, limit: usize) -> String {
        self.pour(subject, LineSink { printer: self, text, limit }).text
    }

    /// The pieces as a document that fills its lines, and breaks before an operand that does not fit whole.
    /// `annotate` picks the subterms to mark.
    pub fn doc<'a, A: Clone>(
        &self,
        arena: &'a Arena<'a, A>,
        pieces: &[Piece],
        mut annotate: impl FnMut(Term) -> Option<A>,
    ) -> DocBuilder<'a, Arena<'a, A>, A> {
        let gap = |gap: Gap| match gap {
            Gap::None => arena.nil(),
            Gap::Space => arena.space(),
            Gap::Break => arena.line(),
        };
        let mut top = Frame { lead: None, doc: arena.nil(), is_indented: false };
        let (mut outer, mut lead, mut levels) = (Vec::new(), None, 0);
        let mut follows_else = false;
        for &piece in pieces {
            let (before, spelling, after) = self.spell(piece);
            let doc = gap(before).append(spelling.into_owned()).append(gap(after));
            match piece {
                Piece::Enter(_) => {
                    let inner = Frame { lead: lead.take(), doc: arena.nil(), is_indented: false };
                    outer.push(std::mem::replace(&mut top, inner));
                }
                Piece::Leave(term) => {
                    let Some(parent) = outer.pop() else { continue };
                    let Frame { lead, mut doc, is_indented } = std::mem::replace(&mut top, parent);
                    if is_indented {
                        levels -= 1;
                        doc = doc.nest(2);
                    }
                    if let Some(mark) = annotate(term) {
                        doc = doc.annotate(mark);
                    }
                    top.doc += if let Some(lead) = lead { lead.append(doc).group() } else { doc };
                }
                _ if before == Gap::Break || after == Gap::Break => {
                    (lead, follows_else) = (Some(doc), piece == Piece::Keyword("else"));
                }
                _ => {
                    // An `else if` stays in the column of the `if` that it continues.
                    let continues = std::mem::take(&mut follows_else) && piece == Piece::Keyword("if");
                    let opens = matches!(piece, Piece::Open | Piece::Keyword(_)) && !continues;
                    if opens && !top.is_indented && levels < INDENTED_LEVELS {
                        (top.is_indented, levels) = (true, levels + 1);
                    }
                    top.doc += if let Some(lead) = lead.take() { lead.group().append(doc) } else { doc };
                }
            }
        }
        top.doc
    }

    #[inline]
    fn spell<'p>(&self, piece: Piece<'p>) -> (Gap, Cow<'p, str>, Gap) {
        let tight = |text: &'p str| (Gap::None, text.into(), Gap::None);
        let infix = |text: &'p str| (Gap::Break, text.into(), Gap::Space);
        let spaced = |text: &'p str| (Gap::Space, text.into(), Gap::Space);
        match piece {
            Piece::Enter(_) | Piece::Leave(_) => tight(""),
            Piece::Name(name, _) => tight(name),
            Piece::Pattern(sign) => (Gap::None, sign.to_string().into(), Gap::None),
            Piece::Zero => tight("0"),
            Piece::One => tight("1"),
            Piece::Weight(weight) => {
                let names = self.terms.names();
                let is_taken = |word: &str| {
                    names.find(word).is_some_and(|it| matches!(names.sort(it), NameSort::Variable | NameSort::Weight))
                };
                (Gap::None, weight_text_avoiding(self.terms.semiring(), weight, &is_taken).into(), Gap::None)
            }
            Piece::Not => tight("!"),
            Piece::Plus => infix("+"),
            Piece::Times => (Gap::Break, "".into(), Gap::None),
            Piece::Semicolon => (Gap::None, ";".into(), Gap::Break),
            Piece::Star => tight("*"),
            Piece::At => tight("@"),
            Piece::Power(copies) => (Gap::None, format!("^{copies}").into(), Gap::None),
            Piece::Open => tight("("),
            Piece::Close => tight(")"),
            Piece::Keyword(keyword @ ("if" | "while")) => (Gap::None, keyword.into(), Gap::Space),
            Piece::Keyword(keyword) => infix(keyword),
            Piece::OpenBrace => tight("{"),
            Piece::CloseBrace => tight("}"),
            Piece::Relation(RelationKind::Equal | RelationKind::Triple) => infix("="),
            Piece::Relation(RelationKind::Below) => infix("<="),
            Piece::Relation(RelationKind::Above) => infix(">="),
            Piece::Repeat => tight("^+"),
            Piece::Optional => tight("?"),
            Piece::Assign => spaced(":="),
            Piece::Number(number) => (Gap::None, number.to_string().into(), Gap::None),
            Piece::Operator(operator) => spaced(operator_text(operator)),
            Piece::Minus => tight("-"),
            Piece::Comparison(comparison) => spaced(comparison_text(comparison)),
            Piece::Connective("not") if self.could_be_names("not") => tight("!"),
            Piece::Connective("not") => (Gap::None, "not".into(), Gap::Space),
            Piece::Connective(word) if self.could_be_names(word) => infix(if word == "and" { "&&" } else { "||" }),
            Piece::Connective(word) => infix(word),
            Piece::Builtin(word) if self.could_be_names(word) => (Gap::None, format!("\\{word}").into(), Gap::None),
            Piece::Builtin(word) => tight(word),
            Piece::Comma => (Gap::None, ",".into(), Gap::Space),
            Piece::OpenBracket => tight("["),
            Piece::CloseBracket => tight("]"),
        }
    }

    /// Whether `word` might be read back as a name, or as a run of names.
    fn could_be_names(&self, word: &str) -> bool {
        let names = self.terms.names();
        let is_program = |letter: &str| match names.find(letter) {
            Some(name) => matches!(names.sort(name), NameSort::Test | NameSort::Action),
            None => self.taken.contains(letter),
        };
        !self.is_free(word) || as_sign(word).is_some() && letters(word).all(is_program)
    }
}

fn operator_text(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Multiply => "*",
        Operator::Divide => "/",
        Operator::Remainder => "%",
        Operator::Min => "min",
        Operator::Max => "max",
    }
}

pub fn comparison_text(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => "==",
        Comparison::Unequal => "!=",
        Comparison::Less => "<",
        Comparison::AtMost => "<=",
        Comparison::Greater => ">",
        Comparison::AtLeast => ">=",
    }
}
