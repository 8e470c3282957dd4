//! Recursion: the schemes over layers, the operations on a parameter, the walk and visitors, a term's children,
//! and the passes over them.

mod cata_shared;
mod changes;
mod children;
mod folds;
mod layer;
mod params;
mod parts;
mod passes;
mod schemes;
mod visitor;
mod walk;
mod zipper;

pub(crate) use self::cata_shared::{CataShared, Layering, LentPayload};
pub use self::{
    changes::Changer, children::*, layer::*, params::*, parts::*, passes::*, schemes::*, visitor::*, walk::*, zipper::*,
};
