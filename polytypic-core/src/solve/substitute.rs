//! Replacing the variables in a term.
//!
//! A first pass plans what to build, so that a subterm with several uses is built once, and one with nothing to
//! replace keeps its pointer, or is copied as `clone` would.

use alloc::vec::{IntoIter, Vec};

use crate::{
    base::{FastMap, guard},
    traverse::{Address, Made, Part, PartRef, Uses},
    unify::Unify,
};

/// `term`, with what `replace` gives in the place of each variable. That goes on into the children of a replacement.
pub(super) fn substitute<'a, T: Unify>(
    term: PartRef<'a, T>,
    replace: impl FnMut(PartRef<'a, T>) -> Option<PartRef<'a, T>>,
) -> Part<T> {
    let mut planner = Planner { replace, steps: Vec::new(), seen: FastMap::default(), uses: Uses::new() };
    planner.plan(term, false);
    build(&mut planner.steps.into_iter(), &mut planner.uses).instead_of(term)
}

/// A part of the result. Those of its own parts follow if it `changes`, unless it has been planned before.
struct Planned<'a, T> {
    part: PartRef<'a, T>,
    changes: bool,
    is_given: bool,
    counted: bool,
}

struct Planner<'a, T, F> {
    replace: F,
    steps: Vec<Planned<'a, T>>,
    /// Whether each shared part changes, and whether it has had more than one use.
    seen: FastMap<Address, (bool, bool)>,
    uses: Uses<Address, T>,
}

impl<'a, T: Unify, F: FnMut(PartRef<'a, T>) -> Option<PartRef<'a, T>>> Planner<'a, T, F> {
    /// Returns whether the result will differ from `given`.
    fn plan(&mut self, given: PartRef<'a, T>, shared: bool) -> bool {
        guard!(self.plan(given, shared));
        let replacement = if given.is_var() { (self.replace)(given) } else { None };
        let (part, step) = (replacement.unwrap_or(given), self.steps.len());
        let key = ((shared || replacement.is_some()) && !part.is_var()).then(|| part.identity());
        self.steps.push(Planned { part, changes: false, is_given: replacement.is_none(), counted: key.is_some() });
        let changes = key.and_then(|key| self.repeat(key)).unwrap_or_else(|| {
            let mut changes = false;
            part.each(|part, shared| changes |= self.plan(part, shared));
            self.seen.extend(key.map(|key| (key, (changes, false))));
            changes
        });
        if changes {
            self.steps[step].changes = true;
        } else {
            self.steps.truncate(step + 1);
        }
        changes || replacement.is_some()
    }

    /// If the part has been planned, notes another use of it, and says whether it changes.
    fn repeat(&mut self, key: Address) -> Option<bool> {
        let (changes, is_repeated) = self.seen.get_mut(&key)?;
        if *changes {
            if !core::mem::replace(is_repeated, true) {
                self.uses.note(key);
            }
            self.uses.note(key);
        }
        Some(*changes)
    }
}

fn build<T: Unify>(steps: &mut IntoIter<Planned<'_, T>>, uses: &mut Uses<Address, T>) -> Made<T> {
    guard!(build(steps, uses));
    let Some(Planned { part, changes, is_given, counted }) = steps.next() else {
        unreachable!("each part has been planned")
    };
    if !changes {
        return if is_given { Made::unchanged() } else { part.duplicate().into() };
    }
    if counted { uses.take(&part.identity()) } else { Err(false) }.unwrap_or_else(|again| {
        let built = part.map(None, |_| build(steps, uses));
        if again { uses.keep(part.identity(), built.into()) } else { built.into() }
    })
}
