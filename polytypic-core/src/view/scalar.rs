//! The views of numbers, characters and strings, and of the types with no contents.

#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc;
use alloc::{borrow::Cow, boxed::Box, rc::Rc, string::String};
use core::{
    convert::Infallible,
    hash::{Hash, Hasher},
    marker::PhantomData,
};

use super::{Arguments, Compare, Fuel, IfStatic, Rebuild, View, Walk, id};
use crate::{
    describe::{Constructor, Description, Style},
    reflect::{Data, Kind, Scalar, ScalarKind},
};

/// The view of a type that `==` and `clone` handle whole.
pub struct Atom;

macro_rules! atom {
    ([$($generics:tt)*] $ty:ty { $($items:tt)* }) => {
        impl<$($generics)*> Walk for $ty {
            type View = Atom;
        }

        impl<$($generics)*> View<$ty> for Atom {
            type Survey<F: Fuel> = ();
            type First = $ty;
            type Last = $ty;

            const ID: u64 = id(stringify!($ty), &[]);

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

macro_rules! always_static {
    ($ty:ty) => {
        #[inline]
        fn if_static<K: IfStatic<$ty>>(k: K) -> K::Out {
            k.proven()
        }
    };
}

/// `$get` makes the payload of `Scalar::$case` from a reference, `$make` the value from that payload,
/// and `$key` what is hashed.
macro_rules! scalar {
    ([$($generics:tt)*] $ty:ty, $kind:expr, $case:ident, |$x:ident| $get:expr, $make:expr, $key:expr, { $($items:tt)* }) => {
        atom!([$($generics)*] $ty {
            #[inline]
            fn hash($x: &$ty, state: &mut impl Hasher) {
                $key.hash(state);
            }

            fn scalar<'x>($x: &'x $ty) -> Option<Scalar<'x>> {
                Some(Scalar::$case($get))
            }

            fn kind() -> Kind {
                Kind::Scalar($kind)
            }

            fn construct(_: usize, arguments: &mut Arguments<'_>) -> Option<$ty> {
                let Some(Scalar::$case($x)) = arguments.scalar else { return None };
                $make
            }

            $($items)*
        });
    };
}

macro_rules! integers {
    ($case:ident $wide:ty: $($ty:ty)*) => {$(
        scalar!([] $ty, ScalarKind::$case { bits: <$ty>::BITS }, $case, |x| *x as $wide, <$ty>::try_from(x).ok(), x, {
            always_static!($ty);
        });
    )*};
}

macro_rules! floats {
    ($($case:ident $ty:ty),*) => {$(
        // Adding zero makes the two zeros, which are equal, hash alike.
        scalar!([] $ty, ScalarKind::$case, $case, |x| *x, Some(x), (x + 0.0).to_bits(), {
            const EXACT: bool = false;
            always_static!($ty);
        });
    )*};
}

/// A string of more bytes than this is long.
const SHORT: usize = 64;

/// What is hashed of a string that may be shared: its ends, since many nodes may hold a long one.
fn ends(text: &str) -> (&[u8], &[u8], usize) {
    let (start, rest) = text.as_bytes().split_at(text.len().min(4 * SHORT));
    (start, &rest[rest.len().saturating_sub(4 * SHORT)..], text.len())
}

macro_rules! emptied {
    ($ty:ty) => {
        #[inline]
        fn emptied(x: &$ty) -> Option<$ty> {
            (x.len() > SHORT).then(|| "".into())
        }
    };
}

macro_rules! strings {
    ($($ty:ty),*; $key:expr) => {$(
        scalar!([] $ty, ScalarKind::Str, Str, |x| x, Some(x.into()), $key(x), { always_static!($ty); emptied!($ty); });
    )*};
}

integers!(Unsigned u128: u8 u16 u32 u64 u128 usize);
integers!(Signed i128: i8 i16 i32 i64 i128 isize);
floats!(F32 f32, F64 f64);
strings!(String, Box<str>; core::convert::identity);
strings!(Rc<str>; ends);
#[cfg(target_has_atomic = "ptr")]
strings!(Arc<str>; ends);
scalar!([] bool, ScalarKind::Bool, Bool, |x| *x, Some(x), x, { always_static!(bool); });
scalar!([] char, ScalarKind::Char, Char, |x| *x, Some(x), x, { always_static!(char); });
scalar!(['r] Cow<'r, str>, ScalarKind::Str, Str, |x| x, Some(Cow::Owned(x.into())), x, { emptied!(Cow<'r, str>); });
scalar!(['r] &'r str, ScalarKind::Str, Str, |x| x, x.is_empty().then_some(""), x, {
    const BUILDABLE: bool = false;
});

atom!([] () {
    const SOLE: bool = true;
    always_static!(());

    fn kind() -> Kind {
        const CONSTRUCTORS: &[Constructor] = &[Constructor::new("", Style::Tuple, &[])];
        Kind::Data(Data::new(const { &Description::new("", CONSTRUCTORS) }, const { &[&[]] }))
    }

    fn construct(_: usize, _: &mut Arguments<'_>) -> Option<()> {
        Some(())
    }
});

atom!([] Infallible {
    always_static!(Infallible);

    fn kind() -> Kind {
        Kind::Data(Data::new(const { &Description::new("Infallible", &[]) }, const { &[] }))
    }
});

atom!([X: ?Sized] PhantomData<X> {
    const SOLE: bool = true;

    fn kind() -> Kind {
        const CONSTRUCTORS: &[Constructor] = &[Constructor::new("PhantomData", Style::Phantom, &[])];
        Kind::Data(Data::new(const { &Description::new("PhantomData", CONSTRUCTORS) }, const { &[&[]] }))
    }

    fn construct(_: usize, _: &mut Arguments<'_>) -> Option<PhantomData<X>> {
        Some(PhantomData)
    }
});
