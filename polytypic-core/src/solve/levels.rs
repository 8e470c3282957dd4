//! Let-polymorphism by Rémy's levels.
//!
//! A variable is at the outermost level that mentions it, which binding keeps true (`occurs`). So those that can be
//! generalised are found without a look at the environment.
//!
//! A level's number is its place in the order of entry, not its depth. Then what a level leaves behind without
//! generalising it, as under the value restriction, counts as being outside each level that is entered later. The number
//! of a level that made no variable is used again, and so are those that a rollback takes back.

use alloc::{boxed::Box, vec::Vec};
use core::hash::Hash;

use super::{
    Solvable, Solver, Theory, TypeScheme, Variables,
    agenda::Agenda,
    bindings::Bindings,
    call::{Findings, Knowledge},
    ground::ground_among,
    roll::{Roll, VarId},
    scheme::{AsPart, Quantified, SchemeVariables},
    stock::TermId,
    substitute::substitute,
    terms::Terms,
    variables::Status,
};
use crate::{
    base::{Memo, guard},
    shape::Walk,
    traverse::PartRef,
    unify::{NONE, Subterm, Unify, id},
};

/// A scope for variables, such as the definition in a `let`. [`Solver::generalize`] has an example.
#[derive(Clone, Copy, Debug)]
#[must_use = "a level should be given to `leave_level`"]
pub struct Level {
    pub(super) number: u32,
    outer: u32,
    /// The variables from this one on were made inside it.
    first_variable: VarId,
}

impl<T: Unify, Data> Variables<T, Data> {
    /// Enters a new level, inside the present one. [`Solver::generalize`] has an example.
    #[inline]
    pub fn enter_level(&mut self) -> Level {
        let outer = self.level;
        self.level = id(self.last_level.max(outer) as usize + 1);
        Level { number: self.level, outer, first_variable: id(self.classes.len()) }
    }

    /// Leaves a level, and any that have been entered since. [`Solver::generalize`] has an example.
    #[inline]
    pub fn leave_level(&mut self, level: Level) {
        self.level = self.level.min(level.outer);
    }
}

impl<T: Unify, Th: Theory<T>> Solver<T, Th> {
    /// Makes generic the free and rigid variables of `term` that nothing outside `level` has a claim on. Call it on
    /// leaving the level, before another is entered. It reads `term`. What a variable from outside is bound to, it
    /// reads for the first scheme that has the variable, and not for each.
    ///
    /// A variable that a deferred pair is waiting for is not generalised. To put such a constraint in the scheme,
    /// [take it out](Self::take_deferred_at) first, and use [`generalize_in`](Self::generalize_in).
    ///
    #[doc = example!(Type)]
    /// let mut solver = Solver::new();
    /// let outer = solver.fresh();
    ///
    /// let level = solver.enter_level();
    /// let (a, b) = (solver.fresh(), solver.fresh());
    /// solver.unify(&outer, &pair(&b, &b)).unwrap();
    /// solver.leave_level(level);
    ///
    /// let scheme = solver.generalize(level, &pair(&a, &b));
    /// assert!(scheme.variables().eq([a.as_var().unwrap()]));
    /// assert_eq!(scheme.body(), &pair(&a, &b));
    /// assert_eq!(solver.instantiate(&scheme), pair(&Type::Var(3), &b));
    /// # use polytypic::Unify;
    /// ```
    pub fn generalize(&mut self, level: Level, term: &T) -> TypeScheme<T, Th::Data> {
        self.scheme(level, term, AsPart::OWN)
    }

    /// [`generalize`](Self::generalize) for any value that holds terms.
    ///
    #[doc = example!(Type)]
    /// let mut solver = Solver::<Type>::new();
    /// let level = solver.enter_level();
    /// let a = solver.fresh();
    /// solver.leave_level(level);
    ///
    /// let scheme = solver.generalize_in(level, &vec![a.clone(), a]);
    /// assert_eq!(solver.instantiate(&scheme), [Type::Var(1), Type::Var(1)]);
    /// ```
    pub fn generalize_in<S: Walk + 'static>(&mut self, level: Level, value: &S) -> TypeScheme<T, Th::Data, S>
    where
        T: Walk + 'static,
    {
        self.scheme(level, value, AsPart::ANY)
    }

    fn scheme<S>(&mut self, level: Level, value: &S, as_part: AsPart<T, S>) -> TypeScheme<T, Th::Data, S> {
        let term = (as_part.view)(value);
        let Knowledge { facts, owned } = &mut self.known;
        let terms = &owned.at_rest();
        let mut plan = SchemePlan::new(facts, terms, level, term);
        let body = substitute(term, |var| Some(terms.get(plan.replacement(&facts.variables, var)?)));
        let body = Subterm::new(body);
        let variables = plan.finish(facts, terms);
        TypeScheme::new(body.into_part(), as_part, variables)
    }
}

/// What goes in a scheme. Its body has the term of each variable that leads to a generic one. Other bound variables stay
/// in it, since a chain of `let`s would otherwise copy each type into the next.
pub(super) struct SchemePlan<N: Unify, Data> {
    level: Level,
    generic: Option<Quantified<N, Data>>,
    /// A small body is resolved as far as the level's own variables go, which spares most schemes any other bindings.
    is_small: bool,
    /// The bound variables that stay in the body.
    bound: Vec<VarId>,
}

impl<N: Unify, Data: Clone> SchemePlan<N, Data> {
    /// Finds the generic variables. It leaves each bound variable that has none at a level further out.
    pub(super) fn new<'a, T: Solvable<Node = N>, R: Terms<'a, Node = N>, Mode>(
        Findings { variables, agenda, .. }: &mut Findings<T, Data, Mode>,
        terms: &R,
        level: Level,
        term: R::Any,
    ) -> Self {
        let is_small = Bindings { variables, terms }.is_small(term);
        let mut search = Generics { variables, terms, agenda, level, found: None, seen: Memo::new() };
        search.part(term, false);
        Self { level, generic: search.found, is_small, bound: Vec::new() }
    }

    /// What the body has in the place of a part, if that is a variable that does not stay.
    pub(super) fn replacement(&mut self, variables: &Variables<N, Data>, part: PartRef<'_, N>) -> Option<TermId> {
        let var = part.is_var().then(|| variables.roll.find(part))??;
        let class = variables.class(variables.root(var));
        let is_bound = class.status.is_bound();
        if class.reach.level >= self.level.number || is_bound && self.is_small && var >= self.level.first_variable {
            return (class.term != NONE).then_some(class.term);
        }
        if is_bound {
            self.bound.push(var);
        }
        None
    }

    /// All of the scheme but its body, once that has been built.
    pub(super) fn finish<'a, T: Solvable<Node = N>, R: Terms<'a, Node = N, Shown = T::Shown, Key = T::Key>, Mode>(
        self,
        facts: &mut Findings<T, Data, Mode>,
        terms: &R,
    ) -> SchemeVariables<N, Data, T::Shown> {
        let ground = ground_among(&mut facts.variables, &mut facts.grounds, terms, self.bound);
        SchemeVariables { generic: self.generic.map(Box::new), ground }
    }
}

struct Generics<'r, R, N: Unify, Key, Data, Mode> {
    variables: &'r mut Variables<N, Data>,
    terms: &'r R,
    agenda: &'r Agenda<Mode>,
    level: Level,
    found: Option<Quantified<N, Data>>,
    seen: Memo<Key, u32>,
}

impl<'a, R: Terms<'a, Node = N, Key = Key>, N: Unify, Key: Copy + Eq + Hash, Data: Clone, Mode>
    Generics<'_, R, N, Key, Data, Mode>
{
    /// Returns the innermost level of a variable in the part.
    fn part(&mut self, part: R::Any, shared: bool) -> u32 {
        guard!(self.part(part, shared));
        let terms = self.terms;
        if let Some(root) = terms.with_top(part, |top| self.variables.root_of(top)) {
            return self.class(root, part);
        }
        let key = self.seen.matters(shared).then(|| R::identity(part));
        key.and_then(|key| self.seen.get(&key).copied()).unwrap_or_else(|| {
            let mut level = 0;
            terms.each(part, |part, shared| level = level.max(self.part(part, shared)));
            key.into_iter().for_each(|key| self.seen.insert(key, level));
            level
        })
    }

    fn class(&mut self, root: VarId, var: R::Any) -> u32 {
        let class = *self.variables.class(root);
        if class.reach.level < self.level.number {
            return class.reach.level;
        }
        let term = if class.term == NONE { var } else { self.terms.get(class.term) };
        let level = match class.status {
            status if status.is_bound() => self.part(term, true),
            Status::Free if self.agenda.waiting_on(class.waiting).next().is_some() => self.level.outer,
            status => {
                // The variable may occur many times, and its settled pairs are to be passed over only once.
                if status == Status::Free && class.waiting != NONE {
                    self.variables.change(root).waiting = NONE;
                }
                let found = self.found.get_or_insert_with(|| Quantified { roll: Roll::new(), instances: Vec::new() });
                // Only a variable that the solver made can be inside a level.
                self.terms.with_top(term, |var| {
                    if let (None, Some(mint)) = (found.roll.find(var), self.variables.mint(var)) {
                        found.roll.add(var);
                        found.instances.push((mint, self.variables.data_of(root).cloned()));
                    }
                });
                return class.reach.level;
            }
        };
        self.variables.change(root).reach.level = level;
        level
    }
}
