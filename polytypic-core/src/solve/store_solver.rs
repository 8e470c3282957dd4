//! The solver for terms in a store, as its user sees it.

use alloc::vec::Vec;
use core::{
    fmt::{self, Debug},
    ops::{Deref, DerefMut},
};

use super::{
    Ids, Level, Relation, SolveError, Solver, Theory,
    call::{Errors, Knowledge, last},
    ground::LostBindings,
    ids::InStore,
    levels::SchemePlan,
    own_pairs::own_pairs,
    scheme::SchemeVariables,
    variables::Status,
};
use crate::{
    base::{hold, with_room},
    store::{Cycle, Node, Store, check_finite, one_sort, substituted},
    traverse::PartRef,
    unify::Unify,
};

/// A [`Solver`] for the terms that a store `S` of the nodes `N` has. It has the solver's snapshots and levels, and the
/// methods of [`Variables`](super::Variables), which make and take nodes: a new variable is `store.add(solver.fresh())`.
///
/// Each call is given the store, which must always be the same one. Between calls, nodes may be added to it, but not
/// changed. Equal ids are related at once, unless the theory [sees variables](Theory::SEES_VARIABLES). A failure or a
/// rollback does not take nodes out of the store again, and an error may add a few, to show its terms resolved.
///
#[doc = example!(Store)]
/// type Types = Ids<Ty, Vec<Ty>>;
///
/// /// `Int` goes with a pair of two new variables.
/// struct Splitting;
///
/// impl Theory<Types> for Splitting {
///     type Data = ();
///     type Mode = ();
///     type Error = std::convert::Infallible;
///
///     fn relate(&self, cx: &mut Relation<'_, Types, Self>, left: TyId, right: TyId, _: ()) -> Related {
///         if !matches!((&*cx.node(left), &*cx.node(right)), (Ty::Int, Ty::Pair(..))) {
///             return cx.structurally(left, right, ());
///         }
///         let [first, second] = [cx.fresh(), cx.fresh()].map(|var| cx.store().add(var));
///         let halves = cx.store().add(Ty::Pair(first, second));
///         cx.relate(halves, right, ())
///     }
/// }
///
/// let mut solver = StoreSolver::with_theory(Splitting);
/// let ints = types.add(Ty::Pair(int, int));
/// solver.unify(&mut types, pair, ints).unwrap();
/// assert_eq!(solver.shallow(&types, a), int);
/// solver.relate(&mut types, a, ints, ()).unwrap();
///
/// let b = types.add(solver.fresh());
/// let nested = types.add(Ty::Pair(b, a));
/// let errors = solver.gather(&mut types, b, nested, ()).unwrap_err();
/// assert!(matches!(errors[..], [SolveError { cause: Cause::Cycle, left, .. }] if left == b));
/// let resolved = solver.resolve(&mut types, nested).unwrap();
/// assert_eq!(types[resolved.0], Ty::Pair(b, int));
/// assert_eq!(solver.take_deferred(), []);
/// ```
pub struct StoreSolver<N: Node + Unify, S: Store<N>, Th: Theory<Ids<N, S>> = ()>(Solver<Ids<N, S>, Th>);

impl<N: Node + Unify, S: Store<N>> StoreSolver<N, S> {
    /// A solver with no theory.
    pub fn new() -> Self {
        Self::with_theory(())
    }
}

type StoreResult<N, S, Th> = Result<(), SolveError<Ids<N, S>, <Th as Theory<Ids<N, S>>>::Error>>;

impl<N: Node + Unify, S: Store<N>, Th: Theory<Ids<N, S>>> StoreSolver<N, S, Th> {
    /// A solver that knows nothing yet.
    pub fn with_theory(theory: Th) -> Self {
        one_sort::<N>();
        Self(Solver::with_theory(theory))
    }

    /// As [`Solver::with_expansion_limit`].
    #[must_use]
    pub fn with_expansion_limit(self, expansions: usize) -> Self {
        Self(self.0.with_expansion_limit(expansions))
    }

    /// [`relate`](Self::relate) in the default mode.
    #[inline]
    pub fn unify(&mut self, store: &mut S, left: N::Id, right: N::Id) -> StoreResult<N, S, Th>
    where
        Th::Mode: Default,
    {
        self.relate(store, left, right, Th::Mode::default())
    }

    /// As [`Solver::relate`].
    ///
    /// # Errors
    ///
    /// The first pair that cannot be related.
    #[inline]
    pub fn relate(&mut self, store: &mut S, left: N::Id, right: N::Id, mode: Th::Mode) -> StoreResult<N, S, Th> {
        with_room(|| self.call(store, [left, right], &mode, false)).map_err(last)
    }

    /// As [`Solver::gather`].
    ///
    /// # Errors
    ///
    /// Each pair that cannot be related.
    pub fn gather(
        &mut self,
        store: &mut S,
        left: N::Id,
        right: N::Id,
        mode: Th::Mode,
    ) -> Result<(), Errors<Ids<N, S>, Th>> {
        with_room(|| self.call(store, [left, right], &mode, true))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn call(
        &mut self,
        store: &mut S,
        [left, right]: [N::Id; 2],
        mode: &Th::Mode,
        gathering: bool,
    ) -> Result<(), Errors<Ids<N, S>, Th>> {
        let (start, Solver { theory, known, expansion_limit, .. }) = (&self.0.begin(), &mut self.0);
        let mut known = hold(known, |known| known.back_to(*start));
        let Knowledge { facts, owned } = &mut **known.get_mut();
        let terms = (InStore { store, owned }, ());
        Relation::<Ids<N, S>, Th>::new(theory, facts, terms, start, *expansion_limit)
            .run(left, right, mode, gathering)?;
        known.take();
        self.0.free_settled_pairs();
        Ok(())
    }

    /// What `term` is bound to, if it is a variable, and otherwise `term`.
    #[inline]
    pub fn shallow(&self, store: &S, term: N::Id) -> N::Id {
        self.0.known.owned.follow(self, &store.node(term)).unwrap_or(term)
    }

    /// `term`, with all that is known of its variables put in. Only the nodes above a bound variable are added.
    ///
    /// # Errors
    ///
    /// If it has a cycle of ids.
    pub fn resolve(&self, store: &mut S, term: N::Id) -> Result<N::Id, Cycle<N::Id>> {
        self.0.known.owned.resolve(self, store, term)
    }

    /// As [`Solver::take_deferred`], but the pairs are not resolved.
    pub fn take_deferred(&mut self) -> Vec<(N::Id, N::Id, Th::Mode)> {
        let pairs = self.0.known.facts.agenda.waiting();
        self.take(&pairs)
    }

    /// As [`Solver::take_deferred_at`], but the pairs are not resolved. To put them in a scheme, add a node that has them
    /// and the type for its children, and generalise that.
    pub fn take_deferred_at(&mut self, store: &mut S, level: Level) -> Vec<(N::Id, N::Id, Th::Mode)> {
        let Solver { theory, known: Knowledge { facts, owned }, .. } = &mut self.0;
        let pairs = own_pairs(facts, theory, &InStore { store, owned }, level, |_| true);
        self.take(&pairs)
    }

    fn take(&mut self, pairs: &[usize]) -> Vec<(N::Id, N::Id, Th::Mode)> {
        let Knowledge { facts, owned } = &self.0.known;
        let taken = pairs.iter().map(|&pair| facts.agenda.pair(pair));
        let taken = taken.map(|pair| (owned.get(pair.terms[0]), owned.get(pair.terms[1]), pair.mode.clone())).collect();
        self.0.settle(pairs);
        taken
    }

    /// As [`Solver::generalize`].
    ///
    /// # Errors
    ///
    /// If `term` has a cycle of ids.
    ///
    #[doc = example!(Store)]
    /// let mut solver = StoreSolver::new();
    /// solver.unify(&mut types, a, int).unwrap();
    /// let level = solver.enter_level();
    /// let b = types.add(solver.fresh());
    /// solver.leave_level(level);
    ///
    /// let term = types.add(Ty::Pair(b, a));
    /// let scheme = solver.generalize(&mut types, level, term).unwrap();
    /// assert_eq!((scheme.body(), scheme.variables().collect::<Vec<_>>()), (term, vec![&1]));
    ///
    /// let instance = solver.instantiate(&mut types, &scheme).unwrap();
    /// solver.unify(&mut types, instance, pair).unwrap();
    /// assert!(solver.is_free(&types.node(b)));
    /// ```
    pub fn generalize(
        &mut self,
        store: &mut S,
        level: Level,
        term: N::Id,
    ) -> Result<StoreScheme<N, Th::Data>, Cycle<N::Id>> {
        let Knowledge { facts, owned } = &mut self.0.known;
        check_finite(store, term, &mut facts.reaches.finite)?;
        let mut plan = SchemePlan::new(facts, &InStore { store, owned }, level, term);
        let replacement = |node: &N| Some(owned.get(plan.replacement(&facts.variables, PartRef::Term(node))?));
        let body = substituted(store, term, replacement)?;
        Ok(StoreScheme { body, variables: plan.finish(facts, &InStore { store, owned }) })
    }

    /// As [`Variables::instantiate`](super::Variables::instantiate). [`generalize`](Self::generalize) has an example.
    ///
    /// # Errors
    ///
    /// If a node of the scheme has been changed so as to make a cycle.
    pub fn instantiate(&mut self, store: &mut S, scheme: &StoreScheme<N, Th::Data>) -> Result<N::Id, Cycle<N::Id>> {
        let body = match LostBindings::find(self, &scheme.variables.ground) {
            Some(lost) => substituted(store, scheme.body, |node| lost.get(PartRef::Term(node)).copied())?,
            None => scheme.body,
        };
        let Some(generic) = &scheme.variables.generic else { return Ok(body) };
        let fresh = generic.instances.iter().map(|(mint, data)| self.0.make(*mint, Status::Free, data.clone()));
        let new: Vec<_> = fresh.map(|var| store.add(var.own())).collect();
        let instance = |node: &N| Some(new[generic.roll.find(PartRef::Term(node))? as usize]);
        let rule = |store: &mut S, id| Some(&*store.node(id)).filter(|node| node.as_var().is_some()).and_then(instance);
        Ok(store.rewritten(body, rule)?.unwrap_or(body))
    }
}

impl<N: Node + Unify, S: Store<N>, Th: Theory<Ids<N, S>>> Deref for StoreSolver<N, S, Th> {
    type Target = Solver<Ids<N, S>, Th>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<N: Node + Unify, S: Store<N>, Th: Theory<Ids<N, S>>> DerefMut for StoreSolver<N, S, Th> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl<N: Node + Unify, S: Store<N>, Th: Theory<Ids<N, S>> + Default> Default for StoreSolver<N, S, Th> {
    fn default() -> Self {
        Self::with_theory(Th::default())
    }
}

impl<N: Node + Unify, S: Store<N>, Th: Theory<Ids<N, S>> + Clone> Clone for StoreSolver<N, S, Th> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// Prints the variables that are bound or merged, each with the id of its term.
impl<N: Node<Id: Debug> + Unify<Var: Debug>, S: Store<N>, Th: Theory<Ids<N, S>>> Debug for StoreSolver<N, S, Th> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let with_term = |var: &N::Var| self.0.known.owned.follow(self, &N::from_var(var.clone()));
        f.debug_map().entries(self.roll.own().filter_map(|var| Some((var, with_term(var)?)))).finish()
    }
}

/// A [`TypeScheme`](super::TypeScheme) in a store. [`StoreSolver::generalize`] has an example.
///
/// A closed one can be used with any solver, but only with the store that it was made in.
pub struct StoreScheme<N: Node + Unify, Data = ()> {
    body: N::Id,
    variables: SchemeVariables<N, Data, N::Id>,
}

impl<N: Node + Unify, Data> StoreScheme<N, Data> {
    /// The scheme with no generic variables, as of a function's parameter. It knows nothing of any solver's bindings, so it
    /// is [closed](super::TypeScheme) only if the term has no variables at all.
    pub fn new(body: N::Id) -> Self {
        Self { body, variables: SchemeVariables::NONE }
    }

    /// As [`TypeScheme::body`](super::TypeScheme::body).
    pub fn body(&self) -> N::Id {
        self.body
    }

    /// The generic variables, from left to right.
    pub fn variables(&self) -> impl Iterator<Item = &N::Var> {
        self.variables.own()
    }
}

impl<N: Node + Unify, Data: Clone> Clone for StoreScheme<N, Data> {
    fn clone(&self) -> Self {
        Self { body: self.body, variables: self.variables.clone() }
    }
}

impl<N: Node<Id: Debug> + Unify<Var: Debug>, Data> Debug for StoreScheme<N, Data> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let variables: Vec<_> = self.variables().collect();
        f.debug_struct("StoreScheme").field("variables", &variables).field("body", &self.body).finish()
    }
}
