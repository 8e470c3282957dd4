//! Putting pairs aside, retrying them when a variable in them changes, and taking them out.

use alloc::vec::Vec;

use super::{
    Cause, Level, Related, Relation, Solvable, Solver, Theory,
    agenda::Deferred,
    bindings::Bindings,
    call::Knowledge,
    own_pairs::own_pairs,
    roll::VarId,
    stock::TermId,
    terms::{AnyRef, Handle, Terms},
};
use crate::{
    shape::Walk,
    traverse::{Part, PartRef},
    unify::{NONE, Subterm, Unify},
};

impl<'a, T: Solvable, Th: Theory<T>> Relation<'a, T, Th> {
    /// Puts a pair aside. When a variable in it is bound, or two become one, the call that did so relates it again.
    /// The same goes for new data on a variable, unless the hook is known not to read data. Until then,
    /// [`Solver::take_deferred`], which has an example, can take the pair out.
    ///
    /// # Errors
    ///
    /// None: it returns `Ok`, so that it can end a hook.
    pub fn defer(&mut self, left: T::Ref<'a>, right: T::Ref<'a>, mode: Th::Mode) -> Related {
        self.put_aside([left.part(), right.part()], mode)
    }

    fn put_aside(&mut self, pair: [AnyRef<'a, T>; 2], mode: Th::Mode) -> Related {
        let generation = self.retrying.map_or(0, |(_, generation)| generation + 1);
        let terms = pair.map(|term| self.already_kept(term).unwrap_or_else(|| self.terms.borrow(term)));
        let index = self.agenda.add(terms, mode, generation);
        for var in self.bindings().unbound_in(&pair) {
            let root = self.terms.with_top(var, |var| self.variables.intern(var));
            let class = self.variables.change(root);
            if class.waiting == NONE {
                self.agenda.file(root, class.reach.level);
            }
            class.waiting = self.agenda.with_pair(class.waiting, index);
        }
        Ok(())
    }

    /// A side of the pair that is being retried need not be copied again, nor what that side is bound to.
    fn already_kept(&self, term: AnyRef<'a, T>) -> Option<TermId> {
        let (sides, _) = self.retrying?;
        let top_of = |side| Some(self.variables.class(self.bindings().root_of(self.terms.get(side))?).term);
        let tops = sides.into_iter().filter_map(top_of).filter(|&top| top != NONE);
        sides.into_iter().chain(tops).find(|&kept| T::Terms::place(self.terms.get(kept)) == T::Terms::place(term))
    }

    /// Wakes the pairs that may come out differently once a class has the `new` data.
    #[cold]
    pub(super) fn wake_for_data(&mut self, root: VarId, new: u32) {
        let class = *self.variables.class(root);
        if class.waiting == NONE {
            return;
        }
        // Even a hook that reads no data may have tried a binding that is now checked.
        if class.data == NONE {
            self.agenda.wake(class.waiting);
            self.variables.change(root).waiting = NONE;
            return;
        }
        let [before, after] = [class.data, new].map(|data| &self.variables.data[data as usize]);
        if !self.theory.is_same_data(before, after) {
            self.variables.change(root).waiting = self.agenda.wake_for_data(class.waiting);
        }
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
            if self.agenda.settle(pair) {
                result = self.retry_noting_data(pair);
            }
        }
        self.retrying = outer;
        result
    }

    /// Data cannot be compared, so each merge may have changed it. But that is of no matter to a hook that reads none.
    fn retry_noting_data(&mut self, pair: usize) -> Related {
        let first_new = self.agenda.len();
        let was_read_before = core::mem::take(self.variables.is_data_read.get_mut());
        let result = self.retry_one(pair);
        let is_read = self.variables.is_data_read.get_mut();
        if !*is_read {
            self.agenda.note_data_ignored(first_new);
        }
        *is_read |= was_read_before;
        result
    }

    fn retry_one(&mut self, pair: usize) -> Related {
        let Deferred { terms, mode, generation, .. } = self.agenda.pair(pair).clone();
        let generation = if pair < self.start.agenda.waits.len { 0 } else { generation };
        self.retrying = Some((terms, generation));
        self.recall.get_or_insert_default().retries += 1;
        let [left, right] = terms.map(|term| self.terms.get(term));
        let start = self.list_lengths();
        // Each generation needs a variable of its own, so an endless line of them must be making variables.
        let result = if generation > self.nesting.limit.saturating_add(self.start.variables.classes.len) {
            let endless = Err(self.give_up(Cause::Endless));
            self.report(start, endless, [left, right], [left, right])
        } else {
            self.any_pair(left, right, &mode, true)
        };
        self.failures[start.failures..].iter_mut().for_each(|failure| failure.retried = true);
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
    /// Takes out all pairs that are still deferred, oldest first and resolved, each with its mode. Call it when a whole
    /// program has been checked. At a `let`, call [`take_deferred_at`](Self::take_deferred_at).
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
        self.take(None, |term| term.own().is_some(), Part::own)
    }

    /// [`take_deferred`](Self::take_deferred) for the pairs of the sort `S`.
    pub fn take_deferred_in<S: 'static>(&mut self) -> Vec<(S, S, Th::Mode)>
    where
        T: 'static,
    {
        self.take(None, |term| term.downcast::<S>().is_some(), Part::downcast)
    }

    /// Takes out the deferred pairs that are a level's own, to go in its scheme. They are oldest first and resolved. Call
    /// it at the end of the level, just before or after leaving it, and then [`generalize_in`](Self::generalize_in).
    /// Its cost does not grow with the pairs outside the level.
    ///
    /// A pair is the level's own if it has variables, and the level can generalise them all. Where the theory says that
    /// [the left decides the right](Theory::left_decides_right), only those on the left count. Any other pair stays
    /// deferred, and its free variables can then not be generalised. So does one with a rigid variable from a level
    /// further in.
    ///
    #[doc = example!(Type)]
    /// /// Two variables are left for later.
    /// struct Patient;
    /// # impl Theory<Type> for Patient {
    /// #     type Data = ();
    /// #     type Mode = ();
    /// #     type Error = std::convert::Infallible;
    /// #     const SEES_VARIABLES: bool = true;
    /// #     fn relate<'a>(&self, cx: &mut Relation<'a, Type, Self>, left: &'a Type, right: &'a Type, _: ()) -> Related {
    /// #         match (left, right) {
    /// #             (Type::Var(a), Type::Var(b)) if a != b => cx.defer(left, right, ()),
    /// #             _ => cx.structurally(left, right, ()),
    /// #         }
    /// #     }
    /// # }
    ///
    /// let mut solver = Solver::with_theory(Patient);
    /// let outer = solver.fresh();
    /// let level = solver.enter_level();
    /// let [a, b, c] = [(); 3].map(|()| solver.fresh());
    /// solver.unify(&pair(&a, &c), &pair(&b, &outer)).unwrap();
    /// solver.leave_level(level);
    ///
    /// assert_eq!(solver.take_deferred_at(level), [(a, b, ())]);
    /// assert_eq!(solver.take_deferred_at_in::<Type>(level), []);
    /// assert_eq!(solver.take_deferred(), [(c, outer, ())]);
    /// ```
    pub fn take_deferred_at(&mut self, level: Level) -> Vec<(T, T, Th::Mode)> {
        self.take(Some(level), |term| term.own().is_some(), Part::own)
    }

    /// [`take_deferred_at`](Self::take_deferred_at) for the pairs of the sort `S`. Pairs of two sorts that have a variable
    /// in common both stay deferred.
    pub fn take_deferred_at_in<S: 'static>(&mut self, level: Level) -> Vec<(S, S, Th::Mode)>
    where
        T: 'static,
    {
        self.take(Some(level), |term| term.downcast::<S>().is_some(), Part::downcast)
    }

    fn take<S>(
        &mut self,
        level: Option<Level>,
        is_wanted: fn(PartRef<'_, T>) -> bool,
        typed: fn(Part<T>) -> S,
    ) -> Vec<(S, S, Th::Mode)> {
        let Knowledge { facts, owned } = &mut self.known;
        let terms = &owned.at_rest();
        let mut pairs = match level {
            Some(level) => own_pairs(facts, &self.theory, terms, level, is_wanted),
            None => facts.agenda.waiting(),
        };
        pairs.retain(|&pair| is_wanted(terms.get(facts.agenda.pair(pair).terms[0])));
        // All are copied first, so that they all stay if the user's `Clone` panics.
        let bindings = Bindings { variables: &facts.variables, terms };
        let copy = |&pair: &usize| {
            let Deferred { terms: sides, mode, .. } = facts.agenda.pair(pair);
            (sides.map(|side| Subterm::new(bindings.resolve(terms.get(side)))), mode.clone())
        };
        let copies: Vec<_> = pairs.iter().map(copy).collect();
        self.settle(&pairs);
        copies
            .into_iter()
            .map(|([left, right], mode)| (typed(left.into_part()), typed(right.into_part()), mode))
            .collect()
    }
}

impl<T: Solvable, Th: Theory<T>> Solver<T, Th> {
    /// Makes these pairs stop waiting, because the user has taken them.
    pub(super) fn settle(&mut self, pairs: &[usize]) {
        for &pair in pairs {
            self.known.facts.agenda.settle(pair);
        }
        self.free_settled_pairs();
    }

    /// Gives back the agenda's memory, if nothing waits and no rollback could bring anything back.
    #[inline]
    pub(super) fn free_settled_pairs(&mut self) {
        /// With fewer, allocating the lists again would cost more than keeping them.
        const WORTH_FREEING: usize = 256;
        if self.known.facts.agenda.len() >= WORTH_FREEING && self.snapshots.is_empty() {
            self.known.facts.clear_agenda_if_settled();
        }
    }
}
