//! The steps that a hypothesis gives at the root of a word.
//!
//! A side with no star is matched letter by letter, with a split into cases where the word's guards leave it open. Going
//! upwards, one with a star is matched by the oracle too, so that `y* x*` finds `y x x`.

use std::rc::Rc;

use super::assignment;
use crate::engine::judge::Mode;
use crate::engine::memo::{Rewriter, TermMove};
use crate::engine::path::Path;
use crate::engine::rules::Law;
use crate::engine::search::{Deferred, Search, defer};
use crate::engine::tidy::{Expr, Exprs, GuardedWord, Parts, Recipe, Scalar, Side, TidyShape};
use crate::proof::Order;

/// What a step costs, and one that makes its word shorter.
const STEP_COST: u32 = 2;
const SHRINKING_COST: u32 = 1;
/// It costs one more for each case that it adds, up to this many.
const MAX_CASES_COST: u32 = 2;
/// And one more for each letter that it adds, up to this many.
const MAX_GROWTH_COST: u32 = 4;
/// What it costs to split a word by a guard or by its weight, beyond what the cases cost.
const SPLIT_COST: u32 = 2;
/// A lemma about stars that fits as the user stated it is most likely the next step of the proof.
const LEMMA_COST: u32 = 1;
/// The most factors that the oracle is asked to fit under a side with a star.
const LONGEST_FIT: usize = 6;

/// The move from `from` to `to`, at what it costs by itself and `surcharge` more.
pub fn priced(exprs: &mut Exprs, from: Expr, to: Expr, surcharge: u32, path: Deferred) -> TermMove<Deferred> {
    let cleaned = exprs.cleaned(to);
    let cases = exprs.summands(cleaned);
    let longest = cases.iter().map(|&case| exprs.letters(case)).max().unwrap_or(0);
    let added = longest.checked_sub(exprs.letters(from));
    let (base, growth) = added.map_or((SHRINKING_COST, 0), |added| (STEP_COST, added.min(MAX_GROWTH_COST)));
    let branching = (cases.len().saturating_sub(1) as u32).min(MAX_CASES_COST);
    TermMove { to, cost: base + growth + branching + surcharge, growth, path }
}

/// The word is `before pattern after + rest`, or is below that.
#[derive(Clone, Copy)]
struct Surroundings {
    before: Expr,
    after: Expr,
    rest: Expr,
}

/// The moves by one hypothesis, one law of assignment, or one test that commutes with its neighbour.
pub fn at_root(search: &mut Search, source: Expr, order: Order, found: &mut Vec<TermMove<Deferred>>) {
    let word = GuardedWord::of(search, source);
    for rewriter in search.rewriters[order as usize].clone() {
        let mut occurrences = by_letters(search, &word, &rewriter.pattern, order);
        let as_stated = occurrences.len();
        if order == Order::Below && search.has_star(rewriter.path.from) {
            occurrences.extend(by_oracle(search, source, &rewriter));
        }
        for (position, occurrence) in occurrences.into_iter().enumerate() {
            for (weight, uncovered) in quotients(search, word.weight, rewriter.pattern.weight, order) {
                let factors = search.factors(source).1;
                let uncovered = uncovered.map_or(Expr::ZERO, |weight| search.weighted(weight, &factors));
                let (before, rest) =
                    (search.weighted(weight, &[occurrence.before]), search.sum(&[occurrence.rest, uncovered]));
                let mut step = follow(search, source, order, &rewriter, Surroundings { before, rest, ..occurrence });
                if rewriter.is_lemma && position < as_stated && search.has_star(rewriter.path.from) {
                    (step.cost, step.growth) = (LEMMA_COST, 0);
                }
                found.push(step);
            }
        }
    }
    let (weight, factors) = search.factors(source);
    for start in 0..factors.len() {
        let mut steps = vec![(1, assignment::evaluated(search, factors[start]))];
        if let [first, second, ..] = factors[start..] {
            steps.push((
                2,
                match (search.shape(first), search.shape(second)) {
                    (TidyShape::Test(_), TidyShape::Action(_)) => commuted(search, first, Side::Left, second),
                    (TidyShape::Action(_), TidyShape::Test(_)) => commuted(search, second, Side::Right, first),
                    _ => assignment::passed(search, first, second),
                },
            ));
        }
        for (length, step) in steps.into_iter().filter_map(|(length, step)| Some((length, step?))) {
            let (before, after) =
                (search.weighted(weight, &factors[..start]), search.product(&factors[start + length..]));
            let to = search.product(&[before, step.to, after]);
            found.push(priced(
                search,
                source,
                to,
                0,
                defer(move |search| Some(step.clone().between(search, before, after))),
            ));
        }
    }
}

/// The moves by an equation whose side is some of the summands of `sum`.
pub fn among_summands(search: &mut Search, sum: Expr, found: &mut Vec<TermMove<Deferred>>) {
    for rewriter in search.rewriters[Order::Equal as usize].clone() {
        let mut others = search.summands(sum);
        let mut take = |summand: Expr| others.iter().position(|&it| it == summand).map(|at| others.remove(at));
        if search.is_sum(rewriter.path.from)
            && search.summands(rewriter.path.from).into_iter().all(|it| take(it).is_some())
        {
            let occurrence = Surroundings { before: Expr::ONE, after: Expr::ONE, rest: search.sum(&others) };
            found.push(TermMove {
                cost: STEP_COST,
                growth: 0,
                ..follow(search, sum, Order::Equal, &rewriter, occurrence)
            });
        }
    }
}

fn follow(
    search: &mut Search,
    source: Expr,
    order: Order,
    rewriter: &Rc<Rewriter>,
    place: Surroundings,
) -> TermMove<Deferred> {
    let (Surroundings { before, after, rest }, rewriter) = (place, rewriter.clone());
    let filled = search.product(&[before, rewriter.path.to, after]);
    let to = search.sum(&[filled, rest]);
    // An empty pattern could split a word at any place.
    let splits = if rest == Expr::ZERO { 0 } else { 1 + u32::from(rewriter.pattern.letters.is_empty()) };
    let path = defer(move |search| {
        let step = rewriter.path.clone().between(search, before, after).plus(search, rest);
        Some(search.credit(source, order, step.from).then(&step))
    });
    priced(search, source, to, splits * SPLIT_COST, path)
}

/// The case in which the pattern's guards hold is rewritten, and the others stay. An equation loses no guard inside the
/// match. Those at its ends are used up or, as `b = b b`, kept.
fn by_letters(exprs: &mut Exprs, word: &GuardedWord, pattern: &GuardedWord, order: Order) -> Vec<Surroundings> {
    let (length, mut found) = (pattern.letters.len(), Vec::new());
    'starts: for start in (0..=word.letters.len()).filter(|&start| word.letters[start..].starts_with(&pattern.letters))
    {
        let mut cases = Parts::new();
        for (place, &needed) in (start..).zip(&pattern.guards) {
            let (guard, is_inside) = (word.guards[place], start < place && place < start + length);
            if order == Order::Equal && is_inside && !exprs.implies(needed, guard)
                || exprs.and(guard, needed) == Expr::ZERO
            {
                continue 'starts;
            } else if !exprs.implies(guard, needed) {
                let denial = exprs.not(needed);
                let case = GuardedWord { weight: word.weight, ..word.clone() }.with_test(exprs, place, denial);
                cases.push(case);
            }
        }
        let (rest, ends) = (exprs.sum(&cases), [(start, 0), (start + length, length)]);
        let kept = ends.map(|(place, _)| word.guards[place]);
        let used = ends.map(|(place, own)| exprs.weakened(word.guards[place], pattern.guards[own]));
        let guards = match order {
            Order::Below => vec![kept],
            Order::Equal if length == 0 => vec![[used[0], Expr::ONE], [Expr::ONE, used[1]]],
            Order::Equal => vec![used, kept],
        };
        for (position, [first, last]) in guards.iter().copied().enumerate() {
            if !guards[..position].contains(&[first, last]) {
                found.push(Surroundings {
                    before: word.before(exprs, start, first),
                    after: word.after(exprs, start + length, last),
                    rest,
                });
            }
        }
    }
    found
}

/// A part that is below the replacement anyway gains nothing from the rewrite.
fn by_oracle(search: &mut Search, source: Expr, rewriter: &Rewriter) -> Vec<Surroundings> {
    let (factors, wanted) = (search.factors(source).1, search.factors(rewriter.path.from).1);
    let (wanted, mut found) = (search.product(&wanted), Vec::new());
    for start in 0..=factors.len() {
        for end in start..=factors.len().min(start + LONGEST_FIT) {
            let part = search.product(&factors[start..end]);
            if part != wanted
                && search.has_credit_in(Mode::Rewriting, part, Order::Below, wanted)
                && !search.has_credit_in(Mode::Rewriting, part, Order::Below, rewriter.path.to)
            {
                let [before, after] = [&factors[..start], &factors[end..]].map(|half| search.product(half));
                found.push(Surroundings { before, after, rest: Expr::ZERO });
            }
        }
    }
    found
}

/// What is left of a word's weight once a pattern has taken its part: the minimal `t` with `whole <= part t`. Where
/// there is none, the pattern may still cover some of the weight, and `u` in `whole <= part whole + u` stays behind.
fn quotients(search: &mut Search, whole: Scalar, part: Scalar, order: Order) -> Vec<(Scalar, Option<Scalar>)> {
    let exact = search.scalars.quotient(whole, part);
    if part == search.scalars.one() || order == Order::Equal {
        return Vec::from_iter(exact.map(|t| (t, None)));
    }
    let scalars = &search.scalars;
    let minimal = |is_wanted: &dyn Fn(Scalar) -> bool| {
        let mut minimal: Vec<Scalar> = Vec::new();
        for weight in exact.into_iter().chain([scalars.one(), whole]).chain(search.weights.iter().copied()) {
            if is_wanted(weight) && !minimal.iter().any(|&it| scalars.is_below(it, weight)) {
                minimal.retain(|&it| !scalars.is_below(weight, it));
                minimal.push(weight);
            }
        }
        minimal
    };
    let quotients = minimal(&|t| scalars.is_below(whole, scalars.mul(part, t)));
    if !quotients.is_empty() || !whole.is_known() || !part.is_known() {
        return quotients.into_iter().map(|t| (t, None)).collect();
    }
    let covers = |u: Scalar| Scalar::of(scalars.semiring.add(scalars.mul(part, whole).known, u.known));
    let uncovered = minimal(&|u| u.is_known() && scalars.is_below(whole, covers(u)));
    uncovered.into_iter().filter(|&u| !scalars.is_below(whole, u)).map(|u| (whole, Some(u))).collect()
}

/// `b x = x c` for some test `c`, if `b` starts on the left. It follows the way in which `b` is written.
pub fn commuted(search: &mut Search, b: Expr, side: Side, x: Expr) -> Option<Path> {
    if let Some(known) = search.memo.commutations.get(&(b, side, x)) {
        return known.clone();
    }
    let source = side.product(search, &[b, x]);
    let mut stated = search.rewriters[Order::Equal as usize].iter().map(|rewriter| &rewriter.path);
    let stated = stated.find(|path| path.from == source && test_beyond(search, path, side, x).is_some()).cloned();
    let path = stated.or_else(|| commuted_by_parts(search, b, side, x));
    search.memo.commutations.entry((b, side, x)).or_insert(path).clone()
}

fn commuted_by_parts(search: &mut Search, b: Expr, side: Side, x: Expr) -> Option<Path> {
    let (law, parts) = match search.recipe(b).0 {
        Recipe::Given(_) => return (side == Side::Right).then(|| assignment::passed(search, x, b))?,
        Recipe::And(c, d) => {
            let (first, second) = (commuted(search, d, side, x)?, commuted(search, c, side, x)?);
            let (gone, waiting) =
                (side.order(Expr::ONE, test_beyond(search, &first, side, x)?), side.order(c, Expr::ONE));
            let first = first.between(search, waiting.0, waiting.1);
            return Some(first.then(&second.between(search, gone.0, gone.1)));
        }
        Recipe::Not(c) => (Law::CommutingComplement, vec![c]),
        Recipe::Or(c, d) => (Law::CommutingChoice, vec![c, d]),
    };
    // The laws are stated for tests that start on the left.
    let turn = |path: Path| if side == Side::Left { path } else { path.reversed() };
    let (mut values, mut premises) = (Vec::new(), Vec::new());
    for part in parts {
        let path = commuted(search, part, side, x)?;
        values.extend(<[Expr; 2]>::from(side.order(part, test_beyond(search, &path, side, x)?)));
        premises.push(turn(path));
    }
    values.push(x);
    search.by_premises(law, &values, premises).map(turn)
}

/// The `c` of a path that ends in `x c`, for a test that started on the left.
fn test_beyond(exprs: &Exprs, path: &Path, side: Side, x: Expr) -> Option<Expr> {
    match side.factors(exprs, path.to)[..] {
        _ if exprs.weight(path.to) != exprs.scalars.one() => None,
        [first, test] if first == x && exprs.is_test(test) => Some(test),
        [only] if only == x => Some(Expr::ONE),
        _ => None,
    }
}
