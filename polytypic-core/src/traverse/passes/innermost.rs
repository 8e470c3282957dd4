//! Applying a rule, given as a closure, until it applies nowhere.
//!
//! A closure does not say which parts of its result are old, and normalising the whole result after
//! each step would be quadratic. So a pass looks only a little way below each step, and passes are
//! repeated until one changes nothing. A pass that takes few steps has missed where they lead, and has
//! time to spare, so the next looks twice as far.

use super::{
    OutOfSteps,
    draft::{Draft, Stepping, Sweep, count_children, is_wide, sweep},
    known::Known,
};
use crate::{
    base::{guard, note_endless},
    traverse::{Children, Glanced, each_child_mut},
};

pub(in crate::traverse) fn innermost<T: Children>(
    term: &mut T,
    limit: u64,
    rule: impl FnMut(&T) -> Option<T>,
) -> Result<u64, OutOfSteps> {
    Innermost::run(term, Stepping::new(limit, rule)).finish()
}

pub(in crate::traverse) fn innermost_in_place<T: Children>(term: &mut T, rule: impl FnMut(&mut T) -> bool) {
    Innermost::run(term, InPlace(rule));
}

/// A rule, and the way to reach children that suits it.
trait Stepper<T>: Sized {
    /// Takes a step at the top of `draft`, if there is one to take.
    fn step(&mut self, draft: &mut Draft<'_, T>) -> bool;

    /// Calls `f` on each child. If it treats them all `alike`, a shared one is given to it once in a pass.
    fn each_child(
        pass: &mut Innermost<Self>,
        draft: &mut Draft<'_, T>,
        alike: bool,
        f: impl FnMut(&mut Innermost<Self>, &mut Draft<'_, T>),
    );

    /// Called at each level of a recursion, which may never end.
    #[inline]
    fn note_recursion(&self) {
        note_endless();
    }

    /// Gets ready for another pass, and says whether there can be one.
    fn renew(&mut self) -> bool {
        true
    }
}

/// A rule that changes a node in place. All its drafts are its own.
struct InPlace<F>(F);

impl<T: Children, F: FnMut(&mut T) -> bool> Stepper<T> for InPlace<F> {
    #[inline]
    fn step(&mut self, draft: &mut Draft<'_, T>) -> bool {
        if let Draft::Own(term) = draft { (self.0)(term) } else { false }
    }

    #[inline]
    fn each_child(
        pass: &mut Innermost<Self>,
        draft: &mut Draft<'_, T>,
        _: bool,
        mut f: impl FnMut(&mut Innermost<Self>, &mut Draft<'_, T>),
    ) {
        if let Draft::Own(term) = draft {
            each_child_mut(*term, |child| f(pass, &mut Draft::Own(child)));
        }
    }
}

impl<T: Children, F: FnMut(&T) -> Option<T>> Stepper<T> for Stepping<T, F> {
    #[inline]
    fn step(&mut self, draft: &mut Draft<'_, T>) -> bool {
        self.take(draft)
    }

    #[inline]
    fn each_child(
        pass: &mut Innermost<Self>,
        draft: &mut Draft<'_, T>,
        alike: bool,
        f: impl FnMut(&mut Innermost<Self>, &mut Draft<'_, T>),
    ) {
        sweep(draft, Calling { pass, alike, f });
    }

    #[inline]
    fn note_recursion(&self) {
        Stepping::note_recursion(self);
    }

    fn renew(&mut self) -> bool {
        self.known = Known::new();
        !self.exhausted
    }
}

struct Calling<'p, S, G> {
    pass: &'p mut Innermost<S>,
    alike: bool,
    f: G,
}

impl<T, F, G: FnMut(&mut Innermost<Stepping<T, F>>, &mut Draft<'_, T>)> Sweep<T> for Calling<'_, Stepping<T, F>, G> {
    #[inline]
    fn child(&mut self, child: &mut Draft<'_, T>, _: usize) {
        (self.f)(self.pass, child);
    }

    #[inline]
    fn climb(&self) -> usize {
        if self.pass.rule.exhausted { usize::MAX } else { 0 }
    }

    #[inline]
    fn known(&mut self) -> &mut Known<T, (), usize> {
        &mut self.pass.rule.known
    }

    #[inline]
    fn is_uniform(&self) -> bool {
        self.alike
    }
}

struct Innermost<S> {
    rule: S,
    /// How many nodes are tried in each child of a step's result.
    reach: usize,
    nodes: usize,
    steps: usize,
}

impl<S> Innermost<S> {
    fn run<T: Children>(term: &mut T, rule: S) -> S
    where
        S: Stepper<T>,
    {
        let mut pass = Self { rule, reach: 1, nodes: 0, steps: 0 };
        loop {
            pass.everywhere(&mut Draft::Own(term));
            if pass.steps == 0 || !pass.rule.renew() {
                return pass.rule;
            }
            let has_time = pass.steps.saturating_mul(pass.reach) <= pass.nodes;
            pass.reach = if has_time { 2 * pass.reach } else { pass.reach.div_ceil(2) };
            (pass.nodes, pass.steps) = (0, 0);
        }
    }

    /// Tries the rule at every node, children first.
    fn everywhere<T: Children>(&mut self, draft: &mut Draft<'_, T>)
    where
        S: Stepper<T>,
    {
        self.rule.note_recursion();
        guard!(self.everywhere(draft));
        self.nodes += 1;
        S::each_child(self, draft, true, Self::everywhere);
        if self.rule.step(draft) {
            self.follow(draft);
        }
    }

    /// Tries it at so many nodes from the top, children first, and then follows any steps at the top.
    /// Returns how many it had no use for.
    fn near<T: Children>(&mut self, draft: &mut Draft<'_, T>, nodes: usize) -> usize
    where
        S: Stepper<T>,
    {
        self.rule.note_recursion();
        guard!(self.near(draft, nodes));
        let mut left = nodes - 1;
        if left > 0
            && let Some(count) = count_children(draft.get(), left)
        {
            // Each child gets one. The rest are shared among those that have children, so that a list is followed.
            let is_inner = |child: &T| count_children(child, 0).is_none();
            let mut inner = 0usize;
            let _ = draft.get().__each_part::<Glanced, ()>(|child, _| {
                inner += usize::from(is_inner(child.same_sort()));
                Ok(())
            });
            left -= count;
            S::each_child(self, draft, false, |pass, child| {
                let share = if is_inner(child.get()) { left / inner.max(1) } else { 0 };
                inner = inner.saturating_sub(usize::from(is_inner(child.get())));
                left = left - share + pass.near(child, 1 + share);
            });
        }
        if self.rule.step(draft) {
            self.follow(draft);
        }
        left
    }

    /// After a step at the top, looks below it, and takes any more there.
    fn follow<T: Children>(&mut self, draft: &mut Draft<'_, T>)
    where
        S: Stepper<T>,
    {
        let mut taken = 0usize;
        loop {
            (self.steps, taken) = (self.steps + 1, taken + 1);
            if !taken.is_power_of_two() && is_wide(draft.get()) && self.rule.step(draft) {
                continue;
            }
            S::each_child(self, draft, false, |pass, child| _ = pass.near(child, pass.reach));
            if !self.rule.step(draft) {
                return;
            }
        }
    }
}
