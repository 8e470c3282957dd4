//! Finding children without `TypeId`, for types that borrow: only where the declaration shows them.
//! A compile-time rule makes sure that none hides anywhere else.

use core::{convert::Infallible, marker::PhantomData};

use crate::{
    base::infallible,
    shape::{
        Blame, Boundary, Context, Counted, Fault, Fingerprint, Flaw, FreeAndCopy, Here, Need, Plain, Policy, Step,
        Trail, View, Walk, enforce,
    },
    traverse::{Looks, Made, Makes, Selection, Visible},
};

/// A way to copy the counted pointer that a child is straight behind, if there is one.
pub(in crate::traverse) type Holder<'h, T> = Option<&'h dyn Fn() -> Counted<T>>;

/// Calls `f` on each child, and says whether it may be shared.
#[inline]
pub(in crate::traverse) fn each<'a, T: Visible<T>, E>(
    term: &'a T,
    f: impl FnMut(&'a T, bool, Holder<'_, T>) -> Result<(), E>,
) -> Result<(), E> {
    struct Looking<F, E>(F, usize, PhantomData<E>);

    impl<F, E> Context for Looking<F, E> {
        type Error = E;

        const NOTES_SHARING: bool = true;

        #[inline]
        fn note_shared(&mut self, entering: bool) {
            self.1 = if entering { self.1 + 1 } else { self.1 - 1 };
        }
    }

    impl<'a, T, F: FnMut(&'a T, bool, Holder<'_, T>) -> Result<(), E>, E> Step<Here, &'a T> for Looking<F, E> {
        type Out = ();
        type Code = Plain;

        #[inline]
        fn step(&mut self, child: &'a T) -> Result<(), E> {
            (self.0)(child, self.1 > 0, None)
        }
    }

    impl<'a, T: 'a, F: FnMut(&'a T, bool, Holder<'_, T>) -> Result<(), E>, E> Looks<'a, T> for Looking<F, E> {
        #[inline]
        fn behind(&mut self, child: &'a T, shared: bool, pointer: &dyn Fn() -> Counted<T>) -> Result<(), E> {
            (self.0)(child, shared || self.1 > 0, Some(pointer))
        }
    }

    T::each(term, &mut Looking(f, 0, PhantomData))
}

/// A copy with `f` of each child in its place. `P` says whether its payloads must be known to be `Clone`.
#[inline]
pub(in crate::traverse) fn map<'a, T: Visible<T>, P: Policy<Error = Infallible>>(
    term: &'a T,
    trail: Option<&mut Trail>,
    f: impl FnMut(&'a T) -> Made<T>,
) -> T {
    struct Making<'t, F, P> {
        f: F,
        changes: usize,
        trail: Option<&'t mut Trail>,
        policy: PhantomData<P>,
    }

    impl<F, P: Policy<Error = Infallible>> Context for Making<'_, F, P> {
        type Error = Infallible;

        fn trail(&mut self) -> Option<&mut Trail> {
            self.trail.as_deref_mut()
        }

        #[inline]
        fn copy_payload<C: FreeAndCopy<X>, X>(x: &X) -> X {
            infallible(C::dup::<P>(x))
        }
    }

    impl<'a, T, F: FnMut(&'a T) -> Made<T>, P: Policy<Error = Infallible>> Step<Here, &'a T> for Making<'_, F, P> {
        type Out = Made<T>;
        type Code = Plain;

        #[inline]
        fn step(&mut self, child: &'a T) -> Result<Made<T>, Infallible> {
            if let Some(trail) = &mut self.trail {
                trail.pass();
            }
            let made = (self.f)(child);
            self.changes += usize::from(made.is_new());
            Ok(made)
        }
    }

    impl<'a, T: 'a, F: FnMut(&'a T) -> Made<T>, P: Policy<Error = Infallible>> Makes<'a, T> for Making<'_, F, P> {
        #[inline]
        fn changes(&self) -> usize {
            self.changes
        }
    }

    infallible(T::map_ref(term, &mut Making::<_, P> { f, changes: 0, trail, policy: PhantomData }))
}

/// Fails to compile if a `T` could be anywhere that its declaration does not show.
#[inline]
pub(in crate::traverse) fn check<M: Selection, T: Visible<T>>() {
    M::check::<T, T::View, T>();
    M::check_sight::<T>();
    let _instantiated: fn(&T) = |term| infallible(T::each(term, &mut NoneHidden::<T>(PhantomData)));
}

/// The top of a term. `check` makes sure that only its children have the hash of its type.
#[inline]
pub(super) fn fingerprint<T: Walk>(term: &T) -> Fingerprint {
    struct AtChildren<T>(T);

    impl<'s, T: Walk> Boundary<'s> for AtChildren<T> {
        #[inline]
        fn ends_at<V: View<X>, X: 's>(_: bool) -> bool {
            const { V::FACTS.seems_to_be(T::View::FACTS.type_hash) }
        }
    }

    Fingerprint::of::<AtChildren<T>, T::View, T>(term, &[])
}

struct NoneHidden<T>(PhantomData<T>);

impl<T: Walk> Context for NoneHidden<T> {
    type Error = Infallible;

    fn note_payload<B: Blame, V: View<X>, X>() {
        enforce::<Self, B, V, X>();
    }
}

impl<T: Walk> Step<Here, &T> for NoneHidden<T> {
    type Out = ();
    type Code = Plain;

    fn step(&mut self, _: &T) -> Result<(), Infallible> {
        Ok(())
    }
}

impl<'a, T: Walk + 'a> Looks<'a, T> for NoneHidden<T> {
    fn behind(&mut self, _: &T, _: bool, _: &dyn Fn() -> Counted<T>) -> Result<(), Infallible> {
        Ok(())
    }
}

impl<T: Walk> Need for NoneHidden<T> {
    const FAULTS: &'static [Fault] = &[Fault(
        Flaw::Is(T::View::FACTS.type_hash),
        "this holds children of a type that borrows, where that type's declaration does not show them, so they cannot be found at run time; declare the types together in a `#[polytypic::family]` module, each deriving `Regular`, give an alias a `shape`, or make the types own their data",
    )];
}
