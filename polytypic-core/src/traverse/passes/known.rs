//! What a pass has made of the shared things that it has been through.

use alloc::vec::Vec;
use core::{hash::Hash, num::NonZero};

use crate::{
    base::FastMap,
    traverse::{Saved, changes::SharedKey},
};

/// A table starts with room for so many, since most of the time of a short pass would go on growing it.
const AT_FIRST: usize = 100;

/// `K` is whatever else an outcome depends on, and `N` whatever else is noted of it.
pub(super) struct Known<T, K, N = ()> {
    outcomes: FastMap<(SharedKey, K), Recalled<N>>,
    /// What is new, and what keeps the addresses in `outcomes` from being used again.
    saved: Vec<Saved<T>>,
}

#[derive(Clone, Copy)]
pub(super) struct Recalled<N> {
    /// How many children were in it.
    pub(super) children: usize,
    pub(super) note: N,
    /// How long `saved` was once it had the replacement, if there is one.
    new: Option<NonZero<usize>>,
}

impl<T, K: Hash + Eq, N: Copy> Known<T, K, N> {
    #[inline]
    pub(super) fn new() -> Self {
        Self { outcomes: FastMap::default(), saved: Vec::new() }
    }

    #[inline]
    pub(super) fn get(&self, key: &(SharedKey, K)) -> Option<Recalled<N>> {
        self.outcomes.get(key).copied()
    }

    #[inline]
    pub(super) fn replacement(&self, outcome: Recalled<N>) -> Option<&Saved<T>> {
        outcome.new.map(|end| &self.saved[end.get() - 1])
    }

    #[inline]
    pub(super) fn insert(&mut self, key: (SharedKey, K), children: usize, note: N, new: Option<Saved<T>>) {
        if self.outcomes.is_empty() {
            self.outcomes = FastMap::with_capacity_and_hasher(AT_FIRST, Default::default());
        }
        let new = self.keep(new).then_some(self.saved.len()).and_then(NonZero::new);
        self.outcomes.insert(key, Recalled { children, note, new });
    }

    /// Keeps `saved`, and says whether there was one.
    #[inline]
    pub(super) fn keep(&mut self, saved: Option<Saved<T>>) -> bool {
        saved.map(|saved| self.saved.push(saved)).is_some()
    }
}
