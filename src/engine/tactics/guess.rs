//! Proposing a small term for a nest of loops.
//!
//! Nested loops often allow every string of their actions, at weights that the shortest strings give away. The samples
//! supply those weights, the oracle confirms a guess, and only then is it derived, as two inequalities.

use crate::engine::judge::Judge;
use crate::engine::path::{Path, Shortest};
use crate::engine::rules::Law;
use crate::engine::search::Search;
use crate::engine::tidy::{Expr, Parts, Scalar, TidyShape};
use crate::proof::Order;

/// What the derivation of one guess may take.
const DEPTH: u32 = 2;
const FUEL: u32 = 11_000;

/// A derivation from `expr` to a smaller term that is guessed.
pub fn derive_guess(search: &mut Search, expr: Expr) -> Option<Path> {
    if let Some(known) = search.memo.guesses.get(&expr) {
        return known.clone();
    }
    let mut guesses = guesses_for(search, expr);
    guesses.retain(|guess| search.size(*guess) < search.size(expr));
    guesses.sort_by_key(|&guess| search.size(guess));
    let mut best = Shortest::default();
    if let Some(guess) = guesses.into_iter().find(|&guess| search.is_true(expr, Order::Equal, guess)) {
        for law in [Law::SameClosure, Law::Antisymmetry] {
            best.offer(search.rationed(FUEL, |search| search.conclude(law, expr, guess, DEPTH)));
        }
    }
    search.memo.guesses.entry(expr).or_insert(best.0).clone()
}

pub fn guesses_for(judge: &mut Judge, expr: Expr) -> Parts {
    if !judge.has_star(expr) {
        return Parts::new();
    }
    let (zero, one) = (judge.scalars.zero(), judge.scalars.one());
    let start = Scalar::of(judge.samples.weight(&judge.tidy.exprs, expr, None));
    let mut letters = Vec::new();
    for part in judge.subexprs(expr) {
        if matches!(judge.shape(part), TidyShape::Action(_)) {
            letters.push((part, Scalar::of(judge.samples.weight(&judge.tidy.exprs, expr, Some(part)))));
        }
    }
    letters.retain(|&(_, weight)| weight != zero);
    let (mut plain, mut weighted, mut relative) = (Parts::new(), Parts::new(), Parts::new());
    for &(letter, weight) in &letters {
        let quotient = judge.scalars.quotient(weight, start).unwrap_or(one);
        plain.push(letter);
        weighted.push(judge.weighted(weight, &[letter]));
        relative.push(judge.weighted(quotient, &[letter]));
    }
    let [plain, weighted, relative] = [plain, weighted, relative].map(|letters| judge.sum(&letters));
    let [all, each_paid, paid_after_start] = [plain, weighted, relative].map(|round| judge.star(round));
    let first = letters.first().map_or(one, |&(_, weight)| weight);
    let (paid_once, each_paid_once) = (judge.weighted(first, &[plain]), judge.weighted(first, &[all]));
    let (paid_once, or_nothing) = (judge.star(paid_once), judge.sum(&[Expr::ONE, each_paid_once]));
    let shapes = [Expr::ONE, all, each_paid, paid_after_start, paid_once, or_nothing];
    shapes.into_iter().flat_map(|shape| [shape, judge.weighted(start, &[shape])]).collect()
}
