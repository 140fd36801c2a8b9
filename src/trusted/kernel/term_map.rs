//! What a walk over terms has found so far. It costs the walk's length, however large the store is.

use foldhash::HashMap;

use super::{Term, Terms};

/// A slot for every term of the store is quicker to use than a hash, and so many are cleared in the time of one hash.
const SLOTS_PER_HASH: usize = 256;

/// Its keys are terms that the store had when it was made.
pub struct TermMap<V> {
    stored: usize,
    few: HashMap<Term, V>,
    /// By term. It is empty until the walk has paid for it.
    slots: Vec<Option<V>>,
}

impl<V: Copy> TermMap<V> {
    pub fn new(terms: &Terms) -> Self {
        Self { stored: terms.len(), few: HashMap::default(), slots: Vec::new() }
    }

    #[inline]
    pub fn get(&self, term: Term) -> Option<V> {
        if self.slots.is_empty() { self.few.get(&term).copied() } else { self.slots[term.index()] }
    }

    /// Gives the value that the term had.
    #[inline]
    pub fn insert(&mut self, term: Term, value: V) -> Option<V> {
        if self.slots.is_empty() {
            if self.few.len() < self.stored / SLOTS_PER_HASH {
                return self.few.insert(term, value);
            }
            self.slots = vec![None; self.stored];
            self.few.iter().for_each(|(known, &value)| self.slots[known.index()] = Some(value));
        }
        self.slots[term.index()].replace(value)
    }
}

#[test]
fn a_small_map_and_a_large_one_keep_the_last_value_of_each_term() {
    let mut terms = Terms::new(super::Semiring::boolean());
    let numbers = Vec::from_iter((0..1100).map(|it: i64| terms.make(super::Node::Number(it.into())).unwrap()));
    let mut map = TermMap::new(&terms);
    for (position, &number) in numbers.iter().enumerate() {
        assert_eq!((map.get(number), map.insert(number, 0), map.insert(number, position)), (None, None, Some(0)));
        assert_eq!((map.get(numbers[position / 2]), map.slots.is_empty()), (Some(position / 2), position < 3));
    }
}
