//! What a declaration has found out, by a [`Probe`](crate::shape::Probe), about the types that it names.

use alloc::boxed::Box;
use core::{any::Any, hash::Hasher};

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
    pub(crate) fn inside(self, hashes: LeafHashes) -> Self {
        if hashes.iter().any(Option::is_some) { Self([hashes, self.0[0]]) } else { self }
    }

    pub(crate) fn hash(self, leaf: &dyn Any, state: &mut dyn Hasher) {
        let _hashed = self.0.into_iter().flatten().flatten().any(|hash| hash(leaf, state));
    }
}

/// Converts a value by the first of `tries` that is for its type.
pub fn first_portable(value: Local, tries: &[Vouches]) -> Result<Portable, Local> {
    let mut value = Err(value);
    for next in tries {
        value = value.or_else(next);
    }
    value
}
