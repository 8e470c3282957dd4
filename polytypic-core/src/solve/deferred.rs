//! Pairs that wait for a variable to be bound.

use alloc::vec::Vec;

use super::{
    Cause, Related, Relation, Solvable, Solver, Theory,
    bindings::Bindings,
    call::Knowledge,
    stock::TermId,
    terms::{AnyRef, Handle, Terms},
    variables::Status,
};
use crate::{
    base::{Memo, UndoMark, Undoable},
    shape::Walk,
    traverse::{Part, PartRef},
    unify::{NONE, Subterm, Unify, id},
};

/// Each of its lists only grows, so that going back is cutting it short.
#[derive(Clone)]
pub(super) struct Agenda<Mode> {
    /// Every pair that has been deferred, and whether it still is.
    pairs: Vec<Deferred<Mode>>,
    waits: Undoable<bool>,
    /// The variables' waiting lists, as a pair and the next entry.
    lists: Vec<(u32, u32)>,
    /// No pair before this one waits.
    first: usize,
    /// During a call, the pairs to retry, last first.
    pub(super) woken: Vec<usize>,
}

#[derive(Clone)]
struct Deferred<Mode> {
    terms: [TermId; 2],
    mode: Mode,
    /// How many retries in one call have led to it.
    generation: usize,
}

#[derive(Clone, Copy)]
pub(super) struct AgendaMark {
    pub(super) waits: UndoMark,
    first: usize,
    lists: usize,
    pub(super) woken: usize,
}

impl<Mode> Agenda<Mode> {
    pub(super) fn new() -> Self {
        Self { pairs: Vec::new(), waits: Undoable::new(), lists: Vec::new(), first: 0, woken: Vec::new() }
    }

    /// Marks for retrying the pairs that wait for a class, which is no longer a free root.
    #[inline(always)]
    pub(super) fn wake(&mut self, list: u32) {
        if list != NONE {
            self.wake_all(list);
        }
    }

    #[inline(never)]
    fn wake_all(&mut self, list: u32) {
        self.woken.extend(pairs_on(&self.lists, list));
    }

    /// How many pairs have been deferred.
    pub(super) fn len(&self) -> usize {
        self.pairs.len()
    }

    pub(super) fn is_waiting(&self, list: u32) -> bool {
        pairs_on(&self.lists, list).any(|pair| self.waits[pair])
    }

    #[inline]
    pub(super) fn mark(&mut self) -> AgendaMark {
        AgendaMark { waits: self.waits.mark(), first: self.first, lists: self.lists.len(), woken: self.woken.len() }
    }

    #[inline]
    pub(super) fn forget_marks(&mut self) {
        self.waits.forget_marks();
    }

    pub(super) fn back_to(&mut self, mark: AgendaMark) {
        self.first = mark.first;
        self.woken.truncate(mark.woken);
        self.waits.back_to(mark.waits);
        self.lists.truncate(mark.lists);
        self.pairs.truncate(mark.waits.len);
    }

    /// Takes out the waiting pairs that `copy` makes something of. If that panics, they all stay.
    pub(super) fn take<X>(&mut self, mut copy: impl FnMut([TermId; 2], &Mode) -> Option<X>) -> Vec<X> {
        let waiting = (self.first..self.pairs.len()).filter(|&pair| self.waits[pair]);
        let copies = waiting.filter_map(|pair| Some((pair, copy(self.pairs[pair].terms, &self.pairs[pair].mode)?)));
        let (taken, copies): (Vec<_>, _) = copies.unzip();
        taken.into_iter().for_each(|pair| *self.waits.change(pair) = false);
        self.first += self.waits[self.first..].iter().take_while(|&&waits| !waits).count();
        copies
    }
}

/// The pairs on a list, newest first.
fn pairs_on(lists: &[(u32, u32)], first: u32) -> impl Iterator<Item = usize> {
    let entry = |at: u32| lists.get(at as usize);
    core::iter::successors(entry(first), move |&&(_, next)| entry(next)).map(|&(pair, _)| pair as usize)
}

impl<'a, T: Solvable, Th: Theory<T>> Relation<'a, T, Th> {
    /// Puts a pair aside. When a variable in it is bound or gets new data, or two become one, the call that did so
    /// relates it again. Until then, [`Solver::take_deferred`], which has an example, can take it out.
    ///
    /// # Errors
    ///
    /// None: it returns `Ok`, so that it can end a hook.
    pub fn defer(&mut self, left: T::Ref<'a>, right: T::Ref<'a>, mode: Th::Mode) -> Related {
        self.put_aside([left.part(), right.part()], mode)
    }

    fn put_aside(&mut self, pair: [AnyRef<'a, T>; 2], mode: Th::Mode) -> Related {
        let (mut found, mut seen) = (Vec::new(), Memo::new());
        let mut note = |part, shared| {
            found.extend(self.terms.is_var(part).then_some(part));
            !seen.repeats(shared, || T::Terms::identity(part))
        };
        pair.into_iter().for_each(|term| self.bindings().explore(term, false, &mut note));
        let index = id(self.agenda.pairs.len());
        for var in found {
            let root = self.terms.with_top(var, |var| self.variables.intern(var));
            let class = self.variables.class(root);
            if class.status == Status::Free
                && pairs_on(&self.agenda.lists, class.waiting).next() != Some(index as usize)
            {
                self.agenda.lists.push((index, class.waiting));
                self.variables.change(root).waiting = id(self.agenda.lists.len() - 1);
            }
        }
        let (retried, generation) =
            self.retrying.map_or((None, 0), |(terms, generation)| (Some(terms), generation + 1));
        // A pair that is put aside again need not be stored again.
        let terms = pair.map(|term| {
            let is_it = |&known: &TermId| T::Terms::place(self.terms.get(known)) == T::Terms::place(term);
            let known = retried.into_iter().flatten().find(is_it);
            known.unwrap_or_else(|| self.terms.borrow(term))
        });
        self.agenda.pairs.push(Deferred { terms, mode, generation });
        self.agenda.waits.push(true);
        Ok(())
    }

    /// Retries the pairs that have been woken, from the `first` on, and those that they wake in turn.
    #[inline(never)]
    pub(super) fn retry(&mut self, first: usize) -> Related {
        let outer = self.retrying;
        let mut result = Ok(());
        while result.is_ok()
            && self.agenda.woken.len() > first
            && let Some(pair) = self.agenda.woken.pop()
        {
            if self.agenda.waits[pair] {
                result = self.retry_one(pair);
            }
        }
        self.retrying = outer;
        result
    }

    fn retry_one(&mut self, pair: usize) -> Related {
        *self.agenda.waits.change(pair) = false;
        let Deferred { terms, mode, generation } = self.agenda.pairs[pair].clone();
        let generation = if pair < self.start.agenda.waits.len { 0 } else { generation };
        self.retrying = Some((terms, generation));
        self.recall.get_or_insert_default().retries += 1;
        let ([left, right], first) = (terms.map(|term| self.terms.get(term)), self.failures.len());
        // Each generation needs a variable of its own, so an endless line of them must be making variables.
        let result = if generation > self.nesting.limit.saturating_add(self.start.variables.classes.len) {
            let endless = Err(self.give_up(Cause::Endless));
            self.report(first, endless, [left, right], [left, right])
        } else {
            self.any_pair(left, right, &mode, true)
        };
        self.failures[first..].iter_mut().for_each(|failure| failure.retried = true);
        result
    }
}

impl<'a, T: Unify, Th: Theory<T>> Relation<'a, T, Th> {
    /// [`defer`](Self::defer) for another sort. For a wrapper, defer the terms inside it: only a type with a `var`
    /// variant can go with the solver to another thread.
    ///
    /// # Errors
    ///
    /// None.
    pub fn defer_in<S: Unify + Walk + 'static>(&mut self, left: &'a S, right: &'a S, mode: Th::Mode) -> Related
    where
        T: Walk + 'static,
    {
        self.put_aside([left, right].map(PartRef::new), mode)
    }
}

impl<T: Unify, Th: Theory<T>> Solver<T, Th> {
    /// Takes out the pairs that are still deferred, oldest first and resolved, each with its mode.
    ///
    #[doc = example!(Type)]
    /// /// Nothing is learnt from two variables.
    /// struct Patient;
    ///
    /// impl Theory<Type> for Patient {
    ///     type Data = ();
    ///     type Mode = ();
    ///     type Error = std::convert::Infallible;
    ///     const SEES_VARIABLES: bool = true;
    ///
    ///     fn relate<'a>(&self, cx: &mut Relation<'a, Type, Self>, left: &'a Type, right: &'a Type, _: ()) -> Related {
    ///         match (left, right) {
    ///             (Type::Var(a), Type::Var(b)) if a != b => cx.defer(left, right, ()),
    ///             _ => cx.structurally(left, right, ()),
    ///         }
    ///     }
    /// }
    ///
    /// let mut solver = Solver::with_theory(Patient);
    /// let [a, b, c, d] = [(); 4].map(|()| solver.fresh());
    /// solver.unify(&pair(&a, &c), &pair(&b, &d)).unwrap();
    /// solver.unify(&a, &Type::Int).unwrap();
    /// assert_eq!(solver.resolve(&b), Type::Int);
    /// assert_eq!(solver.take_deferred(), [(c, d, ())]);
    /// assert_eq!(solver.take_deferred_in::<Type>(), []);
    /// ```
    pub fn take_deferred(&mut self) -> Vec<(T, T, Th::Mode)> {
        self.take(|term| term.own().is_some(), Part::own)
    }

    /// [`take_deferred`](Self::take_deferred) for the pairs of the sort `S`.
    pub fn take_deferred_in<S: 'static>(&mut self) -> Vec<(S, S, Th::Mode)>
    where
        T: 'static,
    {
        self.take(|term| term.downcast::<S>().is_some(), Part::downcast)
    }

    fn take<S>(&mut self, is_wanted: fn(PartRef<'_, T>) -> bool, typed: fn(Part<T>) -> S) -> Vec<(S, S, Th::Mode)> {
        let Knowledge { facts, owned } = &mut self.known;
        let bindings = Bindings { variables: &facts.variables, terms: &owned.at_rest() };
        let taken = facts.agenda.take(|pair, mode| {
            let pair = pair.map(|term| bindings.terms.get(term));
            is_wanted(pair[0]).then(|| (pair.map(|term| Subterm::new(bindings.resolve(term))), mode.clone()))
        });
        taken
            .into_iter()
            .map(|([left, right], mode)| (typed(left.into_part()), typed(right.into_part()), mode))
            .collect()
    }
}
