//! What to do with a true `e <= f` whose sides do not fit piece by piece: induction, or rewriting a side until they do.
//!
//! Distributing over a sum in `e` always ends, so it is free. Induction and a rewrite of `f` cost one unit of depth.
//! Any other rewrite of `e` costs two, as do two rewrites of `f` in a row.

use super::equal::SHORT;
use super::laws::{directions, law};
use super::path::{Path, Shortest};
use super::search::{MATCHES_USED, Search};
use super::tidy::{Expr, Parts};

/// The laws after which a product is `0`, or has lost a loop that cannot run.
const VANISHING: [&str; 4] = ["annihilation", "weight_zero", "loop_not_entered", "loop_not_left"];
/// The laws that are applied backwards, from a subgoal that has the shape of their conclusion.
const INDUCTIONS: [&str; 5] =
    ["weighted_closure", "simulation_left", "simulation_right", "induction_left", "induction_right"];

impl Search<'_> {
    /// A sum is never opened as a whole: [`Search::take_apart`] has brought each of its summands here.
    pub fn open(&mut self, e: Expr, f: Expr, depth: u32) -> Option<Path> {
        if self.is_sum(e) {
            return None;
        }
        let mut best = Shortest::default();
        for step in self.distributions(e) {
            best.offer(self.and_below(step, f, depth));
        }
        if depth == 0 {
            return best.0;
        }
        for name in INDUCTIONS {
            best.offer(self.conclude(name, e, f, depth - 1));
        }
        best.offer(self.under_own_weight(e, f, depth - 1));
        if best.0.is_some() {
            return best.0;
        }
        let lower_bounds = self.openings_of_bound(f);
        for last in &lower_bounds {
            if best.lines() > SHORT + 1 {
                best.offer(self.take_apart(e, last.from, depth - 1).map(|first| first.then(last)));
            }
        }
        if best.0.is_some() {
            return best.0;
        }
        best.offer(self.by_invariant(e, f, depth - 1));
        for (first, cases) in self.case_splits(e, f) {
            best.offer(self.each_below(&cases, f, depth - 1).map(|rest| first.then(&rest)));
        }
        if best.0.is_some() || depth == 1 {
            return best.0;
        }
        for step in self.openings(e) {
            best.offer(self.and_below(step, f, depth - 2));
        }
        for last in &lower_bounds {
            if best.0.is_none() {
                best.offer(self.below(e, last.from, depth - 1).map(|first| first.then(last)));
            }
        }
        best.0
    }

    /// `u@w <= f@w <= f`. Induction often needs the weight on both sides, as a loop of `f` may ask for it each round.
    fn under_own_weight(&mut self, e: Expr, f: Expr, depth: u32) -> Option<Path> {
        let (weight, one) = (self.factors(e).0, self.semiring().one());
        let scalar = self.weighted(weight, &[]);
        let last =
            self.semiring().is_below(weight, one).then(|| self.by("weight_monotone", &[scalar, Expr::ONE, f]))??;
        (last.from != f).then(|| self.below_if_true(e, last.from, depth))?.map(|first| first.then(&last))
    }

    /// One step from `left` to `right` by a law with premises, which are derived within `depth`.
    pub fn conclude(&mut self, name: &str, left: Expr, right: Expr, depth: u32) -> Option<Path> {
        let mut best = Shortest::default();
        for bindings in self.conclusions(law(name), left, right) {
            best.offer(self.apply(law(name), bindings, depth));
        }
        best.0
    }

    /// A step that removes from `expr` what plainly contributes nothing.
    pub fn without_zeros(&mut self, expr: Expr) -> Option<Path> {
        let vanishing = directions().iter().filter(|direction| VANISHING.contains(&direction.law.name));
        vanishing.filter_map(|direction| self.reduce(direction, expr)).find(|step| step.to != expr)
    }

    /// Distributes `e` over its first sum or over its last, which is cut in halves.
    fn distributions(&mut self, e: Expr) -> Vec<Path> {
        let (weight, factors) = self.factors(e);
        let mut sums: Vec<usize> = (0..factors.len()).filter(|&at| self.is_sum(factors[at])).collect();
        if sums.len() > 2 {
            sums.drain(1..sums.len() - 1);
        }
        let distribute = |at: usize| {
            let summands = self.summands(factors[at]);
            let (x, y) = summands.split_at(summands.len() / 2);
            let (u, v) = (self.weighted(weight, &factors[..at]), self.product(&factors[at + 1..]));
            let values = [u, v, self.sum(x), self.sum(y)];
            self.by("distributivity", &values)
        };
        sums.into_iter().filter_map(distribute).collect()
    }

    /// `e` as a sum of two cases: on a test that occurs in `f`, or on two smaller weights.
    fn case_splits(&mut self, e: Expr, f: Expr) -> Vec<(Path, [Expr; 2])> {
        let tests: Parts = self.subexprs(f).into_iter().filter(|&part| self.is_test(part)).collect();
        let (weight, factors) = self.factors(e);
        let mut splits = Vec::new();
        for (cut, &test) in (0..=factors.len()).flat_map(|cut| tests.iter().map(move |test| (cut, test))) {
            let (x, y, negation) =
                (self.weighted(weight, &factors[..cut]), self.product(&factors[cut..]), self.not(test));
            let cases = [test, negation].map(|case| self.product(&[x, case, y]));
            let is_new = !splits.iter().any(|(_, known): &(_, [Expr; 2])| known.contains(&cases[0]));
            if is_new && !cases.contains(&e) {
                splits.extend(self.by("case_split", &[test, x, y]).map(|step| (step, cases)));
            }
        }
        let weights: Vec<_> = self.weights.iter().copied().filter(|&other| other != weight).collect();
        for (&s, &t) in weights.iter().flat_map(|s| weights.iter().map(move |t| (s, t))) {
            if s < t && self.semiring().add(s, t) == weight {
                let values = [self.weighted(s, &[]), self.weighted(t, &[]), self.product(&factors)];
                let cases = [s, t].map(|part| self.weighted(part, &factors));
                splits.extend(self.by("weight_sum", &values).map(|step| (step, cases)));
            }
        }
        splits
    }

    /// The rewrites of `expr` at its root, by laws with no premise to show.
    fn rewritten(&mut self, expr: Expr) -> Vec<Path> {
        let mut steps: Vec<Path> = Vec::new();
        for direction in directions().iter().filter(|direction| direction.law.is_unconditional()) {
            for rewrite in self.rewrites(direction, expr).iter().take(MATCHES_USED) {
                if steps.iter().all(|known| known.to != rewrite.to) {
                    steps.extend(self.step(rewrite));
                }
            }
        }
        steps
    }

    /// The rewrites of `e` at its root, and its loops taken two rounds at a time.
    fn openings(&mut self, e: Expr) -> Vec<Path> {
        let mut steps = self.rewritten(e);
        for factor in self.factors(e).1 {
            let Some(body) = self.body(factor) else { continue };
            steps.extend(self.by("unrolling_twice", &[body]).and_then(|step| self.within(e, &step)));
        }
        steps
    }

    /// Derivations of `f` from a term that equals it: `f` with one rewrite at its root or at that of a part.
    pub fn openings_of_bound(&mut self, f: Expr) -> Vec<Path> {
        let mut steps = self.rewritten(f);
        for part in self.parts(f) {
            for step in self.rewritten(part) {
                let whole = self.within(f, &step);
                steps.extend(whole.filter(|whole| steps.iter().all(|known| known.to != whole.to)));
            }
        }
        steps.iter().map(Path::reversed).collect()
    }
}
