//! Finding a fault in a type's [`Facts`], and reporting it at the user's field.
//!
//! A report is a panic in a constant. The compiler points at the first caller that is not `#[track_caller]`,
//! so the derive makes the call, with the field's span.

use crate::shape::{Facts, Holding, Need, View, needs};

/// What can be wrong with a type, or with anything that it holds in standard containers.
#[derive(Clone, Copy)]
pub(crate) enum Flaw {
    /// The operation is refused whatever the type.
    Any,
    /// It is a leaf with none of these [`traits`](super::needs).
    Lacks(u8),
    /// It is a leaf that means nothing outside its process.
    Ephemeral,
    Reference,
    /// It is a reference to something that is not flat.
    ReferenceToTerms,
    /// It is a reference to a value or a slice.
    Lends,
    /// It is the type with this [hash](Facts::type_hash).
    Is(u64),
    HasVariables,
    /// It is that type, or has variables.
    IsOrHasVariables(u64),
    /// It is a table whose keys have that flaw.
    KeysHave(u64),
    /// It has variables, and is not that type.
    OtherSort(u64),
}

/// A flaw that an operation cannot work with, and what the user is told.
pub struct Fault(pub(crate) Flaw, pub(crate) &'static str);

impl Flaw {
    /// A leaf that a field marks has a [`Blame`] of its own, and counts only if `in_marked`.
    const fn is_in(self, facts: &Facts, in_marked: bool) -> bool {
        let mut found = match (self, facts.leaf) {
            (Self::Any, _) => true,
            (Self::Lacks(any_of), Some(leaf)) => leaf.has & any_of == 0 && (in_marked || !leaf.is_marked()),
            (Self::Ephemeral, Some(leaf)) => leaf.has & needs::EPHEMERAL != 0,
            (Self::Lacks(_) | Self::Ephemeral, None) => false,
            (Self::Reference, _) => matches!(facts.holding, Holding::Borrowed),
            (Self::ReferenceToTerms, _) => matches!(facts.holding, Holding::Borrowed) && !facts.flat,
            (Self::Lends, _) => facts.lends,
            (Self::Is(ty), _) => facts.seems_to_be(ty),
            (Self::HasVariables, _) => facts.var.is_some(),
            (Self::IsOrHasVariables(ty), _) => facts.seems_to_be(ty) || facts.var.is_some(),
            (Self::KeysHave(ty), _) => facts.keyed && Self::IsOrHasVariables(ty).is_in(facts.items[0], in_marked),
            (Self::OtherSort(ty), _) => !facts.seems_to_be(ty) && facts.var.is_some(),
        };
        let mut index = 0;
        while !found && index < facts.items.len() {
            found = self.is_in(facts.items[index], in_marked);
            index += 1;
        }
        found
    }
}

/// The advice for the first of `faults` that a type has.
pub(super) const fn first_fault(faults: &[Fault], facts: &Facts, in_marked: bool) -> Option<&'static str> {
    match faults {
        [] => None,
        [Fault(flaw, advice), ..] if flaw.is_in(facts, in_marked) => Some(advice),
        [_, rest @ ..] => first_fault(rest, facts, in_marked),
    }
}

/// Fails to compile if there is any `advice`. `place` names the user's field.
#[track_caller]
pub(super) const fn report(place: &str, advice: Option<&str>) {
    let Some(advice) = advice else { return };
    // A constant can panic only with a single string.
    let mut buffer = [0; 2048];
    let (parts, mut length, mut index) = (["in ", place, ": ", advice], 0, 0);
    while index < parts.len() && length + parts[index].len() <= buffer.len() {
        let part = parts[index].as_bytes();
        buffer.split_at_mut(length).1.split_at_mut(part.len()).0.copy_from_slice(part);
        (length, index) = (length + part.len(), index + 1);
    }
    match str::from_utf8(buffer.split_at(length).0) {
        Ok(message) if index == parts.len() => panic!("{}", message),
        _ => panic!("{}", advice),
    }
}

/// Fails to compile, naming `place`, unless an `X` meets the need.
#[track_caller]
pub const fn require<N: Need, V: View<X>, X>(place: &str) {
    report(place, first_fault(N::FAULTS, V::FACTS, true));
}

/// A place in the user's code that an error can point at. The derive makes one for each field that could
/// be at fault in a way that only the library's code finds out.
pub trait Blame {
    /// Calls [`require`] in a constant at that place.
    fn require<N: Need, V: View<X>, X>();
}

/// The value that an operation was called on, which is in no field.
impl Blame for () {
    #[inline]
    fn require<N: Need, V: View<X>, X>() {
        const { require::<N, V, X>("the value that this is called on") }
    }
}

/// The blame of a type that is declared a leaf. The survey of each type that holds it reports for it.
pub struct Surveyed;

impl Blame for Surveyed {
    #[inline]
    fn require<N: Need, V: View<X>, X>() {}
}
