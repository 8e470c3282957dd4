//! Passes that keep sharing, and rewriting by a closure.
//!
//! `term.rewritten(rule)` starts a `run`, as a [`Pass`] does. At each node, that asks the node's type to
//! `__changed` its children, as a [`Changer`](super::Changer) that comes back to the run for each. At a pointer with
//! other owners, the changer first looks in what is `known`. The `innermost` and `outermost` strategies repeat such
//! passes over a `draft`, which is changed in place as far as nothing else holds it.

mod draft;
mod innermost;
mod known;
mod outermost;
mod pass;
mod pointers;
mod run;
mod scope;

use core::fmt::{self, Display};

pub use self::pass::*;
pub(crate) use self::pointers::pointers_to;
pub(super) use self::{
    innermost::{innermost, innermost_in_place},
    outermost::outermost,
    run::plain,
};

/// Which subterm is rewritten first. Among equals, it is the leftmost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Arguments before the term around them.
    #[default]
    Innermost,
    /// A term before its arguments. It can finish where innermost does not, by discarding an
    /// argument that has no normal form, but it may repeat the work on an argument that it duplicates.
    Outermost,
}

/// A closure rule still applied after all the steps that it was allowed. See
/// [`rewrite_within`](super::Children::rewrite_within) for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OutOfSteps {
    /// How many that was.
    pub limit: u64,
}

impl Display for OutOfSteps {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "no normal form within {} steps", self.limit)
    }
}

impl core::error::Error for OutOfSteps {}
