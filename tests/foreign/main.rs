//! Other crates' types in a user's, and a user's types in other crates.

#[cfg(feature = "serde_json")]
mod json;
#[cfg(all(feature = "thin-vec", feature = "triomphe"))]
mod pointers;
mod sealed;
#[cfg(feature = "proptest")]
mod stand_ins;
#[cfg(all(feature = "serde_json", feature = "thin-vec", feature = "triomphe"))]
mod stored;
#[path = "../suite/support.rs"]
#[allow(dead_code)]
mod support;
