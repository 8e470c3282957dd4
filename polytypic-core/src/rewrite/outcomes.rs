//! What the outermost strategy has made of subterms, so that their other places are spared the work.
//!
//! A step that could make a rule apply above a subterm is *shown*. The rule must be tried right then, so such a step cannot
//! be skipped in every place. The work on a subterm is therefore remembered as a chain of *leaps*, each of which ends at a
//! shown step. Another place follows the chain until it comes to a step that matters there.
//!
//! To keep every chain would be to keep every term that there has ever been. So a collection gives them only so much room,
//! and doubles that each time that one which it dropped turns out to be wanted.

use alloc::{collections::VecDeque, vec::Vec};

use super::{
    heap::{Compacted, Marks, Term},
    nodes::Nodes,
};
use crate::{base::FastMap, unify::Unify};

/// The depth of a step that is not shown.
pub(super) const HIDDEN: usize = usize::MAX;

/// Some steps in a subterm.
#[derive(Clone, Copy)]
pub(super) struct Leap {
    /// The subterm after them.
    pub(super) next: Term,
    /// How many count against the step limit.
    pub(super) steps: u64,
    /// How far below the top of the subterm the last one was, and the highest of those before it.
    pub(super) last: usize,
    pub(super) earlier: usize,
}

impl Leap {
    fn then(self, later: Self) -> Self {
        Self { steps: self.steps + later.steps, earlier: self.earlier.min(self.last).min(later.earlier), ..later }
    }
}

#[derive(Clone, Copy)]
struct Outcome {
    near: Leap,
    /// As far along the chain as it was last followed, which spares the next place the walk.
    far: Leap,
}

pub(super) struct Outcomes {
    /// `None` for one that there was no room for.
    by_subterm: FastMap<Term, Option<Outcome>>,
    /// How many words a collection may keep alive for them, besides as many as are alive anyway.
    room: usize,
    /// Whether one that was dropped has been wanted since the last collection.
    has_missed: bool,
}

impl Outcomes {
    pub(super) fn new() -> Self {
        /// Half of the least that is made between two collections.
        const FIRST_ROOM: usize = 1 << 15;
        Self { by_subterm: FastMap::default(), room: FIRST_ROOM, has_missed: false }
    }

    pub(super) fn len(&self) -> usize {
        self.by_subterm.len()
    }

    pub(super) fn record(&mut self, subterm: Term, leap: Leap) {
        debug_assert_ne!(subterm, leap.next, "a chain must end");
        let outcome = self.by_subterm.entry(subterm).or_default();
        outcome.get_or_insert(Outcome { near: leap, far: leap }).near = leap;
    }

    fn get(&mut self, subterm: Term) -> Option<Outcome> {
        let outcome = *self.by_subterm.get(&subterm)?;
        self.has_missed |= outcome.is_none();
        outcome
    }

    /// What is known of the next steps in a subterm, up to the first at a depth that `matters`.
    pub(super) fn follow(
        &mut self,
        subterm: Term,
        mut steps_left: u64,
        matters: impl Fn(usize) -> bool,
    ) -> Option<Leap> {
        let mut taken = Vec::new();
        let mut at = subterm;
        while let Some(Outcome { near, far }) = self.get(at)
            && let Some(leap) = [far, near].into_iter().find(|leap| leap.steps <= steps_left && !matters(leap.earlier))
        {
            taken.push((at, leap));
            steps_left -= leap.steps;
            at = leap.next;
            if matters(leap.last) {
                break;
            }
        }
        let (_, mut whole) = taken.pop()?;
        for (start, leap) in taken.into_iter().rev() {
            whole = leap.then(whole);
            if let Some(Some(outcome)) = self.by_subterm.get_mut(&start) {
                outcome.far = whole;
            }
        }
        Some(whole)
    }

    /// For a collection: keeps the outcomes of the subterms that are marked, and marks what they lead to. That has
    /// outcomes in turn. The nearest are kept first. `alive` is a lower bound on the words that are alive anyway.
    pub(super) fn trace<T: Unify>(&mut self, nodes: &Nodes<'_, T>, marks: &mut Marks, alive: usize) {
        if self.has_missed {
            self.room = self.room.saturating_mul(2);
        }
        let mut wanted: VecDeque<Term> = self.by_subterm.keys().copied().filter(|&node| marks.keeps(node)).collect();
        // The end of a chain is then kept even if its middle is not.
        for &subterm in &wanted {
            self.follow(subterm, u64::MAX, |_| false);
        }
        self.has_missed = false;

        let mut room = self.room.saturating_add(alive);
        let mut all = core::mem::take(&mut self.by_subterm);
        while let Some(subterm) = wanted.pop_front() {
            let Some(outcome) = all.remove(&subterm) else { continue };
            let ends = |outcome: Outcome| [outcome.near.next, outcome.far.next];
            let outcome = outcome.filter(|&outcome| room > 0 || ends(outcome).iter().all(|&end| marks.keeps(end)));
            self.by_subterm.insert(subterm, outcome);
            let mut pending: Vec<Term> = outcome.into_iter().flat_map(ends).collect();
            while let Some(node) = pending.pop() {
                if !marks.keeps(node) {
                    marks.mark(node);
                    room = room.saturating_sub(nodes.words_of(node));
                    pending.extend(nodes.heap.children(node));
                    wanted.push_back(node);
                }
            }
        }
    }

    pub(super) fn relocate(&mut self, moved: &Compacted) {
        let leap = |old: Leap| Leap { next: moved.place(old.next), ..old };
        let outcome = |old: Outcome| Outcome { near: leap(old.near), far: leap(old.far) };
        let all = core::mem::take(&mut self.by_subterm).into_iter();
        self.by_subterm = all.map(|(subterm, old)| (moved.place(subterm), old.map(outcome))).collect();
    }
}
