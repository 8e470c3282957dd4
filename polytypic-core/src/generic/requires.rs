//! What each function needs of the leaves that it may meet, checked when it is compiled.

pub(super) use crate::shape::needs::Equating;
use crate::shape::{Blame, Fault, Flaw, LeafTraits, Need, Opaque, Walk, enforce, enforce_in_leaf, needs};

#[inline]
pub(super) fn requires<N: Need, T: Walk>() {
    enforce::<N, (), T::View, T>();
}

pub(super) struct Printing;
pub(super) struct Sorting;
/// Reading all that is compared.
pub(super) struct Encoding;
/// That, and making up a value for the rest.
pub(super) struct Building;
/// Making up a value for an `ignore` field that has no default.
struct Filling;

const EPHEMERAL: Fault = Fault(
    Flaw::Ephemeral,
    "an `Instant` or a `TypeId` means nothing outside its process, and has no contents for this operation; mark the field `#[regular(ignore)]`, or use a `SystemTime` or a name",
);
const NO_CONTENTS: Fault = Fault(
    Flaw::Lacks(needs::STRUCTURE | needs::CONTENTS),
    "this operation needs the contents of this leaf; derive `Walk` for its type, give the field a stand-in, as in `#[regular(with = polytypic::AsText)]`, or mark it `#[regular(ignore)]` to leave it out",
);
const REFERENCE: Fault = Fault(
    Flaw::Reference,
    "this operation builds values, and cannot build a reference; use an owned type, such as `String`",
);

impl Need for Printing {
    const MET_BY: u8 = needs::DEBUG;
    const FAULTS: &'static [Fault] = &[Fault(
        Flaw::Lacks(needs::DEBUG | needs::STRUCTURE | needs::CONTENTS),
        "this operation prints terms, but this leaf is not `Debug`; implement it, or derive `Walk` for the leaf's type",
    )];

    fn leaf<L: LeafTraits<X>, X>() {
        enforce_in_leaf::<Self, L, X>();
    }

    fn ignored<L: LeafTraits<X>, X>() {
        Self::leaf::<L, X>();
    }
}

impl Need for Sorting {
    const MET_BY: u8 = needs::ORDER;
    const FAULTS: &'static [Fault] = &[Fault(
        Flaw::Lacks(needs::ORDER | needs::STRUCTURE | needs::CONTENTS),
        "`compare` orders terms, but this leaf is not `Ord`; implement it, or mark the field `#[regular(ignore)]`",
    )];

    fn leaf<L: LeafTraits<X>, X>() {
        enforce_in_leaf::<Self, L, X>();
    }
}

impl Need for Encoding {
    const FAULTS: &'static [Fault] = &[EPHEMERAL, NO_CONTENTS];

    fn leaf<L: LeafTraits<X>, X>() {
        enforce_in_leaf::<Self, L, X>();
    }
}

impl Need for Building {
    const FAULTS: &'static [Fault] = &[EPHEMERAL, NO_CONTENTS, REFERENCE];

    fn leaf<L: LeafTraits<X>, X>() {
        enforce_in_leaf::<Self, L, X>();
    }

    fn ignored<L: LeafTraits<X>, X>() {
        Filling::leaf::<L, X>();
    }
}

impl Need for Filling {
    const FAULTS: &'static [Fault] = &[
        Fault(
            Flaw::Lacks(needs::STRUCTURE | needs::CONTENTS | needs::DEFAULT),
            "this operation must make up a value for this ignored field; implement `Default` or derive `Walk` for its type",
        ),
        REFERENCE,
    ];

    fn leaf<L: LeafTraits<X>, X>() {
        L::Blame::require::<Self, Opaque<L>, X>();
        L::inspect_filler::<Self>();
    }

    fn ignored<L: LeafTraits<X>, X>() {
        Self::leaf::<L, X>();
    }
}
