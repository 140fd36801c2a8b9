//! The notes that say how the user wrote terms. The printer uses one only if it expands to the term that it labels.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::trusted::kernel::Term;

#[derive(Clone, Debug, Default)]
pub struct Spelling {
    /// The `let`s, in order.
    pub lets: Vec<(String, Term)>,
    pub forms: BTreeMap<Term, Form>,
    /// The goal was given as regular expressions, in this notation.
    pub notation: Option<Notation>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Notation {
    /// As with `--alphabet`.
    Textbook,
    /// As with `--regex`.
    Regex,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Form {
    /// `b x + !b y` or `b x + !b`.
    If,
    /// `(b x)* !b`.
    While,
    /// `x^n`: this many copies, grouped to the left.
    Power(u32),
    /// `x x*`, as `x^+`.
    Repeat,
    /// `1 + x`, as `x?`.
    Optional,
    /// `x{n,m}` or `x{n,}`, in a regular expression.
    Count(u32, Option<u32>),
    /// A weight with nothing before it. Where a goal has one, every `1@w` is shown as `@w`.
    Weight,
    /// `x; @E`, as `x@E`.
    Weighted,
    /// A test, as `[C]` with `and`, `or` and `not`.
    Condition,
    /// `[C]; b := true + ![C]; b := false`, as `b := [C]`.
    Flag,
}
