//! `eval`: the weight of an expression on a guarded string, or its matrix in a transition system.

use std::fmt;
use std::path::Path;

use serde_json::{Value, json};

use super::expression::as_read;
use super::{Error, Input};
use crate::syntax::{Expression, Source, read_expression, weight_text};
use crate::trusted::kernel::{Evaluator, Model, Rejection, State};

/// The most entries of a matrix.
const MAX_ENTRIES: usize = 1 << 22;

/// What an expression weighs. It prints as the text of `wkat eval`.
///
/// ```
/// let costs = wkat::Input::new().semiring("tropical(10)");
/// assert_eq!(costs.eval_word("while p do a@2", "[p] a [p] a [!p]")?.json()["weight"], "4");
///
/// let matrix = costs.eval_model("a a", r#"(states: 2, actions: {"a": [(0, 1, "3"), (1, 1, "1")]})"#)?;
/// assert!(matrix.to_string().starts_with("0 -> 1: 4\n1 -> 1: 2\n"));
/// # Ok::<(), wkat::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Weighing {
    weights: Weights,
    zero: String,
    as_read: String,
}

#[derive(Clone, Debug)]
enum Weights {
    Word(String),
    /// The entries that are not zero, row by row.
    Matrix(Vec<(State, State, String)>),
}

impl Input {
    /// Weighs `expression` on a guarded string, such as `[p !q] a [p q]`.
    pub fn eval_word(&self, expression: &str, word: &str) -> Result<Weighing, Error> {
        self.eval(expression, Some(word), None)
    }

    /// Gives the matrix of `expression` in a transition system, which is written in RON or JSON.
    pub fn eval_model(&self, expression: &str, model: &str) -> Result<Weighing, Error> {
        self.eval(expression, None, Some(&Source::from_text(model)))
    }

    /// The same for a system in a file, or on standard input for `-`.
    pub fn eval_model_file(&self, expression: &str, path: impl AsRef<Path>) -> Result<Weighing, Error> {
        self.eval(expression, None, Some(&Source::read(path).map_err(Error::input)?))
    }

    fn eval(&self, expression: &str, word: Option<&str>, model: Option<&Source>) -> Result<Weighing, Error> {
        let read = read_expression(self.file.as_ref(), &self.options, expression, word, model).map_err(Error::input)?;
        let weights = match &read.model {
            Some(model) => matrix(&read, model),
            None => on_word(&read),
        };
        let zero = weight_text(read.terms.semiring(), read.terms.semiring().zero());
        Ok(Weighing { weights: weights.map_err(Error::new)?, zero, as_read: as_read(&read) })
    }
}

fn on_word(expression: &Expression) -> Result<Weights, Rejection> {
    let (terms, semiring) = (&expression.terms, expression.terms.semiring());
    let run = expression.word.as_ref().expect("there is a word or a model").countermodel(semiring, semiring.zero());
    let weight = Evaluator::new(terms, &run.model)?.weight(expression.term, run.from, run.to)?;
    terms.check_arithmetic()?;
    Ok(Weights::Word(weight_text(semiring, weight)))
}

fn matrix(expression: &Expression, model: &Model) -> Result<Weights, Rejection> {
    let (terms, mut entries) = (&expression.terms, Vec::new());
    let mut evaluator = Evaluator::new(terms, model)?;
    for from in 0..model.states {
        let row = evaluator.row(expression.term, from)?;
        entries.extend(row.iter().map(|&(to, weight)| (from, to, weight_text(terms.semiring(), weight))));
        if entries.len() > MAX_ENTRIES {
            return Err(Rejection::ModelTooLarge(format!("{MAX_ENTRIES} entries in the matrix that is printed")));
        }
    }
    terms.check_arithmetic()?;
    Ok(Weights::Matrix(entries))
}

impl Weighing {
    /// The object that `--json` prints.
    pub fn json(&self) -> Value {
        match &self.weights {
            Weights::Word(weight) => json!({"weight": weight}),
            Weights::Matrix(entries) => json!({"matrix": entries}),
        }
    }
}

impl fmt::Display for Weighing {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.weights {
            Weights::Word(weight) => writeln!(out, "{weight}")?,
            Weights::Matrix(entries) if entries.is_empty() => writeln!(out, "every entry is {}", self.zero)?,
            Weights::Matrix(entries) => {
                entries.iter().try_for_each(|(from, to, weight)| writeln!(out, "{from} -> {to}: {weight}"))?;
            }
        }
        out.write_str(&self.as_read)
    }
}
