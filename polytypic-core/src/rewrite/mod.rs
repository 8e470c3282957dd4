//! Rewriting with sets of rules.
//!
//! Adding a `rule` gives its heads `symbols`, puts its left side in the `index`, and `compile`s the rest to a
//! `program`. The `engine` `import`s a term into a `heap` of small nodes, whose subterms are shared whatever pointers
//! the user's type has, so that a step costs no more than its rule is large. It runs the programs in the order of a
//! strategy, `innermost` or `outermost`. The heads stay with their owners (`nodes`) until the result is put together
//! (`export`).

mod compile;
mod engine;
mod export;
mod found;
mod heap;
mod import;
mod index;
mod innermost;
mod label;
mod nodes;
mod outcomes;
mod outermost;
mod program;
mod rule;
mod symbols;
mod written;

use alloc::{boxed::Box, vec::Vec};
use core::fmt::{self, Debug, Display};

use self::{engine::Engine, index::Index, program::Compiled, symbols::Symbols};
pub use self::{
    found::Match,
    rule::{Rule, RuleError},
};
use crate::{
    base::FastMap,
    traverse::{Children, Strategy},
    unify::{Graph, NodeId, StoredTerm, Unify, export_in_order, id},
};

/// A set of rewrite rules. Where several apply to a subterm, the one added first wins.
///
/// The rules are indexed by their left sides, so a step takes no longer for the rules that do not match.
///
#[doc = example!(Term)]
/// use polytypic::{Rule, Rules};
///
/// let (zero, s, plus) = (|| atom("0"), |n| app("s", [n]), |m, n| app("+", [m, n]));
/// let mut rules = Rules::new();
/// rules.add(Rule::new(plus(zero(), Var(1)), Var(1))).unwrap();
/// rules.add(Rule::new(plus(s(Var(0)), Var(1)), s(plus(Var(0), Var(1))))).unwrap();
/// assert_eq!(rules.normalize(&plus(s(zero()), s(zero()))).unwrap(), s(s(zero())));
/// assert_eq!(rules.len(), 2);
/// ```
pub struct Rules<T: Children> {
    symbols: Symbols<T>,
    rules: Vec<Compiled<T>>,
    index: Index,
    strategy: Strategy,
    step_limit: u64,
}

impl<T: Unify> Rules<T> {
    /// No rules, the innermost strategy, and no step limit.
    pub fn new() -> Self {
        Self {
            symbols: Symbols::new(),
            rules: Vec::new(),
            index: Index::default(),
            strategy: Strategy::default(),
            step_limit: u64::MAX,
        }
    }

    /// Sets the strategy.
    ///
    #[doc = example!(Term)]
    /// use polytypic::{Rule, Rules, Strategy};
    ///
    /// let mut rules = Rules::new().with_strategy(Strategy::Outermost);
    /// rules.add(Rule::new(atom("loop"), atom("loop"))).unwrap();
    /// rules.add(Rule::new(app("first", [Var(0), Var(1)]), Var(0))).unwrap();
    /// assert_eq!(rules.normalize(&app("first", [atom("a"), atom("loop")])).unwrap(), atom("a"));
    /// ```
    #[must_use]
    pub fn with_strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// Limits the steps of each [`normalize`](Self::normalize). Trying the conditions of a rule that matches, or
    /// computing its right side, counts as a step whether or not the rule then applies. Under a limit, the equal
    /// subterms of a rule are each evaluated and counted. See [`StepLimit`] for an example.
    #[must_use]
    pub fn with_step_limit(self, step_limit: u64) -> Self {
        Self { step_limit, ..self }
    }

    /// Adds a rule.
    ///
    /// # Errors
    ///
    /// If its left side is a variable, or lacks a variable that the rest of it uses. The set is then
    /// unchanged.
    pub fn add(&mut self, rule: Rule<T>) -> Result<(), RuleError<T>> {
        rule.check()?;
        self.rules.push(compile::compile(rule, id(self.rules.len()), &mut self.symbols, &mut self.index));
        Ok(())
    }

    /// The number of rules.
    pub fn len(&self) -> usize {
        self.rules.len()
    }

    /// Whether there are no rules.
    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    /// Rewrites `term` until no rule applies. Its variables are constants. The subterms that no step touches keep
    /// their pointers, wherever they end up.
    ///
    /// # Errors
    ///
    /// If that takes more steps than the limit.
    ///
    /// # Panics
    ///
    /// If there is no step limit, and the term grows until it reaches [that of the stack](crate::with_stack_limit).
    pub fn normalize(&self, term: &T) -> Result<T, StepLimit<T>> {
        let mut engine = Engine::new(self);
        let root = engine.normalize(term);
        if !engine.stopped {
            return Ok(engine.nodes.export(root, Some(term)).own());
        }
        let mut graph = Box::new(Graph::new());
        let root = engine.nodes.store(root, &mut graph, &mut FastMap::default());
        Err(StepLimit { limit: self.step_limit, graph, root })
    }
}

impl<T: Unify> Default for Rules<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Unify> Debug for Rules<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rules").field("len", &self.len()).field("strategy", &self.strategy).finish_non_exhaustive()
    }
}

/// Rewriting ran out of steps. It keeps the term as far as it got, with what that repeats stored once.
///
#[doc = example!(Term)]
/// use polytypic::{Rule, Rules};
///
/// let mut rules = Rules::new().with_step_limit(2);
/// rules.add(Rule::new(atom("ones"), app("1", [atom("ones")]))).unwrap();
/// let stopped = rules.normalize(&atom("ones")).unwrap_err();
/// assert_eq!(stopped.into_term(), app("1", [app("1", [atom("ones")])]));
/// ```
#[derive(Clone)]
#[non_exhaustive]
pub struct StepLimit<T: Children> {
    limit: u64,
    graph: Box<Graph<T>>,
    root: NodeId,
}

impl<T: Children> StepLimit<T> {
    /// The term after the steps that were taken. With `Box` children, its size can be exponential in them.
    pub fn into_term(self) -> T {
        export_in_order(&self.graph, self.root).own()
    }
}

impl<T: Unify + Debug> Debug for StepLimit<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StepLimit")
            .field("limit", &self.limit)
            .field("term", &StoredTerm(&self.graph, self.root))
            .finish()
    }
}

impl<T: Children> Display for StepLimit<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "no normal form within {} steps", self.limit)
    }
}

impl<T: Unify + Debug> core::error::Error for StepLimit<T> {}
