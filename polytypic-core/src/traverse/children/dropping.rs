//! Freeing terms without native recursion.

use crate::{
    base::{guard, hold},
    shape::{AsContainer, FreeAndCopy, GenericView, PointerView, Walk, Whole},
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
    note = "it takes a type that derives `Regular`, or a standard container of such"
)]
pub trait DropDeep<Why> {
    /// Drops it.
    fn free(self);
}

/// It has children.
pub struct IsTerm;
/// It is a standard container.
pub struct IsContainer;

/// The views of standard containers. Those of derived types are others.
pub trait ContainerView {}

impl<V, L> ContainerView for GenericView<(V, L)> {}
impl<V> ContainerView for PointerView<V> {}
impl ContainerView for AsContainer {}

#[diagnostic::do_not_recommend]
impl<T: Children> DropDeep<IsTerm> for T {
    fn free(self) {
        self.drop_deep();
    }
}

#[diagnostic::do_not_recommend]
impl<T: Walk<View: ContainerView>> DropDeep<IsContainer> for T {
    fn free(self) {
        drop(hold(self, Whole::<T::View>::free));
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
