//! Induction on a loop in the middle of a product, where `f` itself is no invariant.
//!
//! For `u x* v <= f` the invariant says what may follow `u`. It is guessed as the sum of those continuations `k` of `f`
//! for which the oracle finds `u k <= f`. The continuations are the partial derivatives of Antimirov. Right induction is
//! the mirror image.

use crate::engine::path::Shortest;
use crate::engine::rules::Law;
use crate::engine::search::{Search, Subgoal};
use crate::engine::tidy::{Expr, Parts, Side, TidyShape};

/// `u x* v <= u z <= f` for an invariant `z`, or its mirror image.
pub fn by_invariant(search: &mut Search, Subgoal { left: e, right: f, .. }: Subgoal, depth: u32, best: &mut Shortest) {
    for (side, induction) in [(Side::Left, Law::InductionLeft), (Side::Right, Law::InductionRight)] {
        let (weight, factors) = (search.weight(e), side.factors(search, e));
        let Some(position) = factors.iter().position(|&factor| search.body(factor).is_some()) else { break };
        let [u, rest] = [&factors[..position], &factors[position..]].map(|half| side.product(search, half));
        let u = search.weighted(weight, &[u]);
        let invariant = what_may_follow(search, side, u, f);
        let Some(inner) = search.conclude(induction, rest, invariant, depth) else { continue };
        let (before, after) = side.order(u, Expr::ONE);
        let first = inner.between(search, before, after);
        best.offer(search.and_below(first, f, depth));
    }
}

fn what_may_follow(search: &mut Search, side: Side, u: Expr, f: Expr) -> Expr {
    let mut found = Vec::new();
    continuations(search, side, f, Expr::ONE, &mut found);
    let mut kept = Parts::new();
    for next in found {
        let whole = side.product(search, &[u, next]);
        if search.holds(whole, f) && !kept.clone().into_iter().any(|known| search.holds(next, known)) {
            kept.retain(|known| !search.holds(*known, next));
            kept.push(next);
        }
    }
    let invariant = search.sum(&kept);
    search.cleaned(invariant)
}

/// What is left of `expr` followed by `after`, at each place in `expr`.
fn continuations(search: &mut Search, side: Side, expr: Expr, after: Expr, found: &mut Vec<Expr>) {
    let whole = side.product(search, &[expr, after]);
    found.extend([whole, after]);
    match *search.shape(expr) {
        TidyShape::Test(_) | TidyShape::Action(_) => {}
        TidyShape::Star(body) => continuations(search, side, body, whole, found),
        TidyShape::Sum(_) => {
            search.parts(expr).into_iter().for_each(|it| continuations(search, side, it, after, found))
        }
        TidyShape::Product(weight, _) => {
            let mut after = search.weighted(weight, &[after]);
            for factor in side.other().factors(search, expr) {
                continuations(search, side, factor, after, found);
                after = side.product(search, &[factor, after]);
            }
        }
    }
}
