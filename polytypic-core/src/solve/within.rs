//! Binding a variable to a subterm of a large term that is bound already.
//!
//! Passing over the subterm and copying it would make it quadratic to take a term apart one level at a time.
//! So the subterm is looked for near the top of the terms that the solver is inside. If it is there, their reach
//! holds for it too. And when the call is over it is moved rather than copied: it changes places with the variable.

use alloc::{boxed::Box, vec, vec::Vec};

use super::{
    Variables,
    roll::VarId,
    stock::{Stock, TermId},
    terms::Terms,
    trees::Loans,
};
use crate::{
    base::{FastMap, Memo, guard},
    traverse::{Address, Children, PartRef},
    unify::{NONE, Unify},
};

/// Where a subterm is.
pub(super) struct Whereabouts {
    /// The innermost variable whose term has it.
    pub(super) owner: VarId,
    /// The children to take from there, or `None` if the subterm cannot be moved. Only a `T` can be lent mutably, and
    /// a hash table may change its order.
    pub(super) path: Option<Vec<usize>>,
}

/// A term in the stock, and the subterm of another that it changes places with.
#[derive(Clone)]
pub(super) struct Exchange {
    pub(super) var: VarId,
    pub(super) term: TermId,
    pub(super) owner: TermId,
    pub(super) path: Vec<usize>,
}

impl Exchange {
    /// Doing it again undoes it.
    pub(super) fn make<T: Children>(&self, stock: &mut Stock<T>) {
        fn swap<T: Children>(term: &mut T, owner: &mut T, path: &[usize]) {
            guard!(swap(term, owner, path));
            let Some((&(mut index), path)) = path.split_first() else { return core::mem::swap(term, owner) };
            let _ = owner.try_each_child_mut(|child| {
                index = index.checked_sub(1).ok_or_else(|| swap(term, child, path))?;
                Ok::<(), ()>(())
            });
        }
        if let Some([term, owner]) = stock.both_mut([self.term, self.owner]) {
            swap(term, owner, &self.path);
        }
    }
}

/// What one call knows of large terms: those that it is inside, what it will move out of them, and those it has bound.
pub(super) struct Within {
    /// The innermost such variable on each side.
    pub(super) owners: [VarId; 2],
    pub(super) exchanges: Vec<Exchange>,
    /// The index in `exchanges` by the subterm's place. An entry may be left from an attempt that failed.
    places: FastMap<Address, usize>,
    /// The variable that each has been bound to.
    pub(super) bound: FastMap<Address, VarId>,
}

/// A subterm that a search has come to, as a part of an earlier one, or as the term of a variable.
struct Reached<'a, T> {
    part: PartRef<'a, T>,
    from: Result<usize, VarId>,
}

impl Within {
    pub(super) fn new() -> Box<Self> {
        let (places, bound) = Default::default();
        Box::new(Self { owners: [NONE; 2], exchanges: Vec::new(), places, bound })
    }

    pub(super) fn back_to(&mut self, exchanges: usize) {
        self.exchanges.truncate(exchanges);
        self.bound = FastMap::default();
    }

    pub(super) fn plan(&mut self, place: Address, exchange: Exchange) {
        self.places.insert(place, self.exchanges.len());
        self.exchanges.push(exchange);
    }

    /// Copies the terms that are on loan. One that is to be moved starts out as its variable.
    pub(super) fn copy_loans<T: Unify, Data>(
        &self,
        variables: &Variables<T, Data>,
        terms: &Loans<'_, T>,
        copies: &mut Stock<T>,
    ) {
        let mut exchanges = self.exchanges.iter().peekable();
        for (term, &part) in (terms.stock.len()..).zip(&terms.on_loan) {
            let moved = exchanges.next_if(|exchange| exchange.term as usize == term);
            copies.push(moved.map_or_else(|| part.duplicate(), |exchange| variables.roll.term(exchange.var)));
        }
    }

    #[cold]
    pub(super) fn make_exchanges<T: Children>(self, stock: &mut Stock<T>, made: &mut Vec<Exchange>) {
        for exchange in self.exchanges {
            exchange.make(stock);
            made.push(exchange);
        }
    }

    /// Searches breadth first, for no longer than it would take to pass over `target`, which must be large.
    pub(super) fn find<'a, T: Unify, Data>(
        &self,
        target: PartRef<'a, T>,
        variables: &Variables<T, Data>,
        terms: &Loans<'a, T>,
    ) -> Option<Whereabouts> {
        const SMALL: usize = 64;
        if let Some(&owner) = self.bound.get(&target.identity()) {
            return Some(Whereabouts { owner, path: Some(Vec::new()) });
        }
        self.owners.iter().find(|&&owner| owner != NONE)?;
        let tops = self.owners.into_iter().filter(|&owner| owner != NONE);
        let top = |owner| Reached { part: terms.get(variables.class(owner).term), from: Err(owner) };
        let (mut visited, mut next) = (tops.map(top).collect::<Vec<_>>(), 0);
        let (mut uncounted, mut counted, mut seen) = (vec![target], 0, Memo::new());
        let mut has_more_parts_than = |count: usize| {
            while counted <= count {
                uncounted.pop()?.each(|part, shared| {
                    counted += 1;
                    uncounted.extend((!seen.repeats(shared, || part.identity())).then_some(part));
                });
            }
            Some(())
        };
        has_more_parts_than(SMALL)?;
        loop {
            let part = visited.get(next)?.part;
            let claim = self.places.get(&part.place()).and_then(|&exchange| self.exchanges.get(exchange));
            if let Some(claim) = claim.filter(|claim| terms.get(claim.term).place() == part.place()) {
                visited[next].from = Err(claim.var);
            }
            if part.place() == target.place() {
                return Some(retrace(&visited, next, 4 * (visited.len() + SMALL)));
            }
            let visit = |part, _| {
                visited.push(Reached { part, from: Ok(next) });
                has_more_parts_than(visited.len()).ok_or(())
            };
            part.try_each(visit).ok()?;
            next += 1;
        }
    }
}

/// `budget` is how many parts may be passed on the way.
fn retrace<T: Unify>(visited: &[Reached<'_, T>], mut at: usize, mut budget: usize) -> Whereabouts {
    let target = visited[at].part;
    let (mut child, mut path) = (target, target.own().map(|_| Vec::new()));
    loop {
        match visited[at].from {
            Ok(parent) => {
                let (node, mut index) = (visited[parent].part, 0);
                if node.own().is_some() {
                    path = path.filter(|_| count_to(node, child, &mut index, &mut budget) == Err(true));
                    path.iter_mut().for_each(|path| path.push(index));
                    child = node;
                }
                at = parent;
            }
            Err(owner) if visited[at].part.place() == target.place() => {
                return Whereabouts { owner, path: Some(Vec::new()) };
            }
            Err(owner) => {
                path.iter_mut().for_each(|path| path.reverse());
                return Whereabouts { owner, path: path.filter(|_| visited[at].part.own().is_some()) };
            }
        }
    }
}

/// Counts the children of `node` before `child`, and stops with whether it has come to that, by a way that will
/// stay the same.
fn count_to<T: Unify>(
    node: PartRef<'_, T>,
    child: PartRef<'_, T>,
    index: &mut usize,
    budget: &mut usize,
) -> Result<(), bool> {
    guard!(count_to(node, child, index, budget));
    let counted = node.try_each(|part, _| {
        *budget = budget.checked_sub(1).ok_or(false)?;
        match part {
            _ if part.place() == child.place() => Err(true),
            PartRef::Term(_) => {
                *index += 1;
                Ok(())
            }
            PartRef::Other(_) => count_to(part, child, index, budget),
        }
    });
    counted.map_err(|found| found && node.fingerprint().ordered)
}
