//! The tops of stored terms.
//!
//! A node's *head* is all of it but its parts. It is kept as a *shell*: a copy of the node with a
//! small spare term in the place of each part, which the type's own operations can compare and fill.

use alloc::vec::Vec;
use core::hash::{BuildHasher, Hasher};

use foldhash::fast::FixedState;

use super::{Table, Unify};
use crate::{
    children::{Address, Children, Part, Ref},
    view::Traits,
};

pub(crate) type HeadId = u32;

const CACHE_BITS: u32 = 7;

pub(crate) struct Heads<T: Children> {
    shells: Vec<Shell<T>>,
    /// Recent exact heads by hash, so that most nodes need no shell of their own. An entry is only a
    /// hint, and is checked before use.
    cache: [HeadId; 1 << CACHE_BITS],
    /// One for each sort seen, and whether it is a variable, which is as small as a term gets.
    spares: Vec<(Part<T>, bool)>,
}

struct Shell<T> {
    part: Part<T>,
    traits: Traits,
}

/// Which part of one node goes with each part of a top-equal one. Only hash tables make them differ.
pub(crate) struct Pairing(Option<Vec<usize>>);

impl Pairing {
    pub(crate) const IN_ORDER: Self = Self(None);

    /// From the other node's parts in the order that they were `paired`, and in their `own`.
    pub(crate) fn new(paired: &[Address], own: Vec<Address>) -> Self {
        let places: Table<_, _> = own.into_iter().zip(0..).collect();
        Self(Some(paired.iter().map(|address| places[address]).collect()))
    }

    /// Puts what goes with each part back in the other node's own order.
    pub(crate) fn undo<X: Copy>(&self, paired: &mut [X]) {
        if let Some(places) = &self.0 {
            places.iter().zip(paired.to_vec()).for_each(|(&place, x)| paired[place] = x);
        }
    }

    #[inline]
    pub(crate) fn of(&self, index: usize) -> usize {
        self.0.as_ref().map_or(index, |places| places[index])
    }
}

/// How the parts of two nodes pair up, if they are top-equal.
pub(crate) fn pair<T: Unify>(left: Ref<'_, T>, right: Ref<'_, T>, ordered: bool) -> Option<Pairing> {
    if ordered {
        return left.top_eq(right).then_some(Pairing::IN_ORDER);
    }
    let (mut paired, mut own) = (Vec::new(), Vec::new());
    let note = |_, part: Ref<'_, T>, _| {
        paired.push(part.address());
        Ok(())
    };
    left.zip::<()>(right, note).ok()?;
    right.each(|part, _| own.push(part.address()));
    Some(Pairing::new(&paired, own))
}

impl<T: Unify> Heads<T> {
    pub(crate) fn new() -> Self {
        Self { shells: Vec::new(), cache: [0; 1 << CACHE_BITS], spares: Vec::new() }
    }

    #[inline]
    pub(crate) fn get(&self, head: HeadId) -> Ref<'_, T> {
        self.shells[head as usize].part.as_ref()
    }

    #[inline]
    pub(crate) fn is_ordered(&self, head: HeadId) -> bool {
        self.shells[head as usize].traits.ordered
    }

    #[inline]
    pub(crate) fn pair(&self, left: HeadId, right: HeadId) -> Option<Pairing> {
        if left == right && self.shells[left as usize].traits.exact {
            return Some(Pairing::IN_ORDER);
        }
        pair(self.get(left), self.get(right), self.is_ordered(left))
    }

    /// The head of `term`. The heads of its parts must have been stored, so that there are spares.
    #[inline]
    pub(crate) fn intern(&mut self, term: Ref<'_, T>) -> HeadId {
        let mut hasher = FixedState::default().build_hasher();
        let traits = term.fingerprint(&mut hasher);
        let slot = (hasher.finish() >> (u64::BITS - CACHE_BITS)) as usize;
        let hint = self.cache[slot];
        let fits = |shell: &Shell<T>| shell.traits.exact && shell.part.as_ref().top_eq(term);
        if traits.exact && self.shells.get(hint as usize).is_some_and(fits) {
            return hint;
        }
        let head = self.add(term, traits);
        if traits.exact {
            self.cache[slot] = head;
        }
        head
    }

    #[inline(never)]
    fn add(&mut self, term: Ref<'_, T>, traits: Traits) -> HeadId {
        let part = term.map(|part| self.spare(part));
        self.push(Shell { part, traits }, false)
    }

    #[inline]
    pub(crate) fn add_var(&mut self, var: Ref<'_, T>) -> HeadId {
        let part =
            var.own().and_then(T::as_var).map_or_else(|| var.duplicate(), |var| Part::Own(T::from_var(var.clone())));
        self.push(Shell { part, traits: Traits { exact: false, ordered: true } }, true)
    }

    #[inline]
    fn push(&mut self, shell: Shell<T>, is_var: bool) -> HeadId {
        let (head, sort) = (super::graph::id(self.shells.len()), shell.part.as_ref().sort());
        self.shells.push(shell);
        if !self.spares.iter().any(|(spare, was_var)| spare.as_ref().sort() == sort && (*was_var || !is_var)) {
            self.keep_as_spare(head, is_var);
        }
        head
    }

    #[cold]
    fn keep_as_spare(&mut self, head: HeadId, is_var: bool) {
        let spare = self.get(head).duplicate();
        let worse = self.spares.extract_if(.., |(old, _)| old.as_ref().sort() == spare.as_ref().sort());
        worse.for_each(|(old, _)| old.free());
        self.spares.push((spare, is_var));
    }

    fn spare(&self, like: Ref<'_, T>) -> Part<T> {
        let mut spares = self.spares.iter().map(|(spare, _)| spare.as_ref());
        spares.find(|spare| spare.sort() == like.sort()).unwrap_or(like).duplicate()
    }
}

impl<T: Children> Heads<T> {
    pub(crate) fn len(&self) -> usize {
        self.shells.len()
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.shells.drain(len..).for_each(|shell| shell.part.free());
    }
}

impl<T: Unify> Clone for Heads<T> {
    fn clone(&self) -> Self {
        let mut copy = Self::new();
        copy.cache = self.cache;
        copy.shells.extend(
            self.shells.iter().map(|shell| Shell { part: shell.part.as_ref().duplicate(), traits: shell.traits }),
        );
        copy.spares.extend(self.spares.iter().map(|(spare, is_var)| (spare.as_ref().duplicate(), *is_var)));
        copy
    }
}

impl<T: Children> Drop for Heads<T> {
    fn drop(&mut self) {
        self.truncate(0);
        self.spares.drain(..).for_each(|(spare, _)| spare.free());
    }
}
