//! Anti-unification.

use alloc::vec::Vec;
use core::hash::{BuildHasher, Hasher};

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::Unify;
use crate::{
    base::guard,
    traverse::{OneSort, each_child},
};

/// The least general term of which both terms are instances.
///
/// Where they differ it has a variable from `fresh`, the same one wherever the same two subterms
/// differ. A difference in a value of another sort is generalised at the `T` around it.
///
#[doc = example!(Term)]
/// let (a, b) = (atom("a"), atom("b"));
/// let left = app("f", [a.clone(), a.clone(), b.clone()]);
/// let right = app("f", [b.clone(), b.clone(), b.clone()]);
/// let mut next = 0..;
/// assert_eq!(polytypic::anti_unify(&left, &right, || next.next().unwrap()), app("f", [Var(0), Var(0), b]));
/// ```
pub fn anti_unify<T: Unify>(left: &T, right: &T, fresh: impl FnMut() -> T::Var) -> T {
    Generaliser { fresh, hasher: RandomState::default(), differences: HashTable::new() }.generalise(left, right)
}

struct Generaliser<'a, T: Unify, F> {
    fresh: F,
    hasher: RandomState,
    differences: HashTable<Difference<'a, T>>,
}

struct Difference<'a, T: Unify> {
    hash: u64,
    sides: [&'a T; 2],
    var: T::Var,
}

impl<'a, T: Unify, F: FnMut() -> T::Var> Generaliser<'a, T, F> {
    fn generalise(&mut self, left: &'a T, right: &'a T) -> T {
        guard!(self.generalise(left, right));
        let mut partners = Vec::new();
        let paired = left.__zip_parts::<OneSort, ()>(right, |_, partner, _| {
            partners.extend(partner.own());
            Ok(())
        });
        if paired.is_ok() {
            let mut partners = partners.into_iter();
            return left.map_children(|child| self.generalise(child, partners.next().unwrap_or(child)));
        }
        let hash = self.hasher.hash_one([self.hash(left), self.hash(right)]);
        let same = |known: &Difference<'a, T>| {
            known.hash == hash && known.sides[0].pequal(left) && known.sides[1].pequal(right)
        };
        let entry = self.differences.entry(hash, same, |known| known.hash);
        T::from_var(
            entry.or_insert_with(|| Difference { hash, sides: [left, right], var: (self.fresh)() }).get().var.clone(),
        )
    }

    /// A hash that equal terms share.
    fn hash(&self, term: &T) -> u64 {
        guard!(self.hash(term));
        if let Some(var) = term.as_var() {
            return self.hasher.hash_one(var);
        }
        let (top, mut state) = (term.__fingerprint::<OneSort>(), self.hasher.build_hasher());
        let mut unordered = top.hash;
        each_child(term, |child| match self.hash(child) {
            hash if top.ordered => state.write_u64(hash),
            hash => unordered = unordered.wrapping_add(hash),
        });
        state.write_u64(unordered);
        state.finish()
    }
}
