//! The two strategies.

use alloc::{rc::Rc, vec, vec::Vec};

use super::{
    Rules, Strategy,
    node::{Label, Node},
    rule::{Compiled, Condition, Instruction},
};
use crate::{
    children::{Part, Ref},
    stack::{guard, with_stack},
    unify::{Graph, NodeId, Pairing, Sharing, Subst, Table, Unify, export_in_order, pair},
};

pub(super) struct Engine<'r, T: Unify> {
    rules: &'r Rules<T>,
    /// The term as it was given.
    given: &'r Graph<T>,
    /// A stack of the registers of the matches in progress, and one of the rules yet to be tried.
    registers: Vec<Rc<Node>>,
    candidates: Vec<usize>,
    /// The terms that are waiting for their parent to be built, and the programs that will build it.
    values: Vec<Rc<Node>>,
    suspended: Vec<Frame<'r>>,
    steps_left: u64,
    /// Once a step has been refused, no rule applies, and the term is put together as it stands.
    stopped: bool,
}

/// The rest of a program, and where its registers start.
struct Frame<'r>(&'r [Instruction], usize);

/// A node on the way down to the subterm that the outermost strategy is at.
struct Ancestor {
    original: Rc<Node>,
    children: Vec<Rc<Node>>,
    index: usize,
}

impl Ancestor {
    fn rebuild(self) -> Rc<Node> {
        let unchanged = self.children.iter().zip(&self.original.children).all(|(new, old)| Rc::ptr_eq(new, old));
        if unchanged { self.original } else { Node::new(self.original.label, self.children.into()) }
    }
}

impl<'r, T: Unify> Engine<'r, T> {
    /// Returns the rewritten term, and whether it is normal.
    pub(super) fn run(rules: &Rules<T>, term: Ref<'_, T>) -> (Part<T>, bool) {
        let mut given = Graph::new();
        let root = given.intern(term, false, &mut Sharing::new());
        let mut engine = Engine {
            rules,
            given: &given,
            registers: Vec::new(),
            candidates: Vec::new(),
            values: Vec::new(),
            suspended: Vec::new(),
            steps_left: rules.step_limit,
            stopped: false,
        };
        let mut result = Graph::new();
        let root = with_stack(|| {
            let normal = engine.load(root);
            engine.unload(&normal, &mut result, &mut Table::default())
        });
        (export_in_order(&result, root), !engine.stopped)
    }

    /// The normal form of the given term. Its nodes come children first, and from left to right,
    /// which is the order that the innermost strategy wants.
    fn load(&mut self, root: NodeId) -> Rc<Node> {
        let (given, symbols) = (self.given, &self.rules.symbols);
        let (mut nodes, mut known) = (Vec::<Rc<Node>>::new(), Table::default());
        for node in (0..).take(given.len()) {
            let head = given.head(node);
            let symbol = *known.entry(head).or_insert_with(|| symbols.find(given.shell(node)));
            let children = symbols.children(symbol, given, node).into_iter().map(|child| nodes[child as usize].clone());
            let node = Node::new(Label { symbol, head, from_rule: false }, children.collect());
            let redex = (self.rules.strategy == Strategy::Innermost).then(|| self.step(&node));
            nodes.push(redex.flatten().unwrap_or(node));
        }
        let root = nodes.swap_remove(root as usize);
        drop(nodes);
        self.finish(root)
    }

    fn shell(&self, label: Label) -> Ref<'r, T> {
        if label.from_rule { self.rules.symbols.graph.heads.get(label.head) } else { self.given.heads.get(label.head) }
    }

    /// Stores a node in `graph`, keeping what it shares.
    fn unload(&self, root: &Rc<Node>, graph: &mut Graph<T>, done: &mut Table<*const Node, NodeId>) -> NodeId {
        let (mut pending, mut stored) = (vec![(root, false)], Vec::new());
        while let Some((node, has_children_stored)) = pending.pop() {
            let key = (Rc::strong_count(node) > 1).then_some(Rc::as_ptr(node));
            if has_children_stored {
                let (shell, first) = (self.shell(node.label), stored.len() - node.children.len());
                self.rules.symbols.order(node.label.symbol, shell).undo(&mut stored[first..]);
                let id = graph.add(shell, stored.drain(first..));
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
    fn finish(&mut self, node: Rc<Node>) -> Rc<Node> {
        if self.rules.strategy == Strategy::Outermost { self.outermost(node) } else { node }
    }

    fn outermost(&mut self, mut focus: Rc<Node>) -> Rc<Node> {
        guard!(self.outermost(focus));
        let index = &self.rules.index;
        let mut path: Vec<Ancestor> = Vec::new();
        // The depth of the first ancestor that any step below it could make a rule apply to.
        let mut watching: Option<usize> = None;
        loop {
            if !focus.normal.get() {
                if let Some(next) = self.step(&focus) {
                    // Go back up to the first ancestor that may now match.
                    let depth = path.len().saturating_sub(index.reach).min(watching.take().unwrap_or(usize::MAX));
                    focus = path.drain(depth..).rfold(next, |child, mut ancestor| {
                        ancestor.children[ancestor.index] = child;
                        ancestor.rebuild()
                    });
                    continue;
                }
                if let Some(first) = focus.children.first().cloned() {
                    watching = watching.or(index.is_farsighted(&focus).then_some(path.len()));
                    path.push(Ancestor { children: focus.children.to_vec(), original: focus, index: 0 });
                    focus = first;
                    continue;
                }
            }
            focus = loop {
                focus.normal.set(true);
                let Some(mut ancestor) = path.pop() else { return focus };
                ancestor.children[ancestor.index] = focus;
                ancestor.index += 1;
                if let Some(sibling) = ancestor.children.get(ancestor.index).cloned() {
                    path.push(ancestor);
                    break sibling;
                }
                watching = watching.filter(|&depth| depth < path.len());
                focus = ancestor.rebuild();
            };
        }
    }

    /// Rewrites the top of `node`, if a rule applies there.
    fn step(&mut self, node: &Rc<Node>) -> Option<Rc<Node>> {
        let Frame(program, base) = self.select(node)?;
        let result = self.execute(program, base);
        self.registers.truncate(base);
        Some(result)
    }

    /// The right side of the first rule that applies at the top of `node`, with its registers filled.
    #[inline]
    fn select(&mut self, node: &Rc<Node>) -> Option<Frame<'r>> {
        let (rules, base, first) = (self.rules, self.registers.len(), self.candidates.len());
        rules.index.candidates(node, &mut self.registers, &mut self.candidates);
        let rule = (first..self.candidates.len()).find_map(|candidate| {
            let rule = &rules.rules[self.candidates[candidate]];
            if self.applies(rule, node) {
                return Some(rule);
            }
            self.registers.truncate(base);
            None
        });
        self.candidates.truncate(first);
        rule.map(|rule| Frame(&rule.right, base))
    }

    /// Builds a term. Innermost, each new node is rewritten at once. Its children are normal by then,
    /// as are the contents of registers, so no normal subterm is ever visited again.
    fn execute(&mut self, program: &'r [Instruction], base: usize) -> Rc<Node> {
        guard!(self.execute(program, base));
        let (mut frame, floor) = (Frame(program, base), self.suspended.len());
        loop {
            match frame.0.split_off_first() {
                Some(&Instruction::Copy(register)) => self.values.push(self.registers[frame.1 + register].clone()),
                Some(&Instruction::Build(label, arity)) => {
                    let node = Node::new(label, self.values.drain(self.values.len() - arity..).collect());
                    match (self.rules.strategy == Strategy::Innermost).then(|| self.select(&node)).flatten() {
                        None => self.values.push(node),
                        // A rewrite at the top of a right side takes over its frame, so a loop needs no memory.
                        Some(Frame(next, base)) if frame.0.is_empty() && self.suspended.len() > floor => {
                            self.registers.drain(frame.1..base);
                            frame.0 = next;
                        }
                        Some(next) => self.suspended.push(core::mem::replace(&mut frame, next)),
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
    fn applies(&mut self, rule: &'r Compiled<T>, node: &Rc<Node>) -> bool {
        let base = self.registers.len();
        self.registers.push(node.clone());
        for place in &rule.places {
            self.registers.push(self.registers[base + place.parent].children[place.child].clone());
        }
        if !rule
            .repeats
            .iter()
            .all(|[a, b]| self.equal(&self.registers[base + a], &self.registers[base + b], &mut Sharing::new()))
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
                    self.finish(side)
                });
                self.equal(&a, &b, &mut Sharing::new()) == *equal
            }
            Condition::Test(test) => {
                let (mut found, mut done) = (Subst::new(), Table::default());
                for &(var, register) in &rule.variables {
                    let var = found.graph.intern_var(self.rules.symbols.graph.shell(var));
                    let term = self.unload(&self.registers[base + register], &mut found.graph, &mut done);
                    found.bind(var, term);
                }
                test(&found)
            }
        }
    }

    fn equal(&self, a: &Rc<Node>, b: &Rc<Node>, done: &mut Sharing<[*const Node; 2], ()>) -> bool {
        guard!(self.equal(a, b, done));
        if Rc::ptr_eq(a, b) || done.repeats(Rc::strong_count(a) > 1, || [a, b].map(Rc::as_ptr)) {
            return true;
        }
        let pairing = match (a.label.symbol, b.label.symbol) {
            (None, None) => pair(self.shell(a.label), self.shell(b.label), self.given.heads.is_ordered(a.label.head)),
            (ours, theirs) => (ours == theirs).then_some(Pairing::IN_ORDER),
        };
        pairing.is_some_and(|pairing| {
            a.children.iter().enumerate().all(|(i, child)| self.equal(child, &b.children[pairing.of(i)], done))
        })
    }
}
