//! What a type can reach, as a constant.
//!
//! A constant cannot follow a cycle of mutually recursive types, so a survey has fuel, and spends one
//! unit at each derived type. It is complete if the last two units find nothing new. Answers only ever
//! decide which bounds are asked of a type, never what an operation does.

use core::marker::PhantomData;

use super::View;

/// The findings of a survey.
#[derive(Clone, Copy)]
pub struct Found {
    /// A Bloom filter of the derived types that hold others.
    types: u128,
    /// Whether any type has variables or opaque parameters.
    terms: bool,
}

impl Found {
    /// The type with this id, and what its fields reach.
    pub const fn at(id: u64, is_term: bool, fields: &[Self]) -> Self {
        let id = (id ^ id >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut found = Self { types: 1 << (id >> 57) | 1 << (id >> 50 & 127) | 1 << (id >> 43 & 127), terms: is_term };
        let mut index = 0;
        while index < fields.len() {
            found = found.and(fields[index]);
            index += 1;
        }
        found
    }

    const fn and(self, other: Self) -> Self {
        Self { types: self.types | other.types, terms: self.terms | other.terms }
    }
}

/// A survey of one type with so much fuel.
pub trait Survey {
    const FOUND: Found;
}

/// The survey of a type that holds no other derived type.
pub struct Alone<const IS_TERM: bool>;

impl<const IS_TERM: bool> Survey for Alone<IS_TERM> {
    const FOUND: Found = Found { types: 0, terms: IS_TERM };
}

impl Survey for () {
    const FOUND: Found = Alone::<false>::FOUND;
}

impl<A: Survey, B: Survey> Survey for (A, B) {
    const FOUND: Found = A::FOUND.and(B::FOUND);
}

pub trait Fuel {
    /// The survey of a field, with one unit less.
    type Spend<V: View<X>, X>: Survey;
}

impl Fuel for () {
    type Spend<V: View<X>, X> = ();
}

struct More<F>(PhantomData<F>);

impl<F: Fuel> Fuel for More<F> {
    type Spend<V: View<X>, X> = V::Survey<F>;
}

type Six = More<More<More<More<More<More<()>>>>>>;

/// The findings at a field of a type whose survey has the fuel `F`.
pub const fn survey<F: Fuel, V: View<X>, X>() -> Found {
    F::Spend::<V, X>::FOUND
}

/// All that an `X` reaches, unless that is more than about twenty types that hold others. With many
/// more, the filter would be too full to show whether it has stopped growing.
const fn complete<V: View<X>, X>() -> Option<Found> {
    let (near, far) = (V::Survey::<Six>::FOUND, V::Survey::<More<More<Six>>>::FOUND);
    if near.types == far.types && far.types.count_ones() <= 48 { Some(far) } else { None }
}

/// Whether an `X` is known to hold nothing that could be a term.
pub const fn is_inert<V: View<X>, X>() -> bool {
    matches!(complete::<V, X>(), Some(Found { terms: false, .. }))
}

/// Whether an `X` reaches few types. The compiler may run into its recursion limit if it is asked
/// whether a larger one is `Send`.
pub const fn is_small<V: View<X>, X>() -> bool {
    complete::<V, X>().is_some()
}
