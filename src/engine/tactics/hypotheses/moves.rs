//! The steps from a term under hypotheses that do not depend on where it has to get to.
//!
//! They are equations, or they go upwards. Nothing goes downwards, and nothing is lost by that: what the right side of a
//! subgoal could have been rewritten down to, the left side is rewritten up from.

use std::rc::Rc;

use super::crossing::{cross_star, pass};
use super::occurrence::{among_summands, at_root, priced};
use crate::engine::judge::Mode;
use crate::engine::memo::{Passer, Reach, TermMove};
use crate::engine::path::Path;
use crate::engine::search::{Deferred, Search, defer};
use crate::engine::tidy::{Expr, Parts, Side, TidyShape};
use crate::proof::Order;
use crate::trusted::stack::deep;

/// No step makes a term grow beyond so many letters, and only a loop with so few is doubled.
const MAX_LETTERS: u32 = 96;
const MAX_DOUBLED: u32 = 2;
/// The most factors that cross a star in one step.
const MAX_PASSER: usize = 4;
/// What it costs to let words escape, to widen `z` to a star above it, and to cross with no hypothesis.
const ESCAPE_COST: u32 = 1;
const WIDENING_COST: u32 = 1;
const SLIDING_COST: u32 = 1;
const DISTRIBUTING_COST: u32 = 1;

type Moves = Vec<TermMove<Deferred>>;

/// The cheapest move to each result, cheapest first.
pub fn moves(search: &mut Search, source: Expr, reach: Reach) -> Rc<[TermMove<Deferred>]> {
    if let Some(known) = search.memo.moves.get(&(reach, source)) {
        return known.clone();
    }
    let fuel = 3 + search.letters(source);
    if !search.spend(fuel) {
        return Rc::default();
    }
    let mut found = Moves::new();
    if search.is_sum(source) {
        among_summands(search, source, &mut found);
    } else {
        at_root(search, source, reach.order, &mut found);
        on_loops(search, source, reach, &mut found);
        Side::BOTH.into_iter().for_each(|side| carry(search, source, side, reach, &mut found));
        distribute(search, source, reach.order, &mut found);
    }
    found.extend(inside(search, source, reach));
    for step in &mut found {
        let (cleaned, path) = (search.cleaned(step.to), step.path.clone());
        if cleaned != step.to {
            step.to = cleaned;
            step.path = defer(move |search| path(search).map(|path| search.and_credit(path, reach.order, cleaned)));
        }
    }
    let (longest, cleaned) = (search.letters(source).max(MAX_LETTERS), search.cleaned(source));
    let is_of_use = |case: Expr| search.letters(case) <= longest && (reach.order == Order::Equal || case != cleaned);
    found.retain(|step| {
        step.to != source && (search.is_sum(source) || search.summands(step.to).into_iter().all(is_of_use))
    });
    found.sort_by_key(|step| (step.to, step.cost));
    found.dedup_by_key(|step| step.to);
    found.sort_by_key(|step| step.cost);
    search.entries += found.len();
    let found: Rc<[TermMove<Deferred>]> = found.into();
    if search.spend(found.len() as u32) {
        search.memo.moves.insert((reach, source), found.clone());
    }
    found
}

/// The moves of each summand of a sum, of the body of a star, and inside each factor of a product.
fn inside(search: &mut Search, whole: Expr, reach: Reach) -> Moves {
    let mut found = Moves::new();
    for (position, part) in search.parts(whole).into_iter().enumerate() {
        let is_factor = matches!(search.shape(whole), TidyShape::Product(..)) && !search.is_sum(part);
        for step in deep(|| if is_factor { inside(search, part, reach) } else { moves(search, part, reach).to_vec() }) {
            let (to, inner) = (search.with_part(whole, position, step.to), step.path);
            let path = defer(move |search| Some(inner(search)?.at_part(search, whole, position)));
            found.push(TermMove { to, path, ..step });
        }
    }
    found
}

fn on_credit(source: Expr, order: Order, to: Expr) -> Deferred {
    defer(move |search| Some(search.credit(source, order, to)))
}

fn distribute(search: &mut Search, source: Expr, order: Order, found: &mut Moves) {
    if search.factors(source).1.into_iter().any(|factor| search.is_sum(factor))
        && let Some(words) = search.multiplied_out(source)
    {
        let to = search.sum(&words);
        found.push(TermMove {
            to,
            cost: DISTRIBUTING_COST + words.len().ilog2(),
            growth: 0,
            path: on_credit(source, order, to),
        });
    }
}

fn on_loops(search: &mut Search, source: Expr, reach: Reach, found: &mut Moves) {
    let weight = search.weight(source);
    for side in Side::BOTH {
        let factors = side.factors(search, source);
        for (place, &star) in factors.iter().enumerate() {
            let Some(body) = search.body(star) else { continue };
            let mut replace = |search: &mut Search, cases: [&[Expr]; 2]| {
                let cases = cases.map(|case| {
                    let word = side.product(search, &[&factors[..place], case, &factors[place + 1..]].concat());
                    search.weighted(weight, &[word])
                });
                let to = search.sum(&cases);
                found.push(priced(search, source, to, 0, on_credit(source, reach.order, to)));
            };
            // `x* = 1 + x x*`, which lets a hypothesis span a round of the loop and what stands before it.
            if place > 0 {
                replace(search, [&[], &[body, star]]);
            }
            // `x* = (x x)* (1 + x)`, for what takes two rounds of a loop to come back to where it was.
            if side == Side::Left && search.letters(body) <= MAX_DOUBLED && !search.is_sum(body) {
                let twice = search.product(&[body, body]);
                let even = search.star(twice);
                replace(search, [&[even], &[even, body]]);
            }
            simulate(search, source, side, place, reach, found);
        }
    }
}

/// The moves that take what stands on this `side` of the star at `place` to its other side.
fn simulate(search: &mut Search, source: Expr, side: Side, place: usize, reach: Reach, found: &mut Moves) {
    let (weight, factors) = (search.weight(source), side.factors(search, source));
    let (body, after) = (search.parts(factors[place])[0], side.product(search, &factors[place + 1..]));
    for start in (place.saturating_sub(MAX_PASSER)..place).rev() {
        let mut is_across = false;
        for (left_behind, z, surcharge) in passers(search, &factors[start..place], side, reach.order) {
            let before = side.product(search, &[&factors[..start], &[left_behind]].concat());
            let (before, after) = side.order(search.weighted(weight, &[before]), after);
            for (crossed, way) in cross_star(search, Passer { expr: z, side, reach }, body, moves) {
                let (to, escapes) = (search.product(&[before, crossed, after]), way.escapes != Expr::ZERO);
                let surcharge =
                    surcharge + u32::from(escapes) * ESCAPE_COST + u32::from(way.is_on_credit) * SLIDING_COST;
                is_across |= !escapes && !way.is_on_credit && !search.is_test(z);
                let path = defer(move |search| {
                    let step = (way.path)(search)?.between(search, before, after);
                    Some(search.credit(source, reach.order, step.from).then(&step))
                });
                found.push(priced(search, source, to, surcharge, path));
            }
            if is_across && start + 1 < place {
                break;
            }
        }
    }
}

/// What may cross for these factors: with the test that then stays behind, and what it costs.
fn passers(search: &mut Search, factors: &[Expr], side: Side, order: Order) -> Vec<(Expr, Expr, u32)> {
    let whole = side.product(search, factors);
    if search.is_test(whole) {
        return tests_within(search, whole, order).into_iter().map(|(rest, test)| (rest, test, 0)).collect();
    }
    let mut passers = vec![(Expr::ONE, whole, 0)];
    if order == Order::Below && !search.is_test(factors[0]) {
        let bare = Parts::from_iter(factors.iter().copied().filter(|&it| !search.is_test(it)));
        let bare = side.product(search, &bare);
        passers.splice(..0, (bare != whole).then_some((Expr::ONE, bare, 0)));
        for star in search.stars.clone().into_iter().filter(|_| factors.len() == 1) {
            if star != bare && search.has_credit_in(Mode::Rewriting, bare, Order::Below, star) {
                passers.push((Expr::ONE, star, WIDENING_COST));
            }
        }
    }
    passers
}

/// The test and each of its conjuncts, with what stays behind when that one moves on.
fn tests_within(search: &mut Search, test: Expr, order: Order) -> Vec<(Expr, Expr)> {
    let mut movers = search.conjuncts(test);
    movers.extend((movers.len() > 1).then_some(test));
    movers
        .into_iter()
        .map(|mover| (if order == Order::Below { test } else { search.weakened(test, mover) }, mover))
        .collect()
}

/// Takes each action and test as far from this `side` as it will go.
fn carry(search: &mut Search, source: Expr, side: Side, reach: Reach, found: &mut Moves) {
    let (weight, factors) = (search.weight(source), side.factors(search, source));
    let is_of_use = factors.len() > 2 || factors.iter().any(|&factor| search.is_sum(factor));
    for (start, &factor) in factors.iter().enumerate().filter(|_| is_of_use) {
        let movers = match search.shape(factor) {
            TidyShape::Test(_) => tests_within(search, factor, reach.order),
            TidyShape::Action(_) => vec![(Expr::ONE, factor)],
            _ => continue,
        };
        for (left_behind, z) in movers {
            let mut ways = Vec::new();
            for &next in &factors[start + 1..] {
                let Some(way) = pass(search, Passer { expr: z, side, reach }, next, moves) else { break };
                ways.push(way);
            }
            if ways.iter().all(|way| way.is_on_credit) {
                continue;
            }
            let (scalar, ahead) = (search.scalar(weight), Parts::from_slice(&factors[start + 1..]));
            let behind = side.product(search, &[&[scalar], &factors[..start], &[left_behind]].concat());
            let images = Parts::from_iter(ways.iter().map(|way| way.image));
            let to = side.product(search, &[&[behind], &images[..], &[z], &ahead[images.len()..]].concat());
            let path = defer(move |search| {
                ways.iter().enumerate().try_fold(Path::empty(source), |so_far, (passed, way)| {
                    let behind = side.product(search, &[&[behind], &images[..passed]].concat());
                    let (before, after) = side.order(behind, side.product(search, &ahead[passed + 1..]));
                    Some(so_far.then(&(way.path)(search)?.between(search, before, after)))
                })
            });
            found.push(priced(search, source, to, 0, path));
        }
    }
}
