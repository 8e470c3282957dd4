//! Equality, copying, freeing and hashing of whole values. None of these picks cases by type, so
//! they work on borrowed data too.

use core::{convert::Infallible, hash::Hasher, marker::PhantomData};

use super::{Compare, Rebuild, View, Visit};
use crate::{
    functor::{
        Context, Each, EachMut, Map, MapRef, Mismatch, Own, Policy, Zip, ZipRef, copy, hold, moved, no_positions,
    },
    stack::guard,
};

/// The code of a payload: a value with no position in it, handled whole through its view.
pub struct Kept<V>(PhantomData<V>);

no_positions!([V: View<X>] Kept<V>, seen through V);
moved!([V] Kept<V>);

impl<V: View<X>, X> Own<X> for Kept<V> {
    #[inline]
    fn free(x: X) {
        if V::NESTS {
            guard!(Self::free(x));
        }
        V::free(x);
    }

    #[inline]
    fn dup<P: Policy>(x: &X) -> Result<X, P::Error> {
        Copier::<P>(PhantomData).rebuild::<V, X>(x)
    }
}

impl<'a, V: View<X>, X, Cx: Context> MapRef<'a, X, Cx> for Kept<V> {
    type Out = X;
    type Code = Self;

    #[inline]
    fn map_ref(x: &'a X, _: &mut Cx) -> Result<X, Cx::Error> {
        Ok(copy::<Self, X>(x))
    }
}

impl<V: View<X>, X, Cx: Mismatch> Zip<X, X, Cx> for Kept<V> {
    type Out = X;
    type Code = Self;

    #[inline]
    fn zip(x: X, y: X, _: &mut Cx) -> Result<X, Cx::Error> {
        let (x, y) = (hold(x, Self::free), hold(y, Self::free));
        Cx::require(equal::<V, X>(x.get(), y.get()))?;
        Ok(x.take())
    }
}

impl<'a, V: View<X>, X, Cx: Mismatch> ZipRef<'a, X, X, Cx> for Kept<V> {
    #[inline]
    fn zip_ref(x: &'a X, y: &'a X, _: &mut Cx) -> Result<(), Cx::Error> {
        Cx::require(equal::<V, X>(x, y))
    }
}

struct Copier<P>(PhantomData<P>);

impl<P: Policy> Context for Copier<P> {
    type Error = P::Error;
}

impl<'a, 's, P: Policy> Rebuild<'a, 's> for Copier<P> {
    type Policy = P;

    #[inline]
    fn rebuild<V: View<X>, X: 's>(&mut self, x: &'a X) -> Result<X, P::Error> {
        if V::NESTS {
            guard!(self.rebuild::<V, X>(x));
        }
        V::rebuild(x, self)
    }

    #[inline]
    fn pointer<Q: Clone>(
        &mut self,
        pointer: &Q,
        _: impl FnOnce(&mut Self) -> Result<Q, P::Error>,
    ) -> Result<Q, P::Error> {
        Ok(pointer.clone())
    }
}

/// The error of a comparison that has nothing more to say.
#[derive(Default)]
pub struct Mismatched;

#[inline]
pub(crate) fn equal<V: View<X>, X>(x: &X, y: &X) -> bool {
    Equal.compare::<V, X>(x, y).is_ok()
}

struct Equal;

impl Context for Equal {
    type Error = Mismatched;
}

impl Mismatch for Equal {
    #[inline]
    fn mismatch() -> Mismatched {
        Mismatched
    }
}

impl<'a, 's> Compare<'a, 's> for Equal {
    #[inline]
    fn compare<V: View<X>, X: 's>(&mut self, x: &'a X, y: &'a X) -> Result<(), Mismatched> {
        if V::NESTS {
            guard!(Equal.compare::<V, X>(x, y));
        }
        V::zip(x, y, &mut Equal)
    }
}

/// Hashes a value so that equal values hash alike. The entries of unordered tables are left out.
pub(crate) struct Fingerprint<'h, H> {
    state: &'h mut H,
    /// If set, values of the type with this id, and of any type with variables, are left out too.
    term: Option<u64>,
    traits: Traits,
}

/// Whether all of a node, its children aside, is [`View::EXACT`] and [`View::ORDERED`].
#[derive(Clone, Copy)]
pub struct Traits {
    pub(crate) exact: bool,
    pub(crate) ordered: bool,
}

const FLAWLESS: Traits = Traits { exact: true, ordered: true };

impl<'h, H: Hasher> Fingerprint<'h, H> {
    pub(crate) fn whole<V: View<X>, X>(x: &X, state: &'h mut H) {
        Self { state, term: None, traits: FLAWLESS }.layer::<V, X>(x);
    }

    /// Hashes `x` down to the terms inside it.
    #[inline]
    pub(crate) fn top<V: View<X>, X>(x: &X, term: u64, state: &'h mut H) -> Traits {
        let mut fingerprint = Self { state, term: Some(term), traits: FLAWLESS };
        fingerprint.layer::<V, X>(x);
        fingerprint.traits
    }

    #[inline]
    fn layer<V: View<X>, X>(&mut self, x: &X) {
        self.traits.exact &= V::EXACT && V::ORDERED;
        self.traits.ordered &= V::ORDERED;
        V::hash(x, self.state);
        if V::ORDERED {
            let Ok(()) = V::each(x, self);
        }
    }

    fn nested<V: View<X>, X>(&mut self, x: &X) {
        guard!(self.nested::<V, X>(x));
        self.layer::<V, X>(x);
    }
}

impl<H> Context for Fingerprint<'_, H> {
    type Error = Infallible;
}

impl<'a, 's, H: Hasher> Visit<'a, 's> for Fingerprint<'_, H> {
    #[inline]
    fn visit<V: View<X>, X: 's>(&mut self, x: &'a X) -> Result<(), Infallible> {
        match self.term {
            Some(term) if term == V::ID || V::VAR.is_some() => {}
            _ if V::NESTS => self.nested::<V, X>(x),
            _ => self.layer::<V, X>(x),
        }
        Ok(())
    }
}
