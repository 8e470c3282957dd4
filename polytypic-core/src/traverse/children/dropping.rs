//! Freeing terms without native recursion.

use crate::{
    base::guard,
    shape::{AsContainer, Auto, GenericView, PointerView, Walk, free},
    traverse::{Children, Spares, each_child_mut},
};

/// Drops a term, or a standard container of terms, however deep it is.
///
/// Rust's own drop recurses, and overflows the stack on a long chain. A type marked `borrow_only`
/// is left to its own `Drop`.
///
#[doc = example!(Expr)]
/// let chain = (0..1_000_000).fold(lit(0), |e, _| neg(e));
/// polytypic::drop_deep(vec![chain]);
/// ```
pub fn drop_deep<T: DropDeep<Why>, Why>(value: T) {
    value.free();
}

/// `Why` keeps the two impls apart, and is inferred.
#[diagnostic::on_unimplemented(
    message = "`drop_deep` cannot take `{Self}` apart",
    note = "it takes a type that derives `Regular` or `Walk`, or a standard container of such"
)]
pub trait DropDeep<Why> {
    /// Drops it.
    fn free(self);
}

/// It has children.
pub struct IsTerm;
/// It is a container, with this kind of view. A derived type has none of those below.
pub struct IsContainer<Kind>(Kind);

#[diagnostic::do_not_recommend]
impl<T: Children> DropDeep<IsTerm> for T {
    fn free(self) {
        self.drop_deep();
    }
}

#[diagnostic::do_not_recommend]
impl<T: Walk<View = GenericView<(V, L)>>, V, L> DropDeep<IsContainer<GenericView<()>>> for T {
    fn free(self) {
        free::<Auto, T>(self);
    }
}

#[diagnostic::do_not_recommend]
impl<T: Walk<View = PointerView<V>>, V> DropDeep<IsContainer<PointerView<()>>> for T {
    fn free(self) {
        free::<Auto, T>(self);
    }
}

#[diagnostic::do_not_recommend]
impl<T: Walk<View = AsContainer>> DropDeep<IsContainer<AsContainer>> for T {
    fn free(self) {
        free::<Auto, T>(self);
    }
}

/// Frees all but the top of a hand-written term, by swapping each child that has children for a leaf.
pub(super) fn prune<T: Children>(term: &mut T, spares: &mut Spares<T>) {
    guard!(to free prune(term, spares));
    each_child_mut(term, |child| {
        if child.try_each_child(Err).is_err() {
            let spare = spares.instead_of(child);
            prune(&mut core::mem::replace(child, spare), spares);
        }
    });
}
