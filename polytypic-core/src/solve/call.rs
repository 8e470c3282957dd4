//! The beginning and the end of a call, which takes effect whole or not at all.

use alloc::vec::Vec;

use super::{
    Relation, SolveError, Solver, Theory, Variables,
    deferred::{Agenda, AgendaMark},
    handle::Handle,
    kept::Kept,
    nesting::Nesting,
    stock::{Stock, Terms},
    variables::VariablesMark,
    within::Exchange,
};
use crate::{
    base::{Grace, hold, with_room},
    traverse::PartRef,
    unify::Unify,
};

/// All that a call can change.
pub(super) struct Knowledge<T: Unify, Data, Mode> {
    pub(super) variables: Variables<T, Data>,
    pub(super) agenda: Agenda<Mode>,
    pub(super) stock: Stock<T>,
    /// The subterms that have been moved since the oldest mark.
    exchanges: Vec<Exchange>,
    /// Copies of what a call has borrowed, on their way to the stock.
    copies: Stock<T>,
}

#[derive(Clone, Copy)]
pub(super) struct SolverMark {
    pub(super) variables: VariablesMark,
    pub(super) agenda: AgendaMark,
    stock: usize,
    exchanges: usize,
}

impl<T: Unify, Data, Mode> Knowledge<T, Data, Mode> {
    pub(super) fn new() -> Self {
        let (variables, agenda) = (Variables::new(), Agenda::new());
        Self { variables, agenda, stock: Stock::new(), exchanges: Vec::new(), copies: Stock::new() }
    }

    #[inline]
    pub(super) fn mark(&mut self) -> SolverMark {
        let (variables, agenda) = (self.variables.mark(), self.agenda.mark());
        SolverMark { variables, agenda, stock: self.stock.len(), exchanges: self.exchanges.len() }
    }

    #[inline]
    fn forget_marks(&mut self) {
        self.variables.classes.forget_marks();
        self.agenda.forget_marks();
        self.exchanges.clear();
    }

    pub(super) fn back_to(&mut self, mark: SolverMark) {
        self.variables.back_to(mark.variables);
        self.agenda.back_to(mark.agenda);
        self.exchanges.drain(mark.exchanges..).rev().for_each(|exchange| exchange.make(&mut self.stock));
        self.stock.truncate(mark.stock);
        self.copies.truncate(0);
    }
}

impl<T: Unify, Data: Clone, Mode: Clone> Clone for Knowledge<T, Data, Mode> {
    fn clone(&self) -> Self {
        let (variables, agenda) = (self.variables.duplicate(), self.agenda.clone());
        Self { variables, agenda, stock: self.stock.clone(), exchanges: self.exchanges.clone(), copies: Stock::new() }
    }
}

type Errors<T, Th> = Vec<SolveError<T, <Th as Theory<T>>::Error>>;

impl<T: Unify, Th: Theory<T>> Solver<T, Th> {
    #[inline]
    pub(super) fn call<'g, H: Handle<'g, T>>(
        &mut self,
        left: H,
        right: H,
        mode: Th::Mode,
        gathering: bool,
    ) -> Result<(), Errors<T, Th>>
    where
        T: 'g,
    {
        with_room(move || self.call_with_room(left.part(), right.part(), &mode, gathering))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn call_with_room(
        &mut self,
        left: PartRef<'_, T>,
        right: PartRef<'_, T>,
        mode: &Th::Mode,
        gathering: bool,
    ) -> Result<(), Errors<T, Th>> {
        if self.snapshots.is_empty() {
            self.known.forget_marks();
        }
        let start = &self.known.mark();
        // Unless it is taken, this goes back to the mark, so that an error or a panic changes nothing.
        let mut known = hold(&mut self.known, |known| known.back_to(*start));
        let Knowledge { variables, agenda, stock, exchanges, copies } = &mut **known.get_mut();
        let moves = {
            let kept = Kept::new();
            let mut cx = Relation {
                theory: &self.theory,
                variables,
                agenda,
                terms: Terms::new(stock, core::mem::take(&mut self.loans)),
                keeper: kept.keeper(),
                start,
                failures: Vec::new(),
                gathering,
                attempting: false,
                grace: Grace::new(),
                recall: None,
                retrying: None,
                within: None,
                nesting: Nesting::new(self.expansion_limit),
            };
            if cx.any_pair(left, right, mode, false).is_ok() && !cx.agenda.woken.is_empty() {
                let _ = cx.retry(0);
            }
            if !cx.failures.is_empty() {
                return Err(cx.errors([left, right]));
            }
            cx.variables.level = start.variables.level;
            match &cx.within {
                Some(within) => within.copy_loans(cx.variables, &cx.terms, copies),
                None => cx.terms.on_loan.iter().for_each(|&term| copies.push_copy(term)),
            }
            self.loans = cx.terms.take_buffer();
            cx.within.take()
        };
        stock.append(copies);
        if let Some(within) = moves {
            within.make_exchanges(stock, exchanges);
        }
        known.take();
        Ok(())
    }
}
