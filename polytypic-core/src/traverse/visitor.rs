//! Visitors: a case for each type that matters, and the walk for all the others.
//!
//! At each value, the walk makes a [`Choice`] and gives it to the visitor's `cases`. Each `on` compares a case's type
//! with the value's, which the optimiser does at compile time. What is left is a direct call, or nothing.

use core::{convert::Infallible, marker::PhantomData, ops::ControlFlow};

use super::walk::{Pending, resume};
use crate::{
    base::{cast, cast_mut, guard, may_be, needs_room},
    shape::{Blame, Context, View, Visit, VisitMut, Walk, check_changing, needs},
    traverse::may_hold,
};

/// A pass with one state and a case for each type that matters. Every other value is gone through.
///
/// A case decides whether, when and in what state to go on, by calling [`descend`](Self::descend) for all that is
/// inside its value, or [`visit`](Self::visit) for a part of it. Both are safe at any depth. A shared value is visited
/// once for each place that it is in. An `opaque` or `ignore` field is a value, but is not looked into.
///
#[doc = example!(Expr)]
/// use polytypic::{Cases, Visitor};
///
/// struct Sum { sign: i32, total: i32 }
///
/// impl<'a> Visitor<'a> for Sum {
///     type Output = ();
///
///     fn cases(cases: &mut impl Cases<'a, Self>) {
///         cases.on(Self::expr).on(|sum, n: &i32| sum.total += sum.sign * n);
///     }
/// }
///
/// impl Sum {
///     fn expr(&mut self, e: &Expr<i32>) {
///         let flip = if let Expr::Neg(_) = e { -1 } else { 1 };
///         self.sign *= flip;
///         self.descend(e);
///         self.sign *= flip;
///     }
/// }
///
/// let mut sum = Sum { sign: 1, total: 0 };
/// sum.visit(&vec![add(lit(5), neg(lit(2))), lit(10)]);
/// assert_eq!(sum.total, 13);
/// ```
pub trait Visitor<'a>: Sized {
    /// What each case returns: `()`, or a `Result<(), E>` or `ControlFlow<B>` to end the visit early.
    type Output: Ending;

    /// Lists the cases, by calling [`on`](Cases::on) for each. If two have one type, the first is used.
    fn cases(cases: &mut impl Cases<'a, Self>);

    /// Calls the case for this value's type, or else descends.
    #[inline]
    fn visit<X: Walk + 'static>(&mut self, value: &'a X) -> Self::Output {
        guard!(endless self.visit(value));
        Ending::join(Visiting::new(self).visit::<X::View, X>(value))
    }

    /// Visits each of the value's fields, from left to right. The value's own case is not called.
    #[inline]
    fn descend<X: Walk + 'static>(&mut self, value: &'a X) -> Self::Output {
        guard!(endless self.descend(value));
        Ending::join(X::View::each(&mut Visiting::new(self), value))
    }
}

/// A [`Visitor`] whose cases change their values in place.
///
/// It changes keys, and copies what is shared, as [`walk_mut`](crate::WalkExt::walk_mut) does.
///
#[doc = example!(Expr)]
/// use polytypic::{CasesMut, VisitorMut};
///
/// /// Takes out so many double negations, and then gives up.
/// struct Budget(u32);
///
/// impl VisitorMut for Budget {
///     type Output = Result<(), &'static str>;
///
///     fn cases(cases: &mut impl CasesMut<Self>) {
///         cases.on(|budget, e: &mut Expr<i32>| {
///             budget.descend_mut(e)?;
///             if let Expr::Neg(inner) = e && let Expr::Neg(twice) = &mut **inner {
///                 budget.0 = budget.0.checked_sub(1).ok_or("spent")?;
///                 *e = std::mem::replace(twice, lit(0));
///             }
///             Ok(())
///         });
///     }
/// }
///
/// let mut pair = (neg(neg(lit(1))), neg(neg(lit(2))));
/// assert_eq!(Budget(1).visit_mut(&mut pair), Err("spent"));
/// assert_eq!(pair, (lit(1), neg(neg(lit(2)))));
/// ```
pub trait VisitorMut: Sized {
    /// As [`Visitor::Output`]. The changes made before an early end stay.
    type Output: Ending;

    /// Lists the cases, by calling [`on`](CasesMut::on) for each. If two have one type, the first is used.
    fn cases(cases: &mut impl CasesMut<Self>);

    /// Calls the case for this value's type, or else descends.
    #[inline]
    fn visit_mut<X: Walk + 'static>(&mut self, value: &mut X) -> Self::Output {
        guard!(endless self.visit_mut(value));
        <()>::require::<needs::Changing, X::View, X>();
        Ending::join(VisitingMut(self).visit_mut::<X::View, X>(value))
    }

    /// Visits each of the value's fields, from left to right. The value's own case is not called.
    #[inline]
    fn descend_mut<X: Walk + 'static>(&mut self, value: &mut X) -> Self::Output {
        guard!(endless self.descend_mut(value));
        <()>::require::<needs::Changing, X::View, X>();
        const { check_changing::<X::View, X>() };
        Ending::join(X::View::each_mut(&mut VisitingMut(self), value))
    }
}

/// What a [`Visitor`], which has an example, lists its cases on.
pub trait Cases<'a, V: Visitor<'a>>: Sealed {
    /// Makes `case` the one for every `U`.
    fn on<U: 'static>(&mut self, case: impl FnOnce(&mut V, &'a U) -> V::Output) -> &mut Self;
}

/// What a [`VisitorMut`], which has an example, lists its cases on.
pub trait CasesMut<V: VisitorMut>: Sealed {
    /// Makes `case` the one for every `U`.
    fn on<U: 'static>(&mut self, case: impl FnOnce(&mut V, &mut U) -> V::Output) -> &mut Self;
}

/// Keeps those two traits to the types here.
pub trait Sealed {}

/// What a case can return.
#[diagnostic::on_unimplemented(
    message = "a visitor's cases cannot return `{Self}`",
    note = "use `()`, or `Result<(), E>` or `ControlFlow<B>` to end early, and keep any other result in the visitor"
)]
pub trait Ending {
    /// What ends the visit.
    type Stop;

    /// Whether it goes on.
    fn split(self) -> Result<(), Self::Stop>;
    /// The reverse.
    fn join(end: Result<(), Self::Stop>) -> Self;
}

impl Ending for () {
    type Stop = Infallible;

    #[inline]
    fn split(self) -> Result<(), Infallible> {
        Ok(())
    }

    #[inline]
    fn join(_: Result<(), Infallible>) {}
}

impl<E> Ending for Result<(), E> {
    type Stop = E;

    #[inline]
    fn split(self) -> Self {
        self
    }

    #[inline]
    fn join(end: Self) -> Self {
        end
    }
}

impl<B> Ending for ControlFlow<B> {
    type Stop = B;

    #[inline]
    fn split(self) -> Result<(), B> {
        self.break_value().map_or(Ok(()), Err)
    }

    #[inline]
    fn join(end: Result<(), B>) -> Self {
        end.map_or_else(Self::Break, Self::Continue)
    }
}

/// A value, by the reference `R`, and what its case gave once that has been called.
struct Choice<'v, V, R, O> {
    visitor: &'v mut V,
    value: R,
    output: Option<O>,
}

impl<V, R, O> Sealed for Choice<'_, V, R, O> {}

impl<'a, V: Visitor<'a>, X: 'static> Cases<'a, V> for Choice<'_, V, &'a X, V::Output> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn on<U: 'static>(&mut self, case: impl FnOnce(&mut V, &'a U) -> V::Output) -> &mut Self {
        if const { may_be::<U, X>() }
            && let (None, Some(value)) = (&self.output, cast(self.value))
        {
            self.output = Some(case(self.visitor, value));
        }
        self
    }
}

impl<V: VisitorMut, X: 'static> CasesMut<V> for Choice<'_, V, &mut X, V::Output> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn on<U: 'static>(&mut self, case: impl FnOnce(&mut V, &mut U) -> V::Output) -> &mut Self {
        if const { may_be::<U, X>() }
            && let (None, Some(value)) = (&self.output, cast_mut(self.value))
        {
            self.output = Some(case(self.visitor, value));
        }
        self
    }
}

/// Finds out whether a case may apply anywhere in a value of view `W`.
struct Wanted<'x, W, X> {
    value: &'x X,
    thorough: bool,
    is_wanted: bool,
    view: PhantomData<W>,
}

impl<W, X> Sealed for Wanted<'_, W, X> {}

impl<V: VisitorMut, W: View<X>, X: 'static> CasesMut<V> for Wanted<'_, W, X> {
    fn on<U: 'static>(&mut self, _: impl FnOnce(&mut V, &mut U) -> V::Output) -> &mut Self {
        self.is_wanted = self.is_wanted || may_hold::<U, W, X>(self.value, self.thorough);
        self
    }
}

struct Visiting<'v, 'a, V>(&'v mut V, PhantomData<&'a ()>);

impl<'v, V> Visiting<'v, '_, V> {
    #[inline]
    fn new(visitor: &'v mut V) -> Self {
        Self(visitor, PhantomData)
    }
}

impl<'a, V: Visitor<'a>> Context for Visiting<'_, 'a, V> {
    type Error = <V::Output as Ending>::Stop;
}

// A case checks the stack when it goes on, so only a value that has none needs a check here.
impl<'a, V: Visitor<'a>> Visit<'a, 'static> for Visiting<'_, 'a, V> {
    #[inline]
    fn visit<W: View<X>, X: 'static>(&mut self, value: &'a X) -> Result<(), Self::Error> {
        let mut choice = Choice { visitor: &mut *self.0, value, output: None };
        V::cases(&mut choice);
        match choice.output {
            Some(output) => output.split(),
            None if W::NESTS && needs_room() => resume(self, &mut Pending::<W, _>(value, PhantomData)),
            None => W::each(self, value),
        }
    }
}

struct VisitingMut<'v, V>(&'v mut V);

impl<V: VisitorMut> Context for VisitingMut<'_, V> {
    type Error = <V::Output as Ending>::Stop;
}

impl<V: VisitorMut> VisitMut<'static> for VisitingMut<'_, V> {
    #[inline]
    fn visit_mut<W: View<X>, X: 'static>(&mut self, value: &mut X) -> Result<(), Self::Error> {
        const { check_changing::<W, X>() };
        let mut choice = Choice { visitor: &mut *self.0, value: &mut *value, output: None };
        V::cases(&mut choice);
        match choice.output {
            Some(output) => output.split(),
            None if W::NESTS && needs_room() => resume(self, &mut Pending::<W, &mut X>(value, PhantomData)),
            None => W::each_mut(self, value),
        }
    }

    fn wants<W: View<X>, X: 'static>(&self, value: &X, thorough: bool) -> bool {
        let mut wanted = Wanted::<W, X> { value, thorough, is_wanted: false, view: PhantomData };
        V::cases(&mut wanted);
        wanted.is_wanted
    }
}
