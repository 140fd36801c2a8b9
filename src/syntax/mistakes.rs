//! The error for a token that the parser did not expect, with advice drawn from what stands around it.

use super::advice::{MODALITY, for_word};
use super::error::{InputError, Place, quote, suggest};
use super::lexer::{Kind, as_keyword, canonical};
use super::parser::Parser;
use crate::trusted::kernel::KEYWORDS;

/// How many bytes before an error a misspelt keyword is looked for.
const REACH: usize = 400;

impl Parser<'_, '_> {
    /// A misspelt or foreign keyword reads as a name, so the error shows only later. The advice goes back to the word.
    #[cold]
    pub fn unexpected(&self, expected: &str) -> InputError {
        self.or_misspelt(self.tokens.unexpected(expected))
    }

    #[cold]
    pub fn or_misspelt(&self, error: InputError) -> InputError {
        let start = self.statement.start;
        let is_declaration = matches!(as_keyword(start.place.text()), Some("tests" | "actions"));
        let tokens = std::iter::successors(Some(start), |it| (it.kind != Kind::End).then(|| it.next()));
        let end = self.tokens.place.start;
        let near = tokens.skip_while(|it| it.place.start + REACH < end).take_while(|it| it.place.start <= end);
        let words = near.filter(|it| {
            let word = canonical(it.place.text());
            let is_name = if is_declaration { !it.starts_line() } else { self.reading.symbols.is_defined(&word) };
            self.kind_of(it) == Kind::Word && !is_name && !it.next().at(":") && as_keyword(&word).is_none()
        });
        let advice = |word: &str| match for_word(word) {
            Some(_) if ["min", "max", "abs", "any"].contains(&word) => None,
            Some(advice) => Some(format!("{} is not a keyword; {advice}", quote(word))),
            None => {
                suggest(word, KEYWORDS).map(|meant| format!("did you mean `{meant}` where {} stands?", quote(word)))
            }
        };
        match words.filter_map(|it| advice(it.place.text())).last() {
            Some(advice) => error.help(advice),
            None => error,
        }
    }

    #[cold]
    pub fn unclosed(&self, open: Place, close: &str) -> InputError {
        let bracket = quote(open.text());
        if self.at_statement_end() {
            return open
                .error(format!("this {bracket} is never closed"))
                .help(format!("add the `{close}` that is missing"));
        }
        let error = self
            .after_expression(&format!("`{close}` to close the {bracket} of {}", open.seen_from(self.tokens.place)));
        let follows_name = open.source.text()[..open.start].ends_with(char::is_alphanumeric);
        if self.tokens.at(",") && follows_name {
            let advice = "actions take no arguments; an assignment is written `x := 1`, after `var x: 0..9`";
            return self.or_misspelt(error.help(advice));
        }
        error
    }

    #[cold]
    pub fn no_expression(&self) -> InputError {
        let (error, number) = (self.tokens.unexpected("an expression"), self.tokens.place.text());
        let advice = match self.kind() {
            Kind::Number if number.len() > 1 && number.bytes().all(|digit| digit < b'2') => {
                "the only constants are `0` and `1`; for strings of digits, pass --alphabet 01".to_owned()
            }
            Kind::Number if number.len() < 10 => format!(
                "the only constants are `0` and `1`; a weight is written `@{number}` and a power `^{number}`, and \
                 --alphabet makes digits letters"
            ),
            _ if self.tokens.last.text() == ";" => "`;` stands between two programs, and does not end one".to_owned(),
            _ if self.tokens.last.text() == "." && self.at_statement_end() => {
                "a statement needs no full stop".to_owned()
            }
            Kind::Sign(")") if matches!(self.tokens.last.text(), "(" | "|") => {
                "the empty word is `1` or `ε`".to_owned()
            }
            Kind::Sign("<") => MODALITY.to_owned(),
            Kind::Sign("{") if self.tokens.next().at("}") => "the empty set is `0` or `∅`".to_owned(),
            Kind::Sign("{") => "braces make a triple `{b} e {c}`, a body after `if (b)` or `while (b)`, or a set of \
                                weights after `@`; round brackets group"
                .to_owned(),
            Kind::Keyword("do") => "there is no `do` loop: write `a; while p do a`".to_owned(),
            _ if self.tokens.last.text() == "+" && self.tokens.advice().is_none() => {
                "`+` stands between two programs; one or more of `a` is `a^+`".to_owned()
            }
            _ if self.at_statement_end() && self.tokens.kind != Kind::End && !self.tokens.starts_line() => {
                "keywords are reserved, and cannot be names".to_owned()
            }
            _ => return self.or_misspelt(error),
        };
        self.or_misspelt(error.help(advice))
    }

    /// The error for a token that neither continues an expression nor is what should follow it.
    #[cold]
    pub fn after_expression(&self, expected: &str) -> InputError {
        let advice = match self.kind() {
            Kind::Keyword("else") => {
                "a branch ends at `;` or `+`, so put a longer one in brackets, or close the `if` with `fi`"
            }
            Kind::Sign("fi") => "this `fi` closes no `if`",
            Kind::Sign("od") => "this `od` closes no `while`",
            Kind::Sign(",") if self.tokens.next().kind == Kind::Number && self.tokens.next().is_attached() => {
                "a number is written with a point and no separators, as in `1500.25`"
            }
            Kind::Sign(")") => "this `)` closes no `(`",
            Kind::Sign("=" | "<=" | ">=") if self.context.as_test.is_none() => {
                "a relation has two sides: `,` stands between hypotheses, each goal starts with `goal`, and an \
                 assignment is written `:=`"
            }
            Kind::Sign(":") => "each goal starts with `goal`, and its name is one word; programs have no labels",
            _ => return self.unexpected(expected),
        };
        self.or_misspelt(self.tokens.unexpected(expected).help(advice))
    }
}
