//! The state of the parser, and what statements and expressions share: keywords, and advice on errors.

use rustc_hash::FxHashMap;

use super::Source;
use super::code::{Code, Op, RelationCode};
use super::error::{InputError, Parsed, Place, quote, suggest};
use super::lexer::{Kind, Tokens, as_keyword, canonical};
use super::limits::{MAX_SYMBOLS, too_long};
use super::symbols::{Splits, Symbols};
use crate::trusted::kernel::{KEYWORDS, Semiring};

/// The keywords that start a statement.
pub const STATEMENTS: [&str; 7] = ["semiring", "tests", "actions", "let", "assume", "goal", "lemma"];

/// How many bytes before an error a misspelt keyword is looked for.
const REACH: usize = 400;

#[derive(Clone, Debug)]
pub struct GoalCode {
    pub name: String,
    pub is_lemma: bool,
    /// How many of the file's `assume`s stand before it.
    pub assumed: usize,
    pub hypotheses: Vec<RelationCode>,
    pub claim: RelationCode,
}

impl GoalCode {
    /// The name of a goal that is given none, and has `position` others before it.
    pub fn name_at(position: usize) -> String {
        format!("goal{}", position + 1)
    }
}

/// What the sources read so far have said.
pub struct Reading<'s> {
    pub splits: Splits,
    pub symbols: Symbols<'s>,
    pub code: Code,
    /// Counted against [`MAX_SYMBOLS`].
    pub length: usize,
    pub semiring: Semiring,
    /// The flag or statement that last named the semiring.
    pub semiring_place: Option<Place<'s>>,
    pub first_weight: Option<Place<'s>>,
    pub assumptions: Vec<RelationCode>,
    pub goals: Vec<GoalCode>,
    pub goal_places: FxHashMap<String, Place<'s>>,
    /// Declared names that look like a misspelt keyword, each with that keyword.
    pub suspects: Vec<(Place<'s>, &'static str)>,
}

impl<'s> Reading<'s> {
    pub fn new(splits: Splits) -> Self {
        Self {
            splits,
            symbols: Symbols::default(),
            code: Code::default(),
            length: 0,
            semiring: Semiring::boolean(),
            semiring_place: None,
            first_weight: None,
            assumptions: Vec::new(),
            goals: Vec::new(),
            goal_places: FxHashMap::default(),
            suspects: Vec::new(),
        }
    }

    /// Reads all of `source` with `rule`.
    pub fn parse<T>(&mut self, source: &'s Source, rule: impl FnOnce(&mut Parser<'_, 's>) -> Parsed<T>) -> Parsed<T> {
        let tokens = Tokens::new(source);
        let mut parser = Parser { reading: self, tokens, statement: tokens, split: None, depth: 0, as_test: None };
        let result = rule(&mut parser)?;
        if parser.tokens.kind == Kind::End { Ok(result) } else { Err(parser.unexpected("the end of the input")) }
    }
}

/// Recursive descent over one source.
pub struct Parser<'r, 's> {
    pub reading: &'r mut Reading<'s>,
    pub tokens: Tokens<'s>,
    /// Where the current statement starts.
    pub statement: Tokens<'s>,
    /// The current token if it is a split word, and how many of its bytes have been read.
    pub split: Option<(String, usize)>,
    pub depth: u32,
    /// Why the current expression must be a test, if it must.
    pub as_test: Option<&'static str>,
}

impl Parser<'_, '_> {
    /// The kind of the current token. A keyword in capitals is that keyword, unless it has been declared as a name.
    pub fn kind(&self) -> Kind {
        let word = self.tokens.place.text();
        if self.tokens.kind != Kind::Word || !word.bytes().any(|byte| byte.is_ascii_uppercase()) {
            return self.tokens.kind;
        }
        as_keyword(word).filter(|_| !self.reading.symbols.is_defined(word)).map_or(Kind::Word, Kind::Keyword)
    }

    pub fn eat_keyword(&mut self, keyword: &'static str) -> bool {
        let found = self.kind() == Kind::Keyword(keyword);
        if found {
            self.tokens.advance();
        }
        found
    }

    pub fn at_statement_end(&self) -> bool {
        match self.kind() {
            Kind::Keyword(keyword) => STATEMENTS.contains(&keyword),
            kind => kind == Kind::End,
        }
    }

    pub fn emit(&mut self, op: Op) -> Parsed {
        self.reading.length += if let Op::Power(copies) = op { copies.max(1) as usize } else { 1 };
        if self.reading.length > MAX_SYMBOLS {
            return Err(too_long(self.tokens.last));
        }
        self.reading.code.ops.push(op);
        Ok(())
    }

    /// The position of the next op.
    pub fn here(&self) -> usize {
        self.reading.code.ops.len()
    }

    /// A misspelt keyword reads as a name, so the error shows only later. The advice goes back to the word.
    #[cold]
    pub fn unexpected(&self, expected: &str) -> InputError {
        self.or_misspelt(self.tokens.unexpected(expected))
    }

    #[cold]
    pub fn or_misspelt(&self, error: InputError) -> InputError {
        let is_declaration = matches!(as_keyword(self.statement.place.text()), Some("tests" | "actions"));
        let tokens = std::iter::successors(Some(self.statement), |it| (it.kind != Kind::End).then(|| it.next()));
        let end = self.tokens.place.start;
        let near = tokens.skip_while(|it| it.place.start + REACH < end).take_while(|it| it.place.start <= end);
        let words = near.filter(|it| {
            let word = canonical(it.place.text());
            let is_name = if is_declaration { !it.starts_line() } else { self.reading.symbols.is_defined(&word) };
            it.kind == Kind::Word && !is_name && it.next().kind != Kind::Sign(":") && as_keyword(&word).is_none()
        });
        match words.filter_map(|it| Some((it.place.text(), suggest(it.place.text(), KEYWORDS)?))).last() {
            Some((word, keyword)) => error.help(format!("did you mean `{keyword}` where {} stands?", quote(word))),
            None => error,
        }
    }
}
