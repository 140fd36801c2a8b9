//! Words: products with no brackets, in which a star counts as one letter.

use std::hash::Hash;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::conditions::Guard;
use crate::trusted::kernel::{Semiring, Term, Weight};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct WordId(pub u32);

/// A set of words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SumId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Factor {
    /// An action, or a block.
    Action(Term),
    Star(SumId),
}

/// `(g0 x1 g1 ... xn gn) @ weight`: there is one guard more than there are factors.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Word {
    pub weight: Weight,
    pub guards: SmallVec<[Guard; 8]>,
    pub factors: SmallVec<[Factor; 8]>,
}

impl Word {
    pub fn of_guard(semiring: &Semiring, guard: Guard) -> Word {
        Word { weight: semiring.one(), guards: smallvec![guard], factors: smallvec![] }
    }

    pub fn of_factor(semiring: &Semiring, factor: Factor) -> Word {
        Word { weight: semiring.one(), guards: smallvec![Guard::TRUE; 2], factors: smallvec![factor] }
    }

    pub fn len(&self) -> usize {
        self.factors.len()
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        let spilled = if self.guards.spilled() { self.guards.capacity() } else { 0 };
        size_of::<Word>() + spilled * (size_of::<Guard>() + size_of::<Factor>())
    }

    /// The factors `start..end` with the guards on both sides of them, and no weight.
    pub fn slice(&self, semiring: &Semiring, start: usize, end: usize) -> Word {
        Word {
            weight: semiring.one(),
            guards: self.guards[start..=end].into(),
            factors: self.factors[start..end].into(),
        }
    }

    pub fn then(&self, semiring: &Semiring, next: &Word) -> Word {
        let mut product = self.clone();
        product.weight = semiring.mul(self.weight, next.weight);
        product.guards[self.len()] = self.guards[self.len()] | next.guards[0];
        product.guards.extend_from_slice(&next.guards[1..]);
        product.factors.extend_from_slice(&next.factors);
        product
    }

    /// How many factors stand on one side of the one at `place`.
    pub fn count_beside(&self, place: usize, side: Side) -> usize {
        side.order(place, self.len() - 1 - place).0
    }

    /// The guard at one end.
    pub fn end(&self, side: Side) -> Guard {
        self.guards[side.order(0, self.len()).0]
    }

    pub fn with_end(mut self, side: Side, guard: Guard) -> Word {
        let place = side.order(0, self.len()).0;
        self.guards[place] = guard;
        self
    }

    pub fn has_star(&self) -> bool {
        self.stars().next().is_some()
    }

    /// The place and the body of each star.
    pub fn stars(&self) -> impl Iterator<Item = (usize, SumId)> {
        self.factors.iter().enumerate().filter_map(|(place, factor)| match factor {
            Factor::Star(body) => Some((place, *body)),
            Factor::Action(_) => None,
        })
    }
}

/// Every argument about stars has a mirror image. Code is written for `Left`, and `order` turns it round.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Left, Side::Right];

    pub fn other(self) -> Side {
        self.order(Side::Right, Side::Left).0
    }

    /// `this` on this side of `that`, read from left to right.
    pub fn order<T>(self, this: T, that: T) -> (T, T) {
        match self {
            Side::Left => (this, that),
            Side::Right => (that, this),
        }
    }

    /// The product with `this` on this side of `that`.
    pub fn join(self, semiring: &Semiring, this: &Word, that: &Word) -> Word {
        let (first, second) = self.order(this, that);
        first.then(semiring, second)
    }

    /// The `count` factors at this end of a word, and the others.
    pub fn split(self, semiring: &Semiring, word: &Word, count: usize) -> (Word, Word) {
        let cut = self.order(count, word.len() - count).0;
        self.order(word.slice(semiring, 0, cut), word.slice(semiring, cut, word.len()))
    }
}

/// Numbers values in the order in which they first come.
pub struct Interner<T: ?Sized> {
    values: Vec<Rc<T>>,
    numbers: FxHashMap<Rc<T>, u32>,
}

impl<T: ?Sized> Default for Interner<T> {
    fn default() -> Self {
        Self { values: Vec::new(), numbers: FxHashMap::default() }
    }
}

impl<T: ?Sized + Hash + Eq> Interner<T> {
    pub fn number(&mut self, value: impl std::borrow::Borrow<T> + Into<Rc<T>>) -> u32 {
        if let Some(&known) = self.numbers.get(value.borrow()) {
            return known;
        }
        let (value, number) = (value.into(), self.values.len() as u32);
        self.values.push(Rc::clone(&value));
        self.numbers.insert(value, number);
        number
    }

    pub fn count(&self) -> u32 {
        self.values.len() as u32
    }

    pub fn get(&self, number: u32) -> Rc<T> {
        Rc::clone(&self.values[number as usize])
    }
}
