//! Programs, a function for each level of binding. Sums and sequences are loops, so only true nesting takes stack.

use super::advice::{DIFFERENCE, for_exponent};
use super::code::Op;
use super::error::{Parsed, Place, quote};
use super::lexer::{Kind, raised_digit};
use super::limits::MAX_POWER;
use super::parser::{Context, Parser};
use super::remarks::{Doubt, Occasion};
use super::symbols::Demand;
use crate::trusted::kernel::Term;

impl<'s> Parser<'_, 's> {
    pub fn expression(&mut self) -> Parsed {
        self.sequence()?;
        while self.at("+") {
            if self.at_attached_plus() {
                self.remark("+", Occasion::Refuted(Doubt::PostfixPlus), self.tokens.place, || {
                    "`+` was read as a choice; for one or more of `a`, write `a^+`".to_owned()
                });
            }
            self.tokens.advance();
            self.sequence()?;
            self.emit(Op::Plus)?;
        }
        Ok(())
    }

    fn at_attached_plus(&self) -> bool {
        self.tokens.is_attached() && self.tokens.place.text() == "+" && self.context.as_test.is_none()
    }

    fn sequence(&mut self) -> Parsed {
        self.disjunction()?;
        while self.tokens.eat(";") {
            if self.context.is_block && matches!(self.kind(), Kind::Sign("}" | "fi" | "od") | Kind::Keyword("else")) {
                break;
            }
            self.disjunction()?;
            self.emit(Op::Seq)?;
        }
        Ok(())
    }

    pub fn disjunction(&mut self) -> Parsed {
        let start = self.here();
        self.product()?;
        while self.eat("or") {
            let place = self.tokens.last;
            self.product()?;
            self.mark_test(start, place, "joined by `or`");
            self.emit(Op::Plus)?;
        }
        Ok(())
    }

    /// Factors side by side. The last may be an `if` or a `while`, whose body is again a product.
    fn product(&mut self) -> Parsed {
        let mut last_factor = self.here();
        self.factor()?;
        loop {
            let (place, is_and) = (self.tokens.place, self.eat_and_between_tests());
            if !is_and && !self.tokens.eat(".") && !self.at_factor() {
                return Ok(());
            }
            self.warn_of_outdented_factor();
            self.warn_of_backslash();
            let start = std::mem::replace(&mut last_factor, self.here());
            self.factor()?;
            if is_and {
                self.mark_test(start, place, "joined by `and`");
            }
            self.emit(Op::Seq)?;
        }
    }

    /// LaTeX's space looks like the difference of two sets.
    fn warn_of_backslash(&mut self) {
        let gap = Place { start: self.tokens.last.end, end: self.tokens.place.start, ..self.tokens.place };
        if gap.text() == " \\ " {
            self.warn("backslash", gap, || format!("`\\` was read as a space of LaTeX; {DIFFERENCE}"));
        }
    }

    /// An `and` may also join two relations. Where several stand between them, it is unclear which does, and none does.
    fn eat_and_between_tests(&mut self) -> bool {
        if !self.at("and") || self.context.ends_relation && self.starts_relation(self.tokens.next()) {
            return false;
        }
        self.context.ends_relation = false;
        self.eat("and")
    }

    /// The code from `start` on has turned out to be a test.
    fn mark_test(&mut self, start: usize, place: Place<'s>, how: &'static str) {
        if self.context.as_test.is_none() {
            self.statement.last_marked_test = self.here();
            self.reading.symbols.demand_test(start..self.here(), Demand { place, how });
        }
    }

    fn at_factor(&self) -> bool {
        starts_factor(self.kind()) || !self.context.is_condition && self.at_latex_group()
    }

    fn factor(&mut self) -> Parsed {
        let start = self.here();
        match self.kind() {
            Kind::Keyword("if") => self.nested(Self::conditional)?,
            Kind::Keyword("while") => self.nested(Self::while_loop)?,
            _ => self.atom()?,
        }
        // A postfix operator applies to the last letter of a split word only.
        while self.split.is_none() && self.postfix(start)? {}
        Ok(())
    }

    /// Reads an operator, if one stands here, for the factor whose code begins at `start`.
    fn postfix(&mut self, start: usize) -> Parsed<bool> {
        let first = self.tokens.place;
        let op = match self.tokens.kind {
            Kind::Sign("@") => return self.weighting(false).map(|()| true),
            Kind::Sign("^") => self.exponent()?,
            Kind::Sign("*") => Op::Star,
            Kind::Sign("⁺") => Op::Repeat,
            Kind::Sign("+") if self.reading.choices.has_postfix_plus && self.at_attached_plus() => Op::Repeat,
            Kind::Sign("?") => Op::Optional,
            Kind::Superscript => power(first, &first.text().chars().filter_map(raised_digit).collect::<String>())?,
            _ => return Ok(false),
        };
        let place = first.through(self.tokens.advance());
        match op {
            Op::Power(_) => {}
            Op::Optional => self.remark("?", Occasion::AfterTest, place, || {
                "`?` makes what it follows optional, so after a test it gives `1`; a test needs no mark".to_owned()
            }),
            _ => {
                self.refuse_in_test("a star", place)?;
                if self.statement.last_undeclared.min(self.statement.last_marked_test) > start {
                    self.remark("*", Occasion::AfterTest, place, || {
                        "square brackets, `and` and `or` make their names tests, and the star of a test is `1`; for \
                         actions, write `(a + b)*`"
                            .to_owned()
                    });
                }
            }
        }
        self.emit(op).map(|()| true)
    }

    /// Stops at the last token of the exponent.
    fn exponent(&mut self) -> Parsed<Op> {
        self.tokens.advance();
        let is_braced = self.tokens.eat("{");
        let place = self.tokens.place;
        let op = match self.tokens.kind {
            Kind::Sign("*") => Op::Star,
            Kind::Sign("+") => Op::Repeat,
            Kind::Sign("?") => Op::Optional,
            Kind::Number => power(place, place.text())?,
            _ => {
                let error = self.tokens.unexpected("a whole number, `*` or `+` after `^`");
                return Err(error.help(for_exponent(place.text())));
            }
        };
        if is_braced {
            self.tokens.advance();
            if !self.tokens.at("}") {
                return Err(self.tokens.unexpected("`}` after the exponent"));
            }
        }
        Ok(op)
    }

    fn atom(&mut self) -> Parsed {
        if self.context.is_condition && self.split.is_none() && self.at_comparison() {
            return self.comparison();
        }
        let constant = match (self.kind(), self.tokens.place.text()) {
            (Kind::Word, _) => return self.word_in_program(),
            (Kind::Sign("("), _) => return self.nested(|parser| parser.group(")")),
            (Kind::Sign("{"), _) if self.at_latex_group() => return self.nested(|parser| parser.group("}")),
            (Kind::Sign("["), _) => return self.nested(Self::bracketed_condition),
            (Kind::Sign("!"), _) => return self.nested(Self::negation),
            (Kind::Sign("@"), _) => return self.weighting(true),
            (Kind::Keyword("fail") | Kind::Sign("false" | "∅"), _) | (Kind::Number, "0") => Term::ZERO,
            (Kind::Keyword("skip") | Kind::Sign("true"), _) | (Kind::Number, "1") => Term::ONE,
            _ => return Err(self.no_expression()),
        };
        if !self.eat("true") && !self.eat("false") {
            self.tokens.advance();
        }
        self.emit(Op::Term(constant))
    }

    fn group(&mut self, close: &'static str) -> Parsed {
        let open = self.tokens.advance();
        self.within(self.context.enclosed(), Self::expression)?;
        self.close(open, close)
    }

    /// Passes the bracket that closes the one at `open`.
    pub fn close(&mut self, open: Place, close: &'static str) -> Parsed {
        if self.tokens.eat(close) { Ok(()) } else { Err(self.unclosed(open, close)) }
    }

    fn negation(&mut self) -> Parsed {
        let is_latex = self.tokens.place.text().starts_with('\\');
        self.eat("!");
        let context = Context { as_test: Some("negated"), ..self.context };
        self.within(
            context,
            |parser| if is_latex && parser.tokens.at("{") { parser.group("}") } else { parser.atom() },
        )?;
        self.emit(Op::Not)
    }
}

pub fn starts_factor(kind: Kind) -> bool {
    use Kind::{Keyword, Number, Sign, Word};
    matches!(
        kind,
        Word | Number | Sign("(" | "[" | "!" | "true" | "false" | "∅") | Keyword("if" | "while" | "skip" | "fail")
    )
}

fn power(place: Place, digits: &str) -> Parsed<Op> {
    let too_high = || place.error(format!("the power {} is above the limit of {MAX_POWER}", quote(digits)));
    digits.parse().ok().filter(|&copies| copies <= MAX_POWER).map(Op::Power).ok_or_else(too_high)
}
