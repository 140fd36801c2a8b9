//! Errors in input: what is wrong, where, and what would be right.

use std::fmt;
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::Source;
pub use crate::trusted::printable::printable;

/// How many characters of a line are shown on each side of an error, and of a word in a message.
const CONTEXT: usize = 48;

/// Where a message is cut short. One from a library may repeat a stretch of the input, of any length.
const MAX_MESSAGE: usize = 500;

pub type Parsed<T = ()> = Result<T, InputError>;

/// Why an input was refused. It prints the cause, then the line with a mark under the place, then advice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError(Box<Diagnosis>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Diagnosis {
    message: String,
    excerpt: Option<Excerpt>,
    help: Option<String>,
    is_limit: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Excerpt {
    span: Span,
    before: String,
    marked: String,
    after: String,
}

/// Where in the input an error or a warning belongs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Span {
    /// The file's path, or the flag.
    pub origin: String,
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
    /// In characters.
    pub length: usize,
    /// In the text as it was decoded, with `\n` for every line end.
    pub bytes: Range<usize>,
}

impl InputError {
    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub fn advice(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    pub fn span(&self) -> Option<Span> {
        self.0.excerpt.as_ref().map(|excerpt| excerpt.span.clone())
    }

    pub(crate) fn new(message: impl AsRef<str>) -> Self {
        Self(Box::new(Diagnosis {
            message: printable(&cut(message.as_ref(), MAX_MESSAGE)),
            excerpt: None,
            help: None,
            is_limit: false,
        }))
    }

    /// Says what would be right, in place of any earlier advice.
    pub(crate) fn help(mut self, help: impl AsRef<str>) -> Self {
        self.0.help = Some(printable(help.as_ref()));
        self
    }

    /// Marks it as caused by the size of the input, and not by how a word was read.
    pub(super) fn of_limit(mut self) -> Self {
        self.0.is_limit = true;
        self
    }

    pub(super) fn is_limit(&self) -> bool {
        self.0.is_limit
    }

    /// Offers `meant`, if there is such a word.
    pub(crate) fn suggesting(self, meant: Option<&str>) -> Self {
        match meant {
            Some(meant) => self.help(format!("did you mean {}?", quote(meant))),
            None => self,
        }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Diagnosis { message, excerpt, help, .. } = &*self.0;
        match excerpt {
            None => out.write_str(message)?,
            Some(Excerpt { span: Span { origin, line, column, .. }, before, marked, after }) => {
                let margin = " ".repeat(line.to_string().len());
                writeln!(out, "{origin}:{line}:{column}: {message}")?;
                writeln!(out, " {line} | {}", format!("{before}{marked}{after}").trim_end())?;
                write!(out, " {margin} | {}{}", " ".repeat(before.width()), "^".repeat(marked.width().max(1)))?;
            }
        }
        help.iter().try_for_each(|help| write!(out, "\nhelp: {help}"))
    }
}

impl std::error::Error for InputError {}

/// A stretch of a source, in bytes.
#[derive(Clone, Copy, Debug)]
pub struct Place<'s> {
    pub source: &'s Source,
    pub start: usize,
    pub end: usize,
}

impl<'s> Place<'s> {
    pub fn text(self) -> &'s str {
        &self.source.text()[self.start..self.end]
    }

    /// From here to the end of `last`.
    pub fn through(self, last: Place) -> Self {
        Self { end: last.end, ..self }
    }

    pub fn span(self) -> Span {
        let (line, line_start) = self.source.line_at(self.start);
        let column = 1 + self.source.text()[line_start..self.start].chars().count();
        let (origin, length) = (printable(self.source.origin()), self.text().chars().count());
        Span { origin, line, column, length, bytes: self.start..self.end }
    }

    /// For a message about another place: `line 3`, with the source's name if that is another one.
    pub fn seen_from(self, other: Place) -> String {
        let line = format!("line {}", self.source.line_at(self.start).0);
        if std::ptr::eq(self.source, other.source) { line } else { format!("{}, {line}", self.source.origin()) }
    }

    #[cold]
    pub fn error(self, message: impl AsRef<str>) -> InputError {
        let (head, tail) = self.source.text().split_at(self.start);
        let before = head.rsplit('\n').next().unwrap_or_default();
        let rest = tail.split('\n').next().unwrap_or_default();
        let (marked, after) = rest.split_at(prefix(&rest[..rest.len().min(self.end - self.start)], CONTEXT).len());
        let shown = |text: &str| printable(&text.replace('\t', " "));
        let before_shown = match before.char_indices().rev().nth(CONTEXT) {
            Some((start, _)) => format!("...{}", &before[start..]),
            None => before.to_owned(),
        };
        let mut error = InputError::new(message);
        if self.source.is_legacy() && !(before.is_ascii() && rest.is_ascii()) {
            error.0.message += " (the file is not in UTF-8, and was read as Windows-1252)";
        }
        error.0.excerpt = Some(Excerpt {
            span: self.span(),
            before: shown(&before_shown),
            marked: shown(marked),
            after: shown(&shorten(after)),
        });
        error
    }
}

fn prefix(text: &str, characters: usize) -> &str {
    text.char_indices().nth(characters).map_or(text, |(end, _)| &text[..end])
}

fn cut(text: &str, characters: usize) -> String {
    let kept = prefix(text, characters);
    if kept.len() < text.len() { format!("{kept}...") } else { text.to_owned() }
}

/// `text`, cut short if it is long.
pub fn shorten(text: &str) -> String {
    cut(text, CONTEXT)
}

/// A piece of input, for a message.
pub fn quote(text: &str) -> String {
    format!("`{}`", shorten(text))
}

/// The first of the nearest `candidates`, if it is near enough for `word` to be a slip for it.
pub fn suggest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (word, length) = (word.to_lowercase(), word.chars().count());
    let slips = match length {
        0..=2 => 0,
        3..=5 => 1,
        6..=CONTEXT => 2,
        _ => return None,
    };
    let comparable = candidates.into_iter().filter(|candidate| candidate.chars().count().abs_diff(length) <= slips);
    let distances = comparable.map(|candidate| (strsim::osa_distance(&word, &candidate.to_lowercase()), candidate));
    distances.filter(|&(distance, _)| distance <= slips).min_by_key(|&(distance, _)| distance).map(|(_, it)| it)
}
