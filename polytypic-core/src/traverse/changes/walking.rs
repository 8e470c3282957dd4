//! Changing the `T`s in a value by walking it.
//!
//! Every value on the way is treated alike. A [`Scan`] goes through its fields, and allocates nothing. At the first
//! that changes, a [`Fill`] takes over: it copies the fields before that one, puts it in, and sees to the rest.

use core::{any::Any, convert::Infallible, marker::PhantomData, mem::replace};

use super::{Changer, Meeting};
use crate::{
    base::{cast, cast_mut, guard, hold, infallible, may_be, recast},
    shape::{
        Assured, Blame, Context, FreeAndCopy, Holding, Rebuild, View, Visit, VisitMut, Walk, Whole, check_changing,
        free, needs,
    },
    traverse::{Saved, may_hold},
};

type IfChanged<X, T, C> = Result<Option<X>, <C as Changer<T>>::Error>;

/// The term with its children changed.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn children<T: Walk + 'static, C: Changer<T>>(term: &T, changer: &mut C) -> IfChanged<T, T, C> {
    const { check_changing::<T::View, T>() };
    Finding::<T, C, false>::in_fields::<T::View, T>(changer, term)
}

/// The value with the outermost `T`s in its fields changed, or else changed `whole` if it is one. A `T` may be flat.
#[inline]
pub(in crate::traverse) fn anywhere<X: Walk + 'static, T: Walk + 'static, C: Changer<T>>(
    x: &X,
    whole: bool,
    changer: &mut C,
) -> IfChanged<X, T, C> {
    <()>::require::<needs::Changing, X::View, X>();
    if whole {
        Finding::<T, C, true>::in_value::<X::View, X>(changer, x)
    } else {
        Finding::<T, C, true>::in_fields::<X::View, X>(changer, x)
    }
}

/// The functions of the walk. Unless it looks `ANYWHERE`, a flat value is known to hold no `T`.
struct Finding<T, C, const ANYWHERE: bool>(PhantomData<(T, C)>);

impl<T: Walk + 'static, C: Changer<T>, const ANYWHERE: bool> Finding<T, C, ANYWHERE> {
    /// Whether an `X` is not looked into.
    const fn passes_over<V: View<X>, X>() -> bool {
        let is_hidden =
            matches!(V::FACTS.leaf, Some(leaf) if leaf.marked) || matches!(V::FACTS.holding, Holding::Borrowed);
        V::FLAT && (is_hidden || !(ANYWHERE && T::View::FLAT))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn in_value<V: View<X>, X: 'static>(changer: &mut C, x: &X) -> IfChanged<X, T, C> {
        const { check_changing::<V, X>() };
        if const { Self::passes_over::<V, X>() } {
            return Ok(None);
        }
        if const { may_be::<T, X>() }
            && let Some(child) = cast(x)
        {
            return match changer.child(child) {
                Ok(None) => Ok(None),
                Ok(Some(new)) => Ok(Some(recast(new))),
                Err(error) => Err(error),
            };
        }
        Self::in_helper::<V, X>(changer, x)
    }

    #[inline]
    fn in_helper<V: View<X>, X: 'static>(changer: &mut C, x: &X) -> IfChanged<X, T, C> {
        if V::NESTS_OR_IS_LARGE {
            guard!(Self::in_helper::<V, X>(changer, x));
        }
        if V::COUNTED
            && let Some(link) = V::allocation(x)
            && (link.shared || C::EVERY_POINTER)
        {
            return Self::in_shared::<V, X>(changer, x, link.address);
        }
        Self::in_fields::<V, X>(changer, x)
    }

    #[inline(never)]
    fn in_shared<V: View<X>, X: 'static>(changer: &mut C, pointer: &X, address: usize) -> IfChanged<X, T, C> {
        let is_single = const { matches!(V::FACTS.target(), Some(target) if target.id == T::View::ID) }
            && V::each(&mut IsChild::<T>(PhantomData), pointer).is_err();
        let ticket = match changer.recall(Meeting { key: (address, V::ID), is_single }) {
            Ok(known) => return Ok(known.and_then(Saved::as_pointer).map(Self::copy::<V, X>)),
            Err(ticket) => ticket,
        };
        let new = hold(Self::in_fields::<V, X>(changer, pointer)?, |new| new.into_iter().for_each(free::<V, X>));
        let save = |pointer| Saved::pointer::<V, X>(Self::copy::<V, X>(pointer));
        changer.remember(ticket, || Some(save(pointer)), new.get().as_ref().map(save));
        Ok(new.take())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn in_fields<V: View<X>, X: 'static>(changer: &mut C, x: &X) -> IfChanged<X, T, C> {
        (const { if V::FACTS.target().is_some() { Self::in_target::<V, X> } else { Self::scan::<V, X> } })(changer, x)
    }

    /// A pointer has only one field, so it is rebuilt at once.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn in_target<V: View<X>, X: 'static>(changer: &mut C, pointer: &X) -> IfChanged<X, T, C> {
        match V::rebuild(pointer, &mut Target::<T, C, ANYWHERE>(changer, PhantomData)) {
            Err(None) => Ok(None),
            Ok(new) => Ok(Some(new)),
            Err(Some(error)) => Err(error),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn scan<V: View<X>, X: 'static>(changer: &mut C, whole: &X) -> IfChanged<X, T, C> {
        match V::each(&mut Scan::<V, X, T, C, ANYWHERE> { changer, whole, passed: 0, marker: PhantomData }, whole) {
            Ok(()) => Ok(None),
            Err(filled) => filled.map(Some),
        }
    }

    /// `first` is an `Option` of the first field that has changed, after so many that have not.
    #[inline]
    fn fill<V: View<X>, X: 'static>(
        changer: &mut C,
        whole: &X,
        passed: usize,
        first: &mut dyn Any,
    ) -> Result<X, C::Error> {
        V::rebuild(whole, &mut Fill::<T, C, ANYWHERE> { changer, passed, first: Some(first), marker: PhantomData })
    }

    #[inline]
    fn copy<V: View<X>, X>(x: &X) -> X {
        infallible(Whole::<V>::dup::<C::Policy>(x))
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

    const CHANGES_FLAT: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rebuild<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<X, Self::Error> {
        match Finding::<T, C, ANYWHERE>::in_value::<V, X>(self.0, x) {
            Ok(None) => Err(None),
            Ok(Some(new)) => Ok(new),
            Err(error) => Err(Some(error)),
        }
    }
}

/// Goes through the fields of `whole`. If one changes, it "fails" with the new whole.
struct Scan<'c, W, Y, T, C, const ANYWHERE: bool> {
    changer: &'c mut C,
    whole: &'c Y,
    /// How many fields it has looked into.
    passed: usize,
    marker: PhantomData<(W, T)>,
}

impl<W, Y, T, C: Changer<T>, const ANYWHERE: bool> Context for Scan<'_, W, Y, T, C, ANYWHERE> {
    type Error = Result<Y, C::Error>;
}

impl<'a, W: View<Y>, Y: 'static, T: Walk + 'static, C: Changer<T>, const ANYWHERE: bool> Visit<'a, 'static>
    for Scan<'_, W, Y, T, C, ANYWHERE>
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn visit<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<(), Self::Error> {
        if const { Finding::<T, C, ANYWHERE>::passes_over::<V, X>() } {
            return Ok(());
        }
        match Finding::<T, C, ANYWHERE>::in_value::<V, X>(self.changer, x) {
            Ok(None) => {
                self.passed += 1;
                Ok(())
            }
            Ok(new) => {
                let mut first = hold(new, |new| new.into_iter().for_each(free::<V, X>));
                Err(Finding::<T, C, ANYWHERE>::fill::<W, Y>(self.changer, self.whole, self.passed, first.get_mut()))
            }
            Err(error) => Err(Err(error)),
        }
    }
}

/// Makes the fields of a copy, after a [`Scan`] has `passed` so many and found the `first` change.
struct Fill<'c, T, C, const ANYWHERE: bool> {
    changer: &'c mut C,
    passed: usize,
    first: Option<&'c mut dyn Any>,
    marker: PhantomData<T>,
}

impl<T, C: Changer<T>, const ANYWHERE: bool> Context for Fill<'_, T, C, ANYWHERE> {
    type Error = C::Error;
}

impl<'a, T: Walk + 'static, C: Changer<T>, const ANYWHERE: bool> Rebuild<'a, 'static> for Fill<'_, T, C, ANYWHERE> {
    type Policy = Assured<C::Error>;

    const CHANGES_FLAT: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rebuild<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<X, C::Error> {
        let new = if const { Finding::<T, C, ANYWHERE>::passes_over::<V, X>() } {
            None
        } else if self.passed > 0 {
            self.passed -= 1;
            None
        } else if let Some(first) = self.first.take() {
            Some(
                first
                    .downcast_mut()
                    .and_then(Option::take)
                    .unwrap_or_else(|| unreachable!("the fields come in one order")),
            )
        } else {
            Finding::<T, C, ANYWHERE>::in_value::<V, X>(self.changer, x)?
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
        let new = Finding::<T, C, false>::in_helper::<V, X>(self.0, pointer)?;
        new.into_iter().for_each(|new| free::<V, X>(replace(pointer, new)));
        Ok(())
    }
}
