//! The s-expressions of the `rust-gkat` benchmarks: two while programs and an optional label.
//!
//! The format fixes each name's sort by its position, so terms go straight into the store, in one pass over the bytes.

use rustc_hash::FxHashMap;

use super::Source;
use super::error::{InputError, Parsed, Place, quote, suggest};
use super::lexer::{Kind, Tokens, as_keyword, canonical, is_blank};
use super::limits::{MAX_NAMES, MAX_NESTING, MAX_SYMBOLS, too_deep, too_long, too_many};
use super::parser::STATEMENTS;
use super::symbols::not_a_name;
use crate::certificate::{Form, Spelling};
use crate::kernel::{NameSort, Rejection, Term, Terms};
use crate::stack::deep;

const PROGRAMS: [&str; 4] = ["seq", "if", "while", "test"];
const TESTS: [&str; 3] = ["and", "or", "not"];
/// About how many bytes of a file make one new term.
const BYTES_PER_TERM: usize = 16;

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

/// Reads the two programs into `terms`, which has no names yet.
pub fn read_programs<'s>(source: &'s Source, terms: &mut Terms) -> Parsed<Programs<'s>> {
    terms.reserve((source.text().len() / BYTES_PER_TERM).min(MAX_SYMBOLS));
    let (names, places, forms) = Default::default();
    let mut reader = Reader { source, bytes: source.text().as_bytes(), at: 0, depth: 0, terms, names, places, forms };
    let sides = [reader.program()?, reader.program()?];
    reader.label()?;
    let spelling = Spelling { lets: Vec::new(), forms: reader.forms.into_iter().collect() };
    Ok(Programs { sides, spelling, places: reader.places })
}

struct Reader<'s, 't> {
    source: &'s Source,
    bytes: &'s [u8],
    at: usize,
    depth: u32,
    terms: &'t mut Terms,
    names: FxHashMap<&'s [u8], Term>,
    places: Vec<Place<'s>>,
    forms: Vec<(Term, Form)>,
}

impl<'s> Reader<'s, '_> {
    fn program(&mut self) -> Parsed<Term> {
        if self.peek() == Some(b'(') { self.list(Self::compound_program) } else { self.name(NameSort::Action) }
    }

    fn test(&mut self) -> Parsed<Term> {
        if self.peek() == Some(b'(') { self.list(Self::compound_test) } else { self.name(NameSort::Test) }
    }

    fn compound_program(&mut self) -> Parsed<Term> {
        let (term, form) = match self.head(&PROGRAMS)? {
            "seq" => return self.fold(Self::program, Terms::seq),
            "test" => return self.test(),
            "if" => {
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
            "and" => self.fold(Self::test, Terms::seq),
            "or" => self.fold(Self::test, Terms::plus),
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
        self.at += 1;
        self.depth += 1;
        let term = deep(|| content(self))?;
        self.depth -= 1;
        self.check_length()?;
        match self.peek() {
            Some(b')') => self.at += 1,
            Some(_) => return Err(self.unexpected("`)`")),
            None => return Err(self.source.place(open, open + 1).error("this `(` is never closed")),
        }
        Ok(term)
    }

    #[inline]
    fn head(&mut self, heads: &[&'static str]) -> Parsed<&'static str> {
        self.peek();
        let word = self.word();
        match heads.iter().find(|head| head.as_bytes().eq_ignore_ascii_case(word)) {
            Some(head) => {
                self.at += word.len();
                Ok(head)
            }
            None => {
                let meant = suggest(self.next_place().text(), heads.iter().copied());
                Err(self.unexpected(&format!("one of `{}`", heads.join("`, `"))).suggesting(meant))
            }
        }
    }

    fn name(&mut self, sort: NameSort) -> Parsed<Term> {
        let word = self.word();
        let term = match self.names.get(word) {
            Some(&term) if self.terms.is_test(term) == (sort == NameSort::Test) => term,
            _ => self.new_name(sort)?,
        };
        self.at += word.len();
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
                reader.peek();
                if !matches!(reader.word(), b"0" | b"1") {
                    return Err(reader.unexpected("`0` or `1`"));
                }
                reader.at += 1;
                Ok(Term::ONE)
            })?;
        }
        if self.peek().is_none() { Ok(()) } else { Err(self.unexpected("the end of the file, after two programs")) }
    }

    /// The next byte that is neither blank nor in a comment.
    #[inline]
    fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.bytes.get(self.at)? {
                b' ' | b'\n' => self.at += 1 + leading_spaces(&self.bytes[self.at + 1..]),
                byte @ (b'(' | b')' | b'0'..=b'9' | b'a'..=b'z') => return Some(byte),
                byte => match self.unusual_blank() {
                    0 => return Some(byte),
                    length => self.at += length,
                },
            }
        }
    }

    /// The length of the comment or blank that stands here, or 0.
    #[cold]
    fn unusual_blank(&self) -> usize {
        let rest = &self.source.text()[self.at..];
        if rest.starts_with([';', '#']) {
            return rest.find('\n').unwrap_or(rest.len());
        }
        rest.len() - rest.trim_start_matches(is_blank).len()
    }

    /// The word that stands here, which may be empty. It is not passed.
    #[inline]
    fn word(&self) -> &'s [u8] {
        let rest = &self.bytes[self.at..];
        let length = rest.iter().position(|byte| !byte.is_ascii_alphanumeric()).unwrap_or(rest.len());
        if matches!(rest.get(length), Some(b' ' | b'\n' | b'(' | b')')) {
            return &rest[..length];
        }
        let ends_word = |c: char| is_blank(c) || "();#".contains(c);
        &rest[..self.source.text()[self.at..].find(ends_word).unwrap_or(rest.len())]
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

/// How many of the next eight bytes are spaces. Indentation is most of a file.
#[inline]
fn leading_spaces(bytes: &[u8]) -> usize {
    let differences = |&chunk| u64::from_le_bytes(chunk) ^ u64::from_le_bytes([b' '; 8]);
    bytes.first_chunk().map_or(0, |chunk| differences(chunk).trailing_zeros() as usize / 8)
}
