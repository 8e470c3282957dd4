//! Telling a theory that expands for ever from one that is working through a very deep term.
//!
//! Both nest hooks without any fixed bound, but only the second makes its terms smaller. So at intervals on the way
//! down the pair is measured, and it must be smaller than it was the time before. An interval is long enough to
//! pay for the measuring.

use super::{Cause, Clash, Related, Relation, Theory, handle::Handle};
use crate::{base::FastMap, traverse::PartRef, unify::Unify};

#[derive(Clone, Copy)]
pub(super) struct Nesting {
    /// The shortest interval.
    pub(super) limit: usize,
    /// How many more hooks can be nested before a pair is measured. It is negative once the call has given up.
    room: isize,
    last_size: usize,
}

impl Nesting {
    #[inline]
    pub(super) fn new(limit: usize) -> Self {
        Self { limit, room: interval(limit), last_size: usize::MAX }
    }

    pub(super) fn has_given_up(self) -> bool {
        self.room < 0
    }
}

#[inline]
fn interval(hooks: usize) -> isize {
    hooks.min(usize::MAX >> 2).cast_signed()
}

impl<'a, T: Unify, Th: Theory<T>> Relation<'a, T, Th> {
    /// Runs a hook about a pair, which is passed on to it so that it need capture nothing.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn nested<H: Handle<'a, T>>(
        &mut self,
        left: H,
        right: H,
        mode: &Th::Mode,
        hook: impl FnOnce(&mut Self, H, H, &Th::Mode) -> Related,
    ) -> Related {
        if self.nesting.room <= 0 {
            return self.measured(left, right, mode, hook);
        }
        self.nesting.room -= 1;
        let result = hook(self, left, right, mode);
        self.nesting.room += 1;
        result
    }

    #[cold]
    #[inline(never)]
    fn measured<H: Handle<'a, T>>(
        &mut self,
        left: H,
        right: H,
        mode: &Th::Mode,
        hook: impl FnOnce(&mut Self, H, H, &Th::Mode) -> Related,
    ) -> Related {
        let outer = self.nesting;
        if outer.has_given_up() {
            return Err(Clash);
        }
        let size = self.distinct_parts([left, right].map(H::part));
        if size >= outer.last_size {
            self.give_up();
            return Err(Clash);
        }
        self.nesting = Nesting { room: interval(outer.limit.max(size / 4)), last_size: size, ..outer };
        let result = hook(self, left, right, mode);
        if !self.nesting.has_given_up() {
            self.nesting = outer;
        }
        result
    }

    fn distinct_parts(&self, pair: [PartRef<'a, T>; 2]) -> usize {
        let mut seen = FastMap::default();
        for term in pair {
            self.bindings().explore(term, false, &mut |part, _| seen.insert(part.identity(), ()).is_none());
        }
        seen.len()
    }

    /// Fails the call, even if it was to gather errors or a hook would try something else.
    pub(super) fn give_up(&mut self) {
        self.note_failure(Cause::Endless);
        (self.nesting.room, self.gathering) = (isize::MIN, false);
    }
}
