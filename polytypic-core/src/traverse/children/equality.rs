//! Equality, one node at a time.

use core::hash::Hasher;

use crate::{
    base::{Agreed, guard},
    shape::{Fingerprint, Mismatched},
    traverse::{Children, PartRef, Pruned, Selection},
};

/// Equality of one node, children aside, and the equality of terms that follows from it.
///
/// Either derive provides this. `ignore` fields are not compared, and maps are compared by key.
pub trait TopEq: Children {
    /// Whether the nodes are equal apart from their children, of which they have as many.
    ///
    #[doc = example!(Expr)]
    /// assert!(neg(lit(1)).top_eq(&neg(lit(2))));
    /// assert!(!lit(1).top_eq(&lit(2)));
    /// ```
    fn top_eq(&self, other: &Self) -> bool;

    /// Hashes the node so that top-equal nodes hash alike. [`Rules`](crate::Rules) finds rules by
    /// this hash, so a hand-written type should override the default, which hashes nothing.
    ///
    #[doc = example!(Expr)]
    /// use std::hash::{DefaultHasher, Hasher};
    ///
    /// let hash = |e: Expr<u8>| { let mut h = DefaultHasher::new(); e.top_hash(&mut h); h.finish() };
    /// assert_eq!(hash(neg(lit(1))), hash(neg(lit(2))));
    /// ```
    fn top_hash(&self, _state: &mut impl Hasher) {}

    /// `==`, at any depth.
    ///
    #[doc = example!(Expr)]
    /// assert!(neg(lit(1.5)).pequal(&neg(lit(1.5))));
    /// assert!(!neg(lit(1.5)).pequal(&lit(1.5)));
    /// ```
    fn pequal(&self, other: &Self) -> bool {
        top_equal_throughout([self, other], false, &mut Agreed::new()).is_ok()
    }

    /// Pairs the children. Fails with `E::default()` if the nodes are not top-equal.
    #[doc(hidden)]
    fn __zip_parts<'a, M: Selection, E: Default>(
        &'a self,
        other: &'a Self,
        mut f: impl FnMut(PartRef<'a, Self>, PartRef<'a, Self>, bool) -> Result<(), E>,
    ) -> Result<(), E> {
        let (ours, theirs) = (self.children(), other.children());
        if ours.len() != theirs.len() || !self.top_eq(other) {
            return Err(E::default());
        }
        ours.zip(theirs).try_for_each(|(a, b)| f(PartRef::Term(a), PartRef::Term(b), true))
    }

    /// `top_hash`, with what else the unifier must know in order to store the node.
    #[doc(hidden)]
    #[inline]
    fn __fingerprint<M: Selection>(&self) -> Fingerprint {
        Fingerprint::new(|state| self.top_hash(state))
    }
}

/// Compares two terms node by node. A pair that may be `shared` is passed over if it has `agreed` before.
pub(crate) fn top_equal_throughout<T: TopEq>(
    [a, b]: [&T; 2],
    shared: bool,
    agreed: &mut Agreed<usize>,
) -> Result<(), Mismatched> {
    guard!(top_equal_throughout([a, b], shared, agreed));
    let pair = agreed.matters(shared).then(|| [a, b].map(T::__identity));
    agreed.unless_known(pair, |agreed| {
        a.__zip_parts::<Pruned, _>(b, |a, b, shared| {
            top_equal_throughout([a, b].map(PartRef::same_sort), shared, agreed)
        })
    })
}
