//! Containers that are a run of items: `Vec`, slices behind pointers, and any [`Container`].

#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc;
use alloc::{borrow::Cow, boxed::Box, collections::VecDeque, rc::Rc, vec::Vec};
use core::{marker::PhantomData, ops::RangeInclusive};

use super::{
    Codes, Context, Each, EachMut, In, In1, Lenient, Map, MapRef, Mismatch, Own, Policy, Strict, Zip, ZipRef, collect,
    free_all, hold, infallible, map_all, own_as, refuse, rest,
};
use crate::{stack::as_deep_as, view::needs};

/// A sequence type that cannot derive `Regular`, such as a wrapper around another crate's.
///
/// Implement this, and [`Walk`](crate::Walk) with [`AsContainer`](crate::AsContainer), and a type
/// may recurse through the container as it does through `Vec`. The item must be the container's
/// first type parameter, and the items must be all there is to it: `from_vec` gets nothing else.
///
/// ```
/// use std::collections::LinkedList;
/// use polytypic::{AsContainer, Container, Walk, prelude::*};
///
/// struct Chain<T>(LinkedList<T>);
///
/// impl<T> Container for Chain<T> {
///     type Item = T;
///     type With<U> = Chain<U>;
///
///     fn items(&self) -> impl ExactSizeIterator<Item = &T> { self.0.iter() }
///     fn items_mut(&mut self) -> impl Iterator<Item = &mut T> { self.0.iter_mut() }
///     fn into_items(self) -> impl Iterator<Item = T> { self.0.into_iter() }
///     fn from_vec(items: Vec<T>) -> Self { Chain(items.into_iter().collect()) }
/// }
///
/// impl<T: Walk> Walk for Chain<T> {
///     type View = AsContainer;
/// }
///
/// #[derive(Regular)]
/// struct Tree(Chain<Tree>);
///
/// let leaf = || Tree(Chain(LinkedList::new()));
/// let tree = Tree(Chain([leaf(), leaf()].into()));
/// assert_eq!(tree.size(), 3);
/// assert_eq!(tree.cata(|TreeF(sizes)| 1 + sizes.0.iter().sum::<u32>()), 3);
/// ```
pub trait Container: Sized {
    /// What the container holds.
    type Item;
    /// The same container, holding `U`.
    type With<U>: Container<Item = U>;

    /// The lengths that the container can have. `from_vec` is never called with another.
    const LENGTHS: RangeInclusive<usize> = 0..=usize::MAX;

    /// Borrows the items, in order.
    fn items(&self) -> impl ExactSizeIterator<Item = &Self::Item>;
    /// Borrows the items mutably, in the same order.
    fn items_mut(&mut self) -> impl Iterator<Item = &mut Self::Item>;
    /// Moves the items out, in the same order.
    fn into_items(self) -> impl Iterator<Item = Self::Item>;
    /// Builds the container that has these items.
    fn from_vec(items: Vec<Self::Item>) -> Self;
}

macro_rules! container {
    ([$($generics:tt)*] $ty:ty, $with:ty) => {
        impl<X, $($generics)*> Container for $ty {
            type Item = X;
            type With<U> = $with;

            #[inline]
            fn items(&self) -> impl ExactSizeIterator<Item = &X> {
                self.iter()
            }

            #[inline]
            fn items_mut(&mut self) -> impl Iterator<Item = &mut X> {
                self.iter_mut()
            }

            #[inline]
            fn into_items(self) -> impl Iterator<Item = X> {
                IntoIterator::into_iter(self)
            }

            #[inline]
            fn from_vec(items: Vec<X>) -> Self {
                items.into()
            }
        }
    };
}

container!([] Vec<X>, Vec<U>);
container!([] VecDeque<X>, VecDeque<U>);
container!([] Box<[X]>, Box<[U]>);
#[cfg(feature = "smallvec")]
container!([const N: usize] smallvec::SmallVec<[X; N]>, smallvec::SmallVec<[U; N]>);

/// A [`Container`], or a slice that may be shared. As with pointers, the methods take the items'
/// code, so that only shared slices ask it for copies.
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

fn dup_items<'a, C: Own<X>, P: Policy, X: 'a>(items: impl Iterator<Item = &'a X>) -> Result<Vec<X>, P::Error> {
    collect::<C, _, _, _>(items, C::dup::<P>)
}

fn copy_items<C: Own<X>, X>(items: &[X]) -> Vec<X> {
    infallible(dup_items::<C, Strict, X>(items.iter()))
}

impl<T: Container> Sequence for T {
    type Item = T::Item;

    const LENGTHS: RangeInclusive<usize> = <T as Container>::LENGTHS;

    #[inline]
    fn get(&self) -> impl ExactSizeIterator<Item = &T::Item> {
        self.items()
    }

    #[inline]
    fn new(items: Vec<T::Item>) -> Self {
        Self::from_vec(items)
    }

    #[inline]
    fn is_shared(&self) -> bool {
        false
    }

    #[inline]
    fn make_mut<C: Own<T::Item>>(&mut self) -> impl Iterator<Item = &mut T::Item> {
        self.items_mut()
    }

    #[inline]
    fn take<C: Own<T::Item>>(self) -> impl Iterator<Item = T::Item> {
        self.into_items()
    }

    #[inline]
    fn free<C: Own<T::Item>>(self) {
        free_all::<C, _>(self.into_items());
    }

    #[inline]
    fn dup<C: Own<T::Item>, P: Policy>(&self) -> Result<Self, P::Error> {
        dup_items::<C, P, _>(self.items()).map(Self::from_vec)
    }
}

impl<T: Container, Y> Resequence<Y> for T {
    type Out = T::With<Y>;
}

macro_rules! counted_slice {
    ($Rc:ident, $move_out:ident) => {
        /// Safe Rust can move items out of a counted slice only by way of a counted array.
        fn $move_out<X>(slice: $Rc<[X]>) -> Result<Vec<X>, $Rc<[X]>> {
            fn as_array<X, const N: usize>(slice: $Rc<[X]>) -> Result<Vec<X>, $Rc<[X]>> {
                let array = $Rc::<[X; N]>::try_from(slice)?;
                $Rc::try_unwrap(array).map(Vec::from).map_err(|shared| shared as $Rc<[X]>)
            }
            match slice.len() {
                0 => Ok(Vec::new()),
                1 => as_array::<X, 1>(slice),
                2 => as_array::<X, 2>(slice),
                3 => as_array::<X, 3>(slice),
                4 => as_array::<X, 4>(slice),
                5 => as_array::<X, 5>(slice),
                6 => as_array::<X, 6>(slice),
                7 => as_array::<X, 7>(slice),
                8 => as_array::<X, 8>(slice),
                _ => Err(slice),
            }
        }

        impl<X> Sequence for $Rc<[X]> {
            type Item = X;

            #[inline]
            fn get(&self) -> impl ExactSizeIterator<Item = &X> {
                self.iter()
            }

            #[inline]
            fn new(items: Vec<X>) -> Self {
                items.into()
            }

            #[inline]
            fn is_shared(&self) -> bool {
                $Rc::strong_count(self) > 1
            }

            fn make_mut<C: Own<X>>(&mut self) -> impl Iterator<Item = &mut X> {
                if $Rc::get_mut(self).is_none() {
                    let fresh = copy_items::<C, X>(self).into();
                    core::mem::replace(self, fresh).free::<C>();
                }
                $Rc::get_mut(self).into_iter().flatten()
            }

            fn take<C: Own<X>>(self) -> impl Iterator<Item = X> {
                let copy = |slice| copy_items::<C, X>(hold(slice, Self::free::<C>).get());
                $move_out(self).unwrap_or_else(copy).into_iter()
            }

            fn free<C: Own<X>>(self) {
                if self.is_shared() {
                    return;
                }
                // A longer slice has to be dropped natively. While copies of its items share all that
                // is behind a counted pointer, that goes only as deep as making the copies did.
                let copy = |slice: &Self| dup_items::<C, Lenient, X>(slice.iter());
                let items = $move_out(self).or_else(|slice| as_deep_as(slice, copy, drop));
                free_all::<C, _>(items.unwrap_or_default());
            }

            #[inline]
            fn dup<C, P: Policy>(&self) -> Result<Self, P::Error> {
                Ok(self.clone())
            }
        }

        impl<X, Y> Resequence<Y> for $Rc<[X]> {
            type Out = $Rc<[Y]>;
        }
    };
}

counted_slice!(Rc, move_out_of_rc);
#[cfg(target_has_atomic = "ptr")]
counted_slice!(Arc, move_out_of_arc);

impl<X: Clone> Sequence for Cow<'_, [X]> {
    type Item = X;

    fn get(&self) -> impl ExactSizeIterator<Item = &X> {
        self.iter()
    }

    fn new(items: Vec<X>) -> Self {
        Cow::Owned(items)
    }

    fn is_shared(&self) -> bool {
        matches!(self, Cow::Borrowed(_))
    }

    fn make_mut<C: Own<X>>(&mut self) -> impl Iterator<Item = &mut X> {
        if let Cow::Borrowed(items) = *self {
            *self = Cow::Owned(copy_items::<C, X>(items));
        }
        self.to_mut().iter_mut()
    }

    fn take<C: Own<X>>(self) -> impl Iterator<Item = X> {
        match self {
            Cow::Borrowed(items) => copy_items::<C, X>(items).into_iter(),
            Cow::Owned(items) => items.into_iter(),
        }
    }

    fn free<C: Own<X>>(self) {
        if let Cow::Owned(items) = self {
            free_all::<C, _>(items);
        }
    }

    fn dup<C: Own<X>, P: Policy>(&self) -> Result<Self, P::Error> {
        match self {
            Cow::Borrowed(items) => Ok(Cow::Borrowed(items)),
            Cow::Owned(items) => dup_items::<C, P, X>(items.iter()).map(Cow::Owned),
        }
    }
}

impl<'r, X: Clone, Y: Clone + 'r> Resequence<Y> for Cow<'r, [X]> {
    type Out = Cow<'r, [Y]>;
}

impl<X> Sequence for &[X] {
    type Item = X;

    fn get(&self) -> impl ExactSizeIterator<Item = &X> {
        self.iter()
    }

    fn new(_: Vec<X>) -> Self {
        refuse!(needs::Ownership, Self)
    }

    fn is_shared(&self) -> bool {
        true
    }

    fn make_mut<C: Own<X>>(&mut self) -> impl Iterator<Item = &mut X> {
        let none = || -> core::iter::Empty<_> { refuse!(needs::Ownership, Self) };
        none()
    }

    fn take<C: Own<X>>(self) -> impl Iterator<Item = X> {
        copy_items::<C, X>(self).into_iter()
    }

    fn free<C>(self) {}

    fn dup<C, P: Policy>(&self) -> Result<Self, P::Error> {
        Ok(self)
    }
}

impl<'r, X, Y: 'r> Resequence<Y> for &'r [X] {
    type Out = &'r [Y];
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
        if x.is_shared() && !x.get().any(|item| L::Head::touches(item, cx)) {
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
