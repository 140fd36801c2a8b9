//! Errors.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::syntax::{InputError, printable};

/// Why an input was refused or a certificate rejected. It prints as a message for a person, whose wording may change.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    pub(super) fn new(cause: impl fmt::Display) -> Self {
        Self(cause.to_string())
    }

    pub(super) fn input(cause: InputError) -> Self {
        Self::new(cause)
    }
}

/// Runs `work`, and puts a panic in it into words.
pub fn catch_fault<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        format!("internal error, please report it: {}", printable(message.unwrap_or("a step failed")))
    })
}
