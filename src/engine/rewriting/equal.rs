//! Deriving a true equation, or the premise of a law: several strategies are tried and the shortest derivation wins.

use super::path::{Joint, Path, Shortest};
use super::saturate::saturate;
use super::search::Search;
use super::simplify::Laws;
use super::tidy::{Expr, Parts};
use crate::trusted::certificate::Order;

/// A derivation this short is not worth improving on.
pub const SHORT: u32 = 3;
/// Sides of this size together are first bridged as they stand, since a textbook would not simplify them first.
const SMALL_GOAL: u32 = 120;
/// The size of the e-graph at depth 0. It doubles with each depth.
const NODES: usize = 300;
/// A derivation of at most so many lines is preferred to any longer one.
pub const PAGE: u32 = 30;

/// The longer the derivation in hand, the more may be spent on a better one.
pub fn fuel_worth_spending(lines: u32) -> u32 {
    match lines {
        _ if lines <= SHORT => 0,
        ..=PAGE => 1_400 * lines,
        _ => u32::MAX,
    }
}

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
            best.offer(self.simplify_and_bridge(left, right, depth));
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

    pub fn is_small(&self, left: Expr, right: Expr) -> bool {
        self.size(left) + self.size(right) < SMALL_GOAL
    }

    fn equal(&mut self, left: Expr, right: Expr, depth: u32) -> Option<Path> {
        self.deepening((left, Order::Equal, right), depth, Self::simplify_and_bridge)
    }

    /// Peels if it can. Else it simplifies both sides and bridges the gap that is left. The gaps that other ways of
    /// simplifying leave are bridged too, for as long as a shorter derivation is worth the fuel.
    fn simplify_and_bridge(&mut self, left: Expr, right: Expr, depth: u32) -> Option<Path> {
        let (width, fuel) = (2 + depth as usize, self.fuel);
        let is_small = self.is_small(left, right);
        let mut best = Shortest(self.peel(left, right, depth));
        if best.lines() <= if is_small { 1 } else { 2 * SHORT } {
            return best.0;
        }
        let [forth, back] = [left, right].map(|side| self.simplify(side, Laws::Unconditional, width));
        best.offer(meeting(&forth, &back));
        let mut gaps = vec![[self.smallest(&forth).clone(), self.smallest(&back).clone()]];
        let (mut bridged, as_written) = (Vec::new(), [Path::empty(left), Path::empty(right)]);
        if is_small {
            self.close_gap(as_written.each_ref(), depth, &mut best, &mut bridged);
        } else if depth > 0 {
            gaps.push(as_written);
        }
        for (laws, good_enough) in [(Laws::All, SHORT), (Laws::AndGuesses, 4 * SHORT)] {
            if best.lines() > good_enough {
                let [forth, back] = [left, right].map(|side| self.simplify(side, laws, width));
                best.offer(meeting(&forth, &back));
                gaps.insert(0, [self.lightest(&forth).clone(), self.lightest(&back).clone()]);
                let smallest = [self.smallest(&forth), self.smallest(&back)];
                self.close_gap(smallest, depth, &mut best, &mut bridged);
            }
        }
        for gap in gaps {
            if fuel - self.fuel < fuel_worth_spending(best.lines()) {
                self.close_gap(gap.each_ref(), depth, &mut best, &mut bridged);
            }
        }
        best.0
    }

    /// Offers `forth`, a bridge and `back` in reverse, unless that gap has been `bridged` or the result cannot be best.
    fn close_gap(&mut self, [forth, back]: [&Path; 2], depth: u32, best: &mut Shortest, bridged: &mut Vec<[Expr; 2]>) {
        let spent = forth.lines() + back.lines();
        if best.lines() > SHORT.max(spent + 1) && !bridged.contains(&[forth.to, back.to]) {
            bridged.push([forth.to, back.to]);
            let middle = self.bridge(forth.to, back.to, depth, best.lines() - spent);
            best.offer(middle.map(|middle| forth.clone().then(&middle).then(&back.reversed())));
        }
    }

    /// The strategies for an equation that simplifying does not settle. Only one of under `limit` lines is of use.
    fn bridge(&mut self, left: Expr, right: Expr, depth: u32, limit: u32) -> Option<Path> {
        let mut best = Shortest(self.peel(left, right, depth));
        if best.lines() > SHORT {
            best.offer(saturate(self, left, right, NODES << depth.min(4)));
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
        let pairs = ours.iter().flat_map(|&[x, u]| theirs.iter().map(move |&[y, v]| [(x, y), (u, v)]));
        let mut pairs: Vec<_> = pairs.filter(|halves| halves.iter().all(|&(x, y)| self.may_be_equal(x, y))).collect();
        // The cut that leaves the least to prove, and of those the most even one.
        pairs.sort_by_cached_key(|halves| {
            let [first, second] = halves.map(|(x, y)| if x == y { 0 } else { self.size(x) + self.size(y) });
            (first + second, first.max(second))
        });
        pairs.into_iter().find(|halves| halves.iter().all(|&(x, y)| self.is_true(x, Order::Equal, y))).map(Vec::from)
    }
}

/// The shortest way through a term that both sides simplify to.
fn meeting(forth: &[Path], back: &[Path]) -> Option<Path> {
    let pairs = forth.iter().filter_map(|ours| Some((ours, back.iter().find(|theirs| theirs.to == ours.to)?)));
    let (ours, theirs) = pairs.min_by_key(|(ours, theirs)| ours.cost() + theirs.cost())?;
    Some(ours.clone().then(&theirs.reversed()))
}
