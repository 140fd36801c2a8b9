//! A file and the flags beside it, before they are read.

use std::path::Path;

use super::{Error, Problem};
use crate::syntax::{self, Options, Source};

/// What a command reads: at most one problem file, and the statements that the flags of the same names give.
///
/// ```
/// let input = wkat::Input::new().semiring("tropical(10)").tests("p").assume("{p} a {p}");
/// assert!(input.goal("{p} (a@2)* {p}")?.goals().eq(["goal1"]));
///
/// let problem = input.text("goal first: p a = p a p  goal second: a <= a*").problem()?;
/// assert!(problem.goals().eq(["first", "second"]));
/// # Ok::<(), wkat::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Input {
    pub(super) file: Option<Source>,
    pub(super) options: Options,
}

impl Input {
    /// With no file and no statement.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the text of a problem file. The path of a table is relative to the working directory.
    pub fn text(self, text: &str) -> Self {
        Self { file: Some(Source::from_text(text)), ..self }
    }

    /// Takes a problem file, or standard input for `-`. The path of a table is relative to the file.
    pub fn file(self, path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self { file: Some(Source::read(path).map_err(Error::input)?), ..self })
    }

    /// Sets the semiring, such as `tropical(10)`. A file that names one must name the same.
    pub fn semiring(mut self, semiring: &str) -> Self {
        self.options.semiring = Some(semiring.to_owned());
        self
    }

    /// Declares tests, such as `p, q`.
    pub fn tests(mut self, names: &str) -> Self {
        self.options.tests.push(names.to_owned());
        self
    }

    /// Declares actions, such as `a, b`.
    pub fn actions(mut self, names: &str) -> Self {
        self.options.actions.push(names.to_owned());
        self
    }

    /// Declares variables or unknown weights, such as `n, y: 0..9`.
    pub fn var(mut self, declaration: &str) -> Self {
        self.options.vars.push(declaration.to_owned());
        self
    }

    /// Takes `text` for the table at `path`, which is then not looked for on the disk.
    pub fn table(mut self, path: &str, text: &str) -> Self {
        self.options.tables.push((path.to_owned(), text.to_owned()));
        self
    }

    /// Adds a hypothesis to every goal.
    pub fn assume(mut self, relation: &str) -> Self {
        self.options.assume.push(relation.to_owned());
        self
    }

    /// Splits every undeclared word into its letters.
    pub fn letters(mut self) -> Self {
        self.options.letters = true;
        self
    }

    /// Reads goals as regular expressions, as programmers write them.
    ///
    /// ```
    /// let problem = wkat::Input::new().regex().goal(r"\d{2,} <= [0-9a-f]+")?;
    /// assert_eq!(problem.statement(0), "regex\ngoal goal1: \\d{2,} <= [0-9a-f]+\n");
    /// # Ok::<(), wkat::Error>(())
    /// ```
    pub fn regex(mut self) -> Self {
        self.options.regex = true;
        self
    }

    /// Reads goals as regular expressions over `letters`, as textbooks write them.
    pub fn alphabet(mut self, letters: &str) -> Self {
        self.options.alphabet = Some(letters.to_owned());
        self
    }

    /// Reads the file with its goals.
    pub fn problem(&self) -> Result<Problem, Error> {
        self.read(None)
    }

    /// Reads `goal` in place of the goals of the file, as `-e` does.
    pub fn goal(&self, goal: &str) -> Result<Problem, Error> {
        self.read(Some(goal))
    }

    fn read(&self, goal: Option<&str>) -> Result<Problem, Error> {
        let problem = syntax::read_problem(self.file.as_ref(), &self.options, goal).map_err(Error::input)?;
        Ok(Problem(problem.into()))
    }
}
