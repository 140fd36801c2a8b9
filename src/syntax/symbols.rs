//! What each spelling of an input is: a test, an action, a `let`, or a run of letters.

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Code, Meaning, Op, Symbol};
use super::error::{InputError, Parsed, Place, quote, shorten, suggest};
use super::limits::{MAX_NAMES, MAX_SYMBOLS, too_many};
use crate::trusted::kernel::{KEYWORDS, NameSort, Terms, is_name};

/// The words that stand for their letters.
pub type Splits = FxHashSet<String>;

/// A use that only one sort of name can have.
#[derive(Clone, Copy, Debug)]
pub struct Demand<'s> {
    pub place: Place<'s>,
    /// As in "it is negated".
    pub how: &'static str,
}

#[derive(Clone, Copy, Debug)]
pub enum Definition {
    Declared(NameSort),
    Let(usize),
}

#[derive(Clone, Debug, Default)]
struct Entry<'s> {
    text: String,
    definition: Option<(Definition, Place<'s>)>,
    first_use: Option<Place<'s>>,
    as_test: Option<Demand<'s>>,
    as_action: Option<Demand<'s>>,
    /// It stands in a word or a model, where a name is never split or expanded.
    as_name: Option<Place<'s>>,
}

#[derive(Debug, Default)]
pub struct Symbols<'s> {
    entries: Vec<Entry<'s>>,
    by_text: FxHashMap<String, Symbol>,
}

impl<'s> Symbols<'s> {
    fn intern(&mut self, text: &str, place: Place) -> Parsed<(Symbol, &mut Entry<'s>)> {
        let symbol = match self.by_text.get(text) {
            Some(&symbol) => symbol,
            None if self.entries.len() == MAX_NAMES => return Err(too_many("names", place)),
            None => {
                let symbol = self.entries.len() as Symbol;
                self.by_text.insert(text.to_owned(), symbol);
                self.entries.push(Entry { text: text.to_owned(), ..Entry::default() });
                symbol
            }
        };
        Ok((symbol, &mut self.entries[symbol as usize]))
    }

    fn entry(&self, text: &str) -> Option<&Entry<'s>> {
        self.by_text.get(text).map(|&symbol| &self.entries[symbol as usize])
    }

    pub fn is_defined(&self, text: &str) -> bool {
        self.entry(text).is_some_and(|entry| entry.definition.is_some())
    }

    pub fn is_used(&self, text: &str) -> bool {
        self.entry(text).is_some_and(|entry| entry.first_use.is_some())
    }

    /// A use in an expression.
    pub fn mention(&mut self, text: &str, place: Place<'s>, as_test: Option<&'static str>) -> Parsed<Symbol> {
        let (symbol, entry) = self.intern(text, place)?;
        entry.first_use.get_or_insert(place);
        entry.as_test = entry.as_test.or(as_test.map(|how| Demand { place, how }));
        Ok(symbol)
    }

    /// A use in a word or a model.
    pub fn require(&mut self, text: &str, sort: NameSort, demand: Demand<'s>) -> Parsed<Symbol> {
        let (symbol, entry) = self.intern(text, demand.place)?;
        entry.first_use.get_or_insert(demand.place);
        entry.as_name.get_or_insert(demand.place);
        match sort {
            NameSort::Test => entry.as_test.get_or_insert(demand),
            NameSort::Action => entry.as_action.get_or_insert(demand),
            _ => todo!(),
        };
        Ok(symbol)
    }

    pub fn define(&mut self, text: &str, place: Place<'s>, definition: Definition) -> Parsed<Symbol> {
        let (symbol, entry) = self.intern(text, place)?;
        if !is_name(text) {
            return Err(not_a_name(text, place));
        }
        let name = quote(text);
        let (earlier, message) = match (entry.definition, definition, entry.first_use) {
            (None, Definition::Let(_), Some(used)) => {
                let defined = place.seen_from(used);
                let error = used.error(format!("{name} is used before its `let` ({defined}) has defined it"));
                return Err(error.help("a `let` comes before its uses, and cannot refer to itself"));
            }
            (None, ..) => {
                entry.definition = Some((definition, place));
                return Ok(symbol);
            }
            (Some((Definition::Declared(old), _)), Definition::Declared(new), _) if old == new => return Ok(symbol),
            (Some((Definition::Declared(_), earlier)), Definition::Declared(_), _) => {
                (earlier, format!("{name} is declared both as a test and as an action"))
            }
            (Some((Definition::Declared(_), earlier)), ..) => (earlier, format!("{name} is already declared")),
            (Some((Definition::Let(_), earlier)), ..) => (earlier, format!("{name} is already defined by a `let`")),
        };
        Err(place.error(message).help(format!("a name has one meaning; see {}", earlier.seen_from(place))))
    }

    /// Which undeclared words are runs of letters. Fails on one that may as well be a forgotten declaration.
    pub fn splits(&self, always: bool) -> Parsed<Splits> {
        let (mut known, mut words) = (FxHashSet::default(), Vec::new());
        for entry in &self.entries {
            let word = entry.text.as_str();
            match (entry.definition, entry.first_use) {
                (None, Some(place)) if !is_name(word) => return Err(not_a_name(word, place)),
                (None, Some(place)) if word.contains('_') => return Err(self.undeclared(word, place, false)),
                (None, Some(place)) if first_letter(word) != word => match entry.as_name {
                    Some(place) => return Err(self.undeclared(word, place, false)),
                    None => words.push((word, place)),
                },
                _ => _ = known.insert(word),
            }
        }
        for &(word, _) in &words {
            let different: FxHashSet<&str> = letters(word).take(MAX_SYMBOLS).collect();
            if always || different.len() <= 2 {
                known.extend(different);
            }
        }
        match words.iter().find(|(word, _)| !letters(word).take(MAX_SYMBOLS).all(|letter| known.contains(letter))) {
            Some(&(word, place)) => Err(self.undeclared(word, place, true)),
            None => Ok(words.into_iter().map(|(word, _)| word.to_owned()).collect()),
        }
    }

    #[cold]
    fn undeclared(&self, word: &str, place: Place, may_split: bool) -> InputError {
        let defined = self.entries.iter().filter(|entry| entry.definition.is_some()).map(|entry| entry.text.as_str());
        let meant = suggest(word, defined.chain(KEYWORDS));
        let mut help = meant.map(|meant| format!("did you mean {}? If not, ", quote(meant))).unwrap_or_default();
        let name = shorten(word);
        help += &format!("declare it with `actions {name}` or `tests {name}` (or --actions, --tests)");
        if may_split {
            help += &format!(", or pass --letters to read it as `{}`", letters(&name).collect::<Vec<_>>().join(" "));
        }
        place.error(format!("`{name}` is not declared")).help(help)
    }

    /// Whether the sort of some name is left to inference.
    pub fn has_undeclared(&self) -> bool {
        self.entries.iter().any(|entry| entry.definition.is_none())
    }

    /// Gives every symbol its meaning, and declares the names in `terms`.
    pub fn settle(&mut self, code: &mut Code, terms: &mut Terms) -> Parsed {
        self.pass_demands_through_lets(code)?;
        code.meanings = self.entries.iter().map(|entry| entry.meaning(terms)).collect::<Result<_, _>>()?;
        Ok(())
    }

    /// A `let` uses only earlier ones, so one pass from the last to the first reaches every name.
    fn pass_demands_through_lets(&mut self, code: &Code) -> Parsed {
        for definition in code.lets.iter().rev() {
            let Some(demand) = self.entries[definition.symbol as usize].as_test else { continue };
            for op in &code.ops[definition.ops.clone()] {
                match *op {
                    Op::Symbol(symbol) => _ = self.entries[symbol as usize].as_test.get_or_insert(demand),
                    Op::Star | Op::Repeat | Op::Scale(_) | Op::While => {
                        let what = format!("{} holds a loop or a weight", quote(&definition.name));
                        return Err(not_a_test(&what, demand));
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    }
}

impl Entry<'_> {
    fn meaning(&self, terms: &mut Terms) -> Parsed<Meaning> {
        let name = || quote(&self.text);
        let sort = match (self.definition, self.as_name) {
            (Some((Definition::Let(_), _)), Some(place)) => {
                return Err(place.error(format!("{} is defined by a `let`, and is no test or action", name())));
            }
            (Some((Definition::Let(index), _)), None) => return Ok(Meaning::Let(index)),
            (Some((Definition::Declared(sort), _)), _) => sort,
            (None, _) if self.as_test.is_some() => NameSort::Test,
            (None, _) => NameSort::Action,
        };
        match (sort, self.as_test, self.as_action) {
            (NameSort::Action, Some(demand), _) => Err(not_a_test(&format!("{} is an action", name()), demand)),
            (NameSort::Test, _, Some(Demand { place, how })) => {
                Err(place.error(format!("{} is a test, and only an action can be {how}", name())))
            }
            _ => terms.declare(&self.text, sort).map(Meaning::Name).map_err(|why| InputError::new(why.to_string())),
        }
    }
}

/// `what` says why the thing at the place of `demand` is no test.
pub fn not_a_test(what: &str, Demand { place, how }: Demand) -> InputError {
    place
        .error(format!("{what}, and only a test can be {how}"))
        .help("a test is made of test names, `0` and `1`, with `!`, `+` and sequence")
}

#[cold]
pub fn not_a_name(text: &str, place: Place) -> InputError {
    place.error(format!("{} is not a name", quote(text))).help(if KEYWORDS.contains(&text) {
        "keywords are reserved"
    } else if text.contains(|c| matches!(c, '¹' | '²' | '³' | '⁰'..='⁹')) {
        "a power is written `a^2`"
    } else if text.contains(['\u{304}', '\u{305}']) {
        "a negation is written `!p`"
    } else {
        "a name is a letter, then letters, digits, `_` or primes"
    })
}

/// The short name that `word` starts with: a letter, then digits or primes.
pub fn first_letter(word: &str) -> &str {
    word.match_indices(char::is_alphabetic).nth(1).map_or(word, |(second, _)| &word[..second])
}

fn letters(mut word: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let letter = first_letter(word);
        word = &word[letter.len()..];
        (!letter.is_empty()).then_some(letter)
    })
}
