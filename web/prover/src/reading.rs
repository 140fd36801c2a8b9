//! What the user has entered, and the errors and warnings of reading it.

use std::collections::HashSet;

use serde::Deserialize;
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;
use wkat::{Error, Expression, Input, Place, Problem};

use crate::stack::on_known_stack;

const MAX_WARNINGS: usize = 100;

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Command {
    Prove,
    Simplify,
    Optimum,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Notation {
    Standard,
    Letters,
    Alphabet,
    Regex,
}

/// The `Problem` of `web/src/problem.ts`.
#[derive(Deserialize)]
pub struct Entry {
    text: String,
    command: Command,
    expression: String,
    notation: Notation,
    alphabet: String,
    tables: Vec<(String, String)>,
}

pub enum Task {
    Prove(Problem),
    Simplify(Expression),
    Optimum(Expression),
}

/// The goals and diagnostics of an entry, with no search.
#[wasm_bindgen]
pub fn read(entry: &str) -> Result<String, String> {
    let entry = Entry::parse(entry)?;
    Ok(on_known_stack(|| entry.reading(&entry.task())).to_string())
}

impl Entry {
    pub fn parse(json: &str) -> Result<Self, String> {
        serde_json::from_str(json).map_err(|error| format!("the problem cannot be read: {error}"))
    }

    pub fn input(&self) -> Input {
        let input =
            self.tables.iter().fold(Input::new().text(&self.text), |input, (name, text)| input.table(name, text));
        match self.notation {
            Notation::Standard => input,
            Notation::Letters => input.letters(),
            Notation::Alphabet => input.alphabet(&self.alphabet),
            Notation::Regex => input.regex(),
        }
    }

    pub fn task(&self) -> Result<Task, Error> {
        match self.command {
            Command::Prove => self.input().problem().map(Task::Prove),
            Command::Simplify => self.input().expression(&self.expression).map(Task::Simplify),
            Command::Optimum => self.input().expression(&self.expression).map(Task::Optimum),
        }
    }

    pub fn reading(&self, task: &Result<Task, Error>) -> Value {
        let (goals, warnings) = match task {
            Ok(Task::Prove(problem)) => {
                (problem.goals().collect(), (0..problem.goals().len()).flat_map(|it| problem.warnings(it)).collect())
            }
            Ok(Task::Simplify(expression)) => (vec!["simplest"], expression.warnings()),
            Ok(Task::Optimum(expression)) => (vec!["optimum"], expression.warnings()),
            Err(error) => return json!({"goals": [], "diagnostics": [self.error(error)]}),
        };
        let mut seen = HashSet::new();
        // Each goal repeats the warnings of the statements that it shares with others.
        let distinct = warnings.iter().filter(|it| seen.insert((it.message(), it.place().map(Place::bytes))));
        let diagnostics = distinct.take(MAX_WARNINGS).map(|it| {
            json!({"severity": "warning", "message": it.message(), "place": it.place().and_then(|it| self.range(it))})
        });
        json!({"goals": goals, "diagnostics": Vec::from_iter(diagnostics)})
    }

    fn error(&self, error: &Error) -> Value {
        let range = error.place().and_then(|place| self.range(place));
        let message = match (&range, error.help()) {
            // The whole message names a place that is in neither editor, such as one in a table.
            (None, _) => error.to_string(),
            (Some(_), None) => error.message().to_owned(),
            (Some(_), Some(help)) => format!("{}\nhelp: {help}", error.message()),
        };
        json!({"severity": "error", "message": message, "place": range})
    }

    /// A place in one of the editors, which count in UTF-16.
    fn range(&self, place: &Place) -> Option<Value> {
        let (field, text) = match place.source() {
            "<input>" => ("text", &self.text),
            "-e" => ("expression", &self.expression),
            _ => return None,
        };
        let units = |end: usize| Some(text.get(..end)?.encode_utf16().count());
        Some(json!({"field": field, "from": units(place.bytes().start)?, "to": units(place.bytes().end)?}))
    }
}
