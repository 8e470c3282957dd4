//! Making up variables.

use alloc::{format, string::String};

use super::Unify;

/// A type of variables of which a [`Unifier`](crate::Unifier) or [`Solver`](crate::solve::Solver) can make new ones.
///
/// ```
/// #[derive(Clone, PartialEq, Eq, Hash)]
/// enum Name { Written(String), Made(u32) }
///
/// impl polytypic::Fresh for Name {
///     fn nth(index: u32) -> Self { Name::Made(index) }
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "polytypic does not know how to make a new `{Self}`",
    note = "implement `polytypic::Fresh` for the type of the `var` variant's field"
)]
pub trait Fresh {
    /// A variable that differs from those for other indices.
    fn nth(index: u32) -> Self;
}

macro_rules! integers {
    ($($ty:ty)*) => {$(
        impl Fresh for $ty {
            #[inline]
            fn nth(index: u32) -> Self {
                index as Self
            }
        }
    )*};
}

integers!(u32 u64 u128 usize i32 i64 i128 isize);

/// `_0`, `_1`, and so on.
impl Fresh for String {
    fn nth(index: u32) -> Self {
        format!("_{index}")
    }
}

/// The next variable in the supply that is not `seen`.
pub(crate) fn unseen<S: Unify<Var: Fresh>>(next: &mut u32, step: i32, seen: impl Fn(&S) -> bool) -> S {
    S::from_var(unseen_var(next, step, seen))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn unseen_var<S: Unify<Var: Fresh>>(next: &mut u32, step: i32, seen: impl Fn(&S) -> bool) -> S::Var {
    loop {
        let var = S::Var::nth(*next);
        *next = next.wrapping_add_signed(step);
        if !seen(&S::from_var(var.clone())) {
            return var;
        }
    }
}
