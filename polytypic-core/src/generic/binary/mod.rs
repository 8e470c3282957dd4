//! PolyP's structure compression: a value's shape as bits, apart from its contents as bytes.
//! `docs/formats.md` specifies the format.

mod decoder;
mod encoder;
mod optional;

use alloc::vec::Vec;
use core::fmt::{self, Display};

use super::{
    omitted::{Doubts, can_have_optional_fields},
    requires::{Building, Encoding, requires},
};
use crate::shape::{Walk, reflect::Type};

/// The version of a value without optional fields, and of one with them.
const PLAIN: u8 = 1;
const WITH_OPTIONAL_FIELDS: u8 = 2;

/// A compact binary form of a value, which [`decode`] reads.
///
/// It does not say what type it is of, and numbers the constructors in declaration order. An `ignore`
/// field whose type does not implement `Walk` is left out, and is decoded as its `Default`. So is one of a few types that
/// do, such as `ThinVec`: see [`AsItself`](crate::AsItself).
///
#[doc = example!(Expr)]
/// use polytypic::generic::{decode, encode};
///
/// let e = add(lit(7u8), neg(lit(9)));
/// // The version; one byte of shape, for `Add Lit Neg Lit`; and the contents.
/// assert_eq!(encode(&e), [1, 1, 0b10_00_01_00, 7, 9]);
/// assert_eq!(decode(&encode(&e)), Ok(e));
/// ```
pub fn encode<T: Walk + 'static>(value: &T) -> Vec<u8> {
    requires::<Encoding, T>();
    encoder::encode(value)
}

/// The value that [`encode`] made `bytes` from.
///
/// Time and memory are linear in the length of the input: every item of a collection takes at least
/// one bit of it, even one of size zero.
///
/// # Errors
///
/// If the bytes are not exactly one `T`.
///
#[doc = example!(Expr)]
/// let error = polytypic::generic::decode::<Expr<u8>>(&[1, 1, 0b10_00_01_00, 7]).unwrap_err();
/// assert_eq!(error, polytypic::generic::DecodeError::Truncated);
/// ```
pub fn decode<T: Walk + 'static>(bytes: &[u8]) -> Result<T, DecodeError> {
    requires::<Building, T>();
    Doubts::in_either_reading(|doubts| decoder::decode(bytes, doubts)).map_err(|error| match bytes {
        [WITH_OPTIONAL_FIELDS, ..] if !can_have_optional_fields(Type::of::<T>()) => {
            DecodeError::UnknownVersion(WITH_OPTIONAL_FIELDS)
        }
        _ => error,
    })
}

/// Why [`decode`], which has an example, failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecodeError {
    /// The first byte is not a version of the format that this library knows for the type.
    UnknownVersion(u8),
    /// The input ends too soon, or gives a length that it is too short to back.
    Truncated,
    /// There is input left after the value.
    Trailing,
    /// The input is not a value of the type with this name.
    Invalid(&'static str),
}

impl Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownVersion(version) => {
                write!(
                    f,
                    "unknown format version {version}; this library reads version {PLAIN}, and {WITH_OPTIONAL_FIELDS} for a type with an `ignore` field that a feature provides"
                )
            }
            Self::Truncated => f.write_str("the input ends before the value does"),
            Self::Trailing => f.write_str("the input goes on after the value"),
            Self::Invalid(name) => write!(f, "the input holds an invalid `{name}`"),
        }
    }
}

impl core::error::Error for DecodeError {}

/// The bits that it takes to tell `count` constructors apart.
#[inline]
fn width(count: usize) -> u32 {
    usize::BITS - count.saturating_sub(1).leading_zeros()
}
