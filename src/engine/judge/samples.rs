//! A quick way to see that most false claims are false, before the oracle is asked.
//!
//! One guarded string is drawn and bent into a ring. A term's profile is its weight on each short stretch of the ring,
//! and follows from the profiles of its parts. Equal terms have equal profiles, and a smaller term a smaller one.

use std::rc::Rc;

use super::dice::Dice;
use crate::engine::tidy::{Expr, Exprs, TidyShape};
use crate::trusted::kernel::{Semiring, Weight};

const POSITIONS: usize = 24;
/// A stretch has fewer actions than this.
const LENGTHS: usize = 4;

/// By the position at which a stretch starts, then by its length.
pub type Profile = [[Weight; LENGTHS]; POSITIONS];

pub struct SampleRing {
    /// The atom at each position, and the action that leaves it.
    ring: [(u64, Option<Expr>); POSITIONS],
    profiles: Vec<Option<Rc<Profile>>>,
    pub bytes: usize,
}

impl SampleRing {
    pub fn new(actions: &[Expr]) -> Self {
        let mut dice = Dice::default();
        let ring = std::array::from_fn(|_| (dice.word(), dice.pick(actions)));
        Self { ring, profiles: Vec::new(), bytes: 0 }
    }

    pub fn may_be_below(&mut self, exprs: &Exprs, low: Expr, high: Expr) -> bool {
        let (low, high) = (self.profile(exprs, low), self.profile(exprs, high));
        let semiring = &*exprs.scalars.semiring;
        let mut pairs = low.as_flattened().iter().zip(high.as_flattened());
        pairs.all(|(&s, &t)| s == t || s == semiring.zero() || semiring.is_below(s, t))
    }

    /// The weight of `expr` on some string of just this action, or of none.
    pub fn weight(&mut self, exprs: &Exprs, expr: Expr, action: Option<Expr>) -> Weight {
        let start = self.ring.iter().position(|&(_, leaving)| leaving == action).unwrap_or(0);
        self.profile(exprs, expr)[start][usize::from(action.is_some())]
    }

    pub fn profile(&mut self, exprs: &Exprs, expr: Expr) -> Rc<Profile> {
        if let Some(Some(known)) = self.profiles.get(expr.index()) {
            return known.clone();
        }
        let semiring = &*exprs.scalars.semiring;
        let ring = self.ring;
        let only = |length: usize, weight: Weight, holds: &dyn Fn(u64, Option<Expr>) -> bool| {
            let entry = |is_there: bool| if is_there { weight } else { semiring.zero() };
            ring.map(|(atom, action)| std::array::from_fn(|at| entry(at == length && holds(atom, action))))
        };
        let profile = match exprs.shape(expr) {
            TidyShape::Test(truth) => only(0, semiring.one(), &|atom, _| exprs.truths.holds_at(*truth, atom)),
            TidyShape::Action(_) => only(1, semiring.one(), &|_, action| action == Some(expr)),
            TidyShape::Sum(summands) => {
                let mut sum = *self.profile(exprs, summands[0]);
                for &summand in &summands[1..] {
                    let next = self.profile(exprs, summand);
                    let pairs = sum.as_flattened_mut().iter_mut().zip(next.as_flattened());
                    pairs.for_each(|(total, &weight)| *total = semiring.add(*total, weight));
                }
                sum
            }
            TidyShape::Product(weight, factors) => {
                factors.iter().fold(only(0, exprs.scalars.sample(*weight), &|_, _| true), |so_far, &factor| {
                    let next = self.profile(exprs, factor);
                    std::array::from_fn(|start| {
                        std::array::from_fn(|length| joined(semiring, &so_far, &next, start, length))
                    })
                })
            }
            TidyShape::Star(body) => star(semiring, &self.profile(exprs, *body)),
        };
        if self.profiles.len() <= expr.index() {
            self.profiles.resize(expr.index() + 1, None);
        }
        self.bytes += size_of::<Profile>();
        self.profiles[expr.index()].insert(Rc::new(profile)).clone()
    }
}

/// The weight of a product on one stretch: the sum over the places at which to cut it.
fn joined(semiring: &Semiring, first: &Profile, second: &Profile, start: usize, length: usize) -> Weight {
    let zero = semiring.zero();
    let cuts = (0..=length).map(|cut| (first[start][cut], second[(start + cut) % POSITIONS][length - cut]));
    cuts.filter(|&(s, t)| s != zero && t != zero).fold(zero, |sum, (s, t)| semiring.add(sum, semiring.mul(s, t)))
}

/// Shorter stretches first: `x*` idles on the first atom, takes a round of `x` that moves, and is `x*` again.
fn star(semiring: &Semiring, body: &Profile) -> Profile {
    let mut star = [[semiring.zero(); LENGTHS]; POSITIONS];
    for (stretches, round) in star.iter_mut().zip(body) {
        stretches[0] = semiring.star(round[0]);
    }
    for (length, start) in (1..LENGTHS).flat_map(|length| (0..POSITIONS).map(move |start| (length, start))) {
        star[start][length] = semiring.mul(star[start][0], joined(semiring, body, &star, start, length));
    }
    star
}
