//! The walk: every field of a value, across any types, handed to a visitor that is generic in the
//! field's type. A [`View`] supplies one layer of that; the visitors recurse.

mod auto;
mod composite;
mod evidence;
mod fingerprint;
mod kept;
mod leaf;
pub mod needs;
mod reach;
mod scalar;
mod site;
mod standard;
mod survey;
mod visited;

use core::{any::Any, hash::Hasher, ops::Deref};

pub use auto::Auto;
pub use composite::{AsContainer, Behind, Of, Views};
pub use evidence::{IfStatic, Lift, by_arguments};
pub(crate) use fingerprint::Boundary;
pub use fingerprint::Fingerprint;
pub use kept::{Kept, Mismatched};
pub(crate) use kept::{equal, shrunk};
pub use leaf::{AsLeaf, Caps, Equals, Hashes, Ignored, Opaque, Orders, Prints, Probe, Role, Unprobed, prefer};
pub use needs::Need;
pub use reach::Rule;
pub(crate) use reach::enforce;
pub(crate) use site::Nearest;
pub use site::{LeafHashes, Local, Named, Portable, Site, Unnamed, first_portable};
pub(crate) use standard::unzigzag;
pub use survey::{Alone, Found, Fuel, Survey, is_inert, is_small, survey};

use crate::{
    children::{Foreign, Mode},
    functor::{Context, Mismatch, Policy},
    reflect::{Kind, Owned, Scalar},
};

/// A type that traversals can look into, or know to leave alone.
///
/// `#[derive(Regular)]` implements this, and so do the standard types. To use another type of your
/// own as a field without marking it each time, declare it a leaf with [`AsLeaf`], or a container
/// with [`AsContainer`]:
///
/// ```
/// use polytypic::{AsLeaf, Walk, prelude::*};
///
/// #[derive(Clone, PartialEq, Debug)]
/// struct Symbol(u32);
///
/// impl Walk for Symbol {
///     type View = AsLeaf;
/// }
///
/// #[derive(Regular)]
/// struct Call(Symbol, Vec<Call>);
///
/// assert_eq!(Call(Symbol(0), vec![Call(Symbol(1), vec![])]).size(), 2);
/// ```
#[diagnostic::on_unimplemented(
    message = "polytypic cannot tell what is inside `{Self}`",
    label = "this type might hide children",
    note = "if `{Self}` is yours, add `#[derive(Regular)]` to it",
    note = "if it is a leaf, mark the field `#[regular(opaque)]`, or list the type or type parameter in `#[regular(opaque(..))]` on the type that holds it"
)]
pub trait Walk: Sized {
    /// How to look at the type.
    type View: View<Self>;
}

/// One layer of an `X`. The lifetime `'s` is one that `X` outlives: a visitor that picks cases by
/// `TypeId` asks for `'static`, and the others work on borrowed data too.
#[diagnostic::on_unimplemented(
    message = "polytypic cannot tell what is inside `{X}`",
    note = "a type in `opaque(..)` must be a whole field, or sit in a standard container, or in a derived one that holds only its parameters"
)]
pub trait View<X> {
    /// What an `X` can reach.
    type Survey<F: Fuel>: Survey;
    /// The first and the last of the innermost type arguments of an `X`, or else `X`. The last stops at a
    /// counted pointer. With these, a declaration can ask about what an alias or a container hides.
    type First;
    type Last;

    /// Tells types apart at compile time. Different types can have the same, so no result may rest on it.
    const ID: u64;
    /// Whether an `X` may be where a recursion passes, and so needs a stack check.
    const NESTS: bool = false;
    /// Whether an `X` is known to hold no recursive type and no variable.
    const FLAT: bool = true;
    /// The index of the `var` variant.
    const VAR: Option<usize> = None;
    /// Whether equal layers are interchangeable. Floats and leaves with their own `==` are not.
    const EXACT: bool = true;
    /// Whether equal layers have their fields in the same order.
    const ORDERED: bool = true;
    /// Whether an `X` can be made from nothing. A reference cannot.
    const BUILDABLE: bool = true;
    /// Whether any two layers are equal, their fields aside, as a struct's are.
    const SOLE: bool = false;
    /// Whether an `X` is never looked into.
    const LEAF: bool = false;
    /// Whether an `X` is an `Rc` or `Arc`, and the `ID` and `VAR` of its target unless that is a slice.
    const COUNTED: bool = false;
    const TARGET: Option<(u64, Option<usize>)> = None;
    /// Whether an `X` has a [`Site`] of its own. A generic container leaves that to the type around it.
    const IS_SITE: bool = false;
    const LEAF_HASHES: LeafHashes = &[];

    fn each<'a, 's, V: Visit<'a, 's>>(_: &'a X, _: &mut V) -> Result<(), V::Error>
    where
        X: 's,
    {
        Ok(())
    }

    fn each_mut<'s, V: VisitMut<'s>>(_: &mut X, _: &mut V) -> Result<(), V::Error>
    where
        X: 's,
    {
        Ok(())
    }

    fn zip<'a, 's, V: Compare<'a, 's>>(x: &'a X, y: &'a X, v: &mut V) -> Result<(), V::Error>
    where
        X: 's;

    fn rebuild<'a, 's, V: Rebuild<'a, 's>>(x: &'a X, v: &mut V) -> Result<X, V::Error>
    where
        X: 's;

    #[inline]
    fn free(_: X) {}

    #[inline]
    fn variant(_: &X) -> usize {
        0
    }

    /// Hashes what tells this layer from others, apart from its fields.
    #[inline]
    fn hash(x: &X, state: &mut impl Hasher) {
        state.write_usize(Self::variant(x));
    }

    fn scalar(_: &X) -> Option<Scalar<'_>> {
        None
    }

    fn kind() -> Kind
    where
        X: 'static;

    fn construct(_variant: usize, _: &mut Arguments<'_>) -> Option<X>
    where
        X: 'static,
    {
        None
    }

    /// Where a counted pointer points.
    #[inline]
    fn allocation(_: &X) -> Option<Allocation> {
        None
    }

    /// An empty string or collection, if `x` is a long one.
    #[inline]
    fn emptied(_: &X) -> Option<X> {
        None
    }

    /// `x`, if its type is declared a leaf.
    #[inline]
    fn as_declared(_: &X) -> Option<&dyn Any> {
        None
    }

    /// The value, if it is known to be `Send` and `Sync`, as an `X` with variables or an `Arc` in its fields may be.
    fn portable(value: Local) -> Result<Portable, Local>
    where
        X: 'static,
    {
        Err(value)
    }

    /// `x` as a part of a `T`, if its type has variables or is a counted pointer.
    #[inline]
    fn as_foreign<'a, M: Mode, T: Walk + 'static>(_: &'a X, _: &'static Site) -> Option<Foreign<'a, T>>
    where
        X: 'static,
    {
        None
    }

    #[inline]
    fn if_static<K: IfStatic<X>>(k: K) -> K::Out {
        k.unknown()
    }
}

/// What is behind a counted pointer.
#[derive(Clone, Copy)]
pub struct Allocation {
    pub(crate) address: usize,
    /// Whether it has other owners.
    pub(crate) shared: bool,
}

pub trait Visit<'a, 's>: Context {
    fn visit<V: View<X>, X: 's>(&mut self, x: &'a X) -> Result<(), Self::Error>;

    /// Visits a table's key.
    #[inline]
    fn key<V: View<X>, X: 's>(&mut self, x: &'a X) -> Result<(), Self::Error> {
        self.visit::<V, X>(x)
    }

    /// Told the type of a table's keys.
    #[inline]
    fn keys<V: View<X>, X>() {}

    /// Told the type of a leaf.
    #[inline]
    fn leaf<L: Caps<X>, X, R: Role>() {}
}

pub trait VisitMut<'s>: Context {
    fn visit_mut<V: View<X>, X: 's>(&mut self, x: &mut X) -> Result<(), Self::Error>;

    /// False only if visiting `x` would change nothing. A `thorough` answer is worth a search of all of it.
    fn wants<V: View<X>, X: 's>(&self, x: &X, thorough: bool) -> bool;
}

pub trait Compare<'a, 's>: Mismatch {
    fn compare<V: View<X>, X: 's>(&mut self, x: &'a X, y: &'a X) -> Result<(), Self::Error>;

    #[inline]
    fn compare_keys<V: View<X>, X: 's>(&mut self, x: &'a X, y: &'a X) -> Result<(), Self::Error> {
        self.compare::<V, X>(x, y)
    }
}

pub trait Rebuild<'a, 's>: Context {
    type Policy: Policy<Error = Self::Error>;

    fn rebuild<V: View<X>, X: 's>(&mut self, x: &'a X) -> Result<X, Self::Error>;

    #[inline]
    fn rebuild_key<V: View<X>, X: 's>(&mut self, x: &'a X) -> Result<X, Self::Error> {
        self.rebuild::<V, X>(x)
    }

    /// Rebuilds a counted pointer of view `W`, which `new` makes from a target of view `V`.
    #[inline]
    fn counted<W: View<P>, P: Clone + Deref<Target = X> + 's, V: View<X>, X: 'a + 's>(
        &mut self,
        pointer: &'a P,
        new: impl FnOnce(X) -> P,
    ) -> Result<P, Self::Error> {
        self.pointer(pointer, |cx| if V::FLAT { Ok(pointer.clone()) } else { cx.rebuild::<V, X>(pointer).map(new) })
    }

    /// Chooses between sharing a pointer and rebuilding `through` it.
    #[inline]
    fn pointer<P: Clone>(
        &mut self,
        _: &P,
        through: impl FnOnce(&mut Self) -> Result<P, Self::Error>,
    ) -> Result<P, Self::Error> {
        through(self)
    }
}

/// What a view builds a value from. The fields are known to fit.
pub struct Arguments<'a> {
    pub(crate) fields: alloc::vec::IntoIter<Owned>,
    pub(crate) scalar: Option<Scalar<'a>>,
}

impl Arguments<'_> {
    pub fn take<X: 'static>(&mut self) -> Option<X> {
        self.fields.next()?.downcast()
    }
}

/// Folds `text` and the arguments' ids into an id (FNV-1a).
pub const fn id(text: &str, arguments: &[u64]) -> u64 {
    const PRIME: u64 = 0x100_0000_01b3;
    let (mut hash, mut i) = (0xcbf2_9ce4_8422_2325_u64, 0);
    while i < text.len() + arguments.len() {
        let word = if i < text.len() { text.as_bytes()[i] as u64 } else { arguments[i - text.len()] };
        hash = (hash.rotate_left(5) ^ word).wrapping_mul(PRIME);
        i += 1;
    }
    hash
}
