//! The beginning and the end of a call, which takes effect whole or not at all.

use alloc::vec::Vec;

use super::{
    Relation, Solvable, SolveError, Solver, Theory, Variables,
    agenda::{Agenda, AgendaMark},
    ground::{GroundCopies, GroundMark},
    nesting::Nesting,
    occurs::Reaches,
    terms::{AnyRef, Holdings},
    variables::VariablesMark,
};
use crate::{
    base::{Grace, UndoMark},
    store::IdMap,
    unify::NONE,
};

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
    /// What `Variables::groundness` refers to.
    pub(super) grounds: GroundCopies<T::Node, T::Shown, T::Key>,
    /// The memory of `Relation::related`.
    related: Vec<[T::Key; 2]>,
}

impl<T: Solvable, Data, Mode> Findings<T, Data, Mode> {
    #[cold]
    pub(super) fn clear_agenda_if_settled(&mut self) {
        for var in self.agenda.clear_if_settled() {
            self.variables.change(var).waiting = NONE;
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct SolverMark {
    pub(super) variables: VariablesMark,
    pub(super) agenda: AgendaMark,
    reaches: usize,
    owned: [usize; 2],
}

/// What a snapshot keeps: a mark, and the state of what a call that fails can leave as it is.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    mark: SolverMark,
    groundness: UndoMark,
    grounds: GroundMark,
    finite_ids: usize,
    pub(super) supply: u32,
}

impl<T: Solvable, Data, Mode> Knowledge<T, Data, Mode> {
    pub(super) fn new() -> Self {
        let facts = Findings {
            variables: Variables::new(),
            agenda: Agenda::new(),
            reaches: Reaches::new(),
            grounds: GroundCopies::new(),
            related: Vec::new(),
        };
        Self { facts, owned: T::Owned::default() }
    }

    #[inline]
    pub(super) fn mark(&mut self) -> SolverMark {
        let Findings { variables, agenda, reaches, .. } = &mut self.facts;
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
        self.facts.related.clear();
        self.owned.back_to(mark.owned);
    }

    pub(super) fn checkpoint(&mut self) -> Checkpoint {
        Checkpoint {
            mark: self.mark(),
            groundness: self.facts.variables.groundness.mark(),
            grounds: self.facts.grounds.mark(),
            finite_ids: self.facts.reaches.finite.len(),
            supply: self.facts.variables.supply,
        }
    }

    /// Goes back in all but the supply of variables.
    pub(super) fn restore(&mut self, checkpoint: Checkpoint) {
        self.back_to(checkpoint.mark);
        self.facts.variables.groundness.back_to(checkpoint.groundness);
        self.facts.grounds.back_to(checkpoint.grounds);
        // Single ids cannot be taken out of this table, and it is only a cache.
        if self.facts.reaches.finite.len() != checkpoint.finite_ids {
            self.facts.reaches.finite = IdMap::default();
        }
    }
}

impl<T: Solvable, Data: Clone, Mode: Clone> Clone for Knowledge<T, Data, Mode> {
    fn clone(&self) -> Self {
        let facts = Findings {
            variables: self.facts.variables.duplicate(),
            agenda: self.facts.agenda.clone(),
            reaches: self.facts.reaches.clone(),
            grounds: self.facts.grounds.clone(),
            related: Vec::new(),
        };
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
        Findings { variables, agenda, reaches, related, .. }: &'a mut Findings<T, Th::Data, Th::Mode>,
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
            related,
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
