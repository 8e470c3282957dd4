//! Terms of several sorts. To the unifier, a term's *parts* are its children together with the
//! values inside it whose types have variables of their own. Those are handled through `dyn Sort`.

use alloc::boxed::Box;
use core::{any::Any, convert::Infallible, hash::Hasher};

use super::{Children, TopEq, by_walk};
use crate::{
    functor::{Own, copy},
    reflect::Value,
    view::{Fingerprint, Kept, Rule, Traits, View, Walk, enforce},
};

/// Which parts a traversal reports, and in what order.
pub trait Mode {
    /// Whether hash tables are visited in an order that a copy of the node shares.
    const STABLE: bool;

    #[inline]
    fn other<V: View<X>, X: 'static, T: Walk + 'static>(_: &X) -> Option<&dyn Sort<T>> {
        None
    }

    /// Compile-time checks on an `X` whose parts are about to be found, by walk or by sight.
    #[inline]
    fn check<T: Walk, X: Walk>() {}
    #[inline]
    fn check_sight<T: Walk>() {}
}

/// Children only.
pub struct OneSort;
/// Children only, for nodes that are stored apart from them.
pub struct SteadySort;
/// Children and other sorts, for nodes that are stored apart from them.
pub struct AllSorts;

impl Mode for OneSort {
    const STABLE: bool = false;
}

impl Mode for SteadySort {
    const STABLE: bool = true;

    #[inline]
    fn check<T: Walk, X: Walk>() {
        enforce::<PlainKeys<T>, X::View, X>();
    }
}

impl Mode for AllSorts {
    const STABLE: bool = true;

    #[inline]
    fn other<V: View<X>, X: 'static, T: Walk + 'static>(x: &X) -> Option<&dyn Sort<T>> {
        V::as_sort(x)
    }

    #[inline]
    fn check<T: Walk, X: Walk>() {
        SteadySort::check::<T, X>();
    }

    #[inline]
    fn check_sight<T: Walk>() {
        enforce::<OnlySort<T>, T::View, T>();
    }
}

struct PlainKeys<T>(T);
struct InKey<T>(T);
struct OnlySort<T>(T);

impl<T: Walk> Rule for PlainKeys<T> {
    fn keys<V: View<X>, X>() {
        enforce::<InKey<T>, V, X>();
    }
}

impl<T: Walk> Rule for InKey<T> {
    fn value<V: View<X>, X>() {
        const {
            assert!(
                V::ID != T::View::ID && V::VAR.is_none(),
                "this operation cannot put other terms in the keys of a map or set, since that could merge entries; use a `Vec`, or mark the field `#[regular(opaque)]` to compare it as a constant"
            );
        }
    }
}

impl<T: Walk> Rule for OnlySort<T> {
    fn value<V: View<X>, X>() {
        const {
            assert!(
                V::ID == T::View::ID || V::VAR.is_none(),
                "a term type that borrows can have only one sort of variable; make it own its data, or mark the field of the other sort `#[regular(opaque)]`"
            );
        }
    }
}

/// A part of a `T`.
pub enum Ref<'a, T> {
    Own(&'a T),
    Other(&'a dyn Sort<T>),
}

/// An owned part of a `T`. Its holder must `free` it.
pub enum Part<T> {
    Own(T),
    Other(Box<dyn Sort<T>>),
}

/// Says that the callback failed, and has kept the error.
pub struct Halted;

pub type OnPart<'f, 'a, T> = &'f mut dyn FnMut(Ref<'a, T>, bool) -> Result<(), Halted>;
pub type OnPair<'f, 'a, T> = &'f mut dyn FnMut(Ref<'a, T>, Ref<'a, T>, bool) -> Result<(), Option<Halted>>;

/// A value that is inside a `T`, or has a `T` inside.
pub trait Sort<T> {
    fn as_any(&self) -> &dyn Any;
    fn into_any(self: Box<Self>) -> Box<dyn Any>;
    fn value(&self) -> Value<'_>;
    fn is_var(&self) -> bool;
    fn fingerprint(&self, state: &mut dyn Hasher) -> Traits;
    fn each<'a>(&'a self, f: OnPart<'_, 'a, T>) -> Result<(), Halted>;
    fn zip<'a>(&'a self, other: &'a dyn Sort<T>, f: OnPair<'_, 'a, T>) -> Result<(), Option<Halted>>;
    fn map<'a>(&'a self, f: &mut dyn FnMut(Ref<'a, T>) -> Part<T>) -> Box<dyn Sort<T>>;
    fn duplicate(&self) -> Box<dyn Sort<T>>;
    fn free(self: Box<Self>);
}

impl<X: Walk + 'static, T: Walk + 'static> Sort<T> for X {
    fn as_any(&self) -> &dyn Any {
        self
    }

    fn into_any(self: Box<Self>) -> Box<dyn Any> {
        self
    }

    fn value(&self) -> Value<'_> {
        Value::of(self)
    }

    fn is_var(&self) -> bool {
        X::View::VAR == Some(X::View::variant(self))
    }

    fn fingerprint(&self, mut state: &mut dyn Hasher) -> Traits {
        state.write_u64(X::View::ID);
        Fingerprint::top::<X::View, X>(self, T::View::ID, &mut state)
    }

    fn each<'a>(&'a self, f: OnPart<'_, 'a, T>) -> Result<(), Halted> {
        by_walk::each::<AllSorts, X, T, _>(self, f)
    }

    fn zip<'a>(&'a self, other: &'a dyn Sort<T>, f: OnPair<'_, 'a, T>) -> Result<(), Option<Halted>> {
        by_walk::zip::<AllSorts, X, T, _>(self, other.as_any().downcast_ref().ok_or(None)?, f)
    }

    fn map<'a>(&'a self, f: &mut dyn FnMut(Ref<'a, T>) -> Part<T>) -> Box<dyn Sort<T>> {
        Box::new(by_walk::map::<AllSorts, X, T>(self, f))
    }

    fn duplicate(&self) -> Box<dyn Sort<T>> {
        Box::new(copy::<Kept<X::View>, X>(self))
    }

    fn free(self: Box<Self>) {
        Kept::<X::View>::free(*self);
    }
}

impl<T> Clone for Ref<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Ref<'_, T> {}

impl<'a, T> Ref<'a, T> {
    /// `x`, which may be a `T` or anything else.
    pub(crate) fn new<X: Walk + 'static>(x: &'a X) -> Self
    where
        T: Walk + 'static,
    {
        crate::walk::cast(x).map_or(Self::Other(x), Self::Own)
    }

    #[inline]
    pub(crate) fn own(self) -> Option<&'a T> {
        match self {
            Self::Own(term) => Some(term),
            Self::Other(_) => None,
        }
    }

    pub(crate) fn downcast<X: 'static>(self) -> Option<&'a X>
    where
        T: 'static,
    {
        match self {
            Self::Own(term) => crate::walk::cast(term),
            Self::Other(other) => other.as_any().downcast_ref(),
        }
    }

    #[inline]
    pub(crate) fn sort(self) -> Option<core::any::TypeId> {
        match self {
            Self::Own(_) => None,
            Self::Other(other) => Some(other.as_any().type_id()),
        }
    }

    /// Tells this part from all others that are alive. A struct has its first field's address.
    #[inline]
    pub(crate) fn address(self) -> Address {
        let address = match self {
            Self::Own(term) => core::ptr::from_ref(term).addr(),
            Self::Other(other) => core::ptr::from_ref(other).addr(),
        };
        (address, self.sort())
    }
}

pub(crate) type Address = (usize, Option<core::any::TypeId>);

impl<'a, T: TopEq> Ref<'a, T> {
    #[inline]
    pub(crate) fn fingerprint(self, state: &mut impl Hasher) -> Traits {
        match self {
            Self::Own(term) => term.__fingerprint(state),
            Self::Other(other) => other.fingerprint(state),
        }
    }

    /// Calls `f` on each part, and says whether the part may be shared.
    #[inline]
    pub(crate) fn try_each<E>(self, mut f: impl FnMut(Self, bool) -> Result<(), E>) -> Result<(), E> {
        match self {
            Self::Own(term) => term.__each_part::<AllSorts, E>(f),
            Self::Other(other) => {
                let mut result = Ok(());
                let _ =
                    other.each(&mut |part, shared| f(part, shared).map_err(|error| (result = Err(error), Halted).1));
                result
            }
        }
    }

    #[inline]
    pub(crate) fn each(self, mut f: impl FnMut(Self, bool)) {
        let Ok(()) = self.try_each::<Infallible>(|part, shared| {
            f(part, shared);
            Ok(())
        });
    }

    /// Pairs the parts, in the order of `self`. Fails with `E::default()` unless the nodes are top-equal.
    #[inline]
    pub(crate) fn zip<E: Default>(
        self,
        other: Self,
        mut f: impl FnMut(Self, Self, bool) -> Result<(), E>,
    ) -> Result<(), E> {
        match (self, other) {
            (Self::Own(a), Self::Own(b)) => a.__zip_parts::<AllSorts, E>(b, f),
            (Self::Other(a), Self::Other(b)) => {
                let mut failure = None;
                a.zip(b, &mut |a, b, shared| f(a, b, shared).map_err(|error| (failure = Some(error), Some(Halted)).1))
                    .map_err(|_| failure.unwrap_or_default())
            }
            _ => Err(E::default()),
        }
    }

    #[inline]
    pub(crate) fn top_eq(self, other: Self) -> bool {
        self.zip::<()>(other, |_, _, _| Ok(())).is_ok()
    }

    #[inline]
    pub(crate) fn map(self, mut f: impl FnMut(Self) -> Part<T>) -> Part<T> {
        match self {
            Self::Own(term) => Part::Own(term.__map_parts::<AllSorts>(f)),
            Self::Other(other) => Part::Other(other.map(&mut f)),
        }
    }
}

impl<T: Children> Ref<'_, T> {
    #[inline]
    pub(crate) fn duplicate(self) -> Part<T> {
        match self {
            Self::Own(term) => Part::Own(term.clone_deep()),
            Self::Other(other) => Part::Other(other.duplicate()),
        }
    }
}

impl<T> Part<T> {
    #[inline]
    pub(crate) fn as_ref(&self) -> Ref<'_, T> {
        match self {
            Self::Own(term) => Ref::Own(term),
            Self::Other(other) => Ref::Other(&**other),
        }
    }

    /// The `T` that this is known to be: a part is only ever replaced by one of its own sort.
    #[inline]
    pub(crate) fn own(self) -> T {
        match self {
            Self::Own(term) => term,
            Self::Other(_) => unreachable!("a part keeps its sort"),
        }
    }

    /// The `X` that this is known to be.
    #[inline]
    pub(crate) fn downcast<X: 'static>(self) -> X
    where
        T: 'static,
    {
        let found = match self {
            Self::Own(term) => crate::walk::cast_mut::<Option<X>>(&mut Some(term)).and_then(Option::take),
            Self::Other(other) => other.into_any().downcast().ok().map(|x| *x),
        };
        found.unwrap_or_else(|| unreachable!("a part keeps its sort"))
    }

    pub(crate) fn free(self)
    where
        T: Children,
    {
        match self {
            Self::Own(term) => term.drop_deep(),
            Self::Other(other) => other.free(),
        }
    }
}
