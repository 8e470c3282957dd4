//! Recursion: the schemes over layers, the operations on a parameter, the walk, and a term's children.

mod children;
mod layer;
mod params;
mod parts;
mod schemes;
mod walk;
mod zipper;

pub use self::{children::*, layer::*, params::*, parts::*, schemes::*, walk::*, zipper::*};
