//! A file, its flags and its `-e`, read as one input.
//!
//! What a word is may depend on the whole input. So the input is parsed with its words whole and with `or`, `fi` and
//! the like as operators, and again only if one of them turns out to be something else.

use std::sync::Mutex;

use super::Source;
use super::code::{Code, Op, RelationCode};
use super::doubts::{OtherSpelling, remark_on_names};
use super::error::{InputError, Parsed, Place, printable};
use super::gkat::{is_gkat, read_programs};
use super::lexer::{Kind, Tokens};
use super::new_words::{Ordinary, StatementId, as_sign, statement_id};
use super::reading::{Choices, GoalCode, Reading};
use super::symbols::Definition;
use crate::terms::Spelling;
use crate::trusted::kernel::{NameSort, RelationKind, Terms};

/// How many statements are tried one by one with `or`, `fi` and the like as ordinary words. Each try reads the whole
/// input, so after these all are tried at once.
const SEPARATE_TRIES: usize = 6;

/// Statements that are given beside a file, as the flags of the same names give them.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The semiring, such as `tropical(10)`. A file that names one must name the same.
    pub semiring: Option<String>,
    /// Names of tests. An entry may list several.
    pub tests: Vec<String>,
    /// Names of actions. An entry may list several.
    pub actions: Vec<String>,
    /// Variables, each entry as in `n: 0..9`.
    pub vars: Vec<String>,
    /// Hypotheses for every goal.
    pub assume: Vec<String>,
    /// Whether every undeclared word is split into its letters.
    pub letters: bool,
    /// The first store for an expression, as in `n=3, y=5`.
    pub start: Option<String>,
    /// The paths and texts of tables, which are tried before the disk.
    pub tables: Vec<(String, String)>,
    /// Whether the goals are regular expressions as programmers write them.
    pub regex: bool,
    /// The letters, if the goals are regular expressions as textbooks write them.
    pub alphabet: Option<String>,
}

/// The texts of an input. Errors point into them.
#[derive(Debug)]
pub struct Sources {
    file: Option<Source>,
    semiring: Option<Source>,
    declarations: Vec<(NameSort, Source)>,
    variables: Vec<Source>,
    assumptions: Vec<Source>,
    tables: Vec<(String, String)>,
    letters: bool,
}

/// An input with every name settled.
#[derive(Debug)]
pub struct Input {
    pub code: Code,
    /// It has all the names, and no terms or weights.
    terms: Terms,
    pub programs: Option<FilledStore>,
    pub assumptions: Vec<RelationCode>,
    /// Those of `--assume`, which hold for every goal.
    pub flag_assumptions: Vec<RelationCode>,
    pub goals: Vec<GoalCode>,
    pub was_guessed: bool,
    pub other_spellings: Vec<OtherSpelling>,
}

/// The store of a file in the `gkat` format. Copying it would be a good part of all the work on its goal, and the goal
/// is seldom built twice. So the first to ask takes it, and any other has the file read again.
#[derive(Debug)]
pub struct FilledStore {
    file: Source,
    unclaimed: Mutex<Option<(Terms, Spelling)>>,
}

impl Input {
    /// A store with all the names. A semiring with no size numbers its weights as they come, so each gets its own.
    pub fn empty_store(&self) -> Terms {
        let semiring = self.terms.semiring();
        if semiring.size().is_some() { self.terms.sibling() } else { self.terms.sibling_over(semiring.fork()) }
    }

    /// The store in which the code of a goal is to be run.
    pub fn store(&self) -> (Terms, Spelling) {
        let mut terms = self.empty_store();
        let Some(FilledStore { file, unclaimed }) = &self.programs else { return (terms, Spelling::default()) };
        let first = unclaimed.lock().ok().and_then(|mut store| store.take());
        first.unwrap_or_else(|| {
            let programs = read_programs(file, &mut terms).expect("the same text has been read before");
            (terms, programs.spelling)
        })
    }
}

/// What one way of reading came to.
struct TriedReading<'s, T> {
    result: Parsed<(Input, T)>,
    /// The words that it read as operators, and that turned out to be ordinary.
    ordinary: Ordinary,
    /// The first token of each statement that it reached.
    statements: Vec<Place<'s>>,
}

impl Sources {
    pub fn new(file: Option<&Source>, options: &Options) -> Self {
        let tests = options.tests.iter().map(|names| (NameSort::Test, Source::named("--tests", names)));
        let actions = options.actions.iter().map(|names| (NameSort::Action, Source::named("--actions", names)));
        Self {
            file: file.cloned(),
            semiring: options.semiring.as_ref().map(|text| Source::named("--semiring", text)),
            declarations: tests.chain(actions).collect(),
            variables: options.vars.iter().map(|text| Source::named("--var", text)).collect(),
            assumptions: options.assume.iter().map(|text| Source::named("--assume", text)).collect(),
            tables: options.tables.clone(),
            letters: options.letters,
        }
    }

    /// Reads these sources, and then whatever `rest` reads: `-e`, a word or a model. It starts from `choices`.
    pub fn read<'s, T>(&'s self, choices: Choices, rest: impl Fn(&mut Reading<'s>) -> Parsed<T>) -> Parsed<(Input, T)> {
        let mut choices = Choices { splits_always: self.letters, ..choices };
        // The error of each statement in `choices.ordinary.statements`, from when its words were operators.
        let mut refusals: Vec<InputError> = Vec::new();
        loop {
            let TriedReading { result, ordinary, statements } = self.attempt(choices.clone(), &rest);
            if !ordinary.declared.is_empty() {
                choices.ordinary.declared.extend(ordinary.declared);
                continue;
            }
            if !ordinary.lettered.is_empty() {
                let mut lettered = choices.clone();
                lettered.ordinary.lettered = ordinary.lettered;
                if let Ok(read) = self.attempt(lettered, &rest).result {
                    return Ok(read);
                }
            }
            let Err(error) = result else { return result };
            let Some(statement) = statement_with_new_word(&error, &statements) else { return Err(error) };
            let ordinary = &mut choices.ordinary;
            match ordinary.statements.iter().position(|tried| *tried == statement) {
                Some(tried) => return Err(refusals.swap_remove(tried)),
                None if ordinary.in_every_statement => return Err(error),
                None => {
                    ordinary.in_every_statement = refusals.len() == SEPARATE_TRIES;
                    ordinary.statements.push(statement);
                    refusals.push(error);
                }
            }
        }
    }

    fn attempt<'s, T>(&'s self, choices: Choices, rest: impl Fn(&mut Reading<'s>) -> Parsed<T>) -> TriedReading<'s, T> {
        let (mut reading, mut ordinary) = (Reading::new(choices, &self.tables), None);
        let result = (|| loop {
            let programs = self.read_statements(&mut reading)?;
            let mut flag_assumptions = Vec::new();
            for source in &self.assumptions {
                flag_assumptions.extend(reading.parse(source, |parser| parser.hypotheses())?);
            }
            let more = rest(&mut reading)?;
            // Only the first pass sees which letters are written by themselves.
            ordinary.get_or_insert_with(|| Ordinary::found(&reading.operators, &reading.symbols, self.letters));
            reading.clear_suspects()?;
            if !reading.choices.letters.extend(&reading.symbols, self.letters)? {
                return Ok((self.settle(&mut reading, programs, flag_assumptions)?, more));
            }
            reading = Reading::new(std::mem::take(&mut reading.choices), &self.tables);
        })();
        TriedReading { result, ordinary: ordinary.unwrap_or_default(), statements: reading.statements }
    }

    fn settle(
        &self,
        reading: &mut Reading,
        programs: Option<(Terms, Spelling)>,
        flag_assumptions: Vec<RelationCode>,
    ) -> Parsed<Input> {
        let Reading { code, symbols, semiring, assumptions, goals, choices, .. } = reading;
        let file = self.file.clone().filter(|_| programs.is_some());
        let mut store = programs.unwrap_or_else(|| (Terms::new(semiring.fork()), Spelling::default()));
        symbols.settle(code, &mut store.0)?;
        let other_spellings = remark_on_names(symbols, code);
        let terms = store.0.sibling_over(semiring.fork());
        let was_respelled = !choices.letters.splits.is_empty() || !choices.letters.respelled.is_empty();
        Ok(Input {
            code: std::mem::replace(code, Code::new()),
            terms,
            programs: file.map(|file| FilledStore { file, unclaimed: Mutex::new(Some(store)) }),
            assumptions: std::mem::take(assumptions),
            flag_assumptions,
            goals: std::mem::take(goals),
            was_guessed: was_respelled || symbols.has_undeclared(),
            other_spellings,
        })
    }

    /// Gives the terms of a file in the `gkat` format.
    fn read_statements<'s>(&'s self, reading: &mut Reading<'s>) -> Parsed<Option<(Terms, Spelling)>> {
        if let Some(source) = &self.semiring {
            reading.parse(source, |parser| parser.semiring())?;
        }
        for (sort, source) in &self.declarations {
            reading.parse(source, |parser| parser.declarations(*sort))?;
        }
        for source in &self.variables {
            reading.parse(source, |parser| {
                parser.eat_keyword("var");
                parser.variables()
            })?;
        }
        match &self.file {
            Some(file) if is_gkat(file) => read_gkat(file, reading).map(Some),
            Some(file) => reading.parse(file, |parser| parser.file()).map(|()| None),
            None => Ok(None),
        }
    }
}

/// The statement that `error` points into, if it has a word that need not be an operator.
fn statement_with_new_word(error: &InputError, statements: &[Place]) -> Option<StatementId> {
    let span = error.span().filter(|_| !error.is_limit())?;
    let in_source = || statements.iter().filter(|start| printable(start.source.origin()) == span.origin);
    let start = *in_source().rfind(|start| start.start <= span.bytes.start)?;
    let end = in_source().map(|later| later.start).find(|&later| later > start.start).unwrap_or(usize::MAX);
    let tokens = std::iter::successors(Some(Tokens::after(Place { end: start.start, ..start })), |it| Some(it.next()));
    let mut tokens = tokens.take_while(|it| it.kind != Kind::End && it.place.start < end);
    tokens.any(|it| as_sign(it.place.text()).is_some()).then(|| statement_id(start))
}

/// The file counts as declarations of its names, and one goal.
fn read_gkat<'s>(file: &'s Source, reading: &mut Reading<'s>) -> Parsed<(Terms, Spelling)> {
    let mut terms = Terms::new(reading.semiring.fork());
    let programs = read_programs(file, &mut terms)?;
    let names = terms.names();
    for (name, place) in names.iter().zip(programs.places) {
        reading.symbols.define(names.text(name), place, Definition::Declared(names.sort(name)))?;
    }
    let start = reading.code.end();
    reading.code.ops.extend(programs.sides.map(Op::Term));
    let claim = RelationCode { kind: RelationKind::Equal, ops: start..reading.code.end() };
    let name = GoalCode::name_at(0);
    reading.goals.push(GoalCode { name, is_lemma: false, assumed: 0, hypotheses: Vec::new(), claim });
    Ok((terms, programs.spelling))
}
