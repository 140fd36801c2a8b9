//! The search for a proof under hypotheses that are outside the decidable forms.
//!
//! The left side is multiplied out into words, and each is rewritten upwards until the oracle finds it below the right
//! side. A step applies a hypothesis, moves a word across a star, or removes a star by induction. The search makes no
//! theorem: only a finished plan is turned into a derivation. The problem is undecidable, so it may find nothing.

mod conditions;
mod context;
mod derivation;
mod distance;
mod draft;
mod induction;
mod instances;
mod judge;
mod moves;
mod outline;
mod rewrites;
mod simulation;
mod solver;
mod step;
#[cfg(test)]
mod tests;
mod word;
mod words;

use self::judge::{Halt, Judge, Metered};
use self::moves::Mode;
use self::outline::Blocks;
use self::solver::Solver;
use super::given::backwards;
use super::{Given, Theory};
use crate::complete::Workbench;
use crate::proof::budget::Attempt;
use crate::trusted::certificate::{ChainId, Order};
use crate::trusted::kernel::{Node, Term};

/// The work for one inequality at effort 0, and how many times more each level allows.
const FIRST_WORK: u64 = 20_000;
const WORK_FACTOR: u64 = 6;
/// The work that it is worth to turn a proof by antisymmetry into one chain of equations.
const LOSSLESS_WORK: u64 = 60_000;
/// A goal with more symbols on a side is first tried with what its sides share as blocks.
const LARGE: u64 = 40;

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
    let assumed: Vec<Term> = theory.general().iter().flat_map(|given| [given.fact.left, given.fact.right]).collect();
    let outlines = [
        (blocks_if_large(bench, claim), work),
        (Some(Blocks::default()), work),
        // A hypothesis about whole programs may be of use as it stands, and of none once it is multiplied out.
        (Blocks::shared(&bench.logic, &[left, right], &assumed), work / WORK_FACTOR),
    ];
    for (blocks, work) in outlines {
        let Some(blocks) = blocks else { continue };
        let judge = Judge::new(bench, theory, blocks, work);
        let Some(mut solver) = unless_spent(Solver::new(judge, &givens, claim, Mode::Upwards))? else { continue };
        let mut found = solver.prove(claim, work)?;
        // Instances make the search wider, so they come second: a lemma never spoils a proof that does not need it.
        if found.is_none() && solver.use_lemmas(&givens, claim, work)? {
            found = solver.prove(claim, work)?;
        }
        if found.is_some() {
            return Ok(found);
        }
    }
    Ok(None)
}

fn blocks_if_large(bench: &Workbench, (left, _, right): Claim) -> Option<Blocks> {
    let is_large = [left, right].iter().any(|&side| bench.logic.tree_size(side) > LARGE);
    is_large.then(|| Blocks::shared(&bench.logic, &[left], &[right])).flatten()
}

/// A brief search in which the oracle knows no hypothesis. It finds less, but each use of one is a line of its own.
fn prove_by_rewriting(bench: &mut Workbench, givens: &[Given], claim: Claim) -> Attempt<Option<ChainId>> {
    let (mut theory, mut givens) = (Theory::default(), givens.to_vec());
    for index in 0..givens.len() {
        givens.extend(complement(bench, &givens[index])?);
    }
    let mut search = |bench: &mut Workbench, mode: Mode, work: u64| {
        let blocks = blocks_if_large(bench, claim).unwrap_or_default();
        let solver = unless_spent(Solver::new(Judge::new(bench, &mut theory, blocks, work), &givens, claim, mode))?;
        solver.map_or(Ok(None), |mut solver| solver.prove(claim, work))
    };
    let Some(chain) = search(bench, Mode::Upwards, FIRST_WORK)? else { return Ok(None) };
    let is_in_halves = claim.1 == Order::Equal && bench.chains[chain].lines.iter().any(|line| line.premises.len() == 2);
    let shorter = if is_in_halves { search(bench, Mode::Lossless, LOSSLESS_WORK)? } else { None };
    Ok(shorter.or(Some(chain)))
}

/// `!b x = x !c`, if the given is `b x = x c`. Without it each use would be a split into cases.
fn complement(bench: &mut Workbench, given: &Given) -> Attempt<Option<Given>> {
    for reading in given.readings(&mut bench.logic)? {
        let terms = &bench.logic;
        if let (Node::Seq(b, x), Node::Seq(y, c)) = (terms.node(reading.fact.left), terms.node(reading.fact.right))
            && (reading.fact.order, x) == (Order::Equal, y)
            && terms.is_test(b)
            && terms.is_test(c)
        {
            let premise = reading.chain(bench)?;
            return Given::law(bench, "commuting_complement", &[], &[premise]).map(Some);
        }
    }
    Ok(None)
}

impl Solver<'_> {
    /// An equation is one chain of equations if the plan for either inequality gives that, else it takes both plans.
    fn prove(&mut self, (left, order, right): Claim, work: u64) -> Attempt<Option<ChainId>> {
        let there = unless_spent(self.plan(left, right, work))?.flatten();
        if let Some(plan) = &there
            && let Some(chain) = self.moves.derive(left, order, right, plan)?
        {
            return Ok(Some(chain));
        }
        if order == Order::Below {
            return Ok(None);
        }
        let Some(back) = unless_spent(self.plan(right, left, work))?.flatten() else { return Ok(None) };
        let moves = &mut self.moves;
        if let Some(chain) = moves.derive(right, order, left, &back)? {
            let lines = moves.bench().chains[chain].lines.clone();
            let lines = backwards(moves.logic(), lines)?;
            return moves.bench().add_chain(lines).map(Some);
        }
        let Some(there) = there else { return Ok(None) };
        let premises = [moves.derive_below(left, right, &there)?, moves.derive_below(right, left, &back)?];
        Given::law(moves.bench(), "antisymmetry", &[], &premises)?.chain(moves.bench()).map(Some)
    }
}

fn unless_spent<T>(result: Metered<T>) -> Attempt<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(Halt::Spent) => Ok(None),
        Err(Halt::Stopped(stop)) => Err(stop),
    }
}
