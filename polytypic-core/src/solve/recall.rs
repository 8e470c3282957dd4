//! What a call remembers of the pairs that it has been through, so that a shared term is not unfolded.

use alloc::{collections::BTreeMap, vec::Vec};
use core::hash::Hash;

use super::{
    Clash, Related, Relation, Solvable, Theory,
    terms::{AnyRef, Terms},
};
use crate::base::FastMap;

/// Two terms, and the mode.
pub(super) type PairKey<T, Th> = ([<T as Solvable>::Key; 2], <Th as Theory<T>>::Mode);

pub(super) struct Recall<Key> {
    verdicts: FastMap<Key, Verdict>,
    /// The verdicts that were reached in an attempt, by the age of the state that they rest on.
    tentative: BTreeMap<usize, Vec<Key>>,
    /// How many pairs have been retried, and how often a verdict of `Deferred` has been relied on.
    pub(super) retries: usize,
    relied_on: usize,
}

#[derive(Clone, Copy)]
enum Verdict {
    Related,
    /// Provided that some deferred pairs are. It holds until the next retry, which might be of one of those.
    Deferred {
        retries: usize,
    },
    /// In a state of this age. That is enough for an attempt, which needs no explanation.
    Failed {
        age: usize,
    },
}

impl<Key> Default for Recall<Key> {
    fn default() -> Self {
        Self { verdicts: FastMap::default(), tentative: BTreeMap::new(), retries: 0, relied_on: 0 }
    }
}

impl<Key: Eq + Hash> Recall<Key> {
    /// Forgets what rests on a later state than the one of this age.
    pub(super) fn back_to(&mut self, age: usize) {
        for key in self.tentative.split_off(&(age + 1)).into_values().flatten() {
            self.verdicts.remove(&key);
        }
    }
}

impl<'a, T: Solvable, Th: Theory<T>> Relation<'a, T, Th> {
    /// Relates a pair unless that has been done. It is remembered only afterwards, or a cycle would count as solved.
    pub(super) fn once(
        &mut self,
        pair: [AnyRef<'a, T>; 2],
        mode: &Th::Mode,
        relate: impl FnOnce(&mut Self) -> Related,
    ) -> Related {
        let key = (pair.map(T::Terms::identity), mode.clone());
        let (age, failures, deferred) = (self.age(), self.failures.len(), self.deferrals());
        let recalled = self.recalled(&key, age);
        if T::Terms::ARE_IDS {
            self.grace.note(recalled.is_some());
        }
        if let Some(result) = recalled {
            return result;
        }
        let result = relate(self);
        // An error that has been gathered need not be found again.
        if self.gathering || result.is_ok() && self.failures.len() == failures {
            let retries = self.recall.as_ref().map_or(0, |recall| recall.retries);
            let (verdict, age) = (
                if self.deferrals() == deferred { Verdict::Related } else { Verdict::Deferred { retries } },
                self.age(),
            );
            self.remember(key, verdict, age);
        } else if let Some(age) = age {
            self.remember(key, Verdict::Failed { age }, Some(age));
        }
        result
    }

    fn recalled(&mut self, key: &PairKey<T, Th>, age: Option<usize>) -> Option<Related> {
        let recall = self.recall.as_mut()?;
        match *recall.verdicts.get(key)? {
            Verdict::Related => Some(Ok(())),
            Verdict::Deferred { retries } => (retries == recall.retries).then(|| recall.relied_on += 1).map(Ok),
            Verdict::Failed { age: then } => (age == Some(then)).then_some(Err(Clash)),
        }
    }

    fn remember(&mut self, key: PairKey<T, Th>, verdict: Verdict, age: Option<usize>) {
        let recall = self.recall.get_or_insert_default();
        if let Some(age) = age {
            recall.tentative.entry(age).or_default().push(key.clone());
        }
        recall.verdicts.insert(key, verdict);
    }

    /// The state's age, if this is in an attempt.
    fn age(&mut self) -> Option<usize> {
        self.attempting.then(|| self.mark().age())
    }

    /// It changes whenever a pair is deferred, or taken as related because one was.
    fn deferrals(&self) -> usize {
        self.agenda.len() + self.recall.as_ref().map_or(0, |recall| recall.relied_on)
    }
}
