//! Answers one goal, writes its certificate, and says where that went.

use std::path::Path;
use std::sync::Arc;

use serde_json::Value;

use super::answer_layout;
use super::folder::Destination;
use crate::api::{Error, Layout, Prover, Report, Verdict};
use crate::cli::input::shown;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Prove,
    Decide,
}

/// One goal to answer.
pub struct GoalTask<'a> {
    pub file: Option<&'a Path>,
    pub name: String,
    pub prover: Arc<Prover>,
    pub index: usize,
    pub destination: Option<Destination>,
    /// The first goal to be answered in one of several files.
    pub opens_file: bool,
    /// The run ends after it, so its memory need not be freed.
    pub is_last: bool,
}

/// What there is to print for a goal, or for a file that could not be read.
pub struct Printout {
    pub verdict: Option<Verdict>,
    pub text: String,
    pub error: Option<String>,
}

impl Printout {
    pub fn bad_input(error: Error) -> Self {
        Self { verdict: None, text: String::new(), error: Some(error.to_string()) }
    }
}

pub struct Reporter {
    mode: Wanted,
    json: bool,
    layout: Layout,
}

impl Reporter {
    pub fn new(mode: Wanted, json: bool) -> Self {
        Self { mode, json, layout: answer_layout() }
    }

    pub fn answer(&self, task: GoalTask) -> Printout {
        let report = match self.mode {
            Wanted::Prove => task.prover.prove(task.index),
            Wanted::Decide => task.prover.decide(task.index),
        };
        let written =
            task.destination.as_ref().zip(report.certificate()).map(|(destination, it)| destination.write(it));
        let path = written.as_ref().and_then(|written| written.as_deref().ok());
        let text = if self.json { json(&task, &report, path) } else { self.text(&task, &report, path) };
        let printout = Printout { verdict: Some(report.verdict()), text, error: written.and_then(Result::err) };
        if task.is_last {
            std::mem::forget((task, report));
        }
        printout
    }

    fn text(&self, task: &GoalTask, report: &Report, certificate: Option<&Path>) -> String {
        let heading = task.file.filter(|_| task.opens_file).map(|file| format!("== {} ==\n\n", shown(file)));
        let footer = certificate.map(|path| format!("certificate: {}\n", shown(path)));
        [heading, Some(report.text(&self.layout)), footer].into_iter().flatten().collect()
    }
}

fn json(task: &GoalTask, report: &Report, certificate: Option<&Path>) -> String {
    let mut object = report.json();
    if let Value::Object(fields) = &mut object {
        fields.shift_insert(0, "file".to_owned(), task.file.map(Path::to_string_lossy).into());
        if let Some(path) = certificate {
            let after_seconds = fields.keys().take_while(|&field| field != "seconds").count() + 1;
            fields.shift_insert(after_seconds, "certificate".to_owned(), path.to_string_lossy().into());
        }
    }
    format!("{object}\n")
}
