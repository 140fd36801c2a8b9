//! Answers one goal, writes its certificate, and puts the answer in words or in JSON.

use std::path::Path;
use std::time::Duration;

use serde_json::json;

use super::arguments::Goals;
use super::goals::{Mode, Task};
use super::{Status, json, text_options};
use crate::api::batch::Outcome;
use crate::cli::indented;
use crate::cli::input::shown;
use crate::complete::hypotheses_are_inconsistent;
use crate::export::{self, Format, RenderOptions};
use crate::proof::budget::Limits;
use crate::syntax::{InputError, statement_text};

/// The lines after which a derivation is cut short.
const MAX_LINES: usize = 120;
/// The same for a goal that is shown with no derivation.
const MAX_GOAL_CHARACTERS: usize = 4000;
pub const INCONSISTENT: &str = "the hypotheses give 1 = 0, so they make every program equal";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Proved,
    Valid,
    Refuted,
    Unknown,
}

impl Verdict {
    pub const ALL: [Verdict; 4] = [Verdict::Proved, Verdict::Valid, Verdict::Refuted, Verdict::Unknown];

    fn of(outcome: &Outcome) -> Self {
        match outcome {
            Outcome::Certified(certificate) if certificate.is_proof() => Verdict::Proved,
            Outcome::Certified(_) => Verdict::Refuted,
            Outcome::Valid => Verdict::Valid,
            Outcome::Unknown(_) => Verdict::Unknown,
        }
    }

    pub fn word(self) -> &'static str {
        match self {
            Verdict::Proved => "proved",
            Verdict::Valid => "valid",
            Verdict::Refuted => "refuted",
            Verdict::Unknown => "unknown",
        }
    }

    pub fn status(self) -> Status {
        match self {
            Verdict::Proved | Verdict::Valid => Status::Success,
            Verdict::Refuted => Status::Negative,
            Verdict::Unknown => Status::Unknown,
        }
    }
}

/// What there is to print for a goal, or for a file that could not be read.
pub struct Report {
    pub verdict: Option<Verdict>,
    pub text: String,
    pub error: Option<String>,
}

impl Report {
    pub fn bad_input(error: InputError) -> Self {
        Self { verdict: None, text: String::new(), error: Some(error.to_string()) }
    }
}

pub struct Reporter {
    mode: Mode,
    json: bool,
    limits: Limits,
    options: RenderOptions,
}

/// An answer with all that is said about it.
struct Answered<'a> {
    task: &'a Task<'a>,
    outcome: &'a Outcome,
    time: Duration,
    path: Option<&'a Path>,
    warning: Option<&'static str>,
}

impl Reporter {
    pub fn new(arguments: &Goals, mode: Mode) -> Self {
        let options = RenderOptions { max_lines: Some(MAX_LINES), ..text_options() };
        Self { mode, json: arguments.json, limits: arguments.budget.limits(), options }
    }

    pub fn answer(&self, task: Task) -> Report {
        let (outcome, time) = match self.mode {
            Mode::Prove => task.batch.prove(task.index),
            Mode::Decide => task.batch.decide(task.index),
        };
        let written = match (&outcome, &task.destination) {
            (Outcome::Certified(certificate), Some(destination)) => Some(destination.write(certificate)),
            _ => None,
        };
        let path = written.as_ref().and_then(|written| written.as_deref().ok());
        let warning = self.is_vacuous(&task, &outcome, time).then_some(INCONSISTENT);
        let answered = Answered { task: &task, outcome: &outcome, time, path, warning };
        let text = if self.json { answered.json() } else { answered.text(&self.options) };
        let report = Report { verdict: Some(Verdict::of(&outcome)), text, error: written.and_then(Result::err) };
        if task.is_last {
            std::mem::forget((task, outcome));
        }
        report
    }

    /// Whether the goal holds because its hypotheses make every goal hold. This gets what is left of the goal's time.
    fn is_vacuous(&self, task: &Task, outcome: &Outcome, time: Duration) -> bool {
        let holds = Verdict::of(outcome).status() == Status::Success;
        if !holds || !task.batch.problem().has_hypotheses(task.index) {
            return false;
        }
        let goal = task.batch.problem().goal(task.index);
        let limits = Limits { timeout: self.limits.timeout.saturating_sub(time), ..self.limits };
        hypotheses_are_inconsistent(&goal.terms, &goal.statement, &limits)
    }
}

impl Answered<'_> {
    fn json(&self) -> String {
        let mut object = json!({
            "file": self.task.file.map(Path::to_string_lossy),
            "goal": self.task.name,
            "verdict": Verdict::of(self.outcome).word(),
            "seconds": self.time.as_micros() as f64 / 1e6,
        });
        if let Some(path) = self.path {
            object["certificate"] = path.to_string_lossy().into();
        }
        match self.outcome {
            Outcome::Certified(certificate) => match json::counterexample(certificate) {
                Some(counterexample) => object["counterexample"] = counterexample,
                None => {
                    let summary = export::summary(certificate);
                    object["steps"] = certificate.step_count().into();
                    object["lines"] = summary.lines.into();
                    object["method"] = summary.method.as_str().into();
                    if !certificate.statement().hypotheses.is_empty() {
                        object["used_hypotheses"] = certificate.used_hypotheses().iter().map(|it| it + 1).collect();
                    }
                }
            },
            Outcome::Unknown(reason) => object["reason"] = reason.as_str().into(),
            Outcome::Valid => {}
        }
        if let Some(warning) = self.warning {
            object["warning"] = warning.into();
        }
        format!("{object}\n")
    }

    fn text(&self, options: &RenderOptions) -> String {
        let Task { file, name, opens_file, .. } = self.task;
        let mut text = file.filter(|_| *opens_file).map(|it| format!("== {} ==\n\n", shown(it))).unwrap_or_default();
        text += &match self.outcome {
            Outcome::Certified(certificate) => {
                export::render(certificate, Format::Text, options).expect("every certificate has a text")
            }
            Outcome::Valid => format!("{name}: valid\n{}", self.as_read()),
            Outcome::Unknown(reason) => format!("{name}: unknown: {reason}\n{}", self.as_read()),
        };
        if let Some(warning) = self.warning {
            text += &format!("warning: {warning}\n");
        }
        if let Some(path) = self.path {
            text += &format!("certificate: {}\n", shown(path));
        }
        text
    }

    /// The goal, if a word was split or a sort inferred. The text of a certificate always starts with it.
    fn as_read(&self) -> String {
        let problem = self.task.batch.problem();
        if !problem.was_guessed() {
            return String::new();
        }
        let goal = problem.goal(self.task.index);
        let mut text = statement_text(&goal.terms, &goal.statement, &goal.spelling, &goal.name);
        if let Some((cut, _)) = text.char_indices().nth(MAX_GOAL_CHARACTERS) {
            text.replace_range(cut.., " ...");
        }
        indented(&text)
    }
}
