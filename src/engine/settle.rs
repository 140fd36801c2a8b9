//! Whole searches for one subgoal, and settling the steps that a search under hypotheses took on credit.

use super::judge::Mode;
use super::path::{Instance, Path, Places, Shortest};
use super::search::{SHORT, Search, Subgoal};
use super::session::fact;
use super::tactics::{PAGE, Pruning, fuel_worth_spending, improve, is_small, prunings, whole_goal};
use super::tidy::Expr;
use crate::proof::certificate::{Line, Reason};
use crate::trusted::stack::deep;

/// By algebra: how many inductions and other openings may be stacked, and the fuel for all depths together.
const MAX_DEPTH: u32 = 6;
const FUEL: u32 = 400_000;
/// For polishing one derivation.
const POLISHING_FUEL: u32 = 25_000;
/// A derivation with more lines than these gets a thorough search, and then a deeper one, with this much fuel a line.
const THOROUGH_ABOVE: [u32; 2] = [12, 15];
const THOROUGH_FUEL: u32 = 8_000;
/// Under hypotheses no branch costs more. It only ends the search where there are few terms to reach.
const MAX_COST: u32 = 60;
/// For a credit that rests on the decidable hypotheses, before it is left to their own procedure.
const DECIDED_FUEL: u32 = 100_000;

/// Derives a subgoal that holds by algebra. It searches ever deeper, for as long as a shorter derivation is worth the fuel.
pub fn by_algebra(search: &mut Search, goal: Subgoal) -> Option<Path> {
    let (mut best, mut spent, mut last_depth) = (None::<Path>, 0, 0);
    let mut keep = |search: &mut Search, found: Option<Path>| {
        let found = found.map(|path| polished(search, &path));
        best = best.take().into_iter().chain(found).min_by_key(|path| (path.lines_as_chain() > PAGE, path.effort()));
        best.as_ref().map_or(u32::MAX, Path::lines_as_chain)
    };
    // Small goals are the ones that people put in papers, and there a deeper search is cheap.
    let (thrift, mut lines) = (if is_small(search, goal) { 1 } else { 3 }, u32::MAX);
    for depth in 0..=MAX_DEPTH {
        let before = search.spent();
        let found = search.apart(Mode::Algebra, FUEL - spent, |search| whole_goal(search, goal, depth));
        (spent, last_depth) = (spent + (search.spent() - before) as u32, depth);
        lines = keep(search, found);
        if spent >= FUEL.min(fuel_worth_spending(lines) / thrift) || search.stop.is_some() {
            break;
        }
    }
    for (more, enough) in (0..).zip(THOROUGH_ABOVE) {
        if (enough + 1..2 * PAGE).contains(&lines) {
            let found = search.apart(Mode::Algebra, THOROUGH_FUEL * lines, |search| {
                search.reopen();
                search.is_thorough = true;
                whole_goal(search, goal, last_depth.max(1) + more)
            });
            lines = keep(search, found);
        }
    }
    best
}

fn polished(search: &mut Search, path: &Path) -> Path {
    search.apart(Mode::Algebra, POLISHING_FUEL, |search| improve(search, path))
}

/// Derives a subgoal from the hypotheses. Once it has one derivation, it tries each tactic for a shorter one.
pub fn by_hypotheses(search: &mut Search, goal: Subgoal, mode: Mode, fuel: u32) -> Option<Path> {
    let plan = search.apart(mode, fuel, |search| search.solve(goal, MAX_COST))?;
    let (mut best, mut tried) = (Shortest(settled(search, &plan)), vec![plan.cost()]);
    let worth = THOROUGH_FUEL * best.lines().min(2 * PAGE).saturating_sub(2 * SHORT);
    search.apart(mode, 2 * worth, |search| {
        let Some(depth) = search.depth_of(goal) else { return };
        search.reopen();
        search.is_thorough = true;
        let rows = search.rows(goal.order);
        for (more, row) in [0, 2].into_iter().flat_map(|more| rows.chunks(1).map(move |row| (more, row))) {
            let plan = search.rationed(worth / 3, |search| search.attempt(row, goal, depth + more));
            if let Some(plan) =
                plan.filter(|plan| plan.lines() < best.lines().saturating_add(SHORT) && !tried.contains(&plan.cost()))
            {
                tried.push(plan.cost());
                best.offer(settled(search, &plan));
            }
        }
    });
    best.0
}

/// Derives a subgoal whose sides are equal by algebra once their dead branches are gone. Each pruning has this much fuel.
pub fn by_pruning(search: &mut Search, goal: Subgoal, fuel: u32) -> Option<Path> {
    let ([(ours, left), (theirs, right)], is_enough) = search.apart(Mode::Rewriting, DECIDED_FUEL, |search| {
        let ours = prunings(search, goal.left);
        let theirs = match search.has_credit(ours.1, goal.order, goal.right) {
            true => (Vec::new(), goal.right),
            false => prunings(search, goal.right),
        };
        let is_enough = search.has_credit(ours.1, goal.order, theirs.1);
        ([ours, theirs], is_enough)
    });
    if !is_enough || ours.len() + theirs.len() == 0 {
        return None;
    }
    let mut derived = |start: Expr, stages: Vec<Pruning>| {
        stages.into_iter().try_fold(Path::empty(start), |so_far, Pruning { before, from, to, after }| {
            let stage = by_hypotheses(search, Subgoal::equal(from, to), Mode::Rewriting, fuel)?;
            Some(so_far.then(&stage.between(search, before, after)))
        })
    };
    let (forth, back) = (derived(goal.left, ours)?, derived(goal.right, theirs)?);
    let middle = search.credit(left, goal.order, right);
    Some(forth.then(&settled(search, &middle)?).then(&back.reversed()))
}

/// `plan` with a derivation for each step that it takes on credit.
pub fn settled(search: &mut Search, plan: &Path) -> Option<Path> {
    let path = settle(search, plan)?;
    Some(polished(search, &path))
}

fn settle(search: &mut Search, plan: &Path) -> Option<Path> {
    let mut path = Path::empty(plan.from);
    for (position, step) in plan.steps.iter().enumerate() {
        let mut best = Shortest::default();
        if step.rule.is_credit() {
            best.offer(derive_credit(search, Subgoal { left: plan.at(position), order: step.order, right: step.to }));
        }
        // Credits that share a line may be shorter to derive each at its place.
        if best.lines() > SHORT {
            best.offer(deep(|| settle_places(search, &step.places)));
        }
        if best.lines() > PAGE && step.rule.is_credit() {
            best.offer(left_to_decider(search, Subgoal { left: plan.at(position), order: step.order, right: step.to }));
        }
        path = path.then(&best.0?);
    }
    Some(path)
}

fn settle_places(search: &mut Search, places: &Places) -> Option<Path> {
    match places {
        &Places::Nowhere(expr) => Some(Path::empty(expr)),
        Places::Here(it) if it.rule.is_credit() => {
            derive_credit(search, Subgoal { left: it.from, order: it.order, right: it.to })
        }
        Places::Here(instance) => {
            let premises = instance.premises.iter().map(|premise| settle(search, premise)).collect::<Option<_>>()?;
            Some(Path::of(search, Instance { premises, rule: instance.rule.clone(), ..**instance }))
        }
        Places::Inside(joint, parts) => {
            let parts: Vec<Path> = parts.iter().map(|part| settle_places(search, part)).collect::<Option<_>>()?;
            Some(Path::beside(search, *joint, &parts))
        }
        Places::Overlapping(both) => Some(settle_places(search, &both[0])?.then(&settle_places(search, &both[1])?)),
    }
}

fn derive_credit(search: &mut Search, goal: Subgoal) -> Option<Path> {
    let Subgoal { left, order, right } = goal;
    if let Some(known) = search.memo.settled.get(&(left, order, right)) {
        return known.clone();
    }
    search.memo.settled.insert((left, order, right), None);
    let path = match search.apart(Mode::Rewriting, FUEL, |search| search.has_credit(left, order, right)) {
        true => by_algebra(search, goal),
        false => by_hypotheses(search, goal, Mode::Rewriting, DECIDED_FUEL),
    };
    search.memo.settled.insert((left, order, right), path.clone());
    path
}

/// One step that cites the complete procedure's proof.
pub fn left_to_decider(search: &mut Search, Subgoal { left, order, right }: Subgoal) -> Option<Path> {
    let judge = &mut search.judge;
    let [left, right] = [left, right].map(|side| judge.tidy.plain(&mut judge.bench.logic, side));
    let decider = judge.decider.as_mut().filter(|_| judge.stop.is_none() && !judge.has_own_laws)?;
    let chain = decider.prove(judge.bench, (left, order, right));
    let chain = judge.unless_stopped(chain)?;
    let (proved, lines) = (judge.bench.fact(chain), judge.bench.length(chain) as u32);
    let line = match &judge.bench.chains[chain].lines[..] {
        [only] if only.fact == only.core && !matches!(only.reason, Reason::Invariant(_)) => only.clone(),
        _ => Line::plain(proved, Reason::Chain(chain), Vec::new()),
    };
    Some(fact(search, &line, lines))
}
