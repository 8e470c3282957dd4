//! How the solver holds a term during a call.

use crate::traverse::PartRef;

/// A term that lasts for the call. The solver's inner loops are compiled once for a plain `&T`, which fits in a
/// register, and once for a part of any sort. They only copy, remember and look at the top of a handle.
pub(super) trait Handle<'a, T>: Copy {
    fn part(self) -> PartRef<'a, T>;
    /// For a part that is known to be of this sort.
    fn of(part: PartRef<'a, T>) -> Self;
}

impl<'a, T> Handle<'a, T> for &'a T {
    #[inline(always)]
    fn part(self) -> PartRef<'a, T> {
        PartRef::Term(self)
    }

    #[inline(always)]
    fn of(part: PartRef<'a, T>) -> Self {
        part.same_sort()
    }
}

impl<'a, T> Handle<'a, T> for PartRef<'a, T> {
    #[inline(always)]
    fn part(self) -> Self {
        self
    }

    #[inline(always)]
    fn of(part: Self) -> Self {
        part
    }
}
