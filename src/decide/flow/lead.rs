//! Weights that can be divided, and the lead of one side over the other.
//!
//! In `tropical`, `arctic` and `viterbi` a state would be a new one for each weight that has built up. So the weight
//! that its summands have in common is divided out (Mohri, 1997), and what counts is the ratio of the two sides. Every
//! other semiring has finitely many states as it is. In a product, each factor is treated by its own kind.

use num_traits::{One, Zero};

use crate::decide::oracle::automaton::Vector;
use crate::trusted::kernel::{Amount, Exact, Family, MAX_DIGITS, SMALL, Semiring, Weight};

/// Whether the semiring, or a factor of it, has weights to divide.
pub fn divides(semiring: &Semiring) -> bool {
    match semiring.factors() {
        Some((first, second)) => divides(first) || divides(second),
        None => matches!(semiring.family(), Family::Exact(Exact::Tropical | Exact::Arctic | Exact::Viterbi)),
    }
}

/// Applies `operation` in each factor of a product.
fn by_factor<const N: usize, const M: usize>(
    semiring: &Semiring,
    weights: [Weight; N],
    operation: &impl Fn(&Semiring, [Weight; N]) -> [Weight; M],
) -> [Weight; M] {
    let Some((first, second)) = semiring.factors() else { return operation(semiring, weights) };
    let parts = weights.map(|weight| semiring.split(weight).expect("it is an element of the product"));
    let (x, y) =
        (by_factor(first, parts.map(|it| it.0), operation), by_factor(second, parts.map(|it| it.1), operation));
    std::array::from_fn(|at| semiring.pair(x[at], y[at]))
}

/// Whether some factor's number has come within about a quarter of the most digits that one may have.
pub fn is_long(semiring: &Semiring, weight: Weight) -> bool {
    match (semiring.factors().zip(semiring.split(weight)), semiring.size()) {
        (Some(((first, second), (x, y))), _) => is_long(first, x) || is_long(second, y),
        (None, None) if weight.0 >= SMALL => {
            let most_bits = u64::from(MAX_DIGITS) * 5 / 2;
            matches!(semiring.amount(weight), Some(Amount::Finite(it)) if it.numer().bits().max(it.denom().bits()) > most_bits)
        }
        _ => false,
    }
}

fn can_rise(semiring: &Semiring) -> bool {
    semiring.one() != semiring.top()
}

/// In one factor that divides: whether the weight is neither zero nor infinite.
fn is_finite(factor: &Semiring, weight: Weight) -> bool {
    weight != factor.zero() && (weight != factor.top() || !can_rise(factor))
}

/// In one factor that divides: of two finite weights, the one nearer to one. A weight that is not finite is passed over.
fn lighter(factor: &Semiring, x: Weight, y: Weight) -> Weight {
    match (is_finite(factor, x), is_finite(factor, y)) {
        (true, true) if factor.is_below(x, y) == can_rise(factor) => x,
        (_, true) => y,
        (_, false) => x,
    }
}

/// In one factor that divides: the `z` with `z y = x`, and one if `y` is heavier than `x`. `y` is finite.
fn quotient(factor: &Semiring, x: Weight, y: Weight) -> Weight {
    let is_product = matches!(factor.family(), Family::Exact(Exact::Viterbi));
    if y == factor.one() || !is_finite(factor, x) {
        return x;
    }
    if !is_product && x.0.max(y.0) < SMALL {
        return Weight(x.0.saturating_sub(y.0));
    }
    let (Some(Amount::Finite(x)), Some(Amount::Finite(y))) = (factor.amount(x), factor.amount(y)) else {
        unreachable!("both weights are finite")
    };
    let exact = if is_product { (x / y).min(One::one()) } else { (x - y).max(Zero::zero()) };
    factor.of_result(Amount::Finite(exact))
}

/// The heaviest weight that divides both `x` and `y`, which are finite.
pub fn common(semiring: &Semiring, x: Weight, y: Weight) -> Weight {
    by_factor(semiring, [x, y], &|it, [x, y]| [if divides(it) { lighter(it, x, y) } else { it.one() }])[0]
}

/// In each factor that divides, the heaviest of the finite weights. It is one in the others.
pub fn heaviest(semiring: &Semiring, weights: impl IntoIterator<Item = Weight>) -> Weight {
    let heavier = |it: &Semiring, [x, y]: [Weight; 2]| {
        [if divides(it) && is_finite(it, y) && lighter(it, x, y) == x { y } else { x }]
    };
    weights.into_iter().fold(semiring.one(), |most, weight| by_factor(semiring, [most, weight], &heavier)[0])
}

/// Divides the vector by the weight that its entries have in common, and gives that weight.
pub fn factor_out(semiring: &Semiring, vector: &mut Vector) -> Weight {
    let lightest = |it: &Semiring, [x, y]: [Weight; 2]| [if divides(it) { lighter(it, x, y) } else { x }];
    let factor = vector.iter().fold(semiring.zero(), |so_far, it| by_factor(semiring, [so_far, it.1], &lightest)[0]);
    let [factor] =
        by_factor(semiring, [factor], &|it, [x]| [if divides(it) && is_finite(it, x) { x } else { it.one() }]);
    for (_, weight) in vector.iter_mut().filter(|_| factor != semiring.one()) {
        [*weight] = by_factor(semiring, [*weight, factor], &|it, [x, y]| [quotient(it, x, y)]);
    }
    factor
}

/// How the weights of a state are kept from drifting apart without end. Either way the state only gets smaller, so a
/// proof stands, while a counterexample may be none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trim {
    /// Drops the continuations that are more than this behind the best.
    Laggards(Weight),
    /// Holds back those that are more than this ahead of the worst.
    Leaders(Weight),
}

impl Trim {
    pub fn apply(self, semiring: &Semiring, vector: &mut Vector) {
        let (Trim::Laggards(slack) | Trim::Leaders(slack)) = self;
        let drops = matches!(self, Trim::Laggards(_));
        let extreme = |it: &Semiring, [x, y]: [Weight; 2]| {
            let prefers_y = !is_finite(it, x) || is_finite(it, y) && it.is_below(x, y) == drops;
            [if prefers_y { y } else { x }]
        };
        let extreme =
            vector.iter().fold(semiring.zero(), |so_far, it| by_factor(semiring, [so_far, it.1], &extreme)[0]);
        let trimmed = |it: &Semiring, [weight, extreme, slack]: [Weight; 3]| {
            if !divides(it) || !is_finite(it, weight) {
                return [weight];
            }
            let is_heavier = lighter(it, weight, extreme) != weight;
            let bound = if is_heavier { it.mul(extreme, slack) } else { quotient(it, extreme, slack) };
            let is_beyond = weight != bound && it.is_below(weight, bound) == drops;
            [if !is_beyond {
                weight
            } else if drops {
                it.zero()
            } else {
                bound
            }]
        };
        vector.iter_mut().for_each(|(_, weight)| [*weight] = by_factor(semiring, [*weight, extreme, slack], &trimmed));
        vector.retain(|it| it.1 != semiring.zero());
    }
}

/// `paid / owed` in lowest terms: the weight of a run of the left side, over what the right side has been charged for
/// the same guarded string. A lead without bound is `inf / one` in `arctic`, and `one / zero` in the other two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lead {
    pub paid: Weight,
    pub owed: Weight,
}

impl Lead {
    pub fn level(semiring: &Semiring) -> Lead {
        Lead { paid: semiring.one(), owed: semiring.one() }
    }

    #[inline]
    pub fn times(self, semiring: &Semiring, paid: Weight, owed: Weight) -> Lead {
        let paid = semiring.mul(self.paid, paid);
        if self.owed == semiring.one() && owed == semiring.one() {
            return Lead { paid, owed };
        }
        let lowest = |it: &Semiring, [paid, owed]: [Weight; 2]| match paid {
            _ if !divides(it) || !is_finite(it, paid) => [paid, it.one()],
            _ if owed == it.zero() => [it.one(), owed],
            _ => [paid, owed].map(|weight| quotient(it, weight, lighter(it, paid, owed))),
        };
        let [paid, owed] = by_factor(semiring, [paid, semiring.mul(self.owed, owed)], &lowest);
        Lead { paid, owed }
    }

    #[inline]
    pub fn is_below(self, semiring: &Semiring, other: Lead) -> bool {
        if self.owed == other.owed {
            return semiring.is_below(self.paid, other.paid);
        }
        semiring.is_below(semiring.mul(self.paid, other.owed), semiring.mul(other.paid, self.owed))
    }

    pub fn plus(self, semiring: &Semiring, other: Lead) -> Lead {
        let sum = |it: &Semiring, [x, x_owed, y, y_owed]: [Weight; 4]| match x_owed == y_owed {
            true => [it.add(x, y), x_owed],
            false if it.is_below(it.mul(x, y_owed), it.mul(y, x_owed)) => [y, y_owed],
            false => [x, x_owed],
        };
        let [paid, owed] = by_factor(semiring, [self.paid, self.owed, other.paid, other.owed], &sum);
        Lead { paid, owed }
    }

    /// The bound on this lead after any number of rounds that each multiply it by `round`.
    pub fn after_rounds(self, semiring: &Semiring, round: Lead) -> Lead {
        let bound = |it: &Semiring, [paid, owed, gained, lost]: [Weight; 4]| match paid {
            _ if paid == it.zero() || it.is_below(gained, lost) => [paid, owed],
            _ if can_rise(it) => [it.mul(paid, it.star(gained)), it.one()],
            _ => [it.one(), it.zero()],
        };
        let [paid, owed] = by_factor(semiring, [self.paid, self.owed, round.paid, round.owed], &bound);
        Lead { paid, owed }
    }

    /// The same ratio, with a debt at least as heavy as `floor`.
    pub fn owing(self, semiring: &Semiring, floor: Weight) -> Lead {
        let raised = |it: &Semiring, [paid, owed, floor]: [Weight; 3]| match owed {
            _ if floor == it.one() || owed == it.zero() => [paid, owed],
            _ => [paid, owed].map(|weight| it.mul(weight, quotient(it, floor, owed))),
        };
        let [paid, owed] = by_factor(semiring, [self.paid, self.owed, floor], &raised);
        Lead { paid, owed }
    }

    /// The weight `w` of the edge that takes this lead, in any terms, to a state with `debt`: `w debt <= owed`, and
    /// `paid <= w s` for the weight `s` of any lead there that is at least this one.
    pub fn edge_weight(self, semiring: &Semiring, debt: Weight) -> Weight {
        let weight = |it: &Semiring, [paid, owed, debt]: [Weight; 3]| match paid {
            _ if !divides(it) || owed == debt && debt == it.one() => [it.one()],
            _ if paid == it.zero() => [paid],
            _ if debt == it.zero() => [it.one()],
            _ => [quotient(it, owed, debt)],
        };
        by_factor(semiring, [self.paid, self.owed, debt], &weight)[0]
    }
}
