//! The terms of a rule, with their symbols, and what its left side offers to the others.

use alloc::{vec, vec::Vec};

use super::{
    index::{Expectation, Index, Place},
    label::{HeadTag, NodeLabel, Origin, Symbol},
    rule::store,
    symbols::Symbols,
};
use crate::{
    base::FastMap,
    unify::{NodeId, Subterm, Unify, id},
};

/// A term of a rule.
pub(super) struct Written {
    pub(super) root: NodeId,
    /// The nodes from this one on, children first. A variable has no entry, or `None`.
    pub(super) first: NodeId,
    pub(super) nodes: Vec<Option<WrittenNode>>,
}

pub(super) struct WrittenNode {
    pub(super) label: NodeLabel,
    /// In the order of the symbol.
    pub(super) children: Vec<NodeId>,
    /// Whether any head with its symbol could stand for its own.
    pub(super) is_exact: bool,
    /// A *wrapper* is a struct around variables or wrappers, such as a node with its span. It moves with them.
    pub(super) is_wrapper: bool,
}

impl Written {
    pub(super) fn new<T: Unify>(term: &Subterm<T>, symbols: &mut Symbols<T>) -> Self {
        let first = id(symbols.graph.len());
        let mut written = Self { root: store(&mut symbols.graph, term), first, nodes: Vec::new() };
        for node in first..id(symbols.graph.len()) {
            let entry = (!symbols.graph.is_var(node)).then(|| {
                let (symbol, top, children) = symbols.intern(node);
                let moves = |&child: &NodeId| written.get(child).is_none_or(|child| child.is_wrapper);
                let is_wrapper = top.sole && !children.is_empty() && children.iter().all(moves);
                let head = HeadTag::new(Origin::Rule, symbols.graph.head(node) as usize);
                WrittenNode { label: NodeLabel { symbol, head }, children, is_exact: top.exact, is_wrapper }
            });
            written.nodes.push(entry);
        }
        written
    }

    /// `None` for a variable.
    pub(super) fn get(&self, node: NodeId) -> Option<&WrittenNode> {
        self.nodes[node.checked_sub(self.first)? as usize].as_ref()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (NodeId, &WrittenNode)> {
        (self.first..).zip(&self.nodes).filter_map(|(id, node)| Some((id, node.as_ref()?)))
    }
}

/// A term that a program has.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Available {
    Matched(Place),
    Built(u32),
}

/// A symbol with its children.
pub(super) type Application = (Symbol, Vec<Available>);

/// A left side.
#[derive(Default)]
pub(super) struct Pattern {
    pub(super) top: Symbol,
    pub(super) below: Vec<Expectation>,
    pub(super) repeats: Vec<[Place; 2]>,
    pub(super) variables: Vec<NodeId>,
    /// The first place of each variable, and that of the first wrapper like each wrapper.
    pub(super) moving: FastMap<NodeId, Place>,
    pub(super) wrappers: FastMap<Application, Place>,
    /// The subterms that could stand for any that are equal. The redex is not one, since it is not normal.
    pub(super) exact: FastMap<Application, Place>,
    pub(super) depth: usize,
    pub(super) depth_of_symbols: usize,
}

impl Pattern {
    pub(super) fn new(left: &Written, index: &mut Index) -> Self {
        let (mut pattern, mut places) = (Self::default(), FastMap::default());
        let mut pending = vec![(left.root, None, 0)];
        while let Some((id, place, depth)) = pending.pop() {
            pattern.depth = pattern.depth.max(depth);
            let node = left.get(id);
            if let Some(place) = place {
                let first = *places.entry(id).or_insert(place);
                if first != place && node.is_none_or(|node| !node.children.is_empty()) {
                    pattern.repeats.push([first, place]);
                    continue;
                } else if node.is_none() {
                    pattern.variables.push(id);
                    pattern.moving.insert(id, place);
                }
            }
            let Some(node @ &WrittenNode { label: NodeLabel { symbol, .. }, .. }) = node else { continue };
            pattern.depth_of_symbols = pattern.depth_of_symbols.max(depth);
            let parent = place.map_or(0, |place| index.register(place));
            let children = (0..self::id(node.children.len())).map(|child| Place { parent, child });
            pending.extend(node.children.iter().zip(children.clone()).rev().map(|(&id, at)| (id, Some(at), depth + 1)));
            let Some(place) = place else {
                pattern.top = symbol;
                continue;
            };
            pattern.below.push(Expectation { place, symbol });
            if node.is_exact {
                pattern.exact.entry((symbol, children.map(Available::Matched).collect())).or_insert(place);
            }
        }
        for (id, node) in left.iter().filter(|&(id, node)| node.is_wrapper && id != left.root) {
            let children = node.children.iter().map(|child| Available::Matched(pattern.moving[child])).collect();
            let first = *pattern.wrappers.entry((node.label.symbol, children)).or_insert(places[&id]);
            pattern.moving.insert(id, first);
        }
        pattern
    }
}
