//! The standard sums and products: `Option`, `Result` and tuples.

use super::{Context, Each, EachMut, In, Map, MapRef, Mismatch, Own, Policy, Zip, ZipRef, hold};

/// `list!(A B)` is `(A, (B, ()))`.
macro_rules! list {
    () => { () };
    ($head:ty $(, $tail:ty)*) => { ($head, $crate::functor::list!($($tail),*)) };
}
pub(crate) use list;

/// Implements every operation for a type with the given variants, as the derive would. Each field
/// names its code, its type, the other side's type, and a variable for each side.
macro_rules! algebraic {
    (
        $wrap:ident [$($C:ident $X:ident $Y:ident),*]
        $( [$($open:tt)*] $(($($c:ident $x:ident $y:ident),*))? );*
    ) => {
        impl<$($C: Own<$X>, $X),*> Own<$wrap!($($X),*)> for In<list!($($C),*)> {
            #[inline]
            fn free(x: $wrap!($($X),*)) {
                match x {
                    $($($open)* $(($($x,)*))? => { $(drop(($(hold($x, $c::free),)*));)? })*
                }
            }

            #[inline]
            fn dup<P: Policy>(x: &$wrap!($($X),*)) -> Result<$wrap!($($X),*), P::Error> {
                match x {
                    $($($open)* $(($($x,)*))? => {
                        $($(let $x = hold($c::dup::<P>($x)?, $c::free);)*)?
                        Ok($($open)* $(($($x.take(),)*))?)
                    })*
                }
            }
        }

        impl<'a, Cx: Context, $($C: Each<'a, $X, Cx>, $X),*> Each<'a, $wrap!($($X),*), Cx> for In<list!($($C),*)> {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn each(x: &'a $wrap!($($X),*), cx: &mut Cx) -> Result<(), Cx::Error> {
                match x {
                    $($($open)* $(($($x,)*))? => { $($($c::each($x, cx)?;)*)? })*
                }
                Ok(())
            }
        }

        impl<Cx: Context, $($C: EachMut<$X, Cx>, $X),*> EachMut<$wrap!($($X),*), Cx> for In<list!($($C),*)> {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn each_mut(x: &mut $wrap!($($X),*), cx: &mut Cx) -> Result<(), Cx::Error> {
                match x {
                    $($($open)* $(($($x,)*))? => { $($($c::each_mut($x, cx)?;)*)? })*
                }
                Ok(())
            }
        }

        impl<Cx: Context, $($C: Map<$X, Cx>, $X),*> Map<$wrap!($($X),*), Cx> for In<list!($($C),*)> {
            type Out = $wrap!($($C::Out),*);
            type Code = In<list!($($C::Code),*)>;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn map(x: $wrap!($($X),*), cx: &mut Cx) -> Result<Self::Out, Cx::Error> {
                match x {
                    $($($open)* $(($($x,)*))? => {
                        $($(let $x = hold($x, $c::free);)*)?
                        $($(let $x = hold($c::map($x.take(), cx)?, $c::Code::free);)*)?
                        Ok($($open)* $(($($x.take(),)*))?)
                    })*
                }
            }
        }

        impl<'a, Cx: Context, $($C: MapRef<'a, $X, Cx>, $X),*> MapRef<'a, $wrap!($($X),*), Cx> for In<list!($($C),*)> {
            type Out = $wrap!($($C::Out),*);
            type Code = In<list!($($C::Code),*)>;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn map_ref(x: &'a $wrap!($($X),*), cx: &mut Cx) -> Result<Self::Out, Cx::Error> {
                match x {
                    $($($open)* $(($($x,)*))? => {
                        $($(let $x = hold($c::map_ref($x, cx)?, $c::Code::free);)*)?
                        Ok($($open)* $(($($x.take(),)*))?)
                    })*
                }
            }
        }

        impl<Cx: Mismatch, $($C: Zip<$X, $Y, Cx>, $X, $Y),*> Zip<$wrap!($($X),*), $wrap!($($Y),*), Cx> for In<list!($($C),*)> {
            type Out = $wrap!($($C::Out),*);
            type Code = In<list!($($C::Code),*)>;

            #[cfg_attr(not(debug_assertions), inline(always))]
            #[allow(unreachable_patterns)]
            fn zip(x: $wrap!($($X),*), y: $wrap!($($Y),*), cx: &mut Cx) -> Result<Self::Out, Cx::Error> {
                match (x, y) {
                    $(($($open)* $(($($x,)*))?, $($open)* $(($($y,)*))?) => {
                        $($(let ($x, $y) = (hold($x, $c::free), hold($y, $c::free));)*)?
                        $($(let $x = hold($c::zip($x.take(), $y.take(), cx)?, $c::Code::free);)*)?
                        Ok($($open)* $(($($x.take(),)*))?)
                    })*
                    (x, y) => {
                        drop((hold(x, Self::free), hold(y, Self::free)));
                        Err(Cx::mismatch())
                    }
                }
            }
        }

        impl<'a, Cx: Mismatch, $($C: ZipRef<'a, $X, $Y, Cx>, $X, $Y),*> ZipRef<'a, $wrap!($($X),*), $wrap!($($Y),*), Cx>
            for In<list!($($C),*)>
        {
            #[cfg_attr(not(debug_assertions), inline(always))]
            #[allow(unreachable_patterns)]
            fn zip_ref(x: &'a $wrap!($($X),*), y: &'a $wrap!($($Y),*), cx: &mut Cx) -> Result<(), Cx::Error> {
                match (x, y) {
                    $(($($open)* $(($($x,)*))?, $($open)* $(($($y,)*))?) => { $($($c::zip_ref($x, $y, cx)?;)*)? })*
                    _ => return Err(Cx::mismatch()),
                }
                Ok(())
            }
        }
    };
}

macro_rules! option {
    ($x:ty) => { Option<$x> };
}
macro_rules! result {
    ($x:ty, $e:ty) => { Result<$x, $e> };
}
macro_rules! tuple {
    ($($x:ty),*) => { ($($x,)*) };
}

algebraic!(option [C X Y] [None]; [Some] (C x y));
algebraic!(result [C X Y, D X2 Y2] [Ok] (C x y); [Err] (D x y));

macro_rules! tuples {
    () => {};
    ($C:ident $X:ident $Y:ident $x:ident $y:ident $(, $Cs:ident $Xs:ident $Ys:ident $xs:ident $ys:ident)*) => {
        algebraic!(tuple [$C $X $Y $(, $Cs $Xs $Ys)*] [] ($C $x $y $(, $Cs $xs $ys)*));
        tuples!($($Cs $Xs $Ys $xs $ys),*);
    };
}

tuples!(
    C0 X0 Y0 x0 y0, C1 X1 Y1 x1 y1, C2 X2 Y2 x2 y2, C3 X3 Y3 x3 y3, C4 X4 Y4 x4 y4, C5 X5 Y5 x5 y5,
    C6 X6 Y6 x6 y6, C7 X7 Y7 x7 y7, C8 X8 Y8 x8 y8, C9 X9 Y9 x9 y9, C10 X10 Y10 x10 y10, C11 X11 Y11 x11 y11
);
