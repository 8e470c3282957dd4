//! Keeping track of order when a hash table is rebuilt.
//!
//! Every operation visits a table in the order that it iterates in. A rebuilt hash table can nearly
//! always be given the order of the original, but the standard library promises none. So code that
//! finds positions again in a copy follows a [`Trail`], and never relies on their order.

use alloc::vec::Vec;
use core::ops::Range;

use crate::base::FastMap;

/// The addresses of a table's keys, in its order. Going through `dyn` keeps one copy of the code here.
pub(super) type Addresses<'a> = &'a mut dyn Iterator<Item = usize>;

/// Which entry to insert first, going round from there, for a hash table of the same capacity to put
/// entries where they are now, in slots of `slot` bytes.
///
/// An entry whose slot is taken goes in one further on, wrapping round at the end. So the start must
/// come after an empty slot, and is safest where the table is sparsest.
pub(super) fn first_to_insert(addresses: Addresses<'_>, slot: usize) -> usize {
    const NEIGHBOURS: usize = 32;
    let addresses: Vec<_> = addresses.collect();
    let spread = |index: usize, back: usize| addresses[index].abs_diff(addresses[index.saturating_sub(back)]);
    let after_gaps = (1..addresses.len()).filter(|&index| spread(index, 1) != slot);
    after_gaps.max_by_key(|&index| spread(index, NEIGHBOURS)).unwrap_or(0)
}

/// The index in a table of each of the `wanted` keys, or else 0.
pub(super) fn indices(wanted: Addresses<'_>, table: Addresses<'_>) -> Vec<usize> {
    let indices: FastMap<_, _> = table.zip(0..).collect();
    wanted.map(|address| indices.get(&address).copied().unwrap_or(0)).collect()
}

/// What becomes of the entries of one table that is being rebuilt.
#[derive(Default)]
pub(super) struct Moves {
    /// How many positions had been passed before each entry.
    starts: Vec<usize>,
    /// The address that each has in the new table.
    addresses: Vec<usize>,
}

impl Moves {
    pub(super) fn begin_entry(&mut self, trail: Option<&mut Trail>) {
        self.starts.extend(trail.map(|trail| trail.passed));
        self.addresses.resize(self.starts.len(), 0);
    }

    pub(super) fn put(&mut self, entry: usize, address: usize) {
        self.addresses.get_mut(entry).into_iter().for_each(|place| *place = address);
    }

    pub(super) fn finish(self, trail: Option<&mut Trail>, table: Addresses<'_>) {
        let Some(trail) = trail.filter(|_| self.starts.len() > 1) else { return };
        let ends = self.starts[1..].iter().chain([&trail.passed]);
        let runs = self.starts.iter().zip(ends).map(|(&start, &end)| start..end);
        let mut runs: Vec<_> = indices(&mut self.addresses.into_iter(), table).into_iter().zip(runs).collect();
        runs.sort_by_key(|&(index, _)| index);
        trail.reorder(&runs.into_iter().map(|(_, run)| run).filter(|run| !run.is_empty()).collect::<Vec<_>>());
    }
}

/// Where a map has put the positions that it has passed.
#[derive(Clone, Default)]
pub struct Trail {
    passed: usize,
    /// For each position of the result, when it was passed. Those beyond the end have not moved.
    origins: Vec<usize>,
}

impl Trail {
    #[inline]
    pub(crate) fn pass(&mut self) {
        self.passed += 1;
    }

    /// Notes that the latest positions, which `runs` divide up, are in that order in the result.
    fn reorder(&mut self, runs: &[Range<usize>]) {
        if runs.is_sorted_by_key(|run| run.start) {
            return;
        }
        self.origins.extend(self.origins.len()..self.passed);
        let moved: Vec<_> = runs.iter().flat_map(|run| &self.origins[run.clone()]).copied().collect();
        self.origins.truncate(self.passed - moved.len());
        self.origins.extend(moved);
    }

    /// Takes what goes with each position from the order that they were passed in to that of the result.
    pub(crate) fn follow<X>(&self, items: &mut [X]) {
        // A permutation is a set of cycles. An entry is made to point at itself once it is in place.
        let mut origins = self.origins.clone();
        for start in 0..origins.len() {
            let mut place = start;
            while origins[place] != start {
                let origin = core::mem::replace(&mut origins[place], place);
                items.swap(place, origin);
                place = origin;
            }
            origins[place] = place;
        }
    }
}
