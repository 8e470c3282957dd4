//! Solving equations. A given term is stored only if a free variable is bound to it; otherwise it is
//! compared where it lies. Stored nodes are merged before their children are, so no pair is compared
//! twice, and a cycle cannot make the search loop.

use alloc::vec::Vec;

use super::{Graph, Key, NodeId, Sharing, Side, Unify, occurs, pair};
use crate::{
    base::{Agreed, guard},
    traverse::PartRef,
};

pub(super) struct Merger<'g, 'a, T: Unify> {
    pub(super) graph: &'g mut Graph<T>,
    /// The bindings that might have made a cycle.
    pub(super) suspects: &'g mut Vec<NodeId>,
    stored: Sharing,
    /// The shared parts of given terms that have been unified, with one another or with nodes.
    agreed: Agreed<Key>,
    /// After a failure, the way to it from the inside out, unless no explanation is wanted.
    pub(super) way: Option<Vec<Turn<'a, T>>>,
}

/// A pair that was being unified, and the index on the left of the part that failed. The innermost
/// pair is the clash, and its index means nothing.
pub(super) type Turn<'a, T> = ([Side<'a, T>; 2], usize);

/// The index of the part that failed, or `None` if the tops differ.
type Failed = Option<usize>;
type Solved = Result<(), ()>;

impl<'g, 'a, T: Unify> Merger<'g, 'a, T> {
    /// One that records the way to a clash only if it is to `explain` it.
    #[inline]
    pub(super) fn new(graph: &'g mut Graph<T>, suspects: &'g mut Vec<NodeId>, explain: bool) -> Self {
        suspects.clear();
        Self { graph, suspects, stored: Sharing::new(), agreed: Agreed::new(), way: explain.then(Vec::new) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn terms(&mut self, left: PartRef<'a, T>, right: PartRef<'a, T>, shared: bool) -> Solved {
        match (left, right) {
            (PartRef::Term(left), PartRef::Term(right)) => self.given(left, right, shared),
            (left, right) => self.given(left, right, shared),
        }
    }

    #[inline(never)]
    fn given<P: Into<PartRef<'a, T>> + Copy>(&mut self, ours: P, theirs: P, shared: bool) -> Solved {
        let (left, right) = (ours.into(), theirs.into());
        if left.is_var() {
            let node = self.graph.intern_var(left);
            self.mixed(node, right, shared, false)
        } else if right.is_var() {
            let node = self.graph.intern_var(right);
            self.mixed(node, left, shared, true)
        } else if self.agreed.matters(shared) {
            self.once([Side::Term(left), Side::Term(right)], |merger| merger.structures(ours, theirs))
        } else {
            self.structures(ours, theirs)
        }
    }

    /// Unifies a pair that may have been met before.
    #[inline(never)]
    fn once(&mut self, sides: [Side<'a, T>; 2], unify: impl FnOnce(&mut Self) -> Solved) -> Solved {
        let keys = sides.map(Side::key);
        if self.agreed.agree(keys) { Ok(()) } else { unify(self).inspect(|()| self.agreed.join(keys)) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn structures<P: Into<PartRef<'a, T>>>(&mut self, left: P, right: P) -> Solved {
        guard!(self.structures(left, right));
        let (left, right, mut index) = (left.into(), right.into(), 0);
        let outcome = left.zip(right, |left, right, shared| {
            index += 1;
            self.terms(left, right, shared).map_err(|()| Some(index - 1))
        });
        outcome.map_err(|failed| self.fail([Side::Term(left), Side::Term(right)], failed))
    }

    /// A stored node against a given term, which is the left side if `flipped`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn mixed(&mut self, node: NodeId, term: PartRef<'a, T>, shared: bool, flipped: bool) -> Solved {
        match term {
            PartRef::Term(term) => self.against(node, term, shared, flipped),
            other => self.against(node, other, shared, flipped),
        }
    }

    #[inline(never)]
    fn against(
        &mut self,
        node: NodeId,
        given: impl Into<PartRef<'a, T>> + Copy,
        shared: bool,
        flipped: bool,
    ) -> Solved {
        let (root, term) = (self.graph.find(node), given.into());
        if term.is_var() {
            let var = self.graph.intern_var(term);
            let (left, right) = if flipped { (var, root) } else { (root, var) };
            return self.nodes(left, right);
        }
        match self.graph.class(root).schema() {
            Some(schema) if self.agreed.matters(shared) => {
                self.once([Side::Node(schema), Side::Term(term)], |merger| merger.in_place(schema, given, flipped))
            }
            Some(schema) => self.in_place(schema, given, flipped),
            None => {
                let stored = self.graph.intern_structure(given, shared, &mut self.stored);
                self.bind(root, self.graph.find(stored));
                Ok(())
            }
        }
    }

    fn in_place(&mut self, schema: NodeId, term: impl Into<PartRef<'a, T>>, flipped: bool) -> Solved {
        guard!(self.in_place(schema, term, flipped));
        let (term, mut index) = (term.into(), 0);
        let outcome = if !self.graph.heads.is_ordered(self.graph.head(schema)) {
            self.by_key(schema, term, flipped)
        } else if self.graph.shell(schema).top_eq(term) {
            term.try_each(|part, shared| {
                let child = self.graph.children(schema)[index];
                index += 1;
                self.mixed(child, part, shared, flipped).map_err(|()| Some(index - 1))
            })
        } else {
            Err(None)
        };
        let (node, term) = (Side::Node(schema), Side::Term(term));
        outcome.map_err(|failed| self.fail(if flipped { [term, node] } else { [node, term] }, failed))
    }

    /// `in_place` for a node with a hash table, whose parts are taken in the left side's order.
    #[inline(never)]
    fn by_key(&mut self, schema: NodeId, term: PartRef<'a, T>, flipped: bool) -> Result<(), Failed> {
        let (shell, mut parts) = (self.graph.shell(schema), Vec::new());
        let pairing = if flipped { pair(term, shell, false) } else { pair(shell, term, false) }.ok_or(None)?;
        term.each(|part, shared| parts.push((part, shared)));
        (0..parts.len()).try_for_each(|index| {
            let (child, part) = if flipped { (pairing.of(index), index) } else { (index, pairing.of(index)) };
            let (child, (part, shared)) = (self.graph.children(schema)[child], parts[part]);
            self.mixed(child, part, shared, flipped).map_err(|()| Some(index))
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn nodes(&mut self, left: NodeId, right: NodeId) -> Solved {
        let (left, right) = (self.graph.find(left), self.graph.find(right));
        if left == right { Ok(()) } else { self.classes(left, right) }
    }

    fn classes(&mut self, left: NodeId, right: NodeId) -> Solved {
        // The variable that is kept is one that was free: the right one if both were.
        let (var, term) = match (self.graph.class(left).schema(), self.graph.class(right).schema()) {
            (Some(ours), Some(theirs)) => return self.schemas([left, right], ours, theirs),
            (None, Some(_)) => (left, right),
            (_, None) => (right, left),
        };
        self.bind(var, term);
        Ok(())
    }

    /// Binds the free class `var` to the class `term`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bind(&mut self, var: NodeId, term: NodeId) {
        if occurs::is_suspect(self.graph, var, term) {
            self.suspects.push(var);
        }
        self.graph.union(var, term);
    }

    fn schemas(&mut self, roots: [NodeId; 2], left: NodeId, right: NodeId) -> Solved {
        guard!(self.schemas(roots, left, right));
        let pairing = self.graph.heads.pair(self.graph.head(left), self.graph.head(right));
        let outcome = pairing.ok_or(None).and_then(|pairing| {
            self.graph.union(roots[0], roots[1]);
            (0..self.graph.children(left).len()).try_for_each(|index| {
                let (ours, theirs) = (self.graph.children(left)[index], self.graph.children(right)[pairing.of(index)]);
                self.nodes(ours, theirs).map_err(|()| Some(index))
            })
        });
        outcome.map_err(|failed| self.fail([Side::Node(left), Side::Node(right)], failed))
    }

    #[cold]
    fn fail(&mut self, sides: [Side<'a, T>; 2], failed: Failed) {
        if let Some(way) = &mut self.way {
            way.push((sides, failed.unwrap_or(0)));
        }
    }
}
