//! Reading terms through the variables that are bound.

use super::{Variables, roll::VarId, stock::Terms, substitute::substitute};
use crate::{
    base::guard,
    traverse::{Part, PartRef},
    unify::{NONE, Subterm, Unify},
};

/// What is known, between calls or during one.
pub(super) struct Bindings<'r, 'a, T: Unify, Data> {
    pub(super) variables: &'r Variables<T, Data>,
    pub(super) terms: &'r Terms<'a, T>,
}

impl<'a, T: Unify, Data> Bindings<'_, 'a, T, Data> {
    /// The term that a variable is bound to, or the variable that it has been merged with.
    #[inline]
    pub(super) fn follow(&self, term: PartRef<'_, T>) -> Option<PartRef<'a, T>> {
        self.of_class(self.variables.root_of(term)?)
    }

    #[inline]
    pub(super) fn of_class(&self, root: VarId) -> Option<PartRef<'a, T>> {
        let term = self.variables.class(root).term;
        (term != NONE).then(|| self.terms.get(term))
    }

    #[inline]
    pub(super) fn shallow(&self, term: PartRef<'a, T>) -> PartRef<'a, T> {
        self.follow(term).unwrap_or(term)
    }

    pub(super) fn resolve(&self, term: PartRef<'a, T>) -> Part<T> {
        substitute(term, |var| self.follow(var))
    }

    /// A term for a message: resolved if that leaves it small. A variable stays, since it was free when it was met.
    pub(super) fn shown(&self, term: PartRef<'a, T>) -> Subterm<T> {
        const SMALL: usize = 64;
        let is_small = !term.is_var() && self.spend(term, &mut { SMALL }).is_ok();
        Subterm::in_error(if is_small { self.resolve(term) } else { term.duplicate() })
    }

    fn spend(&self, term: PartRef<'a, T>, budget: &mut usize) -> Result<(), ()> {
        guard!(self.spend(term, budget));
        *budget = budget.checked_sub(1).ok_or(())?;
        self.shallow(term).try_each(|part, _| self.spend(part, budget))
    }

    /// Calls `f` on each part of the resolved term, which may be shared if `f` is told so, and enters those
    /// for which it returns `true`. Variables that are not bound are leaves.
    pub(super) fn explore(&self, term: PartRef<'a, T>, shared: bool, f: &mut impl FnMut(PartRef<'a, T>, bool) -> bool) {
        guard!(self.explore(term, shared, f));
        let bound = self.variables.root_of(term).filter(|&root| self.variables.class(root).status.is_bound());
        let (term, shared) = bound.and_then(|root| self.of_class(root)).map_or((term, shared), |term| (term, true));
        if f(term, shared) {
            term.each(|part, shared| self.explore(part, shared, f));
        }
    }
}
