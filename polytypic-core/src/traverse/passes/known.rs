//! What a pass has made of the shared things that it has been through.

use alloc::vec::Vec;
use core::hash::Hash;

use crate::{
    base::FastMap,
    traverse::{Saved, changes::SharedKey},
};

/// `K` is whatever else an outcome depends on.
pub(super) struct Known<T, K> {
    outcomes: FastMap<(SharedKey, K), Recalled<T>>,
    /// These keep the addresses in `outcomes` from being used again.
    pins: Vec<Saved<T>>,
}

pub(super) struct Recalled<T> {
    /// How many children were in it.
    pub(super) children: usize,
    pub(super) new: Option<Saved<T>>,
}

impl<T, K: Hash + Eq> Known<T, K> {
    #[inline]
    pub(super) fn new() -> Self {
        Self { outcomes: FastMap::default(), pins: Vec::new() }
    }

    #[inline]
    pub(super) fn get(&self, key: &(SharedKey, K)) -> Option<&Recalled<T>> {
        self.outcomes.get(key)
    }

    #[inline]
    pub(super) fn insert(&mut self, key: (SharedKey, K), outcome: Recalled<T>) {
        self.outcomes.insert(key, outcome);
    }

    /// Keeps `pin`, and says whether there was one.
    pub(super) fn pin(&mut self, pin: Option<Saved<T>>) -> bool {
        pin.map(|pin| self.pins.push(pin)).is_some()
    }
}
