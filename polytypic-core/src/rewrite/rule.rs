//! One rule, as written and as compiled.

use alloc::{boxed::Box, vec, vec::Vec};
use core::fmt::{self, Debug, Display};

use super::{
    index::{Place, Position},
    node::{Label, Symbols},
};
use crate::{
    children::{Children, Part},
    unify::{Graph, NodeId, Sharing, Subst, Subterm, Table, Unify},
};

type Test<T> = Box<dyn Fn(&Subst<T>) -> bool + Send + Sync>;

pub(super) enum Condition<Term, T: Children> {
    Compare { sides: [Term; 2], equal: bool },
    Test(Test<T>),
}

/// A rewrite rule: an instance of the left side becomes the same instance of the right, if the
/// conditions hold. They are tried in the order given.
///
#[doc = example!()]
/// use polytypic::{Rule, Rules};
///
/// let same = |a, b| app("same", [a, b]);
/// let mut rules = Rules::new();
/// rules.add(Rule::new(atom("one"), atom("1"))).unwrap();
/// rules.add(Rule::new(same(Var(0), Var(1)), atom("huge")).when(|found| found.apply(&Var(0)).size() > 9)).unwrap();
/// rules.add(Rule::new(same(Var(0), Var(1)), atom("yes")).when_equal(Var(0), Var(1))).unwrap();
/// rules.add(Rule::new(same(Var(0), Var(1)), atom("no")).when_different(Var(0), Var(1))).unwrap();
/// assert_eq!(rules.normalize(&same(atom("one"), atom("1"))).unwrap(), atom("yes"));
/// assert_eq!(rules.normalize(&same(atom("one"), atom("2"))).unwrap(), atom("no"));
/// ```
#[must_use]
pub struct Rule<T: Children> {
    sides: [Subterm<T>; 2],
    conditions: Vec<Condition<Subterm<T>, T>>,
}

fn held<T: Children>(terms: [T; 2]) -> [Subterm<T>; 2] {
    terms.map(|term| Subterm::new(Part::Own(term)))
}

impl<T: Unify> Rule<T> {
    /// The rule `left -> right`.
    pub fn new(left: T, right: T) -> Self {
        Self { sides: held([left, right]), conditions: Vec::new() }
    }

    /// Requires two terms to have the same normal form.
    pub fn when_equal(self, a: T, b: T) -> Self {
        self.with(Condition::Compare { sides: held([a, b]), equal: true })
    }

    /// Requires two terms to have different normal forms.
    pub fn when_different(self, a: T, b: T) -> Self {
        self.with(Condition::Compare { sides: held([a, b]), equal: false })
    }

    /// Requires `test` to accept the match. Each call costs a copy of the subterms that matched.
    pub fn when(self, test: impl Fn(&Subst<T>) -> bool + Send + Sync + 'static) -> Self {
        self.with(Condition::Test(Box::new(test)))
    }

    fn with(mut self, condition: Condition<Subterm<T>, T>) -> Self {
        self.conditions.push(condition);
        self
    }

    fn check(&self) -> Result<(), RuleError<T>> {
        let [left, right] = &self.sides;
        if left.as_part().is_var() {
            return Err(RuleError::VariableOnTheLeft);
        }
        let mut graph = Graph::new();
        store(&mut graph, left);
        let bound = graph.vars().len();
        let compared = self.conditions.iter().flat_map(|condition| match condition {
            Condition::Compare { sides, .. } => &sides[..],
            Condition::Test(_) => &[],
        });
        compared.chain([right]).for_each(|term| _ = store(&mut graph, term));
        graph
            .vars()
            .get(bound)
            .map_or(Ok(()), |&var| Err(RuleError::Unbound { var: Subterm::new(graph.shell(var).duplicate()) }))
    }

    /// Returns the rule, and the positions of its left side in pre-order.
    pub(super) fn compile(self, symbols: &mut Symbols<T>) -> Result<(Compiled<T>, Vec<Position>), RuleError<T>> {
        self.check()?;
        let (mut pattern, mut registers, mut repeats) = (Vec::new(), Table::default(), Vec::new());
        let mut pending = vec![(store(&mut symbols.graph, &self.sides[0]), Place::ROOT)];
        while let Some((node, place)) = pending.pop() {
            let register = pattern.len();
            let symbol = if symbols.graph.is_var(node) {
                let first = *registers.entry(node).or_insert(register);
                repeats.extend((first != register).then_some([first, register]));
                None
            } else {
                symbols.label(node).symbol
            };
            pattern.push(Position { place, symbol });
            let children = symbols.children(symbol, &symbols.graph, node).into_iter().enumerate().rev();
            pending.extend(children.map(|(child, node)| (node, Place { parent: register, child })));
        }

        let mut program = |term: &Subterm<T>| {
            // Pre-order from the right is post-order backwards.
            let (mut pending, mut program) = (vec![store(&mut symbols.graph, term)], Vec::new());
            while let Some(node) = pending.pop() {
                program.push(registers.get(&node).map_or_else(
                    || {
                        let label = symbols.label(node);
                        pending.extend(symbols.children(label.symbol, &symbols.graph, node));
                        Instruction::Build(label, symbols.graph.children(node).len())
                    },
                    |&register| Instruction::Copy(register),
                ));
            }
            program.reverse();
            program
        };
        let conditions = self.conditions.into_iter().map(|condition| match condition {
            Condition::Compare { sides, equal } => {
                Condition::Compare { sides: sides.each_ref().map(&mut program), equal }
            }
            Condition::Test(test) => Condition::Test(test),
        });
        let (conditions, right) = (conditions.collect(), program(&self.sides[1]));
        let mut variables: Vec<_> = registers.into_iter().collect();
        variables.sort_by_key(|&(_, register)| register);
        let places = pattern.iter().skip(1).map(|position| position.place).collect();
        Ok((Compiled { places, variables, repeats, conditions, right }, pattern))
    }
}

fn store<T: Unify>(graph: &mut Graph<T>, term: &Subterm<T>) -> NodeId {
    graph.intern(term.as_part(), false, &mut Sharing::new())
}

impl<T: Unify + Debug> Debug for Rule<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rule").field("left", &self.sides[0]).field("right", &self.sides[1]).finish_non_exhaustive()
    }
}

/// A match puts the subterm at each position of the left side in a *register*, in pre-order.
pub(super) struct Compiled<T: Children> {
    /// Where to find the contents of each register after the first.
    pub(super) places: Vec<Place>,
    /// Each variable's node, and its first register.
    pub(super) variables: Vec<(NodeId, usize)>,
    /// The registers that a repeated variable requires to be equal.
    pub(super) repeats: Vec<[usize; 2]>,
    pub(super) conditions: Vec<Condition<Vec<Instruction>, T>>,
    pub(super) right: Vec<Instruction>,
}

impl<T: Children> Compiled<T> {
    /// Whether a step anywhere in an argument could make the rule apply.
    pub(super) fn sees_whole_arguments(&self) -> bool {
        !self.repeats.is_empty() || self.conditions.iter().any(|condition| matches!(condition, Condition::Test(_)))
    }
}

/// A step in building a term, for a stack machine.
pub(super) enum Instruction {
    /// Push the contents of a register.
    Copy(usize),
    /// Replace so many terms by the node that has them for children.
    Build(Label, usize),
}

/// Why a rule was refused.
///
#[doc = example!()]
/// use polytypic::{Rule, Rules};
///
/// let refused = Rules::new().add(Rule::new(atom("a"), Var(0))).unwrap_err();
/// assert_eq!(refused.to_string(), "the rule uses Var(0), which its left side does not bind");
/// ```
#[derive(Clone)]
#[non_exhaustive]
pub enum RuleError<T: Children> {
    /// The left side is a variable, so the rule would match its own result.
    VariableOnTheLeft,
    /// The right side, or a condition, uses a variable that is not on the left.
    #[non_exhaustive]
    Unbound {
        /// The variable.
        var: Subterm<T>,
    },
}

impl<T: Unify + Debug> Debug for RuleError<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::VariableOnTheLeft => f.write_str("VariableOnTheLeft"),
            Self::Unbound { var } => f.debug_struct("Unbound").field("var", var).finish(),
        }
    }
}

impl<T: Unify + Debug> Display for RuleError<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::VariableOnTheLeft => f.write_str("the left side of a rule cannot be just a variable"),
            Self::Unbound { var } => write!(f, "the rule uses {var:?}, which its left side does not bind"),
        }
    }
}

impl<T: Unify + Debug> core::error::Error for RuleError<T> {}
