//! The addresses that are known to have room below them.
//!
//! A window never outlives the call that opened it, so a caller that switches stacks cannot leave a
//! stale one behind.

use core::{cell::Cell, mem::MaybeUninit};

/// What is left below a window, for one level of recursion and its callbacks, unless the stack is small.
const RED_ZONE: usize = 128 << 10;
/// A stack with less than this left is not worth starting on.
const LEAST_USEFUL: usize = 32 << 10;
/// What a stack that cannot be measured is taken to have left.
const ASSUMED: usize = 128 << 10;
/// How far above the frame that opens a window the window reaches.
const SLACK: usize = 4 << 10;

#[derive(Clone, Copy)]
struct Window {
    /// The window is `low..low + span`.
    low: usize,
    span: usize,
    /// How much lower it could reach and still leave the red zone.
    reserve: usize,
    /// Where the stack ends, or 0 if that is not known.
    floor: usize,
    /// How often a call has left this window for a new segment.
    crossings: usize,
}

const CLOSED: Window = Window { low: 0, span: 0, reserve: 0, floor: 0, crossings: 0 };

std::thread_local! {
    static WINDOW: Cell<Window> = const { Cell::new(CLOSED) };
    /// Whether a recursion that may be endless has taken a step since the window was opened. The guard
    /// that runs off its end may be another's, such as that of a helper type on the way.
    static ENDLESS: Cell<bool> = const { Cell::new(false) };
    /// Lets the repeated call through even if its address says otherwise. Sanitizers keep
    /// locals off the stack, and the call would otherwise be repeated for ever.
    static PASS: Cell<bool> = const { Cell::new(false) };
}

#[inline(always)]
fn here() -> usize {
    let marker = MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

/// Whether the caller is outside the window.
#[inline(always)]
pub fn needs_room() -> bool {
    let window = WINDOW.get();
    here().wrapping_sub(window.low) >= window.span && !PASS.replace(false)
}

/// Called at each level of a recursion that may be endless.
#[inline(always)]
pub fn note_endless() {
    ENDLESS.set(true);
}

pub(super) fn may_be_endless() -> bool {
    ENDLESS.get()
}

/// What is left of the stack. A coroutine's, if it lies below its thread's, seems to have nothing left.
#[inline]
pub(super) fn measure() -> Option<usize> {
    stacker::remaining_stack().filter(|&remaining| remaining > 0)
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
    let (top, reserve) = (here(), usable / 4);
    let (span, floor) = (usable - reserve, measured.map_or(0, |remaining| top.wrapping_sub(remaining)));
    WINDOW.set(Window { low: top.saturating_sub(span), span: span + SLACK, reserve, floor, crossings: 0 });
    PASS.set(true);
    ENDLESS.set(false);
    true
}

/// Opens a window on a segment that has just been entered.
pub(super) fn open_on_segment() {
    if !measure().is_some_and(|remaining| open(Some(remaining))) {
        // This platform cannot grow its stack, so stop asking.
        WINDOW.set(Window { span: usize::MAX, ..CLOSED });
    }
}

/// The caller's window and its `ENDLESS`, which are put back when this is dropped.
pub(super) struct Outer(Window, bool);

impl Outer {
    #[inline]
    pub(super) fn save() -> Self {
        Self(WINDOW.get(), ENDLESS.get())
    }

    /// Opens a new window on the present stack, if it has room.
    #[inline]
    pub(super) fn open_here(&mut self) -> bool {
        // Anywhere else, the caller has not run off the window's end, but is on another stack.
        if (self.0.floor..self.0.low).contains(&here()) {
            self.note_crossing();
            return false;
        }
        open(measure())
    }

    /// A wide node at the window's edge would map a new segment for each child. So whenever
    /// the number of crossings doubles, the edge moves down into the reserve.
    fn note_crossing(&mut self) {
        let window = &mut self.0;
        window.crossings += 1;
        if window.crossings >= 4 && window.crossings.is_power_of_two() {
            let step = window.low.min(window.reserve / 4);
            window.reserve -= step;
            window.low -= step;
            window.span += step;
        }
    }
}

impl Drop for Outer {
    #[inline]
    fn drop(&mut self) {
        WINDOW.set(self.0);
        ENDLESS.set(self.1);
        PASS.set(false);
    }
}
