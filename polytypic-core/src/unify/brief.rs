//! Printing the beginning of a stored term.
//!
//! The user's own `Debug` and `Display` recurse natively, so they get only a *sketch*, in which spares
//! stand for what is cut off. There is no knowing in what order they print. So a term that is cut is
//! sketched in two ways, and what is shown is as much as the two have in common.

use alloc::{rc::Rc, string::String};
use core::fmt::{self, Debug, Write};

use super::{Graph, NodeId, Subterm, Unify, export::fill};
use crate::{
    base::{FastMap, guard, make_ample_room, with_room},
    traverse::{Made, PartRef, Repeated},
};

/// How many characters of a term are printed. No node prints as less than one, so this many levels
/// are enough to print them.
const BRIEF: usize = 200;
/// How many parts a sketch has, counting at most `WIDE` of any one node's.
const PARTS: usize = 1024;
const WIDE: usize = 32;
/// How many more levels and parts the second sketch has at each cut, which is more than a spare has.
const FURTHER: (usize, usize) = (8, 32);
/// A term with no more levels than this is printed on whatever stack a callback gets.
const SHALLOW: usize = 16;

pub(super) type Print<T> = fn(&T, &mut dyn Write) -> fmt::Result;

/// A value of another sort prints as its `Debug` would.
pub(super) fn brief<T: Unify>(graph: &Graph<T>, node: NodeId, print: Print<T>) -> String {
    let draw = |cut: Cut| {
        let mut sketch = Sketch::new(graph, cut, PARTS);
        let term = Subterm::new(sketch.node(node, BRIEF).into_part());
        let mut out = Brief { text: String::new(), room: BRIEF };
        let print = || match term.as_part() {
            PartRef::Term(term) => print(term, &mut out),
            PartRef::Other(other) => write!(out, "{:?}", other.value()),
        };
        let printed = if BRIEF - sketch.least_levels <= SHALLOW { with_room(print) } else { make_ample_room(print) };
        (out.text, printed.is_ok(), sketch.is_cut)
    };
    match draw(Cut::ToLeaf) {
        (text, true, false) => text,
        (text, false, false) => text + "…",
        (text, _, true) => {
            let (other, ..) = draw(Cut::Further);
            text.chars().zip(other.chars()).map_while(|(a, b)| (a == b).then_some(a)).chain(['…']).collect()
        }
    }
}

/// What stands for a node that is cut off.
#[derive(Clone, Copy, PartialEq)]
enum Cut {
    ToLeaf,
    /// A small sketch of it, cut `ToShell`.
    Further,
    ToShell,
}

struct Sketch<'g, T: Unify> {
    graph: &'g Graph<T>,
    cut: Cut,
    parts_left: usize,
    least_levels: usize,
    is_cut: bool,
    /// What it ends in, each of which may be large and needed often.
    ends: FastMap<NodeId, Rc<Repeated<T>>>,
}

impl<'g, T: Unify> Sketch<'g, T> {
    fn new(graph: &'g Graph<T>, cut: Cut, parts_left: usize) -> Self {
        Self { graph, cut, parts_left, least_levels: BRIEF, is_cut: false, ends: FastMap::default() }
    }

    fn node(&mut self, node: NodeId, levels: usize) -> Made<T> {
        guard!(self.node(node, levels));
        let (graph, mut node) = (self.graph, self.graph.representative(node));
        let arity = graph.children(node).len();
        self.least_levels = self.least_levels.min(levels);
        if arity > 0 && levels > 0 && self.parts_left > 0 {
            self.parts_left = self.parts_left.saturating_sub(arity.min(WIDE));
            return fill(graph, node, |_, child| self.node(child, levels - 1)).into();
        }
        if arity > 0 && self.cut == Cut::ToLeaf {
            // An infix form starts with the leftmost leaf, so the first cut gets the true one.
            let is_first = !core::mem::replace(&mut self.is_cut, true);
            let leftmost =
                core::iter::successors(is_first.then_some(node), |&node| graph.children(node).first().copied());
            match leftmost.last().filter(|&leaf| graph.shell(leaf).sort() == graph.shell(node).sort()) {
                Some(leaf) => node = leaf,
                None => return graph.spare(node).into(),
            }
        }
        let end = || match self.cut {
            Cut::Further if arity > 0 => Self::new(graph, Cut::ToShell, FURTHER.1).node(node, FURTHER.0).into_part(),
            _ => graph.shell(node).duplicate(),
        };
        Made::Repeated(self.ends.entry(node).or_insert_with(|| Repeated::new(end())).clone())
    }
}

/// A stored term, for `Debug`.
pub(crate) struct StoredTerm<'g, T: Unify>(pub(crate) &'g Graph<T>, pub(crate) NodeId);

impl<T: Unify + Debug> Debug for StoredTerm<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_var(self.1) {
            // A variable is shown as itself, not as what it is bound to.
            return Subterm::new(self.0.shell(self.1).duplicate()).fmt(f);
        }
        f.write_str(&brief(self.0, self.1, |term, out| write!(out, "{term:?}")))
    }
}

/// Fails once it is full, which stops the printing.
struct Brief {
    text: String,
    room: usize,
}

impl Write for Brief {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|char| {
            self.room = self.room.checked_sub(1).ok_or(fmt::Error)?;
            self.text.write_char(char)
        })
    }
}
