//! A term as a stream of pieces, with the brackets that the grammar needs and a few more that readers do.

use super::Printer;
use super::shape::Shape;
use crate::kernel::{NameSort, Node, Relation, RelationKind, Term, Weight};
use crate::stack::deep;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameKind {
    Test,
    Action,
    /// A `let`, or a name that the printer gave.
    Abbreviation,
    Variable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece<'a> {
    /// `Enter` and `Leave` enclose each printed subterm, with its brackets.
    Enter(Term),
    Leave(Term),
    Name(&'a str, NameKind),
    Zero,
    One,
    Weight(Weight),
    Not,
    Plus,
    /// Sequence, written by putting the factors side by side.
    Times,
    /// Sequence, where a factor is an `if` or a `while`.
    Semicolon,
    Star,
    At,
    Power(u32),
    Open,
    Close,
    /// `if`, `then`, `else`, `while` or `do`.
    Keyword(&'static str),
    OpenBrace,
    CloseBrace,
    /// Never a triple, which has braces.
    Relation(RelationKind),
}

/// Where a term stands, which decides whether it needs brackets.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Slot {
    Anywhere,
    Summand,
    /// Beside `;`, or after `else` or `do`.
    Command,
    /// After `then`, where an inner `if` would catch the `else`.
    Branch,
    Factor,
    /// Before `@`.
    Weighted,
    /// Before `*` or `^`, or after `@`.
    Base,
    Negated,
}

/// The variables of a lemma that was not among the printer's roots have no name of their own.
const LETTERS: &str = "abcdefghijklmnopqrstuvwxyz?";

impl Printer<'_> {
    /// The term, by its name if it has one.
    pub fn pieces(&self, term: Term) -> Vec<Piece<'_>> {
        self.stream(usize::MAX, |stream| stream.term(term, Slot::Anywhere))
    }

    /// The term with its own name opened up: the right side of its definition.
    pub fn opened(&self, term: Term) -> Vec<Piece<'_>> {
        self.stream(usize::MAX, |stream| stream.shaped(term, self.open_shape(term), Slot::Anywhere, false))
    }

    /// A triple is shown as one if its sides have that shape, and else as the equation that it is.
    pub fn relation(&self, relation: Relation) -> Vec<Piece<'_>> {
        self.relation_within(relation, usize::MAX)
    }

    pub(super) fn pieces_within(&self, term: Term, limit: usize) -> Vec<Piece<'_>> {
        self.stream(limit, |stream| stream.term(term, Slot::Anywhere))
    }

    pub(super) fn relation_within(&self, relation: Relation, limit: usize) -> Vec<Piece<'_>> {
        self.stream(limit, |stream| match self.as_triple(relation) {
            Some((before, program, after)) => {
                stream.assertion(before);
                stream.after(Piece::Times, program, Slot::Anywhere);
                stream.push(Piece::Times);
                stream.assertion(after);
            }
            None => {
                let kind = if relation.kind == RelationKind::Triple { RelationKind::Equal } else { relation.kind };
                stream.term(relation.left, Slot::Anywhere);
                stream.after(Piece::Relation(kind), relation.right, Slot::Anywhere);
            }
        })
    }

    /// The `b`, `e` and `c` of a relation that was written `{b} e {c}` and is one.
    pub fn as_triple(&self, Relation { kind, left, right }: Relation) -> Option<(Term, Term, Term)> {
        let Node::Seq(run, failure) = self.terms.node(left) else { return None };
        let (Node::Seq(before, program), Node::Not(after)) = (self.terms.node(run), self.terms.node(failure)) else {
            return None;
        };
        let is_triple = kind == RelationKind::Triple && right == Term::ZERO && self.terms.is_test(before);
        // A name for the whole would be defined and then not used.
        let is_open = [left, run, failure].iter().all(|part| !self.names.contains_key(part));
        (is_triple && is_open).then_some((before, program, after))
    }

    fn stream<'p>(&'p self, limit: usize, fill: impl FnOnce(&mut Stream<'p>)) -> Vec<Piece<'p>> {
        let mut stream = Stream { printer: self, pieces: Vec::new(), room: limit };
        fill(&mut stream);
        stream.pieces
    }
}

struct Stream<'p> {
    printer: &'p Printer<'p>,
    pieces: Vec<Piece<'p>>,
    /// How many more symbols are wanted. The stream just stops there.
    room: usize,
}

impl<'p> Stream<'p> {
    fn push(&mut self, piece: Piece<'p>) {
        if self.room > 0 {
            self.room -= usize::from(!matches!(piece, Piece::Enter(_) | Piece::Leave(_)));
            self.pieces.push(piece);
        }
    }

    fn after(&mut self, piece: Piece<'p>, term: Term, slot: Slot) {
        self.push(piece);
        self.term(term, slot);
    }

    fn assertion(&mut self, test: Term) {
        self.after(Piece::OpenBrace, test, Slot::Anywhere);
        self.push(Piece::CloseBrace);
    }

    fn term(&mut self, term: Term, slot: Slot) {
        if self.room > 0 {
            deep(|| self.shaped(term, self.printer.shape(term), slot, true));
        }
    }

    fn shaped(&mut self, term: Term, shape: Shape, slot: Slot, by_name: bool) {
        let operands = self.operands(term, shape);
        let is_command = |&(_, operand): &(Term, Term)| is_command(self.printer.shape(operand));
        let first_command = operands.iter().position(is_command).filter(|_| matches!(shape, Shape::Seq(..)));
        let is_bracketed = needs_brackets(shape, first_command.is_some(), slot);
        self.push(Piece::Enter(term));
        if is_bracketed {
            self.push(Piece::Open);
        }
        match shape {
            Shape::Leaf => self.push(self.leaf(term, by_name)),
            Shape::Not(test) => self.after(Piece::Not, test, Slot::Negated),
            Shape::Plus(..) => self.chain(&operands, |_| (Piece::Plus, Slot::Summand)),
            // All that follows a `;` has one too, as it binds looser and both group to the left.
            Shape::Seq(..) => self.chain(&operands, |position| match first_command {
                Some(first) if position >= first => (Piece::Semicolon, Slot::Command),
                _ => (Piece::Times, Slot::Factor),
            }),
            Shape::Star(base) | Shape::Power(base, _) => {
                self.term(base, Slot::Base);
                self.push(if let Shape::Power(_, copies) = shape { Piece::Power(copies) } else { Piece::Star });
            }
            Shape::Scale(weighted, weight) => {
                self.term(weighted, Slot::Weighted);
                self.after(Piece::At, weight, Slot::Base);
            }
            Shape::If(test, then, otherwise) => {
                self.after(Piece::Keyword("if"), test, Slot::Anywhere);
                self.after(Piece::Keyword("then"), then, Slot::Branch);
                otherwise.into_iter().for_each(|it| self.after(Piece::Keyword("else"), it, Slot::Command));
            }
            Shape::While(test, body) => {
                self.after(Piece::Keyword("while"), test, Slot::Anywhere);
                self.after(Piece::Keyword("do"), body, Slot::Command);
            }
        }
        if is_bracketed {
            self.push(Piece::Close);
        }
        self.push(Piece::Leave(term));
    }

    /// The operands of a sum or sequence that groups to the left, each with the subterm that ends with it.
    fn operands(&self, term: Term, shape: Shape) -> Vec<(Term, Term)> {
        let (mut operands, mut whole, mut current) = (Vec::new(), term, shape);
        while let (Shape::Plus(..), Shape::Plus(rest, last)) | (Shape::Seq(..), Shape::Seq(rest, last)) =
            (shape, current)
        {
            operands.push((whole, last));
            (whole, current) = (rest, self.printer.shape(rest));
        }
        if !operands.is_empty() {
            operands.push((whole, whole));
        }
        operands.reverse();
        operands
    }

    /// `style` gives, for a position, the sign before the operand and the operand's slot.
    fn chain(&mut self, operands: &[(Term, Term)], style: impl Fn(usize) -> (Piece<'p>, Slot)) {
        let inner = 1..operands.len() - 1;
        operands[inner.clone()].iter().rev().for_each(|&(whole, _)| self.push(Piece::Enter(whole)));
        for (position, &(whole, operand)) in operands.iter().enumerate() {
            let (sign, slot) = style(position);
            if position > 0 {
                self.push(sign);
            }
            self.term(operand, slot);
            if inner.contains(&position) {
                self.push(Piece::Leave(whole));
            }
        }
    }

    fn leaf(&self, term: Term, by_name: bool) -> Piece<'p> {
        let (printer, names) = (self.printer, self.printer.terms.names());
        match (printer.terms.node(term), printer.name(term)) {
            (Node::Variable(..), Some(name)) => Piece::Name(name, NameKind::Variable),
            (Node::Variable(_, number), None) => {
                let at = (number as usize).min(LETTERS.len() - 1);
                Piece::Name(&LETTERS[at..=at], NameKind::Variable)
            }
            (_, Some(name)) if by_name => Piece::Name(name, NameKind::Abbreviation),
            (Node::Name(name), _) if names.sort(name) == NameSort::Test => {
                Piece::Name(names.text(name), NameKind::Test)
            }
            (Node::Name(name), _) => Piece::Name(names.text(name), NameKind::Action),
            (Node::Weight(weight), _) => Piece::Weight(weight),
            (Node::Zero, _) => Piece::Zero,
            (Node::One, _) => Piece::One,
            (node, _) => unreachable!("{node:?} is not a leaf"),
        }
    }
}

fn is_command(shape: Shape) -> bool {
    matches!(shape, Shape::If(..) | Shape::While(..))
}

fn needs_brackets(shape: Shape, has_semicolon: bool, slot: Slot) -> bool {
    use Slot::{Anywhere, Base, Branch, Command, Factor, Negated, Summand, Weighted};
    match shape {
        Shape::Leaf => false,
        Shape::Plus(..) => slot != Anywhere,
        Shape::Seq(..) if has_semicolon => slot != Anywhere,
        Shape::If(..) | Shape::While(..) => !matches!(slot, Anywhere | Command),
        Shape::Seq(..) => !matches!(slot, Anywhere | Summand | Command | Branch),
        Shape::Scale(..) => matches!(slot, Factor | Weighted | Base | Negated),
        Shape::Star(_) | Shape::Power(..) => matches!(slot, Base | Negated),
        Shape::Not(_) => slot == Base,
    }
}
