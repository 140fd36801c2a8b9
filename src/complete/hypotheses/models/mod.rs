//! The search for a finite model in which the hypotheses hold and the claim fails.
//!
//! The SAT solver tries all models of one state, of two, and so on. Repairing the model of a witness word finds larger,
//! regular ones. Whatever is found has passed [`Countermodel::refutes`].

mod carrier;
mod circuit;
mod encoding;
mod repair;

use rustc_hash::FxHashSet;

use self::carrier::Carrier;
use self::encoding::{Allowance, Encoding, Finding};
pub use self::repair::repair;
use crate::proof::Logic;
use crate::proof::budget::Attempt;
use crate::trusted::kernel::{Countermodel, Equation, Rejection, Statement, Terms, Weight};

pub struct ModelSearch {
    statement: Statement,
    hypotheses: Vec<Equation>,
    claim: Equation,
    carriers: Vec<Carrier>,
    /// The numbers of states, with the carriers, that have nothing more to give.
    exhausted: FxHashSet<(usize, usize)>,
}

impl ModelSearch {
    pub fn new(terms: &mut Terms, statement: &Statement) -> Attempt<Self> {
        let named: Vec<Weight> =
            terms.subterms(statement.sides()).into_iter().filter_map(|it| terms.value(it)).collect();
        Ok(Self {
            statement: statement.clone(),
            hypotheses: statement.hypotheses.iter().map(|it| it.equation(terms)).collect::<Result<_, _>>()?,
            claim: statement.claim.equation(terms)?,
            carriers: Carrier::candidates(terms.semiring(), &named),
            exhausted: FxHashSet::default(),
        })
    }

    /// Each level of `effort` tries more states, and gives the solver about four times as long.
    pub fn run(&mut self, logic: &mut Logic, effort: u32) -> Attempt<Option<Countermodel>> {
        let allowance = Allowance {
            gates: 40_000 * 3u64.pow(effort.min(3)),
            propagations: 4u64.saturating_pow(effort).saturating_mul(100_000),
        };
        for states in 1..=[3, 4, 6].get(effort as usize).copied().unwrap_or(2 + 2 * effort as usize) {
            for (index, carrier) in self.carriers.iter().enumerate() {
                if self.exhausted.contains(&(states, index)) {
                    continue;
                }
                let encoding = Encoding::new(logic.semiring().clone(), carrier, states);
                match encoding.solve(logic, &self.hypotheses, self.claim, allowance)? {
                    Finding::OutOfEffort => continue,
                    Finding::Impossible => {}
                    Finding::Model(found) => match self.confirm(logic, found) {
                        Ok(found) => return self.simplify(logic, found).map(Some),
                        Err(rejection) if index > 0 => return Err(rejection.into()),
                        Err(_) => {}
                    },
                }
                self.exhausted.insert((states, index));
            }
        }
        Ok(None)
    }

    /// The model if the kernel accepts it, or else with the top weight on each edge, which drowns the terms' weights.
    fn confirm(&self, terms: &mut Terms, mut found: Countermodel) -> Result<Countermodel, Rejection> {
        if found.refutes(terms, &self.statement).is_err() {
            found.model.actions.values_mut().flatten().for_each(|edge| edge.2 = terms.semiring().top());
            found.refutes(terms, &self.statement)?;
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
            if changed.refutes(logic, &self.statement).is_ok() {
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
