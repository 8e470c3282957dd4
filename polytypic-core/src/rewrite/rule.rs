//! One rule, as written.

use alloc::{boxed::Box, vec::Vec};
use core::fmt::{self, Debug, Display};

use super::Match;
use crate::{
    traverse::{Children, Part},
    unify::{Graph, NodeId, Sharing, Subst, Subterm, Unify, id},
};

pub(super) type Test<T> = Box<dyn Fn(&Subst<T>) -> bool + Send + Sync>;
pub(super) type Computation<T> = Box<dyn Fn(&Match<'_, T>) -> Option<T> + Send + Sync>;

pub(super) enum RightSide<T: Children> {
    Written(Subterm<T>),
    Computed(Computation<T>),
}

impl<T: Children> RightSide<T> {
    fn written(&self) -> Option<&Subterm<T>> {
        if let Self::Written(term) = self { Some(term) } else { None }
    }
}

pub(super) enum Condition<Term> {
    Compare {
        sides: [Term; 2],
        equal: bool,
    },
    /// An index of the rule's tests.
    Test(u32),
}

/// A rewrite rule: an instance of the left side becomes the same instance of the right, if the
/// conditions hold. They are tried in the order given.
///
#[doc = example!(Term)]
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
    pub(super) left: Subterm<T>,
    pub(super) right: RightSide<T>,
    pub(super) conditions: Vec<Condition<Subterm<T>>>,
    pub(super) tests: Vec<Test<T>>,
}

fn held<T: Children>(term: T) -> Subterm<T> {
    Subterm::new(Part::Term(term))
}

impl<T: Unify> Rule<T> {
    /// The rule `left -> right`.
    pub fn new(left: T, right: T) -> Self {
        Self::unconditional(left, RightSide::Written(held(right)))
    }

    /// A rule whose right side is what `right` makes of the [`Match`], once the conditions hold. If that is `None`, the
    /// rule does not apply. The term is rewritten further, and its variables are constants, as those of the subject
    /// are.
    ///
    /// With `enum Sum { #[regular(var)] Var(char), Int(i64), Add(Box<Sum>, Box<Sum>) }`:
    ///
    #[doc = example!(Sum)]
    /// let fold = Rule::computed(add(Var('a'), Var('b')), |found| match (found.leaf(&'a')?, found.leaf(&'b')?) {
    ///     (Int(a), Int(b)) => Some(Int(a.checked_add(*b)?)),
    ///     _ => None,
    /// });
    /// let mut rules = Rules::new();
    /// rules.add(fold).unwrap();
    /// assert_eq!(rules.normalize(&add(Var('x'), add(Int(1), Int(2)))).unwrap(), add(Var('x'), Int(3)));
    /// ```
    pub fn computed(left: T, right: impl Fn(&Match<'_, T>) -> Option<T> + Send + Sync + 'static) -> Self {
        Self::unconditional(left, RightSide::Computed(Box::new(right)))
    }

    fn unconditional(left: T, right: RightSide<T>) -> Self {
        Self { left: held(left), right, conditions: Vec::new(), tests: Vec::new() }
    }

    /// Requires two terms to have the same normal form.
    pub fn when_equal(self, a: T, b: T) -> Self {
        self.with(Condition::Compare { sides: [a, b].map(held), equal: true })
    }

    /// Requires two terms to have different normal forms.
    pub fn when_different(self, a: T, b: T) -> Self {
        self.with(Condition::Compare { sides: [a, b].map(held), equal: false })
    }

    /// Requires `test` to accept the match. Each call costs a copy of the subterms that matched.
    pub fn when(mut self, test: impl Fn(&Subst<T>) -> bool + Send + Sync + 'static) -> Self {
        let index = id(self.tests.len());
        self.tests.push(Box::new(test));
        self.with(Condition::Test(index))
    }

    fn with(mut self, condition: Condition<Subterm<T>>) -> Self {
        self.conditions.push(condition);
        self
    }

    pub(super) fn check(&self) -> Result<(), RuleError<T>> {
        let mut graph = Graph::new();
        store(&mut graph, &self.left);
        // A variable may be wrapped, with a span say, in layers that every term has.
        let matches_any = |node| graph.is_var(node) || graph.shell(node).fingerprint().irrefutable;
        let is_a_tree = graph.size() < 2 * graph.len();
        if is_a_tree && (0..).take(graph.len()).all(matches_any) {
            return Err(RuleError::VariableOnTheLeft);
        }
        let bound = graph.vars().len();
        let compared = self.conditions.iter().flat_map(|condition| match condition {
            Condition::Compare { sides, .. } => &sides[..],
            Condition::Test(_) => &[],
        });
        compared.chain(self.right.written()).for_each(|term| _ = store(&mut graph, term));
        graph
            .vars()
            .get(bound)
            .map_or(Ok(()), |&var| Err(RuleError::Unbound { var: Subterm::in_error(graph.shell(var).duplicate()) }))
    }
}

pub(super) fn store<T: Unify>(graph: &mut Graph<T>, term: &Subterm<T>) -> NodeId {
    graph.intern(term.as_part(), false, &mut Sharing::new())
}

impl<T: Unify + Debug> Debug for Rule<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rule = f.debug_struct("Rule");
        rule.field("left", &self.left);
        self.right.written().into_iter().for_each(|right| _ = rule.field("right", right));
        rule.finish_non_exhaustive()
    }
}

/// Why a rule was refused.
///
#[doc = example!(Term)]
/// use polytypic::{Rule, Rules};
///
/// let refused = Rules::new().add(Rule::new(atom("a"), Var(0))).unwrap_err();
/// assert_eq!(refused.to_string(), "the rule uses Var(0), which its left side does not bind");
/// ```
#[derive(Clone)]
#[non_exhaustive]
pub enum RuleError<T: Children> {
    /// The left side is a variable, bare or in a wrapper, so the rule would match its own result.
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
