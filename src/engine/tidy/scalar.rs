//! The weight of a product: an element of the semiring, times powers of the goal's unknown weights.

use std::sync::Arc;

use num_rational::BigRational;
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;

use crate::trusted::kernel::{Amount, Node, Semiring, Term, Terms, Weight};

/// Each unknown has one byte of [`Scalar::powers`].
pub const MAX_UNKNOWNS: usize = 8;
/// In a semiring up to this size, weights are divided by trying every element.
const ELEMENTS_TRIED: u32 = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Scalar {
    pub known: Weight,
    powers: u64,
}

impl Scalar {
    pub fn of(known: Weight) -> Self {
        Self { known, powers: 0 }
    }

    pub fn is_known(self) -> bool {
        self.powers == 0
    }

    /// The same unknowns, with another element.
    pub fn with(self, known: Weight) -> Self {
        Self { known, ..self }
    }

    /// The position of each unknown, as often as it is a factor.
    fn positions(self) -> impl Iterator<Item = usize> {
        let powers = self.powers.to_le_bytes().into_iter().enumerate();
        powers.flat_map(|(position, power)| std::iter::repeat_n(position, power.into()))
    }
}

pub struct Scalars {
    pub semiring: Arc<Semiring>,
    /// Each with the value at which it is sampled.
    unknowns: Vec<(Term, Weight)>,
    quotients: FxHashMap<(Weight, Weight), Option<Weight>>,
}

impl Scalars {
    pub fn new(semiring: Arc<Semiring>, unknowns: &[Term]) -> Self {
        let unknowns = unknowns.iter().zip(2..).map(|(&name, seed)| (name, some_weight(&semiring, seed))).collect();
        Self { semiring, unknowns, quotients: FxHashMap::default() }
    }

    pub fn zero(&self) -> Scalar {
        Scalar::of(self.semiring.zero())
    }

    pub fn one(&self) -> Scalar {
        Scalar::of(self.semiring.one())
    }

    pub fn mul(&self, s: Scalar, t: Scalar) -> Scalar {
        let known = if t.known == self.semiring.one() { s.known } else { self.semiring.mul(s.known, t.known) };
        Scalar { known, powers: s.powers.wrapping_add(t.powers) }
    }

    /// Whether `s <= t` whatever the unknowns are.
    pub fn is_below(&self, s: Scalar, t: Scalar) -> bool {
        s.powers == t.powers && self.semiring.is_below(s.known, t.known)
    }

    /// An `r` with `r · divisor = weight`, the unit if possible.
    pub fn quotient(&mut self, weight: Scalar, divisor: Scalar) -> Option<Scalar> {
        if divisor == self.one() {
            return Some(weight);
        }
        let mut powers = weight.powers.to_le_bytes().into_iter().zip(divisor.powers.to_le_bytes());
        let known = self.quotients.entry((weight.known, divisor.known));
        let known = (*known.or_insert_with(|| divide(&self.semiring, weight.known, divisor.known)))?;
        powers.all(|(has, needs)| has >= needs).then(|| Scalar { known, powers: weight.powers - divisor.powers })
    }

    /// Its value at some fixed values of the unknowns.
    pub fn sample(&self, scalar: Scalar) -> Weight {
        scalar.positions().fold(scalar.known, |value, position| self.semiring.mul(value, self.unknowns[position].1))
    }

    /// `weight` is an element, an unknown of the goal, or a product of those.
    pub fn read(&self, terms: &Terms, weight: Term) -> Scalar {
        match terms.node(weight) {
            Node::Weight(known) => Scalar::of(known),
            Node::WeightProduct(s, t) => self.mul(self.read(terms, s), self.read(terms, t)),
            _ => Scalar { powers: 1 << (8 * self.rank(weight).expect("it is an unknown")), ..self.one() },
        }
    }

    /// The place of an unknown in a product of weights. An element has none, and comes first.
    pub fn rank(&self, weight: Term) -> Option<usize> {
        self.unknowns.iter().position(|&(name, _)| name == weight)
    }

    /// The weights whose product it is, in order. The unit has none.
    pub fn factors(&self, terms: &mut Terms, scalar: Scalar) -> Vec<Term> {
        let known = (scalar.known != self.semiring.one()).then(|| terms.weight(scalar.known));
        known.into_iter().chain(scalar.positions().map(|position| self.unknowns[position].0)).collect()
    }

    /// `term@s@t...`, with no `@` for the unit.
    pub fn scale(&self, terms: &mut Terms, term: Term, scalar: Scalar) -> Term {
        self.factors(terms, scalar).into_iter().fold(term, |term, weight| terms.build(Node::Scale(term, weight)))
    }
}

fn divide(semiring: &Semiring, weight: Weight, divisor: Weight) -> Option<Weight> {
    let mut candidates = vec![semiring.one()];
    if semiring.size().is_some_and(|size| size <= ELEMENTS_TRIED) {
        candidates.extend(semiring.elements().into_iter().flatten());
    } else if let Some(((first, second), (x, y))) =
        semiring.factors().zip(semiring.split(weight).zip(semiring.split(divisor)))
    {
        candidates.push(semiring.pair(divide(first, x.0, y.0)?, divide(second, x.1, y.1)?));
    } else if let Some((Amount::Finite(x), Amount::Finite(y))) = semiring.amount(weight).zip(semiring.amount(divisor)) {
        let numbers = [Some(&x - &y), (!y.is_zero()).then(|| &x / &y), Some(&x - &y + BigRational::one())];
        candidates.extend(numbers.into_iter().flatten().filter_map(|it| semiring.of_amount(Amount::Finite(it))));
    }
    candidates.into_iter().chain([weight]).find(|&quotient| semiring.mul(quotient, divisor) == weight)
}

/// An element that depends on `seed`, and is neither zero nor the unit where the semiring has another.
fn some_weight(semiring: &Semiring, seed: i64) -> Weight {
    if let Some((first, second)) = semiring.factors() {
        return semiring.pair(some_weight(first, seed), some_weight(second, seed));
    }
    let numbers = [Amount::whole(seed - 1), Amount::Finite(BigRational::new(seed.into(), (seed + 1).into()))];
    let numbers = numbers.into_iter().filter_map(|number| semiring.of_amount(number));
    let mut all = numbers.chain(semiring.elements().into_iter().flatten());
    all.find(|&it| it != semiring.zero() && it != semiring.one()).unwrap_or(semiring.one())
}
