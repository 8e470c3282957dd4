//! The bottom layer: the stack, and the small helpers that everything uses.

#[macro_use]
mod fixture;
mod held;
mod memo;
mod shared;
mod stack;
mod undo;

use core::{any::Any, convert::Infallible};

pub use self::{held::*, stack::*};
pub(crate) use self::{memo::*, shared::Shared, undo::*};

/// The value of a result that cannot be an error.
#[inline]
pub fn infallible<T>(result: Result<T, Infallible>) -> T {
    let Ok(value) = result;
    value
}

/// The last arm of a part of a long `match`, which is only given the variants of its other arms.
#[cold]
pub fn other_variant() -> ! {
    unreachable!("another part has this variant")
}

/// False only if an `X` is not a `U`. It spares most types the test at run time, and the code for it.
pub(crate) const fn may_be<U, X>() -> bool {
    size_of::<U>() == size_of::<X>() && align_of::<U>() == align_of::<X>()
}

#[inline(always)]
pub(crate) fn cast<U: 'static>(x: &impl Any) -> Option<&U> {
    (x as &dyn Any).downcast_ref()
}

#[inline(always)]
pub(crate) fn cast_mut<U: 'static>(x: &mut impl Any) -> Option<&mut U> {
    (x as &mut dyn Any).downcast_mut()
}
