//! A term's *parts*: what a unifier stores as nodes of their own.
//!
//! They are its children, and two kinds of [`Foreign`] value. A *sort* has variables of
//! its own. A *link* is an `Rc` or `Arc` of anything else that could hold terms: as a node of its own, it
//! is stored once and built once however many terms share it.

mod foreign;
mod made;
mod part;
mod saved;
mod selection;

pub use self::{foreign::*, made::*, part::*, saved::*, selection::*};
