//! The term that is being normalised. Those of its subterms that no step touches are not built again.

use alloc::vec::Vec;

use crate::{
    base::{FastMap, guard},
    traverse::{Address, Made, Part, PartRef, Repeated, pointers_to},
    unify::{Graph, NONE, NodeId, Ready, Sharing, Unify, export_in_order},
};

pub(super) struct Given<'a, T: Unify> {
    term: &'a T,
    /// Children come first, and the whole term last. Each place of a variable has a node of its own.
    pub(super) graph: Graph<T>,
    /// What each node was made from.
    sources: Vec<PartRef<'a, T>>,
    pending: Vec<NodeId>,
}

impl<'a, T: Unify> Given<'a, T> {
    pub(super) fn new(term: &'a T) -> Self {
        let mut given = Self { term, graph: Graph::new(), sources: Vec::new(), pending: Vec::new() };
        given.store(PartRef::Term(term), false, &mut Sharing::new());
        given
    }

    fn store(&mut self, part: PartRef<'a, T>, shared: bool, sharing: &mut Sharing) -> NodeId {
        guard!(self.store(part, shared, sharing));
        let key = sharing.matters(shared).then(|| part.identity());
        if let Some(&node) = key.and_then(|key| sharing.get(&key)) {
            return node;
        }
        let first = self.pending.len();
        part.each(|part, shared| {
            let child = self.store(part, shared, sharing);
            self.pending.push(child);
        });
        let node = self.graph.add_apart(part, self.pending.drain(first..));
        self.sources.push(part);
        key.into_iter().for_each(|key| sharing.insert(key, node));
        node
    }

    /// The term at `root` of the `result`. `origins` has the given node that each of its nodes is, or `NONE`.
    pub(super) fn export(&self, result: &Graph<T>, root: NodeId, origins: &[NodeId]) -> Part<T> {
        let (mut is_used, mut kept) = (alloc::vec![false; origins.len()], Vec::new());
        is_used[root as usize] = true;
        for node in (0..=root).rev() {
            match origins[node as usize] {
                _ if !is_used[node as usize] => {}
                NONE => result.children(node).iter().for_each(|&child| is_used[child as usize] = true),
                origin => kept.push((node, self.sources[origin as usize])),
            }
        }
        let mut pointers = match kept[..] {
            [] => FastMap::default(),
            [(node, _)] if node == root => FastMap::default(),
            _ => pointers_to(kept.iter().map(|(_, part)| part.place().0), self.term),
        };
        let (mut ready, mut behind) = (Ready::new(result), FastMap::<Address, Made<T>>::default());
        for (node, part) in kept {
            if let Some(pointer) = pointers.remove(&part.place().0).flatten() {
                behind.insert(part.place(), Made::Repeated(Repeated::behind(pointer, part.duplicate())));
            }
            ready.put(node, behind.get_mut(&part.place()).map_or_else(|| part.duplicate().into(), Made::share));
        }
        export_in_order(result, root, ready)
    }
}
