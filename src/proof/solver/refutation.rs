//! Turns the solver's nogoods into rounds of propagation that the kernel can replay.
//!
//! A nogood becomes one more gate, the product of its literals. Its round assumes that gate true and the earlier ones
//! false. Going backwards from the last, only the rounds and the deductions that a conflict needs are kept.

use super::circuit::{Assignment, Cause, Circuit, Conflict, GateId};
use super::satisfy::Nogood;
use crate::proof::budget::{Attempt, Stop, stay_within};
use crate::trusted::kernel::{Bounds, Term, Terms};

const FEW_NOGOODS: usize = 32;
/// What a literal of a nogood takes as a term and a gate.
const BYTES_PER_FACTOR: usize = 160;

/// Under the round's assumption, `test` has `value`. The cause names earlier deductions of the round.
#[derive(Clone, Copy, Debug)]
pub struct Deduction {
    pub test: Term,
    pub value: bool,
    pub cause: Cause<usize>,
}

/// `assumed` holds in no atom: the last deduction contradicts the one at `opposite`.
#[derive(Clone, Debug)]
pub struct Round {
    pub assumed: Term,
    pub deductions: Vec<Deduction>,
    pub opposite: usize,
}

pub fn rounds(circuit: &mut Circuit, terms: &mut Terms, nogoods: &[Nogood], bounds: Bounds) -> Attempt<Vec<Round>> {
    let (mut products, mut bytes) = (Vec::<GateId>::new(), 0);
    // Few nogoods take no time worth a look at the clock.
    let check = |bytes: usize| if nogoods.len() > FEW_NOGOODS { stay_within(bounds, bytes) } else { Ok(()) };
    for nogood in nogoods {
        bytes += nogood.len() * BYTES_PER_FACTOR;
        check(bytes)?;
        let literal = |&(gate, value): &(GateId, bool)| {
            let test = circuit.gates[gate as usize].term;
            if value { test } else { terms.not(test) }
        };
        let literals: Vec<Term> = nogood.iter().map(literal).collect();
        let product = terms.product(literals);
        products.push(circuit.gate(terms, product));
    }
    let mut needed = vec![false; circuit.gates.len()];
    needed[products[products.len() - 1] as usize] = true;
    let mut rounds = Vec::new();
    for (position, &product) in products.iter().enumerate().rev() {
        let earlier = &products[..position];
        if needed[product as usize] && !earlier.contains(&product) {
            circuit.restart();
            let mut refuted = earlier.iter().map(|&gate| circuit.assign(gate, false, Cause::Refuted));
            let conflict = refuted.find_map(Result::err).or_else(|| circuit.assume(product, true).err());
            let conflict =
                conflict.ok_or_else(|| Stop::Bug("a learned clause does not follow by propagation".into()))?;
            let round = explain(circuit, product, conflict, &mut needed);
            bytes += size_of_val(&round.deductions[..]);
            check(bytes)?;
            rounds.push(round);
        }
    }
    rounds.reverse();
    Ok(rounds)
}

/// Keeps the part of the trail that leads to `conflict`, and marks in `needed` the earlier rounds that it cites.
fn explain(circuit: &Circuit, assumed: GateId, conflict: Conflict, needed: &mut [bool]) -> Round {
    let mut used = vec![false; circuit.gates.len()];
    used[conflict.gate as usize] = true;
    let mut kept: Vec<Assignment> = Vec::new();
    for &assignment in [&conflict].into_iter().chain(circuit.trail.iter().rev()) {
        if used[assignment.gate as usize] {
            assignment.cause.map(|gate| used[gate as usize] = true);
            needed[assignment.gate as usize] |= assignment.cause == Cause::Refuted;
            kept.push(assignment);
        }
    }
    let term = |gate: GateId| circuit.gates[gate as usize].term;
    let mut position = vec![0; circuit.gates.len()];
    let mut deductions = Vec::with_capacity(kept.len());
    let mut opposite = 0;
    for Assignment { gate, value, cause } in kept.into_iter().rev() {
        deductions.push(Deduction { test: term(gate), value, cause: cause.map(|gate| position[gate as usize]) });
        opposite = std::mem::replace(&mut position[gate as usize], deductions.len() - 1);
    }
    Round { assumed: term(assumed), deductions, opposite }
}
