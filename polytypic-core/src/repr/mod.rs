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

pub(crate) mod parts;

use alloc::vec::Vec;
use core::marker::PhantomData;

use crate::{
    shape::reflect::{Constructor, Field},
    traverse::Regular,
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
