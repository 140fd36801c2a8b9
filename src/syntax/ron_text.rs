//! RON and JSON as people save them, with errors that point into the source.

use ron::extensions::Extensions;
use rustc_hash::FxHashMap;
use serde::de::DeserializeOwned;

use super::Source;
use super::error::{Parsed, Place, quote, suggest};
use super::lexer::{between_quotes, is_blank, string_length};

/// A stretch of a source in which curly quotes are straight, odd blanks plain and comments blank. Every character
/// keeps its line and column.
pub struct DataText<'s> {
    pub place: Place<'s>,
    text: String,
    /// Where each string first stands, by what is between its quotes.
    strings: FxHashMap<&'s str, Place<'s>>,
}

impl<'s> DataText<'s> {
    /// All of `source`. RON lets a struct start with its name, and any name will do.
    pub fn whole(source: &'s Source) -> Self {
        let mut document = Self::tidy(source.place(0, source.text().len()), false);
        let named = document.text.trim_start();
        let unnamed = named.trim_start_matches(|c: char| c.is_ascii_alphabetic());
        if unnamed.trim_start().starts_with('(') {
            let (start, length) = (document.text.len() - named.len(), named.len() - unnamed.len());
            document.text.replace_range(start..start + length, &" ".repeat(length));
        }
        document
    }

    /// From the opening bracket at `start` to the one that closes it, or to the end of the source.
    pub fn bracketed(start: Place<'s>) -> Self {
        Self::tidy(Place { end: start.source.text().len(), ..start }, true)
    }

    fn tidy(place: Place<'s>, ends_with_bracket: bool) -> Self {
        let (mut rest, mut text, mut depth) = (place.text(), String::new(), 0isize);
        let mut strings = FxHashMap::default();
        while let Some(first) = rest.chars().next() {
            let length = if let Some(length) = raw_string_length(rest) {
                text.push_str(&rest[..length]);
                length
            } else if let Some(length) = comment_length(rest) {
                text.extend(rest[..length].chars().map(|c| if c == '\n' { c } else { ' ' }));
                length
            } else if let Some(length) = string_length(rest) {
                let (inner, start) = (between_quotes(&rest[..length]), place.end - rest.len());
                strings.entry(inner).or_insert(place.source.place(start, start + length));
                text.extend(["\"", inner, "\""]);
                length
            } else if "\"“”„'‘’‚«".contains(first) {
                // Looking for the end of a string again at each quote of the line would be quadratic.
                let length = rest.find('\n').unwrap_or(rest.len());
                text.push_str(&rest[..length]);
                length
            } else {
                text.push(if first != '\n' && is_blank(first) { ' ' } else { first });
                depth += isize::from(first == '(') - isize::from(first == ')');
                first.len_utf8()
            };
            rest = &rest[length..];
            if ends_with_bracket && depth == 0 {
                break;
            }
        }
        Self { place: Place { end: place.end - rest.len(), ..place }, text, strings }
    }

    pub fn is_json(&self) -> bool {
        self.text.trim_start().starts_with('{')
    }

    /// `what` names the thing in an error.
    pub fn ron<T: DeserializeOwned>(&self, what: &str) -> Parsed<T> {
        if self.text.trim().is_empty() {
            return Err(self.start().error(format!("this is not {what}: the file is empty")));
        }
        let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
        options.from_str(&self.text).map_err(|error| {
            let place = self.position(error.span.start.line, error.span.start.col);
            let (why, meant) = match &error.code {
                ron::Error::MissingStructField { field, .. } => (format!("the field `{field}` is missing"), None),
                ron::Error::NoSuchStructField { expected, found, .. } => {
                    let why = format!("{} is not among its fields, {}", quote(found), expected.join(", "));
                    (why, suggest(found, expected.iter().copied()))
                }
                other => (other.to_string(), None),
            };
            place.error(format!("this is not {what}: {why}")).suggesting(meant)
        })
    }

    pub fn json<T: DeserializeOwned>(&self, what: &str) -> Parsed<T> {
        serde_json::from_str(&self.text).map_err(|error| {
            let line = self.text.split('\n').nth(error.line().saturating_sub(1)).unwrap_or_default();
            let column = line.char_indices().take_while(|&(at, _)| at < error.column()).count();
            let why = error.to_string();
            let why = why.split(" at line ").next().unwrap_or_default();
            self.position(error.line(), column).error(format!("this is not {what}: {why}"))
        })
    }

    /// Where the string `value` first stands, or else the start.
    pub fn find(&self, value: &str) -> Place<'s> {
        self.strings.get(value).copied().unwrap_or(self.start())
    }

    pub fn start(&self) -> Place<'s> {
        Place { end: self.place.start, ..self.place }
    }

    fn position(&self, line: usize, column: usize) -> Place<'s> {
        let earlier = self.text.split_inclusive('\n').take(line.saturating_sub(1));
        let at = self.offset(earlier.map(|line| line.chars().count()).sum::<usize>() + column.saturating_sub(1));
        self.place.source.place(at, at)
    }

    /// The byte of the source that lies so many characters into the document.
    fn offset(&self, characters: usize) -> usize {
        self.place.text().char_indices().nth(characters).map_or(self.place.end, |(at, _)| self.place.start + at)
    }
}

/// RON's comments, and those of the problem language.
fn comment_length(text: &str) -> Option<usize> {
    if let Some(comment) = text.strip_prefix("/*") {
        return Some(comment.find("*/").map_or(text.len(), |at| at + 4));
    }
    (text.starts_with("//") || text.starts_with('#')).then(|| text.find('\n').unwrap_or(text.len()))
}

/// `r"..."`, with any number of `#` around the quotes.
fn raw_string_length(text: &str) -> Option<usize> {
    let fenced = text.strip_prefix('r')?;
    let quoted = fenced.trim_start_matches('#');
    let (inner, closer) = (quoted.strip_prefix('"')?, format!("\"{}", &fenced[..fenced.len() - quoted.len()]));
    Some(inner.find(&closer).map_or(text.len(), |at| text.len() - inner.len() + at + closer.len()))
}
