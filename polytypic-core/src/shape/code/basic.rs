//! The codes that are not containers: positions, and what is carried past them.

use core::marker::PhantomData;

use crate::shape::{
    Atom, Auto, Blame, Context, Each, EachMut, FreeAndCopy, Map, MapRef, Mismatch, Policy, Step, Whole, Zip, ZipRef,
    needs,
};

/// Composition: a container, with the list `L` of codes for its type and const arguments.
pub struct Compose<L>(PhantomData<L>);

/// A list of codes or of views, as `(A, (B, ()))`. Arguments past its end, such as defaulted ones, have no
/// positions and their own views.
pub trait List {
    /// The first code.
    type Head;
    /// The first view.
    type HeadView;
    /// The rest.
    type Tail: List;
}

impl List for () {
    type Head = Whole<Auto>;
    type HeadView = Auto;
    type Tail = ();
}

impl<H, T: List> List for (H, T) {
    type Head = H;
    type HeadView = H;
    type Tail = T;
}

/// `list!(A, B)` is `(A, (B, ()))`.
macro_rules! list {
    () => { () };
    ($head:ty $(, $tail:ty)*) => { ($head, $crate::shape::list!($($tail),*)) };
}
pub(crate) use list;

pub(crate) type Second<L> = <<L as List>::Tail as List>::Head;
/// A container of items of code `A`.
pub type Compose1<A> = Compose<list!(A)>;
/// A container with two type arguments.
pub type Compose2<A, B> = Compose<list!(A, B)>;

/// A value of the caller's, about which nothing is known. If it has to be copied, the error points at `B`.
pub struct Plain<B = ()>(PhantomData<B>);

impl<X, B: Blame> FreeAndCopy<X> for Plain<B> {
    fn dup<P: Policy>(_: &X) -> Result<X, P::Error> {
        P::require::<needs::Unsharing, B, Atom, ()>();
        Err(P::missing())
    }
}

/// A value of the caller's that can be cloned out from behind a shared pointer.
pub struct Cloned;

impl<X: Clone> FreeAndCopy<X> for Cloned {
    #[inline]
    fn dup<P: Policy>(x: &X) -> Result<X, P::Error> {
        Ok(x.clone())
    }
}

/// Implements `FreeAndCopy` for a code as another code does.
macro_rules! free_and_copy_as {
    ([$($generics:tt)*] $code:ty => $other:ty) => {
        impl<X, $($generics)*> $crate::shape::FreeAndCopy<X> for $code
        where
            $other: $crate::shape::FreeAndCopy<X>,
        {
            #[inline]
            fn free(x: X) {
                <$other as $crate::shape::FreeAndCopy<X>>::free(x);
            }

            #[inline]
            fn dup<Po: $crate::shape::Policy>(x: &X) -> Result<X, Po::Error> {
                <$other as $crate::shape::FreeAndCopy<X>>::dup::<Po>(x)
            }
        }
    };
}
pub(crate) use free_and_copy_as;

/// A position of kind `I`, whose values `O` frees and copies.
pub struct Hole<I, O>(PhantomData<(I, O)>);

/// The kind of position in a traversal that has only one, and the first of several.
pub struct Here;
/// The kind of position after `I`.
pub struct After<I>(PhantomData<I>);
/// The kind of position for a family's sort.
pub struct AtSort<const N: usize>;

free_and_copy_as!([I, O] Hole<I, O> => O);

impl<'a, I, O, X: 'a, Cx: Step<I, &'a X>> Each<'a, X, Cx> for Hole<I, O> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each(x: &'a X, cx: &mut Cx) -> Result<(), Cx::Error> {
        cx.step(x).map(drop)
    }
}

impl<O: FreeAndCopy<X>, X, Cx: for<'m> Step<Here, &'m mut X>> EachMut<X, Cx> for Hole<Here, O> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each_mut(x: &mut X, cx: &mut Cx) -> Result<(), Cx::Error> {
        cx.step(x).map(drop)
    }
}

impl<I, O: FreeAndCopy<X>, X, Cx: Step<I, X>> Map<X, Cx> for Hole<I, O> {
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

impl<I, O: FreeAndCopy<X> + FreeAndCopy<Y>, X, Y, Cx: Step<I, (X, Y)> + Mismatch> Zip<X, Y, Cx> for Hole<I, O> {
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

/// Implements the operations that need nothing of a value with no position in it. One that is `moved` is its
/// own map.
macro_rules! no_positions {
    (moved [$($generics:tt)*] $code:ty $(, seen through $view:ty, at $blame:ty)?) => {
        no_positions!([$($generics)*] $code $(, seen through $view, at $blame)?);

        impl<X, Cx: Context, $($generics)*> Map<X, Cx> for $code
        where
            Self: FreeAndCopy<X>,
        {
            type Out = X;
            type Code = Self;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn map(x: X, _: &mut Cx) -> Result<X, Cx::Error> {
                Ok(x)
            }
        }
    };
    ([$($generics:tt)*] $code:ty $(, seen through $view:ty, at $blame:ty)?) => {
        impl<'a, X, Cx: Context, $($generics)*> Each<'a, X, Cx> for $code {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn each(_: &'a X, _: &mut Cx) -> Result<(), Cx::Error> {
                $(Cx::note_payload::<$blame, $view, X>();)?
                Ok(())
            }
        }

        impl<X, Cx: Context, $($generics)*> EachMut<X, Cx> for $code
        where
            Self: FreeAndCopy<X>,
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

/// A type parameter other than the one being mapped: moved, cloned or compared as the operation
/// requires, and otherwise owned as `O` says.
pub struct Carried<O>(PhantomData<O>);

free_and_copy_as!([O] Carried<O> => O);
no_positions!(moved [O] Carried<O>);

impl<'a, O, X: Clone, Cx: Context> MapRef<'a, X, Cx> for Carried<O> {
    type Out = X;
    type Code = Plain;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn map_ref(x: &'a X, _: &mut Cx) -> Result<X, Cx::Error> {
        Ok(x.clone())
    }
}

impl<O: FreeAndCopy<X>, X: PartialEq, Cx: Mismatch> Zip<X, X, Cx> for Carried<O> {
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

free_and_copy_as!([C, Y] LeftOnly<C, Y> => C);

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

impl<X: Default, Y> FreeAndCopy<X> for Phantom<Y> {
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

/// From a derived type, which `O` frees and copies, to its layer. `L` lists the code for each sort in the layer.
/// Generated code implements this and the next two.
pub struct Project<O, L>(PhantomData<(O, L)>);
/// From a layer to the type.
pub struct Embed<L>(PhantomData<L>);
/// From layer to layer.
pub struct Layered<L>(PhantomData<L>);

free_and_copy_as!([O, L] Project<O, L> => O);
free_and_copy_as!([L] Embed<L> => Layered<L>);
