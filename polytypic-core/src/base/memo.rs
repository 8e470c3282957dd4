//! Tables that keep a traversal from unfolding what is shared.

use core::hash::{Hash, Hasher};

/// A map for keys that users do not choose.
pub(crate) type FastMap<K, V> = hashbrown::HashMap<K, V, foldhash::fast::FixedState>;

/// A stored hash for a `HashTable`, which uses both ends of one.
#[inline]
pub(crate) fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// The last integer that a key hashes, or else `usize::MAX`. For a wrapper around an index, it is that index.
#[inline]
pub(crate) fn number_of(key: &impl Hash) -> usize {
    struct Last(u64);

    impl Hasher for Last {
        fn finish(&self) -> u64 {
            self.0
        }

        #[inline]
        fn write(&mut self, _: &[u8]) {
            self.0 = u64::MAX;
        }

        #[inline]
        fn write_u32(&mut self, number: u32) {
            self.0 = number.into();
        }

        #[inline]
        fn write_u64(&mut self, number: u64) {
            self.0 = number;
        }

        #[inline]
        fn write_usize(&mut self, number: usize) {
            self.0 = number as u64;
        }
    }

    let mut last = Last(u64::MAX);
    key.hash(&mut last);
    last.0.try_into().unwrap_or(usize::MAX)
}

/// A traversal starts to remember only once it has run for a while, which spares small terms the hashing.
pub(crate) struct Grace {
    steps: u64,
    /// The steps since the grace that were not remembered from before, less those that were.
    misses: i64,
}

impl Grace {
    const STEPS: u64 = 256;

    #[inline]
    pub(crate) fn new() -> Self {
        Self { steps: 0, misses: 0 }
    }

    /// Counts a step, and says whether to remember it.
    #[inline(always)]
    pub(crate) fn matters(&mut self, shared: bool) -> bool {
        self.steps += 1;
        shared && self.steps >= Self::STEPS
    }

    #[inline]
    pub(crate) fn is_over(&self) -> bool {
        self.steps >= Self::STEPS
    }

    /// For a traversal in which anything may be shared: says whether a step was remembered from before. Once several
    /// more were not than were, there is a new grace. Each of those is a new entry, so the steps stay linear in what is
    /// distinct, even if each grace lets a wide node pass whose children are all remembered.
    #[inline]
    pub(crate) fn note(&mut self, was_known: bool) {
        const ENOUGH: i64 = 8;
        self.misses += if was_known { -1 } else { 1 };
        if self.misses == ENOUGH {
            *self = Self::new();
        }
    }
}

/// Remembers what a traversal made of shared values.
pub(crate) struct Memo<K, V = ()> {
    grace: Grace,
    known: Option<FastMap<K, V>>,
}

impl<K: Hash + Eq, V> Memo<K, V> {
    #[inline]
    pub(crate) fn new() -> Self {
        Self { grace: Grace::new(), known: None }
    }

    /// Counts a step, and says whether to remember it.
    #[inline(always)]
    pub(crate) fn matters(&mut self, shared: bool) -> bool {
        self.grace.matters(shared)
    }

    #[inline]
    pub(crate) fn is_remembering(&self) -> bool {
        self.grace.is_over()
    }

    pub(crate) fn get(&self, key: &K) -> Option<&V> {
        self.known.as_ref()?.get(key)
    }

    pub(crate) fn insert(&mut self, key: K, value: V) {
        self.known.get_or_insert_default().insert(key, value);
    }
}

impl<K: Hash + Eq> Memo<K> {
    /// Counts a step, and says whether it was taken before.
    pub(crate) fn repeats(&mut self, shared: bool, key: impl FnOnce() -> K) -> bool {
        self.matters(shared) && self.known.get_or_insert_default().insert(key(), ()).is_some()
    }
}

/// The values that a comparison has found to agree, as a union-find. Remembering only pairs could take
/// quadratic time, on two terms that share in different places.
pub(crate) type Agreed<K> = Memo<K, K>;

impl<K: Hash + Eq + Copy> Agreed<K> {
    fn root(&mut self, mut key: K) -> Option<K> {
        loop {
            let parent = *self.get(&key)?;
            let grandparent = *self.get(&parent)?;
            if parent == grandparent {
                return Some(parent);
            }
            self.insert(core::mem::replace(&mut key, grandparent), grandparent);
        }
    }

    /// A value is not taken to agree even with itself until it has been compared, since a NaN does not.
    pub(crate) fn agree(&mut self, [left, right]: [K; 2]) -> bool {
        self.root(left).is_some_and(|root| self.root(right) == Some(root))
    }

    pub(crate) fn join(&mut self, keys: [K; 2]) {
        let [left, right] = keys.map(|key| self.root(key).unwrap_or(key));
        self.insert(right, right);
        self.insert(left, right);
    }

    /// Compares a pair, unless it has keys that are known to agree.
    #[inline]
    pub(crate) fn unless_known<E>(
        &mut self,
        keys: Option<[K; 2]>,
        compare: impl FnOnce(&mut Self) -> Result<(), E>,
    ) -> Result<(), E> {
        match keys {
            None => compare(self),
            Some(keys) if self.agree(keys) => Ok(()),
            Some(keys) => compare(self).inspect(|()| self.join(keys)),
        }
    }
}
