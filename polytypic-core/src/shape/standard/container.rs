//! Sequences that own their items: `Vec` and its like, and the user's.

use alloc::{boxed::Box, collections::VecDeque, vec::Vec};
use core::ops::RangeInclusive;

use super::{sequence::dup_items, walk};

use crate::shape::{FreeAndCopy, GenericView, Holding, Policy, Refill, Sequence, free_all, list};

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

    #[doc(hidden)]
    const __IS_NEWER: bool = false;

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
    ([$($generics:tt)*] $ty:ty, $with:ty $(, newer: $newer:literal)?) => {
        walk!([X, $($generics)*] $ty, [X] => GenericView<list!(X::View)>);

        impl<X, $($generics)*> Container for $ty {
            type Item = X;
            type With<U> = $with;

            $(const __IS_NEWER: bool = $newer;)?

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
#[cfg(feature = "thin-vec")]
container!([] thin_vec::ThinVec<X>, thin_vec::ThinVec<U>, newer: true);

impl<T: Container> Sequence for T {
    type Item = T::Item;
    type Links<Inner> = Inner;

    const HOLDING: Holding = Holding::Owned;
    const IS_NEWER: bool = T::__IS_NEWER;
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
    fn stays_shared(&self, _: impl FnMut(&T::Item) -> bool) -> bool {
        false
    }

    #[inline]
    fn make_mut<C: FreeAndCopy<T::Item>>(&mut self) -> impl Iterator<Item = &mut T::Item> {
        self.items_mut()
    }

    #[inline]
    fn take<C: FreeAndCopy<T::Item>>(self) -> impl Iterator<Item = T::Item> {
        self.into_items()
    }

    #[inline]
    fn free<C: FreeAndCopy<T::Item>>(self) {
        free_all::<C, _>(self.into_items());
    }

    #[inline]
    fn dup<C: FreeAndCopy<T::Item>, P: Policy>(&self) -> Result<Self, P::Error> {
        dup_items::<C, P, _>(self.items()).map(Self::from_vec)
    }
}

impl<T: Container, Y> Refill<[Y]> for T {
    type Out = T::With<Y>;
}
