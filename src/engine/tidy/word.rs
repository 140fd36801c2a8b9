//! Products read as words, `(g0 x1 g1 ... xn gn) @ weight` with a test in every gap, and other views of tidy terms.

use smallvec::smallvec;

use super::expr::{Expr, Exprs, Parts, TidyShape};
use super::scalar::Scalar;
use crate::trusted::stack::deep;

/// A term is multiplied out only if that gives at most so many words.
const MAX_WORDS: usize = 256;

/// Every argument about stars has a mirror image. Code is written for `Left`, and `order` turns it round.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Left, Side::Right];

    pub fn other(self) -> Side {
        self.order(Side::Right, Side::Left).0
    }

    /// `this` on this side of `that`, read from left to right.
    pub fn order<T>(self, this: T, that: T) -> (T, T) {
        match self {
            Side::Left => (this, that),
            Side::Right => (that, this),
        }
    }

    /// The factors of a product, read from this side.
    pub fn factors(self, exprs: &Exprs, product: Expr) -> Parts {
        self.turned(&exprs.factors(product).1)
    }

    /// The product whose factors, read from this side, are these.
    pub fn product(self, exprs: &mut Exprs, factors: &[Expr]) -> Expr {
        exprs.product(&self.turned(factors))
    }

    fn turned(self, factors: &[Expr]) -> Parts {
        if self == Side::Left { Parts::from_slice(factors) } else { factors.iter().rev().copied().collect() }
    }
}

/// There is one guard more than there are letters. A star or a sum counts as one letter.
#[derive(Clone, Debug)]
pub struct GuardedWord {
    pub weight: Scalar,
    pub guards: Parts,
    pub letters: Parts,
}

impl GuardedWord {
    pub fn of(exprs: &Exprs, expr: Expr) -> Self {
        let (weight, factors) = exprs.factors(expr);
        let mut word = Self { weight, guards: smallvec![Expr::ONE], letters: Parts::new() };
        for factor in factors {
            if exprs.is_test(factor) {
                word.guards[word.letters.len()] = factor;
            } else {
                word.letters.push(factor);
                word.guards.push(Expr::ONE);
            }
        }
        word
    }

    /// The letters `start..end`, the guards between them, and these two guards around them. It has no weight.
    pub fn slice(&self, exprs: &mut Exprs, first: Expr, letters: std::ops::Range<usize>, last: Expr) -> Expr {
        let mut factors: Parts = smallvec![first];
        for place in letters.clone() {
            factors.extend((place > letters.start).then_some(self.guards[place]));
            factors.push(self.letters[place]);
        }
        factors.push(last);
        exprs.product(&factors)
    }

    /// All before the gap at `place`, with `guard` there. It has no weight.
    pub fn before(&self, exprs: &mut Exprs, place: usize, guard: Expr) -> Expr {
        self.slice(exprs, if place == 0 { Expr::ONE } else { self.guards[0] }, 0..place, guard)
    }

    pub fn after(&self, exprs: &mut Exprs, place: usize, guard: Expr) -> Expr {
        let end = self.letters.len();
        self.slice(exprs, guard, place..end, if place == end { Expr::ONE } else { self.guards[end] })
    }

    /// The whole word, with one more test in the gap at `place`.
    pub fn with_test(&self, exprs: &mut Exprs, place: usize, test: Expr) -> Expr {
        let halves = [self.before(exprs, place, self.guards[place]), self.after(exprs, place, test)];
        exprs.weighted(self.weight, &halves)
    }
}

impl Exprs {
    /// A test with few conjuncts that, together with `known`, says what the two said.
    pub fn weakened(&mut self, test: Expr, known: Expr) -> Expr {
        let (mut kept, both) = (self.conjuncts(test), self.and(test, known));
        for position in (0..kept.len()).rev() {
            let dropped = kept.remove(position);
            let rest = self.product(&kept);
            if self.and(rest, known) != both {
                kept.insert(position, dropped);
            }
        }
        self.product(&kept)
    }

    /// Summands with no sum among their factors, unless they are too many. Stars are not looked into.
    pub fn multiplied_out(&mut self, expr: Expr) -> Option<Vec<Expr>> {
        let mut words = Vec::new();
        for summand in self.summands(expr) {
            let (weight, factors) = self.factors(summand);
            let mut starts = vec![self.scalar(weight)];
            for factor in factors {
                let ends = if self.is_sum(factor) { deep(|| self.multiplied_out(factor))? } else { vec![factor] };
                let pairs = starts.iter().flat_map(|&start| ends.iter().map(move |&end| [start, end]));
                starts = pairs.take(MAX_WORDS + 1).map(|pair| self.product(&pair)).collect();
            }
            words.append(&mut starts);
            if words.len() > MAX_WORDS {
                return None;
            }
        }
        Some(words)
    }

    /// An equal term without what plainly adds nothing: zeros, repeated summands and stars, tests and stars under a star.
    pub fn cleaned(&mut self, expr: Expr) -> Expr {
        if let Some(&known) = self.cleaned.get(&expr) {
            return known;
        }
        let parts: Parts = self.parts(expr).into_iter().map(|part| deep(|| self.cleaned(part))).collect();
        let whole = self.with_parts(expr, &parts);
        let mut parts = self.parts(whole);
        let cleaned = match *self.shape(whole) {
            TidyShape::Product(weight, _)
                if weight.known == self.scalars.zero().known || parts.contains(&Expr::ZERO) =>
            {
                Expr::ZERO
            }
            TidyShape::Star(body) => {
                let rounds = self.summands(body).into_iter().filter(|&summand| !self.is_test(summand));
                let rounds: Parts = rounds.map(|summand| self.body(summand).unwrap_or(summand)).collect();
                let mut rounds = Parts::from_iter(rounds.into_iter().flat_map(|round| self.summands(round)));
                rounds.sort_unstable();
                rounds.dedup();
                let body = self.sum(&rounds);
                if rounds.is_empty() { Expr::ONE } else { self.star(body) }
            }
            _ => {
                parts.dedup_by(|x, y| x == y && (self.is_sum(whole) || self.body(*x).is_some()));
                self.with_parts(whole, &parts)
            }
        };
        self.cleaned.insert(expr, cleaned);
        cleaned
    }

    pub fn has_star(&self, expr: Expr) -> bool {
        self.body(expr).is_some() || self.parts(expr).into_iter().any(|part| deep(|| self.has_star(part)))
    }
}
