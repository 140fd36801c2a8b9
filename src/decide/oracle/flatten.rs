//! Removes the differences that mean nothing, so that equal parts of two programs become the same term.
//!
//! Sequences come to lean right and lose their units, each test gives way to the first equivalent one met, and the
//! branches of a conditional take the order of the first one met with the same two tests.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::proof::budget::Attempt;
use crate::proof::solver::Samples;
use crate::proof::{Fact, Logic};
use crate::trusted::kernel::{Node, Sort, Term, Terms};
use crate::trusted::stack::deep;

/// A term, and the proof that it equals the one it came from. There is no proof if nothing changed or none is kept.
pub type Flat = (Term, Option<Fact>);

pub struct Flattener {
    with_proofs: bool,
    known: FxHashMap<Term, Flat>,
    first_with: FxHashMap<Samples, Term>,
    /// The tests of the two branches of each conditional so far, in the order that is kept.
    branch_tests: FxHashSet<[Term; 2]>,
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
        Self { with_proofs, known: FxHashMap::default(), first_with, branch_tests: FxHashSet::default(), lengths }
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
            _ => self.parts(logic, term).and_then(|flat| self.branches_in_order(logic, flat)),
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

    fn branches_in_order(&mut self, logic: &mut Logic, (term, so_far): Flat) -> Attempt<Flat> {
        let Node::Plus(x, y) = logic.node(term) else { return Ok((term, so_far)) };
        let Some((b, c)) = leading_test(logic, x).zip(leading_test(logic, y)) else { return Ok((term, so_far)) };
        if b == c || !self.branch_tests.contains(&[c, b]) {
            self.branch_tests.insert([b, c]);
            return Ok((term, so_far));
        }
        let swapped = self.with_proofs.then(|| logic.by("sum_commutative", &[x, y], &[])).transpose()?;
        Ok((logic.plus(y, x), chained(logic, so_far, swapped)?))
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
        Ok((flat, chained(logic, replaced, dropped)?))
    }
}

/// The test that a term starts with.
pub fn leading_test(terms: &Terms, term: Term) -> Option<Term> {
    match terms.node(term) {
        _ if terms.is_test(term) => Some(term),
        Node::Seq(head, _) if terms.is_test(head) => Some(head),
        _ => None,
    }
}

fn chained(logic: &mut Logic, first: Option<Fact>, second: Option<Fact>) -> Attempt<Option<Fact>> {
    Ok(first.zip(second).map(|(x, y)| logic.then(x, y)).transpose()?.or(first).or(second))
}
