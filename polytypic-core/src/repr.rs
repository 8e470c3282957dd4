//! A type's pattern functor as sums and products, for functions defined by induction on it.
//!
//! Write a trait with an impl for each type in this module, and it works on the layer of every
//! derived type, by way of [`Represent`]. Recursion comes from a scheme such as `cata`.
//!
//! ```
//! use polytypic::{prelude::*, repr::*};
//!
//! #[derive(Regular)]
//! enum List<A> { Nil, Cons(A, Box<Self>) }
//!
//! // The functor is `Empty + Par * Rec`, with each constructor's name attached.
//! let layer = ListF::Cons('a', 7);
//! let Sum::Right(cons) = List::<char>::embed(layer) else { panic!() };
//! assert_eq!(cons.name(), "Cons");
//! let Prod(Par(head), Rec(tail)) = cons.0;
//! assert_eq!((head, tail), ('a', 7));
//! ```

use alloc::vec::Vec;
use core::marker::PhantomData;

use crate::{
    describe::{Constructor, Field},
    functor::infallible,
    layer::Regular,
};

/// The embedding-projection pair between `Self::Layer<R>` and its representation `G`.
///
/// Each derived type has one `G`, which is inferred. A type has none if one container in it holds
/// both children and parameters in different type arguments, as `Result<A, Self>` does. See the
/// [module](self) for an example.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no representation as sums and products",
    note = "it must derive `Regular`, and no container in it may hold children in one type argument and parameters in another"
)]
pub trait Represent<R, G>: Regular {
    /// From a layer to its representation.
    fn embed(layer: Self::Layer<R>) -> G;
    /// And back.
    fn project(representation: G) -> Self::Layer<R>;
}

/// The functor of a type with no constructors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Zero {}

/// A constructor with no fields: PolyP's `Empty`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unit;

/// A choice of constructors. Sums are balanced, so their depth is logarithmic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sum<L, R> {
    /// One of the earlier constructors.
    Left(L),
    /// One of the later ones.
    Right(R),
}

/// Several fields. Products are balanced too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Prod<L, R>(pub L, pub R);

/// A value of the type's parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Par<A>(pub A);

/// What stands in a child's place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rec<R>(pub R);

/// Any other value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Const<T>(pub T);

/// A constructor, a named field or a tuple, around its representation `G`.
pub struct Named<N, G>(pub G, pub PhantomData<N>);

/// What a [`Named`] is.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Label {
    /// A constructor.
    Constructor(&'static Constructor),
    /// A named field.
    Field(&'static Field),
    /// A tuple inside a field.
    Tuple,
}

/// The `N` of a [`Named`].
pub trait Name {
    /// What is named.
    const LABEL: Label;
}

impl<N, G> Named<N, G> {
    /// Attaches the name.
    pub fn new(inner: G) -> Self {
        Self(inner, PhantomData)
    }

    /// The constructor's or field's name. A tuple's is empty.
    pub fn name(&self) -> &'static str
    where
        N: Name,
    {
        match N::LABEL {
            Label::Constructor(constructor) => constructor.name(),
            Label::Field(field) => field.name().unwrap_or_default(),
            Label::Tuple => "",
        }
    }
}

/// A container `D` of elements that `G` represents: PolyP's `d @ g`.
///
/// ```
/// use polytypic::{prelude::*, repr::*};
///
/// #[derive(Regular)]
/// struct Rose(Vec<Rose>);
///
/// let Named(children, _) = Rose::embed(RoseF(vec![1, 2]));
/// let doubled = children.map(|Rec(n)| Rec(2 * n));
/// assert_eq!(doubled.into_elements(), [Rec(2), Rec(4)]);
/// ```
pub struct Comp<D, G>(D, PhantomData<G>);

impl<D, G> Comp<D, G> {
    /// The elements, in order.
    pub fn into_elements(self) -> Vec<G>
    where
        D: Holds<G>,
    {
        self.0.split().1
    }

    /// The same container, with `f` of each element.
    pub fn map<H>(self, f: impl FnMut(G) -> H) -> Comp<D::Output, H>
    where
        D: Remap<G, H>,
    {
        let (shape, elements) = self.0.split();
        Comp(D::refill(shape, elements.into_iter().map(f).collect()), PhantomData)
    }

    /// The container with an index in place of each element, and the elements. Two containers have
    /// the same shape if these are equal.
    pub fn separate(self) -> (D::Shape, Vec<G>)
    where
        D: Holds<G>,
    {
        self.0.split()
    }
}

/// The bound for taking a [`Comp`] apart.
pub trait Holds<G> {
    /// The container, holding indices.
    type Shape;

    #[doc(hidden)]
    fn split(self) -> (Self::Shape, Vec<G>);
}

/// The bound for mapping a [`Comp`] of `G` to one of `H`.
pub trait Remap<G, H>: Holds<G> {
    /// The container of the result.
    type Output;

    #[doc(hidden)]
    fn refill(shape: Self::Shape, elements: Vec<H>) -> Self::Output;
}

/// What generated code needs to spell a representation.
#[allow(missing_docs)]
pub(crate) mod parts {
    use alloc::vec::Vec;
    use core::{convert::Infallible, marker::PhantomData};

    use super::{Comp, Const, Holds, Label, Name, Named, Par, Prod, Rec, Remap, infallible};
    use crate::{
        describe::Description,
        functor::{Context, Here, Map, Plain, Step},
    };

    pub trait Described {
        const DESCRIPTION: &'static Description;
    }

    pub struct ConstructorOf<D, const I: usize>(D);
    pub struct FieldOf<D, const I: usize, const J: usize>(D);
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

    /// The representation of a field, or of a container's element, which is a `Value`.
    pub trait Element {
        type Value;

        fn wrap(value: Self::Value) -> Self;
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
}
