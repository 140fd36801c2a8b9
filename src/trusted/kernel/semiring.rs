//! The finite, commutative, idempotent semirings that weights come from.

use serde::{Deserialize, Serialize};

use super::table::{Table, TableSource};

/// The most elements that a semiring may have.
pub const MAX_ELEMENTS: u64 = 1 << 24;

/// The most products in one semiring. One more, on factors of two elements, would have too many elements anyway.
pub const MAX_PRODUCTS: u32 = 23;

/// An element of a semiring, by its number. `docs/certificates.md` gives the numbering of each family.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Weight(pub u32);

/// A semiring as it is asked for, not yet checked.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Family {
    /// 0 and 1.
    Bool,
    /// Costs `0..=N` under their own number, then infinity.
    Tropical(u32),
    /// Costs `0..=N` under their own number, then minus infinity.
    Arctic(u32),
    /// Element `k` of `n` is `k/(n-1)`.
    Lukasiewicz(u32),
    /// Element `k` of `n` is `k/(n-1)`.
    Godel(u32),
    /// Bit `i` of an element says whether it holds member `i`.
    Powerset(Vec<String>),
    /// The pair `(s, t)` is `s * size of the second + t`.
    Product(Box<Family>, Box<Family>),
    /// Elements in the order listed.
    Table(TableSource),
}

impl Family {
    fn products(&self) -> u32 {
        if let Family::Product(first, second) = self { 1 + first.products() + second.products() } else { 0 }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SemiringError {
    #[error("a semiring may have at most {MAX_ELEMENTS} elements")]
    TooLarge,
    #[error("the limit on products in one semiring is {MAX_PRODUCTS}")]
    TooManyProducts,
    #[error("`{0}` needs at least 2 elements")]
    TooSmall(&'static str),
    #[error("{0:?} cannot be a member of a powerset: members are names, each listed once")]
    BadMember(String),
    #[error("{0}")]
    BadTable(String),
    #[error("the table is not a commutative, idempotent semiring: {law} fails at {elements}")]
    BrokenLaw { law: &'static str, elements: String },
}

#[derive(Clone, Debug)]
enum Arithmetic {
    Tropical { cap: u32 },
    Arctic { cap: u32 },
    Lukasiewicz { top: u32 },
    Godel,
    Powerset,
    Product(Box<Semiring>, Box<Semiring>),
    Table(Table),
}

/// A semiring whose laws hold: by construction for a built-in family, by [`Table::new`] for a table.
#[derive(Clone, Debug)]
pub struct Semiring {
    family: Family,
    arithmetic: Arithmetic,
    size: u32,
    zero: Weight,
    one: Weight,
    top: Weight,
}

impl Semiring {
    pub fn new(family: Family) -> Result<Self, SemiringError> {
        let sized = |size: u64| if size <= MAX_ELEMENTS { Ok(size as u32) } else { Err(SemiringError::TooLarge) };
        let (arithmetic, size, [zero, one, top]) = match &family {
            Family::Bool => (Arithmetic::Godel, 2, [0, 1, 1]),
            &Family::Tropical(cap) => (Arithmetic::Tropical { cap }, sized(u64::from(cap) + 2)?, [cap + 1, 0, 0]),
            &Family::Arctic(cap) => (Arithmetic::Arctic { cap }, sized(u64::from(cap) + 2)?, [cap + 1, 0, cap]),
            Family::Lukasiewicz(0 | 1) => return Err(SemiringError::TooSmall("lukasiewicz")),
            Family::Godel(0 | 1) => return Err(SemiringError::TooSmall("godel")),
            &Family::Lukasiewicz(n) => (Arithmetic::Lukasiewicz { top: n - 1 }, sized(n.into())?, [0, n - 1, n - 1]),
            &Family::Godel(n) => (Arithmetic::Godel, sized(n.into())?, [0, n - 1, n - 1]),
            Family::Powerset(members) => {
                let size = sized(1 << members.len().min(63))?;
                for (position, member) in members.iter().enumerate() {
                    if !super::is_name(member) || members[..position].contains(member) {
                        return Err(SemiringError::BadMember(member.clone()));
                    }
                }
                (Arithmetic::Powerset, size, [0, size - 1, size - 1])
            }
            Family::Product(..) if family.products() > MAX_PRODUCTS => return Err(SemiringError::TooManyProducts),
            Family::Product(first, second) => {
                let (first, second) = (Self::new((**first).clone())?, Self::new((**second).clone())?);
                let size = sized(u64::from(first.size) * u64::from(second.size))?;
                let constants = [Self::zero, Self::one, Self::top].map(|of| of(&first).0 * second.size + of(&second).0);
                (Arithmetic::Product(Box::new(first), Box::new(second)), size, constants)
            }
            Family::Table(source) => {
                let table = Table::new(source)?;
                let (size, constants) = (table.size(), table.zero_one_top());
                (Arithmetic::Table(table), size, constants)
            }
        };
        Ok(Self { family, arithmetic, size, zero: Weight(zero), one: Weight(one), top: Weight(top) })
    }

    pub fn boolean() -> Self {
        Self::new(Family::Bool).expect("bool has no parameter that could be wrong")
    }

    pub fn family(&self) -> &Family {
        &self.family
    }

    /// The two factors of a product.
    pub fn factors(&self) -> Option<(&Semiring, &Semiring)> {
        match &self.arithmetic {
            Arithmetic::Product(first, second) => Some((first, second)),
            _ => None,
        }
    }

    pub fn size(&self) -> u32 {
        self.size
    }

    pub fn contains(&self, weight: Weight) -> bool {
        weight.0 < self.size
    }

    pub fn elements(&self) -> impl Iterator<Item = Weight> + use<> {
        (0..self.size).map(Weight)
    }

    pub fn zero(&self) -> Weight {
        self.zero
    }

    pub fn one(&self) -> Weight {
        self.one
    }

    /// The sum of all weights.
    pub fn top(&self) -> Weight {
        self.top
    }

    pub fn add(&self, Weight(x): Weight, Weight(y): Weight) -> Weight {
        Weight(match &self.arithmetic {
            Arithmetic::Tropical { .. } => x.min(y),
            Arithmetic::Arctic { .. } if x == self.zero.0 || y == self.zero.0 => x.min(y),
            Arithmetic::Arctic { .. } | Arithmetic::Lukasiewicz { .. } | Arithmetic::Godel => x.max(y),
            Arithmetic::Powerset => x | y,
            Arithmetic::Product(first, second) => by_part(first, second, Self::add, x, y),
            Arithmetic::Table(table) => table.add(x, y),
        })
    }

    pub fn mul(&self, Weight(x): Weight, Weight(y): Weight) -> Weight {
        Weight(match &self.arithmetic {
            Arithmetic::Tropical { cap } => (x + y).min(cap + 1),
            Arithmetic::Arctic { .. } if x == self.zero.0 || y == self.zero.0 => self.zero.0,
            Arithmetic::Arctic { cap } => (x + y).min(*cap),
            Arithmetic::Lukasiewicz { top } => (x + y).saturating_sub(*top),
            Arithmetic::Godel => x.min(y),
            Arithmetic::Powerset => x & y,
            Arithmetic::Product(first, second) => by_part(first, second, Self::mul, x, y),
            Arithmetic::Table(table) => table.mul(x, y),
        })
    }

    /// The sum of all powers. `(1 + x)^n` is the sum of those up to `n`, and it stops growing as the semiring is finite.
    pub fn star(&self, weight: Weight) -> Weight {
        let mut sum = self.add(self.one, weight);
        loop {
            let square = self.mul(sum, sum);
            if square == sum {
                return sum;
            }
            sum = square;
        }
    }

    /// The order of the semiring: `x + y = y`.
    pub fn is_below(&self, x: Weight, y: Weight) -> bool {
        self.add(x, y) == y
    }
}

fn by_part(first: &Semiring, second: &Semiring, op: fn(&Semiring, Weight, Weight) -> Weight, x: u32, y: u32) -> u32 {
    let size = second.size;
    op(first, Weight(x / size), Weight(y / size)).0 * size + op(second, Weight(x % size), Weight(y % size)).0
}
