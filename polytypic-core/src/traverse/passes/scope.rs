//! The contexts that a pass hands down.
//!
//! What became of a shared pointer can be used again only if the children behind it have the same contexts as they had
//! then. Those children are a *run* of one node's. Runs can lie inside each other, as the tails of a linked list do, so
//! a key that listed a run's contexts would be quadratic. A key has their hash instead, and only a hit compares them.

use alloc::{vec, vec::Vec};
use core::{
    hash::{BuildHasher, Hash},
    ops::Range,
};

use foldhash::fast::FixedState;

/// How the children of a `T` get contexts of type `C`.
pub trait Scope<T, C> {
    /// What must be known of a node in order to give them out.
    type Parent<'a>
    where
        T: 'a,
        C: 'a;
    /// It is equal for two runs that have the same contexts.
    type Key: Hash + Eq;
    /// Where a run's contexts are kept.
    type Place: Copy;

    /// Whether they can differ.
    const VARIES: bool;

    /// That of a node, or if there is none, of what holds the outermost terms.
    fn parent<'a>(node: Option<&'a T>, context: &'a C) -> Self::Parent<'a>;
    /// The context of a child.
    fn context(&self, parent: &Self::Parent<'_>, index: usize) -> C;
    /// Those of a run.
    fn key(&mut self, parent: &mut Self::Parent<'_>, run: Range<usize>) -> (Self::Key, Self::Place);
    /// Whether two runs with equal keys do have the same contexts.
    fn confirms(&self, earlier: Self::Place, later: Self::Place) -> bool;
}

impl<T> Scope<T, ()> for () {
    type Parent<'a>
        = ()
    where
        T: 'a;
    type Key = ();
    type Place = ();

    const VARIES: bool = false;

    #[inline]
    fn parent(_: Option<&T>, (): &()) {}

    #[inline]
    fn context(&self, (): &(), _: usize) {}

    #[inline]
    fn key(&mut self, (): &mut (), _: Range<usize>) -> ((), ()) {
        ((), ())
    }

    #[inline]
    fn confirms(&self, (): (), (): ()) -> bool {
        true
    }
}

/// From their parent, by a closure.
pub struct Inherited<D, C> {
    down: D,
    /// One for each node that has had a run of several children.
    rows: Vec<Row<C>>,
}

impl<D, C> Inherited<D, C> {
    pub(super) fn new(down: D) -> Self {
        Self { down, rows: Vec::new() }
    }

    fn contexts(&self, run: RunInRow) -> &[C] {
        &self.rows[run.row].contexts[run.start..run.end]
    }
}

/// A node whose children are being given their contexts.
pub struct ParentNode<'a, T, C> {
    node: Option<&'a T>,
    context: &'a C,
    /// Its index in [`Inherited::rows`], once it needs one.
    row: Option<usize>,
}

/// The contexts of a run.
#[derive(PartialEq, Eq, Hash)]
pub enum RunKey<C> {
    /// It has no children.
    Empty,
    /// They all have this one. Most runs have only one child.
    Same(C),
    Hashed(u64),
}

/// A run of the contexts in one of [`Inherited::rows`].
#[derive(Clone, Copy)]
pub struct RunInRow {
    row: usize,
    start: usize,
    end: usize,
}

impl<T, C: Clone + Eq + Hash, D: Fn(&T, &C, usize) -> C> Scope<T, C> for Inherited<D, C> {
    type Parent<'a>
        = ParentNode<'a, T, C>
    where
        T: 'a,
        C: 'a;
    type Key = RunKey<C>;
    type Place = Option<RunInRow>;

    const VARIES: bool = true;

    #[inline]
    fn parent<'a>(node: Option<&'a T>, context: &'a C) -> Self::Parent<'a> {
        ParentNode { node, context, row: None }
    }

    #[inline]
    fn context(&self, parent: &Self::Parent<'_>, index: usize) -> C {
        parent.node.map_or_else(|| parent.context.clone(), |node| (self.down)(node, parent.context, index))
    }

    #[inline]
    fn key(&mut self, parent: &mut Self::Parent<'_>, run: Range<usize>) -> (RunKey<C>, Option<RunInRow>) {
        if run.is_empty() {
            return (RunKey::Empty, None);
        }
        // The outermost terms all have the same.
        if run.len() == 1 || parent.node.is_none() {
            return (RunKey::Same(self.context(parent, run.start)), None);
        }
        let row = *parent.row.get_or_insert_with(|| {
            self.rows.push(Row::new());
            self.rows.len() - 1
        });
        for index in self.rows[row].contexts.len()..run.end {
            let context = self.context(parent, index);
            self.rows[row].push(context);
        }
        let place = RunInRow { row, start: run.start, end: run.end };
        (RunKey::Hashed(self.rows[row].hash(run)), Some(place))
    }

    #[inline]
    fn confirms(&self, earlier: Option<RunInRow>, later: Option<RunInRow>) -> bool {
        earlier.map(|run| self.contexts(run)) == later.map(|run| self.contexts(run))
    }
}

/// The contexts of a node's first children, with a rolling hash.
struct Row<C> {
    contexts: Vec<C>,
    /// At `n`, the hash of the first `n` contexts: a number in base `BASE`, whose digits are their own hashes.
    prefixes: Vec<u64>,
}

impl<C: Hash> Row<C> {
    /// Any odd number with well-mixed bits would do.
    const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

    fn new() -> Self {
        Self { contexts: Vec::new(), prefixes: vec![0] }
    }

    fn push(&mut self, context: C) {
        let before = self.prefixes[self.contexts.len()];
        let digit = FixedState::default().hash_one(&context);
        self.prefixes.push(before.wrapping_mul(Self::BASE).wrapping_add(digit));
        self.contexts.push(context);
    }

    /// It depends on the run's contexts, and not on where in the row they are.
    fn hash(&self, run: Range<usize>) -> u64 {
        let shift = Self::BASE.wrapping_pow(u32::try_from(run.len()).unwrap_or(u32::MAX));
        self.prefixes[run.end].wrapping_sub(self.prefixes[run.start].wrapping_mul(shift))
    }
}
