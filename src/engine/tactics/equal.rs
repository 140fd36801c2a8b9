//! Deriving a true equation: both sides are made smaller, and the gap between them is bridged.

use super::below::weighted_cuts;
use super::reduce::{Laws, lightest, reductions, smallest};
use super::saturate::saturate;
use crate::engine::path::{Connective, Path, Shortest};
use crate::engine::rules::Law;
use crate::engine::search::{SHORT, Search, Subgoal, TacticRow, row};
use crate::engine::tidy::{Expr, Exprs, Parts};
use crate::proof::Order;

/// Sides of this size together are first bridged as they stand, since a textbook would not reduce them first.
const SMALL_GOAL: u32 = 120;
/// A derivation of at most so many lines is preferred to any longer one.
pub const PAGE: u32 = 30;

/// A program with more actions and stars is long. A local change in it gets at least this much depth.
const LONG_PROGRAM: u32 = 40;
const LOCAL_DEPTH: u32 = 6;

/// For an equation that reducing does not settle.
static BRIDGES: [TacticRow; 6] = [
    row(&peel, 0, 0),
    row(&saturate, 0, SHORT),
    row(&Law::Bisimulation, 0, SHORT + 1),
    row(&Law::SameClosure, 0, SHORT + 1),
    row(&Law::Antisymmetry, 0, SHORT + 1),
    row(&bisimulation_backwards, 0, SHORT),
];

/// The longer the derivation in hand, the more may be spent on a better one.
pub fn fuel_worth_spending(lines: u32) -> u32 {
    match lines {
        _ if lines <= SHORT => 0,
        ..=PAGE => 1_400 * lines,
        _ => u32::MAX,
    }
}

pub fn is_small(exprs: &Exprs, goal: Subgoal) -> bool {
    exprs.size(goal.left) + exprs.size(goal.right) < SMALL_GOAL
}

/// Derives the goal itself, with more care than a premise gets.
pub fn whole_goal(search: &mut Search, goal: Subgoal, depth: u32) -> Option<Path> {
    let (Subgoal { left, order, right }, mut best) = (goal, Shortest::default());
    if search.is_true(left, Order::Equal, right) {
        reduce_and_bridge(search, Subgoal::equal(left, right), depth, &mut best);
    }
    if order == Order::Below {
        best.offer(search.premise(goal, depth));
        if best.lines() > SHORT {
            let [forth, back] = [left, right].map(|side| reductions(search, side, Laws::All, 1));
            let (forth, back) = (smallest(search, &forth).clone(), smallest(search, &back).reversed());
            best.offer(search.and_below(forth, back.from, depth).map(|path| path.then(&back)));
        }
    }
    best.0
}

/// `e <= f`, with `e` made smaller first.
pub fn reduced_first(search: &mut Search, goal: Subgoal, depth: u32, best: &mut Shortest) {
    let paths = reductions(search, goal.left, Laws::Unconditional, 1);
    let first = smallest(search, &paths).clone();
    best.offer(search.and_below(first, goal.right, depth));
}

/// Peels if it can. Else it reduces both sides and bridges the gap that is left. The gaps that other ways of reducing
/// leave are bridged too, for as long as a shorter derivation is worth the fuel.
pub fn reduce_and_bridge(search: &mut Search, goal: Subgoal, depth: u32, best: &mut Shortest) {
    let (width, fuel, sides) = (2 + depth as usize, search.fuel, [goal.left, goal.right]);
    let is_small = is_small(search, goal);
    peel(search, goal, depth, best);
    if best.lines() <= if is_small { 1 } else { 2 * SHORT } {
        return;
    }
    let [forth, back] = sides.map(|side| reductions(search, side, Laws::Unconditional, width));
    best.offer(meeting(&forth, &back));
    let mut gaps = vec![[smallest(search, &forth).clone(), smallest(search, &back).clone()]];
    let (mut bridged, as_written) = (Vec::new(), sides.map(Path::empty));
    if is_small {
        close_gap(search, as_written.each_ref(), depth, best, &mut bridged);
    } else if depth > 0 {
        gaps.push(as_written);
    }
    for (laws, enough) in [(Laws::All, SHORT), (Laws::AndGuesses, 4 * SHORT)] {
        if best.lines() > enough {
            let [forth, back] = sides.map(|side| reductions(search, side, laws, width));
            best.offer(meeting(&forth, &back));
            gaps.insert(0, [lightest(search, &forth).clone(), lightest(search, &back).clone()]);
            let smallest = [smallest(search, &forth), smallest(search, &back)];
            close_gap(search, smallest, depth, best, &mut bridged);
        }
    }
    for gap in gaps {
        if search.is_thorough || fuel - search.fuel < fuel_worth_spending(best.lines()) {
            close_gap(search, gap.each_ref(), depth, best, &mut bridged);
        }
    }
}

/// Offers `forth`, a bridge and `back` in reverse, unless that gap has been `bridged` or the result cannot be best.
fn close_gap(
    search: &mut Search,
    [forth, back]: [&Path; 2],
    depth: u32,
    best: &mut Shortest,
    bridged: &mut Vec<Subgoal>,
) {
    let (spent, gap) = (forth.lines() + back.lines(), Subgoal::equal(forth.to, back.to));
    if best.lines() > SHORT.max(spent + 1) && !bridged.contains(&gap) && gap.left != gap.right {
        bridged.push(gap);
        // The laws with premises take more lines than that.
        let bridges = if best.lines() - spent > SHORT + 1 { &BRIDGES[..] } else { &BRIDGES[..2] };
        let middle = search.attempt(bridges, gap, depth).inspect(|middle| search.record(middle));
        best.offer(middle.map(|middle| forth.clone().then(&middle).then(&back.reversed())));
    }
}

pub fn bisimulation_backwards(search: &mut Search, goal: Subgoal, depth: u32, best: &mut Shortest) {
    best.offer(search.conclude(Law::Bisimulation, goal.right, goal.left, depth).map(|path| path.reversed()));
}

/// Where both sides have one shape and their parts seem to be equal, derives the parts.
pub fn peel(search: &mut Search, Subgoal { left, right, .. }: Subgoal, depth: u32, best: &mut Shortest) {
    let (joint, pairs) = match (search.body(left), search.body(right)) {
        (Some(x), Some(y)) => (Connective::Star, search.is_true(x, Order::Equal, y).then(|| vec![(x, y)])),
        _ if search.is_sum(left) && search.is_sum(right) => {
            let halves = [left, right].map(|side| summands_apart(search, side));
            (Connective::Sum, equal_halves(search, halves))
        }
        _ => {
            let halves = [left, right]
                .map(|side| weighted_cuts(search, side).into_iter().filter(|cut| !cut.contains(&side)).collect());
            (Connective::Product, equal_halves(search, halves))
        }
    };
    let Some(pairs) = pairs else { return };
    let parts: Option<Vec<Path>> = pairs.into_iter().map(|(x, y)| search.solve(Subgoal::equal(x, y), depth)).collect();
    best.offer(parts.map(|parts| Path::beside(search, joint, &parts)));
}

/// Finds a local change in a long program before any move is tried on the whole of it.
pub fn peel_if_long(search: &mut Search, goal: Subgoal, depth: u32, best: &mut Shortest) {
    if search.letters(goal.left) > LONG_PROGRAM {
        peel(search, goal, depth.max(LOCAL_DEPTH), best);
    }
}

/// Each summand, with the sum of the others.
fn summands_apart(exprs: &mut Exprs, sum: Expr) -> Vec<[Expr; 2]> {
    let summands = exprs.summands(sum);
    let apart = |at: usize| {
        let mut others = Parts::from_slice(&summands);
        [others.remove(at), exprs.sum(&others)]
    };
    (0..summands.len()).map(apart).collect()
}

fn equal_halves(search: &mut Search, [ours, theirs]: [Vec<[Expr; 2]>; 2]) -> Option<Vec<(Expr, Expr)>> {
    let mut pairs = Vec::from_iter(ours.iter().flat_map(|&[x, u]| theirs.iter().map(move |&[y, v]| [(x, y), (u, v)])));
    // The cut that leaves the least to prove, and of those the most even one.
    pairs.sort_by_cached_key(|halves| {
        let [first, second] = halves.map(|(x, y)| if x == y { 0 } else { search.size(x) + search.size(y) });
        (first + second, first.max(second))
    });
    let are_equal = |halves: &[(Expr, Expr); 2]| {
        halves.iter().all(|&(x, y)| search.may_be_equal(x, y))
            && halves
                .iter()
                .all(|&(x, y)| search.is_true(x, Order::Equal, y) && !search.is_refuted(x, Order::Equal, y, 8))
    };
    pairs.into_iter().find(are_equal).map(Vec::from)
}

/// The shortest way through a term that both sides reduce to.
fn meeting(forth: &[Path], back: &[Path]) -> Option<Path> {
    let pairs = forth.iter().filter_map(|ours| Some((ours, back.iter().find(|theirs| theirs.to == ours.to)?)));
    let (ours, theirs) = pairs.min_by_key(|(ours, theirs)| ours.cost() + theirs.cost())?;
    Some(ours.clone().then(&theirs.reversed()))
}
