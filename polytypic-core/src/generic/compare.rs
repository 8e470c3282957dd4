//! Order, equality and hashing.

use alloc::vec::Vec;
use core::{
    cmp::Ordering,
    hash::{BuildHasher, Hash, Hasher},
};

use super::requires::{self, requires};
use crate::{
    base::with_room,
    shape::{
        Nearest, Walk,
        reflect::{Collection, Kind, Leaf, Scalar, Value},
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
    compare_with(left, right, |_, _| None)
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
            Kind::Data(data) if left.constructor() != right.constructor() => {
                data.rank(left.constructor()).cmp(&data.rank(right.constructor()))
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
        let float = |x: f64| {
            // Adding zero turns -0 into 0. Flipping bits makes their order that of the numbers.
            let bits = (x + 0.0).to_bits();
            let ordered = if x < 0.0 { !bits } else { bits | 1 << 63 };
            Self::Number(if x.is_nan() { u128::MAX } else { ordered.into() })
        };
        match scalar {
            Scalar::Bool(x) => Self::Number(x.into()),
            Scalar::Char(x) => Self::Number(x.into()),
            Scalar::Unsigned(x) => Self::Number(x),
            Scalar::Signed(x) => Self::Number(x.cast_unsigned() ^ 1 << 127),
            Scalar::F32(x) => float(x.into()),
            Scalar::F64(x) => float(x),
            Scalar::Str(x) => Self::Text(x),
        }
    }
}

/// `pequal`, with the answer that `case` gives for a pair of values, wherever it gives one.
///
/// The entries of hash tables are paired by their keys as they are, and then compared.
///
#[doc = example!(Term)]
/// use polytypic::{generic::equal_with, reflect::Value};
///
/// let ignoring_case = |a: Value, b: Value| Some(a.downcast_ref::<String>()?.eq_ignore_ascii_case(b.downcast_ref::<String>()?));
/// assert!(equal_with(&atom("laMBdA"), &atom("Lambda"), ignoring_case));
///
/// let ignoring_variables = |a: Value, _: Value| a.ty().is::<u32>().then_some(true);
/// assert!(equal_with(&app("f", [Var(0)]), &app("f", [Var(1)]), ignoring_variables));
/// ```
pub fn equal_with<T: Walk + 'static>(
    left: &T,
    right: &T,
    mut case: impl FnMut(Value<'_>, Value<'_>) -> Option<bool>,
) -> bool {
    requires::<requires::Equating, T>();
    equal(Value::of(left), Value::of(right), Nearest::default(), &mut case)
}

fn equal(
    left: Value<'_>,
    right: Value<'_>,
    leaves: Nearest,
    case: &mut dyn FnMut(Value<'_>, Value<'_>) -> Option<bool>,
) -> bool {
    let leaves = leaves.inside(left.ty().leaf_hashes());
    with_room(|| {
        case(left, right).unwrap_or_else(|| match left.kind() {
            Kind::Scalar(_) => left.scalar() == right.scalar(),
            Kind::Leaf(leaf) => {
                let opened = leaf.open(left).zip(leaf.open(right));
                let inside = || opened.is_some_and(|(left, right)| equal(left, right, leaves, case));
                leaf.is_ignored() || leaf.equal(left, right).unwrap_or_else(inside)
            }
            Kind::Collection(collection) if !collection.ordered => {
                let (ours, theirs, width) = (left.fields(), right.fields(), collection.entry.len());
                let (mut partners, hash) = (hashbrown::HashTable::new(), |entry: &&[_]| digest(&entry[..1], leaves));
                theirs.chunks(width).for_each(|entry| _ = partners.insert_unique(hash(&entry), entry, hash));
                // Several keys may be equal, if they differ only in `ignore` fields.
                ours.len() == theirs.len()
                    && ours.chunks(width).all(|entry| {
                        let fits = |other: &&[Value<'_>]| {
                            equal(entry[0], other[0], leaves, &mut |_, _| None)
                                && entry.iter().zip(*other).all(|(&a, &b)| equal(a, b, leaves, case))
                        };
                        partners.find_entry(hash(&entry), fits).map(|partner| partner.remove()).is_ok()
                    })
            }
            _ => {
                let (ours, theirs) = (left.fields(), right.fields());
                left.constructor() == right.constructor()
                    && ours.len() == theirs.len()
                    && ours.into_iter().zip(theirs).all(|(ours, theirs)| equal(ours, theirs, leaves, case))
            }
        })
    })
}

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
    feed(Value::of(value), Nearest::default(), state);
}

fn feed(value: Value<'_>, leaves: Nearest, mut state: &mut dyn Hasher) {
    let leaves = leaves.inside(value.ty().leaf_hashes());
    with_room(|| match value.kind() {
        Kind::Scalar(_) => value.scalar().map(Token::from).hash(&mut state),
        Kind::Leaf(leaf) if leaf.is_ignored() => {}
        Kind::Leaf(leaf) => leaf.hash(value, state).unwrap_or_else(|| leaves.hash(value.as_any(), state)),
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

fn digest(values: &[Value<'_>], leaves: Nearest) -> u64 {
    let mut state = foldhash::quality::FixedState::default().build_hasher();
    values.iter().for_each(|&value| feed(value, leaves, &mut state));
    state.finish()
}
