//! The commutative, idempotent semirings that weights come from.

use num_rational::BigRational;
use num_traits::ToPrimitive;
use serde::{Deserialize, Serialize};

use super::exact::{Amount, Exact, Fractions};
use super::pool::Pool;
use super::table::{Table, TableSource};

/// The most elements that a finite semiring may have.
pub const MAX_ELEMENTS: u64 = 1 << 24;

/// The most products in one semiring. One more, on factors of two elements, would have too many elements anyway.
pub const MAX_PRODUCTS: u32 = 23;

/// An element of a semiring, by its number. `docs/certificates.md` gives the numbering of each finite family.
/// In a semiring with no size, numbers go by first use: they mean nothing outside that [`Semiring`] and its later forks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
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
    /// One of the six with no size.
    Exact(Exact),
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
    Tropical {
        cap: u32,
    },
    Arctic {
        cap: u32,
    },
    Lukasiewicz {
        top: u32,
    },
    Godel,
    Powerset,
    Product(Box<Semiring>, Box<Semiring>),
    Table(Table),
    Fractions(Fractions),
    /// A product with a factor that has no size.
    Pairs(Box<Semiring>, Box<Semiring>, Pool<(Weight, Weight)>),
}

/// A semiring whose laws hold: by construction for a built-in family, by [`Table::new`] for a table.
#[derive(Clone, Debug)]
pub struct Semiring {
    family: Family,
    arithmetic: Arithmetic,
    size: Option<u32>,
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
                let Some((rows, columns)) = first.size.zip(second.size) else {
                    let pool = Pool::default();
                    let pair = |of: fn(&Self) -> Weight| Weight(pool.intern((of(&first), of(&second)), 0).unwrap_or(0));
                    let constants = [Self::zero, Self::one, Self::top].map(pair);
                    return Ok(Self::with_no_size(
                        family,
                        Arithmetic::Pairs(first.into(), second.into(), pool),
                        constants,
                    ));
                };
                let size = sized(u64::from(rows) * u64::from(columns))?;
                let constants = [Self::zero, Self::one, Self::top].map(|of| of(&first).0 * columns + of(&second).0);
                (Arithmetic::Product(Box::new(first), Box::new(second)), size, constants)
            }
            Family::Table(source) => {
                let table = Table::new(source)?;
                let (size, constants) = (table.size(), table.zero_one_top());
                (Arithmetic::Table(table), size, constants)
            }
            &Family::Exact(kind) => {
                let fractions = Fractions::new(kind);
                let constants = fractions.zero_one_top();
                return Ok(Self::with_no_size(family, Arithmetic::Fractions(fractions), constants));
            }
        };
        Ok(Self { family, arithmetic, size: Some(size), zero: Weight(zero), one: Weight(one), top: Weight(top) })
    }

    fn with_no_size(family: Family, arithmetic: Arithmetic, [zero, one, top]: [Weight; 3]) -> Self {
        Self { family, arithmetic, size: None, zero, one, top }
    }

    /// A copy that numbers its new weights by itself, so that the work on one goal does not depend on another's.
    pub fn fork(&self) -> Self {
        self.clone()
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
            Arithmetic::Product(first, second) | Arithmetic::Pairs(first, second, _) => Some((first, second)),
            _ => None,
        }
    }

    /// The parts of an element of a product.
    pub fn split(&self, weight: Weight) -> Option<(Weight, Weight)> {
        match &self.arithmetic {
            Arithmetic::Product(_, second) => {
                second.size.map(|size| (Weight(weight.0 / size), Weight(weight.0 % size)))
            }
            Arithmetic::Pairs(_, _, pool) => pool.get(weight.0),
            _ => None,
        }
    }

    /// The element of a product with these parts, which must be elements of its factors.
    pub fn pair(&self, first: Weight, second: Weight) -> Weight {
        assert!(self.factors().is_some_and(|it| it.0.contains(first) && it.1.contains(second)), "no such pair");
        self.pair_of_elements(first, second)
    }

    fn pair_of_elements(&self, first: Weight, second: Weight) -> Weight {
        match &self.arithmetic {
            Arithmetic::Pairs(_, _, pool) => pool.intern((first, second), 0).map(Weight).unwrap_or_else(|| {
                pool.overflow();
                self.zero
            }),
            _ => Weight(first.0 * self.factors().and_then(|it| it.1.size).expect("it is a product") + second.0),
        }
    }

    /// How many elements it has, if it is finite.
    pub fn size(&self) -> Option<u32> {
        self.size
    }

    #[inline]
    pub fn contains(&self, weight: Weight) -> bool {
        match &self.arithmetic {
            Arithmetic::Fractions(fractions) => fractions.contains(weight),
            Arithmetic::Pairs(_, _, pool) => pool.contains(weight.0),
            _ => Some(weight.0) < self.size,
        }
    }

    /// Its elements, if it is finite.
    pub fn elements(&self) -> Option<impl Iterator<Item = Weight> + Clone + use<>> {
        self.size.map(|size| (0..size).map(Weight))
    }

    /// Whether a result has ever been too long to keep. Such a result is given as zero, so nothing that was computed may
    /// be believed until this has been asked.
    #[inline]
    pub fn overflowed(&self) -> bool {
        match &self.arithmetic {
            Arithmetic::Fractions(fractions) => fractions.pool.overflowed(),
            Arithmetic::Pairs(first, second, pool) => pool.overflowed() || first.overflowed() || second.overflowed(),
            _ => false,
        }
    }

    /// How many factors with numbers of their own an operation works on.
    pub fn cost_of_an_operation(&self) -> usize {
        match &self.arithmetic {
            Arithmetic::Pairs(first, second, _) => first.cost_of_an_operation() + second.cost_of_an_operation(),
            _ => 1,
        }
    }

    /// The memory that its numbers take.
    pub fn bytes(&self) -> usize {
        match &self.arithmetic {
            Arithmetic::Fractions(fractions) => fractions.pool.bytes(),
            Arithmetic::Pairs(first, second, pool) => pool.bytes() + first.bytes() + second.bytes(),
            _ => 0,
        }
    }

    pub fn is_of_numbers(&self) -> bool {
        !matches!(self.family, Family::Powerset(_) | Family::Product(..) | Family::Table(_))
    }

    /// The number that an element stands for, in a semiring of numbers.
    pub fn amount(&self, weight: Weight) -> Option<Amount> {
        Some(match &self.arithmetic {
            Arithmetic::Fractions(fractions) => fractions.amount(weight),
            Arithmetic::Tropical { .. } if weight == self.zero => Amount::Infinity,
            Arithmetic::Arctic { .. } if weight == self.zero => Amount::MinusInfinity,
            Arithmetic::Tropical { .. } | Arithmetic::Arctic { .. } => Amount::whole(weight.0.into()),
            Arithmetic::Lukasiewicz { .. } | Arithmetic::Godel => {
                Amount::Finite(BigRational::new(weight.0.into(), self.one.0.into()))
            }
            _ => return None,
        })
    }

    /// The element that stands for exactly this number, if there is one.
    pub fn of_amount(&self, amount: Amount) -> Option<Weight> {
        let whole = |number: BigRational| number.numer().to_u32().filter(|_| number.is_integer());
        match (&self.arithmetic, amount) {
            (Arithmetic::Fractions(fractions), amount) => fractions.weight(amount),
            (Arithmetic::Tropical { .. }, Amount::Infinity) => Some(self.zero),
            (Arithmetic::Arctic { .. }, Amount::MinusInfinity) => Some(self.zero),
            (Arithmetic::Tropical { cap } | Arithmetic::Arctic { cap }, Amount::Finite(number)) => {
                whole(number).filter(|it| it <= cap).map(Weight)
            }
            (Arithmetic::Lukasiewicz { .. } | Arithmetic::Godel, Amount::Finite(number)) => {
                whole(number * BigRational::from_integer(self.one.0.into())).filter(|&it| it <= self.one.0).map(Weight)
            }
            _ => None,
        }
    }

    /// As [`Semiring::of_amount`], for the result of a computation. One that is no element, or is too long to keep,
    /// gives zero, and in a semiring with no size that counts as [`Semiring::overflowed`].
    pub fn of_result(&self, amount: Amount) -> Weight {
        match &self.arithmetic {
            Arithmetic::Fractions(fractions) => fractions.kept(amount),
            _ => self.of_amount(amount).unwrap_or(self.zero),
        }
    }

    /// What `@E` weighs when `E` is this number. One above a cap is capped as a sum is, and any other that is no
    /// weight gives zero.
    pub fn of_whole(&self, number: i64) -> Weight {
        match &self.arithmetic {
            &Arithmetic::Tropical { cap } if number >= 0 => Weight(number.min(i64::from(cap) + 1) as u32),
            &Arithmetic::Arctic { cap } if number >= 0 => Weight(number.min(cap.into()) as u32),
            Arithmetic::Fractions(fractions) => fractions.of_whole(number),
            _ => self.of_result(Amount::whole(number)),
        }
    }

    /// The element with the value that `weight` has in `source`, a semiring of the same family.
    pub fn import(&self, source: &Semiring, weight: Weight) -> Option<Weight> {
        if self.size.is_some() || std::ptr::eq(self, source) {
            return Some(weight);
        }
        match (self.factors(), source.factors(), source.split(weight)) {
            (Some(own), Some(theirs), Some((first, second))) => {
                Some(self.pair(own.0.import(theirs.0, first)?, own.1.import(theirs.1, second)?))
            }
            _ => self.of_amount(source.amount(weight)?),
        }
    }

    /// An operation of a product, from that of its factors.
    fn by_part(&self, operation: fn(&Semiring, Weight, Weight) -> Weight, x: u32, y: u32) -> u32 {
        let parts = self.factors().zip(self.split(Weight(x)).zip(self.split(Weight(y))));
        let ((first, second), (x, y)) = parts.expect("they are elements of a product");
        self.pair_of_elements(operation(first, x.0, y.0), operation(second, x.1, y.1)).0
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
            Arithmetic::Product(..) | Arithmetic::Pairs(..) => self.by_part(Self::add, x, y),
            Arithmetic::Fractions(fractions) => fractions.add(Weight(x), Weight(y)).0,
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
            Arithmetic::Product(..) | Arithmetic::Pairs(..) => self.by_part(Self::mul, x, y),
            Arithmetic::Fractions(fractions) => fractions.mul(Weight(x), Weight(y)).0,
            Arithmetic::Table(table) => table.mul(x, y),
        })
    }

    /// The sum of all powers. `(1 + x)^n` is the sum of those up to `n`, and in a finite semiring it stops growing.
    pub fn star(&self, weight: Weight) -> Weight {
        match &self.arithmetic {
            Arithmetic::Fractions(fractions) => return fractions.star(weight),
            Arithmetic::Pairs(..) => return Weight(self.by_part(|factor, x, _| factor.star(x), weight.0, weight.0)),
            _ => {}
        }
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

#[cfg(test)]
impl Semiring {
    /// Counts so many more bytes in its own pool, which a test could not reach quickly by computing.
    pub fn fill_pool(&self, bytes: usize) {
        match &self.arithmetic {
            Arithmetic::Fractions(fractions) => fractions.pool.fill(bytes),
            Arithmetic::Pairs(_, _, pool) => pool.fill(bytes),
            _ => panic!("it has no pool"),
        }
    }
}
