//! Short derivations, as a textbook would print them. `docs/derivations.md` describes the search.
//!
//! The search works on tidy terms ([`tidy`]) and asks the oracle before it pursues a subgoal. It makes no theorem: only
//! the derivation that it settles on is replayed in the kernel. Fuel bounds it, so the result is the same on every run.

mod below;
mod display;
mod equal;
mod laws;
mod matching;
mod opening;
mod path;
mod pattern;
mod replay;
mod samples;
mod saturate;
mod search;
mod simplify;
#[cfg(test)]
mod tests;
mod tidy;

pub use tidy::Tidy;

use self::laws::{Law, laws};
use self::path::Shortest;
use self::replay::Replay;
use self::search::Search;
use self::tidy::{Expr, Shape};
use super::Workbench;
use crate::budget::Attempt;
use crate::certificate::{ChainId, Order};
use crate::kernel::{Node, Sort, Term, Terms};

/// Both sides together, written out, may have so many symbols. A derivation of larger terms is not read.
const MAX_SYMBOLS: usize = 300;
/// The search goes deeper while it has no derivation this short.
const GOOD_LENGTH: u32 = 24;
const MAX_DEPTH: u32 = 6;
const FUEL: u32 = 400_000;

/// Derives a relation that holds without hypotheses, if that can be done in a few lines.
pub fn derive(bench: &mut Workbench, left: Term, order: Order, right: Term) -> Attempt<Option<ChainId>> {
    if !is_small(&bench.logic, [left, right]) {
        return Ok(None);
    }
    let Some(mut tidy) = Tidy::new(&bench.logic, &[left, right]) else { return Ok(None) };
    let [from, to] = [left, right].map(|side| tidy.exprs.read(&bench.logic, side));
    let is_claim = bench.logic.kernel.statement().claim.oriented() == (left, order, right);

    let mut search = Search::new(bench, &mut tidy, [from, to]);
    search.fuel = FUEL;
    if is_claim && let Some(law) = laws().iter().find(|law| restates(&mut search, law, from, to)) {
        search.first_banned = law.number;
    }
    let mut best = Shortest::default();
    for depth in 0..=MAX_DEPTH {
        best.offer(search.goal(from, order, to, depth));
        if best.lines() <= GOOD_LENGTH || search.fuel == 0 {
            break;
        }
    }
    if let Some(stop) = search.stop {
        return Err(stop);
    }
    best.0.map(|path| Replay::new(bench, &mut tidy, [left, right]).chain(left, &path, right)).transpose()
}

/// Stops counting at the limit, so it is quick on terms of any size.
fn is_small(terms: &Terms, sides: [Term; 2]) -> bool {
    let mut pending = Vec::from(sides);
    for _ in 0..=MAX_SYMBOLS {
        let Some(term) = pending.pop() else { return true };
        pending.extend(terms.node(term).parts());
    }
    false
}

/// Whether the goal is `law` itself, with a name for each variable. It is then derived from the laws before that one.
fn restates(search: &mut Search, law: &Law, left: Expr, right: Expr) -> bool {
    if law.is_basic() || !law.premises.is_empty() {
        return false;
    }
    let readings = [search.conclusions(law, left, right), search.conclusions(law, right, left)];
    readings.concat().iter().any(|bindings| {
        let values: Vec<Expr> = bindings.iter().flatten().copied().collect();
        law.variables.iter().zip(&values).enumerate().all(|(slot, (variable, value))| {
            let is_name = match variable {
                Node::Variable(Sort::Test, _) => search.test_names().contains(value),
                _ => matches!(search.shape(*value), Shape::Action(_)),
            };
            is_name && !values[..slot].contains(value)
        })
    })
}
