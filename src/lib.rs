#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

#[doc(inline)]
pub use polytypic_core::*;
pub use polytypic_derive::{Regular, family};

/// The derive, and the traits whose methods it gives a type.
///
/// ```
/// use polytypic::prelude::*;
///
/// #[derive(Regular)]
/// struct Tree(Vec<Tree>);
///
/// assert_eq!(Tree(vec![Tree(vec![])]).size(), 2);
/// ```
pub mod prelude {
    pub use crate::{Children, ParamsExt, Regular, Schemes, TopEq, WalkExt};
}
