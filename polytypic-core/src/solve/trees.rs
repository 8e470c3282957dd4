//! Owned terms, as the solver has them: copies between calls, and references during one.

use alloc::vec::Vec;
use core::any::Any;

use super::{
    Related, Relation, Solvable, Solver, Theory, Variables,
    bindings::Bindings,
    call::{Errors, Knowledge},
    kept::{Keeper, Kept},
    stock::{Stock, TermId},
    substitute::substitute,
    terms::{Handle, Holdings, Terms},
    within::Exchange,
};
use crate::{
    base::{hold, with_room},
    store::IdMap,
    traverse::{Address, Children, Part, PartRef},
    unify::{Subterm, Unify, id},
};

impl<T: Unify> Solvable for T {
    type Node = T;
    type Ref<'a>
        = &'a T
    where
        T: 'a;
    type Shown = Subterm<T>;
    type Key = Address;
    type Owned = OwnedTrees<T>;
    type Keeper<'a>
        = Keeper<'a, T>
    where
        T: 'a;
    type Terms<'a>
        = Loans<'a, T>
    where
        T: 'a;
}

impl<'a, T> Handle<PartRef<'a, T>> for &'a T {
    #[inline(always)]
    fn part(self) -> PartRef<'a, T> {
        PartRef::Term(self)
    }

    #[inline(always)]
    fn of(part: PartRef<'a, T>) -> Self {
        part.same_sort()
    }
}

/// The terms that a solver owns.
pub struct OwnedTrees<T: Children> {
    stock: Stock<T>,
    /// The subterms that have been moved since the oldest mark.
    exchanges: Vec<Exchange>,
    /// Copies of what a call has borrowed, on their way to the stock.
    copies: Stock<T>,
    /// The memory of an empty list of loans.
    buffer: Vec<[usize; 4]>,
}

impl<T: Children> OwnedTrees<T> {
    /// Between calls, nothing is on loan.
    pub(super) fn at_rest(&self) -> Loans<'_, T> {
        Loans { stock: &self.stock, on_loan: Vec::new() }
    }
}

impl<T: Children> Default for OwnedTrees<T> {
    fn default() -> Self {
        Self { stock: Stock::new(), exchanges: Vec::new(), copies: Stock::new(), buffer: Vec::new() }
    }
}

impl<T: Children> Clone for OwnedTrees<T> {
    fn clone(&self) -> Self {
        Self { stock: self.stock.clone(), exchanges: self.exchanges.clone(), ..Self::default() }
    }
}

impl<T: Children> Holdings for OwnedTrees<T> {
    #[inline]
    fn mark(&self) -> [usize; 2] {
        [self.stock.len(), self.exchanges.len()]
    }

    fn back_to(&mut self, [terms, exchanges]: [usize; 2]) {
        self.exchanges.drain(exchanges..).rev().for_each(|exchange| exchange.make(&mut self.stock));
        self.stock.truncate(terms);
        self.copies.truncate(0);
    }

    #[inline]
    fn forget_marks(&mut self) {
        self.exchanges.clear();
    }
}

/// A stock, and the terms that will be added to it if the call succeeds. Until then nothing is copied, and the
/// stock does not change, so a hook can hold on to any of these terms.
pub struct Loans<'a, T: Children> {
    pub(super) stock: &'a Stock<T>,
    pub(super) on_loan: Vec<PartRef<'a, T>>,
}

impl<'a, T: Unify> Terms<'a> for Loans<'a, T> {
    type Node = T;
    type Ref = &'a T;
    type Shown = Subterm<T>;
    type Any = PartRef<'a, T>;
    type Key = Address;

    const ARE_IDS: bool = false;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn get(&self, term: TermId) -> PartRef<'a, T> {
        match (term as usize).checked_sub(self.stock.len()) {
            Some(loan) => self.on_loan[loan],
            None => self.stock.get(term),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn borrow(&mut self, term: PartRef<'a, T>) -> TermId {
        self.on_loan.push(term);
        id(self.stock.len() + self.on_loan.len() - 1)
    }

    fn mark(&self) -> usize {
        self.on_loan.len()
    }

    fn back_to(&mut self, mark: usize) {
        self.on_loan.truncate(mark);
    }

    #[inline(always)]
    fn with_top<R>(&self, term: Self::Any, f: impl FnOnce(PartRef<'_, T>) -> R) -> R {
        f(term)
    }

    #[inline(always)]
    fn try_each<E>(&self, term: Self::Any, f: impl FnMut(Self::Any, bool) -> Result<(), E>) -> Result<(), E> {
        term.try_each(f)
    }

    fn zip<E: Default>(
        &self,
        [left, right]: [Self::Any; 2],
        f: impl FnMut(Self::Any, Self::Any, bool) -> Result<(), E>,
    ) -> Result<(), E> {
        left.zip(right, f)
    }

    #[inline(always)]
    fn zip_in<Cx>(
        cx: &mut Cx,
        _: impl Fn(&mut Cx) -> &mut Self,
        [left, right]: [Self::Any; 2],
        mut f: impl FnMut(&mut Cx, Self::Any, Self::Any, bool) -> Related,
    ) -> Related {
        left.zip(right, |left, right, shared| f(cx, left, right, shared))
    }

    #[inline(always)]
    fn sorted(term: Self::Any) -> Result<&'a T, &'a dyn Any> {
        match term {
            PartRef::Term(term) => Ok(term),
            PartRef::Other(other) => Err(other.any),
        }
    }

    #[inline]
    fn is_link(term: Self::Any) -> bool {
        term.is_link()
    }

    #[inline]
    fn place(term: Self::Any) -> Address {
        term.place()
    }

    #[inline]
    fn identity(term: Self::Any) -> Address {
        term.identity()
    }

    fn shown<Data>(&mut self, variables: &Variables<T, Data>, term: Self::Any, resolved: bool) -> Subterm<T> {
        Subterm::in_error(if resolved { Bindings { variables, terms: &*self }.resolve(term) } else { term.duplicate() })
    }

    fn copy(&self, term: Self::Any) -> Subterm<T> {
        Subterm::new(term.duplicate())
    }

    fn shown_var(&mut self, var: Part<T>) -> Subterm<T> {
        Subterm::in_error(var)
    }

    #[inline]
    fn as_tree(&self, term: Self::Any) -> Option<(&Self, Self::Any)> {
        Some((self, term))
    }

    #[inline]
    fn is_finite(&self, _: Self::Any, _: &mut IdMap<Address, ()>) -> bool {
        true
    }
}

impl<'a, T: Unify, Data> Bindings<'_, Loans<'a, T>, T, Data> {
    pub(super) fn resolve(&self, term: PartRef<'a, T>) -> Part<T> {
        substitute(term, |var| self.follow(var))
    }
}

impl<T: Unify, Th: Theory<T>> Solver<T, Th> {
    #[inline]
    pub(super) fn call<'g, H: Handle<PartRef<'g, T>>>(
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
        let start = &self.begin();
        // Unless it is taken, this goes back to the mark, so that an error or a panic changes nothing.
        let mut known = hold(&mut self.known, |known| known.back_to(*start));
        let Knowledge { facts, owned: OwnedTrees { stock, exchanges, copies, buffer } } = &mut **known.get_mut();
        let moves = {
            let (kept, terms) = (Kept::new(), Loans { stock, on_loan: recycled(core::mem::take(buffer)) });
            let mut cx =
                Relation::<T, Th>::new(&self.theory, facts, (terms, kept.keeper()), start, self.expansion_limit);
            cx.run(left, right, mode, gathering)?;
            match &cx.within {
                Some(within) => within.copy_loans(cx.variables, &cx.terms, copies),
                None => cx.terms.on_loan.iter().for_each(|&term| copies.push_copy(term)),
            }
            *buffer = recycled(core::mem::take(&mut cx.terms.on_loan));
            cx.within.take()
        };
        // It has the addresses of borrowed terms.
        facts.reaches.clear();
        stock.append(copies);
        if let Some(within) = moves {
            within.make_exchanges(stock, exchanges);
        }
        known.take();
        self.free_settled_pairs();
        Ok(())
    }
}

/// An empty vector. It has the old one's memory if the items are of the same size.
#[inline]
fn recycled<X, Y>(mut old: Vec<X>) -> Vec<Y> {
    old.clear();
    old.into_iter().map(|_| unreachable!("it is empty")).collect()
}
