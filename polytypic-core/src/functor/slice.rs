//! Sequences that may share their items: slices behind `Rc`, `Arc`, `Cow` and `&`.

#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc;
use alloc::{borrow::Cow, rc::Rc, vec::Vec};

use super::{
    Lenient, Own, Policy, Strict, free_all, hold, infallible, refuse,
    sequence::{Resequence, Sequence, dup_items},
};
use crate::{stack::as_deep_as, view::needs};

fn copy_items<C: Own<X>, X>(items: &[X]) -> Vec<X> {
    infallible(dup_items::<C, Strict, X>(items.iter()))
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
