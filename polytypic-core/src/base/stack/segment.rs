//! Moving to a new stack segment, and what happens when there can be no more.

use core::{cell::Cell, mem::ManuallyDrop};
use std::{
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
    thread::panicking,
};

use super::window::{DEFAULT_LIMIT, Outer, RED_ZONE, SEGMENT, is_boundless, may_be_endless, measure, open_on_segment};
use crate::base::hold;

std::thread_local! {
    pub(super) static LIMIT: Cell<usize> = const { Cell::new(DEFAULT_LIMIT) };
    /// The bytes that count against the limit.
    static CHARGED: Cell<usize> = const { Cell::new(0) };
    /// The bytes in the segments that the calls in progress are on, and the most there have been.
    static GROWN: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
    /// The size of stack that the system last refused.
    static REFUSED: Cell<usize> = const { Cell::new(usize::MAX) };
}

/// Runs `f` in a new window. All that can be is left to functions that are not generic, since there is
/// a copy of this for each guard.
#[cold]
#[inline(never)]
pub fn make_room<R>(f: impl FnOnce() -> R) -> R {
    let mut outer = Outer::save();
    if outer.open_here() { f() } else { run_on_segment(SEGMENT, f) }
}

/// Runs `f`, which has no guards, with far more room than a red zone.
pub(crate) fn make_ample_room<R>(f: impl FnOnce() -> R) -> R {
    with_bytes_left(SEGMENT / 8, f)
}

/// Runs `f` with room to move a value of this `size` about, and a red zone besides.
pub(crate) fn make_room_for<R>(size: usize, f: impl FnOnce() -> R) -> R {
    /// Unoptimised, each move of a value is another copy of it in some frame.
    const COPIES: usize = if cfg!(debug_assertions) { 32 } else { 8 };
    with_bytes_left(size.saturating_mul(COPIES).saturating_add(RED_ZONE), f)
}

fn with_bytes_left<R>(needed: usize, f: impl FnOnce() -> R) -> R {
    /// Inlining `f` would put its copies in the frame that checks for room.
    #[inline(never)]
    fn apart<R>(f: impl FnOnce() -> R) -> R {
        f()
    }

    let _outer = Outer::save();
    if measure().is_some_and(|remaining| remaining >= needed) {
        return apart(f);
    }
    // Twice as much lets the calls inside `f` that ask again stay on this segment.
    run_on_segment(needed.saturating_mul(2).max(SEGMENT), f)
}

fn run_on_segment<R>(size: usize, f: impl FnOnce() -> R) -> R {
    // If it is never called, `f` is leaked: it may own a deep term, and there is no room to drop that.
    let (mut f, mut result) = (ManuallyDrop::new(Some(f)), None);
    grow(size, &mut || {
        if let Some(f) = f.take() {
            result = Some(f());
        }
    });
    let Some(result) = result else { out_of_memory() };
    result
}

fn grow(size: usize, f: &mut dyn FnMut()) {
    let charge = if may_be_endless() { size } else { 0 };
    check_limit(charge);
    let _refund = hold(CHARGED.replace(CHARGED.get() + charge), |before| CHARGED.set(before));
    on_segment(size, f);
}

/// [`make_room`] for freeing a value. That also happens while a panic unwinds, when a second would
/// abort. If there is no memory then, the value is leaked.
#[cold]
#[inline(never)]
pub fn make_room_to_free(f: impl FnOnce()) {
    let mut outer = Outer::save();
    if outer.open_here() { f() } else { free_on_segment(SEGMENT, f) }
}

fn free_on_segment(size: usize, f: impl FnOnce()) {
    let mut f = ManuallyDrop::new(Some(f));
    on_segment(size, &mut || {
        if let Some(f) = f.take() {
            f();
        }
    });
    if f.is_some() && !panicking() {
        out_of_memory();
    }
}

/// Panics unless the stack may grow by `bytes`. A recursion that keeps its stack on the heap asks too.
pub(crate) fn check_limit(bytes: usize) {
    let limit = LIMIT.get();
    assert!(
        bytes == 0 || CHARGED.get().saturating_add(bytes) <= limit || panicking(),
        "the stack has reached its limit of {} MiB: either this recursion never ends, or it needs `polytypic::with_stack_limit`",
        limit >> 20,
    );
}

#[cold]
fn out_of_memory() -> ! {
    panic!(
        "the system has no memory for the stack to grow beyond {} MiB: this recursion may never end",
        GROWN.get().0 >> 20
    )
}

/// Calls `f` on a new segment, if the system gives one, or on the next part of a stack that has no end.
fn on_segment(size: usize, f: &mut dyn FnMut()) {
    if is_boundless() {
        open_on_segment();
        return f();
    }
    let (before, most) = GROWN.get();
    let after = before.saturating_add(size);
    // `stacker` panics when it is refused, and a panic within a panic prints the whole stack.
    if panicking() && after >= REFUSED.get() {
        return;
    }
    GROWN.set((after, most.max(after)));
    let _leave = hold((), |()| GROWN.set((before, GROWN.get().1)));
    let mut entered = false;
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        stacker::grow(size, || {
            entered = true;
            REFUSED.set(if after < REFUSED.get() { REFUSED.get() } else { usize::MAX });
            open_on_segment();
            f();
        });
    }));
    match outcome {
        Ok(()) => {}
        Err(panic) if entered => resume_unwind(panic),
        Err(_) => REFUSED.set(after),
    }
}

/// Runs `guarded` on `value`, and then `native`, which has no guards but goes no deeper, with as
/// much stack in one piece as `guarded` used.
pub(crate) fn as_deep_as<X, R>(value: X, guarded: impl FnOnce(&X) -> R, native: impl FnOnce(X)) -> R {
    let (now, most_before) = GROWN.get();
    GROWN.set((now, now));
    // Should `guarded` panic, the value is too deep to drop.
    let value = ManuallyDrop::new(value);
    let result = guarded(&value);
    let (value, (_, most)) = (ManuallyDrop::into_inner(value), GROWN.get());
    GROWN.set((now, most.max(most_before)));
    if most == now {
        native(value);
    } else {
        let _outer = Outer::save();
        free_on_segment(most - now + stacker::remaining_stack().unwrap_or(0), || native(value));
    }
    result
}
