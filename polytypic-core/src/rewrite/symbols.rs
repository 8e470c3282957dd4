//! The symbols that rules are matched by.

use alloc::vec::Vec;
use core::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::label::Symbol;
use crate::{
    shape::Fingerprint,
    traverse::{Children, PartRef},
    unify::{Graph, HeadId, NodeId, Pairing, Unify, id, pair},
};

/// The terms of the rules, and a symbol for each class of top-equal heads in them.
pub(super) struct Symbols<T: Children> {
    pub(super) graph: Graph<T>,
    /// The first head with each symbol. Every node with the symbol has its children in that head's order.
    heads: Vec<HeadId>,
    pub(super) arities: Vec<u32>,
    table: HashTable<(u64, Symbol)>,
    hasher: RandomState,
}

impl<T: Unify> Symbols<T> {
    pub(super) fn new() -> Self {
        let (table, hasher) = Default::default();
        Self { graph: Graph::new(), heads: Vec::new(), arities: Vec::new(), table, hasher }
    }

    pub(super) fn find(&self, part: PartRef<'_, T>, top: Fingerprint) -> Option<Symbol> {
        let same = |&(_, symbol): &(u64, Symbol)| self.graph.heads.get(self.heads[symbol as usize]).top_eq(part);
        self.table.find(self.hasher.hash_one(top.hash), same).map(|&(_, symbol)| symbol)
    }

    /// The symbol of a node of a rule, its fingerprint, and its children in the symbol's order.
    pub(super) fn intern(&mut self, node: NodeId) -> (Symbol, Fingerprint, Vec<NodeId>) {
        let (shell, mut children) = (self.graph.shell(node), self.graph.children(node).to_vec());
        let top = shell.fingerprint();
        let symbol = self.find(shell, top).unwrap_or_else(|| {
            let (hash, symbol) = (self.hasher.hash_one(top.hash), id(self.heads.len()));
            self.table.insert_unique(hash, (hash, symbol), |&(hash, _)| hash);
            self.heads.push(self.graph.head(node));
            self.arities.push(id(children.len()));
            symbol
        });
        self.sort(symbol, shell, &mut children);
        (symbol, top, children)
    }

    /// How the parts of the symbol pair up with those of `part`, unless they are sure to be in the same order.
    #[inline]
    pub(super) fn order(&self, symbol: Symbol, part: PartRef<'_, T>) -> Option<Pairing> {
        let head = *self.heads.get(symbol as usize).filter(|&&head| !self.graph.heads.is_ordered(head))?;
        pair(self.graph.heads.get(head), part, false)
    }

    /// Takes the children of `part` from its own order to the symbol's.
    #[inline]
    pub(super) fn sort(&self, symbol: Symbol, part: PartRef<'_, T>, children: &mut [u32]) {
        if let Some(order) = self.order(symbol, part) {
            let sorted: Vec<_> = (0..children.len()).map(|index| children[order.of(index)]).collect();
            children.copy_from_slice(&sorted);
        }
    }
}
