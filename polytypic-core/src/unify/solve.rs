//! Solving equations. A given term is stored only if a variable is bound to it; otherwise it is
//! compared where it lies. Stored nodes are merged before their children are, so no pair is compared
//! twice, and a cycle cannot make the search loop.

use alloc::vec::Vec;

use super::{Graph, NodeId, Sharing, Side, Unify, occurs};
use crate::{children::Ref, stack::guard};

pub(super) struct Solver<'g, 'a, T: Unify> {
    pub(super) graph: &'g mut Graph<T>,
    /// The bindings that might have made a cycle.
    pub(super) suspects: &'g mut Vec<NodeId>,
    sharing: Sharing,
    /// After a failure, the subterms that clash, and the path to them from the inside out.
    pub(super) clash: Option<(Side<'a, T>, Side<'a, T>)>,
    pub(super) path: Option<Vec<usize>>,
}

/// Where a clash is.
#[derive(Default)]
pub(super) enum Failed {
    #[default]
    Here,
    Below,
}

type Outcome = Result<(), Failed>;

impl<'g, 'a, T: Unify> Solver<'g, 'a, T> {
    /// A solver that records the path to a clash only if it is to `explain` it.
    #[inline]
    pub(super) fn new(graph: &'g mut Graph<T>, suspects: &'g mut Vec<NodeId>, explain: bool) -> Self {
        suspects.clear();
        Self { graph, suspects, sharing: Sharing::new(), clash: None, path: explain.then(Vec::new) }
    }

    #[inline]
    pub(super) fn terms(&mut self, left: Ref<'a, T>, right: Ref<'a, T>, shared: bool) -> Outcome {
        if left.is_var() {
            let node = self.graph.intern_var(left);
            self.mixed(node, right, shared, false)
        } else if right.is_var() {
            let node = self.graph.intern_var(right);
            self.mixed(node, left, shared, true)
        } else {
            self.structures(left, right, shared)
        }
    }

    fn structures(&mut self, left: Ref<'a, T>, right: Ref<'a, T>, shared: bool) -> Outcome {
        guard!(self.structures(left, right, shared));
        if self.sharing.matters(shared) {
            let [left, right] = [left, right].map(|term| self.graph.intern(term, true, &mut self.sharing));
            return self.nodes(left, right);
        }
        let mut index = 0;
        let outcome = left.zip(right, |left, right, shared| {
            let outcome = self.terms(left, right, shared);
            index += 1;
            outcome.map_err(|_| self.below(index - 1))
        });
        outcome.map_err(|failed| match failed {
            Failed::Here => self.clash(Side::Term(left), Side::Term(right)),
            Failed::Below => failed,
        })
    }

    /// A stored node against a given term, which is the left side if `flipped`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn mixed(&mut self, node: NodeId, term: Ref<'a, T>, shared: bool, flipped: bool) -> Outcome {
        match self.graph.class(self.graph.find(node)).schema() {
            Some(schema)
                if !term.is_var()
                    && self.graph.heads.is_ordered(self.graph.head(schema))
                    && !self.sharing.matters(shared) =>
            {
                self.in_place(schema, term, flipped)
            }
            _ => self.storing(node, term, shared, flipped),
        }
    }

    fn storing(&mut self, node: NodeId, term: Ref<'a, T>, shared: bool, flipped: bool) -> Outcome {
        let stored = self.graph.intern(term, shared, &mut self.sharing);
        let (left, right) = if flipped { (stored, node) } else { (node, stored) };
        self.nodes(left, right)
    }

    fn in_place(&mut self, schema: NodeId, term: Ref<'a, T>, flipped: bool) -> Outcome {
        guard!(self.in_place(schema, term, flipped));
        if !self.graph.shell(schema).top_eq(term) {
            let (node, term) = (Side::Node(schema), Side::Term(term));
            return Err(if flipped { self.clash(term, node) } else { self.clash(node, term) });
        }
        let mut index = 0;
        term.try_each(|part, shared| {
            let child = self.graph.children(schema)[index];
            index += 1;
            self.mixed(child, part, shared, flipped).map_err(|_| self.below(index - 1))
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn nodes(&mut self, left: NodeId, right: NodeId) -> Outcome {
        let (left, right) = (self.graph.find(left), self.graph.find(right));
        if left == right {
            return Ok(());
        }
        // The variable that is kept is one that was free: the right one if both were.
        let (var, term) = match (self.graph.class(left).schema(), self.graph.class(right).schema()) {
            (Some(ours), Some(theirs)) => return self.schemas([left, right], ours, theirs),
            (None, Some(_)) => (left, right),
            (_, None) => (right, left),
        };
        if occurs::is_suspect(self.graph, var, term) {
            self.suspects.push(var);
        }
        self.graph.union(var, term);
        Ok(())
    }

    fn schemas(&mut self, roots: [NodeId; 2], left: NodeId, right: NodeId) -> Outcome {
        guard!(self.schemas(roots, left, right));
        let Some(pairing) = self.graph.heads.pair(self.graph.head(left), self.graph.head(right)) else {
            return Err(self.clash(Side::Node(left), Side::Node(right)));
        };
        self.graph.union(roots[0], roots[1]);
        (0..self.graph.children(left).len()).try_for_each(|index| {
            let (ours, theirs) = (self.graph.children(left)[index], self.graph.children(right)[pairing.of(index)]);
            self.nodes(ours, theirs).map_err(|_| self.below(index))
        })
    }

    fn clash(&mut self, left: Side<'a, T>, right: Side<'a, T>) -> Failed {
        self.clash = Some((left, right));
        Failed::Below
    }

    fn below(&mut self, index: usize) -> Failed {
        if let Some(path) = &mut self.path {
            path.push(index);
        }
        Failed::Below
    }
}
