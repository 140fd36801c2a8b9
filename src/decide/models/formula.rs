//! Gates over the SAT solver, with constants folded and equal gates shared.

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, lbool};
use rustc_hash::FxHashMap;

use crate::proof::Logic;
use crate::proof::budget::{Attempt, stay_within};
use crate::proof::solver::{BYTES_PER_CLAUSE, BYTES_PER_GATE};

/// The conflicts between two looks at the budget.
const SLICE: u32 = 400;

/// Stops the solver at the end of a slice.
#[derive(Default)]
struct Slice {
    conflicts: u32,
    /// Of all the clauses learned so far, though the solver drops some.
    bytes: usize,
}

impl Callbacks for Slice {
    fn on_start(&mut self) {
        self.conflicts = 0;
    }

    fn on_new_clause(&mut self, clause: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            self.conflicts += 1;
            self.bytes += BYTES_PER_CLAUSE + size_of_val(clause);
        }
    }

    fn stop(&self) -> bool {
        self.conflicts >= SLICE
    }
}

pub struct Formula {
    solver: Solver<Slice>,
    truth: Lit,
    gates: FxHashMap<Vec<Lit>, Lit>,
    /// The gates asked for, folded ones too, since they take time all the same.
    work: u64,
}

impl Formula {
    pub fn new() -> Self {
        let mut solver = Solver::new(Default::default(), Slice::default());
        let truth = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        Self { solver, truth, gates: FxHashMap::default(), work: 0 }
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn check_budget(&self, logic: &mut Logic) -> Attempt<()> {
        logic.check_budget()?;
        stay_within(logic.bounds(), self.gates.len() * BYTES_PER_GATE + self.solver.cb().bytes)
    }

    pub fn constant(&self, value: bool) -> Lit {
        if value { self.truth } else { !self.truth }
    }

    pub fn input(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    pub fn all(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        self.work += 1;
        let mut inputs: Vec<Lit> = inputs.into_iter().filter(|&input| input != self.truth).collect();
        inputs.sort_unstable();
        inputs.dedup();
        if inputs.contains(&!self.truth) || inputs.windows(2).any(|pair| pair[0] == !pair[1]) {
            return !self.truth;
        }
        if inputs.len() <= 1 {
            return inputs.pop().unwrap_or(self.truth);
        }
        if let Some(&gate) = self.gates.get(&inputs) {
            return gate;
        }
        let gate = self.input();
        inputs.iter().for_each(|&input| self.require([!gate, input]));
        self.require(inputs.iter().map(|&input| !input).chain([gate]));
        self.gates.insert(inputs, gate);
        gate
    }

    pub fn any(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        !self.all(inputs.into_iter().map(|input| !input))
    }

    /// At least one of these must be true.
    pub fn require(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.solver.add_clause_reuse(&mut clause.into_iter().collect());
    }

    /// Whether the requirements can be met, or `None` if that takes more than about so many propagations.
    pub fn solve(&mut self, logic: &mut Logic, propagations: u64) -> Attempt<Option<bool>> {
        while self.solver.num_propagations() < propagations {
            self.check_budget(logic)?;
            let result = self.solver.solve_limited(&[]);
            if result != lbool::UNDEF {
                return Ok(Some(result == lbool::TRUE));
            }
        }
        Ok(None)
    }

    /// Its value in the solution that was found.
    pub fn is_true(&self, wire: Lit) -> bool {
        self.solver.value_lit(wire) == lbool::TRUE
    }
}
