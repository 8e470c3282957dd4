//! Finding a variable's node.
//!
//! Variables are most often numbered from zero. One that hashes as a small integer is found in
//! a vector, which is much faster than a hash table once there are many.

use alloc::vec::Vec;
use core::hash::{BuildHasher, Hash, Hasher};

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::{NodeId, Unify, graph::NONE};
use crate::{
    base::{number_of, widen},
    traverse::PartRef,
};

#[derive(Clone, Default)]
pub(crate) struct VarIndex {
    by_number: Vec<NodeId>,
    by_hash: HashTable<(u32, NodeId)>,
    hasher: RandomState,
}

impl VarIndex {
    /// Whether there is surely nothing in it.
    #[inline]
    pub(crate) fn is_unused(&self) -> bool {
        self.by_number.is_empty() && self.by_hash.is_empty()
    }

    /// The node for which `is_it` holds.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn find<T: Unify>(&self, var: PartRef<'_, T>, is_it: impl Fn(NodeId) -> bool) -> Option<NodeId> {
        match self.by_number.get(var_number(var)) {
            Some(&node) if node != NONE && is_it(node) => Some(node),
            _ if self.by_hash.is_empty() => None,
            _ => self.find_by_hash(var, is_it),
        }
    }

    #[inline(never)]
    fn find_by_hash<T: Unify>(&self, var: PartRef<'_, T>, is_it: impl Fn(NodeId) -> bool) -> Option<NodeId> {
        let hash = self.hash(var);
        self.by_hash.find(widen(hash), |&(known, node)| known == hash && is_it(node)).map(|&(_, node)| node)
    }

    /// Adds a variable that is not there, and makes `count` with it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn insert<T: Unify>(&mut self, var: PartRef<'_, T>, node: NodeId, count: usize) {
        let (number, dense) = (var_number(var), 8 * count + 256);
        if (self.by_number.len()..dense).contains(&number) {
            self.by_number.resize(2 * number + 16, NONE);
        }
        match self.by_number.get_mut(number) {
            Some(slot) if *slot == NONE => *slot = node,
            _ => self.insert_by_hash(var, node),
        }
    }

    #[inline(never)]
    fn insert_by_hash<T: Unify>(&mut self, var: PartRef<'_, T>, node: NodeId) {
        let hash = self.hash(var);
        self.by_hash.insert_unique(widen(hash), (hash, node), |&(hash, _)| widen(hash));
    }

    pub(crate) fn remove<T: Unify>(&mut self, var: PartRef<'_, T>, node: NodeId) {
        match self.by_number.get_mut(var_number(var)) {
            Some(slot) if *slot == node => *slot = NONE,
            _ => {
                _ = self
                    .by_hash
                    .find_entry(widen(self.hash(var)), |&(_, known)| known == node)
                    .map(|entry| entry.remove())
            }
        }
    }

    fn hash<T: Unify>(&self, var: PartRef<'_, T>) -> u32 {
        let mut state = self.hasher.build_hasher();
        match var {
            PartRef::Term(term) => term.as_var().hash(&mut state),
            PartRef::Other(_) => state.write_u64(var.fingerprint().hash),
        }
        state.finish() as u32
    }
}

/// The number of a variable of the main sort, or else `usize::MAX`.
#[inline]
pub(crate) fn var_number<T: Unify>(var: PartRef<'_, T>) -> usize {
    var.own().and_then(T::as_var).map_or(usize::MAX, number_of)
}
