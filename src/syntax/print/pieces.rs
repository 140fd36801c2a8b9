//! A term as a stream of pieces, with the brackets that the grammar needs and a few more that readers do.

use smallvec::SmallVec;

use super::Printer;
use super::shape::Shape;
use crate::syntax::regex::Sign;
use crate::trusted::kernel::{Comparison, NameSort, Node, Operator, Relation, RelationKind, Term, Weight};
use crate::trusted::stack::deep;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameKind {
    Test,
    Action,
    /// A `let`, or a name that the printer gave.
    Abbreviation,
    /// Of an axiom or a lemma.
    Metavariable,
    /// Of programs.
    Variable,
    /// A name that a variable lists among its values.
    Label,
    /// An unknown weight.
    Weight,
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
    /// Sequence, where a factor is an `if`, a `while`, an assignment, a condition or a bare weight.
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
    /// `^+`.
    Repeat,
    /// `?`.
    Optional,
    Assign,
    Number(i64),
    /// Between its operands, so never `min` or `max`.
    Operator(Operator),
    /// Before its operand.
    Minus,
    Comparison(Comparison),
    /// `and`, `or` or `not`.
    Connective(&'static str),
    /// `true`, `false`, `any`, `min`, `max` or `abs`.
    Builtin(&'static str),
    Comma,
    OpenBracket,
    CloseBracket,
    /// A part of a regular expression, to be set as it is.
    Pattern(Sign<'a>),
}

/// Where a term stands, which decides whether it needs brackets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Setting {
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

/// What is to be printed.
#[derive(Clone, Copy)]
pub enum Subject {
    Term(Term),
    /// With its own name opened up: the right side of its definition.
    Opened(Term),
    Relation(Relation),
}

/// Where pieces go.
pub trait Sink<'p> {
    fn push(&mut self, piece: Piece<'p>);

    /// Once this is true, no further subterm is opened.
    fn is_full(&self) -> bool {
        false
    }
}

impl<'p> Sink<'p> for Vec<Piece<'p>> {
    fn push(&mut self, piece: Piece<'p>) {
        Vec::push(self, piece);
    }
}

impl Printer<'_> {
    /// The term, by its name if it has one.
    pub fn pieces(&self, term: Term) -> Vec<Piece<'_>> {
        self.pour(Subject::Term(term), Vec::new())
    }

    /// The term with its own name opened up: the right side of its definition.
    pub fn opened(&self, term: Term) -> Vec<Piece<'_>> {
        self.pour(Subject::Opened(term), Vec::new())
    }

    /// A triple is shown as one if its sides have that shape, and else as the equation that it is.
    pub fn relation(&self, relation: Relation) -> Vec<Piece<'_>> {
        self.pour(Subject::Relation(relation), Vec::new())
    }

    pub(super) fn pour<'p, S: Sink<'p>>(&'p self, subject: Subject, sink: S) -> S {
        let mut stream = Stream { printer: self, sink };
        match subject {
            Subject::Term(term) => stream.term(term, Setting::Anywhere),
            Subject::Opened(term) => stream.shaped(term, self.open_shape(term), Setting::Anywhere),
            Subject::Relation(relation) => stream.relation(relation),
        }
        stream.sink
    }

    /// The `b`, `e` and `c` of a relation that was written `{b} e {c}` and is one.
    pub(super) fn as_triple(&self, Relation { kind, left, right }: Relation) -> Option<(Term, Term, Term)> {
        self.terms.as_triple(left).filter(|_| kind == RelationKind::Triple && right == Term::ZERO)
    }
}

pub(super) struct Stream<'p, S> {
    pub printer: &'p Printer<'p>,
    pub sink: S,
}

/// One of the terms that a sum or a sequence joins.
#[derive(Clone, Copy)]
struct ChainPart {
    term: Term,
    shape: Shape,
    /// The subterm that ends with it.
    so_far: Term,
}

impl<'p, S: Sink<'p>> Stream<'p, S> {
    #[inline]
    pub fn push(&mut self, piece: Piece<'p>) {
        match &self.printer.style {
            None => self.sink.push(piece),
            Some(style) => style.respell(piece, |piece| self.sink.push(piece)),
        }
    }

    fn relation(&mut self, relation: Relation) {
        if let Some((before, program, after)) = self.printer.as_triple(relation) {
            self.assertion(before);
            self.after(Piece::Times, program, Setting::Anywhere);
            self.push(Piece::Times);
            return self.assertion(after);
        }
        let kind = if relation.kind == RelationKind::Triple { RelationKind::Equal } else { relation.kind };
        self.term(relation.left, Setting::Anywhere);
        self.after(Piece::Relation(kind), relation.right, Setting::Anywhere);
    }

    #[inline]
    fn after(&mut self, piece: Piece<'p>, term: Term, setting: Setting) {
        self.push(piece);
        self.term(term, setting);
    }

    fn assertion(&mut self, test: Term) {
        self.push(Piece::OpenBrace);
        self.closed_test(test);
        self.push(Piece::CloseBrace);
    }

    pub fn term(&mut self, term: Term, setting: Setting) {
        self.shaped(term, self.printer.shape(term), setting);
    }

    pub fn shaped(&mut self, term: Term, shape: Shape, setting: Setting) {
        self.push(Piece::Enter(term));
        match shape {
            Shape::Leaf => self.push(self.leaf(term)),
            _ if self.sink.is_full() => {}
            _ => deep(|| self.compound(term, shape, setting)),
        }
        self.push(Piece::Leave(term));
    }

    fn compound(&mut self, term: Term, shape: Shape, setting: Setting) {
        let operands = self.operands(term, shape);
        let first_command = operands.iter().position(|operand| operand.shape.is_command());
        let is_bracketed = needs_brackets(shape, first_command.is_some(), setting);
        if is_bracketed {
            self.push(Piece::Open);
        }
        match shape {
            Shape::Leaf => {}
            Shape::Not(test) => self.after(Piece::Not, test, Setting::Negated),
            Shape::Plus(..) => self.chain(&operands, |_| (Piece::Plus, Setting::Summand)),
            // All that follows a `;` has one too, as it binds looser and both group to the left.
            Shape::Seq(..) => self.chain(&operands, |position| match first_command {
                Some(first) if position >= first => (Piece::Semicolon, Setting::Command),
                _ => (Piece::Times, Setting::Factor),
            }),
            Shape::Star(base) => self.postfix(base, Piece::Star),
            Shape::Power(base, copies) => self.postfix(base, Piece::Power(copies)),
            Shape::Repeat(base) => self.postfix(base, Piece::Repeat),
            Shape::Optional(base) => self.postfix(base, Piece::Optional),
            Shape::Count(base, count) => self.postfix(base, Piece::Pattern(Sign::Count(count))),
            Shape::Bare(weight) => self.after(Piece::At, weight, Setting::Base),
            Shape::Weigh(weighted, expression) => {
                weighted.into_iter().for_each(|it| self.term(it, Setting::Weighted));
                self.weigh(expression);
            }
            Shape::Condition(node) => self.bracketed_condition(node),
            Shape::Assign(variable, value) => self.assignment(variable, value),
            Shape::Flag(variable, test) => self.flag(variable, test),
            Shape::Arithmetic(node) => self.operation(node),
            Shape::Scale(weighted, weight) => {
                self.term(weighted, Setting::Weighted);
                self.after(Piece::At, weight, Setting::Base);
            }
            Shape::If(test, then, otherwise) => {
                self.push(Piece::Keyword("if"));
                self.closed_test(test);
                self.after(Piece::Keyword("then"), then, Setting::Branch);
                otherwise.into_iter().for_each(|it| self.after(Piece::Keyword("else"), it, Setting::Command));
            }
            Shape::While(test, body) => {
                self.push(Piece::Keyword("while"));
                self.closed_test(test);
                self.after(Piece::Keyword("do"), body, Setting::Command);
            }
        }
        if is_bracketed {
            self.push(Piece::Close);
        }
    }

    fn postfix(&mut self, base: Term, sign: Piece<'p>) {
        self.term(base, Setting::Base);
        self.push(sign);
    }

    /// The operands of a sum or a sequence that groups to the left. Other shapes have none.
    fn operands(&self, term: Term, shape: Shape) -> SmallVec<[ChainPart; 4]> {
        let (mut operands, mut rest) = (SmallVec::new(), ChainPart { term, shape, so_far: term });
        while let (Shape::Plus(..), Shape::Plus(first, last)) | (Shape::Seq(..), Shape::Seq(first, last)) =
            (shape, rest.shape)
        {
            operands.push(ChainPart { term: last, shape: self.printer.shape(last), so_far: rest.term });
            rest = ChainPart { term: first, shape: self.printer.shape(first), so_far: first };
        }
        if !operands.is_empty() {
            operands.push(rest);
        }
        operands.reverse();
        operands
    }

    /// `style` gives, for a position, the sign before the operand and the operand's setting.
    fn chain(&mut self, operands: &[ChainPart], style: impl Fn(usize) -> (Piece<'p>, Setting)) {
        let inner = 1..operands.len() - 1;
        operands[inner.clone()].iter().rev().for_each(|operand| self.push(Piece::Enter(operand.so_far)));
        for (position, operand) in operands.iter().enumerate() {
            let (sign, setting) = style(position);
            if position > 0 {
                self.push(sign);
            }
            self.shaped(operand.term, operand.shape, setting);
            if inner.contains(&position) {
                self.push(Piece::Leave(operand.so_far));
            }
        }
    }

    pub fn leaf(&self, term: Term) -> Piece<'p> {
        let (printer, names) = (self.printer, self.printer.terms.names());
        match printer.terms.node(term) {
            Node::Zero => Piece::Zero,
            Node::One => Piece::One,
            Node::Weight(weight) => Piece::Weight(weight),
            Node::Number(number) => Piece::Number(number.into()),
            Node::Truth(truth) => Piece::Builtin(if truth { "true" } else { "false" }),
            Node::Name(name) => Piece::Name(
                names.text(name),
                match names.sort(name) {
                    NameSort::Test => NameKind::Test,
                    NameSort::Action => NameKind::Action,
                    NameSort::Weight => NameKind::Weight,
                    NameSort::Variable => NameKind::Variable,
                    NameSort::Label => NameKind::Label,
                },
            ),
            Node::Metavariable(_, number) => {
                let at = (number as usize).min(LETTERS.len() - 1);
                Piece::Name(printer.name(term).unwrap_or(&LETTERS[at..=at]), NameKind::Metavariable)
            }
            _ => match printer.style.as_ref().and_then(|style| style.class(term)) {
                Some(class) => Piece::Pattern(Sign::Text(class)),
                None => Piece::Name(&printer.names[&term], NameKind::Abbreviation),
            },
        }
    }
}

fn needs_brackets(shape: Shape, has_semicolon: bool, setting: Setting) -> bool {
    use Setting::{Anywhere, Base, Branch, Command, Factor, Negated, Summand, Weighted};
    match shape {
        Shape::Leaf | Shape::Condition(_) | Shape::Arithmetic(_) => false,
        Shape::Assign(..) | Shape::Flag(..) => !matches!(setting, Anywhere | Command | Branch),
        Shape::Plus(..) => setting != Anywhere,
        Shape::Seq(..) if has_semicolon => setting != Anywhere,
        Shape::If(..) | Shape::While(..) => !matches!(setting, Anywhere | Command),
        Shape::Seq(..) => !matches!(setting, Anywhere | Summand | Command | Branch),
        Shape::Scale(..) | Shape::Bare(_) | Shape::Weigh(..) => matches!(setting, Factor | Weighted | Base | Negated),
        Shape::Star(_) | Shape::Power(..) | Shape::Repeat(_) | Shape::Optional(_) | Shape::Count(..) => {
            matches!(setting, Base | Negated)
        }
        Shape::Not(_) => setting == Base,
    }
}
