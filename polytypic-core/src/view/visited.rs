//! The code that hands each item of a container to a visitor, so that containers' views are their
//! functor operations.

use core::marker::PhantomData;

use super::{Compare, Kept, Rebuild, View, Visit, VisitMut};
use crate::functor::{Each, EachMut, MapRef, ZipRef, own_as};

pub(super) struct Visited<'s, V>(PhantomData<(&'s (), V)>);

own_as!([V] Visited<'_, V> => Kept<V>);

impl<'a, 's, V: View<X>, X: 's, Cx: Visit<'a, 's>> Each<'a, X, Cx> for Visited<'s, V> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each(x: &'a X, cx: &mut Cx) -> Result<(), Cx::Error> {
        cx.visit::<V, X>(x)
    }
}

impl<'s, V: View<X>, X: 's, Cx: VisitMut<'s>> EachMut<X, Cx> for Visited<'s, V> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each_mut(x: &mut X, cx: &mut Cx) -> Result<(), Cx::Error> {
        cx.visit_mut::<V, X>(x)
    }

    #[inline]
    fn touches(x: &X, cx: &Cx) -> bool {
        cx.wants::<V, X>(x)
    }
}

impl<'a, 's, V: View<X>, X: 's, Cx: Compare<'a, 's>> ZipRef<'a, X, X, Cx> for Visited<'s, V> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn zip_ref(x: &'a X, y: &'a X, cx: &mut Cx) -> Result<(), Cx::Error> {
        cx.compare::<V, X>(x, y)
    }
}

impl<'a, 's, V: View<X>, X: 's, Cx: Rebuild<'a, 's>> MapRef<'a, X, Cx> for Visited<'s, V> {
    type Out = X;
    type Code = Kept<V>;

    #[inline]
    fn map_ref(x: &'a X, cx: &mut Cx) -> Result<X, Cx::Error> {
        cx.rebuild::<V, X>(x)
    }
}
