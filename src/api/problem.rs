//! A problem that has been read.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::{Error, Input, Warning};
use crate::syntax;

/// A well-formed problem: a semiring, declarations, and at least one goal.
#[derive(Clone)]
pub struct Problem(pub(super) Arc<syntax::Problem>);

impl Problem {
    /// Reads the text of a problem file. The path of a table is relative to the working directory.
    ///
    /// ```
    /// let problem = wkat::Problem::parse("goal sliding: (x y)* x = x (y x)*  goal x <= x*")?;
    /// assert!(problem.goals().eq(["sliding", "goal2"]));
    ///
    /// let error = wkat::Problem::parse("actions a  goal !a = 0").unwrap_err();
    /// assert!(error.to_string().contains("action"));
    /// # Ok::<(), wkat::Error>(())
    /// ```
    pub fn parse(text: &str) -> Result<Self, Error> {
        Input::new().text(text).problem()
    }

    /// Reads a problem file, or standard input for `-`. The path of a table is relative to the file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Input::new().file(path)?.problem()
    }

    /// The names of its goals and lemmas, in order.
    pub fn goals(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.goal_names()
    }

    /// The goal at `index` of [`Problem::goals`] with its hypotheses, as a problem file that stands alone.
    ///
    /// # Panics
    ///
    /// If there is no goal at `index`.
    pub fn statement(&self, index: usize) -> String {
        let goal = self.0.goal(index);
        syntax::statement_text(&goal.terms, &goal.statement, &goal.spelling, &goal.name)
    }

    /// What reading alone finds doubtful in the goal at `index`, its assumptions and its `let`s.
    ///
    /// ```
    /// let problem = wkat::Problem::parse("goal (0+1)* = (0*1)*")?;
    /// assert!(problem.warnings(0)[0].message().contains("--alphabet 01"));
    /// # Ok::<(), wkat::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// If there is no goal at `index`.
    pub fn warnings(&self, index: usize) -> Vec<Warning> {
        self.0.warnings(index).into_iter().map(Warning::new).collect()
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Problem").field("goals", &Vec::from_iter(self.goals())).finish_non_exhaustive()
    }
}
