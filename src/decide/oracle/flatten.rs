//! Removes the differences that mean nothing, so that equal parts of two programs become the same term.
//!
//! Sequences come to lean right and lose their units, and each test gives way to the first equivalent one met.

use rustc_hash::FxHashMap;

use crate::proof::budget::Attempt;
use crate::proof::solver::Samples;
use crate::proof::{Fact, Logic};
use crate::trusted::kernel::{Node, Sort, Term};
use crate::trusted::stack::deep;

/// A term, and the proof that it equals the one it came from. There is no proof if nothing changed or none is kept.
pub type Flat = (Term, Option<Fact>);

pub struct Flattener {
    with_proofs: bool,
    known: FxHashMap<Term, Flat>,
    first_with: FxHashMap<Samples, Term>,
    /// By term: its factors with every product opened.
    lengths: Vec<u32>,
}

impl Flattener {
    pub fn new(logic: &Logic, sides: [Term; 2], with_proofs: bool) -> Self {
        let mut lengths: Vec<u32> = Vec::new();
        for term in logic.iter().take(sides[0].max(sides[1]).index() + 1) {
            lengths.push(match logic.node(term) {
                Node::Seq(x, y) if !logic.is_test(term) => lengths[x.index()].saturating_add(lengths[y.index()]),
                _ => 1,
            });
        }
        let first_with = FxHashMap::from_iter([([0; 4], Term::ZERO), ([!0; 4], Term::ONE)]);
        Self { with_proofs, known: FxHashMap::default(), first_with, lengths }
    }

    pub fn flatten(&mut self, logic: &mut Logic, term: Term) -> Attempt<Flat> {
        let node = logic.node(term);
        if !logic.is_test(term)
            && (node.parts().next().is_none() || node.uses_store() || logic.sort(term) == Sort::Weight)
        {
            return Ok((term, None));
        }
        if let Some(&known) = self.known.get(&term) {
            return Ok(known);
        }
        logic.tick()?;
        let flat = deep(|| match node {
            _ if logic.is_test(term) => self.test(logic, term),
            _ if self.opens(term) => match self.onto(logic, term, Term::ONE)? {
                (flat, Some(fact)) if flat != term => Ok((flat, Some(logic.by("flatten_last", &[], &[fact])?))),
                (flat, _) => Ok((flat, None)),
            },
            _ => self.parts(logic, term),
        })?;
        self.known.insert(term, flat);
        Ok(flat)
    }

    /// A product that is much longer than the input is so by sharing, and opening it could take for ever.
    fn opens(&self, term: Term) -> bool {
        (2..=self.lengths.len() + 256).contains(&(self.lengths[term.index()] as usize))
    }

    fn test(&mut self, logic: &mut Logic, test: Term) -> Attempt<Flat> {
        let first = *self.first_with.entry(logic.samples(test)).or_insert(test);
        if first == test || !logic.implies(test, first)? || !logic.implies(first, test)? {
            return Ok((test, None));
        }
        Ok((first, if self.with_proofs { logic.tests_equal(test, first)? } else { None }))
    }

    fn parts(&mut self, logic: &mut Logic, term: Term) -> Attempt<Flat> {
        let mut flats = [(Term::ZERO, None); 2];
        for (flat, part) in flats.iter_mut().zip(logic.node(term).parts()) {
            *flat = self.flatten(logic, part)?;
        }
        let mut parts = flats.iter().map(|flat| flat.0);
        let node = logic.node(term).map(|part| parts.next().unwrap_or(part));
        let flat = logic.build(node);
        let changed = self.with_proofs && flat != term;
        Ok((flat, changed.then(|| logic.in_context(term, flats.map(|flat| flat.1))).transpose()?))
    }

    /// The flat form of `term rest`, for a flat `rest`.
    fn onto(&mut self, logic: &mut Logic, term: Term, rest: Term) -> Attempt<Flat> {
        logic.tick()?;
        if let (Node::Seq(x, y), true) = (logic.node(term), self.opens(term)) {
            let (after, second) = deep(|| self.onto(logic, y, rest))?;
            let (flat, first) = deep(|| self.onto(logic, x, after))?;
            let fact = match (second, first) {
                _ if !self.with_proofs => return Ok((flat, None)),
                (None, None) => logic.by("product_associative", &[x, y, rest], &[])?,
                (Some(second), None) => logic.by("append_factor", &[x], &[second])?,
                (None, Some(first)) => logic.by("flatten_first", &[], &[first])?,
                (Some(second), Some(first)) => logic.by("flatten_product", &[], &[second, first])?,
            };
            return Ok((flat, Some(fact)));
        }
        let (head, changed) = self.flatten(logic, term)?;
        let (flat, unit) = match (head, rest) {
            (Term::ONE, _) => (rest, Some("one_left")),
            (_, Term::ONE) => (head, Some("one_right")),
            _ => (logic.seq(head, rest), None),
        };
        let replaced = changed.map(|changed| logic.by("replace_factor", &[rest], &[changed])).transpose()?;
        let dropped = unit.filter(|_| self.with_proofs).map(|unit| logic.by(unit, &[flat], &[])).transpose()?;
        Ok((flat, replaced.zip(dropped).map(|(x, y)| logic.then(x, y)).transpose()?.or(replaced).or(dropped)))
    }
}
