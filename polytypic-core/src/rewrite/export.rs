//! From the engine's nodes back to terms. These are loops, which are much faster than deep recursion.

use alloc::{vec, vec::Vec};
use core::mem::replace;

use super::{heap::Term, label::Origin, nodes::Nodes};
use crate::{
    base::{FastMap, hold},
    traverse::{Address, Made, Part, Repeated, Uses, pointers_to},
    unify::{Graph, NodeId, Unify},
};

#[derive(Clone, Copy, PartialEq)]
enum Passing {
    Down,
    Up,
}

impl<T: Unify> Nodes<'_, T> {
    /// Calls `visit` on the way down. If it returns `true`, goes through the children, in the order that the node's own
    /// head has them, and calls it again on the way up.
    fn traverse(&self, root: Term, mut visit: impl FnMut(Term, Passing) -> bool) {
        let mut pending = vec![(root, Passing::Down)];
        while let Some((node, passing)) = pending.pop() {
            if visit(node, passing) && passing == Passing::Down {
                pending.push((node, Passing::Up));
                let first = pending.len();
                pending.extend(self.heap.children(node).iter().map(|&child| (child, Passing::Down)));
                if let Some(order) = self.symbols.order(self.heap.symbol(node), self.top(node)) {
                    order.undo(&mut pending[first..]);
                }
                pending[first..].reverse();
            }
        }
    }

    /// Stores a term in `graph`, keeping what it shares with itself and with those that are `done`.
    pub(super) fn store(&self, root: Term, graph: &mut Graph<T>, done: &mut FastMap<Term, NodeId>) -> NodeId {
        let mut stored = Vec::new();
        self.traverse(root, |node, passing| {
            if passing == Passing::Up {
                let first = stored.len() - self.heap.children(node).len();
                done.insert(node, graph.add(self.top(node), stored.drain(first..)));
            }
            done.get(&node).map(|&id| stored.push(id)).is_none()
        });
        stored[0]
    }

    fn is_untouched(&self, node: Term) -> bool {
        self.heap.head(node).origin() == Origin::Untouched
    }

    /// The term at `root`. What no step has touched is not built again, and keeps the pointer that it has in `given`.
    pub(super) fn export(&self, root: Term, given: Option<&T>) -> Part<T> {
        if self.is_untouched(root) {
            return self.top(root).duplicate();
        }
        // `uses` is told only of the nodes that have several.
        let (mut repeats, mut uses, mut untouched) = (FastMap::default(), Uses::new(), Vec::new());
        self.traverse(root, |node, passing| {
            if passing == Passing::Up {
                return false;
            }
            if let Some(was_repeated) = repeats.get_mut(&node).map(|repeated| replace(repeated, true)) {
                (0..2 - u8::from(was_repeated)).for_each(|_| _ = uses.note(node));
                return false;
            }
            repeats.insert(node, false);
            untouched.extend(self.is_untouched(node).then(|| self.top(node).place().0));
            !self.is_untouched(node)
        });
        drop(repeats);
        let given = given.filter(|_| !untouched.is_empty());
        let mut pointers = given.map(|given| pointers_to(untouched.into_iter(), given)).unwrap_or_default();

        let mut behind = FastMap::<Address, Made<T>>::default();
        let mut built = hold(Vec::new(), |built| built.into_iter().for_each(Made::free));
        let mut is_kept = Vec::new();
        self.traverse(root, |node, passing| {
            let (top, built) = (self.top(node), built.get_mut());
            let made = if passing == Passing::Up {
                let first = built.len() - self.heap.children(node).len();
                let mut children = built[first..].iter_mut().map(|child| replace(child, Made::unchanged()));
                let part = top.map(None, |_| children.next().unwrap_or_else(Made::unchanged));
                built.truncate(first);
                part.into()
            } else {
                match uses.take(&node) {
                    Ok(made) => return (built.push(made), false).1,
                    Err(again) => is_kept.push(again),
                }
                if !self.is_untouched(node) {
                    return true;
                }
                if let Some(pointer) = pointers.remove(&top.place().0).flatten() {
                    behind.insert(top.place(), Made::Repeated(Repeated::behind(pointer, top.duplicate())));
                }
                behind.get_mut(&top.place()).map_or_else(|| top.duplicate().into(), Made::share)
            };
            built.push(if is_kept.pop() == Some(true) { uses.keep(node, made) } else { made });
            false
        });
        built.get_mut().swap_remove(0).into_part()
    }
}
