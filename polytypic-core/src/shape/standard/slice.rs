//! Sequences that may share their items: slices behind `Rc`, `Arc`, `Cow` and `&`.

#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc;
use alloc::{borrow::Cow, rc::Rc, vec::Vec};
use core::mem::needs_drop;

#[cfg(feature = "triomphe")]
use triomphe::Arc as TriompheArc;

use super::{sequence::dup_items, walk};
#[cfg(target_has_atomic = "ptr")]
use crate::shape::Link;
use crate::{
    base::{as_deep_as, hold, infallible, is_huge},
    shape::{
        Convert, FreeAndCopy, GenericView, Holding, Lenient, MapRef, Policy, Rebuild, Refill, Sequence, Strict, View,
        Visited, free_all, list,
    },
};

fn copy_items<C: FreeAndCopy<X>, X>(items: &[X]) -> Vec<X> {
    infallible(dup_items::<C, Strict, X>(items.iter()))
}

fn at_once<R>(f: impl FnOnce() -> R) -> R {
    f()
}

/// Runs `f` while no other thread does. Safe Rust has no step that gives up a slice only if it is
/// shared, and two threads that both found one shared would leave the second to drop it natively.
#[cfg(target_has_atomic = "ptr")]
fn in_turn<R>(f: impl FnOnce() -> R) -> R {
    #[cfg(feature = "std-types")]
    let _turn = {
        static TURN: std::sync::Mutex<()> = std::sync::Mutex::new(());
        std::thread_local!(static OURS: core::cell::Cell<bool> = const { core::cell::Cell::new(false) });
        // If the other owner is not freed here, `f` may drop items after all, and they may come back.
        (!OURS.replace(true)).then(|| hold(TURN.lock(), |_| OURS.set(false)))
    };
    f()
}

macro_rules! move_out {
    ($Rc:ident, $move_out:ident) => {
        /// Safe Rust can move items out of a counted slice only by way of a counted array. If there are
        /// other owners, the slice comes back, unless it is to be `given_up`.
        fn $move_out<X>(slice: $Rc<[X]>, given_up: bool) -> Result<Vec<X>, $Rc<[X]>> {
            fn as_array<X, const N: usize>(slice: $Rc<[X]>, given_up: bool) -> Result<Vec<X>, $Rc<[X]>> {
                let array = $Rc::<[X; N]>::try_from(slice)?;
                if given_up {
                    return Ok($Rc::into_inner(array).map(Vec::from).unwrap_or_default());
                }
                $Rc::try_unwrap(array).map(Vec::from).map_err(|shared| shared as $Rc<[X]>)
            }
            match slice.len() {
                0 => Ok(Vec::new()),
                _ if const { is_huge::<X>() } => Err(slice),
                1 => as_array::<X, 1>(slice, given_up),
                2 => as_array::<X, 2>(slice, given_up),
                3 => as_array::<X, 3>(slice, given_up),
                4 => as_array::<X, 4>(slice, given_up),
                5 => as_array::<X, 5>(slice, given_up),
                6 => as_array::<X, 6>(slice, given_up),
                7 => as_array::<X, 7>(slice, given_up),
                8 => as_array::<X, 8>(slice, given_up),
                _ => Err(slice),
            }
        }
    };
}

/// `$alone` runs a closure with no other thread freeing the same slice.
macro_rules! counted_slice {
    ($Rc:ident, $move_out:ident, $alone:expr, $links:ty $(, weak: $weak:expr)? $(, newer: $newer:literal)?) => {
        walk!([X] $Rc<[X]>, [X] => GenericView<list!(X::View)>);

        impl<X> Sequence for $Rc<[X]> {
            type Item = X;

            $(const IS_NEWER: bool = $newer;)?

            crate::__counted_items!($links, |this| $Rc::strong_count(this) > 1, |this| {
                $Rc::strong_count(this) > 1 $(|| $weak(this) > 0)?
            });

            #[inline]
            fn get(&self) -> impl ExactSizeIterator<Item = &X> {
                self.iter()
            }

            #[inline]
            fn new(items: Vec<X>) -> Self {
                items.into()
            }

            fn make_mut<C: FreeAndCopy<X>>(&mut self) -> impl Iterator<Item = &mut X> {
                if $Rc::get_mut(self).is_none() {
                    let fresh = copy_items::<C, X>(self).into();
                    core::mem::replace(self, fresh).free::<C>();
                }
                $Rc::get_mut(self).into_iter().flatten()
            }

            fn take<C: FreeAndCopy<X>>(self) -> impl Iterator<Item = X> {
                let copy = |slice| copy_items::<C, X>(hold(slice, Self::free::<C>).get());
                $move_out(self, false).unwrap_or_else(copy).into_iter()
            }

            fn free<C: FreeAndCopy<X>>(self) {
                // Such items are left where they are, which matters if they are huge.
                if const { !needs_drop::<X>() } {
                    return;
                }
                // A longer slice has to be dropped natively. While copies of its items share all that
                // is behind a counted pointer, that goes only as deep as making the copies did.
                let copy = |slice: &Self| dup_items::<C, Lenient, X>(slice.iter());
                let items = $move_out(self, true).or_else(|slice| {
                    let last = $alone(|| Some(slice).filter(|slice| !slice.is_shared()));
                    last.map_or(Ok(Vec::new()), |slice| as_deep_as(slice, copy, drop))
                });
                free_all::<C, _>(items.unwrap_or_default());
            }

            #[inline]
            fn dup<C, P: Policy>(&self) -> Result<Self, P::Error> {
                Ok(self.clone())
            }

            #[inline]
            fn rebuild<'a, 's, V: View<X>, Cx: Rebuild<'a, 's>>(&'a self, cx: &mut Cx) -> Result<Self, Cx::Error>
            where
                Self: 's,
            {
                let through = |cx: &mut Cx| Convert::<Self, Visited<'s, V>>::map_ref(self, cx);
                cx.pointer(self, |cx| if V::FLAT && !Cx::CHANGES_FLAT { Ok(self.clone()) } else { through(cx) })
            }
        }

        impl<X, Y> Refill<[Y]> for $Rc<[X]> {
            type Out = $Rc<[Y]>;
        }
    };
}

move_out!(Rc, move_out_of_rc);
counted_slice!(Rc, move_out_of_rc, at_once, __Inner, weak: Rc::weak_count);
#[cfg(target_has_atomic = "ptr")]
move_out!(Arc, move_out_of_arc);
#[cfg(target_has_atomic = "ptr")]
counted_slice!(Arc, move_out_of_arc, in_turn, Link<Self>, weak: Arc::weak_count);

/// It has no way to become an array.
#[cfg(feature = "triomphe")]
fn move_out_of_triomphe<X>(slice: TriompheArc<[X]>, _given_up: bool) -> Result<Vec<X>, TriompheArc<[X]>> {
    if slice.is_empty() { Ok(Vec::new()) } else { Err(slice) }
}

#[cfg(feature = "triomphe")]
counted_slice!(TriompheArc, move_out_of_triomphe, in_turn, Link<Self>, newer: true);

walk!(['r, X: Clone] Cow<'r, [X]>, [X] => GenericView<list!(X::View)>);

impl<X: Clone> Sequence for Cow<'_, [X]> {
    type Item = X;
    type Links<Inner> = Inner;

    const HOLDING: Holding = Holding::OwnedOnWrite;

    fn get(&self) -> impl ExactSizeIterator<Item = &X> {
        self.iter()
    }

    fn new(items: Vec<X>) -> Self {
        Cow::Owned(items)
    }

    fn is_shared(&self) -> bool {
        matches!(self, Cow::Borrowed(_))
    }

    fn make_mut<C: FreeAndCopy<X>>(&mut self) -> impl Iterator<Item = &mut X> {
        if let Cow::Borrowed(items) = *self {
            *self = Cow::Owned(copy_items::<C, X>(items));
        }
        self.to_mut().iter_mut()
    }

    fn take<C: FreeAndCopy<X>>(self) -> impl Iterator<Item = X> {
        match self {
            Cow::Borrowed(items) => copy_items::<C, X>(items).into_iter(),
            Cow::Owned(items) => items.into_iter(),
        }
    }

    fn free<C: FreeAndCopy<X>>(self) {
        if let Cow::Owned(items) = self {
            free_all::<C, _>(items);
        }
    }

    fn dup<C: FreeAndCopy<X>, P: Policy>(&self) -> Result<Self, P::Error> {
        match self {
            Cow::Borrowed(items) => Ok(Cow::Borrowed(items)),
            Cow::Owned(items) => dup_items::<C, P, X>(items.iter()).map(Cow::Owned),
        }
    }
}

impl<'r, X: Clone, Y: Clone + 'r> Refill<[Y]> for Cow<'r, [X]> {
    type Out = Cow<'r, [Y]>;
}

walk!(['r, X] &'r [X], [X] => GenericView<list!(X::View)>);

impl<X> Sequence for &[X] {
    type Item = X;
    type Links<Inner> = Inner;

    const HOLDING: Holding = Holding::Borrowed;

    fn get(&self) -> impl ExactSizeIterator<Item = &X> {
        self.iter()
    }

    fn new(_: Vec<X>) -> Self {
        unreachable!("a reference is never made")
    }

    fn is_shared(&self) -> bool {
        true
    }

    fn make_mut<C: FreeAndCopy<X>>(&mut self) -> impl Iterator<Item = &mut X> {
        core::iter::empty()
    }

    fn take<C: FreeAndCopy<X>>(self) -> impl Iterator<Item = X> {
        copy_items::<C, X>(self).into_iter()
    }

    fn free<C>(self) {}

    fn dup<C, P: Policy>(&self) -> Result<Self, P::Error> {
        Ok(self)
    }

    #[inline]
    fn rebuild<'a, 's, V: View<X>, Cx: Rebuild<'a, 's>>(&'a self, _: &mut Cx) -> Result<Self, Cx::Error>
    where
        Self: 's,
    {
        Ok(self)
    }
}
