//! The behaviour tests. They are one program, so that they link once.

mod containers;
mod families;
mod hygiene;
mod real_types;
