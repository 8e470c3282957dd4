//! Guards that free what they hold, by its code, when a traversal is cut short.

use alloc::vec::Vec;
use core::{marker::PhantomData, mem::needs_drop};

use super::Own;

/// A value that `free` disposes of unless it is taken first.
pub struct Held<X, F: FnMut(X)> {
    value: Option<X>,
    free: F,
}

#[inline]
pub fn hold<X, F: FnMut(X)>(value: X, free: F) -> Held<X, F> {
    Held { value: Some(value), free }
}

#[cold]
fn emptied() -> ! {
    unreachable!("a guard is full until it is consumed")
}

impl<X, F: FnMut(X)> Held<X, F> {
    #[inline]
    pub fn take(mut self) -> X {
        let value = self.value.take();
        // Nothing is left to free, and saying so keeps the destructor off the hot path.
        core::mem::forget(self);
        let Some(value) = value else { emptied() };
        value
    }

    #[inline]
    pub fn get(&self) -> &X {
        let Some(value) = &self.value else { emptied() };
        value
    }

    #[inline]
    pub fn get_mut(&mut self) -> &mut X {
        let Some(value) = &mut self.value else { emptied() };
        value
    }
}

impl<X, F: FnMut(X)> Drop for Held<X, F> {
    #[inline]
    fn drop(&mut self) {
        if let Some(value) = self.value.take() {
            (self.free)(value);
        }
    }
}

/// An iterator that frees the items it has not yielded.
pub(crate) struct Rest<I: Iterator, C: Own<I::Item>>(I, PhantomData<C>);

#[inline]
pub(crate) fn rest<C: Own<I::Item>, I: Iterator>(items: I) -> Rest<I, C> {
    Rest(items, PhantomData)
}

impl<I: Iterator, C: Own<I::Item>> Iterator for Rest<I, C> {
    type Item = I::Item;

    #[inline]
    fn next(&mut self) -> Option<I::Item> {
        self.0.next()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<I: Iterator, C: Own<I::Item>> Drop for Rest<I, C> {
    #[inline]
    fn drop(&mut self) {
        for item in &mut self.0 {
            C::free(item);
        }
    }
}

/// Frees every item, even if freeing one of them panics.
#[inline]
pub(crate) fn free_all<C: Own<I::Item>, I: IntoIterator>(items: I) {
    for item in rest::<C, _>(items.into_iter()) {
        C::free(item);
    }
}

/// Maps `items` into a vector, which `C` frees if it stays half built.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn collect<C: Own<Y>, X, Y, E>(
    items: impl Iterator<Item = X>,
    mut f: impl FnMut(X) -> Result<Y, E>,
) -> Result<Vec<Y>, E> {
    let mut done = hold(Vec::with_capacity(items.size_hint().0), free_all::<C, Vec<Y>>);
    for item in items {
        let item = f(item)?;
        done.get_mut().push(item);
    }
    Ok(done.take())
}

/// [`collect`] for items that `C` owns. Where there is nothing to guard, the standard library can
/// reuse a vector's allocation.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn map_all<C: Own<X>, D: Own<Y>, X, Y, E>(
    items: impl Iterator<Item = X>,
    f: impl FnMut(X) -> Result<Y, E>,
) -> Result<Vec<Y>, E> {
    if const { !needs_drop::<X>() && !needs_drop::<Y>() } {
        items.map(f).collect()
    } else {
        collect::<D, _, _, _>(rest::<C, _>(items), f)
    }
}
