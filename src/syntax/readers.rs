//! Hands an input to its reader: that of the problem language, or that of regular expressions.

use super::{Expression, InputError, Options, Source, Warning, problem, regex};
use crate::terms::Goal;

/// An input that has been read and found well formed. It has at least one goal.
#[derive(Debug)]
pub enum Problem {
    Programs(Box<problem::Problem>),
    Regular(Box<regex::Problem>),
}

/// Reads `file` with `options`. An `inline_goal` takes the place of the file's goals.
pub fn read_problem(
    file: Option<&Source>,
    options: &Options,
    inline_goal: Option<&str>,
) -> Result<Problem, InputError> {
    Ok(if regex::is_regular(file, options) {
        Problem::Regular(regex::read_problem(file, options, inline_goal)?.into())
    } else {
        Problem::Programs(problem::read_problem(file, options, inline_goal)?.into())
    })
}

/// A regular expression comes with no word and no model.
pub fn read_expression(
    file: Option<&Source>,
    options: &Options,
    expression: &str,
    word: Option<&str>,
    model: Option<&Source>,
) -> Result<Expression, InputError> {
    if regex::is_regular(file, options) {
        regex::read_expression(file, options, expression)
    } else {
        problem::read_expression(file, options, expression, word, model)
    }
}

impl Problem {
    pub fn len(&self) -> usize {
        match self {
            Self::Programs(problem) => problem.len(),
            Self::Regular(problem) => problem.len(),
        }
    }

    pub fn goal_name(&self, index: usize) -> &str {
        match self {
            Self::Programs(problem) => problem.goal_name(index),
            Self::Regular(problem) => problem.goal_name(index),
        }
    }

    pub fn goal_names(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len()).map(|index| self.goal_name(index))
    }

    pub fn is_lemma(&self, index: usize) -> bool {
        match self {
            Self::Programs(problem) => problem.is_lemma(index),
            Self::Regular(problem) => problem.is_lemma(index),
        }
    }

    pub fn has_hypotheses(&self, index: usize) -> bool {
        match self {
            Self::Programs(problem) => problem.has_hypotheses(index),
            Self::Regular(problem) => problem.has_hypotheses(index),
        }
    }

    pub fn was_guessed(&self) -> bool {
        matches!(self, Self::Programs(problem) if problem.was_guessed())
    }

    pub fn goal(&self, index: usize) -> Goal {
        match self {
            Self::Programs(problem) => problem.goal(index),
            Self::Regular(problem) => problem.goal(index),
        }
    }

    pub fn warnings(&self, index: usize) -> Vec<Warning> {
        match self {
            Self::Programs(problem) => problem.warnings(index),
            Self::Regular(problem) => problem.warnings(index),
        }
    }

    pub fn other_readings(&self, index: usize) -> Vec<(String, Goal)> {
        match self {
            Self::Programs(problem) => problem.other_readings(index),
            Self::Regular(_) => Vec::new(),
        }
    }
}
