//! A type whose `ignore` field implements `Walk` only under a feature, as each kind of build writes it.

use polytypic::Regular;
use smallvec::{SmallVec, smallvec};

#[derive(Regular, Debug, PartialEq)]
pub struct Noted(#[regular(ignore)] SmallVec<[u8; 2]>, u8, Vec<Noted>);

pub fn full() -> Noted {
    Noted(smallvec![1, 2], 7, vec![Noted(smallvec![3], 8, vec![])])
}

pub fn bare() -> Noted {
    Noted(smallvec![], 7, vec![Noted(smallvec![], 8, vec![])])
}

/// Version 2. Two optional fields, of 3 bits and 2 bytes, and of 3 bits and 1 byte; the shape; the contents.
pub const WITH: &[u8] = &[2, 2, 1, 3, 2, 0, 1, 3, 1, 0, 2, 0b0110_1001, 0b0100_0000, 1, 2, 7, 3, 8];
pub const WITHOUT: &[u8] = &[2, 2, 0, 0, 1, 0b0101_0000, 7, 8];
/// Version 1, which does not say.
pub const RELEASED_WITH: &[u8] = &[1, 2, 0b0110_1001, 0b0100_0000, 1, 2, 7, 3, 8];
pub const RELEASED_WITHOUT: &[u8] = &[1, 1, 0b0101_0000, 7, 8];
