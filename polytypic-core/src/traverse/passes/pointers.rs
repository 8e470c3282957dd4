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

/// The counted pointers in `term` to the `wanted` addresses.
pub(crate) fn pointers_to<T: Children>(
    wanted: impl Iterator<Item = usize>,
    term: &T,
) -> FastMap<usize, Option<Saved<T>>> {
    let mut gathering = Gathering { wanted, found: FastMap::default(), seen: FastMap::default() };
    infallible(gathering.child(term, &mut None));
    gathering.found
}

/// A pass that changes nothing.
struct Gathering<W, T> {
    /// These move to `found` at the first pointer, so a term that has none is spared the table.
    wanted: W,
    found: FastMap<usize, Option<Saved<T>>>,
    seen: FastMap<SharedKey, ()>,
}

impl<W: Iterator<Item = usize>, T: Children> Changer<T> for Gathering<W, T> {
    type Error = Infallible;
    type Policy = Assured;
    type Ticket = usize;

    const EVERY_POINTER: bool = true;

    fn child(&mut self, child: &T, new: &mut Option<T>) -> Result<(), Infallible> {
        guard!(self.child(child, new));
        child.__changed(new, self)
    }

    fn recall(&mut self, shared: Meeting) -> Result<Option<&Saved<T>>, usize> {
        if shared.is_shared && self.seen.insert(shared.key, ()).is_some() { Ok(None) } else { Err(shared.key.address) }
    }

    fn remember(&mut self, address: usize, pin: impl FnOnce() -> Option<Saved<T>>, _: Option<Saved<T>>) {
        self.found.extend(self.wanted.by_ref().map(|address| (address, None)));
        if let Some(pointer) = self.found.get_mut(&address) {
            *pointer = pin();
        }
    }
}
