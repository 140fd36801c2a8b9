//! The words `and`, `or`, `not`, `true`, `false`, `fi` and `od`, which are not reserved.
//!
//! Each is an operator unless the input uses it as an ordinary word: it is declared, or it stands for its letters.

use rustc_hash::FxHashSet;

use super::error::Place;
use super::letters::letters;
use super::symbols::Symbols;

/// Each with the sign that it is read as.
const NEW_WORDS: [(&str, &str); 7] =
    [("and", "and"), ("or", "or"), ("not", "!"), ("true", "true"), ("false", "false"), ("fi", "fi"), ("od", "od")];

/// The sign that `word` is as an operator. Case is ignored.
pub fn as_sign(word: &str) -> Option<&'static str> {
    NEW_WORDS.iter().find(|(known, _)| known.eq_ignore_ascii_case(word)).map(|(_, sign)| *sign)
}

/// A statement, by its source's name and its first byte.
pub type StatementId = (String, usize);

pub fn statement_id(start: Place) -> StatementId {
    (start.source.origin().to_owned(), start.start)
}

/// Where these words are ordinary ones.
#[derive(Clone, Debug, Default)]
pub struct Ordinary {
    /// The words that are declared after a use.
    pub declared: FxHashSet<String>,
    /// The words whose letters are all names.
    pub lettered: FxHashSet<String>,
    /// The statements that do not parse otherwise.
    pub statements: Vec<StatementId>,
    pub in_every_statement: bool,
}

impl Ordinary {
    /// Of the words that were read as `operators`, those that `symbols` shows to be ordinary. With `splits_always`,
    /// every letter counts as a name.
    pub fn found(operators: &FxHashSet<&str>, symbols: &Symbols, splits_always: bool) -> Self {
        let is_name =
            |letter: &str| symbols.entry(letter).is_some_and(|it| it.definition.is_none_or(|it| it.0.is_program()));
        let those =
            |holds: &dyn Fn(&str) -> bool| operators.iter().filter(|it| holds(it)).map(|&it| it.to_owned()).collect();
        let declared = those(&|word| symbols.is_defined(word));
        Self { declared, lettered: those(&|word| splits_always || letters(word).all(is_name)), ..Self::default() }
    }

    pub fn holds_in(&self, statement: Place) -> bool {
        let is_it = |(origin, start): &StatementId| *start == statement.start && origin == statement.source.origin();
        self.in_every_statement || self.statements.iter().any(is_it)
    }
}
