//! The behaviour tests. They are one program, so that they link once.

mod containers;
mod depth;
mod enumeration;
mod families;
mod formats;
mod generic;
pub mod hygiene;
mod induction;
mod laws;
mod papers;
mod real_types;
mod rewriting;
mod sorts;
mod support;
mod unification;
mod walk;
mod zipper;
