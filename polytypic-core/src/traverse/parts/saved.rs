//! Counted pointers of any type, put by for later.

use alloc::{boxed::Box, rc::Rc};

use crate::{
    base::{Held, hold},
    shape::{Counted, Local, View, free},
    traverse::{Part, Repeated},
};

/// Something shared that holds `T`s, and is freed without native recursion.
pub enum Saved<T> {
    /// A counted pointer to anything that is `'static`.
    Pointer(Held<Local, fn(Local)>),
    /// One straight to a `T`, which need not be, and how to free that.
    Counted(Option<Counted<T>>, fn(Part<T>)),
    /// A term that may or may not go behind one.
    Term(Rc<Repeated<T>>),
}

impl<T> Saved<T> {
    pub(crate) fn pointer<W: View<P>, P: 'static>(pointer: P) -> Self {
        Self::Pointer(hold(Box::new(pointer), |any| any.downcast().into_iter().for_each(|x| free::<W, P>(*x))))
    }

    pub(crate) fn counted(pointer: Counted<T>, free: fn(Part<T>)) -> Self {
        Self::Counted(Some(pointer), free)
    }

    pub(crate) fn as_pointer<P: 'static>(&self) -> Option<&P> {
        if let Self::Pointer(pointer) = self { pointer.get().downcast_ref() } else { None }
    }

    pub(crate) fn as_term(&self) -> Option<&Rc<Repeated<T>>> {
        if let Self::Term(term) = self { Some(term) } else { None }
    }

    pub(crate) fn as_counted(&self) -> Option<&Counted<T>> {
        if let Self::Counted(pointer, _) = self { pointer.as_ref() } else { None }
    }
}

impl<T> Drop for Saved<T> {
    fn drop(&mut self) {
        if let Self::Counted(pointer, free) = self {
            pointer.take().and_then(Counted::release).map(Part::Term).into_iter().for_each(free);
        }
    }
}
