//! Small systems of relations in which the hypotheses hold. A subgoal that fails in one cannot be proved.
//!
//! To refute `e <= f`, a run of `e` is laid down, and edges are added or taken away until every hypothesis holds. A
//! system has at most eight states, so a relation is one machine word. Weights other than zero are read as the unit.
//! Those that have refuted something are kept and asked first.

use smallvec::SmallVec;

use super::dice::Dice;
use crate::engine::tidy::{Expr, Exprs, TidyShape};
use crate::trusted::stack::deep;

const STATES: usize = 8;
/// How many systems are kept.
const KEPT: usize = 16;
/// A system is given up after so many repairs.
const REPAIRS: usize = 24;

/// Bit `8 i + j` says whether there is an edge from `i` to `j`.
pub type Matrix = u64;

const FIRST_COLUMN: Matrix = 0x0101_0101_0101_0101;
const DIAGONAL: Matrix = 0x8040_2010_0804_0201;

/// The paths of `x` and then `y` that pass through `state`.
fn through(x: Matrix, y: Matrix, state: usize) -> Matrix {
    (x >> state & FIRST_COLUMN) * row(y, state)
}

fn row(x: Matrix, state: usize) -> u64 {
    x >> (8 * state) & 0xFF
}

#[derive(Clone)]
pub struct SmallSystem {
    /// How many states are in use, and how many may be.
    states: usize,
    most_states: usize,
    atoms: [u64; STATES],
    actions: SmallVec<[(Expr, Matrix); 8]>,
}

impl SmallSystem {
    pub fn matrix(&self, exprs: &Exprs, expr: Expr) -> Matrix {
        let identity = DIAGONAL >> (9 * (STATES - self.states));
        match exprs.shape(expr) {
            &TidyShape::Test(truth) => (0..self.states)
                .filter(|&state| exprs.truths.holds_at(truth, self.atoms[state]))
                .fold(0, |all, state| all | 1 << (9 * state)),
            TidyShape::Action(_) => self.actions.iter().find(|it| it.0 == expr).map_or(0, |it| it.1),
            TidyShape::Sum(summands) => summands.iter().fold(0, |all, &it| all | self.matrix(exprs, it)),
            TidyShape::Product(weight, _) if weight.known == exprs.scalars.zero().known => 0,
            TidyShape::Product(_, factors) => factors.iter().fold(identity, |so_far, &factor| {
                let next = if so_far == 0 { 0 } else { self.matrix(exprs, factor) };
                (0..self.states).fold(0, |all, state| all | through(so_far, next, state))
            }),
            &TidyShape::Star(body) => {
                let round = identity | deep(|| self.matrix(exprs, body));
                (0..self.states).fold(round, |all, state| all | through(all, all, state))
            }
        }
    }

    /// The pairs of states at which `low <= high` fails.
    fn failures(&self, exprs: &Exprs, (low, high): (Expr, Expr)) -> Matrix {
        match self.matrix(exprs, low) {
            0 => 0,
            runs => runs & !self.matrix(exprs, high),
        }
    }

    /// Adds a run of `expr` from `from`, if possible one that ends in `to`, and gives its end.
    fn add_run(&mut self, exprs: &Exprs, dice: &mut Dice, expr: Expr, from: usize, to: Option<usize>) -> usize {
        let in_turn = |model: &mut Self, dice: &mut Dice, parts: &[Expr]| {
            let last = parts.iter().rposition(|&part| !exprs.is_test(part));
            parts.iter().enumerate().fold(from, |state, (position, &part)| {
                // A repair that follows the edges that are there comes to an end sooner.
                let is_free = Some(position) != last && to.is_some() && dice.below(3) == 0;
                let known = is_free.then(|| dice.bit(row(model.matrix(exprs, part), state))).flatten();
                let end = to.filter(|_| Some(position) == last);
                known.unwrap_or_else(|| deep(|| model.add_run(exprs, dice, part, state, end)))
            })
        };
        match exprs.shape(expr) {
            &TidyShape::Test(truth) => {
                self.atoms[from] = exprs.truths.atom_near(truth, self.atoms[from]).unwrap_or(self.atoms[from]);
                from
            }
            TidyShape::Action(_) => {
                let to = to.unwrap_or_else(|| self.another_state(dice));
                match self.actions.iter_mut().find(|it| it.0 == expr) {
                    Some((_, edges)) => *edges |= 1 << (8 * from + to),
                    None => self.actions.push((expr, 1 << (8 * from + to))),
                }
                to
            }
            TidyShape::Sum(summands) => {
                let summand = summands[dice.below(summands.len())];
                in_turn(self, dice, &[summand])
            }
            TidyShape::Product(_, factors) => in_turn(self, dice, factors),
            &TidyShape::Star(body) => {
                let rounds = [0, 1, 1, 1, 2, 2, 3][dice.below(if to.is_some() { 5 } else { 7 })];
                in_turn(self, dice, &[body; 3][..rounds])
            }
        }
    }

    fn another_state(&mut self, dice: &mut Dice) -> usize {
        if self.states == self.most_states {
            return dice.below(self.states);
        }
        self.states += 1;
        self.states - 1
    }

    /// Tries to leave `expr` no run between a pair of states, by changing a test or taking away an edge.
    fn remove_run(&mut self, exprs: &Exprs, dice: &mut Dice, expr: Expr, pair: usize) {
        let parts = exprs.subexprs(expr);
        for _ in 0..4 * STATES {
            let (mut changed, part) = (self.clone(), parts[dice.below(parts.len())]);
            if let &TidyShape::Test(truth) = exprs.shape(part) {
                let name = dice.bit(exprs.truths.support(truth));
                changed.atoms[[pair / 8, pair % 8, dice.below(self.states)][dice.below(3)]] ^=
                    name.map_or(0, |name| 1 << name);
            } else if let Some((_, edges)) = changed.actions.iter_mut().find(|it| it.0 == part) {
                *edges &= !dice.bit(*edges).map_or(0, |edge| 1 << edge);
            }
            if changed.matrix(exprs, expr) >> pair & 1 == 0 {
                return *self = changed;
            }
        }
    }
}

#[derive(Default)]
pub struct SmallSystems {
    /// Each as `low <= high`.
    hypotheses: Vec<(Expr, Expr)>,
    /// The last to have refuted something comes first.
    kept: Vec<SmallSystem>,
    dice: Dice,
    /// The sizes of the terms that have been evaluated.
    pub work: u64,
}

impl SmallSystems {
    pub fn new(hypotheses: Vec<(Expr, Expr)>) -> Self {
        Self { hypotheses, ..Self::default() }
    }

    /// Whether `low <= high` fails in a system that was kept, or in one of so many new ones.
    pub fn refutes(&mut self, exprs: &Exprs, low: Expr, high: Expr, attempts: u32) -> bool {
        let size = u64::from(exprs.size(low) + exprs.size(high));
        let known = self.kept.iter().position(|model| model.failures(exprs, (low, high)) != 0);
        self.work += size * known.unwrap_or(self.kept.len()) as u64 / 2;
        if let Some(position) = known {
            self.kept[..=position].rotate_right(1);
            return true;
        }
        for _ in 0..attempts {
            self.work += size;
            let model = self.build(exprs, low, Some(high));
            if let Some(model) = model.filter(|model| model.failures(exprs, (low, high)) != 0) {
                self.kept.truncate(KEPT - 1);
                self.kept.insert(0, model);
                return true;
            }
        }
        false
    }

    /// A system of the hypotheses that starts from a run of `seed`. It is given up once that is below `bound`.
    pub fn build(&mut self, exprs: &Exprs, seed: Expr, bound: Option<Expr>) -> Option<SmallSystem> {
        let dice = &mut self.dice;
        let most_states = if dice.below(4) == 0 { 2 + dice.below(3) } else { STATES };
        let atoms = std::array::from_fn(|_| dice.word());
        let mut model = SmallSystem { states: 1, most_states, atoms, actions: SmallVec::new() };
        model.add_run(exprs, dice, seed, 0, None);
        if bound.is_some_and(|bound| model.failures(exprs, (seed, bound)) == 0) {
            return None;
        }
        let (mut repairs, mut holding) = (0, 0);
        for &(low, high) in self.hypotheses.iter().cycle() {
            self.work += u64::from(exprs.size(low) + exprs.size(high)) / 2;
            holding += 1;
            while let Some(pair) = dice.bit(model.failures(exprs, (low, high))) {
                (repairs, holding) = (repairs + 1, 1);
                self.work += 2 * u64::from(exprs.size(low) + exprs.size(high));
                let is_out_of_reach = high == Expr::ZERO || exprs.is_test(high) && pair % 9 != 0;
                if repairs > REPAIRS {
                    return None;
                } else if is_out_of_reach || dice.below(3 * REPAIRS) < repairs + 2 {
                    model.remove_run(exprs, dice, low, pair);
                } else {
                    model.add_run(exprs, dice, high, pair / 8, Some(pair % 8));
                }
            }
            if holding == self.hypotheses.len() {
                break;
            }
        }
        Some(model)
    }
}
