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

/// A build without the feature can know such a type only by its name.
fn depends_on_a_feature(ty: Type) -> bool {
    const PATHS: [&str; 6] =
        ["smallvec::", "indexmap::", "std::collections::", "std::ffi::", "std::path::", "std::time::"];
    let is_in_path = |char: char| char.is_alphanumeric() || matches!(char, '_' | ':');
    ty.name().split(|char| !is_in_path(char)).any(|path| PATHS.iter().any(|start| path.starts_with(start)))
}

/// The answers so far.
#[derive(Default)]
pub(super) struct Optional(FastMap<TypeId, bool>);

impl Optional {
    /// Whether a leaf of this type is optional, if it is ignored or inside an ignored field.
    pub(super) fn includes(&mut self, ty: Type) -> bool {
        *self.0.entry(ty.id()).or_insert_with(|| depends_on_a_feature(ty))
    }
}

/// Whether any value of a type has an optional field.
pub(super) fn can_be_in(root: Type) -> bool {
    let (mut pending, mut seen) = (vec![(root, false)], FastMap::default());
    while let Some((ty, ignored)) = pending.pop() {
        let (inside, ignored) = match ty.kind() {
            _ if seen.insert((ty, ignored), ()).is_some() => continue,
            Kind::Leaf(leaf)
                if leaf.contents.is_none() && (ignored || leaf.is_ignored()) && depends_on_a_feature(ty) =>
            {
                return true;
            }
            Kind::Leaf(Leaf { contents: Some(contents), .. }) => (vec![contents.from_parts.ty], ignored),
            Kind::Leaf(leaf) => (leaf.stored(ignored).into_iter().collect(), ignored || leaf.is_ignored()),
            Kind::Data(data) => (data.field_types().concat(), ignored),
            Kind::Collection(collection) => (collection.entry.to_vec(), ignored),
            Kind::Pointer(target) => (vec![target], ignored),
            Kind::Scalar(_) => continue,
        };
        pending.extend(inside.into_iter().map(|ty| (ty, ignored)));
    }
    false
}
