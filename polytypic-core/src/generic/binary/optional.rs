//! Fields that one build writes and another leaves out.
//!
//! An `ignore` field is written if its type implements `Walk`, and some types do only under a Cargo
//! feature. Such a field is *optional*, and the encoding says of each whether it is there.

use core::any::TypeId;

use crate::{base::FastMap, generic::omitted::depends_on_a_feature, shape::reflect::Type};

/// What an optional field takes up: bits of shape, bytes of contents, and optional fields, itself aside.
pub(super) type Extent = [usize; 3];

/// The answers so far.
#[derive(Default)]
pub(super) struct Optional(FastMap<TypeId, bool>);

impl Optional {
    /// Whether a leaf of this type is optional, if it is ignored or inside an ignored field.
    pub(super) fn includes(&mut self, ty: Type) -> bool {
        *self.0.entry(ty.id()).or_insert_with(|| depends_on_a_feature(ty))
    }
}
