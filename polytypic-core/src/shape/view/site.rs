//! What a declaration has found out, by a [`Probe`](crate::shape::Probe), about the types that it names.

use alloc::boxed::Box;
use core::{any::Any, hash::Hasher, marker::PhantomData};

use crate::shape::View;

/// Hashes a declared leaf, and says whether it was of the right type.
pub type HashesLeaf = fn(&dyn Any, &mut dyn Hasher) -> bool;
/// Hashes for the declared leaves in a type's fields.
pub type LeafHashes = &'static [Option<HashesLeaf>];

/// A value that may have to stay on its thread.
pub type Local = Box<dyn Any>;
/// A value that any thread can use.
pub type Portable = Box<dyn Any + Send + Sync>;
/// Converts a value, if it is of a type that is known to be portable.
type Vouches = fn(Local) -> Result<Portable, Local>;

/// The answers that a derived type has for what is directly inside it.
pub struct Site {
    pub(crate) hashes: LeafHashes,
    pub(crate) portable: Vouches,
}

impl Site {
    pub(crate) const NONE: &'static Self = &Self { hashes: &[], portable: Err };

    pub(crate) const fn of<V: View<X>, X: 'static>() -> &'static Self {
        &const { Self { hashes: V::LEAF_HASHES, portable: V::portable } }
    }
}

/// The hashes of the two nearest derived types around a value that have any. The nearer may be a generic
/// container, whose argument only the other names.
#[derive(Clone, Copy, Default)]
pub(crate) struct Nearest([LeafHashes; 2]);

impl Nearest {
    #[inline]
    pub(crate) const fn has_any(mut hashes: LeafHashes) -> bool {
        while let [None, rest @ ..] = hashes {
            hashes = rest;
        }
        !hashes.is_empty()
    }

    #[inline]
    pub(crate) fn inside(self, hashes: LeafHashes) -> Self {
        if Self::has_any(hashes) { Self([hashes, self.0[0]]) } else { self }
    }

    pub(crate) fn hash(self, leaf: &dyn Any, state: &mut dyn Hasher) {
        let _hashed = self.0.into_iter().flatten().flatten().any(|hash| hash(leaf, state));
    }
}

/// Stands for an `X` that a unifier may store apart. It takes up a byte, so that the size of a list says at
/// little cost whether there are any.
pub struct Link<X>(pub u8, PhantomData<X>);

/// [`Link`]s in nested pairs, all to types that any thread can use.
pub trait AllPortable {
    /// Converts a value, if it is of one of those types.
    fn vouch(value: Local) -> Result<Portable, Local>;
}

impl AllPortable for () {
    fn vouch(value: Local) -> Result<Portable, Local> {
        Err(value)
    }
}

impl<X: Send + Sync + 'static> AllPortable for Link<X> {
    fn vouch(value: Local) -> Result<Portable, Local> {
        value.downcast::<X>().map(|value| value as Portable)
    }
}

impl<A: AllPortable, B: AllPortable> AllPortable for (A, B) {
    fn vouch(value: Local) -> Result<Portable, Local> {
        A::vouch(value).or_else(B::vouch)
    }
}
