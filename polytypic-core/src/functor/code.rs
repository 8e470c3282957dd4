//! The codes that are not containers: positions, and what is carried past them.

use core::{convert::Infallible, marker::PhantomData};

use super::{Context, Each, EachMut, Map, MapRef, Mismatch, Own, Step, Zip, ZipRef};
use crate::view::{Auto, Kept, Need, needs};

/// Composition: a container, with the list `L` of codes for its type and const arguments.
pub struct In<L>(PhantomData<L>);

/// A list of codes. Arguments past its end, such as defaulted ones, are kept as they are.
pub trait Codes {
    type Head;
    type Tail: Codes;
}

impl Codes for () {
    type Head = Kept<Auto>;
    type Tail = ();
}

impl<H, T: Codes> Codes for (H, T) {
    type Head = H;
    type Tail = T;
}

pub type Second<L> = <<L as Codes>::Tail as Codes>::Head;
pub type In1<A> = In<(A, ())>;
pub type In2<A, B> = In<(A, (B, ()))>;

/// What `dup` does on meeting a value that cannot be cloned.
pub trait Policy {
    type Error;

    /// Fails unless `Has::PRESENT`.
    fn check<Has: Capability>() -> Result<(), Self::Error>;
    fn missing() -> Self::Error;
}

/// Something that an operation needs and may lack. It is checked only where the operation is used,
/// because a trait bound cannot follow a cycle of mutually recursive types.
pub trait Capability {
    const PRESENT: bool;

    /// Fails to compile, with a message for the user, unless `PRESENT`.
    fn check();
}

/// The capability whose absence `N` explains, lacked by `X`.
pub struct Lacks<N, X>(PhantomData<(N, X)>);

impl<N: Need, X> Lacks<N, X> {
    pub(crate) const REFUSED: () = panic!("{}", N::MESSAGE);
}

impl<N: Need, X> Capability for Lacks<N, X> {
    const PRESENT: bool = false;

    fn check() {
        Self::REFUSED
    }
}

/// Refuses to compile, once the enclosing function is instantiated, with the message of `$need`.
macro_rules! refuse {
    ($need:ty, $at:ty) => {{
        let () = $crate::functor::Lacks::<$need, $at>::REFUSED;
        unreachable!("rejected at compile time")
    }};
}
pub(crate) use refuse;

/// A missing `Clone` is a compile error.
pub struct Strict;

impl Policy for Strict {
    type Error = Infallible;

    #[inline]
    fn check<Has: Capability>() -> Result<(), Infallible> {
        Has::check();
        Ok(())
    }

    fn missing() -> Infallible {
        unreachable!("rejected at compile time")
    }
}

/// A missing `Clone` is an `Err`.
pub struct Lenient;

impl Policy for Lenient {
    type Error = ();

    fn check<Has: Capability>() -> Result<(), ()> {
        if Has::PRESENT { Ok(()) } else { Err(()) }
    }

    fn missing() {}
}

#[inline]
pub fn infallible<T>(result: Result<T, Infallible>) -> T {
    let Ok(value) = result;
    value
}

#[inline]
pub(crate) fn copy<C: Own<X>, X>(x: &X) -> X {
    infallible(C::dup::<Strict>(x))
}

/// A value of the caller's, about which nothing is known.
pub struct Plain;

impl<X> Own<X> for Plain {
    #[inline]
    fn free(_: X) {}

    fn dup<P: Policy>(_: &X) -> Result<X, P::Error> {
        P::check::<Lacks<needs::SharedParam, X>>()?;
        Err(P::missing())
    }
}

/// A value of the caller's that can be cloned out from behind a shared pointer.
pub struct Cloned;

impl<X: Clone> Own<X> for Cloned {
    #[inline]
    fn free(_: X) {}

    #[inline]
    fn dup<P: Policy>(x: &X) -> Result<X, P::Error> {
        Ok(x.clone())
    }
}

/// Implements `Own` for a code as another code does.
macro_rules! own_as {
    ([$($generics:tt)*] $code:ty => $other:ty) => {
        impl<X, $($generics)*> $crate::functor::Own<X> for $code
        where
            $other: $crate::functor::Own<X>,
        {
            #[inline]
            fn free(x: X) {
                <$other as $crate::functor::Own<X>>::free(x);
            }

            #[inline]
            fn dup<Po: $crate::functor::Policy>(x: &X) -> Result<X, Po::Error> {
                <$other as $crate::functor::Own<X>>::dup::<Po>(x)
            }
        }
    };
}
pub(crate) use own_as;

/// A position of kind `I`, whose values `O` frees and copies.
pub struct Hole<I, O>(PhantomData<(I, O)>);

/// The kind of position in a traversal that has only one, and the first of several.
pub struct Here;
/// The kind of position after `I`.
pub struct After<I>(PhantomData<I>);
/// The kind of position for a family's sort.
pub struct Sort<const N: usize>;

own_as!([I, O] Hole<I, O> => O);

impl<'a, I, O, X: 'a, Cx: Step<I, &'a X>> Each<'a, X, Cx> for Hole<I, O> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each(x: &'a X, cx: &mut Cx) -> Result<(), Cx::Error> {
        cx.step(x).map(drop)
    }
}

/// What a context does at a position that it may change.
pub trait StepMut<X>: Context {
    fn step_mut(&mut self, x: &mut X) -> Result<(), Self::Error>;
}

impl<O: Own<X>, X, Cx: StepMut<X>> EachMut<X, Cx> for Hole<Here, O> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each_mut(x: &mut X, cx: &mut Cx) -> Result<(), Cx::Error> {
        cx.step_mut(x)
    }
}

impl<I, O: Own<X>, X, Cx: Step<I, X>> Map<X, Cx> for Hole<I, O> {
    type Out = Cx::Out;
    type Code = Cx::Code;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn map(x: X, cx: &mut Cx) -> Result<Cx::Out, Cx::Error> {
        cx.step(x)
    }
}

impl<'a, I, O, X: 'a, Cx: Step<I, &'a X>> MapRef<'a, X, Cx> for Hole<I, O> {
    type Out = Cx::Out;
    type Code = Cx::Code;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn map_ref(x: &'a X, cx: &mut Cx) -> Result<Cx::Out, Cx::Error> {
        cx.step(x)
    }
}

impl<I, O: Own<X> + Own<Y>, X, Y, Cx: Step<I, (X, Y)> + Mismatch> Zip<X, Y, Cx> for Hole<I, O> {
    type Out = Cx::Out;
    type Code = Cx::Code;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn zip(x: X, y: Y, cx: &mut Cx) -> Result<Cx::Out, Cx::Error> {
        cx.step((x, y))
    }
}

impl<'a, I, O, X: 'a, Y: 'a, Cx> ZipRef<'a, X, Y, Cx> for Hole<I, O>
where
    Cx: Step<I, (&'a X, &'a Y)> + Mismatch,
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn zip_ref(x: &'a X, y: &'a Y, cx: &mut Cx) -> Result<(), Cx::Error> {
        cx.step((x, y)).map(drop)
    }
}

/// Implements the operations that need nothing of a value with no position in it.
macro_rules! no_positions {
    ([$($generics:tt)*] $code:ty $(, seen through $view:ty)?) => {
        impl<'a, X, Cx: Context, $($generics)*> Each<'a, X, Cx> for $code {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn each(_: &'a X, _: &mut Cx) -> Result<(), Cx::Error> {
                $(Cx::note_payload::<$view, X>();)?
                Ok(())
            }
        }

        impl<X, Cx: Context, $($generics)*> EachMut<X, Cx> for $code
        where
            Self: Own<X>,
        {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn each_mut(_: &mut X, _: &mut Cx) -> Result<(), Cx::Error> {
                Ok(())
            }

            #[inline]
            fn touches(_: &X, _: &Cx, _: bool) -> bool {
                false
            }
        }
    };
}
pub(crate) use no_positions;

/// Implements `Map` as the identity.
macro_rules! moved {
    ([$($generics:tt)*] $code:ty) => {
        impl<X, Cx: Context, $($generics)*> Map<X, Cx> for $code
        where
            Self: Own<X>,
        {
            type Out = X;
            type Code = Self;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn map(x: X, _: &mut Cx) -> Result<X, Cx::Error> {
                Ok(x)
            }
        }
    };
}
pub(crate) use moved;

/// A type parameter other than the one being mapped: moved, cloned or compared as the operation
/// requires, and otherwise owned as `O` says.
pub struct Carried<O>(PhantomData<O>);

own_as!([O] Carried<O> => O);
no_positions!([O] Carried<O>);
moved!([O] Carried<O>);

impl<'a, O, X: Clone, Cx: Context> MapRef<'a, X, Cx> for Carried<O> {
    type Out = X;
    type Code = Plain;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn map_ref(x: &'a X, _: &mut Cx) -> Result<X, Cx::Error> {
        Ok(x.clone())
    }
}

impl<O: Own<X>, X: PartialEq, Cx: Mismatch> Zip<X, X, Cx> for Carried<O> {
    type Out = X;
    type Code = Plain;

    const LEFT: Option<fn(X) -> X> = Some(|x| x);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn zip(x: X, y: X, _: &mut Cx) -> Result<X, Cx::Error> {
        Cx::require(x == y).map(|()| x)
    }
}

impl<'a, O, X: PartialEq, Cx: Mismatch> ZipRef<'a, X, X, Cx> for Carried<O> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn zip_ref(x: &'a X, y: &'a X, _: &mut Cx) -> Result<(), Cx::Error> {
        Cx::require(x == y)
    }
}

/// The zip of code `C` with a `Y`, as a map of the left side. It fails unless `C` has a [`Zip::LEFT`].
pub struct LeftOnly<C, Y>(PhantomData<(C, Y)>);

own_as!([C, Y] LeftOnly<C, Y> => C);

impl<C: Zip<X, Y, Cx>, X, Y, Cx: Mismatch> Map<X, Cx> for LeftOnly<C, Y> {
    type Out = C::Out;
    type Code = C::Code;

    #[inline]
    fn map(x: X, _: &mut Cx) -> Result<C::Out, Cx::Error> {
        C::LEFT.map(|left| left(x)).ok_or_else(Cx::mismatch)
    }
}

/// A payload of a borrowing layer.
pub struct Borrowed;

impl<'a, X: 'a, Cx: Context> MapRef<'a, X, Cx> for Borrowed {
    type Out = &'a X;
    type Code = Cloned;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn map_ref(x: &'a X, _: &mut Cx) -> Result<&'a X, Cx::Error> {
        Ok(x)
    }
}

/// A value that holds nothing, such as `PhantomData<A>`, and becomes the default `Y`.
pub struct Phantom<Y>(PhantomData<Y>);

no_positions!([Y] Phantom<Y>);

impl<X: Default, Y> Own<X> for Phantom<Y> {
    fn free(_: X) {}

    fn dup<P: Policy>(_: &X) -> Result<X, P::Error> {
        Ok(X::default())
    }
}

impl<X: Default, Y: Default, Cx: Context> Map<X, Cx> for Phantom<Y> {
    type Out = Y;
    type Code = Self;

    fn map(_: X, _: &mut Cx) -> Result<Y, Cx::Error> {
        Ok(Y::default())
    }
}

impl<'a, X, Y: Default, Cx: Context> MapRef<'a, X, Cx> for Phantom<Y> {
    type Out = Y;
    type Code = Self;

    fn map_ref(_: &'a X, _: &mut Cx) -> Result<Y, Cx::Error> {
        Ok(Y::default())
    }
}

impl<X: Default, X2: Default, Y: Default, Cx: Mismatch> Zip<X, X2, Cx> for Phantom<Y> {
    type Out = Y;
    type Code = Self;

    fn zip(_: X, _: X2, _: &mut Cx) -> Result<Y, Cx::Error> {
        Ok(Y::default())
    }
}

impl<'a, X, X2, Y, Cx: Mismatch> ZipRef<'a, X, X2, Cx> for Phantom<Y> {
    fn zip_ref(_: &'a X, _: &'a X2, _: &mut Cx) -> Result<(), Cx::Error> {
        Ok(())
    }
}

/// The codes that generated code implements for a type with layers: from the type, which `O` owns,
/// to its layer; back again; and from layer to layer. `L` lists the code for each sort in the layer.
pub struct Project<O, L>(PhantomData<(O, L)>);
pub struct Embed<L>(PhantomData<L>);
pub struct Layered<L>(PhantomData<L>);

own_as!([O, L] Project<O, L> => O);
own_as!([L] Embed<L> => Layered<L>);
