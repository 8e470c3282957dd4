//! One call to the solver, as a hook sees it.

use alloc::{boxed::Box, vec::Vec};
use core::ops::{Deref, DerefMut};

use super::{
    Cause, Clash, Related, Solvable, Theory, Variables,
    agenda::{Agenda, AgendaMark},
    bindings::Bindings,
    call::SolverMark,
    nesting::Nesting,
    occurs::Reaches,
    recall::{PairKey, Recall},
    report::Unrelated,
    stock::TermId,
    terms::{AnyRef, Handle, Terms},
    trees::Loans,
    variables::VariablesMark,
    within::Within,
};
use crate::{
    base::Grace,
    shape::Walk,
    traverse::{Part, PartRef},
    unify::Unify,
};

/// What a [`Theory`]'s hooks work through. It has the methods of [`Variables`] too.
///
/// Every term that it relates must last for the call, `'a`. Those that a hook is given do, and so do their children
/// and what the theory holds. For one that the hook makes, there is [`keep`](Self::keep), or the
/// [`store`](Self::store).
///
/// A failure fails the whole call, even if the hook goes on and returns `Ok`. To try something that may
/// fail, use [`attempt`](Self::attempt).
///
#[doc = example!(Type)]
/// /// The order in a pair does not matter, and `Int` is short for a pair of errors.
/// struct Odd;
///
/// impl Theory<Type> for Odd {
///     type Data = ();
///     type Mode = ();
///     type Error = &'static str;
///
///     fn relate<'a>(&self, cx: &mut Relation<'a, Type, Self>, left: &'a Type, right: &'a Type, _: ()) -> Related {
///         match (left, right) {
///             (Type::Pair(a, b), Type::Pair(c, d)) => {
///                 if cx.attempt(|cx| cx.structurally(left, right, ())) {
///                     return Ok(());
///                 }
///                 cx.relate(a, d, ())?;
///                 cx.relate(b, c, ())
///             }
///             (Type::Int, Type::Pair(a, _)) if cx.shallow(a) == &Type::Int => cx.fail("that is too deep"),
///             (Type::Int, Type::Pair(..)) => cx.relate(cx.keep(pair(&Type::Error, &Type::Error)), right, ()),
///             _ => cx.structurally(left, right, ()),
///         }
///     }
/// }
///
/// let mut solver = Solver::with_theory(Odd);
/// let (a, b) = (solver.fresh(), solver.fresh());
/// solver.unify(&pair(&a, &Type::Int), &pair(&Type::Int, &Type::Error)).unwrap();
/// solver.unify(&Type::Int, &pair(&a, &b)).unwrap();
/// assert_eq!(solver.resolve(&b), Type::Error);
/// let error = solver.unify(&Type::Int, &pair(&Type::Int, &b)).unwrap_err();
/// assert_eq!(error.to_string(), "cannot unify Int with Pair(Int, Error): that is too deep");
/// ```
pub struct Relation<'a, T: Solvable + 'a, Th: Theory<T>> {
    pub(super) theory: &'a Th,
    pub(super) variables: &'a mut Variables<T::Node, Th::Data>,
    pub(super) agenda: &'a mut Agenda<Th::Mode>,
    pub(super) reaches: &'a mut Reaches<T::Key>,
    pub(super) terms: T::Terms<'a>,
    pub(super) keeper: T::Keeper<'a>,
    /// The solver's state before the call.
    pub(super) start: &'a SolverMark,
    pub(super) failures: Vec<Unrelated<'a, T, Th::Error>>,
    /// For paths: where the pairs lie that the running hooks have asked for, and any others that have failed in them.
    pub(super) related: &'a mut Vec<[T::Key; 2]>,
    pub(super) gathering: bool,
    pub(super) attempting: bool,
    pub(super) grace: Grace,
    pub(super) recall: Option<Box<Recall<PairKey<T, Th>>>>,
    /// The deferred pair that is being retried, and its generation.
    pub(super) retrying: Option<([TermId; 2], usize)>,
    pub(super) within: Option<Box<Within>>,
    pub(super) nesting: Nesting<AnyRef<'a, T>>,
}

/// A state that a call can go back to.
#[derive(Clone, Copy)]
pub(super) struct CallMark {
    variables: VariablesMark,
    agenda: AgendaMark,
    reaches: usize,
    terms: usize,
    exchanges: usize,
}

impl CallMark {
    /// It grows with each change, so it orders the states that a call has been through and not taken back.
    pub(super) fn age(self) -> usize {
        self.variables.classes.age() + self.agenda.waits.age()
    }
}

impl<'a, T: Solvable, Th: Theory<T>> Relation<'a, T, Th> {
    /// Relates two more terms, by the theory's rules.
    ///
    /// # Errors
    ///
    /// If they cannot be related, unless the call is [gathering](super::Solver::gather) its errors.
    #[inline]
    pub fn relate(&mut self, left: T::Ref<'a>, right: T::Ref<'a>, mode: Th::Mode) -> Related {
        self.for_hook([left.part(), right.part()], |cx| cx.pair(left, right, &mode, true))
    }

    /// Relates a pair that a hook has asked for, and notes it in `related`.
    #[inline]
    fn for_hook(&mut self, pair: [AnyRef<'a, T>; 2], relate: impl FnOnce(&mut Self) -> Related) -> Related {
        let before = self.related.len();
        let result = relate(self);
        // One that failed has been noted already.
        if self.related.len() == before {
            self.related.push(pair.map(T::Terms::place));
        }
        result
    }

    /// Does what the solver does without a theory: binds a free variable, or else compares the tops of the terms, and
    /// [relates](Self::relate) each pair of their children in `mode`. Of two variables, the right stands for both.
    ///
    /// # Errors
    ///
    /// If any of that fails.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn structurally(&mut self, left: T::Ref<'a>, right: T::Ref<'a>, mode: Th::Mode) -> Related {
        self.by_structure(left, right, &mode)
    }

    /// Fails with the theory's own error. The solver adds the pair that the hook was called for, and its path.
    /// After [`relate`](Self::relate) has failed, this is reported in its place.
    ///
    /// # Errors
    ///
    /// Always.
    pub fn fail<R>(&mut self, error: Th::Error) -> Result<R, Clash> {
        Err(self.note_failure(Cause::Theory(error)))
    }

    /// Runs `f`, and says whether it succeeded. If not, all that it did is undone, and its failure is forgotten.
    pub fn attempt(&mut self, f: impl FnOnce(&mut Self) -> Related) -> bool {
        let (mark, start, gathering) = (self.mark(), self.list_lengths(), core::mem::take(&mut self.gathering));
        let outer = core::mem::replace(&mut self.attempting, true);
        let succeeded =
            f(self).and_then(|()| self.retry(mark.agenda.woken)).is_ok() && self.failures.len() == start.failures;
        if self.nesting.has_given_up() {
            return false;
        }
        if !succeeded {
            self.back_to(mark);
            self.failures.truncate(start.failures);
            self.related.truncate(start.related);
        }
        (self.gathering, self.attempting) = (gathering, outer);
        succeeded
    }

    #[inline]
    pub(super) fn bindings(&self) -> Bindings<'_, T::Terms<'a>, T::Node, Th::Data> {
        Bindings { variables: self.variables, terms: &self.terms }
    }

    pub(super) fn mark(&mut self) -> CallMark {
        let (variables, agenda) = (self.variables.mark(), self.agenda.mark());
        let exchanges = self.within.as_ref().map_or(0, |within| within.exchanges.len());
        CallMark { variables, agenda, reaches: self.reaches.mark(), terms: self.terms.mark(), exchanges }
    }

    pub(super) fn back_to(&mut self, mark: CallMark) {
        self.variables.back_to(mark.variables);
        self.agenda.back_to(mark.agenda);
        self.reaches.back_to(mark.reaches);
        self.terms.back_to(mark.terms);
        self.within.iter_mut().for_each(|within| within.back_to(mark.exchanges));
        self.recall.iter_mut().for_each(|recall| recall.back_to(mark.age()));
    }
}

/// What a hook has for owned terms.
impl<'a, T: Unify, Th: Theory<T>> Relation<'a, T, Th> {
    /// Keeps a term that the hook has made until the call is over, so that it can be related.
    pub fn keep(&self, term: T) -> &'a T {
        self.keeper.keep(Part::Term(term)).same_sort()
    }

    /// What `term` is bound to, if it is a variable, and otherwise `term`. It copies nothing.
    pub fn shallow(&self, term: &'a T) -> &'a T {
        self.bindings().shallow(PartRef::Term(term)).same_sort()
    }

    /// `term`, with all that is known of its variables put in.
    pub fn resolve(&self, term: &T) -> T {
        self.resolved(PartRef::Term(term)).own()
    }

    fn resolved(&self, term: PartRef<'_, T>) -> Part<T> {
        let terms: &Loans<'_, T> = &self.terms;
        Bindings { variables: self.variables, terms }.resolve(term)
    }
}

/// The same for the other sorts inside a `T`, and any value that holds terms. `docs/theories.md` has an example.
impl<'a, T: Unify + Walk + 'static, Th: Theory<T>> Relation<'a, T, Th> {
    /// [`relate`](Self::relate) for two values of the type `S`.
    pub fn relate_in<S: Walk + 'static>(&mut self, left: &'a S, right: &'a S, mode: Th::Mode) -> Related {
        let [left, right] = [left, right].map(PartRef::new);
        self.for_hook([left, right], |cx| cx.any_pair(left, right, &mode, true))
    }

    /// [`structurally`](Self::structurally) for two values of the type `S`.
    pub fn structurally_in<S: Walk + 'static>(&mut self, left: &'a S, right: &'a S, mode: Th::Mode) -> Related {
        self.by_structure(PartRef::new(left), PartRef::new(right), &mode)
    }

    /// [`keep`](Self::keep) for a value of the type `S`.
    pub fn keep_in<S: Walk + 'static>(&self, value: S) -> &'a S {
        self.keeper.keep(Part::new(value)).same_type()
    }

    /// [`shallow`](Self::shallow) for a term of the sort `S`.
    pub fn shallow_in<S: Walk + 'static>(&self, term: &'a S) -> &'a S {
        self.bindings().shallow(PartRef::new(term)).same_type()
    }

    /// [`resolve`](Self::resolve) for a value of the type `S`.
    pub fn resolve_in<S: Walk + 'static>(&self, value: &S) -> S {
        self.resolved(PartRef::new(value)).downcast()
    }
}

impl<T: Solvable, Th: Theory<T>> Deref for Relation<'_, T, Th> {
    type Target = Variables<T::Node, Th::Data>;

    fn deref(&self) -> &Self::Target {
        self.variables
    }
}

impl<T: Solvable, Th: Theory<T>> DerefMut for Relation<'_, T, Th> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        self.variables
    }
}
