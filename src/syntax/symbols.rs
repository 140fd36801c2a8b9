//! What each spelling of an input is: a test, an action, a variable, a listed name or a `let`.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Code, Meaning, Op, Symbol};
use super::error::{InputError, Parsed, Place, quote};
use super::limits::{MAX_NAMES, too_many};
use crate::trusted::kernel::{Domain, KEYWORDS, NameSort, Rejection, Terms, is_name};

/// A use that only one sort of name can have.
#[derive(Clone, Copy, Debug)]
pub struct Demand<'s> {
    pub place: Place<'s>,
    /// As in "it is negated".
    pub how: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Definition {
    /// Any sort but that of variables.
    Declared(NameSort),
    Variable(Values),
    Let(usize),
}

/// The values of a variable, with its listed names not yet settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Values {
    Range(i64, i64),
    Bool,
    /// By position in [`Symbols::lists`].
    Listed(usize),
}

impl Definition {
    /// As in "`x` is a variable".
    pub fn noun(self) -> &'static str {
        match self {
            Definition::Declared(NameSort::Test) => "a test",
            Definition::Declared(NameSort::Action) => "an action",
            Definition::Declared(NameSort::Weight) => "an unknown weight",
            Definition::Declared(NameSort::Label) => "a listed name",
            Definition::Declared(NameSort::Variable) | Definition::Variable(_) => "a variable",
            Definition::Let(_) => "defined by a `let`",
        }
    }

    /// Whether it may stand in an expression over variables.
    pub fn is_value(self) -> bool {
        matches!(self, Definition::Variable(_) | Definition::Declared(NameSort::Label))
    }

    /// Whether it may stand in a program.
    pub fn is_program(self) -> bool {
        matches!(self, Definition::Declared(NameSort::Test | NameSort::Action) | Definition::Let(_))
    }
}

#[derive(Clone, Debug, Default)]
pub struct SymbolEntry<'s> {
    pub text: String,
    pub definition: Option<(Definition, Place<'s>)>,
    pub first_use: Option<Place<'s>>,
    as_test: Option<Demand<'s>>,
    as_action: Option<Demand<'s>>,
    /// It stands in a word or a model, where a name is never split or expanded.
    pub as_name: Option<Place<'s>>,
    /// It stands in a condition on variables, where a word is never split.
    pub as_whole: Option<Place<'s>>,
}

#[derive(Debug, Default)]
pub struct Symbols<'s> {
    /// By symbol.
    pub entries: Vec<SymbolEntry<'s>>,
    by_text: FxHashMap<String, Symbol>,
    /// The distinct lists of names that variables range over.
    pub lists: Vec<Vec<Symbol>>,
    list_positions: FxHashMap<Vec<Symbol>, usize>,
    /// Each listed name with each list that has it.
    listed: FxHashSet<(Symbol, usize)>,
    /// Code that turned out to be a test only after it had been read, such as the left side of `or`.
    late_tests: Vec<(Range<usize>, Demand<'s>)>,
}

impl<'s> Symbols<'s> {
    fn intern(&mut self, text: &str, place: Place) -> Parsed<(Symbol, &mut SymbolEntry<'s>)> {
        let symbol = match self.by_text.get(text) {
            Some(&symbol) => symbol,
            None if self.entries.len() == MAX_NAMES => return Err(too_many("names", place)),
            None => {
                let symbol = self.entries.len() as Symbol;
                self.by_text.insert(text.to_owned(), symbol);
                self.entries.push(SymbolEntry { text: text.to_owned(), ..SymbolEntry::default() });
                symbol
            }
        };
        Ok((symbol, &mut self.entries[symbol as usize]))
    }

    pub fn entry(&self, text: &str) -> Option<&SymbolEntry<'s>> {
        self.by_text.get(text).map(|&symbol| &self.entries[symbol as usize])
    }

    pub fn definition(&self, text: &str) -> Option<Definition> {
        Some(self.entry(text)?.definition?.0)
    }

    pub fn is_defined(&self, text: &str) -> bool {
        self.definition(text).is_some()
    }

    /// The names that have a definition of the `wanted` kind.
    pub fn defined(&self, wanted: fn(Definition) -> bool) -> impl Iterator<Item = &str> {
        let entries = self.entries.iter().filter(move |entry| entry.definition.is_some_and(|(it, _)| wanted(it)));
        entries.map(|entry| entry.text.as_str())
    }

    pub fn list(&mut self, names: Vec<Symbol>) -> Values {
        Values::Listed(*self.list_positions.entry(names).or_insert_with_key(|names| {
            self.listed.extend(names.iter().map(|&name| (name, self.lists.len())));
            self.lists.push(names.clone());
            self.lists.len() - 1
        }))
    }

    pub fn is_listed(&self, name: Symbol, list: usize) -> bool {
        self.listed.contains(&(name, list))
    }

    pub fn list_text(&self, list: usize) -> String {
        let names = self.lists[list].iter().map(|&name| self.entries[name as usize].text.as_str());
        format!("{{{}}}", names.collect::<Vec<_>>().join(", "))
    }

    pub fn demand_test(&mut self, ops: Range<usize>, demand: Demand<'s>) {
        self.late_tests.push((ops, demand));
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
        if sort == NameSort::Test { &mut entry.as_test } else { &mut entry.as_action }.get_or_insert(demand);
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
            (None, _, Some(used)) if !definition.is_program() => {
                let declared = place.seen_from(used);
                let error = used.error(format!("{name} is used before its `var` ({declared}) has declared it"));
                return Err(error.help("a `var` comes before the uses of its names"));
            }
            (None, ..) => {
                entry.definition = Some((definition, place));
                return Ok(symbol);
            }
            (Some((Definition::Let(_), earlier)), ..) => (earlier, format!("{name} is already defined by a `let`")),
            (Some((_, earlier)), Definition::Let(_), _) => (earlier, format!("{name} is already declared")),
            (Some((old, _)), new, _) if old == new => return Ok(symbol),
            (Some((Definition::Variable(_), earlier)), Definition::Variable(_), _) => {
                (earlier, format!("{name} is already declared with other values"))
            }
            (Some((old, earlier)), new, _) => {
                (earlier, format!("{name} is declared both as {} and as {}", old.noun(), new.noun()))
            }
        };
        Err(place.error(message).help(format!("a name has one meaning; see {}", earlier.seen_from(place))))
    }

    /// Whether the sort of some name is left to inference.
    pub fn has_undeclared(&self) -> bool {
        self.entries.iter().any(|entry| entry.definition.is_none())
    }

    /// Gives every symbol its meaning, and declares the names in `terms`.
    pub fn settle(&mut self, code: &mut Code, terms: &mut Terms) -> Parsed {
        self.pass_late_demands(code)?;
        self.pass_demands_through_lets(code)?;
        code.meanings.clear();
        for entry in &self.entries {
            code.meanings.push(entry.meaning(terms, |values| self.domain(values, &code.meanings))?);
        }
        Ok(())
    }

    /// A listed name has an earlier symbol than its variables, so `meanings` has it.
    fn domain(&self, values: Values, meanings: &[Meaning]) -> Domain {
        match values {
            Values::Range(least, most) => Domain::Range(least, most),
            Values::Bool => Domain::Bool,
            Values::Listed(list) => {
                Domain::Labels(self.lists[list].iter().map(|&it| meanings[it as usize].name()).collect())
            }
        }
    }

    /// The ranges nest, so each op is visited for the outermost one only.
    fn pass_late_demands(&mut self, code: &Code) -> Parsed {
        let (mut tests, mut visited) = (std::mem::take(&mut self.late_tests), 0);
        tests.sort_by_key(|(ops, _)| ops.start);
        for (ops, demand) in tests {
            let fresh = visited.max(ops.start)..visited.max(ops.end);
            visited = fresh.end;
            self.demand_in(&code.ops[fresh], demand, "an operand")?;
        }
        Ok(())
    }

    /// A `let` uses only earlier ones, so one pass from the last to the first reaches every name.
    fn pass_demands_through_lets(&mut self, code: &Code) -> Parsed {
        for definition in code.lets.iter().rev() {
            if let Some(demand) = self.entries[definition.symbol as usize].as_test {
                self.demand_in(&code.ops[definition.ops.clone()], demand, &quote(&definition.name))?;
            }
        }
        Ok(())
    }

    /// `subject` names the code of `ops` in an error.
    fn demand_in(&mut self, ops: &[Op], demand: Demand<'s>, subject: &str) -> Parsed {
        for op in ops {
            match *op {
                Op::Symbol(symbol) => _ = self.entries[symbol as usize].as_test.get_or_insert(demand),
                Op::Star | Op::Repeat | Op::Scale { .. } | Op::Weigh | Op::While => {
                    return Err(not_a_test(&format!("{subject} holds a loop or a weight"), demand));
                }
                Op::Assign | Op::AssignAny | Op::Flag => {
                    return Err(not_a_test(&format!("{subject} holds an assignment"), demand));
                }
                _ => {}
            }
        }
        Ok(())
    }
}

impl SymbolEntry<'_> {
    fn meaning(&self, terms: &mut Terms, domain: impl FnOnce(Values) -> Domain) -> Parsed<Meaning> {
        let name = || quote(&self.text);
        let refused = |why: Rejection| InputError::new(why.to_string());
        let sort = match (self.definition, self.as_name) {
            (Some((definition, _)), Some(place))
                if !matches!(definition, Definition::Declared(NameSort::Test | NameSort::Action)) =>
            {
                return Err(place.error(format!("{} is {}, and is no test or action", name(), definition.noun())));
            }
            (Some((Definition::Let(index), _)), _) => return Ok(Meaning::Let(index)),
            (Some((Definition::Variable(values), _)), _) => {
                return terms.declare_variable(&self.text, domain(values)).map(Meaning::Name).map_err(refused);
            }
            (Some((Definition::Declared(sort), _)), _) => sort,
            (None, _) if self.as_test.is_some() => NameSort::Test,
            (None, _) => NameSort::Action,
        };
        match (sort, self.as_test, self.as_action) {
            (NameSort::Action, Some(demand), _) => Err(not_a_test(&format!("{} is an action", name()), demand)),
            (NameSort::Test, _, Some(Demand { place, how })) => {
                Err(place.error(format!("{} is a test, and only an action can be {how}", name())))
            }
            _ => terms.declare(&self.text, sort).map(Meaning::Name).map_err(refused),
        }
    }
}

/// `what` says why the thing at the place of `demand` is no test.
pub fn not_a_test(what: &str, Demand { place, how }: Demand) -> InputError {
    place.error(format!("{what}, and only a test can be {how}")).help(if how.starts_with("joined") {
        "between programs, choice is `+` and sequence is `;`"
    } else if how.contains("square") {
        "only round brackets group a program"
    } else {
        "a test is made of test names, conditions, `0` and `1`, with `!`, `+` and sequence"
    })
}

#[cold]
pub fn not_a_name(text: &str, place: Place) -> InputError {
    place.error(format!("{} is not a name", quote(text))).help(if KEYWORDS.contains(&text) {
        "keywords are reserved"
    } else if text.contains(['\u{304}', '\u{305}']) {
        "a negation is written `!p`"
    } else {
        "a name is a letter, then letters, digits, `_` or primes"
    })
}
