//! A cursor into a term.

use alloc::vec::Vec;
use core::{
    fmt::{self, Debug},
    mem::{replace, swap},
};

use crate::{
    children::{Children, Ref, SteadySort, each_child_mut, first_leaf},
    unify::Table,
};

/// A term, opened up at one of its subterms: the *focus*.
///
/// Moving down or up takes time in the number of children, and moving sideways constant time.
/// Subterms are moved, never copied; while a child is out, a copy of a leaf holds its place.
/// A move that is not possible returns `false` and changes nothing.
///
#[doc = example!()]
/// let mut zipper = polytypic::Zipper::new(add(lit(1), neg(lit(2))));
/// assert!(zipper.down() && zipper.right() && zipper.down());
/// assert_eq!((zipper.focus(), zipper.depth()), (&lit(2), 2));
///
/// assert_eq!(zipper.replace(lit(7)), lit(2));
/// assert!(zipper.up() && zipper.left() && !zipper.left());
/// *zipper.focus_mut() = lit(0);
/// assert_eq!(zipper.rebuild(), add(lit(0), neg(lit(7))));
/// ```
pub struct Zipper<T: Children> {
    /// The root, then the children of each ancestor of the focus. An ancestor holds spares instead.
    terms: Vec<T>,
    path: Vec<Level>,
    /// Leaves to hold places with. The first is the one that is copied.
    spares: Vec<T>,
}

/// Where in `terms` an ancestor's children start, and which of them is on the way to the focus.
#[derive(Clone, Copy)]
struct Level {
    first: usize,
    current: usize,
}

impl<T: Children> Zipper<T> {
    /// Focuses on the whole term.
    pub fn new(term: T) -> Self {
        Self { terms: alloc::vec![term], path: Vec::new(), spares: Vec::new() }
    }

    fn at(&self) -> usize {
        self.path.last().map_or(0, |level| level.current)
    }

    /// The subterm in focus.
    pub fn focus(&self) -> &T {
        &self.terms[self.at()]
    }

    /// The subterm in focus, to be changed.
    pub fn focus_mut(&mut self) -> &mut T {
        let at = self.at();
        &mut self.terms[at]
    }

    /// How many steps down from the root the focus is.
    pub fn depth(&self) -> usize {
        self.path.len()
    }

    /// Puts `term` in the place of the focus, and returns what was there.
    pub fn replace(&mut self, term: T) -> T {
        replace(self.focus_mut(), term)
    }

    /// Moves to the first child.
    pub fn down(&mut self) -> bool {
        let (at, first, count) = (self.at(), self.terms.len(), self.focus().children().len());
        if count == 0 {
            return false;
        }
        if self.spares.is_empty() {
            self.spares.push(first_leaf(&self.terms[at]).clone_deep());
        }
        while self.spares.len() <= count {
            self.spares.push(self.spares[0].clone_deep());
        }
        self.terms.extend(self.spares.drain(self.spares.len() - count..));
        self.exchange(at, first);
        self.path.push(Level { first, current: first });
        true
    }

    /// Moves to the parent.
    pub fn up(&mut self) -> bool {
        let Some(Level { first, .. }) = self.path.pop() else { return false };
        self.exchange(self.at(), first);
        self.spares.extend(self.terms.drain(first..));
        true
    }

    /// Swaps the children of the term at `parent` with the terms from `first` on.
    fn exchange(&mut self, parent: usize, first: usize) {
        let (above, outside) = self.terms.split_at_mut(first);
        let (parent, mut places) = (&mut above[parent], Table::default());
        // Once nothing is shared, children stay where they are, and can be found by address. They are
        // numbered in the order that a copy of the zipper's hash tables would have too.
        each_child_mut(parent, |_| ());
        let _ = parent.__each_part::<SteadySort, ()>(|child, _| {
            places.insert(child.address(), places.len());
            Ok(())
        });
        each_child_mut(parent, |child| swap(&mut outside[places[&Ref::Own(child).address()]], child));
    }

    /// Moves to the sibling before.
    pub fn left(&mut self) -> bool {
        self.path.last_mut().filter(|level| level.current > level.first).map(|level| level.current -= 1).is_some()
    }

    /// Moves to the sibling after.
    pub fn right(&mut self) -> bool {
        self.path
            .last_mut()
            .filter(|level| level.current + 1 < self.terms.len())
            .map(|level| level.current += 1)
            .is_some()
    }

    /// The whole term, with the changes made.
    pub fn rebuild(mut self) -> T {
        while self.up() {}
        self.terms.swap_remove(0)
    }
}

impl<T: Children> Drop for Zipper<T> {
    fn drop(&mut self) {
        self.terms.drain(..).chain(self.spares.drain(..)).for_each(T::drop_deep);
    }
}

impl<T: Children> Clone for Zipper<T> {
    fn clone(&self) -> Self {
        let mut copy = Self { terms: Vec::new(), path: self.path.clone(), spares: Vec::new() };
        copy.terms.extend(self.terms.iter().map(T::clone_deep));
        copy.spares.extend(self.spares.first().map(T::clone_deep));
        copy
    }
}

impl<T: Children> Debug for Zipper<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let index = self.path.last().map(|level| level.current - level.first);
        f.debug_struct("Zipper").field("depth", &self.depth()).field("index", &index).finish_non_exhaustive()
    }
}
