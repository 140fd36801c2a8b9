//! Model files: RON, the `model` of a counterexample in JSON, or any JSON answer that holds one.

use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, IgnoredAny, MapAccess, Visitor};

use super::Source;
use super::code::Symbol;
use super::error::{Parsed, quote};
use super::lexer::{Kind, Tokens, canonical};
use super::ron_text::DataText;
use super::symbols::{Demand, Symbols};
use super::weight::{not_a_weight, read_weight};
use crate::trusted::kernel::{Family, MAX_STATES, Model, Name, NameSort, Semiring, State, Weight};

const WHAT: &str = "a model";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Fields {
    states: u32,
    #[serde(default)]
    tests: OrderedMap<Vec<i64>>,
    #[serde(default)]
    actions: OrderedMap<Vec<(i64, i64, WeightText)>>,
    from: Option<i64>,
    to: Option<i64>,
    floor: Option<WeightText>,
}

/// A line of `--json`, or its `counterexample`.
#[derive(Deserialize)]
struct JsonAnswer {
    verdict: Option<IgnoredAny>,
    counterexample: Option<Box<JsonAnswer>>,
    model: Option<Fields>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a weight in quotes")]
enum WeightText {
    String(String),
    Whole(i64),
    Decimal(f64),
}

/// A map with its keys in order and none lost, even if it comes twice.
struct OrderedMap<T>(Vec<(String, T)>);

impl<T> Default for OrderedMap<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for OrderedMap<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for OrderedMap<T> {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a map from names to lists")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}

/// A model whose names and weights are not yet settled.
pub struct ModelCode<'s> {
    document: DataText<'s>,
    fields: Fields,
    /// Of the tests, then of the actions.
    symbols: Vec<Symbol>,
}

impl<'s> ModelCode<'s> {
    pub fn read(source: &'s Source, symbols: &mut Symbols<'s>) -> Parsed<Self> {
        let document = DataText::whole(source);
        let fields = if document.is_json() { json_fields(&document)? } else { document.ron(WHAT)? };
        let tests = fields.tests.0.iter().map(|(name, _)| (name, NameSort::Test, "listed in a model's `tests`"));
        let actions = fields.actions.0.iter().map(|(name, _)| (name, NameSort::Action, "given edges in a model"));
        let symbols = tests.chain(actions).map(|(name, sort, how)| {
            symbols.require(&canonical(name), sort, Demand { place: document.find(name), how })
        });
        let symbols = symbols.collect::<Parsed<_>>()?;
        Ok(Self { document, fields, symbols })
    }

    pub fn model(&self, semiring: &Semiring, name: impl Fn(Symbol) -> Name) -> Parsed<Model> {
        let Fields { states, tests, actions, from, to, floor } = &self.fields;
        if !(1..=MAX_STATES).contains(states) {
            let message = format!("the model has {states} states, and must have from 1 to the limit of {MAX_STATES}");
            return Err(self.document.start().error(message));
        }
        let mut model = Model { states: *states, ..Model::default() };
        let mut names = self.symbols.iter().map(|&symbol| name(symbol));
        for ((text, states), test) in tests.0.iter().zip(&mut names) {
            for &state in states {
                model.tests.entry(test).or_default().push(self.state(state, text)?);
            }
        }
        for ((text, edges), action) in actions.0.iter().zip(names) {
            for (from, to, weight) in edges {
                let edge = (self.state(*from, text)?, self.state(*to, text)?, self.weight(semiring, weight)?);
                model.actions.entry(action).or_default().push(edge);
            }
        }
        for (field, state) in [("from", from), ("to", to)] {
            state.map(|state| self.state(state, field)).transpose()?;
        }
        floor.as_ref().map(|floor| self.weight(semiring, floor)).transpose()?;
        Ok(model)
    }

    /// `owner` is the name or the field that the state belongs to.
    fn state(&self, state: i64, owner: &str) -> Parsed<State> {
        let states = self.fields.states;
        State::try_from(state).ok().filter(|&state| state < states).ok_or_else(|| {
            let error = self.document.find(owner).error(format!("state {state} of {} is out of range", quote(owner)));
            error.help(format!("the model has {states} states, numbered from 0 to {}", states - 1))
        })
    }

    fn weight(&self, semiring: &Semiring, weight: &WeightText) -> Parsed<Weight> {
        let text = match weight {
            WeightText::String(text) => text.clone(),
            WeightText::Whole(number) => number.to_string(),
            WeightText::Decimal(number) => number.to_string(),
        };
        let source = Source::from_text(&text);
        let mut tokens = Tokens::new(&source);
        let read = read_weight(&mut tokens, semiring).ok().filter(|_| tokens.kind == Kind::End);
        // The string is in quotes already, so an element of a table needs no second pair.
        let bare = || match semiring.family() {
            Family::Table(table) => table.elements.iter().position(|it| *it == text).map(|at| Weight(at as u32)),
            _ => None,
        };
        // Outside quotes, the lexer would pass over LaTeX's spacing.
        let looks_like_latex = text.contains(['$', '\\']) && !text.starts_with('"');
        bare()
            .filter(|_| looks_like_latex)
            .or(read)
            .or_else(bare)
            .ok_or_else(|| not_a_weight(self.document.find(&text), &text, semiring))
    }
}

fn json_fields(document: &DataText) -> Parsed<Fields> {
    let answer: JsonAnswer = document.json(WHAT)?;
    match answer.model.or_else(|| answer.counterexample?.model) {
        Some(fields) => Ok(fields),
        None if answer.verdict.is_none() => document.json(WHAT),
        None => Err(document.start().error("this answer holds no model").help("only that to a refuted goal does")),
    }
}
