//! What the stored forms leave out of a type.

use alloc::vec;
use core::net::SocketAddr;

use crate::{
    base::FastMap,
    shape::reflect::{Kind, Leaf, Type},
};

/// Whether `test` holds of any type that the stored form of a `root` comes to. It is told whether that is inside
/// an ignored field, as the root may be.
fn any_stored(root: Type, in_ignored: bool, test: impl Fn(Type, bool) -> bool) -> bool {
    let mut pending = vec![(root, in_ignored)];
    let mut seen = FastMap::default();
    while let Some((ty, in_ignored)) = pending.pop() {
        if seen.insert((ty, in_ignored), ()).is_some() {
            continue;
        }
        if test(ty, in_ignored) {
            return true;
        }
        let (inside, in_ignored) = match ty.kind() {
            Kind::Leaf(Leaf { contents: Some(contents), .. }) => (vec![contents.from_parts.ty], in_ignored),
            Kind::Leaf(leaf) => (leaf.stored(in_ignored).into_iter().collect(), in_ignored || leaf.is_ignored()),
            Kind::Data(data) => (data.field_types().concat(), in_ignored),
            Kind::Collection(collection) => (collection.entry.to_vec(), in_ignored),
            Kind::Pointer(target) => (vec![target], in_ignored),
            Kind::Scalar(_) => continue,
        };
        pending.extend(inside.into_iter().map(|ty| (ty, in_ignored)));
    }
    false
}

/// The leaf that `ty` is, if that is in an ignored field or is one, and is stored only as its own type is.
fn ignored_leaf(ty: Type, in_ignored: bool) -> Option<Leaf> {
    let Kind::Leaf(leaf) = ty.kind() else { return None };
    (leaf.contents.is_none() && (in_ignored || leaf.is_ignored())).then_some(leaf)
}

/// Whether a type is `Walk` only under a Cargo feature. A build without the feature can know that only by its name.
pub(super) fn depends_on_a_feature(ty: Type) -> bool {
    const PATHS: [&str; 6] =
        ["smallvec::", "indexmap::", "std::collections::", "std::ffi::", "std::path::", "std::time::"];
    let is_in_path = |char: char| char.is_alphanumeric() || matches!(char, '_' | ':');
    ty.name().split(|char| !is_in_path(char)).any(|path| PATHS.iter().any(|start| path.starts_with(start)))
}

/// Whether a value of a type can have a field that one build writes and another leaves out.
pub(super) fn can_have_optional_fields(root: Type) -> bool {
    any_stored(root, false, |ty, in_ignored| ignored_leaf(ty, in_ignored).is_some() && depends_on_a_feature(ty))
}

/// Whether two different values of a type can be read back as one, because they differ only in what is left out.
pub(super) fn can_lose_a_part(root: Type, in_ignored: bool) -> bool {
    any_stored(root, in_ignored, |ty, in_ignored| match ignored_leaf(ty, in_ignored) {
        Some(leaf) => leaf.stored(in_ignored).is_none() || depends_on_a_feature(ty) || is_in_doubt(&leaf),
        None => in_ignored && !ty.is_buildable(),
    })
}

/// The same in the text form, which also leaves out the flow label of a socket's address.
pub(super) fn can_lose_a_part_in_text(root: Type, in_ignored: bool) -> bool {
    can_lose_a_part(root, in_ignored) || any_stored(root, in_ignored, |ty, _| ty.is::<SocketAddr>())
}

/// Whether version 1 has been written both with and without this leaf, if it is in an ignored field.
///
/// Its type's own bounds may hold only because a newer type is `Walk`. It is written now, and was not before that was so.
fn is_in_doubt(leaf: &Leaf) -> bool {
    leaf.structure().is_some_and(|ty| ty.has_own_bounds() && any_stored(ty, false, |ty, _| ty.is_newer()))
}

/// How a reader takes the leaves that are [in doubt](is_in_doubt).
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Doubts {
    /// As written, and it has met none.
    #[default]
    None,
    /// As written, and it may have met one. If it fails, it is worth trying again.
    Met,
    /// As left out.
    LeftOut,
}

impl Doubts {
    /// [`Leaf::stored`], in this reading.
    pub(super) fn stored(&mut self, leaf: &Leaf, in_ignored: bool) -> Option<Type> {
        let stored = leaf.stored(in_ignored)?;
        if stored.has_own_bounds() && (in_ignored || leaf.is_ignored()) {
            match self {
                // Finding out for sure is slow, and most input is read at the first try.
                Self::None | Self::Met => *self = Self::Met,
                Self::LeftOut if is_in_doubt(leaf) => return None,
                Self::LeftOut => {}
            }
        }
        Some(stored)
    }

    /// What `read` gives, in the first reading that succeeds. The error is that of the present form.
    pub(super) fn in_either_reading<T, E>(mut read: impl FnMut(&mut Self) -> Result<T, E>) -> Result<T, E> {
        let mut doubts = Self::None;
        read(&mut doubts).or_else(|error| match doubts {
            Self::Met => read(&mut Self::LeftOut).or(Err(error)),
            _ => Err(error),
        })
    }
}
