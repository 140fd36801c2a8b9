//! What an undeclared word stands for: a short name, a run of them, the empty word or a negation.

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

use super::advice::for_word;
use super::error::{InputError, Parsed, Place, quote, shorten, suggest};
use super::limits::MAX_SYMBOLS;
use super::symbols::{SymbolEntry, Symbols, not_a_name};
use crate::trusted::kernel::{KEYWORDS, Term, is_name};

/// Epsilon, as fonts and editors give it.
const EMPTY_WORD: [&str; 5] = ["ε", "ϵ", "ɛ", "𝜀", "𝜖"];
/// The macron and the overline.
const BARS: [char; 2] = ['\u{304}', '\u{305}'];

/// What a letter is read as, in place of a name.
#[derive(Clone, Debug)]
pub enum Respelling {
    Constant(Term),
    /// The negation of this name.
    Negation(String),
    /// So many copies of this name.
    Power(String, u32),
    /// `+`.
    Union,
}

/// The undeclared words that are not names.
#[derive(Clone, Debug, Default)]
pub struct Letters {
    /// The words that stand for their letters.
    pub splits: FxHashSet<String>,
    pub respelled: FxHashMap<String, Respelling>,
}

impl Letters {
    /// Adds what the words of `symbols` stand for, and tells whether there was anything to add. Fails on a word that may
    /// as well be a forgotten declaration, unless it is to split `always`.
    pub fn extend(&mut self, symbols: &Symbols, always: bool) -> Parsed<bool> {
        let mut known: FxHashSet<&str> = self.respelled.keys().map(String::as_str).collect();
        let mut words = Vec::new();
        for entry in &symbols.entries {
            match long_word(symbols, entry)? {
                Some(place) => words.push((entry.text.as_str(), place)),
                None => _ = known.insert(&entry.text),
            }
        }
        for &(word, _) in &words {
            let different: FxHashSet<&str> = letters(word).take(MAX_SYMBOLS).collect();
            if always || different.iter().filter(|letter| !EMPTY_WORD.contains(letter)).count() <= 2 {
                known.extend(different);
            }
        }
        let is_known = |letter: &str| {
            known.contains(letter)
                || EMPTY_WORD.contains(&letter)
                || without_bar(letter).is_some_and(|base| known.contains(base.as_str()))
        };
        if let Some(&(word, place)) = words.iter().find(|(word, _)| !letters(word).take(MAX_SYMBOLS).all(is_known)) {
            return Err(undeclared(symbols, word, place, true));
        }
        let unusual = symbols.entries.iter().filter(|entry| entry.definition.is_none() && !entry.text.is_ascii());
        let unusual: FxHashSet<&str> = unusual.flat_map(|entry| letters(&entry.text).take(MAX_SYMBOLS)).collect();
        let is_free =
            |letter: &&str| symbols.entry(letter).is_none_or(|it| it.definition.is_none() && it.as_name.is_none());
        let respelled = unusual.into_iter().filter(is_free).filter_map(|letter| {
            let respelling = match without_bar(letter) {
                None if EMPTY_WORD.contains(&letter) => Respelling::Constant(Term::ONE),
                Some(base) if known.contains(base.as_str()) || !is_name(letter) => Respelling::Negation(base),
                _ => return None,
            };
            Some((letter.to_owned(), respelling))
        });
        let (respelled, count) = (Vec::from_iter(respelled), self.splits.len() + self.respelled.len());
        self.respelled.extend(respelled);
        self.splits.extend(words.into_iter().map(|(word, _)| word.to_owned()));
        Ok(self.splits.len() + self.respelled.len() > count)
    }
}

/// Where an undeclared word of several letters is first used. Fails if it could not be split.
fn long_word<'s>(symbols: &Symbols, entry: &SymbolEntry<'s>) -> Parsed<Option<Place<'s>>> {
    let (word, None, Some(place)) = (entry.text.as_str(), entry.definition, entry.first_use) else { return Ok(None) };
    let is_barred_name = || entry.as_name.is_none() && is_name(&without_bars(word));
    match entry.as_name.or(entry.as_whole) {
        _ if !is_name(word) && !is_barred_name() => Err(not_a_name(word, place)),
        _ if word.contains('_') => Err(undeclared(symbols, word, place, false)),
        _ if first_letter(word) == word => Ok(None),
        Some(place) => Err(undeclared(symbols, word, place, false)),
        None => Ok(Some(place)),
    }
}

#[cold]
fn undeclared(symbols: &Symbols, word: &str, place: Place, may_split: bool) -> InputError {
    let name = shorten(word);
    let error = place.error(format!("`{name}` is not declared"));
    let declare = format!("declare it with `actions {name}` or `tests {name}` (or --actions, --tests)");
    if let Some(advice) = for_word(word) {
        return error.help(format!("{advice}. If it is a name, {declare}"));
    }
    let meant = suggest(word, symbols.defined(|_| true).chain(KEYWORDS));
    let mut help = meant.map(|meant| format!("did you mean {}? If not, ", quote(meant))).unwrap_or_default() + &declare;
    if may_split && word.contains('U') && !word.starts_with('U') && word.matches(char::is_uppercase).all(|it| it == "U")
    {
        help += "; if `U` is a union, write `+`";
    } else if may_split {
        help += &format!(", or pass --letters to read it as `{}`", spaced(&name));
    }
    error.help(help)
}

fn without_bars(word: &str) -> String {
    word.nfd().filter(|c| !BARS.contains(c)).nfc().collect()
}

/// The letter under the bar, if `letter` has just one bar.
pub fn without_bar(letter: &str) -> Option<String> {
    (!letter.is_ascii() && letter.nfd().filter(|c| BARS.contains(c)).count() == 1).then(|| without_bars(letter))
}

/// The short name that `word` starts with: a letter, then digits or primes.
pub fn first_letter(word: &str) -> &str {
    word.match_indices(char::is_alphabetic).nth(1).map_or(word, |(second, _)| &word[..second])
}

pub fn letters(mut word: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let letter = first_letter(word);
        word = &word[letter.len()..];
        (!letter.is_empty()).then_some(letter)
    })
}

/// `abc` as `a b c`.
pub fn spaced(word: &str) -> String {
    letters(word).collect::<Vec<_>>().join(" ")
}
