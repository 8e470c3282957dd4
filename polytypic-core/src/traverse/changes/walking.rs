//! Changing the `T`s in a value by walking it.
//!
//! Every value on the way is treated alike. A [`Scan`] goes through its fields, and allocates nothing. At the first
//! that changes, a [`Fill`] takes over: it copies the fields before that one, puts it in, and sees to the rest.

use core::{any::Any, convert::Infallible, marker::PhantomData, mem::replace, ops::Deref};

use super::{Changer, Meeting, SharedKey, ToChildren};
use crate::{
    base::{cast, cast_mut, guard, hold_place, infallible, may_be, with_room_for},
    shape::{
        Allocation, Assured, Blame, Context, FreeAndCopy, Holding, LeafFacts, Marking, Rebuild, View, Visit, VisitMut,
        Walk, Whole, check_changing, free, needs,
    },
    traverse::{OneSort, Saved, may_hold, no_parts_sealed},
};

/// Makes the term with its children changed.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn children<T: Walk + 'static, C: Changer<T>>(
    term: &T,
    new: &mut Option<T>,
    changer: &mut C,
) -> Result<(), C::Error> {
    const { check_changing::<T::View, T>() };
    Finding::<T, C, false>::scan::<T::View, T>(changer, term, new)
}

/// Makes the value with the outermost `T`s in it changed. It may be one itself, and a `T` may be flat.
#[inline]
pub(in crate::traverse) fn anywhere<X: Walk + 'static, T: Walk + 'static, C: Changer<T>>(
    x: &X,
    new: &mut Option<X>,
    changer: &mut C,
) -> Result<(), C::Error> {
    <()>::require::<needs::Changing, X::View, X>();
    <()>::require::<needs::Changing, T::View, T>();
    (const { if T::View::FACTS.derived && !T::View::FLAT { no_children_sealed::<T> } else { || () } })();
    Finding::<T, C, true>::in_value::<X::View, X>(changer, x, new)
}

/// Fails to compile if a `T` has children in a sealed field, as a pass over one does.
fn no_children_sealed<T: Walk + 'static>() {
    struct AtSealed<T>(PhantomData<T>);

    impl<T> Context for AtSealed<T> {
        type Error = Infallible;
    }

    impl<'a, T: Walk> Visit<'a, 'static> for AtSealed<T> {
        fn visit<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<(), Infallible> {
            V::each(self, x)
        }

        fn sealed<B: Blame, V: View<X>, X: 'static>(&mut self, _: &'a X) -> Result<(), Infallible> {
            no_parts_sealed::<OneSort, T, B, V, X>();
            Ok(())
        }
    }

    let _instantiated: fn(&T) = |term| infallible(T::View::each(&mut AtSealed::<T>(PhantomData), term));
}

/// How a pass inside a value goes on from a `T` that it found with the view `V`. The compiler knows that `T` as an `X`.
pub(in crate::traverse) struct Viewed<V, X>(PhantomData<(V, X)>);

impl<T: Walk + 'static, V: View<X>, X: 'static> ToChildren<T> for Viewed<V, X> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn children<C: Changer<T>>(term: &T, new: &mut Option<T>, changer: &mut C) -> Result<(), C::Error> {
        match (cast(term), cast_mut(new)) {
            (Some(term), Some(new)) => Finding::<T, C, true>::in_fields::<V, X>(changer, term, new),
            _ => unreachable!("an `X` is a `T`"),
        }
    }

    #[inline]
    fn is_bare(term: &T) -> bool {
        cast(term).is_some_and(|term| V::each(&mut IsBare::<T>(PhantomData), term).is_ok())
    }
}

/// Fails at a field in which a pass inside a value may find a `T`.
struct IsBare<T>(PhantomData<T>);

impl<T> Context for IsBare<T> {
    type Error = ();
}

impl<'a, T: Walk> Visit<'a, 'static> for IsBare<T> {
    #[inline]
    fn visit<V: View<X>, X: 'static>(&mut self, _: &'a X) -> Result<(), ()> {
        if const { is_passed_over_anywhere::<V, X, T>() } { Ok(()) } else { Err(()) }
    }
}

/// Whether a pass inside a value has nothing to find in an `X`. It finds each `T` that `walk_mut` does, unless that is a
/// field that is marked `opaque` or `ignore`.
const fn is_passed_over_anywhere<V: View<X>, X, T: Walk>() -> bool {
    if matches!(V::FACTS.leaf, Some(LeafFacts { marking: Marking::Hidden, .. })) {
        return true;
    }
    if V::FACTS.leaf.is_some() || matches!(V::FACTS.holding, Holding::Borrowed) && V::FLAT {
        return !may_be::<T, X>();
    }
    // A `T` that is not flat can be in a flat value only as a leaf.
    V::FLAT && !T::View::FLAT && !V::FACTS.shows_leaves
}

/// The functions of the walk. Unless it looks `ANYWHERE`, a flat value is known to hold no `T`.
struct Finding<T, C, const ANYWHERE: bool>(PhantomData<(T, C)>);

impl<T: Walk + 'static, C: Changer<T>, const ANYWHERE: bool> Finding<T, C, ANYWHERE> {
    /// Whether an `X` is not looked into.
    const fn passes_over<V: View<X>, X>() -> bool {
        if ANYWHERE { is_passed_over_anywhere::<V, X, T>() } else { V::FLAT }
    }

    /// Hands the changer a `T` that has the view `V`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn child<V: View<X>, X: 'static>(changer: &mut C, child: &T, new: &mut Option<T>) -> Result<(), C::Error> {
        let hand_over = const {
            let is_marked = ANYWHERE && V::FACTS.marks != 0 && may_be::<T, X>();
            if is_marked { C::marked_child::<Viewed<V, X>> } else { C::child }
        };
        hand_over(changer, child, new)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn in_value<V: View<X>, X: 'static>(changer: &mut C, x: &X, new: &mut Option<X>) -> Result<(), C::Error> {
        const { check_changing::<V, X>() };
        if const { Self::passes_over::<V, X>() } {
            return Ok(());
        }
        if V::COUNTED
            && let Some(link) = V::allocation(x)
            && (link.shared || C::EVERY_POINTER)
        {
            return Self::in_shared::<V, X>(changer, x, link, new);
        }
        if const { may_be::<T, X>() }
            && let (Some(child), Some(new)) = (cast(x), cast_mut(new))
        {
            return Self::child::<V, X>(changer, child, new);
        }
        // A standard container is inlined. It cannot lead back to itself.
        if const { V::FACTS.derived } {
            return Self::in_derived::<V, X>(changer, x, new);
        }
        Self::in_fields::<V, X>(changer, x, new)
    }

    #[inline]
    fn in_derived<V: View<X>, X: 'static>(changer: &mut C, x: &X, new: &mut Option<X>) -> Result<(), C::Error> {
        if V::NESTS_OR_IS_LARGE {
            guard!(Self::in_derived::<V, X>(changer, x, new));
        }
        Self::scan::<V, X>(changer, x, new)
    }

    #[inline(never)]
    fn in_shared<V: View<X>, X: 'static>(
        changer: &mut C,
        pointer: &X,
        link: Allocation,
        new: &mut Option<X>,
    ) -> Result<(), C::Error> {
        let is_single = cast::<T>(pointer).is_some()
            || const { points_at::<V, X, T>() } && V::each(&mut IsChild::<T>(PhantomData), pointer).is_err();
        let key = SharedKey::of_pointer::<V, X>(link.address);
        match changer.recall(Meeting { key, is_shared: link.shared, is_single }) {
            Ok(known) => *new = known.and_then(Saved::as_pointer).map(Self::copy::<V, X>),
            Err(ticket) => {
                match (cast(pointer), cast_mut(new)) {
                    (Some(child), Some(new)) => Self::child::<V, X>(changer, child, new)?,
                    _ => Self::in_fields::<V, X>(changer, pointer, new)?,
                }
                let save = |pointer| Saved::pointer::<V, X>(Self::copy::<V, X>(pointer));
                changer.remember(ticket, || Some(save(pointer)), new.as_ref().map(save));
            }
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn in_fields<V: View<X>, X: 'static>(changer: &mut C, x: &X, new: &mut Option<X>) -> Result<(), C::Error> {
        let look_inside = const {
            match (V::FACTS.holding, V::FACTS.target()) {
                (Holding::Borrowed, _) => |_: &mut C, _: &X, _: &mut Option<X>| Ok(()),
                (_, Some(_)) => Self::in_target::<V, X>,
                (_, None) => Self::scan::<V, X>,
            }
        };
        look_inside(changer, x, new)
    }

    /// A pointer has only one field, so it is rebuilt at once.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn in_target<V: View<X>, X: 'static>(changer: &mut C, pointer: &X, new: &mut Option<X>) -> Result<(), C::Error> {
        match V::rebuild(pointer, &mut Target::<T, C, ANYWHERE>(changer, PhantomData)) {
            Ok(pointer) => put(new, pointer),
            Err(error) => error.map_or(Ok(()), Err),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scan<V: View<X>, X: 'static>(changer: &mut C, whole: &X, new: &mut Option<X>) -> Result<(), C::Error> {
        let mut scan = Scan::<V, X, T, C, ANYWHERE> { changer, whole, new, passed: 0, marker: PhantomData };
        V::each(&mut scan, whole).err().unwrap_or(Ok(()))
    }

    /// `first` has the first field that has changed, after so many that have not.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fill<V: View<X>, X: 'static, F: First + ?Sized>(
        changer: &mut C,
        (whole, new): (&X, &mut Option<X>),
        passed: usize,
        first: &mut F,
    ) -> Result<(), C::Error> {
        let mut fill = Fill::<V, X, F, T, C, ANYWHERE> { changer, passed, first: Some(first), marker: PhantomData };
        put(new, V::rebuild(whole, &mut fill)?)
    }

    /// The same for a type with many fields, which has too many places that it could be inlined in.
    #[inline(never)]
    fn fill_apart<V: View<X>, X: 'static, F: First + ?Sized>(
        changer: &mut C,
        whole: (&X, &mut Option<X>),
        passed: usize,
        first: &mut F,
    ) -> Result<(), C::Error> {
        Self::fill::<V, X, F>(changer, whole, passed, first)
    }

    #[inline]
    fn fill_any<V: View<X>, X: 'static, F: 'static>(
        changer: &mut C,
        whole: (&X, &mut Option<X>),
        passed: usize,
        first: &mut Option<F>,
    ) -> Result<(), C::Error> {
        Self::fill_apart::<V, X, dyn Any>(changer, whole, passed, first)
    }

    #[inline]
    fn copy<V: View<X>, X>(x: &X) -> X {
        infallible(Whole::<V>::dup::<C::Policy>(x))
    }
}

/// Whether an `X` seems to be a pointer straight to a `T`.
const fn points_at<V: View<X>, X, T: Walk>() -> bool {
    matches!(V::FACTS.target(), Some(target) if target.type_hash == T::View::FACTS.type_hash)
}

/// Fills a place that is known to be empty, without the code to drop what it has.
#[cfg_attr(not(debug_assertions), inline(always))]
fn put<X, E>(place: &mut Option<X>, x: X) -> Result<(), E> {
    core::mem::forget(place.replace(x));
    Ok(())
}

/// An `Option` of some field's type. It is quicker to run a copy that is compiled for each such type. In a type with many
/// fields, only the pointers to children have one.
trait First {
    fn take_as<X: 'static>(&mut self) -> Option<X>;
}

impl<F: 'static> First for Option<F> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_as<X: 'static>(&mut self) -> Option<X> {
        cast_mut(self).and_then(Option::take)
    }
}

impl First for dyn Any {
    #[inline]
    fn take_as<X: 'static>(&mut self) -> Option<X> {
        self.downcast_mut().and_then(Option::take)
    }
}

/// Fails at a `T`.
struct IsChild<T>(PhantomData<T>);

impl<T> Context for IsChild<T> {
    type Error = ();
}

impl<'a, T: 'static> Visit<'a, 'static> for IsChild<T> {
    #[inline]
    fn visit<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<(), ()> {
        cast::<T>(x).map_or(Ok(()), |_| Err(()))
    }
}

/// Rebuilds a pointer, or fails with `None` if its target does not change.
struct Target<'c, T, C, const ANYWHERE: bool>(&'c mut C, PhantomData<T>);

impl<T, C: Changer<T>, const ANYWHERE: bool> Context for Target<'_, T, C, ANYWHERE> {
    type Error = Option<C::Error>;
}

impl<'a, T: Walk + 'static, C: Changer<T>, const ANYWHERE: bool> Rebuild<'a, 'static> for Target<'_, T, C, ANYWHERE> {
    type Policy = Assured<Self::Error>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn counted<W: View<P>, P: Deref<Target = X>, V: View<X>, X: 'static>(
        &mut self,
        pointer: &'a P,
        new: impl FnOnce(X) -> P,
    ) -> Result<P, Self::Error> {
        let mut target = hold_place(free::<V, X>);
        Finding::<T, C, ANYWHERE>::in_value::<V, X>(self.0, pointer, target.place())?;
        if target.place().is_none() {
            core::mem::forget(target);
            return Err(None);
        }
        Ok(new(target.take()))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rebuild<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<X, Self::Error> {
        let mut new = hold_place(free::<V, X>);
        Finding::<T, C, ANYWHERE>::in_value::<V, X>(self.0, x, new.place())?;
        new.take_any().ok_or(None)
    }
}

/// Goes through the fields of `whole`. If one changes, it makes the `new` whole, and "fails" with how that went.
struct Scan<'c, W, Y, T, C, const ANYWHERE: bool> {
    changer: &'c mut C,
    whole: &'c Y,
    new: &'c mut Option<Y>,
    /// How many fields it has looked into.
    passed: usize,
    marker: PhantomData<(W, T)>,
}

impl<W, Y, T, C: Changer<T>, const ANYWHERE: bool> Context for Scan<'_, W, Y, T, C, ANYWHERE> {
    type Error = Result<(), C::Error>;
}

impl<'a, W: View<Y>, Y: 'static, T: Walk + 'static, C: Changer<T>, const ANYWHERE: bool> Visit<'a, 'static>
    for Scan<'_, W, Y, T, C, ANYWHERE>
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn visit<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<(), Self::Error> {
        if const { Finding::<T, C, ANYWHERE>::passes_over::<V, X>() } {
            return Ok(());
        }
        let field = const { if W::FACTS.has_many_fields { Self::field_apart::<V, X> } else { Self::field::<V, X> } };
        with_room_for!(X, field(self, x))
    }

    #[inline]
    fn sealed<B: Blame, V: View<X>, X: 'static>(&mut self, _: &'a X) -> Result<(), Self::Error> {
        (const { if ANYWHERE { || () } else { no_parts_sealed::<OneSort, T, B, V, X> } })();
        Ok(())
    }
}

impl<W: View<Y>, Y: 'static, T: Walk + 'static, C: Changer<T>, const ANYWHERE: bool> Scan<'_, W, Y, T, C, ANYWHERE> {
    /// Among many fields, the compiler is left to choose what to inline.
    #[inline]
    fn field_apart<V: View<X>, X: 'static>(&mut self, x: &X) -> Result<(), Result<(), C::Error>> {
        self.field::<V, X>(x)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn field<V: View<X>, X: 'static>(&mut self, x: &X) -> Result<(), Result<(), C::Error>> {
        let mut first = hold_place(free::<V, X>);
        Finding::<T, C, ANYWHERE>::in_value::<V, X>(self.changer, x, first.place()).map_err(Err)?;
        if first.place().is_none() {
            self.passed += 1;
            // An empty guard would cost a call.
            core::mem::forget(first);
            return Ok(());
        }
        let fill = const {
            match (W::FACTS.has_many_fields, points_at::<V, X, T>()) {
                (false, _) => Finding::<T, C, ANYWHERE>::fill::<W, Y, Option<X>>,
                (true, true) => Finding::<T, C, ANYWHERE>::fill_apart::<W, Y, Option<X>>,
                (true, false) => Finding::<T, C, ANYWHERE>::fill_any::<W, Y, X>,
            }
        };
        let filled = fill(self.changer, (self.whole, self.new), self.passed, first.place());
        if first.place().is_none() {
            core::mem::forget(first);
        }
        Err(filled)
    }
}

/// Makes the fields of a copy, after a [`Scan`] has `passed` so many and found the `first` change.
struct Fill<'c, W, Y, F: ?Sized, T, C, const ANYWHERE: bool> {
    changer: &'c mut C,
    passed: usize,
    first: Option<&'c mut F>,
    marker: PhantomData<(W, Y, T)>,
}

impl<W, Y, F: ?Sized, T, C: Changer<T>, const ANYWHERE: bool> Context for Fill<'_, W, Y, F, T, C, ANYWHERE> {
    type Error = C::Error;
}

impl<'a, W: View<Y>, Y, F: First + ?Sized, T: Walk + 'static, C: Changer<T>, const ANYWHERE: bool> Rebuild<'a, 'static>
    for Fill<'_, W, Y, F, T, C, ANYWHERE>
{
    type Policy = Assured<C::Error>;

    const CHANGES_FLAT: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rebuild<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<X, C::Error> {
        (const { if W::FACTS.has_many_fields { Self::field_apart::<V, X> } else { Self::field::<V, X> } })(self, x)
    }

    #[inline]
    fn rebuild_sealed<B: Blame, V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<X, C::Error> {
        Ok(Finding::<T, C, ANYWHERE>::copy::<V, X>(x))
    }
}

impl<W, Y, F: First + ?Sized, T: Walk + 'static, C: Changer<T>, const ANYWHERE: bool>
    Fill<'_, W, Y, F, T, C, ANYWHERE>
{
    #[inline]
    fn field_apart<V: View<X>, X: 'static>(&mut self, x: &X) -> Result<X, C::Error> {
        self.field::<V, X>(x)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn field<V: View<X>, X: 'static>(&mut self, x: &X) -> Result<X, C::Error> {
        let new = if const { Finding::<T, C, ANYWHERE>::passes_over::<V, X>() } {
            None
        } else if self.passed > 0 {
            self.passed -= 1;
            None
        } else if let Some(first) = self.first.take() {
            return Ok(first.take_as().unwrap_or_else(|| unreachable!("the fields come in one order")));
        } else {
            let mut new = hold_place(free::<V, X>);
            Finding::<T, C, ANYWHERE>::in_value::<V, X>(self.changer, x, new.place())?;
            new.take_any()
        };
        Ok(new.unwrap_or_else(|| Finding::<T, C, ANYWHERE>::copy::<V, X>(x)))
    }
}

/// Changes the term's children in place, as far as it alone holds them.
#[inline]
pub(super) fn update<T: Walk + 'static, C: Changer<T, Error = Infallible>>(term: &mut T, changer: &mut C) {
    const { check_changing::<T::View, T>() };
    infallible(T::View::each_mut(&mut Updating(changer, PhantomData), term));
}

struct Updating<'c, T, C>(&'c mut C, PhantomData<T>);

impl<T, C> Context for Updating<'_, T, C> {
    type Error = Infallible;
}

impl<T: Walk + 'static, C: Changer<T, Error = Infallible>> VisitMut<'static> for Updating<'_, T, C> {
    #[inline]
    fn visit_mut<V: View<X>, X: 'static>(&mut self, x: &mut X) -> Result<(), Infallible> {
        const { check_changing::<V, X>() };
        if V::FLAT {
            return Ok(());
        }
        if let Some(child) = cast_mut(x) {
            self.0.own_child(child);
            return Ok(());
        }
        if V::NESTS {
            guard!(self.visit_mut::<V, X>(x));
        }
        (const { if V::COUNTED { Self::counted::<V, X> } else { V::each_mut::<Self> } })(self, x)
    }

    #[inline]
    fn pass_sealed<B: Blame, V: View<X>, X: 'static>(&mut self, _: &mut X) -> Result<(), Infallible> {
        no_parts_sealed::<OneSort, T, B, V, X>();
        Ok(())
    }

    #[inline]
    fn wants<V: View<X>, X: 'static>(&self, x: &X, thorough: bool) -> bool {
        !V::FLAT && may_hold::<T, V, X>(x, thorough)
    }
}

impl<T: Walk + 'static, C: Changer<T, Error = Infallible>> Updating<'_, T, C> {
    #[inline]
    fn counted<V: View<X>, X: 'static>(&mut self, pointer: &mut X) -> Result<(), Infallible> {
        if V::is_exclusive(pointer) {
            return V::each_mut(self, pointer);
        }
        let mut new = hold_place(free::<V, X>);
        Finding::<T, C, false>::in_value::<V, X>(self.0, pointer, new.place())?;
        new.take_any().into_iter().for_each(|new| free::<V, X>(replace(pointer, new)));
        Ok(())
    }
}
