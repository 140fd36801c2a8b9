//! Induction on a loop in the middle of a product, where `f` itself is no invariant.
//!
//! For `u x* v <= f` the invariant says what may follow `u`. It is guessed as the sum of those continuations `k` of `f`
//! for which the oracle finds `u k <= f`. The continuations are the partial derivatives of Antimirov. Right induction is
//! the mirror image.

use super::path::{Joint, Path, Shortest};
use super::search::Search;
use super::tidy::{Expr, Parts, Shape};

/// The way in which a product is read.
#[derive(Clone, Copy)]
enum Reading {
    Forwards,
    Backwards,
}

impl Reading {
    /// Turns the order of reading into the order of writing, and back.
    fn order<T>(self, parts: &mut [T]) {
        if matches!(self, Reading::Backwards) {
            parts.reverse();
        }
    }

    fn product(self, search: &mut Search, factors: &[Expr]) -> Expr {
        let mut factors = Parts::from_slice(factors);
        self.order(&mut factors);
        search.product(&factors)
    }
}

impl Search<'_> {
    /// `u x* v <= u z <= f` for an invariant `z`, or its mirror image.
    pub fn by_invariant(&mut self, e: Expr, f: Expr, depth: u32) -> Option<Path> {
        let mut best = Shortest::default();
        for (reading, induction) in [(Reading::Forwards, "induction_left"), (Reading::Backwards, "induction_right")] {
            let (weight, mut factors) = self.factors(e);
            reading.order(&mut factors);
            let Some(position) = factors.iter().position(|&factor| self.body(factor).is_some()) else { break };
            let [u, rest] = [&factors[..position], &factors[position..]].map(|half| reading.product(self, half));
            let u = self.weighted(weight, &[u]);
            let invariant = self.what_may_follow(reading, u, f);
            let Some(inner) = self.conclude(induction, rest, invariant, depth) else { continue };
            let mut halves = [Path::empty(u), inner];
            reading.order(&mut halves);
            let first = Path::beside(self, Joint::Product, &halves);
            best.offer(self.and_below(first, f, depth));
        }
        best.0
    }

    fn what_may_follow(&mut self, reading: Reading, u: Expr, f: Expr) -> Expr {
        let mut continuations = Vec::new();
        self.continuations(reading, f, Expr::ONE, &mut continuations);
        let mut kept = Parts::new();
        for next in continuations {
            let whole = reading.product(self, &[u, next]);
            if self.holds(whole, f) && !kept.clone().into_iter().any(|known| self.holds(next, known)) {
                kept.retain(|known| !self.holds(*known, next));
                kept.push(next);
            }
        }
        self.sum(&kept)
    }

    /// What is left of `expr` followed by `after`, at each place in `expr`.
    fn continuations(&mut self, reading: Reading, expr: Expr, after: Expr, found: &mut Vec<Expr>) {
        let whole = reading.product(self, &[expr, after]);
        found.extend([whole, after]);
        match *self.shape(expr) {
            Shape::Test(_) | Shape::Action(_) => {}
            Shape::Star(body) => self.continuations(reading, body, whole, found),
            Shape::Sum(_) => self.parts(expr).into_iter().for_each(|it| self.continuations(reading, it, after, found)),
            Shape::Product(weight, _) => {
                let (mut factors, mut after) = (self.parts(expr), self.weighted(weight, &[after]));
                reading.order(&mut factors);
                for factor in factors.into_iter().rev() {
                    self.continuations(reading, factor, after, found);
                    after = reading.product(self, &[factor, after]);
                }
            }
        }
    }
}
