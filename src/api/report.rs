//! The answer to one goal with all that is said beside it, in words or in JSON.

use std::fmt;
use std::time::Duration;

use serde_json::{Value, json};
use web_time::Instant;

use super::prover::{Reply, Searched};
use super::{Certificate, Layout, Limits, Problem, Prover, indented, json};
use crate::complete::{self, Decision};
use crate::terms::Goal;
use crate::{export, syntax};

/// Where a goal that is shown with no derivation is cut short.
const MAX_GOAL_CHARACTERS: usize = 4000;
/// What the other readings of a refuted goal may take together.
const OTHER_READINGS_TIME: Duration = Duration::from_secs(2);

/// How a goal was answered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// It holds, and the kernel has accepted the proof.
    Proved,
    /// It holds, on the word of the decision procedure.
    Valid,
    /// It fails in a model that the kernel has accepted.
    Refuted,
    /// There is no answer.
    Unknown,
}

impl Verdict {
    /// The word of the text and the JSON.
    pub fn as_str(self) -> &'static str {
        match self {
            Verdict::Proved => "proved",
            Verdict::Valid => "valid",
            Verdict::Refuted => "refuted",
            Verdict::Unknown => "unknown",
        }
    }

    fn of(outcome: &Reply) -> Self {
        match outcome {
            Reply::Certified(certificate) if certificate.is_proof() => Verdict::Proved,
            Reply::Certified(_) => Verdict::Refuted,
            Reply::Valid => Verdict::Valid,
            Reply::Unknown(_) => Verdict::Unknown,
        }
    }
}

/// What a [`Prover`] says of one goal. It prints as [`Report::text`] does with the default layout.
///
/// ```
/// use wkat::{Limits, Problem, Verdict};
///
/// let report = Problem::parse("goal 1 = 0 => a = b")?.prover(Limits::default()).decide(0);
/// assert_eq!(report.verdict(), Verdict::Valid);
/// assert!(report.warnings()[0].contains("every program"));
/// assert_eq!(report.json()["read_as"], "1 = 0 => a = b");
/// # Ok::<(), wkat::Error>(())
/// ```
#[derive(Clone)]
pub struct Report {
    problem: Problem,
    index: usize,
    searched: Searched,
    warnings: Vec<String>,
}

impl Prover {
    /// Proves or refutes a goal, as `wkat prove` does.
    ///
    /// # Panics
    ///
    /// If the problem has no goal at `index`.
    pub fn prove(&self, index: usize) -> Report {
        self.report(index, self.proof(index))
    }

    /// Decides a goal, as `wkat decide` does. This is quicker, as it builds no proof.
    ///
    /// # Panics
    ///
    /// If the problem has no goal at `index`.
    pub fn decide(&self, index: usize) -> Report {
        self.report(index, self.decision(index))
    }

    /// The search for warnings gets what is left of the goal's time.
    fn report(&self, index: usize, searched: Searched) -> Report {
        let (problem, limits) = (&self.problem, self.limits.after(searched.time));
        let verdict = Verdict::of(&searched.outcome);
        let mut warnings = Vec::from_iter(problem.warnings(index).into_iter().map(|warning| warning.text));
        if verdict == Verdict::Refuted {
            warnings.extend(true_reading(problem, index, limits));
        }
        if verdict != Verdict::Unknown && !searched.is_plain {
            warnings.extend(searched_warnings(problem.goal(index), verdict != Verdict::Refuted, limits));
        }
        Report { problem: Problem(problem.clone()), index, searched, warnings }
    }
}

pub fn searched_warnings(goal: Goal, holds: bool, limits: Limits) -> Vec<String> {
    limits.guard(|limits| complete::warnings(goal, holds, limits)).unwrap_or_else(|fault| vec![fault])
}

/// The sentence for the likeliest other reading of a goal that is found to hold.
fn true_reading(problem: &syntax::Problem, index: usize, limits: Limits) -> Option<String> {
    let (start, limits) = (Instant::now(), limits.at_most(OTHER_READINGS_TIME));
    problem.other_readings(index).into_iter().find_map(|(sentence, goal)| {
        let decision = limits.after(start.elapsed()).guard(|limits| complete::decide(goal, &[], limits));
        matches!(decision, Ok(Decision::Valid)).then_some(sentence)
    })
}

impl Report {
    /// The goal's name.
    pub fn goal(&self) -> &str {
        self.problem.0.goal_name(self.index)
    }

    /// How the goal was answered.
    pub fn verdict(&self) -> Verdict {
        Verdict::of(&self.searched.outcome)
    }

    /// The proof or the refutation.
    pub fn certificate(&self) -> Option<&Certificate> {
        if let Reply::Certified(certificate) = &self.searched.outcome { Some(certificate) } else { None }
    }

    /// If the goal is unknown: why, and the flag that raises the limit.
    pub fn reason(&self) -> Option<&str> {
        if let Reply::Unknown(reason) = &self.searched.outcome { Some(reason) } else { None }
    }

    /// Why the answer may not be to the question that was meant, a sentence each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The time spent on finding the answer.
    pub fn time(&self) -> Duration {
        self.searched.time
    }

    /// The object that `--json` prints, but for the paths `file` and `certificate`.
    pub fn json(&self) -> Value {
        let seconds = self.time().as_micros() as f64 / 1e6;
        let mut object = json!({"goal": self.goal(), "verdict": self.verdict().as_str(), "seconds": seconds});
        match &self.searched.outcome {
            Reply::Certified(Certificate(certificate)) => match json::counterexample(certificate) {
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
            Reply::Unknown(reason) => object["reason"] = reason.as_str().into(),
            Reply::Valid => {}
        }
        json::add_warnings(&mut object, &self.warnings);
        if let Some(read_as) = &self.searched.read_as {
            object["read_as"] = read_as.as_str().into();
        }
        object
    }

    /// The verdict, the derivation or the counterexample, and the warnings.
    pub fn text(&self, layout: &Layout) -> String {
        let text = match &self.searched.outcome {
            Reply::Certified(certificate) => certificate.text(layout),
            Reply::Valid => format!("{}: valid\n{}", self.goal(), self.as_read()),
            Reply::Unknown(reason) => format!("{}: unknown: {reason}\n{}", self.goal(), self.as_read()),
        };
        text + &warning_lines(&self.warnings)
    }

    /// The goal, if a word was split or a sort inferred. The text of a certificate always starts with it.
    fn as_read(&self) -> String {
        if !self.problem.0.was_guessed() {
            return String::new();
        }
        let mut text = self.problem.statement(self.index);
        if let Some((cut, _)) = text.char_indices().nth(MAX_GOAL_CHARACTERS) {
            text.replace_range(cut.., " ...");
        }
        indented(&text)
    }
}

pub fn warning_lines(warnings: &[String]) -> String {
    warnings.iter().flat_map(|warning| ["warning: ", warning, "\n"]).collect()
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text(&Layout::default()))
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Report").field("goal", &self.goal()).field("verdict", &self.verdict()).finish_non_exhaustive()
    }
}
