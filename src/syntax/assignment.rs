//! Assignments: `x := E`, `x := any`, and `b := [C]`.

use super::arithmetic::{Known, Operand};
use super::code::Op;
use super::error::{Parsed, quote};
use super::lexer::Kind;
use super::parser::{Context, Parser};
use super::symbols::{Definition, Values};
use crate::trusted::kernel::Term;

impl<'s> Parser<'_, 's> {
    pub fn assignment(&mut self) -> Parsed {
        let (place, definition) = (self.tokens.place, self.definition_at(&self.tokens));
        if !matches!(definition, Some(Definition::Variable(_))) {
            return Err(self.or_misspelt(self.no_value(definition)));
        }
        let variable = Operand { known: self.named_value()?, place, is_literal: false };
        let sign = self.tokens.advance();
        self.refuse_in_test("an assignment", place.through(sign))?;
        if self.is_builtin(&self.tokens, "any") {
            self.tokens.advance();
            return self.emit(Op::AssignAny);
        }
        if matches!(variable.known, Known::Truth) {
            self.assigned_truth(variable)?
        } else {
            self.assigned_value(variable)?
        }
        if matches!(self.tokens.kind, Kind::Sign("<" | ">" | "==" | "!=")) {
            let error = self.tokens.place.error("the right side of an assignment has no comparison");
            return Err(error.help("a `bool` is assigned one in square brackets, as in `b := [x > 0]`"));
        }
        Ok(())
    }

    fn assigned_value(&mut self, variable: Operand<'s>) -> Parsed {
        let value = self.longest_value(false)?;
        self.check_assigned(variable, value)?;
        self.emit(Op::Assign)?;
        let (sign, next) = (self.tokens, self.tokens.next());
        let is_undeclared = self.kind_of(&next) == Kind::Word && self.definition_at(&next).is_none();
        match sign.kind {
            _ if !matches!(variable.known, Known::Number(..)) => {}
            Kind::Sign("+" | "*") if is_undeclared => self.warn("operand", next.place, || {
                let (name, sign) = (quote(next.place.text()), quote(sign.place.text()));
                format!("{name} is not declared as a variable, so it was read as an action, and the assignment ends before {sign}")
            }),
            Kind::Sign("^") | Kind::Superscript => self.warn("power", sign.place, || {
                "numbers have no powers, so this repeats the whole assignment; for a square, write `x * x`".to_owned()
            }),
            _ => {}
        }
        Ok(())
    }

    pub fn check_assigned(&self, variable: Operand<'s>, value: Operand<'s>) -> Parsed {
        if variable.known.noun() != value.known.noun() {
            let [to, from] = [variable, value].map(|it| format!("{} is {}", quote(it.place.text()), it.known.noun()));
            return Err(value.place.error(format!("{to} and {from}, so it cannot be assigned")));
        }
        self.why_outside(value, variable).map_or(Ok(()), |why| Err(value.place.error(why)))
    }

    /// The sentence that says so, if `constant` is a literal that `variable` cannot be.
    pub fn why_outside(&self, constant: Operand, variable: Operand) -> Option<String> {
        let values = match (constant.known, variable.known) {
            _ if !constant.is_literal => return None,
            (Known::Number(number, _), Known::Number(least, most)) if !(least..=most).contains(&number) => {
                format!("{least}..{most}")
            }
            (Known::Label(label), Known::Listed(list)) if !self.reading.symbols.is_listed(label, list) => {
                self.reading.symbols.list_text(list)
            }
            _ => return None,
        };
        let [constant, variable] = [constant, variable].map(|it| quote(it.place.text()));
        Some(format!("{constant} is outside the range of {variable}, which is {}", quote(&values)))
    }

    /// A constant or a variable is assigned as it is, and anything else by cases.
    fn assigned_truth(&mut self, variable: Operand<'s>) -> Parsed {
        self.within(Context { keeps_words: true, ..self.context }, |parser| {
            let (next, is_name) = (parser.tokens.next(), parser.tokens.kind == Kind::Word && !parser.at("!"));
            let is_alone = !matches!(parser.kind_of(&next), Kind::Sign("and" | "or"));
            if is_alone && (is_name || parser.tokens.kind == Kind::Number || parser.truth_at(&parser.tokens).is_some())
            {
                return parser.truth_operand(variable).and_then(|_| parser.emit(Op::Assign));
            }
            parser.truths(variable, "or")?;
            parser.emit(Op::Flag)
        })
    }

    /// Operands joined by `connective`, as a test.
    fn truths(&mut self, variable: Operand<'s>, connective: &'static str) -> Parsed {
        let operand = |parser: &mut Self| {
            if connective == "or" { parser.truths(variable, "and") } else { parser.truth(variable) }
        };
        operand(self)?;
        while self.eat(connective) {
            operand(self)?;
            self.emit(if connective == "or" { Op::Plus } else { Op::Seq })?;
        }
        Ok(())
    }

    fn truth(&mut self, variable: Operand<'s>) -> Parsed {
        let start = self.tokens.place;
        if self.tokens.at("[") {
            self.nested(Self::bracketed_condition)
        } else if self.eat("!") {
            self.nested(|parser| parser.truth(variable))?;
            self.emit(Op::Not)
        } else if self.tokens.eat("(") {
            self.nested(|parser| parser.truths(variable, "or"))?;
            self.close(start, ")")
        } else if let Some(truth) = self.truth_at(&self.tokens) {
            self.tokens.advance();
            self.emit(Op::Term(if truth { Term::ONE } else { Term::ZERO }))
        } else {
            self.truth_operand(variable)?;
            self.compare_with_true()
        }
    }

    fn truth_operand(&mut self, variable: Operand<'s>) -> Parsed {
        let is_plain = matches!(self.definition_at(&self.tokens), None | Some(Definition::Variable(Values::Bool)));
        let is_plain = is_plain && self.tokens.kind != Kind::Number;
        let checked = self.signed().and_then(|value| self.check_assigned(variable, value));
        let advice =
            "a `bool` is assigned `true`, `false`, other `bool`s, or a test in square brackets, as in `b := [x > 0]`";
        checked.map_err(|error| if is_plain { error } else { error.help(advice) })
    }
}
