//! The two strategies.

use alloc::{rc::Rc, vec, vec::Vec};

use super::{
    Rules, Strategy,
    node::{Label, Node},
    rule::{Compiled, Condition, Operand},
};
use crate::{
    children::{Part, Ref},
    stack::{guard, with_stack},
    unify::{Export, Graph, NodeId, Pairing, Sharing, Side, Subst, Table, Unify, pair},
};

pub(super) struct Engine<'r, T: Unify> {
    rules: &'r Rules<T>,
    /// The term as it was given.
    given: &'r Graph<T>,
    /// A stack of the registers of the matches in progress, and one of the rules yet to be tried.
    registers: Vec<Rc<Node>>,
    candidates: Vec<usize>,
    steps_left: u64,
    /// Once a step has been refused, no rule applies, and the term is put together as it stands.
    stopped: bool,
}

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
        let steps_left = rules.step_limit;
        let mut engine = Engine { rules, given: &given, registers: Vec::new(), candidates: Vec::new(), steps_left, stopped: false };
        let mut result = Graph::new();
        let root = with_stack(|| {
            let normal = engine.load(root);
            engine.unload(&normal, &mut result, &mut Table::default())
        });
        (Export::verbatim(&result).term(Side::Node(root)), !engine.stopped)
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
            nodes.push(self.built(node));
        }
        let root = nodes.swap_remove(root as usize);
        drop(nodes);
        self.finish(root)
    }

    fn shell(&self, label: Label) -> Ref<'r, T> {
        if label.from_rule { self.rules.symbols.graph.heads.get(label.head) } else { self.given.heads.get(label.head) }
    }

    /// Stores a node in `graph`, keeping what it shares.
    fn unload(&self, node: &Rc<Node>, graph: &mut Graph<T>, done: &mut Table<*const Node, NodeId>) -> NodeId {
        guard!(self.unload(node, graph, done));
        let shared = Rc::strong_count(node) > 1;
        if let Some(&stored) = shared.then(|| done.get(&Rc::as_ptr(node))).flatten() {
            return stored;
        }
        let shell = self.shell(node.label);
        let (order, mut children) = (self.rules.symbols.order(node.label.symbol, shell), vec![0; node.children.len()]);
        for (index, child) in node.children.iter().enumerate() {
            children[order.of(index)] = self.unload(child, graph, done);
        }
        let stored = graph.add(shell, children);
        done.extend(shared.then_some((Rc::as_ptr(node), stored)));
        stored
    }

    /// What becomes of a node as soon as it is built. Innermost, its children are normal already, so
    /// only its top is left to rewrite, and no normal subterm is ever visited again.
    #[inline]
    fn built(&mut self, node: Rc<Node>) -> Rc<Node> {
        if self.rules.strategy == Strategy::Innermost { self.reduce(node) } else { node }
    }

    /// The normal form of a term whose nodes have all been `built`.
    fn finish(&mut self, node: Rc<Node>) -> Rc<Node> {
        if self.rules.strategy == Strategy::Outermost { self.outermost(node) } else { node }
    }

    fn reduce(&mut self, mut node: Rc<Node>) -> Rc<Node> {
        guard!(self.reduce(node));
        while let Some((next, is_new)) = self.step(&node) {
            node = next;
            if !is_new {
                break;
            }
        }
        node
    }

    fn outermost(&mut self, mut focus: Rc<Node>) -> Rc<Node> {
        guard!(self.outermost(focus));
        let index = &self.rules.index;
        let mut path: Vec<Ancestor> = Vec::new();
        // The depth of the first ancestor that any step below it could make a rule apply to.
        let mut watching: Option<usize> = None;
        loop {
            if !focus.normal.get() {
                if let Some((next, _)) = self.step(&focus) {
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

    /// Rewrites the top of `node` once. Also says whether the result's top is new, and not a subterm.
    #[inline]
    fn step(&mut self, node: &Rc<Node>) -> Option<(Rc<Node>, bool)> {
        let (rules, base, first) = (self.rules, self.registers.len(), self.candidates.len());
        rules.index.candidates(node, &mut self.registers, &mut self.candidates);
        let rule = (first..self.candidates.len()).find_map(|candidate| {
            let rule = &rules.rules[self.candidates[candidate]];
            self.registers.truncate(base);
            self.applies(rule, node).then_some(rule)
        });
        self.candidates.truncate(first);
        let result = rule.map(|rule| match rule.right {
            Operand::Register(register) => (self.registers[base + register].clone(), false),
            Operand::Template(template) => (self.instance(rule, template, base), true),
        });
        self.registers.truncate(base);
        result
    }

    /// Fills the registers from `node`, which matches the left side, and checks the rest.
    fn applies(&mut self, rule: &Compiled<T>, node: &Rc<Node>) -> bool {
        let base = self.registers.len();
        self.registers.push(node.clone());
        for place in &rule.places {
            self.registers.push(self.registers[base + place.parent].children[place.child].clone());
        }
        if !rule.repeats.iter().all(|[a, b]| self.equal(&self.registers[base + a], &self.registers[base + b], &mut Sharing::new())) {
            return false;
        }
        self.stopped |= self.steps_left == 0;
        self.steps_left = self.steps_left.saturating_sub(1);
        rule.conditions.iter().all(|condition| !self.stopped && self.holds(rule, condition, base)) && !self.stopped
    }

    fn holds(&mut self, rule: &Compiled<T>, condition: &Condition<Operand, T>, base: usize) -> bool {
        match condition {
            Condition::Compare { sides, equal } => {
                let [a, b] = sides.map(|side| {
                    let side = self.operand(rule, side, base);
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

    #[inline]
    fn operand(&mut self, rule: &Compiled<T>, operand: Operand, base: usize) -> Rc<Node> {
        match operand {
            Operand::Register(register) => self.registers[base + register].clone(),
            Operand::Template(template) => {
                let node = self.instance(rule, template, base);
                self.built(node)
            }
        }
    }

    fn instance(&mut self, rule: &Compiled<T>, template: usize, base: usize) -> Rc<Node> {
        guard!(self.instance(rule, template, base));
        let template = &rule.templates[template];
        Node::new(template.label, template.children.iter().map(|&child| self.operand(rule, child, base)).collect())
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
        pairing.is_some_and(|pairing| a.children.iter().enumerate().all(|(i, child)| self.equal(child, &b.children[pairing.of(i)], done)))
    }
}
