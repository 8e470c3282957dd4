//! The standard sums and products: `Option`, `Result` and tuples.

use crate::{
    base::hold,
    shape::{
        AtField, Compare, Compose, Context, Each, EachMut, Facts, FreeAndCopy, Fuel, GenericView, Holding, IfStatic,
        Map, MapRef, Mismatch, Policy, Rebuild, Supply, View, Visit, VisitMut, Visited, Whole, Zip, ZipRef,
        by_arguments, list,
        reflect::{Constructor, Data, Description, Field, Kind, Style, Type},
    },
};

use core::hash::Hasher;

use super::{view_by_codes, walk};

const PARAMETER: Field = Field::new("", "Par", Some(0), "A");

/// Makes the calls until one fails.
macro_rules! in_turn {
    () => { Ok(()) };
    ($last:expr) => { $last };
    ($first:expr, $($rest:expr),*) => {{ $first?; in_turn!($($rest),*) }};
}

/// Implements every operation and the view for a type with the given variants, as the derive would. Each field
/// names its code or view, its type, the other side's type, and a variable for each side.
macro_rules! algebraic {
    (
        $wrap:ident [$($C:ident $X:ident $Y:ident),*] $name:literal
        $( $case:literal $style:ident [$($open:tt)*] $(($($c:ident $t:ident $x:ident $y:ident),*))? );*
    ) => {
        walk!([$($X),*] spell!($wrap $($X),*), [$($X),*] => GenericView<list!($($X::View),*)>);

        impl<$($C: View<$X>, $X),*> View<spell!($wrap $($X),*)> for GenericView<list!($($C),*)> {
            view_by_codes!(direct spell!($wrap $($X),*), [$($C: $X),*]);

            const FACTS: &'static Facts = &Facts {
                sole: [$($case),*].len() == 1,
                ..Facts::container::<spell!($wrap $($X),*)>(if $name.is_empty() { '(' } else { '|' }, Holding::Inline, &[$($C::FACTS),*])
            };

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn each<'a, 's, Cx: Visit<'a, 's>>(cx: &mut Cx, x: &'a spell!($wrap $($X),*)) -> Result<(), Cx::Error>
            where
                spell!($wrap $($X),*): 's,
            {
                match x {
                    $($($open)* $(($($x,)*))? => in_turn!($($(AtField::<Cx, $c, $t>::VISIT(cx, $x)),*)?),)*
                }
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn each_mut<'s, Cx: VisitMut<'s>>(cx: &mut Cx, x: &mut spell!($wrap $($X),*)) -> Result<(), Cx::Error>
            where
                spell!($wrap $($X),*): 's,
            {
                match x {
                    $($($open)* $(($($x,)*))? => in_turn!($($(AtField::<Cx, $c, $t>::VISIT_MUT(cx, $x)),*)?),)*
                }
            }

            /// None of these types has more than two.
            #[inline]
            #[allow(unused_variables, clippy::redundant_pattern_matching)]
            fn variant(x: &spell!($wrap $($X),*)) -> usize {
                usize::from(![$(matches!(x, $($open)* $(($($x,)*))?)),*][0])
            }

            #[inline]
            fn hash(x: &spell!($wrap $($X),*), state: &mut impl Hasher) {
                if const { !<Self as View<spell!($wrap $($X),*)>>::FACTS.sole } {
                    state.write_usize(Self::variant(x));
                }
            }

            #[inline]
            fn kind() -> Kind
            where
                spell!($wrap $($X),*): 'static,
            {
                const CASES: &[Constructor] = &[$(
                    Constructor::new($case, Style::$style, &[PARAMETER; <[&str]>::len(&[$($(stringify!($x)),*)?])])
                ),*];
                let types: &[&[Type]] = const { &[$(&[$($(Type::viewed::<$c, $t>()),*)?]),*] };
                Kind::Data(Data::new(const { &Description::new($name, CASES) }, types))
            }

            #[inline]
            fn construct(supply: &mut impl Supply) -> Option<spell!($wrap $($X),*)>
            where
                spell!($wrap $($X),*): 'static,
            {
                let (variant, mut cases) = (supply.variant([$($case),*].len()), 0..);
                $(if cases.next() == Some(variant) {
                    $(
                        $(let $x = supply.field::<$c, $t>().map(|made| hold(made, Whole::<$c>::free));)*
                        $(let $x = $x?;)*
                    )?
                    return Some($($open)* $(($($x.take(),)*))?);
                })*
                None
            }
        }

        impl<$($C: FreeAndCopy<$X>, $X),*> FreeAndCopy<spell!($wrap $($X),*)> for Compose<list!($($C),*)> {
            #[inline]
            fn free(x: spell!($wrap $($X),*)) {
                match x {
                    $($($open)* $(($($x,)*))? => { $(drop(($(hold($x, $c::free),)*));)? })*
                }
            }

            #[inline]
            fn dup<P: Policy>(x: &spell!($wrap $($X),*)) -> Result<spell!($wrap $($X),*), P::Error> {
                match x {
                    $($($open)* $(($($x,)*))? => {
                        $($(let $x = hold($c::dup::<P>($x)?, $c::free);)*)?
                        Ok($($open)* $(($($x.take(),)*))?)
                    })*
                }
            }
        }

        impl<'a, Cx: Context, $($C: Each<'a, $X, Cx>, $X),*> Each<'a, spell!($wrap $($X),*), Cx> for Compose<list!($($C),*)> {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn each(x: &'a spell!($wrap $($X),*), cx: &mut Cx) -> Result<(), Cx::Error> {
                match x {
                    $($($open)* $(($($x,)*))? => { $($($c::each($x, cx)?;)*)? })*
                }
                Ok(())
            }
        }

        impl<Cx: Context, $($C: EachMut<$X, Cx>, $X),*> EachMut<spell!($wrap $($X),*), Cx> for Compose<list!($($C),*)> {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn each_mut(x: &mut spell!($wrap $($X),*), cx: &mut Cx) -> Result<(), Cx::Error> {
                match x {
                    $($($open)* $(($($x,)*))? => { $($($c::each_mut($x, cx)?;)*)? })*
                }
                Ok(())
            }
        }

        impl<Cx: Context, $($C: Map<$X, Cx>, $X),*> Map<spell!($wrap $($X),*), Cx> for Compose<list!($($C),*)> {
            type Out = spell!($wrap $($C::Out),*);
            type Code = Compose<list!($($C::Code),*)>;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn map(x: spell!($wrap $($X),*), cx: &mut Cx) -> Result<Self::Out, Cx::Error> {
                match x {
                    $($($open)* $(($($x,)*))? => {
                        $($(let $x = hold($x, $c::free);)*)?
                        $($(let $x = hold($c::map($x.take(), cx)?, $c::Code::free);)*)?
                        Ok($($open)* $(($($x.take(),)*))?)
                    })*
                }
            }
        }

        impl<'a, Cx: Context, $($C: MapRef<'a, $X, Cx>, $X),*> MapRef<'a, spell!($wrap $($X),*), Cx> for Compose<list!($($C),*)> {
            type Out = spell!($wrap $($C::Out),*);
            type Code = Compose<list!($($C::Code),*)>;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn map_ref(x: &'a spell!($wrap $($X),*), cx: &mut Cx) -> Result<Self::Out, Cx::Error> {
                match x {
                    $($($open)* $(($($x,)*))? => {
                        $($(let $x = hold($c::map_ref($x, cx)?, $c::Code::free);)*)?
                        Ok($($open)* $(($($x.take(),)*))?)
                    })*
                }
            }
        }

        impl<Cx: Mismatch, $($C: Zip<$X, $Y, Cx>, $X, $Y),*> Zip<spell!($wrap $($X),*), spell!($wrap $($Y),*), Cx> for Compose<list!($($C),*)> {
            type Out = spell!($wrap $($C::Out),*);
            type Code = Compose<list!($($C::Code),*)>;

            #[cfg_attr(not(debug_assertions), inline(always))]
            #[allow(unreachable_patterns)]
            fn zip(x: spell!($wrap $($X),*), y: spell!($wrap $($Y),*), cx: &mut Cx) -> Result<Self::Out, Cx::Error> {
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

        impl<'a, Cx: Mismatch, $($C: ZipRef<'a, $X, $Y, Cx>, $X, $Y),*> ZipRef<'a, spell!($wrap $($X),*), spell!($wrap $($Y),*), Cx>
            for Compose<list!($($C),*)>
        {
            #[cfg_attr(not(debug_assertions), inline(always))]
            #[allow(unreachable_patterns)]
            fn zip_ref(x: &'a spell!($wrap $($X),*), y: &'a spell!($wrap $($Y),*), cx: &mut Cx) -> Result<(), Cx::Error> {
                match (x, y) {
                    $(($($open)* $(($($x,)*))?, $($open)* $(($($y,)*))?) => { $($($c::zip_ref($x, $y, cx)?;)*)? })*
                    _ => return Err(Cx::mismatch()),
                }
                Ok(())
            }
        }
    };
}

/// The type, with these arguments.
macro_rules! spell {
    (Option $($x:ty),*) => { Option<$($x),*> };
    (Result $($x:ty),*) => { Result<$($x),*> };
    (Tuple $($x:ty),*) => { ($($x,)*) };
}

algebraic!(Option [C X Y] "Option" "None" Unit [None]; "Some" Tuple [Some] (C X x y));
algebraic!(Result [C X Y, D X2 Y2] "Result" "Ok" Tuple [Ok] (C X x y); "Err" Tuple [Err] (D X2 x y));

macro_rules! tuples {
    () => {};
    ($C:ident $X:ident $Y:ident $x:ident $y:ident $(, $Cs:ident $Xs:ident $Ys:ident $xs:ident $ys:ident)*) => {
        algebraic!(Tuple [$C $X $Y $(, $Cs $Xs $Ys)*] "" "" Tuple [] ($C $X $x $y $(, $Cs $Xs $xs $ys)*));
        tuples!($($Cs $Xs $Ys $xs $ys),*);
    };
}

tuples!(
    C0 X0 Y0 x0 y0, C1 X1 Y1 x1 y1, C2 X2 Y2 x2 y2, C3 X3 Y3 x3 y3, C4 X4 Y4 x4 y4, C5 X5 Y5 x5 y5,
    C6 X6 Y6 x6 y6, C7 X7 Y7 x7 y7, C8 X8 Y8 x8 y8, C9 X9 Y9 x9 y9, C10 X10 Y10 x10 y10, C11 X11 Y11 x11 y11
);
