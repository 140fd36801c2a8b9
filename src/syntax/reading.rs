//! What the parser gathers from all the sources of one input.

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Code, RelationCode};
use super::error::Place;
use super::letters::Letters;
use super::new_words::Ordinary;
use super::semiring::Tables;
use super::symbols::Symbols;
use crate::trusted::kernel::Semiring;

#[derive(Clone, Debug)]
pub struct GoalCode {
    pub name: String,
    pub is_lemma: bool,
    /// How many of the file's `assume`s stand before it.
    pub assumed: usize,
    pub hypotheses: Vec<RelationCode>,
    pub claim: RelationCode,
}

impl GoalCode {
    /// The name of a goal that is given none, and has `position` others before it.
    pub fn name_at(position: usize) -> String {
        format!("goal{}", position + 1)
    }
}

/// How to read the words and signs whose meaning depends on the whole input.
#[derive(Clone, Debug, Default)]
pub struct Choices {
    pub letters: Letters,
    pub ordinary: Ordinary,
    /// `--letters`.
    pub splits_always: bool,
    /// A `+` with no blank before it is `^+`.
    pub has_postfix_plus: bool,
}

/// What the sources read so far have said.
pub struct Reading<'s> {
    pub choices: Choices,
    pub tables: &'s Tables,
    pub symbols: Symbols<'s>,
    pub code: Code,
    /// Counted against [`super::limits::MAX_SYMBOLS`].
    pub length: usize,
    /// As it was before any weight was read.
    pub semiring: Semiring,
    /// The flag or statement that last named the semiring.
    pub semiring_place: Option<Place<'s>>,
    pub first_weight: Option<Place<'s>>,
    pub has_variables: bool,
    pub assumptions: Vec<RelationCode>,
    pub goals: Vec<GoalCode>,
    pub goal_places: FxHashMap<String, Place<'s>>,
    /// Declared names that look like a misspelt keyword, each with that keyword.
    pub suspects: Vec<(Place<'s>, &'static str)>,
    /// The first token of each statement.
    pub statements: Vec<Place<'s>>,
    /// The words that were read as operators, and might have been split.
    pub operators: FxHashSet<&'s str>,
}

impl<'s> Reading<'s> {
    pub fn new(choices: Choices, tables: &'s Tables) -> Self {
        Self {
            choices,
            tables,
            symbols: Symbols::default(),
            code: Code::new(),
            length: 0,
            semiring: Semiring::boolean(),
            semiring_place: None,
            first_weight: None,
            has_variables: false,
            assumptions: Vec::new(),
            goals: Vec::new(),
            goal_places: FxHashMap::default(),
            suspects: Vec::new(),
            statements: Vec::new(),
            operators: FxHashSet::default(),
        }
    }
}
