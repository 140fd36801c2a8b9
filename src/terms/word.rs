//! Guarded strings, and the model that each one gives.

use crate::trusted::kernel::{Countermodel, Model, Name, Semiring, State, Store, Weight};

/// `G0 a1 G1 ... an Gn`: there is one atom more than there are actions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Word {
    /// The tests that hold in each atom, in order. All others are false there.
    pub atoms: Vec<Vec<Name>>,
    pub actions: Vec<Name>,
    /// The first and the last store, which are empty with no variables.
    pub start: Store,
    pub end: Store,
}

impl Word {
    /// A state for each atom, and an edge of weight one for each action, read from the first state to the last.
    pub fn countermodel(&self, semiring: &Semiring, floor: Weight) -> Countermodel {
        let mut model = Model { states: self.atoms.len() as u32, ..Model::default() };
        for (state, atom) in (0..).zip(&self.atoms) {
            atom.iter().for_each(|&test| model.tests.entry(test).or_default().push(state));
        }
        for (state, &action) in (0..).zip(&self.actions) {
            model.actions.entry(action).or_default().push((state, state + 1, semiring.one()));
        }
        let (to, start, end) = (self.actions.len() as State, self.start.clone(), self.end.clone());
        Countermodel { model, from: 0, to, floor, weights: Default::default(), start, end }
    }

    /// The word whose model this is, if there is one. The states must be in range.
    pub fn of_countermodel(semiring: &Semiring, countermodel: &Countermodel) -> Option<Word> {
        let Countermodel { model, from, to, start, end, .. } = countermodel;
        if *from != 0 || to + 1 != model.states {
            return None;
        }
        let mut actions = vec![None; *to as usize];
        for (&action, edges) in &model.actions {
            for &(source, target, weight) in edges {
                let is_step = target == source + 1 && weight == semiring.one();
                if !is_step || actions[source as usize].replace(action).is_some() {
                    return None;
                }
            }
        }
        let mut atoms = vec![Vec::new(); model.states as usize];
        for (&test, states) in &model.tests {
            states.iter().for_each(|&state| atoms[state as usize].push(test));
        }
        atoms.iter_mut().for_each(Vec::dedup);
        Some(Word {
            atoms,
            actions: actions.into_iter().collect::<Option<_>>()?,
            start: start.clone(),
            end: end.clone(),
        })
    }
}
