//! Which entry of one table goes with each entry of another.

use alloc::vec::{IntoIter, Vec};

use hashbrown::{HashSet, HashTable};

use super::address;

use crate::shape::Table;

/// How to find entries in a `U`. Sorted tables have their keys in one order, and need no search.
pub trait FindsPartners<U: Table>: Table {
    /// Whether it is sorted.
    const SORTED: bool = true;

    /// The entry whose key is `==` to this one.
    fn look_up<'a>(_: &Self::Key, _: &'a U) -> Option<(&'a U::Key, &'a U::Value)> {
        None
    }
}

/// The library's equality of keys, and a hash for it. Unlike a derived `==`, it skips `ignore` fields.
pub struct Likeness<X, Y> {
    pub(crate) equal: fn(&X, &Y) -> bool,
    pub(crate) hash_left: fn(&X) -> u64,
    pub(crate) hash_right: fn(&Y) -> u64,
}

/// The entries of a table, in the order of their partners.
pub(super) enum Partners<I: Iterator> {
    InOrder(I),
    LookedUp(IntoIter<I::Item>),
}

impl<I: Iterator> Iterator for Partners<I> {
    type Item = I::Item;

    #[inline]
    fn next(&mut self) -> Option<I::Item> {
        match self {
            Self::InOrder(entries) => entries.next(),
            Self::LookedUp(entries) => entries.next(),
        }
    }
}

impl<I: Iterator> Partners<I> {
    /// Those that are left, if they were found by key.
    pub(super) fn looked_up(&mut self) -> &mut [I::Item] {
        if let Self::LookedUp(entries) = self { entries.as_mut_slice() } else { &mut [] }
    }
}

/// A partner in `y` for each entry of `x`, if there are as many. The caller still compares their keys.
pub(super) fn partners<'a, T: FindsPartners<U>, U: Table>(
    x: &T,
    y: &'a U,
    keys: Option<Likeness<T::Key, U::Key>>,
) -> Option<Partners<impl Iterator<Item = (&'a U::Key, &'a U::Value)> + use<'a, T, U>>> {
    if x.count() != y.count() {
        return None;
    }
    if T::SORTED {
        return Some(Partners::InOrder(y.entries()));
    }
    // Keys that are `==` may yet differ to the library, if their `==` leaves something out.
    let look_up =
        |key| T::look_up(key, y).filter(|(found, _)| keys.as_ref().is_none_or(|keys| (keys.equal)(key, found)));
    let mut found: Vec<_> = x.entries().map(|(key, _)| look_up(key)).collect();
    if found.iter().any(Option::is_none) {
        let Likeness { equal, hash_left, hash_right } = keys?;
        let taken: HashSet<_, foldhash::fast::FixedState> =
            found.iter().flatten().map(|(key, _)| address(*key)).collect();
        let mut left_over = HashTable::new();
        for entry in y.entries().filter(|(key, _)| !taken.contains(&address(*key))) {
            left_over.insert_unique(hash_right(entry.0), entry, |entry| hash_right(entry.0));
        }
        for (slot, (key, _)) in found.iter_mut().zip(x.entries()).filter(|(slot, _)| slot.is_none()) {
            *slot = Some(left_over.find_entry(hash_left(key), |other| equal(key, other.0)).ok()?.remove().0);
        }
    }
    Some(Partners::LookedUp(found.into_iter().flatten().collect::<Vec<_>>().into_iter()))
}
