//! The leftmost-outermost strategy: one walk over the term, which goes back up after a step only as far
//! as the step could have made a rule apply.

use alloc::vec::Vec;
use core::mem::replace;

use super::{
    engine::Engine,
    heap::{Heap, Marks, Term},
    index::Index,
    label::{NodeLabel, Symbol},
    nodes::Usage,
    outcomes::{HIDDEN, Leap},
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

    fn rebuild(&self, heap: &mut Heap<'_>) -> Term {
        let label = NodeLabel { symbol: self.symbol, head: heap.head(self.original).touched() };
        if self.is_changed(heap) { heap.push(label, self.children.iter().copied()) } else { self.original }
    }
}

/// The beginning of a [`Leap`] that has not ended yet.
struct OpenLeap {
    subterm: Term,
    steps_left: u64,
    /// How far below the subterm's top the highest shown step has been since.
    earlier: usize,
}

struct Path {
    ancestors: Vec<Ancestor>,
    /// One for each ancestor, and the last for the focus.
    leaps: Vec<OpenLeap>,
    /// The depth of the first ancestor that is tried again after every step below it.
    watching: Option<usize>,
}

impl Path {
    /// For a step so far `below` the focus, the depth of the outermost subterm that shows it.
    fn shown_from(&self, index: &Index, below: usize) -> Option<usize> {
        let levels = index.reach.checked_sub(below)?.checked_sub(1)?;
        let showing = self.ancestors.iter().rev().take(levels).take_while(|node| index.is_inner(node.symbol));
        Some(self.ancestors.len() - showing.count())
    }

    /// The depth of the first ancestor that such a step could make a rule apply to.
    fn woken(&self, index: &Index, below: usize) -> Option<usize> {
        let focus = self.ancestors.len();
        let reaches = |&depth: &usize| index.reach_of(self.ancestors[depth].symbol) >= focus - depth + below;
        let highest = self.shown_from(index, below).and_then(|shown| (shown.saturating_sub(1)..focus).find(reaches));
        highest.into_iter().chain(self.watching).min()
    }

    fn terms(&mut self) -> impl Iterator<Item = &mut Term> {
        let above = self.ancestors.iter_mut().flat_map(|node| node.children.iter_mut().chain([&mut node.original]));
        above.chain(self.leaps.iter_mut().map(|leap| &mut leap.subterm))
    }
}

impl<'r, T: Unify> Engine<'r, T> {
    /// The normal form of `focus`. No node that there is already will move.
    pub(super) fn outermost(&mut self, mut focus: Term) -> Term {
        self.note_recursion();
        guard!(self.outermost(focus));
        if self.nodes.heap.is_normal(focus) {
            return focus;
        }
        let floor = self.nodes.usage();
        let mut limit = floor.allowing(self.outcomes.len());
        let mut path = Path { ancestors: Vec::new(), leaps: alloc::vec![self.open_leap(focus)], watching: None };
        loop {
            debug_assert_eq!(path.leaps.len(), path.ancestors.len() + 1);
            if self.nodes.usage().exceeds(limit) {
                limit = self.collect_above(floor, &mut path, &mut focus);
            }
            if !self.nodes.heap.is_normal(focus) {
                let retry = match self.advance(&mut path, focus) {
                    Ok(next) => {
                        focus = next;
                        continue;
                    }
                    Err(retry) => retry,
                };
                let (symbol, children) = (self.nodes.heap.symbol(focus), self.nodes.heap.children(focus).to_vec());
                if let Some(&first) = children.first() {
                    path.watching = path.watching.or((retry == Retry::Always).then_some(path.ancestors.len()));
                    path.ancestors.push(Ancestor { original: focus, symbol, children, index: 0, retry });
                    path.leaps.push(self.open_leap(first));
                    self.nodes.heap.check_depth(path.ancestors.len());
                    focus = first;
                    continue;
                }
            }
            focus = loop {
                self.nodes.heap.set_normal(focus);
                self.end_leap(&mut path.leaps[path.ancestors.len()], focus, HIDDEN);
                path.leaps.pop();
                let Some(mut ancestor) = path.ancestors.pop() else { return focus };
                ancestor.children[ancestor.index] = focus;
                ancestor.index += 1;
                if let Some(&sibling) = ancestor.children.get(ancestor.index) {
                    path.ancestors.push(ancestor);
                    path.leaps.push(self.open_leap(sibling));
                    break sibling;
                }
                path.watching = path.watching.filter(|&depth| depth < path.ancestors.len());
                if ancestor.retry == Retry::WhenNormal && ancestor.is_changed(&self.nodes.heap) {
                    break ancestor.rebuild(&mut self.nodes.heap);
                }
                focus = ancestor.rebuild(&mut self.nodes.heap);
            };
        }
    }

    /// Takes the steps in the focus that are known from another place, or else one at its top. Returns the new focus.
    fn advance(&mut self, path: &mut Path, focus: Term) -> Result<Term, Retry> {
        let (index, depth) = (&self.rules.index, path.ancestors.len());
        if self.nodes.heap.is_shared(focus)
            && let Some(leap) = self.outcomes.follow(focus, self.steps_left, |below| path.woken(index, below).is_some())
        {
            self.end_leap(&mut path.leaps[depth], focus, HIDDEN);
            self.steps_left -= leap.steps;
            path.leaps[depth] = self.open_leap(leap.next);
            return Ok(self.go_back_up(path, leap.next, leap.last, leap.earlier));
        }
        let first_new = self.nodes.heap.len();
        let next = self.step(focus)?;
        let last = if self.is_shown(focus, next) { 0 } else { HIDDEN };
        // A node that was there before may have other places, so it starts a leap of its own.
        if last != HIDDEN || (next as usize) < first_new {
            self.end_leap(&mut path.leaps[depth], next, last);
        }
        Ok(self.go_back_up(path, next, last, HIDDEN))
    }

    /// Whether a rule above could apply to `new` that did not to `old`. A closure can see a leaf come, change or go.
    fn is_shown(&self, old: Term, new: Term) -> bool {
        let (index, nodes) = (&self.rules.index, &self.nodes);
        let may_be_leaf = |node| nodes.heap.children(node).iter().all(|&child| nodes.top(child).is_link());
        index.is_inner(nodes.heap.symbol(new)) || index.has_closures && (may_be_leaf(old) || may_be_leaf(new))
    }

    /// Puts `next` in the place of the focus, after steps at these depths below it, as in a [`Leap`]. Returns the new
    /// focus, which is the first ancestor that the last step wakes, if any.
    fn go_back_up(&mut self, path: &mut Path, next: Term, last: usize, earlier: usize) -> Term {
        let (index, bottom) = (&self.rules.index, path.ancestors.len());
        for depth in path.shown_from(index, earlier).unwrap_or(bottom)..bottom {
            let leap = &mut path.leaps[depth];
            leap.earlier = leap.earlier.min(bottom - depth + earlier);
        }
        let shown = path.shown_from(index, last).unwrap_or(bottom);
        let woken = path.woken(index, last).unwrap_or(bottom);
        let (mut subterm, mut focus) = (next, next);
        for depth in (shown.min(woken)..bottom).rev() {
            let ancestor = &mut path.ancestors[depth];
            ancestor.children[ancestor.index] = subterm;
            subterm = ancestor.rebuild(&mut self.nodes.heap);
            if depth >= shown {
                self.end_leap(&mut path.leaps[depth], subterm, bottom - depth + last);
            }
            if depth == woken {
                focus = subterm;
            }
        }
        path.ancestors.truncate(woken);
        path.leaps.truncate(woken + 1);
        path.watching = None;
        focus
    }

    fn open_leap(&self, subterm: Term) -> OpenLeap {
        OpenLeap { subterm, steps_left: self.steps_left, earlier: HIDDEN }
    }

    /// Records that a leap has come to `next`, and opens one from there.
    fn end_leap(&mut self, open: &mut OpenLeap, next: Term, last: usize) {
        let OpenLeap { subterm, steps_left, earlier } = replace(open, self.open_leap(next));
        // Most terms have one place, and are spared the table.
        if subterm != next && self.nodes.heap.is_shared(subterm) && !self.stopped {
            self.nodes.heap.set_shared(next);
            self.outcomes.record(subterm, Leap { next, steps: steps_left - self.steps_left, last, earlier });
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
            for &operand in &program.repeated {
                self.nodes.heap.set_shared(self.operand(operand));
            }
            self.pop_frame(frame);
            return Ok(term);
        }
        unreachable!("a program ends with its right side")
    }

    fn holds(&mut self, requirement: &Requirement, at: Progress) -> bool {
        match *requirement {
            Requirement::Compare { sides, equal } => {
                let [a, b] = sides.map(|side| {
                    // Whether or not the condition holds, the terms in it are likely to be met again.
                    let term = self.operand(side);
                    self.nodes.heap.set_shared(term);
                    self.outermost(term)
                });
                !self.stopped && self.nodes.equal(a, b) == equal
            }
            Requirement::Test(test) => self.passes(test, at),
        }
    }

    /// Frees what has been made since `floor` and is no longer needed. Returns when to do so next.
    #[cold]
    fn collect_above(&mut self, floor: Usage, path: &mut Path, focus: &mut Term) -> Usage {
        let (mut marks, mut roots) = (Marks::new(&self.nodes.heap, floor.words), 0);
        path.terms().chain([&mut *focus]).for_each(|root| (marks.mark(*root), roots += 1).0);
        self.nodes.heap.trace(&mut marks);
        self.outcomes.trace(&self.nodes, &mut marks, floor.words + roots);

        let moved = self.nodes.sweep(floor, marks);
        path.terms().chain([focus]).for_each(|root| *root = moved.place(*root));
        self.outcomes.relocate(&moved);
        self.nodes.usage().allowing(self.nodes.heap.len() - floor.words + roots + self.outcomes.len())
    }
}
