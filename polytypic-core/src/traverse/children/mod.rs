//! A term's children: the nearest values of its own type inside it, whatever lies between.

mod by_sight;
pub(super) mod by_walk;
mod derived;
mod dropping;
mod fixpoint;
mod spares;

use alloc::{vec, vec::Vec};
use core::{convert::Infallible, hash::Hasher};

pub(crate) use self::spares::{Spares, nearby_leaf};
pub use self::{
    by_sight::{Member, Same, Visible},
    derived::*,
    dropping::drop_deep,
};
use crate::{
    base::{Agreed, guard, infallible},
    shape::{Fingerprint, Mismatched, Trail},
    traverse::{Made, OneSort, PartRef, Selection},
};

/// A type whose values have children of the same type, and everything that follows from that.
///
/// Either derive provides this. Children are found through containers, aliases and other
/// derived types. For a type that cannot derive, write the three required methods, which must agree
/// on the order of the children. [`Unify`](crate::Unify) shows how.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no children that polytypic knows of",
    note = "add `#[derive(Regular)]` or `#[derive(Walk)]` to `{Self}`; its type arguments must derive it too, or be listed in `#[regular(opaque(..))]`"
)]
pub trait Children: Sized {
    /// Calls `f` on each child, left to right, until it fails.
    ///
    #[doc = example!(Expr)]
    /// let e = add(lit(1), neg(lit(2)));
    /// assert_eq!(e.try_each_child(|c| if c.size() > 1 { Err(c) } else { Ok(()) }), Err(&neg(lit(2))));
    /// ```
    fn try_each_child<'a, E>(&'a self, f: impl FnMut(&'a Self) -> Result<(), E>) -> Result<(), E>;

    /// The same, lending each child mutably. A shared child is copied first.
    ///
    #[doc = example!(Expr)]
    /// let mut e = add(lit(1), lit(2));
    /// e.try_each_child_mut(|child| Ok::<_, ()>(*child = lit(0))).unwrap();
    /// assert_eq!(e, add(lit(0), lit(0)));
    /// ```
    fn try_each_child_mut<E>(&mut self, f: impl FnMut(&mut Self) -> Result<(), E>) -> Result<(), E>;

    /// A copy of this node, with `f` of each child in the child's place.
    ///
    #[doc = example!(Expr)]
    /// let e = add(lit(1), lit(2));
    /// assert_eq!(e.map_children(|child| neg(child.clone())), add(neg(lit(1)), neg(lit(2))));
    /// ```
    #[must_use]
    fn map_children<'a>(&'a self, f: impl FnMut(&'a Self) -> Self) -> Self;

    /// The children, left to right.
    ///
    #[doc = example!(Expr)]
    /// let e = add(lit(1), neg(lit(2)));
    /// assert!(e.children().eq([&lit(1), &neg(lit(2))]));
    /// ```
    fn children(&self) -> impl ExactSizeIterator<Item = &Self> + DoubleEndedIterator {
        let mut children = Vec::new();
        each_child(self, |child| children.push(child));
        children.into_iter()
    }

    /// This term and every term inside it, lazily, parents first.
    ///
    #[doc = example!(Expr)]
    /// let e = add(neg(lit(1)), lit(2));
    /// assert!(e.subterms().eq([&e, &neg(lit(1)), &lit(1), &lit(2)]));
    /// ```
    fn subterms(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        core::iter::from_fn(move || {
            let term = pending.pop()?;
            let first = pending.len();
            each_child(term, |child| pending.push(child));
            pending[first..].reverse();
            Some(term)
        })
    }

    /// The number of nodes. A shared subterm counts once for each place it is in.
    ///
    #[doc = example!(Expr)]
    /// assert_eq!(add(neg(lit(1)), lit(2)).size(), 4);
    /// ```
    fn size(&self) -> usize {
        guard!(self.size());
        let mut size = 1;
        each_child(self, |child| size += child.size());
        size
    }

    /// The number of nodes on the longest path down. A leaf has depth 1.
    ///
    #[doc = example!(Expr)]
    /// assert_eq!(add(neg(lit(1)), lit(2)).depth(), 3);
    /// ```
    fn depth(&self) -> usize {
        guard!(self.depth());
        let mut below = 0;
        each_child(self, |child| below = below.max(child.depth()));
        1 + below
    }

    /// Calls `f` on every node, children first.
    ///
    #[doc = example!(Expr)]
    /// let mut e = neg(neg(lit(2)));
    /// e.transform(|node| {
    ///     if let Expr::Neg(inner) = node && let Expr::Lit(n) = **inner {
    ///         *node = lit(-n);
    ///     }
    /// });
    /// assert_eq!(e, lit(2));
    /// ```
    #[inline]
    fn transform(&mut self, mut f: impl FnMut(&mut Self)) {
        infallible(self.try_transform(|node| {
            f(node);
            Ok(())
        }));
    }

    /// [`transform`](Self::transform), stopping at the first `Err`. Earlier changes stay.
    ///
    #[doc = example!(Expr)]
    /// let mut e = add(lit(1), lit(0));
    /// assert_eq!(e.try_transform(|node| if *node == lit(0) { Err("zero") } else { Ok(()) }), Err("zero"));
    /// ```
    #[inline]
    fn try_transform<E>(&mut self, mut f: impl FnMut(&mut Self) -> Result<(), E>) -> Result<(), E> {
        fn up<T: Children, E>(term: &mut T, f: &mut impl FnMut(&mut T) -> Result<(), E>) -> Result<(), E> {
            guard!(up(term, f));
            term.try_each_child_mut(|child| up(child, f))?;
            f(term)
        }
        up(self, &mut f)
    }

    /// Calls `f` on every node, parents first, and goes on into the children that `f` leaves there.
    ///
    #[doc = example!(Expr)]
    /// let mut sizes = Vec::new();
    /// add(neg(lit(1)), lit(2)).transform_down(|node| sizes.push(node.size()));
    /// assert_eq!(sizes, [4, 2, 1, 1]);
    /// ```
    #[inline]
    fn transform_down(&mut self, mut f: impl FnMut(&mut Self)) {
        infallible(self.try_transform_down(|node| {
            f(node);
            Ok(())
        }));
    }

    /// [`transform_down`](Self::transform_down), stopping at the first `Err`. Earlier changes stay.
    ///
    #[doc = example!(Expr)]
    /// assert_eq!(neg(lit(1)).try_transform_down(|node| Err(node.size())), Err(2));
    /// ```
    #[inline]
    fn try_transform_down<E>(&mut self, mut f: impl FnMut(&mut Self) -> Result<(), E>) -> Result<(), E> {
        fn down<T: Children, E>(term: &mut T, f: &mut impl FnMut(&mut T) -> Result<(), E>) -> Result<(), E> {
            guard!(endless down(term, f));
            f(term)?;
            term.try_each_child_mut(|child| down(child, f))
        }
        down(self, &mut f)
    }

    /// Replaces nodes by what `rule` gives for them, until it gives `None` everywhere.
    ///
    /// Children are tried before their parent. If the rule can apply for ever, so does this:
    /// [`Rules`](crate::Rules) has a step limit.
    ///
    #[doc = example!(Expr)]
    /// let mut e = neg(add(lit(1), lit(2)));
    /// e.rewrite(|node| match node {
    ///     Expr::Neg(inner) => match &**inner {
    ///         Expr::Add(a, b) => Some(add(neg(*a.clone()), neg(*b.clone()))),
    ///         Expr::Lit(n) => Some(lit(-n)),
    ///         Expr::Neg(_) => None,
    ///     },
    ///     _ => None,
    /// });
    /// assert_eq!(e, add(lit(-1), lit(-2)));
    /// ```
    fn rewrite(&mut self, mut rule: impl FnMut(&Self) -> Option<Self>) {
        self.rewrite_mut(|node| rule(node).map(|new| core::mem::replace(node, new).drop_deep()).is_some());
    }

    /// [`rewrite`](Self::rewrite) for a rule that changes the node in place, and so can move subterms
    /// instead of cloning them. It returns whether it applied.
    ///
    #[doc = example!(Expr)]
    /// let mut e = add(lit(0), add(lit(0), lit(7)));
    /// e.rewrite_mut(|node| match node {
    ///     Expr::Add(zero, rest) if **zero == lit(0) => {
    ///         *node = std::mem::replace(rest, lit(0));
    ///         true
    ///     }
    ///     _ => false,
    /// });
    /// assert_eq!(e, lit(7));
    /// ```
    fn rewrite_mut(&mut self, rule: impl FnMut(&mut Self) -> bool) {
        fixpoint::run(self, rule);
    }

    /// `Clone`, at any depth. As with `Clone`, what is behind `Rc` or `Arc` is shared.
    ///
    #[doc = example!(Expr)]
    /// let e = (0..100_000).fold(lit(1), |e, _| neg(e));
    /// let copy = e.clone_deep();
    /// assert!(copy.pequal(&e));
    /// polytypic::drop_deep((e, copy));
    /// ```
    #[must_use]
    fn clone_deep(&self) -> Self {
        guard!(self.clone_deep());
        self.map_children(Self::clone_deep)
    }

    /// What [`drop_deep`] does with this type. A hand-written type whose terms share subterms should
    /// override it: by default each child is swapped for a leaf, which unshares it.
    ///
    #[doc = example!(Expr)]
    /// (0..100_000).fold(lit(1), |e, _| neg(e)).drop_deep();
    /// ```
    fn drop_deep(mut self) {
        dropping::prune(&mut self, &mut Spares::new());
    }

    // The forms of the required methods that the unifier uses. They also report values of other
    // sorts, and whether a child may be shared; only derived types know either.

    #[doc(hidden)]
    #[inline]
    fn __each_part<'a, M: Selection, E>(
        &'a self,
        mut f: impl FnMut(PartRef<'a, Self>, bool) -> Result<(), E>,
    ) -> Result<(), E> {
        self.try_each_child(|child| f(PartRef::Term(child), true))
    }

    #[doc(hidden)]
    #[inline]
    fn __map_parts<'a, M: Selection>(
        &'a self,
        _: Option<&mut Trail>,
        mut f: impl FnMut(PartRef<'a, Self>) -> Made<Self>,
    ) -> Self {
        self.map_children(|child| f(PartRef::Term(child)).into_part().own())
    }

    /// An address that terms have in common only if they are one shared term.
    #[doc(hidden)]
    #[inline]
    fn __identity(&self) -> usize {
        core::ptr::from_ref(self).addr()
    }

    /// A term that is known to be small, made from this one.
    #[doc(hidden)]
    fn __shrunk(&self) -> Option<Self> {
        None
    }
}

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
        fn equal<T: TopEq>(
            [a, b]: [PartRef<'_, T>; 2],
            shared: bool,
            agreed: &mut Agreed<usize>,
        ) -> Result<(), Mismatched> {
            guard!(equal([a, b], shared, agreed));
            let (a, b) = a.own().zip(b.own()).ok_or(Mismatched)?;
            let pair = agreed.matters(shared).then(|| [a, b].map(T::__identity));
            agreed.unless_known(pair, |agreed| {
                a.__zip_parts::<OneSort, _>(b, |a, b, shared| equal([a, b], shared, agreed))
            })
        }
        equal([self, other].map(PartRef::Term), false, &mut Agreed::new()).is_ok()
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

#[inline]
pub(crate) fn each_child<'a, T: Children>(term: &'a T, mut f: impl FnMut(&'a T)) {
    let Ok(()) = term.try_each_child::<Infallible>(|child| {
        f(child);
        Ok(())
    });
}

#[inline]
pub(crate) fn each_child_mut<T: Children>(term: &mut T, mut f: impl FnMut(&mut T)) {
    let Ok(()) = term.try_each_child_mut::<Infallible>(|child| {
        f(child);
        Ok(())
    });
}
