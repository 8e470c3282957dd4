//! From nodes back to terms.
//!
//! A subterm that is needed several times is built once. A first pass counts the uses.

use alloc::vec::Vec;

use super::{Graph, Key, NodeId, Side, Unify, occurs::Cycle};
use crate::{
    base::{FastMap, guard, hold},
    traverse::{Children, Made, Part, Repeated, Uses},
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

    pub(super) fn try_term(self, side: Side<'_, T>) -> Result<Part<T>, Cycle> {
        Self { path: Some(FastMap::default()), ..self }.count_and_build(side)
    }

    /// For a graph without cycles.
    pub(super) fn term(self, side: Side<'_, T>) -> Part<T> {
        self.count_and_build(side).unwrap_or_else(|_| unreachable!("no cycle was looked for"))
    }

    fn count_and_build(mut self, side: Side<'_, T>) -> Result<Part<T>, Cycle> {
        if !self.is_small(side) {
            self.count(side, false)?;
        }
        Ok(self.build(side).into_part())
    }

    #[inline]
    fn step<'a>(&self, side: Side<'a, T>) -> Side<'a, T> {
        match side {
            Side::Node(node) => Side::Node((self.follow)(node, false)),
            Side::Term(var) if var.is_var() => {
                self.graph.lookup(var).map_or(side, |node| Side::Node((self.follow)(node, true)))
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
    pub(super) fn count(&mut self, side: Side<'_, T>, shared: bool) -> Result<(), Cycle> {
        guard!(self.count(side, shared));
        let (graph, side) = (self.graph, self.step(side));
        match side {
            Side::Term(_) if shared && !self.uses.note(side.key()) => Ok(()),
            Side::Term(term) => term.try_each(|part, shared| self.count(Side::Term(part), shared)),
            Side::Node(node) if graph.is_var(node) => Ok(()),
            Side::Node(node) if !self.uses.note(side.key()) => match &self.path {
                Some(path) if path.contains_key(&node) => Err(Cycle::at(graph.find(node))),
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
                Side::Term(term) => term.map(None, |part| self.build(Side::Term(part))),
                Side::Node(node) => fill(self.graph, node, |_, child| self.build(Side::Node(child))),
            };
            if again { self.uses.keep(side.key(), part) } else { part.into() }
        })
    }
}

/// The term at `root`, in a graph that holds nothing else and has merged nothing. Children come
/// before their parents there, so this is a loop, which is much faster than deep recursion.
pub(crate) fn export_in_order<T: Children>(graph: &Graph<T>, root: NodeId) -> Part<T> {
    let nodes = || (0..).take(graph.len());
    let mut uses = alloc::vec![0u32; graph.len()];
    nodes().flat_map(|node| graph.children(node)).for_each(|&child| uses[child as usize] += 1);
    let mut built = hold(Vec::new(), |all: Vec<Option<Made<T>>>| all.into_iter().flatten().for_each(Made::free));
    let take = |built: &mut Vec<Option<Made<T>>>, uses: &mut [u32], node: NodeId| {
        let (left, slot) = (&mut uses[node as usize], &mut built[node as usize]);
        *left = left.saturating_sub(1);
        match slot {
            Some(Made::Repeated(repeated)) if *left > 0 => Made::Repeated(repeated.clone()),
            _ => slot.take().unwrap_or_else(|| unreachable!("a term is kept until its last use")),
        }
    };
    for node in nodes() {
        let part = fill(graph, node, |_, child| take(built.get_mut(), &mut uses, child));
        built.get_mut().push(Some(if uses[node as usize] > 1 {
            Made::Repeated(Repeated::new(part))
        } else {
            part.into()
        }));
    }
    take(built.get_mut(), &mut uses, root).into_part()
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
