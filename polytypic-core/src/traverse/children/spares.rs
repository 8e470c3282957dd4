//! Small terms to hold the places of children.
//!
//! A node that is kept apart from its children is still a `T`, which is all that a hand-written type
//! can compare or copy, and so needs something in each place. One leaf serves for all if it is known to
//! be small. Otherwise each child gets a leaf of its own, so that a large one is copied only a few times.

use crate::traverse::Children;

/// How many levels below a child, and how many nodes along each, a leaf is looked for.
const NEARBY: usize = 8;

/// A leaf near the top of `node`. `children` is `try_each_child` for such nodes.
pub(crate) fn nearby_leaf<N: Copy>(
    mut node: N,
    children: impl Fn(N, &mut dyn FnMut(N) -> Result<(), N>) -> Result<(), N>,
) -> Option<N> {
    let first_child = |node| children(node, &mut Err).err();
    for _ in 0..NEARBY {
        let (Some(first), mut left) = (first_child(node), NEARBY) else { return Some(node) };
        let last_tried = children(node, &mut |child| {
            left -= 1;
            if left == 0 || first_child(child).is_none() { Err(child) } else { Ok(()) }
        });
        node = last_tried.err().filter(|&child| first_child(child).is_none()).unwrap_or(first);
    }
    None
}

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
        if !self.small {
            let nearby = nearby_leaf(child, |term, f| term.try_each_child(f));
            // The first search goes all the way, to find a leaf to fall back on.
            let leftmost = core::iter::successors(Some(child), |term| term.try_each_child(Err).err());
            if let Some(leaf) = nearby.or_else(|| self.best.is_none().then(|| leftmost.last())?) {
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
