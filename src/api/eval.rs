//! `eval`: the weight of an expression on a guarded string, or its matrix in a transition system. With variables, each
//! last store has a weight of its own.

use std::fmt;
use std::path::Path;

use serde_json::{Value, json};

use super::expression::{as_read, refuse_regular};
use super::report::warning_lines;
use super::{Error, Input, json};
use crate::syntax::{Expression, Source, read_expression, store_text, weight_text};
use crate::trusted::kernel::{Evaluator, Model, Rejection, State, Store, Terms, Weight};

/// The most entries of a matrix.
const MAX_ENTRIES: usize = 1 << 22;

/// What an expression weighs. It prints as the text of `wkat eval`.
///
/// ```
/// let costs = wkat::Input::new().semiring("tropical");
/// assert_eq!(costs.eval_word("while p do a@2", "[p] a [p] a [!p]")?.json()["weight"], "4");
///
/// let matrix = costs.eval_model("a a", r#"(states: 2, actions: {"a": [(0, 1, "3"), (1, 1, "1")]})"#)?;
/// assert!(matrix.to_string().starts_with("0 -> 1: 4\n1 -> 1: 2\n"));
///
/// let stores = costs.var("n: 0..9").start("n=3").eval("@n; n := n + 1")?;
/// assert_eq!(stores.to_string(), "n=4: 3\n");
/// # Ok::<(), wkat::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Weighing {
    terms: Terms,
    is_matrix: bool,
    has_variables: bool,
    /// Those that are not zero, in order.
    entries: Vec<WeighedRun>,
    /// On a word: that of all the entries together.
    weight: Weight,
    warnings: Vec<String>,
    as_read: String,
}

#[derive(Clone, Debug)]
struct WeighedRun {
    from: State,
    to: State,
    store: Store,
    weight: Weight,
}

impl Input {
    /// Sets the first store for [`Input::eval`] and its like, such as `n=3, y=5`. It needs only the variables that a run
    /// reads before it sets them.
    pub fn start(mut self, store: &str) -> Self {
        self.options.start = Some(store.to_owned());
        self
    }

    /// Weighs a program with variables on the run with no action, on which every test is false.
    pub fn eval(&self, expression: &str) -> Result<Weighing, Error> {
        let weighing = self.eval_word(expression, "[]")?;
        if weighing.has_variables {
            return Ok(weighing);
        }
        Err(Error::new("with no variables, eval needs --word or --model; the run with no action is --word '[]'"))
    }

    /// Weighs `expression` on a guarded string, such as `[p !q] a [p q]`.
    pub fn eval_word(&self, expression: &str, word: &str) -> Result<Weighing, Error> {
        self.weigh(expression, Some(word), None)
    }

    /// Gives the matrix of `expression` in a transition system, which is written in RON or JSON.
    pub fn eval_model(&self, expression: &str, model: &str) -> Result<Weighing, Error> {
        self.weigh(expression, None, Some(&Source::from_text(model)))
    }

    /// The same for a system in a file, or on standard input for `-`.
    pub fn eval_model_file(&self, expression: &str, path: impl AsRef<Path>) -> Result<Weighing, Error> {
        self.weigh(expression, None, Some(&Source::read(path).map_err(Error::input)?))
    }

    fn weigh(&self, expression: &str, word: Option<&str>, model: Option<&Source>) -> Result<Weighing, Error> {
        let read = read_expression(self.file.as_ref(), &self.options, expression, word, model).map_err(Error::input)?;
        refuse_regular(&read)?;
        let semiring = read.terms.semiring();
        let entries = match (&read.model, &read.word) {
            (Some(model), _) => entries(&read, model, model.states, |_| true),
            (None, word) => {
                let run = word.as_ref().expect("there is a word or a model").countermodel(semiring, semiring.zero());
                entries(&read, &run.model, 1, |to| to == run.to)
            }
        };
        let entries = entries.map_err(|rejection| explained(rejection, &read.terms))?;
        Ok(Weighing {
            is_matrix: read.model.is_some(),
            has_variables: read.terms.names().has_variables(),
            weight: entries.iter().fold(semiring.zero(), |sum, entry| semiring.add(sum, entry.weight)),
            entries,
            as_read: as_read(&read),
            warnings: read.warnings.into_iter().map(|warning| warning.text).collect(),
            terms: read.terms,
        })
    }
}

/// Those from the first `rows` states to the states that are wanted.
fn entries(
    expression: &Expression,
    model: &Model,
    rows: State,
    is_wanted: impl Fn(State) -> bool,
) -> Result<Vec<WeighedRun>, Rejection> {
    let (mut evaluator, mut entries) = (Evaluator::new(&expression.terms, model)?, Vec::new());
    let start = expression.start.clone().unwrap_or_default();
    for from in 0..rows {
        let outcomes = evaluator.outcomes(expression.term, from, &start)?.into_iter().filter(|it| is_wanted(it.0));
        entries.extend(outcomes.map(|(to, store, weight)| WeighedRun { from, to, store, weight }));
        if entries.len() > MAX_ENTRIES {
            return Err(Rejection::ModelTooLarge(format!("{MAX_ENTRIES} entries in the matrix that is printed")));
        }
    }
    expression.terms.check_arithmetic()?;
    Ok(entries)
}

fn explained(rejection: Rejection, terms: &Terms) -> Error {
    match rejection {
        Rejection::NoValue(variable) => {
            let name = terms.names().text(variable);
            Error::new(format!("`{name}` is read before it is set; give its first value with --start '{name}=...'"))
        }
        Rejection::NoWeight(name) => Error::new(format!("`{name}` is an unknown weight; write a value in its place")),
        _ => Error::new(rejection),
    }
}

impl Weighing {
    /// The object that `--json` prints.
    pub fn json(&self) -> Value {
        let (terms, semiring) = (&self.terms, self.terms.semiring());
        let text = |weight| weight_text(semiring, weight);
        let mut object = if self.is_matrix {
            let cell = |entries: &[WeighedRun]| {
                let sum = entries.iter().fold(semiring.zero(), |sum, entry| semiring.add(sum, entry.weight));
                json!([entries[0].from, entries[0].to, text(sum)])
            };
            json!({"matrix": Value::from_iter(self.entries.chunk_by(|x, y| (x.from, x.to) == (y.from, y.to)).map(cell))})
        } else {
            json!({"weight": text(self.weight)})
        };
        if self.has_variables {
            let store = |it: &WeighedRun| match (json::store(terms, &it.store), text(it.weight)) {
                (store, weight) if self.is_matrix => json!([store, weight, it.from, it.to]),
                (store, weight) => json!([store, weight]),
            };
            object["stores"] = self.entries.iter().map(store).collect();
        }
        json::add_warnings(&mut object, &self.warnings);
        object
    }

    /// Why the answer may not be to the question that was meant, a sentence each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl fmt::Display for Weighing {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = |weight| weight_text(self.terms.semiring(), weight);
        for WeighedRun { from, to, store, weight } in &self.entries {
            let states = self.is_matrix.then(|| format!("{from} -> {to}"));
            let store = (!store.is_empty()).then(|| store_text(self.terms.names(), store));
            let place = Vec::from_iter(states.into_iter().chain(store)).join(", ");
            writeln!(out, "{place}{}{}", if place.is_empty() { "" } else { ": " }, text(*weight))?;
        }
        match (self.entries.is_empty(), self.is_matrix, self.has_variables) {
            (false, ..) => {}
            (true, true, _) => writeln!(out, "every entry is {}", text(self.weight))?,
            (true, false, true) => writeln!(out, "{}\nthere is no run, and so no last store", text(self.weight))?,
            (true, false, false) => writeln!(out, "{}", text(self.weight))?,
        }
        write!(out, "{}{}", self.as_read, warning_lines(&self.warnings))
    }
}
