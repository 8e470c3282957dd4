//! The engine's terms: nodes in the heap, with the heads that they stand for.

use alloc::{vec, vec::Vec};

use super::{
    heap::{Compacted, Heap, Marks, Term},
    label::{HeadTag, Origin, is_known},
    symbols::Symbols,
};
use crate::{
    base::{Agreed, Grace},
    traverse::{Children, Part, PartRef},
    unify::{HeadId, Pairing, Unify, pair},
};

pub(super) struct Nodes<'r, T: Children> {
    pub(super) heap: Heap<'r>,
    pub(super) symbols: &'r Symbols<T>,
    /// The parts of the given term. Each place of a variable is one.
    pub(super) given: Vec<PartRef<'r, T>>,
    /// The shells of the nodes that closures have made. They are collected with the nodes.
    computed: Vec<(Shelled<T>, Weight)>,
    weight: Weight,
}

/// A guess at the bytes that shells hold.
type Weight = u64;

/// That of a shell, apart from what can be hashed in it.
const LEAST_WEIGHT: Weight = 256;

/// A head, with spares for its parts.
pub(super) struct Shelled<T: Children>(Option<Part<T>>);

impl<T: Children> Shelled<T> {
    pub(super) fn new(shell: Part<T>) -> Self {
        Self(Some(shell))
    }

    pub(super) fn get(&self) -> PartRef<'_, T> {
        self.0.as_ref().unwrap_or_else(|| unreachable!("a head lives as long as its nodes")).as_ref()
    }
}

impl<T: Children> Drop for Shelled<T> {
    fn drop(&mut self) {
        self.0.take().into_iter().for_each(Part::free);
    }
}

/// An amount of memory, or a level in it.
#[derive(Clone, Copy, Default)]
pub(super) struct Usage {
    pub(super) words: usize,
    computed: usize,
    weight: Weight,
}

impl Usage {
    /// What may be used before the next collection, if that has to look at so many terms.
    pub(super) fn allowing(self, work: usize) -> Self {
        let weight = self.weight + (64 * work as Weight).max(1 << 16);
        Self { words: self.words + (2 * work).max(1 << 16), weight, ..self }
    }

    #[inline]
    pub(super) fn exceeds(self, limit: Self) -> bool {
        self.words > limit.words || self.weight > limit.weight
    }
}

impl<'r, T: Unify> Nodes<'r, T> {
    pub(super) fn new(symbols: &'r Symbols<T>, may_be_endless: bool) -> Self {
        Self {
            heap: Heap::new(&symbols.arities, may_be_endless),
            symbols,
            given: Vec::new(),
            computed: Vec::new(),
            weight: 0,
        }
    }

    /// A value that is top-equal to the node, and has its leaves.
    pub(super) fn top(&self, node: Term) -> PartRef<'_, T> {
        self.head(self.heap.head(node))
    }

    pub(super) fn head(&self, head: HeadTag) -> PartRef<'_, T> {
        match head.origin() {
            Origin::Rule => self.symbols.graph.heads.get(head.index() as HeadId),
            Origin::Computed => self.computed[head.index()].0.get(),
            Origin::Given | Origin::Untouched => self.given[head.index()],
        }
    }

    /// Keeps the shell of a node that a closure has made, whose fingerprint took in so many bytes.
    pub(super) fn add_computed(&mut self, shell: Shelled<T>, bytes: u32) -> HeadTag {
        let weight = LEAST_WEIGHT + Weight::from(bytes);
        self.weight += weight;
        self.computed.push((shell, weight));
        HeadTag::new(Origin::Computed, self.computed.len() - 1)
    }

    /// About how much memory a node takes, with its shell if it has its own.
    pub(super) fn words_of(&self, node: Term) -> usize {
        let head = self.heap.head(node);
        let shell = if head.origin() == Origin::Computed { self.computed[head.index()].1 } else { 0 };
        self.heap.size(node).saturating_add(shell as usize / size_of::<Term>())
    }

    #[inline]
    pub(super) fn usage(&self) -> Usage {
        Usage { words: self.heap.len(), computed: self.computed.len(), weight: self.weight }
    }

    /// Frees what has been made since `floor` and is not marked. The marks have been traced.
    pub(super) fn sweep(&mut self, floor: Usage, marks: Marks) -> Compacted {
        let (moved, mut old) = (self.heap.compact(marks), self.computed.split_off(floor.computed));
        self.weight = floor.weight;
        if !old.is_empty() {
            let mut tags = vec![None; old.len()];
            self.heap.retag(floor.words, |tag| match tag.index().checked_sub(floor.computed) {
                Some(index) if tag.origin() == Origin::Computed => *tags[index].get_or_insert_with(|| {
                    let (shell, weight) = &mut old[index];
                    self.weight += *weight;
                    self.computed.push((Shelled(shell.0.take()), *weight));
                    HeadTag::new(Origin::Computed, self.computed.len() - 1)
                }),
                _ => tag,
            });
        }
        moved
    }

    #[inline]
    pub(super) fn equal(&self, a: Term, b: Term) -> bool {
        let symbol = self.heap.symbol(a);
        let is_constant = || is_known(symbol) && self.heap.children(a).is_empty();
        a == b || symbol == self.heap.symbol(b) && (is_constant() || self.equal_throughout([a, b]))
    }

    fn equal_throughout(&self, pair: [Term; 2]) -> bool {
        let (mut next, mut pending, mut grace, mut agreed) = (Some(pair), Vec::new(), Grace::new(), Agreed::new());
        while let Some([a, b]) = next.or_else(|| pending.pop()) {
            next = None;
            if a == b {
                continue;
            }
            // Any node may be shared. A pair is taken to agree at once, since the comparison ends if it does not.
            if grace.matters(true) {
                let is_known = agreed.agree([a, b]);
                grace.note(is_known);
                if is_known {
                    continue;
                }
                agreed.join([a, b]);
            }
            let Some(pairing) = self.pairing(a, b) else { return false };
            let theirs = self.heap.children(b);
            for (index, &child) in self.heap.children(a).iter().enumerate().rev() {
                pending.extend(next.replace([child, theirs[pairing.of(index)]]));
            }
        }
        true
    }

    /// How the children of two nodes pair up, if they are top-equal.
    #[inline]
    fn pairing(&self, a: Term, b: Term) -> Option<Pairing> {
        let symbol = self.heap.symbol(a);
        if symbol != self.heap.symbol(b) {
            return None;
        } else if is_known(symbol) {
            return Some(Pairing::IN_ORDER);
        }
        match (self.top(a), self.top(b)) {
            (PartRef::Term(a), PartRef::Term(b)) if a.as_var().is_some() => {
                (a.as_var() == b.as_var()).then_some(Pairing::IN_ORDER)
            }
            (ours, theirs) => pair(ours, theirs, self.heap.children(a).len() < 2),
        }
    }
}
