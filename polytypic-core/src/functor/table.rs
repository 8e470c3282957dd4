//! The operations on maps and sets. A set is a map to `()`.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::{
    Context, Each, EachMut, In1, In2, Map, MapRef, Mismatch, Own, Policy, Zip, ZipRef, collect, free_all, hold, own_as,
    rest,
};

pub trait Table: Sized {
    type Key;
    type Value;

    /// Whether a table iterates in the order of the one it was rebuilt from.
    const STEADY: bool;

    fn count(&self) -> usize;
    fn entries(&self) -> impl Iterator<Item = (&Self::Key, &Self::Value)>;
    fn each_value(&mut self) -> impl Iterator<Item = &mut Self::Value>;
    fn into_entries(self) -> impl Iterator<Item = (Self::Key, Self::Value)>;
    /// Returns the value that the key had before.
    fn put(&mut self, key: Self::Key, value: Self::Value) -> Option<Self::Value>;
    /// An empty table with the same hasher.
    fn emptied(&self) -> Self;

    /// The key's place in an order that all tables with this hasher agree on.
    fn rank(&self, _: &Self::Key) -> u64 {
        0
    }
}

/// The same kind of table, from `K` to `V`.
pub trait Retable<K, V>: Table {
    type Out: Table<Key = K, Value = V>;

    fn retable(&self) -> Self::Out;
}

/// How entries are paired with those of a `U`: by position if sorted, by key otherwise.
pub trait Pairing<U: Table>: Table {
    fn partner<'a>(
        key: &Self::Key,
        other: &'a U,
        in_order: &mut impl Iterator<Item = (&'a U::Key, &'a U::Value)>,
    ) -> Option<(&'a U::Key, &'a U::Value)>;

    fn take_partner(key: &Self::Key, other: &mut U) -> Option<(U::Key, U::Value)>;
}

/// Puts `entries` in the order that the context asks for.
fn arrange<T: Table, Cx: Context, I: Iterator>(
    mut entries: I,
    rank: impl FnMut(&I::Item) -> u64,
) -> impl Iterator<Item = I::Item> {
    let mut sorted = Vec::new();
    if Cx::STABLE && !T::STEADY {
        sorted.extend(entries.by_ref());
        sorted.sort_by_cached_key(rank);
    }
    sorted.into_iter().chain(entries)
}

fn entries<T: Table, Cx: Context>(table: &T) -> impl Iterator<Item = (&T::Key, &T::Value)> {
    arrange::<T, Cx, _>(table.entries(), |(key, _)| table.rank(key))
}

/// Adds the mapped `entries` to `table`. Keys that come out equal keep the later value.
fn refill<K: Own<T::Key>, V: Own<T::Value>, T: Table, X, E>(
    table: T,
    entries: impl Iterator<Item = X>,
    mut f: impl FnMut(X) -> Result<(T::Key, T::Value), E>,
) -> Result<T, E> {
    let mut table = hold(table, Tabled::<K, V>::free);
    for entry in entries {
        let (key, value) = f(entry)?;
        if let Some(displaced) = table.get_mut().put(key, value) {
            V::free(displaced);
        }
    }
    Ok(table.take())
}

/// A table whose keys have code `K` and whose values have code `V`.
pub struct Tabled<K, V>(PhantomData<(K, V)>);

impl<T: Table, K: Own<T::Key>, V: Own<T::Value>> Own<T> for Tabled<K, V> {
    fn free(x: T) {
        free_all::<In2<K, V>, _>(x.into_entries());
    }

    fn dup<P: Policy>(x: &T) -> Result<T, P::Error> {
        refill::<K, V, _, _, _>(x.emptied(), x.entries(), |(key, value)| {
            let key = hold(K::dup::<P>(key)?, K::free);
            let value = V::dup::<P>(value)?;
            Ok((key.take(), value))
        })
    }
}

impl<'a, T: Table, K: Each<'a, T::Key, Cx>, V: Each<'a, T::Value, Cx>, Cx: Context> Each<'a, T, Cx> for Tabled<K, V> {
    fn each(x: &'a T, cx: &mut Cx) -> Result<(), Cx::Error> {
        entries::<T, Cx>(x).try_for_each(|(key, value)| {
            K::each(key, cx)?;
            V::each(value, cx)
        })
    }
}

impl<T: Table, K: EachMut<T::Key, Cx>, V: EachMut<T::Value, Cx>, Cx: Context> EachMut<T, Cx> for Tabled<K, V> {
    fn each_mut(x: &mut T, cx: &mut Cx) -> Result<(), Cx::Error> {
        if !x.entries().any(|(key, _)| K::touches(key, cx)) {
            return x.each_value().try_for_each(|value| V::each_mut(value, cx));
        }
        // Keys cannot change in place: the entries come out, and go back in however this ends.
        let taken = core::mem::replace(x, x.emptied()).into_entries().collect();
        let mut taken = hold(taken, |taken: Vec<(T::Key, T::Value)>| {
            for (key, value) in rest::<In2<K, V>, _>(taken.into_iter()) {
                x.put(key, value).into_iter().for_each(V::free);
            }
        });
        taken.get_mut().iter_mut().try_for_each(|entry| In2::<K, V>::each_mut(entry, cx))
    }
}

impl<T: Table<Key = A, Value = B>, A, B, K: Map<A, Cx>, V: Map<B, Cx>, Cx: Context> Map<T, Cx> for Tabled<K, V>
where
    T: Retable<K::Out, V::Out>,
{
    type Out = T::Out;
    type Code = Tabled<K::Code, V::Code>;

    fn map(x: T, cx: &mut Cx) -> Result<T::Out, Cx::Error> {
        let (out, ranker) = (x.retable(), x.emptied());
        let entries = arrange::<T, Cx, _>(x.into_entries(), |(key, _)| ranker.rank(key));
        refill::<K::Code, V::Code, _, _, _>(out, rest::<In2<K, V>, _>(entries), |entry| In2::<K, V>::map(entry, cx))
    }
}

fn map_entry<'a, K: MapRef<'a, A, Cx>, V: MapRef<'a, B, Cx>, A, B, Cx: Context>(
    (key, value): (&'a A, &'a B),
    cx: &mut Cx,
) -> Result<(K::Out, V::Out), Cx::Error> {
    let key = hold(K::map_ref(key, cx)?, K::Code::free);
    let value = V::map_ref(value, cx)?;
    Ok((key.take(), value))
}

impl<'a, T: Table<Key = A, Value = B>, A: 'a, B: 'a, K, V, Cx: Context> MapRef<'a, T, Cx> for Tabled<K, V>
where
    K: MapRef<'a, A, Cx>,
    V: MapRef<'a, B, Cx>,
    T: Retable<K::Out, V::Out>,
{
    type Out = T::Out;
    type Code = Tabled<K::Code, V::Code>;

    fn map_ref(x: &'a T, cx: &mut Cx) -> Result<T::Out, Cx::Error> {
        refill::<K::Code, V::Code, _, _, _>(x.retable(), entries::<T, Cx>(x), |entry| {
            map_entry::<K, V, _, _, _>(entry, cx)
        })
    }
}

impl<T: Table<Key = A, Value = B>, A, B, U: Table, K, V, Cx: Mismatch> Zip<T, U, Cx> for Tabled<K, V>
where
    K: Zip<A, U::Key, Cx>,
    V: Zip<B, U::Value, Cx>,
    T: Pairing<U> + Retable<K::Out, V::Out>,
{
    type Out = T::Out;
    type Code = Tabled<K::Code, V::Code>;

    fn zip(x: T, y: U, cx: &mut Cx) -> Result<T::Out, Cx::Error> {
        let (x, mut y) = (hold(x, Self::free), hold(y, Self::free));
        Cx::require(x.get().count() == y.get().count())?;
        let out = x.get().retable();
        refill::<K::Code, V::Code, _, _, _>(out, rest::<In2<K, V>, _>(x.take().into_entries()), |entry| {
            let entry = hold(entry, In2::<K, V>::free);
            let partner = T::take_partner(&entry.get().0, y.get_mut()).ok_or_else(Cx::mismatch)?;
            In2::<K, V>::zip(entry.take(), partner, cx)
        })
    }
}

impl<'a, T: Pairing<U>, U: Table, K, V, Cx: Mismatch> ZipRef<'a, T, U, Cx> for Tabled<K, V>
where
    K: ZipRef<'a, T::Key, U::Key, Cx>,
    V: ZipRef<'a, T::Value, U::Value, Cx>,
{
    fn zip_ref(x: &'a T, y: &'a U, cx: &mut Cx) -> Result<(), Cx::Error> {
        Cx::require(x.count() == y.count())?;
        let mut in_order = y.entries();
        entries::<T, Cx>(x).try_for_each(|(key, value)| {
            let (other_key, other_value) = T::partner(key, y, &mut in_order).ok_or_else(Cx::mismatch)?;
            K::zip_ref(key, other_key, cx)?;
            V::zip_ref(value, other_value, cx)
        })
    }
}

/// What an entry becomes in a layer that lists it.
pub trait Pack<K, V, KC, VC> {
    type Out;
    type Code: Own<Self::Out>;

    fn pack(entry: (K, V)) -> Self::Out;
}

pub struct Pair;
pub struct KeyOnly;

impl<K, V, KC: Own<K>, VC: Own<V>> Pack<K, V, KC, VC> for Pair {
    type Out = (K, V);
    type Code = In2<KC, VC>;

    fn pack(entry: (K, V)) -> (K, V) {
        entry
    }
}

impl<K, V, KC: Own<K>, VC> Pack<K, V, KC, VC> for KeyOnly {
    type Out = K;
    type Code = KC;

    fn pack((key, _): (K, V)) -> K {
        key
    }
}

/// A table with recursion in its keys. A layer lists its entries, as results need not be keys.
pub struct Listed<P, K, V>(PhantomData<(P, K, V)>);
/// The reverse: a vector of items of code `C` that becomes the table `T`, which `O` owns.
pub struct Collect<T, C, O>(PhantomData<(T, C, O)>);

own_as!([P, K, V] Listed<P, K, V> => Tabled<K, V>);
own_as!([T, C, O] Collect<T, C, O> => In1<C>);

impl<T: Table, P, K: Map<T::Key, Cx>, V: Map<T::Value, Cx>, Cx: Context> Map<T, Cx> for Listed<P, K, V>
where
    P: Pack<K::Out, V::Out, K::Code, V::Code>,
{
    type Out = Vec<P::Out>;
    type Code = In1<P::Code>;

    fn map(x: T, cx: &mut Cx) -> Result<Self::Out, Cx::Error> {
        collect::<P::Code, _, _, _>(rest::<In2<K, V>, _>(x.into_entries()), |entry| {
            In2::<K, V>::map(entry, cx).map(P::pack)
        })
    }
}

impl<'a, T: Table, P, K, V, Cx: Context> MapRef<'a, T, Cx> for Listed<P, K, V>
where
    K: MapRef<'a, T::Key, Cx>,
    V: MapRef<'a, T::Value, Cx>,
    P: Pack<K::Out, V::Out, K::Code, V::Code>,
{
    type Out = Vec<P::Out>;
    type Code = In1<P::Code>;

    fn map_ref(x: &'a T, cx: &mut Cx) -> Result<Self::Out, Cx::Error> {
        collect::<P::Code, _, _, _>(x.entries(), |entry| map_entry::<K, V, _, _, _>(entry, cx).map(P::pack))
    }
}

impl<X, T: FromIterator<C::Out>, C: Map<X, Cx>, O: Own<T>, Cx: Context> Map<Vec<X>, Cx> for Collect<T, C, O> {
    type Out = T;
    type Code = O;

    fn map(x: Vec<X>, cx: &mut Cx) -> Result<T, Cx::Error> {
        In1::<C>::map(x, cx).map(T::from_iter)
    }
}
