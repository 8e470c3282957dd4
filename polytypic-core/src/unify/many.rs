//! Any number of bindings to terms of any size, kept in a graph.

use alloc::{vec, vec::Vec};

use super::{Export, Graph, NodeId, Sharing, Side, Unify, id};
use crate::{
    base::guard,
    traverse::{Children, Part, PartRef},
};

pub(crate) struct Many<T: Children> {
    /// No two nodes in it are merged, so a variable's node is a plain leaf.
    pub(crate) graph: Graph<T>,
    /// What each variable's node is replaced by. The others, and those past the end, stay.
    targets: Vec<NodeId>,
    /// The graph's size when it last had nothing in it from a binding that has been replaced.
    tidy_size: usize,
}

impl<T: Unify> Many<T> {
    pub(crate) fn new() -> Self {
        Self { graph: Graph::new(), targets: Vec::new(), tidy_size: 0 }
    }

    pub(super) fn solved(mut graph: Graph<T>) -> Self {
        let target = |node| if graph.is_var(node) { graph.representative(node) } else { node };
        let targets = (0..).take(graph.len()).map(target).collect();
        graph.freeze();
        Self { tidy_size: graph.size(), graph, targets }
    }

    fn target(&self, node: NodeId) -> NodeId {
        self.targets.get(node as usize).copied().unwrap_or(node)
    }

    pub(crate) fn bind(&mut self, var: NodeId, term: NodeId) {
        self.targets.extend(id(self.targets.len())..=var);
        self.targets[var as usize] = term;
    }

    pub(super) fn bindings(&self) -> impl Iterator<Item = (NodeId, NodeId)> {
        self.graph.vars().iter().map(|&var| (var, self.target(var))).filter(|(var, term)| var != term)
    }

    pub(super) fn build(&self, node: NodeId) -> Part<T> {
        Export::verbatim(&self.graph).term(Side::Node(node))
    }

    pub(super) fn get(&self, var: PartRef<'_, T>) -> Option<Part<T>> {
        self.graph.lookup(var).filter(|&var| self.target(var) != var).map(|var| self.build(self.target(var)))
    }

    pub(super) fn insert(&mut self, var: PartRef<'_, T>, term: PartRef<'_, T>) {
        let (var, term) = (self.graph.intern_var(var), self.graph.intern(term, false, &mut Sharing::new()));
        let was_bound = self.target(var) != var;
        self.bind(var, term);
        if was_bound {
            self.tidy();
        }
    }

    pub(super) fn apply(&self, term: PartRef<'_, T>) -> Part<T> {
        Export::new(&self.graph, |node, given| if given { self.target(node) } else { node }).term(Side::Term(term))
    }

    /// The bindings that apply `first` and then these.
    pub(super) fn after(mut self, first: &Self) -> Self {
        self.rebind(first);
        self.tidy();
        self
    }

    /// Drops what only replaced bindings used, each time the graph has doubled.
    fn tidy(&mut self) {
        const LEAST: usize = 16;
        if self.graph.size() < 2 * self.tidy_size + LEAST {
            return;
        }
        let (mut used, mut tidy) = (vec![false; self.graph.len()], Self::new());
        let mut pending: Vec<_> = self.bindings().flat_map(<[NodeId; 2]>::from).collect();
        while let Some(node) = pending.pop() {
            if !core::mem::replace(&mut used[node as usize], true) {
                pending.extend(self.graph.children(node));
            }
        }
        // The variables go first, to keep their order.
        for &var in self.graph.vars().iter().filter(|&&var| used[var as usize]) {
            tidy.graph.intern_var(self.graph.shell(var));
        }
        tidy.rebind(self);
        *self = Self { tidy_size: tidy.graph.size(), ..tidy };
    }

    /// Takes over the bindings of `first`, with these applied to their terms.
    fn rebind(&mut self, first: &Self) {
        let mut copies = vec![None; first.graph.len()];
        let copied = first.bindings().map(|(var, term)| (var, self.copy_applied(&first.graph, term, &mut copies)));
        for (var, term) in copied.collect::<Vec<_>>() {
            let var = self.graph.intern_var(first.graph.shell(var));
            self.bind(var, term);
        }
    }

    /// Stores a node of another graph, with these bindings applied to it.
    fn copy_applied(&mut self, from: &Graph<T>, node: NodeId, copies: &mut [Option<NodeId>]) -> NodeId {
        guard!(self.copy_applied(from, node, copies));
        copies[node as usize].unwrap_or_else(|| {
            let children: Vec<_> =
                from.children(node).iter().map(|&child| self.copy_applied(from, child, copies)).collect();
            let copy = self.graph.add(from.shell(node), children);
            *copies[node as usize].insert(self.target(copy))
        })
    }
}

impl<T: Unify> Clone for Many<T> {
    fn clone(&self) -> Self {
        Self { graph: self.graph.clone(), targets: self.targets.clone(), ..*self }
    }
}
