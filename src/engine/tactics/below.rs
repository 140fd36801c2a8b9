//! Deriving a true `e <= f` by taking both sides apart.
//!
//! Summands are bounded one by one, products are cut in two, and a star is read as `x`, `x x*`, `x* x` or `x* x*`. The
//! oracle says which of the pieces fit, so only true subgoals are pursued. Their derivations run side by side under
//! monotonicity, so the lines grow with the depth of the terms and not with their size. None of this costs depth.

use super::reduce::reduce;
use crate::engine::path::{Connective, Instance, Path, Shortest};
use crate::engine::rules::Law;
use crate::engine::search::{SHORT, Search, Subgoal, TacticRow, row};
use crate::engine::tidy::{Expr, Parts, Scalar};
use crate::proof::Order;

/// How many of the cuts that fit are pursued.
const CUTS_PURSUED: usize = 3;
/// The laws after which a product is `0`, or has lost a loop that cannot run.
const VANISHING: [Law; 4] = [Law::Annihilation, Law::WeightZero, Law::LoopNotEntered, Law::LoopNotLeft];

static PIECES: [TacticRow; 5] = [
    row(&by_summands, 0, 1),
    row(&least_upper_bound, 0, SHORT + 1),
    row(&below_star, 0, 1),
    row(&by_weight, 0, 1),
    row(&by_factors, 0, 1),
];

pub fn take_apart(search: &mut Search, goal: Subgoal, depth: u32, best: &mut Shortest) {
    let Subgoal { left: e, right: f, .. } = goal;
    if e == f {
        best.offer(Some(Path::empty(e)));
    } else if e == Expr::ZERO {
        best.offer(search.by(Law::ZeroBelow, &[f]));
    } else if search.implies(e, f) {
        // `e = f e <= f 1`
        best.offer(search.by(Law::TestBelowOne, &[e]).map(|step| step.between(search, f, Expr::ONE)));
    } else if !(search.is_test(e) && search.is_test(f)) && search.may_hold(e, f) {
        let mut vanishings =
            VANISHING.into_iter().filter_map(|law| reduce(search, &search.library.direction(law, false), e));
        match vanishings.find(|step| step.to != e) {
            Some(step) => best.offer(search.and_below(step, f, depth)),
            None => search.offer(&PIECES, goal, depth, best),
        }
    }
}

pub fn taken_apart(search: &mut Search, e: Expr, f: Expr, depth: u32) -> Option<Path> {
    let mut best = Shortest::default();
    take_apart(search, Subgoal::below(e, f), depth, &mut best);
    best.0
}

/// [`Search::below`], for a claim that may be false.
pub fn below_if_true(search: &mut Search, e: Expr, f: Expr, depth: u32) -> Option<Path> {
    if search.holds(e, f) { search.below(e, f, depth) } else { None }
}

fn by_summands(search: &mut Search, Subgoal { left: e, right: f, .. }: Subgoal, depth: u32, best: &mut Shortest) {
    if search.is_sum(e) || search.is_sum(f) {
        let summands = search.summands(e);
        best.offer(each_below(search, &summands, f, depth));
    }
}

/// The sum of `summands` is below `f`. Each goes to a summand of `f` if it can, and else to the whole.
pub fn each_below(search: &mut Search, summands: &[Expr], f: Expr, depth: u32) -> Option<Path> {
    let mut groups: Vec<(Expr, Parts)> = Vec::new();
    let mut paths = Vec::new();
    for &summand in summands {
        match place_in(search, summand, f, depth) {
            Some(place) => match groups.iter_mut().find(|(known, _)| *known == place) {
                Some((_, group)) => group.push(summand),
                None => groups.push((place, Parts::from_slice(&[summand]))),
            },
            None if summands.len() > 1 => paths.push(search.below(summand, f, depth)?),
            None => {
                let needed = needed_summands(search, summand, f)[0];
                paths.push((needed != f).then(|| search.below(summand, needed, depth))??);
            }
        }
    }
    for (place, group) in groups {
        let together = search.sum(&group);
        paths.push(search.below(together, place, depth)?);
    }
    let path = Path::beside(search, Connective::Sum, &paths);
    gather(search, path, f)
}

/// Each summand of `e` is bounded in a chain of its own, which saves writing `f` once for each.
fn least_upper_bound(search: &mut Search, Subgoal { left: e, right: f, .. }: Subgoal, depth: u32, best: &mut Shortest) {
    let summands = search.summands(e);
    if !search.is_sum(e) || summands.windows(2).any(|pair| pair[0] == pair[1]) || summands.contains(&f) {
        return;
    }
    let premises: Option<Vec<Path>> = summands.into_iter().map(|summand| search.below(summand, f, depth)).collect();
    let bound = Instance::plain(search.library.rule(Law::LeastUpperBound), e, Order::Below, f);
    best.offer(premises.map(|premises| Path::of(search, Instance { premises, ..bound })));
}

/// The summand of `f` that bounds `e` in the fewest lines.
fn place_in(search: &mut Search, e: Expr, f: Expr, depth: u32) -> Option<Expr> {
    let places = if search.is_sum(f) { search.summands(f) } else { Parts::new() };
    let lines = places.into_iter().filter_map(|place| Some((below_if_true(search, e, place, depth)?.cost(), place)));
    lines.min().map(|(_, place)| place)
}

/// The summands of `f` that `e` needs to be below it, and those that it can do without.
fn needed_summands(search: &mut Search, e: Expr, f: Expr) -> [Expr; 2] {
    let (mut kept, mut spare) = (search.summands(f), Parts::new());
    for position in (0..kept.len()).rev() {
        let dropped = kept.remove(position);
        let rest = search.sum(&kept);
        if search.holds(e, rest) { spare.push(dropped) } else { kept.insert(position, dropped) }
    }
    [search.sum(&kept), search.sum(&spare)]
}

/// Continues a path that ends in copies of summands of `f`: idempotence, then `x <= x + y`.
fn gather(search: &mut Search, mut path: Path, f: Expr) -> Option<Path> {
    let wanted = search.summands(f);
    loop {
        let summands = search.summands(path.to);
        let (mut doubled, mut others) = (Parts::new(), Parts::new());
        for copies in summands.chunk_by(|x, y| x == y) {
            let allowed = wanted.iter().filter(|&&summand| summand == copies[0]).count().max(1);
            let pairs = (copies.len() / 2).min(copies.len().saturating_sub(allowed));
            doubled.extend_from_slice(&copies[..pairs]);
            others.extend_from_slice(&copies[2 * pairs..]);
        }
        if doubled.is_empty() {
            break;
        }
        let (doubled, others) = (search.sum(&doubled), search.sum(&others));
        path = path.then(&search.by(Law::Idempotence, &[doubled])?.plus(search, others));
    }
    let mut missing = wanted;
    for summand in search.summands(path.to) {
        missing.iter().position(|&it| it == summand).map(|position| missing.remove(position));
    }
    let missing = search.sum(&missing);
    let last = search.by(Law::UpperBound, &[path.to, missing])?;
    Some(path.then(&last))
}

/// Continues `first`, if there is one, by a law with no premise.
fn and_by(search: &mut Search, first: Option<Path>, law: Law, values: &[Expr]) -> Option<Path> {
    Some(first?.then(&search.by(law, values)?))
}

fn below_star(search: &mut Search, goal: Subgoal, depth: u32, best: &mut Shortest) {
    let Subgoal { left: e, right: f, .. } = goal;
    let Some(body) = search.body(f) else { return };
    if let Some(inner) = search.body(e) {
        best.offer(
            below_if_true(search, inner, body, depth).map(|path| Path::beside(search, Connective::Star, &[path])),
        );
        let nested = search.below(inner, f, depth).map(|path| Path::beside(search, Connective::Star, &[path]));
        best.offer(and_by(search, nested, Law::StarStar, &[body]));
        return best.offer(search.conclude(Law::LeastClosure, e, f, depth));
    }
    for (bound, law) in [(Expr::ONE, Law::OneBelowStar), (body, Law::BelowStar)] {
        let first = below_if_true(search, e, bound, depth);
        best.offer(and_by(search, first, law, &[body]));
    }
    if search.is_sum(body) && best.lines() > 1 && search.holds(e, body) {
        let [needed, spare] = needed_summands(search, e, body);
        let first = (spare != Expr::ZERO).then(|| search.below(e, needed, depth)).flatten();
        best.offer(and_by(search, first, Law::SummandBelowStar, &[needed, spare]));
    }
    if search.is_sum(e) {
        sum_below_star(search, goal, body, depth, best);
    } else if best.lines() > 2 {
        best.offer(each_factor_below(search, e, body, f, depth));
        for (cut, law) in [([body, f], Law::StepLeft), ([f, body], Law::StepRight), ([f, f], Law::StarSquare)] {
            let first = by_cuts(search, e, f, &[cut], depth);
            best.offer(and_by(search, first, law, &[body]));
        }
    }
}

fn sum_below_star(
    search: &mut Search,
    Subgoal { left: e, right: f, .. }: Subgoal,
    body: Expr,
    depth: u32,
    best: &mut Shortest,
) {
    let summands = search.summands(e);
    if let Some(test) = summands.iter().copied().find(|&summand| search.is_test(summand)) {
        for (law, values) in
            [(Law::UnrollLeft, &[body][..]), (Law::UnrollRight, &[body]), (Law::StarAbsorbsTest, &[test, body])]
        {
            let Some(last) = search.by(law, values) else { continue };
            let places = search.summands(last.from);
            if summands.iter().all(|&summand| places.iter().any(|&place| search.holds(summand, place))) {
                best.offer(search.below(e, last.from, depth).map(|first| first.then(&last)));
            }
        }
    }
    // The summands that fit one round take it together.
    let (near, mut far): (Vec<Expr>, Vec<Expr>) = summands.into_iter().partition(|&it| search.holds(it, body));
    if near.len() > 1 && !far.is_empty() {
        far.push(search.sum(&near));
        best.offer(each_below(search, &far, f, depth));
    }
}

/// `x y z <= f f f = f`, where `f` is `body*`.
fn each_factor_below(search: &mut Search, e: Expr, body: Expr, f: Expr, depth: u32) -> Option<Path> {
    let (weight, factors) = search.factors(e);
    if weight != search.scalars.one() || factors.len() < 3 || !factors.iter().all(|&it| search.holds(it, f)) {
        return None;
    }
    let parts: Vec<Path> = factors.iter().map(|&factor| search.below(factor, f, depth)).collect::<Option<_>>()?;
    let mut path = Path::beside(search, Connective::Product, &parts);
    for others in (0..factors.len() - 1).rev() {
        let others = search.product(&vec![f; others]);
        path = path.then(&search.by(Law::StarSquare, &[body])?.between(search, Expr::ONE, others));
    }
    Some(path)
}

/// `u@w <= (u@r)@v <= g@v` for `f = g@v`. If `f` has no weight, this drops that of `e`.
fn by_weight(search: &mut Search, Subgoal { left: e, right: f, .. }: Subgoal, depth: u32, best: &mut Shortest) {
    let ((w, factors), (v, bound)) = (search.factors(e), search.factors(f));
    let (one, bound) = (search.scalars.one(), search.product(&bound));
    let mut candidates: Vec<Scalar> = Vec::new();
    if v != one {
        candidates.extend(search.scalars.quotient(w, v).into_iter().chain([one, w]).chain(search.weights.clone()));
    } else if w.known != one.known {
        candidates.push(w.with(one.known));
    }
    let mut pursued = Vec::new();
    for r in candidates {
        let raised = search.scalars.mul(r, v);
        if pursued.len() == 2 || pursued.contains(&r) || !search.scalars.is_below(w, raised) {
            continue;
        }
        let inner = search.weighted(r, &factors);
        if search.holds(inner, bound) {
            pursued.push(r);
            let [s, t, outer] = [Scalar::of(w.known), Scalar::of(raised.known), v].map(|weight| search.scalar(weight));
            let rest = search.weighted(w.with(one.known), &factors);
            let Some(inner) = search.below(inner, bound, depth) else { continue };
            let inner = inner.between(search, Expr::ONE, outer);
            best.offer(search.by(Law::WeightMonotone, &[s, t, rest]).map(|first| first.then(&inner)));
        }
    }
}

fn by_factors(search: &mut Search, Subgoal { left: e, right: f, .. }: Subgoal, depth: u32, best: &mut Shortest) {
    let (weight, factors) = search.factors(f);
    if weight == search.scalars.one() && (factors.len() > 1 || best.0.is_none() || search.is_thorough) {
        let cuts = cuts(search, f);
        best.offer(by_cuts(search, e, f, &cuts, depth));
    }
}

/// The ways to cut the factors of `expr` in two, with no weight. A test at the cut goes to either side or to both.
pub fn cuts(search: &mut Search, expr: Expr) -> Vec<[Expr; 2]> {
    let factors = search.factors(expr).1;
    let clean = (0..=factors.len()).map(|cut| (cut, cut));
    let tests: Vec<usize> = (0..factors.len()).filter(|&at| search.is_test(factors[at])).collect();
    let cuts = clean.chain(tests.into_iter().map(|at| (at + 1, at)));
    cuts.map(|(end, start)| [search.product(&factors[..end]), search.product(&factors[start..])]).collect()
}

/// The ways to cut `expr` in two, with its weight shared out.
pub fn weighted_cuts(search: &mut Search, expr: Expr) -> Vec<[Expr; 2]> {
    let (weight, one) = (search.weight(expr), search.scalars.one());
    let mut shares = vec![(weight, one)];
    if weight != one {
        for s in [one, weight].into_iter().chain(search.weights.clone()) {
            let is_idempotent = search.scalars.mul(s, weight) == weight;
            let others = search.scalars.quotient(weight, s).into_iter().chain(is_idempotent.then_some(weight));
            others.for_each(|t| shares.extend((!shares.contains(&(s, t))).then_some((s, t))));
        }
    }
    let cuts = cuts(search, expr);
    let pairs = shares.iter().flat_map(|share| cuts.iter().map(move |cut| (share, cut)));
    pairs.map(|(&(s, t), &[x, y])| [search.weighted(s, &[x]), search.weighted(t, &[y])]).collect()
}

/// `e = x y <= g h`, for one of the `bounds` `[g, h]` of the subgoal `e <= f`.
fn by_cuts(search: &mut Search, e: Expr, f: Expr, bounds: &[[Expr; 2]], depth: u32) -> Option<Path> {
    let mut fitting = Vec::new();
    for [x, y] in weighted_cuts(search, e) {
        for &[g, h] in bounds {
            let is_circular = (x, g) == (e, f) || (y, h) == (e, f);
            if !is_circular && search.may_hold(x, g) && search.may_hold(y, h) {
                let work = |low: Expr, high: Expr| if low == high { 0 } else { search.size(low) + search.size(high) };
                let (first, second) = (work(x, g), work(y, h));
                fitting.push((2 * first.max(second) + first.min(second), [x, y, g, h]));
            }
        }
    }
    fitting.sort_by_key(|&(work, _)| work);
    let (mut best, mut pursued) = (Shortest::default(), 0);
    for (_, [x, y, g, h]) in fitting {
        if pursued == CUTS_PURSUED * (1 + usize::from(search.is_thorough)) || best.lines() <= 1 {
            break;
        }
        if search.holds(x, g) && search.holds(y, h) {
            pursued += 1;
            let parts = search.below(x, g, depth).and_then(|first| Some([first, search.below(y, h, depth)?]));
            best.offer(parts.map(|parts| Path::beside(search, Connective::Product, &parts)));
        }
    }
    best.0
}
