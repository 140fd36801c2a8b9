//! Phrases as a row of symbols, each with what a break before it would cost.

use std::ops::Range;

use super::symbol::{Font, Glyph, MathSign, Role};
use crate::export::changes::units;
use crate::export::heading::names_of_goal;
use crate::export::phrases::Phrase;
use crate::proof::certificate::Certificate;
use crate::syntax::{NameKind, Piece, regex, weight_text};
use crate::trusted::kernel::{Family, Name, NameSort, Semiring, Terms, Weight};

/// What a break costs, by what stands at it. Each bracket or statement that it lies in adds [`NESTED`].
const AT_RELATION: u32 = 0;
const AT_SUM: u32 = 5;
const AT_KEYWORD: u32 = 8;
const AT_FACTOR: u32 = 22;
const NESTED: u32 = 14;
/// Inside a guard or an assignment.
pub const IN_UNIT: u32 = 400;
/// Where no operator stands.
const ANYWHERE: u32 = 2000;

const LITERAL_LETTERS: usize = 12;

#[derive(Clone, Debug)]
pub struct SetGlyph {
    pub symbol: Glyph,
    pub width: f32,
    /// Of a break before it, if there may be one.
    pub cost: Option<u32>,
    /// The width of the smallest bracket or statement that such a break would split, if there is one.
    pub splits: Option<f32>,
    pub is_changed: bool,
}

pub fn width(tokens: &[SetGlyph]) -> f32 {
    tokens.iter().map(|token| token.width).sum()
}

/// Sets the formulas of one document alike.
pub struct Composer<'a> {
    terms: &'a Terms,
    /// Side by side, names of several letters would run together.
    pub has_dots: bool,
}

impl<'a> Composer<'a> {
    pub fn new(certificate: &'a Certificate) -> Self {
        let (terms, names) = (certificate.terms(), certificate.terms().names());
        let is_factor = |name: &Name| matches!(names.sort(*name), NameSort::Test | NameSort::Action);
        let factors = names_of_goal(certificate).into_iter().filter(is_factor);
        let mut composer = Self { terms, has_dots: false };
        let is_word = |name: &str| composer.split(name).0.chars().count() > 1;
        composer.has_dots =
            certificate.notes.spelling.notation.is_none() && factors.map(|it| names.text(it)).any(is_word);
        composer
    }

    pub fn tokens(&self, phrases: &[Phrase]) -> Vec<SetGlyph> {
        let mut row = GlyphRow::default();
        for phrase in phrases {
            match phrase {
                Phrase::Words(words) => row.words(Font::Upright, words),
                Phrase::Code(code) => row.words(Font::Typewriter, code),
                Phrase::Implies => row.push(Some(AT_RELATION), Glyph::Sign(MathSign::IMPLIES)),
                Phrase::Formula(pieces, changed) => self.formula(&mut row, pieces, changed),
            }
        }
        row.tokens
    }

    fn formula(&self, row: &mut GlyphRow, pieces: &[Piece], changed: &[Range<usize>]) {
        let (units, mut position) = (units(self.terms, pieces), 0);
        let (mut units, mut changed) = (units.iter().peekable(), changed.iter().peekable());
        // For each subterm that is open: whether it is a bracket or a statement.
        let (mut entered, mut previous) = (Vec::new(), None);
        let mut in_brackets = 0;
        let is_program = pieces.iter().any(|it| matches!(it, Piece::Enter(_)));
        for &piece in pieces {
            match piece {
                Piece::Enter(_) => entered.push(false),
                Piece::Leave(_) => row.close_if(entered.pop() == Some(true)),
                _ => {
                    while units.next_if(|unit| unit.end <= position).is_some() {}
                    while changed.next_if(|range| range.end <= position).is_some() {}
                    row.is_in_unit = in_brackets > 0 || units.peek().is_some_and(|unit| unit.start < position);
                    row.is_changed = changed.peek().is_some_and(|range| range.start <= position);
                    let opens = matches!(piece, Piece::Open | Piece::OpenBracket | Piece::Keyword("if" | "while"));
                    let continues = previous == Some(Piece::Keyword("else")) && piece == Piece::Keyword("if");
                    if let Some(is_nested @ false) = entered.last_mut().filter(|_| opens && !continues) {
                        *is_nested = true;
                        row.open.push(row.tokens.len());
                    }
                    in_brackets += i32::from(matches!(piece, Piece::OpenBracket | Piece::OpenBrace));
                    in_brackets -= i32::from(matches!(piece, Piece::CloseBracket | Piece::CloseBrace));
                    // The steps of a run are no product, and nor are the parts of a triple.
                    let is_apart = !is_program || previous == Some(Piece::CloseBrace);
                    self.piece(row, piece, previous, is_apart);
                    (previous, position) = (Some(piece), position + 1);
                }
            }
        }
        (row.is_in_unit, row.is_changed) = (false, false);
    }

    fn piece(&self, row: &mut GlyphRow, piece: Piece, previous: Option<Piece>, is_apart: bool) {
        let mut sign = |cost: Option<u32>, sign: MathSign| row.push(cost, Glyph::Sign(sign));
        match piece {
            Piece::Not | Piece::Connective("not") => sign(None, MathSign::NOT),
            Piece::Minus => sign(None, MathSign::MINUS),
            Piece::Plus => sign(Some(AT_SUM), MathSign::PLUS),
            Piece::Times if is_apart => sign(Some(AT_SUM), MathSign::SPACE),
            Piece::Times => sign(Some(AT_FACTOR), if self.has_dots { MathSign::DOT } else { MathSign::THIN }),
            Piece::At if previous.is_some_and(ends_operand) => sign(None, MathSign::AT),
            Piece::At => sign(None, MathSign::BARE_AT),
            Piece::Assign => sign(None, MathSign::ASSIGN),
            Piece::Relation(kind) => sign(Some(AT_RELATION), MathSign::of_relation(kind)),
            Piece::Comparison(comparison) => sign(Some(AT_FACTOR), MathSign::of_comparison(comparison)),
            Piece::Operator(operator) => sign(Some(AT_FACTOR), MathSign::of_operator(operator)),
            Piece::Connective("and") => sign(Some(AT_KEYWORD), MathSign::new(Role::Binary, " \\land ", "∧")),
            Piece::Connective(_) => sign(Some(AT_SUM), MathSign::new(Role::Binary, " \\lor ", "∨")),
            Piece::Open => sign(None, MathSign::OPEN),
            Piece::Close => sign(None, MathSign::CLOSE),
            Piece::OpenBracket => sign(None, MathSign::new(Role::Open, "[", "[")),
            Piece::CloseBracket => sign(None, MathSign::new(Role::Close, "]", "]")),
            Piece::CloseBrace => sign(None, MathSign::new(Role::Close, "\\}", "}")),
            Piece::OpenBrace => {
                if previous == Some(Piece::Times) {
                    row.tokens.pop();
                    row.push(Some(AT_SUM), Glyph::Sign(MathSign::SPACE));
                }
                row.push(None, Glyph::Sign(MathSign::new(Role::Open, "\\{", "{")));
            }
            Piece::Semicolon | Piece::Comma => {
                sign(None, if piece == Piece::Comma { MathSign::COMMA } else { MathSign::SEMICOLON });
                row.next_cost = Some(row.cost(AT_SUM));
            }
            Piece::Keyword(word) => {
                if !matches!(word, "if" | "while") {
                    sign(Some(AT_KEYWORD), MathSign::SPACE);
                }
                row.push(None, Glyph::Keyword(word));
                row.push(None, Glyph::Sign(MathSign::SPACE));
            }
            Piece::Star => row.push(None, Glyph::Raised("*".to_owned())),
            Piece::Repeat => row.push(None, Glyph::Raised("+".to_owned())),
            Piece::Optional => row.push(None, Glyph::Raised("?".to_owned())),
            Piece::Power(copies) => row.push(None, Glyph::Raised(copies.to_string())),
            Piece::Zero => row.number("0"),
            Piece::One => row.number("1"),
            Piece::Number(number) => row.number(&number.to_string()),
            Piece::Weight(weight) => row.weight(self.terms.semiring(), weight),
            Piece::Builtin(word) => row.push(None, name(Font::Upright, word, "", 0)),
            Piece::Name(text, kind) => {
                let font = match kind {
                    NameKind::Abbreviation => Font::SansSerif,
                    NameKind::Label => Font::Upright,
                    _ => Font::Italic,
                };
                let (base, subscript, primes) = self.split(text);
                row.push(None, name(font, base, subscript, primes));
            }
            Piece::Pattern(regex::Sign::EmptyWord) => sign(None, MathSign::new(Role::Ordinary, "\\varepsilon ", "ε")),
            Piece::Pattern(regex::Sign::EmptySet) => sign(None, MathSign::new(Role::Ordinary, "\\emptyset ", "∅")),
            Piece::Pattern(regex::Sign::Exponent(copies)) => row.push(None, Glyph::Raised(copies.to_string())),
            Piece::Pattern(regex::Sign::Text(text)) => row.literal((text == "|").then_some(AT_SUM), text),
            Piece::Pattern(regex::Sign::Count(count)) => row.literal(None, &count.to_string()),
            Piece::Enter(_) | Piece::Leave(_) => {}
        }
    }

    /// `n3` and `x_max` have subscripts. `n_3` has none where it would then look like an `n3`.
    fn split<'n>(&self, name: &'n str) -> (&'n str, &'n str, usize) {
        let stem = name.trim_end_matches('\'');
        let primes = name.len() - stem.len();
        let letters = stem.trim_end_matches(|it: char| it.is_ascii_digit());
        let is_plain = |part: &str| !part.is_empty() && part.chars().all(char::is_alphanumeric);
        let (base, subscript) = match stem.split_once('_') {
            None if is_plain(letters) => (letters, &stem[letters.len()..]),
            Some((base, rest)) if letters.len() == base.len() + 1 || base.chars().count() == 1 => {
                let has_twin =
                    letters.len() == base.len() + 1 && self.terms.names().find(&name.replace('_', "")).is_some();
                if is_plain(base) && is_plain(rest) && !has_twin { (base, rest) } else { (stem, "") }
            }
            _ => (stem, ""),
        };
        (base, subscript, primes)
    }
}

fn name(font: Font, base: &str, subscript: &str, primes: usize) -> Glyph {
    Glyph::Name { font, base: base.to_owned(), subscript: subscript.to_owned(), primes }
}

fn ends_operand(piece: Piece) -> bool {
    use Piece::{Close, CloseBracket, Name, One, Optional, Power, Repeat, Star, Weight, Zero};
    matches!(piece, Name(..) | Zero | One | Weight(_) | Close | CloseBracket | Star | Power(_) | Repeat | Optional)
}

#[derive(Default)]
struct GlyphRow {
    tokens: Vec<SetGlyph>,
    /// Where each bracket or statement that is open starts.
    open: Vec<usize>,
    is_in_unit: bool,
    is_changed: bool,
    /// A line breaks after a semicolon or a comma.
    next_cost: Option<u32>,
    /// The tokens that may have a break before them and lie in something that is still open.
    unmeasured: Vec<usize>,
    /// By token: the width of those before it.
    starts: Vec<f32>,
    width: f32,
}

impl GlyphRow {
    fn cost(&self, base: u32) -> u32 {
        base + NESTED * self.open.len().min(20) as u32 + if self.is_in_unit { IN_UNIT } else { 0 }
    }

    fn push(&mut self, cost: Option<u32>, symbol: Glyph) {
        let is_attached = matches!(symbol, Glyph::Raised(_));
        let cost = self.next_cost.take().or(cost.map(|base| self.cost(base))).or((!is_attached).then_some(ANYWHERE));
        if cost.is_some_and(|cost| cost < ANYWHERE) {
            self.unmeasured.push(self.tokens.len());
        }
        let width = symbol.width();
        self.starts.resize(self.tokens.len(), 0.0);
        self.starts.push(self.width);
        self.width += width;
        self.tokens.push(SetGlyph { symbol, width, cost, splits: None, is_changed: self.is_changed });
    }

    fn close_if(&mut self, closes: bool) {
        let Some(start) = self.open.pop_if(|_| closes) else { return };
        while let Some(inner) = self.unmeasured.pop_if(|inner| *inner > start) {
            self.tokens[inner].splits = Some(self.width - self.starts[start]);
        }
    }

    fn words(&mut self, font: Font, words: &str) {
        for word in words.split_inclusive(' ') {
            let cost = (!word.starts_with([' ', ',', '.', ':', ')'])).then_some(AT_SUM);
            self.push(cost, Glyph::Text(font, word.to_owned()));
            self.next_cost = word.ends_with(' ').then_some(AT_SUM);
        }
    }

    /// A long one is cut into parts, so that it can be broken.
    fn literal(&mut self, mut cost: Option<u32>, text: &str) {
        for part in Vec::from_iter(text.chars()).chunks(LITERAL_LETTERS) {
            self.push(cost.take(), Glyph::Text(Font::Typewriter, part.iter().collect()));
        }
    }

    /// `-inf`, `2.5` or `1/3`.
    fn number(&mut self, text: &str) {
        if text.starts_with('-') {
            self.push(None, Glyph::Sign(MathSign::MINUS));
        }
        let text = text.trim_start_matches('-');
        let symbol = match text.split_once('/') {
            Some((above, below)) => Glyph::Fraction(above.to_owned(), below.to_owned()),
            None if text == "inf" => Glyph::Sign(MathSign::INFINITY),
            None => Glyph::Number(text.to_owned()),
        };
        if symbol.width() > LITERAL_LETTERS as f32 {
            return self.literal(None, text);
        }
        self.push(None, symbol);
    }

    fn weight(&mut self, semiring: &Semiring, weight: Weight) {
        match (semiring.factors().zip(semiring.split(weight)), semiring.family()) {
            (Some(((first, second), (left, right))), _) => {
                self.push(None, Glyph::Sign(MathSign::OPEN));
                self.weight(first, left);
                self.push(None, Glyph::Sign(MathSign::COMMA));
                self.weight(second, right);
                self.push(None, Glyph::Sign(MathSign::CLOSE));
            }
            (_, Family::Table(_) | Family::Powerset(_)) => {
                self.push(None, Glyph::Text(Font::Upright, weight_text(semiring, weight)));
            }
            _ => self.number(&weight_text(semiring, weight)),
        }
    }
}
