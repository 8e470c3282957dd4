//! Finding out where a failure is, on the way back up from it. A call that succeeds pays only for noting the pairs
//! that its hooks ask for.

use alloc::vec::Vec;

use super::{
    Cause, Clash, Related, Relation, Solvable, SolveError, Theory,
    steps::child_indices,
    terms::{AnyRef, Handle, Terms},
};

/// An error whose terms have not been copied, since an attempt may yet discard it.
pub(super) struct Unrelated<'a, T: Solvable + 'a, E> {
    cause: Cause<T, E>,
    /// The pair, once the hook that failed has returned.
    pair: Option<[AnyRef<'a, T>; 2]>,
    /// From the pair out to the one that has the index `outermost` in `Relation::related`.
    path: Vec<usize>,
    outermost: usize,
    /// Whether those are a deferred pair, where the path starts.
    pub(super) retried: bool,
}

/// How long a call's lists of `failures` and of `related` pairs were when it came to a pair.
#[derive(Clone, Copy)]
pub(super) struct ListLengths {
    pub(super) failures: usize,
    pub(super) related: usize,
}

impl<'a, T: Solvable, Th: Theory<T>> Relation<'a, T, Th> {
    #[inline(always)]
    pub(super) fn list_lengths(&self) -> ListLengths {
        ListLengths { failures: self.failures.len(), related: self.related.len() }
    }

    #[cold]
    pub(super) fn note_failure(&mut self, cause: Cause<T, Th::Error>) -> Clash {
        if !self.nesting.has_given_up() {
            self.failures.push(Unrelated { cause, pair: None, path: Vec::new(), outermost: 0, retried: false });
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

    /// Locates the failures since the `start`, which came of relating the `given` terms, with these `tops`.
    #[cold]
    #[inline(never)]
    pub(super) fn report<H: Handle<AnyRef<'a, T>>>(
        &mut self,
        start: ListLengths,
        result: Related,
        given: [H; 2],
        tops: [H; 2],
    ) -> Related {
        let (given, tops) = (given.map(H::part), tops.map(H::part));
        let first = start.failures;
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
                    let related = &self.related[start.related..];
                    let steps = steps.get_or_insert_with(|| child_indices(&self.terms, tops, related));
                    failure.path.extend(steps[failure.outermost - start.related]);
                }
            }
            failure.outermost = start.related;
        }
        self.related.truncate(start.related);
        self.related.push(given.map(T::Terms::place));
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
