//! The stores that an evaluation has met, each by a number.
//!
//! A store here may leave a variable unset, and then no run may read it. It may also hold [`Content::Any`], and then it
//! stands for the sum over that variable's values. So a variable costs nothing until it is read.

use indexmap::IndexSet;

use super::meter::Meter;
use crate::trusted::kernel::{Name, Rejection, Value};

/// What a store takes in the table, beside its slots.
const BYTES_PER_STORE: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StoreId(u32);

impl StoreId {
    pub const EMPTY: StoreId = StoreId(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Content {
    Holds(Value),
    Any,
}

/// Each store lists its variables in order.
pub struct Stores(IndexSet<Box<[(Name, Content)]>>);

impl Stores {
    pub fn new() -> Self {
        Self(IndexSet::from_iter([Box::default()]))
    }

    pub fn intern(&mut self, slots: Vec<(Name, Content)>, meter: &mut Meter) -> Result<StoreId, Rejection> {
        let bytes = BYTES_PER_STORE + size_of_val(&slots[..]);
        meter.spend(1 + slots.len())?;
        let (number, is_new) = self.0.insert_full(slots.into());
        meter.keep(if is_new { bytes } else { 0 })?;
        Ok(StoreId(number as u32))
    }

    pub fn slots(&self, store: StoreId) -> &[(Name, Content)] {
        &self.0[store.0 as usize]
    }

    pub fn slot(&self, store: StoreId, variable: Name) -> Option<Content> {
        let slots = self.slots(store);
        slots.binary_search_by_key(&variable, |it| it.0).ok().map(|at| slots[at].1)
    }

    pub fn value(&self, store: StoreId, variable: Name) -> Option<Value> {
        if let Some(Content::Holds(value)) = self.slot(store, variable) { Some(value) } else { None }
    }

    /// The slots of `store` once `variable` is set.
    pub fn with(&self, store: StoreId, variable: Name, slot: Content) -> Vec<(Name, Content)> {
        let mut slots = self.slots(store).to_vec();
        match slots.binary_search_by_key(&variable, |it| it.0) {
            Ok(at) => slots[at].1 = slot,
            Err(at) => slots.insert(at, (variable, slot)),
        }
        slots
    }

    /// A variable that `store` sets and `other` does not.
    pub fn set_only_in(&self, store: StoreId, other: StoreId) -> Option<Name> {
        self.slots(store).iter().map(|it| it.0).find(|&variable| self.slot(other, variable).is_none())
    }

    /// Whether `store` sets the same variables as `concrete`, each to the same value or to any.
    pub fn covers(&self, store: StoreId, concrete: StoreId) -> bool {
        let (slots, values) = (self.slots(store), self.slots(concrete));
        let agree =
            |(slot, value): (&(Name, Content), &(Name, Content))| slot == value || *slot == (value.0, Content::Any);
        slots.len() == values.len() && slots.iter().zip(values).all(agree)
    }
}
