//! Terms behind ids, in each kind of store, against the trees that they stand for.

mod arena;
mod depth;
mod kinds;
mod laws;
mod nodes;
#[path = "../suite/support.rs"]
#[allow(dead_code)]
mod support;
mod theories;
