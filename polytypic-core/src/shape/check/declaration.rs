//! Checks on a declaration that only the compiler can make, phrased so that each fails with one clear message.
//!
//! A message can quote only types. So the derive declares one for each field in question, named as
//! `field_body_of_Lambda` is, which is the `At` of these traits.

use core::hash::Hash;

use crate::shape::Walk;

/// The type of a field that may not be `Walk`, because of the `Part` of it.
#[diagnostic::on_unimplemented(
    message = "in `{At}`: polytypic cannot tell what is inside `{Part}`",
    label = "this might hide children",
    note = "if the type is yours, add `#[derive(Regular)]` or `#[derive(Walk)]` to it",
    note = "if it holds no children, mark the field `#[regular(opaque)]`, or list the type in `#[regular(opaque(..))]`; that hides any that it does hold",
    note = "listing a parameter does not cover its associated types, which are listed as in `opaque(K, K::Hash)`"
)]
pub trait FieldType<At, Part: ?Sized = Self>: Walk {
    /// Its view.
    type Is;
}

#[diagnostic::do_not_recommend]
impl<X: Walk, At, Part: ?Sized> FieldType<At, Part> for X {
    type Is = X::View;
}

/// The same, where the doubt is about a container.
#[diagnostic::on_unimplemented(
    message = "in `{At}`: polytypic cannot tell what is inside `{Self}`",
    label = "each type in this must be `Walk`",
    note = "`IndexMap` and `IndexSet` need polytypic's `indexmap` feature, and `SmallVec` its `smallvec` feature",
    note = "for another crate's container, wrap it in a type that implements `polytypic::Container`, and `Walk` with `AsContainer`",
    note = "for a type of your own, add `#[derive(Regular)]`",
    note = "if it asks more of a parameter, as an alias of a map does of its keys, give the bounds, as in `#[regular(bound = \"K: Ord + Walk, V: Walk\")]`",
    note = "`#[regular(opaque)]` on the field would compile, but hides any children in it"
)]
pub trait FieldContainer<At> {
    /// Its view.
    type Is;
}

#[diagnostic::do_not_recommend]
impl<X: Walk, At> FieldContainer<At> for X {
    type Is = X::View;
}

/// The type of the field of a `var` variant.
#[diagnostic::on_unimplemented(
    message = "in `{At}`: a variable must be `Eq`, `Hash` and `Clone`, and `{Self}` is not",
    label = "variables are told apart by this",
    note = "derive those for it, or use a number or a name"
)]
pub trait Variable<At> {
    /// Itself.
    type Is: Eq + Hash + Clone;
}

#[diagnostic::do_not_recommend]
impl<X: Eq + Hash + Clone, At> Variable<At> for X {
    type Is = X;
}

/// A path that the derive took to mean the member `T`, and that does.
#[diagnostic::on_unimplemented(
    message = "in `{At}`: `{Self}` has the name of `{T}`, and would be mistaken for it",
    label = "a different type",
    note = "import it under another name, as in `use path::Name as OtherName;`"
)]
pub trait SameType<At, T> {}

#[diagnostic::do_not_recommend]
impl<At, T> SameType<At, T> for T {}

/// Compiles only if the two types are one.
pub fn same_type<At, Spelt: SameType<At, T>, T>() {}

/// What [`Probe::DROP`](super::Probe) is for a type that implements `Drop`. For any other it is `()`.
pub struct HasDrop;

/// The answer of the probe for a `T` that can be taken apart.
#[diagnostic::on_unimplemented(
    message = "`{T}` implements `Drop`, so it cannot be taken apart by value",
    label = "add `#[regular(borrow_only)]` to this type"
)]
pub trait Movable<T> {}

#[diagnostic::do_not_recommend]
impl<T> Movable<T> for () {}

/// Starts each function that takes a `T` apart. An error here stops the borrow checker from
/// reporting every field as well.
#[inline(always)]
pub fn movable<T>(_: impl Movable<T>) {}

/// Stands where the layers of a type that shows no recursion would be. The names stay free for the user,
/// and if one is missed, the compiler quotes the line below.
#[doc(hidden)]
#[macro_export]
macro_rules! __no_layers {
    ($($layer:ident)*) => {$(
        #[cfg(false)] // No field shows recursion. If an alias hides it, add `#[regular(shape = "..")]` to that field.
        struct $layer;
    )*};
}
