//! The sum of the weights of all paths in a graph, which may have cycles.
//!
//! Strongly connected components are taken in order. Within one, weights are pushed along edges until none grows.
//! That ends where no cycle gains, and over a table, which is small. In `arctic` a cycle can gain for ever, so there a
//! component jumps to its limit first. A product is solved factor by factor, as an edge may be zero in just one.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::meter::Meter;
use crate::trusted::kernel::{Family, Rejection, Semiring, Weight};

const NONE: u32 = u32::MAX;

/// Nodes are numbered from 0, and edges in the order of the nodes that they leave.
#[derive(Default)]
pub struct Graph {
    /// Where the edges of each node end.
    pub ends: Vec<u32>,
    pub targets: Vec<u32>,
}

/// A node whose total has grown. Any order of these gives the same result. Among numbers the best comes first, as in
/// Dijkstra's algorithm, so that each edge is taken once.
struct Reached<'a> {
    semiring: &'a Semiring,
    total: Weight,
    node: u32,
}

impl Ord for Reached<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.total == other.total || !self.semiring.is_of_numbers() {
            return self.total.cmp(&other.total);
        }
        if self.semiring.is_below(self.total, other.total) { Ordering::Less } else { Ordering::Greater }
    }
}

impl PartialOrd for Reached<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Reached<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.total == other.total
    }
}

impl Eq for Reached<'_> {}

impl Graph {
    /// For each node, the sum over all paths into it of the total of the path's first node times its edges' weights.
    pub fn spread(
        &self,
        semiring: &Semiring,
        weights: &[Weight],
        mut totals: Vec<Weight>,
        meter: &mut Meter,
    ) -> Result<Vec<Weight>, Rejection> {
        meter.spend(self.ends.len() + weights.len())?;
        if let Some((first, second)) = semiring.factors() {
            let split =
                |all: &[Weight]| -> (Vec<_>, Vec<_>) { all.iter().filter_map(|&it| semiring.split(it)).unzip() };
            let halves = 2 * (size_of_val(weights) + size_of_val(&totals[..]));
            meter.borrow(halves)?;
            let (weights, totals) = (split(weights), split(&totals));
            let firsts = self.spread(first, &weights.0, totals.0, meter)?;
            let seconds = self.spread(second, &weights.1, totals.1, meter)?;
            meter.passing -= halves;
            return Ok(firsts.into_iter().zip(seconds).map(|(x, y)| semiring.pair(x, y)).collect());
        }
        let (order, component) = self.components(|edge| weights[edge] != semiring.zero());
        let mut grown = BinaryHeap::new();
        for members in order.chunk_by(|&x, &y| component[x as usize] == component[y as usize]) {
            let is_inner = |edge: &usize| component[self.targets[*edge] as usize] == component[members[0] as usize];
            // Outside tables, either no weight is above one, and the gain is one; or, in `arctic`, none but zero is
            // below one, and a path within a component can take each of its edges as often as it likes.
            let inner = members.iter().flat_map(|&node| self.edges(node)).filter(is_inner);
            let gain = match semiring.family() {
                Family::Table(_) => semiring.one(),
                _ => semiring.star(inner.fold(semiring.one(), |sum, edge| semiring.add(sum, weights[edge]))),
            };
            members.iter().for_each(|&node| totals[node as usize] = semiring.mul(totals[node as usize], gain));

            grown.extend(members.iter().map(|&node| Reached { semiring, total: totals[node as usize], node }));
            while let Some(Reached { total, node, .. }) = grown.pop() {
                if total != totals[node as usize] {
                    continue;
                }
                for edge in self.edges(node) {
                    meter.spend(1)?;
                    let node = self.targets[edge];
                    let total = semiring.add(totals[node as usize], semiring.mul(total, weights[edge]));
                    if std::mem::replace(&mut totals[node as usize], total) != total && is_inner(&edge) {
                        grown.push(Reached { semiring, total, node });
                    }
                }
            }
        }
        Ok(totals)
    }

    fn edges(&self, node: u32) -> Range<usize> {
        let start = node.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        start as usize..self.ends[node as usize] as usize
    }

    /// The nodes, so that no edge that `counts` leads to an earlier component, and for each node the first of its
    /// component. This is Gabow's path-based search, with no recursion.
    fn components(&self, counts: impl Fn(usize) -> bool) -> (Vec<u32>, Vec<u32>) {
        // `open` has the nodes that are seen and not yet in a component, and `depth` says where. `firsts` has the
        // depths at which a component may still start.
        let (mut depth, mut component) = (vec![NONE; self.ends.len()], vec![NONE; self.ends.len()]);
        let (mut order, mut open, mut firsts, mut path) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for root in 0..self.ends.len() as u32 {
            let mut next = Some(root);
            loop {
                match next {
                    Some(node) if depth[node as usize] == NONE => {
                        depth[node as usize] = open.len() as u32;
                        firsts.push(open.len() as u32);
                        open.push(node);
                        path.push((node, self.edges(node)));
                    }
                    Some(node) if component[node as usize] == NONE => {
                        while firsts.pop_if(|first| *first > depth[node as usize]).is_some() {}
                    }
                    Some(_) => {}
                    None => {
                        let (node, _) = path.pop().expect("only a node on the path runs out of edges");
                        if let Some(first) = firsts.pop_if(|first| *first == depth[node as usize]) {
                            open[first as usize..].iter().for_each(|&member| component[member as usize] = node);
                            order.extend(open.drain(first as usize..).rev());
                        }
                    }
                }
                let Some((_, edges)) = path.last_mut() else { break };
                next = edges.find(|&edge| counts(edge)).map(|edge| self.targets[edge]);
            }
        }
        order.reverse();
        (order, component)
    }
}
