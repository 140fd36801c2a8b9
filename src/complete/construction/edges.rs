//! The part of the right side's automaton that the left side runs into, with a theorem for each edge.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::decide::oracle::automaton::{Automaton, Move, StateId, Vector, added_up};
use crate::decide::oracle::guard::{Cut, Summand, cut};
use crate::proof::Logic;
use crate::proof::budget::{Attempt, Stop};
use crate::trusted::certificate::Fact;
use crate::trusted::kernel::{Term, Weight};
use crate::trusted::stack::deep;

pub type EdgeId = usize;
pub type BundleId = usize;

pub struct Edge {
    pub from: StateId,
    pub to: StateId,
    /// `(g a) F' <= F`, for the states' terms `F` and `F'`.
    pub step: Fact,
}

/// The moves that a state has on one action at every atom of `region`.
pub struct Bundle {
    from: StateId,
    region: Term,
    action: Term,
    /// In order of continuation.
    moves: Vec<Move>,
    /// Where they lead together.
    pub vector: Vector,
    /// To that state, or to a part of it.
    pub edges: SmallVec<[EdgeId; 1]>,
}

/// How the atoms of a test are shared among bundles, in prefix order.
#[derive(Clone, Copy)]
pub enum Branch {
    Bundle(BundleId),
    /// Two trees follow: for the atoms inside a further test, and for those outside it.
    Cases,
}

pub struct Edges {
    pub automaton: Automaton,
    pub all: Vec<Edge>,
    pub bundles: Vec<Bundle>,
    branches: FxHashMap<(StateId, Term, Term), Rc<[Branch]>>,
}

impl Edges {
    /// The automaton must be fresh and keep proofs. Its state 0 is `term`.
    pub fn new(logic: &mut Logic, mut automaton: Automaton, term: Term) -> Self {
        automaton.start(logic, term);
        Self { automaton, all: Vec::new(), bundles: Vec::new(), branches: FxHashMap::default() }
    }

    /// The bundles that leave `state` by `action` on the atoms of the satisfiable `test`.
    pub fn follow(&mut self, logic: &mut Logic, state: StateId, test: Term, action: Term) -> Attempt<Rc<[Branch]>> {
        if let Some(known) = self.branches.get(&(state, test, action)) {
            return Ok(known.clone());
        }
        let expansion = self.automaton.expand(logic, state)?;
        let mut branches = Vec::new();
        let mut pending = vec![(test, expansion.moves_on(action), Vec::new())];
        while let Some((mut region, untried, mut moves)) = pending.pop() {
            for (position, &next) in untried.iter().enumerate() {
                match cut(logic, region, next.guard.test)? {
                    Cut::Outside => continue,
                    Cut::Inside => {}
                    Cut::Both(inside, outside) => {
                        branches.push(Branch::Cases);
                        pending.push((outside, &untried[position + 1..], moves.clone()));
                        region = inside;
                    }
                }
                moves.push(next);
            }
            let vector = added_up(logic.semiring(), moves.iter().map(|it| (it.next, it.guard.weight)).collect());
            self.automaton.hold(logic, 2 * (size_of::<Bundle>() + size_of_val(&moves[..])));
            branches.push(Branch::Bundle(self.bundles.len()));
            self.bundles.push(Bundle { from: state, region, action, moves, vector, edges: SmallVec::new() });
        }
        Ok(self.branches.entry((state, test, action)).or_insert(branches.into()).clone())
    }

    /// Gives the bundle an edge to `to`, a state that lies within its vector.
    pub fn connect(&mut self, logic: &mut Logic, bundle: BundleId, to: StateId) -> Attempt<()> {
        let Bundle { from, region, action, ref moves, ref mut edges, .. } = self.bundles[bundle];
        if edges.iter().any(|&edge| self.all[edge].to == to) {
            return Ok(());
        }
        let mut step: Option<Fact> = None;
        for &(next, weight) in self.automaton.vector(to) {
            let (mut summand, mut sum) = (None, logic.semiring().zero());
            let first = moves.partition_point(|it| it.next < next);
            for Move { guard, .. } in moves[first..].iter().take_while(|it| it.next == next) {
                let premises = [logic.known_below(region, guard.test)?, guard.fact(logic)];
                let fact = logic.by("edge_weighted", &[], &premises)?;
                summand = Some(logic.join("edge_join_weights", summand, fact)?);
                sum = logic.semiring().add(sum, guard.weight);
            }
            let mut summand = summand.expect("the state lies within the vector");
            if weight != sum {
                let open = [logic.weight(weight), logic.weight(sum)];
                summand = logic.by("lower_weight", &open, &[summand])?;
            }
            if weight == logic.semiring().one() {
                summand = logic.by("edge_unweighted", &[], &[summand])?;
            }
            step = Some(logic.join("times_sum_below", step, summand)?);
        }
        let step = match step {
            Some(step) => step,
            None => {
                let open = [logic.seq(region, action), self.automaton.term(logic, from)];
                logic.by("times_zero_below", &open, &[])?
            }
        };
        edges.push(self.all.len());
        self.all.push(Edge { from, to, step });
        Ok(())
    }

    /// `(test@weight) 1 <= F`: the state stops with at least that weight on those atoms.
    pub fn accepts(&mut self, logic: &mut Logic, state: StateId, test: Term, weight: Weight) -> Attempt<Fact> {
        // In the semiring of one element, even the weight one is zero.
        if weight == logic.semiring().zero() {
            let open = [test, Term::ONE, self.automaton.term(logic, state)];
            return logic.by("walk_zero", &open, &[]);
        }
        let expansion = self.automaton.expand(logic, state)?;
        cover(logic, test, weight, &expansion.output, None)
    }
}

/// Cuts `region` by the summands of an output until those that hold on a part, `sum` among them, reach `weight`.
fn cover(logic: &mut Logic, region: Term, weight: Weight, mut rest: &[Summand], sum: Option<Summand>) -> Attempt<Fact> {
    let mut sum = sum.map(|sum| sum.narrowed(logic, region)).transpose()?;
    loop {
        let reached = sum.map_or(logic.semiring().zero(), |sum| sum.weight);
        match sum {
            Some(sum) if reached == weight => return Ok(sum.fact(logic)),
            Some(sum) if logic.semiring().is_below(weight, reached) => {
                let (open, premise) = ([logic.weight(weight), logic.weight(reached)], sum.fact(logic));
                return logic.by("walk_lower", &open, &[premise]);
            }
            _ => {}
        }
        let (next, later) = rest.split_first().ok_or_else(|| Stop::Bug("the construction met a false goal".into()))?;
        let adds_nothing = logic.semiring().is_below(next.weight, reached);
        match if adds_nothing { Cut::Outside } else { cut(logic, region, next.test)? } {
            Cut::Outside => {}
            Cut::Inside => {
                let next = next.narrowed(logic, region)?;
                sum = Some(sum.map_or(Ok(next), |sum| sum.joined(logic, next))?);
            }
            Cut::Both(inside, outside) => {
                let inside = deep(|| cover(logic, inside, weight, rest, sum))?;
                let outside = deep(|| cover(logic, outside, weight, later, sum))?;
                let lemma = if region == Term::ONE { "walk_first_cases" } else { "walk_cases" };
                return logic.by(lemma, &[], &[inside, outside]);
            }
        }
        rest = later;
    }
}
