//! Errors and warnings, with their place in the input.

use std::fmt;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::syntax::{self, InputError, Span, printable};

/// Why an input was refused or a certificate rejected. It prints as a message for a person, whose wording may change.
///
/// ```
/// let error = wkat::Problem::parse("actions a\ngoal !a = 0").unwrap_err();
/// assert!(error.message().starts_with("`a` is an action"));
///
/// let place = error.place().unwrap();
/// assert_eq!((place.line(), place.column(), place.length()), (2, 7, 1));
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", .0.printed)]
pub struct Error(Box<ErrorParts>);

#[derive(Clone, Debug)]
struct ErrorParts {
    printed: String,
    message: String,
    help: Option<String>,
    place: Option<Place>,
}

impl Error {
    pub(super) fn new(cause: impl fmt::Display) -> Self {
        let message = cause.to_string();
        Self(ErrorParts { printed: message.clone(), message, help: None, place: None }.into())
    }

    pub(super) fn input(cause: InputError) -> Self {
        let (message, help) = (cause.message().to_owned(), cause.advice().map(str::to_owned));
        Self(ErrorParts { printed: cause.to_string(), message, help, place: cause.span().map(Place) }.into())
    }

    /// The cause alone, with no place, no excerpt and no advice.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What would be right.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// Where the cause stands in the input.
    pub fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }
}

/// A part of the input that was read, though it may have been meant otherwise. It prints as its message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    message: String,
    place: Option<Place>,
}

impl Warning {
    pub(super) fn new(warning: syntax::Warning) -> Self {
        Self { message: warning.text, place: warning.span.map(Place) }
    }

    /// How it was read, and how to ask for the other reading.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where it stands in the input.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}

/// A stretch of a file or of a flag's value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place(Span);

impl Place {
    /// The file's path, `<input>` for a text, or the flag: `-e` for a goal or an expression, `--assume`, and so on.
    pub fn source(&self) -> &str {
        &self.0.origin
    }

    /// From 1.
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// From 1, in characters.
    pub fn column(&self) -> usize {
        self.0.column
    }

    /// In characters. It is 0 at the end of the input.
    pub fn length(&self) -> usize {
        self.0.length
    }

    /// In the text as UTF-8, with `\n` for every line end and no byte-order mark.
    pub fn bytes(&self) -> Range<usize> {
        self.0.bytes.clone()
    }
}

/// Runs `work`, and puts a panic in it into words.
pub fn catch_fault<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        format!("internal error, please report it: {}", printable(message.unwrap_or("a step failed")))
    })
}
