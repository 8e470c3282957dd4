//! A part of a `T`, borrowed or owned, and the one-layer operations on it.

use core::{any::TypeId, convert::Infallible};

use super::foreign::Halted;
use crate::{
    base::{cast, cast_mut, hold},
    shape::{Fingerprint, Site, Trail, Walk},
    traverse::{AllSorts, Boxed, Children, Foreign, Made, Selection, TopEq},
};

/// A part of a `T`.
pub enum PartRef<'a, T> {
    /// A child.
    Term(&'a T),
    /// A value of another type.
    Other(Foreign<'a, T>),
}

/// An owned part of a `T`. Its holder must `free` it.
pub enum Part<T> {
    /// A child.
    Term(T),
    /// A value of another type.
    Other(Boxed<T>),
}

/// Tells a part from all others that are alive. A struct has its first field's address, but not its type.
pub(crate) type Address = (usize, Option<TypeId>);

impl<T> Clone for PartRef<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for PartRef<'_, T> {}

/// A function that takes `impl Into<PartRef>` can have a copy for children alone, which gets them in a register and has
/// no code for other sorts.
impl<'a, T> From<&'a T> for PartRef<'a, T> {
    #[inline]
    fn from(term: &'a T) -> Self {
        Self::Term(term)
    }
}

impl<'a, T> PartRef<'a, T> {
    /// `x`, which may be a `T` or anything else.
    pub(crate) fn new<X: Walk + 'static>(x: &'a X) -> Self
    where
        T: Walk + 'static,
    {
        Self::selected::<AllSorts, X>(x)
    }

    pub(crate) fn selected<C: Selection, X: Walk + 'static>(x: &'a X) -> Self
    where
        T: Walk + 'static,
    {
        cast(x).map_or_else(|| Self::Other(Foreign::new::<C, X::View, X>(x, Site::NONE)), Self::Term)
    }

    #[inline]
    pub(crate) fn own(self) -> Option<&'a T> {
        match self {
            Self::Term(term) => Some(term),
            Self::Other(_) => None,
        }
    }

    pub(crate) fn downcast<X: 'static>(self) -> Option<&'a X>
    where
        T: 'static,
    {
        match self {
            Self::Term(term) => cast(term),
            Self::Other(other) => other.any.downcast_ref(),
        }
    }

    /// The `T` that this is known to be: a part is only ever replaced by one of its own sort.
    #[inline]
    pub(crate) fn same_sort(self) -> &'a T {
        let Self::Term(term) = self else { unreachable!("a part keeps its sort") };
        term
    }

    /// The `X` that this is known to be.
    pub(crate) fn same_type<X: 'static>(self) -> &'a X
    where
        T: 'static,
    {
        self.downcast().unwrap_or_else(|| unreachable!("a part keeps its sort"))
    }

    #[inline]
    pub(crate) fn sort(self) -> Option<TypeId> {
        match self {
            Self::Term(_) => None,
            Self::Other(other) => Some(other.id()),
        }
    }

    pub(crate) fn is_link(self) -> bool {
        matches!(self, Self::Other(other) if other.allocation().is_some())
    }

    /// Where this part lies.
    #[inline]
    pub(crate) fn place(self) -> Address {
        let address = match self {
            Self::Term(term) => core::ptr::from_ref(term).addr(),
            Self::Other(other) => core::ptr::from_ref(other.any).addr(),
        };
        (address, self.sort())
    }
}

impl<'a, T: Children> PartRef<'a, T> {
    /// What this part has in common with those that it is shared with.
    #[inline]
    pub(crate) fn identity(self) -> Address {
        match self {
            Self::Term(term) => (term.__identity(), None),
            Self::Other(other) => match other.allocation() {
                // Two declarations may mark different leaves behind one pointer.
                Some(link) => (link.address, Some(other.view_id())),
                None => self.place(),
            },
        }
    }

    /// Calls `f` on each part, and says whether the part may be shared.
    #[inline]
    pub(crate) fn try_each<E>(self, f: impl FnMut(Self, bool) -> Result<(), E>) -> Result<(), E> {
        self.try_each_selected::<AllSorts, E>(f)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn try_each_selected<C: Selection, E>(
        self,
        mut f: impl FnMut(Self, bool) -> Result<(), E>,
    ) -> Result<(), E> {
        match self {
            Self::Term(term) => term.__each_part::<C, E>(f),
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

    /// A copy with `f` of each part in its place. The trail says in what order the copy has them.
    #[inline]
    pub(crate) fn map(self, trail: Option<&mut Trail>, mut f: impl FnMut(Self) -> Made<T>) -> Part<T> {
        match self {
            Self::Term(term) => Part::Term(term.__map_parts::<AllSorts>(trail, f)),
            Self::Other(other) => Part::Other(other.map(trail, &mut f)),
        }
    }

    /// The same, unless `f` leaves every part unchanged.
    #[inline]
    pub(crate) fn changed(self, mut f: impl FnMut(Self) -> Made<T>) -> Option<Part<T>> {
        let mut unchanged = 0usize;
        let first = self.try_each(|part, _| match f(part) {
            Made::Unchanged(_) => {
                unchanged += 1;
                Ok(())
            }
            made => Err(made),
        });
        let mut first = hold(Some(first.err()?), |first| first.into_iter().for_each(Made::free));
        Some(self.map(None, |part| match unchanged.checked_sub(1) {
            Some(fewer) => (unchanged = fewer, Made::unchanged()).1,
            None => first.get_mut().take().unwrap_or_else(|| f(part)),
        }))
    }

    #[inline]
    pub(crate) fn duplicate(self) -> Part<T> {
        match self {
            Self::Term(term) => Part::Term(term.clone_deep()),
            Self::Other(other) => Part::Other(other.duplicate()),
        }
    }

    /// A value of the same type that is known to be small.
    pub(crate) fn shrunk(self) -> Option<Part<T>> {
        match self {
            Self::Term(term) => term.__shrunk().map(Part::Term),
            Self::Other(other) => other.shrunk().map(Part::Other),
        }
    }
}

impl<T: TopEq> PartRef<'_, T> {
    #[inline]
    pub(crate) fn fingerprint(self) -> Fingerprint {
        match self {
            Self::Term(term) => term.__fingerprint::<AllSorts>(),
            Self::Other(other) => other.fingerprint(),
        }
    }

    /// Pairs the parts, in the order of `self`. Fails with `E::default()` unless the nodes are top-equal.
    #[inline]
    pub(crate) fn zip<E: Default>(
        self,
        other: Self,
        mut f: impl FnMut(Self, Self, bool) -> Result<(), E>,
    ) -> Result<(), E> {
        match (self, other) {
            (Self::Term(a), Self::Term(b)) => a.__zip_parts::<AllSorts, E>(b, f),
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
}

impl<T> Part<T> {
    /// `x`, which may be a `T` or anything else.
    pub(crate) fn new<X: Walk + 'static>(x: X) -> Self
    where
        T: Walk + 'static,
    {
        let mut x = Some(x);
        let term = cast_mut::<Option<T>>(&mut x).and_then(Option::take).map(Self::Term);
        term.or_else(|| x.map(|x| Self::Other(Boxed::new(x)))).unwrap_or_else(|| unreachable!("it is one or the other"))
    }

    #[inline]
    pub(crate) fn sort(&self) -> Option<TypeId> {
        match self {
            Self::Term(_) => None,
            Self::Other(other) => Some(other.id()),
        }
    }

    /// Whether any thread can use it, provided that it can use a `T`.
    pub(crate) fn is_portable(&self) -> bool {
        !matches!(self, Self::Other(other) if !other.is_portable())
    }

    /// `None` if it is bound to another thread.
    pub(crate) fn get(&self) -> Option<PartRef<'_, T>> {
        match self {
            Self::Term(term) => Some(PartRef::Term(term)),
            Self::Other(other) => other.get().map(PartRef::Other),
        }
    }

    #[inline]
    pub(crate) fn as_ref(&self) -> PartRef<'_, T> {
        match self {
            Self::Term(term) => PartRef::Term(term),
            Self::Other(other) => PartRef::Other(other.get().unwrap_or_else(|| other.out_of_reach())),
        }
    }

    /// The `T` that this is known to be: a part is only ever replaced by one of its own sort.
    #[inline]
    pub(crate) fn own(self) -> T {
        match self {
            Self::Term(term) => term,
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
            Self::Term(term) => cast_mut::<Option<X>>(&mut Some(term)).and_then(Option::take),
            Self::Other(other) => other.into_any().downcast().ok().map(|x| *x),
        };
        found.unwrap_or_else(|| unreachable!("a part keeps its sort"))
    }

    #[inline]
    pub(crate) fn free(self)
    where
        T: Children,
    {
        match self {
            Self::Term(term) => term.drop_deep(),
            Self::Other(other) => other.free(),
        }
    }
}
