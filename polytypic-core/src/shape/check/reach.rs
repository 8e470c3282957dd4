//! Checking a [`Need`] at every type that can be reached from a given one.
//!
//! Naming a visitor's instantiation makes the compiler instantiate it at every reachable type, cycles
//! included, and evaluate the constants in it. The visitor never runs.

use core::{convert::Infallible, marker::PhantomData};

use crate::shape::{Blame, Context, LeafTraits, Need, Opaque, View, Visit, check_fields};

/// Fails to compile unless each derived type that an `X` can hold meets the need in its fields.
#[inline]
pub(crate) fn enforce_in_fields<N: Need, V: View<X>, X>() {
    let _instantiated: fn(&X) = |x| {
        let _ = Inspector::<N>(PhantomData).visit::<V, X>(x);
    };
}

/// The same, and for the `X` itself, which is at the place `B`.
#[inline]
pub(crate) fn enforce<N: Need, B: Blame, V: View<X>, X>() {
    B::require::<N, V, X>();
    enforce_in_fields::<N, V, X>();
}

/// A leaf must meet the need, and so must its structure if it has one.
pub(crate) fn enforce_in_leaf<N: Need, L: LeafTraits<X>, X>() {
    L::Blame::require::<N, Opaque<L>, X>();
    (const { if L::IS_NEWER && L::HAS & N::MET_BY != 0 { || () } else { L::inspect::<N> } })();
}

struct Inspector<N>(PhantomData<N>);

impl<N> Context for Inspector<N> {
    type Error = Infallible;
}

impl<'a, 's, N: Need> Visit<'a, 's> for Inspector<N> {
    fn visit<V: View<X>, X: 's>(&mut self, x: &'a X) -> Result<(), Infallible> {
        const { check_fields::<N, V, X>() };
        V::each(self, x)
    }

    fn keys<V: View<X>, X>() {
        N::keys::<V, X>();
    }

    fn leaf<L: LeafTraits<X>, X>() {
        L::meet::<N>();
    }
}
