//! Anti-unification.

use alloc::vec::Vec;
use core::{
    cell::RefCell,
    hash::{BuildHasher, Hash, Hasher},
    ops::Range,
};

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::Unify;
use crate::{
    base::{Agreed, Memo, guard},
    traverse::{OneSort, Pass, Pruned, top_equal_throughout},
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
    let pairs = RefCell::new(Vec::new());
    let mut generaliser = Generaliser {
        fresh,
        hasher: RandomState::default(),
        hashes: Memo::new(),
        agreed: Agreed::new(),
        differences: HashTable::new(),
    };
    let root = Beside { sides: [left, right], shared: false, children: 0..0 };
    let pass = Pass::over(left).with(root, |_, Beside { children, .. }, index| {
        let (sides, shared) = pairs.borrow()[children.start + index];
        Beside { sides, shared, children: children.end..children.end }
    });
    let general = pass.rewritten_down(|_, at| {
        let is_alike = at.context.pair(&mut pairs.borrow_mut());
        (!is_alike).then(|| (at.skip(), generaliser.variable(at.context.sides, at.context.shared)).1)
    });
    general.unwrap_or_else(|| left.clone_deep())
}

/// A node of the left term, and the one beside it. As the context of the first, it is told from others by the second.
struct Beside<'a, T> {
    sides: [&'a T; 2],
    /// Whether either is anywhere behind a shared pointer, and so may be met again.
    shared: bool,
    /// Where the pairs of their children are, on a stack of those of every node on the way down.
    children: Range<usize>,
}

impl<'a, T: Unify> Beside<'a, T> {
    /// Pairs the children, and says whether the nodes are otherwise equal.
    #[inline]
    fn pair(&mut self, pairs: &mut Vec<([&'a T; 2], bool)>) -> bool {
        pairs.truncate(self.children.start);
        let paired = self.sides[0].__zip_parts::<Pruned, ()>(self.sides[1], |left, right, shared| {
            pairs.push(([left.same_sort(), right.same_sort()], shared || self.shared));
            Ok(())
        });
        self.children.end = pairs.len();
        paired.is_ok()
    }
}

impl<T> Clone for Beside<'_, T> {
    fn clone(&self) -> Self {
        Self { children: self.children.clone(), ..*self }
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
    /// The variable for two subterms that differ.
    fn variable(&mut self, sides: [&'a T; 2], shared: bool) -> T {
        let hashes = sides.map(|side| self.hash(side, shared));
        let hash = self.hasher.hash_one(hashes);
        let same = |known: &Difference<'a, T>| {
            let mut pairs = known.sides.into_iter().zip(sides);
            known.hash == hash && pairs.all(|(a, b)| top_equal_throughout([a, b], shared, &mut self.agreed).is_ok())
        };
        let entry = self.differences.entry(hash, same, |known| known.hash);
        T::from_var(entry.or_insert_with(|| Difference { hash, sides, var: (self.fresh)() }).get().var.clone())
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
