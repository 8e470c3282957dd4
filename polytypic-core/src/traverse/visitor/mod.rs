//! Visitors: a case for each type that matters, and the walk for all the others.
//!
//! A visitor's `cases` are a list in a type, which holds no data. At each value, the walk compares the type of each case
//! with the value's, which the optimiser does at compile time. What is left is a direct call, or nothing.

mod cases;

use core::marker::PhantomData;

use self::cases::{CaseList, Ending, NoCases, may_apply};
pub use self::cases::{Cases, CasesMut};
use super::walk::{Pending, resume};
use crate::{
    base::{guard, needs_room},
    shape::{Blame, Context, View, Visit, VisitMut, Walk, check_changing, needs},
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
///     fn cases(cases: impl Cases<'a, Self>) -> impl Cases<'a, Self> {
///         cases.on(Self::expr).on(|sum, n: &i32| sum.total += sum.sign * n)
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

    /// Lists the cases, by calling [`on`](Cases::on) for each. If two have one type, the first is used. More
    /// than about 120 need a higher `recursion_limit`.
    fn cases(cases: impl Cases<'a, Self>) -> impl Cases<'a, Self>;

    /// Calls the case for this value's type, or else descends.
    #[inline]
    fn visit<X: Walk + 'static>(&mut self, value: &'a X) -> Self::Output {
        guard!(endless self.visit(value));
        Ending::join(Visiting::<Self, true>::new(self).visit::<X::View, X>(value))
    }

    /// Visits each of the value's fields, from left to right. The value's own case is not called.
    #[inline]
    fn descend<X: Walk + 'static>(&mut self, value: &'a X) -> Self::Output {
        guard!(endless self.descend(value));
        Ending::join(X::View::each(&mut Visiting::<Self, true>::new(self), value))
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
///     fn cases(cases: impl CasesMut<Self>) -> impl CasesMut<Self> {
///         cases.on(|budget, e: &mut Expr<i32>| {
///             budget.descend_mut(e)?;
///             if let Expr::Neg(inner) = e && let Expr::Neg(twice) = &mut **inner {
///                 budget.0 = budget.0.checked_sub(1).ok_or("spent")?;
///                 *e = std::mem::replace(twice, lit(0));
///             }
///             Ok(())
///         })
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
    fn cases(cases: impl CasesMut<Self>) -> impl CasesMut<Self>;

    /// Calls the case for this value's type, or else descends.
    #[inline]
    fn visit_mut<X: Walk + 'static>(&mut self, value: &mut X) -> Self::Output {
        guard!(endless self.visit_mut(value));
        <()>::require::<needs::Changing, X::View, X>();
        Ending::join(VisitingMut::<Self, true>(self).visit_mut::<X::View, X>(value))
    }

    /// Visits each of the value's fields, from left to right. The value's own case is not called.
    #[inline]
    fn descend_mut<X: Walk + 'static>(&mut self, value: &mut X) -> Self::Output {
        guard!(endless self.descend_mut(value));
        <()>::require::<needs::Changing, X::View, X>();
        const { check_changing::<X::View, X>() };
        Ending::join(X::View::each_mut(&mut VisitingMut::<Self, true>(self), value))
    }
}

struct Visiting<'v, 'a, V, const CHECKED: bool>(&'v mut V, PhantomData<&'a ()>);

impl<'v, V, const CHECKED: bool> Visiting<'v, '_, V, CHECKED> {
    #[inline]
    fn new(visitor: &'v mut V) -> Self {
        Self(visitor, PhantomData)
    }
}

impl<'a, V: Visitor<'a>, const CHECKED: bool> Context for Visiting<'_, 'a, V, CHECKED> {
    type Error = <V::Output as Ending>::Stop;
}

// A case checks the stack when it goes on. So only a value that has none needs a check here, and not even that if the
// value just above it has been `CHECKED`.
impl<'a, V: Visitor<'a>, const CHECKED: bool> Visit<'a, 'static> for Visiting<'_, 'a, V, CHECKED> {
    #[inline]
    fn visit<W: View<X>, X: 'static>(&mut self, value: &'a X) -> Result<(), Self::Error> {
        if may_apply::<_, X>(|| V::cases(NoCases))
            && let Some(output) = V::cases(NoCases).__call(self.0, value)
        {
            return output.split();
        }
        if !CHECKED && W::NESTS && needs_room() {
            return resume(self, &mut Pending::<W, _>(value, PhantomData));
        }
        W::each(&mut Visiting::<V, false>::new(self.0), value)
    }
}

struct VisitingMut<'v, V, const CHECKED: bool>(&'v mut V);

impl<V: VisitorMut, const CHECKED: bool> Context for VisitingMut<'_, V, CHECKED> {
    type Error = <V::Output as Ending>::Stop;
}

impl<V: VisitorMut, const CHECKED: bool> VisitMut<'static> for VisitingMut<'_, V, CHECKED> {
    #[inline]
    fn visit_mut<W: View<X>, X: 'static>(&mut self, value: &mut X) -> Result<(), Self::Error> {
        const { check_changing::<W, X>() };
        if may_apply::<_, X>(|| V::cases(NoCases))
            && let Some(output) = V::cases(NoCases).__call(self.0, value)
        {
            return output.split();
        }
        if !CHECKED && W::NESTS && needs_room() {
            return resume(self, &mut Pending::<W, &mut X>(value, PhantomData));
        }
        W::each_mut(&mut VisitingMut::<V, false>(self.0), value)
    }

    fn wants<W: View<X>, X: 'static>(&self, value: &X, thorough: bool) -> bool {
        V::cases(NoCases).wants::<W, X>(value, thorough)
    }
}
