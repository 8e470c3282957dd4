//! A term's children: the nearest values of its own type inside it, whatever lies between.

#[allow(missing_docs)]
mod by_sight;
mod by_walk;
#[allow(missing_docs)]
mod derived;
mod fixpoint;
#[allow(missing_docs)]
mod sorts;

use alloc::{vec, vec::Vec};
use core::{convert::Infallible, hash::Hasher};

pub use by_sight::{Member, Same, Visible};
pub use derived::{Derived, Operation, either};
pub(crate) use sorts::{Address, OneSort, SteadySort};
pub use sorts::{Mode, Part, Ref, Sort};

use crate::{
    functor::{Own, hold, infallible},
    stack::guard,
    view::{Kept, Mismatched, Traits, Walk},
};

/// A type whose values have children of the same type, and everything that follows from that.
///
/// `#[derive(Regular)]` provides this. Children are found through containers, aliases and other
/// derived types. For a type that cannot derive, write the three required methods, which must agree
/// on the order of the children. [`Unify`](crate::Unify) shows how.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no children that polytypic knows of",
    note = "add `#[derive(Regular)]` to `{Self}`; its type arguments must derive it too, or be listed in `#[regular(opaque(..))]`"
)]
pub trait Children: Sized {
    /// Calls `f` on each child, left to right, until it fails.
    ///
    #[doc = example!()]
    /// let e = add(lit(1), neg(lit(2)));
    /// assert_eq!(e.try_each_child(|c| if c.size() > 1 { Err(c) } else { Ok(()) }), Err(&neg(lit(2))));
    /// ```
    fn try_each_child<'a, E>(&'a self, f: impl FnMut(&'a Self) -> Result<(), E>) -> Result<(), E>;

    /// The same, lending each child mutably. A shared child is copied first.
    ///
    #[doc = example!()]
    /// let mut e = add(lit(1), lit(2));
    /// e.try_each_child_mut(|child| Ok::<_, ()>(*child = lit(0))).unwrap();
    /// assert_eq!(e, add(lit(0), lit(0)));
    /// ```
    fn try_each_child_mut<E>(&mut self, f: impl FnMut(&mut Self) -> Result<(), E>) -> Result<(), E>;

    /// A copy of this node, with `f` of each child in the child's place.
    ///
    #[doc = example!()]
    /// let e = add(lit(1), lit(2));
    /// assert_eq!(e.map_children(|child| neg(child.clone())), add(neg(lit(1)), neg(lit(2))));
    /// ```
    #[must_use]
    fn map_children<'a>(&'a self, f: impl FnMut(&'a Self) -> Self) -> Self;

    /// The children, left to right.
    ///
    #[doc = example!()]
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
    #[doc = example!()]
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
    #[doc = example!()]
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
    #[doc = example!()]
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
    #[doc = example!()]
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
    #[doc = example!()]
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
    #[doc = example!()]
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
    #[doc = example!()]
    /// assert_eq!(neg(lit(1)).try_transform_down(|node| Err(node.size())), Err(2));
    /// ```
    #[inline]
    fn try_transform_down<E>(&mut self, mut f: impl FnMut(&mut Self) -> Result<(), E>) -> Result<(), E> {
        fn down<T: Children, E>(term: &mut T, f: &mut impl FnMut(&mut T) -> Result<(), E>) -> Result<(), E> {
            guard!(down(term, f));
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
    #[doc = example!()]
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
    #[doc = example!()]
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
    fn rewrite_mut(&mut self, mut rule: impl FnMut(&mut Self) -> bool) {
        while fixpoint::pass(self, &mut rule) {}
    }

    /// `Clone`, at any depth. As with `Clone`, what is behind `Rc` or `Arc` is shared.
    ///
    #[doc = example!()]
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
    #[doc = example!()]
    /// (0..100_000).fold(lit(1), |e, _| neg(e)).drop_deep();
    /// ```
    fn drop_deep(mut self) {
        fn prune<T: Children>(term: &mut T, leaf: &T) {
            guard!(prune(term, leaf));
            each_child_mut(term, |child| prune(&mut core::mem::replace(child, leaf.clone_deep()), leaf));
        }
        let leaf = first_leaf(&self).clone_deep();
        prune(&mut self, &leaf);
    }

    // The forms of the required methods that the unifier uses. They also report values of other
    // sorts, and whether a child may be shared; only derived types know either.

    #[doc(hidden)]
    #[inline]
    fn __each_part<'a, M: Mode, E>(&'a self, mut f: impl FnMut(Ref<'a, Self>, bool) -> Result<(), E>) -> Result<(), E> {
        self.try_each_child(|child| f(Ref::Own(child), true))
    }

    #[doc(hidden)]
    #[inline]
    fn __map_parts<'a, M: Mode>(&'a self, mut f: impl FnMut(Ref<'a, Self>) -> Part<Self>) -> Self {
        self.map_children(|child| f(Ref::Own(child)).own())
    }
}

/// Equality of one node, children aside, and the equality of terms that follows from it.
///
/// `#[derive(Regular)]` provides this. `ignore` fields are not compared, and maps are compared by key.
pub trait TopEq: Children {
    /// Whether the nodes are equal apart from their children, of which they have as many.
    ///
    #[doc = example!()]
    /// assert!(neg(lit(1)).top_eq(&neg(lit(2))));
    /// assert!(!lit(1).top_eq(&lit(2)));
    /// ```
    fn top_eq(&self, other: &Self) -> bool;

    /// Hashes the node so that top-equal nodes hash alike. [`Rules`](crate::Rules) finds rules by
    /// this hash, so a hand-written type should override the default, which hashes nothing.
    ///
    #[doc = example!()]
    /// use std::hash::{DefaultHasher, Hasher};
    ///
    /// let hash = |e: Expr<u8>| { let mut h = DefaultHasher::new(); e.top_hash(&mut h); h.finish() };
    /// assert_eq!(hash(neg(lit(1))), hash(neg(lit(2))));
    /// ```
    fn top_hash(&self, _state: &mut impl Hasher) {}

    /// `==`, at any depth.
    ///
    #[doc = example!()]
    /// assert!(neg(lit(1.5)).pequal(&neg(lit(1.5))));
    /// assert!(!neg(lit(1.5)).pequal(&lit(1.5)));
    /// ```
    fn pequal(&self, other: &Self) -> bool {
        guard!(self.pequal(other));
        let same = |a: Ref<'_, Self>, b: Ref<'_, Self>| a.own().zip(b.own()).is_some_and(|(a, b)| a.pequal(b));
        self.__zip_parts::<OneSort, _>(other, |a, b, _| same(a, b).then_some(()).ok_or(Mismatched)).is_ok()
    }

    /// Pairs the children. Fails with `E::default()` if the nodes are not top-equal.
    #[doc(hidden)]
    fn __zip_parts<'a, M: Mode, E: Default>(
        &'a self,
        other: &'a Self,
        mut f: impl FnMut(Ref<'a, Self>, Ref<'a, Self>, bool) -> Result<(), E>,
    ) -> Result<(), E> {
        let (ours, theirs) = (self.children(), other.children());
        if ours.len() != theirs.len() || !self.top_eq(other) {
            return Err(E::default());
        }
        ours.zip(theirs).try_for_each(|(a, b)| f(Ref::Own(a), Ref::Own(b), true))
    }

    /// `top_hash`, with what else the unifier must know in order to store the node.
    #[doc(hidden)]
    #[inline]
    fn __fingerprint(&self, state: &mut impl Hasher) -> Traits {
        self.top_hash(state);
        Traits { exact: false, ordered: true }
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

/// The leftmost subterm without children. A copy of it can hold a child's place.
pub(crate) fn first_leaf<T: Children>(mut term: &T) -> &T {
    while let Err(child) = term.try_each_child(Err) {
        term = child;
    }
    term
}

/// Drops a term, or a standard container of terms, however deep it is.
///
/// Rust's own drop recurses, and overflows the stack on a long chain. A type marked `borrow_only`
/// is left to its own `Drop`.
///
#[doc = example!()]
/// let chain = (0..1_000_000).fold(lit(0), |e, _| neg(e));
/// polytypic::drop_deep(vec![chain]);
/// ```
pub fn drop_deep<T: DropDeep<Why>, Why>(value: T) {
    value.free();
}

/// `Why` keeps the two impls apart, and is inferred.
#[diagnostic::on_unimplemented(
    message = "`drop_deep` cannot take `{Self}` apart",
    note = "it takes a type that derives `Regular`, or a standard container of such"
)]
pub trait DropDeep<Why> {
    fn free(self);
}

pub struct IsTerm;
pub struct IsContainer;

/// The views of standard containers. Those of derived types are others.
pub trait ContainerView {}

impl<V, L> ContainerView for crate::view::Of<(V, L)> {}
impl<V> ContainerView for crate::view::Behind<V> {}
impl ContainerView for crate::view::AsContainer {}

#[diagnostic::do_not_recommend]
impl<T: Children> DropDeep<IsTerm> for T {
    fn free(self) {
        self.drop_deep();
    }
}

#[diagnostic::do_not_recommend]
impl<T: Walk<View: ContainerView>> DropDeep<IsContainer> for T {
    fn free(self) {
        drop(hold(self, Kept::<T::View>::free));
    }
}
