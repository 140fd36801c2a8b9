//! The decision procedure. A relation holds exactly when it holds on every guarded string (the paper's Theorem 2).
//!
//! Nothing here is trusted: a witness becomes a model for the kernel, and a yes is only the reason to seek a proof.

pub mod automaton;
pub mod guard;
mod known;
mod search;
#[cfg(test)]
mod tests;

use crate::budget::{Attempt, Stop};
use crate::certificate::Order;
use crate::kernel::{Node, Term};
use crate::logic::Logic;
use crate::terms::Word;
use automaton::Automaton;
use search::{Outcome, compare};

/// Keeps the states that it has expanded, so related questions get cheaper.
#[derive(Default)]
pub struct Oracle {
    automaton: Automaton,
}

/// `left = right` or `left <= right`.
pub type Question = (Term, Order, Term);

impl Oracle {
    /// The answer, if it takes at most `pairs` pairs of states.
    pub fn holds_within(&mut self, logic: &mut Logic, question: Question, pairs: usize) -> Attempt<Option<bool>> {
        Ok(match compare(logic, &mut self.automaton, question, pairs)?.0 {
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
        Ok(Some(Word { atoms, actions: actions.into_iter().map(name).collect::<Attempt<_>>()? }))
    }

    fn settle(&mut self, logic: &mut Logic, question: Question) -> Attempt<Outcome> {
        Ok(compare(logic, &mut self.automaton, question, usize::MAX)?.0)
    }
}
