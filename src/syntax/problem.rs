//! What the commands read: a problem with its goals, or one expression.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::Source;
use super::code::{Builder, RelationCode, Symbol};
use super::error::{InputError, Parsed};
use super::input::{Input, Options, Sources};
use super::model::ModelCode;
use super::reading::{Choices, GoalCode};
use super::remarks::{Doubt, Remark, Warning, warnings};
use crate::terms::{Goal, Spelling, Word};
use crate::trusted::kernel::{Model, Relation, Statement, Store, Term, Terms};

/// The most spellings that the sentence for another reading names.
const NAMED_SPELLINGS: usize = 4;

/// The most symbols in an input whose other readings are sought. Each takes the memory of the whole input again.
const MAX_DOUBTED_SYMBOLS: usize = 1 << 20;

/// An input that has been read and found well formed. It has at least one goal.
#[derive(Debug)]
pub struct Problem {
    input: Input,
    sources: Sources,
    inline_goal: Option<Source>,
    /// The whole input as it reads if some doubts are founded, once a goal has asked for that.
    other_inputs: Mutex<BTreeMap<Vec<Doubt>, Option<Arc<Input>>>>,
}

/// Reads `file` with `options`. An `inline_goal` takes the place of the file's goals.
pub fn read_problem(
    file: Option<&Source>,
    options: &Options,
    inline_goal: Option<&str>,
) -> Result<Problem, InputError> {
    let (sources, inline_goal) = (Sources::new(file, options), inline_goal.map(|text| Source::named("-e", text)));
    let input = read_goals(&sources, inline_goal.as_ref(), Choices::default())?;
    if input.goals.is_empty() {
        let error = InputError::new(format!("{} has no goal", file.map_or("the input", Source::origin)));
        return Err(error.help("add a line such as `goal sliding: (x y)* x = x (y x)*`, or pass one with -e"));
    }
    Ok(Problem { input, sources, inline_goal, other_inputs: Mutex::default() })
}

fn read_goals(sources: &Sources, inline_goal: Option<&Source>, choices: Choices) -> Parsed<Input> {
    let (mut input, goals) = sources
        .read(choices, |reading| inline_goal.map(|it| reading.parse(it, |parser| parser.inline_goals())).transpose())?;
    if let Some(goals) = goals {
        input.goals = goals;
        input.programs = None;
    }
    Ok(input)
}

impl Problem {
    pub fn len(&self) -> usize {
        self.input.goals.len()
    }

    pub fn goal_name(&self, index: usize) -> &str {
        &self.input.goals[index].name
    }

    pub fn is_lemma(&self, index: usize) -> bool {
        self.input.goals[index].is_lemma
    }

    pub fn has_hypotheses(&self, index: usize) -> bool {
        let goal = &self.input.goals[index];
        self.input.assumptions(goal.assumed).chain(&goal.hypotheses).next().is_some()
    }

    /// Whether a word was split or a sort inferred, so that the user should be shown how a goal was read.
    pub fn was_guessed(&self) -> bool {
        self.input.was_guessed
    }

    /// Builds one goal, in time that does not depend on the others.
    pub fn goal(&self, index: usize) -> Goal {
        self.input.goal(index).0
    }

    /// What the user should be told about a goal, its assumptions and its `let`s, whatever the verdict.
    pub fn warnings(&self, index: usize) -> Vec<Warning> {
        if self.input.code.remarks.iter().all(|remark| remark.doubt().is_some()) {
            return Vec::new();
        }
        warnings(&self.input.remarks(index))
    }

    /// The goal as other notations would read it, likeliest first. Each comes with the sentence to print if the goal is
    /// refuted and that reading is true.
    pub fn other_readings(&self, index: usize) -> Vec<(String, Goal)> {
        if self.input.code.end() > MAX_DOUBTED_SYMBOLS {
            return Vec::new();
        }
        let remarks = self.input.remarks(index);
        let mut doubts: Vec<Doubt> = remarks.iter().filter_map(|remark| remark.doubt()).collect();
        doubts.sort_unstable();
        doubts.dedup();
        // A `+` with no blank before it is mostly a choice, so the doubts on names are also tried without it.
        let on_names = Vec::from_iter(doubts.iter().copied().filter(|&doubt| doubt != Doubt::PostfixPlus));
        let mut sets = Vec::from_iter(doubts.iter().map(|&doubt| vec![doubt]));
        sets.extend([on_names, doubts].into_iter().filter(|set| set.len() > 1));
        sets.dedup();
        let reading = |set: Vec<Doubt>| {
            let founded = remarks.iter().filter(|remark| remark.doubt().is_some_and(|doubt| set.contains(&doubt)));
            let mut sentences: Vec<&str> = founded.map(|remark| remark.text.as_str()).collect();
            sentences.dedup();
            sentences.truncate(NAMED_SPELLINGS);
            let sentence = format!("{}. Read that way, the goal is true", sentences.join(". "));
            Some((sentence, self.other_input(set)?.goal(index).0))
        };
        sets.into_iter().filter_map(reading).collect()
    }

    fn other_input(&self, doubts: Vec<Doubt>) -> Option<Arc<Input>> {
        let mut inputs = self.other_inputs.lock().unwrap_or_else(PoisonError::into_inner);
        let read = |doubts: &Vec<Doubt>| {
            let mut choices = Choices { has_postfix_plus: doubts.contains(&Doubt::PostfixPlus), ..Choices::default() };
            let founded = self.input.other_spellings.iter().filter(|(doubt, ..)| doubts.contains(doubt));
            choices.letters.respelled.extend(founded.map(|(_, name, respelling)| (name.clone(), respelling.clone())));
            let input = read_goals(&self.sources, self.inline_goal.as_ref(), choices).ok();
            input.filter(|input| input.goals.len() == self.len()).map(Arc::new)
        };
        inputs.entry(doubts).or_insert_with_key(read).clone()
    }
}

impl Input {
    /// The first `count` of the file, then those of the flags.
    fn assumptions(&self, count: usize) -> impl Iterator<Item = &RelationCode> {
        self.assumptions[..count].iter().chain(&self.flag_assumptions)
    }

    fn goal(&self, index: usize) -> (Goal, Vec<&Remark>) {
        let (terms, spelling) = self.store();
        let GoalCode { name, assumed, hypotheses, claim, .. } = &self.goals[index];
        let mut builder = Builder::new(&self.code, terms, spelling);
        let hypotheses = self.assumptions(*assumed).chain(hypotheses).map(|it| builder.relation(it)).collect();
        let statement = Statement { hypotheses, claim: builder.relation(claim) };
        let remarks = builder.remarks();
        let (terms, spelling) = builder.finish();
        (Goal { name: name.clone(), terms, statement, spelling }, remarks)
    }

    fn remarks(&self, index: usize) -> Vec<&Remark> {
        if self.code.remarks.is_empty() { Vec::new() } else { self.goal(index).1 }
    }
}

/// One expression, with all that `simplify`, `normalize`, `optimum` and `eval` are given beside it.
#[derive(Clone, Debug)]
pub struct Expression {
    /// Holds every name of the input.
    pub terms: Terms,
    pub term: Term,
    /// Every `assume` of the file and the flags.
    pub hypotheses: Vec<Relation>,
    pub spelling: Spelling,
    /// Its stores are empty.
    pub word: Option<Word>,
    /// Its states and weights are in range.
    pub model: Option<Model>,
    /// That of [`Options::start`]. Its values are in range, and it may leave variables out.
    pub start: Option<Store>,
    /// As in [`Problem::was_guessed`].
    pub was_guessed: bool,
    pub warnings: Vec<Warning>,
}

impl Expression {
    /// The term, with nothing beside it.
    pub fn new(terms: Terms, term: Term) -> Self {
        let (hypotheses, spelling, word, model, start, was_guessed, warnings) = Default::default();
        Self { terms, term, hypotheses, spelling, word, model, start, was_guessed, warnings }
    }
}

pub fn read_expression(
    file: Option<&Source>,
    options: &Options,
    expression: &str,
    word: Option<&str>,
    model: Option<&Source>,
) -> Result<Expression, InputError> {
    let (expression, word) = (Source::named("-e", expression), word.map(|text| Source::named("--word", text)));
    let (sources, start) = (Sources::new(file, options), options.start.as_ref().map(|it| Source::named("--start", it)));
    let (input, (ops, word, model, start)) = sources.read(Choices::default(), |reading| {
        let ops = reading.parse(&expression, |parser| parser.inline_expression())?;
        let word = word.as_ref().map(|source| reading.parse(source, |parser| parser.word())).transpose()?;
        let start = start.as_ref().map(|source| reading.parse(source, |parser| parser.store())).transpose()?;
        Ok((ops, word, model.map(|source| ModelCode::read(source, &mut reading.symbols)).transpose()?, start))
    })?;
    let (name, terms) = (|symbol: Symbol| input.code.meanings[symbol as usize].name(), input.empty_store());
    let (word, start) = (word.map(|code| code.word(name)), start.map(|code| code.store(name)));
    let model = model.map(|code| code.model(terms.semiring(), name)).transpose()?;
    let mut builder = Builder::new(&input.code, terms, Spelling::default());
    let hypotheses = input.assumptions(input.assumptions.len()).map(|it| builder.relation(it)).collect();
    let term = builder.term(ops);
    let (warnings, was_guessed) = (warnings(&builder.remarks()), input.was_guessed);
    let (terms, spelling) = builder.finish();
    Ok(Expression { terms, term, hypotheses, spelling, word, model, start, was_guessed, warnings })
}
