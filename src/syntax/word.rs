//! Reading and writing guarded strings: `[p !q] a [p q]`.

use rustc_hash::FxHashMap;

use super::code::Symbol;
use super::error::{Parsed, Place, quote};
use super::lexer::{Kind, canonical};
use super::parser::Parser;
use super::symbols::Demand;
use crate::terms::Word;
use crate::trusted::kernel::{Name, NameSort};

/// A word whose names are not yet settled.
pub struct WordCode {
    atoms: Vec<Vec<Symbol>>,
    actions: Vec<Symbol>,
}

impl WordCode {
    pub fn word(&self, name: impl Fn(Symbol) -> Name) -> Word {
        let names = |symbols: &[Symbol]| symbols.iter().map(|&symbol| name(symbol)).collect::<Vec<Name>>();
        let mut atoms: Vec<Vec<Name>> = self.atoms.iter().map(|atom| names(atom)).collect();
        atoms.iter_mut().for_each(|atom| atom.sort_unstable());
        Word { atoms, actions: names(&self.actions), ..Default::default() }
    }
}

impl<'s> Parser<'_, 's> {
    pub fn word(&mut self) -> Parsed<WordCode> {
        let mut word = WordCode { atoms: vec![self.word_atom()?], actions: Vec::new() };
        while self.tokens.kind != Kind::End {
            word.actions.push(self.word_name(NameSort::Action, "used between atoms", "an action")?.0);
            word.atoms.push(self.word_atom()?);
        }
        Ok(word)
    }

    /// The tests that hold in the atom.
    fn word_atom(&mut self) -> Parsed<Vec<Symbol>> {
        let shape = "a word has an atom at each end and around each action: `[p !q] a [p q]`, or `[] a []`";
        self.tokens.expect("[", "and an atom").map_err(|error| error.help(shape))?;
        let mut values = FxHashMap::default();
        while !self.tokens.eat("]") {
            let holds = !self.tokens.eat("!");
            let (test, place) = self.word_name(NameSort::Test, "used in an atom", "a test or `]`")?;
            if values.insert(test, holds) == Some(!holds) {
                return Err(place.error(format!("the atom makes {} both true and false", quote(place.text()))));
            }
            _ = self.tokens.eat(",") || self.tokens.eat(".");
        }
        Ok(values.into_iter().filter_map(|(test, holds)| holds.then_some(test)).collect())
    }

    fn word_name(&mut self, sort: NameSort, how: &'static str, expected: &str) -> Parsed<(Symbol, Place<'s>)> {
        if self.tokens.kind != Kind::Word {
            return Err(self.tokens.unexpected(expected).help("a word reads like `[p !q] a [p q]`"));
        }
        let place = self.tokens.advance();
        Ok((self.reading.symbols.require(&canonical(place.text()), sort, Demand { place, how })?, place))
    }
}
