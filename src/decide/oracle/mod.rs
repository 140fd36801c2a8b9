//! The decision procedure. A relation holds exactly when it holds on every guarded string (the paper's Theorem 2).
//!
//! Nothing here is trusted: a witness becomes a model for the kernel, and a yes is only the reason to seek a proof.

mod align;
pub mod automaton;
mod compare;
pub mod flatten;
pub mod guard;
mod known;
mod likeness;
mod opaque;
pub mod peel;
mod search;
#[cfg(test)]
mod tests;
mod walk;
pub mod witness;

use std::rc::Rc;

use rustc_hash::FxHashSet;

pub use compare::Question;
use compare::{Comparer, UNLIMITED};
use likeness::Sharing;
use peel::{Peeled, SMALL};
use witness::{Outcome, Witness};

use super::flow::questions::{self, MOST_REPEATS};
use super::flow::right::Method;
use crate::proof::Logic;
use crate::proof::budget::{Attempt, Stop};
use crate::terms::Word;
use crate::trusted::kernel::{Store, Term, Weight};

/// Most questions end within this many pairs of states, and peeling them would cost more than it saves.
const PAIRS_BEFORE_PEELING: usize = 48;
/// One state can take longer than that, if its term is huge by sharing.
const WORK_BEFORE_PEELING: u64 = 200_000;
/// A long term gets this much for each subterm, so that its length alone does not lead to the costlier stages.
const WORK_PER_SUBTERM: u64 = 4;
/// The work that is spent on looking for a lost run.
const WORK_FOR_LOSSES: u64 = 400_000;

/// Keeps the states that it has expanded, so related questions get cheaper.
#[derive(Default)]
pub struct Oracle {
    comparer: Comparer,
    last_peeled: Option<(Question, Rc<Peeled>)>,
}

impl Oracle {
    /// The answer, if it takes at most `pairs` pairs of states.
    pub fn holds_within(&mut self, logic: &mut Logic, question: Question, pairs: usize) -> Attempt<Option<bool>> {
        Ok(match self.comparer.compare(logic, question, &FxHashSet::default(), pairs)? {
            Outcome::Holds => Some(true),
            Outcome::Fails(_) => Some(false),
            Outcome::Open => None,
        })
    }

    /// It stops with [`Stop::Undecided`] outside what is decided.
    pub fn holds(&mut self, logic: &mut Logic, question: Question) -> Attempt<bool> {
        Ok(self.settle(logic, question)?.is_none())
    }

    /// A guarded string on which the relation fails. It has the fewest actions if the semiring is finite and the goal
    /// has no variable.
    pub fn witness(&mut self, logic: &mut Logic, question: Question) -> Attempt<Option<Word>> {
        self.settle(logic, question)?.map(|witness| witness.word(logic, &[question.0, question.2])).transpose()
    }

    /// The sum of the weights of all runs of `term`, and runs that make it up.
    pub fn best_runs(&mut self, logic: &mut Logic, term: Term) -> Attempt<(Weight, Vec<Witness>)> {
        let with_stores = self.uses_stores(logic, term);
        questions::best_runs(logic, term, with_stores)
    }

    /// A shortest guarded string to which `term`, which has no variable, gives exactly this weight. It holds if there
    /// is none.
    pub fn word_weighing(&mut self, logic: &mut Logic, term: Term, weight: Weight, pairs: usize) -> Attempt<Outcome> {
        search::search_weight(logic, &mut self.comparer.automaton, term, weight, pairs)
    }

    /// An assignment of `term` at which some run ends for want of a value in range, and what is known of the store there.
    /// The search is brief.
    pub fn lost_run(&mut self, logic: &mut Logic, term: Term) -> Attempt<Option<(Term, Store)>> {
        if !self.uses_stores(logic, term) {
            return Ok(None);
        }
        Ok(logic.within(WORK_FOR_LOSSES, |logic| questions::lost_run(logic, term))?.flatten())
    }

    pub fn uses_stores(&mut self, logic: &Logic, term: Term) -> bool {
        self.comparer.contents(logic, term, term).stores
    }

    pub fn peel(&mut self, logic: &mut Logic, question: Question) -> Attempt<Rc<Peeled>> {
        if let Some((_, peeled)) = self.last_peeled.as_ref().filter(|(last, _)| *last == question) {
            return Ok(peeled.clone());
        }
        let peeled = Rc::new(peel::peel(logic, &mut self.comparer, question)?);
        self.last_peeled = Some((question, peeled.clone()));
        Ok(peeled)
    }

    /// Subterms of both sides with which, read as actions, the relation still holds.
    pub fn blocks(&mut self, logic: &mut Logic, question: Question) -> Attempt<FxHashSet<Term>> {
        opaque::blocks(logic, &mut self.comparer, question)
    }

    /// How to prove `left <= right`, which holds with the terms of `opaque` read as actions.
    pub fn method(&mut self, logic: &mut Logic, left: Term, right: Term, opaque: &FxHashSet<Term>) -> Attempt<Method> {
        self.comparer.method(logic, left, right, opaque)
    }

    /// Each stage runs only if the one before has proved too slow.
    fn settle(&mut self, logic: &mut Logic, mut question: Question) -> Attempt<Option<Witness>> {
        let open = &FxHashSet::default();
        let first = |logic: &mut Logic| self.comparer.compare(logic, question, open, PAIRS_BEFORE_PEELING);
        let work = WORK_BEFORE_PEELING.max(WORK_PER_SUBTERM * question.0.max(question.2).index() as u64);
        let mut outcome = logic.within(work, first)?.unwrap_or(Outcome::Open);
        if let Outcome::Open = outcome
            && let Sharing { are_strangers: true, all, .. } = Sharing::of(logic, question.0, question.2)
        {
            outcome = self.comparer.compare(logic, question, open, all + SMALL)?;
        }
        if let Outcome::Open = outcome {
            question = peel::turned(logic, question).unwrap_or(question);
            let peeled = self.peel(logic, question)?;
            question = (peeled.left, question.1, peeled.right);
            outcome = self.comparer.compare(logic, question, open, peeled.most_pairs)?;
        }
        if let Outcome::Open = outcome {
            let is_settled = !self.blocks(logic, question)?.is_empty();
            outcome =
                if is_settled { Outcome::Holds } else { self.comparer.compare(logic, question, open, UNLIMITED)? };
        }
        logic.check_arithmetic()?;
        match outcome {
            Outcome::Holds => Ok(None),
            Outcome::Fails(witness) => Ok(Some(witness)),
            Outcome::Open if self.comparer.contents(logic, question.0, question.2).unknown_weights => {
                Err(Stop::Undecided("the goal has unknown weights".into()))
            }
            Outcome::Open => Err(Stop::Undecided(format!(
                "the runs of one side on the same string drift apart in weight, so its states do not end (up to \
                 {MOST_REPEATS} are tried), and with no cap such goals are undecidable; under a cap it is decided"
            ))),
        }
    }
}
