//! Expressions over variables. Each is read with its sort, and a number with the bounds that it can reach.

use super::code::{Op, Symbol};
use super::error::{InputError, Parsed, Place, quote, shorten, suggest};
use super::lexer::{Kind, Tokens, canonical};
use super::parser::Parser;
use super::symbols::{Definition, Values};
use crate::trusted::kernel::{NameSort, Operator};

/// What is known of the value of an expression.
#[derive(Clone, Copy)]
pub enum Known {
    /// It lies between these, both included.
    Number(i64, i64),
    Truth,
    /// It is one of the names of this list.
    Listed(usize),
    Label(Symbol),
}

#[derive(Clone, Copy)]
pub struct Operand<'s> {
    pub known: Known,
    pub place: Place<'s>,
    /// It is a number or a listed name as it stands.
    pub is_literal: bool,
}

impl Known {
    pub fn of(values: Values) -> Self {
        match values {
            Values::Range(least, most) => Known::Number(least, most),
            Values::Bool => Known::Truth,
            Values::Listed(list) => Known::Listed(list),
        }
    }

    /// As in "`x` is a number". Two values can be compared if they have the same.
    pub fn noun(self) -> &'static str {
        match self {
            Known::Number(..) => "a number",
            Known::Truth => "true or false",
            Known::Listed(_) | Known::Label(_) => "a name",
        }
    }
}

/// A stretch of tokens that starts like an expression, found without reading it.
pub struct Run<'s> {
    /// The token after the longest whole expression.
    pub after_whole: Option<Tokens<'s>>,
    /// The first token that continues no expression.
    pub stop: Tokens<'s>,
    /// Where the expression that ends at `stop` starts, if one does. Brackets before that are still open.
    pub last_start: Option<usize>,
    pub has_variable: bool,
}

impl<'s> Parser<'_, 's> {
    /// The run that starts here. With `takes_undeclared`, an undeclared word counts as a variable.
    pub fn run(&self, takes_undeclared: bool) -> Run<'s> {
        let mut run = Run { after_whole: None, stop: self.tokens, last_start: None, has_variable: false };
        // For each open bracket: where its content starts, and whether it follows a function.
        let mut open: Vec<(usize, bool)> = Vec::new();
        loop {
            let is_call = self.function_at(&run.stop).is_some();
            if is_call {
                run.stop.advance();
            }
            if run.stop.eat("(") {
                open.push((run.stop.place.start, is_call));
                continue;
            } else if run.stop.eat("-") {
                continue;
            }
            let is_operand = match (self.definition_at(&run.stop), self.kind_of(&run.stop)) {
                (Some(definition), _) => definition.is_value(),
                (None, Kind::Word) if takes_undeclared => true,
                (None, kind) => kind == Kind::Number || self.truth_at(&run.stop).is_some(),
            };
            if !is_operand || run.stop.next().at(":=") {
                return run;
            }
            run.has_variable |= self.definition_at(&run.stop).is_some();
            run.stop.advance();
            while !open.is_empty() && run.stop.eat(")") {
                open.pop();
            }
            if open.is_empty() {
                run.after_whole = Some(run.stop);
            }
            let separates_arguments = run.stop.at(",") && open.last().is_some_and(|&(_, is_call)| is_call);
            if operator_at(&run.stop).is_none() && !separates_arguments {
                run.last_start = Some(open.last().map_or(self.tokens.place.start, |&(start, _)| start));
                return run;
            }
            run.stop.advance();
        }
    }

    /// Whether `word`, which is `any`, `true` or `false`, stands at `tokens` and is not a declared name.
    pub fn is_builtin(&self, tokens: &Tokens, word: &'static str) -> bool {
        let is_word = tokens.kind == Kind::Word && tokens.place.text().eq_ignore_ascii_case(word);
        tokens.at(word) || is_word && self.definition_at(tokens).is_none()
    }

    pub fn truth_at(&self, tokens: &Tokens) -> Option<bool> {
        [("true", true), ("false", false)].into_iter().find(|(word, _)| self.is_builtin(tokens, word)).map(|it| it.1)
    }

    /// A declared name is the function only with its bracket right after it.
    pub fn function_at(&self, tokens: &Tokens) -> Option<&'static str> {
        let spells = |name: &&'static str| tokens.at(name) || tokens.place.text().eq_ignore_ascii_case(name);
        let (name, next) = (["min", "max", "abs"].into_iter().find(spells)?, tokens.next());
        (next.at("(") && (next.is_attached() || self.definition_at(tokens).is_none())).then_some(name)
    }

    /// As much as reads as an expression. What follows may be a choice or a star.
    pub fn longest_value(&mut self, takes_undeclared: bool) -> Parsed<Operand<'s>> {
        let end = self.run(takes_undeclared).after_whole;
        // No program goes on with one of these, so the fault is in the expression, and reading on finds it.
        let end = end.filter(|it| !matches!(it.kind, Kind::Sign("-" | "/" | "%")));
        self.sum_before(end.map_or(usize::MAX, |it| it.place.start))
    }

    pub fn value(&mut self) -> Parsed<Operand<'s>> {
        self.sum_before(usize::MAX)
    }

    /// `end` is the offset of the first token that is left unread.
    fn sum_before(&mut self, end: usize) -> Parsed<Operand<'s>> {
        self.operations(end, false, |parser| parser.operations(end, true, Self::signed))
    }

    /// Operands joined by `*`, `/` and `%` if `are_factors`, and else by `+` and `-`.
    fn operations(
        &mut self,
        end: usize,
        are_factors: bool,
        operand: impl Fn(&mut Self) -> Parsed<Operand<'s>>,
    ) -> Parsed<Operand<'s>> {
        let fits = |operator: &Operator| matches!(operator, Operator::Add | Operator::Subtract) != are_factors;
        let mut left = operand(self)?;
        while let Some(operator) = operator_at(&self.tokens).filter(fits).filter(|_| self.tokens.place.start < end) {
            self.tokens.advance();
            let right = operand(self)?;
            left = self.operation(operator, left, right)?;
        }
        Ok(left)
    }

    fn operation(&mut self, operator: Operator, left: Operand<'s>, right: Operand<'s>) -> Parsed<Operand<'s>> {
        let place = left.place.through(right.place);
        let (least, most) = bounds(operator, number(left)?, number(right)?).ok_or_else(|| overflow(place))?;
        self.emit(Op::Operation(operator))?;
        Ok(Operand { known: Known::Number(least, most), place, is_literal: false })
    }

    pub fn signed(&mut self) -> Parsed<Operand<'s>> {
        let start = self.tokens.place;
        let is_number =
            self.tokens.kind == Kind::Number || self.tokens.at("-") && self.tokens.next().kind == Kind::Number;
        let (known, is_literal) = if is_number {
            let number = read_number(&mut self.tokens)?;
            self.emit(Op::Number(self.reading.code.numbers.len() as u32))?;
            self.reading.code.numbers.push(number);
            (Known::Number(number, number), true)
        } else if let Some(function) = self.function_at(&self.tokens) {
            (self.nested(|parser| parser.call(function))?, false)
        } else if self.tokens.eat("-") {
            let operand = self.nested(Self::signed)?;
            let (least, most) = negated(number(operand)?).ok_or_else(|| overflow(start.through(operand.place)))?;
            self.emit(Op::Minus)?;
            (Known::Number(least, most), false)
        } else if self.tokens.eat("(") {
            let inner = self.nested(Self::value)?;
            self.close(start, ")")?;
            (inner.known, inner.is_literal)
        } else if let Some(truth) = self.truth_at(&self.tokens) {
            self.tokens.advance();
            self.emit(Op::Truth(truth))?;
            (Known::Truth, false)
        } else {
            let known = self.named_value()?;
            (known, matches!(known, Known::Label(_)))
        };
        Ok(Operand { known, place: start.through(self.tokens.last), is_literal })
    }

    fn call(&mut self, function: &'static str) -> Parsed<Known> {
        let (start, open) = (self.tokens.advance(), self.tokens.advance());
        let mut result = self.value()?;
        if function == "abs" {
            let (least, most) = number(result)?;
            let (_, mirrored) = negated((least, most)).ok_or_else(|| overflow(start.through(result.place)))?;
            result.known = Known::Number(0, most.max(mirrored));
            self.emit(Op::Abs)?;
        } else {
            self.tokens.expect(",", &format!("and a second argument of `{function}`"))?;
            loop {
                let next = self.value()?;
                result = self.operation(if function == "min" { Operator::Min } else { Operator::Max }, result, next)?;
                if !self.tokens.eat(",") {
                    break;
                }
            }
        }
        self.close(open, ")").map(|()| result.known)
    }

    /// A variable or a listed name.
    pub fn named_value(&mut self) -> Parsed<Known> {
        let definition = self.definition_at(&self.tokens);
        if !definition.is_some_and(Definition::is_value) {
            return Err(self.no_value(definition));
        }
        let place = self.tokens.advance();
        let symbol = self.reading.symbols.mention(&canonical(place.text()), place, None)?;
        self.emit(Op::Symbol(symbol))?;
        Ok(if let Some(Definition::Variable(values)) = definition { Known::of(values) } else { Known::Label(symbol) })
    }

    #[cold]
    pub fn no_value(&self, definition: Option<Definition>) -> InputError {
        let (place, name) = (self.tokens.place, shorten(&canonical(self.tokens.place.text())));
        match definition {
            _ if self.tokens.kind != Kind::Word => self.tokens.unexpected("a number or a variable"),
            Some(Definition::Declared(NameSort::Weight)) => place
                .error(format!("`{name}` is an unknown weight, and is no variable"))
                .help("unknown weights and variables do not mix in one bracket; write each after an `@` of its own"),
            Some(definition) => place.error(format!("`{name}` is {}, and is no variable", definition.noun())),
            None if self.is_builtin(&self.tokens, "any") => {
                self.tokens.unexpected("a value").help("`any` stands alone after `:=`")
            }
            None => {
                let error = place.error(format!("`{name}` is not declared as a variable"));
                let meant = suggest(&name, self.reading.symbols.defined(Definition::is_value));
                error
                    .help(format!("declare it before its first use, as in `var {name}: 0..9` (or --var)"))
                    .suggesting(meant)
            }
        }
    }
}

fn operator_at(tokens: &Tokens) -> Option<Operator> {
    Some(match tokens.kind {
        Kind::Sign("+") if tokens.place.text() == "+" => Operator::Add,
        Kind::Sign("-") => Operator::Subtract,
        Kind::Sign("*") => Operator::Multiply,
        Kind::Sign(".") if tokens.place.text() != "." => Operator::Multiply,
        Kind::Sign("/") => Operator::Divide,
        Kind::Sign("%") => Operator::Remainder,
        _ => return None,
    })
}

/// A whole number, perhaps after a minus sign.
pub fn read_number(tokens: &mut Tokens) -> Parsed<i64> {
    let (start, sign) = (tokens.place, if tokens.eat("-") { "-" } else { "" });
    if tokens.kind != Kind::Number {
        return Err(tokens.unexpected("a whole number"));
    }
    let (digits, next) = (tokens.advance(), tokens.next());
    if tokens.place.text() == "." && tokens.is_attached() && next.kind == Kind::Number && next.is_attached() {
        let place = start.through(next.place);
        let error = place.error(format!("{} is not a whole number", quote(place.text())));
        return Err(error.help("variables and their arithmetic have whole numbers only"));
    }
    format!("{sign}{}", digits.text()).parse().map_err(|_| {
        let place = start.through(digits);
        place.error(format!("{} is too large: it would overflow 64 bits", quote(place.text()))).help(OVERFLOW)
    })
}

pub fn number(operand: Operand) -> Parsed<(i64, i64)> {
    let Known::Number(least, most) = operand.known else {
        let error = format!("{} is {}, and is not a number", quote(operand.place.text()), operand.known.noun());
        return Err(operand.place.error(error).help("only numbers have arithmetic and an order, and weigh"));
    };
    Ok((least, most))
}

const OVERFLOW: &str = "every value along the way must lie between -2^63 and 2^63 - 1, for all values of the variables";

#[cold]
fn overflow(place: Place) -> InputError {
    place.error(format!("{} could overflow 64 bits", quote(place.text()))).help(OVERFLOW)
}

fn negated((least, most): (i64, i64)) -> Option<(i64, i64)> {
    most.checked_neg().zip(least.checked_neg())
}

/// Bounds on the result for operands within these bounds, if no result overflows.
fn bounds(operator: Operator, (x_least, x_most): (i64, i64), (y_least, y_most): (i64, i64)) -> Option<(i64, i64)> {
    if operator == Operator::Remainder {
        return Some((y_least.min(-1) + 1, y_most.max(1) - 1));
    }
    // The others are monotone in each operand, on either side of a zero divisor.
    let seconds = [y_least, y_most, -1, 1].into_iter().filter(|y| (y_least..=y_most).contains(y));
    let results = seconds.flat_map(|y| [x_least, x_most].map(|x| operator.apply(x, y)));
    let results: Vec<i64> = results.filter_map(Result::transpose).collect::<Result<_, _>>().ok()?;
    Some(results.iter().min().zip(results.iter().max()).map_or((0, 0), |(&least, &most)| (least, most)))
}
