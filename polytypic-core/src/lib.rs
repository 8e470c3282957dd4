//! The traits and algorithms of `polytypic`. Depend on that crate, which re-exports all of this
//! together with the derive.

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

extern crate alloc;
#[cfg(feature = "std-types")]
extern crate std;

// Each module imports only from those before it.
#[macro_use]
mod base;

mod shape;

mod traverse;

pub mod generic;
pub mod repr;

mod unify;

mod rewrite;
pub mod store;

pub mod solve;

pub use base::{with_stack, with_stack_limit};
pub use rewrite::{Match, Rule, RuleError, Rules, StepLimit};
pub use shape::{AsContainer, AsItself, AsLeaf, AsText, Container, SharedPointer, StandIn, Walk, reflect};
pub use traverse::{
    Cases, CasesMut, Children, Consume, Control, Event, EventMut, Flow, MapInto, MapMut, MapRefInto, Next, OutOfSteps,
    Params, ParamsExt, Pass, Position, Regular, Schemes, Strategy, TopEq, Visitor, VisitorMut, WalkExt, ZipInto,
    ZipRefWith, Zipper, drop_deep,
};
pub use unify::{
    Finite, Fresh, Head, Open, Rational, Snapshot, Subst, Subterm, Unifier, Unify, UnifyError, anti_unify, is_variant,
    match_pattern, rename_apart, unify, variables, variables_in,
};

/// What generated code uses. It is not part of the API, and changes with the derive.
#[doc(hidden)]
pub mod __private {
    pub use alloc::vec::Vec;
    pub use core::{
        convert::Infallible,
        hash::Hash,
        marker::PhantomData,
        mem::discriminant,
        option::Option::{self, None, Some},
        prelude::v1::{Clone, Copy, Eq, Fn, FnMut, Ord, PartialEq, Sized},
        primitive::{bool, u64, usize},
        result::Result::{self, Err, Ok},
    };

    pub use crate::{
        __guard as guard, __leaf_traits as leaf_traits, __match_in_parts as match_in_parts, Unify,
        base::*,
        repr::{self, parts::*},
        shape::{
            reflect::{Data, Description, Kind, Style, Type, tables::*},
            *,
        },
        store::{Id, Intern, Node, generated::*},
        traverse::*,
    };
}
