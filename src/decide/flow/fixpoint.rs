//! What holds at each point of the left side: a data-flow fixpoint, without proofs.
//!
//! Leads only grow, as in the method of Bellman and Ford. One that keeps growing is traced back to its cycle, and
//! jumps to its limit.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::closure::too_many_values;
use super::lead::Lead;
use super::left::{END, Leaf, Left, PointId, START};
use super::record::{Entry, Event, Provenance, Record, RecordId, Records, Rivals, Status, key};
use super::right::{BundleId, Label, Right};
use super::step::{Successor, exits};
use super::trace::Trace;
use crate::decide::oracle::automaton::{StateId, is_within};
use crate::decide::stores::{Halt, Need, Needing, store};
use crate::proof::Logic;
use crate::proof::budget::Attempt;
use crate::trusted::kernel::{MAX_CASES, Term};

/// While the automaton has fewer states than a reader would go through, it stays deterministic.
pub const READABLE_STATES: usize = 24;
/// How many of a point's oldest states are tried in place of a new one. Trying all would be quadratic.
const STATES_TRIED: usize = 64;
/// A variable with more values is first tried at so many at each end of its range, which refutes most false goals.
const MANY_VALUES: u128 = 1024;
const SAMPLED_VALUES: u64 = 16;
/// How far a record is followed back to find the round before it.
const LONGEST_ROUND: usize = 64;
/// A record that has been joined with more is the meeting of a long chain of conditionals.
const MANY_JOINS: u32 = 128;

/// When the flow stops short of its fixpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    /// At the first run that the right side does not match, or once so many states differ from others by weights alone.
    Compare { most_repeats: usize, samples: bool },
    /// At the first assignment that leaves no run.
    FindLoss,
    /// Never. The relation is known to hold.
    Prove,
    /// Never. The right side is of no account.
    Survey,
}

/// Why the flow has stopped.
#[derive(Clone, Copy, Debug)]
pub enum Halted {
    /// The right side does not match this record at the end.
    Unmatched(RecordId),
    Drifting,
    /// The assignment, in the store before it.
    Lost(Term, Term),
}

#[derive(Default)]
struct Waiting {
    /// The records that have not yet been passed on.
    fresh: Vec<RecordId>,
    /// What has come by an action, and is yet to be given a state.
    arrivals: Vec<(BundleId, Entry, Provenance)>,
    is_scheduled: bool,
}

pub struct Flow {
    pub left: Left,
    pub records: Records,
    pub halted: Option<Halted>,
    /// Whether values were left untried.
    pub is_sampled: bool,
    aim: Aim,
    waiting: Vec<Waiting>,
    agenda: BinaryHeap<Reverse<(usize, PointId)>>,
    /// Records that wait until nothing else is left to do.
    put_off: VecDeque<RecordId>,
    /// By point and store: the first states that came by an action.
    oldest: FxHashMap<(PointId, Term), Vec<StateId>>,
}

impl Flow {
    pub fn solve(logic: &mut Logic, right: &mut Right, term: Term, aim: Aim) -> Attempt<Flow> {
        let left = Left::new(logic, right, term)?;
        let waiting = left.points.iter().map(|_| Waiting::default()).collect();
        let (records, halted, is_sampled, agenda, put_off, oldest) = Default::default();
        let mut flow = Flow { left, records, halted, is_sampled, aim, waiting, agenda, put_off, oldest };
        flow.add(logic, right, START, Self::first_entry(logic, right), Provenance::Start)?;
        while flow.halted.is_none() {
            if let Some(Reverse((_, point))) = flow.agenda.pop() {
                flow.visit(logic, right, point)?;
            } else if let Some(record) = flow.put_off.pop_front() {
                flow.take_up(logic, right, record)?;
            } else {
                break;
            }
        }
        logic.check_arithmetic()?;
        Ok(flow)
    }

    pub fn first_entry(logic: &Logic, right: &Right) -> Entry {
        Entry { state: right.start, store: store::EMPTY, test: Term::ONE, lead: Lead::level(logic.semiring()) }
    }

    fn visit(&mut self, logic: &mut Logic, right: &mut Right, point: PointId) -> Attempt<()> {
        let mut arrivals = std::mem::take(&mut self.waiting[point].arrivals);
        // Small states first, so that they can stand in for large ones.
        arrivals.sort_by_key(|&(bundle, ..)| right.bundles[bundle].vector.len());
        for (bundle, entry, origin) in arrivals {
            self.arrive(logic, right, point, bundle, entry, origin)?;
        }
        self.waiting[point].is_scheduled = false;
        for record in std::mem::take(&mut self.waiting[point].fresh) {
            if right.method.with_stores && self.is_outdated(record) {
                self.put_off.push_back(record);
            } else {
                self.take_up(logic, right, record)?;
            }
        }
        if matches!(self.aim, Aim::Compare { most_repeats, .. } if right.repeats > most_repeats) {
            self.halted.get_or_insert(Halted::Drifting);
        }
        Ok(())
    }

    /// Whether the record is at the head of a loop, and comes from one there that has since been bettered. It will most
    /// likely be bettered too, and passing it on would make a chain of `n` stores cost `n` rounds of `n`.
    fn is_outdated(&self, record: RecordId) -> bool {
        let point = self.records[record].point;
        let before =
            |record: &Record| if let Provenance::After(it, _) = record.origin { Some(self.records[it]) } else { None };
        let mut way = std::iter::successors(before(&self.records[record]), before).take(LONGEST_ROUND);
        self.left.points[point].is_loop
            && way.find(|it| it.point == point).is_some_and(|it| it.status == Status::Replaced)
    }

    fn take_up(&mut self, logic: &mut Logic, right: &mut Right, record: RecordId) -> Attempt<()> {
        if self.records[record].status != Status::Standing || self.halted.is_some() {
            return Ok(());
        }
        match self.pass_on(logic, right, record) {
            Err(Halt::Needs(need)) => self.split(logic, right, record, need),
            passed => Ok(passed?),
        }
    }

    /// Passes a record through all the exits of its point, or through none if a value is needed first.
    fn pass_on(&mut self, logic: &mut Logic, right: &mut Right, record: RecordId) -> Needing<()> {
        let Record { point, entry, .. } = self.records[record];
        let with_stores = right.method.with_stores;
        if point == END && (matches!(self.aim, Aim::Compare { .. }) || self.aim == Aim::Prove && with_stores) {
            self.halted = right.ending(logic, entry)?.1.map(|_| Halted::Unmatched(record));
        }
        // Runs from different first stores meet only once the right side has been run as far as it goes.
        if with_stores && self.left.points[point].is_loop {
            match right.stops(logic, entry.state) {
                Err(Halt::Needs(need)) if logic.names().domain(need.variable()).size() > MAX_CASES => {}
                stops => drop(stops?),
            }
        }
        let mut onward: SmallVec<[(PointId, Successor); 4]> = SmallVec::new();
        for (leaf, to) in exits(logic, &self.left.points[point], entry.store)? {
            let successors = right.successors(logic, entry, leaf)?;
            if let (Aim::FindLoss, Leaf::Effect(term), true) = (self.aim, leaf, successors.is_empty()) {
                self.halted = self.halted.or(store::target(logic, term).map(|_| Halted::Lost(term, entry.store)));
            }
            onward.extend(successors.into_iter().map(|successor| (to, successor)));
            logic.tick()?;
        }
        Ok(onward.into_iter().try_for_each(|(to, successor)| self.send(logic, right, record, to, successor))?)
    }

    fn split(&mut self, logic: &mut Logic, right: &mut Right, record: RecordId, need: Need) -> Attempt<()> {
        let (Record { point, entry, .. }, domain) =
            (self.records[record], logic.names().domain(need.variable()).clone());
        let last = (domain.size() - 1) as u64;
        let positions = match self.aim {
            Aim::Compare { samples: true, .. } | Aim::FindLoss if domain.size() > MANY_VALUES => {
                self.is_sampled = true;
                (0..SAMPLED_VALUES).chain(last - SAMPLED_VALUES..=last)
            }
            _ if domain.size() > MAX_CASES => return Err(too_many_values(logic, need.variable())),
            _ => (0..0).chain(0..=last),
        };
        self.records.mark(record, Status::Split(need));
        for position in positions {
            let case = right.case(logic, entry, need, domain.at(position))?;
            self.send(logic, right, record, point, case)?;
        }
        Ok(())
    }

    fn send(
        &mut self,
        logic: &mut Logic,
        right: &mut Right,
        from: RecordId,
        to: PointId,
        successor: Successor,
    ) -> Attempt<()> {
        let (mut entry, event) = successor;
        if let Event::Followed(bundle) = event {
            if let Label::Action { .. } = right.bundles[bundle].label {
                self.schedule(to);
                self.waiting[to].arrivals.push((bundle, entry, Provenance::After(from, event)));
                return logic.tick();
            }
            entry.state = right.state_of(logic, bundle);
            right.bundles[bundle].targets = SmallVec::from_elem(entry.state, 1);
        }
        self.add(logic, right, to, entry, Provenance::After(from, event))
    }

    /// Sends a bundle to a state that `point` has already, if one lies within it. The rest of the left side has to fit
    /// that state anyway, so the larger one need never be built: this is the antichain method of De Wulf, Doyen,
    /// Henzinger and Raskin (CAV 2006).
    fn arrive(
        &mut self,
        logic: &mut Logic,
        right: &mut Right,
        point: PointId,
        bundle: BundleId,
        entry: Entry,
        origin: Provenance,
    ) -> Attempt<()> {
        let (oldest, mut smaller) = (self.oldest.entry((point, entry.store)).or_default(), None);
        for &state in oldest.iter().filter(|_| right.state_count() >= READABLE_STATES) {
            if is_within(logic.semiring(), right.automaton.vector(state), &right.bundles[bundle].vector)
                && self.records.above(logic, point, Entry { state, ..entry })?.is_some()
            {
                smaller = Some(state);
                break;
            }
        }
        let state = smaller.unwrap_or_else(|| right.state_of(logic, bundle));
        if oldest.len() < STATES_TRIED && !oldest.contains(&state) {
            oldest.push(state);
        }
        if !right.bundles[bundle].targets.contains(&state) {
            right.bundles[bundle].targets.push(state);
        }
        self.add(logic, right, point, Entry { state, ..entry }, origin)
    }

    /// A record only ever gives way to one that is at least as large, so what was covered stays covered.
    fn add(
        &mut self,
        logic: &mut Logic,
        right: &mut Right,
        point: PointId,
        mut entry: Entry,
        origin: Provenance,
    ) -> Attempt<()> {
        logic.tick()?;
        if !self.joins_unasked(point, entry) && self.records.above(logic, point, entry)?.is_some() {
            return Ok(());
        }
        right.automaton.hold(logic, 3 * size_of::<Record>());
        let may_gain = right.has_factors || logic.semiring().one() != logic.semiring().top();
        let Rivals { mut records, mut rises, mut joins } =
            self.records.rivals.remove(&key(point, entry)).unwrap_or_default();
        // Round a loop, a test is spelled longer each time. A lead is seen to grow only if its test is seen to be the same.
        for old in records.iter().filter(|_| may_gain).map(|&rival| self.records[rival].entry.test) {
            if logic.implies(old, entry.test)? && logic.implies(entry.test, old)? {
                entry.test = old;
            }
        }
        let (mut newest, mut outgrown) = (self.records.push(point, entry, origin), None);
        for position in (0..records.len()).rev() {
            let (rival, old) = (records[position], self.records[records[position]].entry);
            let is_smaller = old.lead.is_below(logic.semiring(), entry.lead)
                && (old.test == entry.test
                    || entry.test == Term::ONE
                    || may_gain && logic.implies(old.test, entry.test)?);
            if !is_smaller {
                match entry {
                    _ if old.test == entry.test => entry.lead = entry.lead.plus(logic.semiring(), old.lead),
                    _ if old.lead == entry.lead => (entry.test, joins) = (logic.plus(old.test, entry.test), joins + 1),
                    _ => continue,
                }
                newest = self.records.push(point, entry, Provenance::Sum(newest, rival));
                self.records.mark(newest - 1, Status::Replaced);
            }
            outgrown = outgrown.or((old.lead != entry.lead).then_some(old.lead));
            self.records.mark(rival, Status::Replaced);
            records.remove(position);
        }
        records.push(newest);
        self.waiting[point].fresh.push(newest);
        self.schedule(point);

        let is_on_cycles =
            self.left.points[point].is_loop || matches!(origin, Provenance::After(_, Event::Followed(_)));
        let outgrown = outgrown.filter(|_| may_gain && is_on_cycles);
        rises += u32::from(outgrown.is_some());
        // A search costs the length of a run, so it is made ever more seldom.
        let gain = match outgrown.filter(|_| rises > 1 && rises.is_power_of_two()) {
            Some(old) => Trace::new(logic, &self.records, right, entry.test, old).gaining_cycle(newest)?,
            None => None,
        };
        self.records
            .rivals
            .insert(key(point, entry), Rivals { records, rises: if gain.is_some() { 0 } else { rises }, joins });
        let Some((cycle, limit)) = gain else { return Ok(()) };
        let origin = Provenance::Rounds(cycle[0], self.records.cycles.len() as u32);
        let point = self.records[cycle[0]].point;
        self.records.cycles.push(cycle);
        self.add(logic, right, point, limit, origin)
    }

    /// Whether so many branches meet at `point` that to ask of each if it is covered would be quadratic. An entry that
    /// is covered does no harm there, and ends at the next head of a loop, where the question is always asked.
    fn joins_unasked(&self, point: PointId, entry: Entry) -> bool {
        let is_alike = |&rival: &RecordId| self.records[rival].entry.lead == entry.lead;
        let is_crowded = |it: &Rivals| it.joins > MANY_JOINS && it.records.iter().any(is_alike);
        !self.left.points[point].is_loop && self.records.rivals.get(&key(point, entry)).is_some_and(is_crowded)
    }

    fn schedule(&mut self, point: PointId) {
        if !std::mem::replace(&mut self.waiting[point].is_scheduled, true) {
            self.agenda.push(Reverse((self.left.points[point].rank, point)));
        }
    }
}
