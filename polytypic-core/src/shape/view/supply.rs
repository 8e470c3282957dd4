//! Building a value from nothing: a view asks a [`Supply`] for each choice and each field, in pre-order.

use alloc::vec::Vec;
use core::{marker::PhantomData, ops::RangeInclusive};

use crate::shape::{
    FreeAndCopy, View, free,
    reflect::{Scalar, ScalarKind, Type},
};

/// What [`View::construct`] makes a value from. It is asked for all of a constructor's fields even if it fails to give
/// one, so that a reader can get past a value that cannot be built.
pub trait Supply {
    /// The index of one of `count` constructors. There is no value if it is out of range.
    fn variant(&mut self, count: usize) -> usize;

    /// A scalar, which should be of this kind.
    fn scalar(&mut self, kind: ScalarKind) -> Option<Scalar<'_>>;

    /// The next field.
    fn field<V: View<X>, X: 'static>(&mut self) -> Option<X>;

    /// The entries of a collection that can have so many. Each starts with a `First`.
    fn entries<First, W: Wanted>(&mut self, lengths: RangeInclusive<usize>) -> Option<Vec<W::Made>>;

    /// Whether a table with keys of this type may repeat one. The later value is then kept.
    fn may_repeat(&mut self, key: Type) -> bool;
}

/// A field to ask for, or several in a `Fields2` or the like. It is also the code that frees them.
pub trait Wanted: FreeAndCopy<Self::Made> {
    /// Their values.
    type Made;

    /// Asks for them.
    fn ask(supply: &mut impl Supply) -> Option<Self::Made>;
}

/// A field of type `X` and view `V`.
pub(crate) struct Request<V, X>(PhantomData<fn() -> (V, X)>);

impl<V, X> Clone for Request<V, X> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V, X> Copy for Request<V, X> {}

impl<V: View<X>, X: 'static> Wanted for Request<V, X> {
    type Made = X;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ask(supply: &mut impl Supply) -> Option<X> {
        supply.field::<V, X>()
    }
}

impl<V: View<X>, X> FreeAndCopy<X> for Request<V, X> {
    #[inline]
    fn free(made: X) {
        free::<V, X>(made);
    }
}

/// Stands for such a field. The compiler checks the bounds here, once, and not at each constructor that has one.
#[inline]
pub fn wanted<V: View<X>, X: 'static>() -> impl Wanted<Made = X> + Copy {
    Request::<V, X>(PhantomData)
}
