//! A list of owned terms.

use alloc::{boxed::Box, vec::Vec};

use crate::{
    base::with_room_to_free,
    traverse::{Children, Part, PartRef},
    unify::id,
};

/// The index of a term that a solver keeps. During a call, those past the end of its [`Stock`] are on loan.
pub type TermId = u32;

/// A list of terms of any sort, which frees them safely.
pub(super) struct Stock<T: Children>(Vec<Stocked<T>>);

/// A [`Part`] that takes no more room than a `T`.
enum Stocked<T> {
    Term(T),
    Other(Box<Part<T>>),
}

impl<T: Children> Stock<T> {
    pub(super) const fn new() -> Self {
        Self(Vec::new())
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn get(&self, term: TermId) -> PartRef<'_, T> {
        match &self.0[term as usize] {
            Stocked::Term(term) => PartRef::Term(term),
            Stocked::Other(other) => Part::as_ref(other),
        }
    }

    /// Two different terms, if both are `T`s.
    pub(super) fn both_mut(&mut self, terms: [TermId; 2]) -> Option<[&mut T; 2]> {
        match self.0.get_disjoint_mut(terms.map(|term| term as usize)) {
            Ok([Stocked::Term(first), Stocked::Term(second)]) => Some([first, second]),
            _ => None,
        }
    }

    pub(super) fn push(&mut self, part: Part<T>) {
        self.0.push(match part {
            Part::Term(term) => Stocked::Term(term),
            other => Stocked::Other(Box::new(other)),
        });
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn push_copy(&mut self, part: PartRef<'_, T>) {
        match part {
            PartRef::Term(term) => self.0.push(Stocked::Term(term.clone_deep())),
            other => self.push(other.duplicate()),
        }
    }

    #[inline]
    pub(super) fn append(&mut self, more: &mut Self) {
        self.0.append(&mut more.0);
    }

    pub(super) fn truncate(&mut self, len: usize) {
        let free = |stocked| match stocked {
            Stocked::Term(term) => T::drop_deep(term),
            Stocked::Other(other) => Part::free(*other),
        };
        if len < self.len() {
            with_room_to_free(|| self.0.drain(len..).for_each(free));
        }
    }
}

impl<T: Children> Clone for Stock<T> {
    fn clone(&self) -> Self {
        let mut copy = Self::new();
        (0..id(self.len())).for_each(|term| copy.push_copy(self.get(term)));
        copy
    }
}

impl<T: Children> Drop for Stock<T> {
    fn drop(&mut self) {
        self.truncate(0);
    }
}
