//! The views of numbers, characters and strings, and of the types with no contents.

#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc;
use alloc::{borrow::Cow, boxed::Box, rc::Rc, string::String};
use core::{
    cmp::Ordering,
    convert::{Infallible, identity},
    hash::{Hash, Hasher},
    marker::PhantomData,
};

use crate::shape::{
    Compare, Facts, Fuel, Holding, IfStatic, Rank, Rebuild, Supply, View, Walk,
    reflect::{Constructor, Data, Description, Kind, Scalar, ScalarKind, Style},
    tied,
};

/// The view of a type that `==` and `clone` handle whole.
pub struct Atom;

/// The `$facts` are those that differ from any atom's. One that is `static` has the proof.
macro_rules! atom {
    (static $ty:ty { $($facts:tt)* } { $($items:tt)* }) => {
        atom!([] $ty { $($facts)* } {
            $($items)*

            #[inline]
            fn if_static<K: IfStatic<$ty>>(k: K) -> K::Out {
                k.proven()
            }
        });
    };
    ([$($generics:tt)*] $ty:ty { $($facts:tt)* } { $($items:tt)* }) => {
        impl<$($generics)*> Walk for $ty {
            type View = Atom;
        }

        impl<$($generics)*> View<$ty> for Atom {
            type Survey<F: Fuel> = ();
            type First = $ty;
            type Last = $ty;
            type Links = ();

            const FACTS: &'static Facts = &Facts { $($facts)* ..Facts::atom(stringify!($ty)) };

            #[inline]
            fn zip<'a, 's, V: Compare<'a, 's>>(x: &'a $ty, y: &'a $ty, _: &mut V) -> Result<(), V::Error>
            where
                $ty: 's,
            {
                V::require(x == y)
            }

            #[inline]
            fn rebuild<'a, 's, V: Rebuild<'a, 's>>(x: &'a $ty, _: &mut V) -> Result<$ty, V::Error>
            where
                $ty: 's,
            {
                Ok(x).cloned()
            }

            $($items)*
        }
    };
}

/// `$get` makes the payload of `Scalar::$case` from a reference, `$make` the value from that payload,
/// `$key` what is hashed, and `$rank` a reference to what is ordered.
macro_rules! scalar {
    (
        $generics:tt $ty:ty { $($facts:tt)* }, $kind:expr, $case:ident, |$x:ident| $get:expr, $make:expr, $key:expr,
        $rank:expr $(, $items:item)?
    ) => {
        atom!($generics $ty { $($facts)* } {
            #[inline]
            fn hash($x: &$ty, state: &mut impl Hasher) {
                $key.hash(state);
            }

            #[inline]
            fn order<'a, Cx: Rank<'a>>(left: &'a $ty, right: &'a $ty, _: &mut Cx) -> Result<(), Ordering> {
                let $x = left;
                let ours = $rank;
                let $x = right;
                tied(Ord::cmp(ours, $rank))
            }

            #[inline]
            fn scalar<'x>($x: &'x $ty) -> Option<Scalar<'x>> {
                Some(Scalar::$case($get))
            }

            #[inline]
            fn kind() -> Kind {
                Kind::Scalar($kind)
            }

            #[inline]
            fn construct(supply: &mut impl Supply) -> Option<$ty> {
                let Some(Scalar::$case($x)) = supply.scalar($kind) else { return None };
                $make
            }

            $($items)?
        });
    };
}

macro_rules! integers {
    ($case:ident $wide:ty: $($ty:ty)*) => {$(
        scalar!(static $ty {}, ScalarKind::$case { bits: <$ty>::BITS }, $case, |x| *x as $wide, <$ty>::try_from(x).ok(), x, x);
    )*};
}

/// A string of more bytes than this is long.
const SHORT: usize = 64;

/// What is hashed of a string that may be shared: its ends, since many nodes may hold a long one.
fn ends(text: &str) -> (&[u8], &[u8], usize) {
    let (start, rest) = text.as_bytes().split_at(text.len().min(4 * SHORT));
    (start, &rest[rest.len().saturating_sub(4 * SHORT)..], text.len())
}

/// A float's place in a total order, in which the zeros are equal, and so are all NaNs, which come last.
#[inline]
pub(crate) fn rank_of(x: f64) -> u64 {
    // Adding zero turns -0 into 0. Flipping bits makes their order that of the numbers.
    let bits = (x + 0.0).to_bits();
    let ordered = if x < 0.0 { !bits } else { bits | 1 << 63 };
    if x.is_nan() { u64::MAX } else { ordered }
}

macro_rules! string {
    ($generics:tt $ty:ty, $key:expr $(, newer: $newer:literal)?) => {
        scalar!(
            $generics $ty { $(is_newer: $newer,)? }, ScalarKind::Str, Str, |x| x, Some(String::from(x).into()), $key(x), &**x,
            #[inline]
            fn emptied(x: &$ty) -> Option<$ty> {
                (x.len() > SHORT).then(|| "".into())
            }
        );
    };
}

integers!(Unsigned u128: u8 u16 u32 u64 u128 usize);
integers!(Signed i128: i8 i16 i32 i64 i128 isize);
// Adding zero makes the two zeros, which are equal, hash alike.
scalar!(static f32 { exact: false, }, ScalarKind::F32, F32, |x| *x, Some(x), (x + 0.0).to_bits(), &rank_of((*x).into()));
scalar!(static f64 { exact: false, }, ScalarKind::F64, F64, |x| *x, Some(x), (x + 0.0).to_bits(), &rank_of(*x));
scalar!(static bool {}, ScalarKind::Bool, Bool, |x| *x, Some(x), x, x);
scalar!(static char {}, ScalarKind::Char, Char, |x| *x, Some(x), x, x);
string!(static String, identity);
string!(static Box<str>, identity);
string!(static Rc<str>, ends);
#[cfg(target_has_atomic = "ptr")]
string!(static Arc<str>, ends);
#[cfg(feature = "triomphe")]
string!(static triomphe::Arc<str>, ends, newer: true);
string!(['r] Cow<'r, str>, identity);
scalar!(['r] &'r str { holding: Holding::Borrowed, }, ScalarKind::Str, Str, |x| x, x.is_empty().then_some(""), x, x);

atom!(static () { sole: true, } {
    fn kind() -> Kind {
        const CONSTRUCTORS: &[Constructor] = &[Constructor::new("", Style::Tuple, &[])];
        Kind::Data(Data::new(const { &Description::new("", CONSTRUCTORS) }, const { &[&[]] }))
    }

    fn construct(_: &mut impl Supply) -> Option<()> {
        Some(())
    }
});

atom!(static Infallible {} {
    fn kind() -> Kind {
        Kind::Data(Data::new(const { &Description::new("Infallible", &[]) }, const { &[] }))
    }
});

atom!([X: ?Sized] PhantomData<X> { sole: true, } {
    fn kind() -> Kind {
        const CONSTRUCTORS: &[Constructor] = &[Constructor::new("PhantomData", Style::Phantom, &[])];
        Kind::Data(Data::new(const { &Description::new("PhantomData", CONSTRUCTORS) }, const { &[&[]] }))
    }

    fn construct(_: &mut impl Supply) -> Option<PhantomData<X>> {
        Some(PhantomData)
    }
});
