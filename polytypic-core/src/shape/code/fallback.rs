//! How generated code gets an operation on a field.
//!
//! The derive sees one item, so it cannot know whether `Items<A>` is a container or an alias that
//! hides its shape. A `where` clause would say, but cannot follow mutually recursive types. So each
//! name resolves to an inherent function if the code fits the type, and otherwise to [`Unfit`],
//! which fails to compile only where the operation is used. The type's other operations still work.

use core::marker::PhantomData;

use crate::shape::{
    Atom, Blame, Context, Each, EachMut, FreeAndCopy, Map, MapRef, Mismatch, Need, Policy, View, Zip, ZipRef, needs,
};

/// Code `C` at type `X`, in context `Cx`, with result `Out`, paired with a `Y`. `At` is the field's [`Blame`].
///
/// The context comes first in each function, as it does in a visitor's methods, so that generated code can
/// call either.
pub struct Op<At, C, X, Cx = (), Out = (), Y = ()>(PhantomData<(At, C, X, Out, Cx, Y)>);

impl<At, C: FreeAndCopy<X>, X> Op<At, C, X> {
    /// [`FreeAndCopy::free`]
    #[inline]
    pub fn free(x: X) {
        C::free(x);
    }

    /// [`FreeAndCopy::dup`], which has no use for a context.
    #[inline]
    pub fn dup<P: Policy>(_: &mut (), x: &X) -> Result<X, P::Error> {
        C::dup::<P>(x)
    }
}

impl<'a, At, C: Each<'a, X, Cx>, X, Cx: Context> Op<At, C, X, Cx> {
    /// [`Each::each`]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn each(cx: &mut Cx, x: &'a X) -> Result<(), Cx::Error> {
        C::each(x, cx)
    }
}

impl<At, C: EachMut<X, Cx>, X, Cx: Context> Op<At, C, X, Cx> {
    /// [`EachMut::each_mut`]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn each_mut(cx: &mut Cx, x: &mut X) -> Result<(), Cx::Error> {
        C::each_mut(x, cx)
    }
}

impl<At, C: Map<X, Cx, Out = Out>, X, Out, Cx: Context> Op<At, C, X, Cx, Out> {
    /// [`Map::map`]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn map(cx: &mut Cx, x: X) -> Result<Out, Cx::Error> {
        C::map(x, cx)
    }

    /// Frees its result.
    #[inline]
    pub fn free_map(out: Out) {
        C::Code::free(out);
    }
}

impl<'a, At, C: MapRef<'a, X, Cx, Out = Out>, X, Out, Cx: Context> Op<At, C, X, Cx, Out> {
    /// [`MapRef::map_ref`]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn map_ref(cx: &mut Cx, x: &'a X) -> Result<Out, Cx::Error> {
        C::map_ref(x, cx)
    }

    /// Frees its result.
    #[inline]
    pub fn free_map_ref(out: Out) {
        C::Code::free(out);
    }
}

impl<At, C: Zip<X, Y, Cx, Out = Out>, X, Y, Out, Cx: Mismatch> Op<At, C, X, Cx, Out, Y> {
    /// [`Zip::zip`]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn zip(cx: &mut Cx, x: X, y: Y) -> Result<Out, Cx::Error> {
        C::zip(x, y, cx)
    }

    /// Frees its result.
    #[inline]
    pub fn free_zip(out: Out) {
        C::Code::free(out);
    }
}

impl<'a, At, C: ZipRef<'a, X, Y, Cx>, X, Y, Cx: Mismatch> Op<At, C, X, Cx, (), Y> {
    /// [`ZipRef::zip_ref`]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn zip_ref(cx: &mut Cx, x: &'a X, y: &'a Y) -> Result<(), Cx::Error> {
        C::zip_ref(x, y, cx)
    }
}

/// The blame `B` of a field that has positions behind a reference, for an operation that would change them. That
/// is then why its code does not fit.
pub struct Lent<B>(B);

impl<B: Blame> Blame for Lent<B> {
    fn require<N: Need, V: View<X>, X>() {
        B::require::<needs::Ownership, V, X>();
    }
}

/// Wraps a function that would change the positions in a sealed field, which is at the place `B`.
pub fn refuse_sealed<B: Blame, F>(function: F) -> F {
    B::require::<needs::Unsealed, Atom, ()>();
    function
}

fn refuse<B: Blame>() -> ! {
    B::require::<needs::Positions, Atom, ()>();
    unreachable!("rejected at compile time")
}

/// What the functions of [`Op`] are when the code does not fit the type.
pub trait Unfit<B: Blame, X, Out, Cx, Y> {
    /// Drops natively.
    fn free(_: X) {}
    /// Drops natively.
    fn free_map(_: Out) {}
    /// Drops natively.
    fn free_map_ref(_: Out) {}
    /// Drops natively.
    fn free_zip(_: Out) {}

    /// Fails as the policy says.
    fn dup<P: Policy>(_: &mut (), _: &X) -> Result<X, P::Error> {
        P::require::<needs::Positions, B, Atom, ()>();
        Err(P::missing())
    }

    /// Does not compile.
    fn each<E>(_: &mut Cx, _: &X) -> Result<(), E> {
        refuse::<B>()
    }

    /// Does not compile.
    fn each_mut<E>(_: &mut Cx, _: &mut X) -> Result<(), E> {
        refuse::<B>()
    }

    /// Does not compile.
    fn map<E>(_: &mut Cx, _: X) -> Result<Out, E> {
        refuse::<B>()
    }

    /// Does not compile.
    fn map_ref<E>(_: &mut Cx, _: &X) -> Result<Out, E> {
        refuse::<B>()
    }

    /// Does not compile.
    fn zip<E>(_: &mut Cx, _: X, _: Y) -> Result<Out, E> {
        refuse::<B>()
    }

    /// Does not compile.
    fn zip_ref<E>(_: &mut Cx, _: &X, _: &Y) -> Result<(), E> {
        refuse::<B>()
    }
}

impl<B: Blame, C, X, Out, Cx, Y> Unfit<B, X, Out, Cx, Y> for Op<B, C, X, Cx, Out, Y> {}
