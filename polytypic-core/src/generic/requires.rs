//! What each function needs of the leaves that it may meet, checked when it is compiled.

use crate::view::{Caps, Rule, View, Walk, enforce, needs};

#[inline]
pub(super) fn requires<R: Rule, T: Walk>() {
    enforce::<R, T::View, T>();
}

pub(super) struct Printing;
pub(super) struct Equating;
pub(super) struct Ordering;
/// Reading all that is compared.
pub(super) struct Contents;
/// That, and making up a value for the rest.
pub(super) struct Building;
/// Making up a value for an `ignore` field that has no default.
struct Filling;

/// A leaf must meet a need, and so must those inside it.
macro_rules! through {
    ($method:ident, $need:ident, $inspect:ident $rule:ty) => {
        fn $method<L: Caps<X>, X>() {
            L::require::<needs::$need>();
            L::$inspect::<$rule>();
        }
    };
}

impl Rule for Printing {
    through!(leaf, Text, inspect Self);
    through!(ignored, Text, inspect Self);
}

impl Rule for Equating {
    through!(leaf, Equality, inspect Self);
}

impl Rule for Ordering {
    through!(leaf, Order, inspect Self);
}

impl Rule for Contents {
    through!(leaf, Contents, inspect Self);
}

impl Rule for Building {
    through!(leaf, Contents, inspect Self);
    through!(ignored, Filler, inspect_filler Filling);

    fn value<V: View<X>, X>() {
        const {
            assert!(
                V::BUILDABLE,
                "this operation builds values, and cannot build a reference; use an owned type, such as `String`"
            );
        }
    }
}

impl Rule for Filling {
    through!(leaf, Filler, inspect_filler Self);
    through!(ignored, Filler, inspect_filler Self);

    fn value<V: View<X>, X>() {
        Building::value::<V, X>();
    }
}
