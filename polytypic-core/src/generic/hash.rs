//! Hashing. `hash` is a visitor, which leaves hash tables and leaves to the function over `reflect` with which
//! `equal_with` finds a key's partner.

use core::{
    convert::Infallible,
    hash::{BuildHasher, Hash, Hasher},
};

use super::compare::Token;
use crate::{
    base::{guard, with_room},
    shape::{
        Context, Nearest, View, Visit, Walk, rank_of,
        reflect::{Kind, Leaf, Scalar, Value},
    },
};

/// Hashes a value so that values which are `pequal` hash alike. A leaf that is not `Hash` is left out.
///
#[doc = example!(Expr)]
/// use std::hash::{DefaultHasher, Hasher};
///
/// let hash = |e| { let mut state = DefaultHasher::new(); polytypic::generic::hash(&e, &mut state); state.finish() };
/// assert_eq!(hash(neg(lit(0.0))), hash(neg(lit(-0.0))));
/// assert_ne!(hash(neg(lit(0.0))), hash(lit(0.0)));
/// ```
pub fn hash<T: Walk + 'static>(value: &T, state: &mut impl Hasher) {
    let Ok(()) = Feeder { state, leaves: Nearest::default() }.visit::<T::View, T>(value);
}

struct Feeder<'h, H> {
    state: &'h mut H,
    leaves: Nearest,
}

impl<H: Hasher> Feeder<'_, H> {
    /// A view's own hash tells NaNs apart, which `compare` does not, and has only the ends of a shared string.
    #[inline]
    fn atom<V: View<X>, X>(&mut self, x: &X) {
        match V::scalar(x) {
            Some(Scalar::F32(x)) => self.state.write_u64(rank_of(x.into())),
            Some(Scalar::F64(x)) => self.state.write_u64(rank_of(x)),
            Some(Scalar::Str(x)) => x.hash(self.state),
            _ => V::hash(x, self.state),
        }
    }
}

impl<H> Context for Feeder<'_, H> {
    type Error = Infallible;
}

impl<'a, H: Hasher> Visit<'a, 'static> for Feeder<'_, H> {
    #[inline]
    fn visit<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<(), Infallible> {
        if V::NESTS {
            guard!(self.visit::<V, X>(x));
        }
        if const { V::FACTS.leaf.is_some() } {
            if let Kind::Leaf(leaf) = V::kind() {
                feed_leaf(&leaf, Value::viewed::<V, X>(x), self.leaves, self.state);
            }
        } else if const { !V::FACTS.ordered } {
            feed(Value::viewed::<V, X>(x), self.leaves, self.state);
        } else if const { V::FACTS.is_atom() } {
            self.atom::<V, X>(x);
        } else {
            if const { !V::FACTS.sole } {
                V::hash(x, self.state);
            }
            if const { Nearest::has_any(V::LEAF_HASHES) } {
                return V::each(&mut Feeder { state: self.state, leaves: self.leaves.inside(V::LEAF_HASHES) }, x);
            }
            return V::each(self, x);
        }
        Ok(())
    }
}

#[inline]
fn feed_leaf(leaf: &Leaf, value: Value<'_>, leaves: Nearest, state: &mut dyn Hasher) {
    if !leaf.is_ignored() && leaf.hash(value, state).is_none() {
        leaves.hash(value.as_any(), state);
    }
}

fn feed(value: Value<'_>, leaves: Nearest, mut state: &mut dyn Hasher) {
    let leaves = leaves.inside(value.ty().leaf_hashes());
    with_room(|| match value.kind() {
        Kind::Scalar(_) => value.scalar().map(Token::from).hash(&mut state),
        Kind::Leaf(leaf) => feed_leaf(&leaf, value, leaves, state),
        Kind::Collection(collection) if !collection.ordered => {
            let fields = value.fields();
            let entries = fields.chunks(collection.entry.len()).map(|entry| digest(entry, leaves));
            state.write_u64(entries.fold(0, u64::wrapping_add));
        }
        _ => {
            let fields = value.fields();
            (value.constructor(), fields.len()).hash(&mut state);
            fields.into_iter().for_each(|field| feed(field, leaves, state));
        }
    });
}

pub(super) fn digest(values: &[Value<'_>], leaves: Nearest) -> u64 {
    let mut state = foldhash::quality::FixedState::default().build_hasher();
    values.iter().for_each(|&value| feed(value, leaves, &mut state));
    state.finish()
}
