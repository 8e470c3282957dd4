//! The kinds of visitor. Each is generic in the type of the field that it is given.

use core::{cmp::Ordering, marker::PhantomData, ops::Deref};

use crate::shape::{Blame, Context, LeafTraits, Mismatch, Policy, View, reflect::Value};

/// What [`View::each`] hands fields to. It recurses, or not, by calling the field's view.
pub trait Visit<'a, 's>: Context {
    /// If the visitor only goes through values that have another size and need no stack check, that size.
    const ONLY_SIZE: Option<usize> = None;

    /// Visits a field.
    fn visit<V: View<X>, X: 's>(&mut self, x: &'a X) -> Result<(), Self::Error>;

    /// Visits a table's key.
    #[inline]
    fn key<V: View<X>, X: 's>(&mut self, x: &'a X) -> Result<(), Self::Error> {
        self.visit::<V, X>(x)
    }

    /// Visits a sealed field, which is at the place `B`.
    #[inline]
    fn sealed<B: Blame, V: View<X>, X: 's>(&mut self, x: &'a X) -> Result<(), Self::Error> {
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
    /// As [`Visit::ONLY_SIZE`].
    const ONLY_SIZE: Option<usize> = None;

    /// Visits a field, and may change it.
    fn visit_mut<V: View<X>, X: 's>(&mut self, x: &mut X) -> Result<(), Self::Error>;

    /// Passes over a sealed field, which is at the place `B`.
    #[inline]
    fn pass_sealed<B: Blame, V: View<X>, X: 's>(&mut self, _: &mut X) -> Result<(), Self::Error> {
        Ok(())
    }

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

/// What [`View::order`] hands pairs of fields to. Its error is the order of the first pair that differs. A mismatch
/// is `Equal`, which says that two layers differ, and leaves their order to whoever zipped them.
pub trait Rank<'a>: Compare<'a, 'static, Error = Ordering> {
    /// Orders two values that a view cannot pair off: hash tables, or leaves that are not `Ord`.
    fn irregular(x: Value<'_>, y: Value<'_>) -> Result<(), Ordering>;
}

/// Lets a [`Rank`] go on if a pair is equal.
#[inline(always)]
pub(crate) fn tied(order: Ordering) -> Result<(), Ordering> {
    if let Ordering::Equal = order { Ok(()) } else { Err(order) }
}

/// What [`View::rebuild`] asks for the fields of a copy.
pub trait Rebuild<'a, 's>: Context {
    /// What happens at a leaf that cannot be cloned.
    type Policy: Policy<Error = Self::Error>;

    /// Whether the copy of a flat value may differ from it, so that a counted slice of them cannot simply be shared.
    const CHANGES_FLAT: bool = false;

    /// Makes a field of the copy.
    fn rebuild<V: View<X>, X: 's>(&mut self, x: &'a X) -> Result<X, Self::Error>;

    /// Makes a key of a table's copy.
    #[inline]
    fn rebuild_key<V: View<X>, X: 's>(&mut self, x: &'a X) -> Result<X, Self::Error> {
        self.rebuild::<V, X>(x)
    }

    /// Makes a sealed field of the copy, which is at the place `B`.
    #[inline]
    fn rebuild_sealed<B: Blame, V: View<X>, X: 's>(&mut self, x: &'a X) -> Result<X, Self::Error> {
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

/// What a view calls on a field of type `X` and view `V`: the visitor's method, or the field's own `each` if the
/// visitor would only go through it. Choosing in a constant, and not with an `if`, keeps the compiler from looking
/// at the other, and spares an unoptimised build a function for most types.
pub(crate) struct AtField<'a, 's, Cx, V, X>(PhantomData<(&'a (), &'s (), Cx, V, X)>);

impl<'a, 's, Cx: Visit<'a, 's>, V: View<X>, X: 'a + 's> AtField<'a, 's, Cx, V, X> {
    pub(crate) const VISIT: fn(&mut Cx, &'a X) -> Result<(), Cx::Error> = match Cx::ONLY_SIZE {
        Some(size) if size != size_of::<X>() && !V::NESTS => V::each::<Cx>,
        _ => Cx::visit::<V, X>,
    };
}

impl<'s, Cx: VisitMut<'s>, V: View<X>, X: 's> AtField<'_, 's, Cx, V, X> {
    pub(crate) const VISIT_MUT: fn(&mut Cx, &mut X) -> Result<(), Cx::Error> = match Cx::ONLY_SIZE {
        Some(size) if size != size_of::<X>() && !V::NESTS => V::each_mut::<Cx>,
        _ => Cx::visit_mut::<V, X>,
    };
}

/// Whether all the fields that `x` has are flat.
#[inline]
pub(crate) fn has_flat_fields<V: View<X>, X>(x: &X) -> bool {
    struct AllFlat;

    impl Context for AllFlat {
        type Error = ();
    }

    impl<'a, 's> Visit<'a, 's> for AllFlat {
        #[inline]
        fn visit<V: View<X>, X: 's>(&mut self, _: &'a X) -> Result<(), ()> {
            if V::FLAT { Ok(()) } else { Err(()) }
        }
    }

    V::each(&mut AllFlat, x).is_ok()
}
