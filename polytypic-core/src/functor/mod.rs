//! One-layer operations, by induction on a type-level description of a functor.
//!
//! A *code* says what to do with a type: `In<(Hole<I, O>, ())>` applied to `Vec<X>` says "every `X`
//! is a position". Each operation is a trait that codes implement, for the containers here and for
//! derived types in generated code. At a position the operation calls its *context*, which holds
//! the user's callback. Passing one context by reference, rather than nesting closures, keeps the
//! set of instantiations finite on mutually recursive types.
//!
//! Whatever may be a deep term is held in a guard that knows its code, so that an `Err` or a panic
//! frees it without native recursion.

mod algebraic;
mod array;
mod code;
mod container;
mod context;
mod fallback;
mod held;
mod order;
mod pairing;
mod pointer;
mod sequence;
mod slice;
mod table;
mod table_types;

pub(crate) use algebraic::list;
pub use code::*;
pub use container::Container;
pub use context::*;
pub use fallback::*;
pub use held::*;
pub use order::Trail;
pub use pairing::Likeness;
pub use pointer::{Pointer, Ptr, Unwrap, Wrap};
pub use sequence::{Convert, Sequence};
pub use table::{Collect, KeyOnly, Listed, Pair, Table, Tabled};

/// The state of one traversal.
pub trait Context {
    type Error;

    /// Where to note what becomes of the order of positions, if the context needs to know.
    #[inline]
    fn trail(&mut self) -> Option<&mut Trail> {
        None
    }

    /// Called on passing a pointer that others may hold too.
    #[inline]
    fn note_shared(&mut self) {}

    /// Told the type of each payload that [`Each`] passes by.
    #[inline]
    fn note_payload<V: crate::view::View<X>, X>() {}
}

/// What a context does with an `X` at a position of kind `I`.
pub trait Step<I, X>: Context {
    type Out;
    /// Frees a result that is left over.
    type Code: Own<Self::Out>;

    fn step(&mut self, x: X) -> Result<Self::Out, Self::Error>;
}

/// A context that pairs two values.
pub trait Mismatch: Context {
    /// Whether pairing has no effects, so that another partner can be tried after a mismatch.
    const MAY_RETRY: bool = false;

    /// The error for values of different shapes.
    fn mismatch() -> Self::Error;

    #[inline]
    fn require(same: bool) -> Result<(), Self::Error> {
        if same { Ok(()) } else { Err(Self::mismatch()) }
    }
}

/// `Drop` and `Clone` without native recursion. A copy shares what is behind `Rc` and `Arc`.
pub trait Own<X> {
    fn free(x: X);
    fn dup<P: Policy>(x: &X) -> Result<X, P::Error>;
}

pub trait Each<'a, X, Cx: Context> {
    fn each(x: &'a X, cx: &mut Cx) -> Result<(), Cx::Error>;
}

pub trait EachMut<X, Cx: Context>: Own<X> {
    fn each_mut(x: &mut X, cx: &mut Cx) -> Result<(), Cx::Error>;

    /// False only if `each_mut` would find no position, so that `x` need not be unshared or re-keyed.
    /// A `thorough` answer is worth a search of all of `x`.
    #[inline]
    fn touches(_: &X, _: &Cx, _thorough: bool) -> bool {
        true
    }
}

pub trait Map<X, Cx: Context>: Own<X> {
    type Out;
    type Code: Own<Self::Out>;

    fn map(x: X, cx: &mut Cx) -> Result<Self::Out, Cx::Error>;
}

pub trait MapRef<'a, X, Cx: Context> {
    type Out;
    type Code: Own<Self::Out>;

    fn map_ref(x: &'a X, cx: &mut Cx) -> Result<Self::Out, Cx::Error>;
}

pub trait Zip<X, Y, Cx: Mismatch>: Own<X> + Own<Y> {
    type Out;
    type Code: Own<Self::Out>;

    /// How to compare these as keys, if that can differ from their own `==`.
    const AS_KEYS: Option<Likeness<X, Y>> = None;

    /// Gives the left value as the result, if this code only compares the two. An `ignore` field calls it
    /// in place of `zip`.
    const LEFT: Option<fn(X) -> Self::Out> = None;

    fn zip(x: X, y: Y, cx: &mut Cx) -> Result<Self::Out, Cx::Error>;
}

pub trait ZipRef<'a, X, Y, Cx: Mismatch> {
    /// As in [`Zip`].
    const AS_KEYS: Option<Likeness<X, Y>> = None;

    fn zip_ref(x: &'a X, y: &'a Y, cx: &mut Cx) -> Result<(), Cx::Error>;
}
