//! Leaves: values that are never looked into, and what can be done with them all the same.

use core::{
    any::Any,
    cmp::Ordering,
    fmt::{self, Debug},
    hash::{Hash, Hasher},
    marker::PhantomData,
};

use super::{
    Auto, Compare, Fingerprint, Fuel, IfStatic, Kept, Need, Rebuild, Rule, View, Visit, Walk, enforce, equal,
    needs::{self, require},
};
use crate::{
    functor::{Capability, Own, Policy, copy},
    reflect::{Contents, Kind, Leaf, Type},
};

pub type Equals<X> = fn(&X, &X) -> bool;
pub type Hashes<X> = fn(&X, &mut dyn Hasher);
pub type Prints<X> = fn(&X, &mut fmt::Formatter<'_>) -> fmt::Result;
pub type Orders<X> = fn(&X, &X) -> Ordering;

/// The traits that a leaf of type `X` has. Each is a constant of its own, so that only those in use
/// are compiled.
pub trait Caps<X> {
    /// The bits of [`needs`].
    const HAS: u8;
    const EQ: Option<Equals<X>>;
    /// `EQ`, if it is the type's `==` and not a walk.
    const OWN_EQ: Option<Equals<X>> = Self::EQ;
    const CLONE: Option<fn(&X) -> X>;
    const DEBUG: Option<Prints<X>>;
    const HASH: Option<Hashes<X>> = None;
    const ORDER: Option<Orders<X>> = None;
    const DEFAULT: Option<fn() -> X> = None;
    const CONTENTS: Option<&'static Contents> = None;

    /// Fails to compile, pointing at the field, unless the leaf meets the need.
    fn require<N: Need>() {
        const { require::<N>(Self::HAS) }
    }

    fn free(_: X) {}

    fn structure() -> Option<Type>
    where
        X: 'static,
    {
        None
    }

    /// Applies a rule to the leaf's structure, if it has one.
    fn inspect<R: Rule>() {}

    /// The same, unless the leaf has a default.
    fn inspect_filler<R: Rule>() {}

    fn as_declared(_: &X) -> Option<&dyn Any> {
        None
    }

    fn if_static<K: IfStatic<X>>(k: K) -> K::Out {
        k.unknown()
    }
}

/// The view of a leaf with the capabilities `L`.
pub struct Opaque<L, R = Compared>(PhantomData<(L, R)>);
/// The view of a leaf that is never compared.
pub type Ignored<L> = Opaque<L, Skipped>;

/// Whether a leaf is compared. This is a type, as the compiler would check both sides of an `if`, and
/// so ask for what an ignored leaf need not have.
pub trait Role {
    const IGNORED: bool;

    fn equal<L: Caps<X>, X>(x: &X, y: &X) -> bool;
    fn check<R: Rule, L: Caps<X>, X>();
}

pub struct Compared;
pub struct Skipped;

impl Role for Compared {
    const IGNORED: bool = false;

    #[inline]
    fn equal<L: Caps<X>, X>(x: &X, y: &X) -> bool {
        L::require::<needs::Equality>();
        L::EQ.is_some_and(|eq| eq(x, y))
    }

    fn check<R: Rule, L: Caps<X>, X>() {
        R::leaf::<L, X>();
    }
}

impl Role for Skipped {
    const IGNORED: bool = true;

    #[inline]
    fn equal<L: Caps<X>, X>(_: &X, _: &X) -> bool {
        true
    }

    fn check<R: Rule, L: Caps<X>, X>() {
        R::ignored::<L, X>();
    }
}

struct Has<L, N, X>(PhantomData<(L, N, X)>);

impl<L: Caps<X>, N: Need, X> Capability for Has<L, N, X> {
    const PRESENT: bool = L::HAS & N::ANY_OF != 0;

    #[inline]
    fn check() {
        L::require::<N>();
    }
}

impl<L: Caps<X>, X, R: Role> View<X> for Opaque<L, R> {
    type Survey<F: Fuel> = ();
    type First = X;
    type Last = X;

    const ID: u64 = 0;
    const EXACT: bool = false;
    const SOLE: bool = R::IGNORED;
    const LEAF: bool = true;

    #[inline]
    fn each<'a, 's, V: Visit<'a, 's>>(_: &'a X, _: &mut V) -> Result<(), V::Error>
    where
        X: 's,
    {
        V::leaf::<L, X, R>();
        Ok(())
    }

    #[inline]
    fn zip<'a, 's, V: Compare<'a, 's>>(x: &'a X, y: &'a X, _: &mut V) -> Result<(), V::Error>
    where
        X: 's,
    {
        V::require(R::equal::<L, X>(x, y))
    }

    #[inline]
    fn rebuild<'a, 's, V: Rebuild<'a, 's>>(x: &'a X, _: &mut V) -> Result<X, V::Error>
    where
        X: 's,
    {
        V::Policy::check::<Has<L, needs::Copies, X>>()?;
        L::CLONE.map(|clone| clone(x)).ok_or_else(V::Policy::missing)
    }

    #[inline]
    fn free(x: X) {
        L::free(x);
    }

    #[inline]
    fn hash(x: &X, state: &mut impl Hasher) {
        if let (false, Some(hash)) = (R::IGNORED, L::HASH) {
            hash(x, state);
        }
    }

    #[inline]
    fn as_declared(x: &X) -> Option<&dyn Any> {
        L::as_declared(x)
    }

    fn kind() -> Kind
    where
        X: 'static,
    {
        fn pair<'a, X: Any>(x: &'a dyn Any, y: &'a dyn Any) -> Option<(&'a X, &'a X)> {
            x.downcast_ref().zip(y.downcast_ref())
        }
        Kind::Leaf(Leaf {
            ignored: R::IGNORED,
            has_default: L::DEFAULT.is_some(),
            contents: L::CONTENTS,
            structure: L::structure(),
            debug: |x, f| Some(L::DEBUG?(x.downcast_ref()?, f)),
            order: |x, y| pair(x, y).and_then(|(x, y)| Some(L::ORDER?(x, y))),
            equal: |x, y| pair(x, y).and_then(|(x, y)| Some(L::OWN_EQ?(x, y))),
            hash: |x, state| L::HASH.zip(x.downcast_ref()).map(|(hash, x)| hash(x, state)).is_some(),
            default: || L::DEFAULT.map(|default| crate::reflect::Owned::viewed::<Self, X>(default())),
        })
    }

    #[inline]
    fn if_static<K: IfStatic<X>>(k: K) -> K::Out {
        L::if_static(k)
    }
}

/// Finds out which traits `X` has: an inherent item below exists if its bound holds, and otherwise
/// the name resolves to the default in [`Unprobed`].
pub struct Probe<X>(PhantomData<X>);

macro_rules! probes {
    ($($bound:path: $bit:ident, $name:ident: $ty:ty = $value:expr;)*) => {
        $(impl<X: $bound> Probe<X> {
            pub const $name: Option<$ty> = Some($value);
            pub const $bit: bool = true;
        })*

        pub trait Unprobed<X> {
            $(const $name: Option<$ty> = None; const $bit: bool = false;)*
            const WALK_CLONE: Option<fn(&X) -> X> = None;
            const WALK_HASH: Option<Hashes<X>> = None;

            fn free(_: X) {}
            fn inspect<R>() {}

            fn inspect_filler<L: Caps<X>, R: Rule>() {
                L::inspect::<R>();
            }

            fn structure() -> Option<Type> {
                None
            }
        }
    };
}

probes! {
    PartialEq: IS_EQ, EQ: Equals<X> = X::eq;
    Clone: IS_CLONE, CLONE: fn(&X) -> X = X::clone;
    Debug: IS_DEBUG, DEBUG: Prints<X> = X::fmt;
    Hash: IS_HASH, HASH: Hashes<X> = |x, mut state| x.hash(&mut state);
    Ord: IS_ORDER, ORDER: Orders<X> = X::cmp;
    Default: IS_DEFAULT, DEFAULT: fn() -> X = X::default;
    Walk: IS_WALK, WALK_EQ: Equals<X> = equal::<Auto, X>;
}

impl<X> Unprobed<X> for Probe<X> {}

impl<X: Default> Probe<X> {
    pub fn inspect_filler<L, R>() {}
}

impl<X: Walk> Probe<X> {
    pub const WALK_CLONE: Option<fn(&X) -> X> = Some(copy::<Kept<Auto>, X>);
    pub const WALK_HASH: Option<Hashes<X>> = Some(|x, state| state.write_u64(Fingerprint::whole::<Auto, X>(x)));

    pub fn free(x: X) {
        Kept::<Auto>::free(x);
    }

    pub fn inspect<R: Rule>() {
        enforce::<R, Auto, X>();
    }

    pub fn structure() -> Option<Type>
    where
        X: 'static,
    {
        Some(Type::of::<X>())
    }
}

/// The first of two, if `wanted` and there is one.
pub const fn prefer<F: Copy>(wanted: bool, first: Option<F>, second: Option<F>) -> Option<F> {
    if wanted && first.is_some() { first } else { second }
}

/// The items of `Caps<$ty>` other than `require`. If `$deep`, the leaf holds terms, and its own
/// `Clone` and `Debug` would recurse natively.
#[doc(hidden)]
#[macro_export]
macro_rules! __caps {
    ($ty:ty, $deep:expr) => {
        $crate::__caps!(@ $ty, $crate::__private::Probe<$ty>, $deep);
    };
    (@ $ty:ty, $probe:ty, $deep:expr) => {
        const HAS: ::core::primitive::u8 = $crate::__private::needs::bits([
            <$probe>::IS_EQ,
            <$probe>::IS_CLONE,
            <$probe>::IS_DEBUG,
            <$probe>::IS_ORDER,
            <$probe>::IS_DEFAULT,
            <$probe>::IS_WALK,
        ]);
        const EQ: ::core::option::Option<$crate::__private::Equals<$ty>> =
            $crate::__private::prefer(true, <$probe>::EQ, <$probe>::WALK_EQ);
        const OWN_EQ: ::core::option::Option<$crate::__private::Equals<$ty>> = <$probe>::EQ;
        const CLONE: ::core::option::Option<fn(&$ty) -> $ty> =
            $crate::__private::prefer($deep || !<$probe>::IS_CLONE, <$probe>::WALK_CLONE, <$probe>::CLONE);
        const DEBUG: ::core::option::Option<$crate::__private::Prints<$ty>> =
            $crate::__private::prefer(!($deep && <$probe>::IS_WALK), <$probe>::DEBUG, ::core::option::Option::None);
        const HASH: ::core::option::Option<$crate::__private::Hashes<$ty>> =
            $crate::__private::prefer(!<$probe>::IS_EQ, <$probe>::WALK_HASH, <$probe>::HASH);
        const ORDER: ::core::option::Option<$crate::__private::Orders<$ty>> = <$probe>::ORDER;
        const DEFAULT: ::core::option::Option<fn() -> $ty> = <$probe>::DEFAULT;

        #[inline]
        fn free(x: $ty) {
            <$probe>::free(x);
        }

        fn structure() -> ::core::option::Option<$crate::__private::Type>
        where
            $ty: 'static,
        {
            <$probe>::structure()
        }

        fn inspect<__Rule: $crate::__private::Rule>() {
            <$probe>::inspect::<__Rule>();
        }

        fn inspect_filler<__Rule: $crate::__private::Rule>() {
            <$probe>::inspect_filler::<Self, __Rule>();
        }
    };
}

/// The capabilities of a hand-declared leaf.
pub struct Declared;

impl<X: Clone + PartialEq + Debug + 'static> Caps<X> for Declared {
    const HAS: u8 = needs::EQ | needs::CLONE | needs::DEBUG;
    const EQ: Option<Equals<X>> = Probe::<X>::EQ;
    const CLONE: Option<fn(&X) -> X> = Probe::<X>::CLONE;
    const DEBUG: Option<Prints<X>> = Probe::<X>::DEBUG;

    #[inline]
    fn as_declared(x: &X) -> Option<&dyn Any> {
        Some(x)
    }

    #[inline]
    fn if_static<K: IfStatic<X>>(k: K) -> K::Out {
        k.proven()
    }
}

/// The [view](Walk::View) of a `Clone + PartialEq + Debug` type that holds no terms. It is treated
/// as an `opaque` field is, and hashed if it is `Hash` and a field's type names it. See [`Walk`] for an example.
pub type AsLeaf = Opaque<Declared>;
