//! The four kinds of visitor. Each is generic in the type of the field that it is given.

use core::ops::Deref;

use crate::shape::{Context, LeafTraits, Mismatch, Policy, View};

/// What [`View::each`] hands fields to. It recurses, or not, by calling the field's view.
pub trait Visit<'a, 's>: Context {
    /// Visits a field.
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
    fn leaf<L: LeafTraits<X>, X>() {}
}

/// What [`View::each_mut`] lends fields to.
pub trait VisitMut<'s>: Context {
    /// Visits a field, and may change it.
    fn visit_mut<V: View<X>, X: 's>(&mut self, x: &mut X) -> Result<(), Self::Error>;

    /// False only if visiting `x` would change nothing. A `thorough` answer is worth a search of all of it.
    fn wants<V: View<X>, X: 's>(&self, x: &X, thorough: bool) -> bool;
}

/// What [`View::zip`] hands pairs of fields to.
pub trait Compare<'a, 's>: Mismatch {
    /// Compares a pair of fields.
    fn compare<V: View<X>, X: 's>(&mut self, x: &'a X, y: &'a X) -> Result<(), Self::Error>;

    /// Compares a pair of a table's keys.
    #[inline]
    fn compare_keys<V: View<X>, X: 's>(&mut self, x: &'a X, y: &'a X) -> Result<(), Self::Error> {
        self.compare::<V, X>(x, y)
    }
}

/// What [`View::rebuild`] asks for the fields of a copy.
pub trait Rebuild<'a, 's>: Context {
    /// What happens at a leaf that cannot be cloned.
    type Policy: Policy<Error = Self::Error>;

    /// Makes a field of the copy.
    fn rebuild<V: View<X>, X: 's>(&mut self, x: &'a X) -> Result<X, Self::Error>;

    /// Makes a key of a table's copy.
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
