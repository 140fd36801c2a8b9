//! Finds the goal of a problem that a certificate answers, and says in words why one is not that goal.

use super::Certificate;
use crate::syntax::{Problem, relation_text};
use crate::terms::Goal;
use crate::trusted::kernel::NameSort;
use crate::trusted::relevance::Difference;

#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Mismatch {
    pub difference: Difference,
    message: String,
}

impl Certificate {
    /// Whether it proves or refutes `goal`.
    pub fn answers(&self, goal: &Goal) -> Result<(), Mismatch> {
        self.checked.answers(&goal.terms, &goal.statement).map_err(|difference| self.mismatch(difference, &goal.name))
    }

    fn mismatch(&self, difference: Difference, goal: &str) -> Mismatch {
        let (terms, names) = (self.terms(), self.terms().names());
        let message = match &difference {
            Difference::Semiring => "the certificate is over another semiring than the problem".to_owned(),
            &Difference::Sort(name, there) => {
                let (here, there) = (sort_text(names.sort(name)), sort_text(there));
                format!("`{}` is {here} in the certificate and {there} in the problem", names.text(name))
            }
            &Difference::Values(variable) => {
                format!("`{}` has other values in the certificate than in the problem", names.text(variable))
            }
            Difference::Claim => {
                format!("the claim `{}` is not a goal of the problem", relation_text(terms, self.statement().claim))
            }
            &Difference::Hypothesis(used) => {
                let used = relation_text(terms, used);
                format!("the proof uses the hypothesis `{used}`, which the goal `{goal}` does not have")
            }
            Difference::Model(why) => format!("the model does not refute the goal `{goal}`: {why}"),
        };
        Mismatch { difference, message }
    }
}

fn sort_text(sort: NameSort) -> &'static str {
    match sort {
        NameSort::Test => "a test",
        NameSort::Action => "an action",
        NameSort::Weight => "an unknown weight",
        NameSort::Variable => "a variable",
        NameSort::Label => "a listed name",
    }
}

/// A goal of `problem` that the certificate proves or refutes.
pub fn answered_goal(certificate: &Certificate, problem: &Problem) -> Result<Goal, Mismatch> {
    // Several goals may have the claim. The one that the notes name is only the first to be tried.
    let named = problem.goal_names().position(|name| name == certificate.notes.goal);
    let mut first_mismatch = None;
    for index in named.into_iter().chain((0..problem.len()).filter(|&index| Some(index) != named)) {
        let goal = problem.goal(index);
        match certificate.checked.answers(&goal.terms, &goal.statement) {
            Ok(()) => return Ok(goal),
            Err(Difference::Claim) => {}
            Err(difference) => _ = first_mismatch.get_or_insert((difference, goal.name)),
        }
    }
    let (difference, goal) = first_mismatch.unwrap_or((Difference::Claim, String::new()));
    Err(certificate.mismatch(difference, &goal))
}
