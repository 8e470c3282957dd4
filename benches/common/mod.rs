//! The types and inputs that the benchmarks share.
#![allow(dead_code, reason = "each benchmark uses only a part")]

pub mod equations;
#[macro_use]
pub mod trees;

/// A step of a linear congruential generator. Use the high bits.
pub fn next(state: u32) -> u32 {
    state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223)
}
