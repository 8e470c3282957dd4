//! What generated code uses.

pub use super::{arena::Copied, by_sight::*, by_walk::*, node::Renumbers};
