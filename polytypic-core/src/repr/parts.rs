//! What generated code needs to spell a representation.

use alloc::vec::Vec;
use core::{convert::Infallible, marker::PhantomData};

use super::{Comp, Const, Holds, Label, Name, Named, Par, Prod, Rec, Remap, Unit};
use crate::{
    base::infallible,
    shape::{Context, Here, Map, Plain, Step, reflect::Description},
};

/// A derived type's marker, which has its names. It is implemented for every `Lazily`, since the compiler
/// evaluates a constant that is not generic even if nothing uses it.
pub trait Described<Lazily = ()> {
    /// The names.
    const DESCRIPTION: &'static Description;
}

/// The name of the `I`th constructor.
pub struct ConstructorOf<D, const I: usize>(D);
/// The name of its `J`th field.
pub struct FieldOf<D, const I: usize, const J: usize>(D);
/// The name of a tuple of `N`.
pub struct Tuple<const N: usize>;

impl<D: Described, const I: usize> Name for ConstructorOf<D, I> {
    const LABEL: Label = Label::Constructor(&D::DESCRIPTION.constructors()[I]);
}

impl<D: Described, const I: usize, const J: usize> Name for FieldOf<D, I, J> {
    const LABEL: Label = Label::Field(&D::DESCRIPTION.constructors()[I].fields()[J]);
}

impl<const N: usize> Name for Tuple<N> {
    const LABEL: Label = Label::Tuple;
}

/// The representation of a `Value`: a constructor's fields in nested pairs, one field, or a container's element.
pub trait Element {
    /// What it represents.
    type Value;

    /// From that.
    fn wrap(value: Self::Value) -> Self;
    /// And back.
    fn unwrap(self) -> Self::Value;
}

macro_rules! newtypes {
    ($($name:ident)*) => {$(
        impl<X> Element for $name<X> {
            type Value = X;

            fn wrap(value: X) -> Self {
                Self(value)
            }

            fn unwrap(self) -> X {
                self.0
            }
        }
    )*};
}

newtypes!(Par Rec Const);

impl<L: Element, R: Element> Element for Prod<L, R> {
    type Value = (L::Value, R::Value);

    fn wrap((left, right): Self::Value) -> Self {
        Self(L::wrap(left), R::wrap(right))
    }

    fn unwrap(self) -> Self::Value {
        (self.0.unwrap(), self.1.unwrap())
    }
}

impl Element for Unit {
    type Value = ();

    fn wrap((): ()) -> Self {
        Self
    }

    fn unwrap(self) {}
}

/// A constructor or a named field is what it is around.
macro_rules! named {
    ($([$($index:ident),*] $name:ty;)*) => {$(
        impl<D, $(const $index: usize,)* G: Element> Element for Named<$name, G> {
            type Value = G::Value;

            fn wrap(value: G::Value) -> Self {
                Self::new(G::wrap(value))
            }

            fn unwrap(self) -> G::Value {
                self.0.unwrap()
            }
        }
    )*};
}

named!([I] ConstructorOf<D, I>; [I, J] FieldOf<D, I, J>;);

/// `Prod<A, Prod<B, C>>`, as a type, an expression or a pattern.
macro_rules! nest {
    (type $last:ty) => { $last };
    (type $first:ty, $($rest:ty),*) => { Prod<$first, nest!(type $($rest),*)> };
    ($last:ident) => { $last };
    ($first:ident, $($rest:ident),*) => { Prod($first, nest!($($rest),*)) };
}

macro_rules! tuples {
    () => {};
    ($n:literal $First:ident $first:ident $(, $ns:literal $Gs:ident $gs:ident)*) => {
        tuples!(@one $n $First $first $(, $Gs $gs)*);
        tuples!($($ns $Gs $gs),*);
    };
    (@one $n:literal $($G:ident $g:ident),*) => {
        impl<$($G: Element),*> Element for Named<Tuple<$n>, nest!(type $($G),*)> {
            type Value = ($($G::Value,)*);

            fn wrap(($($g,)*): Self::Value) -> Self {
                $(let $g = $G::wrap($g);)*
                Self::new(nest!($($g),*))
            }

            fn unwrap(self) -> Self::Value {
                let nest!($($g),*) = self.0;
                ($($g.unwrap(),)*)
            }
        }
    };
}

tuples!(12 A a, 11 B b, 10 C c, 9 D d, 8 E e, 7 F f, 6 G g, 5 H h, 4 I i, 3 J j, 2 K k, 1 L l);

/// A container `X`, with the code `C` that finds its elements.
pub struct At<X, C>(X, PhantomData<C>);

impl<X, C, G> Element for Comp<At<X, C>, G> {
    type Value = X;

    fn wrap(value: X) -> Self {
        Self(At(value, PhantomData), PhantomData)
    }

    fn unwrap(self) -> X {
        self.0.0
    }
}

/// Swaps each element for its index.
pub struct Take<G>(Vec<G>);
/// Swaps each index for its element.
pub struct Give<G>(Vec<Option<G>>);

impl<G> Context for Take<G> {
    type Error = Infallible;
}

impl<G> Context for Give<G> {
    type Error = Infallible;
}

impl<G: Element> Step<Here, G::Value> for Take<G> {
    type Out = usize;
    type Code = Plain;

    fn step(&mut self, value: G::Value) -> Result<usize, Infallible> {
        self.0.push(G::wrap(value));
        Ok(self.0.len() - 1)
    }
}

impl<G: Element> Step<Here, usize> for Give<G> {
    type Out = G::Value;
    type Code = Plain;

    fn step(&mut self, index: usize) -> Result<G::Value, Infallible> {
        Ok(self.0[index].take().map_or_else(|| unreachable!("each index occurs once"), G::unwrap))
    }
}

impl<X, C: Map<X, Take<G>>, G> Holds<G> for At<X, C> {
    type Shape = C::Out;

    fn split(self) -> (C::Out, Vec<G>) {
        let mut taken = Take(Vec::new());
        (infallible(C::map(self.0, &mut taken)), taken.0)
    }
}

impl<X, S, C: Map<X, Take<G>, Out = S> + Map<S, Give<H>>, G, H> Remap<G, H> for At<X, C> {
    type Output = At<<C as Map<S, Give<H>>>::Out, C>;

    fn refill(shape: S, elements: Vec<H>) -> Self::Output {
        let mut given = Give(elements.into_iter().map(Some).collect());
        At(infallible(<C as Map<S, Give<H>>>::map(shape, &mut given)), PhantomData)
    }
}
