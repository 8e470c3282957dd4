//! Anti-unification.

use alloc::vec::Vec;
use core::hash::{BuildHasher, Hash, Hasher};

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::Unify;
use crate::{
    base::{Agreed, Memo, guard},
    traverse::{OneSort, PartRef, Pass, Position, Pruned, top_equal_throughout},
};

/// The least general term of which both terms are instances.
///
/// Where they differ it has a variable from `fresh`, the same one wherever the same two subterms
/// differ. A difference in a value of another sort is generalised at the `T` around it. Where they agree it
/// has the pointers of `left`, and a pair of shared subterms is generalised once.
///
#[doc = example!(Term)]
/// let (a, b) = (atom("a"), atom("b"));
/// let left = app("f", [a.clone(), a.clone(), b.clone()]);
/// let right = app("f", [b.clone(), b.clone(), b.clone()]);
/// let mut next = 0..;
/// assert_eq!(polytypic::anti_unify(&left, &right, || next.next().unwrap()), app("f", [Var(0), Var(0), b]));
/// ```
pub fn anti_unify<T: Unify>(left: &T, right: &T, fresh: impl FnMut() -> T::Var) -> T {
    let mut generaliser = Generaliser {
        fresh,
        hasher: RandomState::default(),
        hashes: Memo::new(),
        agreed: Agreed::new(),
        differences: HashTable::new(),
    };
    Pass::over(left)
        .with(Beside::new([left, right]), |_, parents, index| Beside::new(parents.children[index]))
        .rewritten_down(|_, at| generaliser.node(at))
        .unwrap_or_else(|| left.clone_deep())
}

/// A node of the left term, the one beside it, and their children once they have been paired. As the context of the
/// first, it is told from others by the second.
struct Beside<'a, T> {
    sides: [&'a T; 2],
    children: Vec<[&'a T; 2]>,
}

impl<'a, T> Beside<'a, T> {
    fn new(sides: [&'a T; 2]) -> Self {
        Self { sides, children: Vec::new() }
    }
}

impl<T> Clone for Beside<'_, T> {
    fn clone(&self) -> Self {
        Self { sides: self.sides, children: self.children.clone() }
    }
}

impl<T: Unify> PartialEq for Beside<'_, T> {
    fn eq(&self, other: &Self) -> bool {
        self.sides[1].__identity() == other.sides[1].__identity()
    }
}

impl<T: Unify> Eq for Beside<'_, T> {}

impl<T: Unify> Hash for Beside<'_, T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_usize(self.sides[1].__identity());
    }
}

struct Generaliser<'a, T: Unify, F> {
    fresh: F,
    hasher: RandomState,
    hashes: Memo<usize, u64>,
    agreed: Agreed<usize>,
    differences: HashTable<Difference<'a, T>>,
}

struct Difference<'a, T: Unify> {
    hash: u64,
    sides: [&'a T; 2],
    var: T::Var,
}

impl<'a, T: Unify, F: FnMut() -> T::Var> Generaliser<'a, T, F> {
    /// A variable if the two nodes differ. Otherwise it pairs their children.
    fn node(&mut self, at: &mut Position<Beside<'a, T>>) -> Option<T> {
        let Beside { sides: [left, right], ref mut children } = at.context;
        let pair = |left, right, _| {
            children.push([left, right].map(PartRef::same_sort));
            Ok(())
        };
        left.__zip_parts::<Pruned, ()>(right, pair).err()?;
        at.skip();

        let (sides, hashes) = ([left, right], [self.hash(left, true), self.hash(right, true)]);
        let hash = self.hasher.hash_one(hashes);
        let same = |known: &Difference<'a, T>| {
            let mut pairs = known.sides.into_iter().zip(sides);
            known.hash == hash && pairs.all(|pair| top_equal_throughout(pair.into(), true, &mut self.agreed).is_ok())
        };
        let entry = self.differences.entry(hash, same, |known| known.hash);
        Some(T::from_var(entry.or_insert_with(|| Difference { hash, sides, var: (self.fresh)() }).get().var.clone()))
    }

    /// A hash that equal terms share.
    fn hash(&mut self, term: &T, shared: bool) -> u64 {
        guard!(self.hash(term, shared));
        if let Some(var) = term.as_var() {
            return self.hasher.hash_one(var);
        }
        let key = self.hashes.matters(shared).then(|| term.__identity());
        if let Some(&hash) = key.and_then(|key| self.hashes.get(&key)) {
            return hash;
        }
        let hasher = self.hasher.clone();
        let (top, mut state) = (term.__fingerprint::<OneSort>(), hasher.build_hasher());
        let mut unordered = top.hash;
        let _ = term.__each_part::<Pruned, ()>(|child, shared| {
            match self.hash(child.same_sort(), shared) {
                hash if top.ordered => state.write_u64(hash),
                hash => unordered = unordered.wrapping_add(hash),
            }
            Ok(())
        });
        state.write_u64(unordered);
        key.into_iter().for_each(|key| self.hashes.insert(key, state.finish()));
        state.finish()
    }
}
