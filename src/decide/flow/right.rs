//! The part of the right side's automaton that the left side runs into.
//!
//! A *bundle* is what a state does on one action at every atom of a region, or on learning the first value of a
//! variable. It leads to a vector, with the weight that the vector's entries have in common divided out.

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::closure::{Closure, Closures, FEW_STOPS, Hop};
use super::lead::{self, Trim};
use crate::decide::oracle::automaton::{Automaton, Expansion, Move, StateId, Vector, added_up, merged};
use crate::decide::oracle::guard::{Cut, Guard, Summand, cut};
use crate::decide::stores::store::{self, Fit};
use crate::decide::stores::{Halt, Liveness, Need, Needing, StoreFacts};
use crate::proof::Logic;
use crate::proof::budget::Attempt;
use crate::trusted::kernel::{Term, Weight};

pub type BundleId = usize;

/// How the two sides are read.
#[derive(Clone, Copy, Debug, Default)]
pub struct Method {
    /// Without stores, an assignment is an action and a comparison a test of which nothing is known.
    pub with_stores: bool,
    pub trim: Option<Trim>,
}

pub enum Label {
    /// The moves are in order of continuation.
    Action { region: Term, action: Term, moves: Vec<Move> },
    /// The first store has the value of this assignment.
    Observation(Term),
}

pub struct Bundle {
    pub from: StateId,
    pub label: Label,
    /// With stores: the state that the label leads to, if `vector` is made of that state's stops. Runs from different
    /// first stores meet only there.
    pub through: Option<StateId>,
    pub vector: Vector,
    /// What was divided out of `vector`.
    pub factor: Weight,
    /// The states that have been taken for `vector`: itself, or parts of it.
    pub targets: SmallVec<[StateId; 1]>,
}

/// How the atoms of a test are shared among bundles, in prefix order.
#[derive(Clone, Copy)]
pub enum Branch {
    Bundle(BundleId),
    /// Two trees follow: for the atoms inside a further test, and for those outside it.
    Cases,
}

/// What a state does with stores. Its output is by last store.
struct StoreExpansion {
    moves: Rc<Expansion>,
    /// In order of store.
    ends: Vec<(Term, Summand)>,
}

pub struct Right {
    pub automaton: Automaton,
    pub stores: StoreFacts,
    pub method: Method,
    pub start: StateId,
    pub bundles: Vec<Bundle>,
    /// How many states differ from an earlier one in their weights alone.
    pub repeats: usize,
    /// Whether a weight has been divided out.
    pub has_factors: bool,
    divides: bool,
    states: FxHashSet<StateId>,
    supports: FxHashSet<u64>,
    branches: FxHashMap<(StateId, Term, Term), Rc<[Branch]>>,
    observations: FxHashMap<(StateId, Term), BundleId>,
    closures: Closures,
    liveness: Liveness,
    stops: FxHashMap<StateId, Result<Rc<[Hop]>, Need>>,
    expansions: FxHashMap<StateId, Rc<StoreExpansion>>,
}

impl Right {
    pub fn new(logic: &mut Logic, mut automaton: Automaton, stores: StoreFacts, method: Method, term: Term) -> Self {
        let first = if method.with_stores { logic.seq(store::EMPTY, term) } else { term };
        let start = automaton.start(logic, first);
        let (bundles, supports, branches, observations, closures, stops, expansions) = Default::default();
        let (states, divides) = (FxHashSet::from_iter([start]), lead::divides(logic.semiring()));
        let (repeats, has_factors) = (0, false);
        Self {
            automaton,
            stores,
            method,
            start,
            bundles,
            repeats,
            has_factors,
            divides,
            states,
            supports,
            branches,
            observations,
            closures,
            liveness: Liveness::default(),
            stops,
            expansions,
        }
    }

    /// Gives the memory back to the budget, but for what is known of stores.
    pub fn discard(self, logic: &mut Logic) -> StoreFacts {
        self.automaton.discard(logic);
        self.stores
    }

    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// The state that is the whole vector of a bundle.
    pub fn state_of(&mut self, logic: &mut Logic, bundle: BundleId) -> StateId {
        let vector = &self.bundles[bundle].vector;
        let state = self.automaton.state(logic, vector.clone());
        if self.states.insert(state) && self.divides {
            let support = FxBuildHasher.hash_one(SmallVec::<[Term; 4]>::from_iter(vector.iter().map(|it| it.0)));
            if !self.supports.insert(support) {
                // A number that is too long would end the goal, which rewriting may yet prove.
                let is_long = vector.iter().any(|it| lead::is_long(logic.semiring(), it.1));
                self.repeats = if is_long { usize::MAX } else { self.repeats.saturating_add(1) };
            }
        }
        state
    }

    /// The bundles that leave `state` by `action` on the atoms of the satisfiable `test`.
    pub fn follow(&mut self, logic: &mut Logic, state: StateId, test: Term, action: Term) -> Needing<Rc<[Branch]>> {
        if let Some(known) = self.branches.get(&(state, test, action)) {
            return Ok(known.clone());
        }
        let expansion = match self.method.with_stores {
            true => self.expand_with_stores(logic, state)?.moves.clone(),
            false => self.automaton.expand(logic, state)?,
        };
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
            let vector = moves.iter().map(|it| (it.next, it.guard.weight)).collect();
            self.automaton.hold(logic, 2 * size_of_val(&moves[..]));
            branches.push(Branch::Bundle(self.bundle(
                logic,
                state,
                Label::Action { region, action, moves },
                vector,
            )?));
        }
        Ok(self.branches.entry((state, test, action)).or_insert(branches.into()).clone())
    }

    /// The bundle for learning that the first store has the value of `assignment`.
    pub fn observe(&mut self, logic: &mut Logic, state: StateId, assignment: Term) -> Attempt<BundleId> {
        if let Some(&known) = self.observations.get(&(state, assignment)) {
            return Ok(known);
        }
        let mut vector = self.automaton.vector(state).clone();
        vector.iter_mut().for_each(|(continuation, _)| *continuation = self.observed(logic, *continuation, assignment));
        let bundle = self.bundle(logic, state, Label::Observation(assignment), vector)?;
        self.observations.insert((state, assignment), bundle);
        Ok(bundle)
    }

    /// The continuation once the first value of a variable is known. One that will overwrite the value does not keep it,
    /// or there would be a state for each value.
    pub fn observed(&mut self, logic: &mut Logic, continuation: Term, assignment: Term) -> Term {
        let (before, term) = store::split(logic, continuation).expect("a continuation starts with its store");
        if store::target(logic, assignment).is_some_and(|variable| self.liveness.is_dead(logic, term, variable)) {
            return continuation;
        }
        let after = store::observed(logic, before, assignment);
        logic.seq(after, term)
    }

    fn bundle(&mut self, logic: &mut Logic, from: StateId, label: Label, vector: Vector) -> Attempt<BundleId> {
        let (mut vector, mut through, mut factor) = (added_up(logic.semiring(), vector), None, logic.semiring().one());
        if self.method.with_stores {
            let state = self.automaton.state(logic, vector.clone());
            if let Some(stopped) = self.stopped(logic, state)?.filter(|stopped| *stopped != vector) {
                (vector, through) = (stopped, Some(state));
            }
        }
        if self.divides {
            self.method.trim.inspect(|trim| trim.apply(logic.semiring(), &mut vector));
            factor = lead::factor_out(logic.semiring(), &mut vector);
            self.has_factors |= factor != logic.semiring().one();
        }
        self.automaton.hold(logic, 2 * size_of::<Bundle>() + size_of_val(&vector[..]));
        self.bundles.push(Bundle { from, label, through, vector, factor, targets: SmallVec::new() });
        Ok(self.bundles.len() - 1)
    }

    /// The stops of a state as a vector, if they are few and need no further value.
    fn stopped(&mut self, logic: &mut Logic, state: StateId) -> Attempt<Option<Vector>> {
        let stops = match self.stops(logic, state) {
            Ok(stops) if stops.len() <= FEW_STOPS => stops,
            Ok(_) | Err(Halt::Needs(_)) => return Ok(None),
            Err(Halt::Stop(stop)) => return Err(stop),
        };
        let vector = stops.iter().map(|stop| (as_continuation(logic, stop), stop.guard.weight)).collect();
        Ok(Some(added_up(logic.semiring(), vector)))
    }

    /// With stores: where the state's runs next need an action, or end.
    pub fn stops(&mut self, logic: &mut Logic, state: StateId) -> Needing<Rc<[Hop]>> {
        if !self.stops.contains_key(&state) {
            let entries = self.automaton.entry_guards(logic, state)?;
            let Self { automaton, stores, closures: known, .. } = self;
            let stops = match (Closure { logic, automaton, stores, known }).stops(entries) {
                Ok(stops) => Ok(Rc::from(stops)),
                Err(Halt::Needs(need)) => Err(need),
                Err(stop) => return Err(stop),
            };
            self.automaton.hold(logic, 64 + stops.as_deref().map_or(0, size_of_val));
            self.stops.insert(state, stops);
        }
        self.stops[&state].clone().map_err(Halt::Needs)
    }

    fn expand_with_stores(&mut self, logic: &mut Logic, state: StateId) -> Needing<Rc<StoreExpansion>> {
        if let Some(known) = self.expansions.get(&state) {
            return Ok(known.clone());
        }
        let (mut moves, mut ends) = (Vec::new(), Vec::new());
        for &Hop { to, mut guard, .. } in self.stops(logic, state)?.iter() {
            let (last, waiting) = store::split(logic, to).expect("a continuation starts with its store");
            let Some((action, next)) = store::split(logic, waiting) else {
                ends.push((last, guard));
                continue;
            };
            if guard.proof.is_some() {
                let premises = [self.stores.passing(logic, last, action)?, guard.fact(logic)];
                guard.proof = Some(logic.by("hop_over", &[], &premises)?.theorem);
            }
            moves.push(Move { action, guard, next: logic.seq(last, next) });
        }
        ends.sort_by_key(|end| end.0);
        self.automaton.hold(logic, 192 + size_of_val(&moves[..]) + size_of_val(&ends[..]));
        let moves = Rc::new(Expansion { output: Guard::new(), moves: merged(logic, moves)? });
        Ok(self.expansions.entry(state).or_insert(StoreExpansion { moves, ends }.into()).clone())
    }

    /// The output of `state` towards the last store `last`, and a variable on whose value more of it depends.
    /// Unless the search is `thorough`, only that very store is looked up.
    pub fn output(
        &mut self,
        logic: &mut Logic,
        state: StateId,
        last: Term,
        thorough: bool,
    ) -> Needing<(Guard, Option<Need>)> {
        if !self.method.with_stores {
            return Ok((self.automaton.expand(logic, state)?.output.clone(), None));
        }
        let ends = &self.expand_with_stores(logic, state)?.ends;
        let same = ends.partition_point(|end| end.0 < last)..ends.partition_point(|end| end.0 <= last);
        let (mut output, mut need) = (Guard::new(), None);
        for &(end, mut summand) in if thorough { ends } else { &ends[same] } {
            logic.tick()?;
            match store::fit(logic, last, end) {
                Fit::Apart => {}
                Fit::DependsOn(variable) => need = need.or(Some(Need::of(logic, last, variable))),
                Fit::Within => {
                    if summand.proof.is_some() && end != last {
                        let premises = [StoreFacts::within(logic, last, end)?, summand.fact(logic)];
                        summand.proof = Some(logic.by("hop_smaller", &[], &premises)?.theorem);
                    }
                    output.push(summand);
                }
            }
        }
        Ok((output, need))
    }
}

/// A stop with its test moved into it.
pub fn as_continuation(logic: &mut Logic, stop: &Hop) -> Term {
    match store::split(logic, stop.to) {
        Some((last, waiting)) if stop.guard.test != Term::ONE => {
            let guarded = logic.seq(stop.guard.test, waiting);
            logic.seq(last, guarded)
        }
        _ => stop.to,
    }
}
