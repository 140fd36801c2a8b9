//! What to do with a true `e <= f` whose sides do not fit piece by piece: induction, or rewriting a side until they do.

use super::below::{below_if_true, each_below, taken_apart};
use super::invariant::by_invariant;
use crate::engine::apply::MATCHES_USED;
use crate::engine::path::{Path, Shortest};
use crate::engine::rules::Law;
use crate::engine::search::{ANY, SHORT, Search, Subgoal, TacticRow, row};
use crate::engine::tidy::{Expr, Parts, Scalar};

/// Distributing over a sum in `e` always ends, so it is free.
static OPENINGS: [TacticRow; 11] = [
    row(&distribute, 0, 0),
    row(&Law::WeightedClosure, 1, 0),
    row(&Law::SimulationLeft, 1, 0),
    row(&Law::SimulationRight, 1, 0),
    row(&Law::InductionLeft, 1, 0),
    row(&Law::InductionRight, 1, 0),
    row(&under_own_weight, 1, 0),
    row(&rewrite_bound, 1, ANY),
    row(&invariant_or_cases, 1, ANY),
    row(&rewrite_left, 2, ANY),
    row(&rewrite_bound_twice, 2, ANY),
];

/// A sum is never opened as a whole: taking apart has brought each of its summands here.
pub fn open(search: &mut Search, goal: Subgoal, depth: u32, best: &mut Shortest) {
    if !search.is_sum(goal.left) {
        search.offer(&OPENINGS, goal, depth, best);
    } else if search.is_thorough && depth > 0 {
        rewrite_bound(search, goal, depth - 1, best);
    }
}

/// Distributes `e` over its first sum or over its last, which is cut in halves.
fn distribute(search: &mut Search, Subgoal { left: e, right: f, .. }: Subgoal, depth: u32, best: &mut Shortest) {
    let (weight, factors) = search.factors(e);
    let mut sums: Vec<usize> = (0..factors.len()).filter(|&at| search.is_sum(factors[at])).collect();
    if sums.len() > 2 {
        sums.drain(1..sums.len() - 1);
    }
    for at in sums {
        let summands = search.summands(factors[at]);
        let (x, y) = summands.split_at(summands.len() / 2);
        let (u, v) = (search.weighted(weight, &factors[..at]), search.product(&factors[at + 1..]));
        let values = [u, v, search.sum(x), search.sum(y)];
        best.offer(search.by(Law::Distributivity, &values).and_then(|step| search.and_below(step, f, depth)));
    }
}

/// `u@w <= f@w <= f`. Induction often needs the weight on both sides, as a loop of `f` may ask for it each round.
fn under_own_weight(search: &mut Search, Subgoal { left: e, right: f, .. }: Subgoal, depth: u32, best: &mut Shortest) {
    let weight = search.weight(e);
    if !search.scalars.is_below(weight, search.scalars.one()) {
        return;
    }
    let scalar = search.scalar(weight);
    if let Some(last) = search.by(Law::WeightMonotone, &[scalar, Expr::ONE, f]).filter(|last| last.from != f) {
        best.offer(below_if_true(search, e, last.from, depth).map(|first| first.then(&last)));
    }
}

pub fn rewrite_bound(search: &mut Search, Subgoal { left: e, right: f, .. }: Subgoal, depth: u32, best: &mut Shortest) {
    for last in openings_of_bound(search, f) {
        if best.lines() > SHORT + u32::from(!search.is_thorough) {
            best.offer(taken_apart(search, e, last.from, depth).map(|first| first.then(&last)));
        }
    }
}

fn rewrite_bound_twice(
    search: &mut Search,
    Subgoal { left: e, right: f, .. }: Subgoal,
    depth: u32,
    best: &mut Shortest,
) {
    for last in openings_of_bound(search, f) {
        if best.0.is_none() {
            best.offer(search.below(e, last.from, depth + 1).map(|first| first.then(&last)));
        }
    }
}

/// The rewrites of `e` at its root, and its loops taken two rounds at a time.
fn rewrite_left(search: &mut Search, Subgoal { left: e, right: f, .. }: Subgoal, depth: u32, best: &mut Shortest) {
    let mut steps = rewritten(search, e);
    for factor in search.factors(e).1 {
        let Some(body) = search.body(factor) else { continue };
        steps.extend(search.by(Law::UnrollTwice, &[body]).map(|step| step.within(search, e)));
    }
    for step in steps {
        best.offer(search.and_below(step, f, depth));
    }
}

fn invariant_or_cases(search: &mut Search, goal: Subgoal, depth: u32, best: &mut Shortest) {
    by_invariant(search, goal, depth, best);
    if best.lines() > 4 * SHORT || !search.is_thorough {
        for (first, cases) in case_splits(search, goal.left, goal.right) {
            best.offer(each_below(search, &cases, goal.right, depth).map(|rest| first.then(&rest)));
        }
    }
}

/// `e` as a sum of two cases: on a test that occurs in `f`, or on two smaller weights.
fn case_splits(search: &mut Search, e: Expr, f: Expr) -> Vec<(Path, [Expr; 2])> {
    let tests: Parts = search.subexprs(f).into_iter().filter(|&part| search.is_test(part)).collect();
    let (weight, factors) = search.factors(e);
    let mut splits = Vec::new();
    for (cut, &test) in (0..=factors.len()).flat_map(|cut| tests.iter().map(move |test| (cut, test))) {
        let (x, y, negation) =
            (search.weighted(weight, &factors[..cut]), search.product(&factors[cut..]), search.not(test));
        let cases = [test, negation].map(|case| search.product(&[x, case, y]));
        let is_new = !splits.iter().any(|(_, known): &(_, [Expr; 2])| known.contains(&cases[0]));
        if is_new && !cases.contains(&e) {
            splits.extend(search.by(Law::CaseSplit, &[test, x, y]).map(|step| (step, cases)));
        }
    }
    let weights: Vec<_> = search.weights.iter().copied().filter(|&it| it != weight && it.is_known()).collect();
    for (&s, &t) in weights.iter().flat_map(|s| weights.iter().map(move |t| (s, t))) {
        if s < t && Scalar::of(search.scalars.semiring.add(s.known, t.known)) == weight {
            let values = [search.scalar(s), search.scalar(t), search.product(&factors)];
            let cases = [s, t].map(|part| search.weighted(part, &factors));
            splits.extend(search.by(Law::WeightSum, &values).map(|step| (step, cases)));
        }
    }
    splits
}

/// The rewrites of `expr` at its root, by laws with no premise to show.
fn rewritten(search: &mut Search, expr: Expr) -> Vec<Path> {
    let mut steps: Vec<Path> = Vec::new();
    for direction in search.library.clone().rewriting.iter().filter(|direction| direction.rule.is_unconditional) {
        for rewrite in search.rewrites(direction, expr).iter().take(MATCHES_USED) {
            if steps.iter().all(|known| known.to != rewrite.to) {
                steps.extend(search.step(rewrite));
            }
        }
    }
    steps
}

/// Derivations of `f` from a term that equals it: `f` with one rewrite at its root or at that of a part.
pub fn openings_of_bound(search: &mut Search, f: Expr) -> Vec<Path> {
    let mut steps = rewritten(search, f);
    for part in search.parts(f) {
        for step in rewritten(search, part) {
            let whole = step.within(search, f);
            steps.extend(Some(whole).filter(|whole| steps.iter().all(|known| known.to != whole.to)));
        }
    }
    steps.iter().map(Path::reversed).collect()
}
