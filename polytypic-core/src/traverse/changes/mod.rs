//! One layer of a pass: a node with some of its children changed, or the news that none has been.
//!
//! A [`Changer`] says what becomes of each child, and remembers what became of shared pointers. How it gets to
//! them depends on the node's type: by `walking` it, or by `listing` its children.
//!
//! What is made goes in an empty place, `new`, which the caller guards. Returning it would move it at every level, and
//! those moves take longer than all the rest.

mod listing;
mod walking;

use core::{any::TypeId, convert::Infallible};

pub(super) use self::{
    listing::by_hand,
    walking::{Viewed, anywhere},
};
use crate::{
    shape::{Policy, View, Walk},
    traverse::{Children, Operation, Saved, Visible},
};

/// What a pass does at the children of one node, from left to right.
pub trait Changer<T> {
    /// What ends it early.
    type Error;
    /// Whether what it copies must be known to be `Clone`.
    type Policy: Policy<Error = Infallible>;
    /// What it needs in order to `remember`.
    type Ticket;

    /// Whether it is asked to `recall` even the counted pointers that are not shared.
    const EVERY_POINTER: bool = false;

    /// Makes what replaces the next child, if anything does.
    fn child(&mut self, child: &T, new: &mut Option<T>) -> Result<(), Self::Error>;

    /// The same for a child with parts that are marked as leaves where it is, which `D` keeps out of. Only a pass
    /// inside a value is given any.
    #[inline]
    fn marked_child<D: ToChildren<T>>(&mut self, child: &T, new: &mut Option<T>) -> Result<(), Self::Error> {
        self.child(child, new)
    }

    /// Changes the next child in place.
    fn own_child(&mut self, _: &mut T) {
        unreachable!("this pass only borrows")
    }

    /// What replaced something shared, if anything did. The children in it are then passed over. It is an `Err`
    /// if that is not known, and the caller must go through them.
    fn recall(&mut self, shared: Meeting) -> Result<Option<&Saved<T>>, Self::Ticket>;

    /// Follows a `recall` that failed. While what `pin` gives is kept, nothing else can have that address.
    fn remember(&mut self, ticket: Self::Ticket, pin: impl FnOnce() -> Option<Saved<T>>, new: Option<Saved<T>>);
}

/// How a pass gets from a `T` to its children.
pub trait ToChildren<T> {
    /// Makes a `new` term, with its children changed.
    fn children<C: Changer<T>>(term: &T, new: &mut Option<T>, changer: &mut C) -> Result<(), C::Error>;
    /// Whether a term can be seen at a glance to have no children.
    fn is_bare(term: &T) -> bool;
}

/// Something shared that a pass has come to.
#[derive(Clone, Copy)]
pub struct Meeting {
    pub(crate) key: SharedKey,
    /// False only for a changer that asks for [`EVERY_POINTER`](Changer::EVERY_POINTER).
    pub(crate) is_shared: bool,
    /// Whether it is known to hold exactly one child.
    pub(crate) is_single: bool,
}

/// What tells one shared thing from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct SharedKey {
    pub(crate) address: usize,
    /// The type of the pointer. Two kinds may lead to one node, and what replaces one cannot replace the other.
    pointer: TypeId,
    /// [`Facts::marks`](crate::shape::Facts::marks), since a pass finds less behind a pointer that has leaves in it.
    marks: u64,
}

impl SharedKey {
    /// That of a pointer of type `X`.
    #[inline]
    fn of_pointer<V: View<X>, X: 'static>(address: usize) -> Self {
        Self { address, pointer: TypeId::of::<X>(), marks: V::FACTS.marks }
    }

    /// That of a child that is known by its own address.
    #[inline]
    fn of_child(address: usize) -> Self {
        Self { address, pointer: TypeId::of::<()>(), marks: 0 }
    }
}

/// `Children::__changed` for a derived type.
pub(super) struct Changed<'a, T, C>(pub(super) &'a T, pub(super) &'a mut Option<T>, pub(super) &'a mut C);

impl<T: Walk + Children, C: Changer<T>> Operation<T> for Changed<'_, T, C> {
    type Out = Result<(), C::Error>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn by_walk(self) -> Self::Out
    where
        T: 'static,
    {
        walking::children(self.0, self.1, self.2)
    }

    #[inline]
    fn by_sight(self) -> Self::Out
    where
        T: Visible<T>,
    {
        listing::by_sight(self.0, self.2).map(|new| *self.1 = new)
    }
}

/// `Children::__update` for a derived type.
pub(super) struct Update<'a, T, C>(pub(super) &'a mut T, pub(super) &'a mut C);

impl<T: Walk + Children, C: Changer<T, Error = Infallible>> Operation<T> for Update<'_, T, C> {
    type Out = ();

    #[inline]
    fn by_walk(self)
    where
        T: 'static,
    {
        walking::update(self.0, self.1);
    }

    #[inline]
    fn by_sight(self)
    where
        T: Visible<T>,
    {
        listing::update(self.0, self.1);
    }
}
