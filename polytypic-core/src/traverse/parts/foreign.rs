//! The parts of a `T` that are of other types, behind a table of methods.

use alloc::boxed::Box;
use core::any::{Any, TypeId};

use crate::traverse::children::by_walk;
use crate::{
    shape::{
        Allocation, Fingerprint, FreeAndCopy, Local, Portable, Site, Trail, View, Walk, Whole, copy, reflect::Value,
        shrunk, view_id,
    },
    traverse::{AllSorts, Made, PartRef, Selection},
};

/// Says that the callback failed, and has kept the error.
pub(super) struct Halted;

type OnPart<'f, 'a, T> = &'f mut dyn FnMut(PartRef<'a, T>, bool) -> Result<(), Halted>;
type OnPair<'f, 'a, T> = &'f mut dyn FnMut(PartRef<'a, T>, PartRef<'a, T>, bool) -> Result<(), Option<Halted>>;
type Maker<'f, 'a, T> = &'f mut dyn FnMut(PartRef<'a, T>) -> Made<T>;

/// A value that is inside a `T`, or has a `T` inside.
pub struct Foreign<'a, T> {
    pub(crate) any: &'a dyn Any,
    methods: &'a ForeignMethods<T>,
    site: &'static Site,
}

/// The operations on one type of foreign value.
#[allow(clippy::type_complexity)]
pub struct ForeignMethods<T> {
    /// These methods again. A reference to them would need a lifetime that `T` outlives.
    again: fn(&()) -> &Self,
    id: fn() -> TypeId,
    view_id: fn() -> TypeId,
    name: fn() -> &'static str,
    is_var: fn(&dyn Any) -> bool,
    allocation: fn(&dyn Any) -> Option<Allocation>,
    each: for<'a> fn(Foreign<'a, T>, OnPart<'_, 'a, T>) -> Result<(), Halted>,
    value: fn(&dyn Any) -> Value<'_>,
    fingerprint: fn(Foreign<'_, T>) -> Fingerprint,
    zip: for<'a> fn(Foreign<'a, T>, &'a dyn Any, OnPair<'_, 'a, T>) -> Result<(), Option<Halted>>,
    map: for<'a> fn(Foreign<'a, T>, Option<&mut Trail>, Maker<'_, 'a, T>) -> Local,
    duplicate: fn(&dyn Any) -> Local,
    shrunk: fn(&dyn Any) -> Option<Local>,
    free: fn(Local),
}

fn typed<X: 'static>(any: &dyn Any) -> &X {
    any.downcast_ref().unwrap_or_else(|| unreachable!("a value keeps its methods"))
}

impl<T: Walk + 'static> ForeignMethods<T> {
    /// Those that only look into an `X`, for the selection `C`.
    pub(super) const fn searching<C: Selection, V: View<X>, X: 'static>() -> Self {
        Self {
            again: |()| C::methods::<V, X, T>(),
            id: TypeId::of::<X>,
            view_id: view_id::<V, X>,
            name: core::any::type_name::<X>,
            is_var: |x| V::FACTS.var.is_some_and(|var| var == V::variant(typed(x))),
            allocation: |x| V::allocation(typed(x)),
            each: |x, f| by_walk::each::<C, V, X, T, _>(typed(x.any), x.site, f),
            value: |_| unreachable!("the value is only searched"),
            fingerprint: |_| unreachable!("the value is only searched"),
            zip: |_, _, _| unreachable!("the value is only searched"),
            map: |_, _, _| unreachable!("the value is only searched"),
            duplicate: |_| unreachable!("the value is only searched"),
            shrunk: |_| None,
            free: drop,
        }
    }

    /// Those that compare and copy it too. Each method that is compiled asks something of its leaves.
    pub(super) const fn storing<V: View<X>, X: 'static>() -> Self {
        Self {
            value: |x| Value::viewed::<V, X>(typed(x)),
            fingerprint: |x| {
                let top = by_walk::fingerprint::<AllSorts, V, X, T>(typed(x.any), x.site);
                Fingerprint { hash: top.hash ^ V::FACTS.type_hash, ..top }
            },
            zip: |x, y, f| by_walk::zip::<AllSorts, V, X, T, _>(typed(x.any), y.downcast_ref().ok_or(None)?, x.site, f),
            map: |x, trail, f| Box::new(by_walk::map::<AllSorts, V, X, T>(typed(x.any), x.site, trail, f)),
            duplicate: |x| Box::new(copy::<Whole<V>, X>(typed(x))),
            shrunk: |x| Some(Box::new(shrunk::<V, X>(typed(x))?)),
            free: |x| x.downcast::<X>().into_iter().for_each(|x| Whole::<V>::free(*x)),
            ..Self::searching::<AllSorts, V, X>()
        }
    }
}

impl<T> Clone for Foreign<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Foreign<'_, T> {}

impl<'a, T> Foreign<'a, T> {
    /// A link belongs to the site `around` it. Anything else is its own.
    #[inline]
    pub(super) fn new<C: Selection, V: View<X>, X: 'static>(x: &'a X, around: &'static Site) -> Self
    where
        T: Walk + 'static,
    {
        Self { any: x, methods: C::methods::<V, X, T>(), site: if V::COUNTED { around } else { Site::of::<V, X>() } }
    }

    pub(super) fn id(self) -> TypeId {
        (self.methods.id)()
    }

    pub(super) fn view_id(self) -> TypeId {
        (self.methods.view_id)()
    }

    pub(crate) fn is_var(self) -> bool {
        (self.methods.is_var)(self.any)
    }

    /// Where a link points.
    pub(super) fn allocation(self) -> Option<Allocation> {
        (self.methods.allocation)(self.any)
    }

    pub(crate) fn value(self) -> Value<'a> {
        (self.methods.value)(self.any)
    }

    pub(super) fn fingerprint(self) -> Fingerprint {
        (self.methods.fingerprint)(self)
    }

    pub(super) fn each(self, f: OnPart<'_, 'a, T>) -> Result<(), Halted> {
        (self.methods.each)(self, f)
    }

    pub(super) fn zip(self, other: Self, f: OnPair<'_, 'a, T>) -> Result<(), Option<Halted>> {
        (self.methods.zip)(self, other.any, f)
    }

    pub(super) fn map(self, trail: Option<&mut Trail>, f: Maker<'_, 'a, T>) -> Boxed<T> {
        self.like((self.methods.map)(self, trail, f))
    }

    pub(super) fn duplicate(self) -> Boxed<T> {
        self.like((self.methods.duplicate)(self.any))
    }

    pub(super) fn shrunk(self) -> Option<Boxed<T>> {
        (self.methods.shrunk)(self.any).map(|value| self.like(value))
    }

    fn like(self, value: Local) -> Boxed<T> {
        Boxed::at(self.site, self.methods.again, value)
    }
}

/// An owned foreign value. Its holder must `free` it.
///
/// It is `Send` and `Sync`, so that whatever holds parts is if `T` is. That does not follow from `T`:
/// the `_in` methods take values of any type. So a value that its site cannot vouch for stays bound to
/// the thread that made it.
pub struct Boxed<T> {
    /// The rare case is boxed, which makes every `Part` a word shorter.
    value: Result<Portable, Box<ThreadBound>>,
    methods: fn(&()) -> &ForeignMethods<T>,
    site: &'static Site,
}

impl<T> Boxed<T> {
    pub(super) fn new<X: Walk + 'static>(x: X) -> Self
    where
        T: Walk + 'static,
    {
        let Foreign { methods, site, .. } = Foreign::<T>::new::<AllSorts, X::View, X>(&x, Site::NONE);
        Self::at(site, methods.again, Box::new(x))
    }

    fn at(site: &'static Site, methods: fn(&()) -> &ForeignMethods<T>, value: Local) -> Self {
        Self { value: (site.portable)(value).map_err(|value| Box::new(ThreadBound::new(value))), methods, site }
    }

    pub(super) fn id(&self) -> TypeId {
        ((self.methods)(&()).id)()
    }

    pub(super) fn is_portable(&self) -> bool {
        self.value.is_ok()
    }

    /// `None` if it is bound to another thread.
    #[inline]
    pub(super) fn get(&self) -> Option<Foreign<'_, T>> {
        let any: &dyn Any = match &self.value {
            Ok(portable) => &**portable,
            Err(bound) => bound.valid().then(|| &****bound)?,
        };
        Some(Foreign { any, methods: (self.methods)(&()), site: self.site })
    }

    #[cold]
    pub(super) fn out_of_reach(&self) -> ! {
        panic!(
            "a `{}` that was stored on one thread is needed on another, and is not known to be `Send` and `Sync`; if it is, write `where Self: Send + Sync` on its type (for an `Arc`, on the type that holds it), with `Send + Sync` on each type parameter, and give an alias that hides the `Arc` a `shape`",
            ((self.methods)(&()).name)(),
        )
    }

    pub(super) fn into_any(self) -> Local {
        match self.value {
            Ok(portable) => portable,
            Err(bound) => bound.take(),
        }
    }

    /// A value that is bound to another thread is leaked.
    pub(super) fn free(self) {
        match self.get().map(|foreign| foreign.methods.free) {
            Some(free) => free(self.into_any()),
            None => core::mem::forget(self),
        }
    }
}

#[cfg(feature = "std-types")]
type ThreadBound = send_wrapper::SendWrapper<Local>;

/// Without `std`, threads cannot be told apart, so this is not `Send`.
#[cfg(not(feature = "std-types"))]
struct ThreadBound(Local);

#[cfg(not(feature = "std-types"))]
impl ThreadBound {
    fn new(value: Local) -> Self {
        Self(value)
    }

    fn valid(&self) -> bool {
        true
    }

    fn take(self) -> Local {
        self.0
    }
}

#[cfg(not(feature = "std-types"))]
impl core::ops::Deref for ThreadBound {
    type Target = Local;

    fn deref(&self) -> &Local {
        &self.0
    }
}
