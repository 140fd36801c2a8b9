//! Goals that need their hypotheses.

use super::{Answer, Decision, Workbench};
use crate::budget::Attempt;
use crate::certificate::{Certificate, Notes};

pub fn prove(_: Workbench, _: &[&Certificate], _: Notes) -> Attempt<Answer> {
    Ok(Answer::Unknown("the goal needs its hypotheses".into()))
}

pub fn decide(_: Workbench, _: &[&Certificate], _: Notes) -> Attempt<Decision> {
    Ok(Decision::Unknown("the goal needs its hypotheses".into()))
}
