//! The solver as its user sees it, between calls.

use alloc::vec::Vec;
use core::{
    fmt::{self, Debug},
    ops::{Deref, DerefMut},
};

use super::{
    Solvable, SolveError, Theory, Variables,
    bindings::Bindings,
    call::{Checkpoint, Knowledge, last},
    terms::Terms,
};
use crate::{
    shape::Walk,
    traverse::{Part, PartRef},
    unify::{Snapshot, Snapshots, Subterm, Unify},
};

/// Relates terms by the rules of a [`Theory`], one pair after another, and can take them back. It has the methods of
/// [`Variables`] too.
///
/// It keeps no borrow of the terms it is given. A call that fails or panics leaves it exactly as it was. Variables
/// of other sorts inside a `T` are solved too; the methods that end in `_in` take a term of such a sort, or any other
/// value that holds terms.
///
#[doc = example!(Type)]
/// let mut solver = Solver::new();
/// let (a, b) = (solver.fresh(), solver.fresh());
/// solver.unify(&a, &pair(&b, &b)).unwrap();
///
/// let before = solver.snapshot();
/// solver.relate(&b, &Type::Int, ()).unwrap();
/// assert_eq!(solver.shallow(&a), &pair(&b, &b));
/// assert_eq!(solver.resolve(&a), pair(&Type::Int, &Type::Int));
///
/// solver.rollback_to(before);
/// assert_eq!(solver.resolve(&a), pair(&b, &b));
/// ```
pub struct Solver<T: Solvable, Th: Theory<T> = ()> {
    pub(super) theory: Th,
    pub(super) known: Knowledge<T, Th::Data, Th::Mode>,
    pub(super) snapshots: Snapshots<Checkpoint>,
    pub(super) expansion_limit: usize,
}

impl<T: Unify> Solver<T> {
    /// A solver with no theory, which does syntactic unification with levels.
    pub fn new() -> Self {
        Self::with_theory(())
    }
}

impl<T: Solvable, Th: Theory<T>> Solver<T, Th> {
    /// A solver that knows nothing yet. The [module](super) has an example.
    pub fn with_theory(theory: Th) -> Self {
        Self { theory, known: Knowledge::new(), snapshots: Snapshots::new(), expansion_limit: 1000 }
    }

    /// Sets how many expansions may surely be made inside one another, as when one alias leads to the next. Some way
    /// beyond that, if the terms are getting no smaller, a call ends in [`Cause::Endless`](super::Cause::Endless). The
    /// default is 1,000. Going down to a child is no expansion. `docs/theories.md` has an example.
    #[must_use]
    pub fn with_expansion_limit(self, expansions: usize) -> Self {
        Self { expansion_limit: expansions, ..self }
    }

    /// The theory.
    pub fn theory(&self) -> &Th {
        &self.theory
    }

    /// The theory, to add to between calls, as when an alias is declared. A rollback does not undo that.
    pub fn theory_mut(&mut self) -> &mut Th {
        &mut self.theory
    }

    /// Remembers the present state: bindings, data, levels and deferred pairs. Snapshots nest, as a
    /// [`Unifier`](crate::Unifier)'s do. The [type](Solver) has an example.
    pub fn snapshot(&mut self) -> Snapshot {
        self.snapshots.open(self.known.checkpoint())
    }

    /// Forgets all that was learnt since the snapshot, and closes it along with any newer ones. The variables that were made
    /// since can still be used, and none of them is made again.
    pub fn rollback_to(&mut self, snapshot: Snapshot) {
        self.close(snapshot, Knowledge::restore);
    }

    /// [`rollback_to`](Self::rollback_to), after which the same variables are made again. Checking the same text then
    /// gives the same terms, so an interner does not grow. Of what was made since the snapshot, keep only
    /// [closed schemes](super::TypeScheme).
    ///
    #[doc = example!(Type)]
    /// let mut solver = Solver::<Type>::new();
    /// let before = solver.snapshot();
    /// let first = solver.fresh();
    /// solver.reset_to(before);
    /// assert_eq!(solver.fresh(), first);
    /// ```
    pub fn reset_to(&mut self, snapshot: Snapshot) {
        self.close(snapshot, |known, checkpoint| {
            known.restore(checkpoint);
            known.facts.variables.supply = checkpoint.supply;
        });
    }

    /// Keeps all that was learnt since the snapshot, and closes it along with any newer ones.
    pub fn commit(&mut self, snapshot: Snapshot) {
        self.close(snapshot, |_, _| {});
    }

    fn close(&mut self, snapshot: Snapshot, then: impl FnOnce(&mut Knowledge<T, Th::Data, Th::Mode>, Checkpoint)) {
        if let Some(checkpoint) = self.snapshots.close(snapshot) {
            then(&mut self.known, checkpoint);
        }
        if self.snapshots.is_empty() {
            self.known.facts.variables.groundness.forget_marks();
        }
        self.free_settled_pairs();
    }
}

impl<T: Unify, Th: Theory<T>> Solver<T, Th> {
    /// [`relate`](Self::relate) in the default mode. The [type](Solver) has an example.
    #[inline]
    pub fn unify(&mut self, left: &T, right: &T) -> Result<(), SolveError<T, Th::Error>>
    where
        Th::Mode: Default,
    {
        self.relate(left, right, Th::Mode::default())
    }

    /// Relates two terms, and retries the deferred pairs that this wakes. The [type](Solver) has an example.
    ///
    /// # Errors
    ///
    /// The first pair that cannot be related.
    #[inline]
    pub fn relate(&mut self, left: &T, right: &T, mode: Th::Mode) -> Result<(), SolveError<T, Th::Error>> {
        self.call(left, right, mode, false).map_err(last)
    }

    /// [`relate`](Self::relate), going on past each failure.
    ///
    /// # Errors
    ///
    /// Each pair that cannot be related, in the order that they were met. One that is shared may be listed only once.
    ///
    #[doc = example!(Type)]
    /// let (ints, errors) = (pair(&Type::Int, &Type::Int), pair(&Type::Error, &Type::Error));
    /// let found = Solver::new().gather(&ints, &errors, ()).unwrap_err();
    /// assert!(found.iter().map(|error| &error.path).eq([&[0], &[1]]));
    /// ```
    pub fn gather(&mut self, left: &T, right: &T, mode: Th::Mode) -> Result<(), Vec<SolveError<T, Th::Error>>> {
        self.call(left, right, mode, true)
    }

    /// What `term` is bound to, if it is a variable, and otherwise `term`. It copies nothing, and the children of
    /// the result may be variables that are bound. The [type](Solver) has an example.
    ///
    /// Where a later call has bound a variable to a large part of the term, that variable may stand in the part's
    /// place, until a rollback unbinds it. To keep a term past a rollback, [`resolve`](Self::resolve) it.
    pub fn shallow<'a>(&'a self, term: &'a T) -> &'a T {
        self.top(PartRef::Term(term)).same_sort()
    }

    /// `term`, with all that is known of its variables put in. The [type](Solver) has an example.
    ///
    /// With `Rc` or `Arc` children the result shares its repeated subterms, keeps the pointers of those that do not
    /// change, and takes linear memory.
    /// With `Box` children it can be exponentially larger than the equations were.
    pub fn resolve(&self, term: &T) -> T {
        self.resolved(PartRef::Term(term)).own()
    }

    fn top<'a>(&'a self, term: PartRef<'a, T>) -> PartRef<'a, T> {
        Bindings { variables: &self.known.facts.variables, terms: &self.known.owned.at_rest() }.shallow(term)
    }

    pub(super) fn resolved(&self, term: PartRef<'_, T>) -> Part<T> {
        Bindings { variables: &self.known.facts.variables, terms: &self.known.owned.at_rest() }.resolve(term)
    }
}

/// The same for the other sorts inside a `T`, and any value that holds terms.
///
#[doc = example!(Type)]
/// #[derive(Regular, Debug, PartialEq)]
/// enum Row { #[regular(var)] Rest(u32), End, Field(Type, Box<Row>) }
/// let field = |ty| Row::Field(ty, Box::new(Row::End));
///
/// let mut solver = Solver::<Type>::new();
/// let (a, row) = (solver.fresh(), solver.fresh_in::<Row>(None));
/// solver.unify_in(&row, &field(a.clone())).unwrap();
/// solver.relate_in(&row, &field(Type::Int), ()).unwrap();
/// assert_eq!(solver.shallow_in(&row), &field(a));
/// assert_eq!(solver.resolve_in(&row), field(Type::Int));
/// assert_eq!(solver.gather_in(&row, &Row::End, ()).unwrap_err().len(), 1);
/// ```
impl<T: Unify + Walk + 'static, Th: Theory<T>> Solver<T, Th> {
    /// [`unify`](Self::unify) for two values of the type `S`.
    pub fn unify_in<S: Walk + 'static>(&mut self, left: &S, right: &S) -> Result<(), SolveError<T, Th::Error>>
    where
        Th::Mode: Default,
    {
        self.relate_in(left, right, Th::Mode::default())
    }

    /// [`relate`](Self::relate) for two values of the type `S`.
    pub fn relate_in<S: Walk + 'static>(
        &mut self,
        left: &S,
        right: &S,
        mode: Th::Mode,
    ) -> Result<(), SolveError<T, Th::Error>> {
        self.call(PartRef::new(left), PartRef::new(right), mode, false).map_err(last)
    }

    /// [`gather`](Self::gather) for two values of the type `S`.
    pub fn gather_in<S: Walk + 'static>(
        &mut self,
        left: &S,
        right: &S,
        mode: Th::Mode,
    ) -> Result<(), Vec<SolveError<T, Th::Error>>> {
        self.call(PartRef::new(left), PartRef::new(right), mode, true)
    }

    /// [`shallow`](Self::shallow) for a term of the sort `S`.
    pub fn shallow_in<'a, S: Walk + 'static>(&'a self, term: &'a S) -> &'a S {
        self.top(PartRef::new(term)).same_type()
    }

    /// [`resolve`](Self::resolve) for a value of the type `S`.
    pub fn resolve_in<S: Walk + 'static>(&self, value: &S) -> S {
        self.resolved(PartRef::new(value)).downcast()
    }
}

impl<T: Solvable, Th: Theory<T>> Deref for Solver<T, Th> {
    type Target = Variables<T::Node, Th::Data>;

    fn deref(&self) -> &Self::Target {
        &self.known.facts.variables
    }
}

impl<T: Solvable, Th: Theory<T>> DerefMut for Solver<T, Th> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.known.facts.variables
    }
}

impl<T: Solvable, Th: Theory<T> + Default> Default for Solver<T, Th> {
    fn default() -> Self {
        Self::with_theory(Th::default())
    }
}

impl<T: Solvable, Th: Theory<T> + Clone> Clone for Solver<T, Th> {
    fn clone(&self) -> Self {
        Self { theory: self.theory.clone(), known: self.known.clone(), snapshots: self.snapshots.clone(), ..*self }
    }
}

/// Prints the bound variables, each with the beginning of its term.
impl<T: Unify + Debug, Th: Theory<T>> Debug for Solver<T, Th> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (variables, terms) = (&self.known.facts.variables, &self.known.owned.at_rest());
        let bindings = Bindings { variables, terms };
        let with_term = |var: Subterm<T>| {
            let term =
                bindings.of_class(variables.root_of(var.as_part())?).filter(|term| !term.top_eq(var.as_part()))?;
            let resolved = bindings.is_shown_resolved(term);
            Some((var, self.known.owned.at_rest().shown(variables, term, resolved)))
        };
        f.debug_map().entries(variables.roll.terms().filter_map(with_term)).finish()
    }
}
