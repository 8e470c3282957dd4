//! What generated code uses.

pub use super::{
    arena::{Canonical, Copied},
    by_sight::*,
    by_walk::*,
    node::Renumbers,
};
