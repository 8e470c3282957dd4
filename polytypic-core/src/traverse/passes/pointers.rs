//! Finding the counted pointers to given subterms.

use core::convert::Infallible;

use crate::{
    base::{FastMap, guard, infallible},
    shape::Assured,
    traverse::{
        Changer, Children, Saved,
        changes::{Meeting, SharedKey},
    },
};

/// Gives each of the `wanted` addresses a counted pointer to it, if there is one in `term`.
pub(crate) fn pointers_to<T: Children>(wanted: &mut FastMap<usize, Option<Saved<T>>>, term: &T) {
    infallible(Gathering { wanted, seen: FastMap::default() }.child(term, &mut None));
}

/// A pass that changes nothing.
struct Gathering<'w, T> {
    wanted: &'w mut FastMap<usize, Option<Saved<T>>>,
    seen: FastMap<SharedKey, ()>,
}

impl<T: Children> Changer<T> for Gathering<'_, T> {
    type Error = Infallible;
    type Policy = Assured;
    type Ticket = usize;

    const EVERY_POINTER: bool = true;

    fn child(&mut self, child: &T, new: &mut Option<T>) -> Result<(), Infallible> {
        guard!(self.child(child, new));
        child.__changed(new, self)
    }

    fn recall(&mut self, shared: Meeting) -> Result<Option<&Saved<T>>, usize> {
        self.seen.insert(shared.key, ()).map(|()| None).ok_or(shared.key.0)
    }

    fn remember(&mut self, address: usize, pin: impl FnOnce() -> Option<Saved<T>>, _: Option<Saved<T>>) {
        if let Some(pointer) = self.wanted.get_mut(&address) {
            *pointer = pin();
        }
    }
}
