//! Matches certificates with the goals of a problem, at a cost for each that does not grow with the problem.

use std::hash::BuildHasher;
use std::mem::discriminant;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Certificate, Error, Problem};
use crate::proof::certificate::answered_goal;
use crate::syntax::{statement_text, weight_text};
use crate::trusted::kernel::{Node, Relation, RelationKind, Terms};

/// The goals of a problem, for certificates to be checked against.
///
/// ```
/// # #[cfg(feature = "prover")] {
/// let problem = wkat::Problem::parse("goal first: a <= a*  goal second: a a <= a*")?;
/// let report = problem.prover(wkat::Limits::default()).prove(0);
/// let (proof, mut goals) = (report.certificate().unwrap(), problem.checklist());
/// assert_eq!(goals.answered_by(proof)?.goal, "first");
///
/// goals.tick(proof);
/// assert!(goals.unticked().eq(["second"]));
/// # }
/// # Ok::<(), wkat::Error>(())
/// ```
#[derive(Debug)]
pub struct Checklist<'p> {
    problem: &'p Problem,
    by_name: FxHashMap<&'p str, usize>,
    /// The goals that are not ticked, by the [`fingerprint`] of their claim. It is filled at the first tick.
    by_claim: Option<FxHashMap<u64, Vec<usize>>>,
    is_ticked: Vec<bool>,
}

/// A goal that a certificate answers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answered {
    /// Its name.
    pub goal: String,
    /// The goal as a problem file that stands alone. The certificate may list other hypotheses than this has.
    pub statement: String,
}

impl Problem {
    /// A list on which no goal is ticked.
    pub fn checklist(&self) -> Checklist<'_> {
        let (by_name, is_ticked) = (self.goals().zip(0..).collect(), vec![false; self.0.len()]);
        Checklist { problem: self, by_name, by_claim: None, is_ticked }
    }
}

impl<'p> Checklist<'p> {
    /// The goal that `certificate` proves or refutes, as `wkat-check --problem` finds it.
    pub fn answered_by(&self, Certificate(certificate): &Certificate) -> Result<Answered, Error> {
        let named = self.by_name.get(certificate.notes.goal.as_str()).map(|&index| self.problem.0.goal(index));
        let goal = match named.filter(|goal| certificate.answers(goal).is_ok()) {
            Some(goal) => goal,
            None => answered_goal(certificate, &self.problem.0).map_err(Error::new)?,
        };
        let statement = statement_text(&goal.terms, &goal.statement, &goal.spelling, &goal.name);
        Ok(Answered { goal: goal.name, statement })
    }

    /// Ticks each goal that `certificate` answers. There may be several, under different names.
    pub fn tick(&mut self, Certificate(certificate): &Certificate) {
        let problem = &self.problem.0;
        let by_claim = self.by_claim.get_or_insert_with(|| {
            let mut by_claim = FxHashMap::<u64, Vec<usize>>::default();
            for (index, goal) in (0..problem.len()).map(|index| (index, problem.goal(index))) {
                by_claim.entry(fingerprint(&goal.terms, goal.statement.claim)).or_default().push(index);
            }
            by_claim
        });
        if let Some(candidates) = by_claim.get_mut(&fingerprint(certificate.terms(), certificate.statement().claim)) {
            candidates.retain(|&index| {
                self.is_ticked[index] = certificate.answers(&problem.goal(index)).is_ok();
                !self.is_ticked[index]
            });
        }
    }

    /// The names of the goals and lemmas that no certificate has ticked, in order.
    pub fn unticked(&self) -> impl Iterator<Item = &'p str> {
        self.problem.goals().zip(&self.is_ticked).filter(|(_, is_ticked)| !**is_ticked).map(|(name, _)| name)
    }
}

/// The same, in any store, for claims that abbreviate one equation. It only picks the goals that are worth trying.
fn fingerprint(terms: &Terms, Relation { kind, left, right }: Relation) -> u64 {
    let (left, right) = match (kind, terms.node(left)) {
        (RelationKind::Above, _) => (right, left),
        (RelationKind::Equal, Node::Plus(below, above)) if above == right => (below, right),
        _ => (left, right),
    };
    let mut hashes = FxHashMap::default();
    for term in terms.subterms([left, right]) {
        let node = terms.node(term);
        let own = match node {
            Node::Name(name) => FxBuildHasher.hash_one(terms.names().text(name)),
            Node::Weight(weight) => FxBuildHasher.hash_one(weight_text(terms.semiring(), weight)),
            Node::Number(number) => FxBuildHasher.hash_one(number),
            _ => FxBuildHasher.hash_one(discriminant(&node)),
        };
        hashes.insert(term, node.parts().fold(own, |hash, part| FxBuildHasher.hash_one((hash, hashes[&part]))));
    }
    FxBuildHasher.hash_one((hashes[&left], hashes[&right]))
}
