//! What is known between two actions, as a set of conditions.
//!
//! The conditions are the tests that the problem mentions, and their negations. So the cost grows with their number
//! and not with that of the atoms, and a derivation speaks of the user's own tests.

use std::ops::{BitAnd, BitOr, Sub};

use rustc_hash::FxHashMap;

use super::judge::{Judge, Metered};
use super::word::Side;
use crate::trusted::kernel::{Node, Term, Terms};

/// A conjunction of conditions. Bit `2i` is test `i`, and bit `2i + 1` is its negation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Guard(u64);

impl Guard {
    pub const TRUE: Guard = Guard(0);
    const FALSE: Guard = Guard(u64::MAX);
    const POSITIVE: u64 = 0x5555_5555_5555_5555;

    pub fn includes(self, other: Guard) -> bool {
        other - self == Guard::TRUE
    }

    pub fn is_contradictory(self) -> bool {
        self & self.opposite() != Guard::TRUE
    }

    /// The negation of each condition.
    pub fn opposite(self) -> Guard {
        Guard((self.0 & Self::POSITIVE) << 1 | (self.0 >> 1) & Self::POSITIVE)
    }

    pub fn conditions(self) -> impl Iterator<Item = Guard> {
        (0..u64::BITS - self.0.leading_zeros()).map(|bit| Guard(1 << bit)).filter(move |&it| self.includes(it))
    }
}

impl BitOr for Guard {
    type Output = Guard;
    fn bitor(self, other: Guard) -> Guard {
        Guard(self.0 | other.0)
    }
}

impl BitAnd for Guard {
    type Output = Guard;
    fn bitand(self, other: Guard) -> Guard {
        Guard(self.0 & other.0)
    }
}

impl Sub for Guard {
    type Output = Guard;
    fn sub(self, other: Guard) -> Guard {
        Guard(self.0 & !other.0)
    }
}

#[derive(Default)]
pub struct Conditions {
    tests: Vec<Term>,
    /// By the guard, the side of the action on which it stands, and the action.
    consequences: FxHashMap<(Guard, Side, Term), Guard>,
}

impl Conditions {
    /// The guard of a test that is no product, or `None` if there is no room for one more condition.
    pub fn register(&mut self, terms: &Terms, mut test: Term) -> Option<Guard> {
        let mut is_negated = false;
        while let Node::Not(inner) = terms.node(test) {
            (test, is_negated) = (inner, !is_negated);
        }
        let index = self.tests.iter().position(|&known| known == test).unwrap_or(self.tests.len());
        let guard = Guard(1u64.checked_shl(2 * index as u32 + u32::from(is_negated))?);
        if index == self.tests.len() {
            self.tests.push(test);
            self.consequences.clear();
        }
        Some(guard)
    }

    /// The conditions of a guard, as factors.
    pub fn factors(&self, terms: &mut Terms, guard: Guard) -> Vec<Term> {
        let factor = |condition: Guard| {
            let bit = condition.0.trailing_zeros() as usize;
            if bit.is_multiple_of(2) { self.tests[bit / 2] } else { terms.not(self.tests[bit / 2]) }
        };
        guard.conditions().map(factor).collect()
    }

    /// Every condition that `guard` implies.
    pub fn closure(&mut self, judge: &mut Judge, guard: Guard) -> Metered<Guard> {
        if guard.is_contradictory() { Ok(Guard::FALSE) } else { self.across(judge, guard, Side::Left, Term::ONE) }
    }

    /// Every condition that holds on the other side of `action`, if `guard` holds on this `side` of it.
    pub fn across(&mut self, judge: &mut Judge, guard: Guard, side: Side, action: Term) -> Metered<Guard> {
        if let Some(&known) = self.consequences.get(&(guard, side, action)) {
            return Ok(known);
        }
        let given = self.factors(&mut judge.bench.logic, guard);
        let given = judge.bench.logic.product(given);
        let mut found = Guard::TRUE;
        for condition in (0..2 * self.tests.len()).map(|bit| Guard(1 << bit)) {
            let denial = self.factors(&mut judge.bench.logic, condition.opposite())[0];
            let (first, last) = side.order(given, denial);
            let violation = judge.bench.logic.product([first, action, last]);
            if judge.is_below(violation, Term::ZERO)? {
                found = found | condition;
            }
        }
        self.consequences.insert((guard, side, action), found);
        Ok(found)
    }
}
