//! Finding children without `TypeId`, for types that borrow: only where the declaration shows them.
//! A compile-time rule makes sure that none hides anywhere else.

use core::{convert::Infallible, marker::PhantomData};

use crate::{
    base::{guard, infallible},
    shape::{
        Auto, Blame, Boundary, Context, Each, EachMut, Fault, Fingerprint, Flaw, Here, MapRef, Mismatch, Need, Plain,
        Step, View, Walk, Whole, ZipRef, enforce, free_and_copy_as,
    },
    traverse::Selection,
};

/// A type whose declaration shows where the `T`s are: `T` itself, or a member of its family.
pub trait Visible<T>: Walk {
    /// The proof that it is `T`, if it is.
    const SAME: Option<Same<Self, T>>;

    /// Calls the context at each `T` that it holds.
    fn each<'a, Cx: Step<Here, &'a T>>(x: &'a Self, cx: &mut Cx) -> Result<(), Cx::Error>
    where
        T: 'a;

    /// Lends each to the context.
    fn each_mut<Cx: for<'m> Step<Here, &'m mut T>>(x: &mut Self, cx: &mut Cx) -> Result<(), Cx::Error>;

    /// A copy, with the context's result in the place of each.
    fn map_ref<'a, Cx: Step<Here, &'a T, Out = T>>(x: &'a Self, cx: &mut Cx) -> Result<Self, Cx::Error>
    where
        T: 'a;

    /// Calls the context at each pair of them, if the values are otherwise equal.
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
    /// The proof.
    pub const IT_IS: Option<Self> = Some(Self { as_ref: |x| x, as_mut: |x| x, back: |x| x });
}

/// The code of a [`Visible`] type: a position if it is `T`, and otherwise passed through.
pub struct Member<T>(PhantomData<T>);

free_and_copy_as!([T] Member<T> => Whole<Auto>);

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

impl<T, X: Visible<T>, Cx: for<'m> Step<Here, &'m mut T>> EachMut<X, Cx> for Member<T> {
    #[inline]
    fn each_mut(x: &mut X, cx: &mut Cx) -> Result<(), Cx::Error> {
        if let Some(same) = X::SAME {
            return cx.step((same.as_mut)(x)).map(drop);
        }
        guard!(Self::each_mut(x, cx));
        X::each_mut(x, cx)
    }
}

impl<'a, T: 'a, X: Visible<T>, Cx: Step<Here, &'a T, Out = T>> MapRef<'a, X, Cx> for Member<T> {
    type Out = X;
    type Code = Whole<Auto>;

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
pub(super) fn check<M: Selection, T: Visible<T>>() {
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

impl<T: Walk> Need for NoneHidden<T> {
    const FAULTS: &'static [Fault] = &[Fault(
        Flaw::Is(T::View::ID),
        "this holds children of a type that borrows, where that type's declaration does not show them, so they cannot be found at run time; declare the types together in a `#[polytypic::family]` module, each deriving `Regular`, give an alias a `shape`, or make the types own their data",
    )];
}
