//! Building terms that share what they repeat.
//!
//! A part that is needed several times is built once. Where it goes behind an `Rc` or `Arc`, every use
//! gets the same pointer. Anywhere else it is copied, and a copy shares what is behind such pointers.

use alloc::rc::Rc;
use core::{cell::OnceCell, hash::Hash};

use crate::{
    base::FastMap,
    shape::{Counted, View},
    traverse::{Children, Part, PartRef, Saved},
};

/// How a part is copied. It goes with the data, so that a type that only maps its children is not asked to be
/// copied whole.
pub(crate) type Duplicate<T> = fn(PartRef<'_, T>) -> Part<T>;

/// What goes in the place of a part. Its holder must use it or `free` it.
pub enum Made<T> {
    /// A part that is used only here.
    Once(Part<T>),
    /// One that is used in other places too.
    Repeated(Rc<Repeated<T>>),
    /// What was there: the same counted pointer, or else a copy.
    Unchanged(Duplicate<T>),
}

/// A part with several uses.
pub struct Repeated<T> {
    part: Option<Part<T>>,
    /// The first pointer that was made to a copy of it.
    pointer: OnceCell<Saved<T>>,
    duplicate: Duplicate<T>,
    free: fn(Part<T>),
}

impl<T> Drop for Repeated<T> {
    fn drop(&mut self) {
        self.pointer.take();
        self.part.take().into_iter().for_each(self.free);
    }
}

impl<T: Children> Repeated<T> {
    pub(crate) fn new(part: Part<T>) -> Rc<Self> {
        Self::copied_by(|part| part.duplicate(), part)
    }

    pub(crate) fn copied_by(duplicate: Duplicate<T>, part: Part<T>) -> Rc<Self> {
        Rc::new(Self { part: Some(part), pointer: OnceCell::new(), duplicate, free: Part::free })
    }

    /// A part that there is already a pointer to.
    pub(crate) fn behind(pointer: Saved<T>, part: Part<T>) -> Rc<Self> {
        let repeated = Self::new(part);
        repeated.pointer.get_or_init(|| pointer);
        repeated
    }
}

impl<T> Repeated<T> {
    /// The last use takes the part itself.
    fn into_part(mut self: Rc<Self>) -> Part<T> {
        let last = Rc::get_mut(&mut self).and_then(|last| last.part.take());
        let copy = || self.part.as_ref().map(|part| (self.duplicate)(part.as_ref()));
        last.or_else(copy).unwrap_or_else(|| unreachable!("it has a part"))
    }
}

impl<T> From<Part<T>> for Made<T> {
    #[inline]
    fn from(part: Part<T>) -> Self {
        Self::Once(part)
    }
}

impl<T> Made<T> {
    #[inline]
    pub(crate) fn own(term: T) -> Self {
        Self::Once(Part::Term(term))
    }

    #[inline]
    pub(crate) fn unchanged() -> Self
    where
        T: Children,
    {
        Self::Unchanged(|part| part.duplicate())
    }

    #[inline]
    pub(crate) fn is_new(&self) -> bool {
        !matches!(self, Self::Unchanged(_))
    }

    /// The part, which is known to be new.
    #[inline]
    pub(crate) fn into_part(self) -> Part<T> {
        match self {
            Self::Once(part) => part,
            Self::Repeated(repeated) => repeated.into_part(),
            Self::Unchanged(_) => unreachable!("the part is new"),
        }
    }

    /// The part that goes in the place of `old`.
    #[inline]
    pub(crate) fn instead_of(self, old: PartRef<'_, T>) -> Part<T> {
        if let Self::Unchanged(duplicate) = self { duplicate(old) } else { self.into_part() }
    }

    /// The counted pointer of view `W` that goes in the place of `old`. If it is a new one, `new` makes it.
    #[inline]
    pub(crate) fn into_pointer<W: View<P>, P: Clone + 'static>(self, old: &P, new: impl FnOnce(Part<T>) -> P) -> P {
        let save = |pointer, _| Saved::pointer::<W, P>(pointer);
        self.into_shared(new, |saved| saved.as_pointer().cloned(), save).unwrap_or_else(|| old.clone())
    }

    /// The same for a type that is not `'static`, except that it is `None` if the old pointer stays. One that was
    /// made before is used again if it `fits`.
    #[inline]
    pub(crate) fn into_counted(
        self,
        fits: impl FnOnce(&Counted<T>) -> bool,
        new: impl FnOnce(T) -> Counted<T>,
    ) -> Option<Counted<T>> {
        self.into_shared(
            |part| new(part.own()),
            |saved| saved.as_counted().filter(move |pointer| fits(pointer)).cloned(),
            Saved::counted,
        )
    }

    #[inline]
    fn into_shared<P: Clone>(
        self,
        new: impl FnOnce(Part<T>) -> P,
        load: impl FnOnce(&Saved<T>) -> Option<P>,
        save: impl FnOnce(P, fn(Part<T>)) -> Saved<T>,
    ) -> Option<P> {
        let repeated = match self {
            Self::Once(part) => return Some(new(part)),
            Self::Repeated(repeated) => repeated,
            Self::Unchanged(_) => return None,
        };
        repeated.pointer.get().and_then(load).or_else(|| {
            let pointer = new(Rc::clone(&repeated).into_part());
            repeated.pointer.get_or_init(|| save(pointer.clone(), repeated.free));
            Some(pointer)
        })
    }

    /// Another use of it.
    pub(crate) fn share(&mut self) -> Self
    where
        T: Children,
    {
        let repeated = match core::mem::replace(self, Self::unchanged()) {
            Self::Once(part) => Repeated::new(part),
            Self::Repeated(repeated) => repeated,
            unchanged @ Self::Unchanged(_) => return unchanged,
        };
        *self = Self::Repeated(repeated.clone());
        Self::Repeated(repeated)
    }

    pub(crate) fn free(self)
    where
        T: Children,
    {
        if let Self::Once(part) = self {
            part.free();
        }
    }
}

/// How many uses of each part are to come, so that none is copied needlessly.
pub(crate) struct Uses<K, T>(FastMap<K, (usize, Option<Made<T>>)>);

impl<K: Hash + Eq, T: Children> Uses<K, T> {
    pub(crate) fn new() -> Self {
        Self(FastMap::default())
    }

    /// Notes a use, and says whether it is the first.
    pub(crate) fn note(&mut self, key: K) -> bool {
        let (left, _) = self.0.entry(key).or_default();
        *left += 1;
        *left == 1
    }

    /// Makes a use. If the part has yet to be built, says whether it should then be given to `keep`.
    #[inline]
    pub(crate) fn take(&mut self, key: &K) -> Result<Made<T>, bool> {
        if self.0.is_empty() {
            return Err(false);
        }
        let (left, built) = self.0.get_mut(key).ok_or(false)?;
        *left = left.saturating_sub(1);
        if *left == 0 { built.take() } else { built.as_mut().map(Made::share) }.ok_or(*left > 0)
    }

    pub(crate) fn keep(&mut self, key: K, made: Made<T>) -> Made<T> {
        self.0.entry(key).or_default().1.insert(made).share()
    }
}
