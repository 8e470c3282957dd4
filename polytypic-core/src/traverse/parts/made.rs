//! Building terms that share what they repeat.
//!
//! A part that is needed several times is built once. Where it goes behind an `Rc` or `Arc`, every use
//! gets the same pointer. Anywhere else it is copied, and a copy shares what is behind such pointers.

use alloc::{boxed::Box, rc::Rc};
use core::{cell::OnceCell, hash::Hash};

use crate::{
    base::FastMap,
    shape::{FreeAndCopy, Local, View, Whole},
    traverse::{Children, Part},
};

/// What goes in the place of a part. Its holder must use it or `free` it.
pub enum Made<T> {
    /// A part that is used only here.
    Once(Part<T>),
    /// One that is used in other places too.
    Repeated(Rc<Repeated<T>>),
}

/// A counted pointer, and how to free it.
type FirstPointer = (Local, fn(Local));

/// A part with several uses.
pub struct Repeated<T> {
    part: Option<Part<T>>,
    /// The first pointer that was made to a copy of it.
    pointer: OnceCell<FirstPointer>,
    /// These are here so that a type that only maps its children is not asked to be copied whole.
    duplicate: fn(&Part<T>) -> Part<T>,
    free: fn(Part<T>),
}

impl<T> Drop for Repeated<T> {
    fn drop(&mut self) {
        self.pointer.take().into_iter().for_each(|(pointer, free)| free(pointer));
        self.part.take().into_iter().for_each(self.free);
    }
}

impl<T> Repeated<T> {
    pub(crate) fn new(part: Part<T>) -> Rc<Self>
    where
        T: Children,
    {
        let duplicate = |part: &Part<T>| part.as_ref().duplicate();
        Rc::new(Self { part: Some(part), pointer: OnceCell::new(), duplicate, free: Part::free })
    }

    /// The last use takes the part itself.
    fn into_part(mut self: Rc<Self>) -> Part<T> {
        let last = Rc::get_mut(&mut self).and_then(|last| last.part.take());
        last.or_else(|| self.part.as_ref().map(self.duplicate)).unwrap_or_else(|| unreachable!("it has a part"))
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
    pub(crate) fn into_part(self) -> Part<T> {
        match self {
            Self::Once(part) => part,
            Self::Repeated(repeated) => repeated.into_part(),
        }
    }

    /// The part behind a counted pointer of view `W`, which `new` makes.
    #[inline]
    pub(crate) fn into_pointer<W: View<P>, P: Clone + 'static>(self, new: impl FnOnce(Part<T>) -> P) -> P {
        let repeated = match self {
            Self::Once(part) => return new(part),
            Self::Repeated(repeated) => repeated,
        };
        if let Some(pointer) = repeated.pointer.get().and_then(|(pointer, _)| pointer.downcast_ref::<P>()) {
            return pointer.clone();
        }
        let pointer = new(Rc::clone(&repeated).into_part());
        let free: fn(Local) =
            |pointer| pointer.downcast::<P>().into_iter().for_each(|pointer| Whole::<W>::free(*pointer));
        repeated.pointer.get_or_init(|| (Box::new(pointer.clone()), free));
        pointer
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
pub(crate) struct Uses<K, T>(FastMap<K, (usize, Saved<T>)>);

type Saved<T> = Option<Rc<Repeated<T>>>;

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
        let (left, built) = self.0.get_mut(key).ok_or(false)?;
        *left = left.saturating_sub(1);
        if *left == 0 { built.take() } else { built.clone() }.map(Made::Repeated).ok_or(*left > 0)
    }

    pub(crate) fn keep(&mut self, key: K, part: Part<T>) -> Made<T> {
        Made::Repeated(self.0.entry(key).or_default().1.insert(Repeated::new(part)).clone())
    }
}
