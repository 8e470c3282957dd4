//! The pointers that do not count their owners: `Box`, `Pin<Box<_>>`, `Cow` and shared references.

use alloc::{borrow::Cow, boxed::Box};
use core::pin::Pin;

use super::walk;
use crate::shape::{FreeAndCopy, Holding, Pointer, PointerView, Policy, Rebuild, Refill, View, copy};

/// A type that is `Unpin`, if it `IS_PINNED`. Generated code asks this of the target of whatever is called `Pin`, and a
/// probe says whether that is the standard one.
#[diagnostic::on_unimplemented(message = "`{Self}` must be `Unpin`, to be moved in and out of a `Pin<Box<_>>`")]
pub trait UnpinIf<const IS_PINNED: bool>: Sized {
    /// [`Pin::into_inner`]
    fn unpin(_: Pin<Box<Self>>) -> Box<Self> {
        unreachable!("it is not pinned")
    }

    /// [`Pin::get_mut`]
    fn unpin_mut(_: &mut Pin<Box<Self>>) -> &mut Self {
        unreachable!("it is not pinned")
    }
}

impl<X> UnpinIf<false> for X {}

impl<X: Unpin> UnpinIf<true> for X {
    #[inline]
    fn unpin(pinned: Pin<Box<X>>) -> Box<X> {
        Pin::into_inner(pinned)
    }

    #[inline]
    fn unpin_mut(pinned: &mut Pin<Box<X>>) -> &mut X {
        pinned
    }
}

/// A pointer that is the only owner of any target with the `$bound`.
macro_rules! boxed {
    ($Boxed:ident, $bound:path, $new:expr, $into_box:expr, $get_mut:expr, newer: $newer:literal) => {
        walk!([X: $bound] $Boxed<X>, [X] => PointerView<X::View>);

        impl<X: $bound> Pointer for $Boxed<X> {
            type Target = X;
            type Links<Inner> = Inner;

            const HOLDING: Holding = Holding::Owned;
            const IS_NEWER: bool = $newer;

            #[inline]
            fn get(&self) -> &X {
                self
            }

            #[inline]
            fn new(target: X) -> Self {
                $new(target)
            }

            #[inline]
            fn is_shared(&self) -> bool {
                false
            }

            #[inline]
            fn stays_shared(&self, _: impl FnOnce(&X) -> bool) -> bool {
                false
            }

            #[inline]
            fn make_mut<C>(&mut self) -> &mut X {
                $get_mut(self)
            }

            #[inline]
            fn take<C>(self) -> X {
                *$into_box(self)
            }

            #[inline]
            fn release(self) -> Option<X> {
                Some(*$into_box(self))
            }

            #[inline]
            fn dup<C: FreeAndCopy<X>, P: Policy>(&self) -> Result<Self, P::Error> {
                C::dup::<P>(self).map($new)
            }
        }

        impl<X, Y> Refill<Y> for $Boxed<X> {
            type Out = $Boxed<Y>;
        }
    };
}

type PinnedBox<X> = Pin<Box<X>>;

boxed!(Box, Sized, Box::new, core::convert::identity, core::convert::identity, newer: false);
boxed!(PinnedBox, UnpinIf<true>, Box::pin, UnpinIf::<true>::unpin, UnpinIf::<true>::unpin_mut, newer: true);

walk!(['r, X: Clone] Cow<'r, X>, [X] => PointerView<X::View>);

impl<X: Clone> Pointer for Cow<'_, X> {
    type Target = X;
    type Links<Inner> = Inner;

    const HOLDING: Holding = Holding::OwnedOnWrite;

    fn get(&self) -> &X {
        self
    }

    fn new(target: X) -> Self {
        Cow::Owned(target)
    }

    fn is_shared(&self) -> bool {
        matches!(self, Cow::Borrowed(_))
    }

    fn make_mut<C: FreeAndCopy<X>>(&mut self) -> &mut X {
        if let Cow::Borrowed(target) = *self {
            *self = Cow::Owned(copy::<C, X>(target));
        }
        self.to_mut()
    }

    fn take<C: FreeAndCopy<X>>(mut self) -> X {
        self.make_mut::<C>();
        self.into_owned()
    }

    fn release(self) -> Option<X> {
        (!self.is_shared()).then(|| self.into_owned())
    }

    fn dup<C: FreeAndCopy<X>, P: Policy>(&self) -> Result<Self, P::Error> {
        match self {
            Cow::Borrowed(target) => Ok(Cow::Borrowed(target)),
            Cow::Owned(target) => C::dup::<P>(target).map(Cow::Owned),
        }
    }
}

impl<'r, X: Clone, Y: Clone + 'r> Refill<Y> for Cow<'r, X> {
    type Out = Cow<'r, Y>;
}

walk!(['r, X] &'r X, [X] => PointerView<X::View>);

impl<X> Pointer for &X {
    type Target = X;
    type Links<Inner> = Inner;

    const HOLDING: Holding = Holding::Borrowed;

    fn get(&self) -> &X {
        self
    }

    fn new(_: X) -> Self {
        unreachable!("a reference is neither made nor changed")
    }

    fn is_shared(&self) -> bool {
        true
    }

    fn make_mut<C>(&mut self) -> &mut X {
        unreachable!("a reference is neither made nor changed")
    }

    fn take<C: FreeAndCopy<X>>(self) -> X {
        copy::<C, X>(self)
    }

    fn release(self) -> Option<X> {
        None
    }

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
