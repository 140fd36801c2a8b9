//! Breadth-first search of the pairs of states that two terms reach on the same guarded string.
//!
//! The first pair whose outputs disagree ends a shortest witness. A pair is skipped if it follows from those already
//! queued, as any witness from it would be one from a pair that is no deeper.

use smallvec::SmallVec;

use super::automaton::{Automaton, Expansion, Move, StateId, Vector};
use super::guard::{Cut, Guard, cut, falls_short, find_value};
use super::known::KnownPairs;
use super::witness::{Outcome, Step, Witness};
use crate::proof::budget::Attempt;
use crate::proof::{Logic, Order};
use crate::trusted::kernel::{Semiring, Term, Weight};

/// What a pair takes in the queue and among the known pairs.
const BYTES_PER_PAIR: usize = 96;

/// A limit on pairs also limits edges, since one state can have exponentially many.
const EDGES_PER_PAIR: usize = 32;
const MOST_EDGES_OF_ONE_PAIR: usize = 2048;

/// A sum is below a term if each summand is. More moves than this are followed one by one, which spares cutting the
/// atoms by all their tests.
const MOST_MOVES_TOGETHER: usize = 6;

struct Pair {
    left: StateId,
    right: StateId,
    /// The pair before it, and the test and action in between.
    reached_by: Option<(usize, Term, Term)>,
}

struct PairSearch<'a> {
    logic: &'a mut Logic,
    automaton: &'a mut Automaton,
    order: Order,
    known: KnownPairs,
    pairs: Vec<Pair>,
    /// The edges that have been followed, whether or not they led to a new pair.
    edges: usize,
    /// How many of them came before the current pair.
    earlier_edges: usize,
    limit: usize,
    /// If there is one, the search is for an output of the left side that is this weight.
    sought: Option<Weight>,
}

/// Compares `left` and `right` on at most `limit` pairs.
pub fn search_pairs(
    logic: &mut Logic,
    automaton: &mut Automaton,
    question: (Term, Order, Term),
    limit: usize,
) -> Attempt<Outcome> {
    search(logic, automaton, question, limit, None)
}

/// Fails on a shortest guarded string to which `term` gives exactly `weight`.
pub fn search_weight(
    logic: &mut Logic,
    automaton: &mut Automaton,
    term: Term,
    weight: Weight,
    limit: usize,
) -> Attempt<Outcome> {
    search(logic, automaton, (term, Order::Below, Term::ZERO), limit, Some(weight))
}

fn search(
    logic: &mut Logic,
    automaton: &mut Automaton,
    (left, order, right): (Term, Order, Term),
    limit: usize,
    sought: Option<Weight>,
) -> Attempt<Outcome> {
    let order = if right == Term::ZERO { Order::Below } else { order };
    let (left, right) = (automaton.start(logic, left), automaton.start(logic, right));
    let mut search = PairSearch {
        logic,
        automaton,
        order,
        known: KnownPairs::new(order, sought.is_none()),
        pairs: Vec::new(),
        edges: 0,
        earlier_edges: 0,
        limit,
        sought,
    };
    search.enqueue(Pair { left, right, reached_by: None });
    let outcome = search.run();
    search.logic.budget.release(search.pairs.len() * BYTES_PER_PAIR);
    outcome
}

impl PairSearch<'_> {
    fn run(&mut self) -> Attempt<Outcome> {
        let mut current = 0;
        while let Some(&Pair { left, right, .. }) = self.pairs.get(current) {
            let (left, right) = (self.automaton.expand(self.logic, left)?, self.automaton.expand(self.logic, right)?);
            if let Some(region) = self.disagreement(&left.output, &right.output)? {
                return Ok(self.path_to(current, region));
            }
            self.earlier_edges = self.edges;
            self.follow_all(current, &left, &right)?;
            if self.is_over_limit() {
                return Ok(Outcome::Open);
            }
            current += 1;
        }
        Ok(Outcome::Holds)
    }

    fn is_over_limit(&self) -> bool {
        let is_wide = self.edges - self.earlier_edges > MOST_EDGES_OF_ONE_PAIR && self.limit != usize::MAX;
        is_wide || self.pairs.len().max(self.edges / EDGES_PER_PAIR) > self.limit
    }

    fn enqueue(&mut self, pair: Pair) {
        self.edges += 1;
        if self.known.insert(self.logic.semiring(), self.automaton, pair.left, pair.right) {
            self.logic.budget.hold(BYTES_PER_PAIR);
            self.pairs.push(pair);
        }
    }

    fn disagreement(&mut self, left: &Guard, right: &Guard) -> Attempt<Option<Term>> {
        if let Some(sought) = self.sought {
            let is_wanted =
                |it: &Semiring, sum: Weight, is_whole: bool| sum == sought || !is_whole && it.is_below(sum, sought);
            return Ok(find_value(self.logic, left, Term::ONE, is_wanted)?.map(|(region, _)| region));
        }
        let directions = if self.order == Order::Equal { 2 } else { 1 };
        for (lower, upper) in [(left, right), (right, left)].into_iter().take(directions) {
            for summand in lower {
                if let Some(region) = falls_short(self.logic, upper, summand.test, summand.weight)? {
                    return Ok(Some(region));
                }
            }
        }
        Ok(None)
    }

    fn follow_all(&mut self, from: usize, left: &Expansion, right: &Expansion) -> Attempt<()> {
        for moves in left.moves.chunk_by(|x, y| x.action == y.action) {
            let is_apart = self.order == Order::Below && self.sought.is_none() && moves.len() > MOST_MOVES_TOGETHER;
            for some in moves.chunks(if is_apart { 1 } else { moves.len() }) {
                self.follow(from, moves[0].action, some, right.moves_on(moves[0].action))?;
            }
        }
        if self.order == Order::Equal {
            for moves in right.moves.chunk_by(|x, y| x.action == y.action) {
                if left.moves_on(moves[0].action).is_empty() {
                    self.follow(from, moves[0].action, &[], moves)?;
                }
            }
        }
        Ok(())
    }

    /// Cuts the atoms by the tests of the moves on one action, and queues the pair that each part leads to.
    fn follow(&mut self, from: usize, action: Term, left: &[Move], right: &[Move]) -> Attempt<()> {
        let mut pending: SmallVec<[(Term, usize, [Vector; 2]); 4]> = SmallVec::new();
        pending.push((Term::ONE, 0, Default::default()));
        while let Some((mut region, first, mut vectors)) = pending.pop() {
            for position in first..left.len() + right.len() {
                let side = usize::from(position >= left.len());
                // `0 <= x`, whatever the right side does.
                if side == 1 && self.order == Order::Below && vectors[0].is_empty() {
                    break;
                }
                let Move { guard, next, .. } = if side == 0 { left[position] } else { right[position - left.len()] };
                match cut(self.logic, region, guard.test)? {
                    Cut::Outside => continue,
                    Cut::Inside => {}
                    // The outside goes first, so that a witness makes few tests true that it need not.
                    Cut::Both(inside, outside) => {
                        let mut moved = vectors.clone();
                        moved[side].push((next, guard.weight));
                        pending.push((inside, position + 1, moved));
                        region = outside;
                        continue;
                    }
                }
                vectors[side].push((next, guard.weight));
            }
            let [left, right] = vectors.map(|vector| self.automaton.state(self.logic, vector));
            self.enqueue(Pair { left, right, reached_by: Some((from, region, action)) });
            if self.is_over_limit() {
                break;
            }
        }
        Ok(())
    }

    fn path_to(&self, mut pair: usize, last: Term) -> Outcome {
        let (mut tests, mut steps) = (vec![last], Vec::new());
        while let Some((before, test, action)) = self.pairs[pair].reached_by {
            tests.push(test);
            steps.push(Step::Action(action));
            pair = before;
        }
        tests.reverse();
        steps.reverse();
        Outcome::Fails(Witness { tests, steps, ..Witness::default() })
    }
}
