//! Checks on a declaration that only the compiler can make, phrased so that each fails with one clear message.
//!
//! A message can quote only types. So the derive declares one for each field in question, named as
//! `field_body_of_Lambda` is, and asks these traits of that.

use core::hash::Hash;

use crate::shape::Walk;

/// A field of type `X`, which may not be `Walk` because of the `Part` of it.
#[diagnostic::on_unimplemented(
    message = "in `{Self}`: polytypic cannot tell what is inside `{Part}`",
    label = "this might hide children",
    note = "if the type is yours, add `#[derive(Regular)]` or `#[derive(Walk)]` to it",
    note = "if it is a leaf, mark the field `#[regular(opaque)]`, or list the type in `#[regular(opaque(..))]`; that hides any children in it",
    note = "for the id of a node in a store, write `#[regular(id(..))]`; `serde_json::Value` needs polytypic's `serde_json` feature"
)]
pub trait FieldOfType<X, Part: ?Sized = X> {
    /// The view of `X`.
    type View;
}

#[diagnostic::do_not_recommend]
impl<Field, X: Walk, Part: ?Sized> FieldOfType<X, Part> for Field {
    type View = X::View;
}

/// This never applies. With two impls to choose from, the compiler checks the bounds of the first before it uses
/// it, and so reports a missing one here, and not wherever it leads.
#[diagnostic::do_not_recommend]
impl<Field, X, Part: ?Sized> FieldOfType<X, Part> for Field
where
    [X]: Sized,
{
    type View = ();
}

/// The same, where the doubt is about a container.
#[diagnostic::on_unimplemented(
    message = "in `{Self}`: polytypic cannot tell what is inside `{X}`",
    label = "each type in this must be `Walk`, and keys `Ord`, or `Hash + Eq`",
    note = "`IndexMap`, `IndexSet`, `SmallVec`, `ThinVec`, `triomphe::Arc` and `serde_json`'s types need the feature of polytypic that is named after their crate",
    note = "for another crate's container, wrap it in a type that implements `polytypic::Container`, and `Walk` with `AsContainer`; for a pointer, see `polytypic::SharedPointer`",
    note = "for a type of your own, add `#[derive(Regular)]`; a tuple of more than 12 must become a struct",
    note = "if it asks more of a parameter, as an alias of a map does of its keys, give the bounds, as in `#[regular(bound = \"K: Ord + Walk, V: Walk\")]`",
    note = "`#[regular(opaque)]` on the field would compile, but hides any children in it"
)]
pub trait FieldOfContainer<X> {
    /// The view of `X`.
    type View;
}

#[diagnostic::do_not_recommend]
impl<Field, X: Walk> FieldOfContainer<X> for Field {
    type View = X::View;
}

/// As for [`FieldOfType`].
#[diagnostic::do_not_recommend]
impl<Field, X> FieldOfContainer<X> for Field
where
    [X]: Sized,
{
    type View = ();
}

/// The field of a `var` variant, of type `X`.
#[diagnostic::on_unimplemented(
    message = "in `{Self}`: a variable must be `Eq`, `Hash` and `Clone`, and `{X}` is not",
    label = "variables are told apart by this",
    note = "derive those for it, or use a number or a name"
)]
pub trait FieldOfVariable<X> {
    /// `X`.
    type Var: Eq + Hash + Clone;
}

#[diagnostic::do_not_recommend]
impl<Field, X: Eq + Hash + Clone> FieldOfVariable<X> for Field {
    type Var = X;
}

/// A path, in the field `At`, that the derive took to mean the member `T`, and that does.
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

/// `polytypic` has a macro of this name that explains a missing layer. This serves a derive that is pointed here.
#[doc(hidden)]
#[macro_export]
macro_rules! __no_layers {
    ($($layer:ident)*) => {};
}
