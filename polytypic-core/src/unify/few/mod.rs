//! A few bindings to small terms, kept as plain copies.
//!
//! Most substitutions are like that, and setting up a graph would cost more than all else that is done with them.
//! It meets variables in the order that a graph would, so either can stand for the other.
//!
//! `unifying`, `matching` and `applying` work as one would by hand. Each gives the answer that a graph would, or gives
//! up after a bounded number of steps.

mod applying;
mod matching;
mod unifying;

use alloc::vec::Vec;

use super::{Many, Sharing, Unify};
use crate::{
    base::{guard, with_room_to_free},
    traverse::{Children, Made, Part, PartRef},
};

/// How many variables there can be. They are found by comparing each.
const FEW: usize = 16;
/// How many parts their terms can have together, as trees. Sharing cannot matter much in so few.
const PARTS: usize = 64;
/// How many pairs of parts are compared before giving up.
const STEPS: usize = 256;

/// Says that the job needs a graph.
#[derive(Default)]
pub(super) struct NeedsGraph;

pub(super) struct Few<T: Children> {
    /// Every variable that has been met, in a binding or inside one, oldest first.
    entries: Vec<FewEntry<T>>,
    parts_left: usize,
}

struct FewEntry<T> {
    var: Part<T>,
    replacement: Option<Replacement<T>>,
}

pub(super) struct Replacement<T> {
    pub(super) term: Part<T>,
    pub(super) size: usize,
}

/// A term that is small enough to keep, and whose variables have been met.
struct Admitted<'a, T> {
    term: PartRef<'a, T>,
    size: usize,
    is_ground: bool,
}

impl<T: Children> Few<T> {
    #[inline]
    pub(super) const fn new() -> Self {
        Self { entries: Vec::new(), parts_left: PARTS }
    }

    #[inline]
    fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    fn replacement(&self, var: usize) -> Option<&Replacement<T>> {
        self.entries.as_slice()[var].replacement.as_ref()
    }

    pub(super) fn count_bindings(&self) -> usize {
        self.entries.iter().filter(|entry| entry.replacement.is_some()).count()
    }

    pub(super) fn bindings(&self) -> impl Iterator<Item = (PartRef<'_, T>, PartRef<'_, T>)> {
        self.entries.iter().filter_map(|entry| Some((entry.var.as_ref(), entry.replacement.as_ref()?.term.as_ref())))
    }
}

impl<T: Unify> Few<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn find(&self, var: PartRef<'_, T>) -> Option<usize> {
        // Unoptimised, an iterator would cost more than the comparisons.
        let (entries, mut index) = (self.entries.as_slice(), 0);
        while index < entries.len() {
            // One of another sort may be bound to another thread.
            let is_same = match (&entries[index].var, var) {
                (Part::Term(ours), PartRef::Term(theirs)) => ours.as_var() == theirs.as_var(),
                (ours, theirs) => ours.sort() == theirs.sort() && ours.as_ref().top_eq(theirs),
            };
            if is_same {
                return Some(index);
            }
            index += 1;
        }
        None
    }

    pub(super) fn get(&self, var: PartRef<'_, T>) -> Option<&Replacement<T>> {
        self.replacement(self.find(var)?)
    }

    /// If it fails, the bindings are as they were.
    pub(super) fn insert(&mut self, var: PartRef<'_, T>, term: PartRef<'_, T>) -> Result<(), NeedsGraph> {
        let var = self.number(var)?;
        if self.replacement(var).is_some() {
            return Err(NeedsGraph);
        }
        let term = self.admit(term, &[])?;
        self.bind(var, &term, &[])
    }

    /// How many variables were met before this one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn number(&mut self, var: PartRef<'_, T>) -> Result<usize, NeedsGraph> {
        match self.find(var) {
            Some(number) => Ok(number),
            None if self.len() == FEW => Err(NeedsGraph),
            None => Ok(self.meet(var)),
        }
    }

    /// Numbers a new variable.
    #[inline]
    fn meet(&mut self, var: PartRef<'_, T>) -> usize {
        self.entries.push(FewEntry { var: var.copy_of_var(), replacement: None });
        self.len() - 1
    }

    /// Goes through `term`, and through what its variables are `bound` to. A cycle is too large, like any other
    /// term that does not fit.
    #[inline]
    fn admit<'a>(
        &mut self,
        term: PartRef<'a, T>,
        bound: &[Option<Admitted<'a, T>>],
    ) -> Result<Admitted<'a, T>, NeedsGraph> {
        let mut admitted = Admitted { term, size: 0, is_ground: true };
        self.survey(term, bound, &mut admitted).map(|()| admitted)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn survey<'a>(
        &mut self,
        part: PartRef<'a, T>,
        bound: &[Option<Admitted<'a, T>>],
        whole: &mut Admitted<'a, T>,
    ) -> Result<(), NeedsGraph> {
        whole.size += 1;
        match part {
            _ if whole.size > self.parts_left => Err(NeedsGraph),
            _ if part.is_var() => self.survey_var(part, bound, whole),
            PartRef::Term(term) if term.__is_bare() => Ok(()),
            PartRef::Term(term) => self.survey_inside(term, bound, whole),
            _ => self.survey_inside(part, bound, whole),
        }
    }

    fn survey_inside<'a>(
        &mut self,
        part: impl Into<PartRef<'a, T>>,
        bound: &[Option<Admitted<'a, T>>],
        whole: &mut Admitted<'a, T>,
    ) -> Result<(), NeedsGraph> {
        guard!(self.survey_inside(part, bound, whole));
        part.into().try_each(|part, _| self.survey(part, bound, whole))
    }

    fn survey_var<'a>(
        &mut self,
        var: PartRef<'a, T>,
        bound: &[Option<Admitted<'a, T>>],
        whole: &mut Admitted<'a, T>,
    ) -> Result<(), NeedsGraph> {
        guard!(self.survey_var(var, bound, whole));
        whole.is_ground = false;
        match bound.get(self.number(var)?) {
            Some(Some(next)) => self.survey(next.term, bound, whole),
            _ => Ok(()),
        }
    }

    /// Binds a free variable to a copy of a term that was admitted with the same `bound`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bind<'a>(
        &mut self,
        var: usize,
        &Admitted { term, size, is_ground }: &Admitted<'a, T>,
        bound: &[Option<Admitted<'a, T>>],
    ) -> Result<(), NeedsGraph> {
        if !is_ground && term.is_var() && self.find(term) == Some(var) {
            return Ok(());
        }
        self.parts_left = self.parts_left.checked_sub(size).ok_or(NeedsGraph)?;
        let term = if is_ground { term.duplicate() } else { self.resolved(term, bound).instead_of(term) };
        self.entries[var].replacement = Some(Replacement { term, size });
        Ok(())
    }

    /// Equal variables may still differ, as in their spans. As in a graph, the first that was met stands for all.
    fn resolved<'a>(&self, part: PartRef<'a, T>, bound: &[Option<Admitted<'a, T>>]) -> Made<T> {
        guard!(self.resolved(part, bound));
        let Some(var) = part.is_var().then(|| self.find(part)).flatten() else {
            return part.changed(|part| self.resolved(part, bound)).map_or_else(Made::unchanged, Made::Once);
        };
        Made::Once(match bound.get(var) {
            Some(Some(next)) => self.resolved(next.term, bound).instead_of(next.term),
            _ => self.entries[var].var.as_ref().duplicate(),
        })
    }

    /// The same bindings in a graph, where each variable's node is its number.
    pub(super) fn to_many(&self) -> Many<T> {
        let (mut many, mut sharing) = (Many::new(), Sharing::new());
        for entry in &self.entries {
            many.graph.intern_var(entry.var.as_ref());
        }
        for (var, entry) in (0..).zip(&self.entries) {
            if let Some(Replacement { term, .. }) = &entry.replacement {
                let term = many.graph.intern(term.as_ref(), false, &mut sharing);
                many.bind(var, term);
            }
        }
        many
    }
}

impl<T: Children> Clone for Few<T> {
    fn clone(&self) -> Self {
        let mut copy = Self { entries: Vec::with_capacity(self.len()), ..*self };
        copy.entries.extend(self.entries.iter().map(|entry| FewEntry {
            var: entry.var.as_ref().duplicate(),
            replacement:
                entry.replacement.as_ref().map(|old| Replacement { term: old.term.as_ref().duplicate(), ..*old }),
        }));
        copy
    }
}

impl<T: Children> Drop for Few<T> {
    fn drop(&mut self) {
        // A term with few parts may be deep in other types.
        with_room_to_free(|| {
            while let Some(FewEntry { var, replacement }) = self.entries.pop() {
                var.free();
                if let Some(Replacement { term, .. }) = replacement {
                    term.free();
                }
            }
        });
    }
}
