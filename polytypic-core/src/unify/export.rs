//! From nodes back to terms.
//!
//! A subterm that is needed several times is built once. A first pass counts the uses. A given subterm with
//! nothing to replace is not built at all, so it keeps its pointer.

use alloc::vec::Vec;

use super::{Graph, Key, NodeId, Side, Unify, occurs::Circuit};
use crate::{
    base::{FastMap, guard},
    traverse::{Children, Made, Part, Uses},
};

/// A term with no more nodes than this is built without looking for sharing.
const SMALL: usize = 64;

pub(super) struct Export<'g, T: Unify, F> {
    graph: &'g Graph<T>,
    /// What to put in the place of a variable's node, or of any node.
    follow: F,
    uses: Uses<Key, T>,
    /// The nodes whose children are being counted, if there may be a cycle.
    path: Option<FastMap<NodeId, ()>>,
}

impl<'g, T: Unify> Export<'g, T, ()> {
    /// Replaces each node by the representative of its class.
    pub(super) fn resolving(graph: &'g Graph<T>) -> Export<'g, T, impl Fn(NodeId, bool) -> NodeId> {
        Export::new(graph, |node, _| graph.representative(node))
    }

    /// Gives terms as they were stored.
    pub(super) fn verbatim(graph: &'g Graph<T>) -> Export<'g, T, impl Fn(NodeId, bool) -> NodeId> {
        Export::new(graph, |node, _| node)
    }
}

impl<'g, T: Unify, F: Fn(NodeId, bool) -> NodeId> Export<'g, T, F> {
    /// `follow` is also told whether the node is a variable of a given term.
    pub(super) fn new(graph: &'g Graph<T>, follow: F) -> Self {
        Self { graph, follow, uses: Uses::new(), path: None }
    }

    pub(super) fn try_term(self, side: Side<'_, T>) -> Result<Part<T>, Circuit> {
        Self { path: Some(FastMap::default()), ..self }.count_and_build(side)
    }

    /// For a graph without cycles.
    pub(super) fn term(self, side: Side<'_, T>) -> Part<T> {
        self.count_and_build(side).unwrap_or_else(|_| unreachable!("no cycle was looked for"))
    }

    fn count_and_build(mut self, side: Side<'_, T>) -> Result<Part<T>, Circuit> {
        if !self.is_small(side) {
            self.count(side, false)?;
        }
        Ok(self.build(side).instead_of(self.graph.top(side)))
    }

    #[inline]
    fn step<'a>(&self, side: Side<'a, T>) -> Side<'a, T> {
        match side {
            Side::Node(node) => Side::Node((self.follow)(node, false)),
            Side::Term(var) if var.is_var() => {
                let target =
                    self.graph.lookup(var).and_then(|node| Some((self.follow)(node, true)).filter(|&to| to != node));
                target.map_or(side, Side::Node)
            }
            Side::Term(_) => side,
        }
    }

    pub(super) fn is_small(&self, side: Side<'_, T>) -> bool {
        self.spend(side, &mut { SMALL }).is_ok()
    }

    fn spend(&self, side: Side<'_, T>, budget: &mut usize) -> Result<(), ()> {
        guard!(self.spend(side, budget));
        *budget = budget.checked_sub(1).ok_or(())?;
        self.graph.try_each_part(self.step(side), |part, _| self.spend(part, budget))
    }

    /// Notes one more use of `side`.
    pub(super) fn count(&mut self, side: Side<'_, T>, shared: bool) -> Result<(), Circuit> {
        guard!(self.count(side, shared));
        let (graph, side) = (self.graph, self.step(side));
        match side {
            Side::Term(_) if shared && !self.uses.note(side.key()) => Ok(()),
            Side::Term(term) => term.try_each(|part, shared| self.count(Side::Term(part), shared)),
            Side::Node(node) if graph.is_var(node) => Ok(()),
            Side::Node(node) if !self.uses.note(side.key()) => match &self.path {
                Some(path) if path.contains_key(&node) => Err(Circuit::at(graph.find(node))),
                _ => Ok(()),
            },
            Side::Node(node) => {
                self.path.as_mut().map(|path| path.insert(node, ()));
                for (index, &child) in graph.children(node).iter().enumerate() {
                    self.count(Side::Node(child), false)
                        .map_err(|cycle| cycle.through(graph.find(node), node, index))?;
                }
                self.path.as_mut().map(|path| path.remove(&node));
                Ok(())
            }
        }
    }

    pub(super) fn build(&mut self, side: Side<'_, T>) -> Made<T> {
        guard!(self.build(side));
        let side = self.step(side);
        self.uses.take(&side.key()).unwrap_or_else(|again| {
            let part = match side {
                Side::Term(term) => term.changed(|part| self.build(Side::Term(part))),
                Side::Node(node) => Some(fill(self.graph, node, |_, child| self.build(Side::Node(child)))),
            };
            let made = part.map_or_else(Made::unchanged, Made::Once);
            if again { self.uses.keep(side.key(), made) } else { made }
        })
    }
}

/// The terms of a graph's nodes that have been built and are still wanted.
struct Ready<T: Children>(Vec<Option<Made<T>>>);

impl<T: Children> Ready<T> {
    /// Makes one of the uses that are `left`. The last takes the term itself.
    fn take(&mut self, node: NodeId, left: &mut u32) -> Made<T> {
        let slot = &mut self.0[node as usize];
        *left -= 1;
        if *left > 0 { slot.as_mut().map(Made::share) } else { slot.take() }
            .unwrap_or_else(|| unreachable!("a term is kept until its last use"))
    }
}

impl<T: Children> Drop for Ready<T> {
    fn drop(&mut self) {
        self.0.drain(..).flatten().for_each(Made::free);
    }
}

/// The term at `root`, in a graph that has merged nothing. Children come before their parents there, so this is a loop.
pub(crate) fn export_in_order<T: Children>(graph: &Graph<T>, root: NodeId) -> Part<T> {
    let mut uses = alloc::vec![0u32; graph.len()];
    uses[root as usize] = 1;
    for node in (0..=root).rev() {
        if uses[node as usize] > 0 {
            graph.children(node).iter().for_each(|&child| uses[child as usize] += 1);
        }
    }
    let mut ready = Ready(Vec::with_capacity(graph.len()));
    for node in 0..=root {
        let is_wanted = uses[node as usize] > 0;
        let part = is_wanted.then(|| fill(graph, node, |_, child| ready.take(child, &mut uses[child as usize])));
        ready.0.push(part.map(Made::Once));
    }
    ready.take(root, &mut 1).into_part()
}

/// The node's head, with `part` of each child and its index.
pub(super) fn fill<T: Children>(
    graph: &Graph<T>,
    node: NodeId,
    mut part: impl FnMut(usize, NodeId) -> Made<T>,
) -> Part<T> {
    let mut children = graph.children(node).iter().enumerate();
    graph.shell(node).map(None, |spare| {
        children.next().map_or_else(|| spare.duplicate().into(), |(index, &child)| part(index, child))
    })
}
