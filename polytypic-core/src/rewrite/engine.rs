//! Matching and building, which is all that the innermost strategy needs.

use alloc::{rc::Rc, vec, vec::Vec};

use super::{
    Rules, Strategy,
    compile::{Compiled, Instruction},
    node::{NodeLabel, TermNode, check_depth},
    rule::Condition,
};
use crate::{
    base::{Agreed, FastMap, guard, with_room},
    traverse::PartRef,
    unify::{Graph, NONE, NodeId, Pairing, Subst, Unify, pair},
};

pub(super) struct Engine<'r, T: Unify> {
    pub(super) rules: &'r Rules<T>,
    /// The term as it was given.
    given: &'r Graph<T>,
    /// A stack of the registers of the matches in progress, and one of the rules yet to be tried.
    registers: Vec<Rc<TermNode>>,
    candidates: Vec<usize>,
    /// The terms that are waiting for their parent to be built, and the programs that will build it.
    values: Vec<Rc<TermNode>>,
    suspended: Vec<Frame<'r>>,
    pub(super) steps_left: u64,
    /// Once a step has been refused, no rule applies, and the term is put together as it stands.
    pub(super) stopped: bool,
}

/// The rest of a program, and where its registers start.
struct Frame<'r>(&'r [Instruction], usize);

/// When a term that no rule applies to must be tried again, besides when its left sides may match anew.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Retry {
    Never,
    /// A condition on normal forms failed. Unless the rules are confluent, normal arguments may meet it.
    WhenNormal,
    /// A repeated variable or a closure looked at whole arguments, and any step in them may satisfy it.
    Always,
}

impl<'r, T: Unify> Engine<'r, T> {
    /// Stores the rewritten term in `result`, and returns its root, which is an `Err` unless it is normal. If it is,
    /// `origins` gets the given node that each node there is, or `NONE`.
    pub(super) fn run(
        rules: &Rules<T>,
        given: &Graph<T>,
        result: &mut Graph<T>,
        origins: &mut Vec<NodeId>,
    ) -> Result<NodeId, NodeId> {
        let mut engine = Engine {
            rules,
            given,
            registers: Vec::new(),
            candidates: Vec::new(),
            values: Vec::new(),
            suspended: Vec::new(),
            steps_left: rules.step_limit,
            stopped: false,
        };
        let root = with_room(|| {
            let normal = engine.load();
            engine.unload(&normal, result, (!engine.stopped).then_some(origins), &mut FastMap::default())
        });
        if engine.stopped { Err(root) } else { Ok(root) }
    }

    /// The normal form of the given term. Its nodes come children first, and from left to right,
    /// which is the order that the innermost strategy wants.
    fn load(&mut self) -> Rc<TermNode> {
        let (given, symbols) = (self.given, &self.rules.symbols);
        let (mut nodes, mut known) = (Vec::<Rc<TermNode>>::new(), FastMap::default());
        for node in (0..).take(given.len()) {
            let head = given.head(node);
            let symbol = *known.entry(head).or_insert_with(|| symbols.find(given.shell(node)));
            let children = symbols.children(symbol, given, node);
            let is_untouched = children.iter().all(|&child| nodes[child as usize].origin == child);
            let children = children.into_iter().map(|child| nodes[child as usize].clone()).collect();
            let label = NodeLabel { symbol, head, from_rule: false };
            let node = TermNode::given(if is_untouched { node } else { NONE }, label, children);
            let redex = (self.rules.strategy == Strategy::Innermost).then(|| self.step(&node).ok());
            nodes.push(redex.flatten().unwrap_or(node));
        }
        let root = nodes.swap_remove(given.len() - 1);
        drop(nodes);
        self.finish(root)
    }

    fn shell(&self, label: NodeLabel) -> PartRef<'r, T> {
        if label.from_rule { self.rules.symbols.graph.heads.get(label.head) } else { self.given.heads.get(label.head) }
    }

    /// Stores a node in `graph`, keeping what it shares. To have `origins`, the graph must be a new one.
    fn unload(
        &self,
        root: &Rc<TermNode>,
        graph: &mut Graph<T>,
        mut origins: Option<&mut Vec<NodeId>>,
        done: &mut FastMap<*const TermNode, NodeId>,
    ) -> NodeId {
        let (mut pending, mut stored) = (vec![(root, false)], Vec::new());
        while let Some((node, has_children_stored)) = pending.pop() {
            let key = (Rc::strong_count(node) > 1).then_some(Rc::as_ptr(node));
            if has_children_stored {
                let (shell, first) = (self.shell(node.label), stored.len() - node.children.len());
                self.rules.symbols.order(node.label.symbol, shell).undo(&mut stored[first..]);
                let id = match &mut origins {
                    Some(origins) => (origins.push(node.origin), graph.add_apart(shell, stored.drain(first..))).1,
                    None => graph.add(shell, stored.drain(first..)),
                };
                done.extend(key.map(|key| (key, id)));
                stored.push(id);
            } else if let Some(&id) = key.and_then(|key| done.get(&key)) {
                stored.push(id);
            } else {
                pending.push((node, true));
                pending.extend(node.children.iter().rev().map(|child| (child, false)));
            }
        }
        stored[0]
    }

    /// The normal form of a term that has been built. Innermost, building it has made it normal.
    fn finish(&mut self, node: Rc<TermNode>) -> Rc<TermNode> {
        if self.rules.strategy == Strategy::Outermost { self.outermost(node) } else { node }
    }

    /// Counts steps that need not be taken, if there are as many left.
    pub(super) fn spend(&mut self, steps: u64) -> bool {
        let steps = if self.rules.step_limit == u64::MAX { 0 } else { steps };
        self.steps_left.checked_sub(steps).map(|left| self.steps_left = left).is_some()
    }

    /// Rewrites the top of `node`, if a rule applies there.
    pub(super) fn step(&mut self, node: &Rc<TermNode>) -> Result<Rc<TermNode>, Retry> {
        let Frame(program, base) = self.select(node)?;
        let result = self.execute(program, base);
        self.registers.truncate(base);
        Ok(result)
    }

    /// The right side of the first rule that applies at the top of `node`, with its registers filled.
    #[inline]
    fn select(&mut self, node: &Rc<TermNode>) -> Result<Frame<'r>, Retry> {
        let (rules, base, first) = (self.rules, self.registers.len(), self.candidates.len());
        rules.index.candidates(node, &mut self.registers, &mut self.candidates);
        let mut retry = Retry::Never;
        let rule = (first..self.candidates.len()).find_map(|candidate| {
            let rule = &rules.rules[self.candidates[candidate]];
            if self.applies(rule, node) {
                return Some(rule);
            }
            retry = retry.max(if rule.sees_whole_arguments() { Retry::Always } else { Retry::WhenNormal });
            self.registers.truncate(base);
            None
        });
        self.candidates.truncate(first);
        rule.map(|rule| Frame(&rule.right, base)).ok_or(retry)
    }

    /// Builds a term. Innermost, each new node is rewritten at once. Its children are normal by then,
    /// as are the contents of registers, so no normal subterm is ever visited again.
    fn execute(&mut self, program: &'r [Instruction], base: usize) -> Rc<TermNode> {
        guard!(endless self.execute(program, base));
        let (mut frame, floor) = (Frame(program, base), self.suspended.len());
        loop {
            match frame.0.split_off_first() {
                Some(&Instruction::Copy(register)) => self.values.push(self.registers[frame.1 + register].clone()),
                Some(Instruction::Keep) => self.registers.extend(self.values.last().cloned()),
                Some(&Instruction::Build(label, arity)) => {
                    let node = TermNode::new(label, self.values.drain(self.values.len() - arity..).collect());
                    match (self.rules.strategy == Strategy::Innermost).then(|| self.select(&node).ok()).flatten() {
                        None => self.values.push(node),
                        // A rewrite at the top of a right side takes over its frame, so a loop needs no memory.
                        Some(Frame(next, base)) if frame.0.is_empty() && self.suspended.len() > floor => {
                            self.registers.drain(frame.1..base);
                            frame.0 = next;
                        }
                        Some(next) => {
                            self.suspended.push(core::mem::replace(&mut frame, next));
                            check_depth(self.suspended.len());
                        }
                    }
                }
                None if self.suspended.len() > floor => {
                    self.registers.truncate(frame.1);
                    frame = self.suspended.remove(self.suspended.len() - 1);
                }
                None => return self.values.remove(self.values.len() - 1),
            }
        }
    }

    /// Fills the registers from `node`, which matches the left side, and checks the rest.
    fn applies(&mut self, rule: &'r Compiled<T>, node: &Rc<TermNode>) -> bool {
        let base = self.registers.len();
        self.registers.push(node.clone());
        for place in &rule.places {
            self.registers.push(self.registers[base + place.parent].children[place.child].clone());
        }
        if !rule
            .repeats
            .iter()
            .all(|[a, b]| self.equal(&self.registers[base + a], &self.registers[base + b], &mut Agreed::new()))
        {
            return false;
        }
        self.stopped |= self.steps_left == 0;
        self.steps_left = self.steps_left.saturating_sub(1);
        rule.conditions.iter().all(|condition| !self.stopped && self.holds(rule, condition, base)) && !self.stopped
    }

    fn holds(&mut self, rule: &Compiled<T>, condition: &'r Condition<Vec<Instruction>, T>, base: usize) -> bool {
        match condition {
            Condition::Compare { sides, equal } => {
                let [a, b] = sides.each_ref().map(|side| {
                    let side = self.execute(side, base);
                    self.registers.truncate(base + 1 + rule.places.len());
                    self.finish(side)
                });
                self.equal(&a, &b, &mut Agreed::new()) == *equal
            }
            Condition::Test(test) => {
                let (mut found, mut done) = (Subst::new(), FastMap::default());
                for &(var, register) in &rule.variables {
                    let var = found.graph.intern_var(self.rules.symbols.graph.shell(var));
                    let term = self.unload(&self.registers[base + register], &mut found.graph, None, &mut done);
                    found.bind(var, term);
                }
                test(&found)
            }
        }
    }

    fn equal(&self, a: &Rc<TermNode>, b: &Rc<TermNode>, done: &mut Agreed<*const TermNode>) -> bool {
        guard!(self.equal(a, b, done));
        let parts = |done: &mut Agreed<_>| {
            let pairing = match (a.label.symbol, b.label.symbol) {
                (None, None) => match (self.shell(a.label), self.shell(b.label)) {
                    (PartRef::Term(a), PartRef::Term(b)) if a.as_var().is_some() => {
                        (a.as_var() == b.as_var()).then_some(Pairing::IN_ORDER)
                    }
                    (ours, theirs) => pair(ours, theirs, self.given.heads.is_ordered(a.label.head)),
                },
                (ours, theirs) => (ours == theirs).then_some(Pairing::IN_ORDER),
            };
            let same = |pairing: &Pairing| {
                a.children.iter().enumerate().all(|(i, child)| self.equal(child, &b.children[pairing.of(i)], done))
            };
            pairing.filter(same).map(drop).ok_or(())
        };
        let keys = done.matters(Rc::strong_count(a) > 1 || Rc::strong_count(b) > 1).then(|| [a, b].map(Rc::as_ptr));
        Rc::ptr_eq(a, b) || done.unless_known(keys, parts).is_ok()
    }
}
