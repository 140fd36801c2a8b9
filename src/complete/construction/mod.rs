//! The complete construction: a proof of any valid `e <= f`, and of an equation as two of them.
//!
//! `f` becomes a deterministic automaton ([`edges`]). The runs that lead to each state get a term ([`elimination`]).
//! `e` is then run on assertions made of those terms ([`flow`], [`run`]). It does not need the semiring's unit to be
//! its top. It costs some hundred steps a state, and `f` may have exponentially many states. So the
//! goal is first taken apart ([`assemble`]), and what both sides share is left unopened ([`opaque`]).

mod assemble;
mod edges;
mod elimination;
mod flow;
mod run;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

use super::Workbench;
use crate::decide::oracle::automaton::Automaton;
use crate::decide::oracle::peel::Edit;
use crate::decide::oracle::{Question, opaque};
use crate::engine::rewriting;
use crate::proof::budget::Attempt;
use crate::trusted::certificate::{ChainId, Line, Order, Reason};
use crate::trusted::kernel::Term;
use edges::Edges;
use flow::Flow;
pub(super) use {edges::Edge, elimination::name_runs};

/// More states than a reader would go through.
const OUTLINE_STATES: usize = 24;
/// Up to this size, the pieces of a goal are worth a search for short derivations.
const LARGEST_READ: u64 = 400;

pub fn prove(bench: &mut Workbench, question: Question) -> Attempt<ChainId> {
    let (left, _, right) = question;
    if left == right {
        let fact = bench.logic.same(left)?;
        return bench.add_chain(vec![Line::plain(fact, Reason::Regrouping, Vec::new())]);
    }
    let peeled = bench.oracle.peel(&mut bench.logic, question)?;
    let is_small = bench.logic.is_no_larger(left, LARGEST_READ) && bench.logic.is_no_larger(right, LARGEST_READ);
    let flat = peeled.edits.iter().find_map(Edit::piece).unwrap_or((peeled.left, question.1, peeled.right));
    let is_one_piece = flat.0 != flat.2 && flat.2 == peeled.right;
    // The sides read best as they were written, so they are flattened only if that lets the proof leave parts closed.
    if is_one_piece && (is_small || opaque::blocks(&mut bench.logic, flat)?.is_empty()) {
        by_invariants(bench, question)
    } else {
        assemble::prove(bench, question, &peeled, if is_small { &by_rewriting_or_invariants } else { &by_invariants })
    }
}

fn by_rewriting_or_invariants(bench: &mut Workbench, (left, order, right): Question) -> Attempt<ChainId> {
    rewriting::derive(bench, left, order, right)?.map_or_else(|| by_invariants(bench, (left, order, right)), Ok)
}

fn by_invariants(bench: &mut Workbench, (left, order, right): Question) -> Attempt<ChainId> {
    let opaque = &opaque::blocks(&mut bench.logic, (left, order, right))?;
    let there = inclusion(bench, left, right, opaque)?;
    if order == Order::Below {
        return Ok(there);
    }
    let back = inclusion(bench, right, left, opaque)?;
    let fact = bench.logic.antisymmetry(bench.fact(there), bench.fact(back))?;
    let reason = bench.cite("antisymmetry")?;
    bench.add_chain(vec![Line::plain(fact, reason, vec![there, back])])
}

fn inclusion(bench: &mut Workbench, left: Term, right: Term, opaque: &FxHashSet<Term>) -> Attempt<ChainId> {
    let logic = &mut bench.logic;
    let mut edges = Edges::new(logic, Automaton::new(opaque.clone(), true), right);
    let flow = Flow::solve(logic, &mut edges, left)?;
    let runs = elimination::name_runs(logic, right, edges.automaton.len(), &edges.all)?;
    let (fact, outline) = run::prove(logic, &mut edges, &flow, &runs, right)?;
    logic.budget.release(flow.bytes);
    edges.automaton.discard(logic);
    bench.add_chain(vec![Line::plain(fact, Reason::Invariant(outline), Vec::new())])
}
