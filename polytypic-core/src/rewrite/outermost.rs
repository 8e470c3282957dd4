//! The leftmost-outermost strategy: one walk over the term, which goes back up after a step only as far
//! as the step could have made a rule apply.

use alloc::{boxed::Box, rc::Rc, vec::Vec};

use super::{
    engine::{Engine, Retry},
    index::Index,
    node::{Outcome, TermNode, check_depth},
};
use crate::{base::guard, unify::Unify};

/// A node on the way down to the focus.
struct Ancestor {
    original: Rc<TermNode>,
    children: Vec<Rc<TermNode>>,
    index: usize,
    retry: Retry,
}

impl Ancestor {
    fn is_changed(&self) -> bool {
        !self.children.iter().zip(&self.original.children).all(|(new, old)| Rc::ptr_eq(new, old))
    }

    fn rebuild(self) -> Rc<TermNode> {
        if self.is_changed() { TermNode::new(self.original.label, self.children.into()) } else { self.original }
    }
}

/// A shared subterm that is being normalised, so that its other places can be spared the work.
struct SharedSubterm {
    node: Rc<TermNode>,
    depth: usize,
    steps_left: u64,
    /// The least depth at which a step has been taken since.
    shallowest: usize,
}

#[derive(Default)]
struct Path {
    ancestors: Vec<Ancestor>,
    /// The depth of the first ancestor that is tried again after every step below it.
    watching: Option<usize>,
    visits: Vec<SharedSubterm>,
}

impl Path {
    /// The depth of the first ancestor that a step so far `below` the focus could make a rule apply to.
    fn woken(&self, index: &Index, below: usize) -> Option<usize> {
        let upwards = self.ancestors.iter().enumerate().rev().zip(below.saturating_add(1)..=index.reach);
        // No left side matches through a symbol that none has.
        let visible =
            upwards.map_while(|((depth, node), distance)| Some((depth, index.reach_of(&node.original)? >= distance)));
        let highest = visible.filter_map(|(depth, reaches)| reaches.then_some(depth)).last();
        highest.into_iter().chain(self.watching).min()
    }

    /// Goes back up after a step that gave `next`, and returns the new focus.
    fn after_step(&mut self, index: &Index, next: Rc<TermNode>) -> Rc<TermNode> {
        let mut shallowest = self.ancestors.len();
        let depth = self.woken(index, 0).unwrap_or(shallowest);
        while let Some(given_up) = self.visits.pop_if(|visit| visit.depth > depth) {
            shallowest = shallowest.min(given_up.shallowest);
        }
        self.note_step(shallowest);
        self.watching = None;
        self.ancestors.drain(depth..).rfold(next, |child, mut ancestor| {
            ancestor.children[ancestor.index] = child;
            ancestor.rebuild()
        })
    }

    fn note_step(&mut self, depth: usize) {
        self.visits.last_mut().into_iter().for_each(|visit| visit.shallowest = visit.shallowest.min(depth));
    }
}

impl<T: Unify> Engine<'_, T> {
    pub(super) fn outermost(&mut self, mut focus: Rc<TermNode>) -> Rc<TermNode> {
        guard!(endless self.outermost(focus));
        let (index, mut path) = (&self.rules.index, Path::default());
        loop {
            if !focus.normal.get() {
                let retry = match self.step(&focus) {
                    Ok(next) => {
                        focus = path.after_step(index, next);
                        continue;
                    }
                    Err(retry) => retry,
                };
                if !focus.children.is_empty() {
                    path.watching = path.watching.or((retry == Retry::Always).then_some(path.ancestors.len()));
                    path.ancestors.push(Ancestor {
                        children: focus.children.to_vec(),
                        original: focus,
                        index: 0,
                        retry,
                    });
                    check_depth(path.ancestors.len());
                    focus = self.enter(&mut path);
                    continue;
                }
            }
            focus = loop {
                self.leave(&mut path, &focus);
                let Some(mut ancestor) = path.ancestors.pop() else { return focus };
                ancestor.children[ancestor.index] = focus;
                ancestor.index += 1;
                if ancestor.index < ancestor.children.len() {
                    path.ancestors.push(ancestor);
                    break self.enter(&mut path);
                }
                path.watching = path.watching.filter(|&depth| depth < path.ancestors.len());
                if ancestor.retry == Retry::WhenNormal && ancestor.is_changed() {
                    break ancestor.rebuild();
                }
                focus = ancestor.rebuild();
            };
        }
    }

    /// The child that the path has come to, or its normal form if the steps to that are known, and
    /// none of them would wake an ancestor.
    fn enter(&mut self, path: &mut Path) -> Rc<TermNode> {
        /// The parent, and the path's copy of its children.
        const OWNERS_OF_ANY_CHILD: usize = 2;
        let depth = path.ancestors.len();
        let child = &path.ancestors[depth - 1].children[path.ancestors[depth - 1].index];
        let (shared, child) = (Rc::strong_count(child) > OWNERS_OF_ANY_CHILD, child.clone());
        if let Some(outcome) = child.outcome.get()
            && path.woken(&self.rules.index, outcome.shallowest).is_none()
            && self.spend(outcome.steps)
        {
            path.note_step(depth.saturating_add(outcome.shallowest));
            return outcome.normal.clone();
        }
        if shared && !child.normal.get() {
            path.visits.push(SharedSubterm {
                node: child.clone(),
                depth,
                steps_left: self.steps_left,
                shallowest: usize::MAX,
            });
        }
        child
    }

    fn leave(&self, path: &mut Path, normal: &Rc<TermNode>) {
        normal.normal.set(true);
        let Some(visit) = path.visits.pop_if(|visit| visit.depth == path.ancestors.len()) else { return };
        path.note_step(visit.shallowest);
        if !self.stopped && !visit.node.normal.get() {
            let (steps, shallowest) = (visit.steps_left - self.steps_left, visit.shallowest - visit.depth);
            visit.node.outcome.get_or_init(|| Box::new(Outcome { normal: normal.clone(), steps, shallowest }));
        }
    }
}
