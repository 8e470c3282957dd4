//! The engine's terms, and the symbols that rules are matched by.

use alloc::{boxed::Box, rc::Rc, vec::Vec};
use core::{
    cell::{Cell, OnceCell},
    hash::BuildHasher,
};

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::{
    base::{check_limit, with_room_to_free},
    traverse::{Children, PartRef},
    unify::{Graph, HeadId, NONE, NodeId, Pairing, Unify, pair},
};

/// A class of top-equal heads that occur in the rules, named by the first of them.
pub(super) type Symbol = HeadId;

/// What a node is, apart from its children.
#[derive(Clone, Copy)]
pub(super) struct NodeLabel {
    /// `None` if no rule mentions such a head. Otherwise the children are in the symbol's order.
    pub(super) symbol: Option<Symbol>,
    pub(super) head: HeadId,
    /// Whether `head` is in the rules' graph, or in that of the term being rewritten.
    pub(super) from_rule: bool,
}

pub(super) struct TermNode {
    pub(super) label: NodeLabel,
    pub(super) children: Box<[Rc<TermNode>]>,
    /// The node of the given term that it is, if no step has touched it, and otherwise `NONE`.
    pub(super) origin: NodeId,
    depth: u32,
    /// Set by the outermost strategy, which must not look here again.
    pub(super) normal: Cell<bool>,
    pub(super) outcome: OnceCell<Box<Outcome>>,
}

/// What the outermost strategy made of a shared node.
pub(super) struct Outcome {
    pub(super) normal: Rc<TermNode>,
    pub(super) steps: u64,
    /// How far below the node the highest step was.
    pub(super) shallowest: usize,
}

impl TermNode {
    #[inline]
    pub(super) fn new(label: NodeLabel, children: Box<[Rc<Self>]>) -> Rc<Self> {
        Self::given(NONE, label, children)
    }

    #[inline]
    pub(super) fn given(origin: NodeId, label: NodeLabel, children: Box<[Rc<Self>]>) -> Rc<Self> {
        let depth = children.iter().map(|child| child.depth).max().unwrap_or(0).saturating_add(1);
        check_depth(depth as usize);
        Rc::new(Self { label, children, origin, depth, normal: Cell::new(false), outcome: OnceCell::new() })
    }
}

/// The engine recurses on the heap. Each level counts against the stack's limit all the same, for about
/// what it takes, so that a term which grows for ever does not take all memory.
#[inline]
pub(super) fn check_depth(depth: usize) {
    const BYTES_A_LEVEL: usize = 256;
    if depth.is_multiple_of(1024) {
        check_limit(depth.saturating_mul(BYTES_A_LEVEL));
    }
}

impl Drop for TermNode {
    #[inline]
    fn drop(&mut self) {
        // A loop follows the last child that dies with this node, which is how long chains go.
        let mut children = core::mem::take(&mut self.children);
        while let Some(last) = children.last_mut().and_then(Rc::get_mut) {
            let next = core::mem::take(&mut last.children);
            release(core::mem::replace(&mut children, next));
        }
        release(children);
    }
}

#[inline]
fn release(nodes: Box<[Rc<TermNode>]>) {
    if !nodes.is_empty() {
        with_room_to_free(|| drop(nodes));
    }
}

/// The heads that occur in the rules.
pub(super) struct Symbols<T: Children> {
    pub(super) graph: Graph<T>,
    table: HashTable<(u64, Symbol)>,
    hasher: RandomState,
}

impl<T: Unify> Symbols<T> {
    pub(super) fn new() -> Self {
        Self { graph: Graph::new(), table: HashTable::new(), hasher: RandomState::default() }
    }

    fn hash(&self, shell: PartRef<'_, T>) -> u64 {
        self.hasher.hash_one(shell.fingerprint().hash)
    }

    pub(super) fn find(&self, shell: PartRef<'_, T>) -> Option<Symbol> {
        let same = |&(_, symbol): &(u64, Symbol)| self.graph.heads.get(symbol).top_eq(shell);
        self.table.find(self.hash(shell), same).map(|&(_, symbol)| symbol)
    }

    /// The label of a node of a rule.
    pub(super) fn label(&mut self, node: NodeId) -> NodeLabel {
        let (head, shell) = (self.graph.head(node), self.graph.shell(node));
        let (known, hash) = (self.find(shell), self.hash(shell));
        let symbol = known.unwrap_or_else(|| {
            self.table.insert_unique(hash, (hash, head), |&(hash, _)| hash);
            head
        });
        NodeLabel { symbol: Some(symbol), head, from_rule: true }
    }

    /// For each child in the symbol's order, its index in the order of `shell`.
    pub(super) fn order(&self, symbol: Option<Symbol>, shell: PartRef<'_, T>) -> Pairing {
        let unordered = symbol.filter(|&symbol| !self.graph.heads.is_ordered(symbol));
        unordered.and_then(|symbol| pair(self.graph.heads.get(symbol), shell, false)).unwrap_or(Pairing::IN_ORDER)
    }

    /// The children of a node of `graph`, in the symbol's order.
    pub(super) fn children(&self, symbol: Option<Symbol>, graph: &Graph<T>, node: NodeId) -> Vec<NodeId> {
        let (order, children) = (self.order(symbol, graph.shell(node)), graph.children(node));
        (0..children.len()).map(|index| children[order.of(index)]).collect()
    }
}
