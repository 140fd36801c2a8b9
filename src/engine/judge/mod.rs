//! What is true, as far as the search needs to know, and the fuel that pays for asking.
//!
//! Nothing here is trusted. A wrong yes wastes fuel, and a wrong no loses a derivation.

mod dice;
mod models;
mod samples;

use std::hash::BuildHasher;
use std::ops::{Deref, DerefMut};

use rustc_hash::{FxBuildHasher, FxHashMap};

use self::models::SmallSystems;
pub use self::models::{Matrix, SmallSystem};
use self::samples::SampleRing;
use super::assumptions::Decider;
use super::tidy::{Expr, Exprs, Scalar, Tidy, TidyShape};
use super::workbench::Workbench;
use crate::proof::Order;
use crate::proof::budget::{Attempt, Stop};

/// The oracle may visit so many pairs of states for one question, and so many before a step is taken on credit.
const ORACLE_PAIRS: usize = 100;
const CREDIT_PAIRS: usize = 2_000;
/// Fuel is counted in looks at the samples. A question that the oracle leaves open costs this much more.
const OPEN_QUESTION_FUEL: u32 = 300;
/// How many times dearer a question is under the decidable hypotheses.
const DECIDER_FACTOR: u32 = 8;
/// See [`Exprs::work`] and [`SmallSystems::work`].
const WORK_PER_FUEL: u64 = 24;
const MODEL_WORK_PER_FUEL: u64 = 96;
/// See [`crate::proof::Logic::work`].
const ORACLE_WORK_PER_FUEL: u64 = 8;
/// The fuel between two looks at the goal's budget.
const FUEL_PER_CHECK: u64 = 1_000;
/// What a term, or an entry of one of the search's tables, takes with all that hangs on it.
const BYTES_PER_ENTRY: usize = 320;
/// How many new systems are tried against a claim when it first comes up.
const FIRST_ATTEMPTS: u32 = 3;
/// A semiring up to this size gives all its elements as ways to split a weight.
const SMALL_SEMIRING: u32 = 16;

/// What a derivation may use, and what it may leave to be derived later.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    /// The axioms and laws alone. Nothing is left.
    Algebra,
    /// The hypotheses too. What holds without them is taken on credit.
    Rewriting,
    /// So is what follows from the decidable hypotheses.
    Deciding,
}

pub struct Judge<'a> {
    pub bench: &'a mut Workbench,
    pub tidy: Tidy,
    pub decider: Option<&'a mut dyn Decider>,
    pub mode: Mode,
    /// A unit takes about a microsecond. When it runs out, every claim counts as false.
    pub fuel: u32,
    /// Why the goal's own budget ended the search, if it did.
    pub stop: Option<Stop>,
    /// The weights by which a weight is split.
    pub weights: Vec<Scalar>,
    /// The stars of the goal and its hypotheses.
    pub stars: Vec<Expr>,
    pub samples: SampleRing,
    /// The entries of the search's tables, for the budget.
    pub entries: usize,
    /// Systems of no hypothesis, of the decidable ones, and of all. The last two are dropped if they refute the goal.
    free: SmallSystems,
    assumed: Option<[SmallSystems; 2]>,
    is_weighted: bool,
    /// The goal has assignments, or arithmetic on unknown weights. Their laws are applied as hypotheses are. The oracle
    /// knows those laws and the tactics that settle a credit do not, so it is not asked.
    pub has_own_laws: bool,
    /// By algebra. `None` if the oracle left it open.
    answers: FxHashMap<(Expr, Expr), Option<bool>>,
    credits: FxHashMap<(Mode, Expr, Expr), bool>,
    plausible: FxHashMap<(Expr, Expr), bool>,
    spent: u64,
    paid_for_work: u64,
    next_check: u64,
    held: usize,
}

impl Drop for Judge<'_> {
    fn drop(&mut self) {
        self.bench.logic.budget.release(self.held);
    }
}

impl<'a> Judge<'a> {
    /// `roots` are the sides of the goal and of its hypotheses.
    pub fn new(bench: &'a mut Workbench, tidy: Tidy, roots: &[Expr]) -> Self {
        let (exprs, scalars) = (&tidy.exprs, &tidy.exprs.scalars);
        let mut parts: Vec<Expr> = roots.iter().flat_map(|&side| exprs.subexprs(side)).collect();
        parts.sort_unstable();
        parts.dedup();
        let actions =
            Vec::from_iter(parts.iter().copied().filter(|&it| matches!(exprs.shape(it), TidyShape::Action(_))));
        let mut weights: Vec<Scalar> = parts.iter().map(|&part| exprs.weight(part)).collect();
        let is_weighted = weights.iter().any(|&weight| weight != scalars.one());
        if is_weighted && scalars.semiring.size().is_some_and(|size| size <= SMALL_SEMIRING) {
            weights.extend(scalars.semiring.elements().into_iter().flatten().map(Scalar::of));
        }
        weights.sort_unstable();
        weights.dedup();
        weights.retain(|&weight| weight != scalars.zero());
        Self {
            stars: parts.iter().copied().filter(|&part| exprs.body(part).is_some()).collect(),
            bench,
            tidy,
            decider: None,
            mode: Mode::Algebra,
            fuel: 0,
            stop: None,
            weights,
            samples: SampleRing::new(&actions),
            entries: 0,
            free: SmallSystems::default(),
            assumed: None,
            is_weighted,
            has_own_laws: false,
            answers: FxHashMap::default(),
            credits: FxHashMap::default(),
            plausible: FxHashMap::default(),
            spent: 0,
            paid_for_work: 0,
            next_check: 0,
            held: 0,
        }
    }

    /// Takes in the hypotheses, each as `low <= high`. False if they plainly do not give the `claims`.
    pub fn assume(&mut self, decidable: Vec<(Expr, Expr)>, all: Vec<(Expr, Expr)>, claims: &[(Expr, Expr)]) -> bool {
        let mut models = [decidable, all].map(SmallSystems::new);
        let exprs = &self.tidy.exprs;
        let is_refuted = claims.iter().any(|&(low, high)| models[1].refutes(exprs, low, high, 16 * FIRST_ATTEMPTS));
        self.assumed = (!is_refuted && !self.has_own_laws).then_some(models);
        // The systems know nothing of weights and variables, on which the goal may rest.
        !is_refuted || self.is_weighted || self.has_own_laws
    }

    /// Pays `fuel`, and for the work on terms since the last payment. False if nothing is left.
    pub fn spend(&mut self, fuel: u32) -> bool {
        let on_models = self.free.work + self.assumed.iter().flatten().map(|models| models.work).sum::<u64>();
        let work = self.work() / WORK_PER_FUEL + on_models / MODEL_WORK_PER_FUEL;
        let due = u64::from(fuel) + work - std::mem::replace(&mut self.paid_for_work, work);
        self.fuel = self.fuel.saturating_sub(due.try_into().unwrap_or(u32::MAX));
        self.spent += due;
        if self.spent >= self.next_check {
            self.next_check = self.spent + FUEL_PER_CHECK;
            let entries = self.entries + self.tidy.exprs.entries() + (self.credits.len() + self.plausible.len()) / 8;
            let bytes = BYTES_PER_ENTRY * entries + self.samples.bytes;
            self.bench.logic.budget.release(std::mem::replace(&mut self.held, bytes));
            self.bench.logic.budget.hold(bytes);
            let within_budget = self.bench.logic.check_budget();
            self.unless_stopped(within_budget);
        }
        self.fuel = if self.stop.is_none() { self.fuel } else { 0 };
        self.fuel > 0
    }

    /// All the fuel that has been used.
    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// Time and memory end the search. A fixed limit, or an oracle that cannot decide, leaves only this question open.
    pub fn unless_stopped<T>(&mut self, outcome: Attempt<T>) -> Option<T> {
        outcome
            .inspect_err(|stop| {
                if matches!(stop, Stop::Timeout | Stop::Memory | Stop::Bug(_)) {
                    (self.stop, self.fuel) = (Some(stop.clone()), 0);
                }
            })
            .ok()
    }

    /// False if a glance shows that `low <= high` is false.
    pub fn may_hold(&mut self, low: Expr, high: Expr) -> bool {
        match self.mode {
            _ if low == high => true,
            Mode::Algebra => self.passes_samples(low, high),
            _ => self.is_plausible(low, high),
        }
    }

    pub fn may_be_equal(&mut self, left: Expr, right: Expr) -> bool {
        self.may_hold(left, right) && self.may_hold(right, left)
    }

    /// False if `low <= high` has been found false. Under hypotheses that takes a system in which it fails.
    pub fn holds(&mut self, low: Expr, high: Expr) -> bool {
        match self.mode {
            Mode::Algebra => self.by_algebra(low, high) != Some(false),
            _ => self.is_plausible(low, high),
        }
    }

    pub fn is_true(&mut self, left: Expr, order: Order, right: Expr) -> bool {
        match order {
            Order::Below => self.holds(left, right),
            Order::Equal => self.may_be_equal(left, right) && self.holds(left, right) && self.holds(right, left),
        }
    }

    /// Looks harder for a system in which the relation fails.
    pub fn is_refuted(&mut self, left: Expr, order: Order, right: Expr, attempts: u32) -> bool {
        let Some([_, models]) = &mut self.assumed else { return false };
        let refuted =
            inequalities(left, order, right).find(|&(low, high)| models.refutes(&self.tidy.exprs, low, high, attempts));
        self.plausible.extend(refuted.map(|claim| (claim, false)));
        refuted.is_some()
    }

    /// Whether the relation is sure to follow from what `mode` takes on credit.
    pub fn has_credit_in(&mut self, mode: Mode, left: Expr, order: Order, right: Expr) -> bool {
        inequalities(left, order, right).all(|(low, high)| {
            if low == high || low == Expr::ZERO {
                return true;
            } else if let Some(&known) = self.credits.get(&(mode, low, high)) {
                return known;
            }
            let answer = match mode {
                Mode::Deciding => {
                    self.has_credit_in(Mode::Rewriting, low, Order::Below, high) || self.decide(low, high)
                }
                _ => self.is_surely_algebra(low, high),
            };
            self.credits.extend((self.fuel > 0).then_some(((mode, low, high), answer)));
            answer
        })
    }

    pub fn has_credit(&mut self, left: Expr, order: Order, right: Expr) -> bool {
        self.has_credit_in(self.mode, left, order, right)
    }

    /// Systems in which terms agree if they are equal on credit, and which hold runs of the `seeds`.
    pub fn models_of(&mut self, seeds: &[Expr], count: usize) -> Vec<SmallSystem> {
        let models = match (&mut self.assumed, self.mode) {
            (Some([decidable, _]), Mode::Deciding) => decidable,
            _ => &mut self.free,
        };
        let seeds = seeds.iter().cycle().take(2 * count);
        seeds.filter_map(|&seed| models.build(&self.tidy.exprs, seed, None)).take(count).collect()
    }

    /// A number on which terms agree if they are equal on credit. `matrices` are its values in [`Judge::models_of`].
    pub fn fingerprint(&mut self, expr: Expr, matrices: &[Matrix]) -> u64 {
        self.free.work += u64::from(self.size(expr)) * matrices.len() as u64;
        if self.is_weighted && self.mode != Mode::Deciding {
            FxBuildHasher.hash_one(self.samples.profile(&self.tidy.exprs, expr))
        } else {
            FxBuildHasher.hash_one(matrices)
        }
    }

    fn passes_samples(&mut self, low: Expr, high: Expr) -> bool {
        self.spend(1) && self.samples.may_be_below(&self.tidy.exprs, low, high)
    }

    fn is_plausible(&mut self, low: Expr, high: Expr) -> bool {
        if low == high || low == Expr::ZERO {
            return true;
        } else if let Some(&known) = self.plausible.get(&(low, high)) {
            return known;
        }
        let answer = self.spend(1) && !self.is_refuted(low, Order::Below, high, FIRST_ATTEMPTS);
        self.plausible.extend(answer.then_some(((low, high), true)));
        answer
    }

    fn by_algebra(&mut self, low: Expr, high: Expr) -> Option<bool> {
        if low == high || low == Expr::ZERO {
            return Some(true);
        } else if let Some(&known) = self.answers.get(&(low, high)) {
            return known;
        } else if self.is_test(low) && self.is_test(high) {
            return Some(self.implies(low, high));
        } else if !self.passes_samples(low, high) {
            return Some(false);
        }
        let answer = self.ask_oracle(low, high, ORACLE_PAIRS);
        self.answers.extend((self.fuel > 0).then_some(((low, high), answer)));
        answer
    }

    fn is_surely_algebra(&mut self, low: Expr, high: Expr) -> bool {
        if self.is_test(low) && self.is_test(high) {
            return self.implies(low, high);
        }
        let passes = match self.is_weighted {
            true => self.passes_samples(low, high),
            false => self.spend(1) && !self.free.refutes(&self.tidy.exprs, low, high, FIRST_ATTEMPTS),
        };
        passes && self.ask_oracle(low, high, CREDIT_PAIRS) == Some(true)
    }

    fn ask_oracle(&mut self, low: Expr, high: Expr, pairs: usize) -> Option<bool> {
        let estimate = oracle_fuel(self.size(low) + self.size(high));
        if !self.spend(estimate) {
            return Some(false);
        } else if self.has_own_laws {
            return Some(!self.free.refutes(&self.tidy.exprs, low, high, 4 * FIRST_ATTEMPTS));
        }
        let [left, right] = [low, high].map(|side| self.tidy.plain(&mut self.bench.logic, side));
        let before = self.bench.logic.work();
        let answer = self.bench.holds_within(left, Order::Below, right, pairs);
        let answer = self.unless_stopped(answer).flatten();
        // With costs and many tests, a question takes far more than its size suggests.
        let taken = u32::try_from((self.bench.logic.work() - before) / ORACLE_WORK_PER_FUEL).unwrap_or(u32::MAX);
        let surcharge = if answer.is_none() { OPEN_QUESTION_FUEL * (pairs / ORACLE_PAIRS) as u32 } else { 0 };
        self.spend(surcharge.max(taken.saturating_sub(estimate)));
        answer
    }

    fn decide(&mut self, low: Expr, high: Expr) -> bool {
        let refutes =
            |[decidable, _]: &mut [SmallSystems; 2]| decidable.refutes(&self.tidy.exprs, low, high, 2 * FIRST_ATTEMPTS);
        if self.assumed.as_mut().is_some_and(refutes)
            || !self.spend(DECIDER_FACTOR * oracle_fuel(self.size(low) + self.size(high)))
        {
            return false;
        }
        let [left, right] = [low, high].map(|side| self.tidy.plain(&mut self.bench.logic, side));
        let answer = self.decider.as_mut().map(|decider| decider.holds(self.bench, (left, Order::Below, right)));
        answer.and_then(|answer| self.unless_stopped(answer)) == Some(true)
    }
}

/// A relation as one or two pairs `low <= high`.
pub fn inequalities(left: Expr, order: Order, right: Expr) -> impl Iterator<Item = (Expr, Expr)> {
    [(left, right)].into_iter().chain((order == Order::Equal).then_some((right, left)))
}

/// The oracle's states grow with the terms, in number and in size.
fn oracle_fuel(size: u32) -> u32 {
    5 + size / 16 + (size / 50).pow(2).min(size)
}

impl Deref for Judge<'_> {
    type Target = Exprs;

    fn deref(&self) -> &Exprs {
        &self.tidy.exprs
    }
}

impl DerefMut for Judge<'_> {
    fn deref_mut(&mut self) -> &mut Exprs {
        &mut self.tidy.exprs
    }
}
