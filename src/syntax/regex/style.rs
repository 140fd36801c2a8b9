//! How the printer shows the terms of a goal that was written as regular expressions.
//!
//! The notes only ask for a notation. What an action matches is read from its name, and a class or a count is shown
//! only where the term is the very one that it stands for. So a forged note cannot make a statement say more, or
//! other, than the kernel has checked.

use std::fmt;

use rustc_hash::FxHashMap;

use super::characters::{Characters, escaped};
use super::class::{self, Allowance};
use super::count::Count;
use super::names::pattern_of;
use super::partition::Class;
use super::textbook::can_be_listed;
use crate::syntax::{NameKind, Piece, printable};
use crate::terms::{Form, Notation, Spelling, Word};
use crate::trusted::kernel::{Family, Name, NameSort, Node, Term, Terms};

/// A piece of a regular expression. It prints with no space around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign<'a> {
    /// A letter, a class, or a sign as programmers write it.
    Text(&'a str),
    Count(Count),
    /// These three are for textbooks.
    Exponent(u32),
    EmptyWord,
    EmptySet,
}

impl fmt::Display for Sign<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Sign::Text(text) => out.write_str(text),
            Sign::Count(count) => count.fmt(out),
            Sign::Exponent(copies) => write!(out, "^{{{copies}}}"),
            Sign::EmptyWord => out.write_str("ε"),
            Sign::EmptySet => out.write_str("∅"),
        }
    }
}

pub struct Style<'t> {
    terms: &'t Terms,
    notation: Notation,
    /// By the index of each action's name. In a textbook, the pattern is the bare letter.
    blocks: Vec<Class>,
    /// The sums of blocks that were written as one class.
    classes: FxHashMap<Term, String>,
    counts: FxHashMap<Term, (Term, Count)>,
}

impl<'t> Style<'t> {
    /// There is one if `spelling` asks for it, and every name spells a block that shares no character with another.
    pub fn of(terms: &'t Terms, spelling: &Spelling) -> Option<Self> {
        let notation = spelling.notation.filter(|_| *terms.semiring().family() == Family::Bool)?;
        let (names, mut allowance) = (terms.names(), Allowance::default());
        let block = |name: Name| {
            let Class { characters, pattern } = class_named(names.text(name), &mut allowance)?;
            let pattern = match notation {
                Notation::Regex => pattern,
                Notation::Textbook => characters.single().filter(|&c| can_be_listed(c))?.to_string(),
            };
            (names.sort(name) == NameSort::Action && !characters.is_empty()).then_some(Class { characters, pattern })
        };
        let blocks: Vec<Class> = names.iter().map(block).collect::<Option<_>>()?;
        let all: Characters = blocks.iter().flat_map(|block| block.characters.ranges()).collect();
        if all.count() != blocks.iter().map(|block| block.characters.count()).sum::<usize>() {
            return None;
        }
        let mut style = Self { terms, notation, blocks, classes: FxHashMap::default(), counts: FxHashMap::default() };
        if notation == Notation::Regex {
            style.adopt(spelling);
        }
        Some(style)
    }

    /// Takes the classes and counts that are true, as far as an input could have held them.
    fn adopt(&mut self, spelling: &Spelling) {
        let (terms, mut allowance) = (self.terms, Allowance::default());
        for (&term, &form) in spelling.forms.iter().filter(|(term, _)| term.index() < terms.len()) {
            if let Form::Count(least, most) = form
                && allowance.spend(most.unwrap_or(0).max(least) as usize).is_ok()
                && let Some(base) = (Count { least, most }).base_of(terms, term)
            {
                self.counts.insert(term, (base, Count { least, most }));
            }
        }
        for (name, term) in spelling.lets.iter().filter(|(_, term)| term.index() < terms.len()) {
            if let Some(class) = class_named(name, &mut allowance)
                && self.union(*term, &mut allowance) == Some(class.characters)
            {
                self.classes.entry(*term).or_insert(class.pattern);
            }
        }
    }

    /// The characters of a sum of blocks that is grouped to the left.
    fn union(&self, sum: Term, allowance: &mut Allowance) -> Option<Characters> {
        let (mut ranges, mut rest) = (Vec::new(), Some(sum));
        while let Some(sum) = rest {
            let last;
            (rest, last) =
                if let Node::Plus(first, last) = self.terms.node(sum) { (Some(first), last) } else { (None, sum) };
            let Node::Name(name) = self.terms.node(last) else { return None };
            let block = self.blocks[name.index()].characters.ranges();
            allowance.spend(block.len()).ok()?;
            ranges.extend(block);
        }
        Some(ranges.into_iter().collect())
    }

    /// The letter or the class that an action stands for.
    pub fn action(&self, name: Name) -> &str {
        &self.blocks[name.index()].pattern
    }

    /// The class that `term` was written as.
    pub fn class(&self, term: Term) -> Option<&str> {
        self.classes.get(&term).map(String::as_str)
    }

    /// What `term` repeats and how often, if it is shown with a count.
    pub fn count(&self, term: Term) -> Option<(Term, Count)> {
        match self.terms.node(term) {
            _ if self.notation == Notation::Textbook => None,
            _ if self.counts.contains_key(&term) => Some(self.counts[&term]),
            Node::Plus(Term::ONE, base) => Some((base, Count::OPTIONAL)),
            _ => None,
        }
    }

    /// Hands `push` what stands for `piece` in this notation.
    pub fn respell<'p>(&'p self, piece: Piece<'p>, mut push: impl FnMut(Piece<'p>)) {
        let is_letter = |letter: &str| self.blocks.iter().any(|block| block.pattern == letter);
        let sign = match (piece, self.notation) {
            (Piece::Times | Piece::Semicolon, _) => return,
            (Piece::Name(name, NameKind::Action), _) => {
                Sign::Text(self.terms.names().find(name).map_or(name, |name| self.action(name)))
            }
            (Piece::Zero, Notation::Regex) => Sign::Text(r"[^\s\S]"),
            (Piece::One, Notation::Regex) => Sign::Text("()"),
            (Piece::Plus, Notation::Regex) => Sign::Text("|"),
            (Piece::Open, Notation::Regex) => Sign::Text("("),
            (Piece::Close, Notation::Regex) => Sign::Text(")"),
            (Piece::Star, Notation::Regex) => Sign::Count(Count::STAR),
            (Piece::Repeat, Notation::Regex) => Sign::Count(Count::PLUS),
            (Piece::Optional, Notation::Regex) => Sign::Count(Count::OPTIONAL),
            (Piece::Power(copies), Notation::Regex) => Sign::Count(Count::exactly(copies)),
            (Piece::Zero, _) => Sign::EmptySet,
            (Piece::One, _) => Sign::EmptyWord,
            (Piece::Power(copies), _) => Sign::Exponent(copies),
            (Piece::Optional, _) if is_letter("?") => Sign::Text("^?"),
            (Piece::Plus | Piece::Open | Piece::Close | Piece::Star | Piece::Repeat | Piece::Optional, _)
            | (Piece::Enter(_) | Piece::Leave(_) | Piece::Name(..) | Piece::Pattern(_) | Piece::Relation(_), _) => {
                return push(piece);
            }
            // No regular expression has it. In braces, it cannot be taken for a character.
            _ => {
                return [Piece::Pattern(Sign::Text("{")), piece, Piece::Pattern(Sign::Text("}"))]
                    .into_iter()
                    .for_each(push);
            }
        };
        push(Piece::Pattern(sign));
    }

    /// The line that starts a problem file in this notation.
    pub fn statement(&self) -> String {
        match self.notation {
            Notation::Regex => "regex".to_owned(),
            Notation::Textbook => format!("alphabet {}", self.letters()).trim_end().to_owned(),
        }
    }

    /// What the goal is about, as in "over ...".
    pub fn description(&self) -> String {
        match self.notation {
            Notation::Regex => "whole strings".to_owned(),
            Notation::Textbook if self.blocks.is_empty() => "any alphabet".to_owned(),
            Notation::Textbook => format!("the letters {}", self.letters()),
        }
    }

    fn letters(&self) -> String {
        let mut letters = Vec::from_iter(self.blocks.iter().map(|block| block.pattern.as_str()));
        letters.sort_unstable();
        letters.concat()
    }

    /// A string that just the expressions with the run `word` match.
    pub fn string(&self, word: &Word) -> String {
        let mut examples = FxHashMap::default();
        let example =
            |&name: &Name| *examples.entry(name).or_insert_with(|| self.blocks[name.index()].characters.example());
        word.actions.iter().map(example).collect()
    }

    /// The same in quotes, with nothing invisible.
    pub fn quoted(&self, word: &Word) -> String {
        format!("\"{}\"", String::from_iter(self.string(word).chars().map(|c| escaped(c, "\\\""))))
    }
}

/// The class that `name` spells, if it is safe to print beside any other.
fn class_named(name: &str, allowance: &mut Allowance) -> Option<Class> {
    let pattern = pattern_of(name).filter(|pattern| printable(pattern) == *pattern)?;
    let characters = class::of_pattern(&pattern, allowance)?;
    (characters.single().is_none() || characters.pattern() == pattern).then_some(Class { characters, pattern })
}
