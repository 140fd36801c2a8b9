//! The search for a proof under hypotheses that are outside the decidable forms.
//!
//! The left side is multiplied out into words, and each is rewritten upwards until the oracle finds it below the right
//! side. A step applies a hypothesis, moves a word across a star, or removes a star by induction. The search makes no
//! theorem: only a finished plan is turned into a derivation. The problem is undecidable, so it may find nothing.

mod conditions;
mod context;
mod derivation;
mod draft;
mod induction;
mod judge;
mod moves;
mod rewrites;
mod simulation;
mod solver;
mod step;
#[cfg(test)]
mod tests;
mod word;
mod words;

use self::judge::{Halt, Judge, Metered};
use self::solver::Solver;
use super::given::backwards;
use super::{Given, Theory};
use crate::budget::Attempt;
use crate::certificate::{ChainId, Order};
use crate::kernel::Term;
use crate::prover::Workbench;

/// The work for one inequality at effort 0, and how many times more each level allows.
const FIRST_WORK: u64 = 20_000;
const WORK_FACTOR: u64 = 6;

type Claim = (Term, Order, Term);

/// A chain for the relation, if one is found with this much effort.
pub fn prove(
    bench: &mut Workbench,
    theory: &mut Theory,
    left: Term,
    order: Order,
    right: Term,
    effort: u32,
) -> Attempt<Option<ChainId>> {
    let (claim, givens) = ((left, order, right), [theory.general(), theory.decidable()].concat());
    if effort == 0
        && !theory.decidable().is_empty()
        && let Some(chain) = prove_by_rewriting(bench, &givens, claim)?
    {
        return Ok(Some(chain));
    }
    let work = FIRST_WORK.saturating_mul(WORK_FACTOR.saturating_pow(effort));
    search(Judge::new(bench, theory, work), &givens, claim)
}

/// A brief search in which the oracle knows no hypothesis. It finds less, but each use of one is a line of its own.
fn prove_by_rewriting(bench: &mut Workbench, givens: &[Given], claim: Claim) -> Attempt<Option<ChainId>> {
    search(Judge::new(bench, &mut Theory::default(), FIRST_WORK), givens, claim)
}

/// An equation is proved by one chain of equations if the plan for either inequality gives that, else by both plans.
fn search(judge: Judge, givens: &[Given], (left, order, right): Claim) -> Attempt<Option<ChainId>> {
    let Some(mut solver) = unless_spent(Solver::new(judge, givens, [left, right]))? else { return Ok(None) };
    let there = unless_spent(solver.plan(left, right))?.flatten();
    if let Some(plan) = &there
        && let Some(chain) = solver.moves.derive(left, order, right, plan)?
    {
        return Ok(Some(chain));
    }
    if order == Order::Below {
        return Ok(None);
    }
    let Some(back) = unless_spent(solver.plan(right, left))?.flatten() else { return Ok(None) };
    let moves = &mut solver.moves;
    if let Some(chain) = moves.derive(right, order, left, &back)? {
        let lines = moves.bench().chains[chain].lines.clone();
        let lines = backwards(moves.logic(), lines)?;
        return moves.bench().add_chain(lines).map(Some);
    }
    let Some(there) = there else { return Ok(None) };
    let premises = [moves.derive_below(left, right, &there)?, moves.derive_below(right, left, &back)?];
    Given::law(moves.bench(), "antisymmetry", &[], &premises)?.chain(moves.bench()).map(Some)
}

fn unless_spent<T>(result: Metered<T>) -> Attempt<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(Halt::Spent) => Ok(None),
        Err(Halt::Stopped(stop)) => Err(stop),
    }
}
