//! The walk: every field of a value, across any types, handed to a visitor that is generic in the
//! field's type. A [`View`] supplies one layer of that; the visitors recurse.

mod composite;
mod evidence;
mod kept;
mod leaf;
pub mod needs;
mod reach;
mod scalar;
mod visited;

use core::hash::Hasher;

pub use composite::{AsContainer, Behind, Of, Views};
pub use evidence::{IfStatic, Lift, by_arguments};
pub(crate) use kept::{Fingerprint, equal};
pub use kept::{Kept, Mismatched, Traits};
pub use leaf::{AsLeaf, Caps, Equals, Hashes, Ignored, Opaque, Orders, Prints, Probe, Unprobed, prefer};
pub use needs::Need;
pub use reach::Rule;
pub(crate) use reach::enforce;

use crate::{
    children::Sort,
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
    /// Tells types apart at compile time, lifetimes aside.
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

    /// `x` as a sort of its own inside a `T`, if its type has variables.
    #[inline]
    fn as_sort<T: Walk + 'static>(_: &X) -> Option<&dyn Sort<T>>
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

pub trait Visit<'a, 's>: Context {
    fn visit<V: View<X>, X: 's>(&mut self, x: &'a X) -> Result<(), Self::Error>;

    /// Told the type of a table's keys.
    #[inline]
    fn keys<V: View<X>, X>() {}

    /// Told the type of a leaf.
    #[inline]
    fn leaf<L: Caps<X>, X, const IGNORED: bool>() {}
}

pub trait VisitMut<'s>: Context {
    fn visit_mut<V: View<X>, X: 's>(&mut self, x: &mut X) -> Result<(), Self::Error>;

    /// False only if visiting `x` would change nothing.
    fn wants<V: View<X>, X: 's>(&self, x: &X) -> bool;
}

pub trait Compare<'a, 's>: Mismatch {
    fn compare<V: View<X>, X: 's>(&mut self, x: &'a X, y: &'a X) -> Result<(), Self::Error>;
}

pub trait Rebuild<'a, 's>: Context {
    type Policy: Policy<Error = Self::Error>;

    fn rebuild<V: View<X>, X: 's>(&mut self, x: &'a X) -> Result<X, Self::Error>;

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

/// Whatever view the type declares.
pub struct Auto;

impl<X: Walk> View<X> for Auto {
    const ID: u64 = X::View::ID;
    const NESTS: bool = X::View::NESTS;
    const FLAT: bool = X::View::FLAT;
    const VAR: Option<usize> = X::View::VAR;
    const EXACT: bool = X::View::EXACT;
    const ORDERED: bool = X::View::ORDERED;
    const BUILDABLE: bool = X::View::BUILDABLE;

    #[inline]
    fn each<'a, 's, V: Visit<'a, 's>>(x: &'a X, v: &mut V) -> Result<(), V::Error>
    where
        X: 's,
    {
        X::View::each(x, v)
    }

    #[inline]
    fn each_mut<'s, V: VisitMut<'s>>(x: &mut X, v: &mut V) -> Result<(), V::Error>
    where
        X: 's,
    {
        X::View::each_mut(x, v)
    }

    #[inline]
    fn zip<'a, 's, V: Compare<'a, 's>>(x: &'a X, y: &'a X, v: &mut V) -> Result<(), V::Error>
    where
        X: 's,
    {
        X::View::zip(x, y, v)
    }

    #[inline]
    fn rebuild<'a, 's, V: Rebuild<'a, 's>>(x: &'a X, v: &mut V) -> Result<X, V::Error>
    where
        X: 's,
    {
        X::View::rebuild(x, v)
    }

    #[inline]
    fn free(x: X) {
        X::View::free(x);
    }

    #[inline]
    fn variant(x: &X) -> usize {
        X::View::variant(x)
    }

    #[inline]
    fn hash(x: &X, state: &mut impl Hasher) {
        X::View::hash(x, state);
    }

    fn scalar(x: &X) -> Option<Scalar<'_>> {
        X::View::scalar(x)
    }

    fn kind() -> Kind
    where
        X: 'static,
    {
        X::View::kind()
    }

    fn construct(variant: usize, arguments: &mut Arguments<'_>) -> Option<X>
    where
        X: 'static,
    {
        X::View::construct(variant, arguments)
    }

    #[inline]
    fn as_sort<T: Walk + 'static>(x: &X) -> Option<&dyn Sort<T>>
    where
        X: 'static,
    {
        X::View::as_sort(x)
    }

    #[inline]
    fn if_static<K: IfStatic<X>>(k: K) -> K::Out {
        X::View::if_static(k)
    }
}
