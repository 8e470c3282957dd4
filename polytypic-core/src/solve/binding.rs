//! Binding a free variable, to a term or to another variable.

use super::{
    Cause, Clash, Related, Relation, Solvable, Theory,
    occurs::{Occurs, Reach},
    pairs::Top,
    roll::VarId,
    terms::{AnyRef, Handle, Terms},
    variables::Status,
    within::{Exchange, Whereabouts, Within},
};
use crate::unify::NONE;

impl<'a, T: Solvable, Th: Theory<T>> Relation<'a, T, Th> {
    /// Binds `var`, which is free. If `term` is too, it must be the one on the right.
    #[inline(never)]
    pub(super) fn variable<H: Handle<AnyRef<'a, T>>>(&mut self, var: Top<H>, term: Top<H>, mode: &Th::Mode) -> Related {
        if self.variables.class(var.root).data != NONE {
            self.with_data(var, term, mode)
        } else if self.is_free_class(term) {
            self.union(var.root, term, self.variables.class(term.root).data);
            Ok(())
        } else {
            self.bind(var.root, term)
        }
    }

    #[inline]
    fn is_free_class<H>(&self, top: Top<H>) -> bool {
        top.root != NONE && self.variables.class(top.root).status == Status::Free
    }

    #[inline(never)]
    fn with_data<H: Handle<AnyRef<'a, T>>>(&mut self, var: Top<H>, term: Top<H>, mode: &Th::Mode) -> Related {
        let mark = self.gathering.then(|| self.mark());
        let result = self.nested(var.term, term.term, mode, |cx, _, _, mode| {
            if cx.is_free_class(term) { cx.merge(var, term, mode) } else { cx.check(var.root, term) }
        });
        // A binding that the theory has refused would cause more errors.
        mark.filter(|_| result.is_err()).into_iter().for_each(|mark| self.back_to(mark));
        result
    }

    fn check<H: Handle<AnyRef<'a, T>>>(&mut self, var: VarId, term: Top<H>) -> Related {
        let data = self.variables.data_of(var).cloned();
        self.bind(var, term)?;
        data.map_or(Ok(()), |data| match T::Terms::sorted(term.term.part()) {
            Ok(term) => self.theory.check(self, data, term),
            Err(term) => self.theory.check_in(self, data, term),
        })
    }

    fn merge<H: Handle<AnyRef<'a, T>>>(&mut self, left: Top<H>, right: Top<H>, mode: &Th::Mode) -> Related {
        let roots = [left.root, right.root];
        let state = |cx: &Self| roots.map(|root| cx.variables.class(root)).map(|c| (c.parent, c.status, c.data));
        let before @ [(.., mut data), _] = state(self);
        if let [Some(ours), Some(theirs)] = roots.map(|root| self.variables.data_of(root).cloned()) {
            let merged = self.theory.merge(self, ours, theirs)?;
            if state(self) != before {
                // The hook has related these very variables, so its answer is out of date.
                return self.pair(left.term, right.term, mode, false);
            }
            data = self.variables.add_data(merged);
        }
        self.union(left.root, right, data);
        Ok(())
    }

    /// The right variable stands for both.
    #[inline(never)]
    fn union<H: Handle<AnyRef<'a, T>>>(&mut self, left: VarId, right: Top<H>, data: u32) {
        let (ours, theirs) = (*self.variables.class(left), *self.variables.class(right.root));
        let (root, child) = if ours.rank > theirs.rank { (left, right.root) } else { (right.root, left) };
        let term = if theirs.term == NONE { self.terms.borrow(right.term.part()) } else { theirs.term };
        self.link(child, root);
        if self.variables.class(root).data != data {
            self.wake_for_data(root, data);
        }
        let class = self.variables.change(root);
        (class.term, class.data) = (term, data);
        (class.reach, class.sunk) = (ours.reach.min(theirs.reach), ours.sunk.max(theirs.sunk));
        class.rank += u8::from(ours.rank == theirs.rank);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn link(&mut self, child: VarId, root: VarId) {
        let class = self.variables.change(child);
        class.parent = root;
        self.agenda.wake(class.waiting);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bind<H: Handle<AnyRef<'a, T>>>(&mut self, var: VarId, Top { term, root }: Top<H>) -> Related {
        if root != NONE {
            self.join(var, root, term)
        } else if !T::Terms::ARE_IDS && self.within.is_some() {
            self.bind_within(var, term)
        } else {
            self.bind_afresh(var, term)
        }
    }

    /// Joins a class that is bound or rigid. It stays a root for good, so this needs no ranks.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn join<H: Handle<AnyRef<'a, T>>>(&mut self, var: VarId, root: VarId, term: H) -> Related {
        let class = self.variables.class(root);
        if class.term == NONE || !class.reach.is_below(self.variables.class(var).reach) {
            let passed = Occurs::new(self.variables, &self.terms, self.reaches, var).class(root);
            passed.map_err(|obstacle| self.blocked(var, obstacle))?;
            if self.variables.class(root).term == NONE {
                self.variables.change(root).term = self.terms.borrow(term.part());
            }
        }
        self.link(var, root);
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn bind_within<H: Handle<AnyRef<'a, T>>>(&mut self, var: VarId, term: H) -> Related {
        let tree = self.terms.as_tree(term.part()).zip(self.within.as_ref());
        let found = tree.and_then(|((terms, tree), within)| Some((within.find(tree, self.variables, terms)?, tree)));
        let Some((Whereabouts { owner, path }, tree)) = found else {
            return self.bind_afresh(var, term);
        };
        if path.as_ref().is_some_and(|path| path.is_empty()) {
            return self.join(var, owner, term);
        }
        let (owner, limit) = (*self.variables.class(owner), self.variables.class(var).reach);
        let reach = if owner.reach.is_below(limit) { owner.reach } else { self.pass(var, term)?.0 };
        self.set(var, term, reach, Status::BoundToLarge);
        if let (Some(within), Some(path)) = (&mut self.within, path) {
            let exchange = Exchange { var, term: self.variables.class(var).term, owner: owner.term, path };
            within.plan(tree.place(), exchange);
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bind_afresh<H: Handle<AnyRef<'a, T>>>(&mut self, var: VarId, term: H) -> Related {
        let (reach, status) = self.pass(var, term)?;
        self.set(var, term, reach, status);
        if status == Status::BoundToLarge {
            self.note_large(var, term);
        }
        Ok(())
    }

    #[cold]
    fn note_large<H: Handle<AnyRef<'a, T>>>(&mut self, var: VarId, term: H) {
        if let Some((_, tree)) = self.terms.as_tree(term.part()) {
            self.within.get_or_insert_with(Within::new).bound.insert(tree.identity(), var);
        }
    }

    /// The term's reach, and what the variable's status will be.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pass<H: Handle<AnyRef<'a, T>>>(&mut self, var: VarId, term: H) -> Result<(Reach, Status), Clash> {
        let result = Occurs::new(self.variables, &self.terms, self.reaches, var).whole(term);
        result.map_err(|obstacle| self.blocked(var, obstacle))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn set<H: Handle<AnyRef<'a, T>>>(&mut self, var: VarId, term: H, reach: Reach, status: Status) {
        let (term, class) = (self.terms.borrow(term.part()), self.variables.change(var));
        (class.status, class.term, class.data, class.reach) = (status, term, NONE, reach);
        self.agenda.wake(class.waiting);
    }

    #[cold]
    fn blocked(&mut self, var: VarId, obstacle: VarId) -> Clash {
        let cause = match obstacle {
            NONE => return self.give_up(Cause::CyclicIds),
            _ if obstacle == var => Cause::Cycle,
            rigid => Cause::Escape(self.terms.shown_var(self.variables.roll.term(rigid))),
        };
        self.note_failure(cause)
    }
}
