//! Let-polymorphism by Rémy's levels.
//!
//! A variable is at the outermost level that mentions it, which binding keeps true (`occurs`). So those that can be
//! generalised are found without a look at the environment.
//!
//! A level's number is its place in the order of entry, not its depth. Then what a level leaves behind without
//! generalising it, as under the value restriction, counts as being outside each level that is entered later.

use alloc::vec::Vec;
use core::hash::Hash;

use super::{
    Solver, Theory, TypeScheme, Variables,
    bindings::Bindings,
    call::Knowledge,
    deferred::Agenda,
    roll::{Roll, VarId},
    scheme::{AsPart, Quantified},
    substitute::substitute,
    terms::Terms,
};
use crate::{
    base::{Memo, guard},
    shape::Walk,
    unify::{NONE, Unify, id},
};

/// A scope for variables, such as the definition in a `let`. [`Solver::generalize`] has an example.
#[derive(Clone, Copy, Debug)]
#[must_use = "a level should be given to `leave_level`"]
pub struct Level {
    pub(super) number: u32,
    outer: u32,
}

impl<T: Unify, Data> Variables<T, Data> {
    /// Enters a new level, inside the present one. [`Solver::generalize`] has an example.
    #[inline]
    pub fn enter_level(&mut self) -> Level {
        self.last_level = id(self.last_level as usize + 1);
        Level { number: self.last_level, outer: core::mem::replace(&mut self.level, self.last_level) }
    }

    /// Leaves a level, and any that have been entered since. [`Solver::generalize`] has an example.
    #[inline]
    pub fn leave_level(&mut self, level: Level) {
        self.level = self.level.min(level.outer);
    }
}

impl<T: Unify, Th: Theory<T>> Solver<T, Th> {
    /// Makes generic the free and rigid variables of `term` that nothing outside `level` has a claim on. Call it on
    /// leaving the level, before another is entered. It reads `term`, but not what a variable from outside is bound to.
    ///
    /// A variable that a deferred pair is waiting for is not generalised. To put such a constraint in the scheme,
    /// [take it out](Self::take_deferred) first, and use [`generalize_in`](Self::generalize_in).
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
        let found = generics(&mut facts.variables, &facts.agenda, terms, level, term);
        let bindings = Bindings { variables: &facts.variables, terms };
        let is_inside = |&root: &VarId| bindings.variables.class(root).reach.level >= level.number;
        let body = substitute(term, |var| bindings.of_class(bindings.variables.root_of(var).filter(is_inside)?));
        TypeScheme::new(body, as_part, found)
    }
}

/// Finds the generic variables. It leaves each bound variable that has none at a level further out.
pub(super) fn generics<'a, R: Terms<'a>, Data: Clone, Mode>(
    variables: &mut Variables<R::Node, Data>,
    agenda: &Agenda<Mode>,
    terms: &R,
    level: Level,
    term: R::Any,
) -> Option<Quantified<R::Node, Data>> {
    let mut search = Generics { variables, terms, agenda, level, found: None, seen: Memo::new() };
    search.part(term, false);
    search.found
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
            _ if self.agenda.is_waiting(class.waiting) => self.level.outer,
            _ => {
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
