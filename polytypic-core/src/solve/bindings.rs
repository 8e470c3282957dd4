//! Reading terms through the variables that are bound.

use alloc::vec::Vec;

use super::{Variables, roll::VarId, terms::Terms};
use crate::{
    base::{Memo, guard},
    unify::{NONE, Unify},
};

/// What is known, between calls or during one.
pub(super) struct Bindings<'r, R, N: Unify, Data> {
    pub(super) variables: &'r Variables<N, Data>,
    pub(super) terms: &'r R,
}

impl<'a, R: Terms<'a, Node = N>, N: Unify, Data> Bindings<'_, R, N, Data> {
    /// The class of a term that is a variable, and has been seen.
    #[inline]
    pub(super) fn root_of(&self, term: R::Any) -> Option<VarId> {
        self.terms.with_top(term, |top| self.variables.root_of(top))
    }

    /// The term that a variable is bound to, or the variable that it has been merged with.
    #[inline]
    pub(super) fn follow(&self, term: R::Any) -> Option<R::Any> {
        self.of_class(self.root_of(term)?)
    }

    #[inline]
    pub(super) fn of_class(&self, root: VarId) -> Option<R::Any> {
        let term = self.variables.class(root).term;
        (term != NONE).then(|| self.terms.get(term))
    }

    #[inline]
    pub(super) fn shallow(&self, term: R::Any) -> R::Any {
        self.follow(term).unwrap_or(term)
    }

    /// Whether a message shows a term resolved: if that leaves it small. A variable stays, since it was free when it
    /// was met.
    pub(super) fn is_shown_resolved(&self, term: R::Any) -> bool {
        !self.terms.is_var(term) && self.is_small(term)
    }

    /// Whether the resolved term would fit in a few lines.
    pub(super) fn is_small(&self, term: R::Any) -> bool {
        const SMALL: usize = 64;
        self.spend(term, &mut { SMALL }).is_ok()
    }

    fn spend(&self, term: R::Any, budget: &mut usize) -> Result<(), ()> {
        guard!(self.spend(term, budget));
        *budget = budget.checked_sub(1).ok_or(())?;
        self.terms.try_each(self.shallow(term), |part, _| self.spend(part, budget))
    }

    /// The free and rigid variables of these terms, once resolved. One may be listed several times.
    pub(super) fn unbound_in(&self, terms: &[R::Any]) -> Vec<R::Any> {
        let mut found = Vec::new();
        let mut seen = Memo::new();
        let mut note = |part, shared| {
            if self.terms.is_var(part) {
                found.push(part);
            }
            !seen.repeats(shared, || R::identity(part))
        };
        terms.iter().for_each(|&term| self.explore(term, false, &mut note));
        found
    }

    /// Calls `f` on each part of the resolved term, which may be shared if `f` is told so, and enters those
    /// for which it returns `true`. Variables that are not bound are leaves.
    pub(super) fn explore(&self, term: R::Any, shared: bool, f: &mut impl FnMut(R::Any, bool) -> bool) {
        guard!(self.explore(term, shared, f));
        let bound = self.root_of(term).filter(|&root| self.variables.class(root).status.is_bound());
        let (term, shared) = bound.and_then(|root| self.of_class(root)).map_or((term, shared), |term| (term, true));
        if f(term, shared) {
            self.terms.each(term, |part, shared| self.explore(part, shared, f));
        }
    }
}
