//! Finding out where a failure is, on the way back up from it. None of this costs a call that succeeds anything.

use alloc::vec::Vec;
use core::hash::Hash;

use super::{
    Cause, Clash, Related, Relation, Solvable, SolveError, Theory,
    terms::{AnyRef, Handle, Terms},
};
use crate::base::{FastMap, guard};

/// An error whose terms have not been copied, since an attempt may yet discard it.
pub(super) struct Unrelated<'a, T: Solvable + 'a, E> {
    cause: Cause<T, E>,
    /// The pair, once the hook that failed has returned.
    pair: Option<[AnyRef<'a, T>; 2]>,
    /// From the pair out to the terms at `outermost`.
    path: Vec<usize>,
    outermost: Option<[T::Key; 2]>,
    /// Whether those are a deferred pair, where the path starts.
    pub(super) retried: bool,
}

impl<'a, T: Solvable, Th: Theory<T>> Relation<'a, T, Th> {
    #[cold]
    pub(super) fn note_failure(&mut self, cause: Cause<T, Th::Error>) -> Clash {
        if !self.nesting.has_given_up() {
            self.failures.push(Unrelated { cause, pair: None, path: Vec::new(), outermost: None, retried: false });
        }
        Clash
    }

    /// Forgets the failures from the `first` on, unless the call has given up.
    #[cold]
    pub(super) fn forget_failures(&mut self, first: usize) {
        if !self.nesting.has_given_up() {
            self.failures.truncate(first);
        }
    }

    /// Locates the failures from the `first` on, which came of relating the `given` terms, with these `tops`.
    #[cold]
    #[inline(never)]
    pub(super) fn report<H: Handle<AnyRef<'a, T>>>(
        &mut self,
        first: usize,
        result: Related,
        given: [H; 2],
        tops: [H; 2],
    ) -> Related {
        let (given, tops) = (given.map(H::part), tops.map(H::part));
        // While errors are gathered, an `Err` cannot have come from a pair further in.
        let explains = |last: &Unrelated<'a, T, Th::Error>| !self.gathering || last.pair.is_none();
        if result.is_err() && !self.failures[first..].last().is_some_and(explains) {
            self.note_failure(Cause::Clash);
        }
        if !self.gathering && !self.nesting.has_given_up() && self.failures.len() > first + 1 {
            // The hook went on after a failure. That one is reported, unless the hook has put its own in its place.
            let own = self.failures.pop_if(|last| last.pair.is_none());
            self.failures.truncate(first + usize::from(own.is_none()));
            self.failures.extend(own);
        }
        let mut steps = None;
        for failure in self.failures[first..].iter_mut().filter(|failure| !failure.retried) {
            match failure.pair {
                None => failure.pair = Some(tops),
                Some(_) => {
                    let steps = steps.get_or_insert_with(|| Steps::of(&self.terms, tops));
                    failure.path.extend(failure.outermost.and_then(|inner| steps.to(inner)));
                }
            }
            failure.outermost = Some(given.map(T::Terms::place));
        }
        if self.gathering { Ok(()) } else { Err(Clash) }
    }

    #[cold]
    pub(super) fn errors(&mut self, given: [AnyRef<'a, T>; 2]) -> Vec<SolveError<T, Th::Error>> {
        let failures = core::mem::take(&mut self.failures);
        let error = |Unrelated { cause, pair, mut path, retried, .. }| {
            let [left, right] = pair.unwrap_or(given).map(|term| {
                let resolved = self.bindings().is_shown_resolved(term);
                self.terms.shown(self.variables, term, resolved)
            });
            path.reverse();
            SolveError { cause, left, right, path, retried }
        };
        failures.into_iter().map(error).collect()
    }
}

/// The index of each pair of parts in a pair of terms. Links are not counted, but what is beyond them is.
struct Steps<Key> {
    indices: FastMap<[Key; 2], usize>,
    /// How many parts are beyond each pair of links.
    widths: FastMap<[Key; 2], usize>,
}

impl<Key: Copy + Eq + Hash> Steps<Key> {
    /// A rule may pair children in any way, so each is also paired with itself.
    fn of<'a, R: Terms<'a, Key = Key>>(terms: &R, [left, right]: [R::Any; 2]) -> Self {
        let mut steps = Self { indices: FastMap::default(), widths: FastMap::default() };
        for pair in [[left, right], [left, left], [right, right]] {
            steps.note(terms, pair, &mut 0);
            steps.widths.clear();
        }
        steps
    }

    fn note<'a, R: Terms<'a, Key = Key>>(&mut self, terms: &R, pair: [R::Any; 2], next: &mut usize) {
        guard!(self.note(terms, pair, next));
        let _ = terms.zip::<()>(pair, |left, right, _| {
            let (pair, first) = ([left, right], *next);
            if !R::is_link(left) {
                self.indices.entry(pair.map(R::place)).or_insert(first);
                *next = first.saturating_add(1);
            } else if let Some(&width) = self.widths.get(&pair.map(R::identity)) {
                *next = first.saturating_add(width);
            } else {
                self.note(terms, pair, next);
                self.widths.insert(pair.map(R::identity), *next - first);
            }
            Ok(())
        });
    }

    fn to(&self, [left, right]: [Key; 2]) -> Option<usize> {
        [[left, right], [right, left], [left, left], [right, right]]
            .iter()
            .find_map(|pair| self.indices.get(pair))
            .copied()
    }
}
