//! Containers that are a run of items: their trait, their view and their codes.

use alloc::vec::Vec;
use core::{cmp::Ordering, hash::Hasher, marker::PhantomData, ops::RangeInclusive};

use super::{Refill, SHORT, attempt, behind};
use crate::{
    base::hold,
    shape::{
        Allocation, AtField, Auto, Compare, Compose, Compose1, Container, Context, Each, EachMut, Facts, FreeAndCopy,
        Fuel, GenericView, Holding, IfStatic, Lift, List, Map, MapRef, Mismatch, Policy, Rank, Rebuild, Request,
        Supply, View, Visit, VisitMut, Visited, Walk, Whole, Zip, ZipRef, by_arguments, collect, free_all,
        free_and_copy_as, list, map_all,
        reflect::{Collection, CollectionStyle, Kind, Type},
        rest,
    },
};

/// A [`Container`], or a slice that may be shared. As with a pointer, the methods take the items' code, so
/// that only shared slices ask it for copies.
pub trait Sequence: Sized {
    /// What it holds.
    type Item;
    /// [`View::Links`], given the items'.
    type Links<Inner>;

    /// How it holds them.
    const HOLDING: Holding;
    /// Whether it is newer than version 1 of the stored forms.
    const IS_NEWER: bool = false;
    /// How many it can hold.
    const LENGTHS: RangeInclusive<usize> = 0..=usize::MAX;

    /// The items.
    fn get(&self) -> impl ExactSizeIterator<Item = &Self::Item>;
    /// A sequence of these items. A reference is never asked for one.
    fn new(items: Vec<Self::Item>) -> Self;
    /// Whether others may hold the items too.
    fn is_shared(&self) -> bool;
    /// The items, copied first if they are shared. A reference has none to lend.
    fn make_mut<C: FreeAndCopy<Self::Item>>(&mut self) -> impl Iterator<Item = &mut Self::Item>;
    /// The items, or copies if they are shared.
    fn take<C: FreeAndCopy<Self::Item>>(self) -> impl Iterator<Item = Self::Item>;
    /// Frees the items, unless they are shared.
    fn free<C: FreeAndCopy<Self::Item>>(self);
    /// The same items if they can be shared, and otherwise copies.
    fn dup<C: FreeAndCopy<Self::Item>, P: Policy>(&self) -> Result<Self, P::Error>;

    /// As [`Pointer::stays_shared`](super::Pointer::stays_shared), if `f` says so of every item.
    #[inline]
    fn stays_shared(&self, f: impl FnMut(&Self::Item) -> bool) -> bool {
        self.is_shared() && self.get().all(f)
    }

    /// [`View::rebuild`]. One that can share its items lets the visitor choose to.
    #[inline]
    fn rebuild<'a, 's, V: View<Self::Item>, Cx: Rebuild<'a, 's>>(&'a self, cx: &mut Cx) -> Result<Self, Cx::Error>
    where
        Self: 's,
    {
        Convert::<Self, Visited<'s, V>>::map_ref(self, cx)
    }

    /// [`View::allocation`], for a counted slice to override.
    #[inline]
    fn allocation(&self) -> Option<Allocation> {
        None
    }

    /// [`View::is_exclusive`], for a counted slice to override.
    #[inline]
    fn is_exclusive(&mut self) -> bool {
        !self.is_shared()
    }

    /// [`View::visit_if_apart`] with the view `W`, for a counted slice to override.
    #[inline]
    fn visit_if_apart<'a, W: View<Self>, Cx: Visit<'a, 'static>>(&'a self, _: &mut Cx) -> Result<(), Cx::Error>
    where
        Self: 'static,
    {
        Ok(())
    }
}

/// The [view](Walk::View) of a [`Container`], whose documentation has an example.
pub struct AsContainer;

/// The items of `View` for a sequence `T` whose items have the view `$V`.
macro_rules! view {
    ($V:ty) => {
        type Survey<F: Fuel> = F::Item<$V, <T as Sequence>::Item>;
        type First = <$V as View<<T as Sequence>::Item>>::First;
        type Last = <$V as View<<T as Sequence>::Item>>::Last;
        type Links = <T as Sequence>::Links<<$V as View<<T as Sequence>::Item>>::Links>;

        const FACTS: &'static Facts =
            &Facts::container::<T>('[', T::HOLDING, &[<$V as View<<T as Sequence>::Item>>::FACTS]).newer(T::IS_NEWER);

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn each<'a, 's, Cx: Visit<'a, 's>>(cx: &mut Cx, x: &'a T) -> Result<(), Cx::Error>
        where
            T: 's,
        {
            behind!(const { !matches!(T::HOLDING, Holding::Owned) } && x.is_shared(), cx, {
                for item in x.get() {
                    attempt!(AtField::<Cx, $V, <T as Sequence>::Item>::VISIT(cx, item));
                }
            });
            Ok(())
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn each_mut<'s, Cx: VisitMut<'s>>(cx: &mut Cx, x: &mut T) -> Result<(), Cx::Error>
        where
            T: 's,
        {
            if const { matches!(T::HOLDING, Holding::Borrowed) }
                || x.stays_shared(|item| !cx.wants::<$V, _>(item, false))
            {
                return Ok(());
            }
            for item in x.make_mut::<Whole<$V>>() {
                attempt!(AtField::<Cx, $V, <T as Sequence>::Item>::VISIT_MUT(cx, item));
            }
            Ok(())
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn zip<'a, 's, Cx: Compare<'a, 's>>(x: &'a T, y: &'a T, cx: &mut Cx) -> Result<(), Cx::Error>
        where
            T: 's,
        {
            let (mut xs, mut ys) = (x.get(), y.get());
            if xs.len() != ys.len() {
                return Err(Cx::mismatch());
            }
            behind!(x.is_shared() || y.is_shared(), cx, {
                while let (Some(x), Some(y)) = (xs.next(), ys.next()) {
                    attempt!(cx.compare::<$V, <T as Sequence>::Item>(x, y));
                }
            });
            Ok(())
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn order<'a, Cx: Rank<'a>>(x: &'a T, y: &'a T, cx: &mut Cx) -> Result<(), Ordering>
        where
            T: 'static,
        {
            let (mut xs, mut ys) = (x.get(), y.get());
            loop {
                match (xs.next(), ys.next()) {
                    (Some(x), Some(y)) => attempt!(cx.compare::<$V, <T as Sequence>::Item>(x, y)),
                    (None, None) => return Ok(()),
                    (None, Some(_)) => return Err(Ordering::Less),
                    (Some(_), None) => return Err(Ordering::Greater),
                }
            }
        }

        #[inline]
        fn rebuild<'a, 's, Cx: Rebuild<'a, 's>>(x: &'a T, cx: &mut Cx) -> Result<T, Cx::Error>
        where
            T: 's,
        {
            x.rebuild::<$V, Cx>(cx)
        }

        #[inline]
        fn free(x: T) {
            x.free::<Whole<$V>>();
        }

        #[inline]
        fn hash(x: &T, state: &mut impl Hasher) {
            state.write_usize(x.get().len());
        }

        #[inline]
        fn kind() -> Kind
        where
            T: 'static,
        {
            let entry = const { &[Type::viewed::<$V, <T as Sequence>::Item>()] };
            Kind::Collection(Collection::new(CollectionStyle::List, entry, <T as Sequence>::LENGTHS, true))
        }

        #[inline]
        fn construct(supply: &mut impl Supply) -> Option<T>
        where
            T: 'static,
        {
            let lengths = <T as Sequence>::LENGTHS;
            let items = supply.entries::<<T as Sequence>::Item, Request<$V, <T as Sequence>::Item>>(lengths)?;
            if const { matches!(T::HOLDING, Holding::Borrowed) } {
                free_all::<Whole<$V>, _>(items);
                return None;
            }
            Some(T::new(items))
        }

        #[inline]
        fn count(x: &T) -> usize {
            x.get().len()
        }

        #[inline]
        fn allocation(x: &T) -> Option<Allocation> {
            x.allocation()
        }

        #[inline]
        fn is_exclusive(x: &mut T) -> bool {
            x.is_exclusive()
        }

        #[inline]
        fn emptied(x: &T) -> Option<T> {
            let can_be_empty = T::HOLDING != Holding::Borrowed && *<T as Sequence>::LENGTHS.start() == 0;
            (can_be_empty && x.get().len() > SHORT).then(|| T::new(Vec::new()))
        }

        #[inline]
        fn visit_if_apart<'a, Cx: Visit<'a, 'static>>(x: &'a T, cx: &mut Cx) -> Result<(), Cx::Error>
        where
            T: 'static,
        {
            x.visit_if_apart::<Self, Cx>(cx)
        }
    };
}

impl<T: Sequence + Lift<list!(T::Item)>, V: View<T::Item>> View<T> for GenericView<list!(V)> {
    view!(V);

    #[inline]
    fn if_static<K: IfStatic<T>>(k: K) -> K::Out {
        by_arguments::<list!(V), list!(T::Item), T, K>(k)
    }
}

/// A user's container may hold anything beside its items, so nothing proves that it is `'static`.
impl<T: Container<Item: Walk, With<<T as Container>::Item> = T>> View<T> for AsContainer {
    view!(Auto);
}

pub(super) fn dup_items<'a, C: FreeAndCopy<X>, P: Policy, X: 'a>(
    items: impl Iterator<Item = &'a X>,
) -> Result<Vec<X>, P::Error> {
    collect::<C, _, _, _>(items, C::dup::<P>)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn map_items<C: Map<T::Item, Cx>, T: Sequence, U: Sequence<Item = C::Out>, Cx: Context>(
    x: T,
    cx: &mut Cx,
) -> Result<U, Cx::Error> {
    map_all::<C, C::Code, _, _, _>(x.take::<C>(), |item| C::map(item, cx)).map(U::new)
}

impl<T: Sequence, L: List<Head: FreeAndCopy<T::Item>>> FreeAndCopy<T> for Compose<L> {
    #[inline]
    fn free(x: T) {
        x.free::<L::Head>();
    }

    #[inline]
    fn dup<P: Policy>(x: &T) -> Result<T, P::Error> {
        x.dup::<L::Head, P>()
    }
}

impl<'a, T: Sequence, L: List<Head: Each<'a, T::Item, Cx>>, Cx: Context> Each<'a, T, Cx> for Compose<L> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each(x: &'a T, cx: &mut Cx) -> Result<(), Cx::Error> {
        behind!(x.is_shared(), cx, {
            for item in x.get() {
                L::Head::each(item, cx)?;
            }
        });
        Ok(())
    }
}

impl<T: Sequence<Item = X> + Refill<[X]>, X, L: List<Head: EachMut<X, Cx>>, Cx: Context> EachMut<T, Cx> for Compose<L> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each_mut(x: &mut T, cx: &mut Cx) -> Result<(), Cx::Error> {
        if x.stays_shared(|item| !L::Head::touches(item, cx, false)) {
            return Ok(());
        }
        for item in x.make_mut::<L::Head>() {
            L::Head::each_mut(item, cx)?;
        }
        Ok(())
    }
}

impl<T: Sequence<Item = X>, X, L: List<Head = C>, C: Map<X, Cx>, Cx: Context> Map<T, Cx> for Compose<L>
where
    T: Refill<[C::Out], Out: Sequence<Item = C::Out>>,
{
    type Out = T::Out;
    type Code = Compose1<C::Code>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn map(x: T, cx: &mut Cx) -> Result<T::Out, Cx::Error> {
        map_items::<C, _, _, _>(x, cx)
    }
}

impl<'a, T: Sequence<Item = X>, X: 'a, L: List<Head = C>, C: MapRef<'a, X, Cx>, Cx: Context> MapRef<'a, T, Cx>
    for Compose<L>
where
    T: Refill<[C::Out], Out: Sequence<Item = C::Out>>,
{
    type Out = T::Out;
    type Code = Compose1<C::Code>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn map_ref(x: &'a T, cx: &mut Cx) -> Result<T::Out, Cx::Error> {
        Convert::<T::Out, C>::map_ref(x, cx)
    }
}

impl<T: Sequence<Item = X>, X, U: Sequence, L: List<Head = C>, C, Cx: Mismatch> Zip<T, U, Cx> for Compose<L>
where
    C: Zip<X, U::Item, Cx>,
    T: Refill<[C::Out], Out: Sequence<Item = C::Out>>,
{
    type Out = T::Out;
    type Code = Compose1<C::Code>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn zip(x: T, y: U, cx: &mut Cx) -> Result<T::Out, Cx::Error> {
        let (x, y) = (hold(x, Self::free), hold(y, Self::free));
        Cx::require(x.get().get().len() == y.get().get().len())?;
        let xs = rest::<C, _>(x.take().take::<C>());
        let ys = rest::<C, _>(y.take().take::<C>());
        collect::<C::Code, _, _, _>(xs.zip(ys), |(x, y)| C::zip(x, y, cx)).map(Sequence::new)
    }
}

impl<'a, T: Sequence, U: Sequence, L: List, Cx: Mismatch> ZipRef<'a, T, U, Cx> for Compose<L>
where
    L::Head: ZipRef<'a, T::Item, U::Item, Cx>,
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn zip_ref(x: &'a T, y: &'a U, cx: &mut Cx) -> Result<(), Cx::Error> {
        let (xs, ys) = (x.get(), y.get());
        Cx::require(xs.len() == ys.len())?;
        behind!(x.is_shared() || y.is_shared(), cx, {
            for (x, y) in xs.zip(ys) {
                L::Head::zip_ref(x, y, cx)?;
            }
        });
        Ok(())
    }
}

/// A sequence of items of code `C`, whose results make the sequence `U`.
pub struct Convert<U, C>(PhantomData<(U, C)>);

free_and_copy_as!([U, C] Convert<U, C> => Compose1<C>);

impl<T: Sequence, U: Sequence<Item = C::Out>, C: Map<T::Item, Cx>, Cx: Context> Map<T, Cx> for Convert<U, C>
where
    U: Refill<[C::Out]>,
{
    type Out = U;
    type Code = Compose1<C::Code>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn map(x: T, cx: &mut Cx) -> Result<U, Cx::Error> {
        map_items::<C, _, _, _>(x, cx)
    }
}

impl<'a, T: Sequence, U: Sequence<Item = C::Out>, C, Cx: Context> MapRef<'a, T, Cx> for Convert<U, C>
where
    C: MapRef<'a, T::Item, Cx>,
{
    type Out = U;
    type Code = Compose1<C::Code>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn map_ref(x: &'a T, cx: &mut Cx) -> Result<U, Cx::Error> {
        behind!(x.is_shared(), cx, collect::<C::Code, _, _, _>(x.get(), |item| C::map_ref(item, cx)).map(U::new))
    }
}
