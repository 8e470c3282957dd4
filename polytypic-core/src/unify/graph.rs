//! Terms as a graph, with a union-find over its nodes and a log to undo it.
//!
//! Union is by rank, without path compression, so that a look-up changes nothing and costs `log n`.

use alloc::vec::Vec;

use super::{HeadId, Unify, heads::Heads, var_index::VarIndex};
use crate::{
    base::{Memo, UndoMark, Undoable, guard},
    shape::{Fingerprint, Trail},
    traverse::{Address, Children, Part, PartRef, nearby_leaf},
};

pub(crate) type NodeId = u32;

/// No node. As an arity, a variable.
pub(crate) const NONE: u32 = u32::MAX;

/// The [`Class::level`] of a term without variables, and of a variable that no node refers to.
pub(super) const GROUND: i64 = i64::MIN;
const UNREFERENCED: i64 = i64::MAX;

#[inline]
pub(crate) fn id(index: usize) -> u32 {
    assert!(index < NONE as usize, "a unifier holds fewer than 2^32 nodes");
    index as u32
}

/// A term, given or stored.
pub(crate) enum Side<'a, T> {
    Term(PartRef<'a, T>),
    Node(NodeId),
}

impl<T> Clone for Side<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Side<'_, T> {}

/// What the places that share a [`Side`] have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Term(Address),
    Node(NodeId),
}

impl<T: Children> Side<'_, T> {
    #[inline]
    pub(super) fn key(self) -> Key {
        match self {
            Self::Term(term) => Key::Term(term.identity()),
            Self::Node(node) => Key::Node(node),
        }
    }
}

#[derive(Clone, Copy)]
struct GraphNode {
    head: HeadId,
    /// Its children are `edges[first..first + arity]`.
    first: u32,
    arity: u32,
    class: Class,
}

/// A node's place in the union-find. All but `parent` means something only at a root.
#[derive(Clone, Copy)]
pub(super) struct Class {
    parent: NodeId,
    /// A member that is not a variable, and one that is.
    schema: NodeId,
    var: NodeId,
    rank: u8,
    /// For the occurs check, which explains them.
    pub(super) level: i64,
    pub(super) sunk: u8,
    pub(super) on_path: bool,
}

impl Class {
    #[inline]
    pub(super) fn schema(&self) -> Option<NodeId> {
        (self.schema != NONE).then_some(self.schema)
    }

    pub(super) fn var(&self) -> Option<NodeId> {
        (self.var != NONE).then_some(self.var)
    }
}

/// A state that the graph can go back to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    nodes: UndoMark,
    edges: usize,
    heads: usize,
}

/// The nodes of the shared terms that have been stored.
pub(crate) type Sharing = Memo<Address, NodeId>;

pub(crate) struct Graph<T: Children> {
    pub(crate) heads: Heads<T>,
    nodes: Undoable<GraphNode>,
    edges: Vec<NodeId>,
    /// The variable nodes, oldest first, and the same by variable.
    vars: Vec<NodeId>,
    index: VarIndex,
    next_level: i64,
    /// The children of the nodes that are being stored.
    pending: Vec<NodeId>,
}

impl<T: Children> Clone for Graph<T> {
    fn clone(&self) -> Self {
        let ((heads, trails), mut edges) = (self.heads.duplicate(), self.edges.clone());
        for (node, trail) in self.nodes.iter().filter_map(|node| Some((node, trails.get(&node.head)?))) {
            trail.follow(&mut edges[node.first as usize..]);
        }
        Self {
            heads,
            nodes: self.nodes.clone(),
            edges,
            vars: self.vars.clone(),
            index: self.index.clone(),
            pending: Vec::new(),
            ..*self
        }
    }
}

impl<T: Children> Graph<T> {
    pub(crate) fn new() -> Self {
        Self {
            heads: Heads::new(),
            nodes: Undoable::new(),
            edges: Vec::new(),
            vars: Vec::new(),
            index: VarIndex::default(),
            next_level: 0,
            pending: Vec::new(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The number of nodes and edges.
    pub(crate) fn size(&self) -> usize {
        self.nodes.len() + self.edges.len()
    }

    /// The variable nodes, oldest first.
    pub(crate) fn vars(&self) -> &[NodeId] {
        &self.vars
    }

    #[inline]
    pub(crate) fn head(&self, node: NodeId) -> HeadId {
        self.nodes[node as usize].head
    }

    #[inline]
    pub(crate) fn shell(&self, node: NodeId) -> PartRef<'_, T> {
        self.heads.get(self.head(node))
    }

    #[inline]
    pub(crate) fn is_var(&self, node: NodeId) -> bool {
        self.nodes[node as usize].arity == NONE
    }

    #[inline]
    pub(crate) fn children(&self, node: NodeId) -> &[NodeId] {
        let GraphNode { first, arity, .. } = self.nodes[node as usize];
        if arity == NONE { &[] } else { &self.edges[first as usize..][..arity as usize] }
    }

    /// A given term, or a node's shell.
    pub(super) fn top<'a>(&'a self, side: Side<'a, T>) -> PartRef<'a, T> {
        match side {
            Side::Term(term) => term,
            Side::Node(node) => self.shell(node),
        }
    }

    /// Calls `f` on each part, and says whether a given one may be shared.
    #[inline]
    pub(super) fn try_each_part<'a, E>(
        &self,
        side: Side<'a, T>,
        mut f: impl FnMut(Side<'a, T>, bool) -> Result<(), E>,
    ) -> Result<(), E> {
        match side {
            Side::Term(term) => term.try_each(|part, shared| f(Side::Term(part), shared)),
            Side::Node(node) => self.children(node).iter().try_for_each(|&child| f(Side::Node(child), false)),
        }
    }

    /// A term to hold the place of a node, chosen as [`Spares`](crate::traverse::Spares) are.
    pub(super) fn spare(&self, node: NodeId) -> Part<T> {
        let shell = self.shell(node);
        match self.heads.spare(shell.sort()).unwrap_or((shell, false)) {
            (small, true) => small.duplicate(),
            (first, false) => {
                let leaf = nearby_leaf(node, |node, f| self.children(node).iter().copied().try_for_each(f));
                leaf.map(|leaf| self.shell(leaf))
                    .filter(|leaf| leaf.sort() == shell.sort())
                    .unwrap_or(first)
                    .duplicate()
            }
        }
    }
}

impl<T: Unify> Graph<T> {
    // Storing terms.

    /// The node of a variable, if it has one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn lookup(&self, var: PartRef<'_, T>) -> Option<NodeId> {
        self.index.find(
            var,
            #[inline(always)]
            move |node| self.shell(node).is_same_var(var),
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn intern_var(&mut self, var: PartRef<'_, T>) -> NodeId {
        match (self.lookup(var), var) {
            (Some(node), _) => node,
            (None, PartRef::Term(var)) => self.add_var(var),
            (None, other) => self.add_var(other),
        }
    }

    #[inline(never)]
    fn add_var<'a>(&mut self, var: impl Into<PartRef<'a, T>>) -> NodeId
    where
        T: 'a,
    {
        let var = var.into();
        let (head, node) = (self.heads.add_var(var), id(self.nodes.len()));
        let class =
            Class { parent: node, schema: NONE, var: node, rank: 0, level: UNREFERENCED, sunk: 0, on_path: false };
        self.nodes.push(GraphNode { head, first: 0, arity: NONE, class });
        self.vars.push(node);
        self.index.insert(var, node, self.vars.len());
        node
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn intern(&mut self, term: PartRef<'_, T>, shared: bool, sharing: &mut Sharing) -> NodeId {
        match term {
            _ if term.is_var() => self.intern_var(term),
            PartRef::Term(term) => self.intern_structure(term, shared, sharing),
            other => self.intern_structure(other, shared, sharing),
        }
    }

    #[inline(never)]
    pub(super) fn intern_structure<'a>(
        &mut self,
        term: impl Into<PartRef<'a, T>>,
        shared: bool,
        sharing: &mut Sharing,
    ) -> NodeId
    where
        T: 'a,
    {
        guard!(self.intern_structure(term, shared, sharing));
        let term = term.into();
        if sharing.matters(shared)
            && let Some(&node) = sharing.get(&term.identity())
        {
            return node;
        }
        // Asked now, the processor still knows which constructor this is.
        let (head, first) = (self.heads.find(term), self.pending.len());
        term.each(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |part, shared| {
                let child = self.intern(part, shared, sharing);
                self.pending.push(child);
            },
        );
        let node = self.add_pending(term, head, first);
        // It may have begun in the grace, and still be large.
        if shared && sharing.is_remembering() {
            sharing.insert(term.identity(), node);
        }
        node
    }

    /// Stores a variable, or the head of `like` with these children.
    pub(crate) fn add(&mut self, like: PartRef<'_, T>, children: impl IntoIterator<Item = NodeId>) -> NodeId {
        if like.is_var() {
            return self.intern_var(like);
        }
        let first = self.pending.len();
        self.pending.extend(children);
        self.add_pending(like, self.heads.find(like), first)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add_pending(&mut self, like: PartRef<'_, T>, head: Result<HeadId, Fingerprint>, pending: usize) -> NodeId {
        let head = head.unwrap_or_else(|top| self.add_head(like, top, pending));
        let (node, first) = (id(self.nodes.len()), id(self.edges.len()));
        let mut level = GROUND;
        for index in pending..self.pending.len() {
            let child = self.pending[index];
            level = level.max(self.refer_to(child));
            self.edges.push(child);
        }
        self.pending.truncate(pending);
        let class = Class { parent: node, schema: node, var: NONE, rank: 0, level, sunk: 0, on_path: false };
        self.nodes.push(GraphNode { head, first, arity: id(self.edges.len()) - first, class });
        node
    }

    /// Also puts the pending children in the order of the new shell.
    #[inline(never)]
    fn add_head(&mut self, like: PartRef<'_, T>, top: Fingerprint, pending: usize) -> HeadId {
        // One of its parts may have added it since it was looked for.
        if let Some(head) = self.heads.recall(like, top) {
            return head;
        }
        let (mut trail, mut children) = (Trail::default(), self.pending[pending..].iter());
        let shell = like.map(Some(&mut trail), |part| {
            children.next().map_or_else(|| part.duplicate(), |&child| self.spare(child)).into()
        });
        trail.follow(&mut self.pending[pending..]);
        self.heads.add(shell, top)
    }

    /// The level of a node that is about to have a parent.
    #[inline]
    fn refer_to(&mut self, node: NodeId) -> i64 {
        let root = self.find(node);
        if self.class(root).level == UNREFERENCED {
            self.next_level += 1;
            self.change(root).level = self.next_level;
        }
        self.class(root).level
    }

    // Union-find.

    #[inline]
    pub(super) fn class(&self, root: NodeId) -> &Class {
        &self.nodes[root as usize].class
    }

    /// A class, for a change that is undone before anything can go back to a mark.
    #[inline]
    pub(super) fn unlogged(&mut self, root: NodeId) -> &mut Class {
        &mut self.nodes.unlogged()[root as usize].class
    }

    #[inline]
    pub(super) fn change(&mut self, root: NodeId) -> &mut Class {
        &mut self.nodes.change(root as usize).class
    }

    #[inline]
    pub(super) fn find(&self, node: NodeId) -> NodeId {
        // Most nodes are roots or just below one. A first step without a test spares a guess at which.
        let mut node = self.class(node).parent;
        while self.class(node).parent != node {
            node = self.class(node).parent;
        }
        node
    }

    /// The node that stands for this one's class: its schema, or else its variable.
    #[inline]
    pub(crate) fn representative(&self, node: NodeId) -> NodeId {
        let class = self.class(self.find(node));
        class.schema().unwrap_or(class.var)
    }

    /// Merges the class `other` into `kept`, whose schema and variable win where it has them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn union(&mut self, kept: NodeId, other: NodeId) {
        let (a, b) = (self.class(kept), self.class(other));
        let (root, child) = if a.rank > b.rank { (kept, other) } else { (other, kept) };
        let merged = Class {
            parent: root,
            schema: a.schema().unwrap_or(b.schema),
            var: a.var().unwrap_or(b.var),
            rank: a.rank.max(b.rank) + u8::from(a.rank == b.rank),
            level: a.level.min(b.level),
            sunk: a.sunk.max(b.sunk),
            on_path: false,
        };
        self.change(child).parent = root;
        *self.change(root) = merged;
    }

    /// Makes every edge lead to a representative, and every node a class of its own, so that
    /// variables are plain leaves.
    pub(super) fn freeze(&mut self) {
        self.edges = self.edges.iter().map(|&child| self.representative(child)).collect();
        for (node, entry) in (0..).zip(self.nodes.unlogged()) {
            let (schema, var) = if entry.arity == NONE { (NONE, node) } else { (node, NONE) };
            entry.class = Class { parent: node, schema, var, ..entry.class };
        }
        self.forget_marks();
    }

    // Going back.

    #[inline]
    pub(crate) fn mark(&mut self) -> Mark {
        Mark { nodes: self.nodes.mark(), edges: self.edges.len(), heads: self.heads.len() }
    }

    #[inline]
    pub(crate) fn forget_marks(&mut self) {
        self.nodes.forget_marks();
    }

    pub(crate) fn back_to(&mut self, mark: Mark) {
        while let Some(var) = self.vars.pop_if(|var| *var as usize >= mark.nodes.len) {
            self.index.remove(self.heads.get(self.nodes[var as usize].head), var);
        }
        self.nodes.back_to(mark.nodes);
        self.edges.truncate(mark.edges);
        self.heads.truncate(mark.heads);
        self.pending.clear();
    }
}
