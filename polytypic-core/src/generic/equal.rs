//! Equality with the user's own cases.

use super::{
    hash::digest,
    requires::{self, requires},
};
use crate::{
    base::with_room,
    shape::{
        Nearest, Walk,
        reflect::{Kind, Value},
    },
};

/// `pequal`, with the answer that `case` gives for a pair of values, wherever it gives one.
///
/// The entries of hash tables are paired by their keys as they are, and then compared.
///
#[doc = example!(Term)]
/// use polytypic::{generic::equal_with, reflect::Value};
///
/// let ignoring_case = |a: Value, b: Value| {
///     Some(a.downcast_ref::<String>()?.eq_ignore_ascii_case(b.downcast_ref::<String>()?))
/// };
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
