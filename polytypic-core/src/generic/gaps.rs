//! Reading an `ignore` field back, when not all of it can be built.

use core::marker::PhantomData;

use super::grammar::Filler;
use crate::shape::reflect::{Leaf, Owned, Type};

/// Whether a reader has met a reference, or a leaf whose contents were not written, in the ignored
/// field that it is in. What is built around such a gap may fail, and the field then gets its filler.
#[derive(Clone, Copy, Default)]
pub(super) struct Gaps(bool);

/// Stands for a value that could not be built. No field has this type.
type Gap = PhantomData<Gaps>;

impl Gaps {
    /// A leaf that was left out.
    pub(super) fn left_out(&mut self, leaf: Leaf) -> Option<Owned> {
        let filled = Filler::of(leaf).build();
        self.0 |= !leaf.is_ignored() || filled.is_none();
        filled
    }

    /// Notes a value that is a reference, unless it is `buildable`.
    #[inline]
    pub(super) fn note(&mut self, buildable: bool) {
        self.0 |= !buildable;
    }

    /// Whether a gap can explain why a value could not be built.
    #[inline]
    pub(super) fn any(self) -> bool {
        self.0
    }

    /// A value of type `ty`, or a stand-in if a gap can explain why there is none.
    pub(super) fn tolerate(&mut self, ty: Type, built: Option<Owned>) -> Option<Owned> {
        self.note(ty.is_buildable());
        built.or_else(|| self.0.then(|| Owned::new(Gap::default())))
    }

    /// Starts on an ignored field. The result is for `leave` or `close`.
    pub(super) fn enter(&mut self) -> Self {
        core::mem::take(self)
    }

    pub(super) fn leave(&mut self, outer: Self, leaf: Leaf, inside: Owned) -> Option<Owned> {
        let whole =
            Some(inside).filter(|inside| leaf.structure().is_some_and(|ty| ty.id() == inside.value().ty().id()));
        self.close(outer, whole.or_else(|| Filler::of(leaf).build()))
    }

    /// Ends an ignored field, which has been read or else `filled` if it could be.
    pub(super) fn close<X>(&mut self, outer: Self, filled: Option<X>) -> Option<X> {
        self.0 = outer.0 || filled.is_none();
        filled
    }
}
