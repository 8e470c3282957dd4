//! What a node of the heap is, apart from its children, in two words.

/// A class of top-equal heads that occur in the rules, numbered from 0. Any other head is [`unknown`].
pub(super) type Symbol = u32;

pub(super) const UNKNOWN: Symbol = 1 << 31;

/// The symbol of a head that no rule mentions.
#[inline]
pub(super) fn unknown(arity: usize) -> Symbol {
    assert!(arity < UNKNOWN as usize, "a node has fewer than 2^31 children");
    UNKNOWN | arity as u32
}

#[inline]
pub(super) fn is_known(symbol: Symbol) -> bool {
    symbol < UNKNOWN
}

/// Who keeps the head of a node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Rule,
    /// A closure made it.
    Computed,
    /// It is in the given term, and a step has changed something below it.
    Given,
    /// The whole subterm is as it was given.
    Untouched,
}

/// The [`Origin`] of a head, and its index there. Two more bits are the outermost strategy's, and are about the node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct HeadTag(pub(super) u32);

impl HeadTag {
    /// It has been found normal.
    pub(super) const NORMAL: u32 = 1 << 2;
    /// It may have more than one place. So has all that is below it, unless that is normal.
    pub(super) const SHARED: u32 = 1 << 3;
    pub(super) const FLAGS: u32 = Self::NORMAL | Self::SHARED;

    #[inline]
    pub(super) fn new(origin: Origin, index: usize) -> Self {
        assert!(index < 1 << 28, "rewriting takes fewer than 2^28 heads");
        Self((index as u32) << 4 | origin as u32)
    }

    #[inline]
    pub(super) fn origin(self) -> Origin {
        [Origin::Rule, Origin::Computed, Origin::Given, Origin::Untouched][self.0 as usize % 4]
    }

    #[inline]
    pub(super) fn index(self) -> usize {
        (self.0 >> 4) as usize
    }

    /// The same head, for a node with other children.
    #[inline]
    pub(super) fn touched(self) -> Self {
        Self::new(if self.origin() == Origin::Untouched { Origin::Given } else { self.origin() }, self.index())
    }
}

#[derive(Clone, Copy)]
pub(super) struct NodeLabel {
    pub(super) symbol: Symbol,
    pub(super) head: HeadTag,
}
