//! Hashing a value, or the top of a term, so that equal ones hash alike.

use core::{
    any::TypeId,
    convert::Infallible,
    hash::{BuildHasher, Hasher},
    marker::PhantomData,
};

use foldhash::fast::{FixedState, FoldHasher};

use crate::{
    base::{Memo, guard},
    shape::{Context, LeafHashes, Nearest, View, Visit, view_id},
};

/// The hash of a node's top, with what else there is to know of all of it.
#[derive(Clone, Copy)]
pub struct Fingerprint {
    pub(crate) hash: u64,
    /// How many bytes went into it, which is the only guide to how large a leaf is.
    pub(crate) bytes: u32,
    /// Whether every layer is exact and ordered, so that equal tops are interchangeable.
    pub(crate) exact: bool,
    /// Whether every layer is ordered.
    pub(crate) ordered: bool,
    /// Whether every layer is the sole one of its type, so that all tops of its type are equal.
    pub(crate) irrefutable: bool,
    /// Whether the outermost layer is.
    pub(crate) sole: bool,
}

/// Says where a top ends.
pub(crate) trait Boundary<'s> {
    fn ends_at<V: View<X>, X: 's>(in_key: bool) -> bool;
}

pub(crate) struct Nowhere;

impl<'s> Boundary<'s> for Nowhere {
    #[inline]
    fn ends_at<V: View<X>, X: 's>(_: bool) -> bool {
        false
    }
}

/// A hasher that counts its input.
pub(crate) struct Tally(FoldHasher<'static>, usize);

impl Tally {
    #[inline]
    fn new() -> Self {
        Self(FixedState::default().build_hasher(), 0)
    }

    #[inline]
    fn bytes(&self) -> u32 {
        self.1.try_into().unwrap_or(u32::MAX)
    }
}

macro_rules! tallied {
    ($($method:ident: $input:ty),*) => {$(
        #[inline]
        fn $method(&mut self, number: $input) {
            self.1 = self.1.wrapping_add(size_of::<$input>());
            self.0.$method(number);
        }
    )*};
}

impl Hasher for Tally {
    tallied!(write_u8: u8, write_u16: u16, write_u32: u32, write_u64: u64, write_u128: u128, write_usize: usize);

    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        self.1 = self.1.wrapping_add(bytes.len());
        self.0.write(bytes);
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0.finish()
    }
}

impl Fingerprint {
    /// All that is known of a top from its hash alone.
    pub(crate) fn new(hash: impl FnOnce(&mut Tally)) -> Self {
        let mut state = Tally::new();
        hash(&mut state);
        Self {
            hash: state.finish(),
            bytes: state.bytes(),
            exact: false,
            ordered: true,
            irrefutable: false,
            sole: false,
        }
    }

    /// `x` as far as the boundary `B`. `leaves` are those of the derived type around it.
    #[inline]
    pub(crate) fn of<'s, B: Boundary<'s>, V: View<X>, X: 's>(x: &X, leaves: LeafHashes) -> Self {
        let leaves = Nearest::default().inside(leaves);
        let found =
            Self { hash: 0, bytes: 0, exact: true, ordered: true, irrefutable: true, sole: const { V::FACTS.sole } };
        let mut taker =
            Taker::<B> { state: Tally::new(), found, leaves, in_key: false, known: Memo::new(), boundary: PhantomData };
        taker.layer::<V, X>(x);
        Self { hash: taker.state.finish(), bytes: taker.state.bytes(), ..taker.found }
    }

    pub(crate) fn whole<V: View<X>, X>(x: &X) -> u64 {
        Self::of::<Nowhere, V, X>(x, &[]).hash
    }
}

struct Taker<B> {
    state: Tally,
    found: Fingerprint,
    leaves: Nearest,
    in_key: bool,
    /// The hashes of what is behind shared pointers, by address and view.
    known: Memo<(usize, TypeId), u64>,
    boundary: PhantomData<B>,
}

impl<'s, B: Boundary<'s>> Taker<B> {
    #[inline]
    fn layer<V: View<X>, X: 's>(&mut self, x: &X) {
        self.found.exact &= const { V::FACTS.exact && V::FACTS.ordered };
        self.found.ordered &= const { V::FACTS.ordered };
        self.found.irrefutable &= const { V::FACTS.sole };
        V::hash(x, &mut self.state);
        if let Some(leaf) = V::as_declared(x) {
            self.leaves.hash(leaf, &mut self.state);
        }
        let outer = self.leaves;
        if const { !V::LEAF_HASHES.is_empty() } {
            self.leaves = outer.inside(V::LEAF_HASHES);
        }
        if const { V::FACTS.ordered } {
            let Ok(()) = V::each(self, x);
        } else {
            let mut entries = Entries { taker: self, key: 0, sum: 0 };
            let Ok(()) = V::each(&mut entries, x);
            entries.taker.state.write_u64(entries.sum);
        }
        self.leaves = outer;
    }

    fn nested<V: View<X>, X: 's>(&mut self, x: &X) {
        guard!(self.nested::<V, X>(x));
        self.layer::<V, X>(x);
    }

    /// The hash of what `feed` adds, taken apart from the rest.
    fn apart(&mut self, feed: impl FnOnce(&mut Self)) -> u64 {
        let outer = core::mem::replace(&mut self.state.0, Tally::new().0);
        feed(self);
        core::mem::replace(&mut self.state.0, outer).finish()
    }

    fn counted<V: View<X>, X: 's>(&mut self, x: &X) {
        let key = V::allocation(x).filter(|at| self.known.matters(at.shared)).map(|at| (at.address, view_id::<V, X>()));
        let known = key.and_then(|key| self.known.get(&key).copied());
        let hash = known.unwrap_or_else(|| self.apart(|taker| taker.layer::<V, X>(x)));
        key.into_iter().for_each(|key| self.known.insert(key, hash));
        self.state.write_u64(hash);
    }
}

impl<B> Context for Taker<B> {
    type Error = Infallible;
}

impl<'a, 's, B: Boundary<'s>> Visit<'a, 's> for Taker<B> {
    #[inline]
    fn visit<V: View<X>, X: 's>(&mut self, x: &'a X) -> Result<(), Infallible> {
        match () {
            () if B::ends_at::<V, X>(self.in_key) => {}
            () if V::NESTS => self.nested::<V, X>(x),
            () if V::COUNTED && !V::FLAT => self.counted::<V, X>(x),
            () => self.layer::<V, X>(x),
        }
        Ok(())
    }

    fn key<V: View<X>, X: 's>(&mut self, x: &'a X) -> Result<(), Infallible> {
        let outer = core::mem::replace(&mut self.in_key, true);
        let Ok(()) = self.visit::<V, X>(x);
        self.in_key = outer;
        Ok(())
    }
}

/// Adds up the hashes of a hash table's entries, which come in no order.
struct Entries<'t, B> {
    taker: &'t mut Taker<B>,
    key: u64,
    sum: u64,
}

impl<B> Context for Entries<'_, B> {
    type Error = Infallible;
}

impl<'a, 's, B: Boundary<'s>> Visit<'a, 's> for Entries<'_, B> {
    fn visit<V: View<X>, X: 's>(&mut self, x: &'a X) -> Result<(), Infallible> {
        let key = self.key;
        let entry = self.taker.apart(|taker| {
            taker.state.write_u64(key);
            let Ok(()) = taker.visit::<V, X>(x);
        });
        self.sum = self.sum.wrapping_add(entry);
        Ok(())
    }

    fn key<V: View<X>, X: 's>(&mut self, x: &'a X) -> Result<(), Infallible> {
        self.key = self.taker.apart(|taker| _ = taker.key::<V, X>(x));
        self.sum = self.sum.wrapping_add(self.key);
        Ok(())
    }
}
