//! The occurs check: one search for a cycle after each call, over as little of the graph as possible.
//!
//! Each class has a *level*, and between calls no class is at a lower level than its children. So a
//! term below a variable's level cannot contain the variable, and binding it needs no search. That
//! covers ground terms, and variables that no stored term mentions. Any other binding is *suspect*.
//! A cycle must pass through a suspect, and cannot dip below the lowest one's level, the *floor*.
//!
//! The search leaves all that it visits under the floor, which restores the order. A variable sinks
//! much further each time it is met, so that a large term is soon out of the way of later searches.

use alloc::vec::Vec;

use super::{Graph, NodeId, Unify, graph::GROUND};
use crate::base::guard;

/// A path, as each schema on it with the index of the child taken. It is gathered in reverse.
pub(super) struct Circuit {
    steps: Vec<(NodeId, usize)>,
    /// The class that the path returns to, until the path has reached back to it.
    open: Option<NodeId>,
}

impl Circuit {
    pub(super) fn at(root: NodeId) -> Self {
        Self { steps: Vec::new(), open: Some(root) }
    }

    /// Records a step out of the class `root`, while the search unwinds.
    pub(super) fn through(mut self, root: NodeId, schema: NodeId, child: usize) -> Self {
        if let Some(start) = self.open {
            self.steps.push((schema, child));
            self.open = (start != root).then_some(start);
        }
        self
    }

    /// A variable on the cycle, and the steps from it back to itself, last first.
    pub(super) fn around_a_variable<T: Unify>(mut self, graph: &Graph<T>) -> (NodeId, Vec<(NodeId, usize)>) {
        // The terms given were finite, so only a variable can have closed the cycle.
        let mut vars = self
            .steps
            .iter()
            .enumerate()
            .rev()
            .filter_map(|(i, step)| Some((i, graph.class(graph.find(step.0)).var()?)));
        let (index, var) = vars.next().unwrap_or_else(|| unreachable!("a cycle passes through a variable"));
        self.steps.rotate_left(index + 1);
        (var, self.steps)
    }
}

/// Whether binding the free class `var` to the class `term` is suspect.
#[inline]
pub(super) fn is_suspect<T: Unify>(graph: &Graph<T>, var: NodeId, term: NodeId) -> bool {
    let term = graph.class(term);
    term.schema().is_some() && graph.class(var).level <= term.level
}

#[inline]
pub(super) fn check<T: Unify>(graph: &mut Graph<T>, suspects: &[NodeId]) -> Result<(), Circuit> {
    // A suspect that has since been merged with a ground term is finite.
    let levels = suspects.iter().map(|&node| graph.class(graph.find(node)).level).filter(|&level| level != GROUND);
    let Some(floor) = levels.min() else { return Ok(()) };
    suspects.iter().try_for_each(|&node| visit(graph, node, floor).map(drop))
}

/// Returns the node's level, which is under the floor.
#[inline]
fn visit<T: Unify>(graph: &mut Graph<T>, node: NodeId, floor: i64) -> Result<i64, Circuit> {
    const MOST_BITS: u8 = 24;
    let root = graph.find(node);
    let class = *graph.class(root);
    match class.schema() {
        _ if class.level < floor => Ok(class.level),
        _ if class.on_path => Err(Circuit::at(root)),
        Some(schema) => descend(graph, root, schema, floor),
        None => {
            let class = graph.change(root);
            class.level = floor.saturating_sub(1 << class.sunk);
            class.sunk = MOST_BITS.min(class.sunk + 8);
            Ok(class.level)
        }
    }
}

fn descend<T: Unify>(graph: &mut Graph<T>, root: NodeId, schema: NodeId, floor: i64) -> Result<i64, Circuit> {
    guard!(descend(graph, root, schema, floor));
    graph.unlogged(root).on_path = true;
    let level = (0..graph.children(schema).len()).try_fold(GROUND, |level, index| {
        let child = graph.children(schema)[index];
        Ok(level.max(visit(graph, child, floor).map_err(|cycle| cycle.through(root, schema, index))?))
    });
    graph.unlogged(root).on_path = false;
    level.inspect(|&level| graph.change(root).level = level)
}
