//! A term's children: the nearest values of its own type inside it, whatever lies between.

pub(super) mod by_sight;
pub(super) mod by_walk;
mod derived;
mod dropping;
mod equality;
pub(super) mod measure;
mod spares;
mod visible;

use alloc::vec::Vec;
use core::convert::Infallible;

pub use self::{
    derived::*,
    dropping::drop_deep,
    equality::TopEq,
    measure::{Measure, Measured},
    visible::*,
};
pub(crate) use self::{
    equality::top_equal_throughout,
    spares::{Spares, nearby_leaf},
};
use crate::{
    base::{FastMap, guard, infallible},
    shape::Trail,
    traverse::{Changer, Control, Made, OutOfSteps, PartRef, Selection, Strategy, changes, folds, passes},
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
        // A first child never goes on the stack, so most nodes have nothing there to put in order.
        let (mut next, mut pending) = (Some(self), Vec::new());
        core::iter::from_fn(move || {
            let term = if let Some(first_child) = next { first_child } else { pending.pop()? };
            let mut pushed = 0;
            next = None;
            let Ok(()) = term.try_each_child::<Infallible>(|child| {
                match next {
                    None => next = Some(child),
                    Some(_) => {
                        pending.push(child);
                        pushed += 1;
                    }
                }
                Ok(())
            });
            if pushed > 1 {
                let first = pending.len() - pushed;
                pending[first..].reverse();
            }
            Some(term)
        })
    }

    /// Calls `f` on every node, parents first, with its ancestors from the root down. `f` may skip, stop or fail,
    /// as in a [`walk`](crate::WalkExt::walk).
    ///
    #[doc = example!(Expr)]
    /// let mut negated = Vec::new();
    /// add(lit(1), neg(lit(2))).walk_with_ancestors(|node, ancestors| {
    ///     if let (Expr::Lit(n), [.., Expr::Neg(_)]) = (node, ancestors) { negated.push(*n) }
    /// });
    /// assert_eq!(negated, [2]);
    /// ```
    fn walk_with_ancestors<'a, C: Control>(&'a self, mut f: impl FnMut(&'a Self, &[&'a Self]) -> C) -> C::Output {
        C::finish(folds::with_ancestors(self, &mut Vec::new(), &mut f))
    }

    /// The number of nodes, up to `usize::MAX`. A shared subterm counts once for each place it is in, but is not
    /// gone through each time.
    ///
    #[doc = example!(Expr)]
    /// assert_eq!(add(neg(lit(1)), lit(2)).size(), 4);
    /// ```
    fn size(&self) -> usize {
        measure::whole::<measure::Total, Self>(self)
    }

    /// The number of nodes on the longest path down. A leaf has depth 1. A shared subterm is not unfolded.
    ///
    #[doc = example!(Expr)]
    /// assert_eq!(add(neg(lit(1)), lit(2)).depth(), 3);
    /// ```
    fn depth(&self) -> usize {
        measure::whole::<measure::Longest, Self>(self)
    }

    /// Folds a term: `f` gets each node, with the results of its [`children`](Self::children).
    ///
    /// Unlike [`cata`](crate::Schemes::cata), it reaches children behind aliases and inside other types.
    ///
    #[doc = example!(Expr)]
    /// let leaves = add(neg(lit(1)), lit(2)).fold_tree(|_, below| below.into_iter().sum::<u32>().max(1));
    /// assert_eq!(leaves, 2);
    /// ```
    fn fold_tree<'a, R>(&'a self, mut f: impl FnMut(&'a Self, Vec<R>) -> R) -> R {
        infallible(self.try_fold_tree(|node, below| Ok(f(node, below))))
    }

    /// [`fold_tree`](Self::fold_tree), stopping at the first `Err`.
    ///
    #[doc = example!(Expr)]
    /// let checked = neg(add(lit(1), lit(2))).try_fold_tree(|_, below| if below.len() < 2 { Ok(()) } else { Err("wide") });
    /// assert_eq!(checked, Err("wide"));
    /// ```
    fn try_fold_tree<'a, R, E>(&'a self, mut f: impl FnMut(&'a Self, Vec<R>) -> Result<R, E>) -> Result<R, E> {
        folds::tree(self, &mut f)
    }

    /// [`fold_tree`](Self::fold_tree) that folds a shared node once, and clones its result for each use.
    ///
    #[doc = example!(Plan)]
    /// let plan = (0..100).fold(Scan(0), |half, _| twice(half));
    /// assert_eq!(plan.fold_shared(|_, below| below.into_iter().sum::<u128>().max(1)), 1 << 100);
    /// ```
    fn fold_shared<'a, R: Clone>(&'a self, mut f: impl FnMut(&'a Self, Vec<R>) -> R) -> R {
        infallible(self.try_fold_shared(|node, below| Ok(f(node, below))))
    }

    /// [`fold_shared`](Self::fold_shared), stopping at the first `Err`.
    ///
    #[doc = example!(Plan)]
    /// let plan = (0..100).fold(Scan(0), |half, _| twice(half));
    /// let rows = plan.try_fold_shared(|_, below| below.into_iter().try_fold(1, u64::checked_add).ok_or("overflow"));
    /// assert_eq!(rows, Err("overflow"));
    /// ```
    fn try_fold_shared<'a, R: Clone, E>(&'a self, mut f: impl FnMut(&'a Self, Vec<R>) -> Result<R, E>) -> Result<R, E> {
        folds::shared(self, &mut FastMap::default(), &mut f)
    }

    /// One pass, children first, in which `rule` may replace each node. `None` if it replaced none.
    ///
    /// `rule` sees a node with its new children, and a shared node once. The result has the old pointer to whatever
    /// is behind `Rc` or `Arc` and has not changed, and what was shared is still shared. A [`Pass`](crate::Pass) can also skip,
    /// stop, carry a context, and reach the terms inside another value. A hand-written type does not show what it
    /// shares, and is taken for a tree.
    ///
    #[doc = example!(Plan)]
    /// let renumber = |node: &Plan| (*node == Scan(1)).then_some(Scan(2));
    /// let plan = join(Scan(0), Scan(1)).rewritten(renumber).unwrap();
    /// assert_eq!(plan, join(Scan(0), Scan(2)));
    /// assert_eq!(plan.rewritten(renumber), None);
    /// ```
    #[inline]
    #[must_use]
    fn rewritten(&self, mut rule: impl FnMut(&Self) -> Option<Self>) -> Option<Self> {
        infallible(self.try_rewritten(move |node| Ok(rule(node))))
    }

    /// [`rewritten`](Self::rewritten), stopping at the first `Err`.
    ///
    #[doc = example!(Plan)]
    /// let checked = join(Scan(0), Scan(9)).try_rewritten(|node| if *node == Scan(9) { Err("no table") } else { Ok(None) });
    /// assert_eq!(checked, Err("no table"));
    /// ```
    #[inline]
    fn try_rewritten<E>(&self, rule: impl FnMut(&Self) -> Result<Option<Self>, E>) -> Result<Option<Self>, E> {
        passes::plain::<_, _, false>(self, rule)
    }

    /// [`rewritten`](Self::rewritten), parents first. It goes on into the children of a replacement.
    ///
    #[doc = example!(Plan)]
    /// let flip = |node: &Plan| if let Join(a, b) = node { Some(Join(b.clone(), a.clone())) } else { None };
    /// let plan = join(join(Scan(0), Scan(1)), Scan(2));
    /// assert_eq!(plan.rewritten_down(flip), Some(join(Scan(2), join(Scan(1), Scan(0)))));
    /// ```
    #[inline]
    #[must_use]
    fn rewritten_down(&self, mut rule: impl FnMut(&Self) -> Option<Self>) -> Option<Self> {
        infallible(self.try_rewritten_down(move |node| Ok(rule(node))))
    }

    /// [`rewritten_down`](Self::rewritten_down), stopping at the first `Err`.
    ///
    #[doc = example!(Plan)]
    /// assert_eq!(join(Scan(0), Scan(1)).try_rewritten_down(|node| Err(node.size())), Err(3));
    /// ```
    #[inline]
    fn try_rewritten_down<E>(&self, rule: impl FnMut(&Self) -> Result<Option<Self>, E>) -> Result<Option<Self>, E> {
        passes::plain::<_, _, true>(self, rule)
    }

    /// Calls `f` on every node, children first, to change it in place.
    ///
    /// It copies every shared node that it visits, once for each place that it is in, even if `f` changes nothing.
    /// For terms behind `Rc` or `Arc`, use [`rewritten`](Self::rewritten).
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
    /// It unshares as [`transform`](Self::transform) does, which [`rewritten_down`](Self::rewritten_down) does not.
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
    /// Children are tried before their parent. What is behind `Rc` or `Arc` and does not change is not copied. If the rule can apply
    /// for ever, so does this: [`rewrite_within`](Self::rewrite_within) has a step limit.
    ///
    /// The rule is called once for a shared node, and not once for each place that it is in. For a rule that has state,
    /// such as a counter, use [`rewrite_mut`](Self::rewrite_mut).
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
    fn rewrite(&mut self, rule: impl FnMut(&Self) -> Option<Self>) {
        // No program lives to take so many steps.
        let _ = passes::innermost(self, u64::MAX, rule);
    }

    /// [`rewrite`](Self::rewrite) in the order that `strategy` says, and in at most `limit` steps. It returns how many
    /// it took. The steps inside a shared subterm may be taken, and counted, once for all its places.
    ///
    /// Outermost, a step is followed by a new try at the eight nearest ancestors, short of one with more than 32
    /// children. The others are tried again each time that the number of steps has doubled.
    ///
    /// # Errors
    ///
    /// If the rule still applies after so many. The term is left as far as it got.
    ///
    #[doc = example!(Expr)]
    /// use polytypic::Strategy::{Innermost, Outermost};
    ///
    /// let rule = |node: &Expr<i32>| match node {
    ///     Expr::Add(first, _) => Some((**first).clone()),
    ///     Expr::Neg(_) => Some(node.clone()),
    ///     Expr::Lit(_) => None,
    /// };
    /// let mut e = add(lit(1), neg(lit(2)));
    /// assert!(e.rewrite_within(Innermost, 100, rule).is_err());
    /// assert_eq!((e.rewrite_within(Outermost, 100, rule), e), (Ok(1), lit(1)));
    /// ```
    fn rewrite_within(
        &mut self,
        strategy: Strategy,
        limit: u64,
        rule: impl FnMut(&Self) -> Option<Self>,
    ) -> Result<u64, OutOfSteps> {
        match strategy {
            Strategy::Innermost => passes::innermost(self, limit, rule),
            Strategy::Outermost => passes::outermost(self, limit, rule),
        }
    }

    /// [`rewrite`](Self::rewrite) for a rule that changes the node in place, and so can move subterms
    /// instead of cloning them. It returns whether it applied. It unshares as [`transform`](Self::transform) does.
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
        passes::innermost_in_place(self, rule);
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
        self.map_children(|child| f(PartRef::Term(child)).instead_of(PartRef::Term(child)).own())
    }

    /// Makes a `new` copy with what `changer` makes of each child, unless it changes none.
    #[doc(hidden)]
    fn __changed<C: Changer<Self>>(&self, new: &mut Option<Self>, changer: &mut C) -> Result<(), C::Error> {
        changes::by_hand(self, changer).map(|changed| *new = changed)
    }

    /// The same in place. Only the children that are shared are not lent mutably.
    #[doc(hidden)]
    fn __update<C: Changer<Self, Error = Infallible>>(&mut self, changer: &mut C) {
        each_child_mut(self, |child| changer.own_child(child));
    }

    /// Whether it can be seen at a glance to have no children.
    #[doc(hidden)]
    #[inline]
    fn __is_bare(&self) -> bool {
        false
    }

    /// The measures of the children, joined.
    #[doc(hidden)]
    #[inline]
    fn __measure_children<M: Measure>(&self, known: &mut Measured) -> usize {
        measure::by_hand::<M, Self>(self, known)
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
