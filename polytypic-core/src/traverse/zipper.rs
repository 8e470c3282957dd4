//! A cursor into a term.

use alloc::vec::Vec;
use core::{
    fmt::{self, Debug},
    mem::{replace, swap},
    ops::Deref,
};

use crate::{
    shape::Trail,
    traverse::{Children, Detached, Made, Spares, each_child_mut},
};

/// A term, opened up at one of its subterms: the *focus*.
///
/// Moving down or up takes time in the number of children, and moving sideways constant time.
/// Subterms are moved, never copied; while a child is out, a small leaf holds its place.
/// A move that is not possible returns `false` and changes nothing.
///
#[doc = example!(Expr)]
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
    path: Vec<Tier>,
    /// Leaves that have held places before, and where to get more.
    idle: Vec<T>,
    spares: Spares<T>,
}

/// Where in `terms` an ancestor's children start, and which of them is on the way to the focus.
#[derive(Clone, Copy)]
struct Tier {
    first: usize,
    current: usize,
}

impl<T: Children> Zipper<T> {
    /// Focuses on the whole term.
    pub fn new(term: T) -> Self {
        Self { terms: alloc::vec![term], path: Vec::new(), idle: Vec::new(), spares: Spares::new() }
    }

    fn at(&self) -> usize {
        self.path.last().map_or(0, |tier| tier.current)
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

    /// Which of its parent's children the focus is, counting from 0. The root has no index.
    pub fn index(&self) -> Option<usize> {
        self.path.last().map(|tier| tier.current - tier.first)
    }

    /// The parent of the focus, with the changes made so far. It is put together for as long as it is lent, which
    /// takes time in the number of its children.
    ///
    #[doc = example!(Expr)]
    /// let mut zipper = polytypic::Zipper::new(add(lit(1), lit(2)));
    /// assert!(zipper.parent().is_none() && zipper.down() && zipper.right());
    /// zipper.replace(lit(7));
    /// assert_eq!(zipper.parent().as_deref(), Some(&add(lit(1), lit(7))));
    /// assert_eq!((zipper.focus(), zipper.index()), (&lit(7), Some(1)));
    /// ```
    pub fn parent(&mut self) -> Option<impl Deref<Target = T>> {
        let index = self.index()?;
        self.up();
        Some(LentParent { zipper: self, index })
    }

    /// Puts `term` in the place of the focus, and returns what was there.
    pub fn replace(&mut self, term: T) -> T {
        replace(self.focus_mut(), term)
    }

    /// Moves to the first child.
    pub fn down(&mut self) -> bool {
        let (at, first, mut count) = (self.at(), self.terms.len(), 0);
        let _ = self.terms[at].__each_part::<Detached, ()>(|child, _| {
            count += 1;
            if let Some(child) = child.own().filter(|_| self.idle.len() < count) {
                self.idle.push(self.spares.instead_of(child));
            }
            Ok(())
        });
        if count == 0 {
            return false;
        }
        self.terms.extend(self.idle.drain(self.idle.len() - count..));
        self.exchange(at, first);
        self.path.push(Tier { first, current: first });
        true
    }

    /// Moves to the parent.
    pub fn up(&mut self) -> bool {
        let Some(Tier { first, .. }) = self.path.pop() else { return false };
        self.exchange(self.at(), first);
        self.idle.extend(self.terms.drain(first..));
        true
    }

    /// Swaps the children of the term at `parent` with the terms from `first` on. On the way down this
    /// unshares the parent, so nothing is copied, or changes its order, before the way back.
    fn exchange(&mut self, parent: usize, first: usize) {
        let (above, outside) = self.terms.split_at_mut(first);
        let mut outside = outside.iter_mut();
        each_child_mut(&mut above[parent], |child| outside.next().into_iter().for_each(|other| swap(other, child)));
    }

    /// Moves to the sibling before.
    pub fn left(&mut self) -> bool {
        self.path.last_mut().filter(|tier| tier.current > tier.first).map(|tier| tier.current -= 1).is_some()
    }

    /// Moves to the sibling after.
    pub fn right(&mut self) -> bool {
        self.path.last_mut().filter(|tier| tier.current + 1 < self.terms.len()).map(|tier| tier.current += 1).is_some()
    }

    /// The whole term, with the changes made.
    pub fn rebuild(mut self) -> T {
        while self.up() {}
        self.terms.swap_remove(0)
    }
}

/// A zipper that has gone up, and will go back down to the child at `index`.
struct LentParent<'z, T: Children> {
    zipper: &'z mut Zipper<T>,
    index: usize,
}

impl<T: Children> Deref for LentParent<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.zipper.focus()
    }
}

impl<T: Children> Drop for LentParent<'_, T> {
    fn drop(&mut self) {
        self.zipper.down();
        (0..self.index).for_each(|_| _ = self.zipper.right());
    }
}

impl<T: Children> Drop for Zipper<T> {
    fn drop(&mut self) {
        self.terms.drain(..).chain(self.idle.drain(..)).for_each(T::drop_deep);
    }
}

impl<T: Children> Clone for Zipper<T> {
    fn clone(&self) -> Self {
        let mut copy = Self { terms: Vec::new(), path: Vec::new(), idle: Vec::new(), spares: Spares::new() };
        // The terms of one level, in the order that the copy of their parent has, and the one to go on with.
        let (mut siblings, mut at) = (alloc::vec![0], 0);
        for (depth, tier) in self.path.iter().enumerate() {
            let mut trail = Trail::default();
            copy.terms.extend(siblings.iter().map(|&index| match &self.terms[index] {
                parent if index == at => {
                    parent.__map_parts::<Detached>(Some(&mut trail), |spare| Made::Once(spare.duplicate()))
                }
                other => other.clone_deep(),
            }));
            siblings = (tier.first..self.path.get(depth + 1).map_or(self.terms.len(), |next| next.first)).collect();
            trail.follow(&mut siblings);
            at = tier.current;
            let index = siblings.iter().take_while(|&&index| index != at).count();
            copy.path.push(Tier { first: tier.first, current: tier.first + index });
        }
        copy.terms.extend(siblings.iter().map(|&index| self.terms[index].clone_deep()));
        copy
    }
}

impl<T: Children> Debug for Zipper<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Zipper").field("depth", &self.depth()).field("index", &self.index()).finish_non_exhaustive()
    }
}
