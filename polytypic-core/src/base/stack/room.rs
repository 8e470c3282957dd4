//! A traversal's own copy of the window that it started in.
//!
//! Unoptimised, reaching the thread's window costs more than visiting a small node, so the guards of the commonest
//! traversals look here first. Optimised, that is a single load, and a `Room` is empty.

#[cfg(all(feature = "std", debug_assertions))]
use super::window::Window;
use super::{needs_room, with_room};

#[derive(Clone, Copy)]
pub(crate) struct Room(#[cfg(all(feature = "std", debug_assertions))] Window);

#[cfg(all(feature = "std", debug_assertions))]
impl Room {
    /// For a traversal that will not go far.
    pub(crate) const NONE: Self = Self(Window::CLOSED);

    /// Runs a traversal, which must not keep its room any longer.
    pub(crate) fn open<R>(traversal: impl FnOnce(Self) -> R) -> R {
        with_room(|| traversal(Self(Window::current())))
    }

    /// As [`needs_room`].
    #[inline(always)]
    pub(crate) fn is_short(self) -> bool {
        self.0.excludes_caller() && needs_room()
    }
}

#[cfg(not(all(feature = "std", debug_assertions)))]
impl Room {
    pub(crate) const NONE: Self = Self();

    #[inline(always)]
    pub(crate) fn open<R>(traversal: impl FnOnce(Self) -> R) -> R {
        traversal(Self::NONE)
    }

    #[inline(always)]
    pub(crate) fn is_short(self) -> bool {
        needs_room()
    }
}

impl Room {
    /// [`open`](Self::open) for several traversals in turn, so that each need not open a window of its own.
    #[inline]
    pub(crate) fn open_for_all<R>(traversals: impl FnOnce(Self) -> R) -> R {
        if cfg!(debug_assertions) { Self::open(traversals) } else { with_room(|| Self::open(traversals)) }
    }
}
