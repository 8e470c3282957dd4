//! From nodes back to terms.
//!
//! A subterm that is needed several times is built once and then copied, and a copy shares whatever
//! is behind `Rc` or `Arc`. A first pass counts the uses, so that nothing is copied needlessly.

use alloc::vec::Vec;

use super::{Graph, NodeId, Side, Subterm, Table, Unify, occurs::Cycle};
use crate::{
    children::{Address, Part, Ref},
    functor::hold,
    stack::guard,
};

/// A term with no more nodes than this is built without looking for sharing.
const SMALL: usize = 64;

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Term(Address),
    Node(NodeId),
}

struct Uses<T: Unify> {
    left: usize,
    on_path: bool,
    built: Option<Subterm<T>>,
}

pub(super) struct Export<'g, T: Unify, F> {
    graph: &'g Graph<T>,
    /// What to put in the place of a variable's node, or of any node.
    follow: F,
    uses: Table<Key, Uses<T>>,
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
        Self { graph, follow, uses: Table::default() }
    }

    pub(super) fn try_term(mut self, side: Side<'_, T>) -> Result<Part<T>, Cycle> {
        if !self.is_small(side) {
            self.count(side, false)?;
        }
        Ok(self.build(side))
    }

    /// For a graph without cycles.
    pub(super) fn term(self, side: Side<'_, T>) -> Part<T> {
        self.try_term(side).unwrap_or_else(|_| unreachable!("the occurs check has passed"))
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
        match self.step(side) {
            Side::Term(term) => term.try_each(|part, _| self.spend(Side::Term(part), budget)),
            Side::Node(node) => {
                self.graph.children(node).iter().try_for_each(|&child| self.spend(Side::Node(child), budget))
            }
        }
    }

    /// Notes one more use of `side`.
    pub(super) fn count(&mut self, side: Side<'_, T>, shared: bool) -> Result<(), Cycle> {
        guard!(self.count(side, shared));
        let graph = self.graph;
        match self.step(side) {
            Side::Term(term) => {
                if shared && self.note(Key::Term(term.address())).left > 1 {
                    return Ok(());
                }
                term.try_each(|part, shared| self.count(Side::Term(part), shared))
            }
            Side::Node(node) if graph.children(node).is_empty() => Ok(()),
            Side::Node(node) => {
                let (uses, root) = (self.note(Key::Node(node)), graph.find(node));
                if uses.left > 1 {
                    return if uses.on_path { Err(Cycle::at(root)) } else { Ok(()) };
                }
                uses.on_path = true;
                for (index, &child) in graph.children(node).iter().enumerate() {
                    self.count(Side::Node(child), false).map_err(|cycle| cycle.through(root, node, index))?;
                }
                self.uses.entry(Key::Node(node)).and_modify(|uses| uses.on_path = false);
                Ok(())
            }
        }
    }

    fn note(&mut self, key: Key) -> &mut Uses<T> {
        let uses = self.uses.entry(key).or_insert(Uses { left: 0, on_path: false, built: None });
        uses.left += 1;
        uses
    }

    pub(super) fn build(&mut self, side: Side<'_, T>) -> Part<T> {
        guard!(self.build(side));
        let side = self.step(side);
        let key = match side {
            Side::Term(term) => Key::Term(term.address()),
            Side::Node(node) => Key::Node(node),
        };
        let Some(uses) = self.uses.get_mut(&key) else { return self.build_anew(side) };
        uses.left = uses.left.saturating_sub(1);
        let (built, last) = (uses.built.take(), uses.left == 0);
        if last {
            return built.map_or_else(|| self.build_anew(side), Subterm::into_part);
        }
        let built = built.unwrap_or_else(|| Subterm::new(self.build_anew(side)));
        let copy = built.as_part().duplicate();
        self.uses.entry(key).and_modify(|uses| uses.built = Some(built));
        copy
    }

    fn build_anew(&mut self, side: Side<'_, T>) -> Part<T> {
        match side {
            Side::Term(term) => term.map(|part| self.build(Side::Term(part))),
            Side::Node(node) => fill(self.graph, node, |_, child| self.build(Side::Node(child))),
        }
    }
}

/// The term at `root`, in a graph that holds nothing else and has merged nothing. Children come
/// before their parents there, so this is a loop, which is much faster than deep recursion.
pub(crate) fn export_in_order<T: Unify>(graph: &Graph<T>, root: NodeId) -> Part<T> {
    let nodes = || (0..).take(graph.len());
    let mut uses = alloc::vec![0u32; graph.len()];
    nodes().flat_map(|node| graph.children(node)).for_each(|&child| uses[child as usize] += 1);
    let mut built = hold(Vec::new(), |parts: Vec<Option<Part<T>>>| parts.into_iter().flatten().for_each(Part::free));
    let mut take = |built: &mut Vec<Option<Part<T>>>, node: NodeId| {
        let (left, slot) = (&mut uses[node as usize], &mut built[node as usize]);
        *left = left.saturating_sub(1);
        let part = if *left == 0 { slot.take() } else { slot.as_ref().map(|part| part.as_ref().duplicate()) };
        part.unwrap_or_else(|| unreachable!("a term is kept until its last use"))
    };
    for node in nodes() {
        let part = fill(graph, node, |_, child| take(built.get_mut(), child));
        built.get_mut().push(Some(part));
    }
    take(built.get_mut(), root)
}

/// The node's head, with `part` of each child and its index.
pub(super) fn fill<T: Unify>(
    graph: &Graph<T>,
    node: NodeId,
    mut part: impl FnMut(usize, NodeId) -> Part<T>,
) -> Part<T> {
    let mut children = graph.children(node).iter().enumerate();
    graph.shell(node).map(|spare: Ref<'_, T>| {
        children.next().map_or_else(|| spare.duplicate(), |(index, &child)| part(index, child))
    })
}

/// The first `budget` nodes of a term, with spares for the rest: enough to start printing it.
pub(super) fn sketch<T: Unify>(graph: &Graph<T>, node: NodeId, budget: &mut usize) -> Part<T> {
    guard!(sketch(graph, node, budget));
    let node = graph.representative(node);
    if *budget == 0 {
        return graph.shell(node).duplicate();
    }
    *budget -= 1;
    fill(graph, node, |_, child| sketch(graph, child, budget))
}
