//! The ways into the engine for a goal, and what each may spend.

use super::assumptions::{Assumptions, Decider};
use super::judge::Mode;
use super::path::Path;
use super::search::SHORT;
use super::session::{READABLE, SEARCHABLE, Session, Setup};
use super::settle::{by_algebra, by_hypotheses, by_pruning};
use super::tactics::assume_instances;
use super::workbench::Workbench;
use crate::decide::oracle::Question;
use crate::proof::budget::{Attempt, Stop};
use crate::proof::certificate::ChainId;
use crate::trusted::kernel::Node;

/// The fuel under hypotheses at effort 0, and how many times more each level allows.
const FIRST_FUEL: u32 = 60_000;
const FUEL_FACTOR: u32 = 6;
/// The most hypotheses with which a decided claim is searched for a shorter proof.
const FEW_HYPOTHESES: usize = 12;
/// What that search may take, by the most lines of the proof in hand.
const SHORTENING_FUEL: [(usize, u32); 4] = [(3, 0), (15, 30_000), (40, 300_000), (usize::MAX, 1_500_000)];

/// Derives a relation without hypotheses, if that can be done in a few lines.
///
/// A program transformation often holds whatever its statements cost. Its derivation reads best with each weight left
/// on its statement, so that is tried first.
pub fn derive(bench: &mut Workbench, question: Question) -> Attempt<Option<ChainId>> {
    let (terms, sides) = (&bench.logic, [question.0, question.2]);
    let is_weighted = sides.iter().all(|&side| terms.is_no_larger(side, READABLE.symbols))
        && terms.subterms(sides).into_iter().any(|term| matches!(terms.node(term), Node::Scale(..)));
    let hiding = Setup { hides_weights: true, ..READABLE };
    let in_place = if is_weighted { derive_as(bench, question, hiding)? } else { None };
    if in_place.is_some_and(|chain| bench.length(chain) <= SHORT as usize) {
        return Ok(in_place);
    }
    let moved = derive_as(bench, question, READABLE)?;
    Ok(in_place.into_iter().chain(moved).min_by_key(|&chain| bench.length(chain)))
}

fn derive_as(bench: &mut Workbench, question: Question, setup: Setup) -> Attempt<Option<ChainId>> {
    let Some(mut session) = Session::open(bench, question, &Assumptions::default(), None, setup) else {
        return Ok(None);
    };
    let Session { search, goal, .. } = &mut session;
    let mut may_be_true =
        || search.apart(Mode::Algebra, FIRST_FUEL, |it| it.is_true(goal.left, goal.order, goal.right));
    if setup.hides_weights && !may_be_true() {
        return Ok(None);
    }
    let path = match () {
        _ if goal.left == goal.right => Some(Path::empty(goal.left)),
        _ if search.has_own_laws => by_hypotheses(search, *goal, Mode::Rewriting, FIRST_FUEL),
        _ => by_algebra(search, *goal),
    };
    session.chain(path, question.2)
}

/// Derives a relation from the assumptions, if that can be done with this much effort.
pub fn derive_under(
    bench: &mut Workbench,
    question: Question,
    assumptions: &Assumptions,
    decider: &mut dyn Decider,
    effort: u32,
) -> Attempt<Option<ChainId>> {
    let Some(mut session) = Session::open(bench, question, assumptions, Some(decider), SEARCHABLE) else {
        return Ok(None);
    };
    let fuel = FIRST_FUEL.saturating_mul(FUEL_FACTOR.saturating_pow(effort));
    // Where each use of a hypothesis is a step of the search, it is a line of its own. That finds less, and reads better.
    let modes = match assumptions.decidable.is_empty() {
        true => &[(Mode::Rewriting, fuel)][..],
        false => &[(Mode::Rewriting, fuel / 2), (Mode::Deciding, fuel / 2)],
    };
    let Session { search, goal, hypotheses, lemmas, .. } = &mut session;
    let mut path = modes.iter().find_map(|&(mode, fuel)| by_hypotheses(search, *goal, mode, fuel));
    // Instances make the search wider, so they come second: a lemma never spoils a proof that does not need it.
    if path.is_none() {
        let subjects = Vec::from_iter(
            [goal.left, goal.right].into_iter().chain(hypotheses.iter().flat_map(|it| [it.from, it.to])),
        );
        let has_grown = search.apart(modes[modes.len() - 1].0, fuel, |search| {
            lemmas.iter().filter(|lemma| assume_instances(search, lemma, &subjects)).count() > 0
        });
        if has_grown {
            search.retry();
            path = modes.iter().find_map(|&(mode, fuel)| by_hypotheses(search, *goal, mode, fuel));
        }
    }
    session.chain(path, question.2)
}

/// The shorter of `chain`, which the decider gave, and a derivation that uses the hypotheses as rules.
pub fn shorten(
    bench: &mut Workbench,
    question: Question,
    assumptions: &Assumptions,
    decider: &mut dyn Decider,
    chain: ChainId,
) -> ChainId {
    let length = bench.length(chain);
    let fuel = SHORTENING_FUEL.iter().find(|&&(lines, _)| length <= lines).map_or(0, |&(_, fuel)| fuel);
    let mut attempt = || {
        let is_worth_it =
            fuel > 0 && (1..=FEW_HYPOTHESES).contains(&(assumptions.decidable.len() + assumptions.general.len()));
        let setup = Setup { symbols: 2 * READABLE.symbols, ..SEARCHABLE };
        let session = is_worth_it.then(|| Session::open(bench, question, assumptions, Some(decider), setup));
        let Some(mut session) = session.flatten() else { return Ok(None) };
        let Session { search, goal, .. } = &mut session;
        let path = by_hypotheses(search, *goal, Mode::Rewriting, fuel).or_else(|| by_pruning(search, *goal, fuel));
        session.chain(path, question.2)
    };
    // The claim has its proof, so a limit that the search reaches costs nothing.
    let searched = attempt();
    debug_assert!(!matches!(searched, Err(Stop::Bug(_))), "{searched:?}");
    searched.ok().flatten().filter(|&other| bench.length(other) < length).unwrap_or(chain)
}
