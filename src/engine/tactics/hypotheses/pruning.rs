//! Removing from a long program the branches that the hypotheses rule out, until algebra does the rest.
//!
//! A long program has too many moves for a search by depth. But a move that makes it shorter is seldom wrong, so one is
//! taken after another with no search. Where there is none, a test is first asserted, and then moved.

use super::moves::moves;
use super::occurrence::at_root;
use crate::engine::memo::{Reach, TermMove};
use crate::engine::path::{Path, Shortest};
use crate::engine::search::{Deferred, Search, Subgoal};
use crate::engine::tidy::{Expr, GuardedWord};
use crate::trusted::certificate::Order;

/// In a shorter word, the search by depth finds the same steps.
const FEWEST_LETTERS: u32 = 12;
const NESTING: u32 = 3;

pub fn prune(search: &mut Search, Subgoal { left: e, right: f, .. }: Subgoal, depth: u32, best: &mut Shortest) {
    // More depth would give the same steps.
    if depth > 0 || search.letters(e) < FEWEST_LETTERS || search.is_sum(e) {
        return;
    }
    let mut path = Path::empty(e);
    while !search.has_credit(path.to, Order::Below, f) {
        let Some(step) = next_steps(search, path.to, f) else { return };
        path = path.then(&step);
    }
    best.offer(Some(search.and_credit(path, Order::Below, f)));
}

fn next_steps(search: &mut Search, e: Expr, f: Expr) -> Option<Path> {
    if let Some(step) = shrinking(search, e, f) {
        return (step.path)(search);
    }
    let (letters, mut assertions) = (GuardedWord::of(search, e).letters, Vec::new());
    at_root(search, e, Order::Below, &mut assertions);
    assertions.retain(|step| GuardedWord::of(search, step.to).letters == letters);
    let (first, second) = assertions.iter().find_map(|first| Some((first, shrinking(search, first.to, f)?)))?;
    Some((first.path)(search)?.then(&(second.path)(search)?))
}

/// The move that takes most letters from `e`, and seems to keep it below `f`.
fn shrinking(search: &mut Search, e: Expr, f: Expr) -> Option<TermMove<Deferred>> {
    let mut steps = moves(search, e, Reach { mode: search.mode, order: Order::Below, nesting: NESTING }).to_vec();
    steps.retain(|step| search.letters(step.to) < search.letters(e) && !search.is_sum(step.to));
    steps.sort_by_key(|step| search.letters(step.to));
    steps.into_iter().find(|step| search.holds(step.to, f))
}
