//! The complete construction: a proof of any valid `e <= f`, and of an equation as two of them.
//!
//! `f` becomes a deterministic automaton ([`edges`]). The runs that lead to each state get a term ([`elimination`]).
//! `e` is then run on assertions made of those terms ([`flow`], [`run`]). It does not need the semiring's unit to be
//! its top. It costs some hundred steps a state, and `f` may have exponentially many states.

mod edges;
mod elimination;
mod flow;
mod run;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

use super::Workbench;
use crate::budget::Attempt;
use crate::certificate::{ChainId, Line, Order, Reason};
use crate::kernel::Term;
use crate::oracle::Question;
use crate::oracle::automaton::Automaton;
use edges::Edges;
use flow::Flow;

pub fn prove(bench: &mut Workbench, question: Question) -> Attempt<ChainId> {
    by_invariants(bench, question, &FxHashSet::default())
}

/// The relation must hold even with the terms in `opaque` read as actions.
fn by_invariants(bench: &mut Workbench, (left, order, right): Question, opaque: &FxHashSet<Term>) -> Attempt<ChainId> {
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
