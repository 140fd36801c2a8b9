//! The smallest term that the graph holds in the class of an expression.
//!
//! The class grows from its smallest members: by the laws, by the hypotheses, and by proposals that the oracle accepts,
//! which are united on credit. Only the way to the term that is extracted is then derived.

mod propose;
mod spell;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use self::propose::proposals;
use self::spell::Speller;
pub use self::spell::written_size;
use super::assumptions::{Assumptions, Decider};
use super::judge::Mode;
use super::path::{Path, Shortest};
use super::search::{SHORT, Search, Subgoal};
use super::session::{SEARCHABLE, Session};
use super::settle::{by_algebra, by_hypotheses, left_to_decider, settled};
use super::tactics::{Laws, PAGE, by_laws, by_moves, reductions};
use super::tidy::Expr;
use super::workbench::Workbench;
use crate::proof::Order;
use crate::proof::budget::Attempt;
use crate::proof::certificate::ChainId;
use crate::terms::Spelling;
use crate::trusted::kernel::Term;

/// For the first result, which uses only the laws that make a term smaller, and for growing the class.
const REDUCING_FUEL: u32 = 30_000;
const GROWING_FUEL: u32 = 2_000_000;
/// For a derivation of the result that does not follow the way in which it was found.
const DERIVING_FUEL: u32 = 60_000;
/// The class stops growing after so many rounds that find nothing smaller.
const IDLE_ROUNDS: u32 = 40;
/// How much larger than the best a term may be and still be grown from.
const SLACK: u64 = 4;
/// How many of a term's proposals are taken up, the smallest first.
const PROPOSALS_TAKEN: usize = 4;

/// A term that equals the expression.
pub struct Simpler {
    pub term: Term,
    /// That of the expression, with the forms of this term.
    pub spelling: Spelling,
    pub chain: ChainId,
}

/// Replaces `best`, which starts as the expression itself, by ever smaller terms. At a limit it is the best so far.
pub fn simplify(
    bench: &mut Workbench,
    assumptions: Assumptions,
    decider: &mut dyn Decider,
    best: &mut Simpler,
) -> Attempt<()> {
    let (question, spelling) = ((best.term, Order::Equal, best.term), best.spelling.clone());
    let mode = if assumptions.decidable.is_empty() { Mode::Rewriting } else { Mode::Deciding };
    let Some(mut session) = Session::open(bench, question, &assumptions, Some(decider), SEARCHABLE) else {
        return Ok(());
    };
    let (start, mut speller) = (session.goal.left, Speller::new(&mut session.search, &spelling));

    let reduced =
        session.search.apart(Mode::Algebra, REDUCING_FUEL, |search| reductions(search, start, Laws::Unconditional, 2));
    let reduced = reduced.into_iter().min_by_key(|path| speller.size(&mut session.search, path.to));
    keep_if_smaller(&mut session, &mut speller, reduced.clone(), best)?;

    let smallest = session.search.apart(mode, GROWING_FUEL, |search| grow(search, &mut speller, start));
    let sizes = [smallest, reduced.map_or(start, |path| path.to)].map(|it| speller.size(&mut session.search, it));
    let path = (sizes[0] < sizes[1]).then(|| derivation(&mut session.search, Subgoal::equal(start, smallest), mode));
    keep_if_smaller(&mut session, &mut speller, path.flatten(), best)
}

fn keep_if_smaller(
    session: &mut Session,
    speller: &mut Speller,
    path: Option<Path>,
    best: &mut Simpler,
) -> Attempt<()> {
    let (mut spelling, end) = (best.spelling.clone(), path.as_ref().map_or(session.goal.left, |path| path.to));
    let term = speller.term(&mut session.search, end, &mut spelling.forms);
    let terms = &session.search.bench.logic;
    let is_smaller = written_size(terms, &spelling, term) < written_size(terms, &best.spelling, best.term);
    if let Some(chain) = session.chain(path.filter(|_| is_smaller), term)? {
        *best = Simpler { term, spelling, chain };
    }
    Ok(())
}

/// Grows the class of `start`, and extracts the member that is shortest to write.
fn grow(search: &mut Search, speller: &mut Speller, start: Expr) -> Expr {
    let mut rank = |search: &mut Search, expr: Expr| (speller.size(search, expr), search.size(expr), expr);
    let mut best = rank(search, start);
    let (mut pending, mut members) = (BinaryHeap::from([Reverse(best)]), FxHashSet::from_iter([start]));
    let mut idle = 0;
    while let Some(Reverse(member @ (size, _, expr))) = pending.pop().filter(|next| next.0.0 <= best.0 + SLACK) {
        idle = if size < best.0 { 0 } else { idle + 1 };
        best = if size < best.0 { member } else { best };
        if idle > IDLE_ROUNDS || !search.spend(1) {
            break;
        }
        let mut proposed = Vec::from_iter(proposals(search, expr).into_iter().filter(|it| !members.contains(it)));
        proposed.sort_by_cached_key(|&proposal| rank(search, proposal));
        let mut found = Vec::new();
        for proposal in proposed {
            if found.len() == PROPOSALS_TAKEN || rank(search, proposal).0 > size {
                break;
            } else if search.has_credit(expr, Order::Equal, proposal) {
                let credit = search.credit(expr, Order::Equal, proposal);
                search.record(&credit);
                found.push(proposal);
            }
        }
        found.extend(by_laws(search, expr).into_iter().map(|(next, _)| next));
        if search.has_own_laws || search.rewriters.iter().any(|rewriters| !rewriters.is_empty()) {
            found.extend(by_moves(search, expr).into_iter().map(|(next, _)| next));
        }
        pending.extend(found.into_iter().filter(|&next| members.insert(next)).map(|next| Reverse(rank(search, next))));
    }
    best.2
}

/// The way in which the result was found is seldom the shortest, so it is first derived afresh.
fn derivation(search: &mut Search, goal: Subgoal, mode: Mode) -> Option<Path> {
    let has_credit = |search: &mut Search, mode: Mode| {
        search.apart(mode, GROWING_FUEL, |search| search.has_credit(goal.left, Order::Equal, goal.right))
    };
    let found = search.apart(mode, GROWING_FUEL, |search| search.explain(goal, u32::MAX));
    let mut best = Shortest(match has_credit(search, Mode::Rewriting) {
        true => by_algebra(search, goal),
        false => by_hypotheses(search, goal, Mode::Rewriting, DERIVING_FUEL),
    });
    if let Some(found) = found.filter(|found| best.lines() > 4 * SHORT || found.lines() < best.lines()) {
        best.offer(settled(search, &found));
    }
    if best.lines() > 2 * PAGE && has_credit(search, mode) {
        best.offer(left_to_decider(search, goal));
    }
    best.0
}
