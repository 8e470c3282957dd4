//! The maps and sets that are tables.

use alloc::collections::{BTreeMap, BTreeSet};
#[cfg(any(feature = "std-types", feature = "indexmap"))]
use core::hash::{BuildHasher, Hash};
use core::{cmp::Ordering, hash::Hasher};
#[cfg(feature = "std-types")]
use std::collections::{HashMap, HashSet, hash_map::Entry};

#[cfg(feature = "indexmap")]
use indexmap::{IndexMap, IndexSet};

use super::{construct_map, distinct, pairing::FindsPartners};
use crate::shape::standard::{SHORT, view_by_codes, walk};

use crate::shape::{
    Atom, Carried, Cloned, Compare, Compose, Context, Each, EachMut, Facts, FreeAndCopy, Fuel, GenericView, Holding,
    IfStatic, List, Map, MapRef, Mismatch, Policy, Rank, Rebuild, Request, Retable, Second, Supply, Table, Tabled,
    View, Visit, VisitMut, Visited, Whole, Zip, ZipRef, by_arguments, list,
    reflect::{Collection, CollectionStyle, Kind, Type, Value},
    tied,
};

/// Gives one type of table its view, and lets `Compose<L>` stand for `Tabled` there, so that an alias of a
/// table works like any container. The view needs the `$bounds`.
macro_rules! table {
    (@construct $supply:ident, $KW:ident: $K:ident) => {{
        let keys = $supply.entries::<$K, Request<$KW, $K>>(0..=usize::MAX)?;
        distinct::<$KW, Atom, _>(keys.into_iter().map(|key| (key, ())), $supply)
    }};
    (@construct $supply:ident, $KW:ident: $K:ident, $W:ident: $V:ident) => {
        construct_map::<$KW, $W, _>($supply)
    };
    (
        $style:ident, sorted: $sorted:literal, [$($g:ident),*] [$($bounds:tt)*] $ty:ty, [$K:ident $(, $W:ident: $V:ident)?]
        => $code:ty
    ) => {
        walk!([$($bounds)*] $ty, [$K $(, $V)?] => GenericView<list!($K::View $(, $V::View)?)>);

        impl<$($bounds)*, KW: View<$K> $(, $W: View<$V>)?> View<$ty> for GenericView<list!(KW $(, $W)?)> {
            view_by_codes!($ty, [KW: $K $(, $W: $V)?], key: true);

            const FACTS: &'static Facts = &Facts {
                keyed: true,
                ordered: $sorted,
                ..Facts::container::<$ty>('{', Holding::Owned, &[KW::FACTS $(, $W::FACTS)?])
            };

            #[inline]
            fn order<'a, Cx: Rank<'a>>(x: &'a $ty, y: &'a $ty, cx: &mut Cx) -> Result<(), Ordering>
            where
                $ty: 'static,
            {
                if !$sorted {
                    return Cx::irregular(Value::viewed::<Self, $ty>(x), Value::viewed::<Self, $ty>(y));
                }
                for (ours, theirs) in x.entries().zip(y.entries()) {
                    cx.compare::<KW, $K>(ours.0, theirs.0)?;
                    $(cx.compare::<$W, $V>(ours.1, theirs.1)?;)?
                }
                tied(x.len().cmp(&y.len()))
            }

            fn hash(x: &$ty, state: &mut impl Hasher) {
                state.write_usize(x.len());
            }

            fn emptied(x: &$ty) -> Option<$ty> {
                (x.len() > SHORT).then(<$ty>::default)
            }

            #[inline]
            fn kind() -> Kind
            where
                $ty: 'static,
            {
                let entry = const { &[Type::viewed::<KW, $K>() $(, Type::viewed::<$W, $V>())?] };
                Kind::Collection(Collection::new(CollectionStyle::$style, entry, 0..=usize::MAX, $sorted))
            }

            fn construct(supply: &mut impl Supply) -> Option<$ty>
            where
                $ty: 'static,
            {
                table!(@construct supply, KW: $K $(, $W: $V)?)
            }

            #[inline]
            fn count(x: &$ty) -> usize {
                x.len()
            }
        }

        impl<L: List, $($g),*> FreeAndCopy<$ty> for Compose<L> where $code: FreeAndCopy<$ty> {
            fn free(x: $ty) {
                <$code>::free(x);
            }

            fn dup<P: Policy>(x: &$ty) -> Result<$ty, P::Error> {
                <$code>::dup::<P>(x)
            }
        }

        impl<'a, L: List, Cx: Context, $($g),*> Each<'a, $ty, Cx> for Compose<L> where $code: Each<'a, $ty, Cx> {
            fn each(x: &'a $ty, cx: &mut Cx) -> Result<(), Cx::Error> {
                <$code>::each(x, cx)
            }
        }

        impl<L: List, Cx: Context, $($g),*> EachMut<$ty, Cx> for Compose<L> where $code: EachMut<$ty, Cx> {
            fn each_mut(x: &mut $ty, cx: &mut Cx) -> Result<(), Cx::Error> {
                <$code>::each_mut(x, cx)
            }
        }

        impl<L: List, Cx: Context, $($g),*> Map<$ty, Cx> for Compose<L> where $code: Map<$ty, Cx> {
            type Out = <$code as Map<$ty, Cx>>::Out;
            type Code = <$code as Map<$ty, Cx>>::Code;

            fn map(x: $ty, cx: &mut Cx) -> Result<Self::Out, Cx::Error> {
                <$code>::map(x, cx)
            }
        }

        impl<'a, L: List, Cx: Context, $($g),*> MapRef<'a, $ty, Cx> for Compose<L> where $code: MapRef<'a, $ty, Cx> {
            type Out = <$code as MapRef<'a, $ty, Cx>>::Out;
            type Code = <$code as MapRef<'a, $ty, Cx>>::Code;

            fn map_ref(x: &'a $ty, cx: &mut Cx) -> Result<Self::Out, Cx::Error> {
                <$code>::map_ref(x, cx)
            }
        }

        impl<L: List, U, Cx: Mismatch, $($g),*> Zip<$ty, U, Cx> for Compose<L>
        where
            $code: Zip<$ty, U, Cx>,
            Self: FreeAndCopy<U>,
        {
            type Out = <$code as Zip<$ty, U, Cx>>::Out;
            type Code = <$code as Zip<$ty, U, Cx>>::Code;

            fn zip(x: $ty, y: U, cx: &mut Cx) -> Result<Self::Out, Cx::Error> {
                <$code>::zip(x, y, cx)
            }
        }

        impl<'a, L: List, U, Cx: Mismatch, $($g),*> ZipRef<'a, $ty, U, Cx> for Compose<L>
        where
            $code: ZipRef<'a, $ty, U, Cx>,
        {
            fn zip_ref(x: &'a $ty, y: &'a U, cx: &mut Cx) -> Result<(), Cx::Error> {
                <$code>::zip_ref(x, y, cx)
            }
        }
    };
}

macro_rules! map_methods {
    () => {
        map_methods!(K, V);
    };
    ($K:ty, $V:ty) => {
        type Key = $K;
        type Value = $V;

        fn count(&self) -> usize {
            self.len()
        }

        fn entries(&self) -> impl Iterator<Item = (&$K, &$V)> {
            self.iter()
        }

        fn each_value(&mut self) -> impl Iterator<Item = &mut $V> {
            self.values_mut()
        }

        fn into_entries(self) -> impl Iterator<Item = ($K, $V)> {
            self.into_iter()
        }

        fn put(&mut self, key: $K, value: $V) -> Option<$V> {
            self.insert(key, value)
        }

        fn emptied(&self) -> Self {
            Retable::<$K, $V>::retable(self)
        }
    };
}
#[cfg(feature = "serde_json")]
pub(in crate::shape::standard) use map_methods;

macro_rules! set_methods {
    () => {
        type Key = K;
        type Value = ();

        fn count(&self) -> usize {
            self.len()
        }

        fn entries(&self) -> impl Iterator<Item = (&K, &())> {
            self.iter().map(|key| (key, &()))
        }

        fn each_value(&mut self) -> impl Iterator<Item = &mut ()> {
            core::iter::empty()
        }

        fn into_entries(self) -> impl Iterator<Item = (K, ())> {
            self.into_iter().map(|key| (key, ()))
        }

        fn put(&mut self, key: K, (): ()) -> Option<()> {
            (!self.insert(key)).then_some(())
        }

        fn emptied(&self) -> Self {
            Retable::<K, ()>::retable(self)
        }
    };
}

macro_rules! sorted {
    ($Table:ident $methods:ident [$($V:ident $V2:ident)?] $value:ty) => {
        impl<K: Ord $(, $V)?> Table for $Table<K $(, $V)?> {
            const STEADY: bool = true;
            $methods!();
        }

        impl<K: Ord, K2: Ord $(, $V, $V2)?> Retable<K2, $value> for $Table<K $(, $V)?> {
            type Out = $Table<K2 $(, $V2)?>;

            fn retable(&self) -> Self::Out {
                $Table::new()
            }
        }

        impl<K: Ord, K2: Ord $(, $V, $V2)?> FindsPartners<$Table<K2 $(, $V2)?>> for $Table<K $(, $V)?> {}
    };
}

#[cfg(any(feature = "std-types", feature = "indexmap"))]
macro_rules! hashed {
    ($Table:ident $methods:ident [$($V:ident $V2:ident)?] $value:ty, $get:ident $found:expr, { $($items:tt)* }) => {
        impl<K: Hash + Eq, $($V,)? S: BuildHasher + Clone> Table for $Table<K, $($V,)? S> {
            $methods!();
            $($items)*
        }

        impl<K: Hash + Eq, K2: Hash + Eq, $($V, $V2,)? S: BuildHasher + Clone> Retable<K2, $value>
            for $Table<K, $($V,)? S>
        {
            type Out = $Table<K2, $($V2,)? S>;

            fn retable(&self) -> Self::Out {
                $Table::with_capacity_and_hasher(self.capacity(), self.hasher().clone())
            }
        }

        impl<K: Hash + Eq, $($V, $V2,)? S: BuildHasher + Clone> FindsPartners<$Table<K, $($V2,)? S>> for $Table<K, $($V,)? S> {
            const SORTED: bool = false;

            fn look_up<'a>(key: &K, other: &'a $Table<K, $($V2,)? S>) -> Option<(&'a K, &'a $value)> {
                other.$get(key).map($found)
            }
        }
    };
}

sorted!(BTreeMap map_methods [V V2] V2);
sorted!(BTreeSet set_methods [] ());
table!(Map, sorted: true, [K, V] [K: Ord, V] BTreeMap<K, V>, [K, W: V] => Tabled<L::Head, Second<L>>);
table!(Set, sorted: true, [K] [K: Ord] BTreeSet<K>, [K] => Tabled<L::Head, Carried<Cloned>>);

#[cfg(any(feature = "std-types", feature = "indexmap"))]
macro_rules! hashed_pair {
    ($Map:ident, $Set:ident, $steady:literal $(, $place:item)?) => {
        hashed!($Map map_methods [V V2] V2, get_key_value |entry| entry, { const STEADY: bool = $steady; $($place)? });
        hashed!($Set set_methods [] (), get |key| (key, &()), { const STEADY: bool = $steady; });
        table!(
            Map, sorted: false, [K, V, S] [K: Hash + Eq, V, S: BuildHasher + Clone + Default + 'static] $Map<K, V, S>,
            [K, W: V] => Tabled<L::Head, Second<L>>
        );
        table!(
            Set, sorted: false, [K, S] [K: Hash + Eq, S: BuildHasher + Clone + Default + 'static] $Set<K, S>,
            [K] => Tabled<L::Head, Carried<Cloned>>
        );
    };
}

#[cfg(feature = "std-types")]
hashed_pair!(
    HashMap,
    HashSet,
    false,
    fn place(&mut self, key: K, value: V) -> (usize, Option<V>) {
        use super::address;
        match self.entry(key) {
            Entry::Occupied(mut entry) => (address(entry.key()), Some(entry.insert(value))),
            Entry::Vacant(entry) => (address(entry.insert_entry(value).key()), None),
        }
    }
);
#[cfg(feature = "indexmap")]
hashed_pair!(IndexMap, IndexSet, true);
