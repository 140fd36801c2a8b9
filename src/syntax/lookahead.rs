//! The questions that the parser must answer before it reads on. Each costs one pass over part of a statement.

use rustc_hash::FxHashSet;

use super::lexer::{Kind, Tokens};
use super::parser::{Parser, ends_statement};

/// The most tokens in the braces of [`Parser::at_latex_group`]. With no bound, nested braces would take quadratic time.
const LONGEST_GROUP: usize = 200;

/// What is open at a token, for matching `fi` and `od`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Open {
    Bracket,
    /// The test of the `if` or `while` at this offset. It comes with the word that would close the body.
    Test(usize, &'static str),
    /// The closing word is empty if the body is in braces.
    Body {
        start: usize,
        closer: &'static str,
        takes_else: bool,
    },
}

pub fn is_relation(kind: Kind) -> bool {
    matches!(kind, Kind::Sign("=" | "<=" | ">="))
}

impl<'s> Parser<'_, 's> {
    /// The tokens from `start` to the end of the statement. A word after `@` is a weight, whatever it spells.
    pub fn ahead(&self, start: Tokens<'s>) -> impl Iterator<Item = (Tokens<'s>, Kind)> {
        let tokens = std::iter::successors(Some(start), |it| Some(it.next()));
        let kinds = tokens.scan(false, |is_weight, it| {
            let is_word = std::mem::replace(is_weight, it.at("@")) && matches!(it.kind, Kind::Word | Kind::Keyword(_));
            Some((it, if is_word && !ends_statement(it.kind) { Kind::Word } else { self.kind_of(&it) }))
        });
        kinds.take_while(|&(_, kind)| !ends_statement(kind))
    }

    /// As [`Self::ahead`], up to what closes the bracket or the test that `start` is in, and with whether each token
    /// stands directly in that.
    pub fn inside(&self, start: Tokens<'s>) -> impl Iterator<Item = (Tokens<'s>, Kind, bool)> {
        // For each open thing, whether it is the test of an `if` or a `while`.
        self.ahead(start).scan(Vec::new(), |open: &mut Vec<bool>, (tokens, kind)| {
            let is_direct = open.is_empty();
            match kind {
                Kind::Sign("{") if open.last() == Some(&true) => *open.last_mut()? = false,
                Kind::Sign("(" | "[" | "{") => open.push(false),
                Kind::Keyword("if" | "while") => open.push(true),
                Kind::Sign(")" | "]" | "}") | Kind::Keyword("then" | "do") => _ = open.pop()?,
                _ => {}
            }
            Some((tokens, kind, is_direct))
        })
    }

    /// Whether the condition that starts here has a variable.
    pub fn condition_has_variable(&self) -> bool {
        let mut condition =
            self.inside(self.tokens).take_while(|&(_, kind, is_direct)| !(is_direct && kind == Kind::Sign("{")));
        self.reading.has_variables && condition.any(|(it, ..)| self.definition_at(&it).is_some_and(|it| it.is_value()))
    }

    /// Whether a relation of its own starts at `start`, and not only more of the current one.
    pub fn starts_relation(&self, start: Tokens<'s>) -> bool {
        let mut direct = self.inside(start).filter_map(|(_, kind, is_direct)| is_direct.then_some(kind));
        let decides = |&kind: &Kind| is_relation(kind) || matches!(kind, Kind::Sign("and" | "," | "=>" | "<=>"));
        start.at("{") || direct.find(decides).is_some_and(is_relation)
    }

    /// Whether a bracket opens here that holds a whole relation.
    pub fn at_bracketed_relation(&self) -> bool {
        let is_closed = || self.inside(self.tokens.next()).last().is_some_and(|(last, ..)| last.next().at(")"));
        self.tokens.at("(") && self.starts_relation(self.tokens.next()) && is_closed()
    }

    /// Whether a brace opens here that only groups the base of an exponent, as in `{(a b)}^*`.
    pub fn at_latex_group(&self) -> bool {
        let last = || self.inside(self.tokens.next()).take(LONGEST_GROUP).last().map(|(last, ..)| last.next());
        self.tokens.place.text() == "{" && last().is_some_and(|close| close.at("}") && close.next().at("^"))
    }

    /// Whether the `if` or `while` that stands here has a `fi` or an `od`. Each of those closes the nearest that it can.
    pub fn is_closed(&mut self) -> bool {
        if self.statement.closed.is_none() {
            self.statement.closed = Some(self.closed_from_here());
        }
        self.statement.closed.as_ref().is_some_and(|closed| closed.contains(&self.tokens.place.start))
    }

    fn closed_from_here(&self) -> FxHashSet<usize> {
        let (mut open, mut closed) = (Vec::new(), FxHashSet::default());
        for (tokens, kind) in self.ahead(self.tokens) {
            // Ends the bodies that have no closing word, up to the first thing that is `wanted` or is no body.
            let mut end_bodies = |wanted: &dyn Fn(&'static str, bool) -> bool| loop {
                match open.pop() {
                    Some(Open::Body { closer, takes_else, .. }) if !wanted(closer, takes_else) => {}
                    other => break other,
                }
            };
            match kind {
                Kind::Keyword("if") => open.push(Open::Test(tokens.place.start, "fi")),
                Kind::Keyword("while") => open.push(Open::Test(tokens.place.start, "od")),
                Kind::Keyword("then" | "do") => {
                    if let Some(Open::Test(start, closer)) = end_bodies(&|_, _| false) {
                        open.push(Open::Body { start, closer, takes_else: closer == "fi" });
                    }
                }
                Kind::Keyword("else") => match end_bodies(&|_, takes_else| takes_else) {
                    Some(Open::Body { start, closer, .. }) => {
                        open.push(Open::Body { start, closer, takes_else: false })
                    }
                    other => open.extend(other),
                },
                Kind::Sign(word @ ("fi" | "od")) => match end_bodies(&|closer, _| closer == word) {
                    Some(Open::Body { start, .. }) => _ = closed.insert(start),
                    other => open.extend(other),
                },
                Kind::Sign(")" | "]" | "}") => _ = end_bodies(&|_, _| false),
                Kind::Sign("(" | "[" | "{") => {
                    if let (Kind::Sign("{"), Some(top @ &mut Open::Test(start, closer))) = (kind, open.last_mut()) {
                        *top = Open::Body { start, closer: "", takes_else: closer == "fi" };
                    }
                    open.push(Open::Bracket);
                }
                _ => {}
            }
        }
        closed
    }
}
