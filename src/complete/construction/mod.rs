//! The complete construction: a proof of any valid `e <= f`, and of an equation as two of them.
//!
//! The flow runs `e` against the automaton of `f`, whose edges then get theorems ([`steps`], [`edges`]). The runs that
//! lead to each state get a term ([`elimination`]). `e` is run once more, on [`assertions`] made of those terms ([`run`]).
//! It does not need the semiring's unit to be
//! its top. It costs some hundred steps a state, and `f` may have exponentially many states. So the
//! goal is first taken apart ([`assemble`]), and what both sides share is left unopened.

mod assemble;
mod assertions;
mod cover;
mod edges;
mod elimination;
mod execution;
#[cfg(test)]
mod flow_tests;
mod run;
mod steps;
mod summand;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

use crate::decide::flow::fixpoint::{Aim, Flow};
use crate::decide::flow::right::Right;
use crate::decide::oracle::Question;
use crate::decide::oracle::automaton::Automaton;
use crate::decide::oracle::peel::{self, Edit};
use crate::decide::stores::StoreFacts;
use crate::engine;
use crate::engine::Workbench;
use crate::proof::budget::{Attempt, Stop};
use crate::proof::certificate::{ChainId, Line, Outline, Reason};
use crate::proof::{Fact, Logic, Order};
use crate::trusted::kernel::Term;
use assertions::Assertions;
use edges::Edges;
use summand::Summands;
pub(super) use {edges::Edge, elimination::name_runs};

/// Up to this size, the pieces of a goal are worth a search for short derivations.
const LARGEST_READ: u64 = 400;

pub fn prove(bench: &mut Workbench, question: Question) -> Attempt<ChainId> {
    let (left, _, right) = question;
    if left == right {
        let fact = bench.logic.same(left)?;
        return bench.add_chain(vec![Line::plain(fact, Reason::Regrouping, Vec::new())]);
    }
    if [left, right].into_iter().any(|side| bench.oracle.uses_stores(&bench.logic, side))
        && let Some(fact) = execution::prove(&mut bench.logic, left, right)?
    {
        return bench.add_chain(vec![Line::plain(fact, Reason::Arithmetic, Vec::new())]);
    }
    if let Some(turned) = peel::turned(&bench.logic, question) {
        let chain = prove(bench, turned)?;
        let fact = bench.logic.flip(bench.fact(chain))?;
        return bench.add_chain(vec![Line::plain(fact, Reason::Chain(chain), Vec::new())]);
    }
    let peeled = bench.oracle.peel(&mut bench.logic, question)?;
    let is_small = bench.logic.is_no_larger(left, LARGEST_READ) && bench.logic.is_no_larger(right, LARGEST_READ);
    let flat = peeled.edits.iter().find_map(Edit::piece).unwrap_or((peeled.left, question.1, peeled.right));
    let is_one_piece = !peeled.is_collapsed && flat.0 != flat.2 && flat.2 == peeled.right;
    // The sides read best as they were written, so they are flattened only if that lets the proof leave parts closed.
    if is_one_piece && (is_small || bench.oracle.blocks(&mut bench.logic, flat)?.is_empty()) {
        by_invariants(bench, question)
    } else {
        assemble::prove(bench, question, &peeled, if is_small { &by_rewriting_or_invariants } else { &by_invariants })
    }
}

fn by_rewriting_or_invariants(bench: &mut Workbench, question: Question) -> Attempt<ChainId> {
    engine::derive(bench, question)?.map_or_else(|| by_invariants(bench, question), Ok)
}

fn by_invariants(bench: &mut Workbench, (left, order, right): Question) -> Attempt<ChainId> {
    let opaque = &bench.oracle.blocks(&mut bench.logic, (left, order, right))?;
    let (there, stores) = inclusion(bench, left, right, opaque, StoreFacts::default())?;
    if order == Order::Below {
        stores.discard(&mut bench.logic);
        return Ok(there);
    }
    if right == Term::ZERO {
        stores.discard(&mut bench.logic);
        let (fact, reason) = (bench.logic.by("below_zero", &[], &[bench.fact(there)])?, bench.cite("below_zero")?);
        return bench.add_chain(vec![Line::plain(fact, reason, vec![there])]);
    }
    let (back, stores) = inclusion(bench, right, left, opaque, stores)?;
    stores.discard(&mut bench.logic);
    let fact = bench.logic.antisymmetry(bench.fact(there), bench.fact(back))?;
    let reason = bench.cite("antisymmetry")?;
    bench.add_chain(vec![Line::plain(fact, reason, vec![there, back])])
}

/// `stores` is handed on, as both inclusions of an equation move the same stores over the same terms.
fn inclusion(
    bench: &mut Workbench,
    lower: Term,
    upper: Term,
    opaque: &FxHashSet<Term>,
    stores: StoreFacts,
) -> Attempt<(ChainId, StoreFacts)> {
    let logic = &mut bench.logic;
    let method = bench.oracle.method(logic, lower, upper, opaque)?;
    let mut right = Right::new(logic, Automaton::new(opaque.clone(), true), stores, method, upper);
    let proved = by_flow(logic, &mut right, lower);
    let stores = right.discard(logic);
    let (mut fact, outline) = proved.map_err(|stop| stores.blame(logic, stop))?;
    if method.with_stores {
        let empty_store = logic.by("one_left", &[upper], &[])?;
        fact = logic.then(fact, empty_store)?;
    }
    Ok((bench.add_chain(vec![Line::plain(fact, Reason::Invariant(outline), Vec::new())])?, stores))
}

/// `lower <= F0`, for the first state of `right`.
fn by_flow(logic: &mut Logic, right: &mut Right, lower: Term) -> Attempt<(Fact, Outline)> {
    let flow = Flow::solve(logic, right, lower, Aim::Prove)?;
    if flow.halted.is_some() {
        return Err(Stop::Bug("the construction met a false goal".into()));
    }
    let assertions = Assertions::new(logic, &flow);
    let mut edges = Edges::new(logic, right, &flow)?;
    let first = edges.term(logic, right, 0);
    let runs = name_runs(logic, first, edges.node_count(), &edges.all)?;
    run::prove(Summands::new(logic, right, &mut edges, &flow, &runs, &assertions), &assertions)
}
