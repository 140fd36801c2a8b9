//! What the user should be told about input that is well formed, but may not say what was meant.

use std::ops::Range;

use super::Source;
use super::error::{Place, Span, printable};

/// A sentence for the user, and the place that it is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    pub text: String,
    pub span: Option<Span>,
}

/// A kind of spelling that other notations read in another way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Doubt {
    /// `λ` or `e` for `1`, and `Ø` for `0`.
    Constant,
    /// `U` for `+`.
    Union,
    /// `b'` for `!b`.
    Prime,
    /// `a1` for `a 1`, and `a2` for `a^2`.
    Digit,
    /// `a+` for `a^+`.
    PostfixPlus,
}

/// When a remark is worth making.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occasion {
    Always,
    /// If the term before it turns out to be a test.
    AfterTest,
    /// If the goal is refuted, and true in the other reading.
    Refuted(Doubt),
}

/// It belongs to a place in the code, and so to every goal that uses that code.
#[derive(Clone, Debug)]
pub struct Remark {
    pub occasion: Occasion,
    pub text: String,
    source: Source,
    bytes: Range<usize>,
}

impl Remark {
    pub fn new(occasion: Occasion, place: Place, text: &str) -> Self {
        Self { occasion, text: printable(text), source: place.source.clone(), bytes: place.start..place.end }
    }

    pub fn doubt(&self) -> Option<Doubt> {
        if let Occasion::Refuted(doubt) = self.occasion { Some(doubt) } else { None }
    }
}

/// The most warnings for one goal.
const MAX_WARNINGS: usize = 8;

/// The remarks that hold whatever the verdict is, each sentence once.
pub fn warnings(remarks: &[&Remark]) -> Vec<Warning> {
    let mut warnings: Vec<Warning> = Vec::new();
    for Remark { text, source, bytes, .. } in remarks.iter().filter(|remark| remark.doubt().is_none()) {
        if warnings.len() < MAX_WARNINGS && warnings.iter().all(|earlier| earlier.text != *text) {
            warnings.push(Warning { text: text.clone(), span: Some(source.place(bytes.start, bytes.end).span()) });
        }
    }
    warnings
}
