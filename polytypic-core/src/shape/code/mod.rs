//! One-layer operations, by induction on a type-level description of a functor.
//!
//! A *code* says what to do with a type: `Compose<(Hole<I, O>, ())>` applied to `Vec<X>` says "every `X`
//! is a position". Each operation is a trait that codes implement, for the containers in `standard`
//! and for derived types in generated code. At a position the operation calls its *context*, which holds
//! the user's callback. Passing one context by reference, rather than nesting closures, keeps the
//! set of instantiations finite on mutually recursive types.
//!
//! Whatever may be a deep term is held in a guard that knows its code, so that an `Err` or a panic
//! frees it without native recursion.

mod basic;
mod context;
mod fallback;
mod items;
mod policy;
mod visited;
mod whole;

use crate::shape::{Blame, Likeness, Trail, View};

pub use self::{basic::*, context::*, fallback::*, policy::*, whole::*};
pub(crate) use self::{items::*, visited::*};

/// The state of one traversal.
pub trait Context {
    /// What ends it early.
    type Error;

    /// Whether it has a use for `note_shared`.
    const NOTES_SHARING: bool = false;

    /// Where to note what becomes of the order of positions, if the context needs to know.
    #[inline]
    fn trail(&mut self) -> Option<&mut Trail> {
        None
    }

    /// Called on `entering` a pointer that others may hold too, and on leaving it, unless there was an error.
    #[inline]
    fn note_shared(&mut self, _entering: bool) {}

    /// Copies a payload of code `C` that [`MapRef`] passes by.
    #[inline]
    fn copy_payload<C: FreeAndCopy<X>, X>(x: &X) -> X {
        copy::<C, X>(x)
    }

    /// Told the type and the place of each payload that [`Each`] passes by.
    #[inline]
    fn note_payload<B: Blame, V: View<X>, X>() {}
}

/// What a context does with an `X` at a position of kind `I`.
pub trait Step<I, X>: Context {
    /// What goes in its place.
    type Out;
    /// Frees a result that is left over.
    type Code: FreeAndCopy<Self::Out>;

    /// Does it.
    fn step(&mut self, x: X) -> Result<Self::Out, Self::Error>;
}

/// A context that pairs two values.
pub trait Mismatch: Context {
    /// Whether pairing has no effects, so that another partner can be tried after a mismatch.
    const MAY_RETRY: bool = false;

    /// The error for values of different shapes.
    fn mismatch() -> Self::Error;

    /// That error, unless they are the `same`.
    #[inline]
    fn require(same: bool) -> Result<(), Self::Error> {
        if same { Ok(()) } else { Err(Self::mismatch()) }
    }
}

/// `Drop` and `Clone` without native recursion.
pub trait FreeAndCopy<X> {
    /// Drops `x`. By default nothing is known of it, and that is done natively.
    #[inline]
    fn free(_x: X) {}

    /// A copy, which shares what is behind `Rc` and `Arc`. By default there can be none.
    fn dup<P: Policy>(x: &X) -> Result<X, P::Error> {
        <Plain>::dup::<P>(x)
    }
}

/// Visiting the positions in an `X`.
pub trait Each<'a, X, Cx: Context> {
    /// Calls the context at each, left to right, until it fails.
    fn each(x: &'a X, cx: &mut Cx) -> Result<(), Cx::Error>;
}

/// Changing them in place.
pub trait EachMut<X, Cx: Context>: FreeAndCopy<X> {
    /// Lends each to the context. What is shared is copied first.
    fn each_mut(x: &mut X, cx: &mut Cx) -> Result<(), Cx::Error>;

    /// False only if `each_mut` would find no position, so that `x` need not be unshared or re-keyed.
    /// A `thorough` answer is worth a search of all of `x`.
    #[inline]
    fn touches(_: &X, _: &Cx, _thorough: bool) -> bool {
        true
    }
}

/// Replacing them, by value.
pub trait Map<X, Cx: Context>: FreeAndCopy<X> {
    /// `X`, with the context's results at its positions.
    type Out;
    /// Frees a result that is left over.
    type Code: FreeAndCopy<Self::Out>;

    /// Moves each position through the context, and the rest into the result.
    fn map(x: X, cx: &mut Cx) -> Result<Self::Out, Cx::Error>;
}

/// Replacing them in a copy.
pub trait MapRef<'a, X, Cx: Context> {
    /// `X`, with the context's results at its positions.
    type Out;
    /// Frees a result that is left over.
    type Code: FreeAndCopy<Self::Out>;

    /// Lends each position to the context, and copies the rest into the result.
    fn map_ref(x: &'a X, cx: &mut Cx) -> Result<Self::Out, Cx::Error>;
}

/// Combining the positions of an `X` and a `Y` that are otherwise equal.
pub trait Zip<X, Y, Cx: Mismatch>: FreeAndCopy<X> + FreeAndCopy<Y> {
    /// `X`, with the context's results at its positions.
    type Out;
    /// Frees a result that is left over.
    type Code: FreeAndCopy<Self::Out>;

    /// How to compare these as keys, if that can differ from their own `==`.
    const AS_KEYS: Option<Likeness<X, Y>> = None;

    /// Gives the left value as the result, if this code only compares the two. An `ignore` field calls it
    /// in place of `zip`.
    const LEFT: Option<fn(X) -> Self::Out> = None;

    /// Moves each pair through the context, and the rest of `x` into the result.
    fn zip(x: X, y: Y, cx: &mut Cx) -> Result<Self::Out, Cx::Error>;
}

/// Visiting the pairs of positions of an `X` and a `Y` that are otherwise equal.
pub trait ZipRef<'a, X, Y, Cx: Mismatch> {
    /// As in [`Zip`].
    const AS_KEYS: Option<Likeness<X, Y>> = None;

    /// Calls the context at each pair, until it fails or the values differ.
    fn zip_ref(x: &'a X, y: &'a Y, cx: &mut Cx) -> Result<(), Cx::Error>;
}
