//! What a derived view does with each field: the visitors' methods, as plain functions.

use super::{Compare, Kept, Rebuild, View, Visit, VisitMut};
use crate::functor::Own;

#[inline]
pub fn visit<'a, 's, V: View<X>, X: 's, Cx: Visit<'a, 's>>(x: &'a X, cx: &mut Cx) -> Result<(), Cx::Error> {
    cx.visit::<V, X>(x)
}

#[inline]
pub fn visit_mut<'s, V: View<X>, X: 's, Cx: VisitMut<'s>>(x: &mut X, cx: &mut Cx) -> Result<(), Cx::Error> {
    cx.visit_mut::<V, X>(x)
}

#[inline]
pub fn compare<'a, 's, V: View<X>, X: 's, Cx: Compare<'a, 's>>(x: &'a X, y: &'a X, cx: &mut Cx) -> Result<(), Cx::Error> {
    cx.compare::<V, X>(x, y)
}

#[inline]
pub fn rebuild<'a, 's, V: View<X>, X: 's, Cx: Rebuild<'a, 's>>(x: &'a X, cx: &mut Cx) -> Result<X, Cx::Error> {
    cx.rebuild::<V, X>(x)
}

#[inline]
pub fn free<V: View<X>, X>(x: X) {
    Kept::<V>::free(x);
}
