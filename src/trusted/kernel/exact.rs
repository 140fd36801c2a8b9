//! The six semirings with no size, on exact fractions.

use std::fmt;
use std::sync::LazyLock;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use serde::{Deserialize, Serialize};

use super::Weight;
use super::pool::Pool;

/// The most decimal digits above, and below, the line of a fraction in lowest terms.
pub const MAX_DIGITS: u32 = 2000;

/// The most work that exact arithmetic may do in one semiring, which bounds its time. An operation on fractions of
/// `n` 64-bit words in all counts `n` if it compares them, and `n²` if it must bring a result to lowest terms.
const MAX_WORK: u64 = 1 << 32;

/// A whole number below this is its own [`Weight`], so most costs need no pool.
pub const SMALL: u32 = 1 << 30;
const INFINITY: Weight = Weight(SMALL);
const MINUS_INFINITY: Weight = Weight(SMALL + 1);
const FIRST_POOLED: u32 = SMALL + 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Exact {
    /// Numbers from 0 and infinity, with min and sum.
    Tropical,
    /// Minus infinity, numbers from 0 and infinity, with max and sum.
    Arctic,
    /// Numbers from 0 to 1, with max and product.
    Viterbi,
    /// Numbers from 0 and infinity, with max and min.
    Bottleneck,
    /// Numbers from 0 to 1, with max and `max(0, x + y - 1)`.
    Lukasiewicz,
    /// Numbers from 0 to 1, with max and min.
    Godel,
}

/// What a weight stands for in a semiring of numbers, in the usual order of numbers.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Amount {
    MinusInfinity,
    Finite(BigRational),
    Infinity,
}

impl Amount {
    pub fn whole(number: i64) -> Self {
        Amount::Finite(BigRational::from_integer(number.into()))
    }

    pub fn is_too_long(&self) -> bool {
        static BOUND: LazyLock<BigUint> = LazyLock::new(|| BigUint::from(10u32).pow(MAX_DIGITS));
        matches!(self, Amount::Finite(it) if it.numer().magnitude().max(it.denom().magnitude()) >= &*BOUND)
    }
}

/// As a certificate has it: `12`, `1/3`, `inf` or `-inf`.
impl fmt::Display for Amount {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Amount::MinusInfinity => out.write_str("-inf"),
            Amount::Finite(number) => number.fmt(out),
            Amount::Infinity => out.write_str("inf"),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Fractions {
    kind: Exact,
    /// Numerators and denominators, in lowest terms.
    pub(super) pool: Pool<(BigInt, BigInt)>,
}

impl Fractions {
    pub fn new(kind: Exact) -> Self {
        Self { kind, pool: Pool::default() }
    }

    pub fn zero_one_top(&self) -> [Weight; 3] {
        match self.kind {
            Exact::Tropical => [INFINITY, Weight(0), Weight(0)],
            Exact::Arctic => [MINUS_INFINITY, Weight(0), INFINITY],
            Exact::Bottleneck => [Weight(0), INFINITY, INFINITY],
            Exact::Viterbi | Exact::Lukasiewicz | Exact::Godel => [Weight(0), Weight(1), Weight(1)],
        }
    }

    fn ends_at_one(&self) -> bool {
        matches!(self.kind, Exact::Viterbi | Exact::Lukasiewicz | Exact::Godel)
    }

    pub fn contains(&self, weight: Weight) -> bool {
        match weight {
            INFINITY => !self.ends_at_one(),
            MINUS_INFINITY => self.kind == Exact::Arctic,
            Weight(whole @ ..SMALL) => whole <= 1 || !self.ends_at_one(),
            Weight(pooled) => self.pool.contains(pooled - FIRST_POOLED),
        }
    }

    /// `weight` must be an element.
    pub fn amount(&self, weight: Weight) -> Amount {
        match weight {
            INFINITY => Amount::Infinity,
            MINUS_INFINITY => Amount::MinusInfinity,
            Weight(whole @ ..SMALL) => Amount::whole(whole.into()),
            Weight(pooled) => {
                let (above, below) = self.pool.get(pooled - FIRST_POOLED).expect("an element is in its pool");
                Amount::Finite(BigRational::new_raw(above, below))
            }
        }
    }

    /// The element that stands for `amount`, if there is one and it can be kept.
    pub fn weight(&self, amount: Amount) -> Option<Weight> {
        let number = match amount {
            _ if amount.is_too_long() => return None,
            Amount::Infinity => return Some(INFINITY).filter(|&it| self.contains(it)),
            Amount::MinusInfinity => return Some(MINUS_INFINITY).filter(|&it| self.contains(it)),
            Amount::Finite(number) => number,
        };
        if number.is_negative() || self.ends_at_one() && number.numer() > number.denom() {
            return None;
        }
        if let Some(whole) = number.numer().to_u32().filter(|&it| it < SMALL && number.is_integer()) {
            return Some(Weight(whole));
        }
        let bytes = (number.numer().bits() + number.denom().bits()) as usize / 8;
        self.pool.intern(number.into_raw(), bytes).map(|it| Weight(FIRST_POOLED + it))
    }

    /// The element for a whole number, and zero if the semiring has no such number.
    pub fn of_whole(&self, number: i64) -> Weight {
        match u32::try_from(number) {
            _ if number < 0 || number > 1 && self.ends_at_one() => self.zero_one_top()[0],
            Ok(whole @ ..SMALL) => Weight(whole),
            _ => self.kept(Amount::whole(number)),
        }
    }

    /// The element for a result that is in range. See [`super::Semiring::overflowed`].
    pub fn kept(&self, amount: Amount) -> Weight {
        self.weight(amount).unwrap_or_else(|| {
            self.pool.overflow();
            self.zero_one_top()[0]
        })
    }

    /// The smaller and the larger, as numbers.
    fn sorted(&self, x: Weight, y: Weight) -> (Weight, Weight) {
        let is_sorted = match (x, y) {
            (Weight(..SMALL), Weight(..SMALL)) => x.0 <= y.0,
            (MINUS_INFINITY, _) | (_, INFINITY) => true,
            (INFINITY, _) | (_, MINUS_INFINITY) => false,
            _ if x == y => true,
            // Crosswise, as the fractions' own comparison recurses once for each term of a continued fraction.
            _ => self.operands(x, y, 1).is_some_and(|(x, y)| x.numer() * y.denom() <= y.numer() * x.denom()),
        };
        if is_sorted { (x, y) } else { (y, x) }
    }

    pub fn add(&self, x: Weight, y: Weight) -> Weight {
        let (smaller, larger) = self.sorted(x, y);
        if self.kind == Exact::Tropical { smaller } else { larger }
    }

    pub fn mul(&self, x: Weight, y: Weight) -> Weight {
        let [zero, one, _] = self.zero_one_top();
        match self.kind {
            _ if x == zero || y == one => x,
            _ if y == zero || x == one => y,
            Exact::Bottleneck | Exact::Godel => self.sorted(x, y).0,
            Exact::Tropical | Exact::Arctic if x.0.saturating_add(y.0) < SMALL => Weight(x.0 + y.0),
            Exact::Tropical | Exact::Arctic => self.computed(x, y, |x, y| x + y),
            Exact::Viterbi => self.computed(x, y, |x, y| x * y),
            Exact::Lukasiewicz => self.computed(x, y, |x, y| (x + y - BigRational::one()).max(BigRational::zero())),
        }
    }

    /// A product in which neither factor is the semiring's zero.
    fn computed(&self, x: Weight, y: Weight, operation: fn(BigRational, BigRational) -> BigRational) -> Weight {
        self.operands(x, y, 2).map_or(INFINITY, |(x, y)| self.kept(Amount::Finite(operation(x, y))))
    }

    /// The two numbers, if both are finite, for an operation that costs this power of their length.
    fn operands(&self, x: Weight, y: Weight, power: u32) -> Option<(BigRational, BigRational)> {
        let (Amount::Finite(x), Amount::Finite(y)) = (self.amount(x), self.amount(y)) else { return None };
        let words: u64 = [x.numer(), x.denom(), y.numer(), y.denom()].map(|it| it.bits().div_ceil(64)).iter().sum();
        if self.pool.work(words.pow(power)) > MAX_WORK {
            self.pool.overflow();
        }
        Some((x, y))
    }

    /// Only `arctic` has weights above one, and the powers of each of those grow without bound.
    pub fn star(&self, weight: Weight) -> Weight {
        let [_, one, top] = self.zero_one_top();
        if self.add(one, weight) == one { one } else { top }
    }
}
