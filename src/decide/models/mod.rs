//! The search for a finite model in which the hypotheses hold and the claim fails.
//!
//! The SAT solver tries all models of one state, of two, and so on. Repairing the model of a witness word finds larger,
//! regular ones. Whatever is found has passed [`Countermodel::refutes`].

mod carrier;
mod encoding;
mod formula;
mod repair;

use rustc_hash::FxHashSet;

use self::carrier::Carrier;
use self::encoding::{Encoding, Solved, SolverEffort};
pub use self::repair::repair;
use crate::proof::Logic;
use crate::proof::budget::Attempt;
use crate::trusted::kernel::{Countermodel, Equation, NameSort, Rejection, Statement, Store, Terms, Weight};

/// With variables, the most pairs of a state and a store.
const MAX_POINTS: usize = 32;

pub struct ModelSearch {
    statement: Statement,
    hypotheses: Vec<Equation>,
    claim: Equation,
    carriers: Vec<Carrier>,
    /// Every store of the statement's variables. There is none if they are too many for the solver.
    stores: Vec<Store>,
    /// The numbers of states, with the carriers, that have nothing more to give.
    exhausted: FxHashSet<(usize, usize)>,
}

impl ModelSearch {
    pub fn new(terms: &mut Terms, statement: &Statement) -> Attempt<Self> {
        let named: Vec<Weight> =
            terms.subterms(statement.sides()).into_iter().filter_map(|it| terms.value(it)).collect();
        // An unknown weight is given a value before a model is sought.
        let is_known = terms.names_in(statement.sides(), NameSort::Weight).is_empty();
        Ok(Self {
            stores: all_stores(terms, statement).filter(|_| is_known).unwrap_or_default(),
            statement: statement.clone(),
            hypotheses: statement.hypotheses.iter().map(|it| it.equation(terms)).collect::<Result<_, _>>()?,
            claim: statement.claim.equation(terms)?,
            carriers: Carrier::candidates(terms.semiring(), &named),
            exhausted: FxHashSet::default(),
        })
    }

    /// Each level of `effort` tries more states, and gives the solver about four times as long.
    pub fn run(&mut self, logic: &mut Logic, effort: u32) -> Attempt<Option<Countermodel>> {
        let allowance = SolverEffort {
            gates: 40_000 * 3u64.pow(effort.min(3)),
            propagations: 4u64.saturating_pow(effort).saturating_mul(100_000),
        };
        for states in 1..=[3, 4, 6].get(effort as usize).copied().unwrap_or(2 + 2 * effort as usize) {
            for (index, carrier) in self.carriers.iter().enumerate() {
                let has_room = self.stores.len() == 1 || (1..=MAX_POINTS).contains(&(states * self.stores.len()));
                if !has_room || self.exhausted.contains(&(states, index)) {
                    continue;
                }
                let encoding = Encoding::new(logic.semiring().clone(), carrier, states, &self.stores);
                match encoding.solve(logic, &self.hypotheses, self.claim, allowance)? {
                    Solved::OutOfEffort => continue,
                    Solved::Impossible => {}
                    Solved::Model(found) => match self.confirm(logic, found) {
                        Ok(found) => return self.simplify(logic, found).map(Some),
                        Err(rejection) if rejection.is_limit() || (index > 0 && logic.semiring().size().is_some()) => {
                            return Err(rejection.into());
                        }
                        Err(_) => logic.check_budget()?,
                    },
                }
                self.exhausted.insert((states, index));
            }
        }
        Ok(None)
    }

    /// The model if the kernel accepts it, or else with the top weight on each edge, which drowns the terms' weights.
    fn confirm(&self, logic: &Logic, mut found: Countermodel) -> Result<Countermodel, Rejection> {
        if found.refutes_within(logic, &self.statement, logic.bounds()).is_err() {
            found.model.actions.values_mut().flatten().for_each(|edge| edge.2 = logic.semiring().top());
            found.refutes_within(logic, &self.statement, logic.bounds())?;
        }
        Ok(found)
    }

    /// Takes out what the refutation does not need, which leaves a model that a reader can follow.
    fn simplify(&self, logic: &mut Logic, mut best: Countermodel) -> Attempt<Countermodel> {
        let (zero, one) = (logic.semiring().zero(), logic.semiring().one());
        let found = best.model.clone();
        let mut attempt = |change: &dyn Fn(&mut Countermodel)| {
            let mut changed = best.clone();
            change(&mut changed);
            if changed.refutes_within(logic, &self.statement, logic.bounds()).is_ok() {
                best = changed;
            }
            logic.check_budget()
        };
        for (&action, edges) in &found.actions {
            for &edge in edges {
                attempt(&|it| it.model.actions.entry(action).or_default().retain(|&other| other != edge))?;
                attempt(&|it| {
                    let edges = it.model.actions.entry(action).or_default();
                    edges.iter_mut().filter(|other| **other == edge).for_each(|other| other.2 = one);
                })?;
            }
        }
        for (&test, states) in &found.tests {
            for &state in states {
                attempt(&|it| it.model.tests.entry(test).or_default().retain(|&other| other != state))?;
            }
        }
        attempt(&|it| it.floor = zero)?;
        Ok(best)
    }
}

fn all_stores(terms: &Terms, statement: &Statement) -> Option<Vec<Store>> {
    let mut stores = vec![Store::new()];
    for variable in terms.names_in(statement.sides(), NameSort::Variable) {
        let domain = terms.names().domain(variable);
        if stores.len() as u128 * domain.size() > MAX_POINTS as u128 {
            return None;
        }
        let with = |store: &Store, value| Store::from_iter(store.clone().into_iter().chain([(variable, value)]));
        stores = stores.iter().flat_map(|store| domain.values().map(move |value| with(store, value))).collect();
    }
    Some(stores)
}
