//! The walk: every field of a value, across any types, handed to a visitor that is generic in the
//! field's type. A [`View`] supplies one layer of that; the visitors recurse.

mod auto;
mod evidence;
mod facts;
mod fields;
mod fingerprint;
mod leaf;
mod site;
mod supply;
mod visitors;

use core::{
    any::{Any, TypeId},
    cmp::Ordering,
    hash::Hasher,
    marker::PhantomData,
};

use crate::shape::{
    FieldsOnly, Fuel, Survey,
    reflect::{Kind, Scalar},
};

pub use self::{auto::*, evidence::*, facts::*, fields::*, fingerprint::*, leaf::*, site::*, supply::*, visitors::*};

/// A type that traversals can look into, or know to leave alone.
///
/// `#[derive(Regular)]` and `#[derive(Walk)]` implement this, and so do the standard types.
/// To use another type of your
/// own as a field without marking it each time, declare it a leaf with [`AsLeaf`], or a container
/// with [`AsContainer`](crate::shape::AsContainer):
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
    note = "if `{Self}` is yours, add `#[derive(Regular)]` or `#[derive(Walk)]` to it",
    note = "if it is a leaf, mark the field `#[regular(opaque)]`, or list the type or type parameter in `#[regular(opaque(..))]` on the type that holds it; that hides any children in it",
    note = "a parameter's associated types are listed apart from it, as in `opaque(K, K::Hash)`"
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
    /// The survey of a derived type's fields, or of a standard container's items.
    type Survey<F: Fuel>: Survey;
    /// The first of the innermost type arguments of an `X`, or else `X`. With this and `Last`, a declaration
    /// can ask about what an alias or a container hides.
    type First;
    /// The last of them.
    type Last;
    /// The outermost `Arc`s among an `X` and its type arguments, as [`Link`]s in nested pairs.
    type Links;

    /// What is known of an `X`. The next constants repeat the parts that code branches on, so that even an
    /// unoptimised build leaves out the other branch.
    const FACTS: &'static Facts;
    /// Whether an `X` is known to hold no recursive type and no variable.
    const FLAT: bool = Self::FACTS.flat;
    /// Whether an `X` is an `Rc` or `Arc`.
    const COUNTED: bool = matches!(Self::FACTS.holding, Holding::Counted);
    /// Whether a visitor checks the stack at an `X`: a recursion may pass through it, or its frames are large.
    const NESTS: bool = Self::Survey::<FieldsOnly>::FOUND.nests || Self::FACTS.is_wide;
    /// Whether one that moves values does. Its frames grow with them.
    const NESTS_OR_IS_LARGE: bool = Self::NESTS || Self::FACTS.derived && size_of::<X>() > 256;
    /// The hashes of the declared leaves that the fields of an `X` name.
    const LEAF_HASHES: LeafHashes = &[];

    /// Hands each field to the visitor.
    fn each<'a, 's, Cx: Visit<'a, 's>>(_: &mut Cx, _: &'a X) -> Result<(), Cx::Error>
    where
        X: 's,
    {
        Ok(())
    }

    /// Lends each field to the visitor. What is behind a reference is passed over.
    fn each_mut<'s, Cx: VisitMut<'s>>(_: &mut Cx, _: &mut X) -> Result<(), Cx::Error>
    where
        X: 's,
    {
        Ok(())
    }

    /// Hands each pair of fields to the visitor, unless the layers differ.
    fn zip<'a, 's, Cx: Compare<'a, 's>>(x: &'a X, y: &'a X, cx: &mut Cx) -> Result<(), Cx::Error>
    where
        X: 's;

    /// Hands each pair of fields to the visitor, as far as both layers go and as derived `Ord` would. If none differs,
    /// the layers decide.
    #[inline(always)]
    fn order<'a, Cx: Rank<'a>>(x: &'a X, y: &'a X, cx: &mut Cx) -> Result<(), Ordering>
    where
        X: 'static,
    {
        match Self::zip(x, y, cx) {
            Err(Ordering::Equal) => Err(Self::kind().order_constructors(Self::variant(x), Self::variant(y))),
            settled => settled,
        }
    }

    /// A copy of the layer, with what the visitor makes of each field.
    fn rebuild<'a, 's, Cx: Rebuild<'a, 's>>(x: &'a X, cx: &mut Cx) -> Result<X, Cx::Error>
    where
        X: 's;

    /// Frees each field through its view.
    #[inline]
    fn free(_: X) {}

    /// The index of the constructor.
    #[inline]
    fn variant(_: &X) -> usize {
        0
    }

    /// Hashes what tells this layer from others, apart from its fields.
    #[inline]
    fn hash(x: &X, state: &mut impl Hasher) {
        state.write_usize(Self::variant(x));
    }

    /// The value, if it is a number, a character or a string.
    fn scalar(_: &X) -> Option<Scalar<'_>> {
        None
    }

    /// The type, for `reflect`.
    fn kind() -> Kind
    where
        X: 'static;

    /// Builds a layer from what it is supplied with, if that can be done. A leaf cannot be built so.
    fn construct(_: &mut impl Supply) -> Option<X>
    where
        X: 'static,
    {
        None
    }

    /// Goes on with what is inside a leaf.
    #[inline]
    fn open<K: Opener<X>>(k: K) -> K::Out
    where
        X: 'static,
    {
        k.closed()
    }

    /// How many entries there are, if it is a collection.
    #[inline]
    fn count(_: &X) -> usize {
        0
    }

    /// Where a counted pointer points.
    #[inline]
    fn allocation(_: &X) -> Option<Allocation> {
        None
    }

    /// Whether what `x` holds can be changed without being copied. Even a `Weak` to it prevents that.
    #[inline]
    fn is_exclusive(_: &mut X) -> bool {
        true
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

    /// Hands `x` itself to the visitor if a unifier may store it apart from the term around it: if its type
    /// has variables, or is a counted pointer. For other types the visitor is not even compiled.
    #[inline]
    fn visit_if_apart<'a, Cx: Visit<'a, 'static>>(_: &'a X, _: &mut Cx) -> Result<(), Cx::Error>
    where
        X: 'static,
    {
        Ok(())
    }

    /// Goes on with a proof that `X` is `'static`, if there is one.
    #[inline]
    fn if_static<K: IfStatic<X>>(k: K) -> K::Out {
        k.unknown()
    }
}

/// The identity of a type together with its view. Two that have the same are treated alike in every way.
///
/// It leaves lifetimes out, so it serves as a key, and never as a reason to cast.
pub(crate) fn view_id<V: View<X>, X>() -> TypeId {
    // Without marks, a type has several views that differ only in how they are spelt.
    (const { if V::FACTS.marks == 0 { typeid::of::<X> } else { typeid::of::<(V, X)> } })()
}

/// The view of a generic type whose arguments have the views in the [`List`](crate::shape::List) `L`.
pub struct GenericView<L>(PhantomData<L>);

/// What is behind a counted pointer.
#[derive(Clone, Copy)]
pub struct Allocation {
    pub(crate) address: usize,
    /// Whether it has other owners.
    pub(crate) shared: bool,
}

impl Allocation {
    /// That of a target.
    #[inline]
    pub fn of<X: ?Sized>(target: &X, shared: bool) -> Self {
        Self { address: core::ptr::from_ref(target).addr(), shared }
    }
}
