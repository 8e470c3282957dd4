//! Compile-time rules about every type that can be reached from a given one.
//!
//! Naming a visitor's instantiation makes the compiler instantiate it at every reachable type, cycles
//! included, and evaluate the constants in it. The visitor never runs.

use core::{convert::Infallible, marker::PhantomData};

use super::{Caps, Role, View, Visit};
use crate::functor::Context;

/// Each method holds `const` assertions.
pub trait Rule {
    fn value<V: View<X>, X>() {}
    fn keys<V: View<X>, X>() {}
    fn leaf<L: Caps<X>, X>() {}
    fn ignored<L: Caps<X>, X>() {}
}

/// Fails to compile unless an `X`, and all that it can hold, keeps the rule.
#[inline]
pub(crate) fn enforce<R: Rule, V: View<X>, X>() {
    let _instantiated: fn(&X) = |x| {
        let _ = Inspector::<R>(PhantomData).visit::<V, X>(x);
    };
}

struct Inspector<R>(PhantomData<R>);

impl<R> Context for Inspector<R> {
    type Error = Infallible;
}

impl<'a, 's, R: Rule> Visit<'a, 's> for Inspector<R> {
    fn visit<V: View<X>, X: 's>(&mut self, x: &'a X) -> Result<(), Infallible> {
        R::value::<V, X>();
        V::each(x, self)
    }

    fn keys<V: View<X>, X>() {
        R::keys::<V, X>();
    }

    fn leaf<L: Caps<X>, X, Use: Role>() {
        Use::check::<R, L, X>();
    }
}
