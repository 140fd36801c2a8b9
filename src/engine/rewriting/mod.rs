//! Short derivations, as a textbook would print them. `docs/derivations.md` describes the search.
//!
//! The search works on tidy terms ([`tidy`]) and asks the oracle before it pursues a subgoal. It makes no theorem: only
//! the derivation that it settles on is replayed in the kernel. Fuel bounds it, so the result is the same on every run.

mod below;
mod display;
mod equal;
mod guess;
mod invariant;
mod laws;
mod matching;
mod opening;
mod path;
mod pattern;
mod polish;
mod replay;
mod samples;
mod saturate;
mod search;
mod simplify;
#[cfg(test)]
mod tests;
mod tidy;

pub use tidy::Tidy;

use self::equal::{PAGE, fuel_worth_spending};
use self::laws::{Law, laws};
use self::path::Path;
use self::replay::Replay;
use self::search::Search;
use self::tidy::{Expr, Shape};
use crate::complete::Workbench;
use crate::proof::budget::{Attempt, Stop};
use crate::trusted::certificate::{ChainId, Order};
use crate::trusted::kernel::{Node, Sort, Term};

/// Each side, written out, may have so many symbols. A derivation of larger terms is not read.
const MAX_SYMBOLS: u64 = 300;
/// How many inductions and other openings may be stacked.
const MAX_DEPTH: u32 = 6;
/// For all depths together. A unit takes about a microsecond.
const FUEL: u32 = 400_000;
/// For the derivation of each depth.
const POLISHING_FUEL: u32 = 25_000;

/// Derives a relation that holds without hypotheses, if that can be done in a few lines.
pub fn derive(bench: &mut Workbench, left: Term, order: Order, right: Term) -> Attempt<Option<ChainId>> {
    let is_readable = [left, right].iter().all(|&side| bench.logic.is_no_larger(side, MAX_SYMBOLS));
    // In a semiring of one element every weight is both the unit and zero, so tidy forms do not tell terms apart.
    if !is_readable || bench.logic.semiring().size().expect("todo") == 1 {
        return Ok(None);
    }
    let Some(mut tidy) = Tidy::new(&bench.logic, &[left, right]) else { return Ok(None) };
    let [from, to] = [left, right].map(|side| tidy.exprs.read(&bench.logic, side));
    let path = if from == to {
        Some(Path::empty(from))
    } else {
        let is_claim = bench.logic.kernel.statement().claim.oriented() == (left, order, right);
        let mut search = Search::new(bench, &mut tidy, [from, to]);
        if is_claim && let Some(law) = laws().iter().find(|law| restates(&mut search, law, from, to)) {
            search.first_banned = law.number;
        }
        find(search, from, order, to)?
    };
    match path.map(|path| Replay::new(bench, &mut tidy, [left, right]).chain(left, &path, right)).transpose() {
        // A slip in the search must not cost the user a proof that the construction would give.
        Err(Stop::Bug(_)) if !cfg!(debug_assertions) => Ok(None),
        outcome => outcome,
    }
}

/// Searches ever deeper, for as long as a shorter derivation is worth the fuel.
fn find(mut search: Search, from: Expr, order: Order, to: Expr) -> Attempt<Option<Path>> {
    let (mut best, mut spent) = (None::<Path>, 0);
    // Small goals are the ones that people put in papers, and there a deeper search is cheap.
    let thrift = if search.is_small(from, to) { 1 } else { 3 };
    for depth in 0..=MAX_DEPTH {
        search.fuel = FUEL - spent;
        let found = search.goal(from, order, to, depth);
        spent = FUEL - search.fuel;
        search.fuel = POLISHING_FUEL;
        let found = found.filter(|_| search.stop.is_none()).map(|path| search.improve(&path));
        if let Some(stop) = search.stop {
            return Err(stop);
        }
        best = best.into_iter().chain(found).min_by_key(|path| (path.lines_as_chain() > PAGE, path.effort()));
        let lines = best.as_ref().map_or(u32::MAX, Path::lines_as_chain);
        if spent >= FUEL.min(fuel_worth_spending(lines) / thrift) {
            break;
        }
    }
    Ok(best)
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
                Node::Metavariable(Sort::Test, _) => search.test_names().contains(value),
                _ => matches!(search.shape(*value), Shape::Action(_)),
            };
            is_name && !values[..slot].contains(value)
        })
    })
}
