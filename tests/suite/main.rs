//! The behaviour tests. They are one program, so that they link once; `awkward` is a second, which compiles beside it.

mod architecture;
mod containers;
mod depth;
mod enumeration;
mod families;
mod formats;
mod generic;
pub mod hygiene;
mod induction;
mod laws;
mod leaves;
mod names;
mod papers;
mod passes;
mod real_types;
mod rewriting;
mod solver;
mod sorts;
mod stack;
mod support;
mod theories;
mod threads;
mod unification;
mod visitors;
mod walk;
mod walk_only;
mod zipper;
