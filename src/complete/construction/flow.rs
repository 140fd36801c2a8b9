//! What holds at each point of the left side: a data-flow fixpoint, without proofs.
//!
//! An assertion is a set of entries `(q, g, s)`: some run reaches this point with weight `s`, at an atom of `g`, and has
//! taken the right side to the state `q`. Points are visited in program order, so a loop settles before its exit is.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use smallvec::SmallVec;

use super::OUTLINE_STATES;
use super::edges::{Branch, BundleId, Edges};
use crate::decide::oracle::automaton::{StateId, is_within};
use crate::proof::Logic;
use crate::proof::budget::Attempt;
use crate::trusted::kernel::{Node, Term, Weight};
use crate::trusted::stack::deep;

pub type PointId = usize;
pub type PieceId = usize;

/// How many of a point's oldest states are tried in place of a new one. Trying all would be quadratic.
const STATES_TRIED: usize = 64;

pub const START: PointId = 0;
pub const END: PointId = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    pub state: StateId,
    pub test: Term,
    pub weight: Weight,
}

/// What leads from one point to the next.
#[derive(Clone, Copy, Debug)]
pub enum Leaf {
    Skip,
    Test(Term),
    Weight(Weight),
    Action(Term),
}

/// An occurrence of a subterm, with the points inside it.
#[derive(Clone, Copy, Debug)]
pub enum Piece {
    Leaf(Leaf),
    Plus(PieceId, PieceId),
    Seq(PieceId, PointId, PieceId),
    /// The body runs from the loop's invariant to itself.
    Star(PointId, PieceId),
    Scale(PieceId, PointId, Weight),
}

#[derive(Default)]
struct Point {
    /// In order of state.
    entries: SmallVec<[Entry; 1]>,
    /// The entries that have not yet been passed on.
    fresh: SmallVec<[Entry; 1]>,
    /// The bundles that have come, each with a weight, and are yet to be given a state.
    arrivals: Vec<(BundleId, Weight)>,
    is_scheduled: bool,
    exits: SmallVec<[(Leaf, PointId); 1]>,
    rank: usize,
}

#[derive(Default)]
pub struct Flow {
    /// Parts before wholes, so the last is the left side.
    pub pieces: Vec<(Term, Piece)>,
    points: Vec<Point>,
    agenda: BinaryHeap<Reverse<(usize, PointId)>>,
    /// What has been announced to the budget.
    pub bytes: usize,
}

impl Flow {
    pub fn solve(logic: &mut Logic, edges: &mut Edges, term: Term) -> Attempt<Flow> {
        let mut flow =
            Flow { points: vec![Point::default(), Point { rank: usize::MAX, ..Point::default() }], ..Flow::default() };
        flow.lay_out(logic, edges, term, START, END)?;
        flow.add(logic, START, Entry { state: 0, test: Term::ONE, weight: logic.semiring().one() })?;
        while let Some(Reverse((_, point))) = flow.agenda.pop() {
            let mut arrivals = std::mem::take(&mut flow.points[point].arrivals);
            // Small states first, so that they can stand in for large ones.
            arrivals.sort_by_key(|&(bundle, _)| edges.bundles[bundle].vector.len());
            for (bundle, weight) in arrivals {
                flow.arrive(logic, edges, bundle, weight, point)?;
            }
            flow.points[point].is_scheduled = false;
            for entry in std::mem::take(&mut flow.points[point].fresh) {
                if flow.entries(point)[flow.range(point, entry.state)].contains(&entry) {
                    for exit in 0..flow.points[point].exits.len() {
                        let (leaf, to) = flow.points[point].exits[exit];
                        flow.pass(logic, edges, entry, leaf, to)?;
                    }
                }
            }
        }
        Ok(flow)
    }

    pub fn point_count(&self) -> usize {
        self.points.len()
    }

    pub fn entries(&self, point: PointId) -> &[Entry] {
        &self.points[point].entries
    }

    /// The position of an entry at `point` that is at least `entry`.
    pub fn above(&self, logic: &mut Logic, point: PointId, entry: Entry) -> Attempt<Option<usize>> {
        let (entries, range) = (self.entries(point), self.range(point, entry.state));
        if let Some(same) = range.clone().find(|&at| entries[at] == entry) {
            return Ok(Some(same));
        }
        for at in range {
            if logic.semiring().is_below(entry.weight, entries[at].weight)
                && logic.implies(entry.test, entries[at].test)?
            {
                return Ok(Some(at));
            }
        }
        Ok(None)
    }

    fn range(&self, point: PointId, state: StateId) -> Range<usize> {
        let entries = self.entries(point);
        entries.partition_point(|it| it.state < state)..entries.partition_point(|it| it.state <= state)
    }

    fn hold(&mut self, logic: &mut Logic, bytes: usize) -> Attempt<()> {
        self.bytes += bytes;
        logic.budget.hold(bytes);
        logic.tick()
    }

    fn lay_out(
        &mut self,
        logic: &mut Logic,
        edges: &Edges,
        term: Term,
        from: PointId,
        to: PointId,
    ) -> Attempt<PieceId> {
        self.hold(logic, 2 * (size_of::<Point>() + size_of::<(Term, Piece)>()))?;
        let piece = deep(|| -> Attempt<Piece> {
            Ok(match logic.node(term) {
                _ if logic.is_test(term) => self.connect(from, Leaf::Test(term), to),
                _ if edges.automaton.is_opaque(term) => self.connect(from, Leaf::Action(term), to),
                Node::Plus(x, y) if x == y => self.lay_out(logic, edges, x, from, to).map(|x| Piece::Plus(x, x))?,
                Node::Plus(x, y) => {
                    Piece::Plus(self.lay_out(logic, edges, x, from, to)?, self.lay_out(logic, edges, y, from, to)?)
                }
                Node::Seq(x, y) => {
                    let (first, middle) = self.lay_out_to_new_point(logic, edges, x, from)?;
                    Piece::Seq(first, middle, self.lay_out(logic, edges, y, middle, to)?)
                }
                Node::Star(x) => {
                    let invariant = self.new_point();
                    self.connect(from, Leaf::Skip, invariant);
                    self.connect(invariant, Leaf::Skip, to);
                    Piece::Star(invariant, self.lay_out(logic, edges, x, invariant, invariant)?)
                }
                Node::Scale(x, weight) => {
                    let weight = logic.value(weight).expect("goals have no weight variables");
                    let (inner, middle) = self.lay_out_to_new_point(logic, edges, x, from)?;
                    self.connect(middle, Leaf::Weight(weight), to);
                    Piece::Scale(inner, middle, weight)
                }
                _ => self.connect(from, Leaf::Action(term), to),
            })
        })?;
        self.pieces.push((term, piece));
        Ok(self.pieces.len() - 1)
    }

    fn lay_out_to_new_point(
        &mut self,
        logic: &mut Logic,
        edges: &Edges,
        term: Term,
        from: PointId,
    ) -> Attempt<(PieceId, PointId)> {
        let point = self.new_point();
        let piece = self.lay_out(logic, edges, term, from, point)?;
        self.points[point].rank = self.clock();
        Ok((piece, point))
    }

    /// Grows as the term is laid out from left to right.
    fn clock(&self) -> usize {
        self.points.len() + self.pieces.len()
    }

    fn new_point(&mut self) -> PointId {
        self.points.push(Point { rank: self.clock() + 1, ..Point::default() });
        self.points.len() - 1
    }

    fn connect(&mut self, from: PointId, leaf: Leaf, to: PointId) -> Piece {
        self.points[from].exits.push((leaf, to));
        Piece::Leaf(leaf)
    }

    fn pass(&mut self, logic: &mut Logic, edges: &mut Edges, entry: Entry, leaf: Leaf, to: PointId) -> Attempt<()> {
        match leaf {
            Leaf::Skip => self.add(logic, to, entry),
            Leaf::Test(test) => match logic.and(entry.test, test) {
                test if logic.is_satisfiable(test)? => self.add(logic, to, Entry { test, ..entry }),
                _ => Ok(()),
            },
            Leaf::Weight(factor) => match logic.semiring().mul(entry.weight, factor) {
                weight if weight != logic.semiring().zero() => self.add(logic, to, Entry { weight, ..entry }),
                _ => Ok(()),
            },
            Leaf::Action(action) => {
                edges.follow(logic, entry.state, entry.test, action)?.iter().try_for_each(|&branch| match branch {
                    Branch::Bundle(bundle) => {
                        self.schedule(to);
                        self.points[to].arrivals.push((bundle, entry.weight));
                        logic.tick()
                    }
                    Branch::Cases => Ok(()),
                })
            }
        }
    }

    /// Sends a bundle to a state that `point` has already, if one lies within it. The rest of the left side has to fit
    /// that state anyway, so the larger one need never be built: this is the antichain method of De Wulf, Doyen,
    /// Henzinger and Raskin (CAV 2006).
    fn arrive(
        &mut self,
        logic: &mut Logic,
        edges: &mut Edges,
        bundle: BundleId,
        weight: Weight,
        point: PointId,
    ) -> Attempt<()> {
        let (semiring, vector) = (logic.semiring(), &edges.bundles[bundle].vector);
        let will_do = |it: &&Entry| {
            it.test == Term::ONE
                && semiring.is_below(weight, it.weight)
                && is_within(semiring, edges.automaton.vector(it.state), vector)
        };
        // While the automaton is small enough to be read, it stays deterministic.
        let tried = if edges.automaton.len() < OUTLINE_STATES { 0 } else { STATES_TRIED };
        let smaller = self.entries(point).iter().take(tried).find(will_do).map(|it| it.state);
        let state = smaller.unwrap_or_else(|| edges.automaton.state(logic, vector.clone()));
        edges.connect(logic, bundle, state)?;
        self.add(logic, point, Entry { state, test: Term::ONE, weight })
    }

    /// An entry only ever gives way to one that is at least as large, so what was covered stays covered.
    fn add(&mut self, logic: &mut Logic, point: PointId, mut entry: Entry) -> Attempt<()> {
        if self.above(logic, point, entry)?.is_some() {
            return logic.tick();
        }
        self.hold(logic, 4 * size_of::<Entry>())?;
        let range = self.range(point, entry.state);
        let Point { entries, fresh, .. } = &mut self.points[point];
        for at in range.clone().rev() {
            let old = entries[at];
            if old.test == entry.test || entry.test == Term::ONE && logic.semiring().is_below(old.weight, entry.weight)
            {
                entry.weight = logic.semiring().add(entry.weight, old.weight);
            } else if old.weight == entry.weight {
                entry.test = logic.plus(old.test, entry.test);
            } else {
                continue;
            }
            entries.remove(at);
        }
        entries.insert(range.start, entry);
        fresh.push(entry);
        self.schedule(point);
        Ok(())
    }

    fn schedule(&mut self, point: PointId) {
        if !std::mem::replace(&mut self.points[point].is_scheduled, true) {
            self.agenda.push(Reverse((self.points[point].rank, point)));
        }
    }
}
