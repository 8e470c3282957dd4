//! Binding a free variable, to a term or to another variable.

use super::{
    Cause, Clash, Related, Relation, Theory,
    occurs::{Occurs, Reach},
    pairs::Top,
    variables::{Status, VarId},
    within::{Exchange, Whereabouts},
};
use crate::{
    traverse::PartRef,
    unify::{NONE, Subterm, Unify},
};

impl<'a, T: Unify, Th: Theory<T>> Relation<'a, T, Th> {
    /// For two classes, or a class and a term, of which at least one is free.
    #[inline]
    pub(super) fn variable(&mut self, left: Top<'a, T>, right: Top<'a, T>, mode: &Th::Mode) -> Related {
        let (var, term) = if left.is_free { (left, right) } else { (right, left) };
        if self.variables.class(var.root).data != NONE {
            self.with_data(var, term, mode)
        } else if term.is_free {
            self.union(var, term, self.variables.class(term.root).data);
            Ok(())
        } else {
            self.bind(var.root, term)
        }
    }

    #[inline(never)]
    fn with_data(&mut self, var: Top<'a, T>, term: Top<'a, T>, mode: &Th::Mode) -> Related {
        let mark = self.gathering.then(|| self.mark());
        let result = self.nested([var.part, term.part], |cx| {
            if term.is_free { cx.merge(var, term, mode) } else { cx.check(var, term) }
        });
        // A binding that the theory has refused would cause more errors.
        mark.filter(|_| result.is_err()).into_iter().for_each(|mark| self.back_to(mark));
        result
    }

    fn check(&mut self, var: Top<'a, T>, term: Top<'a, T>) -> Related {
        let data = self.variables.data_of(var.root).cloned();
        self.bind(var.root, term)?;
        data.map_or(Ok(()), |data| match term.part {
            PartRef::Term(term) => self.theory.check(self, data, term),
            PartRef::Other(term) => self.theory.check_in(self, data, term.any),
        })
    }

    fn merge(&mut self, left: Top<'a, T>, right: Top<'a, T>, mode: &Th::Mode) -> Related {
        let state = |cx: &Self| {
            [left, right].map(|top| cx.variables.class(top.root)).map(|class| (class.parent, class.status, class.data))
        };
        let before @ [(.., mut data), _] = state(self);
        if let [Some(ours), Some(theirs)] = [left, right].map(|top| self.variables.data_of(top.root).cloned()) {
            let merged = self.theory.merge(self, ours, theirs)?;
            if state(self) != before {
                // The hook has related these very variables, so its answer is out of date.
                return self.pair(left.part, right.part, mode, false);
            }
            data = self.variables.add_data(merged);
        }
        self.union(left, right, data);
        Ok(())
    }

    /// The right variable stands for both.
    #[inline]
    fn union(&mut self, left: Top<'a, T>, right: Top<'a, T>, data: u32) {
        let (ours, theirs) = (*self.variables.class(left.root), *self.variables.class(right.root));
        let (root, child) = if ours.rank > theirs.rank { (left.root, right.root) } else { (right.root, left.root) };
        let term = if theirs.term == NONE { self.terms.borrow(right.part) } else { theirs.term };
        self.link(child, root);
        let class = self.variables.change(root);
        (class.term, class.data) = (term, data);
        (class.reach, class.sunk) = (ours.reach.min(theirs.reach), ours.sunk.max(theirs.sunk));
        class.rank += u8::from(ours.rank == theirs.rank);
    }

    #[inline]
    fn link(&mut self, child: VarId, root: VarId) {
        self.wake(child);
        self.variables.change(child).parent = root;
    }

    #[inline]
    fn bind(&mut self, var: VarId, term: Top<'a, T>) -> Related {
        if term.root != NONE {
            return self.join(var, term.root, term.part);
        }
        if self.within.owners != [NONE; 2]
            && let Some(found) = self.within.find(term.part, self.variables, &self.terms)
        {
            return self.bind_within(var, term.part, found);
        }
        let (reach, large) = self.pass(var, term.part)?;
        self.set(var, term.part, reach, large);
        Ok(())
    }

    /// Joins a class that is bound or rigid. It stays a root for good, so this needs no ranks.
    #[inline]
    fn join(&mut self, var: VarId, root: VarId, term: PartRef<'a, T>) -> Related {
        Occurs::new(self.variables, &self.terms, var).class(root).map_err(|obstacle| self.blocked(var, obstacle))?;
        if self.variables.class(root).term == NONE {
            self.variables.change(root).term = self.terms.borrow(term);
        }
        self.link(var, root);
        Ok(())
    }

    #[inline(never)]
    fn bind_within(&mut self, var: VarId, term: PartRef<'a, T>, Whereabouts { owner, path }: Whereabouts) -> Related {
        if path.as_ref().is_some_and(|path| path.is_empty()) {
            return self.join(var, owner, term);
        }
        let owner = *self.variables.class(owner);
        let reach =
            if owner.reach.is_below(self.variables.class(var).reach) { owner.reach } else { self.pass(var, term)?.0 };
        self.set(var, term, reach, true);
        if let Some(path) = path {
            self.within
                .plan(term.place(), Exchange { var, term: self.variables.class(var).term, owner: owner.term, path });
        }
        Ok(())
    }

    /// The term's reach, and whether it is large.
    #[inline]
    fn pass(&mut self, var: VarId, term: PartRef<'a, T>) -> Result<(Reach, bool), Clash> {
        let mut occurs = Occurs::new(self.variables, &self.terms, var);
        let result = occurs.structure(term).map(|reach| (reach, occurs.was_long()));
        drop(occurs);
        result.map_err(|obstacle| self.blocked(var, obstacle))
    }

    #[inline]
    fn set(&mut self, var: VarId, term: PartRef<'a, T>, reach: Reach, large: bool) {
        self.wake(var);
        let (term, class) = (self.terms.borrow(term), self.variables.change(var));
        (class.status, class.term, class.data, class.reach, class.large) = (Status::Bound, term, NONE, reach, large);
    }

    #[cold]
    fn blocked(&mut self, var: VarId, obstacle: VarId) -> Clash {
        let rigid = || Subterm::in_error(self.variables.roll.terms.get(obstacle).duplicate());
        self.note_failure(if obstacle == var { Cause::Cycle } else { Cause::Escape(rigid()) })
    }
}
