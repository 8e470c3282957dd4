//! Runs of items that are freed by their code when a traversal is cut short.

use alloc::vec::Vec;
use core::{marker::PhantomData, mem::needs_drop};

use crate::{
    base::{hold, is_huge, make_room_for},
    shape::FreeAndCopy,
};

/// An iterator that frees the items it has not yielded.
pub(crate) struct Rest<I: Iterator, C: FreeAndCopy<I::Item>>(I, PhantomData<C>);

#[inline]
pub(crate) fn rest<C: FreeAndCopy<I::Item>, I: Iterator>(items: I) -> Rest<I, C> {
    Rest(items, PhantomData)
}

impl<I: Iterator, C: FreeAndCopy<I::Item>> Iterator for Rest<I, C> {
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

impl<I: Iterator, C: FreeAndCopy<I::Item>> Drop for Rest<I, C> {
    #[inline]
    fn drop(&mut self) {
        if const { is_huge::<I::Item>() } {
            return with_room_to_free(&mut self.0, |items| items.for_each(C::free));
        }
        for item in &mut self.0 {
            C::free(item);
        }
    }
}

/// Frees every item, even if freeing one of them panics.
#[inline]
pub(crate) fn free_all<C: FreeAndCopy<I::Item>, I: IntoIterator>(items: I) {
    if const { is_huge::<I::Item>() } {
        return with_room_to_free(items.into_iter(), |items| rest::<C, _>(items).for_each(C::free));
    }
    for item in rest::<C, _>(items.into_iter()) {
        C::free(item);
    }
}

/// Calls `free` with room to move huge `items` about, unless there is nothing in them to free.
fn with_room_to_free<I: Iterator>(items: I, free: impl FnOnce(I)) {
    if needs_drop::<I::Item>() && !is_empty(&items) {
        make_room_for(size_of::<I::Item>(), || free(items));
    }
}

/// Making room for huge items may map a new stack, which an empty run is spared.
fn is_empty(items: &impl Iterator) -> bool {
    items.size_hint().1 == Some(0)
}

/// Maps `items` into a vector, which `C` frees if it stays half built.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn collect<C: FreeAndCopy<Y>, X, Y, E>(
    items: impl Iterator<Item = X>,
    mut f: impl FnMut(X) -> Result<Y, E>,
) -> Result<Vec<Y>, E> {
    if const { is_huge::<(X, Y)>() } {
        if is_empty(&items) {
            return Ok(Vec::new());
        }
        return make_room_for(size_of::<(X, Y)>(), || collect_held::<C, _, _, _>(items, f));
    }
    if const { !needs_drop::<Y>() } {
        let mut done = Vec::with_capacity(items.size_hint().0);
        for item in items {
            done.push(f(item)?);
        }
        return Ok(done);
    }
    collect_held::<C, _, _, _>(items, f)
}

/// [`collect`], with the vector held so that an error or a panic frees it.
#[cfg_attr(not(debug_assertions), inline(always))]
fn collect_held<C: FreeAndCopy<Y>, X, Y, E>(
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
pub(crate) fn map_all<C: FreeAndCopy<X>, D: FreeAndCopy<Y>, X, Y, E>(
    items: impl Iterator<Item = X>,
    f: impl FnMut(X) -> Result<Y, E>,
) -> Result<Vec<Y>, E> {
    if const { !needs_drop::<(X, Y)>() && !is_huge::<(X, Y)>() } {
        items.map(f).collect()
    } else {
        collect::<D, _, _, _>(rest::<C, _>(items), f)
    }
}
