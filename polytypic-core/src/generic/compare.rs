//! Order. `compare` is a visitor. Cases, hash tables and stand-ins have only a [`Value`] to go by, and so have a
//! function over `reflect`.

use alloc::vec::Vec;
use core::cmp::Ordering;

use super::requires::{self, requires};
use crate::{
    base::{Room, guard, with_room},
    shape::{
        Compare, Context, Mismatch, Rank, View, Walk, rank_of,
        reflect::{Collection, Kind, Leaf, Scalar, Value},
        tied,
    },
};

/// A total order that agrees with `pequal`: that of `#[derive(Ord)]`, without the `ignore` fields.
///
/// Hash tables are compared as if sorted. A NaN, which `pequal` finds unequal to itself, is here
/// equal to every NaN and greater than every number.
///
#[doc = example!(Expr)]
/// use polytypic::generic::compare;
///
/// assert!(compare(&lit(2.5), &neg(lit(0.5))).is_lt());
/// assert!(compare(&neg(lit(2.5)), &neg(lit(0.5))).is_gt());
/// ```
pub fn compare<T: Walk + 'static>(left: &T, right: &T) -> Ordering {
    requires::<requires::Sorting, T>();
    match Room::open(|room| Ranker(room).compare::<T::View, T>(left, right)) {
        Ok(()) => Ordering::Equal,
        Err(order) => order,
    }
}

struct Ranker(Room);

impl Context for Ranker {
    type Error = Ordering;
}

impl Mismatch for Ranker {
    #[inline]
    fn mismatch() -> Ordering {
        Ordering::Equal
    }
}

impl<'a> Compare<'a, 'static> for Ranker {
    #[inline]
    fn compare<V: View<X>, X: 'static>(&mut self, x: &'a X, y: &'a X) -> Result<(), Ordering> {
        if V::NESTS {
            guard!(in self.0, self.compare::<V, X>(x, y));
        }
        V::order(x, y, self)
    }
}

impl Rank<'_> for Ranker {
    fn irregular(x: Value<'_>, y: Value<'_>) -> Result<(), Ordering> {
        tied(order(x, y, &mut |_, _| None))
    }
}

/// [`compare`], with the answer that `case` gives for a pair of values, wherever it gives one.
///
#[doc = example!(Expr)]
/// let order = polytypic::generic::compare_with(&lit("b"), &lit("aa"), |a, b| {
///     Some(a.downcast_ref::<&str>()?.len().cmp(&b.downcast_ref::<&str>()?.len()))
/// });
/// assert!(order.is_lt());
/// ```
pub fn compare_with<T: Walk + 'static>(
    left: &T,
    right: &T,
    mut case: impl FnMut(Value<'_>, Value<'_>) -> Option<Ordering>,
) -> Ordering {
    requires::<requires::Sorting, T>();
    order(Value::of(left), Value::of(right), &mut case)
}

type OrderCase<'c> = &'c mut dyn FnMut(Value<'_>, Value<'_>) -> Option<Ordering>;

fn order(left: Value<'_>, right: Value<'_>, case: OrderCase<'_>) -> Ordering {
    with_room(|| {
        case(left, right).unwrap_or_else(|| match left.kind() {
            Kind::Scalar(_) => left.scalar().map(Token::from).cmp(&right.scalar().map(Token::from)),
            Kind::Leaf(leaf) if leaf.is_ignored() => Ordering::Equal,
            Kind::Leaf(leaf) => order_leaves(&leaf, left, right, case),
            kind if left.constructor() != right.constructor() => {
                kind.order_constructors(left.constructor(), right.constructor())
            }
            _ => {
                let (ours, theirs) = (sorted_fields(left, case), sorted_fields(right, case));
                let mut pairs = ours.iter().zip(&theirs).map(|(&ours, &theirs)| order(ours, theirs, case));
                pairs.find(|order| order.is_ne()).unwrap_or(ours.len().cmp(&theirs.len()))
            }
        })
    })
}

/// A leaf without an order of its own has that of its stand-in, or of its structure as far as its own `==` agrees.
fn order_leaves(leaf: &Leaf, left: Value<'_>, right: Value<'_>, case: OrderCase<'_>) -> Ordering {
    leaf.order(left, right).unwrap_or_else(|| {
        if let Some((left, right)) = leaf.contents.and_then(|contents| (contents.key)(left).zip((contents.key)(right)))
        {
            return order(left.value(), right.value(), case);
        }
        let equal = leaf.equal(left, right);
        let Some((left, right)) = leaf.open(left).zip(leaf.open(right)).filter(|_| equal != Some(true)) else {
            return Ordering::Equal;
        };
        let structural = order(left, right, case);
        if structural.is_ne() || equal.is_none() {
            return structural;
        }
        // A derived `==` sees `ignore` fields, so they break the tie.
        let mut heeding_ignored = |left: Value<'_>, right: Value<'_>| {
            case(left, right).or_else(|| match left.kind() {
                Kind::Leaf(leaf) if leaf.is_ignored() => Some(order_leaves(&leaf, left, right, case)),
                _ => None,
            })
        };
        order(left, right, &mut heeding_ignored)
    })
}

/// The value's fields, with the entries of a hash table sorted by key.
pub(super) fn sorted_fields<'a>(value: Value<'a>, case: OrderCase<'_>) -> Vec<Value<'a>> {
    let fields = value.fields();
    let Kind::Collection(collection @ Collection { ordered: false, .. }) = value.kind() else {
        return fields;
    };
    let mut entries: Vec<_> = fields.chunks(collection.entry.len()).collect();
    entries.sort_by(|a, b| {
        a.iter().zip(*b).fold(Ordering::Equal, |so_far, (&a, &b)| so_far.then_with(|| order(a, b, case)))
    });
    entries.concat()
}

/// A scalar, in a form whose order is total.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Token<S> {
    Number(u128),
    Text(S),
}

impl<'a> From<Scalar<'a>> for Token<&'a str> {
    fn from(scalar: Scalar<'a>) -> Self {
        match scalar {
            Scalar::Bool(x) => Self::Number(x.into()),
            Scalar::Char(x) => Self::Number(x.into()),
            Scalar::Unsigned(x) => Self::Number(x),
            Scalar::Signed(x) => Self::Number(x.cast_unsigned() ^ 1 << 127),
            Scalar::F32(x) => Self::Number(rank_of(x.into()).into()),
            Scalar::F64(x) => Self::Number(rank_of(x).into()),
            Scalar::Str(x) => Self::Text(x),
        }
    }
}
