//! What is inside a standard leaf, such as a `Duration`, or one with a stand-in, in terms of types that can be looked into.

use crate::shape::reflect::{Owned, Type, Value};

/// The ways to take such a leaf apart and put it together.
#[derive(Debug)]
pub struct Contents {
    /// All of a value, as it is encoded.
    pub(crate) parts: fn(Value<'_>) -> Option<Owned>,
    pub(crate) from_parts: Proxy,
    /// Something that is equal and ordered as the value is.
    pub(crate) key: fn(Value<'_>) -> Option<Owned>,
    pub(crate) samples: Samples,
    pub(crate) notation: Notation,
}

/// A type that stands for a leaf's, and the leaf that each of its values stands for, if any.
#[derive(Clone, Copy, Debug)]
pub struct Proxy {
    pub(crate) ty: Type,
    pub(crate) build: fn(Owned) -> Option<Owned>,
}

/// The values that are counted, listed and drawn at random.
#[derive(Clone, Copy, Debug)]
pub enum Samples {
    /// They are numbered from 0 to `last`, and the proxy is a `u128`.
    Numbered {
        last: u128,
        proxy: Proxy,
    },
    Like(Proxy),
    /// The same, unless there is a strategy to draw the proxy's values from.
    #[cfg(feature = "proptest")]
    Chosen(Proxy, Draws),
}

/// A user's strategy, if there is one.
#[cfg(feature = "proptest")]
pub type Draws = fn() -> Option<proptest::strategy::BoxedStrategy<Owned>>;

impl Samples {
    pub(crate) fn proxy(&self) -> &Proxy {
        match self {
            Self::Numbered { proxy, .. } | Self::Like(proxy) => proxy,
            #[cfg(feature = "proptest")]
            Self::Chosen(proxy, _) => proxy,
        }
    }
}

/// What a leaf's `Debug` prints, in terms of its parts.
#[derive(Clone, Copy, Debug)]
pub enum Notation {
    /// `5`
    Bare,
    /// `1..5`, `1..=5` or `5..=5 (exhausted)`
    Range,
    /// `1.5ms`
    Duration,
    /// `SystemTime { .. }`
    #[cfg(feature = "std-types")]
    SystemTime,
    /// `"a\xFF"`
    Bytes,
    /// One word, which this parses to the leaf itself.
    Word(fn(&str) -> Option<Owned>),
    /// The same, with or without `Number(..)` around it.
    #[cfg(feature = "serde_json")]
    Number(fn(&str) -> Option<Owned>),
    /// Its parts, which are printed in its place.
    Form,
}
