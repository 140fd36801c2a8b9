//! Finds, in a long sum of cases `[x == v]; ...`, those that a store passes, without visiting the others.

use rustc_hash::FxHashMap;

use crate::trusted::kernel::{Comparison, Name, Node, Term, Terms, Value};

/// Fewer cases than this are quicker to try in turn.
const FEWEST_CASES: usize = 8;

/// The `x` and `v` of the test `[x == v]`, if `v` is a value of `x`.
pub fn as_equality(terms: &Terms, test: Term) -> Option<(Name, Value)> {
    let Node::Compare(Comparison::Equal, x, v) = terms.node(test) else { return None };
    terms.variable(x).zip(terms.constant(v)).filter(|&(x, value)| terms.names().domain(x).contains(value))
}

pub struct CaseIndex {
    pub variable: Name,
    by_value: FxHashMap<Value, Vec<usize>>,
    others: Vec<usize>,
}

impl CaseIndex {
    /// Indexes cases by the variable that most of them ask about first, if enough do.
    pub fn new(cases: &[Option<(Name, Value)>]) -> Option<Self> {
        let mut counts: FxHashMap<Name, usize> = FxHashMap::default();
        cases.iter().flatten().for_each(|&(variable, _)| *counts.entry(variable).or_default() += 1);
        let (count, variable) = counts.into_iter().map(|(variable, count)| (count, variable)).max()?;
        let mut index = Self { variable, by_value: FxHashMap::default(), others: Vec::new() };
        for (position, &case) in cases.iter().enumerate() {
            match case {
                Some((asked, value)) if asked == variable => index.by_value.entry(value).or_default().push(position),
                _ => index.others.push(position),
            }
        }
        (count >= FEWEST_CASES).then_some(index)
    }

    /// The positions of the cases that may apply when the variable has this value.
    pub fn cases(&self, value: Value) -> impl Iterator<Item = usize> {
        self.by_value.get(&value).into_iter().flatten().chain(&self.others).copied()
    }
}
