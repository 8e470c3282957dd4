//! What the strategies share: choosing a rule, and the parts of running its program.

use alloc::vec::Vec;
use core::slice::Iter;

use super::{
    Match, Rules,
    heap::Term,
    index::{Place, Registers},
    nodes::{Nodes, Usage},
    outcomes::Outcomes,
    program::{Blueprint, Instruction, Operand, Program, Progress},
};
use crate::{
    base::{guard, hold, note_endless},
    traverse::Strategy,
    unify::Unify,
};

pub(super) struct Engine<'r, T: Unify> {
    pub(super) rules: &'r Rules<T>,
    pub(super) nodes: Nodes<'r, T>,
    registers: Registers,
    /// The frames of the programs in progress, and the terms that are waiting for their parent to be taken in.
    pub(super) stack: Vec<Term>,
    /// What the shared parts of the terms that are being taken in have become.
    pub(super) kept: Vec<Term>,
    pub(super) steps_left: u64,
    /// Once a step has been refused, no rule applies, and the term is put together as it stands.
    pub(super) stopped: bool,
    /// Innermost: the rest of each program that is waiting for a term, and when to collect.
    pub(super) suspended: Vec<Iter<'r, Instruction>>,
    pub(super) limit: Usage,
    /// Outermost: what has become of subterms.
    pub(super) outcomes: Outcomes,
    /// Outermost: whether a rule that failed has looked at whole arguments.
    pub(super) has_seen_whole: bool,
}

impl<'r, T: Unify> Engine<'r, T> {
    pub(super) fn new(rules: &'r Rules<T>) -> Self {
        Self {
            rules,
            nodes: Nodes::new(&rules.symbols, rules.step_limit == u64::MAX),
            registers: rules.index.new_registers(),
            stack: Vec::with_capacity(32),
            kept: Vec::new(),
            steps_left: rules.step_limit,
            stopped: false,
            suspended: Vec::new(),
            limit: Usage::default().allowing(0),
            outcomes: Outcomes::new(),
            has_seen_whole: false,
        }
    }

    /// The normal form of `term`, or as near as the steps allow.
    pub(super) fn normalize(&mut self, term: &'r T) -> Term {
        let root = self.import_given(term);
        if self.rules.strategy == Strategy::Innermost { self.innermost(root) } else { self.outermost(root) }
    }

    /// Without a step limit, a recursion of the engine's may never end, and so counts against the stack's limit.
    #[inline]
    pub(super) fn note_recursion(&self) {
        if self.nodes.heap.may_be_endless {
            note_endless();
        }
    }

    /// The program of the first rule, counting `from` this one, that matches `redex`. Its frame is put on the stack.
    #[inline(always)]
    pub(super) fn select(&mut self, redex: Term, mut from: u32) -> Option<&'r Program> {
        let rules = self.rules;
        let rule = loop {
            let number = rules.index.search(&self.nodes.heap, redex, from, &mut self.registers)?;
            let rule = &rules.rules[number as usize];
            if rule.repeats.is_empty() || self.are_equal(&rule.repeats) {
                break rule;
            }
            from = number + 1;
        };
        let mut program = &rule.program;
        if rules.step_limit != u64::MAX {
            self.stopped |= self.steps_left == 0;
            self.steps_left = self.steps_left.checked_sub(1)?;
            program = rule.stepwise.as_deref().unwrap_or(program);
        }
        if program.may_fail {
            self.stack.push(redex);
        }
        for &place in &program.matched {
            self.stack.push(self.registers.get(&self.nodes.heap, place));
        }
        Some(program)
    }

    #[inline(never)]
    fn are_equal(&mut self, repeats: &[[Place; 2]]) -> bool {
        let at = |place| self.registers.get(&self.nodes.heap, place);
        let are_equal = repeats.iter().all(|&[a, b]| self.nodes.equal(at(a), at(b)));
        self.has_seen_whole |= !are_equal;
        are_equal
    }

    #[inline(always)]
    pub(super) fn operand(&self, operand: Operand) -> Term {
        self.stack[self.stack.len().wrapping_sub(operand as usize)]
    }

    #[inline(always)]
    pub(super) fn build(&mut self, node: &Blueprint) -> Term {
        let stack = &self.stack[..];
        self.nodes
            .heap
            .push(node.label, node.children.iter().map(|&child| stack[stack.len().wrapping_sub(child as usize)]))
    }

    #[inline(always)]
    pub(super) fn pop_frame(&mut self, frame: u32) {
        self.stack.truncate(self.stack.len() - frame as usize);
    }

    /// Ends a program that has failed. Returns its redex, and the next rule.
    #[inline]
    pub(super) fn give_up(&mut self, at: Progress) -> (Term, u32) {
        let redex = self.operand(at.frame);
        self.pop_frame(at.frame);
        (redex, at.rule + 1)
    }

    fn found(&self, at: Progress) -> Match<'_, T> {
        let terms = &self.stack[..self.stack.len() - at.built as usize];
        Match::new(&self.nodes, &self.rules.rules[at.rule as usize].variables, terms)
    }

    #[inline(never)]
    pub(super) fn passes(&mut self, test: u32, at: Progress) -> bool {
        self.has_seen_whole = true;
        self.rules.rules[at.rule as usize].tests[test as usize](&self.found(at).to_subst())
    }

    /// Ends a program with what its closure makes, unless that is nothing.
    #[inline(never)]
    pub(super) fn compute(&mut self, at: Progress) -> Option<Term> {
        self.note_recursion();
        guard!(self.compute(at));
        let found = self.found(at);
        let term = self.rules.rules[at.rule as usize].computation.as_ref().and_then(|compute| compute(&found));
        let (term, is_seen_whole) = (term.map(|term| hold(term, T::drop_deep)), found.is_seen_whole.get());
        drop(found);
        self.has_seen_whole |= is_seen_whole;
        let term = term?;
        self.pop_frame(at.frame);
        Some(self.import_computed(term.get()))
    }
}
