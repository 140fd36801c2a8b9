//! Equality saturation: the graph grows from both sides of an equation until they are in one class.
//!
//! Each round takes the term that looks most like the other side, and unites it with every term one rule away. It is
//! also tried with each part replaced by the smallest of its class. Under hypotheses the rounds apply those, and two terms
//! that agree in some sample systems, and then by the oracle, are united on credit.

use std::cmp::Reverse;
use std::sync::LazyLock;

use super::hypotheses::{distance, moves};
use super::reduce::{Laws, reducing_steps};
use crate::engine::apply::MATCHES_USED;
use crate::engine::judge::{Matrix, Mode};
use crate::engine::memo::{Reach, Saturation};
use crate::engine::path::{COST_OF_A_LINE, Path, Shortest};
use crate::engine::search::{Deferred, Search, Subgoal, defer};
use crate::engine::tidy::{Expr, Parts};
use crate::proof::Order;

/// By algebra alone, larger sides have too many neighbours for the two frontiers to meet.
const MAX_SIZE: u32 = 150;
/// By algebra alone, the fuel at depth 0. It doubles with each depth, up to this one.
const FUEL: u64 = 1_500;
const LAST_DOUBLING: u32 = 4;
/// Under hypotheses, the fuel for the square of the depth. A third of what the search has spent since comes on top.
const FUEL_UNDER_HYPOTHESES: u64 = 400;
const NESTING: u32 = 3;
/// The systems in which terms are compared, and how many terms that agree in them are put to the oracle.
const MODELS: usize = 24;
const PROPOSALS: usize = 3;

/// For the benchmark, which measures what saturation is worth.
static IS_SWITCHED_OFF: LazyLock<bool> = LazyLock::new(|| std::env::var_os("WKAT_NO_SATURATION").is_some());

pub fn saturate(search: &mut Search, goal: Subgoal, depth: u32, best: &mut Shortest) {
    let (key, is_algebra) = ((search.mode, goal.left, goal.right), search.mode == Mode::Algebra);
    if *IS_SWITCHED_OFF || is_algebra && search.size(goal.left) + search.size(goal.right) > MAX_SIZE {
        return;
    }
    let mut state = search.memo.saturations.remove(&key).unwrap_or_else(|| begin(search, goal));
    let allowed = match is_algebra {
        true => FUEL << depth.min(LAST_DOUBLING),
        false => FUEL_UNDER_HYPOTHESES * u64::from(depth).pow(2) + (search.spent() - state.began) / 3,
    };
    let rounds = state.rounds;
    while state.found.is_none() && state.spent < allowed && search.spend(1) {
        let (side, before) = (state.rounds as usize % 2, search.spent());
        if state.frontiers.iter().all(|frontier| frontier.pending.is_empty()) {
            break;
        }
        state.rounds += 1;
        let Some(Reverse((_, cost, expr))) = state.frontiers[side].pending.pop() else { continue };
        let mut has_met = false;
        for (next, step) in if is_algebra { by_laws(search, expr) } else { by_moves(search, expr) } {
            has_met |= reach(search, &mut state, goal, side, next, cost + step);
        }
        state.found = has_met.then(|| search.explain(goal, u32::MAX)).flatten();
        state.spent += search.spent() - before;
    }
    // Congruence may have joined rewrites that were found apart.
    let joined = (state.found.is_none() && state.rounds > rounds).then(|| search.explain_class(goal.left, goal.right));
    best.offer(state.found.clone().or(joined.flatten()));
    search.memo.saturations.insert(key, state);
}

fn begin(search: &mut Search, goal: Subgoal) -> Saturation {
    let (sides, mut state) = ([goal.left, goal.right], Saturation { began: search.spent(), ..Saturation::default() });
    if search.mode != Mode::Algebra {
        state.models = search.models_of(&sides, MODELS);
    }
    for side in 0..2 {
        state.frontiers[side].target = (search.subexprs(sides[1 - side]), matrices(search, &state, sides[1 - side]));
        reach(search, &mut state, goal, side, sides[side], 0);
    }
    state
}

fn matrices(search: &Search, state: &Saturation, expr: Expr) -> Vec<Matrix> {
    state.models.iter().map(|model| model.matrix(search, expr)).collect()
}

/// Puts `expr` on the frontier of one side, and says whether that has met the other.
fn reach(search: &mut Search, state: &mut Saturation, goal: Subgoal, side: usize, expr: Expr, cost: u32) -> bool {
    if state.frontiers[side].reached.contains_key(&expr) || !search.spend(1) {
        return false;
    }
    let mut has_met = state.frontiers[1 - side].reached.contains_key(&expr);
    let (parts, values) = (search.subexprs(expr), matrices(search, state, expr));
    let (their_parts, their_values) = &state.frontiers[side].target;
    let shared = parts.iter().filter(|part| their_parts.contains(part)).count();
    let unshared = (parts.len() + their_parts.len() - 2 * shared) as u32;
    let remoteness = if search.mode == Mode::Algebra {
        unshared + search.size(expr) / 12
    } else {
        let differences = values.iter().zip(their_values).filter(|(ours, theirs)| ours != theirs).count() as u32;
        let fingerprint = search.fingerprint(expr, &values);
        let proposed = state.frontiers[1 - side].by_fingerprint.get(&fingerprint).into_iter().flatten().take(PROPOSALS);
        for &other in proposed.filter(|&&other| other != expr) {
            if search.has_credit(expr, Order::Equal, other) {
                let (credit, apart) =
                    (search.credit(expr, Order::Equal, other), search.size(expr).abs_diff(search.size(other)));
                let cost = credit.cost() + COST_OF_A_LINE * apart / 8;
                search.connect(Subgoal::equal(expr, other), cost, true, defer(move |_| Some(credit.clone())));
                has_met = true;
            }
        }
        state.frontiers[side].by_fingerprint.entry(fingerprint).or_default().push(expr);
        let (unmatched, inversions) = distance(search, expr, [goal.right, goal.left][side]);
        unshared / 4 + differences / 3 + unmatched / 2 + inversions.min(16 * search.letters(expr))
    };
    state.frontiers[side].reached.insert(expr, cost);
    state.frontiers[side].pending.push(Reverse((remoteness + cost, cost, expr)));
    has_met
}

/// Unites `expr` with every term that is one law away, and gives those, each with the cost of its step.
pub fn by_laws(search: &mut Search, expr: Expr) -> Vec<(Expr, u32)> {
    let (mut neighbours, library) = (by_reducing(search, expr), search.library.clone());
    for part in search.subexprs(expr) {
        for direction in library.rewriting.iter().filter(|direction| direction.rule.is_unconditional) {
            for rewrite in search.rewrites(direction, part).iter().take(MATCHES_USED) {
                if search.allows(&direction.rule, &rewrite.bindings) {
                    let (to, rewrite) = (rewrite.to, rewrite.clone());
                    let whole =
                        unite_everywhere(search, expr, [part, to], 1, defer(move |search| search.step(&rewrite)));
                    neighbours.push((whole, 1));
                }
            }
        }
    }
    neighbours
}

/// The same with the moves that the hypotheses give.
pub fn by_moves(search: &mut Search, expr: Expr) -> Vec<(Expr, u32)> {
    let (reach, mut neighbours) =
        (Reach { mode: search.mode, order: Order::Equal, nesting: NESTING }, by_reducing(search, expr));
    let parts = search.subexprs(expr);
    let uses =
        |search: &Search, part: Expr| parts.iter().flat_map(|&it| search.parts(it)).filter(|&it| it == part).count();
    // What occurs several times is also rewritten at all its places at once.
    for &part in &parts {
        if part == expr || !search.is_test(part) && uses(search, part) > 1 {
            for step in moves(search, part, reach).iter() {
                let lines = step.cost.div_ceil(2);
                neighbours.push((unite_everywhere(search, expr, [part, step.to], lines, step.path.clone()), step.cost));
            }
        }
    }
    neighbours
}

/// The steps that make `expr` smaller by a law, and the one that puts the smallest of its class for each part.
fn by_reducing(search: &mut Search, expr: Expr) -> Vec<(Expr, u32)> {
    let steps = reducing_steps(search, expr, Laws::Unconditional);
    steps.iter().for_each(|step| search.record(step));
    let mut neighbours: Vec<(Expr, u32)> = steps.iter().map(|step| (step.to, 1)).collect();
    let parts = search.parts(expr);
    let smallest: Parts = parts.iter().map(|&part| search.graph.smallest(part)).collect();
    let explanations = parts.iter().zip(&smallest).map(|(&part, &smallest)| {
        search.explain(Subgoal::equal(part, smallest), 8 * COST_OF_A_LINE).unwrap_or(Path::empty(part))
    });
    let explanations = explanations.collect();
    let path = Path::in_parts(search, expr, explanations);
    search.record(&path);
    neighbours.push((path.to, path.lines()));
    neighbours
}

/// Unites `part` with `by`, which `step` derives in about so many lines, and `whole` with what that makes of it.
fn unite_everywhere(search: &mut Search, whole: Expr, [part, by]: [Expr; 2], lines: u32, step: Deferred) -> Expr {
    let (changed, is_on_credit) = (search.replaced(whole, part, by), search.mode != Mode::Algebra);
    let cost = |search: &Search, x: Expr, y: Expr| lines * (COST_OF_A_LINE + (search.size(x) + search.size(y)) / 2);
    search.connect(Subgoal::equal(part, by), cost(search, part, by), is_on_credit, step.clone());
    let everywhere = defer(move |search| Some(step(search)?.within(search, whole)));
    search.connect(Subgoal::equal(whole, changed), cost(search, whole, changed), is_on_credit, everywhere);
    changed
}
