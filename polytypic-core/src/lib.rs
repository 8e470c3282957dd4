//! The traits and algorithms of `polytypic`. Depend on that crate, which re-exports all of this
//! together with the derive.

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[macro_use]
mod fixture;

// One layer at a time: what the derive implements, for the standard types too.
#[allow(missing_docs)]
mod declaration;
mod describe;
#[allow(missing_docs)]
mod functor;
mod memo;
mod stack;
#[allow(missing_docs)]
mod view;

// Traversals.
mod children;
mod layer;
mod params;
mod schemes;
mod walk;
mod zipper;

// Unification and rewriting.
mod rewrite;
mod unify;

// Writing polytypic functions, and the ones that ship.
pub mod generic;
pub mod reflect;
pub mod repr;

pub use children::{Children, TopEq, drop_deep};
pub use functor::Container;
pub use layer::{Consume, Regular};
pub use params::{MapInto, MapMut, MapRefInto, Params, ParamsExt, ZipInto, ZipRefWith};
pub use rewrite::{Rule, RuleError, Rules, StepLimit, Strategy};
pub use schemes::{Next, Schemes};
pub use stack::{with_stack, with_stack_limit};
pub use unify::{
    Finite, Fresh, Head, Open, Rational, Snapshot, Subst, Subterm, Unifier, Unify, UnifyError, anti_unify, is_variant,
    match_pattern, rename_apart, unify, variables, variables_in,
};
pub use view::{AsContainer, AsLeaf, Walk};
pub use walk::{Control, Event, EventMut, Flow, WalkExt};
pub use zipper::Zipper;

/// What generated code uses. It is not part of the API, and changes with the derive.
#[doc(hidden)]
pub mod __private {
    pub use alloc::vec::Vec;
    pub use core::{
        convert::Infallible,
        hash::Hash,
        marker::PhantomData,
        option::Option::{self, None, Some},
        prelude::v1::{Clone, Eq, FnMut, Ord, PartialEq, Sized},
        primitive::{bool, u64, usize},
        result::Result::{self, Err, Ok},
    };

    pub use crate::{
        __caps as caps, __guard as guard, __own_frame as own_frame, Consume, MapInto, MapMut, MapRefInto, Params,
        Regular, TopEq, Unify, ZipInto, ZipRefWith,
        children::{Derived, Foreign, Inert, Member, Mode, Operation, Route, Same, Visible, either},
        declaration::*,
        describe::{Constructor, Description, Field, Style},
        functor::*,
        layer::Built,
        reflect::{Data, Kind, Type},
        repr::{self, parts::*},
        stack::{call, make_room, make_room_to_free, needs_room, note_endless},
        view::*,
    };
}
