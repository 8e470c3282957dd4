//! What operations need of a type, and what the user is told when it is missing.
//!
//! These are checked when an operation is instantiated, so `cargo build` reports them and
//! `cargo check` does not. Trait bounds would be checked earlier, but they cannot follow a cycle of
//! mutually recursive types, and a type must be able to derive whatever it cannot do.

use crate::shape::{Fault, Flaw, LeafTraits, View, enforce_in_leaf};

pub(crate) const EQ: u8 = 1;
pub(crate) const CLONE: u8 = 1 << 1;
pub(crate) const DEBUG: u8 = 1 << 2;
pub(crate) const ORDER: u8 = 1 << 3;
pub(crate) const DEFAULT: u8 = 1 << 4;
/// The leaf's type implements `Walk`, which stands in for any of the traits.
pub(crate) const STRUCTURE: u8 = 1 << 5;
/// The leaf is a standard value, or has a stand-in, and so can be taken apart and put together.
pub(crate) const CONTENTS: u8 = 1 << 6;
/// The leaf is a standard value that cannot.
pub(crate) const EPHEMERAL: u8 = 1 << 7;

/// Whether a leaf is `PartialEq`, `Clone`, `Debug`, `Ord`, `Default` and `Walk`, and has a stand-in, as bits.
pub const fn traits(answers: [bool; 7]) -> u8 {
    let (mut bits, mut i) = (0, 0);
    while i < answers.len() {
        bits |= (answers[i] as u8) << i;
        i += 1;
    }
    bits
}

/// What an operation needs of the types that it meets. The methods say what more it needs inside those that
/// a walk does not simply go through.
pub trait Need {
    /// What it cannot work with.
    const FAULTS: &'static [Fault];

    /// The trait with which a newer leaf need have nothing inside it, as it need not before it was `Walk`.
    const MET_BY: u8 = 0;
    /// Whether the fields of a type are checked even if it is itself at fault.
    const IS_OF_FIELDS: bool = false;

    /// Called for the keys of each table.
    fn keys<V: View<X>, X>() {}
    /// Called for each leaf that is compared.
    fn leaf<L: LeafTraits<X>, X>() {}
    /// Called for each `ignore` field.
    fn ignored<L: LeafTraits<X>, X>() {}
}

impl Need for () {
    const FAULTS: &'static [Fault] = &[];
}

/// To compare leaves.
pub(crate) struct Equating;

impl Need for Equating {
    const MET_BY: u8 = EQ;
    const FAULTS: &'static [Fault] = &[Fault(
        Flaw::Lacks(EQ | STRUCTURE),
        "this operation compares terms, but this leaf is not `PartialEq`; implement it, or mark the field `#[regular(ignore)]`",
    )];

    fn leaf<L: LeafTraits<X>, X>() {
        enforce_in_leaf::<Self, L, X>();
    }
}

/// To copy leaves.
pub(crate) struct Cloning;

impl Need for Cloning {
    const FAULTS: &'static [Fault] = &[Fault(
        Flaw::Lacks(CLONE | STRUCTURE),
        "this operation copies terms, but this leaf is not `Clone`; implement it, or put the leaf behind `Rc` or `Arc`",
    )];
}

const BEHIND_A_REFERENCE: &str = "this operation changes or rebuilds data behind a shared reference, where only borrowing operations work; own the data, as with `Box` or `Rc`, or mark the field `#[regular(opaque)]`, which hides any children in it";

/// To change or rebuild whatever could hold terms.
pub(crate) struct Changing;

impl Need for Changing {
    const FAULTS: &'static [Fault] = &[Fault(Flaw::ReferenceToTerms, BEHIND_A_REFERENCE)];
}

/// To change the positions in a field that has them behind a reference.
pub(crate) struct Ownership;

impl Need for Ownership {
    const FAULTS: &'static [Fault] = &[Fault(Flaw::Any, BEHIND_A_REFERENCE)];
}

pub(crate) const SEALED: &str = "this operation would change or rebuild the children or parameters in a sealed field; seal only fields that hold none, or use an operation that only reads, such as `fold_tree` or `walk`";

/// To change the positions in a sealed field.
pub(crate) struct Unsealed;

impl Need for Unsealed {
    const FAULTS: &'static [Fault] = &[Fault(Flaw::Any, SEALED)];
}

/// To find the positions in a field whose type is not what it seems.
pub(crate) struct Positions;

impl Need for Positions {
    const FAULTS: &'static [Fault] = &[Fault(
        Flaw::Any,
        "layers and `pmap` cannot see through this field's type; if it is an alias, say what it stands for with `#[regular(shape = \"..\")]`, if it derives only `Walk`, derive `Regular`, and if it is a `SharedPointer`, list it in `#[regular(pointer(..))]`",
    )];
}

/// To clone a parameter that is not known to be `Clone`.
pub(crate) struct Unsharing;

impl Need for Unsharing {
    const FAULTS: &'static [Fault] = &[Fault(
        Flaw::Any,
        "this operation may have to clone a value out from behind an `Rc`, `Arc` or `Cow` inside another type; use its `_ref` form, or add `#[regular(shared)]` to the type that you call it on",
    )];
}
