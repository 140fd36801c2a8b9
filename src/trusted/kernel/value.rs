//! The values of program variables, and the arithmetic on them.

use std::collections::BTreeMap;

use super::{Name, Rejection, Sort};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Number(i64),
    Truth(bool),
    /// One of the names that a variable lists.
    Label(Name),
}

/// A value for each variable.
pub type Store = BTreeMap<Name, Value>;

/// The values that a variable may take. There is at least one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Domain {
    /// Both bounds are included.
    Range(i64, i64),
    Bool,
    /// Distinct labels.
    Labels(Vec<Name>),
}

impl Domain {
    pub fn sort(&self) -> Sort {
        match self {
            Domain::Range(..) => Sort::Number,
            Domain::Bool => Sort::Truth,
            Domain::Labels(_) => Sort::Label,
        }
    }

    pub fn size(&self) -> u128 {
        match self {
            Domain::Range(least, most) => u128::from(most.abs_diff(*least)) + 1,
            Domain::Bool => 2,
            Domain::Labels(labels) => labels.len() as u128,
        }
    }

    /// The value at `position`, which must be below the size.
    pub fn at(&self, position: u64) -> Value {
        match self {
            Domain::Range(least, _) => Value::Number(least.wrapping_add_unsigned(position)),
            Domain::Bool => Value::Truth(position == 1),
            Domain::Labels(labels) => Value::Label(labels[position as usize]),
        }
    }

    pub fn values(&self) -> impl Iterator<Item = Value> {
        (0..=(self.size() - 1) as u64).map(|position| self.at(position))
    }

    pub fn contains(&self, value: Value) -> bool {
        match (self, value) {
            (&Domain::Range(least, most), Value::Number(number)) => (least..=most).contains(&number),
            (Domain::Bool, Value::Truth(_)) => true,
            (Domain::Labels(labels), Value::Label(label)) => labels.contains(&label),
            _ => false,
        }
    }
}

/// An `i64` as two words, which keeps a [`super::Node`] small.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Whole(pub(super) u32, pub(super) u32);

impl From<i64> for Whole {
    fn from(number: i64) -> Self {
        Whole((number >> 32) as u32, number as u32)
    }
}

impl From<Whole> for i64 {
    fn from(Whole(high, low): Whole) -> Self {
        (u64::from(high) << 32 | u64::from(low)) as i64
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u32)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    /// Rounds down.
    Divide,
    /// `x - y (x / y)`, so it has the sign of `y`.
    Remainder,
    Min,
    Max,
}

impl Operator {
    /// There is no result for a division by zero.
    pub fn apply(self, x: i64, y: i64) -> Result<Option<i64>, Rejection> {
        let (x, y) = (i128::from(x), i128::from(y));
        let quotient = || if y < 0 { (-x).div_euclid(-y) } else { x.div_euclid(y) };
        let result = match self {
            Operator::Divide | Operator::Remainder if y == 0 => return Ok(None),
            Operator::Add => x + y,
            Operator::Subtract => x - y,
            Operator::Multiply => x * y,
            Operator::Divide => quotient(),
            Operator::Remainder => x - y * quotient(),
            Operator::Min => x.min(y),
            Operator::Max => x.max(y),
        };
        result.try_into().map(Some).map_err(|_| Rejection::Overflow)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u32)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparison {
    /// Whether it compares values other than numbers.
    pub fn is_equality(self) -> bool {
        matches!(self, Comparison::Equal | Comparison::Unequal)
    }

    pub fn holds(self, x: Value, y: Value) -> bool {
        match self {
            Comparison::Equal => x == y,
            Comparison::Unequal => x != y,
            Comparison::Less => x < y,
            Comparison::AtMost => x <= y,
            Comparison::Greater => x > y,
            Comparison::AtLeast => x >= y,
        }
    }
}
