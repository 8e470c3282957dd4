//! Relating one pair.

use super::{
    Clash, Related, Relation, Theory,
    variables::{Status, VarId},
};
use crate::{
    base::guard,
    traverse::PartRef,
    unify::{NONE, Unify},
};

/// A term with the variable at its top looked through.
pub(super) struct Top<'a, T> {
    pub(super) part: PartRef<'a, T>,
    /// The class of that variable, or `NONE`.
    pub(super) root: VarId,
    pub(super) is_free: bool,
    is_large: bool,
}

impl<T> Clone for Top<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Top<'_, T> {}

impl<'a, T: Unify, Th: Theory<T>> Relation<'a, T, Th> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn top(&mut self, part: PartRef<'a, T>) -> Top<'a, T> {
        if !part.is_var() {
            return Top { part, root: NONE, is_free: false, is_large: false };
        }
        let root = self.variables.intern(part);
        let class = self.variables.class(root);
        let part = if class.term == NONE { part } else { self.terms.get(class.term) };
        Top { part, root, is_free: class.status == Status::Free, is_large: class.large }
    }

    /// Relates two terms, and locates any failures. If it is gathering them, it returns `Ok`.
    pub(super) fn pair(
        &mut self,
        left: PartRef<'a, T>,
        right: PartRef<'a, T>,
        mode: &Th::Mode,
        shared: bool,
    ) -> Related {
        guard!(self.pair(left, right, mode, shared));
        let (ours, theirs, first) = (self.top(left), self.top(right), self.failures.len());
        if ours.root == theirs.root && ours.root != NONE {
            return Ok(());
        }
        let result = if !Th::SEES_VARIABLES && (ours.is_free || theirs.is_free) {
            self.variable(ours, theirs, mode)
        } else if self.related.matters(shared || ours.root != NONE || theirs.root != NONE)
            || ours.is_large
            || theirs.is_large
        {
            self.with_care(ours, theirs, mode)
        } else {
            self.by_theory(ours.part, theirs.part, mode)
        };
        if result.is_ok() && self.failures.len() == first {
            return Ok(());
        }
        self.report(first, result, [left, right], [ours.part, theirs.part])
    }

    /// `by_theory` for terms that may be shared or large.
    #[inline(never)]
    fn with_care(&mut self, left: Top<'a, T>, right: Top<'a, T>, mode: &Th::Mode) -> Related {
        let outer = self.within.owners;
        for (owner, top) in self.within.owners.iter_mut().zip([left, right]).filter(|(_, top)| top.is_large) {
            *owner = top.root;
        }
        let result = self.once([left.part, right.part], mode, |cx| cx.by_theory(left.part, right.part, mode));
        self.within.owners = outer;
        result
    }

    /// Relates a pair unless that has been done. It is remembered only afterwards, or a cycle would count as solved.
    fn once(
        &mut self,
        pair: [PartRef<'a, T>; 2],
        mode: &Th::Mode,
        relate: impl FnOnce(&mut Self) -> Related,
    ) -> Related {
        let key = (pair.map(PartRef::identity), mode.clone());
        if self.related.get(&key).is_some() {
            return Ok(());
        }
        relate(self)?;
        if let Some(tentative) = &mut self.tentative {
            tentative.push(key.clone());
        }
        self.related.insert(key, ());
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn by_theory(&mut self, left: PartRef<'a, T>, right: PartRef<'a, T>, mode: &Th::Mode) -> Related {
        let theory = self.theory;
        self.nested([left, right], |cx| match (left, right) {
            (PartRef::Term(left), PartRef::Term(right)) => theory.relate(cx, left, right, mode.clone()),
            (PartRef::Other(ours), PartRef::Other(theirs)) => theory
                .relate_in(cx, ours.any, theirs.any, mode.clone())
                .unwrap_or_else(|| cx.by_structure(left, right, mode)),
            _ => Err(Clash),
        })
    }

    #[inline]
    pub(super) fn by_structure(&mut self, left: PartRef<'a, T>, right: PartRef<'a, T>, mode: &Th::Mode) -> Related {
        if left.is_var() || right.is_var() {
            self.through_variables(left, right, mode)
        } else {
            self.parts(left, right, mode)
        }
    }

    #[inline(never)]
    fn through_variables(&mut self, left: PartRef<'a, T>, right: PartRef<'a, T>, mode: &Th::Mode) -> Related {
        match (self.top(left), self.top(right)) {
            (left, right) if left.root == right.root => Ok(()),
            (left, right) if left.is_free || right.is_free => self.variable(left, right, mode),
            (left, right) => self.parts(left.part, right.part, mode),
        }
    }

    /// `zip` may come to a part before it finds that the tops differ. Then only that is reported.
    #[inline]
    fn parts(&mut self, left: PartRef<'a, T>, right: PartRef<'a, T>, mode: &Th::Mode) -> Related {
        if self.gathering && !same_tops(left, right) {
            return Err(Clash);
        }
        let first = self.failures.len();
        let result = left.zip(right, |left, right, shared| {
            if left.is_link() { self.links(left, right, mode, shared) } else { self.pair(left, right, mode, shared) }
        });
        if result.is_err() && self.failures.len() > first && !self.nesting.has_given_up() && !same_tops(left, right) {
            self.failures.truncate(first);
        }
        result
    }

    /// Links are the library's own affair, so the theory does not see them, and their failures are their holder's.
    fn links(&mut self, left: PartRef<'a, T>, right: PartRef<'a, T>, mode: &Th::Mode, shared: bool) -> Related {
        guard!(self.links(left, right, mode, shared));
        if self.related.matters(shared) {
            self.once([left, right], mode, |cx| cx.parts(left, right, mode))
        } else {
            self.parts(left, right, mode)
        }
    }
}

#[cold]
fn same_tops<T: Unify>(left: PartRef<'_, T>, right: PartRef<'_, T>) -> bool {
    left.top_eq(right)
}
