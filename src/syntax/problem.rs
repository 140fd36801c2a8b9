//! What the commands read: a problem with its goals, or one expression.

use super::Source;
use super::code::{Builder, Meaning, RelationCode, Symbol};
use super::error::InputError;
use super::input::{Input, Options, Sources};
use super::model::ModelCode;
use super::parser::GoalCode;
use crate::terms::Word;
use crate::trusted::certificate::Spelling;
use crate::trusted::goal::Goal;
use crate::trusted::kernel::{Model, Relation, Statement, Term, Terms};

/// An input that has been read and found well formed. It has at least one goal.
#[derive(Debug)]
pub struct Problem(Input);

/// Reads `file` with `options`. An `inline_goal` takes the place of the file's goals.
pub fn read_problem(
    file: Option<&Source>,
    options: &Options,
    inline_goal: Option<&str>,
) -> Result<Problem, InputError> {
    let inline_goal = inline_goal.map(|text| Source::named("-e", text));
    let (mut input, goal) = Sources::new(file, options)
        .read(|reading| inline_goal.as_ref().map(|it| reading.parse(it, |parser| parser.inline_goal())).transpose())?;
    if let Some(goal) = goal {
        input.goals = vec![goal];
        input.programs = None;
    }
    if input.goals.is_empty() {
        let error = InputError::new(format!("{} has no goal", file.map_or("the input", Source::origin)));
        return Err(error.help("add a line such as `goal sliding: (x y)* x = x (y x)*`, or pass one with -e"));
    }
    Ok(Problem(input))
}

impl Problem {
    pub fn len(&self) -> usize {
        self.0.goals.len()
    }

    pub fn goal_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.goals.iter().map(|goal| goal.name.as_str())
    }

    pub fn is_lemma(&self, index: usize) -> bool {
        self.0.goals[index].is_lemma
    }

    pub fn has_hypotheses(&self, index: usize) -> bool {
        let goal = &self.0.goals[index];
        self.0.assumptions(goal.assumed).chain(&goal.hypotheses).next().is_some()
    }

    /// Whether a word was split or a sort inferred, so that the user should be shown how a goal was read.
    pub fn was_guessed(&self) -> bool {
        self.0.was_guessed
    }

    /// Builds one goal, in time that does not depend on the others.
    pub fn goal(&self, index: usize) -> Goal {
        let (terms, spelling) = self.0.store();
        let GoalCode { name, assumed, hypotheses, claim, .. } = &self.0.goals[index];
        let mut builder = Builder::new(&self.0.code, terms, spelling);
        let hypotheses = self.0.assumptions(*assumed).chain(hypotheses).map(|it| builder.relation(it)).collect();
        let statement = Statement { hypotheses, claim: builder.relation(claim) };
        let (terms, spelling) = builder.finish();
        Goal { name: name.clone(), terms, statement, spelling }
    }
}

impl Input {
    /// The first `count` of the file, then those of the flags.
    fn assumptions(&self, count: usize) -> impl Iterator<Item = &RelationCode> {
        self.assumptions[..count].iter().chain(&self.flag_assumptions)
    }
}

/// One expression, with all that `normalize`, `optimum` and `eval` are given beside it.
#[derive(Clone, Debug)]
pub struct Expression {
    /// Holds every name of the input.
    pub terms: Terms,
    pub term: Term,
    /// Every `assume` of the file and the flags.
    pub hypotheses: Vec<Relation>,
    pub spelling: Spelling,
    pub word: Option<Word>,
    /// Its states and weights are in range.
    pub model: Option<Model>,
    /// As in [`Problem::was_guessed`].
    pub was_guessed: bool,
}

pub fn read_expression(
    file: Option<&Source>,
    options: &Options,
    expression: &str,
    word: Option<&str>,
    model: Option<&Source>,
) -> Result<Expression, InputError> {
    let (expression, word) = (Source::named("-e", expression), word.map(|text| Source::named("--word", text)));
    let sources = Sources::new(file, options);
    let (input, (ops, word, model)) = sources.read(|reading| {
        let ops = reading.parse(&expression, |parser| parser.inline_expression())?;
        let word = word.as_ref().map(|source| reading.parse(source, |parser| parser.word())).transpose()?;
        Ok((ops, word, model.map(|source| ModelCode::read(source, &mut reading.symbols)).transpose()?))
    })?;
    let name = |symbol: Symbol| match input.code.meanings[symbol as usize] {
        Meaning::Name(name) => name,
        Meaning::Let(_) => unreachable!("a `let` in a word or a model is refused when the names are settled"),
    };
    let word = word.map(|code| code.word(name));
    let model = model.map(|code| code.model(input.terms.semiring(), name)).transpose()?;
    let mut builder = Builder::new(&input.code, input.terms.sibling(), Spelling::default());
    let hypotheses = input.assumptions(input.assumptions.len()).map(|it| builder.relation(it)).collect();
    let term = builder.term(ops);
    let (terms, spelling) = builder.finish();
    Ok(Expression { terms, term, hypotheses, spelling, word, model, was_guessed: input.was_guessed })
}
