//! Fields that one build writes and another leaves out.
//!
//! An `ignore` field is written if its type implements `Walk`, and some types do only under a Cargo
//! feature. Such a field is *optional*, and the encoding says of each whether it is there.

use alloc::vec;
use core::any::TypeId;

use crate::{
    base::FastMap,
    shape::reflect::{Kind, Leaf, Type},
};

/// What an optional field takes up: bits of shape, bytes of contents, and optional fields, itself aside.
pub(super) type Extent = [usize; 3];

/// The paths of the types that implement `Walk` only under a feature. A build without it can know them only by name.
const FEATURED: [&str; 6] =
    ["smallvec::", "indexmap::", "std::collections::", "std::ffi::", "std::path::", "std::time::"];
/// Those of the types that no build could look into when version 1 was fixed. It always leaves them out.
const NEWER: [&str; 4] = ["thin_vec::", "triomphe::", "serde_json::", "core::pin::"];

fn mentions(ty: Type, paths: &[&str]) -> bool {
    let is_in_path = |char: char| char.is_alphanumeric() || matches!(char, '_' | ':');
    ty.name().split(|char| !is_in_path(char)).any(|path| paths.iter().any(|start| path.starts_with(start)))
}

/// Whether this build looks into a leaf only because of a newer type. A `PhantomData` of one, say, was always `Walk`.
pub(super) fn is_newer_than_version_1(ty: Type, leaf: &Leaf) -> bool {
    let Some(structure) = leaf.structure().filter(|_| leaf.contents.is_none() && mentions(ty, &NEWER)) else {
        return false;
    };
    any_reached(structure, |ty, _| match ty.kind() {
        Kind::Leaf(Leaf { contents: None, .. }) => Some(false),
        _ => NEWER.iter().any(|path| ty.name().starts_with(path)).then_some(true),
    })
}

/// How a leaf is written, if it is ignored or inside an ignored field.
#[derive(Clone, Copy, Default)]
pub(super) struct Presence {
    /// Whether version 2 says if it is there.
    pub(super) is_optional: bool,
    /// Whether only version 2 can have it as this build writes it.
    pub(super) needs_version_2: bool,
    /// Whether version 1 has left it out, although this build would not.
    pub(super) is_newer: bool,
}

/// The answers so far.
#[derive(Default)]
pub(super) struct Optional(FastMap<TypeId, Presence>);

impl Optional {
    pub(super) fn presence(&mut self, ty: Type, leaf: &Leaf) -> Presence {
        *self.0.entry(ty.id()).or_insert_with(|| {
            let (is_featured, is_newer) = (mentions(ty, &FEATURED), is_newer_than_version_1(ty, leaf));
            Presence {
                is_optional: is_featured || mentions(ty, &NEWER),
                needs_version_2: is_featured || is_newer,
                is_newer,
            }
        })
    }
}

/// Whether any value of a type has an optional field.
pub(super) fn can_be_in(root: Type) -> bool {
    any_reached(root, |ty, ignored| {
        let is_marked =
            matches!(ty.kind(), Kind::Leaf(leaf) if leaf.contents.is_none() && (ignored || leaf.is_ignored()));
        (is_marked && (mentions(ty, &FEATURED) || mentions(ty, &NEWER))).then_some(true)
    })
}

/// Whether `test` holds of a type that `root` can have in it. It is told if that is in an ignored field, and the search
/// goes on into those for which it has no answer.
fn any_reached(root: Type, test: impl Fn(Type, bool) -> Option<bool>) -> bool {
    let (mut pending, mut seen) = (vec![(root, false)], FastMap::default());
    while let Some((ty, ignored)) = pending.pop() {
        let (inside, ignored) = match (test(ty, ignored), ty.kind()) {
            (Some(true), _) => return true,
            (Some(false), _) | (_, Kind::Scalar(_)) => continue,
            _ if seen.insert((ty, ignored), ()).is_some() => continue,
            (_, Kind::Leaf(Leaf { contents: Some(contents), .. })) => (vec![contents.from_parts.ty], ignored),
            (_, Kind::Leaf(leaf)) => (leaf.structure().into_iter().collect(), ignored || leaf.is_ignored()),
            (_, Kind::Data(data)) => (data.field_types().concat(), ignored),
            (_, Kind::Collection(collection)) => (collection.entry.to_vec(), ignored),
            (_, Kind::Pointer(target)) => (vec![target], ignored),
        };
        pending.extend(inside.into_iter().map(|ty| (ty, ignored)));
    }
    false
}
