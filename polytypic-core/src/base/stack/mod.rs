//! Native recursion that moves to a new stack segment before it runs out.
//!
//! Every recursive function starts with [`guard!`]. It compares the stack pointer with a
//! thread-local `window`, the addresses known to have room below them. Outside the window,
//! [`make_room`] opens one for the rest of the call, on a new `segment` if it must.

mod room;
#[cfg(feature = "std")]
mod segment;
#[cfg(feature = "std")]
mod window;

#[cfg(not(feature = "std"))]
pub use self::fixed::*;
pub(crate) use self::room::Room;
#[cfg(feature = "std")]
pub use self::{
    segment::*,
    window::{needs_room, note_endless},
};

/// Starts a recursive function: if the stack is short, returns `$again` (the same call, repeated)
/// from a place with room. One that may be `endless`, is `to free` a value, or is `in` a [`Room`], says so.
#[doc(hidden)]
#[macro_export]
macro_rules! __guard {
    (to free $again:expr) => {
        if $crate::__private::needs_room() {
            return $crate::__private::make_room_to_free(move || $again);
        }
    };
    (in $room:expr, $again:expr) => {
        if $room.is_short() {
            return $crate::__private::make_room(move || $again);
        }
    };
    (endless $again:expr) => {
        $crate::__private::note_endless();
        $crate::__guard!($again);
    };
    ($again:expr) => {
        if $crate::__private::needs_room() {
            return $crate::__private::make_room(move || $again);
        }
    };
}
pub(crate) use __guard as guard;

/// Whether a few copies of an `X` could use up the room that a guard leaves.
pub(crate) const fn is_huge<X>() -> bool {
    size_of::<X>() > 8 << 10
}

/// Evaluates `$work`, which brings an `$X` from the heap onto the stack or builds one there, with room for that. It is a
/// macro so that an unoptimised build pays nothing for a type of ordinary size.
macro_rules! with_room_for {
    ($X:ty, $work:expr) => {
        if const { $crate::base::is_huge::<$X>() } {
            $crate::base::make_room_for(size_of::<$X>(), move || $work)
        } else {
            $work
        }
    };
}
pub(crate) use with_room_for;

/// `match $on` for the value `$x`, with each part of its arms in a closure if the build is for debugging.
/// Unoptimised, a frame has room for the temporaries of all its arms at once. Optimised, a second `match` costs a
/// third of a fold's time. The `cfg` is that of the crate that the frame is in, which may not be built as this one is.
#[doc(hidden)]
#[macro_export]
macro_rules! __match_in_parts {
    ($x:ident $on:tt $([$($variants:tt)*] { $($arms:tt)* } { $($last:tt)* })* ; { $($others:tt)* } { $($otherwise:tt)* }) => {{
        #[cfg(debug_assertions)]
        let __result = match $x {
            $($($variants)* => $crate::__private::call(|| match $on { $($arms)* $($last)* }),)*
            _ => match $on { $($others)* $($otherwise)* },
        };
        #[cfg(not(debug_assertions))]
        let __result = match $on { $($($arms)*)* $($others)* $($otherwise)* };
        __result
    }};
}

/// Gives a closure a frame of its own, unless the build is optimised.
#[inline]
pub fn call<R>(f: impl FnOnce() -> R) -> R {
    f()
}

/// Runs `f` with enough stack for one more level of recursion.
///
/// Wrap the body of a hand-written recursive function in this, and it works at any depth, as the
/// library's own functions do. Without the `std` feature it only calls `f`.
///
/// # Panics
///
/// If the stack would outgrow its [limit](with_stack_limit), or the system has no memory for it.
/// `f` is then leaked, since there may be no room to drop what it owns.
///
/// ```
/// fn count(n: u32) -> u32 {
///     polytypic::with_stack(|| if n == 0 { 0 } else { 1 + count(n - 1) })
/// }
/// assert_eq!(count(1_000_000), 1_000_000);
/// ```
#[inline]
pub fn with_stack<R>(f: impl FnOnce() -> R) -> R {
    note_endless();
    with_room(f)
}

/// [`with_stack`] for a recursion that is known to end.
#[inline]
pub(crate) fn with_room<R>(f: impl FnOnce() -> R) -> R {
    if needs_room() { make_room(f) } else { f() }
}

/// [`with_stack`] for a destructor.
#[inline]
pub(crate) fn with_room_to_free(f: impl FnOnce()) {
    if needs_room() { make_room_to_free(f) } else { f() }
}

/// Runs `f`, letting recursions that might never end grow this thread's stack by at most `bytes`.
///
/// Those are unfolds, rewriting, visitors, passes that go on into what they have changed, and your own under
/// [`with_stack`]. At the limit they panic, and the panic can be caught. Outside this function it is 8 GiB, or 1 GiB on a
/// 32-bit target. Any other traversal of an existing term always ends, and has no limit.
/// Without the `std` feature this only calls `f`.
///
#[doc = example!(Expr)]
/// let endless = || polytypic::with_stack_limit(16 << 20, || Expr::<u8>::ana((), ExprF::Neg));
/// assert!(std::panic::catch_unwind(endless).is_err());
/// ```
pub fn with_stack_limit<R>(bytes: usize, f: impl FnOnce() -> R) -> R {
    #[cfg(feature = "std")]
    let _restore = super::hold(segment::LIMIT.replace(bytes), |outer| segment::LIMIT.set(outer));
    #[cfg(not(feature = "std"))]
    let _ = bytes;
    f()
}

/// Without `std`, there is only the stack that the caller has.
#[cfg(not(feature = "std"))]
mod fixed {
    /// Never.
    #[inline(always)]
    pub fn needs_room() -> bool {
        false
    }

    /// Only calls `f`.
    pub fn make_room<R>(f: impl FnOnce() -> R) -> R {
        f()
    }

    pub(crate) use self::make_room as make_ample_room;

    pub(crate) fn make_room_for<R>(_: usize, f: impl FnOnce() -> R) -> R {
        f()
    }

    /// There is no limit to count against.
    #[inline(always)]
    pub fn note_endless() {}

    /// Only calls `f`.
    pub fn make_room_to_free(f: impl FnOnce()) {
        f();
    }

    pub(crate) fn check_limit(_: usize) {}

    pub(crate) fn as_deep_as<X, R>(value: X, guarded: impl FnOnce(&X) -> R, native: impl FnOnce(X)) -> R {
        let result = guarded(&value);
        native(value);
        result
    }
}
