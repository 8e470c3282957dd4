//! Changing a term in a store, by adding the nodes that differ.

use alloc::vec::Vec;
use core::convert::Infallible;

use super::{
    Cycle, IdMap, Node, Store,
    cycle::{Halt, Lap},
    node::{map_ids, push_ids},
};
use crate::base::{guard, infallible};

/// Goes on at what `follow` gives for an id, if that is another. Otherwise it sees to the children, and then tries `rule`.
struct Rebuilding<'s, N: Node, S: ?Sized, Follow, Rule> {
    store: &'s mut S,
    done: IdMap<N::Id, N::Id>,
    /// The children of the nodes on the path. No node can stay borrowed while others are added.
    children: Vec<N::Id>,
    follow: Follow,
    rule: Rule,
}

impl<'s, N: Node, S: Store<N> + ?Sized, E, Follow, Rule> Rebuilding<'s, N, S, Follow, Rule>
where
    Follow: FnMut(&N) -> Option<N::Id>,
    Rule: FnMut(&mut S, N::Id) -> Result<Option<N::Id>, E>,
{
    fn run(store: &'s mut S, id: N::Id, follow: Follow, rule: Rule) -> Result<Result<N::Id, E>, Cycle<N::Id>> {
        let mut pass = Self { store, done: IdMap::default(), children: Vec::new(), follow, rule };
        Halt::nest(pass.rebuild(id, Lap::from(id)))
    }

    #[inline]
    fn once(&mut self, id: N::Id, parent: Lap<N::Id>) -> Result<N::Id, Halt<N::Id, E>> {
        if let Some(&new) = self.done.get(id) {
            return Ok(new);
        }
        self.rebuild(id, parent.down_to(id)?).inspect(|&new| self.done.insert(id, new))
    }

    fn rebuild(&mut self, id: N::Id, lap: Lap<N::Id>) -> Result<N::Id, Halt<N::Id, E>> {
        guard!(self.rebuild(id, lap));
        let (node, first) = (self.store.node(id), self.children.len());
        let other = (self.follow)(&node).filter(|&other| other != id);
        push_ids(&*node, &mut self.children);
        drop(node);
        if let Some(other) = other {
            return self.once(other, lap);
        }
        let mut has_changed = false;
        for index in first..self.children.len() {
            let child = self.children[index];
            has_changed |= self.once(child, lap)? != child;
        }
        self.children.truncate(first);
        let id = if has_changed { self.add_changed(id) } else { id };
        Ok((self.rule)(self.store, id).map_err(Halt::Callback)?.unwrap_or(id))
    }

    /// A node that is made on demand may have its children in another order this time.
    #[inline(never)]
    fn add_changed(&mut self, id: N::Id) -> N::Id {
        let node = map_ids(self.store, id, |child| self.done.get(child).copied().unwrap_or(child));
        self.store.add(node)
    }
}

#[inline]
pub(super) fn rewritten<N: Node, S: Store<N> + ?Sized, E>(
    store: &mut S,
    id: N::Id,
    rule: impl FnMut(&mut S, N::Id) -> Result<Option<N::Id>, E>,
) -> Result<Result<N::Id, E>, Cycle<N::Id>> {
    Rebuilding::run(store, id, |_: &N| None, rule)
}

/// The term, with what `replace` gives in the place of each variable. That goes on into the replacement.
pub(crate) fn substituted<N: Node, S: Store<N> + ?Sized>(
    store: &mut S,
    id: N::Id,
    replace: impl FnMut(&N) -> Option<N::Id>,
) -> Result<N::Id, Cycle<N::Id>> {
    Rebuilding::run(store, id, replace, |_: &mut S, _| Ok::<_, Infallible>(None)).map(infallible)
}
