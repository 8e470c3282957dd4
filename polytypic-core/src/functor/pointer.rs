//! Pointers to one value: `Box`, `Rc`, `Arc`, `Cow` and shared references.

#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc;
use alloc::{borrow::Cow, boxed::Box, rc::Rc};
use core::marker::PhantomData;

use super::{Context, Each, EachMut, Map, MapRef, Mismatch, Own, Policy, Zip, ZipRef, copy, hold, own_as, refuse};
use crate::view::needs;

/// The methods take the target's code, so that only shared pointers ask it for a copy.
pub trait Pointer: Sized {
    type Target;

    fn get(&self) -> &Self::Target;
    fn new(target: Self::Target) -> Self;
    fn is_shared(&self) -> bool;
    fn make_mut<C: Own<Self::Target>>(&mut self) -> &mut Self::Target;
    fn take<C: Own<Self::Target>>(self) -> Self::Target;
    /// Gives up this pointer, and returns the target if it was the last.
    fn release(self) -> Option<Self::Target>;
    fn dup<C: Own<Self::Target>, P: Policy>(&self) -> Result<Self, P::Error>;
}

/// The same kind of pointer, to a `Y`.
pub trait Repoint<Y>: Pointer {
    type Out: Pointer<Target = Y>;
}

impl<X> Pointer for Box<X> {
    type Target = X;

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
    fn dup<C: Own<X>, P: Policy>(&self) -> Result<Self, P::Error> {
        C::dup::<P>(self).map(Box::new)
    }
}

impl<X, Y> Repoint<Y> for Box<X> {
    type Out = Box<Y>;
}

macro_rules! counted {
    ($Rc:ident) => {
        impl<X> Pointer for $Rc<X> {
            type Target = X;

            #[inline]
            fn get(&self) -> &X {
                self
            }

            #[inline]
            fn new(target: X) -> Self {
                $Rc::new(target)
            }

            #[inline]
            fn is_shared(&self) -> bool {
                $Rc::strong_count(self) > 1
            }

            #[inline]
            fn make_mut<C: Own<X>>(&mut self) -> &mut X {
                if $Rc::get_mut(self).is_none() {
                    let fresh = $Rc::new(copy::<C, X>(self));
                    Ptr::<C>::free(core::mem::replace(self, fresh));
                }
                $Rc::get_mut(self).unwrap_or_else(|| unreachable!("a new pointer has one owner"))
            }

            #[inline]
            fn take<C: Own<X>>(self) -> X {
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
        }

        impl<X, Y> Repoint<Y> for $Rc<X> {
            type Out = $Rc<Y>;
        }
    };
}

counted!(Rc);
#[cfg(target_has_atomic = "ptr")]
counted!(Arc);

impl<X: Clone> Pointer for Cow<'_, X> {
    type Target = X;

    fn get(&self) -> &X {
        self
    }

    fn new(target: X) -> Self {
        Cow::Owned(target)
    }

    fn is_shared(&self) -> bool {
        matches!(self, Cow::Borrowed(_))
    }

    fn make_mut<C: Own<X>>(&mut self) -> &mut X {
        if let Cow::Borrowed(target) = *self {
            *self = Cow::Owned(copy::<C, X>(target));
        }
        self.to_mut()
    }

    fn take<C: Own<X>>(mut self) -> X {
        self.make_mut::<C>();
        self.into_owned()
    }

    fn release(self) -> Option<X> {
        (!self.is_shared()).then(|| self.into_owned())
    }

    fn dup<C: Own<X>, P: Policy>(&self) -> Result<Self, P::Error> {
        match self {
            Cow::Borrowed(target) => Ok(Cow::Borrowed(target)),
            Cow::Owned(target) => C::dup::<P>(target).map(Cow::Owned),
        }
    }
}

impl<'r, X: Clone, Y: Clone + 'r> Repoint<Y> for Cow<'r, X> {
    type Out = Cow<'r, Y>;
}

impl<X> Pointer for &X {
    type Target = X;

    fn get(&self) -> &X {
        self
    }

    fn new(_: X) -> Self {
        refuse!(needs::Ownership, Self)
    }

    fn is_shared(&self) -> bool {
        true
    }

    fn make_mut<C>(&mut self) -> &mut X {
        refuse!(needs::Ownership, Self)
    }

    fn take<C: Own<X>>(self) -> X {
        copy::<C, X>(self)
    }

    fn release(self) -> Option<X> {
        None
    }

    fn dup<C, P: Policy>(&self) -> Result<Self, P::Error> {
        Ok(self)
    }
}

impl<'r, X, Y: 'r> Repoint<Y> for &'r X {
    type Out = &'r Y;
}

/// A pointer to a target of code `C`.
pub struct Ptr<C>(PhantomData<C>);
/// The same, but the pointer disappears from the result.
pub struct Unwrap<C>(PhantomData<C>);
/// A value of code `C` whose result goes behind the pointer `P`.
pub struct Wrap<P, C>(PhantomData<(P, C)>);

own_as!([C] Unwrap<C> => Ptr<C>);
own_as!([P, C] Wrap<P, C> => C);

impl<P: Pointer, C: Own<P::Target>> Own<P> for Ptr<C> {
    #[inline]
    fn free(x: P) {
        if let Some(target) = x.release() {
            C::free(target);
        }
    }

    #[inline]
    fn dup<Po: Policy>(x: &P) -> Result<P, Po::Error> {
        x.dup::<C, Po>()
    }
}

#[inline]
fn follow<'a, P: Pointer>(x: &'a P, cx: &mut impl Context) -> &'a P::Target {
    if x.is_shared() {
        cx.note_shared();
    }
    x.get()
}

impl<'a, P: Pointer, C: Each<'a, P::Target, Cx>, Cx: Context> Each<'a, P, Cx> for Ptr<C> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each(x: &'a P, cx: &mut Cx) -> Result<(), Cx::Error> {
        C::each(follow(x, cx), cx)
    }
}

impl<P: Pointer, C: EachMut<P::Target, Cx>, Cx: Context> EachMut<P, Cx> for Ptr<C> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each_mut(x: &mut P, cx: &mut Cx) -> Result<(), Cx::Error> {
        if x.is_shared() && !C::touches(x.get(), cx, false) {
            return Ok(());
        }
        C::each_mut(x.make_mut::<C>(), cx)
    }
}

impl<P: Repoint<C::Out>, X, C: Map<X, Cx>, Cx: Context> Map<P, Cx> for Ptr<C>
where
    P: Pointer<Target = X>,
{
    type Out = P::Out;
    type Code = Ptr<C::Code>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn map(x: P, cx: &mut Cx) -> Result<P::Out, Cx::Error> {
        C::map(x.take::<C>(), cx).map(Pointer::new)
    }
}

impl<'a, P: Pointer<Target = X>, X: 'a, C: MapRef<'a, X, Cx>, Cx: Context> MapRef<'a, P, Cx> for Ptr<C>
where
    P: Repoint<C::Out>,
{
    type Out = P::Out;
    type Code = Ptr<C::Code>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn map_ref(x: &'a P, cx: &mut Cx) -> Result<P::Out, Cx::Error> {
        C::map_ref(follow(x, cx), cx).map(Pointer::new)
    }
}

impl<P: Pointer<Target = X>, X, Q: Pointer, C: Zip<X, Q::Target, Cx>, Cx: Mismatch> Zip<P, Q, Cx> for Ptr<C>
where
    P: Repoint<C::Out>,
{
    type Out = P::Out;
    type Code = Ptr<C::Code>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn zip(x: P, y: Q, cx: &mut Cx) -> Result<P::Out, Cx::Error> {
        let y = hold(y, Self::free);
        let x = hold(x.take::<C>(), C::free);
        let y = y.take().take::<C>();
        C::zip(x.take(), y, cx).map(Pointer::new)
    }
}

impl<'a, P: Pointer, Q: Pointer, C, Cx: Mismatch> ZipRef<'a, P, Q, Cx> for Ptr<C>
where
    C: ZipRef<'a, P::Target, Q::Target, Cx>,
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn zip_ref(x: &'a P, y: &'a Q, cx: &mut Cx) -> Result<(), Cx::Error> {
        C::zip_ref(follow(x, cx), follow(y, cx), cx)
    }
}

impl<P: Pointer, C: Map<P::Target, Cx>, Cx: Context> Map<P, Cx> for Unwrap<C> {
    type Out = C::Out;
    type Code = C::Code;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn map(x: P, cx: &mut Cx) -> Result<C::Out, Cx::Error> {
        C::map(x.take::<C>(), cx)
    }
}

impl<'a, P: Pointer, C: MapRef<'a, P::Target, Cx>, Cx: Context> MapRef<'a, P, Cx> for Unwrap<C> {
    type Out = C::Out;
    type Code = C::Code;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn map_ref(x: &'a P, cx: &mut Cx) -> Result<C::Out, Cx::Error> {
        C::map_ref(x.get(), cx)
    }
}

impl<P: Pointer<Target = C::Out>, X, C: Map<X, Cx>, Cx: Context> Map<X, Cx> for Wrap<P, C> {
    type Out = P;
    type Code = Ptr<C::Code>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn map(x: X, cx: &mut Cx) -> Result<P, Cx::Error> {
        C::map(x, cx).map(P::new)
    }
}
