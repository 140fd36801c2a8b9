//! The branches of a long program that the decidable hypotheses rule out.
//!
//! Such a program has too many moves for one search. A person removes the branches that never reach the end, and then
//! those that are never entered. Each is a subgoal with a test to carry in one direction only.

use crate::engine::judge::Mode;
use crate::engine::search::Search;
use crate::engine::tidy::{Expr, Side};
use crate::proof::Order;

/// In a shorter program, one search finds all the steps.
const FEWEST_LETTERS: u32 = 12;

/// The program `before from after` equals `before to after`, where `to` is `from` with fewer branches.
pub struct Pruning {
    pub before: Expr,
    pub from: Expr,
    pub to: Expr,
    pub after: Expr,
}

/// The prunings of `program`, one after another, and what they leave.
pub fn prunings(search: &mut Search, mut program: Expr) -> (Vec<Pruning>, Expr) {
    let mut found = Vec::new();
    for side in [Side::Right, Side::Left] {
        let count = if search.letters(program) < FEWEST_LETTERS { 0 } else { search.factors(program).1.len() };
        for place in 0..count {
            if let Some(pruning) = pruning_at(search, program, side, place) {
                program = search.product(&[pruning.before, pruning.to, pruning.after]);
                found.push(pruning);
            }
        }
    }
    (found, program)
}

/// Removes the branches of the factor at `place` that are dead in view of what stands on this `side` of it.
fn pruning_at(search: &mut Search, program: Expr, side: Side, place: usize) -> Option<Pruning> {
    let factors = side.factors(search, program);
    let whole = *factors.get(place)?;
    let context = side.product(search, &factors[..place]);
    let from = side.product(search, &[context, whole]);
    let (mut factor, mut to) = (whole, from);
    let sums = Vec::from_iter(search.subexprs(whole).into_iter().filter(|&part| search.is_sum(part)));
    for mut sum in sums {
        for branch in search.summands(sum) {
            let mut others = search.summands(sum);
            others.retain(|other| *other != branch);
            let others = search.sum(&others);
            let smaller = search.replaced(factor, sum, others);
            let candidate = side.product(search, &[context, smaller]);
            if search.has_credit_in(Mode::Deciding, from, Order::Below, candidate) {
                (sum, factor, to) = (others, smaller, candidate);
            }
        }
    }
    let weight = search.weight(program);
    let rest = side.product(search, &factors[place + 1..]);
    let (before, after) = side.order(Expr::ONE, search.weighted(weight, &[rest]));
    (to != from).then_some(Pruning { before, from, to, after })
}
