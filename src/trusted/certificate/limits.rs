//! What a certificate may ask of its reader. The limits bound time and memory, and have no part in what is true.
//!
//! A short file can ask for much, as a lemma with a large statement builds that many terms at each use. So the cost of
//! each step is counted before it is taken.

use foldhash::HashSet;

use crate::trusted::kernel::{AssignmentLaw, Equation, Family, MAX_CASES, Node, Rejection, Statement, Term, Terms};

pub const MAX_FILE_BYTES: usize = 256 << 20;
/// The items of the RON lists, which leaves out the tables of terms and steps.
pub const MAX_ITEMS: usize = 1 << 22;
/// The memory of a semiring's tables and names.
const MAX_SEMIRING_BYTES: usize = 256 << 20;
const MAX_STEPS: usize = 1 << 24;
/// The terms that are listed, and also those that are listed or built by steps.
pub const MAX_TERMS: usize = 16_000_000;
/// The terms and premises that instances are given.
const MAX_OPERANDS: usize = 1 << 25;
/// The subterms of the statement, those of the subject of a law, and also those of all lemmas' statements together.
const MAX_STATED_TERMS: usize = 1 << 21;
/// Of the statement, whose printing takes about a kilobyte of stack for each level.
const MAX_DEPTH: usize = 1 << 20;
/// The subterms of the rule, summed over all instances, cases and laws of assignment.
const MAX_WORK: usize = 1 << 29;

#[inline]
fn within(count: usize, limit: usize, what: &'static str) -> Result<(), Rejection> {
    if count <= limit { Ok(()) } else { Err(Rejection::Limit { limit, what }) }
}

pub fn file(bytes: usize) -> Result<(), Rejection> {
    within(bytes, MAX_FILE_BYTES, "bytes")
}

pub fn document(text: &str) -> Result<(), Rejection> {
    file(text.len())?;
    if text.len() <= MAX_ITEMS { Ok(()) } else { items(commas(text.as_bytes())) }
}

/// Items are parted by commas, and the tables hold none.
pub fn commas(bytes: &[u8]) -> usize {
    let count = |chunk: &[u8]| usize::from(chunk.iter().fold(0u8, |count, &byte| count + u8::from(byte == b',')));
    bytes.chunks(128).map(count).sum()
}

pub fn items(commas: usize) -> Result<(), Rejection> {
    within(commas, MAX_ITEMS, "list items")
}

pub fn semiring(family: &Family) -> Result<(), Rejection> {
    /// Each product keeps a copy of its factors' families.
    fn bytes(family: &Family, copies: usize) -> usize {
        let text = |text: &String| copies.saturating_mul(64 + text.len());
        match family {
            Family::Product(first, second) => bytes(first, copies + 1).saturating_add(bytes(second, copies + 1)),
            Family::Powerset(members) => members.iter().map(text).fold(0, usize::saturating_add),
            Family::Table(table) => {
                let entries = table.add.iter().chain(&table.mul).chain([&table.elements]).flatten();
                entries.map(text).fold(0, usize::saturating_add)
            }
            _ => 0,
        }
    }
    within(bytes(family, 1), MAX_SEMIRING_BYTES, "bytes for the semiring")
}

#[inline]
pub fn terms(count: usize) -> Result<(), Rejection> {
    within(count, MAX_TERMS, "terms")
}

pub fn statement(terms: &Terms, statement: &Statement) -> Result<(), Rejection> {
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
    pub fn step(&mut self) -> Result<(), Rejection> {
        self.steps += 1;
        within(self.steps, MAX_STEPS, "steps")
    }

    #[inline]
    pub fn operands(&mut self, count: usize) -> Result<(), Rejection> {
        self.operands += count;
        within(self.operands, MAX_OPERANDS, "terms and premises given to rules")
    }

    #[inline]
    pub fn instance(&mut self, rule_size: usize) -> Result<(), Rejection> {
        self.work = self.work.saturating_add(rule_size);
        within(self.work, MAX_WORK, "subterms over all instances of rules")
    }

    /// A sum over a variable's values builds five terms for each. Any other law reads its subject.
    #[inline]
    pub fn law(&mut self, terms: &Terms, law: AssignmentLaw, subject: Term) -> Result<(), Rejection> {
        let summed = match (law, terms.node(subject)) {
            (AssignmentLaw::Values, _) => terms.variable(subject),
            (AssignmentLaw::Any, Node::AssignAny(x)) => terms.variable(x),
            _ => None,
        };
        self.instance(match summed {
            Some(variable) => 5 * terms.names().domain(variable).size().min(MAX_CASES) as usize,
            None if is_shallow(terms, subject, 4) => SHALLOW_TERM,
            None => {
                let size = count_subterms(terms, [subject].into_iter());
                within(size, MAX_STATED_TERMS, "subterms in the subject of a law").map(|()| size)?
            }
        })
    }

    /// A lemma with these premises and this conclusion. It builds its statement once for each of its `cases`.
    pub fn lemma(&mut self, terms: &Terms, statement: &[Equation], cases: usize) -> Result<(), Rejection> {
        let size = count_subterms(terms, statement.iter().flat_map(|it| [it.left, it.right]));
        self.stated_terms += size;
        within(self.stated_terms, MAX_STATED_TERMS, "subterms in the statements of lemmas")?;
        let built = cases.saturating_mul(size + statement.len());
        within(built, MAX_TERMS, "subterms over the cases of one lemma")?;
        self.instance(built)
    }
}

/// What a term of at most four levels counts as, which saves counting it.
const SHALLOW_TERM: usize = 15;

fn is_shallow(terms: &Terms, term: Term, levels: u32) -> bool {
    levels > 0 && terms.node(term).parts().all(|part| is_shallow(terms, part, levels - 1))
}

/// Stops counting just above [`MAX_STATED_TERMS`].
fn count_subterms(terms: &Terms, roots: impl Iterator<Item = Term>) -> usize {
    let (mut seen, mut pending) = (HashSet::default(), Vec::from_iter(roots));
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
