//! Building one layer from values that are already made.

use alloc::vec::{self, Vec};
use core::ops::RangeInclusive;

use crate::base::with_room_for;
use crate::shape::{
    Supply, View, Wanted,
    reflect::{Owned, Scalar, ScalarKind, Type},
};

/// What [`Type::build`](super::Type::build) was given. The fields are known to fit.
pub(super) struct Arguments<'a> {
    pub(super) constructor: usize,
    pub(super) fields: vec::IntoIter<Owned>,
    pub(super) scalar: Option<Scalar<'a>>,
    pub(super) may_repeat: &'a dyn Fn(Type) -> bool,
}

impl Supply for Arguments<'_> {
    fn variant(&mut self, _: usize) -> usize {
        self.constructor
    }

    fn scalar(&mut self, _: ScalarKind) -> Option<Scalar<'_>> {
        self.scalar
    }

    fn field<V: View<X>, X: 'static>(&mut self) -> Option<X> {
        self.fields.next()?.downcast()
    }

    fn entries<First, W: Wanted>(&mut self, _: RangeInclusive<usize>) -> Option<Vec<W::Made>> {
        // Making room for huge entries may map a new stack, which an empty collection is spared.
        if self.fields.len() == 0 {
            return Some(Vec::new());
        }
        with_room_for!(W::Made, Some(core::iter::from_fn(|| W::ask(self)).collect()))
    }

    fn may_repeat(&mut self, key: Type) -> bool {
        (self.may_repeat)(key)
    }
}
