//! What a derived type's fields hold and can reach, as a constant.
//!
//! The derive emits one constant that calls [`survey`] at each field, and its [`Fuel`] says what that does:
//! check the field, or go on into it. A constant cannot follow a cycle of mutually recursive types, so
//! going on spends one unit at each derived type, and is complete if the last two units find nothing new.
//! How far a type reaches only ever decides which bounds are asked of it, never what an operation does.

use core::marker::PhantomData;

use super::fault::{first_fault, report};

use crate::shape::{Facts, Fault, Need, View};

/// The findings of a survey.
#[derive(Clone, Copy)]
pub struct Found {
    /// A Bloom filter of the derived types that hold others.
    types: u128,
    /// Whether any type has variables or opaque parameters.
    terms: bool,
    /// Whether any field could lead to a value of any depth.
    pub(crate) nests: bool,
    /// Whether any field has a reference.
    lends: bool,
}

impl Found {
    const NOTHING: Self = Self { types: 0, terms: false, nests: false, lends: false };

    /// A derived type, and the findings at its fields. It `leads_on` if they may hold other derived types.
    pub const fn at(facts: &Facts, leads_on: bool, fields: &[Self]) -> Self {
        let id = (facts.type_hash ^ facts.type_hash >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let types = if leads_on { 1 << (id >> 57) | 1 << (id >> 50 & 127) | 1 << (id >> 43 & 127) } else { 0 };
        let (mut found, mut index) = (Self { types, terms: facts.is_term, ..Self::NOTHING }, 0);
        while index < fields.len() {
            found = found.and(fields[index]);
            index += 1;
        }
        found
    }

    const fn and(self, other: Self) -> Self {
        Self {
            types: self.types | other.types,
            terms: self.terms | other.terms,
            nests: self.nests | other.nests,
            lends: self.lends | other.lends,
        }
    }
}

/// A survey of one type, with one fuel.
pub trait Survey {
    /// What it finds.
    const FOUND: Found;
}

/// The survey of a derived type whose fields are all numbers.
pub struct Numbers<const IS_TERM: bool>;

impl<const IS_TERM: bool> Survey for Numbers<IS_TERM> {
    const FOUND: Found = Found { terms: IS_TERM, ..Found::NOTHING };
}

impl Survey for () {
    const FOUND: Found = Found::NOTHING;
}

impl<A: Survey, B: Survey> Survey for (A, B) {
    const FOUND: Found = A::FOUND.and(B::FOUND);
}

/// How far a survey goes, and what it refuses.
pub trait Fuel {
    /// What no field may have.
    const FAULTS: &'static [Fault] = &[];

    /// The survey of a derived type's field.
    type Field<V: View<X>, X>: Survey;
    /// The survey of a standard container's item.
    type Item<V: View<X>, X>: Survey;
}

impl Fuel for () {
    type Field<V: View<X>, X> = ();
    type Item<V: View<X>, X> = V::Survey<()>;
}

struct More<F>(PhantomData<F>);

impl<F: Fuel> Fuel for More<F> {
    type Field<V: View<X>, X> = V::Survey<F>;
    type Item<V: View<X>, X> = V::Survey<Self>;
}

type Six = More<More<More<More<More<More<()>>>>>>;

/// Looks only at the fields of one derived type.
pub struct FieldsOnly;

impl Fuel for FieldsOnly {
    type Field<V: View<X>, X> = ();
    type Item<V: View<X>, X> = ();
}

/// Checks the fields of an `Owner`, unless it is itself at fault. That is reported where it is held.
struct Checking<N, W, Owner>(PhantomData<(N, W, Owner)>);

impl<N: Need, W: View<Owner>, Owner> Fuel for Checking<N, W, Owner> {
    const FAULTS: &'static [Fault] =
        if !N::IS_OF_FIELDS && first_fault(N::FAULTS, W::FACTS, true).is_some() { &[] } else { N::FAULTS };

    type Field<V: View<X>, X> = ();
    type Item<V: View<X>, X> = ();
}

/// The findings at the field that `place` names.
#[track_caller]
pub const fn survey<F: Fuel, V: View<X>, X>(place: &str) -> Found {
    if !F::FAULTS.is_empty() {
        report(place, first_fault(F::FAULTS, V::FACTS, false));
    }
    Found { nests: V::FACTS.leads_away, lends: V::FACTS.lends, ..F::Field::<V, X>::FOUND }
}

/// Fails to compile if an `X` is derived, and one of its fields does not meet the need.
pub(crate) const fn check_fields<N: Need, V: View<X>, X>() {
    let _ = V::Survey::<Checking<N, V, X>>::FOUND;
}

/// The same for [`Changing`](super::needs::Changing), which every walk that changes anything asks of every type. A type
/// with no references is spared the second survey.
pub(crate) const fn check_changing<V: View<X>, X>() {
    if V::Survey::<FieldsOnly>::FOUND.lends {
        check_fields::<super::needs::Changing, V, X>();
    }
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
