//! The state of the parser, and what all its rules share: keywords, code, remarks and nesting.

use rustc_hash::FxHashSet;

use super::Source;
use super::code::Op;
use super::error::{Parsed, Place};
use super::letters::Respelling;
use super::lexer::{Kind, Tokens, as_keyword, canonical};
use super::limits::{MAX_NESTING, MAX_SYMBOLS, too_deep, too_long};
use super::new_words::as_sign;
use super::reading::Reading;
use super::remarks::{Occasion, Remark};
use super::symbols::{Definition, Demand, not_a_test};
use crate::trusted::stack::deep;

/// The keywords that start a statement. `var` is one only before a list of names and a colon.
pub const STATEMENTS: [&str; 8] = ["semiring", "tests", "actions", "let", "assume", "goal", "lemma", "var"];

impl<'s> Reading<'s> {
    /// Reads all of `source` with `rule`.
    pub fn parse<T>(&mut self, source: &'s Source, rule: impl FnOnce(&mut Parser<'_, 's>) -> Parsed<T>) -> Parsed<T> {
        let tokens = Tokens::new(source);
        let statement = StatementState::new(tokens, self);
        let mut parser =
            Parser { reading: self, tokens, statement, split: None, depth: 0, context: Context::default() };
        let result = rule(&mut parser)?;
        if parser.tokens.kind == Kind::End { Ok(result) } else { Err(parser.unexpected("the end of the input")) }
    }
}

/// Recursive descent over one source.
pub struct Parser<'r, 's> {
    pub reading: &'r mut Reading<'s>,
    pub tokens: Tokens<'s>,
    pub statement: StatementState<'s>,
    /// The current token if it is a split word, and how many of its bytes have been read.
    pub split: Option<(String, usize)>,
    depth: u32,
    pub context: Context,
}

/// What is known of the current statement.
pub struct StatementState<'s> {
    pub start: Tokens<'s>,
    /// `and`, `or` and the like are ordinary words in it.
    pub has_ordinary_words: bool,
    /// The offset of each `if` and `while` that has a closing word. It is found at the first of them.
    pub closed: Option<FxHashSet<usize>>,
    /// Up to the second offset, a comparison starts only at the first.
    pub comparison: (Option<usize>, usize),
    /// How many have been read.
    pub comparisons: usize,
    /// Where the code of the last undeclared name ends, and that of the last test made by `[b]`, `and` or `or`.
    pub last_undeclared: usize,
    pub last_marked_test: usize,
    /// The topics that it has a remark on.
    remarked: Vec<&'static str>,
}

impl<'s> StatementState<'s> {
    pub fn new(start: Tokens<'s>, reading: &mut Reading<'s>) -> Self {
        reading.statements.push(start.place);
        let has_ordinary_words = reading.choices.ordinary.holds_in(start.place);
        let (closed, comparison, comparisons, last_undeclared, last_marked_test, remarked) = Default::default();
        Self { start, has_ordinary_words, closed, comparison, comparisons, last_undeclared, last_marked_test, remarked }
    }
}

/// What the current expression stands in.
#[derive(Clone, Copy, Default)]
pub struct Context {
    /// Why it must be a test, if it must.
    pub as_test: Option<&'static str>,
    /// Something closes that test, so it may hold comparisons.
    pub is_condition: bool,
    /// That condition has variables, so no word is split.
    pub keeps_words: bool,
    /// It is a body that runs to a closing word or brace, so a `;` may end it.
    pub is_block: bool,
    /// It ends a relation, so an `and` may start the next one.
    pub ends_relation: bool,
    /// It is a body with nothing to close it, and a line that continues it should be indented this far.
    pub indentation: Option<usize>,
}

impl Context {
    /// The context inside brackets.
    pub fn enclosed(self) -> Self {
        Self { is_block: false, ends_relation: false, indentation: None, ..self }
    }
}

impl<'s> Parser<'_, 's> {
    pub fn kind(&self) -> Kind {
        self.kind_of(&self.tokens)
    }

    /// A keyword in capitals is that keyword, and a new word is its sign, unless it has been declared as a name.
    #[inline]
    pub fn kind_of(&self, tokens: &Tokens) -> Kind {
        if tokens.kind == Kind::Word { self.kind_of_word(tokens) } else { tokens.kind }
    }

    fn kind_of_word(&self, tokens: &Tokens) -> Kind {
        let (word, Reading { symbols, choices, .. }) = (tokens.place.text(), &*self.reading);
        if word.len() == 1 {
            let is_union = word == "U" && matches!(choices.letters.respelled.get(word), Some(Respelling::Union));
            return if is_union { Kind::Sign("+") } else { Kind::Word };
        }
        if word.eq_ignore_ascii_case("var") && lists_names_before_colon(tokens.next()) {
            return Kind::Keyword("var");
        }
        let may_be_split = || self.statement.has_ordinary_words || choices.ordinary.lettered.contains(word);
        let is_ordinary = || choices.ordinary.declared.contains(word) || !self.context.keeps_words && may_be_split();
        let keyword = || word.bytes().any(|byte| byte.is_ascii_uppercase()).then(|| as_keyword(word))?;
        let kind = as_sign(word).filter(|_| !is_ordinary()).map(Kind::Sign).or_else(|| keyword().map(Kind::Keyword));
        kind.filter(|_| !symbols.is_defined(word)).unwrap_or(Kind::Word)
    }

    pub fn at(&self, sign: &'static str) -> bool {
        self.kind() == Kind::Sign(sign)
    }

    /// As [`Tokens::eat`], for a sign that may be spelled as a word.
    pub fn eat(&mut self, sign: &'static str) -> bool {
        let found = self.at(sign);
        if found {
            if self.tokens.kind == Kind::Word && !self.context.keeps_words {
                self.reading.operators.insert(self.tokens.place.text());
            }
            self.tokens.advance();
        }
        found
    }

    pub fn eat_keyword(&mut self, keyword: &'static str) -> bool {
        let found = self.kind() == Kind::Keyword(keyword);
        if found {
            self.tokens.advance();
        }
        found
    }

    pub fn at_statement_end(&self) -> bool {
        ends_statement(self.kind())
    }

    /// What the word at `tokens` has been declared as so far.
    pub fn definition_at(&self, tokens: &Tokens) -> Option<Definition> {
        (tokens.kind == Kind::Word).then(|| self.reading.symbols.definition(&canonical(tokens.place.text())))?
    }

    pub fn emit(&mut self, op: Op) -> Parsed {
        self.count(match op {
            Op::Power(copies) => copies.max(1) as usize,
            Op::Scale { .. } | Op::Condition => 0,
            _ => 1,
        })?;
        self.reading.code.ops.push(op);
        Ok(())
    }

    pub fn count(&mut self, symbols: usize) -> Parsed {
        self.reading.length = self.reading.length.saturating_add(symbols);
        if self.reading.length > MAX_SYMBOLS { Err(too_long(self.tokens.last)) } else { Ok(()) }
    }

    /// The position of the next op.
    pub fn here(&self) -> usize {
        self.reading.code.end()
    }

    /// Remarks on the term that was just read, unless the statement already has a remark on `topic`.
    pub fn remark(&mut self, topic: &'static str, occasion: Occasion, place: Place, text: impl FnOnce() -> String) {
        if !self.statement.remarked.contains(&topic) {
            // Whether such a remark will be made is not yet known, so it stands in the way of no other.
            self.statement.remarked.extend((occasion != Occasion::AfterTest).then_some(topic));
            let code = &mut self.reading.code;
            code.ops.push(Op::Remark(code.remarks.len() as u32));
            code.remarks.push(Remark::new(occasion, place, &text()));
        }
    }

    pub fn warn(&mut self, topic: &'static str, place: Place, text: impl FnOnce() -> String) {
        self.remark(topic, Occasion::Always, place, text);
    }

    /// Reads one level deeper.
    pub fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_NESTING {
            return Err(too_deep(self.tokens.place));
        }
        self.depth += 1;
        let result = deep(|| rule(self))?;
        self.depth -= 1;
        Ok(result)
    }

    pub fn within<T>(&mut self, context: Context, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = std::mem::replace(&mut self.context, context);
        let result = rule(self)?;
        self.context = outer;
        Ok(result)
    }

    pub fn refuse_in_test(&self, what: &str, place: Place<'s>) -> Parsed {
        let Some(how) = self.context.as_test else { return Ok(()) };
        Err(self.or_misspelt(not_a_test(&format!("{what} is not a test"), Demand { place, how })))
    }
}

pub fn ends_statement(kind: Kind) -> bool {
    match kind {
        Kind::Keyword(keyword) => STATEMENTS.contains(&keyword),
        kind => kind == Kind::End,
    }
}

fn lists_names_before_colon(mut tokens: Tokens) -> bool {
    let is_name =
        |word: &str| !word.eq_ignore_ascii_case("var") && as_keyword(word).is_none_or(|it| !STATEMENTS.contains(&it));
    while matches!(tokens.kind, Kind::Word | Kind::Keyword(_)) && is_name(tokens.place.text()) {
        tokens.advance();
        if tokens.at(":") {
            return true;
        }
        tokens.eat(",");
    }
    false
}
