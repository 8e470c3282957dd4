//! Small terms to hold the places of children.
//!
//! A node that is kept apart from its children is still a `T`, which is all that a hand-written type
//! can compare or copy, and so needs something in each place. One leaf serves for all if it is known to
//! be small. Otherwise each child gets a leaf of its own, so that a large one is copied only a few times.

use super::Children;

/// How far below a child a leaf is looked for.
pub(crate) const NEARBY: usize = 8;

pub(crate) struct Spares<T: Children> {
    best: Option<T>,
    /// Whether `best` is known to be small.
    small: bool,
}

impl<T: Children> Spares<T> {
    pub(crate) fn new() -> Self {
        Self { best: None, small: false }
    }

    /// A term to hold the place of `child`.
    pub(crate) fn instead_of(&mut self, child: &T) -> T {
        let leftmost = || core::iter::successors(Some(child), |term| term.try_each_child(Err).err());
        if !self.small {
            // The first search goes all the way, to find a leaf to fall back on.
            let reach = if self.best.is_some() { NEARBY } else { usize::MAX };
            if let Some(leaf) = leftmost().take(reach).last().filter(|leaf| leaf.try_each_child(Err).is_ok()) {
                let shrunk = leaf.__shrunk();
                self.small = shrunk.is_some();
                if !self.small && self.best.is_some() {
                    return leaf.clone_deep();
                }
                self.best.replace(shrunk.unwrap_or_else(|| leaf.clone_deep())).into_iter().for_each(T::drop_deep);
            }
        }
        self.best.as_ref().unwrap_or(child).clone_deep()
    }
}

impl<T: Children> Drop for Spares<T> {
    fn drop(&mut self) {
        // Such a leaf has no children, but may be deep in other types.
        self.best.take().into_iter().for_each(T::drop_deep);
    }
}
