//! Laws and costs on awkward types: maps whose keys collide, wrappers with spans, several sorts,
//! shared subterms and declared leaves.

mod costs;
mod inside;
mod laws;
mod maps;
mod passes;
mod rules;
mod sharing;
#[path = "../suite/support.rs"]
#[allow(dead_code)]
mod support;
mod types;
