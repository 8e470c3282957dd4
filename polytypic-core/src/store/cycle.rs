//! Finding out that ids go round in a circle.

use core::fmt::{self, Debug, Display};

/// A node contains itself, so its id stands for no finite term.
///
#[doc = example!(Store)]
/// types[a.0] = Ty::Pair(pair, int);
/// let cycle = types.subterms(pair).unwrap_err();
/// assert!([a, pair].contains(&cycle.id));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cycle<Id> {
    /// An id that is on the cycle.
    pub id: Id,
}

impl<Id: Debug> Display for Cycle<Id> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the node {:?} contains itself, so it stands for no finite term", self.id)
    }
}

impl<Id: Debug> core::error::Error for Cycle<Id> {}

/// What Brent's algorithm keeps of a path down from a root: its length, and the id at the last power of two. A traversal
/// that remembers where it has been repeats itself after one lap of a cycle, and so soon meets that id again.
#[derive(Clone, Copy)]
pub(super) struct Lap<Id> {
    depth: usize,
    mark: Id,
}

impl<Id: Copy + Eq> Lap<Id> {
    #[inline]
    pub(super) fn from(root: Id) -> Self {
        Self { depth: 0, mark: root }
    }

    #[inline]
    pub(super) fn down_to(self, id: Id) -> Result<Self, Cycle<Id>> {
        if id == self.mark {
            return Err(Cycle { id });
        }
        let depth = self.depth + 1;
        Ok(Self { depth, mark: if depth & self.depth == 0 { id } else { self.mark } })
    }
}

/// What ends a traversal early.
pub(super) enum Halt<Id, E> {
    Cycle(Cycle<Id>),
    Callback(E),
}

impl<Id, E> From<Cycle<Id>> for Halt<Id, E> {
    #[inline]
    fn from(cycle: Cycle<Id>) -> Self {
        Self::Cycle(cycle)
    }
}

impl<Id, E> Halt<Id, E> {
    /// The result as a user gets it.
    #[inline]
    pub(super) fn nest<R>(result: Result<R, Self>) -> Result<Result<R, E>, Cycle<Id>> {
        match result {
            Ok(value) => Ok(Ok(value)),
            Err(Self::Callback(error)) => Ok(Err(error)),
            Err(Self::Cycle(cycle)) => Err(cycle),
        }
    }
}
