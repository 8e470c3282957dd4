//! Maps and sets: their trait and their codes. A set is a map to `()`.

mod order;
mod pairing;
mod types;

use alloc::vec::Vec;
use core::marker::PhantomData;

#[cfg(feature = "serde_json")]
pub(super) use self::types::map_methods;
pub use self::{
    order::Trail,
    pairing::{FindsPartners, Likeness},
};
use self::{
    order::{Moves, first_to_insert, indices},
    pairing::partners,
};

use crate::{
    base::{hold, with_room_for},
    shape::{
        Cloned, Compose1, Compose2, Context, Each, EachMut, Fields2, FreeAndCopy, Map, MapRef, Mismatch, Policy,
        Request, Supply, View, Whole, Zip, ZipRef, collect, free_all, free_and_copy_as, reflect::Type, rest,
    },
};

/// A map or a set.
pub trait Table: Sized {
    /// What it finds entries by.
    type Key;
    /// What it has for each key.
    type Value;

    /// Whether a table iterates in the order of the one it was rebuilt from.
    const STEADY: bool;

    /// How many entries there are.
    fn count(&self) -> usize;
    /// The entries, in the table's order.
    fn entries(&self) -> impl Iterator<Item = (&Self::Key, &Self::Value)>;
    /// The values, in the same order.
    fn each_value(&mut self) -> impl Iterator<Item = &mut Self::Value>;
    /// Moves the entries out, in the same order.
    fn into_entries(self) -> impl Iterator<Item = (Self::Key, Self::Value)>;
    /// Returns the value that the key had before.
    fn put(&mut self, key: Self::Key, value: Self::Value) -> Option<Self::Value>;
    /// An empty table with the same hasher and capacity.
    fn emptied(&self) -> Self;

    /// `put`, which also gives the key's `address` if this is a map that is not steady.
    fn place(&mut self, key: Self::Key, value: Self::Value) -> (usize, Option<Self::Value>) {
        (0, self.put(key, value))
    }
}

/// The same kind of table, from `K` to `V`.
pub trait Retable<K, V>: Table {
    /// That table.
    type Out: Table<Key = K, Value = V>;

    /// An empty one, with this one's hasher and capacity.
    fn retable(&self) -> Self::Out;
}

fn address<K>(key: &K) -> usize {
    core::ptr::from_ref(key).addr()
}

fn addresses<T: Table>(table: &T) -> impl Iterator<Item = usize> {
    table.entries().map(|(key, _)| address(key))
}

/// How many of a table's entries go in last, for a table rebuilt from them to have the same order.
fn held_back<T: Table>(table: &T) -> usize {
    if T::STEADY { 0 } else { first_to_insert(&mut addresses(table), size_of::<(T::Key, T::Value)>()) }
}

/// Adds the mapped `entries` to an empty table, the first `held_back` of them last. Keys that come out
/// equal are merged.
fn refill<K: FreeAndCopy<T::Key>, V: FreeAndCopy<T::Value>, T: Table, X, Cx: Context>(
    (table, held_back): (T, usize),
    entries: impl Iterator<Item = X>,
    cx: &mut Cx,
    mut f: impl FnMut(X, &mut Cx) -> Result<(T::Key, T::Value), Cx::Error>,
) -> Result<T, Cx::Error> {
    let mut table = hold(table, Tabled::<K, V>::free);
    if T::STEADY {
        for entry in entries {
            put::<V, T>(table.get_mut(), f(entry, cx)?);
        }
        return Ok(table.take());
    }
    let mut waiting = hold(Vec::with_capacity(held_back), free_all::<Compose2<K, V>, Vec<_>>);
    let mut moves = Moves::default();
    for (index, entry) in entries.enumerate() {
        moves.begin_entry(cx.trail());
        let entry = f(entry, cx)?;
        if index < held_back {
            waiting.get_mut().push(entry)
        } else {
            moves.put(index, put::<V, T>(table.get_mut(), entry))
        }
    }
    for (index, entry) in rest::<Compose2<K, V>, _>(waiting.take().into_iter()).enumerate() {
        moves.put(index, put::<V, T>(table.get_mut(), entry));
    }
    moves.finish(cx.trail(), &mut addresses(table.get()));
    Ok(table.take())
}

/// Returns the key's address, as [`Table::place`] does.
fn put<V: FreeAndCopy<T::Value>, T: Table>(table: &mut T, (key, value): (T::Key, T::Value)) -> usize {
    let (address, displaced) = table.place(key, value);
    if let Some(displaced) = displaced {
        V::free(displaced);
    }
    address
}

/// [`View::construct`] for a map whose keys and values have these views.
pub(super) fn construct_map<K: View<T::Key>, V: View<T::Value>, T: Table<Key: 'static, Value: 'static> + Default>(
    supply: &mut impl Supply,
) -> Option<T> {
    let entries = supply.entries::<T::Key, Fields2<Request<K, T::Key>, Request<V, T::Value>>>(0..=usize::MAX)?;
    let entries = entries.into_iter().map(|Fields2(key, value)| (key, value));
    with_room_for!((T::Key, T::Value), distinct::<K, V, T>(entries, supply))
}

/// The table of these `entries`, unless a key is repeated and their `supply` does not allow that.
fn distinct<K: View<T::Key>, V: View<T::Value>, T: Table<Key: 'static> + Default>(
    entries: impl Iterator<Item = (T::Key, T::Value)>,
    supply: &mut impl Supply,
) -> Option<T> {
    let mut table = hold(T::default(), Tabled::<Whole<K>, Whole<V>>::free);
    let mut may_repeat = false;
    for (key, value) in rest::<Compose2<Whole<K>, Whole<V>>, _>(entries) {
        if let Some(displaced) = table.get_mut().put(key, value) {
            Whole::<V>::free(displaced);
            may_repeat = may_repeat || supply.may_repeat(Type::viewed::<K, T::Key>());
            if !may_repeat {
                return None;
            }
        }
    }
    Some(table.take())
}

/// The context of a copy, which has no positions.
struct Copying<P>(PhantomData<P>);

impl<P: Policy> Context for Copying<P> {
    type Error = P::Error;
}

/// A table whose keys have code `K` and whose values have code `V`.
pub struct Tabled<K, V>(PhantomData<(K, V)>);

impl<T: Table, K: FreeAndCopy<T::Key>, V: FreeAndCopy<T::Value>> FreeAndCopy<T> for Tabled<K, V> {
    fn free(x: T) {
        free_all::<Compose2<K, V>, _>(x.into_entries());
    }

    fn dup<P: Policy>(x: &T) -> Result<T, P::Error> {
        let cx = &mut Copying::<P>(PhantomData);
        refill::<K, V, _, _, _>((x.emptied(), held_back(x)), x.entries(), cx, |(key, value), _| {
            let key = hold(K::dup::<P>(key)?, K::free);
            let value = V::dup::<P>(value)?;
            Ok((key.take(), value))
        })
    }
}

impl<'a, T: Table, K: Each<'a, T::Key, Cx>, V: Each<'a, T::Value, Cx>, Cx: Context> Each<'a, T, Cx> for Tabled<K, V> {
    fn each(x: &'a T, cx: &mut Cx) -> Result<(), Cx::Error> {
        x.entries().try_for_each(|(key, value)| {
            K::each(key, cx)?;
            V::each(value, cx)
        })
    }
}

impl<T: Table, K: EachMut<T::Key, Cx>, V: EachMut<T::Value, Cx>, Cx: Context> EachMut<T, Cx> for Tabled<K, V> {
    fn each_mut(x: &mut T, cx: &mut Cx) -> Result<(), Cx::Error> {
        // Taking its keys out needlessly would change the order of a table that is not steady.
        if !x.entries().any(|(key, _)| K::touches(key, cx, !T::STEADY)) {
            return x.each_value().try_for_each(|value| V::each_mut(value, cx));
        }
        // Keys cannot change in place: the entries come out, and go back in however this ends.
        let taken = core::mem::replace(x, x.emptied()).into_entries().collect();
        let mut taken = hold(taken, |taken: Vec<(T::Key, T::Value)>| {
            for (key, value) in rest::<Compose2<K, V>, _>(taken.into_iter()) {
                x.put(key, value).into_iter().for_each(V::free);
            }
        });
        taken.get_mut().iter_mut().try_for_each(|entry| Compose2::<K, V>::each_mut(entry, cx))
    }
}

impl<T: Table<Key = A, Value = B>, A, B, K: Map<A, Cx>, V: Map<B, Cx>, Cx: Context> Map<T, Cx> for Tabled<K, V>
where
    T: Retable<K::Out, V::Out>,
{
    type Out = T::Out;
    type Code = Tabled<K::Code, V::Code>;

    fn map(x: T, cx: &mut Cx) -> Result<T::Out, Cx::Error> {
        let (out, entries) = ((x.retable(), held_back(&x)), rest::<Compose2<K, V>, _>(x.into_entries()));
        refill::<K::Code, V::Code, _, _, _>(out, entries, cx, Compose2::<K, V>::map)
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
        refill::<K::Code, V::Code, _, _, _>((x.retable(), held_back(x)), x.entries(), cx, map_entry::<K, V, _, _, _>)
    }
}

impl<T: Table<Key = A, Value = B>, A, B, U: Table, K, V, Cx: Mismatch> Zip<T, U, Cx> for Tabled<K, V>
where
    K: Zip<A, U::Key, Cx>,
    V: Zip<B, U::Value, Cx>,
    T: FindsPartners<U> + Retable<K::Out, V::Out>,
{
    type Out = T::Out;
    type Code = Tabled<K::Code, V::Code>;

    fn zip(x: T, y: U, cx: &mut Cx) -> Result<T::Out, Cx::Error> {
        let (x, y) = (hold(x, Self::free), hold(y, Self::free));
        let wanted = partners(x.get(), y.get(), K::AS_KEYS).ok_or_else(Cx::mismatch)?;
        let wanted = indices(&mut wanted.map(|(key, _)| address(key)), &mut addresses(y.get()));
        let mut theirs =
            hold(y.take().into_entries().map(Some).collect(), free_all::<Compose1<Compose2<K, V>>, Vec<_>>);
        let (out, ours) = ((x.get().retable(), held_back(x.get())), rest::<Compose2<K, V>, _>(x.take().into_entries()));
        refill::<K::Code, V::Code, _, _, _>(out, ours.zip(wanted), cx, |(entry, place), cx| {
            let partner = theirs.get_mut()[place].take().unwrap_or_else(|| unreachable!("an entry has one partner"));
            Compose2::<K, V>::zip(entry, partner, cx)
        })
    }
}

impl<'a, T: FindsPartners<U>, U: Table, K, V, Cx: Mismatch> ZipRef<'a, T, U, Cx> for Tabled<K, V>
where
    K: ZipRef<'a, T::Key, U::Key, Cx>,
    V: ZipRef<'a, T::Value, U::Value, Cx>,
{
    fn zip_ref(x: &'a T, y: &'a U, cx: &mut Cx) -> Result<(), Cx::Error> {
        let mut theirs = partners(x, y, K::AS_KEYS).ok_or_else(Cx::mismatch)?;
        for (key, value) in x.entries() {
            let partner = theirs.next().ok_or_else(Cx::mismatch)?;
            K::zip_ref(key, partner.0, cx)?;
            let Err(mismatch) = V::zip_ref(value, partner.1, cx) else { continue };
            // Keys that differ only in `ignore` fields are equal, so a table can have several to choose from.
            let keys = K::AS_KEYS.filter(|_| Cx::MAY_RETRY);
            let mut fits = |(twin, other): &(&U::Key, &'a U::Value)| {
                keys.as_ref().is_some_and(|keys| (keys.equal)(key, twin)) && V::zip_ref(value, other, cx).is_ok()
            };
            *theirs.looked_up().iter_mut().find(|entry| fits(entry)).ok_or(mismatch)? = partner;
        }
        Ok(())
    }
}

/// A map with recursion in its keys. A layer lists its entries, as results need not be keys.
pub struct ListedEntries<K, V>(PhantomData<(K, V)>);
/// Such a set, whose keys it lists.
pub struct ListedKeys<K>(PhantomData<K>);
/// The reverse: a vector of items of code `C` that becomes the table `T`, which `O` owns.
pub struct Collect<T, C, O>(PhantomData<(T, C, O)>);

free_and_copy_as!([K, V] ListedEntries<K, V> => Tabled<K, V>);
free_and_copy_as!([K] ListedKeys<K> => Tabled<K, Cloned>);
free_and_copy_as!([T, C, O] Collect<T, C, O> => Compose1<C>);

impl<T: Table, K: Map<T::Key, Cx>, V: Map<T::Value, Cx>, Cx: Context> Map<T, Cx> for ListedEntries<K, V> {
    type Out = Vec<(K::Out, V::Out)>;
    type Code = Compose1<Compose2<K::Code, V::Code>>;

    fn map(x: T, cx: &mut Cx) -> Result<Self::Out, Cx::Error> {
        let entries = rest::<Compose2<K, V>, _>(x.into_entries());
        collect::<Compose2<K::Code, V::Code>, _, _, _>(entries, |entry| Compose2::<K, V>::map(entry, cx))
    }
}

impl<'a, T: Table, K, V, Cx: Context> MapRef<'a, T, Cx> for ListedEntries<K, V>
where
    K: MapRef<'a, T::Key, Cx>,
    V: MapRef<'a, T::Value, Cx>,
{
    type Out = Vec<(K::Out, V::Out)>;
    type Code = Compose1<Compose2<K::Code, V::Code>>;

    fn map_ref(x: &'a T, cx: &mut Cx) -> Result<Self::Out, Cx::Error> {
        collect::<Compose2<K::Code, V::Code>, _, _, _>(x.entries(), |entry| map_entry::<K, V, _, _, _>(entry, cx))
    }
}

impl<T: Table<Value = ()>, K: Map<T::Key, Cx>, Cx: Context> Map<T, Cx> for ListedKeys<K> {
    type Out = Vec<K::Out>;
    type Code = Compose1<K::Code>;

    fn map(x: T, cx: &mut Cx) -> Result<Self::Out, Cx::Error> {
        collect::<K::Code, _, _, _>(rest::<K, _>(x.into_entries().map(|(key, ())| key)), |key| K::map(key, cx))
    }
}

impl<'a, T: Table<Value = ()>, K: MapRef<'a, T::Key, Cx>, Cx: Context> MapRef<'a, T, Cx> for ListedKeys<K> {
    type Out = Vec<K::Out>;
    type Code = Compose1<K::Code>;

    fn map_ref(x: &'a T, cx: &mut Cx) -> Result<Self::Out, Cx::Error> {
        collect::<K::Code, _, _, _>(x.entries(), |(key, ())| K::map_ref(key, cx))
    }
}

impl<X, T: FromIterator<C::Out>, C: Map<X, Cx>, O: FreeAndCopy<T>, Cx: Context> Map<Vec<X>, Cx> for Collect<T, C, O> {
    type Out = T;
    type Code = O;

    fn map(x: Vec<X>, cx: &mut Cx) -> Result<T, Cx::Error> {
        Compose1::<C>::map(x, cx).map(T::from_iter)
    }
}
