//! Theorems, read as `=` and `<=`.

use crate::trusted::kernel::{Term, Theorem};

/// How two sides compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Order {
    Equal,
    Below,
}

/// A theorem, read as `left = right` or as `left <= right`. The equation `x + y = y` can be read either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fact {
    pub left: Term,
    pub order: Order,
    pub right: Term,
    pub theorem: Theorem,
}
