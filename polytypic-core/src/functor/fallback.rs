//! How generated code calls an operation on a field.
//!
//! The derive sees one item, so it cannot know whether `Items<A>` is a container or an alias that
//! hides its shape. A `where` clause would say, but cannot follow mutually recursive types. So each
//! call resolves to an inherent function if the code fits the type, and otherwise to [`Unfit`],
//! which fails to compile only where the operation is used. The type's other operations still work.

use core::marker::PhantomData;

use super::{Context, Each, EachMut, Lacks, Map, MapRef, Mismatch, Own, Policy, Zip, ZipRef, refuse};
use crate::view::needs::Shape;

/// Code `C` at type `X`, with result `Out`, in context `Cx`, paired with a `Y`.
pub struct Op<C, X, Out = (), Cx = (), Y = ()>(PhantomData<(C, X, Out, Cx, Y)>);

impl<C: Own<X>, X> Op<C, X> {
    #[inline]
    pub fn free(x: X) {
        C::free(x);
    }

    #[inline]
    pub fn dup<P: Policy>(x: &X) -> Result<X, P::Error> {
        C::dup::<P>(x)
    }
}

impl<'a, C: Each<'a, X, Cx>, X, Cx: Context> Op<C, X, (), Cx> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn each(x: &'a X, cx: &mut Cx) -> Result<(), Cx::Error> {
        C::each(x, cx)
    }
}

impl<C: EachMut<X, Cx>, X, Cx: Context> Op<C, X, (), Cx> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn each_mut(x: &mut X, cx: &mut Cx) -> Result<(), Cx::Error> {
        C::each_mut(x, cx)
    }
}

impl<C: Map<X, Cx, Out = Out>, X, Out, Cx: Context> Op<C, X, Out, Cx> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn map(x: X, cx: &mut Cx) -> Result<Out, Cx::Error> {
        C::map(x, cx)
    }

    #[inline]
    pub fn free_map(out: Out) {
        C::Code::free(out);
    }
}

impl<'a, C: MapRef<'a, X, Cx, Out = Out>, X, Out, Cx: Context> Op<C, X, Out, Cx> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn map_ref(x: &'a X, cx: &mut Cx) -> Result<Out, Cx::Error> {
        C::map_ref(x, cx)
    }

    #[inline]
    pub fn free_map_ref(out: Out) {
        C::Code::free(out);
    }
}

impl<C: Zip<X, Y, Cx, Out = Out>, X, Y, Out, Cx: Mismatch> Op<C, X, Out, Cx, Y> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn zip(x: X, y: Y, cx: &mut Cx) -> Result<Out, Cx::Error> {
        C::zip(x, y, cx)
    }

    #[inline]
    pub fn free_zip(out: Out) {
        C::Code::free(out);
    }
}

impl<'a, C: ZipRef<'a, X, Y, Cx>, X, Y, Cx: Mismatch> Op<C, X, (), Cx, Y> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn zip_ref(x: &'a X, y: &'a Y, cx: &mut Cx) -> Result<(), Cx::Error> {
        C::zip_ref(x, y, cx)
    }
}

/// What the operations do when the code does not fit the type.
pub trait Unfit<X, Out, Cx, Y> {
    fn free(_: X) {}
    fn free_map(_: Out) {}
    fn free_map_ref(_: Out) {}
    fn free_zip(_: Out) {}

    fn dup<P: Policy>(_: &X) -> Result<X, P::Error> {
        P::check::<Lacks<Shape, X>>()?;
        Err(P::missing())
    }

    fn each(_: &X, _: &mut Cx) -> Result<(), Cx::Error>
    where
        Cx: Context,
    {
        refuse!(Shape, X)
    }

    fn each_mut(_: &mut X, _: &mut Cx) -> Result<(), Cx::Error>
    where
        Cx: Context,
    {
        refuse!(Shape, X)
    }

    fn map(_: X, _: &mut Cx) -> Result<Out, Cx::Error>
    where
        Cx: Context,
    {
        refuse!(Shape, X)
    }

    fn map_ref(_: &X, _: &mut Cx) -> Result<Out, Cx::Error>
    where
        Cx: Context,
    {
        refuse!(Shape, X)
    }

    fn zip(_: X, _: Y, _: &mut Cx) -> Result<Out, Cx::Error>
    where
        Cx: Context,
    {
        refuse!(Shape, X)
    }

    fn zip_ref(_: &X, _: &Y, _: &mut Cx) -> Result<(), Cx::Error>
    where
        Cx: Context,
    {
        refuse!(Shape, X)
    }
}

impl<C, X, Out, Cx, Y> Unfit<X, Out, Cx, Y> for Op<C, X, Out, Cx, Y> {}
