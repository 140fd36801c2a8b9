//! What the flow has found at the points of the left side, and how it came there.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::lead::Lead;
use super::left::PointId;
use super::right::BundleId;
use crate::decide::oracle::automaton::StateId;
use crate::decide::stores::Need;
use crate::proof::Logic;
use crate::proof::budget::Attempt;
use crate::trusted::kernel::{Name, Term, Weight};

pub type RecordId = u32;

/// Runs of the left side come here with this store, at the atoms of `test`. They have taken the right side to `state`,
/// and `lead` is the best of their leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    pub state: StateId,
    pub store: Term,
    pub test: Term,
    pub lead: Lead,
}

/// What happens between two entries, beside a test.
#[derive(Clone, Copy, Debug)]
pub enum Event {
    Nothing,
    Paid(Weight),
    Followed(BundleId),
    Assigned(Name),
    /// A variable that was `any` has been given a value.
    Chose(Name),
}

#[derive(Clone, Copy, Debug)]
pub enum Provenance {
    Start,
    After(RecordId, Event),
    /// The sum of a newer and an older record.
    Sum(RecordId, RecordId),
    /// The record, then any number of rounds of a cycle that ends in it, by its position in [`Records::cycles`].
    Rounds(RecordId, u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Standing,
    /// It stands for its cases, which are records at the same point.
    Split(Need),
    /// A newer record is at least as large.
    Replaced,
}

#[derive(Clone, Copy, Debug)]
pub struct Record {
    pub point: PointId,
    pub entry: Entry,
    pub origin: Provenance,
    pub status: Status,
}

/// The records with one point, state and store that have not been replaced.
#[derive(Default)]
pub struct Rivals {
    pub records: SmallVec<[RecordId; 2]>,
    /// How often their lead has grown since a cycle was last found.
    pub rises: u32,
    /// How often the test of one has been joined with another.
    pub joins: u32,
}

pub type RivalKey = (u32, u32, Term);

pub fn key(point: PointId, entry: Entry) -> RivalKey {
    (point as u32, entry.state as u32, entry.store)
}

#[derive(Default)]
pub struct Records {
    pub all: Vec<Record>,
    pub rivals: FxHashMap<RivalKey, Rivals>,
    /// The records along each cycle, newest first.
    pub cycles: Vec<Vec<RecordId>>,
}

impl std::ops::Index<RecordId> for Records {
    type Output = Record;

    fn index(&self, record: RecordId) -> &Record {
        &self.all[record as usize]
    }
}

impl Records {
    pub fn push(&mut self, point: PointId, entry: Entry, origin: Provenance) -> RecordId {
        self.all.push(Record { point, entry, origin, status: Status::Standing });
        self.all.len() as RecordId - 1
    }

    pub fn mark(&mut self, record: RecordId, status: Status) {
        self.all[record as usize].status = status;
    }

    /// A record at `point` that is at least `entry`.
    pub fn above(&self, logic: &mut Logic, point: PointId, entry: Entry) -> Attempt<Option<RecordId>> {
        let Some(Rivals { records, .. }) = self.rivals.get(&key(point, entry)) else { return Ok(None) };
        if let Some(&same) = records.iter().find(|&&it| self[it].entry == entry) {
            return Ok(Some(same));
        }
        for &record in records {
            let rival = self[record].entry;
            if entry.lead.is_below(logic.semiring(), rival.lead) && logic.implies(entry.test, rival.test)? {
                return Ok(Some(record));
            }
        }
        Ok(None)
    }
}
