//! Finding the parts of a `T` inside an `X` by walking it and comparing `TypeId`s.

use alloc::rc::Rc;
use core::{any::TypeId, convert::Infallible, marker::PhantomData, ops::Deref};

use crate::{
    base::{cast, cast_mut, guard, infallible, may_be},
    shape::{
        Blame, Boundary, Compare, Context, Fingerprint, Mismatch, Rebuild, Site, Strict, Trail, View, Visit, VisitMut,
        Walk, Whole, check_changing, copy, equal, needs, view_id,
    },
    traverse::{Made, OneSort, PartRef, Selection, may_hold, no_parts_sealed},
};

#[inline]
pub(in crate::traverse) fn each<'a, M: Selection, V: View<X>, X: 'static, T: Walk + 'static, E>(
    x: &'a X,
    site: &'static Site,
    f: impl FnMut(PartRef<'a, T>, bool) -> Result<(), E>,
) -> Result<(), E> {
    M::check::<T, V, X>();
    V::each(&mut Parts::<M, T, E, _>::new(site, f), x)
}

#[inline]
pub(super) fn each_child<'a, T: Walk + 'static, E>(
    term: &'a T,
    f: impl FnMut(&'a T) -> Result<(), E>,
) -> Result<(), E> {
    T::View::each(&mut OwnSort(f, PhantomData::<(T, E)>), term)
}

#[inline]
pub(super) fn each_mut<T: Walk + 'static, E>(term: &mut T, f: impl FnMut(&mut T) -> Result<(), E>) -> Result<(), E> {
    const { check_changing::<T::View, T>() };
    T::View::each_mut(&mut OwnSort(f, PhantomData::<(T, E)>), term)
}

#[inline]
pub(in crate::traverse) fn zip<'a, M: Selection, V: View<X>, X: 'static, T: Walk + 'static, E: Default>(
    x: &'a X,
    y: &'a X,
    site: &'static Site,
    f: impl FnMut(PartRef<'a, T>, PartRef<'a, T>, bool) -> Result<(), E>,
) -> Result<(), E> {
    M::check::<T, V, X>();
    V::zip(x, y, &mut Parts::<M, T, E, _>::new(site, f))
}

#[inline]
pub(in crate::traverse) fn map<'a, M: Selection, V: View<X>, X: 'static, T: Walk + 'static>(
    x: &'a X,
    site: &'static Site,
    trail: Option<&mut Trail>,
    f: impl FnMut(PartRef<'a, T>) -> Made<T>,
) -> X {
    M::check::<T, V, X>();
    <()>::require::<needs::Changing, V, X>();
    const { check_changing::<V, X>() };
    infallible(V::rebuild(x, &mut Parts { trail, ..Parts::<M, T, Infallible, _>::new(site, f) }))
}

#[inline]
pub(in crate::traverse) fn fingerprint<M: Selection, V: View<X>, X: 'static, T: Walk + 'static>(
    x: &X,
    site: &Site,
) -> Fingerprint {
    struct AtParts<M, T>(M, T);

    impl<M: Selection, T: Walk + 'static> Boundary<'static> for AtParts<M, T> {
        #[inline]
        fn ends_at<V: View<X>, X: 'static>(in_key: bool) -> bool {
            !V::FLAT && is_child::<V, X, T>() || !in_key && is_foreign::<M, V, X, T>()
        }
    }

    Fingerprint::of::<AtParts<M, T>, V, X>(x, site.hashes)
}

/// Whether an `X` is a `T`, or a standard counted pointer to one. Such a pointer adds nothing to a fingerprint, and
/// going through it would mean looking for sharing.
#[inline]
fn is_child<V: View<X>, X: 'static, T: 'static>() -> bool {
    let id = TypeId::of::<X>();
    #[cfg(target_has_atomic = "ptr")]
    if V::COUNTED && id == TypeId::of::<alloc::sync::Arc<T>>() {
        return true;
    }
    V::COUNTED && id == TypeId::of::<Rc<T>>() || id == TypeId::of::<T>()
}

/// Whether an `X` is a sort or a link. A pointer straight to a part is neither.
const fn is_foreign<M: Selection, V: View<X>, X, T: Walk>() -> bool {
    let points_at_part = matches!(V::FACTS.target(), Some(target) if target.seems_to_be(T::View::FACTS.type_hash) || target.var.is_some());
    M::FOREIGN && (V::FACTS.var.is_some() || V::COUNTED && !V::FLAT && !points_at_part)
}

/// False only if an `X` is not a `T`. Testing this first keeps the compiler from generating code that a type cannot need.
const fn may_be_child<V: View<X>, X, T: Walk>() -> bool {
    V::FACTS.declaration == T::View::FACTS.declaration && may_be::<T, X>()
}

/// The same, for any part.
const fn may_be_part<M: Selection, V: View<X>, X, T: Walk>() -> bool {
    may_be_child::<V, X, T>() || is_foreign::<M, V, X, T>()
}

/// Calls `f` at each child. Next to [`Parts`] it has nothing to keep track of, so it costs less unoptimised.
struct OwnSort<T, E, F>(F, PhantomData<(T, E)>);

impl<T, E, F> Context for OwnSort<T, E, F> {
    type Error = E;
}

impl<'a, T: Walk + 'static, E, F: FnMut(&'a T) -> Result<(), E>> Visit<'a, 'static> for OwnSort<T, E, F> {
    #[inline]
    fn visit<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<(), E> {
        if V::FLAT {
            return Ok(());
        }
        if const { may_be_child::<V, X, T>() }
            && let Some(child) = cast(x)
        {
            return (self.0)(child);
        }
        if V::NESTS {
            guard!(self.visit::<V, X>(x));
        }
        V::each(self, x)
    }
}

impl<T: Walk + 'static, E, F: FnMut(&mut T) -> Result<(), E>> VisitMut<'static> for OwnSort<T, E, F> {
    #[inline]
    fn visit_mut<V: View<X>, X: 'static>(&mut self, x: &mut X) -> Result<(), E> {
        const { check_changing::<V, X>() };
        if V::FLAT {
            return Ok(());
        }
        if let Some(child) = cast_mut(x) {
            return (self.0)(child);
        }
        if V::NESTS {
            guard!(self.visit_mut::<V, X>(x));
        }
        V::each_mut(self, x)
    }

    #[inline]
    fn pass_sealed<B: Blame, V: View<X>, X: 'static>(&mut self, _: &mut X) -> Result<(), E> {
        no_parts_sealed::<OneSort, T, B, V, X>();
        Ok(())
    }

    #[inline]
    fn wants<V: View<X>, X: 'static>(&self, x: &X, thorough: bool) -> bool {
        !V::FLAT && may_hold::<T, V, X>(x, thorough)
    }
}

/// Calls `f` at each part, and goes on through every other value that is not `FLAT`. A field marked
/// as a leaf is flat, even if its type is `T`.
struct Parts<'t, M: Selection, T, E, F> {
    f: F,
    /// How many shared pointers lie between the node and the place that has been reached.
    shared: usize,
    site: &'static Site,
    barren: M::Barren,
    trail: Option<&'t mut Trail>,
    marker: PhantomData<(T, E)>,
}

impl<M: Selection, T: Walk + 'static, E, F> Parts<'_, M, T, E, F> {
    #[inline]
    fn new(site: &'static Site, f: F) -> Self {
        Self { f, shared: 0, site, barren: M::Barren::default(), trail: None, marker: PhantomData }
    }

    #[inline]
    fn part<'a, V: View<X>, X: 'static>(&mut self, x: &'a X) -> Option<PartRef<'a, T>> {
        if let Some(child) = cast(x) {
            M::note_part(&mut self.barren);
            return Some(PartRef::Term(child));
        }
        if const { is_foreign::<M, V, X, T>() } {
            let other = M::foreign::<V, X, T>(x, self.site)?;
            M::note_part(&mut self.barren);
            return Some(PartRef::Other(other));
        }
        None
    }

    /// Whether others may hold the part `x` too.
    #[inline]
    fn is_shared<V: View<X>, X>(&self, x: &X) -> bool {
        self.shared > 0 || V::COUNTED && V::allocation(x).is_some_and(|link| link.shared)
    }

    /// Looks inside `x`, and inside `y` beside it, with `look`. `None` if they are known to hold no part.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn inside<V: View<X>, X: 'static, R>(&mut self, [x, y]: [&X; 2], look: impl FnOnce(&mut Self) -> R) -> Option<R> {
        if V::COUNTED {
            let visit = M::enter(&mut self.barren, [V::allocation(x), V::allocation(y)], view_id::<V, X>)?;
            let result = look(self);
            M::leave(&mut self.barren, visit);
            return Some(result);
        }
        if const { M::FOREIGN && V::FACTS.is_site } {
            let outer = core::mem::replace(&mut self.site, M::site::<V, X>());
            let result = look(self);
            self.site = outer;
            return Some(result);
        }
        Some(look(self))
    }
}

impl<M: Selection, T, E, F> Context for Parts<'_, M, T, E, F> {
    type Error = E;

    const NOTES_SHARING: bool = true;

    #[inline]
    fn trail(&mut self) -> Option<&mut Trail> {
        self.trail.as_deref_mut()
    }

    #[inline]
    fn note_shared(&mut self, entering: bool) {
        self.shared = if entering { self.shared + 1 } else { self.shared - 1 };
    }
}

impl<M: Selection, T, E: Default, F> Mismatch for Parts<'_, M, T, E, F> {
    #[inline]
    fn mismatch() -> E {
        E::default()
    }
}

impl<'a, M: Selection, T: Walk + 'static, E, F> Visit<'a, 'static> for Parts<'_, M, T, E, F>
where
    F: FnMut(PartRef<'a, T>, bool) -> Result<(), E>,
{
    #[inline]
    fn visit<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<(), E> {
        if V::FLAT {
            return Ok(());
        }
        if const { may_be_part::<M, V, X, T>() }
            && let Some(part) = self.part::<V, X>(x)
        {
            let shared = self.is_shared::<V, X>(x);
            return (self.f)(part, shared);
        }
        if V::NESTS {
            guard!(self.visit::<V, X>(x));
        }
        if const { !has_state::<M, V, X>() } {
            return V::each(self, x);
        }
        self.inside::<V, X, _>([x; 2], |parts| V::each(parts, x)).unwrap_or(Ok(()))
    }

    fn key<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<(), E> {
        if M::PLAIN_KEYS { Ok(()) } else { self.visit::<V, X>(x) }
    }
}

/// Whether `Parts::inside` has anything to do. If not, an unoptimised build is spared the frames.
const fn has_state<M: Selection, V: View<X>, X>() -> bool {
    V::COUNTED && size_of::<M::Barren>() > 0 || M::FOREIGN && V::FACTS.is_site
}

impl<'a, M: Selection, T: Walk + 'static, E: Default, F> Compare<'a, 'static> for Parts<'_, M, T, E, F>
where
    F: FnMut(PartRef<'a, T>, PartRef<'a, T>, bool) -> Result<(), E>,
{
    #[inline]
    fn compare<V: View<X>, X: 'static>(&mut self, x: &'a X, y: &'a X) -> Result<(), E> {
        if V::FLAT {
            return Self::require(equal::<V, X>(x, y));
        }
        if const { may_be_part::<M, V, X, T>() }
            && let (Some(a), Some(b)) = (self.part::<V, X>(x), self.part::<V, X>(y))
        {
            let shared = self.is_shared::<V, X>(x) || V::COUNTED && self.is_shared::<V, X>(y);
            return (self.f)(a, b, shared);
        }
        if V::NESTS {
            guard!(self.compare::<V, X>(x, y));
        }
        if const { !has_state::<M, V, X>() } {
            return V::zip(x, y, self);
        }
        self.inside::<V, X, _>([x, y], |parts| V::zip(x, y, parts)).unwrap_or(Ok(()))
    }

    fn compare_keys<V: View<X>, X: 'static>(&mut self, x: &'a X, y: &'a X) -> Result<(), E> {
        if M::PLAIN_KEYS { Self::require(equal::<V, X>(x, y)) } else { self.compare::<V, X>(x, y) }
    }
}

impl<'a, M: Selection, T: Walk + 'static, F: FnMut(PartRef<'a, T>) -> Made<T>> Parts<'_, M, T, Infallible, F> {
    #[inline]
    fn make(&mut self, part: PartRef<'a, T>) -> Made<T> {
        if let Some(trail) = &mut self.trail {
            trail.pass();
        }
        (self.f)(part)
    }
}

impl<'a, M: Selection, T: Walk + 'static, F> Rebuild<'a, 'static> for Parts<'_, M, T, Infallible, F>
where
    F: FnMut(PartRef<'a, T>) -> Made<T>,
{
    type Policy = Strict;

    #[inline]
    fn rebuild<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<X, Infallible> {
        const { check_changing::<V, X>() };
        if V::FLAT {
            return Ok(copy::<Whole<V>, X>(x));
        }
        if const { may_be_part::<M, V, X, T>() }
            && let Some(part) = self.part::<V, X>(x)
        {
            return Ok(self.make(part).instead_of(part).downcast());
        }
        if V::NESTS_OR_IS_LARGE {
            guard!(self.rebuild::<V, X>(x));
        }
        if const { !has_state::<M, V, X>() } {
            return V::rebuild(x, self);
        }
        self.inside::<V, X, _>([x; 2], |parts| V::rebuild(x, parts)).unwrap_or_else(|| Ok(copy::<Whole<V>, X>(x)))
    }

    fn rebuild_sealed<B: Blame, V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<X, Infallible> {
        no_parts_sealed::<M, T, B, V, X>();
        self.rebuild::<V, X>(x)
    }

    fn rebuild_key<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<X, Infallible> {
        if M::PLAIN_KEYS { Ok(copy::<Whole<V>, X>(x)) } else { self.rebuild::<V, X>(x) }
    }

    #[inline]
    fn counted<W: View<P>, P: Clone + Deref<Target = X> + 'static, V: View<X>, X: 'a + 'static>(
        &mut self,
        pointer: &'a P,
        new: impl FnOnce(X) -> P,
    ) -> Result<P, Infallible> {
        if V::FLAT {
            return Ok(pointer.clone());
        }
        if const { may_be_part::<M, V, X, T>() }
            && let Some(part) = self.part::<V, X>(pointer)
        {
            return Ok(self.make(part).into_pointer::<W, P>(pointer, |target| new(target.downcast())));
        }
        self.rebuild::<V, X>(pointer).map(new)
    }
}
