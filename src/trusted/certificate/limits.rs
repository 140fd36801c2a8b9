//! What a certificate may ask of its reader. The limits bound time and memory, and have no part in what is true.
//!
//! A short file can ask for much, as a lemma with a large statement builds that many terms at each use. So the cost of
//! each step is counted before it is taken.

use rustc_hash::FxHashSet;

use super::error::Fault;
use crate::trusted::kernel::{Family, Statement, Term, Terms};

pub const MAX_FILE_BYTES: usize = 256 << 20;
/// The items of the RON lists, which leaves out the tables of terms and steps.
const MAX_ITEMS: usize = 1 << 22;
/// The memory of a semiring's tables and names.
const MAX_SEMIRING_BYTES: usize = 256 << 20;
const MAX_STEPS: usize = 1 << 24;
/// The terms that are listed, and also those that are listed or built by steps.
const MAX_TERMS: usize = 16_000_000;
/// The terms and premises that instances are given.
const MAX_OPERANDS: usize = 1 << 25;
/// The subterms of the statement, and also those of all lemmas' statements together.
const MAX_STATED_TERMS: usize = 1 << 21;
/// Of the statement, whose evaluation takes about a kilobyte of stack for each level.
const MAX_DEPTH: usize = 1 << 20;
/// The subterms of the rule, summed over all instances.
const MAX_WORK: usize = 1 << 29;

#[inline]
fn within(count: usize, limit: usize, what: &'static str) -> Result<(), Fault> {
    if count <= limit { Ok(()) } else { Err(Fault::Limit { limit, what }) }
}

pub fn file(bytes: usize) -> Result<(), Fault> {
    within(bytes, MAX_FILE_BYTES, "bytes")
}

pub fn document(text: &str) -> Result<(), Fault> {
    file(text.len())?;
    if text.len() <= MAX_ITEMS {
        return Ok(());
    }
    // Items are parted by commas, and the tables hold none.
    let commas = |chunk: &[u8]| usize::from(chunk.iter().fold(0u8, |count, &byte| count + u8::from(byte == b',')));
    within(text.as_bytes().chunks(128).map(commas).sum(), MAX_ITEMS, "list items")
}

pub fn semiring(family: &Family) -> Result<(), Fault> {
    fn bytes(family: &Family) -> usize {
        let text = |text: &String| 64 + text.len();
        match family {
            // A product keeps a copy of its factors' families.
            Family::Product(first, second) => bytes(first).saturating_add(bytes(second)).saturating_mul(2),
            Family::Powerset(members) => members.iter().map(text).sum(),
            Family::Table(table) => {
                table.add.iter().chain(&table.mul).chain([&table.elements]).flatten().map(text).sum()
            }
            _ => 0,
        }
    }
    within(bytes(family), MAX_SEMIRING_BYTES, "bytes for the semiring")
}

pub fn listed_terms(count: usize) -> Result<(), Fault> {
    within(count, MAX_TERMS, "terms")
}

pub fn statement(terms: &Terms, statement: &Statement) -> Result<(), Fault> {
    if terms.len() <= MAX_DEPTH {
        return Ok(());
    }
    let mut depths: Vec<u32> = Vec::with_capacity(terms.len());
    for term in terms.iter() {
        depths.push(terms.node(term).parts().map(|part| 1 + depths[part.index()]).max().unwrap_or(0));
    }
    let depth = statement.sides().map(|side| depths[side.index()]).max().unwrap_or(0);
    within(depth as usize, MAX_DEPTH, "levels of nesting in the statement")?;
    within(count_subterms(terms, statement.sides()), MAX_STATED_TERMS, "subterms in the statement")
}

/// What a proof has asked for so far.
#[derive(Default)]
pub struct Tally {
    steps: usize,
    operands: usize,
    stated_terms: usize,
    work: usize,
}

impl Tally {
    #[inline]
    pub fn step(&mut self, terms: &Terms) -> Result<(), Fault> {
        self.steps += 1;
        within(self.steps, MAX_STEPS, "steps")?;
        within(terms.len(), MAX_TERMS, "terms")
    }

    #[inline]
    pub fn operand(&mut self) -> Result<(), Fault> {
        self.operands += 1;
        within(self.operands, MAX_OPERANDS, "terms and premises given to rules")
    }

    #[inline]
    pub fn instance(&mut self, rule_size: usize) -> Result<(), Fault> {
        self.work += rule_size;
        within(self.work, MAX_WORK, "subterms over all instances of rules")
    }

    pub fn lemma(&mut self, terms: &Terms, sides: impl Iterator<Item = Term>) -> Result<(), Fault> {
        self.stated_terms += count_subterms(terms, sides);
        within(self.stated_terms, MAX_STATED_TERMS, "subterms in the statements of lemmas")
    }
}

/// Stops counting just above [`MAX_STATED_TERMS`].
fn count_subterms(terms: &Terms, roots: impl Iterator<Item = Term>) -> usize {
    let (mut seen, mut pending) = (FxHashSet::default(), Vec::from_iter(roots));
    while let Some(term) = pending.pop().filter(|_| seen.len() <= MAX_STATED_TERMS) {
        if seen.insert(term) {
            pending.extend(terms.node(term).parts());
        }
    }
    seen.len()
}

#[cfg(test)]
impl Tally {
    /// A tally that has room for one more of everything, which a test could not reach quickly by counting.
    pub fn nearly_full() -> Self {
        let (steps, operands) = (MAX_STEPS - 1, MAX_OPERANDS - 1);
        Self { steps, operands, stated_terms: MAX_STATED_TERMS - 1, work: MAX_WORK - 1 }
    }
}
