//! The addresses that are known to have room below them.
//!
//! A window never outlives the call that opened it, so a caller that switches stacks cannot leave a
//! stale one behind.

use core::{cell::Cell, mem::MaybeUninit};

/// Pages are mapped on first use, so a large segment costs only address space.
pub(super) const SEGMENT: usize = 8 << 20;
/// How far recursions that may be endless can grow the stack, unless the user says otherwise.
pub(super) const DEFAULT_LIMIT: usize = if usize::BITS > 32 { 8 } else { 1 } << 30;
/// What is left below a window, for one level of recursion and its callbacks, unless the stack is small.
pub(super) const RED_ZONE: usize = 128 << 10;
/// A stack with less than this left is not worth starting on.
const LEAST_USEFUL: usize = 32 << 10;
/// What a stack that cannot be measured is taken to have left.
const ASSUMED: usize = 128 << 10;
/// A stack with more than this left has no limit to speak of, as under `ulimit -s unlimited`.
const BOUNDLESS: usize = DEFAULT_LIMIT;
/// How far above the frame that opens a window the window reaches.
const SLACK: usize = 4 << 10;

/// The addresses `low..low + span`.
#[derive(Clone, Copy)]
pub(super) struct Window {
    low: usize,
    span: usize,
}

impl Window {
    pub(super) const CLOSED: Self = Self { low: 0, span: 0 };

    #[cfg(debug_assertions)]
    pub(super) fn current() -> Self {
        STACK.with(|stack| stack.window.get())
    }

    #[inline(always)]
    pub(super) fn excludes_caller(self) -> bool {
        here().wrapping_sub(self.low) >= self.span
    }
}

/// What is known of the stack below the window.
#[derive(Clone, Copy)]
struct Below {
    /// How much lower the window could reach and still leave the red zone.
    reserve: usize,
    /// Where the stack ends, or 0 if that is not known.
    floor: usize,
    /// How often a call has left the window for a new segment.
    crossings: usize,
}

/// This is one thread-local, since an unoptimised build takes several calls to reach each.
struct ThreadStack {
    window: Cell<Window>,
    below: Cell<Below>,
    /// Whether a recursion that may be endless has taken a step since the window was opened. The guard
    /// that runs off its end may be another's, such as that of a helper type on the way.
    endless: Cell<bool>,
    /// Lets the repeated call through even if its address says otherwise. Sanitizers keep
    /// locals off the stack, and the call would otherwise be repeated for ever.
    pass: Cell<bool>,
}

const UNKNOWN: Below = Below { reserve: 0, floor: 0, crossings: 0 };

std::thread_local! {
    static STACK: ThreadStack = const {
        ThreadStack {
            window: Cell::new(Window::CLOSED),
            below: Cell::new(UNKNOWN),
            endless: Cell::new(false),
            pass: Cell::new(false),
        }
    };
}

#[inline(always)]
fn here() -> usize {
    let marker = MaybeUninit::<u8>::uninit();
    &raw const marker as usize
}

/// Whether the caller is outside the window.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn needs_room() -> bool {
    matches!(STACK.try_with(|stack| stack.window.get().excludes_caller() && !stack.pass.replace(false)), Ok(true))
}

/// Called at each level of a recursion that may be endless.
#[inline(always)]
pub fn note_endless() {
    STACK.with(|stack| stack.endless.set(true));
}

pub(super) fn may_be_endless() -> bool {
    STACK.with(|stack| stack.endless.get())
}

/// What is left of the stack. A coroutine's, if it lies below its thread's, seems to have nothing left.
#[inline]
pub(super) fn measure() -> Option<usize> {
    stacker::remaining_stack().filter(|&remaining| remaining > 0)
}

/// Whether the stack has no end to run into. It is then used a segment's length at a time, so that the limit still holds.
pub(super) fn is_boundless() -> bool {
    measure().is_some_and(|remaining| remaining > BOUNDLESS)
}

/// Opens a window on a stack with so much left, unless that is too little.
#[inline]
fn open(measured: Option<usize>) -> bool {
    let remaining = measured.unwrap_or(ASSUMED);
    if remaining < LEAST_USEFUL {
        return false;
    }
    // A large stack can spare more, for the frames of large types. A small one lends a quarter of itself.
    let usable = remaining.saturating_sub(RED_ZONE.max(remaining / 8)).max(remaining / 4);
    let usable = if remaining > BOUNDLESS { SEGMENT } else { usable };
    let (top, reserve) = (here(), usable / 4);
    let (span, floor) = (usable - reserve, measured.map_or(0, |remaining| top.wrapping_sub(remaining)));
    STACK.with(|stack| {
        stack.window.set(Window { low: top.saturating_sub(span), span: span + SLACK });
        stack.below.set(Below { reserve, floor, crossings: 0 });
        stack.pass.set(true);
        stack.endless.set(false);
    });
    true
}

/// Opens a window on a segment that has just been entered.
pub(super) fn open_on_segment() {
    if !measure().is_some_and(|remaining| open(Some(remaining))) {
        // This platform cannot grow its stack, so stop asking.
        STACK.with(|stack| {
            stack.window.set(Window { low: 0, span: usize::MAX });
            stack.below.set(UNKNOWN);
        });
    }
}

/// The caller's state, which is put back when this is dropped.
pub(super) struct Outer {
    window: Window,
    below: Below,
    endless: bool,
}

impl Outer {
    #[inline]
    pub(super) fn save() -> Self {
        STACK.with(|stack| Self { window: stack.window.get(), below: stack.below.get(), endless: stack.endless.get() })
    }

    /// Opens a new window on the present stack, if it has room.
    #[inline]
    pub(super) fn open_here(&mut self) -> bool {
        // Anywhere else, the caller has not run off the window's end, but is on another stack.
        if here() < self.window.low && here() >= self.below.floor {
            self.note_crossing();
            return false;
        }
        open(measure())
    }

    /// A wide node at the window's edge would map a new segment for each child. So whenever
    /// the number of crossings doubles, the edge moves down into the reserve.
    fn note_crossing(&mut self) {
        let Self { window, below, .. } = self;
        below.crossings += 1;
        if below.crossings >= 4 && below.crossings.is_power_of_two() {
            let step = window.low.min(below.reserve / 4);
            below.reserve -= step;
            window.low -= step;
            window.span += step;
        }
    }
}

impl Drop for Outer {
    #[inline]
    fn drop(&mut self) {
        STACK.with(|stack| {
            stack.window.set(self.window);
            stack.below.set(self.below);
            stack.endless.set(self.endless);
            stack.pass.set(false);
        });
    }
}
