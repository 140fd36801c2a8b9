//! Proposing a small term for a nest of loops.
//!
//! Nested loops often allow every string of their actions, at weights that the shortest strings give away. The samples
//! supply those weights, the oracle confirms a guess, and only then is it derived, as two inequalities.

use super::path::{Path, Shortest};
use super::search::Search;
use super::tidy::{Expr, Parts, Shape};
use crate::trusted::certificate::Order;

/// What the derivation of one guess may take.
const DEPTH: u32 = 2;
const FUEL: u32 = 11_000;

impl Search<'_> {
    /// A derivation from `expr` to a smaller term that is guessed.
    pub fn derive_guess(&mut self, expr: Expr) -> Option<Path> {
        if let Some(known) = self.guesses.get(&expr) {
            return known.clone();
        }
        let mut guesses = self.guesses_for(expr);
        guesses.retain(|guess| self.size(*guess) < self.size(expr));
        guesses.sort_by_key(|&guess| self.size(guess));
        let mut best = Shortest::default();
        if let Some(guess) = guesses.into_iter().find(|&guess| self.is_true(expr, Order::Equal, guess)) {
            for name in ["same_closure", "antisymmetry"] {
                best.offer(self.rationed(FUEL, |search| search.conclude(name, expr, guess, DEPTH)));
            }
        }
        self.guesses.entry(expr).or_insert(best.0).clone()
    }

    fn guesses_for(&mut self, expr: Expr) -> Parts {
        let parts = self.subexprs(expr);
        if parts.iter().all(|&part| self.body(part).is_none()) {
            return Parts::new();
        }
        let (zero, one) = (self.semiring().zero(), self.semiring().one());
        let start = self.samples.weight(&self.tidy.exprs, expr, None);
        let mut letters = Vec::new();
        for part in parts {
            if matches!(self.shape(part), Shape::Action(_)) {
                letters.push((part, self.samples.weight(&self.tidy.exprs, expr, Some(part))));
            }
        }
        letters.retain(|&(_, weight)| weight != zero);
        let (mut plain, mut weighted, mut relative) = (Parts::new(), Parts::new(), Parts::new());
        for &(letter, weight) in &letters {
            let quotient = self.quotient(weight, start).unwrap_or(one);
            plain.push(letter);
            weighted.push(self.weighted(weight, &[letter]));
            relative.push(self.weighted(quotient, &[letter]));
        }
        let [plain, weighted, relative] = [plain, weighted, relative].map(|letters| self.sum(&letters));
        let [all, each_paid, paid_after_start] = [plain, weighted, relative].map(|round| self.star(round));
        let first = letters.first().map_or(one, |&(_, weight)| weight);
        let (paid_once, each_paid_once) = (self.weighted(first, &[plain]), self.weighted(first, &[all]));
        let (paid_once, or_nothing) = (self.star(paid_once), self.sum(&[Expr::ONE, each_paid_once]));
        let shapes = [Expr::ONE, all, each_paid, paid_after_start, paid_once, or_nothing];
        shapes.into_iter().flat_map(|shape| [shape, self.weighted(start, &[shape])]).collect()
    }
}
