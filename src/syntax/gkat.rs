//! The s-expressions of the `rust-gkat` benchmarks: two while programs and an optional label.
//!
//! The format fixes each name's sort by its position, so terms go straight into the store, in one pass over the bytes.

use rustc_hash::FxHashMap;

use super::Source;
use super::error::{InputError, Parsed, Place, quote, suggest};
use super::lexer::{Kind, Tokens, as_keyword, canonical, is_blank, skip_blanks};
use super::limits::{MAX_NAMES, MAX_NESTING, MAX_SYMBOLS, too_deep, too_long, too_many};
use super::parser::STATEMENTS;
use super::symbols::not_a_name;
use crate::terms::{Form, Spelling};
use crate::trusted::kernel::{NameSort, Rejection, Term, Terms};
use crate::trusted::stack::deep;

const PROGRAMS: [&str; 4] = ["seq", "if", "while", "test"];
const TESTS: [&str; 3] = ["and", "or", "not"];
/// By byte: whether it is a letter or a digit of ASCII.
static IS_PLAIN: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < table.len() {
        table[byte] = (byte as u8).is_ascii_alphanumeric();
        byte += 1;
    }
    table
};

/// A problem file starts with a keyword. These start with a bracket, or with a lone action and then the other program.
pub fn is_gkat(source: &Source) -> bool {
    let first = Tokens::new(source);
    let (second, third) = (first.next(), first.next().next());
    let is_program = match first.kind {
        Kind::Sign("(" | ";") => true,
        Kind::Word if as_keyword(first.place.text()).is_some_and(|it| STATEMENTS.contains(&it)) => false,
        Kind::Word if second.at("(") => PROGRAMS.contains(&third.place.text().to_lowercase().as_str()),
        Kind::Word => second.kind == Kind::Word && (third.kind == Kind::End || is_label(third)),
        _ => false,
    };
    // An equation that lacks its `goal` gets the error of the problem language.
    let has_relation = |line: &str| line.split([';', '#']).next().is_some_and(|code| code.contains('='));
    is_program && !(source.text().contains('=') && source.text().lines().any(has_relation))
}

fn is_label(tokens: Tokens) -> bool {
    tokens.at("(") && tokens.next().place.text().eq_ignore_ascii_case("equiv")
}

pub struct Programs<'s> {
    pub sides: [Term; 2],
    pub spelling: Spelling,
    /// Where each name first stands, in the order of the store's names.
    pub places: Vec<Place<'s>>,
}

/// Reads the two programs into `terms`, which has no terms yet. The same text gives them the same numbers.
pub fn read_programs<'s>(source: &'s Source, terms: &mut Terms) -> Parsed<Programs<'s>> {
    let (names, places, forms) = Default::default();
    let mut reader =
        GkatReader { source, bytes: source.text().as_bytes(), at: 0, depth: 0, terms, names, places, forms };
    reader.pass(0);
    let sides = [reader.program()?, reader.program()?];
    reader.label()?;
    let spelling = Spelling { forms: reader.forms.into_iter().collect(), ..Spelling::default() };
    Ok(Programs { sides, spelling, places: reader.places })
}

struct GkatReader<'s, 't> {
    source: &'s Source,
    bytes: &'s [u8],
    /// Always at a token, or at the end.
    at: usize,
    depth: u32,
    terms: &'t mut Terms,
    names: FxHashMap<&'s [u8], Term>,
    places: Vec<Place<'s>>,
    forms: Vec<(Term, Form)>,
}

impl<'s> GkatReader<'s, '_> {
    fn program(&mut self) -> Parsed<Term> {
        if self.peek() == Some(b'(') { self.list(Self::compound_program) } else { self.name(NameSort::Action) }
    }

    fn test(&mut self) -> Parsed<Term> {
        if self.peek() == Some(b'(') { self.list(Self::compound_test) } else { self.name(NameSort::Test) }
    }

    fn compound_program(&mut self) -> Parsed<Term> {
        let (term, form) = match self.head(&PROGRAMS)? {
            b"seq" => return self.fold(Self::program, Terms::seq),
            b"test" => return self.test(),
            b"if" => {
                let (test, then, otherwise) = (self.test()?, self.program()?, self.program()?);
                (self.terms.conditional(test, then, Some(otherwise)), Form::If)
            }
            _ => {
                let (test, body) = (self.test()?, self.program()?);
                (self.terms.while_loop(test, body), Form::While)
            }
        };
        self.forms.push((term, form));
        Ok(term)
    }

    fn compound_test(&mut self) -> Parsed<Term> {
        match self.head(&TESTS)? {
            b"and" => self.fold(Self::test, Terms::seq),
            b"or" => self.fold(Self::test, Terms::plus),
            _ => self.test().map(|test| self.terms.not(test)),
        }
    }

    /// Two or more operands, grouped to the left.
    fn fold(
        &mut self,
        operand: impl Fn(&mut Self) -> Parsed<Term>,
        join: impl Fn(&mut Terms, Term, Term) -> Term,
    ) -> Parsed<Term> {
        let mut whole = operand(self)?;
        loop {
            let next = operand(self)?;
            whole = join(self.terms, whole, next);
            self.check_length()?;
            if matches!(self.peek(), Some(b')') | None) {
                return Ok(whole);
            }
        }
    }

    fn check_length(&self) -> Parsed {
        if self.terms.len() > MAX_SYMBOLS { Err(too_long(self.next_place())) } else { Ok(()) }
    }

    fn list(&mut self, content: impl FnOnce(&mut Self) -> Parsed<Term>) -> Parsed<Term> {
        let open = self.at;
        if self.depth == MAX_NESTING {
            return Err(too_deep(self.next_place()));
        }
        self.pass(1);
        self.depth += 1;
        let term = deep(|| content(self))?;
        self.depth -= 1;
        self.check_length()?;
        match self.peek() {
            Some(b')') => self.pass(1),
            Some(_) => return Err(self.unexpected("`)`")),
            None => return Err(self.source.place(open, open + 1).error("this `(` is never closed")),
        }
        Ok(term)
    }

    /// Passes the word that starts a list, which must be one of `heads`.
    #[inline(always)]
    fn head(&mut self, heads: &[&'static str]) -> Parsed<&'static [u8]> {
        let word = self.word();
        let exact = heads.iter().find(|head| head.as_bytes() == word);
        let head = exact.map_or_else(|| self.capitalised_head(heads), |head| Ok(*head))?;
        self.pass(word.len());
        Ok(head.as_bytes())
    }

    #[cold]
    fn capitalised_head(&self, heads: &[&'static str]) -> Parsed<&'static str> {
        let word = self.next_place().text();
        heads.iter().copied().find(|head| head.eq_ignore_ascii_case(word)).ok_or_else(|| {
            let meant = suggest(word, heads.iter().copied());
            self.unexpected(&format!("one of `{}`", heads.join("`, `"))).suggesting(meant)
        })
    }

    fn name(&mut self, sort: NameSort) -> Parsed<Term> {
        let word = self.word();
        let term = match self.names.get(word) {
            Some(&term) if self.terms.is_test(term) == (sort == NameSort::Test) => term,
            _ => self.new_name(sort)?,
        };
        self.pass(word.len());
        Ok(term)
    }

    #[cold]
    fn new_name(&mut self, sort: NameSort) -> Parsed<Term> {
        let (word, place) = (self.word(), self.next_place());
        let term = match (word, sort) {
            (b"", NameSort::Test) => return Err(self.unexpected("a test")),
            (b"" | b"0" | b"1", NameSort::Action) => return Err(self.unexpected("a program")),
            (b"0", _) => Term::ZERO,
            (b"1", _) => Term::ONE,
            _ if self.names.len() == MAX_NAMES => return Err(too_many("names", place)),
            _ => {
                let name = self.terms.declare(&canonical(place.text()), sort).map_err(|why| match why {
                    Rejection::TwoSorts(name) => place.error(format!("{} is both a test and an action", quote(&name))),
                    _ => not_a_name(place.text(), place),
                })?;
                if name.index() == self.places.len() {
                    self.places.push(place);
                }
                self.terms.name(name)
            }
        };
        self.names.insert(word, term);
        Ok(term)
    }

    /// `(equiv 0)` or `(equiv 1)`, which is passed over, and then the end.
    fn label(&mut self) -> Parsed {
        if self.peek() == Some(b'(') {
            self.list(|reader| {
                reader.head(&["equiv"])?;
                if !matches!(reader.word(), b"0" | b"1") {
                    return Err(reader.unexpected("`0` or `1`"));
                }
                reader.pass(1);
                Ok(Term::ONE)
            })?;
        }
        if self.peek().is_none() { Ok(()) } else { Err(self.unexpected("the end of the file, after two programs")) }
    }

    #[inline]
    fn peek(&self) -> Option<u8> {
        self.bytes.get(self.at).copied()
    }

    /// Passes `length` bytes, and then the blanks and comments up to the next token.
    #[inline(always)]
    fn pass(&mut self, length: usize) {
        let mut at = self.at + length;
        loop {
            match self.bytes.get(at) {
                Some(b' ') => at += 1,
                Some(b'(' | b')' | b'a'..=b'z') => return self.at = at,
                Some(b'\n') => at += 1 + indentation(&self.bytes[at + 1..]),
                _ => return self.pass_unusual_blanks(at),
            }
        }
    }

    #[cold]
    fn pass_unusual_blanks(&mut self, from: usize) {
        self.at = self.bytes.len() - skip_blanks(&self.source.text()[from..], &[';', '#']).len();
    }

    /// The word that stands here, which may be empty. It is not passed.
    #[inline(always)]
    fn word(&self) -> &'s [u8] {
        let rest = &self.bytes[self.at..];
        match rest.iter().position(|&byte| !IS_PLAIN[usize::from(byte)]) {
            Some(length) if matches!(rest[length], b' ' | b'\n' | b'(' | b')') => &rest[..length],
            _ => self.unusual_word(),
        }
    }

    #[cold]
    fn unusual_word(&self) -> &'s [u8] {
        let rest = &self.source.text()[self.at..];
        &rest.as_bytes()[..rest.find(|c| is_blank(c) || "();#".contains(c)).unwrap_or(rest.len())]
    }

    fn next_place(&self) -> Place<'s> {
        let is_bracket = matches!(self.bytes.get(self.at), Some(b'(' | b')'));
        self.source.place(self.at, self.at + if is_bracket { 1 } else { self.word().len() })
    }

    #[cold]
    fn unexpected(&self, expected: &str) -> InputError {
        let place = self.next_place();
        let found = if place.text().is_empty() { "the end of the file".to_owned() } else { quote(place.text()) };
        place.error(format!("expected {expected}, found {found}")).help(
            "a program is an action, (test b), (seq x y ...), (if b x y) or (while b x); \
             a test is a name, 0, 1, (not b), (and b c ...) or (or b c ...)",
        )
    }
}

/// The spaces that `bytes` start with, or most of them. They are much of a file, so they are counted eight at a time.
#[inline]
fn indentation(bytes: &[u8]) -> usize {
    let mut spaces = 0;
    while let Some(&chunk) = bytes[spaces..].first_chunk() {
        match u64::from_le_bytes(chunk) ^ u64::from_le_bytes([b' '; 8]) {
            0 => spaces += 8,
            differences => return spaces + differences.trailing_zeros() as usize / 8,
        }
    }
    spaces
}
