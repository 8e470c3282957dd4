//! A vector that can go back to an earlier state.

use alloc::vec::Vec;
use core::ops::Deref;

#[derive(Clone)]
pub(crate) struct Undoable<X> {
    items: Vec<X>,
    /// Items as they were before they changed. Those from `fence` on are newer than every mark.
    log: Vec<(usize, X)>,
    fence: usize,
}

/// A state of an [`Undoable`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct UndoMark {
    pub(crate) len: usize,
    log: usize,
}

impl UndoMark {
    /// It grows with each change that follows a mark.
    pub(crate) fn age(self) -> usize {
        self.len + self.log
    }
}

impl<X: Copy> Undoable<X> {
    pub(crate) const fn new() -> Self {
        Self { items: Vec::new(), log: Vec::new(), fence: 0 }
    }

    #[inline]
    pub(crate) fn push(&mut self, item: X) {
        self.items.push(item);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn change(&mut self, index: usize) -> &mut X {
        let item = &mut self.items[index];
        if index < self.fence {
            self.log.push((index, *item));
        }
        item
    }

    /// The items, for a change that is undone before anything can go back to a mark.
    #[inline]
    pub(crate) fn unlogged(&mut self) -> &mut [X] {
        &mut self.items
    }

    #[inline]
    pub(crate) fn mark(&mut self) -> UndoMark {
        self.fence = self.items.len();
        UndoMark { len: self.items.len(), log: self.log.len() }
    }

    #[inline]
    pub(crate) fn forget_marks(&mut self) {
        self.log.clear();
        self.fence = 0;
    }

    pub(crate) fn back_to(&mut self, mark: UndoMark) {
        for (index, item) in self.log.drain(mark.log..).rev() {
            self.items[index] = item;
        }
        self.items.truncate(mark.len);
        self.fence = mark.len;
    }
}

impl<X> Deref for Undoable<X> {
    type Target = [X];

    #[inline]
    fn deref(&self) -> &[X] {
        &self.items
    }
}
