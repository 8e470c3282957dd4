//! Telling a theory that expands for ever from one that is working through a very deep term.
//!
//! Both nest hooks without any fixed bound. So once they are deep, each step is looked at. One that goes down to a
//! child cannot go on for ever, once ids are known to have no cycle. Any other is an *expansion*, and after every so
//! many of those the pair is measured: it must be smaller than it was the time before.

use super::{
    Cause, Clash, Related, Relation, Solvable, Theory,
    terms::{AnyRef, Handle, Terms},
};
use crate::base::{FastMap, guard, note_endless};

pub(super) struct Nesting<P> {
    /// How many expansions there are between two measurings.
    pub(super) limit: usize,
    /// How many more hooks can be nested before they are deep. It is negative once the call has given up.
    room: isize,
    deep: Option<Descent<P>>,
}

/// The innermost step so far.
struct Descent<P> {
    pair: [P; 2],
    last_size: usize,
    /// What must pass before the next measuring. The steps pay for it.
    expansions: usize,
    steps: usize,
}

impl<P> Nesting<P> {
    #[inline]
    pub(super) fn new(limit: usize) -> Self {
        const SHALLOW: usize = 128;
        Self { limit, room: limit.min(SHALLOW).cast_signed(), deep: None }
    }

    pub(super) fn has_given_up(&self) -> bool {
        self.room < 0
    }
}

impl<'a, T: Solvable, Th: Theory<T>> Relation<'a, T, Th> {
    /// Runs a hook about a pair, which is passed on to it so that it need capture nothing.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn nested<H: Handle<AnyRef<'a, T>>>(
        &mut self,
        left: H,
        right: H,
        mode: &Th::Mode,
        hook: impl FnOnce(&mut Self, H, H, &Th::Mode) -> Related,
    ) -> Related {
        if self.nesting.room <= 0 {
            return self.deeply_nested(left, right, mode, hook);
        }
        self.nesting.room -= 1;
        let result = hook(self, left, right, mode);
        self.nesting.room += 1;
        result
    }

    #[cold]
    #[inline(never)]
    fn deeply_nested<H: Handle<AnyRef<'a, T>>>(
        &mut self,
        left: H,
        right: H,
        mode: &Th::Mode,
        hook: impl FnOnce(&mut Self, H, H, &Th::Mode) -> Related,
    ) -> Related {
        let outer = self.descend(left.part(), right.part())?;
        let result = hook(self, left, right, mode);
        self.nesting.deep = outer;
        result
    }

    /// Takes a step, and returns the one before it.
    #[inline(never)]
    fn descend(&mut self, left: AnyRef<'a, T>, right: AnyRef<'a, T>) -> Result<Option<Descent<AnyRef<'a, T>>>, Clash> {
        if self.nesting.has_given_up() {
            return Err(Clash);
        }
        let (pair, limit) = ([left, right], self.nesting.limit);
        if !pair.into_iter().all(|term| self.terms.is_finite(term, &mut self.reaches.finite)) {
            return Err(self.give_up(Cause::CyclicIds));
        }
        let next = match &self.nesting.deep {
            None => Descent { pair, last_size: usize::MAX, expansions: limit / 8, steps: 0 },
            Some(last) if self.goes_down(last.pair, pair) => {
                Descent { pair, steps: last.steps.saturating_sub(1), ..*last }
            }
            Some(last) if last.expansions > 0 || last.steps > 0 => {
                note_endless();
                Descent {
                    pair,
                    expansions: last.expansions.saturating_sub(1),
                    steps: last.steps.saturating_sub(1),
                    ..*last
                }
            }
            Some(last) => match self.distinct_parts(pair) {
                size if size < last.last_size => Descent { pair, last_size: size, expansions: limit, steps: size / 4 },
                _ => return Err(self.give_up(Cause::Endless)),
            },
        };
        Ok(self.nesting.deep.replace(next))
    }

    /// Whether one side is a child of a side of the `outer` pair, and the other is the other side or a child of that.
    fn goes_down(&self, outer: [AnyRef<'a, T>; 2], [left, right]: [AnyRef<'a, T>; 2]) -> bool {
        const MOST_LOOKS: usize = 32;
        [[left, right], [right, left]].into_iter().any(|inner| {
            let is_same = |side: usize| T::Terms::place(inner[side]) == T::Terms::place(outer[side]);
            let has_child = |side: usize| self.look_for(outer[side], inner[side], &mut { MOST_LOOKS }) == Err(true);
            !(is_same(0) && is_same(1)) && (0..2).all(|side| is_same(side) || has_child(side))
        })
    }

    /// Stops with whether it has found the child. A variable that this call made does not count as what it is bound to.
    fn look_for(&self, parent: AnyRef<'a, T>, child: AnyRef<'a, T>, looks: &mut usize) -> Result<(), bool> {
        guard!(self.look_for(parent, child, looks));
        self.terms.try_each(parent, |part, _| {
            *looks = looks.checked_sub(1).ok_or(false)?;
            let is_old = |var| (var as usize) < self.start.variables.classes.len;
            let is_followed =
                self.terms.with_top(part, |top| top.is_var() && self.variables.roll.find(top).is_some_and(is_old));
            let top = if is_followed { self.bindings().shallow(part) } else { part };
            match T::Terms::sorted(part) {
                _ if T::Terms::place(top) == T::Terms::place(child) => Err(true),
                Ok(_) => Ok(()),
                Err(_) => self.look_for(part, child, looks),
            }
        })
    }

    fn distinct_parts(&self, pair: [AnyRef<'a, T>; 2]) -> usize {
        let mut seen = FastMap::default();
        for term in pair {
            self.bindings().explore(term, false, &mut |part, _| seen.insert(T::Terms::identity(part), ()).is_none());
        }
        seen.len()
    }

    /// Fails the call, even if it was to gather errors or a hook would try something else.
    pub(super) fn give_up(&mut self, cause: Cause<T, Th::Error>) -> Clash {
        self.note_failure(cause);
        (self.nesting.room, self.gathering) = (isize::MIN, false);
        Clash
    }
}
