//! What each function needs of the leaves that it may meet, checked when it is compiled.

use crate::view::{
    Caps, Rule, View, Walk, enforce,
    needs::{self, Unless, When},
};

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

macro_rules! rules {
    ($($rule:ident: $($need:ty),* $({ $($more:tt)* })?;)*) => {$(
        impl Rule for $rule {
            fn leaf<L: Caps<X>, X, const IGNORED: bool>() {
                $(L::require::<$need>();)*
                L::inspect::<Self>();
            }

            $($($more)*)?
        }
    )*};
}

rules! {
    Printing: needs::Text;
    Equating: Unless<IGNORED, needs::Equality>;
    Ordering: Unless<IGNORED, needs::Order>;
    Contents: Unless<IGNORED, needs::Contents>;
    Building: Unless<IGNORED, needs::Contents>, When<IGNORED, needs::Filler> {
        fn value<V: View<X>, X>() {
            const { assert!(V::BUILDABLE, "this operation builds values, and cannot build a reference; use an owned type, such as `String`") }
        }
    };
}
