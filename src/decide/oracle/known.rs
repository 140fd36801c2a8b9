//! The pairs of states that a search has queued, and what follows from them.
//!
//! Equal states form classes, by union-find. Where states are sums, pairs also add up: this is bisimulation up to
//! congruence (Bonchi and Pous, POPL 2013), which spares most of a subset construction.

use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::{Automaton, StateId, Vector, is_within};
use crate::proof::Order;
use crate::trusted::kernel::{Semiring, Term, Weight};

/// Adding pairs up costs a pass over them, so only this many take part, and only once a search has as many as the next.
const MOST_RULES: usize = 512;
const RULES_BEFORE_CONGRUENCE: usize = 24;

pub struct KnownPairs {
    order: Order,
    parents: FxHashMap<StateId, StateId>,
    inclusions: FxHashSet<(StateId, StateId)>,
    /// The first state is below the second.
    rules: Vec<(StateId, StateId)>,
    most_rules: usize,
}

impl KnownPairs {
    /// Pairs do not add up where a sum of states can show what none of its summands does.
    pub fn new(order: Order, adds_up: bool) -> Self {
        let (parents, inclusions, rules) = Default::default();
        Self { order, parents, inclusions, rules, most_rules: if adds_up { MOST_RULES } else { 0 } }
    }

    /// Records the pair, and says whether it is news.
    pub fn insert(&mut self, semiring: &Semiring, automaton: &Automaton, left: StateId, right: StateId) -> bool {
        let is_new = match self.order {
            Order::Equal => self.unite(left, right),
            Order::Below => {
                !is_within(semiring, automaton.vector(left), automaton.vector(right))
                    && self.inclusions.insert((left, right))
            }
        };
        if !is_new {
            return false;
        }
        let directions = &[(left, right), (right, left)][..if self.order == Order::Equal { 2 } else { 1 }];
        let is_sum = automaton.vector(left).len().max(automaton.vector(right).len()) > 1;
        let follows = |&(lower, upper): &(StateId, StateId)| self.follows(semiring, automaton, lower, upper);
        if is_sum && self.rules.len() >= RULES_BEFORE_CONGRUENCE && directions.iter().all(follows) {
            return false;
        }
        if self.rules.len() < self.most_rules {
            self.rules.extend(directions);
        }
        true
    }

    fn unite(&mut self, left: StateId, right: StateId) -> bool {
        let (left, right) = (self.root(left), self.root(right));
        // Older states stay roots, so the empty state that many pairs share is found at once.
        left != right && self.parents.insert(left.max(right), left.min(right)).is_none()
    }

    fn root(&mut self, mut state: StateId) -> StateId {
        while let Some(&parent) = self.parents.get(&state) {
            let Some(&grandparent) = self.parents.get(&parent) else { return parent };
            self.parents.insert(state, grandparent);
            state = grandparent;
        }
        state
    }

    /// Whether `lower` is within `upper` once all that the rules put below `upper` is added to it.
    fn follows(&self, semiring: &Semiring, automaton: &Automaton, lower: StateId, upper: StateId) -> bool {
        let mut sum: FxHashMap<Term, Weight> = automaton.vector(upper).iter().copied().collect();
        let mut unused = self.rules.clone();
        loop {
            let before = unused.len();
            unused.retain(|&(below, above)| {
                let applies = is_covered(semiring, automaton.vector(above), &sum);
                for &(term, weight) in automaton.vector(below).iter().filter(|_| applies) {
                    sum.entry(term).and_modify(|it| *it = semiring.add(*it, weight)).or_insert(weight);
                }
                !applies
            });
            if is_covered(semiring, automaton.vector(lower), &sum) {
                return true;
            }
            if unused.len() == before {
                return false;
            }
        }
    }
}

fn is_covered(semiring: &Semiring, lower: &Vector, sum: &FxHashMap<Term, Weight>) -> bool {
    lower.iter().all(|&(term, weight)| sum.get(&term).is_some_and(|&bound| semiring.is_below(weight, bound)))
}
