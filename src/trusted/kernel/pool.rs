//! Gives each distinct value a number, so that a weight stays one word however large its value is.

use std::hash::Hash;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use indexmap::IndexSet;

/// The most memory that the values of one pool may take, and those of all the pools of a semiring.
pub const MAX_POOL_BYTES: usize = 1 << 28;
/// What a value takes in the table, beside what it owns.
const BYTES_PER_ENTRY: usize = 32;

#[derive(Debug)]
pub struct Pool<T> {
    values: Mutex<IndexSet<T>>,
    bytes: AtomicUsize,
    work: AtomicU64,
    overflowed: AtomicBool,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self { values: Mutex::default(), bytes: 0.into(), work: 0.into(), overflowed: false.into() }
    }
}

impl<T: Clone + Eq + Hash> Clone for Pool<T> {
    fn clone(&self) -> Self {
        let (bytes, work) = (self.bytes().into(), self.work(0).into());
        Self { values: self.values().clone().into(), bytes, work, overflowed: self.overflowed().into() }
    }
}

impl<T: Clone + Eq + Hash> Pool<T> {
    fn values(&self) -> MutexGuard<'_, IndexSet<T>> {
        self.values.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The number of `value`, which owns `owned` bytes. There is none if the pool is full.
    pub fn intern(&self, value: T, owned: usize) -> Option<u32> {
        let mut values = self.values();
        if let Some(known) = values.get_index_of(&value) {
            return Some(known as u32);
        }
        let bytes = self.bytes() + BYTES_PER_ENTRY + size_of::<T>() + owned;
        (bytes <= MAX_POOL_BYTES).then(|| {
            self.bytes.store(bytes, Relaxed);
            values.insert_full(value).0 as u32
        })
    }

    pub fn get(&self, number: u32) -> Option<T> {
        self.values().get_index(number as usize).cloned()
    }

    pub fn contains(&self, number: u32) -> bool {
        (number as usize) < self.values().len()
    }

    pub fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }

    /// Counts work on the values, and gives all of it so far.
    pub fn work(&self, more: u64) -> u64 {
        self.work.fetch_add(more, Relaxed) + more
    }

    /// Records, for good, that a result could not be kept.
    pub fn overflow(&self) {
        self.overflowed.store(true, Relaxed);
    }

    pub fn overflowed(&self) -> bool {
        self.overflowed.load(Relaxed)
    }
}

#[cfg(test)]
impl<T> Pool<T> {
    pub fn fill(&self, bytes: usize) {
        self.bytes.fetch_add(bytes, Relaxed);
    }
}
