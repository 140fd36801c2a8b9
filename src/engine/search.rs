//! The one loop: [`Search::solve`] deepens a subgoal, tries the tactics on it, and records what they find in the graph.

use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::graph::{Allowed, ClassEdge, GoalGraph, RouteStep};
use super::judge::{Judge, Mode};
use super::memo::{Memo, Rewriter};
use super::path::{Instance, Path, Shortest};
use super::rules::Library;
use super::tidy::Expr;
use crate::proof::Order;
use crate::trusted::stack::deep;

/// A derivation this short is not worth improving on.
pub const SHORT: u32 = 3;
/// As [`TacticRow::enough`]: any derivation will do.
pub const ANY: u32 = u32::MAX - 1;
/// How deep the congruences of an explanation may nest.
const CONGRUENCES: u32 = 3;
/// See [`GoalGraph::work`].
const GRAPH_WORK_PER_FUEL: u64 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Subgoal {
    pub left: Expr,
    pub order: Order,
    pub right: Expr,
}

impl Subgoal {
    pub fn below(left: Expr, right: Expr) -> Self {
        Self { left, order: Order::Below, right }
    }

    pub fn equal(left: Expr, right: Expr) -> Self {
        Self { left, order: Order::Equal, right }
    }
}

pub trait Tactic: Sync {
    /// Offers `best` derivations of `goal`. `depth` is what it, and the tactics for its subgoals, may spend on guesses.
    fn attempt(&self, search: &mut Search, goal: Subgoal, depth: u32, best: &mut Shortest);
}

impl<F: Fn(&mut Search, Subgoal, u32, &mut Shortest) + Sync> Tactic for F {
    fn attempt(&self, search: &mut Search, goal: Subgoal, depth: u32, best: &mut Shortest) {
        self(search, goal, depth, best);
    }
}

/// A tactic in a table of them.
pub struct TacticRow {
    pub tactic: &'static dyn Tactic,
    /// What it costs. It is given the depth that is left.
    pub depth: u32,
    /// It is skipped once there is a derivation of at most so many lines.
    pub enough: u32,
}

pub const fn row(tactic: &'static dyn Tactic, depth: u32, enough: u32) -> TacticRow {
    TacticRow { tactic, depth, enough }
}

pub struct Strategy {
    pub equal: &'static [TacticRow],
    pub below: &'static [TacticRow],
    /// What else is tried on a premise `e <= f`, which is shown as a chain of its own.
    pub premise: &'static [TacticRow],
}

/// A derivation that is put together only if it is used.
pub type Deferred = Rc<dyn Fn(&mut Search) -> Option<Path>>;

pub fn defer(build: impl Fn(&mut Search) -> Option<Path> + 'static) -> Deferred {
    Rc::new(build)
}

/// What is known of a subgoal.
enum Progress {
    /// It has been tried, or is being tried, at every depth below this.
    Tried(u32),
    /// At this depth.
    Solved(Path, u32),
    /// The same, but it is to be tried once more.
    Reopened(Path, u32),
}

pub struct Search<'a> {
    pub judge: Judge<'a>,
    pub library: Rc<Library>,
    /// The hypotheses and what follows from them at once: for equations, and for steps upwards.
    pub rewriters: [Vec<Rc<Rewriter>>; 2],
    pub graph: GoalGraph<Deferred>,
    pub memo: Memo<Deferred>,
    /// The laws from this number on may not be cited.
    pub first_banned: usize,
    /// Tactics are tried even where another has succeeded.
    pub is_thorough: bool,
    /// In [`Mode::Algebra`], and under hypotheses.
    strategies: [&'static Strategy; 2],
    subgoals: FxHashMap<(Mode, Subgoal), Progress>,
    own_rules: usize,
}

impl<'a> Search<'a> {
    pub fn new(judge: Judge<'a>, strategies: [&'static Strategy; 2]) -> Self {
        Self {
            judge,
            library: Library::get(),
            rewriters: Default::default(),
            graph: GoalGraph::default(),
            memo: Memo::default(),
            first_banned: usize::MAX,
            is_thorough: false,
            strategies,
            subgoals: FxHashMap::default(),
            own_rules: 0,
        }
    }

    /// Tries the tactics at each depth up to `depth` at which the subgoal has not been tried, until one succeeds. A
    /// subgoal that comes up inside its own attempt fails there.
    pub fn solve(&mut self, goal: Subgoal, depth: u32) -> Option<Path> {
        let (Subgoal { left, order, right }, key) = (goal, (self.mode, goal));
        let (rows, has_hypotheses) = (self.rows(order), self.mode != Mode::Algebra);
        let first = match self.subgoals.get(&key) {
            _ if left == right => return Some(Path::empty(left)),
            Some(Progress::Solved(path, _)) => return Some(path.clone()),
            Some(&Progress::Reopened(ref path, solved_at)) => {
                let mut best = Shortest(Some(path.clone()));
                self.subgoals.insert(key, Progress::Solved(path.clone(), solved_at));
                deep(|| self.offer(rows, goal, depth.clamp(solved_at, solved_at + 1), &mut best));
                return best.0.map(|path| self.solved(goal, path, solved_at));
            }
            Some(&Progress::Tried(next)) => next,
            None => u32::from(has_hypotheses),
        };
        if has_hypotheses && self.has_credit(left, order, right) {
            return Some(self.credit(left, order, right));
        }
        for depth in first..=depth {
            if !self.spend(2) || !self.may_hold(left, right) {
                break;
            }
            // The deeper the attempt, the more it is worth to learn first that the subgoal is false.
            if has_hypotheses && depth > 1 && self.is_refuted(left, order, right, 2 * depth) {
                self.subgoals.insert(key, Progress::Tried(u32::MAX));
                break;
            }
            self.subgoals.insert(key, Progress::Tried(depth + 1));
            if let Some(path) = deep(|| self.attempt(rows, goal, depth)) {
                return Some(self.solved(goal, path, depth));
            } else if self.fuel == 0 {
                self.subgoals.insert(key, Progress::Tried(depth));
            }
        }
        None
    }

    pub fn below(&mut self, e: Expr, f: Expr, depth: u32) -> Option<Path> {
        self.solve(Subgoal::below(e, f), depth)
    }

    /// Continues `path` up to `f`.
    pub fn and_below(&mut self, path: Path, f: Expr, depth: u32) -> Option<Path> {
        let rest = self.below(path.to, f, depth)?;
        Some(path.then(&rest))
    }

    /// Solves a subgoal that will be a chain of its own.
    pub fn premise(&mut self, goal: Subgoal, depth: u32) -> Option<Path> {
        let mut best = Shortest(self.solve(goal, depth));
        if goal.order == Order::Below {
            self.offer(self.strategy().premise, goal, depth, &mut best);
        }
        best.0
    }

    /// The best that these tactics find.
    pub fn attempt(&mut self, rows: &[TacticRow], goal: Subgoal, depth: u32) -> Option<Path> {
        let mut best = Shortest::default();
        self.offer(rows, goal, depth, &mut best);
        best.0
    }

    pub fn offer(&mut self, rows: &[TacticRow], goal: Subgoal, depth: u32, best: &mut Shortest) {
        for row in rows {
            if depth >= row.depth && self.wants_better(best, row.enough) {
                row.tactic.attempt(self, goal, depth - row.depth, best);
            }
        }
    }

    pub fn wants_better(&self, best: &Shortest, enough: u32) -> bool {
        best.lines() > if self.is_thorough { enough.min(SHORT) } else { enough }
    }

    pub fn rows(&self, order: Order) -> &'static [TacticRow] {
        if order == Order::Equal { self.strategy().equal } else { self.strategy().below }
    }

    /// Has each subgoal that was solved in this mode tried once more.
    pub fn reopen(&mut self) {
        for (_, progress) in self.subgoals.iter_mut().filter(|((mode, _), _)| *mode == self.judge.mode) {
            if let Progress::Solved(path, depth) = progress {
                *progress = Progress::Reopened(path.clone(), *depth);
            }
        }
    }

    /// Forgets all failures, for a search with new rules.
    pub fn retry(&mut self) {
        self.subgoals.retain(|_, progress| !matches!(progress, Progress::Tried(_)));
        self.memo.forget_moves();
    }

    pub fn depth_of(&self, goal: Subgoal) -> Option<u32> {
        match self.subgoals.get(&(self.mode, goal))? {
            Progress::Tried(_) => None,
            Progress::Solved(_, depth) | Progress::Reopened(_, depth) => Some(*depth),
        }
    }

    /// A step that the oracle vouches for.
    pub fn credit(&self, from: Expr, order: Order, to: Expr) -> Path {
        Path::of(self, Instance::plain(self.library.credit.clone(), from, order, to))
    }

    /// Continues `path` to `to` on credit.
    pub fn and_credit(&self, path: Path, order: Order, to: Expr) -> Path {
        let last = self.credit(path.to, order, to);
        path.then(&last)
    }

    /// A number for a rule of this goal's own.
    pub fn rule_number(&mut self) -> usize {
        self.own_rules += 1;
        self.library.first_free_number() + self.own_rules
    }

    /// Runs a side search, which may use only so much of the fuel.
    pub fn rationed<T>(&mut self, ration: u32, side_search: impl FnOnce(&mut Self) -> T) -> T {
        let kept = self.fuel.saturating_sub(ration);
        self.fuel -= kept;
        let found = side_search(self);
        self.fuel += if self.stop.is_none() { kept } else { 0 };
        found
    }

    /// Runs a search in this mode, on fuel of its own.
    pub fn apart<T>(&mut self, mode: Mode, fuel: u32, other_search: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.judge.mode, self.judge.fuel, self.is_thorough);
        (self.judge.mode, self.judge.fuel, self.is_thorough) = (mode, fuel, false);
        self.spend(0);
        let found = other_search(self);
        (self.judge.mode, self.judge.fuel, self.is_thorough) = outer;
        found
    }

    fn strategy(&self) -> &'static Strategy {
        self.strategies[usize::from(self.mode != Mode::Algebra)]
    }

    fn solved(&mut self, goal: Subgoal, path: Path, depth: u32) -> Path {
        debug_assert!((path.from, path.to) == (goal.left, goal.right) && path.order() <= goal.order);
        self.record(&path);
        self.subgoals.insert((self.mode, goal), Progress::Solved(path.clone(), depth));
        path
    }
}

/// The graph.
impl Search<'_> {
    /// Puts each step in the graph.
    pub fn record(&mut self, path: &Path) {
        for step in (0..path.steps.len()).map(|position| path.slice(position..position + 1)) {
            let (sides, cost, is_on_credit) =
                (Subgoal { left: step.from, order: step.order(), right: step.to }, step.cost(), step.is_on_credit());
            self.connect(sides, cost, is_on_credit, defer(move |_| Some(step.clone())));
        }
    }

    pub fn connect(&mut self, Subgoal { left, order, right }: Subgoal, cost: u32, is_on_credit: bool, label: Deferred) {
        let edge = ClassEdge { to: right, order, cost, is_on_credit, is_reversed: false, label };
        if self.graph.connect(&self.judge, left, edge) {
            self.entries += 1;
            self.spend(3);
        }
    }

    /// The derivation that the graph gives, if it has one that costs less than `limit`.
    pub fn explain(&mut self, goal: Subgoal, limit: u32) -> Option<Path> {
        self.explain_within(goal, limit, 0)
    }

    /// The same for an equation that may need congruence.
    pub fn explain_class(&mut self, left: Expr, right: Expr) -> Option<Path> {
        let goal = Subgoal::equal(left, right);
        self.explain(goal, u32::MAX).or_else(|| {
            self.graph.are_equal(&self.judge, left, right).then(|| self.explain_within(goal, u32::MAX, CONGRUENCES))?
        })
    }

    fn explain_within(&mut self, goal: Subgoal, limit: u32, congruences: u32) -> Option<Path> {
        let allowed = Allowed { order: goal.order, credit: self.mode != Mode::Algebra, congruence: congruences > 0 };
        let hops = self.graph.route(&self.judge, [goal.left, goal.right], allowed, limit);
        let work = std::mem::take(&mut self.graph.work);
        self.spend((work / GRAPH_WORK_PER_FUEL) as u32);
        hops?.into_iter().try_fold(Path::empty(goal.left), |so_far, hop| {
            let next = match hop {
                RouteStep::Along(edge) => {
                    (edge.label)(self).map(|path| if edge.is_reversed { path.reversed() } else { path })?
                }
                RouteStep::Congruence(peer) => {
                    let pairs = self.parts(so_far.to).into_iter().zip(self.parts(peer));
                    let parts = pairs.map(|(x, y)| self.explain_within(Subgoal::equal(x, y), limit, congruences - 1));
                    let parts = parts.collect::<Option<_>>()?;
                    Path::in_parts(self, so_far.to, parts)
                }
            };
            Some(so_far.then(&next))
        })
    }
}

impl<'a> Deref for Search<'a> {
    type Target = Judge<'a>;

    fn deref(&self) -> &Judge<'a> {
        &self.judge
    }
}

impl<'a> DerefMut for Search<'a> {
    fn deref_mut(&mut self) -> &mut Judge<'a> {
        &mut self.judge
    }
}
