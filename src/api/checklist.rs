//! Matches certificates with the goals of a problem.

use super::{Certificate, Error, Problem};
use crate::syntax::statement_text;
use crate::trusted::relevance::answered_goal;

/// The goals of a problem, for certificates to be checked against.
#[derive(Debug)]
pub struct Checklist {
    problem: Problem,
}

/// A goal that a certificate answers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answered {
    /// Its name.
    pub goal: String,
    /// The goal as a problem file that stands alone. The certificate may list other hypotheses than this has.
    pub statement: String,
}

impl Problem {
    /// A list on which no goal is ticked.
    pub fn checklist(&self) -> Checklist {
        Checklist { problem: self.clone() }
    }
}

impl Checklist {
    /// The goal that `certificate` proves or refutes, as `wkat-check --problem` finds it.
    pub fn answered_by(&self, certificate: &Certificate) -> Result<Answered, Error> {
        let goal = answered_goal(&certificate.0, &self.problem.0).map_err(Error::new)?;
        let statement = statement_text(&goal.terms, &goal.statement, &goal.spelling, &goal.name);
        Ok(Answered { goal: goal.name, statement })
    }
}
