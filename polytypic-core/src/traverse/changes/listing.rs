//! Changing the children of a type that cannot be searched by `TypeId`: one that borrows, or is written by hand.
//!
//! The changes are listed first. If there are any, the node is mapped.

use alloc::vec::Vec;
use core::{convert::Infallible, mem::replace};

use super::{Changer, Meeting, SharedKey};
use crate::{
    base::{Held, hold, hold_place, infallible},
    shape::{FreeAndCopy, Walk, Whole},
    traverse::{
        Children, Duplicate, Made, OneSort, Part, PartRef, Repeated, Saved, Visible,
        children::by_sight::{self, Holder},
        each_child_mut,
    },
};

type Indexed<T> = Vec<(usize, Made<T>)>;

/// What replaces each child that has changed, by its index.
struct Changes<T> {
    found: Held<Indexed<T>, fn(Indexed<T>)>,
    passed: usize,
}

impl<T: Children> Changes<T> {
    #[inline]
    fn new() -> Self {
        Self { found: hold(Vec::new(), |all| all.into_iter().for_each(|(_, made)| made.free())), passed: 0 }
    }

    #[inline]
    fn push(&mut self, made: Option<Made<T>>) {
        self.found.get_mut().extend(made.map(|made| (self.passed, made)));
        self.passed += 1;
    }

    /// Gives `map` a function that says what goes in each place in turn, unless nothing has changed.
    #[inline]
    fn apply(mut self, duplicate: Duplicate<T>, map: impl FnOnce(&mut dyn FnMut() -> Made<T>) -> T) -> Option<T> {
        let (found, mut places) = (self.found.get_mut(), 0..);
        found.reverse();
        (!found.is_empty()).then(|| {
            map(&mut || {
                let place = places.next();
                found.pop_if(|(index, _)| Some(*index) == place).map_or(Made::Unchanged(duplicate), |(_, made)| made)
            })
        })
    }
}

#[inline]
fn changed<T: Children, C: Changer<T>>(child: &T, changer: &mut C) -> Result<Option<T>, C::Error> {
    let mut new = hold_place(T::drop_deep);
    changer.child(child, new.place())?;
    Ok(new.take_any())
}

/// Such a type does not show what it shares, so it is taken for a tree.
pub(in crate::traverse) fn by_hand<T: Children, C: Changer<T>>(
    term: &T,
    changer: &mut C,
) -> Result<Option<T>, C::Error> {
    if C::EVERY_POINTER {
        // It has none to show.
        return Ok(None);
    }
    let mut changes = Changes::new();
    term.try_each_child(|child| changed(child, changer).map(|new| changes.push(new.map(Made::own))))?;
    Ok(changes.apply(|part| part.duplicate(), |next| term.__map_parts::<OneSort>(None, |_| next())))
}

#[inline]
pub(super) fn by_sight<T: Visible<T> + Children, C: Changer<T>>(
    term: &T,
    changer: &mut C,
) -> Result<Option<T>, C::Error> {
    by_sight::check::<OneSort, T>();
    let mut changes = Changes::new();
    by_sight::each(term, |child, shared, holder| {
        let is_remembered = shared || C::EVERY_POINTER && holder.is_some();
        changes.push(if is_remembered {
            shared_child(child, shared, holder, changer)?
        } else {
            changed(child, changer)?.map(Made::own)
        });
        Ok(())
    })?;
    Ok(changes.apply(duplicate::<T, C>, |next| by_sight::map::<T, C::Policy>(term, None, |_| next())))
}

/// A pointer to anything but a `T` cannot be put by, so it is the children behind it that are remembered.
fn shared_child<T: Walk + Children, C: Changer<T>>(
    child: &T,
    is_shared: bool,
    holder: Holder<'_, T>,
    changer: &mut C,
) -> Result<Option<Made<T>>, C::Error> {
    let key = SharedKey::of_child(child.__identity());
    let ticket = match changer.recall(Meeting { key, is_shared, is_single: true }) {
        Ok(known) => return Ok(known.and_then(Saved::as_term).cloned().map(Made::Repeated)),
        Err(ticket) => ticket,
    };
    let new = changed(child, changer)?.map(|new| Repeated::copied_by(duplicate::<T, C>, Part::Term(new)));
    changer.remember(
        ticket,
        || holder.map(|pointer| Saved::counted(pointer(), Part::free)),
        new.clone().map(Saved::Term),
    );
    Ok(new.map(Made::Repeated))
}

fn duplicate<T: Walk, C: Changer<T>>(child: PartRef<'_, T>) -> Part<T> {
    Part::Term(infallible(Whole::<T::View>::dup::<C::Policy>(child.same_sort())))
}

/// A node with a shared child is copied, if it changes at all.
#[inline]
pub(super) fn update<T: Visible<T> + Children, C: Changer<T, Error = Infallible>>(term: &mut T, changer: &mut C) {
    if by_sight::each(term, |_, shared, _| if shared { Err(()) } else { Ok(()) }).is_ok() {
        each_child_mut(term, |child| changer.own_child(child));
    } else if let Some(new) = infallible(by_sight(term, changer)) {
        replace(term, new).drop_deep();
    }
}
