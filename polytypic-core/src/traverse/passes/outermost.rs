//! Applying a rule, given as a closure, at the leftmost outermost place, until it applies nowhere.
//!
//! A closure does not say how deep it looks, so a step may make it apply at any ancestor, and trying them all after
//! each would be quadratic. So a pass goes back up only a little way after a step, and from there straight down again.
//! It starts again from the root whenever the steps have doubled, and the last pass takes none.

use alloc::vec::Vec;

use super::{
    OutOfSteps,
    draft::{Draft, Stepping, Sweep, is_wide, sweep},
    known::Known,
};
use crate::{base::guard, traverse::Children};

/// How many ancestors are tried again after a step.
const REACH: usize = 8;

pub(in crate::traverse) fn outermost<T: Children>(
    term: &mut T,
    limit: u64,
    rule: impl FnMut(&T) -> Option<T>,
) -> Result<u64, OutOfSteps> {
    let mut search = Outermost { steps: Stepping::new(limit, rule), before: 0, climb: 0, way: Vec::new() };
    loop {
        search.node(&mut Draft::Own(term), 0);
        if search.steps.exhausted || search.steps.taken == search.before {
            return search.steps.finish();
        }
        search.way.clear();
        (search.before, search.climb, search.steps.known) = (search.steps.taken, 0, Known::new());
    }
}

struct Outermost<T, F> {
    steps: Stepping<T, F>,
    /// The steps of the earlier passes.
    before: u64,
    /// How many levels it has yet to go back up.
    climb: usize,
    /// The index of each child on the way back down, the last first. Those to their left are normal.
    way: Vec<usize>,
}

impl<T: Children, F: FnMut(&T) -> Option<T>> Outermost<T, F> {
    /// Rewrites `draft` until it is normal, or it is time to try one of the `reach` nodes above it.
    fn node(&mut self, draft: &mut Draft<'_, T>, reach: usize) {
        self.steps.note_recursion();
        guard!(self.node(draft, reach));
        while self.climb == 0 {
            if self.steps.take(draft) || self.steps.exhausted {
                self.turn_back(reach);
                continue;
            }
            let (first, reach) =
                (self.way.pop().unwrap_or(0), if is_wide(draft.get()) { 0 } else { REACH.min(reach + 1) });
            let last = sweep(draft, Onwards { search: self, reach, at: first }).at;
            if self.climb == 0 {
                return;
            }
            self.climb -= 1;
            self.way.push(last);
        }
    }

    fn turn_back(&mut self, reach: usize) {
        self.way.clear();
        self.climb = if self.steps.exhausted || self.steps.taken / 2 >= self.before { usize::MAX } else { reach };
    }
}

/// Goes through the children from the one that it is `at`.
struct Onwards<'s, T, F> {
    search: &'s mut Outermost<T, F>,
    reach: usize,
    at: usize,
}

impl<T: Children, F: FnMut(&T) -> Option<T>> Sweep<T> for Onwards<'_, T, F> {
    #[inline]
    fn child(&mut self, child: &mut Draft<'_, T>, index: usize) {
        if index >= self.at {
            self.at = index;
            self.search.node(child, self.reach);
        }
    }

    #[inline]
    fn climb(&self) -> usize {
        self.search.climb
    }

    fn known(&mut self) -> &mut Known<T, (), usize> {
        &mut self.search.steps.known
    }

    /// What was cut short by a step is only part of the way to a normal form, and may lead back to itself. So it counts
    /// as that step again.
    fn reuses(&mut self, index: usize, children: usize, climb: usize) -> bool {
        if index >= self.at && children > 0 {
            self.search.way.clear();
        }
        if climb > 0 {
            self.search.steps.spend();
            self.search.turn_back(self.reach.min(climb));
            self.at = index;
        }
        !self.search.steps.exhausted
    }
}
