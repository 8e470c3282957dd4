//! One rule, as compiled. A match puts the subterm at each position of the left side in a *register*,
//! in pre-order, and a program builds the right side from those.

use alloc::{vec, vec::Vec};

use super::{
    Rule,
    index::{PatternPosition, Place},
    node::{NodeLabel, Symbol, Symbols},
    rule::{Condition, store},
};
use crate::{
    base::FastMap,
    traverse::Children,
    unify::{NodeId, Subterm, Unify},
};

pub(super) struct Compiled<T: Children> {
    /// Where to find the contents of each register after the first.
    pub(super) places: Vec<Place>,
    /// Each variable's node, and its first register.
    pub(super) variables: Vec<(NodeId, usize)>,
    /// The registers that a repeated variable, or a shared subterm, requires to be equal.
    pub(super) repeats: Vec<[usize; 2]>,
    pub(super) conditions: Vec<Condition<Vec<Instruction>, T>>,
    pub(super) right: Vec<Instruction>,
}

/// A step in building a term, for a stack machine.
pub(super) enum Instruction {
    /// Push the contents of a register.
    Copy(usize),
    /// Replace so many terms by the node that has them for children.
    Build(NodeLabel, usize),
    /// Put the last term in the next register as well.
    Keep,
}

impl<T: Children> Compiled<T> {
    /// Whether a step anywhere in an argument could make the rule apply.
    pub(super) fn sees_whole_arguments(&self) -> bool {
        !self.repeats.is_empty() || self.conditions.iter().any(|condition| matches!(condition, Condition::Test(_)))
    }
}

/// Returns the rule, which has been checked, and the positions of its left side in pre-order.
pub(super) fn compile<T: Unify>(rule: Rule<T>, symbols: &mut Symbols<T>) -> (Compiled<T>, Vec<PatternPosition>) {
    let mut compiler = Compiler {
        symbols,
        pattern: Vec::new(),
        registers: FastMap::default(),
        wrappers: FastMap::default(),
        likes: FastMap::default(),
    };
    let repeats = compiler.pattern(&rule.sides[0]);
    let conditions = rule.conditions.into_iter().map(|condition| match condition {
        Condition::Compare { sides, equal } => {
            Condition::Compare { sides: sides.each_ref().map(|side| compiler.program(side)), equal }
        }
        Condition::Test(test) => Condition::Test(test),
    });
    let (conditions, right) = (conditions.collect(), compiler.program(&rule.sides[1]));
    let Compiler { symbols, pattern, registers, .. } = compiler;
    let mut variables: Vec<_> = registers.into_iter().filter(|&(node, _)| symbols.graph.is_var(node)).collect();
    variables.sort_by_key(|&(_, register)| register);
    let places = pattern.iter().skip(1).map(|position| position.place).collect();
    (Compiled { places, variables, repeats, conditions, right }, pattern)
}

struct Compiler<'s, T: Children> {
    symbols: &'s mut Symbols<T>,
    pattern: Vec<PatternPosition>,
    /// The first register of each node of the left side.
    registers: FastMap<NodeId, usize>,
    /// A *wrapper* is a struct around variables or wrappers, such as a node with its span. It moves with
    /// them. These are the first wrapper with each symbol and children, and the first like each wrapper.
    wrappers: FastMap<(Option<Symbol>, Vec<NodeId>), NodeId>,
    likes: FastMap<NodeId, NodeId>,
}

impl<T: Unify> Compiler<'_, T> {
    /// Returns the term's node, and how many parents each of its nodes has.
    fn store(&mut self, term: &Subterm<T>) -> (NodeId, FastMap<NodeId, usize>) {
        let (first, mut parents) = (self.symbols.graph.len(), FastMap::default());
        let root = store(&mut self.symbols.graph, term);
        for node in (first..self.symbols.graph.len()).map(|node| node as NodeId) {
            let graph = &self.symbols.graph;
            graph.children(node).iter().for_each(|&child| *parents.entry(child).or_default() += 1);
            if !graph.children(node).is_empty() && graph.shell(node).fingerprint().sole {
                self.note_wrapper(node);
            }
        }
        (root, parents)
    }

    fn note_wrapper(&mut self, node: NodeId) {
        let symbol = self.symbols.label(node).symbol;
        let graph = &self.symbols.graph;
        let like = |child| if graph.is_var(child) { Some(child) } else { self.likes.get(&child).copied() };
        if let Some(children) = self.symbols.children(symbol, graph, node).into_iter().map(like).collect() {
            self.likes.insert(node, *self.wrappers.entry((symbol, children)).or_insert(node));
        }
    }

    /// Lays out the left side, and returns the registers that must be equal.
    fn pattern(&mut self, left: &Subterm<T>) -> Vec<[usize; 2]> {
        let (mut pending, mut repeats) = (vec![(self.store(left).0, Place::ROOT)], Vec::new());
        while let Some((node, place)) = pending.pop() {
            let (graph, register) = (&self.symbols.graph, self.pattern.len());
            let first = *self.registers.entry(node).or_insert(register);
            let is_constant = !graph.is_var(node) && graph.children(node).is_empty();
            if graph.is_var(node) || first != register && !is_constant {
                repeats.extend((first != register).then_some([first, register]));
                self.pattern.push(PatternPosition { place, symbol: None });
                continue;
            }
            let symbol = self.symbols.label(node).symbol;
            self.pattern.push(PatternPosition { place, symbol });
            let children = self.symbols.children(symbol, &self.symbols.graph, node).into_iter().enumerate().rev();
            pending.extend(children.map(|(child, node)| (node, Place { parent: register, child })));
        }
        repeats
    }

    fn program(&mut self, term: &Subterm<T>) -> Vec<Instruction> {
        let (root, parents) = self.store(term);
        let (mut pending, mut program, mut kept) = (vec![(root, None)], Vec::new(), FastMap::default());
        while let Some((node, label)) = pending.pop() {
            // The first register holds the redex itself, which is not normal.
            let matched = self.registers.get(self.likes.get(&node).unwrap_or(&node)).filter(|&&register| register > 0);
            if let Some(label) = label {
                program.push(Instruction::Build(label, self.symbols.graph.children(node).len()));
                if parents.get(&node).is_some_and(|&parents| parents > 1) {
                    kept.insert(node, self.pattern.len() + kept.len());
                    program.push(Instruction::Keep);
                }
            } else if let Some(&register) = matched.or(kept.get(&node)) {
                program.push(Instruction::Copy(register));
            } else {
                let label = self.symbols.label(node);
                pending.push((node, Some(label)));
                let children = self.symbols.children(label.symbol, &self.symbols.graph, node);
                pending.extend(children.into_iter().rev().map(|child| (child, None)));
            }
        }
        program
    }
}
