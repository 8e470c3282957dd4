//! Löh's type-indexed tries.

use alloc::{boxed::Box, collections::BTreeMap, vec, vec::Vec};
use core::fmt::{self, Debug};

use super::{
    compare::{Token, sorted_fields},
    requires::{Encoding, requires},
};
use crate::{
    base::FastMap,
    shape::{
        FreeAndCopy, Walk, Whole, copy,
        reflect::{Kind, Leaf, Scalar, Value},
    },
};

type Edge = Token<Box<str>>;
type Prefix = u64;

const ROOT: Prefix = 0;
const FIRST_STEP: Edge = Token::Number(0);

/// A map whose keys are values of any derived type, with no need of `Ord` or `Hash`.
///
/// It branches on a key's constructors and scalars, one after another, so keys share the work of
/// their common beginnings. It iterates in the order of [`compare`](super::compare). Keys that differ
/// only in `ignore` fields are the same key, and an `opaque` field is keyed by its structure.
///
#[doc = example!(Expr)]
/// let mut values = polytypic::generic::Trie::new();
/// assert_eq!(values.insert(neg(lit(1.5)), -1.5), None);
/// values.insert(lit(2.0), 0.0);
/// *values.get_mut(&lit(2.0)).unwrap() += 2.0;
///
/// assert_eq!(values.get(&neg(lit(1.5))), Some(&-1.5));
/// assert!(values.iter().eq([(&lit(2.0), &2.0), (&neg(lit(1.5)), &-1.5)]));
/// assert_eq!(values.remove(&lit(2.0)), Some(2.0));
/// assert_eq!((values.len(), values.is_empty()), (1, false));
/// ```
pub struct Trie<K: Walk, V> {
    /// All the branches, in one map so that nothing nests. No key's steps begin another's.
    branches: BTreeMap<(Prefix, Edge), Prefix>,
    entries: FastMap<Prefix, (K, V)>,
    states: Prefix,
}

/// The key's constructors and scalars in pre-order. Before each entry of a collection comes a 1, and
/// after the last a 0, so that a shorter one sorts first.
fn steps<K: Walk + 'static>(key: &K) -> impl Iterator<Item = Edge> {
    requires::<Encoding, K>();
    steps_of(Value::of(key))
}

fn steps_of(value: Value<'_>) -> impl Iterator<Item = Edge> {
    let mut pending = vec![Ok(value)];
    core::iter::from_fn(move || {
        loop {
            let value = match pending.pop()? {
                Ok(value) => value,
                Err(step) => return Some(step),
            };
            let fields = sorted_fields(value, &mut |_, _| None);
            match (value.kind(), value.scalar()) {
                (_, Some(scalar)) => return Some(step(scalar)),
                (Kind::Leaf(leaf), _) if leaf.is_ignored() => {}
                (Kind::Leaf(Leaf { contents: Some(contents), .. }), _) => {
                    let steps = (contents.key)(value).map(|key| steps_of(key.value()).collect::<Vec<_>>());
                    pending.extend(steps.into_iter().flatten().rev().map(Err));
                }
                (Kind::Leaf(leaf), _) => pending.extend(leaf.open(value).map(Ok)),
                (Kind::Collection(collection), _) => {
                    pending.push(Err(Token::Number(0)));
                    for entry in fields.rchunks(collection.entry.len()) {
                        pending.extend(entry.iter().rev().copied().map(Ok).chain([Err(Token::Number(1))]));
                    }
                }
                (kind, _) => {
                    pending.extend(fields.into_iter().rev().map(Ok));
                    if let Kind::Data(data) = kind
                        && data.field_types().len() > 1
                    {
                        return Some(step(Scalar::Signed(data.rank(value.constructor()))));
                    }
                }
            }
        }
    })
}

fn step(scalar: Scalar<'_>) -> Edge {
    match Token::from(scalar) {
        Token::Number(number) => Token::Number(number),
        Token::Text(text) => Token::Text(text.into()),
    }
}

impl<K: Walk + 'static, V> Trie<K, V> {
    /// An empty map.
    pub fn new() -> Self {
        Self { branches: BTreeMap::new(), entries: FastMap::default(), states: ROOT }
    }

    /// The number of keys.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are no keys.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    fn find(&self, key: &K) -> Option<Prefix> {
        steps(key).try_fold(ROOT, |state, step| self.branches.get(&(state, step)).copied())
    }

    fn next_states(&self, state: Prefix) -> impl DoubleEndedIterator<Item = Prefix> {
        self.branches.range((state, FIRST_STEP)..(state + 1, FIRST_STEP)).map(|(_, &next)| next)
    }

    /// The value of `key`.
    pub fn get(&self, key: &K) -> Option<&V> {
        self.entries.get(&self.find(key)?).map(|(_, value)| value)
    }

    /// The value of `key`, to be changed.
    pub fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        self.entries.get_mut(&self.find(key)?).map(|(_, value)| value)
    }

    /// Sets the value of `key`, and returns the one it had.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        let state = steps(&key).fold(ROOT, |state, step| {
            *self.branches.entry((state, step)).or_insert_with(|| {
                self.states += 1;
                self.states
            })
        });
        self.entries.insert(state, (key, value)).map(without_key)
    }

    /// Removes `key`, and returns its value.
    pub fn remove(&mut self, key: &K) -> Option<V> {
        let mut path = Vec::new();
        let end = steps(key).try_fold(ROOT, |state, step| {
            path.push((state, step));
            self.branches.get(path.last()?).copied()
        })?;
        while let Some(branch) = path.pop() {
            self.branches.remove(&branch);
            if self.next_states(branch.0).next().is_some() {
                break;
            }
        }
        self.entries.remove(&end).map(without_key)
    }

    /// The entries, in order of key.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        let mut pending = vec![ROOT];
        let states =
            core::iter::from_fn(move || pending.pop().inspect(|&state| pending.extend(self.next_states(state).rev())));
        states.filter_map(|state| self.entries.get(&state)).map(|(key, value)| (key, value))
    }
}

fn without_key<K: Walk, V>((key, value): (K, V)) -> V {
    Whole::<K::View>::free(key);
    value
}

impl<K: Walk, V> Drop for Trie<K, V> {
    fn drop(&mut self) {
        self.entries.drain().map(|(_, entry)| without_key(entry)).for_each(drop);
    }
}

impl<K: Walk, V: Clone> Clone for Trie<K, V> {
    fn clone(&self) -> Self {
        let entries =
            self.entries.iter().map(|(&state, (key, value))| (state, (copy::<Whole<K::View>, K>(key), value.clone())));
        Self { branches: self.branches.clone(), entries: entries.collect(), states: self.states }
    }
}

impl<K: Walk + 'static, V> Default for Trie<K, V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K: Walk + 'static, V> FromIterator<(K, V)> for Trie<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut trie = Self::new();
        entries.into_iter().for_each(|(key, value)| _ = trie.insert(key, value));
        trie
    }
}

impl<K: Walk + 'static, V: Debug> Debug for Trie<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter().map(|(key, value)| (Value::of(key), value))).finish()
    }
}
