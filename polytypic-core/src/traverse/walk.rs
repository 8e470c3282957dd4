//! Visiting every value of a chosen type inside another.

use core::{any::Any, marker::PhantomData, ops::ControlFlow};

use crate::{
    base::{Room, cast, cast_mut, make_room, may_be, needs_room, note_endless, with_room},
    shape::{Blame, Context, View, Visit, VisitMut, Walk, check_changing, needs},
};

/// Walks over a value and everything inside it, whatever the types on the way.
///
/// Say what happens at the types that matter, and the rest is traversed for you. An `opaque` or
/// `ignore` field is visited as a value, but not looked into.
pub trait WalkExt: Walk + 'static {
    /// Calls `f` on every `U` inside `self`, and on `self` if it is one, parents first.
    ///
    /// `f` may return nothing, a [`Flow`], a `ControlFlow` or a `Result`: see [`Control`].
    ///
    #[doc = example!(Expr)]
    /// let e = add(lit("x".to_string()), neg(lit("y".to_string())));
    /// let mut names = Vec::new();
    /// e.walk(|name: &String| names.push(name));
    /// assert_eq!(names, ["x", "y"]);
    /// ```
    #[inline]
    fn walk<'a, U: 'static, C: Control>(&'a self, f: impl FnMut(&'a U) -> C) -> C::Output {
        C::finish(start::<Self::View, Self, _>(|room| {
            Finder::<U, C, _>(f, room, PhantomData).visit::<Self::View, Self>(self)
        }))
    }

    /// Calls `f` on every `U`, parents first, and goes on into what `f` leaves there.
    ///
    /// Changed keys are inserted again, and keys that become equal keep the later value. Data behind `&` or in a
    /// `sealed` field is passed over. Whatever may hold a `U` behind a shared `Rc` or `Arc` is copied, once for each
    /// place that it is in, even if `f` changes nothing. To keep it shared, use [`Pass::inside`](crate::Pass::inside).
    ///
    #[doc = example!(Expr)]
    /// let mut e = add(lit(1), neg(lit(2)));
    /// e.walk_mut(|n: &mut i32| *n *= 10);
    /// assert_eq!(e, add(lit(10), neg(lit(20))));
    /// ```
    #[inline]
    fn walk_mut<U: 'static, C: Control>(&mut self, f: impl FnMut(&mut U) -> C) -> C::Output {
        C::finish(start_mut::<Self::View, Self, _>(|room| Finder::<U, C, _>(f, room, PhantomData), self))
    }

    /// Calls `f` on entering and on leaving every value inside `self`.
    ///
    /// A value that is skipped on entry is still left. A [`Visitor`](crate::Visitor) has a typed case for each type
    /// instead, and chooses when to descend.
    ///
    #[doc = example!(Expr)]
    /// let (mut depth, mut found) = (0, Vec::new());
    /// add(lit(1), neg(lit(2))).walk_events(|event| {
    ///     if event.enter::<Expr<i32>>().is_some() { depth += 1 }
    ///     if event.leave::<Expr<i32>>().is_some() { depth -= 1 }
    ///     if let Some(n) = event.enter::<i32>() { found.push((*n, depth)) }
    /// });
    /// assert_eq!(found, [(1, 2), (2, 3)]);
    /// ```
    #[inline]
    fn walk_events<'a, C: Control>(&'a self, f: impl FnMut(Event<'a>) -> C) -> C::Output {
        C::finish(start::<Self::View, Self, _>(|room| {
            Events::<C, _>(f, room, PhantomData).visit::<Self::View, Self>(self)
        }))
    }

    /// [`walk_events`](Self::walk_events), with each value lent mutably. Since any value may be
    /// changed, everything shared is copied.
    ///
    #[doc = example!(Expr)]
    /// let mut e = neg(neg(lit(2)));
    /// e.walk_events_mut(|mut event| {
    ///     if let Some(node) = event.leave::<Expr<i32>>()
    ///         && let Expr::Neg(inner) = node
    ///         && let Expr::Lit(n) = **inner
    ///     {
    ///         *node = lit(-n);
    ///     }
    /// });
    /// assert_eq!(e, lit(2));
    /// ```
    #[inline]
    fn walk_events_mut<C: Control>(&mut self, f: impl FnMut(EventMut<'_>) -> C) -> C::Output {
        C::finish(start_mut::<Self::View, Self, _>(|room| Events::<C, _>(f, room, PhantomData), self))
    }
}

impl<T: Walk + 'static> WalkExt for T {}

/// Where a walk goes next.
///
#[doc = example!(Expr)]
/// use polytypic::Flow;
///
/// let mut seen = 0;
/// add(neg(lit(1)), lit(2)).walk(|e: &Expr<i32>| {
///     seen += 1;
///     if let Expr::Neg(_) = e { Flow::Skip } else { Flow::Continue }
/// });
/// assert_eq!(seen, 3);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    /// Into the value.
    Continue,
    /// Past the value, without looking inside.
    Skip,
    /// Nowhere: the walk ends.
    Stop,
}

/// What a walk's callback can return.
///
/// | The callback returns | It can | The walk returns |
/// |---|---|---|
/// | `()` | | `()` |
/// | [`Flow`] | skip and stop | `()` |
/// | `ControlFlow<B>` | stop with a value | `ControlFlow<B>` |
/// | `Result<(), E>`, `Result<Flow, E>` | stop with an error, and all that the `Ok` type can | `Result<(), E>` |
///
#[doc = example!(Expr)]
/// use std::ops::ControlFlow::{Break, Continue};
///
/// let e = add(lit(1), add(lit(-2), lit(-3)));
/// assert_eq!(e.walk(|&n: &i32| if n < 0 { Break(n) } else { Continue(()) }), Break(-2));
/// ```
#[diagnostic::on_unimplemented(
    message = "a walk's callback cannot return `{Self}`",
    note = "end the callback with `;`, or return a `Flow`, a `ControlFlow` or a `Result`"
)]
pub trait Control: sealed::Verdict {
    /// What the walk returns.
    type Output;

    #[doc(hidden)]
    fn finish(end: Result<(), Self::Stop>) -> Self::Output;
}

pub(super) mod sealed {
    /// What a callback's result means.
    pub trait Verdict {
        /// What stops the walk.
        type Stop;

        /// Whether to look inside the value.
        fn verdict(self) -> Result<bool, Self::Stop>;
    }
}

macro_rules! controls {
    ($([$($g:tt)*] $ty:ty: $stop:ty => $output:ty, |$answer:pat_param| $verdict:expr, $finish:expr;)*) => {$(
        impl<$($g)*> sealed::Verdict for $ty {
            type Stop = $stop;

            #[inline]
            fn verdict(self) -> Result<bool, $stop> {
                let $answer = self;
                $verdict
            }
        }

        impl<$($g)*> Control for $ty {
            type Output = $output;

            #[inline]
            fn finish(end: Result<(), $stop>) -> $output {
                let finish: fn(Result<(), $stop>) -> _ = $finish;
                finish(end)
            }
        }
    )*};
}

controls! {
    [] (): core::convert::Infallible => (), |()| Ok(true), |_| ();
    [] Flow: () => (), |flow| if flow == Flow::Stop { Err(()) } else { Ok(flow == Flow::Continue) }, |_| ();
    [B] ControlFlow<B>: B => Self,
        |flow| flow.break_value().map_or(Ok(true), Err),
        |end| end.map_or_else(ControlFlow::Break, ControlFlow::Continue);
    [C: Control<Output = ()>, E] Result<C, E>: Option<E> => Result<(), E>,
        |result| result.map_err(Some)?.verdict().map_err(|_| None),
        |end| end.err().flatten().map_or(Ok(()), Err);
}

/// Arriving at a value, or leaving it. See [`WalkExt::walk_events`].
#[derive(Clone, Copy, Debug)]
pub struct Event<'a> {
    value: &'a dyn Any,
    entering: bool,
}

impl<'a> Event<'a> {
    /// The value, if it is a `U` that the walk is about to look into.
    #[inline]
    pub fn enter<U: 'static>(self) -> Option<&'a U> {
        self.value.downcast_ref().filter(|_| self.entering)
    }

    /// The value, if it is a `U` that the walk has finished with.
    #[inline]
    pub fn leave<U: 'static>(self) -> Option<&'a U> {
        self.value.downcast_ref().filter(|_| !self.entering)
    }
}

/// An [`Event`] that lends the value mutably. See [`WalkExt::walk_events_mut`].
#[derive(Debug)]
pub struct EventMut<'a> {
    value: &'a mut dyn Any,
    entering: bool,
}

impl EventMut<'_> {
    /// The value, if it is a `U` that the walk is about to look into.
    #[inline]
    pub fn enter<U: 'static>(&mut self) -> Option<&mut U> {
        self.value.downcast_mut().filter(|_| self.entering)
    }

    /// The value, if it is a `U` that the walk has finished with.
    #[inline]
    pub fn leave<U: 'static>(&mut self) -> Option<&mut U> {
        self.value.downcast_mut().filter(|_| !self.entering)
    }
}

/// A visit that has yet to be made, to the value that `R` refers to.
pub(super) struct Pending<V, R>(pub(super) R, pub(super) PhantomData<V>);

/// A visit that can be made from a place with more stack. A closure would serve, but costs a dozen functions
/// for each type in a tree, and this costs one.
pub(super) trait Resume<Cx: Context> {
    fn resume(&mut self, cx: &mut Cx) -> Result<(), Cx::Error>;
}

impl<'a, V: View<X>, X: 'static, Cx: Visit<'a, 'static>> Resume<Cx> for Pending<V, &'a X> {
    fn resume(&mut self, cx: &mut Cx) -> Result<(), Cx::Error> {
        cx.visit::<V, X>(self.0)
    }
}

impl<V: View<X>, X: 'static, Cx: VisitMut<'static>> Resume<Cx> for Pending<V, &mut X> {
    fn resume(&mut self, cx: &mut Cx) -> Result<(), Cx::Error> {
        cx.visit_mut::<V, X>(self.0)
    }
}

#[cold]
#[inline(never)]
pub(super) fn resume<Cx: Context>(cx: &mut Cx, pending: &mut dyn Resume<Cx>) -> Result<(), Cx::Error> {
    make_room(|| pending.resume(cx))
}

/// Makes the first visit. A collection has no stack check, so one is made here for all of its items.
#[inline]
fn start<V: View<X>, X, R>(visit: impl FnOnce(Room) -> R) -> R {
    Room::open(|room| if const { !V::NESTS && !V::FLAT } { with_room(|| visit(room)) } else { visit(room) })
}

/// [`start`] for a walk that changes what it visits.
#[inline]
fn start_mut<V: View<X>, X: 'static, Cx: VisitMut<'static>>(
    cx: impl FnOnce(Room) -> Cx,
    x: &mut X,
) -> Result<(), Cx::Error> {
    <()>::require::<needs::Changing, V, X>();
    start::<V, X, _>(|room| cx(room).visit_mut::<V, X>(x))
}

struct Finder<U, C, F>(F, Room, PhantomData<fn(&U) -> C>);

impl<U, C: Control, F> Context for Finder<U, C, F> {
    type Error = C::Stop;
}

impl<'a, U: 'static, C: Control, F: FnMut(&'a U) -> C> Visit<'a, 'static> for Finder<U, C, F> {
    const ONLY_SIZE: Option<usize> = Some(size_of::<U>());

    #[inline]
    fn visit<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<(), C::Stop> {
        if V::NESTS && self.1.is_short() {
            return resume(self, &mut Pending::<V, _>(x, PhantomData));
        }
        if const { may_be::<U, X>() }
            && let Some(found) = cast(x)
        {
            // A `?` is a real call in a debug build.
            match (self.0)(found).verdict() {
                Ok(true) => {}
                ended => return ended.map(drop),
            }
        }
        V::each(self, x)
    }
}

impl<U: 'static, C: Control, F: FnMut(&mut U) -> C> VisitMut<'static> for Finder<U, C, F> {
    const ONLY_SIZE: Option<usize> = Some(size_of::<U>());

    #[inline]
    fn visit_mut<V: View<X>, X: 'static>(&mut self, x: &mut X) -> Result<(), C::Stop> {
        const { check_changing::<V, X>() };
        if V::NESTS {
            note_endless();
            if self.1.is_short() {
                return resume(self, &mut Pending::<V, &mut X>(x, PhantomData));
            }
        }
        if const { may_be::<U, X>() }
            && let Some(found) = cast_mut(x)
            && !(self.0)(found).verdict()?
        {
            return Ok(());
        }
        V::each_mut(self, x)
    }

    fn wants<V: View<X>, X: 'static>(&self, x: &X, thorough: bool) -> bool {
        may_hold::<U, V, X>(x, thorough)
    }
}

/// False only if there is no `U` in `x` to lend. Unless it is to be `thorough`, the search gives up early,
/// since it is repeated at each shared pointer on a path and must not make a traversal quadratic.
pub(crate) fn may_hold<U: 'static, V: View<X>, X: 'static>(x: &X, thorough: bool) -> bool {
    const NESTED_VALUES: usize = 32;

    struct Search<U>(usize, PhantomData<U>);

    impl<U> Context for Search<U> {
        type Error = ();
    }

    impl<'a, U: 'static> Visit<'a, 'static> for Search<U> {
        fn visit<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<(), ()> {
            if const { may_be::<U, X>() } && cast::<U>(x).is_some() {
                return Err(());
            }
            if V::NESTS {
                if needs_room() {
                    return resume(self, &mut Pending::<V, _>(x, PhantomData));
                }
                self.0 = self.0.checked_sub(1).ok_or(())?;
            }
            V::each(self, x)
        }

        fn sealed<B: Blame, V: View<X>, X: 'static>(&mut self, _: &'a X) -> Result<(), ()> {
            Ok(())
        }
    }

    Search::<U>(if thorough { usize::MAX } else { NESTED_VALUES }, PhantomData).visit::<V, X>(x).is_err()
}

struct Events<C, F>(F, Room, PhantomData<fn() -> C>);

impl<C: Control, F> Context for Events<C, F> {
    type Error = C::Stop;
}

impl<'a, C: Control, F: FnMut(Event<'a>) -> C> Visit<'a, 'static> for Events<C, F> {
    #[inline]
    fn visit<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<(), C::Stop> {
        if V::NESTS && self.1.is_short() {
            return resume(self, &mut Pending::<V, _>(x, PhantomData));
        }
        if (self.0)(Event { value: x, entering: true }).verdict()? {
            V::each(self, x)?;
        }
        (self.0)(Event { value: x, entering: false }).verdict().map(drop)
    }
}

impl<C: Control, F: FnMut(EventMut<'_>) -> C> VisitMut<'static> for Events<C, F> {
    #[inline]
    fn visit_mut<V: View<X>, X: 'static>(&mut self, x: &mut X) -> Result<(), C::Stop> {
        const { check_changing::<V, X>() };
        if V::NESTS {
            note_endless();
            if self.1.is_short() {
                return resume(self, &mut Pending::<V, &mut X>(x, PhantomData));
            }
        }
        if (self.0)(EventMut { value: x, entering: true }).verdict()? {
            V::each_mut(self, x)?;
        }
        (self.0)(EventMut { value: x, entering: false }).verdict().map(drop)
    }

    fn wants<V: View<X>, X: 'static>(&self, _: &X, _: bool) -> bool {
        true
    }
}
