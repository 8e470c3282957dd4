//! Leaves: values that are never looked into, and what can be done with them all the same.

use core::{
    any::Any,
    cmp::Ordering,
    fmt::{self, Debug},
    hash::Hasher,
    marker::PhantomData,
};

use crate::shape::{
    Blame, Compare, Facts, Fuel, IfStatic, LeafFacts, Marking, Need, Policy, Probe, Rank, Rebuild, Surveyed, View,
    Visit, Walk, needs,
    reflect::{Contents, Kind, Leaf, Owned, Type, Value},
    tied,
};

/// A leaf's `==`.
pub type Equals<X> = fn(&X, &X) -> bool;
/// A leaf's `Hash`.
pub type Hashes<X> = fn(&X, &mut dyn Hasher);
/// A leaf's `Debug`.
pub type Prints<X> = fn(&X, &mut fmt::Formatter<'_>) -> fmt::Result;
/// A leaf's `Ord`.
pub type Orders<X> = fn(&X, &X) -> Ordering;

/// What goes on with the inside of a leaf of type `X`.
pub trait Opener<X>: Sized {
    /// What comes of it.
    type Out;

    /// Nothing is known of the inside.
    fn closed(self) -> Self::Out;

    /// It is a leaf only because it is marked, and otherwise has the view `V`.
    fn structure<V: View<X>>(self) -> Self::Out;

    /// It is a standard leaf or has a stand-in, and is stored as an `F`.
    fn parts<F: Walk + 'static>(self, split: fn(&X) -> F, join: fn(F) -> Option<X>) -> Self::Out;
}

/// Finds [`LeafTraits::structure`].
struct StructureOf;

impl<X: 'static> Opener<X> for StructureOf {
    type Out = Option<Type>;

    fn closed(self) -> Option<Type> {
        None
    }

    fn structure<V: View<X>>(self) -> Option<Type> {
        Some(Type::viewed::<V, X>())
    }

    fn parts<F: Walk + 'static>(self, _: fn(&X) -> F, _: fn(F) -> Option<X>) -> Option<Type> {
        None
    }
}

/// The traits that a leaf of type `X` has. Each is a constant of its own, so that only those in use
/// are compiled.
pub trait LeafTraits<X>: Sized {
    /// Where an error points if one is missing.
    type Blame: Blame;

    /// Which there are, as [`needs::traits`] packs them.
    const HAS: u8;
    /// Why it is a leaf.
    const MARKING: Marking = Marking::Unmarked;
    /// The facts of its type, if it is marked and that is known to be `Walk`.
    const UNMARKED: Option<&'static Facts> = None;
    /// Whether its type is newer than version 1 of the stored forms.
    const IS_NEWER: bool = matches!(Self::UNMARKED, Some(Facts { is_newer: true, .. }));
    /// Whether it is never compared.
    const IGNORED: bool = false;
    /// Its `==`, or else the walk's.
    const EQ: Option<Equals<X>>;
    /// `EQ`, if it is the type's `==` and not a walk.
    const OWN_EQ: Option<Equals<X>> = Self::EQ;
    /// Its `Clone`, or the walk's copy.
    const CLONE: Option<fn(&X) -> X>;
    /// Its `Debug`.
    const DEBUG: Option<Prints<X>>;
    /// A hash that agrees with `EQ`.
    const HASH: Option<Hashes<X>> = None;
    /// Its `Ord`.
    const ORDER: Option<Orders<X>> = None;
    /// Its `Default`.
    const DEFAULT: Option<fn() -> X> = None;

    /// Whether two count as equal. An ignored leaf overrides this and the next, as the compiler would check both
    /// sides of an `if`, and so ask for what such a leaf need not have.
    #[inline]
    fn equal(x: &X, y: &X) -> bool {
        Self::Blame::require::<needs::Equating, Opaque<Self>, X>();
        Self::EQ.is_some_and(|eq| eq(x, y))
    }

    /// Calls the method of `N` for such a leaf.
    fn meet<N: Need>() {
        N::leaf::<Self, X>();
    }

    /// Frees it, by the walk if it has a structure.
    fn free(_: X) {}

    /// As [`View::open`].
    #[inline]
    fn open<K: Opener<X>>(k: K) -> K::Out
    where
        X: 'static,
    {
        k.closed()
    }

    /// The type as it is when not marked, if it implements `Walk`. A leaf with a stand-in overrides this.
    #[inline]
    fn structure() -> Option<Type>
    where
        X: 'static,
    {
        Self::open(StructureOf)
    }

    /// How to take it apart, if it is a standard leaf or has a stand-in.
    fn contents() -> Option<&'static Contents>
    where
        X: 'static,
    {
        None
    }

    /// Checks a need on the leaf's structure, if it has one, or on its stand-in.
    fn inspect<N: Need>() {}

    /// The same, unless the leaf has a default.
    fn inspect_filler<N: Need>() {}

    /// The leaf, if its type is declared one with [`AsLeaf`].
    fn as_declared(_: &X) -> Option<&dyn Any> {
        None
    }

    /// As [`View::if_static`].
    fn if_static<K: IfStatic<X>>(k: K) -> K::Out {
        k.unknown()
    }
}

/// The view of a leaf with the traits `L`.
pub struct Opaque<L>(PhantomData<L>);

impl<L: LeafTraits<X>, X> View<X> for Opaque<L> {
    type Survey<F: Fuel> = ();
    type First = X;
    type Last = X;
    type Links = ();

    const FACTS: &'static Facts = &Facts {
        is_newer: L::IS_NEWER,
        sole: L::IGNORED,
        // It is compared, copied and freed through its structure, which may be recursive.
        leads_away: L::HAS & needs::STRUCTURE != 0,
        ..Facts::leaf(LeafFacts { has: L::HAS, marking: L::MARKING }, L::UNMARKED)
    };

    #[inline]
    fn each<'a, 's, V: Visit<'a, 's>>(_: &mut V, _: &'a X) -> Result<(), V::Error>
    where
        X: 's,
    {
        V::leaf::<L, X>();
        Ok(())
    }

    #[inline]
    fn zip<'a, 's, V: Compare<'a, 's>>(x: &'a X, y: &'a X, _: &mut V) -> Result<(), V::Error>
    where
        X: 's,
    {
        V::require(L::equal(x, y))
    }

    #[inline]
    fn order<'a, Cx: Rank<'a>>(x: &'a X, y: &'a X, _: &mut Cx) -> Result<(), Ordering>
    where
        X: 'static,
    {
        match L::ORDER {
            _ if L::IGNORED => Ok(()),
            Some(order) => tied(order(x, y)),
            None => Cx::irregular(Value::viewed::<Self, X>(x), Value::viewed::<Self, X>(y)),
        }
    }

    #[inline]
    fn rebuild<'a, 's, V: Rebuild<'a, 's>>(x: &'a X, _: &mut V) -> Result<X, V::Error>
    where
        X: 's,
    {
        V::Policy::require::<needs::Cloning, L::Blame, Self, X>();
        L::CLONE.map(|clone| clone(x)).ok_or_else(V::Policy::missing)
    }

    #[inline]
    fn free(x: X) {
        L::free(x);
    }

    #[inline]
    fn hash(x: &X, state: &mut impl Hasher) {
        if let (false, Some(hash)) = (L::IGNORED, L::HASH) {
            hash(x, state);
        }
    }

    #[inline]
    fn as_declared(x: &X) -> Option<&dyn Any> {
        L::as_declared(x)
    }

    #[inline]
    fn kind() -> Kind
    where
        X: 'static,
    {
        fn pair<'a, X: Any>(x: &'a dyn Any, y: &'a dyn Any) -> Option<(&'a X, &'a X)> {
            x.downcast_ref().zip(y.downcast_ref())
        }
        Kind::Leaf(Leaf {
            ignored: L::IGNORED,
            is_newer: L::IS_NEWER,
            has_default: L::DEFAULT.is_some(),
            contents: L::contents(),
            structure: L::structure(),
            debug: |x, f| Some(L::DEBUG?(x.downcast_ref()?, f)),
            order: |x, y| pair(x, y).and_then(|(x, y)| Some(L::ORDER?(x, y))),
            equal: |x, y| pair(x, y).and_then(|(x, y)| Some(L::OWN_EQ?(x, y))),
            hash: |x, state| L::HASH.zip(x.downcast_ref()).map(|(hash, x)| hash(x, state)).is_some(),
            default: || L::DEFAULT.map(|default| Owned::viewed::<Self, X>(default())),
        })
    }

    #[inline]
    fn open<K: Opener<X>>(k: K) -> K::Out
    where
        X: 'static,
    {
        L::open(k)
    }

    #[inline]
    fn if_static<K: IfStatic<X>>(k: K) -> K::Out {
        L::if_static(k)
    }
}

/// The first of two, if `wanted` and there is one.
pub const fn prefer<F: Copy>(wanted: bool, first: Option<F>, second: Option<F>) -> Option<F> {
    if wanted && first.is_some() { first } else { second }
}

/// The items of `LeafTraits<$ty>` for a marked field at the place `$blame`. If `$deep`, the leaf holds terms,
/// and its own `Clone` and `Debug` would recurse natively. It may be written `$with` a stand-in.
#[doc(hidden)]
#[macro_export]
macro_rules! __leaf_traits {
    (@ignored $ty:ty, $($rest:tt)*) => {
        $crate::__leaf_traits!($ty, $($rest)*);

        const IGNORED: ::core::primitive::bool = true;

        #[inline]
        fn equal(_: &$ty, _: &$ty) -> ::core::primitive::bool {
            true
        }

        fn meet<__N: $crate::__private::Need>() {
            __N::ignored::<Self, $ty>();
        }
    };
    ($ty:ty, $blame:ty, $deep:expr $(, $with:ty)?) => {
        type Blame = $blame;

        $crate::__leaf_traits!(@probed $ty, $blame, $crate::__private::Probe<$ty>, $deep $(, $with)?);
    };
    (@inside $ty:ty, $blame:ty, $probe:ty) => {
        fn open<__K: $crate::__private::Opener<$ty>>(__k: __K) -> __K::Out
        where
            $ty: 'static,
        {
            <$probe>::open(__k)
        }

        fn inspect<__N: $crate::__private::Need>() {
            <$probe>::inspect::<__N, $blame>();
        }

        fn inspect_filler<__N: $crate::__private::Need>() {
            <$probe>::inspect_filler::<Self, __N>();
        }
    };
    (@inside $ty:ty, $blame:ty, $probe:ty, $with:ty) => {
        fn open<__K: $crate::__private::Opener<$ty>>(__k: __K) -> __K::Out
        where
            $ty: 'static,
        {
            <$with as $crate::__private::StandIn<$ty>>::__open(__k)
        }

        fn structure() -> ::core::option::Option<$crate::__private::Type>
        where
            $ty: 'static,
        {
            <$probe>::structure()
        }

        fn contents() -> ::core::option::Option<&'static $crate::__private::Contents>
        where
            $ty: 'static,
        {
            ::core::option::Option::Some(<$with as $crate::__private::StandIn<$ty>>::__contents::<$crate::__private::Opaque<Self>>())
        }

        fn inspect<__N: $crate::__private::Need>() {
            <$with as $crate::__private::StandIn<$ty>>::__inspect::<__N, $blame>();
        }

        fn inspect_filler<__N: $crate::__private::Need>() {
            <Self as $crate::__private::LeafTraits<$ty>>::inspect::<__N>();
        }
    };
    (@is $($with:ty)?) => { !::core::stringify!($($with)?).is_empty() };
    (@probed $ty:ty, $blame:ty, $probe:ty, $deep:expr $(, $with:ty)?) => {
        const UNMARKED: ::core::option::Option<&'static $crate::__private::Facts> = <$probe>::UNMARKED;
        const HAS: ::core::primitive::u8 = $crate::__private::needs::traits([
            <$probe>::IS_EQ,
            <$probe>::IS_CLONE,
            <$probe>::IS_DEBUG,
            <$probe>::IS_ORDER,
            <$probe>::IS_DEFAULT,
            <$probe>::IS_WALK,
            $crate::__leaf_traits!(@is $($with)?),
        ]);
        const EQ: ::core::option::Option<$crate::__private::Equals<$ty>> =
            $crate::__private::prefer(true, <$probe>::EQ, <$probe>::WALK_EQ);
        const OWN_EQ: ::core::option::Option<$crate::__private::Equals<$ty>> = <$probe>::EQ;
        const CLONE: ::core::option::Option<fn(&$ty) -> $ty> =
            $crate::__private::prefer($deep && !<Self as $crate::__private::LeafTraits<$ty>>::IS_NEWER || !<$probe>::IS_CLONE, <$probe>::WALK_CLONE, <$probe>::CLONE);
        const DEBUG: ::core::option::Option<$crate::__private::Prints<$ty>> =
            $crate::__private::prefer(!($deep && <$probe>::IS_WALK) || <Self as $crate::__private::LeafTraits<$ty>>::IS_NEWER, <$probe>::DEBUG, ::core::option::Option::None);
        const HASH: ::core::option::Option<$crate::__private::Hashes<$ty>> =
            $crate::__private::prefer(!<$probe>::IS_EQ, <$probe>::WALK_HASH, <$probe>::HASH);
        const ORDER: ::core::option::Option<$crate::__private::Orders<$ty>> = <$probe>::ORDER;
        const DEFAULT: ::core::option::Option<fn() -> $ty> = <$probe>::DEFAULT;

        #[inline]
        fn free(__x: $ty) {
            <$probe>::free(__x);
        }

        $crate::__leaf_traits!(@inside $ty, $blame, $probe $(, $with)?);
    };
}

/// Stands for a marked leaf where all that matters is that it is one. A leaf's real facts depend on its type's, which
/// may in turn be being worked out from those of the type that holds it.
pub struct Unexamined;

impl<X> LeafTraits<X> for Unexamined {
    type Blame = Surveyed;

    const MARKING: Marking = Marking::Listed;
    const HAS: u8 = 0;
    const EQ: Option<Equals<X>> = None;
    const CLONE: Option<fn(&X) -> X> = None;
    const DEBUG: Option<Prints<X>> = None;
}

/// The traits of a hand-declared leaf.
pub struct Declared;

impl<X: Clone + PartialEq + Debug + 'static> LeafTraits<X> for Declared {
    type Blame = Surveyed;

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

/// The [view](crate::shape::Walk::View) of a `Clone + PartialEq + Debug` type that holds no terms. It is treated
/// as an `opaque` field is, and hashed if it is `Hash` and a field's type names it. See
/// [`Walk`](crate::shape::Walk) for an example.
pub type AsLeaf = Opaque<Declared>;
