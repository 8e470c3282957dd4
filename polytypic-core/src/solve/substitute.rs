//! Replacing the variables in a term.
//!
//! A first pass plans what to build, so that a subterm with several uses is built once, and one with nothing to
//! replace is copied as `clone` would.

use alloc::vec::{IntoIter, Vec};

use crate::{
    base::{Memo, guard},
    traverse::{Address, Made, Part, PartRef, Uses},
    unify::Unify,
};

/// `term`, with what `replace` gives in the place of each variable. That goes on into the children of a replacement.
pub(super) fn substitute<'a, T: Unify>(
    term: PartRef<'a, T>,
    replace: impl FnMut(PartRef<'a, T>) -> Option<PartRef<'a, T>>,
) -> Part<T> {
    let mut planner = Planner { replace, steps: Vec::new(), changes: Memo::new(), uses: Uses::new() };
    planner.plan(term, false);
    build(&mut planner.steps.into_iter(), &mut planner.uses).into_part()
}

/// A part of the result. Those of its own parts follow if it `changes`, unless it has been planned before.
struct Planned<'a, T> {
    part: PartRef<'a, T>,
    changes: bool,
    counted: bool,
}

struct Planner<'a, T, F> {
    replace: F,
    steps: Vec<Planned<'a, T>>,
    changes: Memo<Address, bool>,
    uses: Uses<Address, T>,
}

impl<'a, T: Unify, F: FnMut(PartRef<'a, T>) -> Option<PartRef<'a, T>>> Planner<'a, T, F> {
    /// Returns whether the result will differ from `given`.
    fn plan(&mut self, given: PartRef<'a, T>, shared: bool) -> bool {
        guard!(self.plan(given, shared));
        let replacement = if given.is_var() { (self.replace)(given) } else { None };
        let (part, step) = (replacement.unwrap_or(given), self.steps.len());
        let key = self.changes.matters(shared || replacement.is_some()).then(|| part.identity());
        self.steps.push(Planned { part, changes: false, counted: key.is_some() });
        let changes = key.and_then(|key| self.changes.get(&key).copied()).unwrap_or_else(|| {
            let mut changes = false;
            part.each(|part, shared| changes |= self.plan(part, shared));
            key.into_iter().for_each(|key| self.changes.insert(key, changes));
            changes
        });
        if changes {
            self.steps[step].changes = true;
            key.into_iter().for_each(|key| _ = self.uses.note(key));
        } else {
            self.steps.truncate(step + 1);
        }
        changes || replacement.is_some()
    }
}

fn build<T: Unify>(steps: &mut IntoIter<Planned<'_, T>>, uses: &mut Uses<Address, T>) -> Made<T> {
    guard!(build(steps, uses));
    let Some(Planned { part, changes, counted }) = steps.next() else { unreachable!("each part has been planned") };
    if !changes {
        return part.duplicate().into();
    }
    if counted { uses.take(&part.identity()) } else { Err(false) }.unwrap_or_else(|again| {
        let built = part.map(None, |_| build(steps, uses));
        if again { uses.keep(part.identity(), built) } else { built.into() }
    })
}
