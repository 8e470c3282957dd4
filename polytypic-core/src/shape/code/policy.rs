//! What a copy does on meeting a value that cannot be cloned.

use core::{convert::Infallible, marker::PhantomData};

use crate::{
    base::infallible,
    shape::{Blame, FreeAndCopy, Need, View},
};

/// A way to fail to copy.
pub trait Policy {
    /// What the copy then gives.
    type Error;

    /// Called wherever a copy has a need, whether or not the `X` at the place `B` meets it.
    fn require<N: Need, B: Blame, V: View<X>, X>();
    /// The error, on reaching a value that does not.
    fn missing() -> Self::Error;
}

/// A missing `Clone` is a compile error.
pub(crate) struct Strict;

impl Policy for Strict {
    type Error = Infallible;

    #[inline]
    fn require<N: Need, B: Blame, V: View<X>, X>() {
        B::require::<N, V, X>();
    }

    fn missing() -> Infallible {
        unreachable!("rejected at compile time")
    }
}

/// A missing `Clone` is never met, since the caller has asked in another way for all that it copies.
pub(crate) struct Assured<E = Infallible>(PhantomData<E>);

impl<E> Policy for Assured<E> {
    type Error = E;

    #[inline]
    fn require<N: Need, B: Blame, V: View<X>, X>() {}

    fn missing() -> E {
        unreachable!("all that is copied can be")
    }
}

/// A missing `Clone` is an `Err`.
pub(crate) struct Lenient;

impl Policy for Lenient {
    type Error = ();

    #[inline]
    fn require<N: Need, B: Blame, V: View<X>, X>() {}

    fn missing() {}
}

#[inline]
pub(crate) fn copy<C: FreeAndCopy<X>, X>(x: &X) -> X {
    infallible(C::dup::<Strict>(x))
}
