//! Native recursion that moves to a new stack segment before it runs out.
//!
//! Every recursive function starts with [`guard!`]. It compares the stack pointer with a
//! thread-local *window*, the addresses known to have room below them. Outside the window,
//! [`make_room`] asks `stacker` where the stack really ends, and opens a window for the rest of the
//! call, on a new segment if it must. Windows never outlive the call that opened them, so a caller
//! that switches stacks cannot leave a stale one behind.

/// Starts a recursive function: if the stack is short, returns `$again` (the same call, repeated)
/// from a place with room.
#[doc(hidden)]
#[macro_export]
macro_rules! __guard {
    ($again:expr) => {
        if $crate::__private::needs_room() {
            return $crate::__private::make_room(move || $again);
        }
    };
}
pub(crate) use __guard as guard;

/// The body of one arm of a long `match`. Unoptimised, a frame has room for the temporaries of all
/// its arms at once, and could be larger than any stack; a closure has a frame of its own.
#[cfg(debug_assertions)]
#[doc(hidden)]
#[macro_export]
macro_rules! __own_frame {
    ($body:block) => {
        (|| $body)()
    };
}

#[cfg(not(debug_assertions))]
#[doc(hidden)]
#[macro_export]
macro_rules! __own_frame {
    ($body:block) => {
        $body
    };
}

/// Runs `f` with enough stack for one more level of recursion.
///
/// Wrap the body of a hand-written recursive function in this, and it works at any depth, as the
/// library's own functions do. Without the `std` feature it only calls `f`.
///
/// ```
/// fn count(n: u32) -> u32 {
///     polytypic::with_stack(|| if n == 0 { 0 } else { 1 + count(n - 1) })
/// }
/// assert_eq!(count(1_000_000), 1_000_000);
/// ```
#[inline]
pub fn with_stack<R>(f: impl FnOnce() -> R) -> R {
    if needs_room() { make_room(f) } else { f() }
}

#[cfg(not(feature = "std"))]
pub use fixed::{as_deep_as, make_room, needs_room};
#[cfg(feature = "std")]
pub use growing::{as_deep_as, make_room, needs_room};

#[cfg(not(feature = "std"))]
#[allow(missing_docs)]
mod fixed {
    #[inline(always)]
    pub fn needs_room() -> bool {
        false
    }

    pub fn make_room<R>(f: impl FnOnce() -> R) -> R {
        f()
    }

    pub fn as_deep_as<X, R>(value: X, guarded: impl FnOnce(&X) -> R, native: impl FnOnce(X)) -> R {
        let result = guarded(&value);
        native(value);
        result
    }
}

#[cfg(feature = "std")]
#[allow(missing_docs)]
mod growing {
    use core::{cell::Cell, mem::MaybeUninit};

    /// The least stack that one level of recursion, callbacks included, can count on.
    const RED_ZONE: usize = if cfg!(debug_assertions) { 128 << 10 } else { 64 << 10 };
    /// A stack with less than this above its red zone is not worth starting on.
    const LEAST_USEFUL: usize = 16 << 10;
    /// Pages are mapped on first use, so a large segment costs only address space.
    const SEGMENT: usize = 8 << 20;
    /// How far above the frame that opens a window the window reaches.
    const SLACK: usize = 4 << 10;

    #[derive(Clone, Copy)]
    struct Window {
        /// The window is `low..low + span`.
        low: usize,
        span: usize,
        /// Where the stack ends.
        floor: usize,
        /// How often a call has left this window for a new segment.
        crossings: usize,
    }

    std::thread_local! {
        static WINDOW: Cell<Window> = const { Cell::new(Window::CLOSED) };
        /// Lets the repeated call through even if its address says otherwise. Sanitizers keep
        /// locals off the stack, and the call would otherwise be repeated for ever.
        static PASS: Cell<bool> = const { Cell::new(false) };
        /// How many new segments the calls in progress are on, and the most there have been.
        static SEGMENTS: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
    }

    #[inline(always)]
    fn here() -> usize {
        let marker = MaybeUninit::<u8>::uninit();
        marker.as_ptr().addr()
    }

    #[inline(always)]
    pub fn needs_room() -> bool {
        let window = WINDOW.get();
        here().wrapping_sub(window.low) >= window.span && !PASS.replace(false)
    }

    #[cold]
    #[inline(never)]
    pub fn make_room<R>(f: impl FnOnce() -> R) -> R {
        let mut outer = Restore(WINDOW.get());
        if !outer.0.is_exhausted() && open() {
            return f();
        }
        let (mut f, mut result) = (Some(f), None);
        on_new_segment(&mut outer.0, &mut || {
            if let Some(f) = f.take() {
                result = Some(f());
            }
        });
        let Some(result) = result else { unreachable!("the function has run") };
        result
    }

    /// Opens a window on the current stack, unless too little of it is left.
    #[inline]
    fn open() -> bool {
        let remaining = stacker::remaining_stack().unwrap_or(0);
        if remaining < RED_ZONE + LEAST_USEFUL {
            return false;
        }
        let (floor, usable) = (here().wrapping_sub(remaining), remaining - red_zone(remaining));
        // A quarter is kept in reserve.
        let span = usable - usable / 4;
        WINDOW.set(Window { low: floor.wrapping_add(remaining - span), span: span + SLACK, floor, crossings: 0 });
        PASS.set(true);
        true
    }

    /// A large stack can spare more, for the frames of large types.
    #[inline]
    fn red_zone(stack: usize) -> usize {
        RED_ZONE.max(stack / 8)
    }

    /// This is not generic, so that each guard adds little code.
    fn on_new_segment(outer: &mut Window, f: &mut dyn FnMut()) {
        if outer.is_exhausted() {
            outer.note_crossing();
        }
        let (now, most) = SEGMENTS.get();
        SEGMENTS.set((now + 1, most.max(now + 1)));
        let _leave = crate::functor::hold((), |()| SEGMENTS.set((now, SEGMENTS.get().1)));
        stacker::grow(SEGMENT, || {
            if !open() {
                // This platform cannot measure or grow its stack, so stop asking.
                WINDOW.set(Window { span: usize::MAX, ..Window::CLOSED });
            }
            f();
        });
    }

    /// Runs `guarded` on `value`, and then `native`, which has no guards but goes no deeper, with as
    /// much stack in one piece as `guarded` used.
    pub fn as_deep_as<X, R>(value: X, guarded: impl FnOnce(&X) -> R, native: impl FnOnce(X)) -> R {
        let (now, most_before) = SEGMENTS.get();
        SEGMENTS.set((now, now));
        let result = guarded(&value);
        let (_, most) = SEGMENTS.get();
        SEGMENTS.set((now, most.max(most_before)));
        match most - now {
            0 => native(value),
            more => stacker::grow(more * SEGMENT + stacker::remaining_stack().unwrap_or(0), || native(value)),
        }
        result
    }

    impl Window {
        const CLOSED: Self = Self { low: 0, span: 0, floor: 0, crossings: 0 };

        /// Whether the caller has run off the end of this window, and not moved to another stack.
        #[inline]
        fn is_exhausted(&self) -> bool {
            (self.floor..self.low).contains(&here())
        }

        /// A wide node at the window's edge would map a new segment for each child. So whenever
        /// the number of crossings doubles, the edge moves down into the reserve.
        fn note_crossing(&mut self) {
            self.crossings += 1;
            if self.crossings >= 4 && self.crossings.is_power_of_two() {
                let below = self.low - self.floor;
                let step = below.saturating_sub(red_zone(below + self.span)) / 4;
                self.low -= step;
                self.span += step;
            }
        }
    }

    struct Restore(Window);

    impl Drop for Restore {
        #[inline]
        fn drop(&mut self) {
            WINDOW.set(self.0);
            PASS.set(false);
        }
    }
}
