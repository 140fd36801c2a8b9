//! Terms that are a little plainer than a given one, and may be equal to it. The oracle says which are.

use crate::engine::judge::Judge;
use crate::engine::tactics::guesses_for;
use crate::engine::tidy::{Expr, Parts, TidyShape};
use crate::trusted::stack::deep;

/// How many of the terms inside a part are tried in its place.
const INNER_TERMS: usize = 24;

/// `expr` with one part changed. A change need be right only where that part stands.
pub fn proposals(judge: &mut Judge, expr: Expr) -> Vec<Expr> {
    let mut found = at_root(judge, expr);
    for (position, part) in judge.parts(expr).into_iter().enumerate() {
        if judge.spend(1) {
            let changed = deep(|| proposals(judge, part));
            found.extend(changed.into_iter().map(|changed| judge.with_part(expr, position, changed)));
        }
    }
    found.iter_mut().for_each(|proposal| *proposal = judge.cleaned(*proposal));
    found.sort_unstable();
    found.dedup();
    found
}

fn at_root(judge: &mut Judge, expr: Expr) -> Vec<Expr> {
    let mut found = vec![Expr::ZERO, Expr::ONE];
    let (parts, inner) =
        (judge.parts(expr), Parts::from_iter(judge.subexprs(expr).into_iter().skip(1).take(INNER_TERMS)));
    found.extend(inner.iter().copied().chain(guesses_for(judge, expr)));
    match *judge.shape(expr) {
        TidyShape::Test(_) => {
            for name in Parts::from_slice(judge.test_names()) {
                found.extend([name, judge.not(name)]);
            }
            let conjuncts = judge.conjuncts(expr);
            found.extend(
                (0..conjuncts.len()).map(|at| judge.product(&[&conjuncts[..at], &conjuncts[at + 1..]].concat())),
            );
        }
        TidyShape::Product(weight, _) if weight != judge.scalars.one() => {
            // The weight goes, or moves to a part where it may do the work of another.
            found.push(judge.product(&parts));
            for &part in &inner {
                found.push(judge.weighted(weight, &[part]));
            }
            found.extend(judge.weights.clone().into_iter().map(|other| judge.weighted(other, &parts)));
        }
        _ => {}
    }
    if judge.has_star(expr) {
        found.extend(inner.iter().map(|&part| judge.star(part)));
        let unstarred = Parts::from_iter(parts.iter().map(|&part| judge.body(part).unwrap_or(part)));
        let rounds = judge.sum(&unstarred);
        found.extend([judge.star(rounds), judge.sum(&[Expr::ONE, rounds])]);
    }
    found
}
