//! What the strategies share: taking a term in, choosing a rule, and the parts of running its program.

use alloc::vec::Vec;
use core::{any::TypeId, slice::Iter};

use super::{
    Match, Rules,
    heap::{HeadTag, NodeLabel, Origin, Term, unknown},
    index::{Place, Registers},
    nodes::{Nodes, Shelled, Usage},
    outermost::Outcome,
    program::{Blueprint, Instruction, Operand, Program, Progress},
};
use crate::{
    base::{FastMap, Memo, guard, hold},
    shape::Trail,
    traverse::{Address, PartRef, Strategy},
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
    pub(super) outcomes: FastMap<Term, Outcome>,
    /// Outermost: whether a rule that failed has looked at whole arguments.
    pub(super) has_seen_whole: bool,
}

/// Where the heads of a term that is being taken in are to be found from then on.
trait Keeper<'p, 'r, T: Unify> {
    /// Keeps the head of `part`. Its children are the `last` on the stack, and are put in the order that the head has.
    fn keep(&mut self, engine: &mut Engine<'r, T>, part: PartRef<'p, T>, last: usize, is_untouched: bool) -> HeadTag;
}

/// The given term outlives the engine, so it keeps its own.
struct Borrowing;

impl<'r, T: Unify> Keeper<'r, 'r, T> for Borrowing {
    fn keep(&mut self, engine: &mut Engine<'r, T>, part: PartRef<'r, T>, _: usize, is_untouched: bool) -> HeadTag {
        engine.nodes.given.push(part);
        HeadTag::new(if is_untouched { Origin::Untouched } else { Origin::Given }, engine.nodes.given.len() - 1)
    }
}

/// Those of a closure's result are copied. The rules supply the spares, or else the first shell of each sort does.
struct Copying<T: Unify>(FastMap<Option<TypeId>, Shelled<T>>);

impl<'p, 'r, T: Unify> Keeper<'p, 'r, T> for Copying<T> {
    fn keep(&mut self, engine: &mut Engine<'r, T>, part: PartRef<'p, T>, last: usize, _: bool) -> HeadTag {
        let (mut trail, in_rules) = (Trail::default(), |sort| engine.rules.symbols.graph.heads.spare(sort));
        let shell = Shelled::new(part.map(Some(&mut trail), |part| {
            let spare = in_rules(part.sort()).map(|(spare, _)| spare).or_else(|| Some(self.0.get(&part.sort())?.get()));
            spare.unwrap_or(part).duplicate().into()
        }));
        if in_rules(part.sort()).is_none() {
            self.0.entry(part.sort()).or_insert_with(|| Shelled::new(shell.get().duplicate()));
        }
        let first = engine.stack.len() - last;
        trail.follow(&mut engine.stack[first..]);
        engine.nodes.computed.push(shell);
        HeadTag::new(Origin::Computed, engine.nodes.computed.len() - 1)
    }
}

/// For each shared part of a term that has been taken in, its index in [`Engine::kept`], and whether it is untouched.
type TakenIn = Memo<Address, (usize, bool)>;

impl<'r, T: Unify> Engine<'r, T> {
    pub(super) fn new(rules: &'r Rules<T>) -> Self {
        Self {
            rules,
            nodes: Nodes::new(&rules.symbols),
            registers: rules.index.new_registers(),
            stack: Vec::with_capacity(32),
            kept: Vec::new(),
            steps_left: rules.step_limit,
            stopped: false,
            suspended: Vec::new(),
            limit: Usage::default().allowing(0),
            outcomes: FastMap::default(),
            has_seen_whole: false,
        }
    }

    /// The normal form of `term`, or as near as the steps allow.
    pub(super) fn normalize(&mut self, term: &'r T) -> Term {
        let root = self.take_in(PartRef::Term(term), &mut Borrowing, &mut TakenIn::new());
        self.kept.clear();
        if self.rules.strategy == Strategy::Innermost { self.innermost(root) } else { self.outermost(root) }
    }

    /// The node for `part`, which is the last in the heap. Innermost, its children are made normal, from left to right.
    fn take_in<'p>(&mut self, part: PartRef<'p, T>, keeper: &mut impl Keeper<'p, 'r, T>, seen: &mut TakenIn) -> Term {
        guard!(self.take_in(part, keeper, seen));
        let (first, mut is_untouched) = (self.stack.len(), true);
        part.each(|part, shared| is_untouched &= self.push_part(part, shared, keeper, seen));
        if self.rules.strategy == Strategy::Innermost && self.nodes.usage().exceeds(self.limit) {
            self.collect();
        }
        let (symbols, arity) = (self.nodes.symbols, self.stack.len() - first);
        let head = keeper.keep(self, part, arity, is_untouched);
        let top = self.nodes.head(head);
        let symbol = symbols.find(top, top.fingerprint()).unwrap_or_else(|| unknown(arity));
        symbols.sort(symbol, top, &mut self.stack[first..]);
        self.nodes.heap.push(NodeLabel { symbol, head }, self.stack.drain(first..))
    }

    /// Puts what becomes of a child on the stack, and says whether no step has touched it.
    #[inline]
    fn push_part<'p>(
        &mut self,
        part: PartRef<'p, T>,
        shared: bool,
        keeper: &mut impl Keeper<'p, 'r, T>,
        seen: &mut TakenIn,
    ) -> bool {
        let key = seen.matters(shared).then(|| part.identity());
        if let Some(&(index, is_untouched)) = key.and_then(|key| seen.get(&key)) {
            self.stack.push(self.kept[index]);
            return is_untouched;
        }
        let mut node = self.take_in(part, keeper, seen);
        let head = self.nodes.heap.head(node);
        if self.rules.strategy == Strategy::Innermost && self.rules.index.defines(self.nodes.heap.symbol(node)) {
            node = self.innermost(node);
        }
        let is_untouched = head.origin() == Origin::Untouched && self.nodes.heap.head(node) == head;
        if let Some(key) = key {
            seen.insert(key, (self.kept.len(), is_untouched));
            self.kept.push(node);
        }
        self.stack.push(node);
        is_untouched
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

    /// Ends a program with what its closure makes, unless that is nothing. The node is as [`Self::take_in`] gives it.
    #[inline(never)]
    pub(super) fn compute(&mut self, at: Progress) -> Option<Term> {
        guard!(endless self.compute(at));
        let found = self.found(at);
        let term = self.rules.rules[at.rule as usize].computation.as_ref().and_then(|compute| compute(&found));
        self.has_seen_whole |= found.is_seen_whole.get();
        let (term, kept) = (hold(term?, T::drop_deep), self.kept.len());
        self.pop_frame(at.frame);
        let node = self.take_in(PartRef::Term(term.get()), &mut Copying(FastMap::default()), &mut TakenIn::new());
        self.kept.truncate(kept);
        Some(node)
    }
}
