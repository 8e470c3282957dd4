//! The tops of stored terms.
//!
//! A node's *head* is all of it but its parts. It is kept as a *shell*: a copy of the node with a
//! small spare term in the place of each part, which the type's own operations can compare and fill.
//! A node's children are stored in the order that its shell has their spares.

use alloc::vec::Vec;
use core::any::TypeId;

use super::{NONE, Pairing, Unify, pair};
use crate::{
    base::{FastMap, with_room_to_free},
    shape::{Fingerprint, Trail},
    traverse::{Children, Part, PartRef},
};

pub(crate) type HeadId = u32;

const CACHE_BITS: u32 = 7;

pub(crate) struct Heads<T: Children> {
    shells: Vec<Shell<T>>,
    /// Recent exact heads by hash, so that most nodes need no shell of their own. An entry is only a
    /// hint, and is checked before use. It is empty until it is needed.
    cache: Vec<HeadId>,
    /// One for each sort seen.
    spares: Vec<Spare<T>>,
}

struct Shell<T> {
    part: Part<T>,
    exact: bool,
    ordered: bool,
}

struct Spare<T> {
    sort: Option<TypeId>,
    part: Part<T>,
    /// Whether it is known to be small. If not, it is the first shell of its sort.
    small: bool,
}

#[inline]
fn slot(top: Fingerprint) -> usize {
    (top.hash >> (u64::BITS - CACHE_BITS)) as usize
}

impl<T: Unify> Heads<T> {
    #[inline]
    pub(crate) fn pair(&self, left: HeadId, right: HeadId) -> Option<Pairing> {
        if left == right && self.shells[left as usize].exact {
            return Some(Pairing::IN_ORDER);
        }
        pair(self.get(left), self.get(right), self.is_ordered(left))
    }

    /// A head that can stand for that of `term`, or else what `add` needs to know of it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn find(&self, term: PartRef<'_, T>) -> Result<HeadId, Fingerprint> {
        let top = term.fingerprint();
        self.recall(term, top).ok_or(top)
    }

    /// The same, for a term whose fingerprint is known.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn recall(&self, term: PartRef<'_, T>, top: Fingerprint) -> Option<HeadId> {
        let hint = *self.cache.get(slot(top))?;
        let shell = self.shells.get(hint as usize)?;
        (top.exact && shell.exact && shell.part.as_ref().top_eq(term)).then_some(hint)
    }

    pub(super) fn add(&mut self, part: Part<T>, top: Fingerprint) -> HeadId {
        let head = self.push(part.as_ref().sort(), || Shell { part, exact: top.exact, ordered: top.ordered }, false);
        if top.exact {
            self.cache.resize(1 << CACHE_BITS, NONE);
            self.cache[slot(top)] = head;
        }
        head
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn add_var(&mut self, var: PartRef<'_, T>) -> HeadId {
        self.push(var.sort(), || Shell { part: var.copy_of_var(), exact: false, ordered: true }, true)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push(&mut self, sort: Option<TypeId>, shell: impl FnOnce() -> Shell<T>, is_var: bool) -> HeadId {
        let head = super::graph::id(self.shells.len());
        // Made once there is room, it is written straight to its place.
        self.shells.reserve(1);
        self.shells.push(shell());
        if !self.spares.iter().any(|spare| spare.small && spare.sort == sort) {
            self.offer_as_spare(head, is_var);
        }
        head
    }

    #[cold]
    fn offer_as_spare(&mut self, head: HeadId, is_var: bool) {
        let (shell, sort) = (self.get(head), self.get(head).sort());
        let small = shell.shrunk().or_else(|| is_var.then(|| shell.duplicate()));
        if small.is_some() || self.spare(sort).is_none() {
            let spare = Spare { sort, small: small.is_some(), part: small.unwrap_or_else(|| shell.duplicate()) };
            self.spares.push(spare);
            self.spares.extract_if(..self.spares.len() - 1, |old| old.sort == sort).for_each(|old| old.part.free());
        }
    }
}

impl<T: Children> Heads<T> {
    pub(crate) fn new() -> Self {
        Self { shells: Vec::new(), cache: Vec::new(), spares: Vec::new() }
    }

    #[inline]
    pub(crate) fn get(&self, head: HeadId) -> PartRef<'_, T> {
        self.shells[head as usize].part.as_ref()
    }

    #[inline]
    pub(crate) fn is_ordered(&self, head: HeadId) -> bool {
        self.shells[head as usize].ordered
    }

    /// A value of this sort, if one has been stored, and whether it is known to be small.
    #[inline]
    pub(crate) fn spare(&self, sort: Option<TypeId>) -> Option<(PartRef<'_, T>, bool)> {
        self.spares.iter().find(|spare| spare.sort == sort).map(|spare| (spare.part.as_ref(), spare.small))
    }

    pub(crate) fn len(&self) -> usize {
        self.shells.len()
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        if len < self.shells.len() {
            // One stack check serves for them all.
            with_room_to_free(|| self.shells.drain(len..).for_each(|shell| shell.part.free()));
        }
    }

    /// A copy, and where the spares of each shell with a hash table are in it.
    pub(super) fn duplicate(&self) -> (Self, FastMap<HeadId, Trail>) {
        let (mut copy, mut trails) = (Self::new(), FastMap::default());
        copy.cache.clone_from(&self.cache);
        copy.shells.extend(self.shells.iter().zip(0..).map(|(shell, head)| {
            let part = match shell.part.as_ref() {
                part if shell.ordered => part.duplicate(),
                part => part.map(Some(trails.entry(head).or_default()), |spare| spare.duplicate().into()),
            };
            Shell { part, ..*shell }
        }));
        copy.spares.extend(self.spares.iter().map(|spare| Spare { part: spare.part.as_ref().duplicate(), ..*spare }));
        (copy, trails)
    }
}

impl<T: Children> Drop for Heads<T> {
    fn drop(&mut self) {
        self.truncate(0);
        while let Some(spare) = self.spares.pop() {
            spare.part.free();
        }
    }
}
