//! Applying a rule, given as a closure, until it applies nowhere.
//!
//! A closure does not say which parts of its result are old, and normalising the whole result after
//! each step would be quadratic. So a pass looks only a little way below each step, and passes are
//! repeated until one changes nothing. A pass that takes few steps has missed where they lead, and has
//! time to spare, so the next looks twice as far.

use crate::{
    base::guard,
    traverse::{Children, each_child, each_child_mut},
};

/// A node with more children than this is not looked into after every step that is taken at it.
const WIDE: usize = 32;

pub(super) fn run<T: Children>(term: &mut T, rule: impl FnMut(&mut T) -> bool) {
    let mut pass = Pass { rule, reach: 1, nodes: 0, steps: 0 };
    loop {
        pass.everywhere(term);
        if pass.steps == 0 {
            return;
        }
        let has_time = pass.steps.saturating_mul(pass.reach) <= pass.nodes;
        pass.reach = if has_time { 2 * pass.reach } else { pass.reach.div_ceil(2) };
        (pass.nodes, pass.steps) = (0, 0);
    }
}

struct Pass<F> {
    rule: F,
    /// How many nodes are tried in each child of a step's result.
    reach: usize,
    nodes: usize,
    steps: usize,
}

impl<F> Pass<F> {
    /// Tries the rule at every node, children first.
    fn everywhere<T: Children>(&mut self, term: &mut T)
    where
        F: FnMut(&mut T) -> bool,
    {
        guard!(endless self.everywhere(term));
        self.nodes += 1;
        each_child_mut(term, |child| self.everywhere(child));
        self.near(term, 1);
    }

    /// Tries it at so many nodes from the top, children first, and then follows any steps at the top.
    /// Returns how many it had no use for.
    fn near<T: Children>(&mut self, term: &mut T, nodes: usize) -> usize
    where
        F: FnMut(&mut T) -> bool,
    {
        guard!(endless self.near(term, nodes));
        let mut left = nodes - 1;
        if left > 0
            && let Some(count) = count_children(term, left)
        {
            // Each child gets one. The rest are shared among those that have children, so that a list is followed.
            let is_inner = |child: &T| count_children(child, 0).is_none();
            let mut inner = 0;
            each_child(term, |child| inner += usize::from(is_inner(child)));
            left -= count;
            each_child_mut(term, |child| {
                let share = if is_inner(child) { left / inner } else { 0 };
                inner -= usize::from(is_inner(child));
                left = left - share + self.near(child, 1 + share);
            });
        }
        let (mut taken, mut owed) = (0usize, false);
        loop {
            if (self.rule)(term) {
                (self.steps, taken) = (self.steps + 1, taken + 1);
                owed = !taken.is_power_of_two() && count_children(term, WIDE).is_none();
                if owed {
                    continue;
                }
            } else if !core::mem::take(&mut owed) {
                return left;
            }
            each_child_mut(term, |child| _ = self.near(child, self.reach));
        }
    }
}

/// The number of children, unless there are more than `most`.
fn count_children<T: Children>(term: &T, most: usize) -> Option<usize> {
    let mut left = most;
    term.try_each_child(|_| left.checked_sub(1).map(|fewer| left = fewer).ok_or(())).ok().map(|()| most - left)
}
