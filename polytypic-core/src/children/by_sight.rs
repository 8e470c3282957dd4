//! Finding children without `TypeId`, for types that borrow: only where the declaration shows them.
//! A compile-time rule makes sure that none hides anywhere else.

use core::{convert::Infallible, marker::PhantomData};

use super::Mode;
use crate::{
    functor::{Context, Each, EachMut, Here, MapRef, Mismatch, Plain, Step, StepMut, ZipRef, infallible, own_as},
    stack::guard,
    view::{Auto, Boundary, Fingerprint, Kept, Rule, View, Walk, enforce},
};

/// A type whose declaration shows where the `T`s are: `T` itself, or a member of its family.
pub trait Visible<T>: Walk {
    const SAME: Option<Same<Self, T>>;

    fn each<'a, Cx: Step<Here, &'a T>>(x: &'a Self, cx: &mut Cx) -> Result<(), Cx::Error>
    where
        T: 'a;

    fn each_mut<Cx: StepMut<T>>(x: &mut Self, cx: &mut Cx) -> Result<(), Cx::Error>;

    fn map_ref<'a, Cx: Step<Here, &'a T, Out = T>>(x: &'a Self, cx: &mut Cx) -> Result<Self, Cx::Error>
    where
        T: 'a;

    fn zip_ref<'a, Cx>(x: &'a Self, y: &'a Self, cx: &mut Cx) -> Result<(), Cx::Error>
    where
        Cx: Step<Here, (&'a T, &'a T)> + Mismatch,
        T: 'a;
}

/// Proof that `X` is `T`.
pub struct Same<X, T> {
    as_ref: fn(&X) -> &T,
    as_mut: fn(&mut X) -> &mut T,
    back: fn(T) -> X,
}

impl<T> Same<T, T> {
    pub const IT_IS: Option<Self> = Some(Self { as_ref: |x| x, as_mut: |x| x, back: |x| x });
}

/// The code of a [`Visible`] type: a position if it is `T`, and otherwise passed through.
pub struct Member<T>(PhantomData<T>);

own_as!([T] Member<T> => Kept<Auto>);

impl<'a, T: 'a, X: Visible<T>, Cx: Step<Here, &'a T>> Each<'a, X, Cx> for Member<T> {
    #[inline]
    fn each(x: &'a X, cx: &mut Cx) -> Result<(), Cx::Error> {
        if let Some(same) = X::SAME {
            return cx.step((same.as_ref)(x)).map(drop);
        }
        guard!(Self::each(x, cx));
        X::each(x, cx)
    }
}

impl<T, X: Visible<T>, Cx: StepMut<T>> EachMut<X, Cx> for Member<T> {
    #[inline]
    fn each_mut(x: &mut X, cx: &mut Cx) -> Result<(), Cx::Error> {
        if let Some(same) = X::SAME {
            return cx.step_mut((same.as_mut)(x));
        }
        guard!(Self::each_mut(x, cx));
        X::each_mut(x, cx)
    }
}

impl<'a, T: 'a, X: Visible<T>, Cx: Step<Here, &'a T, Out = T>> MapRef<'a, X, Cx> for Member<T> {
    type Out = X;
    type Code = Kept<Auto>;

    #[inline]
    fn map_ref(x: &'a X, cx: &mut Cx) -> Result<X, Cx::Error> {
        if let Some(same) = X::SAME {
            return cx.step((same.as_ref)(x)).map(same.back);
        }
        guard!(Self::map_ref(x, cx));
        X::map_ref(x, cx)
    }
}

impl<'a, T: 'a, X: Visible<T>, Cx: Step<Here, (&'a T, &'a T)> + Mismatch> ZipRef<'a, X, X, Cx> for Member<T> {
    #[inline]
    fn zip_ref(x: &'a X, y: &'a X, cx: &mut Cx) -> Result<(), Cx::Error> {
        if let Some(same) = X::SAME {
            return cx.step(((same.as_ref)(x), (same.as_ref)(y))).map(drop);
        }
        guard!(Self::zip_ref(x, y, cx));
        X::zip_ref(x, y, cx)
    }
}

/// Fails to compile if a `T` could be anywhere that its declaration does not show.
#[inline]
pub(super) fn check<M: Mode, T: Visible<T>>() {
    M::check::<T, T::View, T>();
    M::check_sight::<T>();
    let _instantiated: fn(&T) = |term| infallible(T::each(term, &mut NoneHidden::<T>(PhantomData)));
}

/// The top of a term. `check` makes sure that only its children have its id.
#[inline]
pub(super) fn fingerprint<T: Walk>(term: &T) -> Fingerprint {
    struct AtChildren<T>(T);

    impl<'s, T: Walk> Boundary<'s> for AtChildren<T> {
        #[inline]
        fn ends_at<V: View<X>, X: 's>(_: bool) -> bool {
            V::ID == T::View::ID
        }
    }

    Fingerprint::of::<AtChildren<T>, T::View, T>(term, &[])
}

struct NoneHidden<T>(PhantomData<T>);

impl<T: Walk> Context for NoneHidden<T> {
    type Error = Infallible;

    fn note_payload<V: View<X>, X>() {
        enforce::<Self, V, X>();
    }
}

impl<T: Walk> Step<Here, &T> for NoneHidden<T> {
    type Out = ();
    type Code = Plain;

    fn step(&mut self, _: &T) -> Result<(), Infallible> {
        Ok(())
    }
}

impl<T: Walk> Rule for NoneHidden<T> {
    fn value<V: View<X>, X>() {
        const {
            assert!(
                V::ID != T::View::ID,
                "this type borrows, and has children inside other types, where they cannot be found at run time; declare the types together in a `#[polytypic::family]` module, or make them own their data"
            );
        }
    }
}
