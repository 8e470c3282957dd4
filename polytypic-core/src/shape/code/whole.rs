//! Equality, copying and freeing of whole values. None of these picks cases by type, so they work on
//! borrowed data too.

use core::{any::TypeId, marker::PhantomData, mem::needs_drop};

use crate::{
    base::{Agreed, Room, guard, hold},
    shape::{
        Blame, Compare, Context, Each, EachMut, Fingerprint, FreeAndCopy, Lenient, Likeness, Map, MapRef, Mismatch,
        Policy, Rebuild, View, Zip, ZipRef, has_flat_fields, no_positions, reflect::Scalar, view_id,
    },
};

/// The code of a payload: a value with no position in it, handled whole through its view. If it turns out to
/// hide one, the error points at `B`.
pub struct Whole<V, B = ()>(PhantomData<(V, B)>);

no_positions!(moved [V: View<X>, B: Blame] Whole<V, B>, seen through V, at B);

/// Frees a value through its view.
#[inline]
pub fn free<V: View<X>, X>(x: X) {
    if V::NESTS_OR_IS_LARGE {
        guard!(to free free::<V, X>(x));
    }
    V::free(x);
}

impl<V: View<X>, B, X> FreeAndCopy<X> for Whole<V, B> {
    #[inline]
    fn free(x: X) {
        free::<V, X>(x);
    }

    #[inline]
    fn dup<P: Policy>(x: &X) -> Result<X, P::Error> {
        Copier::<P>(PhantomData).rebuild::<V, X>(x)
    }
}

impl<'a, V: View<X>, B, X, Cx: Context> MapRef<'a, X, Cx> for Whole<V, B> {
    type Out = X;
    type Code = Self;

    #[inline]
    fn map_ref(x: &'a X, _: &mut Cx) -> Result<X, Cx::Error> {
        Ok(Cx::copy_payload::<Self, X>(x))
    }
}

impl<V: View<X>, B, X, Cx: Mismatch> Zip<X, X, Cx> for Whole<V, B> {
    type Out = X;
    type Code = Self;

    const AS_KEYS: Option<Likeness<X, X>> = Some(likeness::<V, X>());
    const LEFT: Option<fn(X) -> X> = Some(|x| x);

    #[inline]
    fn zip(x: X, y: X, _: &mut Cx) -> Result<X, Cx::Error> {
        let (x, y) = (hold(x, Self::free), hold(y, Self::free));
        Cx::require(equal::<V, X>(x.get(), y.get()))?;
        Ok(x.take())
    }
}

impl<'a, V: View<X>, B, X, Cx: Mismatch> ZipRef<'a, X, X, Cx> for Whole<V, B> {
    const AS_KEYS: Option<Likeness<X, X>> = Some(likeness::<V, X>());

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
        if V::NESTS_OR_IS_LARGE {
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
pub(crate) struct Mismatched;

#[inline]
pub(crate) fn equal<V: View<X>, X>(x: &X, y: &X) -> bool {
    Equal::<false>::run::<V, X>(x, y)
}

/// `equal`, except that floats are compared by their bits.
#[inline]
pub(crate) fn identical<V: View<X>, X>(x: &X, y: &X) -> bool {
    Equal::<true>::run::<V, X>(x, y)
}

/// The comparison of keys of view `V`.
pub(crate) const fn likeness<V: View<X>, X>() -> Likeness<X, X> {
    Likeness { equal: equal::<V, X>, hash_left: Fingerprint::whole::<V, X>, hash_right: Fingerprint::whole::<V, X> }
}

/// Knows shared pointers by address and view.
struct Equal<const BY_BITS: bool>(Agreed<(usize, TypeId)>, Room);

impl<const BY_BITS: bool> Equal<BY_BITS> {
    #[inline]
    fn run<V: View<X>, X>(x: &X, y: &X) -> bool {
        let run = |room| matches!(Self(Agreed::new(), room).compare::<V, X>(x, y), Ok(()));
        if const { V::FLAT } { run(Room::NONE) } else { Room::open(run) }
    }

    #[inline(never)]
    fn inside<V: View<X>, X>(&mut self, x: &X, y: &X) -> Result<(), Mismatched> {
        guard!(in self.1, self.inside::<V, X>(x, y));
        V::zip(x, y, self)
    }

    #[inline(never)]
    fn once<V: View<X>, X>(&mut self, [x, y]: [&X; 2], [ours, theirs]: [usize; 2]) -> Result<(), Mismatched> {
        let view = view_id::<V, X>();
        let pair = [(ours, view), (theirs, view)];
        if self.0.agree(pair) { Ok(()) } else { V::zip(x, y, self).inspect(|()| self.0.join(pair)) }
    }
}

impl<const BY_BITS: bool> Context for Equal<BY_BITS> {
    type Error = Mismatched;
}

impl<const BY_BITS: bool> Mismatch for Equal<BY_BITS> {
    const MAY_RETRY: bool = true;

    #[inline]
    fn mismatch() -> Mismatched {
        Mismatched
    }
}

impl<'a, 's, const BY_BITS: bool> Compare<'a, 's> for Equal<BY_BITS> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn compare<V: View<X>, X: 's>(&mut self, x: &'a X, y: &'a X) -> Result<(), Mismatched> {
        // A leaf is spared a call. Unoptimised, looking for one would cost more.
        if const { V::NESTS && !V::COUNTED && !cfg!(debug_assertions) } {
            return if has_flat_fields::<V, X>(x) { V::zip(x, y, self) } else { self.inside::<V, X>(x, y) };
        }
        if V::NESTS {
            guard!(in self.1, self.compare::<V, X>(x, y));
        }
        if const { BY_BITS && !V::FACTS.exact } {
            match (V::scalar(x), V::scalar(y)) {
                (Some(Scalar::F32(x)), Some(Scalar::F32(y))) => return Self::require(x.to_bits() == y.to_bits()),
                (Some(Scalar::F64(x)), Some(Scalar::F64(y))) => return Self::require(x.to_bits() == y.to_bits()),
                _ => {}
            }
        }
        if V::COUNTED
            && self.0.matters(true)
            && let (Some(ours), Some(theirs)) = (V::allocation(x), V::allocation(y))
            && (ours.shared || theirs.shared)
        {
            return self.once::<V, X>([x, y], [ours.address, theirs.address]);
        }
        V::zip(x, y, self)
    }
}

/// A copy of `x` that is small, if one can be made by emptying its long strings and collections.
pub(crate) fn shrunk<V: View<X>, X>(x: &X) -> Option<X> {
    Shrinker { values_left: 64 }.rebuild::<V, X>(x).ok()
}

struct Shrinker {
    values_left: usize,
}

impl Context for Shrinker {
    type Error = ();
}

impl<'a, 's> Rebuild<'a, 's> for Shrinker {
    type Policy = Lenient;

    #[inline]
    fn rebuild<V: View<X>, X: 's>(&mut self, x: &'a X) -> Result<X, ()> {
        if V::NESTS_OR_IS_LARGE {
            guard!(self.rebuild::<V, X>(x));
        }
        // A leaf that owns anything may own any amount.
        self.values_left =
            self.values_left.checked_sub(1).filter(|_| !(V::FACTS.leaf.is_some() && needs_drop::<X>())).ok_or(())?;
        V::emptied(x).map_or_else(|| V::rebuild(x, self), Ok)
    }

    #[inline]
    fn pointer<P: Clone>(&mut self, pointer: &P, _: impl FnOnce(&mut Self) -> Result<P, ()>) -> Result<P, ()> {
        Ok(pointer.clone())
    }
}
