//! What the commands read: goals between regular expressions, or one expression.

use super::code::OpRange;
use super::statements::{RegularInput, RegularRelation, whole};
use crate::syntax::error::InputError;
use crate::syntax::{Expression, Options, Source, Warning};
use crate::terms::{Goal, Spelling};
use crate::trusted::kernel::{Relation, Statement, Term, Terms};

/// An input that has been read and found well formed. It has at least one goal.
#[derive(Debug)]
pub struct Problem(RegularInput);

/// Reads `file` with `options`. An `inline_goal` takes the place of the file's goals.
pub fn read_problem(
    file: Option<&Source>,
    options: &Options,
    inline_goal: Option<&str>,
) -> Result<Problem, InputError> {
    let mut read = RegularInput::read(file, options)?;
    if let Some(goal) = inline_goal {
        read.inline_goal(whole(&Source::named("-e", goal)))?;
    }
    if read.goals.is_empty() {
        let error = InputError::new(format!("{} has no goal", file.map_or("the input", Source::origin)));
        return Err(error.help("add a line such as `goal sliding: (ab)*a = a(ba)*`, or pass one with -e"));
    }
    read.code.check_classes()?;
    Ok(Problem(read))
}

pub fn read_expression(file: Option<&Source>, options: &Options, expression: &str) -> Result<Expression, InputError> {
    let mut read = RegularInput::read(file, options)?;
    let side = read.expression(whole(&Source::named("-e", expression)))?;
    read.code.check_classes()?;
    let Built { terms, spelling, hypotheses, others } = read.build(read.assumed(read.assumptions.len()), &[side]);
    Ok(Expression { hypotheses, spelling, warnings: read.warnings, ..Expression::new(terms, others[0]) })
}

impl Problem {
    pub fn len(&self) -> usize {
        self.0.goals.len()
    }

    pub fn goal_name(&self, index: usize) -> &str {
        &self.0.goals[index].name
    }

    pub fn is_lemma(&self, index: usize) -> bool {
        self.0.goals[index].is_lemma
    }

    pub fn has_hypotheses(&self, index: usize) -> bool {
        let goal = &self.0.goals[index];
        self.0.assumed(goal.assumed).chain(&goal.hypotheses).next().is_some()
    }

    pub fn warnings(&self, index: usize) -> Vec<Warning> {
        self.0.goals[index].warnings.clone()
    }

    /// Builds one goal, whose actions do not depend on the others.
    pub fn goal(&self, index: usize) -> Goal {
        let goal = &self.0.goals[index];
        let Built { terms, spelling, hypotheses, others } =
            self.0.build(self.0.assumed(goal.assumed).chain(&goal.hypotheses), &goal.claim.sides);
        let claim = Relation { kind: goal.claim.kind, left: others[0], right: others[1] };
        Goal { name: goal.name.clone(), terms, statement: Statement { hypotheses, claim }, spelling }
    }
}

struct Built {
    terms: Terms,
    spelling: Spelling,
    hypotheses: Vec<Relation>,
    others: Vec<Term>,
}

impl RegularInput {
    /// The first `count` assumptions of the file, then those of the flags.
    fn assumed(&self, count: usize) -> impl Iterator<Item = &RegularRelation> + Clone {
        self.assumptions[..count].iter().chain(&self.flag_assumptions)
    }

    fn build<'a>(&self, hypotheses: impl Iterator<Item = &'a RegularRelation> + Clone, others: &[OpRange]) -> Built {
        let sides = Vec::from_iter(others.iter().chain(hypotheses.clone().flat_map(|it| &it.sides)).cloned());
        let (terms, spelling, mut built) = self.code.build(self.notation(), &sides);
        let assumed = built.split_off(others.len());
        let relation =
            |(code, sides): (&RegularRelation, &[Term])| Relation { kind: code.kind, left: sides[0], right: sides[1] };
        Built { terms, spelling, hypotheses: hypotheses.zip(assumed.chunks(2)).map(relation).collect(), others: built }
    }
}
