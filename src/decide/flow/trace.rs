//! Follows a record back to the start, to find one run behind it or a cycle on its way.

use rustc_hash::FxHashMap;

use super::lead::Lead;
use super::record::{Entry, Event, Provenance, Record, RecordId, Records, key};
use super::right::{Label, Right};
use crate::decide::oracle::witness::{Step, Witness};
use crate::decide::stores::store::{self, Binding};
use crate::proof::Logic;
use crate::proof::budget::{Attempt, Stop};
use crate::trusted::kernel::{MAX_STATES, Name, Store, Term, Weight};

/// How often a cycle is written out where no number of rounds reaches the weight that is wanted, or none shows in the word.
const SAMPLE_ROUNDS: usize = 2;
const MOST_SILENT_ROUNDS: usize = 1000;

/// The end of a run, growing backwards. It is to stay one whose weight is not below a bound.
pub struct Trace<'a> {
    logic: &'a mut Logic,
    records: &'a Records,
    right: &'a Right,
    /// The atoms that the run may have where it now starts.
    region: Term,
    /// The weight of the left side from here on.
    paid: Weight,
    /// The bound, times what the right side is charged from here on.
    owed: Weight,
    /// The records that have been passed, newest first.
    passed: Vec<RecordId>,
    /// The atoms after each action, newest first.
    tests: Vec<Term>,
}

impl<'a> Trace<'a> {
    /// For a run at the atoms of `region` whose lead is not below `bound`.
    pub fn new(logic: &'a mut Logic, records: &'a Records, right: &'a Right, region: Term, bound: Lead) -> Self {
        Self {
            logic,
            records,
            right,
            region,
            paid: bound.owed,
            owed: bound.paid,
            passed: Vec::new(),
            tests: Vec::new(),
        }
    }

    fn is_beyond(&self, lead: Lead) -> bool {
        let semiring = self.logic.semiring();
        !semiring.is_below(semiring.mul(lead.paid, self.paid), semiring.mul(lead.owed, self.owed))
    }

    /// The weights that both sides pay on the way into a record, and the atoms before it if that is by an action.
    fn cost(&self, record: RecordId) -> (Weight, Weight, Option<Term>) {
        let one = self.logic.semiring().one();
        match self.records[record].origin {
            Provenance::After(_, Event::Paid(weight)) => (weight, one, None),
            Provenance::After(_, Event::Followed(bundle)) => match &self.right.bundles[bundle] {
                bundle @ &super::right::Bundle { label: Label::Action { region, .. }, .. } => {
                    (one, bundle.factor, Some(region))
                }
                bundle => (one, bundle.factor, None),
            },
            _ => (one, one, None),
        }
    }

    fn pass(&mut self, record: RecordId) -> Attempt<()> {
        self.logic.tick()?;
        // A test on the way into a record is in that record's test. A sum is left by one of its parts.
        let test = self.records[record].entry.test;
        if !self.logic.implies(self.region, test)? {
            self.region = self.logic.and(self.region, test);
        }
        let (paid, owed, before) = self.cost(record);
        (self.paid, self.owed) =
            (self.logic.semiring().mul(self.paid, paid), self.logic.semiring().mul(self.owed, owed));
        self.tests.extend(before.map(|before| std::mem::replace(&mut self.region, before)));
        self.passed.push(record);
        if self.tests.len() >= MAX_STATES as usize {
            let limit = format!(
                "the goal is false, but only on runs of more than {MAX_STATES} actions, which no model may have"
            );
            return Err(Stop::Limit(limit));
        }
        Ok(self.logic.check_arithmetic()?)
    }

    /// Passes the record, and gives the one before it.
    fn back(&mut self, record: RecordId) -> Attempt<Option<RecordId>> {
        self.pass(record)?;
        Ok(match self.records[record].origin {
            Provenance::Start => None,
            Provenance::After(before, _) | Provenance::Rounds(before, _) => Some(before),
            Provenance::Sum(newer, older) => {
                let [new, old] = [newer, older].map(|it| self.records[it].entry);
                let (new_fits, old_fits) =
                    (self.logic.overlap(self.region, new.test)?, self.logic.overlap(self.region, old.test)?);
                // The older run is the shorter.
                Some(if !new_fits || old_fits && self.is_beyond(old.lead) { older } else { newer })
            }
        })
    }

    /// The lead of one round of these records, and whether it has an action.
    fn round(&self, cycle: &[RecordId]) -> (Lead, bool) {
        let semiring = self.logic.semiring();
        cycle
            .iter()
            .map(|&it| self.cost(it))
            .fold((Lead::level(semiring), false), |(lead, acts), (paid, owed, before)| {
                (lead.times(semiring, paid, owed), acts || before.is_some())
            })
    }

    /// A cycle on the way to `record` that raises the lead, and the entry that its rounds lead to.
    pub fn gaining_cycle(mut self, record: RecordId) -> Attempt<Option<(Vec<RecordId>, Entry)>> {
        let (mut seen, mut next) = (FxHashMap::default(), Some(record));
        while let Some(record) = next {
            let Record { point, entry, .. } = self.records[record];
            if let Some(later) = seen.insert(key(point, entry), self.passed.len()) {
                let (cycle, end) = (&self.passed[later..], self.records[self.passed[later]].entry);
                let (round, acts) = self.round(cycle);
                let lead = end.lead.after_rounds(self.logic.semiring(), round);
                // After an action any atom may follow. With no action, the atom stays and must pass every test.
                let limit = Entry { lead, test: if acts { Term::ONE } else { self.region }, ..end };
                let can_repeat = !acts || end.test == Term::ONE;
                if can_repeat && lead != end.lead && self.records.above(self.logic, point, limit)?.is_none() {
                    return Ok(Some((self.passed[later..].to_vec(), limit)));
                }
            }
            next = self.back(record)?;
        }
        Ok(None)
    }

    /// A run into `record`, which is at the end. It goes round a cycle as often as it needs to get beyond the bound, or
    /// with `utmost` as often as still raises its weight.
    pub fn run(mut self, record: RecordId, utmost: bool) -> Attempt<Witness> {
        let (mut next, mut is_whole) = (Some(record), true);
        while let Some(record) = next {
            next = self.back(record)?;
            if let Provenance::Rounds(before, cycle) = self.records[record].origin {
                is_whole &=
                    self.go_round(&self.records.cycles[cycle as usize], self.records[before].entry.lead, utmost)?;
            }
        }
        self.tests.push(self.region);
        let (start, end, steps) = self.steps(self.records[record].entry.store);
        self.tests.reverse();
        Ok(Witness { tests: self.tests, steps, start, end, weight: self.paid, is_whole })
    }

    /// Says whether the rounds that were needed are all written out.
    fn go_round(&mut self, cycle: &[RecordId], lead: Lead, utmost: bool) -> Attempt<bool> {
        let (semiring, (round, acts)) = (self.logic.semiring().clone(), self.round(cycle));
        let most = match (utmost && semiring.size().is_none(), acts) {
            (true, _) => SAMPLE_ROUNDS,
            (false, false) => MOST_SILENT_ROUNDS,
            (false, true) => usize::MAX,
        };
        for _ in 0..most {
            let weight = semiring.mul(lead.paid, self.paid);
            if if utmost { semiring.is_below(semiring.mul(weight, round.paid), weight) } else { self.is_beyond(lead) } {
                return Ok(true);
            }
            cycle.iter().try_for_each(|&record| self.pass(record))?;
        }
        self.paid = semiring.mul(self.paid, semiring.star(round.paid));
        Ok(false)
    }

    /// The first store, the last store and the steps between. A value that nothing has asked for is the least.
    fn steps(&self, last: Term) -> (Store, Store, Vec<Step>) {
        let least = |variable: Name| self.logic.names().domain(variable).at(0);
        let (mut start, mut chosen, mut steps) = (Store::new(), Store::new(), Vec::new());
        for &record in &self.passed {
            let Record { entry, origin: Provenance::After(_, event), .. } = self.records[record] else { continue };
            let value = |variable: Name| store::value(self.logic, entry.store, variable);
            match event {
                Event::Chose(variable) => chosen.extend(value(variable).map(|value| (variable, value))),
                Event::Assigned(x) => steps.push(Step::Assign(x, value(x).or(chosen.remove(&x)).unwrap_or(least(x)))),
                Event::Followed(bundle) => match self.right.bundles[bundle].label {
                    Label::Action { action, .. } => steps.push(Step::Action(action)),
                    Label::Observation(assignment) => start.extend(store::assigned(self.logic, assignment)),
                },
                Event::Nothing | Event::Paid(_) => {}
            }
        }
        steps.reverse();
        let value = |(variable, slot): (Name, Binding)| {
            (variable, if let Binding::Value(value) = slot { value } else { least(variable) })
        };
        (start, store::slots(self.logic, last).map(value).collect(), steps)
    }
}
