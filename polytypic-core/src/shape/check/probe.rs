//! Asking the compiler which traits a type has.
//!
//! Generic code cannot ask whether a type is `Hash` or `Send`. Generated code can, of the types that a
//! declaration names: an inherent item of [`Probe`] exists if its bound holds, and otherwise the name
//! resolves to the default in [`Unprobed`].

use core::{fmt::Debug, hash::Hash, marker::PhantomData, pin::Pin};

use crate::shape::{
    AllPortable, AsLeaf, Auto, Blame, Equals, Facts, Fingerprint, FreeAndCopy, HasDrop, Hashes, HashesLeaf, LeafTraits,
    Local, Need, Opener, Orders, Portable, Prints, View, Walk, Whole, copy, enforce, equal, reflect::Type,
};

/// The questions about `X`. Only if `ASK` is the compiler asked whether the links in it are `Send`.
pub struct Probe<X: ?Sized, const ASK: bool = false>(PhantomData<X>);

macro_rules! probes {
    ($($bound:path: $bit:ident, $name:ident: $ty:ty = $value:expr;)*) => {
        $(impl<X: $bound> Probe<X> {
            /// The trait's method.
            pub const $name: Option<$ty> = Some($value);
            /// The type has the trait.
            pub const $bit: bool = true;
        })*

        /// The answers for a type that lacks the trait in question.
        pub trait Unprobed<X: ?Sized> {
            $(
                /// There is no such method.
                const $name: Option<$ty> = None;
                /// The type lacks the trait.
                const $bit: bool = false;
            )*
            /// It is not `Walk`.
            const WALK_CLONE: Option<fn(&X) -> X> = None;
            /// It is not `Walk`.
            const WALK_HASH: Option<Hashes<X>> = None;
            /// Its first innermost type is not a declared leaf that is `Hash`.
            const FIRST_HASH: Option<HashesLeaf> = None;
            /// Nor is its last.
            const LAST_HASH: Option<HashesLeaf> = None;
            /// It is not `Walk`.
            const HAS_LINKS: bool = false;
            /// It is not `Walk`.
            const NUMBER: u64 = 0;
            /// It is not `Walk`.
            const UNMARKED: Option<&'static Facts> = None;
            /// It is not the standard `Pin`.
            const IS_PIN: bool = false;
            /// It is not `Drop`.
            const DROP: () = ();

            /// The links inside it are not all known to be `Send` and `Sync`.
            fn vouch_inside(value: Local) -> Result<Portable, Local> {
                Err(value)
            }

            /// Nor are these.
            fn vouch(value: Local) -> Result<Portable, Local> {
                Err(value)
            }

            /// It is not `Walk`, and is dropped natively.
            fn free(_: X) where X: Sized {}
            /// It is not `Walk`, and has nothing inside to check.
            fn inspect<N, B>() {}

            /// It is not `Default`, so a value for it is made from its structure.
            fn inspect_filler<L: LeafTraits<X>, N: Need>() where X: Sized {
                L::inspect::<N>();
            }

            /// It is not `Walk`.
            fn open<K: Opener<X>>(k: K) -> K::Out where X: Sized {
                k.closed()
            }

            /// It is not `Walk`.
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

impl<X: ?Sized, const ASK: bool> Unprobed<X> for Probe<X, ASK> {}

#[allow(drop_bounds)]
impl<X: Drop> Probe<X> {
    /// What [`movable`](super::movable) refuses.
    pub const DROP: HasDrop = HasDrop;
}

impl<P> Probe<Pin<P>> {
    /// It is the standard `Pin`, and not a type of the user's with that name.
    pub const IS_PIN: bool = true;
}

/// `A` if the answer to a probe is `YES`, and otherwise `B`.
pub type Either<const YES: bool, A, B> = <Answer<YES> as Picks<A, B>>::Picked;

/// The answer to a probe, as a type.
pub struct Answer<const YES: bool>;

/// How an [`Answer`] picks one of two types.
pub trait Picks<A, B> {
    /// That one.
    type Picked;
}

impl<A, B> Picks<A, B> for Answer<true> {
    type Picked = A;
}

impl<A, B> Picks<A, B> for Answer<false> {
    type Picked = B;
}

impl<X: Default> Probe<X> {
    /// A default needs nothing of the structure.
    pub fn inspect_filler<L, N>() {}
}

impl<X: Walk> Probe<X> {
    /// Copies by the walk.
    pub const WALK_CLONE: Option<fn(&X) -> X> = Some(copy::<Whole<Auto>, X>);
    /// Hashes by the walk.
    pub const WALK_HASH: Option<Hashes<X>> = Some(|x, state| state.write_u64(Fingerprint::whole::<Auto, X>(x)));

    /// Whether it has any [`View::Links`].
    pub const HAS_LINKS: bool = size_of::<<X::View as View<X>>::Links>() > 0;

    /// The hash of its type if it is a number or the like, and otherwise 0.
    pub const NUMBER: u64 = match X::View::FACTS {
        Facts { derived: false, leaf: None, items: [], type_hash, .. } => *type_hash,
        _ => 0,
    };

    /// Its facts when it is not marked as a leaf.
    pub const UNMARKED: Option<&'static Facts> = Some(X::View::FACTS);

    /// Frees by the walk.
    pub fn free(x: X) {
        Whole::<Auto>::free(x);
    }

    /// Checks a need on the structure of a leaf at the place `B`.
    pub fn inspect<N: Need, B: Blame>() {
        enforce::<N, B, Auto, X>();
    }

    /// Opens a marked field as its type.
    #[inline]
    pub fn open<K: Opener<X>>(k: K) -> K::Out {
        k.structure::<X::View>()
    }

    /// The type as it is when it is not marked as a leaf.
    pub fn structure() -> Option<Type>
    where
        X: 'static,
    {
        Some(Type::of::<X>())
    }
}

const fn hash_as<X: Hash + 'static>() -> Option<HashesLeaf> {
    Some(|leaf, mut state| leaf.downcast_ref::<X>().map(|leaf| leaf.hash(&mut state)).is_some())
}

impl<X: Walk<View: View<X, First = Y>>, Y: Walk<View = AsLeaf> + Hash + 'static> Probe<X> {
    /// Hashes the declared leaf that is [`View::First`].
    pub const FIRST_HASH: Option<HashesLeaf> = hash_as::<Y>();
}

impl<X: Walk<View: View<X, Last = Y>>, Y: Walk<View = AsLeaf> + Hash + 'static> Probe<X> {
    /// Hashes the declared leaf that is [`View::Last`].
    pub const LAST_HASH: Option<HashesLeaf> = hash_as::<Y>();
}

impl<X: AllPortable> Probe<X, true> {
    /// [`AllPortable::vouch`]
    pub fn vouch(value: Local) -> Result<Portable, Local> {
        X::vouch(value)
    }
}

impl<X: Walk<View: View<X, Links = L>>, L: AllPortable> Probe<X, true> {
    /// The same, for its [`View::Links`].
    pub fn vouch_inside(value: Local) -> Result<Portable, Local> {
        L::vouch(value)
    }
}
