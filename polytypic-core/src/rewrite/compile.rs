//! From a rule as written to its entry in the index, and its programs.

use alloc::{boxed::Box, vec, vec::Vec};

use super::{
    Rule,
    index::{Index, Place},
    program::{Blueprint, Compiled, Instruction, Operand, Program, Progress, Requirement, RuleVariables},
    rule::{Condition, RightSide},
    symbols::Symbols,
    written::{Application, Available, Pattern, Written, WrittenNode},
};
use crate::{
    base::FastMap,
    unify::{NodeId, Unify, id},
};

/// Compiles a rule that has been checked, and adds it to the index with its `number`.
pub(super) fn compile<T: Unify>(
    rule: Rule<T>,
    number: u32,
    symbols: &mut Symbols<T>,
    index: &mut Index,
) -> Compiled<T> {
    let pattern = Pattern::new(&Written::new(&rule.left, symbols), index);
    let mut write = |sides: [_; 2]| sides.map(|side| Written::new(&side, symbols));
    let conditions: Vec<_> = rule
        .conditions
        .into_iter()
        .map(|condition| match condition {
            Condition::Compare { sides, equal } => Condition::Compare { sides: write(sides), equal },
            Condition::Test(test) => Condition::Test(test),
        })
        .collect();
    let (right, computation) = match rule.right {
        RightSide::Written(right) => (Some(Written::new(&right, symbols)), None),
        RightSide::Computed(computation) => (None, Some(computation)),
    };
    let variables = if rule.tests.is_empty() && computation.is_none() { &[][..] } else { &pattern.variables };

    let assemble = |merges| {
        let mut assembler = Assembler::new(&pattern, number, !conditions.is_empty() || right.is_none(), merges);
        variables.iter().for_each(|var| _ = assembler.operand(Available::Matched(pattern.moving[var])));
        for condition in &conditions {
            let requirement = match condition {
                Condition::Compare { sides, equal } => {
                    let sides = sides.each_ref().map(|side| assembler.term(side));
                    Requirement::Compare { sides: sides.map(|side| assembler.operand(side)), equal: *equal }
                }
                Condition::Test(test) => Requirement::Test(*test),
            };
            assembler.code.push(Instruction::Require(requirement, assembler.progress()));
        }
        assembler.finish(right.as_ref())
    };
    let (program, has_merged) = assemble(true);
    let stepwise = has_merged.then(|| Box::new(assemble(false).0));

    // Whether a variable's term is a leaf changes only with a step at its top.
    let reach = if computation.is_some() { pattern.depth } else { pattern.depth_of_symbols };
    index.insert(number, pattern.top, &pattern.below, reach);
    index.has_closures |= computation.is_some();
    let variables = RuleVariables { in_order: variables.into(), indices: variables.iter().copied().zip(0..).collect() };
    Compiled { variables, repeats: pattern.repeats.into(), program, stepwise, tests: rule.tests, computation }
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
    known: Option<FastMap<Application, Available>>,
    has_merged: bool,
    /// How often each term has been an operand.
    uses: FastMap<Available, u32>,
    /// The matched terms that it uses whole, although it has matched parts of them too.
    kept_whole: Vec<Available>,
}

impl<'p> Assembler<'p> {
    fn new(pattern: &'p Pattern, rule: u32, may_fail: bool, merges: bool) -> Self {
        let (matched, known) = (FastMap::default(), merges.then(FastMap::default));
        Self {
            pattern,
            rule,
            may_fail,
            code: Vec::new(),
            built: 0,
            matched,
            known,
            has_merged: false,
            uses: FastMap::default(),
            kept_whole: Vec::new(),
        }
    }

    fn operand(&mut self, value: Available) -> Operand {
        *self.uses.entry(value).or_default() += 1;
        let new = id(self.matched.len() + 1);
        match value {
            Available::Matched(place) => self.built + *self.matched.entry(place).or_insert(new),
            Available::Built(index) => self.built - index,
        }
    }

    /// The size of the frame is filled in at the end.
    fn progress(&self) -> Progress {
        Progress { rule: self.rule, built: self.built, frame: 0 }
    }

    fn term(&mut self, term: &Written) -> Available {
        let (pattern, mut values) = (self.pattern, vec![None; term.nodes.len()]);
        let value = |values: &[Option<Available>], id: NodeId| {
            let own = id.checked_sub(term.first).and_then(|index| values[index as usize]);
            own.unwrap_or_else(|| Available::Matched(pattern.moving[&id]))
        };
        for (id, node) in term.iter() {
            let children = node.children.iter().map(|&child| value(&values, child)).collect();
            values[(id - term.first) as usize] = Some(self.node(node, (node.label.symbol, children)));
        }
        value(&values, term.root)
    }

    fn node(&mut self, node: &WrittenNode, application: Application) -> Available {
        if node.is_wrapper
            && let Some(&place) = self.pattern.wrappers.get(&application)
        {
            self.kept_whole.push(Available::Matched(place));
            return Available::Matched(place);
        }
        let new = Available::Built(self.built);
        if node.is_exact
            && let Some(known) = &mut self.known
        {
            let matched = self.pattern.exact.get(&application).map(|&place| Available::Matched(place));
            let first = matched.unwrap_or_else(|| *known.entry(application.clone()).or_insert(new));
            if first != new {
                self.has_merged = true;
                self.kept_whole.extend(matched);
                return first;
            }
        }
        let children = application.1.into_iter().map(|child| self.operand(child)).collect();
        self.code.push(Instruction::Build(Blueprint { label: node.label, children }));
        self.built += 1;
        new
    }

    /// The terms that may get several places, as operands of an instruction that comes after so many are `built`.
    fn repeated(&self, built: u32) -> Box<[Operand]> {
        let used_again = self.uses.iter().filter(|&(_, &uses)| uses > 1).map(|(&value, _)| value);
        // Any other matched term may be inside one that is kept whole.
        let overlapping = self.kept_whole.iter().copied().filter(|_| self.matched.len() > 1);
        let operands = used_again.chain(overlapping).filter_map(|value| match value {
            Available::Matched(place) => Some(built + self.matched.get(&place)?),
            Available::Built(index) => (index < built).then(|| built - index),
        });
        operands.collect()
    }

    /// The program, and whether it has merged any subterms.
    fn finish(mut self, right: Option<&Written>) -> (Program, bool) {
        let term = right.map(|right| self.term(right)).map(|value| self.operand(value));
        let start = id(self.matched.len()) + u32::from(self.may_fail);
        let is_newest = term == Some(1) && matches!(self.code.last(), Some(Instruction::Build(_)));
        // `Become` makes the newest node itself, so that one is not yet in the frame.
        let built = if is_newest { self.built - 1 } else { self.built };
        let last = match (self.code.pop_if(|_| is_newest), term) {
            (Some(Instruction::Build(node)), _) => Instruction::Become { node, frame: start + built },
            (_, Some(term)) => Instruction::Return { term, frame: start + built },
            (_, None) => Instruction::Compute(self.progress()),
        };
        let repeated = self.repeated(built);
        self.code.push(last);
        for instruction in &mut self.code {
            if let Instruction::Require(_, progress) | Instruction::Compute(progress) = instruction {
                progress.frame = start + progress.built;
            }
        }
        let mut matched: Vec<_> = self.matched.into_iter().collect();
        matched.sort_unstable_by_key(|&(_, distance)| core::cmp::Reverse(distance));
        let matched = matched.into_iter().map(|(place, _)| place).collect();
        (Program { may_fail: self.may_fail, matched, code: self.code.into(), repeated }, self.has_merged)
    }
}
