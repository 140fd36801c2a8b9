//! Deriving a true `e <= f` by taking both sides apart.
//!
//! Summands are bounded one by one, products are cut in two, and a star is read as `x`, `x x*`, `x* x` or `x* x*`. The
//! oracle says which of the pieces fit, so only true subgoals are pursued. Their derivations run side by side under
//! monotonicity, so the lines grow with the depth of the terms and not with their size. Where nothing fits,
//! [`super::opening`] spends depth.

use super::equal::SHORT;
use super::laws::{LEAST_UPPER_BOUND, law};
use super::path::{Instance, Joint, Path, Shortest};
use super::pattern::Bindings;
use super::search::Search;
use super::tidy::{Expr, Parts};
use crate::trusted::certificate::Order;
use crate::trusted::kernel::Weight;

/// How many of the cuts that fit are pursued.
const CUTS_PURSUED: usize = 3;

impl Search<'_> {
    /// `depth` is how many inductions and other openings may be stacked.
    pub fn below(&mut self, e: Expr, f: Expr, depth: u32) -> Option<Path> {
        self.deepening((e, Order::Below, f), depth, |search, e, f, depth| {
            search.take_apart(e, f, depth).or_else(|| search.open(e, f, depth))
        })
    }

    /// [`Search::below`], for a claim that may be false.
    pub fn below_if_true(&mut self, e: Expr, f: Expr, depth: u32) -> Option<Path> {
        if self.holds(e, f) { self.below(e, f, depth) } else { None }
    }

    pub fn take_apart(&mut self, e: Expr, f: Expr, depth: u32) -> Option<Path> {
        if e == f {
            return Some(Path::empty(e));
        }
        if e == Expr::ZERO {
            return self.by("zero_below", &[f]);
        }
        if self.is_test(e) && self.is_test(f) {
            // `e = f e <= f 1`
            let factors = [Path::empty(f), self.by("test_below_one", &[e])?];
            return Some(Path::beside(self, Joint::Product, &factors)).filter(|step| step.from == e);
        }
        if !self.may_hold(e, f) {
            return None;
        }
        if let Some(step) = self.without_zeros(e) {
            return self.and_below(step, f, depth);
        }
        let mut best = Shortest::default();
        if self.is_sum(f) || self.is_sum(e) {
            best.offer(self.each_below(&self.summands(e), f, depth));
        }
        if self.is_sum(e) && best.lines() > SHORT + 1 {
            best.offer(self.least_upper_bound(e, f, depth));
        }
        if let Some(body) = self.body(f) {
            best.offer(self.below_star(e, body, f, depth));
        }
        if best.lines() > 1 {
            best.offer(self.by_weight(e, f, depth));
        }
        if best.lines() > 1 && self.factors(f).0 == self.semiring().one() {
            let has_factors = self.factors(f).1.len() > 1;
            if has_factors || best.0.is_none() {
                let cuts = self.cuts(f);
                best.offer(self.by_cuts(e, f, &cuts, depth));
            }
        }
        best.0
    }

    /// Continues `path` up to `f`.
    pub fn and_below(&mut self, path: Path, f: Expr, depth: u32) -> Option<Path> {
        let rest = self.below(path.to, f, depth)?;
        Some(path.then(&rest))
    }

    /// The sum of `summands` is below `f`. Each goes to a summand of `f` if it can, and else to the whole.
    pub fn each_below(&mut self, summands: &[Expr], f: Expr, depth: u32) -> Option<Path> {
        let mut groups: Vec<(Expr, Parts)> = Vec::new();
        let mut paths = Vec::new();
        for &summand in summands {
            match self.place_in(summand, f, depth) {
                Some(place) => match groups.iter_mut().find(|(known, _)| *known == place) {
                    Some((_, group)) => group.push(summand),
                    None => groups.push((place, Parts::from_slice(&[summand]))),
                },
                None if summands.len() > 1 => paths.push(self.below(summand, f, depth)?),
                None => {
                    let needed = self.needed_summands(summand, f);
                    paths.push((needed != f).then(|| self.below(summand, needed, depth))??);
                }
            }
        }
        for (place, group) in groups {
            let together = self.sum(&group);
            paths.push(self.below(together, place, depth)?);
        }
        let path = Path::beside(self, Joint::Sum, &paths);
        self.gather(path, f)
    }

    /// Each summand of `e` is bounded in a chain of its own, which saves writing `f` once for each.
    fn least_upper_bound(&mut self, e: Expr, f: Expr, depth: u32) -> Option<Path> {
        let mut summands = self.summands(e);
        summands.dedup();
        if summands.len() < self.summands(e).len() || summands.contains(&f) {
            return None;
        }
        let premises = summands.into_iter().map(|summand| self.below(summand, f, depth)).collect::<Option<_>>()?;
        let (law, bindings) = (law(LEAST_UPPER_BOUND), Bindings::default());
        Some(Path::of(self, Instance { law, bindings, is_reversed: false, from: e, to: f, premises }))
    }

    /// The summand of `f` that bounds `e` in the fewest lines.
    fn place_in(&mut self, e: Expr, f: Expr, depth: u32) -> Option<Expr> {
        let places = if self.is_sum(f) { self.summands(f) } else { Parts::new() };
        let lines = places.into_iter().filter_map(|place| Some((self.below_if_true(e, place, depth)?.cost(), place)));
        lines.min().map(|(_, place)| place)
    }

    /// `f` without the summands that `e` can do without.
    pub fn needed_summands(&mut self, e: Expr, f: Expr) -> Expr {
        let mut kept = self.summands(f);
        for position in (0..kept.len()).rev() {
            let dropped = kept.remove(position);
            let rest = self.sum(&kept);
            if !self.holds(e, rest) {
                kept.insert(position, dropped);
            }
        }
        self.sum(&kept)
    }

    /// Continues a path that ends in copies of summands of `f`: idempotence, then `x <= x + y`.
    fn gather(&mut self, mut path: Path, f: Expr) -> Option<Path> {
        let wanted = self.summands(f);
        loop {
            let summands = self.summands(path.to);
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
            let (doubled, others) = (self.sum(&doubled), self.sum(&others));
            let parts = [self.by("sum_idempotent", &[doubled])?, Path::empty(others)];
            path = path.then(&Path::beside(self, Joint::Sum, &parts));
        }
        let mut missing = wanted;
        for summand in self.summands(path.to) {
            missing.iter().position(|&it| it == summand).map(|position| missing.remove(position));
        }
        let missing = self.sum(&missing);
        Some(path.clone().then(&self.by("below_sum_left", &[path.to, missing])?))
    }

    /// `e <= f`, where `f` is `body*`.
    fn below_star(&mut self, e: Expr, body: Expr, f: Expr, depth: u32) -> Option<Path> {
        if let Some(inner) = self.body(e) {
            let mut best = Shortest::default();
            best.offer(self.below_if_true(inner, body, depth).map(|path| Path::beside(self, Joint::Star, &[path])));
            let nested = self.below(inner, f, depth).map(|path| Path::beside(self, Joint::Star, &[path]));
            best.offer(nested.zip(self.by("star_star", &[body])).map(|(path, last)| path.then(&last)));
            best.offer(self.conclude("least_closure", e, f, depth));
            return best.0;
        }
        let mut best = Shortest::default();
        for (bound, name) in [(Expr::ONE, "one_below_star"), (body, "below_star")] {
            let first = self.below_if_true(e, bound, depth);
            best.offer(first.and_then(|first| Some(first.then(&self.by(name, &[body])?))));
        }
        if self.is_sum(e) {
            if let Some(test) = self.summands(e).into_iter().find(|&summand| self.is_test(summand)) {
                let closings =
                    [("unroll_left", &[body][..]), ("unroll_right", &[body]), ("star_absorbs_test", &[test, body])];
                for (name, values) in closings {
                    let Some(last) = self.by(name, values) else { continue };
                    let fits =
                        |search: &mut Self, it: Expr| search.summands(last.from).iter().any(|&at| search.holds(it, at));
                    if self.summands(e).into_iter().all(|summand| fits(self, summand)) {
                        best.offer(self.below(e, last.from, depth).map(|first| first.then(&last)));
                    }
                }
            }
            // The summands that fit one round take it together.
            let (near, mut far): (Vec<Expr>, Vec<Expr>) =
                self.summands(e).into_iter().partition(|&it| self.holds(it, body));
            if near.len() > 1 && !far.is_empty() {
                far.push(self.sum(&near));
                best.offer(self.each_below(&far, f, depth));
            }
        } else if best.lines() > 2 {
            best.offer(self.each_factor_below(e, body, f, depth));
            let readings =
                [([body, f], "step_below_star_left"), ([f, body], "step_below_star_right"), ([f, f], "star_square")];
            for (cut, name) in readings {
                let first = self.by_cuts(e, f, &[cut], depth);
                best.offer(first.and_then(|first| Some(first.then(&self.by(name, &[body])?))));
            }
        }
        best.0
    }

    /// `x y z <= f f f = f`, where `f` is `body*`.
    fn each_factor_below(&mut self, e: Expr, body: Expr, f: Expr, depth: u32) -> Option<Path> {
        let (weight, factors) = self.factors(e);
        if weight != self.semiring().one() || factors.len() < 3 || !factors.iter().all(|&it| self.holds(it, f)) {
            return None;
        }
        let parts: Vec<Path> = factors.iter().map(|&factor| self.below(factor, f, depth)).collect::<Option<_>>()?;
        let mut path = Path::beside(self, Joint::Product, &parts);
        for others in (0..factors.len() - 1).rev() {
            let parts = [self.by("star_square", &[body])?, Path::empty(self.product(&vec![f; others]))];
            path = path.then(&Path::beside(self, Joint::Product, &parts));
        }
        Some(path)
    }

    /// `u@w <= (u@r)@v <= g@v` for `f = g@v`. If `f` has no weight, this drops that of `e`.
    fn by_weight(&mut self, e: Expr, f: Expr, depth: u32) -> Option<Path> {
        let ((w, factors), (v, bound)) = (self.factors(e), self.factors(f));
        let (one, bound) = (self.semiring().one(), self.product(&bound));
        let mut candidates: Vec<Weight> = Vec::new();
        if v != one {
            candidates.extend(self.quotient(w, v).into_iter().chain([one, w]).chain(self.weights.iter().copied()));
        } else if w != one {
            candidates.push(one);
        }
        let (mut best, mut pursued) = (Shortest::default(), Vec::new());
        for r in candidates {
            let raised = self.semiring().mul(r, v);
            if pursued.len() == 2 || pursued.contains(&r) || !self.semiring().is_below(w, raised) {
                continue;
            }
            let inner = self.weighted(r, &factors);
            if self.holds(inner, bound) {
                pursued.push(r);
                let [s, t, outer] = [w, raised, v].map(|weight| self.weighted(weight, &[]));
                let unweighted = self.product(&factors);
                let Some(inner) = self.below(inner, bound, depth) else { continue };
                let rest = Path::beside(self, Joint::Product, &[inner, Path::empty(outer)]);
                best.offer(self.by("weight_monotone", &[s, t, unweighted]).map(|first| first.then(&rest)));
            }
        }
        best.0
    }

    /// The ways to cut the factors of `expr` in two, with no weight. A test at the cut goes to either side or to both.
    pub fn cuts(&mut self, expr: Expr) -> Vec<[Expr; 2]> {
        let factors = self.factors(expr).1;
        let clean = (0..=factors.len()).map(|cut| (cut, cut));
        let tests: Vec<usize> = (0..factors.len()).filter(|&at| self.is_test(factors[at])).collect();
        let cuts = clean.chain(tests.into_iter().map(|at| (at + 1, at)));
        cuts.map(|(end, start)| [self.product(&factors[..end]), self.product(&factors[start..])]).collect()
    }

    /// The ways to cut `expr` in two, with its weight shared out.
    pub fn weighted_cuts(&mut self, expr: Expr) -> Vec<[Expr; 2]> {
        let (weight, one) = (self.factors(expr).0, self.semiring().one());
        let mut shares = vec![(weight, one)];
        if weight != one {
            for s in [one, weight].into_iter().chain(self.weights.clone()) {
                let is_idempotent = self.semiring().mul(s, weight) == weight;
                let others = self.quotient(weight, s).into_iter().chain(is_idempotent.then_some(weight));
                others.for_each(|t| shares.extend((!shares.contains(&(s, t))).then_some((s, t))));
            }
        }
        let cuts = self.cuts(expr);
        let pairs = shares.iter().flat_map(|share| cuts.iter().map(move |cut| (share, cut)));
        pairs.map(|(&(s, t), &[x, y])| [self.weighted(s, &[x]), self.weighted(t, &[y])]).collect()
    }

    /// `e = x y <= g h`, for one of the `bounds` `[g, h]` of the subgoal `e <= f`.
    fn by_cuts(&mut self, e: Expr, f: Expr, bounds: &[[Expr; 2]], depth: u32) -> Option<Path> {
        let mut fitting = Vec::new();
        for [x, y] in self.weighted_cuts(e) {
            for &[g, h] in bounds {
                let is_circular = (x, g) == (e, f) || (y, h) == (e, f);
                if !is_circular && self.may_hold(x, g) && self.may_hold(y, h) {
                    let work = |low: Expr, high: Expr| if low == high { 0 } else { self.size(low) + self.size(high) };
                    let (first, second) = (work(x, g), work(y, h));
                    fitting.push((2 * first.max(second) + first.min(second), [x, y, g, h]));
                }
            }
        }
        fitting.sort_by_key(|&(work, _)| work);
        let (mut best, mut pursued) = (Shortest::default(), 0);
        for (_, [x, y, g, h]) in fitting {
            if pursued == CUTS_PURSUED || best.lines() <= 1 {
                break;
            }
            if self.holds(x, g) && self.holds(y, h) {
                pursued += 1;
                let parts = self.below(x, g, depth).and_then(|first| Some([first, self.below(y, h, depth)?]));
                best.offer(parts.map(|parts| Path::beside(self, Joint::Product, &parts)));
            }
        }
        best.0
    }
}
