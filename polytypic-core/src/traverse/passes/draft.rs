//! Taking steps in a term: in place where it alone holds a subterm, and in a copy where it does not.

use core::{convert::Infallible, mem::replace};

use super::{OutOfSteps, known::Known};
use crate::{
    base::{infallible, note_endless},
    shape::Assured,
    traverse::{
        Changer, Children, Glanced, Saved,
        changes::{Meeting, SharedKey},
    },
};

/// A node with more children than this is not looked at again after every step.
const WIDE: usize = 32;

/// A subterm that is being rewritten.
pub(super) enum Draft<'a, T> {
    Own(&'a mut T),
    /// A shared one, and what has replaced it.
    Lent(&'a T, &'a mut Option<T>),
}

impl<T: Children> Draft<'_, T> {
    #[inline]
    pub(super) fn get(&self) -> &T {
        match self {
            Self::Own(term) => term,
            Self::Lent(old, new) => new.as_ref().unwrap_or(old),
        }
    }

    #[inline]
    fn set(&mut self, term: T) {
        let old = match self {
            Self::Own(old) => Some(replace(*old, term)),
            Self::Lent(_, new) => new.replace(term),
        };
        old.into_iter().for_each(T::drop_deep);
    }
}

/// The number of children that a glance finds, unless there are more than `most`.
#[inline]
pub(super) fn count_children<T: Children>(term: &T, most: usize) -> Option<usize> {
    let mut left = most;
    term.__each_part::<Glanced, ()>(|_, _| left.checked_sub(1).map(|fewer| left = fewer).ok_or(()))
        .ok()
        .map(|()| most - left)
}

#[inline]
pub(super) fn is_wide<T: Children>(term: &T) -> bool {
    count_children(term, WIDE).is_none()
}

/// A rule, and the steps that it has taken.
pub(super) struct Stepping<T, F> {
    rule: F,
    pub(super) taken: u64,
    limit: u64,
    /// Whether a step has been refused.
    pub(super) exhausted: bool,
    /// What the present pass has made of shared subterms, each with the [`Sweep::climb`] that it ended with.
    pub(super) known: Known<T, (), usize>,
}

impl<T: Children, F: FnMut(&T) -> Option<T>> Stepping<T, F> {
    pub(super) fn new(limit: u64, rule: F) -> Self {
        Self { rule, taken: 0, limit, exhausted: false, known: Known::new() }
    }

    /// Without a step limit, a recursion may never end, and so counts against the stack's limit.
    #[inline]
    pub(super) fn note_recursion(&self) {
        if self.limit == u64::MAX {
            note_endless();
        }
    }

    /// Counts a step, if one is left.
    #[inline]
    pub(super) fn spend(&mut self) -> bool {
        self.exhausted = self.taken == self.limit;
        self.taken += u64::from(!self.exhausted);
        !self.exhausted
    }

    /// Takes a step at the top of `draft`, if there is one to take.
    #[inline]
    pub(super) fn take(&mut self, draft: &mut Draft<'_, T>) -> bool {
        let Some(new) = (!self.exhausted).then(|| (self.rule)(draft.get())).flatten() else { return false };
        if self.spend() {
            draft.set(new)
        } else {
            new.drop_deep()
        }
        !self.exhausted
    }

    pub(super) fn finish(self) -> Result<u64, OutOfSteps> {
        if self.exhausted { Err(OutOfSteps { limit: self.limit }) } else { Ok(self.taken) }
    }
}

/// What a strategy does among the children of one node.
pub(super) trait Sweep<T> {
    /// Rewrites the child at `index`.
    fn child(&mut self, child: &mut Draft<'_, T>, index: usize);
    /// How many levels it is to go back up. Unless that is none, the other children are left as they are.
    fn climb(&self) -> usize;
    /// Where to remember what becomes of shared ones.
    fn known(&mut self) -> &mut Known<T, (), usize>;

    /// Whether it treats them all alike. If not, all that is remembered is which pointers lead to none.
    #[inline]
    fn is_uniform(&self) -> bool {
        true
    }

    /// Whether to use what is known of so many shared `children` from `index` on, which ended with that `climb`.
    #[inline]
    fn reuses(&mut self, _index: usize, _children: usize, _climb: usize) -> bool {
        true
    }
}

/// Gives `sweep` each child of `draft`.
#[inline]
pub(super) fn sweep<T: Children, S: Sweep<T>>(draft: &mut Draft<'_, T>, sweep: S) -> S {
    let mut sweeping = Sweeping { sweep, index: 0 };
    match draft {
        Draft::Own(term) => term.__update(&mut sweeping),
        Draft::Lent(_, Some(term)) => term.__update(&mut sweeping),
        Draft::Lent(old, new) => infallible(old.__changed(new, &mut sweeping)),
    }
    sweeping.sweep
}

struct Sweeping<S> {
    sweep: S,
    index: usize,
}

impl<S> Sweeping<S> {
    #[inline]
    fn next<T>(&mut self, mut child: Draft<'_, T>)
    where
        S: Sweep<T>,
    {
        if self.sweep.climb() == 0 {
            self.sweep.child(&mut child, self.index);
            self.index = self.index.saturating_add(1);
        }
    }
}

impl<T: Children, S: Sweep<T>> Changer<T> for Sweeping<S> {
    type Error = Infallible;
    /// Only what is behind a shared pointer is copied, and a term cannot be changed in place unless that can be.
    type Policy = Assured;
    type Ticket = (SharedKey, usize);

    #[inline]
    fn child(&mut self, child: &T, new: &mut Option<T>) -> Result<(), Infallible> {
        self.next(Draft::Lent(child, new));
        Ok(())
    }

    #[inline]
    fn own_child(&mut self, child: &mut T) {
        self.next(Draft::Own(child));
    }

    fn recall(&mut self, shared: Meeting) -> Result<Option<&Saved<T>>, Self::Ticket> {
        if self.sweep.climb() > 0 {
            return Ok(None);
        }
        let (first, is_uniform) = (self.index, self.sweep.is_uniform());
        let known = self.sweep.known().get(&(shared.key, ()));
        let known = known.filter(|known| is_uniform || known.children == 0).ok_or((shared.key, first))?;
        self.index = first.saturating_add(known.children);
        Ok(if self.sweep.reuses(first, known.children, known.note) {
            self.sweep.known().replacement(known)
        } else {
            None
        })
    }

    fn remember(&mut self, (key, first): Self::Ticket, pin: impl FnOnce() -> Option<Saved<T>>, new: Option<Saved<T>>) {
        let (children, climb) = (self.index - first, self.sweep.climb());
        if (self.sweep.is_uniform() || children == 0 && climb == 0) && self.sweep.known().keep(pin()) {
            self.sweep.known().insert((key, ()), children, climb, new);
        }
    }
}
