mod errors;
mod files;
mod gkat;
mod language;
mod limits;
mod models;
mod notations;
mod printing;
mod round_trip;
mod variables;

use super::*;
use crate::terms::Goal;

fn read(text: &str, options: &Options, inline_goal: Option<&str>) -> Result<Problem, InputError> {
    read_problem(Some(&Source::from_text(text)), options, inline_goal)
}

/// The whole message with which `text` is refused.
#[track_caller]
fn refusal(text: &str) -> String {
    read(text, &Options::default(), None).map(|_| ()).expect_err(text).to_string()
}

#[track_caller]
fn assert_mentions(message: &str, parts: &[&str]) {
    for part in parts {
        assert!(message.contains(part), "no {part:?} in:\n{message}");
    }
}

fn stated(goal: &Goal) -> String {
    statement_text(&goal.terms, &goal.statement, &goal.spelling, &goal.name)
}

/// The last goal of `text`, as a problem of its own.
#[track_caller]
fn restated(text: &str) -> String {
    stated(&goals(text).pop().unwrap())
}

fn same_statement(first: &Goal, second: &Goal) -> bool {
    crate::fuzzing::is_stated_by(&first.terms, &first.statement, second)
}

#[track_caller]
fn assert_reads_back(goal: &Goal) {
    let text = stated(goal);
    assert!(same_statement(goal, &goals(&text)[0]), "{text}");
}
