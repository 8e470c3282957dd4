//! The beginning and the end of a call, which takes effect whole or not at all.

use alloc::vec::Vec;

use super::{
    Relation, Solvable, SolveError, Solver, Theory, Variables,
    deferred::{Agenda, AgendaMark},
    nesting::Nesting,
    occurs::Reaches,
    terms::{AnyRef, Holdings},
    variables::VariablesMark,
};
use crate::base::Grace;

/// All that a call can change.
pub(super) struct Knowledge<T: Solvable, Data, Mode> {
    pub(super) facts: Findings<T, Data, Mode>,
    pub(super) owned: T::Owned,
}

/// That, apart from the terms.
pub(super) struct Findings<T: Solvable, Data, Mode> {
    pub(super) variables: Variables<T::Node, Data>,
    pub(super) agenda: Agenda<Mode>,
    pub(super) reaches: Reaches<T::Key>,
}

#[derive(Clone, Copy)]
pub(super) struct SolverMark {
    pub(super) variables: VariablesMark,
    pub(super) agenda: AgendaMark,
    reaches: usize,
    owned: [usize; 2],
}

impl<T: Solvable, Data, Mode> Knowledge<T, Data, Mode> {
    pub(super) fn new() -> Self {
        let facts = Findings { variables: Variables::new(), agenda: Agenda::new(), reaches: Reaches::new() };
        Self { facts, owned: T::Owned::default() }
    }

    #[inline]
    pub(super) fn mark(&mut self) -> SolverMark {
        let Findings { variables, agenda, reaches } = &mut self.facts;
        SolverMark {
            variables: variables.mark(),
            agenda: agenda.mark(),
            reaches: reaches.mark(),
            owned: self.owned.mark(),
        }
    }

    pub(super) fn back_to(&mut self, mark: SolverMark) {
        self.facts.variables.back_to(mark.variables);
        self.facts.agenda.back_to(mark.agenda);
        self.facts.reaches.back_to(mark.reaches);
        self.owned.back_to(mark.owned);
    }
}

impl<T: Solvable, Data: Clone, Mode: Clone> Clone for Knowledge<T, Data, Mode> {
    fn clone(&self) -> Self {
        let Findings { variables, agenda, reaches } = &self.facts;
        let facts = Findings { variables: variables.duplicate(), agenda: agenda.clone(), reaches: reaches.clone() };
        Self { facts, owned: self.owned.clone() }
    }
}

pub(super) type Errors<T, Th> = Vec<SolveError<T, <Th as Theory<T>>::Error>>;

/// A call that is not gathering has one error, or ends in the one that made it give up.
#[cold]
pub(super) fn last<X>(mut errors: Vec<X>) -> X {
    errors.pop().unwrap_or_else(|| unreachable!("a call that fails has an error"))
}

impl<T: Solvable, Th: Theory<T>> Solver<T, Th> {
    /// The state that a call goes back to if it fails or panics.
    #[inline]
    pub(super) fn begin(&mut self) -> SolverMark {
        if self.snapshots.is_empty() {
            self.known.facts.variables.classes.forget_marks();
            self.known.facts.agenda.forget_marks();
            self.known.owned.forget_marks();
        }
        self.known.mark()
    }
}

impl<'a, T: Solvable, Th: Theory<T>> Relation<'a, T, Th> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(
        theory: &'a Th,
        Findings { variables, agenda, reaches }: &'a mut Findings<T, Th::Data, Th::Mode>,
        (terms, keeper): (T::Terms<'a>, T::Keeper<'a>),
        start: &'a SolverMark,
        expansion_limit: usize,
    ) -> Self {
        Self {
            theory,
            variables,
            agenda,
            reaches,
            terms,
            keeper,
            start,
            failures: Vec::new(),
            gathering: false,
            attempting: false,
            grace: Grace::new(),
            recall: None,
            retrying: None,
            within: None,
            nesting: Nesting::new(expansion_limit),
        }
    }

    /// Relates the terms that the call was given, and the deferred pairs that this wakes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn run(
        &mut self,
        left: AnyRef<'a, T>,
        right: AnyRef<'a, T>,
        mode: &Th::Mode,
        gathering: bool,
    ) -> Result<(), Errors<T, Th>> {
        self.gathering = gathering;
        if self.any_pair(left, right, mode, false).is_ok() && !self.agenda.woken.is_empty() {
            let _ = self.retry(0);
        }
        if !self.failures.is_empty() {
            return Err(self.errors([left, right]));
        }
        self.variables.level = self.start.variables.level;
        Ok(())
    }
}
