//! A file, its flags and its `-e`, read as one input.
//!
//! Splitting a word changes how an expression groups, but never whether it is well formed. So the input is parsed with
//! its words whole, and once more only if one of them turns out to be split.

use std::sync::Mutex;

use super::Source;
use super::code::{Code, Op, RelationCode};
use super::error::Parsed;
use super::gkat::{is_gkat, read_programs};
use super::parser::{GoalCode, Reading};
use super::symbols::{Definition, Splits};
use crate::trusted::certificate::Spelling;
use crate::trusted::kernel::{NameSort, RelationKind, Terms};

/// Statements that are given beside a file, as the flags of the same names give them.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The semiring, such as `tropical(10)`. A file that names one must name the same.
    pub semiring: Option<String>,
    /// Names of tests. An entry may list several.
    pub tests: Vec<String>,
    /// Names of actions. An entry may list several.
    pub actions: Vec<String>,
    /// Hypotheses for every goal.
    pub assume: Vec<String>,
    /// Whether every undeclared word is split into its letters.
    pub letters: bool,
}

/// The texts of an input. Errors point into them.
pub struct Sources<'f> {
    file: Option<&'f Source>,
    semiring: Option<Source>,
    declarations: Vec<(NameSort, Source)>,
    assumptions: Vec<Source>,
    letters: bool,
}

/// An input with every name settled.
#[derive(Debug)]
pub struct Input {
    pub code: Code,
    /// It has all the names, and no terms.
    pub terms: Terms,
    pub programs: Option<FilledStore>,
    pub assumptions: Vec<RelationCode>,
    /// Those of `--assume`, which hold for every goal.
    pub flag_assumptions: Vec<RelationCode>,
    pub goals: Vec<GoalCode>,
    pub was_guessed: bool,
}

/// The store of a file in the `gkat` format. Copying it would be a good part of all the work on its goal, and the goal
/// is seldom built twice. So the first to ask takes it, and any other has the file read again.
#[derive(Debug)]
pub struct FilledStore {
    file: Source,
    unclaimed: Mutex<Option<(Terms, Spelling)>>,
}

impl Input {
    /// The store in which the code of a goal is to be run.
    pub fn store(&self) -> (Terms, Spelling) {
        let mut terms = self.terms.sibling();
        let Some(FilledStore { file, unclaimed }) = &self.programs else { return (terms, Spelling::default()) };
        let first = unclaimed.lock().ok().and_then(|mut store| store.take());
        first.unwrap_or_else(|| {
            let programs = read_programs(file, &mut terms).expect("the same text has been read before");
            (terms, programs.spelling)
        })
    }
}

impl<'f> Sources<'f> {
    pub fn new(file: Option<&'f Source>, options: &Options) -> Self {
        let tests = options.tests.iter().map(|names| (NameSort::Test, Source::named("--tests", names)));
        let actions = options.actions.iter().map(|names| (NameSort::Action, Source::named("--actions", names)));
        Self {
            file,
            semiring: options.semiring.as_ref().map(|text| Source::named("--semiring", text)),
            declarations: tests.chain(actions).collect(),
            assumptions: options.assume.iter().map(|text| Source::named("--assume", text)).collect(),
            letters: options.letters,
        }
    }

    /// Reads these sources, and then whatever `rest` reads: `-e`, a word or a model.
    pub fn read<'s, T>(&'s self, rest: impl Fn(&mut Reading<'s>) -> Parsed<T>) -> Parsed<(Input, T)> {
        let mut splits = Splits::default();
        loop {
            let mut reading = Reading::new(splits);
            let programs = self.read_statements(&mut reading)?;
            let mut flag_assumptions = Vec::new();
            for source in &self.assumptions {
                flag_assumptions.extend(reading.parse(source, |parser| parser.hypotheses())?);
            }
            let more = rest(&mut reading)?;
            reading.clear_suspects()?;
            splits = reading.symbols.splits(self.letters)?;
            if splits.is_empty() {
                let Reading { mut code, mut symbols, semiring, assumptions, goals, splits, .. } = reading;
                let is_filled = programs.is_some();
                let mut store = programs.unwrap_or_else(|| (Terms::new(semiring), Spelling::default()));
                symbols.settle(&mut code, &mut store.0)?;
                let (terms, unclaimed) = (store.0.sibling(), Mutex::new(Some(store)));
                let programs =
                    self.file.filter(|_| is_filled).map(|file| FilledStore { file: file.clone(), unclaimed });
                let was_guessed = !splits.is_empty() || symbols.has_undeclared();
                return Ok((Input { code, terms, programs, assumptions, flag_assumptions, goals, was_guessed }, more));
            }
        }
    }

    /// Gives the terms of a file in the `gkat` format.
    fn read_statements<'s>(&'s self, reading: &mut Reading<'s>) -> Parsed<Option<(Terms, Spelling)>> {
        if let Some(source) = &self.semiring {
            reading.parse(source, |parser| parser.semiring())?;
        }
        for (sort, source) in &self.declarations {
            reading.parse(source, |parser| parser.declarations(*sort))?;
        }
        match self.file {
            Some(file) if is_gkat(file) => read_gkat(file, reading).map(Some),
            Some(file) => reading.parse(file, |parser| parser.file()).map(|()| None),
            None => Ok(None),
        }
    }
}

/// The file counts as declarations of its names, and one goal.
fn read_gkat<'s>(file: &'s Source, reading: &mut Reading<'s>) -> Parsed<(Terms, Spelling)> {
    let mut terms = Terms::new(reading.semiring.clone());
    let programs = read_programs(file, &mut terms)?;
    let names = terms.names();
    for (name, place) in names.iter().zip(programs.places) {
        reading.symbols.define(names.text(name), place, Definition::Declared(names.sort(name)))?;
    }
    let start = reading.code.ops.len();
    reading.code.ops.extend(programs.sides.map(Op::Term));
    let claim = RelationCode { kind: RelationKind::Equal, ops: start..reading.code.ops.len() };
    let name = GoalCode::name_at(0);
    reading.goals.push(GoalCode { name, is_lemma: false, assumed: 0, hypotheses: Vec::new(), claim });
    Ok((terms, programs.spelling))
}
