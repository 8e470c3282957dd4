//! The pointers: `Box`, `Rc`, `Arc`, `Cow` and shared references.

#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc;
use alloc::{borrow::Cow, boxed::Box, rc::Rc};

use super::{counted_items, walk};
#[cfg(target_has_atomic = "ptr")]
use crate::shape::Link;

use crate::{
    base::hold,
    shape::{Allocation, FreeAndCopy, Holding, Pointer, PointerView, Policy, Ptr, Rebuild, Refill, View, Visit, copy},
};

walk!([X] Box<X>, [X] => PointerView<X::View>);

impl<X> Pointer for Box<X> {
    type Target = X;
    type Links<Inner> = Inner;

    const HOLDING: Holding = Holding::Owned;

    #[inline]
    fn get(&self) -> &X {
        self
    }

    #[inline]
    fn new(target: X) -> Self {
        Box::new(target)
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
        self
    }

    #[inline]
    fn take<C>(self) -> X {
        *self
    }

    #[inline]
    fn release(self) -> Option<X> {
        Some(*self)
    }

    #[inline]
    fn dup<C: FreeAndCopy<X>, P: Policy>(&self) -> Result<Self, P::Error> {
        C::dup::<P>(self).map(Box::new)
    }
}

impl<X, Y> Refill<Y> for Box<X> {
    type Out = Box<Y>;
}

macro_rules! counted {
    ($Rc:ident, $links:ty) => {
        walk!([X] $Rc<X>, [X] => PointerView<X::View>);

        impl<X> Pointer for $Rc<X> {
            type Target = X;

            counted_items!($Rc, $links);

            #[inline]
            fn get(&self) -> &X {
                self
            }

            #[inline]
            fn new(target: X) -> Self {
                $Rc::new(target)
            }

            #[inline]
            fn make_mut<C: FreeAndCopy<X>>(&mut self) -> &mut X {
                if $Rc::get_mut(self).is_none() {
                    let fresh = $Rc::new(copy::<C, X>(self));
                    Ptr::<C>::free(core::mem::replace(self, fresh));
                }
                $Rc::get_mut(self).unwrap_or_else(|| unreachable!("a new pointer has one owner"))
            }

            #[inline]
            fn take<C: FreeAndCopy<X>>(self) -> X {
                $Rc::try_unwrap(self).unwrap_or_else(|shared| copy::<C, X>(hold(shared, Ptr::<C>::free).get()))
            }

            #[inline]
            fn release(self) -> Option<X> {
                $Rc::into_inner(self)
            }

            #[inline]
            fn dup<C, P: Policy>(&self) -> Result<Self, P::Error> {
                Ok(self.clone())
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn rebuild<'a, 's, V: View<X>, Cx: Rebuild<'a, 's>>(&'a self, cx: &mut Cx) -> Result<Self, Cx::Error>
            where
                Self: 's,
            {
                cx.counted::<PointerView<V>, Self, V, X>(self, $Rc::new)
            }
        }

        impl<X, Y> Refill<Y> for $Rc<X> {
            type Out = $Rc<Y>;
        }
    };
}

counted!(Rc, Inner);
#[cfg(target_has_atomic = "ptr")]
counted!(Arc, Link<Self>);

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
