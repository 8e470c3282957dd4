//! The path to a clash. Links are the library's own affair, so a path counts the parts beyond them.

use alloc::vec::Vec;

use super::{Graph, Key, Side, Unify, merge::Turn};
use crate::base::{FastMap, guard};

/// The innermost pair that is not of links, and the path to it. `way` is from the inside out.
pub(super) fn to_clash<'a, T: Unify>(graph: &Graph<T>, way: &[Turn<'a, T>]) -> Option<([Side<'a, T>; 2], Vec<usize>)> {
    let (mut widths, mut path) = (Widths { graph, known: FastMap::default() }, Vec::new());
    let (mut clash, mut offset) = (way.last()?.0, 0usize);
    for turns in way.windows(2).rev() {
        let ((inner, _), ([parent, _], index)) = (turns[0], turns[1]);
        offset = offset.saturating_add(widths.of_first(parent, index));
        if !graph.top(inner[0]).is_link() {
            clash = inner;
            path.push(core::mem::take(&mut offset));
        }
    }
    Some((clash, path))
}

/// Counts how many steps of a path some parts stand for.
struct Widths<'g, T: Unify> {
    graph: &'g Graph<T>,
    known: FastMap<Key, usize>,
}

impl<T: Unify> Widths<'_, T> {
    fn of_first(&mut self, side: Side<'_, T>, mut count: usize) -> usize {
        guard!(self.of_first(side, count));
        let mut width = 0usize;
        let _ = self.graph.try_each_part::<()>(side, |part, _| {
            count = count.checked_sub(1).ok_or(())?;
            width = width.saturating_add(self.of(part));
            Ok(())
        });
        width
    }

    fn of(&mut self, part: Side<'_, T>) -> usize {
        if !self.graph.top(part).is_link() {
            return 1;
        }
        let width = self.known.get(&part.key()).copied().unwrap_or_else(|| self.of_first(part, usize::MAX));
        self.known.insert(part.key(), width);
        width
    }
}
