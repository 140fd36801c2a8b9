//! What a comparison of two sides comes to.

use crate::proof::Logic;
use crate::proof::budget::{Attempt, Stop};
use crate::terms::Word;
use crate::trusted::kernel::{Name, NameSort, Node, Store, Term, Value, Weight};

pub enum Outcome {
    Holds,
    Fails(Witness),
    /// A limit was reached first, or the question is outside what is decided.
    Open,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Action(Term),
    Assign(Name, Value),
}

/// A run of one side. Any atoms within its tests will do, and any first values that it leaves out.
#[derive(Clone, Debug, Default)]
pub struct Witness {
    /// One more than there are actions.
    pub tests: Vec<Term>,
    pub steps: Vec<Step>,
    pub start: Store,
    /// The variables that the run has set or read.
    pub end: Store,
    /// What the run weighs, if it is the best run that was asked for.
    pub weight: Weight,
    /// False if `weight` is a bound that takes more rounds of a cycle than `steps` has.
    pub is_whole: bool,
}

impl Witness {
    /// The guarded string, with a value in both stores for each variable of `sides`.
    pub fn word(&self, logic: &mut Logic, sides: &[Term]) -> Attempt<Word> {
        let bug = || Stop::Bug("a witness is not a guarded string".into());
        let atom = |&test: &Term| logic.guards.atom(logic.kernel.terms(), test)?.ok_or_else(bug);
        let atoms = self.tests.iter().map(atom).collect::<Attempt<_>>()?;
        let action = |step: &Step| match *step {
            Step::Action(action) => Some(if let Node::Name(name) = logic.node(action) { Ok(name) } else { Err(bug()) }),
            Step::Assign(..) => None,
        };
        let actions = self.steps.iter().filter_map(action).collect::<Attempt<_>>()?;
        let names = logic.names();
        let variables =
            if names.has_variables() { logic.names_in(sides.iter().copied(), NameSort::Variable) } else { Vec::new() };
        let mut start: Store = variables.into_iter().map(|variable| (variable, names.domain(variable).at(0))).collect();
        start.extend(&self.start);
        let end = start.clone().into_iter().chain(self.end.clone()).collect();
        Ok(Word { atoms, actions, start, end })
    }
}
