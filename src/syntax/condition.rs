//! Conditions: tests that something closes, and that may therefore hold comparisons.

use super::arithmetic::{Known, Operand, number};
use super::code::Op;
use super::error::{Parsed, quote};
use super::lexer::{Kind, Tokens};
use super::parser::{Context, Parser};
use crate::trusted::kernel::Comparison;

impl<'s> Parser<'_, 's> {
    /// `how` is as in "only a test can be used in an assertion".
    pub fn condition(&mut self, how: &'static str) -> Parsed {
        let keeps_words = self.context.keeps_words || !self.context.is_condition && self.condition_has_variable();
        let context = Context { as_test: Some(how), is_condition: true, keeps_words, ..self.context.enclosed() };
        self.within(context, Self::expression)
    }

    /// `[C]`.
    pub fn bracketed_condition(&mut self) -> Parsed {
        let (open, compared) = (self.tokens.advance(), self.statement.comparisons);
        self.condition("put in square brackets")?;
        self.close(open, "]")?;
        self.statement.last_marked_test = self.here();
        if self.statement.comparisons > compared { self.emit(Op::Condition) } else { Ok(()) }
    }

    /// Whether a comparison starts here. A `(` may as well open a test, and `1` be one.
    pub fn at_comparison(&mut self) -> bool {
        let here = self.tokens.place.start;
        if here >= self.statement.comparison.1 {
            let run = self.run(true);
            // With no variable in sight, a sign that also relates programs more likely follows a forgotten `do` or `}`.
            let is_likely =
                |next: Tokens| matches!(next.kind, Kind::Number | Kind::Sign("-")) || self.reading.has_variables;
            let is_comparison = match run.stop.kind {
                Kind::Sign("=" | "<=" | ">=") => run.has_variable || is_likely(run.stop.next()),
                kind => comparison_of(kind).is_some(),
            };
            self.statement.comparison = (run.last_start.filter(|_| is_comparison), run.stop.place.start);
        }
        self.statement.comparison.0 == Some(here)
    }

    pub fn comparison(&mut self) -> Parsed {
        let left = self.value()?;
        let comparison = comparison_of(self.tokens.kind).ok_or_else(|| self.tokens.unexpected("a comparison"))?;
        self.tokens.advance();
        let right = self.longest_value(true)?;
        let place = left.place.through(right.place);
        if left.known.noun() != right.known.noun() {
            let [left, right] = [left, right].map(|it| format!("{} is {}", quote(it.place.text()), it.known.noun()));
            return Err(place.error(format!("{left} and {right}, so they cannot be compared")));
        }
        if !comparison.is_equality() {
            number(left)?;
        }
        if comparison_of(self.tokens.kind).is_some() {
            let error = self.tokens.place.error("a comparison has two sides");
            return Err(error.help("join comparisons with `and` or `or`, as in `0 < x and x < 5`"));
        }
        self.statement.comparisons += 1;
        self.emit(Op::Compare(comparison))?;
        for (variable, constant) in [(left, right), (right, left)] {
            if comparison.is_equality() && !variable.is_literal {
                self.check_compared(variable, constant)?;
            }
        }
        Ok(())
    }

    /// A name that the variable does not list is a slip. A number out of range may be asked about on purpose.
    fn check_compared(&mut self, variable: Operand<'s>, constant: Operand<'s>) -> Parsed {
        let Some(why) = self.why_outside(constant, variable) else { return Ok(()) };
        if matches!(constant.known, Known::Label(_)) {
            return Err(constant.place.error(why));
        }
        if variable.place.text().chars().all(|c| c.is_alphanumeric() || c == '_' || c == '\'') {
            self.warn("range", constant.place, || format!("{why}, so the two are never equal"));
        }
        Ok(())
    }

    /// Makes a test of the `bool` variable that was just read.
    pub fn compare_with_true(&mut self) -> Parsed {
        self.statement.comparisons += 1;
        self.emit(Op::Truth(true))?;
        self.emit(Op::Compare(Comparison::Equal))
    }
}

pub fn comparison_of(kind: Kind) -> Option<Comparison> {
    Some(match kind {
        Kind::Sign("==" | "=") => Comparison::Equal,
        Kind::Sign("!=") => Comparison::Unequal,
        Kind::Sign("<") => Comparison::Less,
        Kind::Sign("<=") => Comparison::AtMost,
        Kind::Sign(">") => Comparison::Greater,
        Kind::Sign(">=") => Comparison::AtLeast,
        _ => return None,
    })
}
