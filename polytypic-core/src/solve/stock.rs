//! The terms that a solver owns, and those that it borrows during a call.

use alloc::{boxed::Box, vec::Vec};

use crate::{
    base::with_room_to_free,
    traverse::{Children, Part, PartRef},
    unify::id,
};

/// An index in a solver's [`Stock`], or past its end in the terms that are on loan.
pub(super) type TermId = u32;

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

/// A stock, and the terms that will be added to it if the call succeeds. Until then nothing is copied, and the
/// stock does not change, so a hook can hold on to any of these terms.
pub(super) struct Terms<'a, T: Children> {
    pub(super) stock: &'a Stock<T>,
    pub(super) on_loan: Vec<PartRef<'a, T>>,
}

/// The memory of an empty list of loans, kept between calls.
#[derive(Default)]
pub(super) struct LoanBuffer(Vec<[usize; 4]>);

impl<'a, T: Children> Terms<'a, T> {
    #[inline]
    pub(super) fn new(stock: &'a Stock<T>, LoanBuffer(buffer): LoanBuffer) -> Self {
        Self { stock, on_loan: recycled(buffer) }
    }

    /// Between calls, nothing is on loan.
    pub(super) fn at_rest(stock: &'a Stock<T>) -> Self {
        Self { stock, on_loan: Vec::new() }
    }

    #[inline]
    pub(super) fn take_buffer(&mut self) -> LoanBuffer {
        LoanBuffer(recycled(core::mem::take(&mut self.on_loan)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn get(&self, term: TermId) -> PartRef<'a, T> {
        match (term as usize).checked_sub(self.stock.len()) {
            Some(loan) => self.on_loan[loan],
            None => self.stock.get(term),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn borrow(&mut self, term: PartRef<'a, T>) -> TermId {
        self.on_loan.push(term);
        id(self.stock.len() + self.on_loan.len() - 1)
    }
}

/// An empty vector. It has the old one's memory if the items are of the same size.
#[inline]
fn recycled<X, Y>(mut old: Vec<X>) -> Vec<Y> {
    old.clear();
    old.into_iter().map(|_| unreachable!("it is empty")).collect()
}
