//! The maps and sets that are tables.

use alloc::collections::{BTreeMap, BTreeSet};
#[cfg(any(feature = "std", feature = "indexmap"))]
use core::hash::{BuildHasher, Hash};
#[cfg(feature = "std")]
use std::collections::{HashMap, HashSet, hash_map::Entry};

#[cfg(feature = "indexmap")]
use indexmap::{IndexMap, IndexSet};

use super::{
    Carried, Cloned, Codes, Context, Each, EachMut, In, Map, MapRef, Mismatch, Own, Policy, Second, Zip, ZipRef,
    pairing::Pairing,
    table::{Retable, Table, Tabled},
};

/// Lets `In<L>` stand for `Tabled` at one type, so that an alias of a table works like any container.
macro_rules! forward {
    ([$($g:ident),*] $ty:ty => $code:ty) => {
        impl<L: Codes, $($g),*> Own<$ty> for In<L> where $code: Own<$ty> {
            fn free(x: $ty) {
                <$code>::free(x);
            }

            fn dup<P: Policy>(x: &$ty) -> Result<$ty, P::Error> {
                <$code>::dup::<P>(x)
            }
        }

        impl<'a, L: Codes, Cx: Context, $($g),*> Each<'a, $ty, Cx> for In<L> where $code: Each<'a, $ty, Cx> {
            fn each(x: &'a $ty, cx: &mut Cx) -> Result<(), Cx::Error> {
                <$code>::each(x, cx)
            }
        }

        impl<L: Codes, Cx: Context, $($g),*> EachMut<$ty, Cx> for In<L> where $code: EachMut<$ty, Cx> {
            fn each_mut(x: &mut $ty, cx: &mut Cx) -> Result<(), Cx::Error> {
                <$code>::each_mut(x, cx)
            }
        }

        impl<L: Codes, Cx: Context, $($g),*> Map<$ty, Cx> for In<L> where $code: Map<$ty, Cx> {
            type Out = <$code as Map<$ty, Cx>>::Out;
            type Code = <$code as Map<$ty, Cx>>::Code;

            fn map(x: $ty, cx: &mut Cx) -> Result<Self::Out, Cx::Error> {
                <$code>::map(x, cx)
            }
        }

        impl<'a, L: Codes, Cx: Context, $($g),*> MapRef<'a, $ty, Cx> for In<L> where $code: MapRef<'a, $ty, Cx> {
            type Out = <$code as MapRef<'a, $ty, Cx>>::Out;
            type Code = <$code as MapRef<'a, $ty, Cx>>::Code;

            fn map_ref(x: &'a $ty, cx: &mut Cx) -> Result<Self::Out, Cx::Error> {
                <$code>::map_ref(x, cx)
            }
        }

        impl<L: Codes, U, Cx: Mismatch, $($g),*> Zip<$ty, U, Cx> for In<L>
        where
            $code: Zip<$ty, U, Cx>,
            Self: Own<U>,
        {
            type Out = <$code as Zip<$ty, U, Cx>>::Out;
            type Code = <$code as Zip<$ty, U, Cx>>::Code;

            fn zip(x: $ty, y: U, cx: &mut Cx) -> Result<Self::Out, Cx::Error> {
                <$code>::zip(x, y, cx)
            }
        }

        impl<'a, L: Codes, U, Cx: Mismatch, $($g),*> ZipRef<'a, $ty, U, Cx> for In<L>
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
        type Key = K;
        type Value = V;

        fn count(&self) -> usize {
            self.len()
        }

        fn entries(&self) -> impl Iterator<Item = (&K, &V)> {
            self.iter()
        }

        fn each_value(&mut self) -> impl Iterator<Item = &mut V> {
            self.values_mut()
        }

        fn into_entries(self) -> impl Iterator<Item = (K, V)> {
            self.into_iter()
        }

        fn put(&mut self, key: K, value: V) -> Option<V> {
            self.insert(key, value)
        }

        fn emptied(&self) -> Self {
            Retable::<K, V>::retable(self)
        }
    };
}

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

        impl<K: Ord, K2: Ord $(, $V, $V2)?> Pairing<$Table<K2 $(, $V2)?>> for $Table<K $(, $V)?> {}
    };
}

#[cfg(any(feature = "std", feature = "indexmap"))]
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

        impl<K: Hash + Eq, $($V, $V2,)? S: BuildHasher + Clone> Pairing<$Table<K, $($V2,)? S>> for $Table<K, $($V,)? S> {
            const SORTED: bool = false;

            fn look_up<'a>(key: &K, other: &'a $Table<K, $($V2,)? S>) -> Option<(&'a K, &'a $value)> {
                other.$get(key).map($found)
            }
        }
    };
}

sorted!(BTreeMap map_methods [V V2] V2);
sorted!(BTreeSet set_methods [] ());
forward!([K, V] BTreeMap<K, V> => Tabled<L::Head, Second<L>>);
forward!([K] BTreeSet<K> => Tabled<L::Head, Carried<Cloned>>);

#[cfg(any(feature = "std", feature = "indexmap"))]
macro_rules! hashed_pair {
    ($Map:ident, $Set:ident, $steady:literal $(, $place:item)?) => {
        hashed!($Map map_methods [V V2] V2, get_key_value |entry| entry, { const STEADY: bool = $steady; $($place)? });
        hashed!($Set set_methods [] (), get |key| (key, &()), { const STEADY: bool = $steady; });
        forward!([K, V, S] $Map<K, V, S> => Tabled<L::Head, Second<L>>);
        forward!([K, S] $Set<K, S> => Tabled<L::Head, Carried<Cloned>>);
    };
}

#[cfg(feature = "std")]
hashed_pair!(
    HashMap,
    HashSet,
    false,
    fn place(&mut self, key: K, value: V) -> (usize, Option<V>) {
        use super::table::address;
        match self.entry(key) {
            Entry::Occupied(mut entry) => (address(entry.key()), Some(entry.insert(value))),
            Entry::Vacant(entry) => (address(entry.insert_entry(value).key()), None),
        }
    }
);
#[cfg(feature = "indexmap")]
hashed_pair!(IndexMap, IndexSet, true);
