//! A map from ids.
//!
//! Most ids are indices, and those of one term lie close together. So each has a slot that the low bits of its number
//! choose, which is as quick as a vector, but grows with the term and not with the store. An id whose slot is taken goes
//! in a hash table.

use alloc::vec::Vec;
use core::hash::Hash;

use crate::base::{FastMap, number_of};

/// A value for each of some ids.
#[derive(Clone)]
pub struct IdMap<Id, V> {
    /// There are none, or a power of two.
    slots: Vec<Option<(Id, V)>>,
    filled: usize,
    others: FastMap<Id, V>,
}

impl<Id, V> Default for IdMap<Id, V> {
    #[inline]
    fn default() -> Self {
        Self { slots: Vec::new(), filled: 0, others: FastMap::default() }
    }
}

impl<Id: Copy + Eq + Hash, V> IdMap<Id, V> {
    pub(crate) fn len(&self) -> usize {
        self.filled + self.others.len()
    }

    #[inline]
    fn index(&self, id: Id) -> usize {
        number_of(&id) & self.slots.len().wrapping_sub(1)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn get(&self, id: Id) -> Option<&V> {
        match self.slots.get(self.index(id)) {
            Some(Some((known, value))) if *known == id => Some(value),
            _ if self.others.is_empty() => None,
            _ => self.get_other(id),
        }
    }

    #[inline(never)]
    fn get_other(&self, id: Id) -> Option<&V> {
        self.others.get(&id)
    }

    /// Adds an id that is not there.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn insert(&mut self, id: Id, value: V) {
        let index = self.index(id);
        match self.slots.get_mut(index) {
            Some(slot @ None) => (*slot, self.filled) = (Some((id, value)), self.filled + 1),
            _ => self.insert_elsewhere(id, value),
        }
    }

    #[inline(never)]
    fn insert_elsewhere(&mut self, id: Id, value: V) {
        const FIRST: usize = 32;
        const GROWTH: usize = 4;
        let before = self.slots.len();
        if self.filled < before / GROWTH {
            self.others.insert(id, value);
            return;
        }
        self.slots.resize_with(FIRST.max(GROWTH * before), || None);
        for old in 0..before {
            let new = self.slots[old].as_ref().map_or(old, |&(id, _)| self.index(id));
            self.slots.swap(old, new);
        }
        self.insert(id, value);
    }
}
