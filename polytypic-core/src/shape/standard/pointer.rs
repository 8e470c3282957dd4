//! Pointers to one value: their trait, their view and their codes.

use core::{cmp::Ordering, hash::Hasher, marker::PhantomData, mem::needs_drop};

use super::{Refill, behind};
use crate::{
    base::{hold, is_huge, with_room_for},
    shape::{
        Allocation, AtField, Compare, Context, Each, EachMut, Facts, FreeAndCopy, Fuel, Holding, IfStatic, Lift, Map,
        MapRef, Mismatch, Policy, Rank, Rebuild, Supply, View, Visit, VisitMut, Whole, Zip, ZipRef, by_arguments,
        free_and_copy_as, list,
        reflect::{Kind, Type},
    },
};

/// A pointer to one value. The methods take the target's code, so that only shared pointers ask it for a copy.
pub trait Pointer: Sized {
    /// What it points to.
    type Target;
    /// [`View::Links`], given the target's.
    type Links<Inner>;

    /// How it holds the target.
    const HOLDING: Holding;
    /// Whether it is newer than version 1 of the stored forms.
    const IS_NEWER: bool = false;

    /// The target.
    fn get(&self) -> &Self::Target;
    /// A pointer to `target`. A reference is never asked for one.
    fn new(target: Self::Target) -> Self;
    /// Whether others may hold the target too.
    fn is_shared(&self) -> bool;
    /// The target, copied first if it is shared. A reference is never asked for it.
    fn make_mut<C: FreeAndCopy<Self::Target>>(&mut self) -> &mut Self::Target;
    /// The target, or a copy if it is shared.
    fn take<C: FreeAndCopy<Self::Target>>(self) -> Self::Target;
    /// Gives up this pointer, and returns the target if it was the last.
    fn release(self) -> Option<Self::Target>;
    /// A pointer to the same target if it can be shared, and otherwise to a copy.
    fn dup<C: FreeAndCopy<Self::Target>, P: Policy>(&self) -> Result<Self, P::Error>;

    /// Whether it is shared, and `f` of the target says to leave it so. One that is never shared overrides this,
    /// so that `f` is not even compiled.
    #[inline]
    fn stays_shared(&self, f: impl FnOnce(&Self::Target) -> bool) -> bool {
        self.is_shared() && f(self.get())
    }

    /// [`View::rebuild`]. One that can share its target lets the visitor choose to.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rebuild<'a, 's, V: View<Self::Target>, Cx: Rebuild<'a, 's>>(&'a self, cx: &mut Cx) -> Result<Self, Cx::Error>
    where
        Self: 's,
    {
        cx.rebuild::<V, _>(self.get()).map(Self::new)
    }

    /// [`View::allocation`], for a counted pointer to override.
    #[inline]
    fn allocation(&self) -> Option<Allocation> {
        None
    }

    /// [`View::is_exclusive`], for a counted pointer to override.
    #[inline]
    fn is_exclusive(&mut self) -> bool {
        !self.is_shared()
    }

    /// [`View::visit_if_apart`] with the view `W`, for a counted pointer to override.
    #[inline]
    fn visit_if_apart<'a, W: View<Self>, Cx: Visit<'a, 'static>>(&'a self, _: &mut Cx) -> Result<(), Cx::Error>
    where
        Self: 'static,
    {
        Ok(())
    }
}

/// The view of a pointer to a target with view `V`.
pub struct PointerView<V>(PhantomData<V>);

impl<P: Pointer + Lift<list!(P::Target)>, V: View<P::Target>> View<P> for PointerView<V> {
    type Survey<F: Fuel> = F::Item<V, P::Target>;
    type First = V::First;
    type Last = V::Last;
    type Links = P::Links<V::Links>;

    const FACTS: &'static Facts =
        &Facts { sole: true, ..Facts::container::<P>('*', P::HOLDING, &[V::FACTS]) }.newer(P::IS_NEWER);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each<'a, 's, Cx: Visit<'a, 's>>(cx: &mut Cx, x: &'a P) -> Result<(), Cx::Error>
    where
        P: 's,
    {
        behind!(x.is_shared(), cx, AtField::<Cx, V, P::Target>::VISIT(cx, x.get()))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each_mut<'s, Cx: VisitMut<'s>>(cx: &mut Cx, x: &mut P) -> Result<(), Cx::Error>
    where
        P: 's,
    {
        if matches!(P::HOLDING, Holding::Borrowed) || x.stays_shared(|target| !cx.wants::<V, _>(target, false)) {
            return Ok(());
        }
        AtField::<Cx, V, P::Target>::VISIT_MUT(cx, x.make_mut::<Whole<V>>())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn zip<'a, 's, Cx: Compare<'a, 's>>(x: &'a P, y: &'a P, cx: &mut Cx) -> Result<(), Cx::Error>
    where
        P: 's,
    {
        behind!(x.is_shared() || y.is_shared(), cx, cx.compare::<V, P::Target>(x.get(), y.get()))
    }

    #[inline(always)]
    fn order<'a, Cx: Rank<'a>>(x: &'a P, y: &'a P, cx: &mut Cx) -> Result<(), Ordering>
    where
        P: 'static,
    {
        cx.compare::<V, P::Target>(x.get(), y.get())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rebuild<'a, 's, Cx: Rebuild<'a, 's>>(x: &'a P, cx: &mut Cx) -> Result<P, Cx::Error>
    where
        P: 's,
    {
        with_room_for!(P::Target, x.rebuild::<V, Cx>(cx))
    }

    #[inline]
    fn free(x: P) {
        Ptr::<Whole<V>>::free(x);
    }

    #[inline]
    fn hash(_: &P, _: &mut impl Hasher) {}

    #[inline]
    fn kind() -> Kind
    where
        P: 'static,
    {
        Kind::Pointer(Type::viewed::<V, P::Target>())
    }

    #[inline]
    fn construct(supply: &mut impl Supply) -> Option<P>
    where
        P: 'static,
    {
        with_room_for!(P::Target, {
            let target = supply.field::<V, P::Target>()?;
            if const { matches!(P::HOLDING, Holding::Borrowed) } {
                Whole::<V>::free(target);
                return None;
            }
            Some(P::new(target))
        })
    }

    #[inline]
    fn allocation(x: &P) -> Option<Allocation> {
        x.allocation()
    }

    #[inline]
    fn is_exclusive(x: &mut P) -> bool {
        x.is_exclusive()
    }

    #[inline]
    fn visit_if_apart<'a, Cx: Visit<'a, 'static>>(x: &'a P, cx: &mut Cx) -> Result<(), Cx::Error>
    where
        P: 'static,
    {
        x.visit_if_apart::<Self, Cx>(cx)
    }

    #[inline]
    fn if_static<K: IfStatic<P>>(k: K) -> K::Out {
        by_arguments::<list!(V), list!(P::Target), P, K>(k)
    }
}

/// A pointer to a target of code `C`.
pub struct Ptr<C>(PhantomData<C>);
/// The same, but the pointer disappears from the result.
pub struct Unwrap<C>(PhantomData<C>);
/// A value of code `C` whose result goes behind the pointer `P`.
pub struct Wrap<P, C>(PhantomData<(P, C)>);

free_and_copy_as!([C] Unwrap<C> => Ptr<C>);
free_and_copy_as!([P, C] Wrap<P, C> => C);

impl<P: Pointer, C: FreeAndCopy<P::Target>> FreeAndCopy<P> for Ptr<C> {
    #[inline]
    fn free(x: P) {
        // A huge target with nothing to free need not come onto the stack at all.
        if const { is_huge::<P::Target>() && !needs_drop::<P::Target>() } {
            return drop(x);
        }
        with_room_for!(P::Target, {
            if let Some(target) = x.release() {
                C::free(target);
            }
        })
    }

    #[inline]
    fn dup<Po: Policy>(x: &P) -> Result<P, Po::Error> {
        with_room_for!(P::Target, x.dup::<C, Po>())
    }
}

impl<'a, P: Pointer, C: Each<'a, P::Target, Cx>, Cx: Context> Each<'a, P, Cx> for Ptr<C> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each(x: &'a P, cx: &mut Cx) -> Result<(), Cx::Error> {
        behind!(x.is_shared(), cx, C::each(x.get(), cx))
    }
}

impl<P: Pointer<Target = X> + Refill<X>, X, C: EachMut<X, Cx>, Cx: Context> EachMut<P, Cx> for Ptr<C> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each_mut(x: &mut P, cx: &mut Cx) -> Result<(), Cx::Error> {
        if x.stays_shared(|target| !C::touches(target, cx, false)) {
            return Ok(());
        }
        C::each_mut(x.make_mut::<C>(), cx)
    }
}

impl<P: Refill<C::Out, Out: Pointer<Target = C::Out>>, X, C: Map<X, Cx>, Cx: Context> Map<P, Cx> for Ptr<C>
where
    P: Pointer<Target = X>,
{
    type Out = P::Out;
    type Code = Ptr<C::Code>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn map(x: P, cx: &mut Cx) -> Result<P::Out, Cx::Error> {
        with_room_for!((X, C::Out), C::map(x.take::<C>(), cx).map(Pointer::new))
    }
}

impl<'a, P: Pointer<Target = X>, X: 'a, C: MapRef<'a, X, Cx>, Cx: Context> MapRef<'a, P, Cx> for Ptr<C>
where
    P: Refill<C::Out, Out: Pointer<Target = C::Out>>,
{
    type Out = P::Out;
    type Code = Ptr<C::Code>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn map_ref(x: &'a P, cx: &mut Cx) -> Result<P::Out, Cx::Error> {
        with_room_for!(C::Out, behind!(x.is_shared(), cx, C::map_ref(x.get(), cx).map(Pointer::new)))
    }
}

impl<P: Pointer<Target = X>, X, Q: Pointer, C: Zip<X, Q::Target, Cx>, Cx: Mismatch> Zip<P, Q, Cx> for Ptr<C>
where
    P: Refill<C::Out, Out: Pointer<Target = C::Out>>,
{
    type Out = P::Out;
    type Code = Ptr<C::Code>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn zip(x: P, y: Q, cx: &mut Cx) -> Result<P::Out, Cx::Error> {
        with_room_for!((X, Q::Target), {
            let y = hold(y, Self::free);
            let x = hold(x.take::<C>(), C::free);
            let y = y.take().take::<C>();
            C::zip(x.take(), y, cx).map(Pointer::new)
        })
    }
}

impl<'a, P: Pointer, Q: Pointer, C, Cx: Mismatch> ZipRef<'a, P, Q, Cx> for Ptr<C>
where
    C: ZipRef<'a, P::Target, Q::Target, Cx>,
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn zip_ref(x: &'a P, y: &'a Q, cx: &mut Cx) -> Result<(), Cx::Error> {
        behind!(x.is_shared() || y.is_shared(), cx, C::zip_ref(x.get(), y.get(), cx))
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
        behind!(x.is_shared(), cx, C::map_ref(x.get(), cx))
    }
}

impl<P: Pointer<Target = C::Out> + Refill<C::Out>, X, C: Map<X, Cx>, Cx: Context> Map<X, Cx> for Wrap<P, C> {
    type Out = P;
    type Code = Ptr<C::Code>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn map(x: X, cx: &mut Cx) -> Result<P, Cx::Error> {
        C::map(x, cx).map(P::new)
    }
}
