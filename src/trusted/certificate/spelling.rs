//! The notes that say how the user wrote terms. The printer uses one only if it expands to the term that it labels.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::trusted::kernel::Term;

#[derive(Clone, Debug, Default)]
pub struct Spelling {
    /// The `let`s, in order.
    pub lets: Vec<(String, Term)>,
    pub forms: BTreeMap<Term, Form>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Form {
    /// `b x + !b y` or `b x + !b`.
    If,
    /// `(b x)* !b`.
    While,
    /// `x^n`: this many copies, grouped to the left.
    Power(u32),
}
