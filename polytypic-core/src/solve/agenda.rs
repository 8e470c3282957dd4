//! The deferred pairs, and for each variable the list of those that mention it.
//!
//! A pair that is retried stops waiting. If its hook defers it again, that is a new pair. So the lists only grow, and
//! going back is cutting them short. An entry whose pair no longer waits is passed over.
//!
//! Each variable that has a list is in `by_level`, at its own level or one further in. So a level finds its pairs
//! without a look at those outside it.

use alloc::{collections::BTreeSet, vec::Vec};

use super::{roll::VarId, stock::TermId};
use crate::{
    base::{UndoMark, Undoable},
    unify::{NONE, id},
};

/// The index of a list's newest entry, or `NONE` for the empty list.
pub(super) type ListId = u32;

#[derive(Clone)]
pub(super) struct Agenda<Mode> {
    /// Every pair that has been deferred, and whether it still is.
    pairs: Vec<Deferred<Mode>>,
    waits: Undoable<bool>,
    entries: Vec<ListEntry>,
    /// No pair before this one waits.
    first: usize,
    by_level: BTreeSet<(u32, VarId)>,
    /// What has been put in `by_level` or taken out, since the oldest mark.
    by_level_log: Vec<(u32, VarId)>,
    /// During a call, the pairs to retry, last first.
    pub(super) woken: Vec<usize>,
}

#[derive(Clone)]
pub(super) struct Deferred<Mode> {
    pub(super) terms: [TermId; 2],
    pub(super) mode: Mode,
    /// How many retries in one call have led to it.
    pub(super) generation: usize,
    /// Whether it was deferred by hooks that are known to have read no data. Other data would not change their answer.
    ignores_data: bool,
}

#[derive(Clone, Copy)]
struct ListEntry {
    /// `NONE` says that the rest of the list has been woken for a change of data, as far as it needs to be.
    pair: u32,
    next: ListId,
}

#[derive(Clone, Copy)]
pub(super) struct AgendaMark {
    pub(super) waits: UndoMark,
    first: usize,
    entries: usize,
    by_level_log: usize,
    pub(super) woken: usize,
}

impl<Mode> Agenda<Mode> {
    pub(super) fn new() -> Self {
        Self {
            pairs: Vec::new(),
            waits: Undoable::new(),
            entries: Vec::new(),
            first: 0,
            by_level: BTreeSet::new(),
            by_level_log: Vec::new(),
            woken: Vec::new(),
        }
    }

    /// How many pairs have been deferred.
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.pairs.len()
    }

    pub(super) fn pair(&self, pair: usize) -> &Deferred<Mode> {
        &self.pairs[pair]
    }

    pub(super) fn add(&mut self, terms: [TermId; 2], mode: Mode, generation: usize) -> usize {
        self.pairs.push(Deferred { terms, mode, generation, ignores_data: false });
        self.waits.push(true);
        self.pairs.len() - 1
    }

    /// Says that the hooks that deferred the pairs from the `first` on have read no data.
    pub(super) fn note_data_ignored(&mut self, first: usize) {
        self.pairs[first..].iter_mut().for_each(|pair| pair.ignores_data = true);
    }

    /// Makes a pair stop waiting, and says whether it did wait.
    pub(super) fn settle(&mut self, pair: usize) -> bool {
        self.waits[pair] && core::mem::replace(self.waits.change(pair), false)
    }

    /// The pairs that wait, oldest first.
    pub(super) fn waiting(&mut self) -> Vec<usize> {
        self.pass_settled();
        (self.first..self.pairs.len()).filter(|&pair| self.waits[pair]).collect()
    }

    fn pass_settled(&mut self) {
        self.first += self.waits[self.first..].iter().take_while(|&&waits| !waits).count();
    }

    /// If no pair waits, forgets them all, and gives the variables whose lists are gone. No mark may be left.
    pub(super) fn clear_if_settled(&mut self) -> impl Iterator<Item = VarId> + use<Mode> {
        self.pass_settled();
        let old = (self.first == self.pairs.len()).then(|| core::mem::replace(self, Self::new()).by_level);
        old.into_iter().flatten().map(|(_, var)| var)
    }

    // The variables' lists.

    /// `list` with `pair` at its front, if that is not there already.
    pub(super) fn with_pair(&mut self, list: ListId, pair: usize) -> ListId {
        self.with_entry(list, id(pair))
    }

    fn with_entry(&mut self, list: ListId, pair: u32) -> ListId {
        if list != NONE && self.entries[list as usize].pair == pair {
            return list;
        }
        self.entries.push(ListEntry { pair, next: list });
        id(self.entries.len() - 1)
    }

    /// The pairs on a list that still wait, newest first.
    pub(super) fn waiting_on(&self, list: ListId) -> impl Iterator<Item = usize> {
        let pairs = entries_of(&self.entries, list).filter(|&pair| pair != NONE);
        pairs.map(|pair| pair as usize).filter(|&pair| self.waits[pair])
    }

    /// Marks every pair on a list for retrying.
    #[inline(always)]
    pub(super) fn wake(&mut self, list: ListId) {
        if list != NONE {
            self.wake_all(list);
        }
    }

    #[inline(never)]
    fn wake_all(&mut self, list: ListId) {
        self.woken.extend(entries_of(&self.entries, list).filter(|&pair| pair != NONE).map(|pair| pair as usize));
    }

    /// Marks for retrying the pairs on a list that may depend on data. Returns the list to use from now on, in which a
    /// later call need not look at the same pairs again.
    pub(super) fn wake_for_data(&mut self, list: ListId) -> ListId {
        let unseen = entries_of(&self.entries, list).take_while(|&pair| pair != NONE).map(|pair| pair as usize);
        self.woken.extend(unseen.filter(|&pair| !self.pairs[pair].ignores_data));
        self.with_entry(list, NONE)
    }

    // The variables that have lists.

    pub(super) fn file(&mut self, var: VarId, level: u32) {
        if self.by_level.insert((level, var)) {
            self.by_level_log.push((level, var));
        }
    }

    /// Takes out the variables that are filed at this level or further in.
    pub(super) fn unfile_from(&mut self, level: u32) -> Vec<VarId> {
        let inside = self.by_level.split_off(&(level, 0));
        self.by_level_log.extend(&inside);
        inside.into_iter().map(|(_, var)| var).collect()
    }

    // Going back.

    #[inline]
    pub(super) fn mark(&mut self) -> AgendaMark {
        AgendaMark {
            waits: self.waits.mark(),
            first: self.first,
            entries: self.entries.len(),
            by_level_log: self.by_level_log.len(),
            woken: self.woken.len(),
        }
    }

    #[inline]
    pub(super) fn forget_marks(&mut self) {
        self.waits.forget_marks();
        self.by_level_log.clear();
    }

    pub(super) fn back_to(&mut self, mark: AgendaMark) {
        self.first = mark.first;
        self.woken.truncate(mark.woken);
        self.waits.back_to(mark.waits);
        self.entries.truncate(mark.entries);
        self.pairs.truncate(mark.waits.len);
        for filed in self.by_level_log.drain(mark.by_level_log..).rev() {
            if !self.by_level.remove(&filed) {
                self.by_level.insert(filed);
            }
        }
    }
}

/// The `pair` of each entry of a list, newest first.
fn entries_of(entries: &[ListEntry], list: ListId) -> impl Iterator<Item = u32> {
    let entry = |at: ListId| entries.get(at as usize);
    core::iter::successors(entry(list), move |last| entry(last.next)).map(|entry| entry.pair)
}
