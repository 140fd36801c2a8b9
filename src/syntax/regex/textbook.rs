//! Regular expressions as textbooks write them, over a listed alphabet. Blanks mean nothing, and a listed character is
//! a letter whatever else it could be.

use rustc_hash::FxHashMap;

use super::characters::{Characters, is_visible};
use super::code::{Joint, OpRange, RegularCode, RegularOp, Sides, too_often};
use super::count::Count;
use super::pattern::{braced_name, part};
use crate::syntax::error::{InputError, Parsed, Place, quote, shorten};
use crate::syntax::lexer::is_blank;
use crate::syntax::limits::{MAX_NESTING, too_deep};
use crate::trusted::kernel::RelationKind::{Above, Below, Equal};
use crate::trusted::stack::deep;

/// What the printer needs, so that every expression can be written whatever the alphabet.
const RESERVED: &str = r"+*^(){},=<>\ε∅";
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Token {
    Letter(char),
    AnyLetter,
    EmptyWord,
    Nothing,
    Choice,
    Dot,
    Star,
    Repeat(Count),
    Caret,
    Open,
    Close,
    OpenBrace,
    CloseBrace,
    Joint(Joint),
    /// Spacing and the like, in LaTeX.
    Blank,
    Other(char),
    End,
}

/// The spellings of each sign, with spaces between them. The longest that fits is taken.
const SIGNS: [(&str, Token); 20] = [
    (r"+ | U ∪ \cup \mid", Token::Choice),
    (r". ; · ⋅ ∙ ∘ ◦ \cdot \circ", Token::Dot),
    (r"* ∗ ⋆ \ast \star", Token::Star),
    ("⁺", Token::Repeat(Count::PLUS)),
    ("?", Token::Repeat(Count::OPTIONAL)),
    ("^", Token::Caret),
    ("(", Token::Open),
    (")", Token::Close),
    (r"{ \{", Token::OpenBrace),
    (r"} \}", Token::CloseBrace),
    (r"ε ϵ λ Λ 1 \varepsilon \epsilon \lambda \Lambda", Token::EmptyWord),
    (r"∅ Ø 0 \emptyset \varnothing", Token::Nothing),
    (r"Σ \Sigma", Token::AnyLetter),
    (r"= ≡ ≈ \equiv", Token::Joint(Joint::Relation(Equal))),
    (r"<= ≤ ⩽ ⊆ \leq \le \subseteq", Token::Joint(Joint::Relation(Below))),
    (r">= ≥ ⩾ ⊇ \geq \ge \supseteq", Token::Joint(Joint::Relation(Above))),
    (",", Token::Joint(Joint::And)),
    (r"=> -> ⇒ ⟹ → \Rightarrow \implies \to", Token::Joint(Joint::Implies)),
    (r"<=> ⇔ ⟺ \Leftrightarrow \iff", Token::Joint(Joint::Iff)),
    (r"$ ~ \left \right \, \; \: \! \quad \qquad", Token::Blank),
];

pub fn can_be_listed(c: char) -> bool {
    is_visible(c) && !RESERVED.contains(c)
}

/// The letters, each with its class.
#[derive(Debug)]
pub struct Alphabet {
    pub letters: Vec<char>,
    classes: FxHashMap<char, RegularOp>,
}

impl Alphabet {
    /// `01`, `a, b` or `{a, b}`.
    pub fn read(place: Place, code: &mut RegularCode) -> Parsed<Self> {
        let mut classes = FxHashMap::default();
        for (at, c) in place.text().char_indices().filter(|&(_, c)| !is_blank(c) && !",{}".contains(c)) {
            let (place, only) = (part(place, at..at + c.len_utf8()), Characters::only(c));
            if !can_be_listed(c) {
                let error = place.error(format!("{} cannot be a letter of the alphabet", quote(place.text())));
                return Err(error.help("--regex matches any character, and a sign when it has a `\\` before it"));
            }
            let pattern = only.pattern();
            classes.insert(c, code.class(only, pattern, place)?);
        }
        let mut letters: Vec<char> = classes.keys().copied().collect();
        letters.sort_unstable();
        Ok(Self { letters, classes })
    }

    pub fn has(&self, c: char) -> bool {
        self.classes.contains_key(&c)
    }
}

/// Recursive descent over one statement.
pub struct TextbookReader<'r, 's> {
    code: &'r mut RegularCode,
    alphabet: &'r Alphabet,
    token: Token,
    place: Place<'s>,
    /// Where the statement ends.
    end: usize,
    depth: u32,
}

impl<'r, 's> TextbookReader<'r, 's> {
    pub fn sides(code: &'r mut RegularCode, alphabet: &'r Alphabet, statement: Place<'s>) -> Parsed<Sides<'s>> {
        let place = part(statement, 0..0);
        let mut reader = Self { code, alphabet, token: Token::End, place, end: statement.end, depth: 0 };
        reader.advance();
        let mut read = Sides { sides: vec![reader.side()?], joints: Vec::new() };
        while let Token::Joint(joint) = reader.token {
            read.joints.push((joint, reader.advance()));
            read.sides.push(reader.side()?);
        }
        if reader.token == Token::End { Ok(read) } else { Err(reader.unexpected("an operator or a relation")) }
    }

    /// From the current token on.
    fn rest(&self) -> Place<'s> {
        Place { end: self.end, ..self.place }
    }

    /// Moves on, and gives the place of the token passed.
    fn advance(&mut self) -> Place<'s> {
        let passed = self.place;
        loop {
            let rest = Place { start: self.place.end, end: self.end, ..passed };
            let length;
            (self.token, length) = self.first_token(rest.text());
            self.place =
                if self.token == Token::End { Place { start: passed.end, ..passed } } else { part(rest, 0..length) };
            if self.token != Token::Blank {
                return passed;
            }
        }
    }

    fn first_token(&self, text: &str) -> (Token, usize) {
        let spellings = SIGNS.iter().flat_map(|&(spellings, token)| spellings.split(' ').map(move |it| (token, it)));
        match text.chars().next() {
            None => (Token::End, 0),
            Some(c) if self.alphabet.has(c) => (Token::Letter(c), c.len_utf8()),
            Some(c) if is_blank(c) => (Token::Blank, c.len_utf8()),
            Some('#') => (Token::Blank, text.find('\n').unwrap_or(text.len())),
            Some(c) => {
                let fitting = spellings.filter(|(_, it)| text.starts_with(it)).map(|(token, it)| (token, it.len()));
                fitting.max_by_key(|&(_, length)| length).unwrap_or((Token::Other(c), c.len_utf8()))
            }
        }
    }

    /// Passes this many bytes, from the start of the current token, as one token.
    fn pass(&mut self, bytes: usize) -> Place<'s> {
        self.place = part(self.rest(), 0..bytes);
        self.advance()
    }

    fn eat(&mut self, token: Token) -> bool {
        let found = self.token == token;
        if found {
            self.advance();
        }
        found
    }

    fn side(&mut self) -> Parsed<OpRange> {
        let start = self.code.here();
        self.product()?;
        while self.eat(Token::Choice) {
            self.product()?;
            self.code.emit(RegularOp::Choice, self.place)?;
        }
        Ok(start..self.code.here())
    }

    fn product(&mut self) -> Parsed {
        use Token::{AnyLetter, EmptyWord, Letter, Nothing, Open, OpenBrace, Other};
        self.factor()?;
        while self.eat(Token::Dot)
            || matches!(self.token, Letter(_) | AnyLetter | EmptyWord | Nothing | Open | OpenBrace | Other(_))
        {
            self.factor()?;
            self.code.emit(RegularOp::Sequence, self.place)?;
        }
        Ok(())
    }

    fn factor(&mut self) -> Parsed {
        let start = self.code.here();
        self.atom()?;
        loop {
            let (count, place) = match self.token {
                Token::Star => (Count::STAR, self.advance()),
                Token::Repeat(count) => (count, self.advance()),
                Token::Caret => self.exponent()?,
                Token::Other(c) if SUPERSCRIPTS.contains(c) => self.number(SUPERSCRIPTS)?,
                _ => return Ok(()),
            };
            self.code.repeat(start, count, place)?;
        }
    }

    fn exponent(&mut self) -> Parsed<(Count, Place<'s>)> {
        self.advance();
        let is_braced = self.eat(Token::OpenBrace);
        let (count, place) = match self.token {
            Token::Star => (Count::STAR, self.advance()),
            _ if self.place.text() == "+" => (Count::PLUS, self.advance()),
            _ if self.place.text() == "?" => (Count::OPTIONAL, self.advance()),
            _ => self.number("0123456789")?,
        };
        if is_braced && !self.eat(Token::CloseBrace) {
            return Err(self.unexpected("`}` after the exponent"));
        }
        let digits = place.text();
        if !is_braced && digits.chars().skip(1).any(|digit| digit.is_ascii_digit() && self.alphabet.has(digit)) {
            let error = place.error(format!("{} may be one exponent, or an exponent and letters", quote(digits)));
            return Err(error.help("put the exponent in braces, as in `0^{2}1`"));
        }
        Ok((count, place))
    }

    /// `digits` are those from zero to nine.
    fn number(&mut self, digits: &str) -> Parsed<(Count, Place<'s>)> {
        let text = self.rest().text();
        let length = text.find(|c| !digits.contains(c)).unwrap_or(text.len());
        if length == 0 {
            return Err(self.unexpected("a whole number, `*` or `+` after `^`"));
        }
        let place = self.pass(length);
        let mut values = place.text().chars().filter_map(|c| digits.chars().position(|digit| digit == c));
        let copies = values.try_fold(0u32, |number, digit| number.checked_mul(10)?.checked_add(digit as u32));
        Ok((Count::exactly(copies.ok_or_else(|| too_often(place))?), place))
    }

    fn atom(&mut self) -> Parsed {
        let op = match self.token {
            Token::Letter(c) => self.alphabet.classes[&c],
            Token::EmptyWord => RegularOp::EmptyWord,
            Token::Nothing => RegularOp::Nothing,
            Token::AnyLetter => return self.any_letter(),
            Token::Open => return self.nested(Self::group),
            _ => return self.defined(),
        };
        let place = self.advance();
        // Beside digits that are letters, a `0` or a `1` that is not listed is a slip and no constant.
        if matches!(place.text(), "0" | "1")
            && !matches!(op, RegularOp::Class(_))
            && ('0'..='9').any(|it| self.alphabet.has(it))
        {
            return Err(self.not_listed(place));
        }
        self.code.emit(op, place)
    }

    fn any_letter(&mut self) -> Parsed {
        let place = self.advance();
        let mut letters = self.alphabet.letters.iter().map(|letter| self.alphabet.classes[letter]);
        self.code.emit(letters.next().unwrap_or(RegularOp::Nothing), place)?;
        letters.flat_map(|letter| [letter, RegularOp::Choice]).try_for_each(|op| self.code.emit(op, place))
    }

    fn nested(&mut self, rule: fn(&mut Self) -> Parsed) -> Parsed {
        if self.depth == MAX_NESTING {
            return Err(too_deep(self.place));
        }
        self.depth += 1;
        deep(|| rule(self))?;
        self.depth -= 1;
        Ok(())
    }

    fn group(&mut self) -> Parsed {
        let open = self.advance();
        self.side()?;
        if self.eat(Token::Close) { Ok(()) } else { Err(open.error("this `(` is never closed")) }
    }

    /// `{0, 11}` is `0 + 11`.
    fn set(&mut self) -> Parsed {
        let open = self.advance();
        if self.eat(Token::CloseBrace) {
            return self.code.emit(RegularOp::Nothing, open);
        }
        self.side()?;
        while self.eat(Token::Joint(Joint::And)) {
            self.side()?;
            self.code.emit(RegularOp::Choice, self.place)?;
        }
        if self.eat(Token::CloseBrace) { Ok(()) } else { Err(open.error("this `{` is never closed")) }
    }

    /// The name of a `let`: in braces, or bare if it is one character. Other braces hold a set.
    fn defined(&mut self) -> Parsed {
        let braced = braced_name(self.rest().text()).map(|name| (name, name.len() + 2));
        let (name, length) = braced.unwrap_or((self.place.text(), self.place.text().len()));
        match (self.code.defined(name), self.token) {
            (Some(definition), _) => {
                let place = self.pass(length);
                self.code.emit(definition, place)
            }
            (None, Token::Other(c)) if can_be_listed(c) => Err(self.not_listed(self.place)),
            (None, Token::OpenBrace) => self.nested(Self::set),
            (None, _) => Err(self.unexpected("an expression")),
        }
    }

    #[cold]
    fn not_listed(&self, place: Place) -> InputError {
        let letters = shorten(&String::from_iter(&self.alphabet.letters));
        let error = place.error(format!("{} is not in the alphabet `{letters}`", quote(place.text())));
        error.help(match place.text() {
            "[" | "]" => "only round brackets group an expression; --regex reads classes such as `[a-z]`",
            _ if self.place.source.text()[..place.start].ends_with('{') => {
                "braces hold a set of words or the name of a `let`; a power is `e^{3}`"
            }
            "∩" | "&" | "!" | "¬" | "-" | "'" => "intersection, complement and difference are not supported",
            _ => "list it there if it is a letter; the empty word is `ε`, and the empty set `∅`",
        })
    }

    #[cold]
    fn unexpected(&self, expected: &str) -> InputError {
        let found =
            if self.token == Token::End { "the end of the statement".to_owned() } else { quote(self.place.text()) };
        let error = self.place.error(format!("expected {expected}, found {found}"));
        let before = self.place.source.text()[..self.place.start].trim_end();
        match self.token {
            _ if before.ends_with('+') => error.help("`+` is choice here; one or more `e` is `e^+`"),
            Token::Other('<' | '>') => error.help("the relations are `=`, `<=` and `>=`"),
            Token::Close if before.ends_with('(') => error.help("the empty word is `ε`"),
            _ => error,
        }
    }
}
