//! From a rule as written to its entry in the index, and its programs.

use alloc::{boxed::Box, vec, vec::Vec};

use super::{
    Rule,
    heap::{HeadTag, NodeLabel, Origin, Symbol},
    index::{Expectation, Index, Place},
    program::{Blueprint, Compiled, Instruction, Operand, Program, Progress, Requirement, RuleVariables},
    rule::{Condition, RightSide, store},
    symbols::Symbols,
};
use crate::{
    base::FastMap,
    unify::{NodeId, Subterm, Unify, id},
};

/// Compiles a rule that has been checked, and adds it to the index with its `number`.
pub(super) fn compile<T: Unify>(
    rule: Rule<T>,
    number: u32,
    symbols: &mut Symbols<T>,
    index: &mut Index,
) -> Compiled<T> {
    let left = Written::new(&rule.left, symbols);
    let pattern = Pattern::new(&left, index);
    let (mut tests, mut conditions) = (Vec::new(), Vec::new());
    for condition in rule.conditions {
        conditions.push(match condition {
            Condition::Compare { sides, equal } => {
                Ok((sides.each_ref().map(|side| Written::new(side, symbols)), equal))
            }
            Condition::Test(test) => Err((id(tests.len()), tests.push(test)).0),
        });
    }
    let (right, computation) = match rule.right {
        RightSide::Written(right) => (Some(Written::new(&right, symbols)), None),
        RightSide::Computed(computation) => (None, Some(computation)),
    };
    let variables = if tests.is_empty() && computation.is_none() { &[][..] } else { &pattern.variables };

    let assemble = |merges| {
        let mut assembler = Assembler::new(&pattern, number, !conditions.is_empty() || right.is_none(), merges);
        variables.iter().for_each(|var| _ = assembler.operand(Value::Matched(pattern.moving[var])));
        for condition in &conditions {
            let requirement = match condition {
                Ok((sides, equal)) => {
                    let sides = sides.each_ref().map(|side| assembler.term(side));
                    Requirement::Compare { sides: sides.map(|side| assembler.operand(side)), equal: *equal }
                }
                Err(test) => Requirement::Test(*test),
            };
            assembler.code.push(Instruction::Require(requirement, assembler.progress()));
        }
        assembler.finish(right.as_ref())
    };
    let (program, has_merged) = assemble(true);
    let stepwise = has_merged.then(|| Box::new(assemble(false).0));

    // A closure can tell what is at the top of a variable's term, for nothing.
    let reach = if computation.is_some() { pattern.depth } else { pattern.depth_of_symbols };
    index.insert(number, pattern.top, &pattern.below, reach);
    let variables = RuleVariables { in_order: variables.into(), indices: variables.iter().copied().zip(0..).collect() };
    Compiled { variables, repeats: pattern.repeats.into(), program, stepwise, tests, computation }
}

/// A term of a rule.
struct Written {
    root: NodeId,
    /// The nodes from this one on, children first. A variable has no entry, or `None`.
    first: NodeId,
    nodes: Vec<Option<WrittenNode>>,
}

struct WrittenNode {
    label: NodeLabel,
    /// In the order of the symbol.
    children: Vec<NodeId>,
    /// Whether any head with its symbol could stand for its own.
    is_exact: bool,
    /// A *wrapper* is a struct around variables or wrappers, such as a node with its span. It moves with them.
    is_wrapper: bool,
}

impl Written {
    fn new<T: Unify>(term: &Subterm<T>, symbols: &mut Symbols<T>) -> Self {
        let first = id(symbols.graph.len());
        let mut written = Self { root: store(&mut symbols.graph, term), first, nodes: Vec::new() };
        for node in first..id(symbols.graph.len()) {
            let entry = (!symbols.graph.is_var(node)).then(|| {
                let (symbol, top, children) = symbols.intern(node);
                let moves = |&child: &NodeId| written.get(child).is_none_or(|child| child.is_wrapper);
                let is_wrapper = top.sole && !children.is_empty() && children.iter().all(moves);
                let head = HeadTag::new(Origin::Rule, symbols.graph.head(node) as usize);
                WrittenNode { label: NodeLabel { symbol, head }, children, is_exact: top.exact, is_wrapper }
            });
            written.nodes.push(entry);
        }
        written
    }

    /// `None` for a variable.
    fn get(&self, node: NodeId) -> Option<&WrittenNode> {
        self.nodes[node.checked_sub(self.first)? as usize].as_ref()
    }

    fn iter(&self) -> impl Iterator<Item = (NodeId, &WrittenNode)> {
        (self.first..).zip(&self.nodes).filter_map(|(id, node)| Some((id, node.as_ref()?)))
    }
}

/// A term that a program has.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Value {
    Matched(Place),
    Built(u32),
}

/// A symbol with its children.
type Application = (Symbol, Vec<Value>);

/// A left side.
#[derive(Default)]
struct Pattern {
    top: Symbol,
    below: Vec<Expectation>,
    repeats: Vec<[Place; 2]>,
    variables: Vec<NodeId>,
    /// The first place of each variable, and that of the first wrapper like each wrapper.
    moving: FastMap<NodeId, Place>,
    wrappers: FastMap<Application, Place>,
    /// The subterms that could stand for any that are equal. The redex is not one, since it is not normal.
    exact: FastMap<Application, Place>,
    depth: usize,
    depth_of_symbols: usize,
}

impl Pattern {
    fn new(left: &Written, index: &mut Index) -> Self {
        let (mut pattern, mut places) = (Self::default(), FastMap::default());
        let mut pending = vec![(left.root, None, 0)];
        while let Some((id, place, depth)) = pending.pop() {
            pattern.depth = pattern.depth.max(depth);
            let node = left.get(id);
            if let Some(place) = place {
                let first = *places.entry(id).or_insert(place);
                if first != place && node.is_none_or(|node| !node.children.is_empty()) {
                    pattern.repeats.push([first, place]);
                    continue;
                } else if node.is_none() {
                    pattern.variables.push(id);
                    pattern.moving.insert(id, place);
                }
            }
            let Some(node @ &WrittenNode { label: NodeLabel { symbol, .. }, .. }) = node else { continue };
            pattern.depth_of_symbols = pattern.depth_of_symbols.max(depth);
            let parent = place.map_or(0, |place| index.register(place));
            let children = (0..self::id(node.children.len())).map(|child| Place { parent, child });
            pending.extend(node.children.iter().zip(children.clone()).rev().map(|(&id, at)| (id, Some(at), depth + 1)));
            let Some(place) = place else {
                pattern.top = symbol;
                continue;
            };
            pattern.below.push(Expectation { place, symbol });
            if node.is_exact {
                pattern.exact.entry((symbol, children.map(Value::Matched).collect())).or_insert(place);
            }
        }
        for (id, node) in left.iter().filter(|&(id, node)| node.is_wrapper && id != left.root) {
            let children = node.children.iter().map(|child| Value::Matched(pattern.moving[child])).collect();
            let first = *pattern.wrappers.entry((node.label.symbol, children)).or_insert(places[&id]);
            pattern.moving.insert(id, first);
        }
        pattern
    }
}

/// Makes one program.
struct Assembler<'p> {
    pattern: &'p Pattern,
    rule: u32,
    may_fail: bool,
    code: Vec<Instruction>,
    built: u32,
    /// The places that the program reads, each with how far it is below the first term that is built.
    matched: FastMap<Place, u32>,
    /// What has been built, if equal subterms are to be merged.
    known: Option<FastMap<Application, Value>>,
    has_merged: bool,
}

impl<'p> Assembler<'p> {
    fn new(pattern: &'p Pattern, rule: u32, may_fail: bool, merges: bool) -> Self {
        let (matched, known) = (FastMap::default(), merges.then(FastMap::default));
        Self { pattern, rule, may_fail, code: Vec::new(), built: 0, matched, known, has_merged: false }
    }

    fn operand(&mut self, value: Value) -> Operand {
        let new = id(self.matched.len() + 1);
        match value {
            Value::Matched(place) => self.built + *self.matched.entry(place).or_insert(new),
            Value::Built(index) => self.built - index,
        }
    }

    /// The size of the frame is filled in at the end.
    fn progress(&self) -> Progress {
        Progress { rule: self.rule, built: self.built, frame: 0 }
    }

    fn term(&mut self, term: &Written) -> Value {
        let (pattern, mut values) = (self.pattern, vec![None; term.nodes.len()]);
        let value = |values: &[Option<Value>], id: NodeId| {
            let own = id.checked_sub(term.first).and_then(|index| values[index as usize]);
            own.unwrap_or_else(|| Value::Matched(pattern.moving[&id]))
        };
        for (id, node) in term.iter() {
            let children = node.children.iter().map(|&child| value(&values, child)).collect();
            values[(id - term.first) as usize] = Some(self.node(node, (node.label.symbol, children)));
        }
        value(&values, term.root)
    }

    fn node(&mut self, node: &WrittenNode, application: Application) -> Value {
        if node.is_wrapper
            && let Some(&place) = self.pattern.wrappers.get(&application)
        {
            return Value::Matched(place);
        }
        let new = Value::Built(self.built);
        if node.is_exact
            && let Some(known) = &mut self.known
        {
            let matched = self.pattern.exact.get(&application).map(|&place| Value::Matched(place));
            let first = matched.unwrap_or_else(|| *known.entry(application.clone()).or_insert(new));
            if first != new {
                self.has_merged = true;
                return first;
            }
        }
        let children = application.1.into_iter().map(|child| self.operand(child)).collect();
        self.code.push(Instruction::Build(Blueprint { label: node.label, children }));
        self.built += 1;
        new
    }

    /// The program, and whether it has merged any subterms.
    fn finish(mut self, right: Option<&Written>) -> (Program, bool) {
        let term = right.map(|right| self.term(right)).map(|value| self.operand(value));
        let start = id(self.matched.len()) + u32::from(self.may_fail);
        let is_newest = term == Some(1) && matches!(self.code.last(), Some(Instruction::Build(_)));
        let last = match (self.code.pop_if(|_| is_newest), term) {
            (Some(Instruction::Build(node)), _) => Instruction::Become { node, frame: start + self.built - 1 },
            (_, Some(term)) => Instruction::Return { term, frame: start + self.built },
            (_, None) => Instruction::Compute(self.progress()),
        };
        self.code.push(last);
        for instruction in &mut self.code {
            if let Instruction::Require(_, progress) | Instruction::Compute(progress) = instruction {
                progress.frame = start + progress.built;
            }
        }
        let mut matched: Vec<_> = self.matched.into_iter().collect();
        matched.sort_unstable_by_key(|&(_, distance)| core::cmp::Reverse(distance));
        let matched = matched.into_iter().map(|(place, _)| place).collect();
        (Program { may_fail: self.may_fail, matched, code: self.code.into() }, self.has_merged)
    }
}
