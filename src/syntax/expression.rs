//! Relations and expressions, a function for each level of binding. Sums and sequences are loops, so only true
//! nesting takes stack.

use super::code::{Op, RelationCode};
use super::error::{InputError, Parsed, Place, quote};
use super::lexer::{Kind, canonical};
use super::limits::{MAX_NESTING, MAX_POWER, too_deep};
use super::parser::Parser;
use super::symbols::{Demand, first_letter, not_a_test};
use super::weight::read_weight;
use crate::trusted::kernel::{RelationKind, Term};
use crate::trusted::stack::deep;

impl<'s> Parser<'_, 's> {
    pub fn relation(&mut self) -> Parsed<RelationCode> {
        let start = self.here();
        let kind = if self.tokens.at("{") { self.triple()? } else { self.comparison()? };
        Ok(RelationCode { kind, ops: start..self.here() })
    }

    fn comparison(&mut self) -> Parsed<RelationKind> {
        self.expression()?;
        let kind = match self.tokens.kind {
            Kind::Sign("=") => RelationKind::Equal,
            Kind::Sign("<=") => RelationKind::Below,
            Kind::Sign(">=") => RelationKind::Above,
            _ => return Err(self.after_expression("`=`, `<=` or `>=`")),
        };
        self.tokens.advance();
        self.expression()?;
        Ok(kind)
    }

    /// `{b} e {c}` is `(b e) !c = 0`.
    fn triple(&mut self) -> Parsed<RelationKind> {
        self.assertion()?;
        self.expression()?;
        self.emit(Op::Seq)?;
        self.assertion()?;
        [Op::Not, Op::Seq, Op::Term(Term::ZERO)].into_iter().try_for_each(|op| self.emit(op))?;
        Ok(RelationKind::Triple)
    }

    fn assertion(&mut self) -> Parsed {
        if !self.tokens.eat("{") {
            return Err(self.after_expression("`{` and the assertion that ends the triple"));
        }
        self.test("used in an assertion", Self::expression)?;
        if self.tokens.eat("}") { Ok(()) } else { Err(self.after_expression("`}` after the assertion")) }
    }

    pub fn expression(&mut self) -> Parsed {
        self.chain("+", Op::Plus, |parser| parser.chain(";", Op::Seq, Self::product))
    }

    fn chain(&mut self, sign: &'static str, op: Op, operand: impl Fn(&mut Self) -> Parsed) -> Parsed {
        operand(self)?;
        while self.tokens.eat(sign) {
            operand(self)?;
            self.emit(op)?;
        }
        Ok(())
    }

    /// Factors side by side. The last may be an `if` or a `while`, whose body is again a product.
    fn product(&mut self) -> Parsed {
        self.factor()?;
        while self.tokens.eat(".") || self.at_factor() {
            self.factor()?;
            self.emit(Op::Seq)?;
        }
        Ok(())
    }

    fn at_factor(&self) -> bool {
        use Kind::{Keyword, Number, Sign, Word};
        matches!(self.kind(), Word | Number | Sign("(" | "!") | Keyword("if" | "while" | "skip" | "fail"))
    }

    fn factor(&mut self) -> Parsed {
        match self.kind() {
            Kind::Keyword("if") => self.nested(Self::conditional),
            Kind::Keyword("while") => self.nested(Self::while_loop),
            _ => {
                self.atom()?;
                while let Some(op) = self.postfix()? {
                    self.emit(op)?;
                }
                Ok(())
            }
        }
    }

    fn conditional(&mut self) -> Parsed {
        self.condition("then")?;
        self.product()?;
        let has_else = self.eat_keyword("else");
        if has_else {
            self.product()?;
        }
        self.emit(Op::If { has_else })
    }

    fn while_loop(&mut self) -> Parsed {
        self.refuse_in_test("a loop", self.tokens.place)?;
        self.condition("do")?;
        self.product()?;
        self.emit(Op::While)
    }

    /// Passes `if` or `while`, the test, and the keyword after it.
    fn condition(&mut self, keyword: &'static str) -> Parsed {
        self.tokens.advance();
        self.test("used in a condition", Self::expression)?;
        if self.eat_keyword(keyword) { Ok(()) } else { Err(self.unexpected(&format!("`{keyword}` after the test"))) }
    }

    fn postfix(&mut self) -> Parsed<Option<Op>> {
        let start = self.tokens.place;
        let op = if self.tokens.eat("*") {
            Op::Star
        } else if self.tokens.eat("^") {
            self.exponent()?
        } else if self.tokens.eat("@") {
            self.reading.first_weight.get_or_insert(start);
            Op::Scale(read_weight(&mut self.tokens, &self.reading.semiring)?)
        } else {
            return Ok(None);
        };
        match op {
            Op::Power(_) => {}
            Op::Scale(_) => self.refuse_in_test("a weighted term", start.through(self.tokens.last))?,
            _ => self.refuse_in_test("a star", start.through(self.tokens.last))?,
        }
        Ok(Some(op))
    }

    fn exponent(&mut self) -> Parsed<Op> {
        let is_braced = self.tokens.eat("{");
        let op = match self.tokens.kind {
            Kind::Sign("*") => Op::Star,
            Kind::Sign("+") => Op::Repeat,
            Kind::Number => {
                let (place, limit) = (self.tokens.place, MAX_POWER);
                let too_high =
                    || place.error(format!("the power {} is above the limit of {limit}", quote(place.text())));
                Op::Power(place.text().parse().ok().filter(|&copies| copies <= limit).ok_or_else(too_high)?)
            }
            _ => return Err(self.tokens.unexpected("a whole number, `*` or `+` after `^`").help("as in `a^3`")),
        };
        self.tokens.advance();
        if is_braced {
            self.tokens.expect("}", "after the exponent")?;
        }
        Ok(op)
    }

    fn atom(&mut self) -> Parsed {
        let constant = match (self.kind(), self.tokens.place.text()) {
            (Kind::Word, _) => return self.name(),
            (Kind::Sign("("), _) => return self.nested(Self::group),
            (Kind::Sign("!"), _) => return self.nested(Self::negation),
            // The weight is then read as the postfix that it is.
            (Kind::Sign("@"), _) => {
                self.refuse_in_test("a weighted term", self.tokens.place)?;
                return self.emit(Op::Term(Term::ONE));
            }
            (Kind::Keyword("fail"), _) | (Kind::Number, "0") => Term::ZERO,
            (Kind::Keyword("skip"), _) | (Kind::Number, "1") => Term::ONE,
            _ => return Err(self.no_expression()),
        };
        self.tokens.advance();
        self.emit(Op::Term(constant))
    }

    /// A name, or the next letter of a split word. The token stays until its last letter is read.
    fn name(&mut self) -> Parsed {
        let (place, reading) = (self.tokens.place, &mut *self.reading);
        let symbol = match self.split.take() {
            Some((word, read)) => {
                let letter = first_letter(&word[read..]);
                let (symbol, read) = (reading.symbols.mention(letter, place, self.as_test)?, read + letter.len());
                self.split = (read < word.len()).then_some((word, read));
                symbol
            }
            None => match canonical(place.text()) {
                word if reading.splits.contains(&*word) => {
                    self.split = Some((word.into_owned(), 0));
                    return self.name();
                }
                name => reading.symbols.mention(&name, place, self.as_test)?,
            },
        };
        if self.split.is_none() {
            self.tokens.advance();
        }
        self.emit(Op::Symbol(symbol))
    }

    fn group(&mut self) -> Parsed {
        let open = self.tokens.advance();
        self.expression()?;
        if self.tokens.eat(")") { Ok(()) } else { Err(self.unclosed(open)) }
    }

    fn negation(&mut self) -> Parsed {
        self.tokens.advance();
        self.test("negated", Self::atom)?;
        self.emit(Op::Not)
    }

    fn nested(&mut self, rule: fn(&mut Self) -> Parsed) -> Parsed {
        if self.depth == MAX_NESTING {
            return Err(too_deep(self.tokens.place));
        }
        self.depth += 1;
        deep(|| rule(self))?;
        self.depth -= 1;
        Ok(())
    }

    fn test(&mut self, how: &'static str, rule: fn(&mut Self) -> Parsed) -> Parsed {
        let outer = self.as_test.replace(how);
        rule(self)?;
        self.as_test = outer;
        Ok(())
    }

    fn refuse_in_test(&self, what: &str, place: Place<'s>) -> Parsed {
        let Some(how) = self.as_test else { return Ok(()) };
        Err(self.or_misspelt(not_a_test(&format!("{what} is not a test"), Demand { place, how })))
    }

    #[cold]
    fn unclosed(&self, open: Place) -> InputError {
        if self.at_statement_end() {
            return open.error("this `(` is never closed").help("add the `)` that is missing");
        }
        self.after_expression(&format!("`)` to close the `(` of {}", open.seen_from(self.tokens.place)))
    }

    #[cold]
    fn no_expression(&self) -> InputError {
        let error = self.unexpected("an expression");
        let number = self.tokens.place.text();
        match self.kind() {
            Kind::Number if number.len() < 10 => error.help(format!(
                "the only constants are `0` and `1`; a weight is written `@{number}`, and a power `^{number}`"
            )),
            Kind::Sign("{") => error.help("braces make a triple `{b} e {c}`, or a set of weights after `@`"),
            _ if self.tokens.last.text() == ";" => error.help("`;` stands between two programs, and does not end one"),
            _ if self.at_statement_end() && self.tokens.kind != Kind::End && !self.tokens.starts_line() => {
                error.help("keywords are reserved, and cannot be names")
            }
            _ => error,
        }
    }

    /// The error for a token that neither continues an expression nor is what should follow it.
    #[cold]
    pub fn after_expression(&self, expected: &str) -> InputError {
        let advice = match self.kind() {
            Kind::Keyword("else") => "a branch ends at `;` or `+`, so put a longer one in brackets",
            Kind::Sign(")") => "this `)` closes no `(`",
            Kind::Sign("=" | "<=" | ">=") => "a relation has two sides, and each goal starts with `goal`",
            Kind::Sign(":") => "each goal starts with `goal`, and its name is one word",
            _ => return self.unexpected(expected),
        };
        self.or_misspelt(self.tokens.unexpected(expected).help(advice))
    }
}
