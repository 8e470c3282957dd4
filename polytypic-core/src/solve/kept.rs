//! The terms that hooks make. They last until the call is over, so that a binding can borrow them, and
//! an address that has been remembered is never used again.

use alloc::boxed::Box;
use core::cell::{Cell, OnceCell};

use crate::traverse::{Children, Part, PartRef};

/// A list that grows through a shared reference.
pub(super) struct Kept<T: Children>(OnceCell<Box<(Part<T>, Self)>>);

/// The end of the list.
pub struct Keeper<'a, T: Children>(Cell<&'a Kept<T>>);

impl<T: Children> Kept<T> {
    #[inline]
    pub(super) fn new() -> Self {
        Self(OnceCell::new())
    }

    #[inline]
    pub(super) fn keeper(&self) -> Keeper<'_, T> {
        Keeper(Cell::new(self))
    }

    #[inline(never)]
    fn free(&mut self) {
        while let Some(first) = self.0.take() {
            let (part, mut rest) = *first;
            self.0 = core::mem::take(&mut rest.0);
            part.free();
        }
    }
}

impl<'a, T: Children> Keeper<'a, T> {
    pub(super) fn keep(&self, part: Part<T>) -> PartRef<'a, T> {
        let (part, rest) = &**self.0.get().0.get_or_init(|| Box::new((part, Kept::new())));
        self.0.set(rest);
        part.as_ref()
    }
}

impl<T: Children> Drop for Kept<T> {
    #[inline]
    fn drop(&mut self) {
        if self.0.get().is_some() {
            self.free();
        }
    }
}
