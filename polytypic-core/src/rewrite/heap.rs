//! The engine's nodes, one after another in a vector, and the collector that closes up the gaps.
//!
//! A node never changes, and comes after its children. So one sweep down finds what is alive, and one sweep up moves
//! it.

use alloc::{vec, vec::Vec};

use super::label::{HeadTag, NodeLabel, Symbol, UNKNOWN};
use crate::base::check_limit;

/// Where a node starts. There it has its [`NodeLabel`], and then its children.
pub(super) type Term = u32;

const HEADER: usize = 2;

pub(super) struct Heap<'r> {
    words: Vec<u32>,
    /// The number of children of each known symbol.
    arities: &'r [u32],
    /// The size at which the depth of the terms was last looked at.
    measured: usize,
    /// Whether there is no step limit. Only then does depth count against the stack's limit.
    pub(super) may_be_endless: bool,
}

impl<'r> Heap<'r> {
    pub(super) fn new(arities: &'r [u32], may_be_endless: bool) -> Self {
        Self { words: Vec::with_capacity(128), arities, measured: 0, may_be_endless }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.words.len()
    }

    #[inline(always)]
    pub(super) fn push(&mut self, label: NodeLabel, children: impl IntoIterator<Item = Term>) -> Term {
        let node = Term::try_from(self.words.len()).expect("the terms that are being rewritten take under 16 GiB");
        self.words.extend_from_slice(&[label.symbol, label.head.0]);
        for child in children {
            self.words.push(child);
        }
        node
    }

    /// Takes back the last node.
    #[inline(always)]
    pub(super) fn pop(&mut self, last: Term) {
        self.words.truncate(last as usize);
    }

    #[inline(always)]
    pub(super) fn symbol(&self, node: Term) -> Symbol {
        self.words[node as usize]
    }

    #[inline]
    pub(super) fn head(&self, node: Term) -> HeadTag {
        HeadTag(self.words[node as usize + 1] & !HeadTag::FLAGS)
    }

    #[inline(always)]
    pub(super) fn child(&self, node: Term, index: u32) -> Term {
        self.words[node as usize + HEADER + index as usize]
    }

    #[inline]
    fn arity(&self, node: Term) -> usize {
        let symbol = self.symbol(node);
        self.arities.get(symbol as usize).map_or(symbol & !UNKNOWN, |&arity| arity) as usize
    }

    /// In words.
    #[inline]
    pub(super) fn size(&self, node: Term) -> usize {
        HEADER + self.arity(node)
    }

    #[inline]
    pub(super) fn children(&self, node: Term) -> &[Term] {
        &self.words[node as usize + HEADER..][..self.arity(node)]
    }

    #[inline]
    pub(super) fn is_normal(&self, node: Term) -> bool {
        self.words[node as usize + 1] & HeadTag::NORMAL != 0
    }

    #[inline]
    pub(super) fn set_normal(&mut self, node: Term) {
        self.words[node as usize + 1] |= HeadTag::NORMAL;
    }

    #[inline]
    pub(super) fn is_shared(&self, node: Term) -> bool {
        self.words[node as usize + 1] & HeadTag::SHARED != 0
    }

    /// Notes that a term may have more than one place. That is never taken back, so each node is marked at most once.
    pub(super) fn set_shared(&mut self, term: Term) {
        let mut next = Some(term);
        let mut pending = Vec::new();
        while let Some(node) = next {
            if self.is_unflagged(node) {
                self.words[node as usize + 1] |= HeadTag::SHARED;
                pending.extend(self.children(node).iter().filter(|&&child| self.is_unflagged(child)));
            }
            next = pending.pop();
        }
    }

    /// Whether a node is neither shared nor normal. A normal one takes no more steps, so its sharing does not matter.
    #[inline]
    fn is_unflagged(&self, node: Term) -> bool {
        self.words[node as usize + 1] & HeadTag::FLAGS == 0
    }

    /// Gives each node from `floor` up the tag that `f` makes of its own.
    pub(super) fn retag(&mut self, floor: usize, mut f: impl FnMut(HeadTag) -> HeadTag) {
        let mut node = floor;
        while node < self.len() {
            self.words[node + 1] = f(self.head(node as Term)).0 | self.words[node + 1] & HeadTag::FLAGS;
            node += self.size(node as Term);
        }
    }

    /// Marks all that is below the nodes that are marked.
    pub(super) fn trace(&self, marks: &mut Marks) {
        for block in (0..marks.bits.len()).rev() {
            let mut ahead = u64::MAX;
            while let Some(bit) = (marks.bits[block] & ahead).checked_ilog2() {
                ahead = (1 << bit) - 1;
                let node = (marks.floor + 64 * block) as Term + bit;
                self.children(node).iter().for_each(|&child| marks.mark(child));
            }
        }
    }

    /// Frees the nodes that have been traced and are not marked.
    pub(super) fn compact(&mut self, marks: Marks) -> Compacted {
        let (floor, blocks) = (marks.floor, marks.bits.len());
        let mut moved = Compacted { marks, from: Term::MAX, before: Vec::with_capacity(blocks), places: Vec::new() };
        let (mut end, mut count) = (floor, 0);
        for block in 0..blocks {
            moved.before.push(count);
            let mut bits = moved.marks.bits[block];
            while bits != 0 {
                let node = floor + 64 * block + bits.trailing_zeros() as usize;
                let size = self.size(node as Term);
                if node == end {
                    // Those before the first gap stay where they are, so they need no entry.
                    moved.marks.bits[block] &= bits - 1;
                } else {
                    moved.from = moved.from.min(node as Term);
                    moved.places.push(end as Term);
                    count += 1;
                    self.words.copy_within(node..node + HEADER, end);
                    (HEADER..size).for_each(|at| self.words[end + at] = moved.place(self.words[node + at]));
                }
                (end, bits) = (end + size, bits & (bits - 1));
            }
        }
        self.words.truncate(end);
        if self.may_be_endless && end > 2 * self.measured {
            self.measured = end;
            check_limit(self.depth().saturating_mul(BYTES_A_LEVEL));
        }
        moved
    }

    /// For a recursion that has just gone one level deeper.
    #[inline(always)]
    pub(super) fn check_depth(&self, depth: usize) {
        if depth.is_multiple_of(1024) && self.may_be_endless {
            check_limit(depth.saturating_mul(BYTES_A_LEVEL));
        }
    }

    /// The depth of the deepest term.
    fn depth(&self) -> usize {
        // Every node is at least a header long, which leaves each a place of its own.
        let (mut depths, mut node) = (vec![0u32; self.len() / HEADER], 0);
        while node < self.len() {
            let children = self.children(node as Term);
            depths[node / HEADER] =
                1 + children.iter().map(|&child| depths[child as usize / HEADER]).max().unwrap_or(0);
            node += HEADER + children.len();
        }
        depths.into_iter().max().unwrap_or(0) as usize
    }
}

/// The engine recurses on the heap. Each level counts against the stack's limit all the same, so that a term which
/// grows for ever does not take all memory.
const BYTES_A_LEVEL: usize = 256;

/// The nodes that a collection keeps: all those below its floor, and those that have a bit.
pub(super) struct Marks {
    floor: usize,
    bits: Vec<u64>,
}

impl Marks {
    pub(super) fn new(heap: &Heap<'_>, floor: usize) -> Self {
        Self { floor, bits: vec![0; (heap.len() - floor).div_ceil(64)] }
    }

    #[inline]
    pub(super) fn mark(&mut self, node: Term) {
        if let Some(offset) = (node as usize).checked_sub(self.floor) {
            self.bits[offset / 64] |= 1 << (offset % 64);
        }
    }

    pub(super) fn keeps(&self, node: Term) -> bool {
        (node as usize).checked_sub(self.floor).is_none_or(|offset| self.bits[offset / 64] >> (offset % 64) & 1 == 1)
    }
}

/// Where a collection has put the nodes that it kept.
pub(super) struct Compacted {
    /// The nodes that moved, the first of them, and how many there are before each block of marks.
    marks: Marks,
    from: Term,
    before: Vec<u32>,
    places: Vec<Term>,
}

impl Compacted {
    #[inline]
    pub(super) fn place(&self, node: Term) -> Term {
        if node < self.from {
            return node;
        }
        let offset = node as usize - self.marks.floor;
        let earlier = self.marks.bits[offset / 64] & ((1 << (offset % 64)) - 1);
        self.places[(self.before[offset / 64] + earlier.count_ones()) as usize]
    }
}
