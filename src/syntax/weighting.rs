//! What stands after `@`: a weight, an expression in unknown weights, or a weight from the variables.

use super::arithmetic::number;
use super::code::Op;
use super::error::{Parsed, Place, quote, shorten};
use super::lexer::{Kind, Tokens, canonical};
use super::limits::MAX_PRODUCTS;
use super::parser::Parser;
use super::symbols::Definition;
use super::weight::read_weight;
use crate::trusted::kernel::{Exact, Family, MAX_DIGITS, NameSort, Semiring, Term, Weight};

/// The value of a weight expression that has no unknown.
type Constant = Option<Weight>;

impl<'s> Parser<'_, 's> {
    /// Reads `@` and what follows. It is bare if no factor stands before it.
    pub fn weighting(&mut self, is_bare: bool) -> Parsed {
        let at = self.tokens.advance();
        self.reading.first_weight.get_or_insert(at);
        let is_function = self.reading.semiring.is_of_numbers() && self.function_at(&self.tokens).is_some();
        let first_name = if self.tokens.at("(") {
            self.first_name_in_brackets(usize::MAX)
        } else {
            self.definition_at(&self.tokens)
        };
        if is_function || self.tokens.at("[") || matches!(first_name, Some(Definition::Variable(_))) {
            self.weight_from_variables(at)?;
            if !is_bare {
                self.emit(Op::Weighted)?;
            }
        } else {
            if is_bare {
                self.emit(Op::Term(Term::ONE))?;
            }
            let has_unknown = first_name == Some(Definition::Declared(NameSort::Weight));
            if has_unknown {
                self.weight_factor()?
            } else {
                self.plain_weight()?
            };
            self.emit(Op::Scale { is_bare })?;
            self.warn_of_exponent();
        }
        self.refuse_in_test("a weighted term", at.through(self.tokens.last))
    }

    /// The first variable or unknown weight in the brackets that open here, if at most `most_open` are open by then.
    fn first_name_in_brackets(&self, most_open: usize) -> Option<Definition> {
        let (mut open, mut in_set) = (0usize, false);
        for (tokens, kind) in self.ahead(self.tokens) {
            match kind {
                Kind::Sign("(") if open == most_open => return Some(Definition::Declared(NameSort::Weight)),
                Kind::Sign("(") => open += 1,
                Kind::Sign(")") if open == 1 => break,
                Kind::Sign(")") => open -= 1,
                Kind::Sign(brace @ ("{" | "}")) => in_set = brace == "{",
                _ => match self.definition_at(&tokens) {
                    found @ Some(Definition::Variable(_) | Definition::Declared(NameSort::Weight)) if !in_set => {
                        return found;
                    }
                    _ => {}
                },
            }
        }
        None
    }

    /// `@[E]` is `@(E)`, even where `E` has no variable.
    fn weight_from_variables(&mut self, at: Place<'s>) -> Parsed {
        let (open, is_square) = (self.tokens.place, self.tokens.eat("["));
        let value = if is_square { self.value()? } else { self.signed()? };
        if is_square {
            self.close(open, "]")?;
        }
        if !self.reading.semiring.is_of_numbers() {
            let error = at.through(self.tokens.last).error("a weight from the variables needs a semiring of numbers");
            return Err(error.help("choose the weight with conditions, as in `if x == 0 then @v else @w`"));
        }
        let (_, most) = number(value)?;
        self.emit(Op::Weigh)?;
        if self.reading.semiring_place.is_none() && most > 1 {
            self.warn("bool", value.place, || {
                "no semiring is given, so the only weights are 0 and 1, and any other value leaves no run; for costs, \
                 put `semiring tropical` first"
                    .to_owned()
            });
        }
        Ok(())
    }

    fn plain_weight(&mut self) -> Parsed<Constant> {
        let start = self.tokens;
        let weight = read_weight(&mut self.tokens, &self.reading.code.semiring).map_err(|error| {
            let name = if start.at("(") { start.next() } else { start };
            let is_word = name.kind == Kind::Word && !name.place.text().eq_ignore_ascii_case("inf");
            if !is_word || !self.reading.semiring.is_of_numbers() || self.definition_at(&name).is_some() {
                return error;
            }
            let name = shorten(name.place.text());
            error.help(format!("`{name}` is not declared: an unknown weight needs `var {name}: weight`, and a variable `var {name}: 0..9`"))
        })?;
        self.constant_weight(self.here(), weight)
    }

    /// Puts `weight` in place of the code from `start` on.
    fn constant_weight(&mut self, start: usize, weight: Weight) -> Parsed<Constant> {
        if self.reading.code.semiring.overflowed() {
            return Err(self.tokens.last.error(format!("this weight has more than the limit of {MAX_DIGITS} digits")));
        }
        self.reading.code.ops.truncate(start);
        self.emit(Op::Weight(weight)).map(|()| Some(weight))
    }

    /// `@1e6` is the weight 1 and the action `e6`.
    fn warn_of_exponent(&mut self) {
        let (place, word) = (self.tokens.place, self.tokens.place.text());
        let is_exponent = word.strip_prefix(['e', 'E']).is_some_and(|it| it.parse::<u32>().is_ok());
        if is_exponent && self.tokens.is_attached() && self.tokens.last.text().ends_with(|c: char| c.is_ascii_digit()) {
            self.warn("exponent", place, || {
                format!("{} was read as an action; write the weight's digits in full", quote(word))
            });
        }
    }

    /// Arithmetic on known weights is done here, where one that is too long can be refused at its place.
    fn weight_operations(&mut self, are_factors: bool) -> Parsed<Constant> {
        let operand =
            |parser: &mut Self| if are_factors { parser.weight_power() } else { parser.weight_operations(true) };
        let op = if are_factors { Op::WeightProduct } else { Op::WeightSum };
        let apply = if are_factors { Semiring::mul } else { Semiring::add };
        let start = self.here();
        let mut left = operand(self)?;
        while if are_factors { self.tokens.eat(".") || starts_weight(&self.tokens) } else { self.tokens.eat("+") } {
            let (sign, right) = (self.tokens.last, operand(self)?);
            if let Some((left_weight, right_weight)) = left.zip(right) {
                left = self.constant_weight(start, apply(&self.reading.code.semiring, left_weight, right_weight))?;
                continue;
            }
            self.emit(op)?;
            if !are_factors && left.or(right).is_some() && self.has_costs() {
                self.warn("weights", sign, || {
                    "between weights, `+` is the semiring's, which picks one of them; to add costs, write `@s@1`"
                        .to_owned()
                });
            }
            left = None;
        }
        Ok(left)
    }

    fn has_costs(&self) -> bool {
        use Family::{Arctic, Tropical};
        matches!(
            self.reading.semiring.family(),
            Tropical(_) | Arctic(_) | Family::Exact(Exact::Tropical | Exact::Arctic)
        )
    }

    fn weight_power(&mut self) -> Parsed<Constant> {
        let start = self.here();
        let mut base = self.weight_factor()?;
        while self.tokens.at("*") {
            let (star, is_attached) = (self.tokens.place, self.tokens.is_attached());
            self.tokens.advance();
            if starts_weight(&self.tokens) && self.tokens.is_attached() == is_attached {
                let error = star.error("`*` is the star of a weight, and stands where a product would");
                return Err(error.help("write a product as `s t`, and a star and a product as `s* t`"));
            }
            match base {
                Some(weight) => base = self.constant_weight(start, self.reading.code.semiring.star(weight))?,
                None => self.emit(Op::WeightStar)?,
            }
        }
        Ok(base)
    }

    fn weight_factor(&mut self) -> Parsed<Constant> {
        let place = self.tokens.place;
        match self.definition_at(&self.tokens) {
            Some(Definition::Declared(NameSort::Weight)) => {
                self.tokens.advance();
                let symbol = self.reading.symbols.mention(&canonical(place.text()), place, None)?;
                return self.emit(Op::Symbol(symbol)).map(|()| None);
            }
            Some(Definition::Variable(_)) => {
                let error =
                    place.error(format!("{} is a variable, and stands among unknown weights", quote(place.text())));
                return Err(error.help("write each after an `@` of its own"));
            }
            _ => {}
        }
        // In a product, brackets with no unknown are a pair, and pairs nest only so deep.
        let is_pair = || {
            self.reading.semiring.factors().is_some()
                && self.first_name_in_brackets(MAX_PRODUCTS as usize + 1).is_none()
        };
        if !self.tokens.at("(") || is_pair() {
            return self.plain_weight();
        }
        self.tokens.advance();
        let inner = self.nested(|parser| parser.weight_operations(false))?;
        if self.tokens.at(",") {
            let error = self.tokens.unexpected("`)` after the weight");
            return Err(error.help("an unknown weight stands for a whole pair, and not for a part of one"));
        }
        self.close(place, ")").map(|()| inner)
    }
}

fn starts_weight(tokens: &Tokens) -> bool {
    matches!(tokens.kind, Kind::Word | Kind::Number | Kind::String | Kind::Sign("(" | "{" | "-" | "∞" | "∅" | "frac"))
}
