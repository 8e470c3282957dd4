//! Checks on a declaration that only the compiler can make, phrased so that each fails with one clear message.

use core::marker::PhantomData;

/// `DropProbe::<T>::ANSWER` is a `HasDrop<T>` if `T` implements `Drop`, and otherwise `()`.
pub struct DropProbe<T>(PhantomData<T>);
pub struct HasDrop<T>(PhantomData<T>);

#[allow(drop_bounds)]
impl<T: Drop> DropProbe<T> {
    pub const ANSWER: HasDrop<T> = HasDrop(PhantomData);
}

pub trait WithoutDrop {
    const ANSWER: () = ();
}

impl<T> WithoutDrop for DropProbe<T> {}

#[diagnostic::on_unimplemented(
    message = "this type implements `Drop`, so it cannot be taken apart by value",
    label = "add `#[regular(borrow_only)]` to this type"
)]
pub trait Movable {}

#[diagnostic::do_not_recommend]
impl Movable for () {}

/// Starts each function that takes a value apart. An error here stops the borrow checker from
/// reporting every field as well.
#[inline(always)]
pub fn movable(_: impl Movable) {}

#[diagnostic::on_unimplemented(
    message = "`{Self}` has the name of `{T}`, and would be mistaken for it",
    label = "a different type",
    note = "import it under another name, as in `use path::Name as OtherName;`"
)]
pub trait SameType<T> {}

#[diagnostic::do_not_recommend]
impl<T> SameType<T> for T {}

pub fn same_type<Spelt: SameType<T>, T>() {}
