//! What the strategies share: the tidy terms, the oracle, single rewrites, and the fuel that bounds them all.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::laws::{Claim, Direction, Law, law};
use super::matching::{Matcher, Quotients};
use super::path::{Instance, Joint, Path};
use super::pattern::{AROUND, Bindings, Pattern};
use super::samples::Samples;
use super::tidy::{Expr, Exprs, Shape, Tidy};
use crate::complete::Workbench;
use crate::proof::budget::Stop;
use crate::trusted::certificate::Order;
use crate::trusted::kernel::Weight;

/// The oracle may visit so many pairs of states for one question. A claim that survives them is taken as true, which at
/// worst wastes fuel on a subgoal that has no derivation.
const ORACLE_PAIRS: usize = 100;
/// Fuel is counted in looks at the samples. A question that the oracle leaves open costs this much more.
const OPEN_QUESTION_FUEL: u32 = 300;
/// See [`Exprs::work`].
const WORK_PER_FUEL: u64 = 24;
/// What the premises of one rewrite may take.
const PREMISE_DEPTH: u32 = 1;
const PREMISE_FUEL: u32 = 4_000;

/// How many matches of one law at one place are followed up.
pub const MATCHES_USED: usize = 6;

/// A match of one side of an equation, at the root of a term.
#[derive(Clone)]
pub struct Rewrite {
    pub direction: &'static Direction,
    pub bindings: Bindings,
    /// The whole term afterwards.
    pub to: Expr,
}

/// What is known of a subgoal.
#[derive(Clone)]
pub enum Progress {
    Proved(Path),
    /// It has been tried, or is being tried, at every depth below this.
    Tried(u32),
}

pub struct Search<'a> {
    bench: &'a mut Workbench,
    pub tidy: &'a mut Tidy,
    /// The laws from this number on may not be cited.
    pub first_banned: usize,
    /// When it runs out, every claim counts as false.
    pub fuel: u32,
    paid_for_work: u64,
    /// Why the goal's own budget ended the search, if it did.
    pub stop: Option<Stop>,
    /// The weights by which a weight is split.
    pub weights: Vec<Weight>,
    pub samples: Samples,
    quotients: Quotients,
    answers: FxHashMap<(Expr, Expr), bool>,
    rewrites: FxHashMap<(usize, Expr), Rc<[Rewrite]>>,
    pub subgoals: FxHashMap<(Expr, Order, Expr), Progress>,
    pub reductions: FxHashMap<(usize, Expr), Option<Path>>,
    /// The largest budget that each equation has had, and what came of it.
    pub saturations: FxHashMap<(Expr, Expr), (usize, Option<Path>)>,
    pub guesses: FxHashMap<Expr, Option<Path>>,
    pub reductions_at_root: FxHashMap<(usize, Expr), Option<Path>>,
}

impl<'a> Search<'a> {
    pub fn new(bench: &'a mut Workbench, tidy: &'a mut Tidy, sides: [Expr; 2]) -> Self {
        let exprs = &tidy.exprs;
        let mut parts: Vec<Expr> = sides.iter().flat_map(|&side| exprs.subexprs(side)).collect();
        parts.sort_unstable();
        parts.dedup();
        let actions: Vec<Expr> =
            parts.iter().copied().filter(|&it| matches!(exprs.shape(it), Shape::Action(_))).collect();
        let mut weights: Vec<Weight> = parts.iter().map(|&part| exprs.factors(part).0).collect();
        if exprs.semiring().size().expect("todo") <= 16 {
            weights.extend(exprs.semiring().elements().expect("todo"));
        }
        weights.sort_unstable();
        weights.dedup();
        weights.retain(|&weight| weight != exprs.semiring().zero());
        Self {
            bench,
            tidy,
            first_banned: usize::MAX,
            fuel: 0,
            paid_for_work: 0,
            stop: None,
            weights,
            samples: Samples::new(&actions),
            quotients: Quotients::default(),
            answers: FxHashMap::default(),
            rewrites: FxHashMap::default(),
            subgoals: FxHashMap::default(),
            reductions: FxHashMap::default(),
            saturations: FxHashMap::default(),
            guesses: FxHashMap::default(),
            reductions_at_root: FxHashMap::default(),
        }
    }

    /// Pays `fuel`, and for the terms that were built since the last payment. False if nothing is left.
    pub fn spend(&mut self, fuel: u32) -> bool {
        let due = self.work() / WORK_PER_FUEL;
        let building = due - std::mem::replace(&mut self.paid_for_work, due);
        self.fuel = self.fuel.saturating_sub(fuel).saturating_sub(building.try_into().unwrap_or(u32::MAX));
        self.fuel > 0
    }

    /// Runs a side search, which may use only so much of the fuel.
    pub fn rationed<T>(&mut self, ration: u32, side_search: impl FnOnce(&mut Self) -> T) -> T {
        let kept = self.fuel.saturating_sub(ration);
        self.fuel -= kept;
        let found = side_search(self);
        self.fuel += if self.stop.is_none() { kept } else { 0 };
        found
    }

    /// False if `low <= high` is plainly false.
    pub fn may_hold(&mut self, low: Expr, high: Expr) -> bool {
        low == high || (self.spend(1) && self.samples.may_be_below(&self.tidy.exprs, low, high))
    }

    pub fn may_be_equal(&mut self, left: Expr, right: Expr) -> bool {
        self.may_hold(left, right) && self.may_hold(right, left)
    }

    /// `low <= high`, as far as the oracle is allowed to look.
    pub fn holds(&mut self, low: Expr, high: Expr) -> bool {
        if low == high || low == Expr::ZERO {
            return true;
        }
        if let Some(&known) = self.answers.get(&(low, high)) {
            return known;
        }
        if self.is_test(low) && self.is_test(high) {
            return self.implies(low, high);
        }
        if !self.may_hold(low, high) || !self.spend(oracle_fuel(self.size(low) + self.size(high))) {
            return false;
        }
        let [left, right] = [low, high].map(|side| self.tidy.plain(&mut self.bench.logic, side));
        let answer = self.bench.logic.check_budget();
        match answer.and_then(|()| self.bench.holds_within(left, Order::Below, right, ORACLE_PAIRS)) {
            Ok(answer) => {
                self.spend(if answer.is_none() { OPEN_QUESTION_FUEL } else { 0 });
                *self.answers.entry((low, high)).or_insert(answer != Some(false))
            }
            Err(stop) => {
                (self.stop, self.fuel) = (Some(stop), 0);
                false
            }
        }
    }

    pub fn is_true(&mut self, left: Expr, order: Order, right: Expr) -> bool {
        match order {
            Order::Below => self.holds(left, right),
            Order::Equal => self.may_be_equal(left, right) && self.holds(left, right) && self.holds(right, left),
        }
    }

    /// Runs `attempt` at each depth up to `depth` at which the subgoal has not been tried, until one succeeds. A
    /// subgoal that comes up inside its own attempt fails there.
    pub fn deepening(
        &mut self,
        subgoal: (Expr, Order, Expr),
        depth: u32,
        attempt: fn(&mut Self, Expr, Expr, u32) -> Option<Path>,
    ) -> Option<Path> {
        let (left, _, right) = subgoal;
        let first = match self.subgoals.get(&subgoal) {
            _ if left == right => return Some(Path::empty(left)),
            Some(Progress::Proved(path)) => return Some(path.clone()),
            Some(&Progress::Tried(next)) => next,
            None => 0,
        };
        for depth in first..=depth {
            if !self.spend(2) {
                break;
            }
            self.subgoals.insert(subgoal, Progress::Tried(depth + 1));
            if let Some(path) = crate::trusted::stack::deep(|| attempt(self, left, right, depth)) {
                debug_assert_eq!((path.from, path.to), (left, right));
                self.subgoals.insert(subgoal, Progress::Proved(path.clone()));
                return Some(path);
            }
        }
        None
    }

    pub fn quotient(&mut self, weight: Weight, divisor: Weight) -> Option<Weight> {
        self.quotients.get(self.tidy.exprs.semiring(), weight, divisor)
    }

    pub fn matches(&mut self, pattern: &Pattern, expr: Expr, bindings: Bindings) -> Vec<Bindings> {
        Matcher::new(&mut self.tidy.exprs, &mut self.quotients).all(pattern, expr, bindings)
    }

    /// The bindings under which the conclusion of `law` has these sides.
    pub fn conclusions(&mut self, law: &Law, left: Expr, right: Expr) -> Vec<Bindings> {
        let halves = self.matches(&law.conclusion.left, left, Bindings::default());
        halves.into_iter().flat_map(|half| self.matches(&law.conclusion.right, right, half)).collect()
    }

    pub fn sides(&mut self, claim: &Claim, bindings: &Bindings) -> (Expr, Expr) {
        (claim.left.instance(self, bindings), claim.right.instance(self, bindings))
    }

    /// One step by a law with no premise. `values` are for its variables, in the order of the alphabet.
    pub fn by(&mut self, name: &str, values: &[Expr]) -> Option<Path> {
        self.apply(law(name), std::array::from_fn(|slot| values.get(slot).copied()), 0)
    }

    /// One step by `law`, if its premises hold and can be derived within `depth`.
    pub fn apply(&mut self, law: &'static Law, bindings: Bindings, depth: u32) -> Option<Path> {
        if !self.allows(law, &bindings) {
            return None;
        }
        let mut premises = Vec::new();
        for premise in law.premises.iter().filter(|premise| !premise.is_arithmetic()) {
            let (left, right) = self.sides(premise, &bindings);
            premises.push(self.relate(left, premise.order, right, depth)?);
        }
        let (from, to) = self.sides(&law.conclusion, &bindings);
        Some(Path::of(self, Instance { law, bindings, is_reversed: false, from, to, premises }))
    }

    /// Whether the law may be cited, and its premises are true.
    pub fn allows(&mut self, law: &Law, bindings: &Bindings) -> bool {
        law.number < self.first_banned
            && law.premises.iter().all(|premise| {
                let (left, right) = self.sides(premise, bindings);
                self.is_true(left, premise.order, right)
            })
    }

    /// The ways in which `direction` changes `expr` at its root, the smallest result first. Premises are not looked at.
    pub fn rewrites(&mut self, direction: &'static Direction, expr: Expr) -> Rc<[Rewrite]> {
        if self.fuel == 0 || !direction.sought[0].may_match(self, expr) {
            return Rc::default();
        }
        if let Some(known) = self.rewrites.get(&(direction.number, expr)) {
            return known.clone();
        }
        let Claim { left, right, .. } = &direction.law.conclusion;
        let mut found: Vec<Rewrite> = Vec::new();
        for sought in &direction.sought {
            for bindings in self.matches(sought, expr, Bindings::default()) {
                let result = if direction.is_reversed { left } else { right }.instance(self, &bindings);
                let [before, after, others] = around(&bindings);
                let product = self.product(&[before, result, after]);
                let to = self.sum(&[product, others]);
                // Results of a law with premises may agree and differ in what they ask for.
                if to != expr && !(direction.law.premises.is_empty() && found.iter().any(|known| known.to == to)) {
                    found.push(Rewrite { direction, bindings, to });
                }
            }
        }
        self.spend(1 + found.len() as u32);
        found.sort_by_key(|rewrite| self.size(rewrite.to));
        self.rewrites.entry((direction.number, expr)).or_insert(found.into()).clone()
    }

    /// The step of `rewrite`. `elsewhere` says what happens meanwhile to what lies around the match.
    pub fn step_with(&mut self, rewrite: &Rewrite, mut elsewhere: impl FnMut(&mut Self, Expr) -> Path) -> Option<Path> {
        let forward =
            self.rationed(PREMISE_FUEL, |search| search.apply(rewrite.direction.law, rewrite.bindings, PREMISE_DEPTH))?;
        let here = if rewrite.direction.is_reversed { forward.reversed() } else { forward };
        let [before, after, others] = around(&rewrite.bindings).map(|part| elsewhere(self, part));
        let product = Path::beside(self, Joint::Product, &[before, here, after]);
        Some(Path::beside(self, Joint::Sum, &[product, others]))
    }

    pub fn step(&mut self, rewrite: &Rewrite) -> Option<Path> {
        self.step_with(rewrite, |_, part| Path::empty(part))
    }

    /// The derivations that `change` gives for the parts of `expr`, side by side.
    pub fn in_parts(&mut self, expr: Expr, mut change: impl FnMut(&mut Self, Expr) -> Option<Path>) -> Option<Path> {
        let joint = match self.shape(expr) {
            Shape::Test(_) | Shape::Action(_) => return None,
            Shape::Sum(_) => Joint::Sum,
            Shape::Product(..) => Joint::Product,
            Shape::Star(_) => Joint::Star,
        };
        let changes: Vec<_> = self.parts(expr).into_iter().map(|part| (part, change(self, part))).collect();
        if changes.iter().all(|(_, change)| change.is_none()) {
            return None;
        }
        let mut paths: Vec<Path> = changes.into_iter().map(|(part, it)| it.unwrap_or(Path::empty(part))).collect();
        if let &Shape::Product(weight, _) = self.shape(expr) {
            paths.push(Path::empty(self.weighted(weight, &[])));
        }
        Some(Path::beside(self, joint, &paths))
    }

    /// Follows `path` wherever its first term occurs in `expr`.
    pub fn within(&mut self, expr: Expr, path: &Path) -> Option<Path> {
        match expr.cmp(&path.from) {
            // A part is older than its whole.
            std::cmp::Ordering::Less => None,
            std::cmp::Ordering::Equal => Some(path.clone()),
            std::cmp::Ordering::Greater => self.in_parts(expr, |search, part| search.within(part, path)),
        }
    }
}

/// The oracle's states grow with the terms, in number and in size.
fn oracle_fuel(size: u32) -> u32 {
    5 + size / 16 + (size / 50).pow(2)
}

fn around(bindings: &Bindings) -> [Expr; 3] {
    let [before, after, others] = AROUND.map(|slot| bindings[slot]);
    [before.unwrap_or(Expr::ONE), after.unwrap_or(Expr::ONE), others.unwrap_or(Expr::ZERO)]
}

impl std::ops::Deref for Search<'_> {
    type Target = Exprs;

    fn deref(&self) -> &Exprs {
        &self.tidy.exprs
    }
}

impl std::ops::DerefMut for Search<'_> {
    fn deref_mut(&mut self) -> &mut Exprs {
        &mut self.tidy.exprs
    }
}
