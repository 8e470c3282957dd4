//! The types and inputs that the benchmarks share.
#![allow(dead_code, reason = "each benchmark uses only a part")]

pub mod equations;
#[macro_use]
mod keys;
#[macro_use]
mod programs;
#[macro_use]
pub mod trees;

/// A step of a linear congruential generator. Use the high bits.
pub fn next(state: u32) -> u32 {
    state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223)
}

/// A large request makes the allocator merge its free blocks. Without that, where a tree's nodes lie,
/// and so how fast any code reads them, would depend on which benchmark ran before.
pub fn tidily<T>(make: impl FnOnce() -> T) -> T {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(4096)));
    make()
}
