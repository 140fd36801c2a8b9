//! What the tactics work out once and keep. `Label` stands for a derivation that has not been put together yet.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::judge::{Matrix, Mode, SmallSystem};
use super::path::Path;
use super::rules::{Direction, RuleBindings};
use super::tidy::{Expr, GuardedWord, Side};
use crate::proof::Order;

/// A match of one side of a rule, at the root of a term.
#[derive(Clone)]
pub struct Rewrite {
    pub direction: Rc<Direction>,
    pub bindings: RuleBindings,
    /// The whole term afterwards.
    pub to: Expr,
}

/// A derivation from the hypotheses, to be followed wherever its first term occurs.
pub struct Rewriter {
    pub path: Path,
    /// Its first term.
    pub pattern: GuardedWord,
    /// The user stated it as a step of the proof.
    pub is_lemma: bool,
}

/// A step from a term by a hypothesis, or one that makes room for a hypothesis.
#[derive(Clone)]
pub struct TermMove<Label> {
    pub to: Expr,
    /// In depth.
    pub cost: u32,
    /// The part of the cost that is for making the term longer.
    pub growth: u32,
    pub path: Label,
}

/// What moves are looked for: equations or steps upwards, and how deep crossings of loops may nest in them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Reach {
    pub mode: Mode,
    pub order: Order,
    pub nesting: u32,
}

/// A term `z` that is to cross another, and the side of that one on which it starts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Passer {
    pub expr: Expr,
    pub side: Side,
    pub reach: Reach,
}

/// `z x = image z`, or `z x <= image z + escapes`, if `z` starts on the left.
#[derive(Clone)]
pub struct Crossing<Label> {
    pub image: Expr,
    pub escapes: Expr,
    /// It uses no hypothesis.
    pub is_on_credit: bool,
    pub path: Label,
}

/// The terms that saturation has reached from one side of an equation.
#[derive(Default)]
pub struct Frontier {
    /// By promise, with the cost of reaching each.
    pub pending: BinaryHeap<Reverse<(u32, u32, Expr)>>,
    pub reached: FxHashMap<Expr, u32>,
    pub by_fingerprint: FxHashMap<u64, Vec<Expr>>,
    /// The subterms of the other side, and its values in the systems.
    pub target: (Vec<Expr>, Vec<Matrix>),
}

/// The saturation of one equation, which goes on where it stopped.
#[derive(Default)]
pub struct Saturation {
    pub frontiers: [Frontier; 2],
    pub models: Vec<SmallSystem>,
    pub rounds: u32,
    /// The fuel that had been spent when it began, and what it has spent itself.
    pub began: u64,
    pub spent: u64,
    pub found: Option<Path>,
}

type MemoTable<Key, Value> = FxHashMap<Key, Rc<[Value]>>;

pub struct Memo<Label> {
    /// These three are by [`Direction::number`] and term.
    pub rewrites: MemoTable<(usize, Expr), Rewrite>,
    pub reductions: FxHashMap<(usize, Expr), Option<Path>>,
    pub reductions_at_root: FxHashMap<(usize, Expr), Option<Path>>,
    pub guesses: FxHashMap<Expr, Option<Path>>,
    pub saturations: FxHashMap<(Mode, Expr, Expr), Saturation>,
    pub moves: MemoTable<(Reach, Expr), TermMove<Label>>,
    pub loop_crossings: MemoTable<(Passer, Expr), Crossing<Label>>,
    pub round_crossings: MemoTable<(Passer, Expr), Crossing<Label>>,
    pub passes: FxHashMap<(Passer, Expr), Option<Crossing<Label>>>,
    /// By the side of the action on which the test starts.
    pub commutations: FxHashMap<(Expr, Side, Expr), Option<Path>>,
    /// By the right side of a subgoal, each with what it costs.
    pub invariants: MemoTable<Expr, (Expr, u32)>,
    pub cuts: MemoTable<(Mode, Expr, Expr), [Expr; 4]>,
    /// The derivations of steps that were taken on credit.
    pub settled: FxHashMap<(Expr, Order, Expr), Option<Path>>,
}

impl<Label> Default for Memo<Label> {
    fn default() -> Self {
        Self {
            rewrites: MemoTable::default(),
            reductions: FxHashMap::default(),
            reductions_at_root: FxHashMap::default(),
            guesses: FxHashMap::default(),
            saturations: FxHashMap::default(),
            moves: MemoTable::default(),
            loop_crossings: MemoTable::default(),
            round_crossings: MemoTable::default(),
            passes: FxHashMap::default(),
            commutations: FxHashMap::default(),
            invariants: MemoTable::default(),
            cuts: MemoTable::default(),
            settled: FxHashMap::default(),
        }
    }
}

impl<Label> Memo<Label> {
    /// Forgets all that depends on the rewriters.
    pub fn forget_moves(&mut self) {
        let Self { rewrites, reductions, reductions_at_root, guesses, settled, .. } = std::mem::take(self);
        *self = Self { rewrites, reductions, reductions_at_root, guesses, settled, ..Self::default() };
    }
}
