//! Runs the right side over its assignments, up to its next actions or its end.
//!
//! With variables a continuation is a store and a term, `σ K`. The plain automaton of `K`, in which an assignment is
//! an action, is built once for all stores. Each of its moves gives a *hop* from `σ K`, and hops are followed until they
//! *stop*: at `τ 1`, or at `τ (a K')` for a real action.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::decide::oracle::automaton::{Automaton, Expansion};
use crate::decide::oracle::guard::{self, Guard, Summand};
use crate::decide::stores::{CaseIndex, Halt, Need, Needing, StoreFacts, as_equality, store};
use crate::proof::Logic;
use crate::proof::budget::{Attempt, Stop};
use crate::trusted::kernel::{MAX_CASES, Name, Node, Term, Terms, Value};

/// The most stops that are remembered for each continuation on the way. Beyond it that would take quadratic space.
pub const FEW_STOPS: usize = 16;

/// `guard` leads to the continuation `to`.
#[derive(Clone, Copy, Debug)]
pub struct Hop {
    pub to: Term,
    pub guard: Summand,
    pub stops: bool,
}

type Hops = Rc<[Hop]>;
/// An expansion, with an index of its cases if it has one.
type Indexed = Rc<(Rc<Expansion>, Option<CaseIndex>)>;

#[derive(Default)]
pub struct Closures {
    hops: FxHashMap<Term, Hops>,
    /// The stops of each continuation that has few and reaches no cycle. Runs from different stores share these.
    shortcuts: FxHashMap<Term, Option<Hops>>,
    /// By term.
    expansions: FxHashMap<Term, Indexed>,
}

pub struct Closure<'a> {
    pub logic: &'a mut Logic,
    pub automaton: &'a mut Automaton,
    pub stores: &'a mut StoreFacts,
    pub known: &'a mut Closures,
}

/// One way to a continuation, with the arrival before it and the guard of the hop in between.
struct Arrival {
    at: Term,
    guard: Summand,
    after: Option<(usize, Summand)>,
}

impl Closure<'_> {
    /// The stops of a sum of continuations, in order.
    pub fn stops(&mut self, entries: BTreeMap<Term, Guard>) -> Needing<Vec<Hop>> {
        let mut arrivals = Vec::new();
        for (at, guard) in entries {
            self.find_shortcuts(at)?;
            arrivals.extend(guard.into_iter().map(|guard| Arrival { at, guard, after: None }));
        }
        let semiring = self.logic.semiring().clone();
        let can_rise = semiring.one() != semiring.top();
        // A cycle is found along single ways, so where one must be found, ways are not joined.
        let joins = !can_rise || semiring.size().is_some();
        let (mut stops, mut reached) = (BTreeMap::new(), FxHashMap::<Term, (Guard, usize, usize)>::default());
        for current in 0.. {
            let Some(&Arrival { at, guard, .. }) = arrivals.get(current) else { break };
            let hops = self.known.shortcuts.get(&at).cloned().flatten().map_or_else(|| self.hops(at), Ok)?;
            let rounds = match reached.get(&at) {
                Some(&(_, times, _)) if can_rise && times > 1 && times.is_power_of_two() => {
                    self.cycle(&arrivals, current)?
                }
                _ => None,
            };
            for (from, hop) in rounds.into_iter().chain(hops.iter().map(|&hop| (current, hop))) {
                let guard = if from == current { guard } else { arrivals[from].guard };
                self.logic.tick()?;
                let Some(onward) = guard.then(self.logic, hop.guard)? else { continue };
                if hop.stops {
                    guard::add(self.logic, stops.entry(hop.to).or_default(), onward)?;
                    continue;
                }
                let (so_far, times, latest) = reached.entry(hop.to).or_default();
                if guard::falls_short(self.logic, so_far, onward.test, onward.weight)?.is_none() {
                    continue;
                }
                guard::add(self.logic, so_far, Summand { proof: None, ..onward })?;
                match arrivals.get_mut(*latest).filter(|_| joins && *latest > current) {
                    Some(waiting) if waiting.guard.weight == onward.weight || waiting.guard.test == onward.test => {
                        waiting.guard = waiting.guard.joined(self.logic, onward)?;
                    }
                    _ => {
                        (*times, *latest) = (*times + 1, arrivals.len());
                        arrivals.push(Arrival { at: hop.to, guard: onward, after: Some((from, hop.guard)) });
                        self.logic.budget.fits(arrivals.len() * 4 * size_of::<Arrival>())?;
                    }
                }
            }
        }
        Ok(listed(stops))
    }

    /// Looks back from an arrival for a cycle that raises the weight. Gives its end, and a hop for any number of rounds.
    fn cycle(&mut self, arrivals: &[Arrival], last: usize) -> Attempt<Option<(usize, Hop)>> {
        let way: Vec<usize> = std::iter::successors(Some(last), |&it| arrivals[it].after.map(|it| it.0)).collect();
        let mut seen = FxHashMap::default();
        for (position, &arrival) in way.iter().enumerate() {
            self.logic.tick()?;
            let Some(later) = seen.insert(arrivals[arrival].at, position) else { continue };
            let mut guards = way[later..position].iter().rev().filter_map(|&it| arrivals[it].after).map(|it| it.1);
            let mut round = guards.next();
            for next in guards {
                round = round.map(|so_far| so_far.then(self.logic, next)).transpose()?.flatten();
            }
            let (semiring, end) = (self.logic.semiring(), &arrivals[way[later]]);
            let raises = |it: &Summand| !semiring.is_below(semiring.mul(end.guard.weight, it.weight), end.guard.weight);
            if let Some(round) = round.filter(raises) {
                return Ok(Some((way[later], Hop { to: end.at, guard: round.repeated(self.logic)?, stops: false })));
            }
        }
        Ok(None)
    }

    /// Goes depth first, and gives up on the whole way at the first cycle or the first continuation with many stops.
    fn find_shortcuts(&mut self, start: Term) -> Needing<()> {
        if self.known.shortcuts.contains_key(&start) {
            return Ok(());
        }
        let (mut way, mut on_way) = (vec![(start, self.hops(start)?, 0)], FxHashSet::from_iter([start]));
        while let Some((from, hops, done)) = way.last_mut() {
            self.logic.tick()?;
            if let Some(&Hop { to, stops, .. }) = hops.get(*done) {
                match self.known.shortcuts.get(&to) {
                    _ if stops => *done += 1,
                    Some(Some(_)) => *done += 1,
                    None if on_way.insert(to) => way.push((to, self.hops(to)?, 0)),
                    _ => break,
                }
                continue;
            }
            let Some(stops) = self.shortcut(hops)? else { break };
            self.automaton.hold(self.logic, 64 + size_of_val(&stops[..]));
            self.known.hops.remove(from);
            self.known.shortcuts.insert(*from, Some(stops));
            way.pop();
        }
        self.known.shortcuts.extend(way.into_iter().map(|(from, ..)| (from, None)));
        Ok(())
    }

    /// The stops beyond hops that all have shortcuts, if they are few.
    fn shortcut(&mut self, hops: &[Hop]) -> Attempt<Option<Hops>> {
        let mut stops: BTreeMap<Term, Guard> = BTreeMap::new();
        for hop in hops {
            if hop.stops {
                guard::add(self.logic, stops.entry(hop.to).or_default(), hop.guard)?;
            } else if let Some(Some(further)) = self.known.shortcuts.get(&hop.to) {
                for stop in further.iter() {
                    if let Some(whole) = hop.guard.then(self.logic, stop.guard)? {
                        guard::add(self.logic, stops.entry(stop.to).or_default(), whole)?;
                    }
                }
            }
            if stops.len() > FEW_STOPS {
                return Ok(None);
            }
        }
        Ok(Some(listed(stops).into()))
    }

    fn hops(&mut self, from: Term) -> Needing<Hops> {
        if let Some(known) = self.known.hops.get(&from) {
            return Ok(known.clone());
        }
        let (store, term) = store::split(self.logic, from).expect("a continuation starts with its store");
        let mut hops = match self.hops_in(store, term) {
            Err(Halt::Needs(Need::Choice(variable))) => self.choices(store, term, variable)?,
            hops => hops?,
        };
        let semiring = self.logic.semiring();
        hops.retain(|hop| hop.stops || hop.to != from || !semiring.is_below(hop.guard.weight, semiring.one()));
        self.automaton.hold(self.logic, 64 + size_of_val(&hops[..]));
        Ok(self.known.hops.entry(from).or_insert(hops.into()).clone())
    }

    fn hops_in(&mut self, store: Term, term: Term) -> Needing<Vec<Hop>> {
        let (expansion, index) = &*self.expansion(term)?;
        let positions: Vec<usize> = match index {
            None => (0..expansion.moves.len()).collect(),
            Some(index) => {
                let unknown = || Halt::Needs(Need::of(self.logic, store, index.variable));
                index.cases(store::value(self.logic, store, index.variable).ok_or_else(unknown)?).collect()
            }
        };
        let mut hops = Vec::new();
        for &summand in &expansion.output {
            if let Some(guard) = self.guard(store, summand)? {
                hops.push(Hop { to: self.logic.seq(store, Term::ONE), guard, stops: true });
            }
        }
        for position in positions {
            let step = expansion.moves[position];
            if let Some(guard) = self.guard(store, step.guard)? {
                hops.extend(self.over(store, step.action, step.next, guard)?);
            }
        }
        Ok(hops)
    }

    fn expansion(&mut self, term: Term) -> Attempt<Rc<(Rc<Expansion>, Option<CaseIndex>)>> {
        if let Some(known) = self.known.expansions.get(&term) {
            return Ok(known.clone());
        }
        let state = self.automaton.start(self.logic, term);
        let expansion = self.automaton.expand(self.logic, state)?;
        let cases = Vec::from_iter(expansion.moves.iter().map(|it| first_question(self.logic, it.guard.test)));
        Ok(self.known.expansions.entry(term).or_insert((expansion, CaseIndex::new(&cases)).into()).clone())
    }

    /// What is left of a summand in this store.
    fn guard(&mut self, store: Term, mut summand: Summand) -> Needing<Option<Summand>> {
        self.logic.tick()?;
        let test = self.stores.after(self.logic, store, summand.test)?.0;
        if test == Term::ZERO || !self.logic.is_satisfiable(test)? {
            return Ok(None);
        }
        if summand.proof.is_some() {
            let premises = [self.stores.passing(self.logic, store, summand.test)?, summand.fact(self.logic)];
            summand.proof = Some(self.logic.by("hop_guard", &[], &premises)?.theorem);
        }
        Ok(Some(Summand { test, ..summand }))
    }

    /// The hop into `store (atom next)` on `guard`, and over the atom unless it is a real action.
    fn over(&mut self, store: Term, atom: Term, next: Term, mut guard: Summand) -> Needing<Option<Hop>> {
        if !self.logic.node(atom).uses_store() {
            let waiting = self.logic.seq(atom, next);
            return Ok(Some(Hop { to: self.logic.seq(store, waiting), guard, stops: true }));
        }
        let (result, after) = self.stores.after(self.logic, store, atom)?;
        let factor = if let Node::Scale(_, weight) = self.logic.node(result) { self.logic.value(weight) } else { None };
        guard.weight = factor.map_or(guard.weight, |factor| self.logic.semiring().mul(guard.weight, factor));
        if result == Term::ZERO || guard.weight == self.logic.semiring().zero() {
            return Ok(None);
        }
        if guard.proof.is_some() {
            let premises = [self.stores.passing(self.logic, store, atom)?, guard.fact(self.logic)];
            let lemma = if factor.is_some() { "hop_weight" } else { "hop_assignment" };
            guard.proof = Some(self.logic.by(lemma, &[], &premises)?.theorem);
        }
        Ok(Some(Hop { to: self.logic.seq(after, next), guard, stops: false }))
    }

    /// A hop for each value of a variable that is `any` in the store.
    fn choices(&mut self, store: Term, term: Term, variable: Name) -> Attempt<Vec<Hop>> {
        let domain = self.logic.names().domain(variable).clone();
        if domain.size() > MAX_CASES {
            return Err(too_many_values(self.logic, variable));
        }
        let (from, one) = (self.logic.seq(store, term), self.logic.semiring().one());
        let stay = self.automaton.has_proofs().then(|| self.logic.by("below_reflexive", &[from], &[])).transpose()?;
        let stay = stay.map(|fact| self.logic.by("walk_start", &[], &[fact])).transpose()?;
        let mut hops = Vec::new();
        for value in domain.values() {
            self.logic.tick()?;
            let assignment = self.stores.assignment(self.logic, variable, value);
            let (chosen, mut proof) = (store::with(self.logic, store, assignment), None);
            if let Some(stay) = stay {
                let smaller = StoreFacts::within(self.logic, chosen, store)?;
                proof = Some(self.logic.by("hop_smaller", &[], &[smaller, stay])?.theorem);
            }
            let guard = Summand { test: Term::ONE, weight: one, proof };
            hops.push(Hop { to: self.logic.seq(chosen, term), guard, stops: false });
        }
        Ok(hops)
    }
}

pub fn too_many_values(terms: &Terms, variable: Name) -> Stop {
    let (name, size) = (terms.names().text(variable), terms.names().domain(variable).size());
    Stop::Limit(format!(
        "too many stores: `{name}` is read, or left set on one side only, where it may have any of its {size} values, \
         and the limit is {MAX_CASES}; set it first, or narrow its range"
    ))
}

fn listed(stops: BTreeMap<Term, Guard>) -> Vec<Hop> {
    let hops = |(to, guard): (Term, Guard)| guard.into_iter().map(move |guard| Hop { to, guard, stops: true });
    stops.into_iter().flat_map(hops).collect()
}

/// The `x` and `v` of a product of tests that starts with `[x == v]`.
fn first_question(terms: &Terms, mut test: Term) -> Option<(Name, Value)> {
    while let Node::Seq(first, _) = terms.node(test) {
        test = first;
    }
    as_equality(terms, test)
}
