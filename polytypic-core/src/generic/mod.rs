//! Functions for every derived type, mutually recursive ones too, at any depth.
//!
//! They see a type as [`reflect`](crate::reflect) does, and need `'static` types.
//!
//! An `opaque` or `ignore` field is used through the traits that its type has, or through its structure if it
//! implements `Walk` anyway, or through a [`StandIn`](crate::StandIn). If none will do, the call does not compile, and
//! the error points at the field. The functions that end in `_with` take cases of your own.

#[cfg(feature = "proptest")]
mod arbitrary;
mod binary;
mod cardinality;
mod compare;
mod dot;
#[cfg(feature = "proptest")]
mod drawn;
mod enumerate;
mod equal;
mod gaps;
mod grammar;
mod hash;
mod omitted;
mod read;
mod requires;
mod show;
mod trie;

#[cfg(feature = "proptest")]
pub use self::arbitrary::arbitrary;
pub(crate) use self::show::write_with;
pub use self::{
    binary::{DecodeError, decode, encode},
    cardinality::{Cardinality, cardinality},
    compare::{compare, compare_with},
    dot::to_dot,
    enumerate::{empty, enumerate},
    equal::equal_with,
    hash::hash,
    read::{ReadError, read},
    show::{show, show_with},
    trie::Trie,
};
