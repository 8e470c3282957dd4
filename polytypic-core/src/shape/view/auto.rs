//! The view that stands for a type's own.

use core::{any::Any, cmp::Ordering, hash::Hasher};

use crate::shape::{
    Allocation, Compare, Facts, Fuel, IfStatic, LeafHashes, Local, Opener, Portable, Rank, Rebuild, Supply, View,
    Visit, VisitMut, Walk,
    reflect::{Kind, Scalar},
};

/// Whatever view the type declares.
pub struct Auto;

impl<X: Walk> View<X> for Auto {
    type Survey<F: Fuel> = <X::View as View<X>>::Survey<F>;
    type First = <X::View as View<X>>::First;
    type Last = <X::View as View<X>>::Last;
    type Links = <X::View as View<X>>::Links;

    const FACTS: &'static Facts = X::View::FACTS;
    const LEAF_HASHES: LeafHashes = X::View::LEAF_HASHES;

    #[inline]
    fn each<'a, 's, V: Visit<'a, 's>>(v: &mut V, x: &'a X) -> Result<(), V::Error>
    where
        X: 's,
    {
        X::View::each(v, x)
    }

    #[inline]
    fn each_mut<'s, V: VisitMut<'s>>(v: &mut V, x: &mut X) -> Result<(), V::Error>
    where
        X: 's,
    {
        X::View::each_mut(v, x)
    }

    #[inline]
    fn zip<'a, 's, V: Compare<'a, 's>>(x: &'a X, y: &'a X, v: &mut V) -> Result<(), V::Error>
    where
        X: 's,
    {
        X::View::zip(x, y, v)
    }

    #[inline]
    fn order<'a, Cx: Rank<'a>>(x: &'a X, y: &'a X, cx: &mut Cx) -> Result<(), Ordering>
    where
        X: 'static,
    {
        X::View::order(x, y, cx)
    }

    #[inline]
    fn rebuild<'a, 's, V: Rebuild<'a, 's>>(x: &'a X, v: &mut V) -> Result<X, V::Error>
    where
        X: 's,
    {
        X::View::rebuild(x, v)
    }

    #[inline]
    fn free(x: X) {
        X::View::free(x);
    }

    #[inline]
    fn variant(x: &X) -> usize {
        X::View::variant(x)
    }

    #[inline]
    fn hash(x: &X, state: &mut impl Hasher) {
        X::View::hash(x, state);
    }

    #[inline]
    fn scalar(x: &X) -> Option<Scalar<'_>> {
        X::View::scalar(x)
    }

    #[inline]
    fn kind() -> Kind
    where
        X: 'static,
    {
        X::View::kind()
    }

    #[inline]
    fn construct(supply: &mut impl Supply) -> Option<X>
    where
        X: 'static,
    {
        X::View::construct(supply)
    }

    #[inline]
    fn open<K: Opener<X>>(k: K) -> K::Out
    where
        X: 'static,
    {
        X::View::open(k)
    }

    #[inline]
    fn count(x: &X) -> usize {
        X::View::count(x)
    }

    #[inline]
    fn allocation(x: &X) -> Option<Allocation> {
        X::View::allocation(x)
    }

    #[inline]
    fn is_exclusive(x: &mut X) -> bool {
        X::View::is_exclusive(x)
    }

    #[inline]
    fn emptied(x: &X) -> Option<X> {
        X::View::emptied(x)
    }

    #[inline]
    fn as_declared(x: &X) -> Option<&dyn Any> {
        X::View::as_declared(x)
    }

    fn portable(value: Local) -> Result<Portable, Local>
    where
        X: 'static,
    {
        X::View::portable(value)
    }

    #[inline]
    fn visit_if_apart<'a, V: Visit<'a, 'static>>(x: &'a X, v: &mut V) -> Result<(), V::Error>
    where
        X: 'static,
    {
        X::View::visit_if_apart(x, v)
    }

    #[inline]
    fn if_static<K: IfStatic<X>>(k: K) -> K::Out {
        X::View::if_static(k)
    }
}
