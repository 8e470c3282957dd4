//! From nodes back to terms.
//!
//! A subterm that is needed several times is built once. A first pass counts the uses. A given subterm with
//! nothing to replace is not built at all, so it keeps its pointer.

use alloc::vec::Vec;

use super::{Few, Graph, Key, NodeId, Side, Unify, few::Replacement, occurs::Circuit};
use crate::{
    base::{FastMap, guard},
    traverse::{Children, Made, Part, PartRef, Uses},
};

/// A term with no more nodes than this is built without looking for sharing.
const SMALL: usize = 64;

pub(super) struct Export<'g, T: Unify, F> {
    graph: &'g Graph<T>,
    /// What to put in the place of a variable's node, or of any node.
    follow: F,
    /// Bindings that are not in the graph.
    few: Option<&'g Few<T>>,
    uses: Uses<Key, T>,
    /// The nodes whose children are being counted, if there may be a cycle.
    path: Option<FastMap<NodeId, ()>>,
}

/// What a part of the result is made from.
enum Source<'a, T> {
    Given(PartRef<'a, T>),
    Node(NodeId),
    /// A term that is copied as it is.
    Whole(&'a Replacement<T>),
}

impl<T: Children> Source<'_, T> {
    #[inline]
    fn key(&self) -> Key {
        match *self {
            Self::Given(term) => Key::Term(term.identity()),
            Self::Node(node) => Key::Node(node),
            // Its identity could be that of a given term, in which variables are replaced.
            Self::Whole(replacement) => Key::Term(replacement.term.as_ref().place()),
        }
    }
}

impl<'g, T: Unify> Export<'g, T, ()> {
    /// Replaces each node by the representative of its class.
    pub(super) fn resolving(graph: &'g Graph<T>) -> Export<'g, T, impl Fn(NodeId, bool) -> NodeId> {
        Export::new(graph, |node, _| graph.representative(node))
    }

    /// Gives terms as they were stored.
    pub(super) fn verbatim(graph: &'g Graph<T>) -> Export<'g, T, impl Fn(NodeId, bool) -> NodeId> {
        Export::new(graph, |node, _| node)
    }
}

impl<'g, T: Unify, F: Fn(NodeId, bool) -> NodeId> Export<'g, T, F> {
    /// `follow` is also told whether the node is a variable of a given term.
    pub(super) fn new(graph: &'g Graph<T>, follow: F) -> Self {
        Self { graph, follow, few: None, uses: Uses::new(), path: None }
    }

    /// Also replaces these variables of a given term.
    pub(super) fn with(mut self, few: &'g Few<T>) -> Self {
        self.few = Some(few);
        self
    }

    pub(super) fn try_term(self, side: Side<'_, T>) -> Result<Part<T>, Circuit> {
        Self { path: Some(FastMap::default()), ..self }.count_and_build(side)
    }

    /// For a graph without cycles.
    pub(super) fn term(self, side: Side<'_, T>) -> Part<T> {
        self.count_and_build(side).unwrap_or_else(|_| unreachable!("no cycle was looked for"))
    }

    fn count_and_build(mut self, side: Side<'_, T>) -> Result<Part<T>, Circuit> {
        guard!(self.count_and_build(side));
        if !self.is_small(side) {
            self.count(side, false)?;
        }
        Ok(self.build(side).instead_of(self.graph.top(side)))
    }

    #[inline]
    fn source<'a>(&self, side: Side<'a, T>) -> Source<'a, T>
    where
        'g: 'a,
    {
        match side {
            Side::Node(node) => Source::Node((self.follow)(node, false)),
            Side::Term(var) if var.is_var() => self.replacement(var),
            Side::Term(term) => Source::Given(term),
        }
    }

    fn replacement<'a>(&self, var: PartRef<'a, T>) -> Source<'a, T>
    where
        'g: 'a,
    {
        if let Some(few) = self.few
            && let Some(replacement) = few.get(var)
        {
            return Source::Whole(replacement);
        }
        let target = self.graph.lookup(var).and_then(|node| Some((self.follow)(node, true)).filter(|&to| to != node));
        target.map_or(Source::Given(var), Source::Node)
    }

    pub(super) fn is_small(&self, side: Side<'_, T>) -> bool {
        self.spend(side, &mut { SMALL }).is_ok()
    }

    fn spend(&self, side: Side<'_, T>, budget: &mut usize) -> Result<(), ()> {
        guard!(self.spend(side, budget));
        let source = self.source(side);
        let size = if let Source::Whole(replacement) = source { replacement.size } else { 1 };
        if size > *budget {
            return Err(());
        }
        *budget -= size;
        match source {
            Source::Given(term) => term.try_each(|part, _| self.spend(Side::Term(part), budget)),
            Source::Node(node) => {
                self.graph.children(node).iter().try_for_each(|&child| self.spend(Side::Node(child), budget))
            }
            Source::Whole(_) => Ok(()),
        }
    }

    /// Notes one more use of `side`.
    pub(super) fn count(&mut self, side: Side<'_, T>, shared: bool) -> Result<(), Circuit> {
        guard!(self.count(side, shared));
        let (graph, source) = (self.graph, self.source(side));
        match source {
            Source::Whole(_) => {
                self.uses.note(source.key());
                Ok(())
            }
            Source::Given(_) if shared && !self.uses.note(source.key()) => Ok(()),
            Source::Given(term) => term.try_each(|part, shared| self.count(Side::Term(part), shared)),
            Source::Node(node) if graph.is_var(node) => Ok(()),
            Source::Node(node) if !self.uses.note(source.key()) => match &self.path {
                Some(path) if path.contains_key(&node) => Err(Circuit::at(graph.find(node))),
                _ => Ok(()),
            },
            Source::Node(node) => {
                self.path.as_mut().map(|path| path.insert(node, ()));
                for (index, &child) in graph.children(node).iter().enumerate() {
                    self.count(Side::Node(child), false)
                        .map_err(|cycle| cycle.through(graph.find(node), node, index))?;
                }
                self.path.as_mut().map(|path| path.remove(&node));
                Ok(())
            }
        }
    }

    pub(super) fn build(&mut self, side: Side<'_, T>) -> Made<T> {
        guard!(self.build(side));
        let source = self.source(side);
        let again = match self.uses.take(&source.key()) {
            Ok(made) => return made,
            Err(again) => again,
        };
        let made = match source {
            Source::Given(term) => match term.changed(|part| self.build(Side::Term(part))) {
                Some(part) => Made::Once(part),
                None => Made::unchanged(),
            },
            Source::Node(node) => Made::Once(fill(self.graph, node, |_, child| self.build(Side::Node(child)))),
            Source::Whole(replacement) => Made::Once(replacement.term.as_ref().duplicate()),
        };
        if again { self.uses.keep(source.key(), made) } else { made }
    }
}

/// The terms of a graph's nodes that have been built and are still wanted.
struct Ready<T: Children>(Vec<Option<Made<T>>>);

impl<T: Children> Ready<T> {
    /// Makes one of the uses that are `left`. The last takes the term itself.
    fn take(&mut self, node: NodeId, left: &mut u32) -> Made<T> {
        let slot = &mut self.0[node as usize];
        *left -= 1;
        if *left > 0 { slot.as_mut().map(Made::share) } else { slot.take() }
            .unwrap_or_else(|| unreachable!("a term is kept until its last use"))
    }
}

impl<T: Children> Drop for Ready<T> {
    fn drop(&mut self) {
        self.0.drain(..).flatten().for_each(Made::free);
    }
}

/// The term at `root`, in a graph that has merged nothing. Children come before their parents there, so this is a loop.
pub(crate) fn export_in_order<T: Children>(graph: &Graph<T>, root: NodeId) -> Part<T> {
    let mut uses = alloc::vec![0u32; graph.len()];
    uses[root as usize] = 1;
    for node in (0..=root).rev() {
        if uses[node as usize] > 0 {
            graph.children(node).iter().for_each(|&child| uses[child as usize] += 1);
        }
    }
    let mut ready = Ready(Vec::with_capacity(graph.len()));
    for node in 0..=root {
        let is_wanted = uses[node as usize] > 0;
        let part = is_wanted.then(|| fill(graph, node, |_, child| ready.take(child, &mut uses[child as usize])));
        ready.0.push(part.map(Made::Once));
    }
    ready.take(root, &mut 1).into_part()
}

/// The node's head, with `part` of each child and its index.
pub(super) fn fill<T: Children>(
    graph: &Graph<T>,
    node: NodeId,
    mut part: impl FnMut(usize, NodeId) -> Made<T>,
) -> Part<T> {
    let mut children = graph.children(node).iter().enumerate();
    graph.shell(node).map(None, |spare| {
        children.next().map_or_else(|| spare.duplicate().into(), |(index, &child)| part(index, child))
    })
}
