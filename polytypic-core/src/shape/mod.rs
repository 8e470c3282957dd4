//! One layer of a type, and nothing that recurses by itself except to compare, copy, hash or free.
//!
//! A type is described twice over. Its *view* hands every field to a visitor, whatever the field's type.
//! A *code* marks some positions in it, such as its parameter's, and maps or visits those. `standard` gives
//! both for each kind of container, and the derive for each user's type. `reflect` makes a view into a
//! value, and `check` asks questions of views at compile time.

mod check;
mod code;
pub mod reflect;
mod stand_in;
mod standard;
mod view;

pub use self::{check::*, code::*, stand_in::*, standard::*, view::*};
