//! Relating one pair.

use super::{
    Clash, Related, Relation, Solvable, Theory,
    roll::VarId,
    terms::{AnyRef, Handle, Terms},
    variables::Status,
    within::Within,
};
use crate::{base::guard, unify::NONE};

/// A term with the variable at its top looked through.
#[derive(Clone, Copy)]
pub(super) struct Top<H> {
    pub(super) term: H,
    /// The class of that variable, or `NONE`.
    pub(super) root: VarId,
}

impl<'a, T: Solvable, Th: Theory<T>> Relation<'a, T, Th> {
    /// Also gives the status of the class. A term that is no variable counts as rigid.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn top<H: Handle<AnyRef<'a, T>>>(&mut self, term: H) -> (Top<H>, Status) {
        let Some(root) = self.terms.root(self.variables, term.part()) else {
            return (Top { term, root: NONE }, Status::Rigid);
        };
        let class = self.variables.class(root);
        (Top { term: if class.term == NONE { term } else { H::of(self.terms.get(class.term)) }, root }, class.status)
    }

    /// Relates two terms, and locates any failures. If it is gathering them, it returns `Ok`.
    pub(super) fn pair<H: Handle<AnyRef<'a, T>>>(
        &mut self,
        left: H,
        right: H,
        mode: &Th::Mode,
        shared: bool,
    ) -> Related {
        guard!(self.pair(left, right, mode, shared));
        let ((ours, our_status), (theirs, their_status)) = (self.top(left), self.top(right));
        let (through_variable, start) = (ours.root & theirs.root != NONE, self.list_lengths());
        let is_same_id = || Self::same_id(ours.term.part(), theirs.term.part());
        let result = if !Th::SEES_VARIABLES && (through_variable && ours.root == theirs.root || is_same_id()) {
            return Ok(());
        } else if !Th::SEES_VARIABLES && our_status == Status::Free {
            self.variable(ours, theirs, mode)
        } else if !Th::SEES_VARIABLES && their_status == Status::Free {
            self.variable(theirs, ours, mode)
        } else if self.grace.matters(shared || through_variable)
            || our_status == Status::BoundToLarge
            || their_status == Status::BoundToLarge
        {
            self.with_care(ours, theirs, mode)
        } else {
            self.by_theory(ours.term, theirs.term, mode)
        };
        if result.is_ok() && self.failures.len() == start.failures {
            self.related.truncate(start.related);
            return Ok(());
        }
        self.report(start, result, [left, right], [ours.term, theirs.term])
    }

    #[inline(always)]
    fn same_id(left: AnyRef<'a, T>, right: AnyRef<'a, T>) -> bool {
        T::Terms::ARE_IDS && T::Terms::identity(left) == T::Terms::identity(right)
    }

    /// `pair`, by the fastest handle.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn any_pair(
        &mut self,
        left: AnyRef<'a, T>,
        right: AnyRef<'a, T>,
        mode: &Th::Mode,
        shared: bool,
    ) -> Related {
        match (T::Terms::sorted(left), T::Terms::sorted(right)) {
            (Ok(left), Ok(right)) => self.pair(left, right, mode, shared),
            _ => self.pair(left, right, mode, shared),
        }
    }

    /// `by_theory` for terms that may be shared or large.
    #[cold]
    #[inline(never)]
    fn with_care<H: Handle<AnyRef<'a, T>>>(&mut self, left: Top<H>, right: Top<H>, mode: &Th::Mode) -> Related {
        let is_large = |root| root != NONE && self.variables.class(root).status == Status::BoundToLarge;
        let outer = self.within.as_ref().map_or([NONE; 2], |within| within.owners);
        for (side, root) in [left.root, right.root].into_iter().enumerate().filter(|&(_, root)| is_large(root)) {
            self.within.get_or_insert_with(Within::new).owners[side] = root;
            self.reaches.is_wary = true;
        }
        let result =
            self.once([left.term, right.term].map(H::part), mode, |cx| cx.by_theory(left.term, right.term, mode));
        self.within.iter_mut().for_each(|within| within.owners = outer);
        result
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn by_theory<H: Handle<AnyRef<'a, T>>>(&mut self, left: H, right: H, mode: &Th::Mode) -> Related {
        self.nested(left, right, mode, |cx, left, right, mode| {
            match [T::Terms::sorted(left.part()), T::Terms::sorted(right.part())] {
                [Ok(left), Ok(right)] => cx.theory.relate(cx, left, right, mode.clone()),
                [Err(ours), Err(theirs)] => {
                    let by_rule = cx.theory.relate_in(cx, ours, theirs, mode.clone());
                    by_rule.unwrap_or_else(|| cx.by_structure(left, right, mode))
                }
                _ => Err(Clash),
            }
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn by_structure<H: Handle<AnyRef<'a, T>>>(&mut self, left: H, right: H, mode: &Th::Mode) -> Related {
        if self.terms.is_var(left.part()) || self.terms.is_var(right.part()) || self.gathering {
            self.by_tops(left, right, mode)
        } else {
            self.parts(left, right, mode)
        }
    }

    #[inline(never)]
    fn by_tops<H: Handle<AnyRef<'a, T>>>(&mut self, left: H, right: H, mode: &Th::Mode) -> Related {
        match (self.top(left), self.top(right)) {
            ((left, _), (right, _)) if left.root == right.root && left.root != NONE => Ok(()),
            ((var, Status::Free), (term, _)) | ((term, _), (var, Status::Free)) => self.variable(var, term, mode),
            ((left, _), (right, _)) if self.gathering && !self.same_tops(left.term, right.term) => Err(Clash),
            ((left, _), (right, _)) => self.parts(left.term, right.term, mode),
        }
    }

    /// `zip` may come to a part before it finds that the tops differ. Then only that is reported.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn parts<H: Handle<AnyRef<'a, T>>>(&mut self, left: H, right: H, mode: &Th::Mode) -> Related {
        let first = self.failures.len();
        let result = T::Terms::zip_in(
            self,
            |cx| &mut cx.terms,
            [left.part(), right.part()],
            |cx, left, right, shared| {
                if T::Terms::is_link(left) {
                    cx.links(left, right, mode, shared)
                } else {
                    cx.any_pair(left, right, mode, shared)
                }
            },
        );
        if result.is_err() && self.failures.len() > first && !self.same_tops(left, right) {
            self.forget_failures(first);
        }
        result
    }

    /// Links are the library's own affair, so the theory does not see them, and their failures are their holder's.
    fn links(&mut self, left: AnyRef<'a, T>, right: AnyRef<'a, T>, mode: &Th::Mode, shared: bool) -> Related {
        guard!(self.links(left, right, mode, shared));
        if self.grace.matters(shared) {
            self.once([left, right], mode, |cx| cx.by_structure(left, right, mode))
        } else {
            self.by_structure(left, right, mode)
        }
    }

    #[cold]
    fn same_tops<H: Handle<AnyRef<'a, T>>>(&self, left: H, right: H) -> bool {
        self.terms.zip::<()>([left.part(), right.part()], |_, _, _| Ok(())).is_ok()
    }
}
