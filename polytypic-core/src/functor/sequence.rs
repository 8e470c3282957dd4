//! The operations on containers that are a run of items.

use alloc::vec::Vec;
use core::{marker::PhantomData, ops::RangeInclusive};

use super::{
    Codes, Context, Each, EachMut, In, In1, Map, MapRef, Mismatch, Own, Policy, Zip, ZipRef, collect, hold, map_all,
    own_as, rest,
};

/// A [`Container`](super::Container), or a slice that may be shared. As with pointers, the methods
/// take the items' code, so that only shared slices ask it for copies.
pub trait Sequence: Sized {
    type Item;

    const LENGTHS: RangeInclusive<usize> = 0..=usize::MAX;

    fn get(&self) -> impl ExactSizeIterator<Item = &Self::Item>;
    fn new(items: Vec<Self::Item>) -> Self;
    fn is_shared(&self) -> bool;
    fn make_mut<C: Own<Self::Item>>(&mut self) -> impl Iterator<Item = &mut Self::Item>;
    fn take<C: Own<Self::Item>>(self) -> impl Iterator<Item = Self::Item>;
    fn free<C: Own<Self::Item>>(self);
    fn dup<C: Own<Self::Item>, P: Policy>(&self) -> Result<Self, P::Error>;
}

/// The same kind of sequence, of `Y`.
pub trait Resequence<Y>: Sequence {
    type Out: Sequence<Item = Y>;
}

pub(super) fn dup_items<'a, C: Own<X>, P: Policy, X: 'a>(
    items: impl Iterator<Item = &'a X>,
) -> Result<Vec<X>, P::Error> {
    collect::<C, _, _, _>(items, C::dup::<P>)
}

#[inline]
fn follow<'a, T: Sequence, Cx: Context>(
    x: &'a T,
    cx: &mut Cx,
) -> impl ExactSizeIterator<Item = &'a T::Item> + use<'a, T, Cx> {
    if x.is_shared() {
        cx.note_shared();
    }
    x.get()
}

impl<T: Sequence, L: Codes<Head: Own<T::Item>>> Own<T> for In<L> {
    #[inline]
    fn free(x: T) {
        x.free::<L::Head>();
    }

    #[inline]
    fn dup<P: Policy>(x: &T) -> Result<T, P::Error> {
        x.dup::<L::Head, P>()
    }
}

impl<'a, T: Sequence, L: Codes<Head: Each<'a, T::Item, Cx>>, Cx: Context> Each<'a, T, Cx> for In<L> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each(x: &'a T, cx: &mut Cx) -> Result<(), Cx::Error> {
        for item in follow(x, cx) {
            L::Head::each(item, cx)?;
        }
        Ok(())
    }
}

impl<T: Sequence, L: Codes<Head: EachMut<T::Item, Cx>>, Cx: Context> EachMut<T, Cx> for In<L> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each_mut(x: &mut T, cx: &mut Cx) -> Result<(), Cx::Error> {
        if x.is_shared() && !x.get().any(|item| L::Head::touches(item, cx, false)) {
            return Ok(());
        }
        for item in x.make_mut::<L::Head>() {
            L::Head::each_mut(item, cx)?;
        }
        Ok(())
    }
}

impl<T: Sequence<Item = X>, X, L: Codes<Head = C>, C: Map<X, Cx>, Cx: Context> Map<T, Cx> for In<L>
where
    T: Resequence<C::Out>,
{
    type Out = T::Out;
    type Code = In1<C::Code>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn map(x: T, cx: &mut Cx) -> Result<T::Out, Cx::Error> {
        Convert::<T::Out, C>::map(x, cx)
    }
}

impl<'a, T: Sequence<Item = X>, X: 'a, L: Codes<Head = C>, C: MapRef<'a, X, Cx>, Cx: Context> MapRef<'a, T, Cx>
    for In<L>
where
    T: Resequence<C::Out>,
{
    type Out = T::Out;
    type Code = In1<C::Code>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn map_ref(x: &'a T, cx: &mut Cx) -> Result<T::Out, Cx::Error> {
        Convert::<T::Out, C>::map_ref(x, cx)
    }
}

impl<T: Sequence<Item = X>, X, U: Sequence, L: Codes<Head = C>, C, Cx: Mismatch> Zip<T, U, Cx> for In<L>
where
    C: Zip<X, U::Item, Cx>,
    T: Resequence<C::Out>,
{
    type Out = T::Out;
    type Code = In1<C::Code>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn zip(x: T, y: U, cx: &mut Cx) -> Result<T::Out, Cx::Error> {
        let (x, y) = (hold(x, Self::free), hold(y, Self::free));
        Cx::require(x.get().get().len() == y.get().get().len())?;
        let xs = rest::<C, _>(x.take().take::<C>());
        let ys = rest::<C, _>(y.take().take::<C>());
        collect::<C::Code, _, _, _>(xs.zip(ys), |(x, y)| C::zip(x, y, cx)).map(Sequence::new)
    }
}

impl<'a, T: Sequence, U: Sequence, L: Codes, Cx: Mismatch> ZipRef<'a, T, U, Cx> for In<L>
where
    L::Head: ZipRef<'a, T::Item, U::Item, Cx>,
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn zip_ref(x: &'a T, y: &'a U, cx: &mut Cx) -> Result<(), Cx::Error> {
        let (xs, ys) = (follow(x, cx), follow(y, cx));
        Cx::require(xs.len() == ys.len())?;
        for (x, y) in xs.zip(ys) {
            L::Head::zip_ref(x, y, cx)?;
        }
        Ok(())
    }
}

/// A sequence of items of code `C`, whose results make the sequence `U`.
pub struct Convert<U, C>(PhantomData<(U, C)>);

own_as!([U, C] Convert<U, C> => In1<C>);

impl<T: Sequence, U: Sequence<Item = C::Out>, C: Map<T::Item, Cx>, Cx: Context> Map<T, Cx> for Convert<U, C> {
    type Out = U;
    type Code = In1<C::Code>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn map(x: T, cx: &mut Cx) -> Result<U, Cx::Error> {
        map_all::<C, C::Code, _, _, _>(x.take::<C>(), |item| C::map(item, cx)).map(U::new)
    }
}

impl<'a, T: Sequence, U: Sequence<Item = C::Out>, C, Cx: Context> MapRef<'a, T, Cx> for Convert<U, C>
where
    C: MapRef<'a, T::Item, Cx>,
{
    type Out = U;
    type Code = In1<C::Code>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn map_ref(x: &'a T, cx: &mut Cx) -> Result<U, Cx::Error> {
        collect::<C::Code, _, _, _>(follow(x, cx), |item| C::map_ref(item, cx)).map(U::new)
    }
}
