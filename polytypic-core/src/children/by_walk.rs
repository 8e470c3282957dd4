//! Finding the parts of a `T` inside an `X` by walking it and comparing `TypeId`s.

use core::{convert::Infallible, marker::PhantomData};

use super::{Mode, OneSort, Part, Ref};
use crate::{
    functor::{Context, Mismatch, Strict, copy, infallible},
    stack::guard,
    view::{Compare, Kept, Rebuild, View, Visit, VisitMut, Walk, equal},
    walk::{cast, cast_mut, may_hold},
};

#[inline]
pub(super) fn each<'a, M: Mode, X: Walk + 'static, T: Walk + 'static, E>(
    x: &'a X,
    f: impl FnMut(Ref<'a, T>, bool) -> Result<(), E>,
) -> Result<(), E> {
    M::check::<T, X>();
    X::View::each(x, &mut Parts::<M, T, E, _>::new(f))
}

#[inline]
pub(super) fn each_mut<T: Walk + 'static, E>(term: &mut T, f: impl FnMut(&mut T) -> Result<(), E>) -> Result<(), E> {
    T::View::each_mut(term, &mut Parts::<OneSort, T, E, _>::new(f))
}

#[inline]
pub(super) fn zip<'a, M: Mode, X: Walk + 'static, T: Walk + 'static, E: Default>(
    x: &'a X,
    y: &'a X,
    f: impl FnMut(Ref<'a, T>, Ref<'a, T>, bool) -> Result<(), E>,
) -> Result<(), E> {
    M::check::<T, X>();
    X::View::zip(x, y, &mut Parts::<M, T, E, _>::new(f))
}

#[inline]
pub(super) fn map<'a, M: Mode, X: Walk + 'static, T: Walk + 'static>(
    x: &'a X,
    f: impl FnMut(Ref<'a, T>) -> Part<T>,
) -> X {
    M::check::<T, X>();
    infallible(X::View::rebuild(x, &mut Parts::<M, T, Infallible, _>::new(f)))
}

/// Testing this first keeps the compiler from generating code that a type cannot need.
const fn may_be_part<V: View<X>, X, T: Walk>() -> bool {
    V::ID == T::View::ID || V::VAR.is_some()
}

/// Calls `f` at each part, and goes on through every other value that is not `FLAT`. A field marked
/// as a leaf is flat, even if its type is `T`.
struct Parts<M, T, E, F> {
    f: F,
    /// Whether a shared pointer has been passed in this node. It stays set, which errs safely.
    shared: bool,
    marker: PhantomData<(M, T, E)>,
}

impl<M: Mode, T: Walk + 'static, E, F> Parts<M, T, E, F> {
    #[inline]
    fn new(f: F) -> Self {
        Self { f, shared: false, marker: PhantomData }
    }

    #[inline]
    fn part<V: View<X>, X: 'static>(x: &X) -> Option<Ref<'_, T>> {
        cast(x).map(Ref::Own).or(M::other::<V, X, T>(x).map(Ref::Other))
    }
}

impl<M: Mode, T, E, F> Context for Parts<M, T, E, F> {
    type Error = E;
    const STABLE: bool = M::STABLE;

    #[inline]
    fn note_shared(&mut self) {
        self.shared = true;
    }
}

impl<M: Mode, T, E: Default, F> Mismatch for Parts<M, T, E, F> {
    #[inline]
    fn mismatch() -> E {
        E::default()
    }
}

impl<'a, M: Mode, T: Walk + 'static, E, F> Visit<'a, 'static> for Parts<M, T, E, F>
where
    F: FnMut(Ref<'a, T>, bool) -> Result<(), E>,
{
    #[inline]
    fn visit<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<(), E> {
        if V::FLAT {
            return Ok(());
        }
        if const { may_be_part::<V, X, T>() }
            && let Some(part) = Self::part::<V, X>(x)
        {
            return (self.f)(part, self.shared);
        }
        if V::NESTS {
            guard!(self.visit::<V, X>(x));
        }
        V::each(x, self)
    }
}

impl<T: Walk + 'static, E, F: FnMut(&mut T) -> Result<(), E>> VisitMut<'static> for Parts<OneSort, T, E, F> {
    #[inline]
    fn visit_mut<V: View<X>, X: 'static>(&mut self, x: &mut X) -> Result<(), E> {
        if V::FLAT {
            return Ok(());
        }
        if let Some(child) = cast_mut(x) {
            return (self.f)(child);
        }
        if V::NESTS {
            guard!(self.visit_mut::<V, X>(x));
        }
        V::each_mut(x, self)
    }

    #[inline]
    fn wants<V: View<X>, X: 'static>(&self, x: &X) -> bool {
        !V::FLAT && may_hold::<T, V, X>(x)
    }
}

impl<'a, M: Mode, T: Walk + 'static, E: Default, F> Compare<'a, 'static> for Parts<M, T, E, F>
where
    F: FnMut(Ref<'a, T>, Ref<'a, T>, bool) -> Result<(), E>,
{
    #[inline]
    fn compare<V: View<X>, X: 'static>(&mut self, x: &'a X, y: &'a X) -> Result<(), E> {
        if V::FLAT {
            return Self::require(equal::<V, X>(x, y));
        }
        if const { may_be_part::<V, X, T>() }
            && let (Some(a), Some(b)) = (Self::part::<V, X>(x), Self::part::<V, X>(y))
        {
            return (self.f)(a, b, self.shared);
        }
        if V::NESTS {
            guard!(self.compare::<V, X>(x, y));
        }
        V::zip(x, y, self)
    }
}

impl<'a, M: Mode, T: Walk + 'static, F> Rebuild<'a, 'static> for Parts<M, T, Infallible, F>
where
    F: FnMut(Ref<'a, T>) -> Part<T>,
{
    type Policy = Strict;

    #[inline]
    fn rebuild<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<X, Infallible> {
        if V::FLAT {
            return Ok(copy::<Kept<V>, X>(x));
        }
        if const { may_be_part::<V, X, T>() }
            && let Some(part) = Self::part::<V, X>(x)
        {
            return Ok((self.f)(part).downcast());
        }
        if V::NESTS {
            guard!(self.rebuild::<V, X>(x));
        }
        V::rebuild(x, self)
    }
}
