//! Deriving a true equation, or the premise of a law: several strategies are tried and the shortest derivation wins.

use super::path::{Joint, Path, Shortest};
use super::saturate::saturate;
use super::search::Search;
use super::simplify::Laws;
use super::tidy::{Expr, Parts};
use crate::certificate::Order;

/// A derivation this short is not worth improving on.
const SHORT: u32 = 3;

impl Search<'_> {
    /// Derives a true relation. `depth` is as for [`Search::below`].
    pub fn relate(&mut self, left: Expr, order: Order, right: Expr, depth: u32) -> Option<Path> {
        match order {
            Order::Equal => self.equal(left, right, depth),
            Order::Below => {
                let mut best = Shortest(self.below(left, right, depth));
                if best.lines() > SHORT {
                    let paths = self.simplify(left, Laws::Unconditional, 1);
                    let first = self.smallest(&paths).clone();
                    best.offer(self.and_below(first, right, depth));
                }
                best.0
            }
        }
    }

    /// Derives the goal itself, with more care than a premise gets.
    pub fn goal(&mut self, left: Expr, order: Order, right: Expr, depth: u32) -> Option<Path> {
        let mut best = Shortest::default();
        if self.is_true(left, Order::Equal, right) {
            best.offer(self.equal(left, right, depth));
        }
        if order == Order::Below {
            best.offer(self.relate(left, order, right, depth));
            if best.lines() > SHORT {
                let [forth, back] = [left, right].map(|side| self.simplify(side, Laws::All, 1));
                let (forth, back) = (self.smallest(&forth).clone(), self.smallest(&back).reversed());
                best.offer(self.and_below(forth, back.from, depth).map(|path| path.then(&back)));
            }
        }
        best.0
    }

    fn equal(&mut self, left: Expr, right: Expr, depth: u32) -> Option<Path> {
        self.deepening((left, Order::Equal, right), depth, |search, left, right, depth| {
            let mut best = Shortest::default();
            let mut tried = Vec::new();
            for laws in [Laws::Unconditional, Laws::All] {
                let [forth, back] = [left, right].map(|side| search.simplify(side, laws, 2 + depth as usize));
                best.offer(meeting(&forth, &back));
                let ends = [(&forth[0], &back[0]), (search.smallest(&forth), search.smallest(&back))];
                for (forth, back) in ends.into_iter().rev() {
                    let spent = forth.lines() + back.lines();
                    if best.lines() > SHORT.max(spent + 1) && !tried.contains(&(forth.to, back.to)) {
                        tried.push((forth.to, back.to));
                        let middle = search.bridge(forth.to, back.to, depth, best.lines() - spent);
                        best.offer(middle.map(|middle| forth.clone().then(&middle).then(&back.reversed())));
                    }
                }
            }
            best.0
        })
    }

    /// The strategies for an equation that simplifying does not settle. Only one of under `limit` lines is of use.
    fn bridge(&mut self, left: Expr, right: Expr, depth: u32, limit: u32) -> Option<Path> {
        let mut best = Shortest(self.peel(left, right, depth));
        if best.lines() > SHORT && self.size(left) + self.size(right) < 200 {
            best.offer(saturate(self, left, right, 12 << depth.min(3)));
        }
        for name in ["bisimulation", "same_closure", "antisymmetry"] {
            if best.lines().min(limit) > SHORT + 1 {
                best.offer(self.conclude(name, left, right, depth));
            }
        }
        if best.lines().min(limit) > SHORT {
            best.offer(self.conclude("bisimulation", right, left, depth).map(|path| path.reversed()));
        }
        best.0
    }

    /// Where both sides have one shape and the oracle finds the parts equal, derives the parts.
    fn peel(&mut self, left: Expr, right: Expr, depth: u32) -> Option<Path> {
        let (joint, pairs) = match (self.body(left), self.body(right)) {
            (Some(x), Some(y)) => (Joint::Star, self.is_true(x, Order::Equal, y).then(|| vec![(x, y)])?),
            _ if self.is_sum(left) && self.is_sum(right) => (Joint::Sum, self.equal_summands(left, right)?),
            _ => (Joint::Product, self.equal_factors(left, right)?),
        };
        let parts: Option<Vec<Path>> = pairs.into_iter().map(|(x, y)| self.equal(x, y, depth)).collect();
        Some(Path::beside(self, joint, &parts?))
    }

    /// A summand of each side that are equal, and the others, which are equal too.
    fn equal_summands(&mut self, left: Expr, right: Expr) -> Option<Vec<(Expr, Expr)>> {
        let [ours, theirs] = [left, right].map(|side| {
            let summands = self.summands(side);
            let apart = |at: usize| {
                let mut others = Parts::from_slice(&summands);
                [others.remove(at), self.sum(&others)]
            };
            (0..summands.len()).map(apart).collect::<Vec<_>>()
        });
        self.equal_halves(&ours, &theirs)
    }

    fn equal_factors(&mut self, left: Expr, right: Expr) -> Option<Vec<(Expr, Expr)>> {
        let [ours, theirs] = [left, right].map(|side| {
            let cuts = self.weighted_cuts(side);
            cuts.into_iter().filter(|cut| !cut.contains(&side)).collect::<Vec<_>>()
        });
        self.equal_halves(&ours, &theirs)
    }

    fn equal_halves(&mut self, ours: &[[Expr; 2]], theirs: &[[Expr; 2]]) -> Option<Vec<(Expr, Expr)>> {
        let mut pairs = ours.iter().flat_map(|&[x, u]| theirs.iter().map(move |&[y, v]| [(x, y), (u, v)]));
        pairs.find(|halves| halves.iter().all(|&(x, y)| self.is_true(x, Order::Equal, y))).map(Vec::from)
    }
}

/// The shortest way through a term that both sides simplify to.
fn meeting(forth: &[Path], back: &[Path]) -> Option<Path> {
    let pairs = forth.iter().filter_map(|ours| Some((ours, back.iter().find(|theirs| theirs.to == ours.to)?)));
    let (ours, theirs) = pairs.min_by_key(|(ours, theirs)| ours.lines() + theirs.lines())?;
    Some(ours.clone().then(&theirs.reversed()))
}
