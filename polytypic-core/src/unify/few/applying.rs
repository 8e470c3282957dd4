//! Applying a few bindings to a term. A first pass sees whether the result is small, and plans it.

use super::{Few, NeedsGraph, PARTS};
use crate::{
    base::{Room, guard},
    traverse::{Made, Part, PartRef},
    unify::{Export, Graph, Side, Unify},
};

/// What becomes of a part.
#[derive(Clone, Copy)]
enum Fate {
    Kept,
    Rebuilt,
    /// It is the variable with this number.
    Replaced(u8),
}

struct Applying<'f, T: Unify> {
    few: &'f Few<T>,
    /// In preorder, without what is inside a part that is kept.
    fates: [Fate; PARTS],
    next: usize,
    parts_left: usize,
    replacements: usize,
    room: Room,
}

impl<T: Unify> Few<T> {
    #[inline]
    pub(in crate::unify) fn apply(&self, term: PartRef<'_, T>) -> Part<T> {
        self.apply_to_small(term).unwrap_or_else(|NeedsGraph| self.apply_to_large(term))
    }

    /// This keeps what is shared. The bindings stay where they are, since a leaf in one may be costly to copy.
    #[inline(never)]
    fn apply_to_large(&self, term: PartRef<'_, T>) -> Part<T> {
        Export::verbatim(&Graph::new()).with(self).term(Side::Term(term))
    }

    #[inline]
    fn apply_to_small(&self, term: PartRef<'_, T>) -> Result<Part<T>, NeedsGraph> {
        Room::open_for_all(|room| {
            let fates = [Fate::Kept; PARTS];
            let mut applying = Applying { few: self, fates, next: 0, parts_left: PARTS, replacements: 0, room };
            applying.plan(term)?;
            applying.next = 0;
            Ok(applying.build(term).instead_of(term))
        })
    }
}

impl<T: Unify> Applying<'_, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn plan(&mut self, part: PartRef<'_, T>) -> Result<(), NeedsGraph> {
        if self.parts_left == 0 {
            return Err(NeedsGraph);
        }
        self.parts_left -= 1;
        self.next += 1;
        if part.is_var() { self.plan_var(part) } else { self.plan_inside(part) }
    }

    #[inline]
    fn plan_var(&mut self, var: PartRef<'_, T>) -> Result<(), NeedsGraph> {
        self.fates[self.next - 1] = Fate::Kept;
        if let Some(number) = self.few.find(var)
            && let Some(replacement) = self.few.replacement(number)
        {
            self.parts_left = self.parts_left.checked_sub(replacement.size - 1).ok_or(NeedsGraph)?;
            self.fates[self.next - 1] = Fate::Replaced(number as u8);
            self.replacements += 1;
        }
        Ok(())
    }

    fn plan_inside(&mut self, part: PartRef<'_, T>) -> Result<(), NeedsGraph> {
        guard!(in self.room, self.plan_inside(part));
        let (first_inside, before) = (self.next, self.replacements);
        let planned = part.try_each(|part, _| self.plan(part));
        if self.replacements == before {
            (self.fates[first_inside - 1], self.next) = (Fate::Kept, first_inside);
        } else {
            self.fates[first_inside - 1] = Fate::Rebuilt;
        }
        planned
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn build(&mut self, part: PartRef<'_, T>) -> Made<T> {
        self.next += 1;
        match self.fates.get(self.next - 1) {
            Some(Fate::Rebuilt) => Made::Once(self.rebuild(part)),
            Some(&Fate::Replaced(number)) => match self.few.replacement(number.into()) {
                Some(replacement) => Made::Once(replacement.term.as_ref().duplicate()),
                None => Made::unchanged(),
            },
            Some(Fate::Kept) | None => Made::unchanged(),
        }
    }

    fn rebuild(&mut self, part: PartRef<'_, T>) -> Part<T> {
        guard!(in self.room, self.rebuild(part));
        part.map(None, |part| self.build(part))
    }
}
