//! How generated code gets an operation on a field.
//!
//! The derive sees one item, so it cannot know whether `Items<A>` is a container or an alias that
//! hides its shape. A `where` clause would say, but cannot follow mutually recursive types. So each
//! name resolves to an inherent function if the code fits the type, and otherwise to [`Unfit`],
//! which fails to compile only where the operation is used. The type's other operations still work.

use core::marker::PhantomData;

use crate::shape::{
    Atom, Blame, Context, Each, EachMut, FreeAndCopy, Map, MapRef, Mismatch, Need, Policy, Zip, ZipRef,
};

/// Code `C` at type `X`, with result `Out`, in context `Cx`, paired with a `Y`. `At` is the field's [`Blame`],
/// and the [`Need`] that says what is wrong if the code does not fit.
///
/// The context comes first in each function, as it does in a visitor's methods, so that generated code can
/// call either.
pub struct Op<At, C, X, Out = (), Cx = (), Y = ()>(PhantomData<(At, C, X, Out, Cx, Y)>);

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

impl<'a, At, C: Each<'a, X, Cx>, X, Cx: Context> Op<At, C, X, (), Cx> {
    /// [`Each::each`]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn each(cx: &mut Cx, x: &'a X) -> Result<(), Cx::Error> {
        C::each(x, cx)
    }
}

impl<At, C: EachMut<X, Cx>, X, Cx: Context> Op<At, C, X, (), Cx> {
    /// [`EachMut::each_mut`]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn each_mut(cx: &mut Cx, x: &mut X) -> Result<(), Cx::Error> {
        C::each_mut(x, cx)
    }
}

impl<At, C: Map<X, Cx, Out = Out>, X, Out, Cx: Context> Op<At, C, X, Out, Cx> {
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

impl<'a, At, C: MapRef<'a, X, Cx, Out = Out>, X, Out, Cx: Context> Op<At, C, X, Out, Cx> {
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

impl<At, C: Zip<X, Y, Cx, Out = Out>, X, Y, Out, Cx: Mismatch> Op<At, C, X, Out, Cx, Y> {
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

impl<'a, At, C: ZipRef<'a, X, Y, Cx>, X, Y, Cx: Mismatch> Op<At, C, X, (), Cx, Y> {
    /// [`ZipRef::zip_ref`]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn zip_ref(cx: &mut Cx, x: &'a X, y: &'a Y) -> Result<(), Cx::Error> {
        C::zip_ref(x, y, cx)
    }
}

fn refuse<B: Blame, N: Need>() -> ! {
    B::require::<N, Atom, ()>();
    unreachable!("rejected at compile time")
}

/// What the functions of [`Op`] are when the code does not fit the type.
pub trait Unfit<B: Blame, N: Need, X, Out, Cx, Y> {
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
        P::require::<N, B, Atom, ()>();
        Err(P::missing())
    }

    /// Does not compile.
    fn each<E>(_: &mut Cx, _: &X) -> Result<(), E> {
        refuse::<B, N>()
    }

    /// Does not compile.
    fn each_mut<E>(_: &mut Cx, _: &mut X) -> Result<(), E> {
        refuse::<B, N>()
    }

    /// Does not compile.
    fn map<E>(_: &mut Cx, _: X) -> Result<Out, E> {
        refuse::<B, N>()
    }

    /// Does not compile.
    fn map_ref<E>(_: &mut Cx, _: &X) -> Result<Out, E> {
        refuse::<B, N>()
    }

    /// Does not compile.
    fn zip<E>(_: &mut Cx, _: X, _: Y) -> Result<Out, E> {
        refuse::<B, N>()
    }

    /// Does not compile.
    fn zip_ref<E>(_: &mut Cx, _: &X, _: &Y) -> Result<(), E> {
        refuse::<B, N>()
    }
}

impl<B: Blame, N: Need, C, X, Out, Cx, Y> Unfit<B, N, X, Out, Cx, Y> for Op<(B, N), C, X, Out, Cx, Y> {}
