//! The views of the standard containers and pointers.

#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc;
use alloc::{
    borrow::Cow,
    boxed::Box,
    collections::{BTreeMap, BTreeSet, VecDeque},
    rc::Rc,
    vec::Vec,
};
#[cfg(any(feature = "std", feature = "indexmap"))]
use core::hash::{BuildHasher, Hash};
use core::{hash::Hasher, marker::PhantomData};

use super::{
    Allocation, Arguments, Auto, Compare, Fuel, IfStatic, Kept, Lift, Need, Rebuild, Site, View, Visit, VisitMut, Walk,
    by_arguments, id, needs, visited::Visited,
};
use crate::{
    children::{Foreign, Mode},
    describe::{Constructor, Description, Field, Style},
    functor::{Container, Each, EachMut, In, MapRef, Own, Ptr, Sequence, Table, ZipRef, list},
    reflect::{Collection, CollectionStyle, Data, Kind, Type},
};

/// The view of a container whose type arguments have the views in the list `L`.
pub struct Of<L>(PhantomData<L>);
/// The view of a pointer to a target with view `V`.
pub struct Behind<V>(PhantomData<V>);
/// The [view](Walk::View) of a [`Container`], whose documentation has an example.
pub struct AsContainer;

/// A list of views. Arguments past its end have their own.
pub trait Views {
    type Head;
    type Tail: Views;
}

impl Views for () {
    type Head = Auto;
    type Tail = ();
}

impl<H, T: Views> Views for (H, T) {
    type Head = H;
    type Tail = T;
}

/// The code of a container, of a table and of a pointer, from the codes of what they hold.
macro_rules! inside {
    ($($code:ty),*) => { In<list!($($code),*)> };
}
macro_rules! keyed {
    (Visited<$s:lifetime, $key:ty> $(, $value:ty)?) => { In<list!(Visited<$s, $key, true> $(, $value)?)> };
    ($($code:ty),*) => { inside!($($code),*) };
}
macro_rules! behind {
    ($code:ty) => { Ptr<$code> };
}

/// The methods of `View` that follow from the functor operations. `$mode` says what becomes of
/// shared data when it is changed or rebuilt.
macro_rules! traversals {
    ($mode:ident $code:ident $ty:ty, [$($V:ty: $X:ty),*] $(keys $KV:ty: $K:ty)?) => {
        type Survey<Left: Fuel> = list!($(<$V as View<$X>>::Survey<Left>),*);
        type First = traversals!(@first $(<$V as View<$X>>::First),*);
        type Last = traversals!(@last $mode $ty, $(<$V as View<$X>>::Last),*);

        const ID: u64 = id(stringify!($ty), &[$(<$V as View<$X>>::ID),*]);
        const FLAT: bool = true $(&& <$V as View<$X>>::FLAT)*;
        const BUILDABLE: bool = traversals!(@buildable $mode);

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn each<'a, 's, Cx: Visit<'a, 's>>(x: &'a $ty, cx: &mut Cx) -> Result<(), Cx::Error>
        where
            $ty: 's,
        {
            $(Cx::keys::<$KV, $K>();)?
            <$code!($(Visited<'s, $V>),*)>::each(x, cx)
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn each_mut<'s, Cx: VisitMut<'s>>(x: &mut $ty, cx: &mut Cx) -> Result<(), Cx::Error>
        where
            $ty: 's,
        {
            traversals!(@change $mode $ty, x, cx, <$code!($(Visited<'s, $V>),*)>::each_mut(x, cx))
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn zip<'a, 's, Cx: Compare<'a, 's>>(x: &'a $ty, y: &'a $ty, cx: &mut Cx) -> Result<(), Cx::Error>
        where
            $ty: 's,
        {
            <$code!($(Visited<'s, $V>),*)>::zip_ref(x, y, cx)
        }

        #[inline]
        fn rebuild<'a, 's, Cx: Rebuild<'a, 's>>(x: &'a $ty, cx: &mut Cx) -> Result<$ty, Cx::Error>
        where
            $ty: 's,
        {
            traversals!(@rebuild $mode $ty, [$($V: $X),*], x, cx, <$code!($(Visited<'s, $V>),*)>::map_ref(x, cx))
        }

        #[inline]
        fn free(x: $ty) {
            <$code!($(Kept<$V>),*)>::free(x);
        }
    };
    (@first $first:ty $(, $rest:ty)*) => { $first };
    (@last counted $ty:ty, $target:ty) => { $ty };
    (@last shared $ty:ty, $item:ty) => { $ty };
    (@last $mode:ident $ty:ty, $last:ty) => { $last };
    (@last $mode:ident $ty:ty, $first:ty $(, $rest:ty)+) => { traversals!(@last $mode $ty $(, $rest)+) };
    (@buildable borrowed) => { false };
    (@buildable $mode:ident) => { true };
    (@change borrowed $ty:ty, $x:ident, $cx:ident, $through:expr) => {{
        let _ = ($x, $cx);
        traversals!(@frozen $ty);
        Ok(())
    }};
    (@change $mode:ident $ty:ty, $x:ident, $cx:ident, $through:expr) => { $through };
    (@rebuild owned $ty:ty, $parts:tt, $x:ident, $cx:ident, $through:expr) => { $through };
    (@rebuild counted $ty:ty, [$V:ty: $X:ty], $x:ident, $cx:ident, $through:expr) => {
        $cx.counted::<Self, $ty, $V, $X>($x, <$ty>::new)
    };
    (@rebuild shared $ty:ty, $parts:tt, $x:ident, $cx:ident, $through:expr) => {
        $cx.pointer($x, |$cx| if <Self as View<$ty>>::FLAT { Ok($x.clone()) } else { $through })
    };
    (@rebuild borrowed $ty:ty, $parts:tt, $x:ident, $cx:ident, $through:expr) => {
        $cx.pointer($x, |_| {
            traversals!(@frozen $ty);
            Ok(*$x)
        })
    };
    (@frozen $ty:ty) => {
        const { assert!(<Self as View<$ty>>::FLAT, "{}", needs::Ownership::MESSAGE) }
    };
}

/// Implements `Walk` and `View` for a standard type. Unless it has a lifetime, it is `'static` if its
/// arguments are.
macro_rules! composite {
    (
        $mode:ident $code:ident [$($generics:tt)*] $ty:ty, [$($V:ident: $X:ident),*] $(keys $KV:ident: $K:ident)?,
        $view:ty = $own:ty, { $($items:tt)* }
    ) => {
        impl<$($generics)*> Walk for $ty
        where
            $($X: Walk),*
        {
            type View = $own;
        }

        impl<$($generics)*, $($V: View<$X>),*> View<$ty> for $view {
            traversals!($mode $code $ty, [$($V: $X),*] $(keys $KV: $K)?);
            composite!(@if_static [$($generics)*] $ty, [$($V: $X),*]);
            $($items)*
        }

        composite!(@lift [$($generics)*] $ty, [$($X),*]);
    };
    (@if_static [$borrows:lifetime $($generics:tt)*] $($rest:tt)*) => {};
    (@if_static [$($generics:tt)*] $ty:ty, [$($V:ident: $X:ident),*]) => {
        #[inline]
        fn if_static<Next: IfStatic<$ty>>(k: Next) -> Next::Out {
            by_arguments::<Auto, list!($($V),*), list!($($X),*), $ty, Next>(k)
        }
    };
    (@lift [$borrows:lifetime $($generics:tt)*] $($rest:tt)*) => {};
    (@lift [$($generics:tt)*] $ty:ty, [$($X:ident),*]) => {
        impl<$($generics)*> Lift<$ty, list!($($X),*)> for Auto {
            #[inline]
            fn lift<Next: IfStatic<$ty>>(k: Next) -> Next::Out
            where
                list!($($X),*): 'static,
            {
                k.proven()
            }
        }
    };
}

/// The items of `View` for a pointer or slice behind `$Rc`.
macro_rules! counted {
    ($Rc:ident $ty:ty, $target:expr) => {
        const COUNTED: bool = true;
        const TARGET: Option<(u64, Option<usize>)> = $target;

        #[inline]
        fn allocation(x: &$ty) -> Option<Allocation> {
            Some(Allocation { address: $Rc::as_ptr(x).addr(), shared: $Rc::strong_count(x) > 1 })
        }

        #[inline]
        fn as_foreign<'a, M: Mode, T: Walk + 'static>(x: &'a $ty, site: &'static Site) -> Option<Foreign<'a, T>>
        where
            $ty: 'static,
        {
            M::foreign::<Self, $ty, T>(x, site)
        }
    };
}

macro_rules! pointer {
    ($Rc:ident) => {
        pointer!(counted [X] $Rc<X>, Some($Rc::new), counted!($Rc $Rc<X>, Some((V::ID, V::VAR))););
    };
    ($mode:ident [$($generics:tt)*] $ty:ty, $new:expr $(, $($items:tt)*)?) => {
        composite!($mode behind [$($generics)*] $ty, [V: X], Behind<V> = Behind<X::View>, {
            const SOLE: bool = true;
            $($($items)*)?

            #[inline]
            fn hash(_: &$ty, _: &mut impl Hasher) {}

            fn kind() -> Kind
            where
                $ty: 'static,
            {
                Kind::Pointer(Type::viewed::<V, X>())
            }

            fn construct(_: usize, arguments: &mut Arguments<'_>) -> Option<$ty>
            where
                $ty: 'static,
            {
                let new: Option<fn(X) -> $ty> = $new;
                Some(new?(arguments.take()?))
            }
        });
    };
}

pointer!(owned [X] Box<X>, Some(Box::new));
pointer!(Rc);
#[cfg(target_has_atomic = "ptr")]
pointer!(Arc);
pointer!(owned ['r, X: Clone] Cow<'r, X>, Some(Cow::Owned));
pointer!(borrowed ['r, X] &'r X, None);

/// A collection of more entries than this is long.
const SHORT: usize = 8;

/// The rest of `View` for a list of `$lengths`, made from a vector by `$new`.
macro_rules! list_items {
    ($ty:ty, $V:ty: $X:ty, $len:expr, $lengths:expr, $new:expr) => {
        #[inline]
        fn hash(x: &$ty, state: &mut impl Hasher) {
            let len: fn(&$ty) -> usize = $len;
            state.write_usize(len(x));
        }

        #[inline]
        fn emptied(x: &$ty) -> Option<$ty> {
            let len: fn(&$ty) -> usize = $len;
            let new: Option<fn(Vec<$X>) -> Option<$ty>> = $new;
            new.filter(|_| len(x) > SHORT && *$lengths.start() == 0)?(Vec::new())
        }

        fn kind() -> Kind
        where
            $ty: 'static,
        {
            let entry = const { &[Type::viewed::<$V, $X>()] };
            Kind::Collection(Collection::new(CollectionStyle::List, entry, $lengths, true))
        }

        fn construct(_: usize, arguments: &mut Arguments<'_>) -> Option<$ty>
        where
            $ty: 'static,
        {
            let new: Option<fn(Vec<$X>) -> Option<$ty>> = $new;
            new?(core::iter::from_fn(|| arguments.take()).collect())
        }
    };
}

macro_rules! sequence {
    ($Rc:ident) => {
        sequence!(shared [X] $Rc<[X]>, 0..=usize::MAX, Some(|items| Some(items.into())), counted!($Rc $Rc<[X]>, None););
    };
    ($mode:ident [$($generics:tt)*] $ty:ty, $lengths:expr, $new:expr $(, $($items:tt)*)?) => {
        composite!($mode inside [$($generics)*] $ty, [V: X], Of<list!(V)> = Of<list!(X::View)>, {
            $($($items)*)?
            list_items!($ty, V: X, |x| x.len(), $lengths, $new);
        });
    };
    ($mode:ident [$($generics:tt)*] $ty:ty) => {
        sequence!($mode [$($generics)*] $ty, 0..=usize::MAX, Some(|items| Some(Sequence::new(items))));
    };
}

sequence!(owned [X] Vec<X>);
sequence!(owned [X] VecDeque<X>);
sequence!(owned [X] Box<[X]>);
sequence!(Rc);
#[cfg(target_has_atomic = "ptr")]
sequence!(Arc);
#[cfg(feature = "smallvec")]
sequence!(owned [X, const N: usize] smallvec::SmallVec<[X; N]>);
sequence!(owned ['r, X: Clone] Cow<'r, [X]>);
sequence!(borrowed ['r, X] &'r [X], 0..=usize::MAX, None);
sequence!(owned [X, const N: usize] [X; N], N..=N, Some(|items| items.try_into().ok()));

impl<T: Container<Item: Walk, With<<T as Container>::Item> = T>> View<T> for AsContainer {
    traversals!(owned inside T, [Auto: T::Item]);
    list_items!(T, Auto: T::Item, |x| x.items().len(), <T as Container>::LENGTHS, Some(|items| Some(T::from_vec(items))));
}

macro_rules! table {
    (
        $style:ident $sorted:literal [$($generics:tt)*] $ty:ty, [$KV:ident: $K:ident $(, $VV:ident: $X:ident)?],
        $value:expr
    ) => {
        composite!(
            owned keyed [$($generics)*] $ty, [$KV: $K $(, $VV: $X)?] keys $KV: $K,
            Of<list!($KV $(, $VV)?)> = Of<list!($K::View $(, $X::View)?)>,
        {
            const ORDERED: bool = $sorted;

            fn hash(x: &$ty, state: &mut impl Hasher) {
                state.write_usize(x.len());
            }

            fn emptied(x: &$ty) -> Option<$ty> {
                (x.len() > SHORT).then(<$ty>::default)
            }

            fn kind() -> Kind
            where
                $ty: 'static,
            {
                let entry = const { &[Type::viewed::<$KV, $K>() $(, Type::viewed::<$VV, $X>())?] };
                Kind::Collection(Collection::new(CollectionStyle::$style, entry, 0..=usize::MAX, $sorted))
            }

            fn construct(_: usize, arguments: &mut Arguments<'_>) -> Option<$ty>
            where
                $ty: 'static,
            {
                let mut table = crate::functor::hold(<$ty>::default(), <Self as View<$ty>>::free);
                while let Some(key) = arguments.take() {
                    let value: fn(&mut Arguments<'_>) -> Option<_> = $value;
                    if let Some(_displaced) = table.get_mut().put(key, value(arguments)?) {
                        $(Kept::<$VV>::free(_displaced);)?
                        return None;
                    }
                }
                Some(table.take())
            }
        });
    };
}

table!(Map true [K: Ord, X] BTreeMap<K, X>, [KV: K, V: X], |arguments| arguments.take());
table!(Set true [K: Ord] BTreeSet<K>, [KV: K], |_| Some(()));

#[cfg(any(feature = "std", feature = "indexmap"))]
macro_rules! hashed {
    ($($module:ident)::+, $Map:ident, $Set:ident) => {
        table!(
            Map false [K: Hash + Eq, X, S: BuildHasher + Clone + Default + 'static] $($module)::+::$Map<K, X, S>,
            [KV: K, V: X], |arguments| arguments.take()
        );
        table!(
            Set false [K: Hash + Eq, S: BuildHasher + Clone + Default + 'static] $($module)::+::$Set<K, S>,
            [KV: K], |_| Some(())
        );
    };
}

#[cfg(feature = "std")]
hashed!(std::collections, HashMap, HashSet);
#[cfg(feature = "indexmap")]
hashed!(indexmap, IndexMap, IndexSet);

const PARAMETER: Field = Field::new("", "Par", Some(0), "A");

composite!(owned inside [X] Option<X>, [V: X], Of<list!(V)> = Of<list!(X::View)>, {
    #[inline]
    fn variant(x: &Option<X>) -> usize {
        usize::from(x.is_some())
    }

    fn kind() -> Kind
    where
        Option<X>: 'static,
    {
        const CASES: &[Constructor] =
            &[Constructor::new("None", Style::Unit, &[]), Constructor::new("Some", Style::Tuple, &[PARAMETER])];
        Kind::Data(Data::new(const { &Description::new("Option", CASES) }, const { &[&[], &[Type::viewed::<V, X>()]] }))
    }

    fn construct(variant: usize, arguments: &mut Arguments<'_>) -> Option<Option<X>>
    where
        Option<X>: 'static,
    {
        if variant == 0 { Some(None) } else { arguments.take().map(Some) }
    }
});

composite!(owned inside [X, E] Result<X, E>, [V: X, W: E], Of<list!(V, W)> = Of<list!(X::View, E::View)>, {
    #[inline]
    fn variant(x: &Result<X, E>) -> usize {
        usize::from(x.is_err())
    }

    fn kind() -> Kind
    where
        Result<X, E>: 'static,
    {
        const CASES: &[Constructor] =
            &[Constructor::new("Ok", Style::Tuple, &[PARAMETER]), Constructor::new("Err", Style::Tuple, &[PARAMETER])];
        let types: &[&[Type]] = const { &[&[Type::viewed::<V, X>()], &[Type::viewed::<W, E>()]] };
        Kind::Data(Data::new(const { &Description::new("Result", CASES) }, types))
    }

    fn construct(variant: usize, arguments: &mut Arguments<'_>) -> Option<Result<X, E>>
    where
        Result<X, E>: 'static,
    {
        if variant == 0 { arguments.take().map(Ok) } else { arguments.take().map(Err) }
    }
});

macro_rules! tuples {
    () => {};
    ($FirstV:ident $FirstX:ident $(, $Vs:ident $Xs:ident)*) => {
        tuples!(@one $FirstV $FirstX $(, $Vs $Xs)*);
        tuples!($($Vs $Xs),*);
    };
    (@one $($V:ident $X:ident),*) => {
        composite!(owned inside [$($X),*] ($($X,)*), [$($V: $X),*], Of<list!($($V),*)> = Of<list!($($X::View),*)>, {
            const SOLE: bool = true;

            #[inline]
            fn hash(_: &($($X,)*), _: &mut impl Hasher) {}

            fn kind() -> Kind
            where
                ($($X,)*): 'static,
            {
                const CASES: &[Constructor] =
                    &[Constructor::new("", Style::Tuple, &[PARAMETER; [$(stringify!($X)),*].len()])];
                Kind::Data(Data::new(const { &Description::new("", CASES) }, const { &[&[$(Type::viewed::<$V, $X>()),*]] }))
            }

            fn construct(_: usize, arguments: &mut Arguments<'_>) -> Option<($($X,)*)>
            where
                ($($X,)*): 'static,
            {
                Some(($(arguments.take::<$X>()?,)*))
            }
        });
    };
}

tuples!(V0 X0, V1 X1, V2 X2, V3 X3, V4 X4, V5 X5, V6 X6, V7 X7, V8 X8, V9 X9, V10 X10, V11 X11);
