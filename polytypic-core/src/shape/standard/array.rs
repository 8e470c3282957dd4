//! Arrays, which are mapped without allocating.

use crate::{
    base::hold,
    shape::{
        Compare, Compose, Compose1, Context, Each, EachMut, Facts, FreeAndCopy, Fuel, GenericView, Holding, IfStatic,
        List, Map, MapRef, Mismatch, Policy, Rebuild, Request, Supply, View, Visit, VisitMut, Visited, Whole, Zip,
        ZipRef, by_arguments, free_all, list,
        reflect::{Collection, CollectionStyle, Kind, Type},
        rest,
    },
};

use core::hash::Hasher;

use super::{view_by_codes, walk};

walk!([X, const N: usize] [X; N], [X] => GenericView<list!(X::View)>);

impl<X, V: View<X>, const N: usize> View<[X; N]> for GenericView<list!(V)> {
    view_by_codes!([X; N], [V: X]);

    const FACTS: &'static Facts = &Facts::container::<[X; N]>(';', Holding::Inline, &[V::FACTS]);

    #[inline]
    fn hash(_: &[X; N], state: &mut impl Hasher) {
        state.write_usize(N);
    }

    #[inline]
    fn kind() -> Kind
    where
        [X; N]: 'static,
    {
        Kind::Collection(Collection::new(CollectionStyle::List, const { &[Type::viewed::<V, X>()] }, N..=N, true))
    }

    fn construct(supply: &mut impl Supply) -> Option<[X; N]>
    where
        [X; N]: 'static,
    {
        supply.entries::<X, Request<V, X>>(N..=N)?.try_into().ok()
    }

    #[inline]
    fn count(_: &[X; N]) -> usize {
        N
    }
}

/// Maps exactly `N` items into an array, which `C` frees if it stays half built.
#[inline]
fn fill<C: FreeAndCopy<Y>, X, Y, E, const N: usize>(
    items: impl Iterator<Item = X>,
    mut f: impl FnMut(X) -> Result<Y, E>,
) -> Result<[Y; N], E> {
    let mut done = hold([const { None }; N], Compose1::<Compose1<C>>::free);
    for (slot, item) in done.get_mut().iter_mut().zip(items) {
        *slot = Some(f(item)?);
    }
    Ok(done.take().map(|slot: Option<Y>| slot.unwrap_or_else(|| unreachable!("there are N items"))))
}

impl<X, L: List<Head: FreeAndCopy<X>>, const N: usize> FreeAndCopy<[X; N]> for Compose<L> {
    fn free(x: [X; N]) {
        free_all::<L::Head, _>(x);
    }

    fn dup<P: Policy>(x: &[X; N]) -> Result<[X; N], P::Error> {
        fill::<L::Head, _, _, _, N>(x.iter(), L::Head::dup::<P>)
    }
}

impl<'a, X, L: List<Head: Each<'a, X, Cx>>, Cx: Context, const N: usize> Each<'a, [X; N], Cx> for Compose<L> {
    #[inline]
    fn each(x: &'a [X; N], cx: &mut Cx) -> Result<(), Cx::Error> {
        x.iter().try_for_each(|item| L::Head::each(item, cx))
    }
}

impl<X, L: List<Head: EachMut<X, Cx>>, Cx: Context, const N: usize> EachMut<[X; N], Cx> for Compose<L> {
    #[inline]
    fn each_mut(x: &mut [X; N], cx: &mut Cx) -> Result<(), Cx::Error> {
        x.iter_mut().try_for_each(|item| L::Head::each_mut(item, cx))
    }
}

impl<X, L: List<Head = C>, C: Map<X, Cx>, Cx: Context, const N: usize> Map<[X; N], Cx> for Compose<L> {
    type Out = [C::Out; N];
    type Code = Compose1<C::Code>;

    #[inline]
    fn map(x: [X; N], cx: &mut Cx) -> Result<Self::Out, Cx::Error> {
        fill::<C::Code, _, _, _, N>(rest::<C, _>(x.into_iter()), |item| C::map(item, cx))
    }
}

impl<'a, X, L: List<Head = C>, C: MapRef<'a, X, Cx>, Cx: Context, const N: usize> MapRef<'a, [X; N], Cx>
    for Compose<L>
{
    type Out = [C::Out; N];
    type Code = Compose1<C::Code>;

    #[inline]
    fn map_ref(x: &'a [X; N], cx: &mut Cx) -> Result<Self::Out, Cx::Error> {
        fill::<C::Code, _, _, _, N>(x.iter(), |item| C::map_ref(item, cx))
    }
}

impl<X, Y, L: List<Head = C>, C: Zip<X, Y, Cx>, Cx: Mismatch, const N: usize> Zip<[X; N], [Y; N], Cx> for Compose<L> {
    type Out = [C::Out; N];
    type Code = Compose1<C::Code>;

    fn zip(x: [X; N], y: [Y; N], cx: &mut Cx) -> Result<Self::Out, Cx::Error> {
        let pairs = rest::<C, _>(x.into_iter()).zip(rest::<C, _>(y.into_iter()));
        fill::<C::Code, _, _, _, N>(pairs, |(x, y)| C::zip(x, y, cx))
    }
}

impl<'a, X, Y, L: List, Cx: Mismatch, const N: usize> ZipRef<'a, [X; N], [Y; N], Cx> for Compose<L>
where
    L::Head: ZipRef<'a, X, Y, Cx>,
{
    #[inline]
    fn zip_ref(x: &'a [X; N], y: &'a [Y; N], cx: &mut Cx) -> Result<(), Cx::Error> {
        x.iter().zip(y).try_for_each(|(x, y)| L::Head::zip_ref(x, y, cx))
    }
}
