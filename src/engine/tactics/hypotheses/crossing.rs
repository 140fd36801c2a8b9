//! Moving a word across a star: `z x <= y z` gives `z x* <= y* z`, and `z x = y z` gives `z x* = y* z`.
//!
//! `y` is computed and not guessed: each word of `z x` is rewritten, cheapest first, until `z` comes out at the far end.
//! That one rule gives commutation with a loop, a test that a loop keeps, sliding, and the absorption of a loop. Going
//! upwards, words `w` that do not let `z` through escape: `z x <= y z + w` gives `z x* <= y* (z + w x*)`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::occurrence::at_root;
use crate::engine::judge::Mode;
use crate::engine::memo::{Crossing, Passer, Reach, TermMove};
use crate::engine::path::{Connective, Path};
use crate::engine::rules::Law;
use crate::engine::search::{Deferred, Search, defer};
use crate::engine::tidy::{Expr, Exprs, GuardedWord, Parts, Side, TidyShape};
use crate::proof::Order;

/// How many rewritings of `z x` are looked at, by how deep crossings may nest in them.
const WIDTHS: [usize; 4] = [8, 12, 20, 48];
pub const MAX_NESTING: u32 = WIDTHS.len() as u32;
/// The most ways to cross that are kept, and how much dearer than the first they may be to find.
const MAX_WAYS: usize = 3;
const SLACK: u32 = 2;
/// A rewriting that has not let `z` through waits as if it cost this much more, and more for each letter in the way.
const BLOCKED_COST: u32 = 2;
/// How many moves of one word are looked at.
const MAX_MOVES: usize = 64;

type Way = Crossing<Deferred>;

/// The moves of a word, which include crossings with one nesting less.
pub type MoveFinder = fn(&mut Search, Expr, Reach) -> Rc<[TermMove<Deferred>]>;

/// The ways for `z` to cross `body*`. Each path leads from `z body*`, and each image is a star, or `1`.
pub fn cross_star(search: &mut Search, passer: Passer, body: Expr, moves: MoveFinder) -> Vec<(Expr, Way)> {
    let Passer { expr: z, side, reach } = passer;
    let star = search.star(body);
    let source = side.product(search, &[z, star]);
    let mut found = Vec::new();
    for Crossing { image: y, escapes: w, is_on_credit, path } in cross(search, passer, body, moves).iter().cloned() {
        let absorption = side.order(Law::AbsorbedRight, Law::AbsorbedLeft).0;
        let (law, values) = match reach.order {
            _ if w != Expr::ZERO => (side.order(Law::EscapeRight, Law::EscapeLeft).0, vec![w, body, y, z]),
            _ if search.is_test(y) && search.may_cite(absorption) => (absorption, vec![body, z]),
            Order::Below => (side.order(Law::SimulationRight, Law::SimulationLeft).0, vec![body, y, z]),
            Order::Equal => (Law::Bisimulation, [side.order(y, body).0, side.order(body, y).0, z].into()),
        };
        let image = if law == absorption { Expr::ONE } else { search.star(y) };
        let escaped = if w == Expr::ZERO { w } else { side.product(search, &[w, star]) };
        let tail = search.sum(&[z, escaped]);
        let to = side.product(search, &[image, tail]);
        let path = defer(move |search| {
            if is_on_credit {
                return Some(search.credit(source, reach.order, to));
            }
            // Bisimulation is stated for a `z` that starts on the right.
            let turn = |path: Path| if (law, side) == (Law::Bisimulation, Side::Left) { path.reversed() } else { path };
            let premise = path(search)?;
            let premise = if law == absorption { search.and_credit(premise, Order::Below, z) } else { turn(premise) };
            search.by_premises(law, &values, vec![premise]).map(turn)
        });
        found.extend(search.may_cite(law).then_some((to, Crossing { image, escapes: w, is_on_credit, path })));
    }
    found
}

/// One way for `z` to cross the factor `x` with nothing left behind.
pub fn pass(search: &mut Search, passer: Passer, x: Expr, moves: MoveFinder) -> Option<Way> {
    if let Some(known) = search.memo.passes.get(&(passer, x)) {
        return known.clone();
    }
    let source = passer.side.product(search, &[passer.expr, x]);
    let mut ways: Vec<Way> = match *search.shape(x) {
        TidyShape::Test(_) if search.is_test(passer.expr) => {
            vec![Crossing {
                image: x,
                escapes: Expr::ZERO,
                is_on_credit: true,
                path: defer(move |_| Some(Path::empty(source))),
            }]
        }
        TidyShape::Star(body) => cross_star(search, passer, body, moves).into_iter().map(|(_, way)| way).collect(),
        TidyShape::Sum(_) => cross(search, passer, x, moves).to_vec(),
        _ => {
            let mut steps = Vec::new();
            for order in [Order::Equal, Order::Below].into_iter().filter(|&order| order <= passer.reach.order) {
                at_root(search, source, order, &mut steps);
            }
            let mut ways = Vec::from_iter(steps.into_iter().map(|step| sort_out(search, passer, step.to, step.path)));
            ways.sort_by_key(|way| search.size(way.image));
            ways
        }
    };
    ways.retain(|way| way.escapes == Expr::ZERO);
    let way = ways.into_iter().min_by_key(|way| way.is_on_credit);
    if search.fuel > 0 {
        search.memo.passes.insert((passer, x), way.clone());
    }
    way
}

/// The first way across each word of `x`, and then the same with one of them changed for another.
fn cross(search: &mut Search, passer: Passer, x: Expr, moves: MoveFinder) -> Rc<[Way]> {
    let Passer { expr: z, side, reach } = passer;
    if let Some(known) = search.memo.loop_crossings.get(&(passer, x)) {
        return known.clone();
    } else if reach.nesting == 0 {
        return Rc::default();
    }
    let source = side.product(search, &[z, x]);
    let is_stated = search.rewriters[reach.order as usize].iter().any(|rewriter| rewriter.path.from == source);
    let words = (!is_stated).then(|| search.multiplied_out(x)).flatten().unwrap_or_else(|| vec![x]);
    let inner = Passer { reach: Reach { nesting: reach.nesting - 1, ..reach }, ..passer };
    let rounds: Option<Vec<Rc<[Way]>>> = words
        .into_iter()
        .map(|word| Some(cross_word(search, inner, word, moves)).filter(|ways| !ways.is_empty()))
        .collect();
    let mut found = Vec::new();
    let changes =
        rounds.iter().flatten().enumerate().flat_map(|(round, ways)| (1..ways.len()).map(move |way| (round, way)));
    for (changed, choice) in rounds.iter().map(|_| (0, 0)).chain(changes).take(MAX_WAYS) {
        let chosen = rounds
            .iter()
            .flatten()
            .enumerate()
            .map(|(round, ways)| ways[if round == changed { choice } else { 0 }].clone());
        let chosen: Vec<Way> = chosen.collect();
        let [image, escapes] = [|way: &Way| way.image, |way: &Way| way.escapes].map(|part| {
            let sum = search.sum(&Parts::from_iter(chosen.iter().map(part)));
            search.cleaned(sum)
        });
        let is_on_credit = chosen.iter().all(|way| way.is_on_credit);
        let to = crossed(search, passer, image, escapes);
        let path = defer(move |search| {
            let paths: Vec<Path> = chosen.iter().map(|way| (way.path)(search)).collect::<Option<_>>()?;
            let middle = Path::beside(search, Connective::Sum, &paths);
            Some(search.and_credit(search.credit(source, reach.order, middle.from).then(&middle), reach.order, to))
        });
        if escapes == Expr::ZERO || image != Expr::ZERO && !is_on_credit {
            found.push(Crossing { image, escapes, is_on_credit, path });
        }
    }
    let found: Rc<[Way]> = found.into();
    if search.fuel > 0 {
        search.memo.loop_crossings.insert((passer, x), found.clone());
    }
    found
}

/// `image z + escapes`.
fn crossed(search: &mut Search, passer: Passer, image: Expr, escapes: Expr) -> Expr {
    let through = passer.side.product(search, &[image, passer.expr]);
    search.sum(&[through, escapes])
}

/// Ways across one word. Going upwards there is at least one, since all of `z x` may escape.
fn cross_word(search: &mut Search, passer: Passer, word: Expr, moves: MoveFinder) -> Rc<[Way]> {
    if let Some(known) = search.memo.round_crossings.get(&(passer, word)) {
        return known.clone();
    }
    let (source, Reach { order, nesting, .. }) = (passer.side.product(search, &[passer.expr, word]), passer.reach);
    let (start, width) = (search.cleaned(source), WIDTHS[nesting as usize]);
    let to_start = defer(move |search| Some(search.credit(source, order, start)));
    let first = Crossing { is_on_credit: true, ..sort_out(search, passer, start, to_start.clone()) };
    let mut reached = vec![(start, to_start, first)];
    let (mut queue, mut seen) = (BinaryHeap::from([Reverse((0, 0, 0))]), FxHashSet::from_iter([start]));
    let (mut whole, mut partial): (Vec<Way>, Option<Way>) = (Vec::new(), None);
    let mut last_rank = u32::MAX;
    for _ in 0..width {
        let Some(Reverse((_, cost, index))) = queue.pop().filter(|next| next.0.0 <= last_rank) else { break };
        let (sum, so_far, way) = reached[index].clone();
        // Words that have let `z` through are left alone, but at the start: sliding may hide a better way.
        let open = search.summands(if index == 0 { sum } else { way.escapes });
        if way.escapes == Expr::ZERO {
            last_rank = last_rank.min(cost.max(SLACK) + SLACK - 1);
            whole.extend(whole.iter().all(|known| known.image != way.image).then_some(way));
        } else if order == Order::Below
            && partial.as_ref().is_none_or(|it| it.image == Expr::ZERO && way.image != Expr::ZERO)
        {
            partial = Some(way);
        }
        for word in open.into_iter().filter(|_| whole.len() < MAX_WAYS) {
            let mut others = search.summands(sum);
            others.retain(|other| *other != word);
            let others = search.sum(&others);
            for step in moves(search, word, passer.reach)
                .iter()
                .take(MAX_MOVES.min(width * search.letters(word).max(2) as usize))
            {
                let next = search.sum(&[step.to, others]);
                let next = search.cleaned(next);
                if search.spend(2) && seen.insert(next) {
                    let (so_far, last) = (so_far.clone(), step.path.clone());
                    let path = defer(move |search| {
                        let (so_far, last) = (so_far(search)?, last(search)?.plus(search, others));
                        Some(search.and_credit(so_far.then(&last), order, next))
                    });
                    let way = sort_out(search, passer, next, path.clone());
                    let blocked = search.summands(way.escapes).into_iter();
                    let waiting: u32 = blocked.map(|word| BLOCKED_COST + letters_ahead(search, passer, word)).sum();
                    queue.push(Reverse((cost + step.cost + waiting, cost + step.cost, reached.len())));
                    reached.push((next, path, way));
                }
            }
        }
    }
    whole.truncate(MAX_WAYS);
    let ways: Rc<[Way]> = if whole.is_empty() { partial.into_iter().collect() } else { whole.into() };
    if search.fuel > 0 {
        search.entries += 2;
        search.memo.round_crossings.insert((passer, word), ways.clone());
    }
    ways
}

/// The letters that `z` has yet to cross in `word`: those beyond the last place where its front stands.
fn letters_ahead(exprs: &Exprs, Passer { expr: z, side, .. }: Passer, word: Expr) -> u32 {
    let front = side.other().factors(exprs, z).first().copied().unwrap_or(z);
    let ahead = side.other().factors(exprs, word).into_iter();
    ahead
        .take_while(|&factor| factor != front && !exprs.implies(factor, front))
        .filter(|&it| !exprs.is_test(it))
        .count() as u32
}

/// Parts the words of `sum` that end in `z` from those that do not. `path` leads to `sum`.
fn sort_out(search: &mut Search, passer: Passer, sum: Expr, path: Deferred) -> Way {
    let (mut image, mut escapes) = (Parts::new(), Parts::new());
    let cleaned = search.cleaned(sum);
    for word in search.summands(cleaned) {
        match without_passer(search, passer, word) {
            Some(rest) => image.push(rest),
            None if passer.reach.mode == Mode::Deciding && search.has_credit(word, Order::Below, Expr::ZERO) => {}
            None => escapes.push(word),
        }
    }
    let (image, escapes) = (search.sum(&image), search.sum(&escapes));
    let path = defer(move |search| {
        let (to, so_far) = (crossed(search, passer, image, escapes), path(search)?);
        Some(search.and_credit(so_far, passer.reach.order, to))
    });
    Crossing { image, escapes, is_on_credit: false, path }
}

/// The shortest `y` that `word` starts with, and for which `word = y z` or `word <= y z` can be taken on credit.
fn without_passer(search: &mut Search, Passer { expr: z, side, reach }: Passer, word: Expr) -> Option<Expr> {
    let (has, wanted) = (GuardedWord::of(search, word), GuardedWord::of(search, z));
    if let Some(spare) = has.letters.len().checked_sub(wanted.letters.len()) {
        // Where `z` would start in the word, and the gap that it shares with `y`.
        let (start, shared) = side.order((spare, spare), (0, wanted.letters.len())).0;
        let guards_fit = (start..).zip(&wanted.guards).all(|(place, &needed)| {
            has.guards[place] == needed
                || (reach.order == Order::Below || place == shared) && search.implies(has.guards[place], needed)
        });
        if has.letters[start..].starts_with(&wanted.letters) && guards_fit {
            let guard = search.weakened(has.guards[shared], wanted.guards[shared - start]);
            let rest =
                if side == Side::Left { has.before(search, shared, guard) } else { has.after(search, shared, guard) };
            return Some(search.weighted(has.weight, &[rest]));
        }
    }
    if search.is_test(z) {
        let asserted = side.product(search, &[word, z]);
        return (reach.mode == Mode::Deciding && search.has_credit(word, Order::Below, asserted)).then_some(word);
    } else if reach.order == Order::Equal
        || wanted.letters.iter().all(|&it| matches!(search.shape(it), TidyShape::Action(_)))
    {
        return None;
    }
    // A star is above `1`, but to put it behind a word that still starts with it is no crossing.
    let factors = side.factors(search, word);
    let longest = factors.len() - usize::from(factors.starts_with(&side.factors(search, z)));
    let cut = (0..=longest).find(|&cut| {
        let end = side.product(search, &factors[cut..]);
        search.has_credit_in(Mode::Rewriting, end, Order::Below, z)
    })?;
    let rest = side.product(search, &factors[..cut]);
    Some(search.weighted(has.weight, &[rest]))
}
