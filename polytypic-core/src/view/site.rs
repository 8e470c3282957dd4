//! What only a declaration can find out about the types that it names.
//!
//! Generic code cannot ask whether a type is `Hash` or `Send`. Generated code can: an inherent item
//! below exists if its bound holds, and otherwise the name resolves to the default in [`Unnamed`].

use alloc::boxed::Box;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc;
use core::{
    any::Any,
    hash::{Hash, Hasher},
    marker::PhantomData,
};

use super::{AsLeaf, View, Walk};

/// Hashes a declared leaf, and says whether it was of the right type.
pub type HashesLeaf = fn(&dyn Any, &mut dyn Hasher) -> bool;
/// Hashes for the declared leaves in a type's fields.
pub type LeafHashes = &'static [Option<HashesLeaf>];

pub type Local = Box<dyn Any>;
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

/// A type that a declaration names. Only if `ASK` is the compiler asked whether it is `Send`.
pub struct Named<X, const ASK: bool = false>(PhantomData<X>);

const fn hash_as<X: Hash + 'static>() -> Option<HashesLeaf> {
    Some(|leaf, mut state| leaf.downcast_ref::<X>().map(|leaf| leaf.hash(&mut state)).is_some())
}

impl<X: Walk<View: View<X, First = Y>>, Y: Walk<View = AsLeaf> + Hash + 'static> Named<X> {
    pub const FIRST_HASH: Option<HashesLeaf> = hash_as::<Y>();
}

impl<X: Walk<View: View<X, Last = Y>>, Y: Walk<View = AsLeaf> + Hash + 'static> Named<X> {
    pub const LAST_HASH: Option<HashesLeaf> = hash_as::<Y>();
}

impl<X: Send + Sync + 'static> Named<X, true> {
    pub fn portable_sort(value: Local) -> Result<Portable, Local> {
        value.downcast::<X>().map(|value| value as Portable)
    }
}

#[cfg(target_has_atomic = "ptr")]
impl<X: ?Sized + Send + Sync + 'static> Named<Arc<X>, true> {
    pub fn portable_link(value: Local) -> Result<Portable, Local> {
        Self::portable_sort(value)
    }
}

#[cfg(target_has_atomic = "ptr")]
impl<X: Walk<View: View<X, Last = Arc<Y>>>, Y: ?Sized + Send + Sync + 'static> Named<X, true> {
    pub fn portable_last(value: Local) -> Result<Portable, Local> {
        Named::<Arc<Y>, true>::portable_sort(value)
    }
}

pub trait Unnamed {
    const FIRST_HASH: Option<HashesLeaf> = None;
    const LAST_HASH: Option<HashesLeaf> = None;

    fn portable_last(value: Local) -> Result<Portable, Local> {
        Err(value)
    }

    fn portable_sort(value: Local) -> Result<Portable, Local> {
        Err(value)
    }

    fn portable_link(value: Local) -> Result<Portable, Local> {
        Err(value)
    }
}

impl<X, const ASK: bool> Unnamed for Named<X, ASK> {}
