//! Satisfiability of one test: a few decisions on its circuit, then `batsat` if those do not settle it.

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, lbool};

use super::circuit::{Cause, Circuit, Gate, GateId, GateKind};
use crate::proof::budget::{Attempt, Stop, stay_within};
use crate::trusted::kernel::{Bounds, Term, Terms};

/// Conflicts after which learning clauses pays for setting up the solver.
const CONFLICTS_BEFORE_SOLVER: usize = 24;

/// What `batsat` takes for a gate with its clauses, and for a learned clause with the nogood that records it.
pub const BYTES_PER_GATE: usize = 320;
pub const BYTES_PER_CLAUSE: usize = 96;
const BYTES_PER_LITERAL: usize = 16;

/// Values that the gates cannot all have.
pub type Nogood = Vec<(GateId, bool)>;

pub enum Solution {
    /// The circuit holds the atom: an input with no value may take either.
    Satisfiable,
    /// Each nogood follows by propagation from those before it. The last is that the test is true.
    Unsatisfiable(Vec<Nogood>),
}

/// `support` says on how many of 64 fair atoms a subterm holds, and guides the decisions.
pub fn solve(
    circuit: &mut Circuit,
    terms: &Terms,
    test: Term,
    support: impl Fn(Term) -> u32,
    bounds: Bounds,
) -> Attempt<Solution> {
    circuit.clear();
    let root = circuit.gate(terms, test);
    circuit.restart();
    match backtrack(circuit, root, support) {
        Some(solution) => Ok(solution),
        None => learn(circuit, root, bounds),
    }
}

struct Guess {
    gate: GateId,
    value: bool,
    trail: usize,
    justified: usize,
}

/// Decides only inputs of gates whose value still lacks a reason, so it stops as soon as the test is sure to hold.
fn backtrack(circuit: &mut Circuit, root: GateId, support: impl Fn(Term) -> u32) -> Option<Solution> {
    let (mut decisions, mut nogoods, mut justified) = (Vec::<Guess>::new(), Vec::new(), 0);
    let mut outcome = circuit.assume(root, true);
    loop {
        if outcome.is_err() {
            nogoods.push([(root, true)].into_iter().chain(decisions.iter().map(|it| (it.gate, it.value))).collect());
            let Some(last) = decisions.pop() else { return Some(Solution::Unsatisfiable(nogoods)) };
            if nogoods.len() > CONFLICTS_BEFORE_SOLVER {
                return None;
            }
            circuit.undo_to(last.trail);
            justified = last.justified;
            outcome = circuit.assume(last.gate, !last.value);
            continue;
        }
        let Some(assigned) = circuit.trail.get(justified) else { return Some(Solution::Satisfiable) };
        match circuit.gates[assigned.gate as usize] {
            Gate { kind: GateKind::Binary { dominant }, inputs: [left, right], .. }
                if circuit.value(left).is_none() && circuit.value(right).is_none() =>
            {
                let [of_left, of_right] = [left, right].map(|input| support(circuit.gates[input as usize].term));
                let gate = if (of_left >= of_right) == dominant { left } else { right };
                decisions.push(Guess { gate, value: dominant, trail: circuit.trail.len(), justified });
                outcome = circuit.assume(gate, dominant);
            }
            _ => justified += 1,
        }
    }
}

struct Recorder {
    nogoods: Vec<Nogood>,
    bounds: Bounds,
    /// Of the solver and the nogoods.
    bytes: usize,
}

impl Callbacks for Recorder {
    fn on_new_clause(&mut self, clause: &[Lit], kind: ClauseKind) {
        if kind == ClauseKind::Learnt && !clause.is_empty() {
            self.bytes += BYTES_PER_CLAUSE + clause.len() * BYTES_PER_LITERAL;
            self.nogoods.push(clause.iter().map(|literal| (literal.var().idx(), !literal.sign())).collect());
        }
    }

    fn stop(&self) -> bool {
        stay_within(self.bounds, self.bytes).is_err()
    }
}

/// A variable for each gate, and the clauses of [`Circuit`]'s own propagation, so that it can replay what is learned.
/// The root is an assumption and not a clause, which makes each learned clause true in every atom.
fn learn(circuit: &mut Circuit, root: GateId, bounds: Bounds) -> Attempt<Solution> {
    let bytes = circuit.gates.len() * BYTES_PER_GATE;
    stay_within(bounds, bytes)?;
    let mut solver = batsat::Solver::new(SolverOpts::default(), Recorder { nogoods: Vec::new(), bounds, bytes });
    let variables: Vec<_> = circuit.gates.iter().map(|_| solver.new_var_default()).collect();
    let is = |gate: GateId, value: bool| Lit::new(variables[gate as usize], value);
    let mut buffer = Vec::new();
    let mut add = |clause: &[Lit]| {
        clause.clone_into(&mut buffer);
        solver.add_clause_reuse(&mut buffer);
    };
    for (gate, &Gate { kind, inputs: [left, right], .. }) in (0..).zip(&circuit.gates) {
        match kind {
            GateKind::Input => {}
            GateKind::Constant(value) => add(&[is(gate, value)]),
            GateKind::Not => [true, false].into_iter().for_each(|value| add(&[is(gate, value), is(left, value)])),
            GateKind::Binary { dominant } => {
                add(&[is(left, !dominant), is(gate, dominant)]);
                add(&[is(right, !dominant), is(gate, dominant)]);
                add(&[is(gate, !dominant), is(left, dominant), is(right, dominant)]);
            }
        }
    }
    let answer = solver.solve_limited(&[is(root, true)]);
    if answer == lbool::TRUE {
        circuit.undo_to(0);
        for gate in 0..variables.len() as GateId {
            let value = solver.value_lit(is(gate, true)) == lbool::TRUE;
            circuit.assign(gate, value, Cause::Assumed).expect("each gate is assigned once");
        }
        Ok(Solution::Satisfiable)
    } else if answer == lbool::FALSE {
        let mut nogoods = std::mem::take(&mut solver.cb_mut().nogoods);
        nogoods.push(vec![(root, true)]);
        Ok(Solution::Unsatisfiable(nogoods))
    } else {
        stay_within(bounds, solver.cb().bytes).and(Err(Stop::Timeout))
    }
}
