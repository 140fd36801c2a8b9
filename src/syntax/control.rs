//! `if` and `while`, with bodies that are open, closed by a word, or in braces.

use super::code::Op;
use super::error::{Parsed, Place};
use super::lexer::{Kind, as_keyword};
use super::parser::{Context, Parser};
use crate::trusted::kernel::Term;

/// How a body ends.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    /// At the next `;` or `+`.
    Open,
    /// At `fi` or `od`.
    Word,
    Brace,
}

impl<'s> Parser<'_, 's> {
    pub fn conditional(&mut self) -> Parsed {
        let (keyword, is_closed) = (self.tokens.place, self.is_closed());
        self.test_before("then")?;
        let ending = self.body(keyword, is_closed)?;
        let has_else = self.eat_keyword("else");
        if has_else && ending == Ending::Open {
            self.warn_of_outdented_else(keyword);
        }
        if has_else && ending == Ending::Brace && !is_closed && self.kind() == Kind::Keyword("if") {
            // What follows the last brace of the chain is no part of this branch.
            self.nested(Self::conditional)?;
        } else if has_else {
            self.body(keyword, is_closed)?;
        }
        self.closing_word(is_closed, "fi", keyword)?;
        self.emit(Op::If { has_else })
    }

    pub fn while_loop(&mut self) -> Parsed {
        let (keyword, is_closed) = (self.tokens.place, self.is_closed());
        self.refuse_in_test("a loop", keyword)?;
        self.test_before("do")?;
        self.body(keyword, is_closed)?;
        self.closing_word(is_closed, "od", keyword)?;
        self.emit(Op::While)
    }

    /// Passes `if` or `while`, the test, and the keyword after it, which a brace makes needless.
    fn test_before(&mut self, keyword: &'static str) -> Parsed {
        self.tokens.advance();
        self.condition("used in a condition")?;
        if self.eat_keyword(keyword) || self.tokens.at("{") {
            return Ok(());
        }
        let error = self.tokens.unexpected(&format!("`{keyword}` after the test"));
        let advice =
            self.tokens.advice().map_or(format!("the body follows `{keyword}`, or stands in braces"), str::to_owned);
        Err(self.or_misspelt(error.help(advice)))
    }

    /// The body of the `if` or `while` at `keyword`.
    fn body(&mut self, keyword: Place<'s>, is_closed: bool) -> Parsed<Ending> {
        let block = Context { is_block: true, ..self.context.enclosed() };
        let follows_keyword = as_keyword(self.tokens.last.text()).is_some();
        if self.tokens.at("{") && !(follows_keyword && self.at_latex_group()) {
            let open = self.tokens.advance();
            if self.tokens.at("}") {
                self.emit(Op::Term(Term::ONE))?
            } else {
                self.within(block, Self::expression)?
            }
            self.close(open, "}").map(|()| Ending::Brace)
        } else if is_closed {
            self.within(block, Self::expression).map(|()| Ending::Word)
        } else {
            let first = self.tokens;
            let indentation = self.indentation_of_body(keyword).or(self.context.indentation);
            self.within(Context { indentation, ..self.context }, Self::disjunction)?;
            self.warn_of_indented_statement(keyword, first);
            Ok(Ending::Open)
        }
    }

    fn closing_word(&mut self, is_closed: bool, word: &'static str, keyword: Place) -> Parsed {
        if !is_closed || self.eat(word) {
            return Ok(());
        }
        Err(self.after_expression(&format!(
            "`{word}` to close the `{}` of {}",
            keyword.text(),
            keyword.seen_from(self.tokens.place)
        )))
    }
}
