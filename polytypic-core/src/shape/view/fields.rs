//! The jobs on several of a constructor's fields at once, each with its own view.
//!
//! `Fields2(x0, x1).each(cx)` names no type, and has no test for an error or guard of its own. The compiler
//! checks it in a third of the time that it takes over a call for each field, and in a large tree that is most of
//! what the derive costs.

use crate::{
    base::{Held, hold},
    shape::{AtField, Compare, FreeAndCopy, Rebuild, Supply, Visit, VisitMut, Walk, Wanted, free},
};

type Guard<X> = Held<X, fn(X)>;

/// What the jobs resolve to if a field is not `Walk`. The derive reports that once, elsewhere, so none of
/// these is ever in a program.
pub trait Unwalkable: Sized {
    /// Stands for `each`.
    fn each<Cx, E>(self, _: &mut Cx) -> Result<(), E> {
        unreachable!("rejected at compile time")
    }

    /// Stands for `each_mut`.
    fn each_mut<Cx, E>(self, cx: &mut Cx) -> Result<(), E> {
        self.each(cx)
    }

    /// Stands for `zip`.
    fn zip<Cx, E>(self, cx: &mut Cx, _: Self) -> Result<(), E> {
        self.each(cx)
    }

    /// Stands for `rebuild`.
    fn rebuild<Cx, E, Made>(self, _: &mut Cx) -> Result<Made, E> {
        unreachable!("rejected at compile time")
    }

    /// Stands for `rebuild_as`.
    fn rebuild_as<Cx, E, Made>(self, cx: &mut Cx, _: impl Sized) -> Result<Made, E> {
        self.rebuild(cx)
    }

    /// Stands for `rebuild_held`.
    fn rebuild_held<Cx, E, Made>(self, cx: &mut Cx) -> Result<Guard<Made>, E> {
        self.rebuild(cx)
    }

    /// Stands for `free`.
    fn free(self) {}

    /// Stands for `held`.
    fn held(self) -> Guard<Self> {
        hold(self, drop)
    }
}

/// Declares the types for these fields, and for each shorter list. It has no `?`, which is two real calls in a
/// debug build.
macro_rules! fields {
    () => {};
    ($Name:ident $Last:ident $last:ident $other:ident $(, $Names:ident $X:ident $x:ident $y:ident)*) => {
        /// So many fields, or references to them. Each method does to all, in order, what the
        /// [`View`](crate::shape::View) method of its name does to a layer's.
        pub struct $Name<$($X,)* $Last>($(pub $X,)* pub $Last);

        impl<$($X,)* $Last> Unwalkable for $Name<$($X,)* $Last> {}

        #[allow(clippy::question_mark)]
        impl<'a, $($X: Walk + 'static,)* $Last: Walk + 'static> $Name<$(&'a $X,)* &'a $Last> {
            /// Visits them.
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn each<'s, Cx: Visit<'a, 's>>(self, cx: &mut Cx) -> Result<(), Cx::Error> {
                let Self($($x,)* $last) = self;
                $(if let error @ Err(_) = AtField::<Cx, $X::View, $X>::VISIT(cx, $x) { return error; })*
                AtField::<Cx, $Last::View, $Last>::VISIT(cx, $last)
            }

            /// Compares them with others.
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn zip<'s, Cx: Compare<'a, 's>>(self, cx: &mut Cx, Self($($y,)* $other): Self) -> Result<(), Cx::Error> {
                let Self($($x,)* $last) = self;
                $(if let error @ Err(_) = cx.compare::<$X::View, $X>($x, $y) { return error; })*
                cx.compare::<$Last::View, $Last>($last, $other)
            }

            /// Makes those of a copy.
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn rebuild<'s, Cx: Rebuild<'a, 's>>(self, cx: &mut Cx) -> Result<$Name<$($X,)* $Last>, Cx::Error> {
                let Self($($x,)* $last) = self;
                $(let $x = match cx.rebuild::<$X::View, $X>($x) {
                    Ok(made) => hold(made, free::<$X::View, $X>),
                    Err(error) => return Err(error),
                };)*
                match cx.rebuild::<$Last::View, $Last>($last) {
                    Ok(made) => Ok($Name($($x.take(),)* made)),
                    Err(error) => Err(error),
                }
            }

            /// The same, given to a constructor.
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn rebuild_as<'s, Cx: Rebuild<'a, 's>, Made>(
                self,
                cx: &mut Cx,
                make: impl FnOnce($($X,)* $Last) -> Made,
            ) -> Result<Made, Cx::Error> {
                match self.rebuild(cx) {
                    Ok($Name($($x,)* $last)) => Ok(make($($x,)* $last)),
                    Err(error) => Err(error),
                }
            }

            /// The same, in a guard.
            #[inline]
            pub fn rebuild_held<'s, Cx: Rebuild<'a, 's>>(
                self,
                cx: &mut Cx,
            ) -> Result<Held<$Name<$($X,)* $Last>, impl FnMut($Name<$($X,)* $Last>) + use<'a, 's, Cx, $($X,)* $Last>>, Cx::Error> {
                self.rebuild(cx).map(<$Name<$($X,)* $Last>>::held)
            }
        }

        #[allow(clippy::question_mark)]
        impl<$($X: Walk + 'static,)* $Last: Walk + 'static> $Name<$(&mut $X,)* &mut $Last> {
            /// Visits them mutably.
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn each_mut<'s, Cx: VisitMut<'s>>(self, cx: &mut Cx) -> Result<(), Cx::Error> {
                let Self($($x,)* $last) = self;
                $(if let error @ Err(_) = AtField::<Cx, $X::View, $X>::VISIT_MUT(cx, $x) { return error; })*
                AtField::<Cx, $Last::View, $Last>::VISIT_MUT(cx, $last)
            }
        }

        impl<$($X: Walk,)* $Last: Walk> $Name<$($X,)* $Last> {
            /// Frees them all, even if freeing one panics.
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn free(self) {
                let Self($($x,)* $last) = self;
                drop(($(hold($x, free::<$X::View, $X>),)* hold($last, free::<$Last::View, $Last>),));
            }

            /// Guards them.
            #[inline]
            pub fn held(self) -> Held<Self, impl FnMut(Self)> {
                hold(self, Self::free)
            }
        }

        impl<$($X: Wanted,)* $Last: Wanted> $Name<$($X,)* $Last> {
            /// Asks for them, and gives them to a constructor.
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn construct<Made>(
                self,
                supply: &mut impl Supply,
                make: impl FnOnce($($X::Made,)* $Last::Made) -> Made,
            ) -> Option<Made> {
                let $Name($($x,)* $last) = Self::ask(supply)?;
                Some(make($($x,)* $last))
            }
        }

        impl<$($X: Wanted,)* $Last: Wanted> Wanted for $Name<$($X,)* $Last> {
            type Made = $Name<$($X::Made,)* $Last::Made>;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn ask(supply: &mut impl Supply) -> Option<Self::Made> {
                $(let $x = $X::ask(supply).map(|made| hold(made, $X::free));)*
                match ($($x,)* $Last::ask(supply),) {
                    ($(Some($x),)* Some($last),) => Some($Name($($x.take(),)* $last)),
                    (.., $last) => {
                        $last.into_iter().for_each($Last::free);
                        None
                    }
                }
            }
        }

        impl<$($X: Wanted,)* $Last: Wanted> FreeAndCopy<$Name<$($X::Made,)* $Last::Made>> for $Name<$($X,)* $Last> {
            fn free($Name($($x,)* $last): $Name<$($X::Made,)* $Last::Made>) {
                drop(($(hold($x, $X::free),)* hold($last, $Last::free),));
            }
        }

        fields!($($Names $X $x $y),*);
    };
}

fields!(
    Fields8 X8 x8 y8, Fields7 X7 x7 y7, Fields6 X6 x6 y6, Fields5 X5 x5 y5,
    Fields4 X4 x4 y4, Fields3 X3 x3 y3, Fields2 X2 x2 y2, Fields1 X1 x1 y1
);
