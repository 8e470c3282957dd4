//! The standard types, a file for each kind.
//!
//! A kind of container has a small trait, and its codes and its view are written once in terms of that. So
//! one container is an impl of that trait and a line of [`walk!`], side by side.

mod algebraic;
mod array;
mod container;
mod counted;
#[cfg(feature = "serde_json")]
mod json;
#[cfg(feature = "serde_json")]
mod json_number;
mod pointer;
mod pointer_types;
mod scalar;
mod sequence;
mod slice;
mod table;
mod value;

pub(crate) use self::value::{Standard, unzigzag};
pub use self::{container::*, counted::*, pointer::*, pointer_types::UnpinIf, scalar::*, sequence::*, table::*};

/// A pointer or a sequence that owns what it holds, and so can be made anew to hold a `Y`, or a `[Y]`. A
/// reference does not, which is how the operations that change or build positions refuse one.
pub trait Refill<Y: ?Sized> {
    /// The same kind of container, of those.
    type Out;
}

/// Gives a container its view, and the proof that it is `'static` if its arguments are. One whose first
/// parameter is a lifetime has no such proof.
macro_rules! walk {
    ([$borrows:lifetime $($generics:tt)*] $ty:ty, [$($X:ident),*] => $view:ty) => {
        walk!(@ [$borrows $($generics)*] $ty, [$($X),*] => $view {});
    };
    ([$($generics:tt)*] $ty:ty, [$($X:ident),*] => $view:ty) => {
        walk!(@ [$($generics)*] $ty, [$($X),*] => $view {
            #[inline]
            fn lift<Next: $crate::shape::IfStatic<Self>>(k: Next) -> Next::Out
            where
                $crate::shape::list!($($X),*): 'static,
            {
                k.proven()
            }
        });
    };
    (@ [$($generics:tt)*] $ty:ty, [$($X:ident),*] => $view:ty { $($lift:tt)* }) => {
        impl<$($generics)*> $crate::shape::Walk for $ty
        where
            $($X: $crate::shape::Walk),*
        {
            type View = $view;
        }

        impl<$($generics)*> $crate::shape::Lift<$crate::shape::list!($($X),*)> for $ty {
            $($lift)*
        }
    };
}
use walk;

/// The items of `View` that follow from a container's codes, where its arguments `$X` have the views `$V`.
/// The first is a `key` if that is said. One that does its own `each` and `each_mut` is `direct`.
macro_rules! view_by_codes {
    ($ty:ty, [$V0:ident: $X0:ty $(, $V:ident: $X:ty)*] $(, key: $key:literal)?) => {
        view_by_codes!(direct $ty, [$V0: $X0 $(, $V: $X)*] $(, key: $key)?);

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn each<'a, 's, Cx: Visit<'a, 's>>(cx: &mut Cx, x: &'a $ty) -> Result<(), Cx::Error>
        where
            $ty: 's,
        {
            $(let _: bool = $key; Cx::keys::<$V0, $X0>();)?
            <Compose<list!(Visited<'s, $V0 $(, $key)?> $(, Visited<'s, $V>)*)>>::each(x, cx)
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn each_mut<'s, Cx: VisitMut<'s>>(cx: &mut Cx, x: &mut $ty) -> Result<(), Cx::Error>
        where
            $ty: 's,
        {
            <Compose<list!(Visited<'s, $V0 $(, $key)?> $(, Visited<'s, $V>)*)>>::each_mut(x, cx)
        }
    };
    (direct $ty:ty, [$V0:ident: $X0:ty $(, $V:ident: $X:ty)*] $(, key: $key:literal)?) => {
        type Survey<Left: Fuel> = list!(Left::Item<$V0, $X0> $(, Left::Item<$V, $X>)*);
        type First = <$V0 as View<$X0>>::First;
        type Last = view_by_codes!(@last $V0: $X0 $(, $V: $X)*);
        type Links = list!(<$V0 as View<$X0>>::Links $(, <$V as View<$X>>::Links)*);

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn zip<'a, 's, Cx: Compare<'a, 's>>(x: &'a $ty, y: &'a $ty, cx: &mut Cx) -> Result<(), Cx::Error>
        where
            $ty: 's,
        {
            <Compose<list!(Visited<'s, $V0 $(, $key)?> $(, Visited<'s, $V>)*)>>::zip_ref(x, y, cx)
        }

        #[inline]
        fn rebuild<'a, 's, Cx: Rebuild<'a, 's>>(x: &'a $ty, cx: &mut Cx) -> Result<$ty, Cx::Error>
        where
            $ty: 's,
        {
            <Compose<list!(Visited<'s, $V0 $(, $key)?> $(, Visited<'s, $V>)*)>>::map_ref(x, cx)
        }

        #[inline]
        fn free(x: $ty) {
            <Compose<list!(Whole<$V0> $(, Whole<$V>)*)>>::free(x);
        }

        #[inline]
        fn if_static<Next: IfStatic<$ty>>(k: Next) -> Next::Out {
            by_arguments::<list!($V0 $(, $V)*), list!($X0 $(, $X)*), $ty, Next>(k)
        }
    };
    (@last $V:ident: $X:ty) => { <$V as View<$X>>::Last };
    (@last $V0:ident: $X0:ty, $($rest:tt)*) => { view_by_codes!(@last $($rest)*) };
}
use view_by_codes;

/// Evaluates `$inside`, with the context told if that is behind something `$shared`.
macro_rules! behind {
    ($shared:expr, $cx:ident, $inside:expr) => {{
        let shared = Cx::NOTES_SHARING && $shared;
        if shared {
            $cx.note_shared(true);
        }
        let result = $inside;
        if shared {
            $cx.note_shared(false);
        }
        result
    }};
}
use behind;

/// `?` for a `Result<(), _>` that needs no conversion. That operator is a real call in a debug build.
macro_rules! attempt {
    ($result:expr) => {
        if let error @ Err(_) = $result {
            return error;
        }
    };
}
use attempt;

/// A collection of more entries than this is long.
const SHORT: usize = 8;
