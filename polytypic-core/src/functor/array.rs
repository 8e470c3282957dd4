//! Arrays, which are mapped without allocating.

use super::{
    Codes, Context, Each, EachMut, In, In1, Map, MapRef, Mismatch, Own, Policy, Zip, ZipRef, free_all, hold, rest,
};

/// Maps exactly `N` items into an array, which `C` frees if it stays half built.
#[inline]
fn fill<C: Own<Y>, X, Y, E, const N: usize>(
    items: impl Iterator<Item = X>,
    mut f: impl FnMut(X) -> Result<Y, E>,
) -> Result<[Y; N], E> {
    let mut done = hold([const { None }; N], In1::<In1<C>>::free);
    for (slot, item) in done.get_mut().iter_mut().zip(items) {
        *slot = Some(f(item)?);
    }
    Ok(done.take().map(|slot: Option<Y>| slot.unwrap_or_else(|| unreachable!("there are N items"))))
}

impl<X, L: Codes<Head: Own<X>>, const N: usize> Own<[X; N]> for In<L> {
    fn free(x: [X; N]) {
        free_all::<L::Head, _>(x);
    }

    fn dup<P: Policy>(x: &[X; N]) -> Result<[X; N], P::Error> {
        fill::<L::Head, _, _, _, N>(x.iter(), L::Head::dup::<P>)
    }
}

impl<'a, X, L: Codes<Head: Each<'a, X, Cx>>, Cx: Context, const N: usize> Each<'a, [X; N], Cx> for In<L> {
    #[inline]
    fn each(x: &'a [X; N], cx: &mut Cx) -> Result<(), Cx::Error> {
        x.iter().try_for_each(|item| L::Head::each(item, cx))
    }
}

impl<X, L: Codes<Head: EachMut<X, Cx>>, Cx: Context, const N: usize> EachMut<[X; N], Cx> for In<L> {
    #[inline]
    fn each_mut(x: &mut [X; N], cx: &mut Cx) -> Result<(), Cx::Error> {
        x.iter_mut().try_for_each(|item| L::Head::each_mut(item, cx))
    }
}

impl<X, L: Codes<Head = C>, C: Map<X, Cx>, Cx: Context, const N: usize> Map<[X; N], Cx> for In<L> {
    type Out = [C::Out; N];
    type Code = In1<C::Code>;

    #[inline]
    fn map(x: [X; N], cx: &mut Cx) -> Result<Self::Out, Cx::Error> {
        fill::<C::Code, _, _, _, N>(rest::<C, _>(x.into_iter()), |item| C::map(item, cx))
    }
}

impl<'a, X, L: Codes<Head = C>, C: MapRef<'a, X, Cx>, Cx: Context, const N: usize> MapRef<'a, [X; N], Cx> for In<L> {
    type Out = [C::Out; N];
    type Code = In1<C::Code>;

    #[inline]
    fn map_ref(x: &'a [X; N], cx: &mut Cx) -> Result<Self::Out, Cx::Error> {
        fill::<C::Code, _, _, _, N>(x.iter(), |item| C::map_ref(item, cx))
    }
}

impl<X, Y, L: Codes<Head = C>, C: Zip<X, Y, Cx>, Cx: Mismatch, const N: usize> Zip<[X; N], [Y; N], Cx> for In<L> {
    type Out = [C::Out; N];
    type Code = In1<C::Code>;

    fn zip(x: [X; N], y: [Y; N], cx: &mut Cx) -> Result<Self::Out, Cx::Error> {
        let pairs = rest::<C, _>(x.into_iter()).zip(rest::<C, _>(y.into_iter()));
        fill::<C::Code, _, _, _, N>(pairs, |(x, y)| C::zip(x, y, cx))
    }
}

impl<'a, X, Y, L: Codes, Cx: Mismatch, const N: usize> ZipRef<'a, [X; N], [Y; N], Cx> for In<L>
where
    L::Head: ZipRef<'a, X, Y, Cx>,
{
    #[inline]
    fn zip_ref(x: &'a [X; N], y: &'a [Y; N], cx: &mut Cx) -> Result<(), Cx::Error> {
        x.iter().zip(y).try_for_each(|(x, y)| L::Head::zip_ref(x, y, cx))
    }
}
