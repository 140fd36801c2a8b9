//! Reading and writing the values of variables: `var` statements, and stores.

use rustc_hash::FxHashSet;

use super::arithmetic::{Known, Operand, read_number};
use super::code::{Op, Symbol};
use super::error::{Parsed, Place, quote, suggest};
use super::lexer::{Kind, canonical};
use super::parser::Parser;
use super::symbols::{Definition, Values, not_a_name};
use crate::trusted::kernel::{Domain, Name, NameSort, Names, Store, Value};

const KINDS: &str =
    "the values are a range such as `0..9`, `bool`, a list of names such as `{red, green}`, or `weight`";

/// A store whose names are not yet settled: each variable with its value.
pub struct StoreCode(Vec<(Symbol, ValueCode)>);

enum ValueCode {
    Plain(Value),
    Label(Symbol),
}

impl StoreCode {
    pub fn store(&self, name: impl Fn(Symbol) -> Name) -> Store {
        let value = |code: &ValueCode| match *code {
            ValueCode::Plain(value) => value,
            ValueCode::Label(label) => Value::Label(name(label)),
        };
        self.0.iter().map(|(variable, code)| (name(*variable), value(code))).collect()
    }
}

impl<'s> Parser<'_, 's> {
    /// What follows `var`: names with their values, and after a comma perhaps more.
    pub fn variables(&mut self) -> Parsed {
        loop {
            let names = self.listed_words("the name of a variable")?;
            self.tokens.expect(":", "and the values").map_err(|error| error.help("as in `x, y: 0..9`"))?;
            let definition = self.values()?;
            for place in names {
                if let Definition::Variable(Values::Listed(list)) = definition {
                    self.count(self.reading.symbols.lists[list].len())?;
                }
                self.reading.symbols.define(&canonical(place.text()), place, definition)?;
            }
            self.reading.has_variables |= definition.is_value();
            if !self.tokens.eat(",") {
                break;
            }
        }
        if self.at_statement_end() {
            return Ok(());
        }
        let error = self.tokens.unexpected("the next statement");
        Err(match self.tokens.kind {
            Kind::Sign("=" | ":=") => error.help("a variable has no first value; start the program with an assignment"),
            Kind::Sign(";") => error.help("a statement needs no `;` after it"),
            _ => error.help("each statement starts with its keyword, such as `var` or `goal`"),
        })
    }

    /// One word or more. Commas are optional.
    fn listed_words(&mut self, what: &str) -> Parsed<Vec<Place<'s>>> {
        let mut words = Vec::new();
        while self.tokens.kind == Kind::Word {
            words.push(self.tokens.advance());
            self.count(1)?;
            self.tokens.eat(",");
        }
        match self.tokens.kind {
            Kind::Keyword(keyword) if !self.at_statement_end() => Err(not_a_name(keyword, self.tokens.place)),
            _ if words.is_empty() => Err(self.tokens.unexpected(what).help(KINDS)),
            _ => Ok(words),
        }
    }

    fn values(&mut self) -> Parsed<Definition> {
        let start = self.tokens.place;
        if self.tokens.eat("{") {
            return self.list(start).map(Definition::Variable);
        }
        if self.tokens.kind == Kind::Number || self.tokens.at("-") {
            let least = read_number(&mut self.tokens)?;
            self.tokens.expect("..", "and the greatest value").map_err(|error| error.help(KINDS))?;
            let most = read_number(&mut self.tokens).map_err(|error| match self.tokens.kind {
                Kind::Sign("=" | "." | "<") => error.help("a range is written `0..9`, and includes both bounds"),
                _ => error,
            })?;
            if least > most {
                let error = start.through(self.tokens.last).error(format!("the range `{least}..{most}` is empty"));
                return Err(error.help("the least value comes first"));
            }
            return Ok(Definition::Variable(Values::Range(least, most)));
        }
        let definition = match start.text().to_ascii_lowercase().as_str() {
            "bool" | "boolean" => Definition::Variable(Values::Bool),
            "weight" | "weights" => Definition::Declared(NameSort::Weight),
            other => {
                let error = self.tokens.unexpected("the values of the variable").help(KINDS);
                return Err(error.suggesting(suggest(other, ["bool", "weight"])));
            }
        };
        self.tokens.advance();
        Ok(definition)
    }

    /// The names after the brace at `open`.
    fn list(&mut self, open: Place<'s>) -> Parsed<Values> {
        if self.tokens.at("}") {
            return Err(open.through(self.tokens.place).error("the list of values is empty").help(KINDS));
        }
        let (mut labels, mut seen) = (Vec::new(), FxHashSet::default());
        for place in self.listed_words("a name")? {
            let label =
                self.reading.symbols.define(&canonical(place.text()), place, Definition::Declared(NameSort::Label))?;
            if !seen.insert(label) {
                return Err(place.error(format!("{} is listed twice", quote(place.text()))));
            }
            labels.push(label);
        }
        self.tokens.expect("}", "or another name")?;
        Ok(self.reading.symbols.list(labels))
    }

    /// `n=3, y=5`, perhaps in braces. It need not give every variable.
    pub fn store(&mut self) -> Parsed<StoreCode> {
        let (mut store, mut seen) = (Vec::new(), FxHashSet::default());
        let is_braced = self.tokens.eat("{");
        while self.tokens.kind != Kind::End && !self.tokens.at("}") {
            let (place, definition) = (self.tokens.place, self.definition_at(&self.tokens));
            let Some(Definition::Variable(values)) = definition else { return Err(self.no_value(definition)) };
            let variable = self.reading.symbols.mention(&canonical(self.tokens.advance().text()), place, None)?;
            if !seen.insert(variable) {
                return Err(place.error(format!("{} is given twice", quote(place.text()))));
            }
            if !["=", "==", ":=", ":"].into_iter().any(|sign| self.tokens.eat(sign)) {
                return Err(self.tokens.unexpected("`=` and a value").help("a store reads like `n=3, done=true`"));
            }
            store.push((variable, self.constant(Operand { known: Known::of(values), place, is_literal: false })?));
            _ = self.tokens.eat(",") || self.tokens.eat(";");
        }
        if is_braced {
            self.tokens.expect("}", "after the store")?;
        }
        Ok(StoreCode(store))
    }

    fn constant(&mut self, variable: Operand<'s>) -> Parsed<ValueCode> {
        let value = self.signed()?;
        self.check_assigned(variable, value)?;
        match (value.known, self.reading.code.ops.last()) {
            (Known::Number(number, _), _) if value.is_literal => Ok(ValueCode::Plain(Value::Number(number))),
            (Known::Label(label), _) => Ok(ValueCode::Label(label)),
            (Known::Truth, Some(&Op::Truth(truth))) => Ok(ValueCode::Plain(Value::Truth(truth))),
            _ => Err(value.place.error(format!("{} is not a constant", quote(value.place.text())))),
        }
    }
}

pub fn value_text(names: &Names, value: Value) -> String {
    match value {
        Value::Number(number) => number.to_string(),
        Value::Truth(truth) => truth.to_string(),
        Value::Label(label) => names.text(label).to_owned(),
    }
}

/// The store as `--start` takes it.
pub fn store_text(names: &Names, store: &Store) -> String {
    let entries =
        store.iter().map(|(&variable, &value)| format!("{}={}", names.text(variable), value_text(names, value)));
    entries.collect::<Vec<_>>().join(", ")
}

/// The values as a `var` statement gives them.
pub fn domain_text(names: &Names, domain: &Domain) -> String {
    match domain {
        Domain::Range(least, most) => format!("{least}..{most}"),
        Domain::Bool => "bool".to_owned(),
        Domain::Labels(labels) => {
            format!("{{{}}}", labels.iter().map(|&it| names.text(it)).collect::<Vec<_>>().join(", "))
        }
    }
}
