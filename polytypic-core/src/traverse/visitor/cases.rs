//! A visitor's cases, and what they return.

use core::{convert::Infallible, marker::PhantomData, ops::ControlFlow};

use super::{Visitor, VisitorMut};
use crate::{
    base::{cast, cast_mut, may_be},
    shape::View,
    traverse::may_hold,
};

/// The cases of a [`Visitor`], which has an example.
pub trait Cases<'a, V: Visitor<'a>>: CaseList {
    /// These cases, and one for every `U`.
    #[inline]
    fn on<U: 'static, F: FnOnce(&mut V, &'a U) -> V::Output>(self, case: F) -> On<Self, U, F> {
        On(self, case, PhantomData)
    }

    /// Calls the case for `value`, if there is one.
    #[doc(hidden)]
    fn __call<X: 'static>(self, visitor: &mut V, value: &'a X) -> Option<V::Output>;
}

/// The cases of a [`VisitorMut`], which has an example.
pub trait CasesMut<V: VisitorMut>: CaseList {
    /// These cases, and one for every `U`.
    #[inline]
    fn on<U: 'static, F: FnOnce(&mut V, &mut U) -> V::Output>(self, case: F) -> On<Self, U, F> {
        On(self, case, PhantomData)
    }

    /// Calls the case for `value`, if there is one.
    #[doc(hidden)]
    fn __call<X: 'static>(self, visitor: &mut V, value: &mut X) -> Option<V::Output>;
}

/// What is known of either kind from their types alone.
pub trait CaseList: Sized {
    /// A bit for the size of each type.
    const SIZES: u128;

    /// False only if there is no value of those types in `value`.
    fn wants<W: View<X>, X: 'static>(self, value: &X, thorough: bool) -> bool;
}

const fn size_bit<X>() -> u128 {
    1 << (size_of::<X>() % 127)
}

/// False only if none of the `cases` is for an `X`. It spares an unoptimised build from making the list.
#[inline]
pub(super) fn may_apply<L: CaseList, X>(_cases: impl FnOnce() -> L) -> bool {
    const { L::SIZES & size_bit::<X>() != 0 }
}

pub(super) struct NoCases;
/// The cases `L`, and then `F` for a `U`.
pub struct On<L, U, F>(L, F, PhantomData<fn(&U)>);

impl CaseList for NoCases {
    const SIZES: u128 = 0;

    fn wants<W: View<X>, X: 'static>(self, _: &X, _: bool) -> bool {
        false
    }
}

impl<L: CaseList, U: 'static, F> CaseList for On<L, U, F> {
    const SIZES: u128 = L::SIZES | size_bit::<U>();

    fn wants<W: View<X>, X: 'static>(self, value: &X, thorough: bool) -> bool {
        self.0.wants::<W, X>(value, thorough) || may_hold::<U, W, X>(value, thorough)
    }
}

impl<'a, V: Visitor<'a>> Cases<'a, V> for NoCases {
    #[inline]
    fn __call<X: 'static>(self, _: &mut V, _: &'a X) -> Option<V::Output> {
        None
    }
}

impl<'a, V: Visitor<'a>, L: Cases<'a, V>, U: 'static, F: FnOnce(&mut V, &'a U) -> V::Output> Cases<'a, V>
    for On<L, U, F>
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn __call<X: 'static>(self, visitor: &mut V, value: &'a X) -> Option<V::Output> {
        match self.0.__call(visitor, value) {
            None if const { may_be::<U, X>() } => Some((self.1)(visitor, cast(value)?)),
            output => output,
        }
    }
}

impl<V: VisitorMut> CasesMut<V> for NoCases {
    #[inline]
    fn __call<X: 'static>(self, _: &mut V, _: &mut X) -> Option<V::Output> {
        None
    }
}

impl<V: VisitorMut, L: CasesMut<V>, U: 'static, F: FnOnce(&mut V, &mut U) -> V::Output> CasesMut<V> for On<L, U, F> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn __call<X: 'static>(self, visitor: &mut V, value: &mut X) -> Option<V::Output> {
        match self.0.__call(visitor, value) {
            None if const { may_be::<U, X>() } => Some((self.1)(visitor, cast_mut(value)?)),
            output => output,
        }
    }
}

/// What a case can return.
#[diagnostic::on_unimplemented(
    message = "a visitor's cases cannot return `{Self}`",
    note = "use `()`, or `Result<(), E>` or `ControlFlow<B>` to end early, and keep any other result in the visitor"
)]
pub trait Ending {
    /// What ends the visit.
    type Stop;

    /// Whether it goes on.
    fn split(self) -> Result<(), Self::Stop>;
    /// The reverse.
    fn join(end: Result<(), Self::Stop>) -> Self;
}

impl Ending for () {
    type Stop = Infallible;

    #[inline]
    fn split(self) -> Result<(), Infallible> {
        Ok(())
    }

    #[inline]
    fn join(_: Result<(), Infallible>) {}
}

impl<E> Ending for Result<(), E> {
    type Stop = E;

    #[inline]
    fn split(self) -> Self {
        self
    }

    #[inline]
    fn join(end: Self) -> Self {
        end
    }
}

impl<B> Ending for ControlFlow<B> {
    type Stop = B;

    #[inline]
    fn split(self) -> Result<(), B> {
        self.break_value().map_or(Ok(()), Err)
    }

    #[inline]
    fn join(end: Result<(), B>) -> Self {
        end.map_or_else(Self::Break, Self::Continue)
    }
}
