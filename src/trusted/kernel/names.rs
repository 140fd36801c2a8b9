//! The names of a problem. A name has one sort, and a spelling that cannot be read as anything else.

use std::fmt;
use std::sync::Arc;

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use symbol_table::{DEFAULT_N_SHARDS, Symbol, SymbolTable};

use super::{Domain, Rejection, Value};

/// The reserved words of the problem language.
pub const KEYWORDS: [&str; 14] = [
    "semiring", "tests", "actions", "let", "assume", "goal", "lemma", "if", "then", "else", "while", "do", "skip",
    "fail",
];

/// A name, by its position in [`Names`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(u32);

impl Name {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NameSort {
    Test,
    Action,
    /// An unknown weight.
    Weight,
    /// A variable of programs. It has a [`Domain`].
    Variable,
    /// A name that a variable lists among its values.
    Label,
}

/// A letter of any script, then letters, digits, `_` or primes, and no keyword. It is in normal form C, so
/// that no two names differ only in how an accent is stored.
pub fn is_name(text: &str) -> bool {
    // Unicode counts the Hangul fillers as letters, and they print as blanks.
    let is_blank = |c: char| matches!(c, '\u{115f}' | '\u{1160}' | '\u{3164}' | '\u{ffa0}');
    let reads_as_power = |c: char| matches!(c, '¹' | '²' | '³' | '⁰'..='⁹');
    let fits = |c: char| (c.is_alphanumeric() || c == '_' || c == '\'') && !is_blank(c) && !reads_as_power(c);
    text.starts_with(char::is_alphabetic)
        && text.chars().all(fits)
        && unicode_normalization::is_nfc(text)
        && !KEYWORDS.contains(&text)
}

/// Spellings are interned in a table that the copies of one `Names` share. A [`Name`] is a position and not a
/// [`Symbol`], so that the order of names is that of their declaration, whatever else the table holds.
#[derive(Clone, Default)]
pub struct Names {
    symbols: Arc<SymbolTable<DEFAULT_N_SHARDS, RandomState>>,
    entries: Vec<(Symbol, NameSort)>,
    by_symbol: HashMap<Symbol, Name>,
    domains: HashMap<Name, Domain>,
    /// Each variable with each label that it lists.
    listed: HashSet<(Name, Name)>,
}

impl fmt::Debug for Names {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_map().entries(self.iter().map(|name| (self.text(name), self.sort(name)))).finish()
    }
}

impl Names {
    /// The name with this spelling, which is added if it is new. A new variable needs [`Names::declare_variable`].
    pub fn declare(&mut self, text: &str, sort: NameSort) -> Result<Name, Rejection> {
        if sort == NameSort::Variable && self.find(text).is_none() {
            return Err(Rejection::BadDomain(text.to_owned()));
        }
        self.add(text, sort)
    }

    /// A variable may be declared again only with the same values.
    pub fn declare_variable(&mut self, text: &str, domain: Domain) -> Result<Name, Rejection> {
        let is_proper = match &domain {
            Domain::Range(least, most) => least <= most,
            Domain::Bool => true,
            Domain::Labels(labels) => {
                let distinct: HashSet<&Name> = labels.iter().filter(|&&it| self.sort(it) == NameSort::Label).collect();
                !labels.is_empty() && distinct.len() == labels.len()
            }
        };
        let known = self.find(text).and_then(|name| self.domains.get(&name));
        if !is_proper || known.is_some_and(|known| *known != domain) {
            return Err(Rejection::BadDomain(text.to_owned()));
        }
        let name = self.add(text, NameSort::Variable)?;
        if let Domain::Labels(labels) = &domain {
            self.listed.extend(labels.iter().map(|&label| (name, label)));
        }
        self.domains.insert(name, domain);
        Ok(name)
    }

    pub fn has_variables(&self) -> bool {
        !self.domains.is_empty()
    }

    /// `variable` must be one.
    pub fn domain(&self, variable: Name) -> &Domain {
        &self.domains[&variable]
    }

    /// Whether `name` is a variable that may take `value`.
    pub fn allows(&self, name: Name, value: Value) -> bool {
        match value {
            Value::Label(label) => self.listed.contains(&(name, label)),
            _ => self.domains.get(&name).is_some_and(|domain| domain.contains(value)),
        }
    }

    fn add(&mut self, text: &str, sort: NameSort) -> Result<Name, Rejection> {
        match self.find(text) {
            Some(name) if self.sort(name) == sort => Ok(name),
            Some(_) => Err(Rejection::TwoSorts(text.to_owned())),
            None if !is_name(text) => Err(Rejection::NotAName(text.to_owned())),
            None => {
                let (name, symbol) = (Name(self.entries.len() as u32), self.symbols.intern(text));
                self.entries.push((symbol, sort));
                self.by_symbol.insert(symbol, name);
                Ok(name)
            }
        }
    }

    pub fn find(&self, text: &str) -> Option<Name> {
        self.by_symbol.get(&self.symbols.intern(text)).copied()
    }

    pub fn text(&self, name: Name) -> &str {
        self.symbols.resolve(self.entries[name.index()].0)
    }

    pub fn sort(&self, name: Name) -> NameSort {
        self.entries[name.index()].1
    }

    /// Every name, in the order of declaration.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Name> + use<> {
        (0..self.entries.len() as u32).map(Name)
    }
}
