//! The leftmost-outermost strategy: one walk over the term, which goes back up after a step only as far
//! as the step could have made a rule apply.

use alloc::vec::Vec;
use core::mem::{replace, take};

use super::{
    engine::Engine,
    heap::{Heap, Marks, Term, check_depth},
    index::Index,
    label::{NodeLabel, Symbol},
    nodes::Usage,
    program::{Instruction, Program, Progress, Requirement},
};
use crate::{base::guard, unify::Unify};

/// When a term that no rule applies to must be tried again, besides when its left sides may match anew.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Retry {
    Never,
    /// A condition on normal forms failed. Unless the rules are confluent, normal arguments may meet it.
    WhenNormal,
    /// A repeated variable or a closure looked at whole arguments, and any step in them may satisfy it.
    Always,
}

/// What has become of a subterm, so that its other places can be spared the work.
#[derive(Clone, Copy)]
pub(super) struct Outcome {
    normal: Term,
    steps: u64,
    /// How far below the node the highest step was.
    shallowest: usize,
}

/// A node on the way down to the focus.
struct Ancestor {
    original: Term,
    symbol: Symbol,
    children: Vec<Term>,
    index: usize,
    retry: Retry,
}

impl Ancestor {
    fn is_changed(&self, heap: &Heap<'_>) -> bool {
        self.children != heap.children(self.original)
    }

    fn rebuild(self, heap: &mut Heap<'_>) -> Term {
        let label = NodeLabel { symbol: self.symbol, head: heap.head(self.original).touched() };
        if self.is_changed(heap) { heap.push(label, self.children) } else { self.original }
    }
}

/// A subterm that is being normalised, for its [`Outcome`].
struct SharedSubterm {
    node: Term,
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
            upwards.map_while(|((depth, node), distance)| Some((depth, index.reach_of(node.symbol)? >= distance)));
        let highest = visible.filter_map(|(depth, reaches)| reaches.then_some(depth)).last();
        highest.into_iter().chain(self.watching).min()
    }

    /// Goes back up after a step that gave `next`, and returns the new focus.
    fn after_step(&mut self, index: &Index, heap: &mut Heap<'_>, next: Term) -> Term {
        let mut shallowest = self.ancestors.len();
        let depth = self.woken(index, 0).unwrap_or(shallowest);
        while let Some(given_up) = self.visits.pop_if(|visit| visit.depth > depth) {
            shallowest = shallowest.min(given_up.shallowest);
        }
        self.note_step(shallowest);
        self.watching = None;
        self.ancestors.drain(depth..).rfold(next, |child, mut ancestor| {
            ancestor.children[ancestor.index] = child;
            ancestor.rebuild(heap)
        })
    }

    fn note_step(&mut self, depth: usize) {
        self.visits.last_mut().into_iter().for_each(|visit| visit.shallowest = visit.shallowest.min(depth));
    }

    fn terms(&mut self) -> impl Iterator<Item = &mut Term> {
        let above = self.ancestors.iter_mut().flat_map(|node| node.children.iter_mut().chain([&mut node.original]));
        above.chain(self.visits.iter_mut().map(|visit| &mut visit.node))
    }
}

impl<'r, T: Unify> Engine<'r, T> {
    /// The normal form of `focus`. No node that there is already will move.
    pub(super) fn outermost(&mut self, mut focus: Term) -> Term {
        guard!(endless self.outermost(focus));
        let (index, floor, mut path) = (&self.rules.index, self.nodes.usage(), Path::default());
        let mut limit = floor.allowing(self.outcomes.len());
        loop {
            if self.nodes.usage().exceeds(limit) {
                limit = self.collect_above(floor, &mut path, &mut focus);
            }
            if !self.nodes.heap.is_normal(focus) {
                let retry = match self.step(focus) {
                    Ok(next) => {
                        focus = path.after_step(index, &mut self.nodes.heap, next);
                        continue;
                    }
                    Err(retry) => retry,
                };
                let (symbol, children) = (self.nodes.heap.symbol(focus), self.nodes.heap.children(focus).to_vec());
                if !children.is_empty() {
                    path.watching = path.watching.or((retry == Retry::Always).then_some(path.ancestors.len()));
                    path.ancestors.push(Ancestor { original: focus, symbol, children, index: 0, retry });
                    check_depth(path.ancestors.len());
                    focus = self.enter(&mut path);
                    continue;
                }
            }
            focus = loop {
                self.leave(&mut path, focus);
                let Some(mut ancestor) = path.ancestors.pop() else { return focus };
                ancestor.children[ancestor.index] = focus;
                ancestor.index += 1;
                if ancestor.index < ancestor.children.len() {
                    path.ancestors.push(ancestor);
                    break self.enter(&mut path);
                }
                path.watching = path.watching.filter(|&depth| depth < path.ancestors.len());
                if ancestor.retry == Retry::WhenNormal && ancestor.is_changed(&self.nodes.heap) {
                    break ancestor.rebuild(&mut self.nodes.heap);
                }
                focus = ancestor.rebuild(&mut self.nodes.heap);
            };
        }
    }

    /// Rewrites the top of `node`, if a rule applies there.
    fn step(&mut self, node: Term) -> Result<Term, Retry> {
        let (outer, mut from) = (replace(&mut self.has_seen_whole, false), 0);
        let mut result = None;
        while result.is_none()
            && let Some(program) = self.select(node, from)
        {
            result = self.run(program).map_err(|at| from = self.give_up(at).1).ok();
        }
        result.ok_or(match replace(&mut self.has_seen_whole, outer) {
            true => Retry::Always,
            false if from > 0 => Retry::WhenNormal,
            false => Retry::Never,
        })
    }

    /// The right side, with nothing in it rewritten, or else where the program failed.
    fn run(&mut self, program: &'r Program) -> Result<Term, Progress> {
        for instruction in &program.code {
            let (term, frame) = match *instruction {
                Instruction::Build(ref node) => {
                    let term = self.build(node);
                    self.stack.push(term);
                    continue;
                }
                Instruction::Require(ref requirement, at) if !self.holds(requirement, at) => return Err(at),
                Instruction::Require(..) => continue,
                Instruction::Become { ref node, frame } => (self.build(node), frame),
                Instruction::Return { term, frame } => (self.operand(term), frame),
                Instruction::Compute(at) => return self.compute(at).ok_or(at),
            };
            self.pop_frame(frame);
            return Ok(term);
        }
        unreachable!("a program ends with its right side")
    }

    fn holds(&mut self, requirement: &Requirement, at: Progress) -> bool {
        match *requirement {
            Requirement::Compare { sides, equal } => {
                let [a, b] = sides.map(|side| self.outermost(self.operand(side)));
                !self.stopped && self.nodes.equal(a, b) == equal
            }
            Requirement::Test(test) => self.passes(test, at),
        }
    }

    /// The child that the path has come to, or its normal form if the steps to that are known, and
    /// none of them would wake an ancestor.
    fn enter(&mut self, path: &mut Path) -> Term {
        let depth = path.ancestors.len();
        let child = path.ancestors[depth - 1].children[path.ancestors[depth - 1].index];
        if self.nodes.heap.is_normal(child) {
            return child;
        }
        if let Some(&outcome) = self.outcomes.get(&child)
            && path.woken(&self.rules.index, outcome.shallowest).is_none()
            && let Some(steps_left) = self.steps_left.checked_sub(outcome.steps)
        {
            self.steps_left = steps_left;
            path.note_step(depth.saturating_add(outcome.shallowest));
            return outcome.normal;
        }
        path.visits.push(SharedSubterm { node: child, depth, steps_left: self.steps_left, shallowest: usize::MAX });
        child
    }

    fn leave(&mut self, path: &mut Path, normal: Term) {
        self.nodes.heap.set_normal(normal);
        let Some(visit) = path.visits.pop_if(|visit| visit.depth == path.ancestors.len()) else { return };
        path.note_step(visit.shallowest);
        if !self.stopped && !self.nodes.heap.is_normal(visit.node) {
            let (steps, shallowest) = (visit.steps_left - self.steps_left, visit.shallowest - visit.depth);
            self.outcomes.entry(visit.node).or_insert(Outcome { normal, steps, shallowest });
        }
    }

    /// Frees what has been made since `floor` and is no longer needed. Returns when to do so next.
    #[cold]
    fn collect_above(&mut self, floor: Usage, path: &mut Path, focus: &mut Term) -> Usage {
        let (mut marks, mut roots) = (Marks::new(&self.nodes.heap, floor.words), 0);
        path.terms().chain([&mut *focus]).for_each(|root| (marks.mark(*root), roots += 1).0);
        self.nodes.heap.trace(&mut marks);
        // An outcome lives as long as its subterm. It is normal, so nothing in it needs an outcome of its own.
        self.outcomes.retain(|&subterm, _| marks.keeps(subterm));
        self.outcomes.values().for_each(|outcome| marks.mark(outcome.normal));
        self.nodes.heap.trace(&mut marks);

        let moved = self.nodes.sweep(floor, marks);
        path.terms().chain([focus]).for_each(|root| *root = moved.place(*root));
        let follow =
            |(subterm, old): (_, Outcome)| (moved.place(subterm), Outcome { normal: moved.place(old.normal), ..old });
        self.outcomes = take(&mut self.outcomes).into_iter().map(follow).collect();
        self.nodes.usage().allowing(self.nodes.heap.len() - floor.words + roots + self.outcomes.len())
    }
}
