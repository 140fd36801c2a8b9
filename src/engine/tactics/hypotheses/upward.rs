//! Tactics for subgoals that need the hypotheses. Most take the left side upwards, until the rest is on credit.
//!
//! They cannot know that their own subgoals are true, only that no small system refutes them. So each costs depth.

use std::rc::Rc;

use super::crossing::MAX_NESTING;
use super::distance::distance;
use super::moves::moves;
use crate::engine::apply::bindings;
use crate::engine::memo::{Reach, Rewrite, TermMove};
use crate::engine::path::{Connective, Path, Shortest};
use crate::engine::rules::Law;
use crate::engine::search::{ANY, Deferred, Search, Subgoal};
use crate::engine::tactics::below::{cuts, weighted_cuts};
use crate::engine::tidy::{Expr, Exprs, GuardedWord, Parts, Side};
use crate::proof::Order;

/// Most words lie near the end of a branch. Only those with more depth left get the dearer, nested crossings.
const DEPTH_PER_NESTING: u32 = 3;
/// The most summands of a target that a word is compared with.
const MAX_SUMMANDS: usize = 16;
/// With less depth left, cutting a product gains nothing over rewriting it whole.
const CUTTING_DEPTH: u32 = 2;
/// The most pairs of cuts that are compared, and how many that fit are pursued.
const MAX_CUTS: usize = 200;
const CUTS_PURSUED: usize = 3;
/// The most parts of one term that are tried as invariants, and what one from a hypothesis or with no star costs more.
const MAX_PARTS: usize = 40;
const HINT_COST: u32 = 2;
const STAR_FREE_COST: u32 = 1;

/// The laws that take a loop apart into phases, with the premise that is quickest to show first.
const SEPARATIONS: [Law; 7] = [
    Law::Separation,
    Law::StrongConfluence,
    Law::StrongConfluenceMirror,
    Law::ChurchRosser,
    Law::ChurchRosserMirror,
    Law::PartialSeparation,
    Law::PartialSeparationMirror,
];

pub fn as_stated(search: &mut Search, goal: Subgoal, _: u32, best: &mut Shortest) {
    let rewriters = search.rewriters[..=goal.order as usize].iter().flatten();
    let mut paths = rewriters.map(|rewriter| &rewriter.path);
    best.offer(paths.find(|path| (path.from, path.to) == (goal.left, goal.right)).cloned());
}

pub fn antisymmetry(search: &mut Search, Subgoal { left, right, .. }: Subgoal, depth: u32, best: &mut Shortest) {
    best.offer(match right {
        Expr::ZERO => search.conclude(Law::BelowZero, left, right, depth),
        _ => search.conclude(Law::Antisymmetry, left, right, depth),
    });
}

/// The summands go upwards side by side, and what is left of all of them is one credit.
pub fn each_summand(search: &mut Search, Subgoal { left: e, right: f, .. }: Subgoal, depth: u32, best: &mut Shortest) {
    let mut paths = Vec::new();
    for summand in search.summands(e).into_iter().filter(|&summand| summand != e) {
        let Some(path) = search.below(summand, f, depth) else { return };
        let ends_on_credit = path.steps.last().is_some_and(|last| last.rule.is_credit());
        paths.push(path.slice(0..path.steps.len() - usize::from(ends_on_credit)));
    }
    if !paths.is_empty() {
        let path = Path::beside(search, Connective::Sum, &paths);
        best.offer(Some(search.and_credit(path, Order::Below, f)));
    }
}

/// Distributes over the first sum, or over the last.
pub fn distribute(search: &mut Search, Subgoal { left: e, right: f, .. }: Subgoal, depth: u32, best: &mut Shortest) {
    let factors = search.factors(e).1;
    let sums: Vec<usize> = (0..factors.len()).filter(|&at| factors[at] != e && search.is_sum(factors[at])).collect();
    if sums.is_empty() || search.multiplied_out(e).is_none() {
        return;
    }
    for position in [sums[sums.len() - 1], sums[0]] {
        let cases: Parts =
            search.summands(factors[position]).into_iter().map(|it| search.with_part(e, position, it)).collect();
        let cases = search.sum(&cases);
        let cases = search.cleaned(cases);
        if search.wants_better(best, ANY) {
            best.offer(search.and_below(search.credit(e, Order::Below, cases), f, depth));
        }
    }
}

pub fn rewrite(search: &mut Search, Subgoal { left: e, right: f, .. }: Subgoal, depth: u32, best: &mut Shortest) {
    if search.is_sum(e) {
        return;
    }
    let reach =
        Reach { mode: search.mode, order: Order::Below, nesting: depth.div_ceil(DEPTH_PER_NESTING).min(MAX_NESTING) };
    let (steps, away) = (moves(search, e, reach), remoteness(search, e, f));
    let mut steps: Vec<(u32, &TermMove<Deferred>)> =
        steps.iter().map(|step| (cost(search, step, away, f), step)).collect();
    search.spend(steps.len() as u32);
    steps.sort_by_key(|&(cost, step)| cost + step.cost);
    for (cost, step) in steps.into_iter().filter(|&(cost, _)| cost <= depth) {
        if let Some(rest) = search.below(step.to, f, depth - cost) {
            best.offer((step.path)(search).map(|first| first.then(&rest)));
        }
        if !search.wants_better(best, ANY) {
            break;
        }
    }
}

fn remoteness(exprs: &Exprs, word: Expr, target: Expr) -> Option<(u32, u32)> {
    let summands = exprs.summands(target).into_iter().take(MAX_SUMMANDS).filter(|_| !exprs.is_sum(word));
    summands.map(|summand| distance(exprs, word, summand)).min()
}

/// What a move costs on the way to `target`: nothing if it sorts, and nothing for growing by what the target has.
fn cost(exprs: &Exprs, step: &TermMove<Deferred>, before: Option<(u32, u32)>, target: Expr) -> u32 {
    match before.zip(remoteness(exprs, step.to, target)) {
        Some((before, after)) if after.0 < before.0 => step.cost - step.growth,
        Some((before, after)) if after < before => 0,
        _ => step.cost,
    }
}

/// Takes a loop of the left side apart into phases, or joins neighbouring loops of the right side.
pub fn separate(search: &mut Search, goal: Subgoal, depth: u32, best: &mut Shortest) {
    for (side, is_reversed) in [(Side::Right, true), (Side::Left, true), (Side::Left, false), (Side::Right, false)] {
        if goal.order == Order::Equal || is_reversed == (side == Side::Right) {
            let directions = SEPARATIONS.map(|law| search.library.direction(law, is_reversed));
            by_conditional(search, goal, side, depth, best, &mut |search, part| {
                directions.iter().flat_map(|direction| search.rewrites(direction, part).to_vec()).collect()
            });
        }
    }
}

/// Makes a side of an equation smaller by a law whose premise needs the hypotheses, such as absorption.
pub fn absorb(search: &mut Search, goal: Subgoal, depth: u32, best: &mut Shortest) {
    let library = search.library.clone();
    for side in Side::BOTH {
        by_conditional(search, goal, side, depth, best, &mut |search, part| {
            let directions = library.rewriting.iter().filter(|direction| !direction.rule.is_unconditional);
            let rewrites = Vec::from_iter(directions.flat_map(|direction| search.rewrites(direction, part).to_vec()));
            rewrites.into_iter().filter(|rewrite| search.size(rewrite.to) < search.size(part)).collect()
        });
    }
}

/// Follows each of the `rewrites` of a part of one side whose premises can be derived, though not on credit.
fn by_conditional(
    search: &mut Search,
    goal: Subgoal,
    side: Side,
    depth: u32,
    best: &mut Shortest,
    rewrites: &mut dyn FnMut(&mut Search, Expr) -> Vec<Rewrite>,
) {
    let (whole, other) = side.order(goal.left, goal.right);
    if goal.order == Order::Below && search.is_sum(goal.left) {
        return;
    }
    for part in search.subexprs(whole) {
        let mut reached = Vec::new();
        for rewrite in rewrites(search, part) {
            if !search.wants_better(best, ANY) {
                return;
            } else if reached.contains(&rewrite.to) && !search.is_thorough
                || !search.allows(&rewrite.direction.rule, &rewrite.bindings)
                || search.has_credit(part, Order::Equal, rewrite.to)
            {
                continue;
            }
            let Some(step) = search.step_within(&rewrite, depth) else { continue };
            reached.push(rewrite.to);
            let step = step.within(search, whole);
            let (left, right) = side.order(step.to, other);
            let rest = search.solve(Subgoal { left, right, ..goal }, depth);
            best.offer(
                rest.map(|rest| if side == Side::Left { step.then(&rest) } else { rest.then(&step.reversed()) }),
            );
        }
    }
}

/// `x* <= y*` from `x <= y`, or from `x <= y*`.
pub fn under_stars(search: &mut Search, Subgoal { left: e, right: f, .. }: Subgoal, depth: u32, best: &mut Shortest) {
    let Some((x, y)) = search.body(e).zip(search.body(f)) else { return };
    best.offer(search.below(x, y, depth).map(|path| Path::beside(search, Connective::Star, &[path])));
    if search.wants_better(best, ANY) {
        best.offer(search.conclude(Law::LeastClosure, e, f, depth));
    }
}

/// `y x* <= f` from `y + f x <= f`, or its mirror image. The invariant is `f` without what plainly adds nothing.
pub fn induct_on_target(
    search: &mut Search,
    Subgoal { left: e, right: f, .. }: Subgoal,
    depth: u32,
    best: &mut Shortest,
) {
    let invariant = search.cleaned(f);
    for law in [Law::InductionRight, Law::InductionLeft] {
        if search.wants_better(best, ANY) {
            best.offer(search.conclude(law, e, invariant, depth).map(|path| search.and_credit(path, Order::Below, f)));
        }
    }
}

/// `u y x* v <= u z v <= f`, for an invariant `z` that is a part of the target or of a hypothesis.
pub fn induct_on_part(
    search: &mut Search,
    Subgoal { left: e, right: f, .. }: Subgoal,
    depth: u32,
    best: &mut Shortest,
) {
    if search.is_sum(e) || !search.has_star(e) {
        return;
    }
    let weight = search.weight(e);
    for &(z, cost) in invariants(search, f).iter().filter(|&&(_, cost)| cost <= depth) {
        for (side, law) in [(Side::Left, Law::InductionRight), (Side::Right, Law::InductionLeft)] {
            let factors = side.factors(search, e);
            for (place, &star) in factors.iter().enumerate() {
                let Some(x) = search.body(star) else { continue };
                let (round, after) = (side.product(search, &[z, x]), side.product(search, &factors[place + 1..]));
                for start in (0..=place).rev() {
                    if !search.wants_better(best, ANY) || !search.holds(round, z) {
                        break;
                    }
                    let [before, y] =
                        [&factors[..start], &factors[start..place]].map(|half| side.product(search, half));
                    let (before, after) = side.order(search.weighted(weight, &[before]), after);
                    let to = search.product(&[before, z, after]);
                    // `z x <= z` does not depend on the word, so it is searched for once, and only then put to use.
                    if to != e
                        && search.holds(y, z)
                        && search.holds(to, f)
                        && search.below(round, z, depth - cost).is_some()
                    {
                        let step = search.apply(search.library.rule(law), bindings(&[x, y, z]), depth - cost);
                        let step = step.map(|step| step.between(search, before, after));
                        best.offer(step.and_then(|step| search.and_below(step, f, depth - cost)));
                    }
                }
            }
        }
    }
}

/// The runs of factors, at any depth, of the target and of the larger sides of the hypotheses. Cheap ones come first.
fn invariants(search: &mut Search, target: Expr) -> Rc<[(Expr, u32)]> {
    if let Some(known) = search.memo.invariants.get(&target) {
        return known.clone();
    }
    let hints = search.rewriters[Order::Below as usize].iter().map(|rewriter| (rewriter.path.to, HINT_COST));
    let mut found: Vec<(Expr, u32)> = Vec::new();
    for (whole, cost) in Vec::from_iter([(target, 0)].into_iter().chain(hints)) {
        let (whole, last) = (search.cleaned(whole), found.len() + MAX_PARTS);
        for part in search.subexprs(whole) {
            let factors = search.factors(part).1;
            let runs = (1..=factors.len()).flat_map(|length| factors.windows(length)).take(MAX_PARTS);
            for run in Vec::from_iter([part].into_iter().chain(runs.map(|run| search.product(run)))) {
                if found.len() < last && !search.is_test(run) && found.iter().all(|known| known.0 != run) {
                    found.push((run, if search.has_star(run) { cost } else { cost + STAR_FREE_COST }));
                }
            }
        }
    }
    found.sort_by_key(|&(_, cost)| cost);
    search.memo.invariants.entry(target).or_insert(found.into()).clone()
}

/// Aims at one summand of `f`, or bounds the two halves of `e` apart.
pub fn cut(search: &mut Search, Subgoal { left: e, right: f, .. }: Subgoal, depth: u32, best: &mut Shortest) {
    if depth < CUTTING_DEPTH || search.is_sum(e) {
        return;
    }
    for summand in search.summands(f).into_iter().filter(|&summand| summand != f).take(MAX_SUMMANDS) {
        if search.wants_better(best, ANY) {
            best.offer(search.below(e, summand, depth).map(|path| search.and_credit(path, Order::Below, f)));
        }
    }
    for &[x, y, g, h] in fitting_cuts(search, e, f).iter() {
        if search.wants_better(best, ANY) {
            let halves = search.below(x, g, depth).and_then(|first| Some([first, search.below(y, h, depth)?]));
            let path = halves.map(|halves| Path::beside(search, Connective::Product, &halves));
            best.offer(path.map(|path| search.and_credit(path, Order::Below, f)));
        }
    }
}

/// `[x, y, g, h]` with `e = x y` and `g h = f`, for which `x <= g` and `y <= h` seem to hold. A star may go to both halves.
fn fitting_cuts(search: &mut Search, e: Expr, f: Expr) -> Rc<[[Expr; 4]]> {
    let key = (search.mode, e, f);
    if let Some(known) = search.memo.cuts.get(&key) {
        return known.clone();
    }
    let (weight, factors) = search.factors(f);
    let mut bounds = cuts(search, f);
    for place in Vec::from_iter((0..factors.len()).filter(|&place| search.body(factors[place]).is_some())) {
        bounds.push([search.product(&factors[..=place]), search.product(&factors[place..])]);
    }
    bounds.iter_mut().for_each(|[g, _]| *g = search.weighted(weight, &[*g]));
    let halves = Vec::from_iter(weighted_cuts(search, e).into_iter().filter(|cut| !cut.contains(&e)));
    let (is_large, mut fitting) = (halves.len() * bounds.len() > MAX_CUTS, Vec::new());
    for (&[x, y], &[g, h]) in halves.iter().flat_map(|cut| bounds.iter().map(move |bound| (cut, bound))) {
        if (!is_large || x == g || y == h) && search.holds(x, g) && search.holds(y, h) {
            let [first, second] =
                [(x, g), (y, h)].map(|(low, high)| match search.has_credit(low, Order::Below, high) {
                    true => 0,
                    false => search.size(low),
                });
            // The least that is left to prove, and then the most room to prove it in.
            fitting
                .push(((first.max(second), first + second, u32::MAX - search.size(g) - search.size(h)), [x, y, g, h]));
        }
    }
    fitting.sort_by_key(|&(rank, _)| rank);
    fitting.dedup_by_key(|&mut (_, [x, y, ..])| [x, y]);
    let found: Rc<[[Expr; 4]]> = fitting.into_iter().take(CUTS_PURSUED).map(|(_, cut)| cut).collect();
    if search.fuel > 0 {
        search.memo.cuts.insert(key, found.clone());
    }
    found
}

/// Splits a word, at one of its gaps, on a test of the target.
pub fn split_cases(search: &mut Search, Subgoal { left: e, right: f, .. }: Subgoal, depth: u32, best: &mut Shortest) {
    let (word, parts) = (GuardedWord::of(search, e), search.subexprs(f));
    let mut tests: Vec<Expr> =
        parts.into_iter().filter(|&it| search.is_test(it)).flat_map(|it| search.conjuncts(it)).collect();
    tests.iter_mut().for_each(|test| *test = search.not(*test).min(*test));
    tests.sort_unstable();
    tests.dedup();
    for (place, &test) in (0..word.guards.len()).flat_map(|place| tests.iter().map(move |test| (place, test))) {
        let cases = [test, search.not(test)].map(|case| word.with_test(search, place, case));
        // One case must be done at once. Otherwise each gap and test would double the search.
        if !search.is_sum(e)
            && !cases.contains(&e)
            && search.wants_better(best, ANY)
            && cases.iter().any(|&case| search.below(case, f, depth.min(2)).is_some())
        {
            let cases = search.sum(&cases);
            best.offer(search.and_below(search.credit(e, Order::Below, cases), f, depth));
        }
    }
}
