//! The assertion at each point of the left side: the sum, over its records, of `Pq (g@s)`, or of `(Pq (g@s)) σ` with
//! stores.

use std::ops::Range;

use crate::decide::flow::fixpoint::Flow;
use crate::decide::flow::left::{END, PointId};
use crate::decide::flow::record::{RecordId, Status};
use crate::decide::stores::store::{self, Binding};
use crate::trusted::kernel::{Terms, Value};

/// Longer sums are balanced, and shorter ones group to the left as written sums do.
const LONGEST_FLAT_SUM: usize = 64;

/// Some neighbouring summands of the assertion at a point, which form a subterm of it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SubSum {
    pub point: PointId,
    pub range: Range<usize>,
}

pub struct Assertions {
    /// By point. Where a long sum of cases starts, they are in order of the variable that it asks about.
    records: Vec<Vec<RecordId>>,
}

impl Assertions {
    pub fn new(terms: &Terms, flow: &Flow) -> Self {
        let mut records = vec![Vec::new(); flow.left.points.len()];
        for (id, record) in (0..).zip(&flow.records.all).filter(|(_, record)| record.status == Status::Standing) {
            records[record.point].push(id);
        }
        for (point, own) in records.iter_mut().enumerate().filter(|(_, own)| own.len() > 1) {
            let place = &flow.left.points[point];
            if place.is_loop || point == END {
                own.sort_by_cached_key(|&record| {
                    let entry = flow.records[record].entry;
                    let value = |(variable, slot)| {
                        (variable, if let Binding::Value(value) = slot { Some(value) } else { None })
                    };
                    (Vec::from_iter(store::slots(terms, entry.store).map(value)), entry.state)
                });
            }
            if place.cases.is_some() {
                own.sort_by_cached_key(|&record| case_value(terms, flow, record));
            }
        }
        Self { records }
    }

    pub fn whole(&self, point: PointId) -> SubSum {
        SubSum { point, range: 0..self.records[point].len() }
    }

    pub fn records(&self, part: &SubSum) -> &[RecordId] {
        &self.records[part.point][part.range.clone()]
    }

    /// The two operands of a sum of two summands or more. A value of the cases' variable is in only one of them, unless
    /// it is the only value.
    pub fn halves(&self, terms: &Terms, flow: &Flow, part: &SubSum) -> [SubSum; 2] {
        let (records, value) = (self.records(part), |&record: &RecordId| case_value(terms, flow, record));
        let count = records.len();
        let first = match value(&records[count / 2]) {
            middle if middle != value(&records[0]) => records.partition_point(|it| value(it) < middle),
            middle if middle != value(&records[count - 1]) => records.partition_point(|it| value(it) <= middle),
            _ if count > LONGEST_FLAT_SUM => count / 2,
            _ => count - 1,
        };
        let middle = part.range.start + first;
        [part.range.start..middle, middle..part.range.end].map(|range| SubSum { point: part.point, range })
    }
}

/// At the start of a long sum of cases: the record's value of the variable that they ask about.
pub fn case_value(terms: &Terms, flow: &Flow, record: RecordId) -> Option<Value> {
    let record = &flow.records[record];
    store::value(terms, record.entry.store, flow.left.points[record.point].cases.as_ref()?.variable)
}
