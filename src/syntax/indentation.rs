//! Indentation means nothing to the parser and much to a reader, so there is a warning where the two disagree.

use super::error::Place;
use super::lexer::{Kind, Tokens, is_blank};
use super::parser::Parser;

/// The longest start of a line, in bytes, that is measured. Text further right is not laid out for reading.
const LONGEST_MARGIN: usize = 200;
const TAB_WIDTH: usize = 4;

/// Where a token stands on its line, in columns.
#[derive(Clone, Copy)]
struct LinePosition {
    column: usize,
    /// Of the line.
    indentation: usize,
}

impl LinePosition {
    fn of(place: Place) -> Option<Self> {
        let before = &place.source.text()[..place.start];
        let line_start = match before.bytes().rev().take(LONGEST_MARGIN).position(|byte| byte == b'\n') {
            Some(distance) => before.len() - distance,
            None => (before.len() < LONGEST_MARGIN).then_some(0)?,
        };
        let margin = before[line_start..].chars();
        let width = |c: char| if c == '\t' { TAB_WIDTH } else { 1 };
        let indentation = margin.clone().take_while(|&c| is_blank(c)).map(width).sum();
        Some(Self { column: margin.map(width).sum(), indentation })
    }

    fn starts_line(self) -> bool {
        self.column == self.indentation
    }
}

impl<'s> Parser<'_, 's> {
    /// The least indentation of a line that continues the body which starts here, if the layout shows one.
    pub fn indentation_of_body(&self, keyword: Place) -> Option<usize> {
        let past_keyword =
            || LinePosition::of(keyword).filter(|it| it.starts_line() && keyword.start > 0).map(|it| it.column + 1);
        indentation_under(keyword, &self.tokens).or_else(past_keyword)
    }

    /// After the open body that started at `first`: the next statement is laid out as part of it.
    pub fn warn_of_indented_statement(&mut self, keyword: Place<'s>, first: Tokens<'s>) {
        let Kind::Sign(sign @ (";" | "+")) = self.tokens.kind else { return };
        // The sign may end a line or start the next.
        let next = if self.tokens.starts_line() { self.tokens } else { self.tokens.next() };
        let looks_inside = match indentation_under(keyword, &first) {
            Some(body) => LinePosition::of(next.place).is_some_and(|next| next.indentation >= body),
            None if next.starts_line() && sign == ";" => {
                let positions = LinePosition::of(first.place).zip(LinePosition::of(next.place));
                positions.is_some_and(|(body, next)| !body.starts_line() && body.column == next.column)
            }
            None => false,
        };
        if looks_inside {
            let (keyword, closer) = named(keyword);
            self.warn("indented", next.place, || {
                format!(
                    "the body of `{keyword}` ends at `{sign}`, so what follows is outside it, though it is indented as \
                     if inside; put the body in brackets, or close it with `{closer}`"
                )
            });
        }
    }

    /// At a factor that continues an open body.
    pub fn warn_of_outdented_factor(&mut self) {
        let Some(body) = self.context.indentation.filter(|_| self.tokens.starts_line()) else { return };
        if LinePosition::of(self.tokens.place).is_some_and(|factor| factor.column < body) {
            self.warn("outdented", self.tokens.place, || {
                "a body runs to the next `;` or `+`, so the line after it is inside it, though it is indented as if \
                 outside; put `;` between them"
                    .to_owned()
            });
        }
    }

    /// After the `else` of the `if` at `keyword`.
    pub fn warn_of_outdented_else(&mut self, keyword: Place<'s>) {
        let place = self.tokens.last;
        let Some((own, other)) = LinePosition::of(keyword).zip(LinePosition::of(place)) else { return };
        if own.starts_line() && other.starts_line() && other.column < own.column {
            self.warn("else", place, || {
                "`else` goes with the nearest `if`, though it is indented as if it went with an outer one; put the \
                 inner `if` in brackets, or close it with `fi`"
                    .to_owned()
            });
        }
    }
}

fn indentation_under(keyword: Place, first: &Tokens) -> Option<usize> {
    let body = first.starts_line().then(|| LinePosition::of(first.place))??;
    (body.column > LinePosition::of(keyword)?.indentation).then_some(body.column)
}

/// The keyword in lower case, and the word that closes it.
fn named(keyword: Place) -> (&'static str, &'static str) {
    if keyword.text().eq_ignore_ascii_case("if") { ("if", "fi") } else { ("while", "od") }
}
