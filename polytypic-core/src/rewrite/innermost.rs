//! The leftmost-innermost strategy. Each node is rewritten as soon as it is built. Its children are normal by then, as
//! is all that a rule matches, so no normal subterm is ever visited again.

use super::{
    engine::Engine,
    heap::{Marks, Term},
    nodes::Usage,
    program::{Blueprint, Instruction, Requirement},
};
use crate::unify::Unify;

impl<T: Unify> Engine<'_, T> {
    /// The normal form of the last node in the heap, whose children are normal.
    #[inline(never)]
    pub(super) fn innermost(&mut self, node: Term) -> Term {
        let (floor, mut next) = (self.suspended.len(), (node, 0));
        // Gives a normal term to the program that is waiting for it, and yields the rest of that.
        macro_rules! resume {
            ($term:expr) => {{
                let waiting = if self.suspended.len() > floor { self.suspended.pop() } else { None };
                let Some(rest) = waiting else { return $term };
                self.stack.push($term);
                rest
            }};
        }
        loop {
            let (redex, from) = next;
            let mut code = match self.select(redex, from) {
                Some(program) => {
                    // Most redexes are gone as soon as they are matched, and the next node takes their place.
                    if from == 0 && !program.may_fail {
                        self.nodes.heap.pop(redex);
                    }
                    program.code.iter()
                }
                None => resume!(redex),
            };
            next = loop {
                match code.next().unwrap_or_else(|| unreachable!("a program ends with its right side")) {
                    Instruction::Build(node) => {
                        let term = self.collect_and_build(node);
                        if self.rules.index.defines(node.label.symbol) {
                            self.suspended.push(code);
                            self.nodes.heap.check_depth(self.suspended.len());
                            break (term, 0);
                        }
                        self.stack.push(term);
                    }
                    Instruction::Become { node, frame } => {
                        let term = self.collect_and_build(node);
                        // The frame goes first, so a rule that loops needs no memory.
                        self.pop_frame(*frame);
                        break (term, 0);
                    }
                    &Instruction::Return { term, frame } => {
                        let term = self.operand(term);
                        self.pop_frame(frame);
                        code = resume!(term);
                    }
                    &Instruction::Require(Requirement::Compare { sides: [a, b], equal }, at) => {
                        if self.stopped || self.nodes.equal(self.operand(a), self.operand(b)) != equal {
                            break self.give_up(at);
                        }
                    }
                    &Instruction::Require(Requirement::Test(test), at) => {
                        if !self.passes(test, at) {
                            break self.give_up(at);
                        }
                    }
                    &Instruction::Compute(at) => {
                        break self.compute(at).map_or_else(|| self.give_up(at), |term| (term, 0));
                    }
                }
            };
        }
    }

    #[inline(always)]
    fn collect_and_build(&mut self, node: &Blueprint) -> Term {
        if self.nodes.heap.len() > self.limit.words {
            self.collect();
        }
        self.build(node)
    }

    /// Frees the nodes that the stack does not lead to.
    #[cold]
    pub(super) fn collect(&mut self) {
        let mut marks = Marks::new(&self.nodes.heap, 0);
        self.stack.iter().chain(&self.kept).for_each(|&root| marks.mark(root));
        self.nodes.heap.trace(&mut marks);
        let moved = self.nodes.sweep(Usage::default(), marks);
        self.stack.iter_mut().chain(&mut self.kept).for_each(|root| *root = moved.place(*root));
        self.limit = self.nodes.usage().allowing(self.nodes.heap.len() + self.stack.len() + self.kept.len());
    }
}
