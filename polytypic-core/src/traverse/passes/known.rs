//! What a pass has made of the shared things that it has been through.

use alloc::vec::Vec;
use core::{hash::Hash, num::NonZero};

use crate::{
    base::FastMap,
    traverse::{Saved, changes::SharedKey},
};

/// A table starts with room for so many, since most of the time of a short pass would go on growing it.
const AT_FIRST: usize = 100;

/// `K` is whatever else an outcome depends on.
pub(super) struct Known<T, K> {
    outcomes: FastMap<(SharedKey, K), Recalled>,
    /// What is new, and what keeps the addresses in `outcomes` from being used again.
    saved: Vec<Saved<T>>,
}

#[derive(Clone, Copy)]
pub(super) struct Recalled {
    /// How many children were in it.
    pub(super) children: usize,
    /// How long `saved` was once it had the replacement, if there is one.
    new: Option<NonZero<usize>>,
}

impl Recalled {
    pub(super) fn has_changed(self) -> bool {
        self.new.is_some()
    }
}

impl<T, K: Hash + Eq> Known<T, K> {
    #[inline]
    pub(super) fn new() -> Self {
        Self { outcomes: FastMap::default(), saved: Vec::new() }
    }

    #[inline]
    pub(super) fn get(&self, key: &(SharedKey, K)) -> Option<Recalled> {
        self.outcomes.get(key).copied()
    }

    #[inline]
    pub(super) fn replacement(&self, outcome: Recalled) -> Option<&Saved<T>> {
        outcome.new.map(|end| &self.saved[end.get() - 1])
    }

    #[inline]
    pub(super) fn insert(&mut self, key: (SharedKey, K), children: usize, new: Option<Saved<T>>) {
        if self.outcomes.is_empty() {
            self.outcomes = FastMap::with_capacity_and_hasher(AT_FIRST, Default::default());
        }
        let new = self.keep(new).then_some(self.saved.len()).and_then(NonZero::new);
        self.outcomes.insert(key, Recalled { children, new });
    }

    /// Keeps `saved`, and says whether there was one.
    #[inline]
    pub(super) fn keep(&mut self, saved: Option<Saved<T>>) -> bool {
        saved.map(|saved| self.saved.push(saved)).is_some()
    }
}
