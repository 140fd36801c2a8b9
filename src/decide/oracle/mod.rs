//! The decision procedure. A relation holds exactly when it holds on every guarded string (the paper's Theorem 2).
//!
//! Nothing here is trusted: a witness becomes a model for the kernel, and a yes is only the reason to seek a proof.

mod align;
pub mod automaton;
pub mod flatten;
pub mod guard;
mod known;
pub mod opaque;
pub mod peel;
mod search;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use crate::proof::Logic;
use crate::proof::budget::{Attempt, Stop};
use crate::terms::Word;
use crate::trusted::certificate::Order;
use crate::trusted::kernel::{Node, Term};
use automaton::Automaton;
use peel::Peeled;
use search::{Outcome, compare};

/// Most questions end within this many pairs of states, and peeling them would cost more than it saves.
const PAIRS_BEFORE_PEELING: usize = 48;

/// Keeps the states that it has expanded, so related questions get cheaper.
#[derive(Default)]
pub struct Oracle {
    automaton: Automaton,
    last_peeled: Option<(Question, Rc<Peeled>)>,
}

/// `left = right` or `left <= right`.
pub type Question = (Term, Order, Term);

impl Oracle {
    /// The answer, if it takes at most `pairs` pairs of states.
    pub fn holds_within(&mut self, logic: &mut Logic, question: Question, pairs: usize) -> Attempt<Option<bool>> {
        Ok(match compare(logic, &mut self.automaton, question, pairs)? {
            Outcome::Holds => Some(true),
            Outcome::Fails { .. } => Some(false),
            Outcome::Open => None,
        })
    }

    pub fn holds(&mut self, logic: &mut Logic, question: Question) -> Attempt<bool> {
        Ok(matches!(self.settle(logic, question)?, Outcome::Holds))
    }

    /// A guarded string with the fewest actions on which the relation fails.
    pub fn witness(&mut self, logic: &mut Logic, question: Question) -> Attempt<Option<Word>> {
        let Outcome::Fails { tests, actions } = self.settle(logic, question)? else { return Ok(None) };
        let bug = || Stop::Bug("a witness is not a guarded string".into());
        let atom = |test: Term| logic.guards.atom(logic.kernel.terms(), test)?.ok_or_else(bug);
        let atoms = tests.into_iter().map(atom).collect::<Attempt<_>>()?;
        let name = |action: Term| if let Node::Name(name) = logic.node(action) { Ok(name) } else { Err(bug()) };
        Ok(Some(Word { atoms, actions: actions.into_iter().map(name).collect::<Attempt<_>>()?, ..Default::default() }))
    }

    pub fn peel(&mut self, logic: &mut Logic, question: Question) -> Attempt<Rc<Peeled>> {
        if let Some((_, peeled)) = self.last_peeled.as_ref().filter(|(last, _)| *last == question) {
            return Ok(peeled.clone());
        }
        let peeled = Rc::new(peel::peel(logic, &mut self.automaton, question)?);
        self.last_peeled = Some((question, peeled.clone()));
        Ok(peeled)
    }

    /// Each stage runs only if the one before has proved too slow.
    fn settle(&mut self, logic: &mut Logic, mut question: Question) -> Attempt<Outcome> {
        let mut outcome = compare(logic, &mut self.automaton, question, PAIRS_BEFORE_PEELING)?;
        if let Outcome::Open = outcome {
            let peeled = self.peel(logic, question)?;
            question = (peeled.left, question.1, peeled.right);
            outcome = compare(logic, &mut self.automaton, question, peeled.most_pairs)?;
        }
        match outcome {
            Outcome::Open if !opaque::blocks(logic, question)?.is_empty() => Ok(Outcome::Holds),
            Outcome::Open => compare(logic, &mut self.automaton, question, usize::MAX),
            outcome => Ok(outcome),
        }
    }
}
