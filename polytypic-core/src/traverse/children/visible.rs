//! The positions of children that a declaration shows, as codes.

use core::marker::PhantomData;

use crate::{
    base::{guard, hold},
    shape::{
        Auto, Counted, Each, EachMut, FreeAndCopy, Here, MapRef, Mismatch, Pointer, Ptr, Refill, SharedPointer, Step,
        Walk, Whole, ZipRef, free_and_copy_as,
    },
    traverse::{Made, PartRef},
};

/// A type whose declaration shows where the `T`s are: `T` itself, or a member of its family.
pub trait Visible<T>: Walk {
    /// The proof that it is `T`, if it is.
    const SAME: Option<Same<Self, T>>;

    /// Calls the context at each `T` that it holds.
    fn each<'a, Cx: Looks<'a, T>>(x: &'a Self, cx: &mut Cx) -> Result<(), Cx::Error>
    where
        T: 'a;

    /// Lends each to the context.
    fn each_mut<Cx: for<'m> Step<Here, &'m mut T>>(x: &mut Self, cx: &mut Cx) -> Result<(), Cx::Error>;

    /// A copy, with the context's result in the place of each.
    fn map_ref<'a, Cx: Makes<'a, T>>(x: &'a Self, cx: &mut Cx) -> Result<Self, Cx::Error>
    where
        T: 'a;

    /// Calls the context at each pair of them, if the values are otherwise equal.
    fn zip_ref<'a, Cx>(x: &'a Self, y: &'a Self, cx: &mut Cx) -> Result<(), Cx::Error>
    where
        Cx: Step<Here, (&'a T, &'a T)> + Mismatch,
        T: 'a;
}

/// A context that is shown children.
pub trait Looks<'a, T: 'a>: Step<Here, &'a T> {
    /// Takes the step at a child that is straight behind a counted pointer, of which `pointer` makes a copy.
    fn behind(&mut self, child: &'a T, shared: bool, pointer: &dyn Fn() -> Counted<T>) -> Result<(), Self::Error>;
}

/// A context that says what goes in their places.
pub trait Makes<'a, T: 'a>: Step<Here, &'a T, Out = Made<T>> {
    /// How many it has changed.
    fn changes(&self) -> usize;
}

/// Proof that `X` is `T`.
pub struct Same<X, T> {
    as_ref: fn(&X) -> &T,
    as_mut: fn(&mut X) -> &mut T,
    back: fn(T) -> X,
    forth: fn(Counted<X>) -> Counted<T>,
    counted_back: fn(Counted<T>) -> Counted<X>,
}

impl<T> Same<T, T> {
    /// The proof.
    pub const IT_IS: Option<Self> =
        Some(Self { as_ref: |x| x, as_mut: |x| x, back: |x| x, forth: |x| x, counted_back: |x| x });
}

/// The code of a [`Visible`] type: a position if it is `T`, and otherwise passed through.
pub struct Member<T>(PhantomData<T>);

free_and_copy_as!([T] Member<T> => Whole<Auto>);

impl<'a, T: 'a, X: Visible<T>, Cx: Looks<'a, T>> Each<'a, X, Cx> for Member<T> {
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

impl<'a, T: 'a, X: Visible<T>, Cx: Makes<'a, T>> MapRef<'a, X, Cx> for Member<T> {
    type Out = X;
    type Code = Whole<Auto>;

    #[inline]
    fn map_ref(x: &'a X, cx: &mut Cx) -> Result<X, Cx::Error> {
        if let Some(same) = X::SAME {
            let child = (same.as_ref)(x);
            return cx.step(child).map(|made| (same.back)(made.instead_of(PartRef::Term(child)).own()));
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

/// The code `C` of a counted pointer, which is kept if nothing behind it changes. That is known only once a copy
/// has been made.
pub struct Keeping<T, C>(PhantomData<(T, C)>);

free_and_copy_as!([T, C] Keeping<T, C> => C);

impl<'a, T: 'a, P: Clone, C: MapRef<'a, P, Cx, Out = P>, Cx: Makes<'a, T>> MapRef<'a, P, Cx> for Keeping<T, C> {
    type Out = P;
    type Code = C::Code;

    #[inline]
    fn map_ref(x: &'a P, cx: &mut Cx) -> Result<P, Cx::Error> {
        let before = cx.changes();
        let copy = hold(C::map_ref(x, cx)?, C::Code::free);
        Ok(if cx.changes() == before { x.clone() } else { copy.take() })
    }
}

/// The code of a counted pointer to a [`Member`]. If that is `T`, and the pointer is a [`Counted`], a context can keep
/// one.
pub struct CountedMember<T>(PhantomData<T>);

free_and_copy_as!([T] CountedMember<T> => Ptr<Member<T>>);

impl<'a, T: 'a, P, X: Visible<T> + 'a, Cx: Looks<'a, T>> Each<'a, P, Cx> for CountedMember<T>
where
    P: SharedPointer<Target = X> + Pointer<Target = X>,
{
    #[inline]
    fn each(x: &'a P, cx: &mut Cx) -> Result<(), Cx::Error> {
        let (Some(same), Some(kind)) = (X::SAME, P::__AS_COUNTED) else { return Ptr::<Member<T>>::each(x, cx) };
        cx.behind((same.as_ref)(x), P::__is_known_elsewhere(x), &|| (same.forth)((kind.pack)(x.clone())))
    }
}

impl<'a, T: 'a, P, X: Visible<T> + 'a, Cx: Makes<'a, T>> MapRef<'a, P, Cx> for CountedMember<T>
where
    P: SharedPointer<Target = X> + Pointer<Target = X> + Refill<X, Out = P>,
{
    type Out = P;
    type Code = Ptr<Whole<Auto>>;

    #[inline]
    fn map_ref(x: &'a P, cx: &mut Cx) -> Result<P, Cx::Error> {
        let (Some(same), Some(kind)) = (X::SAME, P::__AS_COUNTED) else {
            return Keeping::<T, Ptr<Member<T>>>::map_ref(x, cx);
        };
        let unpack = |pointer| (kind.unpack)((same.counted_back)(pointer));
        let new = |term| (same.forth)((kind.pack)(SharedPointer::new((same.back)(term))));
        let made = cx.step((same.as_ref)(x))?.into_counted(|pointer| unpack(pointer.clone()).is_some(), new);
        Ok(made.and_then(unpack).unwrap_or_else(|| x.clone()))
    }
}
