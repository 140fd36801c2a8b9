//! The commands about one expression: `normalize`, `optimum` and `eval`. The text of each starts with the answer alone.

use std::path::Path;

use serde_json::{Value, json};

use super::arguments::{ExpressionInput, Place, Search};
use super::folder::{Destination, Folder};
use super::report::INCONSISTENT;
use super::{Ending, Status, json};
use crate::cli::console::Console;
use crate::cli::input::{shown, source};
use crate::complete::{self, NormalizeError};
use crate::syntax::{Expression, InputError, read_expression, term_text, weight_text, word_text};
use crate::trusted::certificate::Certificate;
use crate::trusted::kernel::{Evaluator, Model, NameSort, Rejection, State, Weight};

/// The most entries of a matrix that `eval` prints.
const MAX_ENTRIES: usize = 1 << 22;

pub fn normalize(console: &Console, search: &Search) -> Ending {
    let (expression, reply) = Reply::begin(console, search, "normal_form")?;
    match complete::normalize(expression, &search.budget.limits()) {
        Ok(normalized) => {
            let (text, object) =
                (format!("{}\n", normalized.normal_form), json!({"normal_form": normalized.normal_form}));
            Ok(reply.certified(text, object, &normalized.certificate))
        }
        Err(NormalizeError::TooLarge(limit)) => Err(limit.into()),
        Err(NormalizeError::Unknown(reason)) => Ok(reply.unknown(&reason, json!({"normal_form": null}))),
    }
}

pub fn optimum(console: &Console, search: &Search) -> Ending {
    let (expression, reply) = Reply::begin(console, search, "optimum")?;
    let optimum = match complete::optimum(expression, &search.budget.limits()) {
        Ok(optimum) => optimum,
        Err(reason) => return Ok(reply.unknown(&reason, json!({"weight": null, "word": null, "tight": false}))),
    };
    let (terms, tests) = (optimum.certificate.terms(), json::names(&optimum.certificate, NameSort::Test));
    let (weight, mut remarks) = (weight_text(terms.semiring(), optimum.weight), optimum.remarks());
    if optimum.weight == terms.semiring().zero()
        && complete::hypotheses_are_inconsistent(terms, optimum.certificate.statement(), &search.budget.limits())
    {
        remarks.push(format!("warning: {INCONSISTENT}"));
    }
    let run = optimum.word.iter().map(|word| format!("run: {}", word_text(terms, word, &tests)));
    let text = [weight.clone()].into_iter().chain(run).chain(remarks.clone()).map(|line| line + "\n").collect();
    let word = optimum.word.as_ref().map(|word| json::word(terms, word, &tests));
    let object = json!({"weight": weight, "word": word, "tight": optimum.tight, "remarks": remarks});
    let status = reply.certified(text, object, &optimum.certificate);
    Ok(status.max(if optimum.tight { Status::Success } else { Status::Unknown }))
}

pub fn eval(console: &Console, input: &ExpressionInput, place: &Place) -> Ending {
    let expression = read(input, place.word.as_deref(), place.model.as_deref())?;
    let (terms, semiring) = (&expression.terms, expression.terms.semiring());
    let reply = Reply::new(console, input, &expression, None);
    if let Some(word) = &expression.word {
        let run = word.countermodel(semiring, semiring.zero());
        let weight =
            weight_text(semiring, Evaluator::new(terms, &run.model)?.weight(expression.term, run.from, run.to)?);
        reply.print(format!("{weight}\n"), json!({"weight": weight}));
    } else if let Some(model) = &expression.model {
        let entries =
            matrix(&expression, model)?.into_iter().map(|(from, to, it)| (from, to, weight_text(semiring, it)));
        if input.json {
            console.json(&json!({"matrix": Vec::from_iter(entries)}));
        } else {
            let text: String = entries.map(|(from, to, weight)| format!("{from} -> {to}: {weight}\n")).collect();
            let zero = || format!("every entry is {}\n", weight_text(semiring, semiring.zero()));
            reply.print(if text.is_empty() { zero() } else { text }, Value::Null);
        }
    }
    Ok(Status::Success)
}

/// The entries that are not zero, row by row.
fn matrix(expression: &Expression, model: &Model) -> Result<Vec<(State, State, Weight)>, Rejection> {
    let (mut evaluator, mut entries) = (Evaluator::new(&expression.terms, model)?, Vec::new());
    for from in 0..model.states {
        entries.extend(evaluator.row(expression.term, from)?.iter().map(|&(to, weight)| (from, to, weight)));
        if entries.len() > MAX_ENTRIES {
            return Err(Rejection::ModelTooLarge(format!("{MAX_ENTRIES} entries in the matrix that is printed")));
        }
    }
    Ok(entries)
}

fn read(input: &ExpressionInput, word: Option<&str>, model: Option<&Path>) -> Result<Expression, InputError> {
    let (file, model) = (source(input.file.as_deref())?, source(model)?);
    read_expression(file.as_ref(), &input.declarations.options(), &input.expression, word, model.as_ref())
}

/// How the answer is given, and what is said beside it.
struct Reply<'a> {
    console: &'a Console,
    json: bool,
    /// The lines of text after the answer.
    footer: String,
    destination: Option<Destination>,
}

impl<'a> Reply<'a> {
    fn new(console: &'a Console, input: &ExpressionInput, read: &Expression, destination: Option<Destination>) -> Self {
        let footer = if read.was_guessed && !input.json { as_read(read) } else { String::new() };
        Self { console, json: input.json, footer, destination }
    }

    /// Reads the expression, and finds a place for the certificate before any work is done.
    fn begin(
        console: &'a Console,
        search: &Search,
        name: &str,
    ) -> Result<(Expression, Self), Box<dyn std::error::Error>> {
        let expression = read(&search.input, None, None)?;
        let folder = search.out.directory.as_deref().map(Folder::create).transpose()?;
        let destination = folder.map(|mut folder| folder.reserve(search.input.file.as_deref(), name));
        let reply = Self::new(console, &search.input, &expression, destination);
        Ok((expression, reply))
    }

    fn print(&self, text: String, object: Value) {
        if self.json { self.console.json(&object) } else { self.console.print(&(text + &self.footer)) }
    }

    fn certified(mut self, text: String, mut object: Value, certificate: &Certificate) -> Status {
        let written = self.destination.as_ref().map(|destination| destination.write(certificate)).transpose();
        let path = written.as_ref().ok().and_then(Option::as_ref);
        object["certificate"] = path.map(|path| path.to_string_lossy()).into();
        self.footer.extend(path.map(|path| format!("certificate: {}\n", shown(path))));
        self.print(text, object);
        written.map_or_else(|error| self.console.error(error), |_| Status::Success)
    }

    fn unknown(self, reason: &str, mut object: Value) -> Status {
        object["certificate"] = Value::Null;
        object["reason"] = reason.into();
        self.print(format!("unknown: {reason}\n"), object);
        Status::Unknown
    }
}

/// The expression with its tests and actions, for when a word was split or a sort inferred.
fn as_read(expression: &Expression) -> String {
    let terms = &expression.terms;
    let mut text = format!("read as: {}\n", term_text(terms, expression.term));
    for (label, sort) in [("tests", NameSort::Test), ("actions", NameSort::Action)] {
        let names = terms.names().iter().filter(|&name| terms.names().sort(name) == sort);
        let names: Vec<&str> = names.map(|name| terms.names().text(name)).collect();
        if !names.is_empty() {
            text += &format!("{label}: {}\n", names.join(", "));
        }
    }
    text
}
