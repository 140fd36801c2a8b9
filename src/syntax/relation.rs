//! Relations: equations, inequalities and triples.

use super::code::{Op, RelationCode};
use super::error::Parsed;
use super::lexer::{Kind, Tokens, canonical};
use super::parser::{Context, Parser};
use crate::trusted::kernel::{RelationKind, Term};

impl<'s> Parser<'_, 's> {
    /// One or more, with `,` or `and` between them.
    pub fn relations(&mut self) -> Parsed<Vec<RelationCode>> {
        let mut relations = vec![self.relation()?];
        while self.tokens.eat(",") || self.eat("and") {
            relations.push(self.relation()?);
        }
        Ok(relations)
    }

    pub fn relation(&mut self) -> Parsed<RelationCode> {
        let is_bracketed = self.at_bracketed_relation() && self.tokens.eat("(");
        let (start, first) = (self.here(), self.tokens);
        let kind = if self.tokens.at("{") && !self.at_latex_group() { self.triple()? } else { self.sides()? };
        self.warn_of_digits(first);
        if is_bracketed && !self.tokens.eat(")") {
            return Err(self.after_expression("`)` after the relation"));
        }
        Ok(RelationCode { kind, ops: start..self.here() })
    }

    fn sides(&mut self) -> Parsed<RelationKind> {
        self.expression()?;
        let kind = match self.tokens.kind {
            Kind::Sign("=") => RelationKind::Equal,
            Kind::Sign("<=") => RelationKind::Below,
            Kind::Sign(">=") => RelationKind::Above,
            _ => return Err(self.after_expression("`=`, `<=` or `>=`")),
        };
        self.tokens.advance();
        self.within(Context { ends_relation: true, ..self.context }, Self::expression)?;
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
        self.condition("used in an assertion")?;
        if self.tokens.at(",") {
            let advice = "tests are joined by `and` or `or`; a set of words such as `{a, b}` is the sum `(a + b)`";
            return Err(self.tokens.unexpected("`}` after the assertion").help(advice));
        }
        if self.tokens.eat("}") { Ok(()) } else { Err(self.after_expression("`}` after the assertion")) }
    }

    /// Text from `first` on that has nothing but `0` and `1`, and repeats them, is about strings of digits. The
    /// laws of the constants are shorter: `0* = 1`, `1** = 1*`.
    pub fn warn_of_digits(&mut self, first: Tokens<'s>) {
        let (mut digits, mut repeated, end) = (0, [false; 2], self.tokens.place.start);
        for (tokens, kind) in self.ahead(first).take_while(|(it, _)| it.place.start < end) {
            match kind {
                Kind::Number if tokens.last.text() != "^" => digits += 1,
                Kind::Sign("*" | "⁺" | "^" | "?") if tokens.last.text() == ")" && digits > 1 => repeated = [true; 2],
                Kind::Sign("*" | "⁺" | "^" | "?") => repeated[usize::from(tokens.last.text() == "1")] = true,
                Kind::Sign("(") if tokens.is_attached() && tokens.last.text() == ")" => repeated = [true; 2],
                Kind::Number | Kind::Sign("(" | ")" | "{" | "}" | "+" | "." | "∅" | "=" | "<=" | ">=") => {}
                Kind::Word if ["ε", "ϵ", "λ", "Λ", "U"].contains(&&*canonical(tokens.place.text())) => {}
                _ => return,
            }
        }
        if digits > 2 && repeated.contains(&true) || first.place.text() != "1" && repeated == [true; 2] {
            self.warn("digits", first.place.through(self.tokens.last), || {
                "`0` and `1` were read as the constants: no run, and the empty run. For strings of these digits, pass \
                 --alphabet 01"
                    .to_owned()
            });
        }
    }
}
