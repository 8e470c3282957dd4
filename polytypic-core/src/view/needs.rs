//! What operations need of a type, and what the user is told when it is missing.
//!
//! These are checked when an operation is instantiated, so `cargo build` reports them and
//! `cargo check` does not. Trait bounds would be checked earlier, but they cannot follow a cycle of
//! mutually recursive types, and a type must be able to derive whatever it cannot do.

pub const EQ: u8 = 1;
pub const CLONE: u8 = 1 << 1;
pub const DEBUG: u8 = 1 << 2;
pub const ORDER: u8 = 1 << 3;
pub const DEFAULT: u8 = 1 << 4;
/// The leaf's type implements `Walk`, which stands in for any of the traits.
pub const STRUCTURE: u8 = 1 << 5;
/// The leaf is a standard value that can be taken apart and put together.
pub const CONTENTS: u8 = 1 << 6;

pub trait Need {
    /// A leaf meets the need if it has any of these.
    const ANY_OF: u8;
    const MESSAGE: &'static str;
}

#[track_caller]
pub const fn require<N: Need>(has: u8) {
    assert!(has & N::ANY_OF != 0, "{}", N::MESSAGE);
}

/// Packs the answers for the bits above, lowest first.
pub const fn bits(answers: [bool; 6]) -> u8 {
    let (mut bits, mut i) = (0, 0);
    while i < answers.len() {
        bits |= (answers[i] as u8) << i;
        i += 1;
    }
    bits
}

macro_rules! needs {
    ($($name:ident($any_of:expr) = $message:literal;)*) => {$(
        pub struct $name;

        impl Need for $name {
            const ANY_OF: u8 = $any_of;
            const MESSAGE: &'static str = $message;
        }
    )*};
}

needs! {
    Equality(EQ | STRUCTURE) =
        "this operation compares terms, but this leaf is not `PartialEq`; implement it, or mark the field `#[regular(ignore)]`";
    Copies(CLONE | STRUCTURE) =
        "this operation copies terms, but this leaf is not `Clone`; implement it, or put the leaf behind `Rc` or `Arc`";
    Text(DEBUG | STRUCTURE) =
        "this operation prints terms, but this leaf is not `Debug`; implement it, or derive `Regular` for the leaf's type";
    Order(ORDER | STRUCTURE) =
        "`compare` orders terms, but this leaf is not `Ord`; implement it, or mark the field `#[regular(ignore)]`";
    Contents(STRUCTURE | CONTENTS) =
        "this operation needs the contents of this leaf; derive `Regular` for its type, or mark the field `#[regular(ignore)]` to leave it out";
    Filler(STRUCTURE | CONTENTS | DEFAULT) =
        "this operation must make up a value for this ignored field; implement `Default` or derive `Regular` for its type";
    SharedParam(0) =
        "this operation may have to clone a value out from behind an `Rc`, `Arc` or `Cow` inside another type; use its `_ref` form, or add `#[regular(shared)]` to the type that you call it on";
    Ownership(0) =
        "this operation changes or rebuilds data behind a shared reference; only borrowing operations work through `&`, unless the field is `#[regular(opaque)]`";
    Shape(0) =
        "layers and `pmap` cannot see through this field; if its type is an alias, say what it stands for with `#[regular(shape = \"..\")]`";
}
