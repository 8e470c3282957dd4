//! The states that a unifier or solver can go back to.

use alloc::vec::Vec;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A state that a [`Unifier`](crate::Unifier), which has an example, or a [`Solver`](crate::solve::Solver)
/// can go back to.
#[derive(Debug)]
#[must_use = "a snapshot should be given to `rollback_to` or `commit`"]
pub struct Snapshot {
    owner: usize,
    serial: u64,
}

/// The open snapshots, each with a `Mark` that says how to go back to it.
pub(crate) struct Snapshots<Mark> {
    /// Oldest first, and so in the order of their serial numbers.
    open: Vec<(Snapshot, Mark)>,
    /// Tells this unifier from all others, once it has made a snapshot.
    owner: Option<usize>,
    serial: u64,
}

impl<Mark> Snapshots<Mark> {
    pub(crate) fn new() -> Self {
        Self { open: Vec::new(), owner: None, serial: 0 }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    pub(crate) fn open(&mut self, mark: Mark) -> Snapshot {
        self.serial += 1;
        let snapshot = Snapshot { owner: *self.owner.get_or_insert_with(new_owner), serial: self.serial };
        self.open.push((Snapshot { ..snapshot }, mark));
        snapshot
    }

    /// Closes a snapshot and all newer ones, if it is one of these.
    pub(crate) fn close(&mut self, Snapshot { owner, serial }: Snapshot) -> Option<Mark> {
        let index = self.open.binary_search_by_key(&serial, |(open, _)| open.serial).ok()?;
        (self.open[index].0.owner == owner).then(|| self.open.drain(index..).next())?.map(|(_, mark)| mark)
    }
}

/// The snapshots that a clone makes are its own.
impl<Mark: Copy> Clone for Snapshots<Mark> {
    fn clone(&self) -> Self {
        let open = self.open.iter().map(|(snapshot, mark)| (Snapshot { ..*snapshot }, *mark)).collect();
        Self { open, owner: None, serial: self.serial }
    }
}

fn new_owner() -> usize {
    static OWNERS: AtomicUsize = AtomicUsize::new(0);
    #[cfg(target_has_atomic = "ptr")]
    return OWNERS.fetch_add(1, Relaxed);
    #[cfg(not(target_has_atomic = "ptr"))]
    return Some(OWNERS.load(Relaxed)).inspect(|owner| OWNERS.store(owner.wrapping_add(1), Relaxed)).unwrap_or(0);
}
