//! The code that hands each item of a container to a visitor, so that containers' views are their
//! functor operations.

use core::marker::PhantomData;

use crate::shape::{
    Compare, Each, EachMut, Likeness, MapRef, Rebuild, View, Visit, VisitMut, Whole, ZipRef, free_and_copy_as, likeness,
};

/// Visitors are told if the item is the `KEY` of a table.
pub(crate) struct Visited<'s, V, const KEY: bool = false>(PhantomData<(&'s (), V)>);

free_and_copy_as!([V, const KEY: bool] Visited<'_, V, KEY> => Whole<V>);

impl<'a, 's, V: View<X>, X: 's, Cx: Visit<'a, 's>, const KEY: bool> Each<'a, X, Cx> for Visited<'s, V, KEY> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each(x: &'a X, cx: &mut Cx) -> Result<(), Cx::Error> {
        if KEY { cx.key::<V, X>(x) } else { cx.visit::<V, X>(x) }
    }
}

impl<'s, V: View<X>, X: 's, Cx: VisitMut<'s>, const KEY: bool> EachMut<X, Cx> for Visited<'s, V, KEY> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each_mut(x: &mut X, cx: &mut Cx) -> Result<(), Cx::Error> {
        cx.visit_mut::<V, X>(x)
    }

    #[inline]
    fn touches(x: &X, cx: &Cx, thorough: bool) -> bool {
        cx.wants::<V, X>(x, thorough)
    }
}

impl<'a, 's, V: View<X>, X: 's, Cx: Compare<'a, 's>, const KEY: bool> ZipRef<'a, X, X, Cx> for Visited<'s, V, KEY> {
    const AS_KEYS: Option<Likeness<X, X>> = Some(likeness::<V, X>());

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn zip_ref(x: &'a X, y: &'a X, cx: &mut Cx) -> Result<(), Cx::Error> {
        if KEY { cx.compare_keys::<V, X>(x, y) } else { cx.compare::<V, X>(x, y) }
    }
}

impl<'a, 's, V: View<X>, X: 's, Cx: Rebuild<'a, 's>, const KEY: bool> MapRef<'a, X, Cx> for Visited<'s, V, KEY> {
    type Out = X;
    type Code = Whole<V>;

    #[inline]
    fn map_ref(x: &'a X, cx: &mut Cx) -> Result<X, Cx::Error> {
        if KEY { cx.rebuild_key::<V, X>(x) } else { cx.rebuild::<V, X>(x) }
    }
}
