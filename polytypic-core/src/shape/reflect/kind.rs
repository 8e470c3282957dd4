//! The kinds of type, and what there is to know of each.

use core::{any::Any, cmp::Ordering, fmt, hash::Hasher, ops::RangeInclusive};

use crate::shape::reflect::{Contents, Description, Owned, Type, Value};

/// What sort of type a type is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Kind {
    /// A number, character, string or `bool`.
    Scalar(ScalarKind),
    /// A derived type, tuple, `Option` or `Result`.
    Data(Data),
    /// A list, array, set or map.
    Collection(Collection),
    /// A pointer, whose one field is its target.
    Pointer(Type),
    /// An `opaque`, `ignore` or `var` field, or a type declared a leaf.
    Leaf(Leaf),
}

impl Kind {
    /// The order of `#[derive(Ord)]`, for the constructors with these indices.
    #[inline]
    pub(crate) fn order_constructors(&self, left: usize, right: usize) -> Ordering {
        match self {
            Self::Data(data) if !data.discriminants.is_empty() => data.rank(left).cmp(&data.rank(right)),
            _ => left.cmp(&right),
        }
    }
}

/// Which scalar a type is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ScalarKind {
    /// `bool`
    Bool,
    /// `char`
    Char,
    /// An unsigned integer.
    Unsigned {
        /// Its width.
        bits: u32,
    },
    /// A signed integer.
    Signed {
        /// Its width.
        bits: u32,
    },
    /// `f32`
    F32,
    /// `f64`
    F64,
    /// Any string.
    Str,
}

/// The value of a scalar. Integers are widened.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
#[non_exhaustive]
pub enum Scalar<'a> {
    /// A `bool`.
    Bool(bool),
    /// A `char`.
    Char(char),
    /// Any unsigned integer.
    Unsigned(u128),
    /// Any signed integer.
    Signed(i128),
    /// An `f32`.
    F32(f32),
    /// An `f64`.
    F64(f64),
    /// Any string.
    Str(&'a str),
}

/// A sum of products.
///
/// ```
/// use polytypic::reflect::{Kind, Type};
///
/// let Kind::Data(data) = Type::of::<Option<char>>().kind() else { panic!() };
/// assert_eq!(data.description().constructors()[1].name(), "Some");
/// assert!(data.field_types()[1][0].is::<char>());
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Data {
    description: &'static Description,
    pub(super) field_types: &'static [&'static [Type]],
    /// Each constructor's, if any is written out.
    discriminants: &'static [i128],
}

impl Data {
    #[doc(hidden)]
    pub const fn new(description: &'static Description, field_types: &'static [&'static [Type]]) -> Self {
        Self { description, field_types, discriminants: &[] }
    }

    #[doc(hidden)]
    #[must_use]
    pub const fn with_discriminants(self, discriminants: &'static [i128]) -> Self {
        Self { discriminants, ..self }
    }

    /// The constructor's place in the order of `#[derive(Ord)]`.
    pub(crate) fn rank(&self, constructor: usize) -> i128 {
        self.discriminants.get(constructor).copied().unwrap_or(constructor as i128)
    }

    /// The names of the type, its constructors and their fields.
    pub fn description(&self) -> &'static Description {
        self.description
    }

    /// For each constructor, the types of its fields.
    pub fn field_types(&self) -> &'static [&'static [Type]] {
        self.field_types
    }
}

/// Any number of entries. A value's fields are those of its entries, one entry after another.
///
/// ```
/// use polytypic::reflect::{Kind, Type};
///
/// let Kind::Collection(array) = Type::of::<[u8; 3]>().kind() else { panic!() };
/// assert_eq!(array.lengths, 3..=3);
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Collection {
    /// Whether it is a list, a set or a map.
    pub style: CollectionStyle,
    /// The types in one entry: an item, or a key and a value.
    pub entry: &'static [Type],
    /// How many entries there can be.
    pub lengths: RangeInclusive<usize>,
    /// Whether equal collections have their entries in the same order. Hash tables do not.
    pub ordered: bool,
}

impl Collection {
    #[inline]
    pub(crate) fn new(
        style: CollectionStyle,
        entry: &'static [Type],
        lengths: RangeInclusive<usize>,
        ordered: bool,
    ) -> Self {
        Self { style, entry, lengths, ordered }
    }
}

/// What a [`Collection`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CollectionStyle {
    /// A sequence or an array.
    List,
    /// Distinct keys.
    Set,
    /// Distinct keys, each with a value.
    Map,
}

/// What can be done with a value that is not looked into. Each method answers `None` if the leaf's
/// type lacks the trait.
///
/// ```
/// use std::{cmp::Ordering, time::Duration};
/// use polytypic::reflect::{Kind, Value};
///
/// let (short, long) = (Duration::from_secs(1), Duration::from_secs(2));
/// let Kind::Leaf(leaf) = Value::of(&short).kind() else { panic!() };
/// assert_eq!(leaf.order(Value::of(&short), Value::of(&long)), Some(Ordering::Less));
/// assert!(leaf.structure().is_none());
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Leaf {
    pub(crate) ignored: bool,
    pub(crate) has_default: bool,
    pub(crate) is_newer: bool,
    pub(crate) contents: Option<&'static Contents>,
    pub(crate) structure: Option<Type>,
    pub(crate) debug: fn(&dyn Any, &mut fmt::Formatter<'_>) -> Option<fmt::Result>,
    pub(crate) order: fn(&dyn Any, &dyn Any) -> Option<Ordering>,
    pub(crate) equal: fn(&dyn Any, &dyn Any) -> Option<bool>,
    pub(crate) hash: fn(&dyn Any, &mut dyn Hasher) -> bool,
    pub(crate) default: fn() -> Option<Owned>,
}

impl Leaf {
    /// Whether the field is marked `ignore`, and so must not be compared.
    pub fn is_ignored(&self) -> bool {
        self.ignored
    }

    /// The leaf's type as it is when not marked, if it implements [`Walk`](crate::Walk). A value built from it
    /// serves as the leaf.
    pub fn structure(&self) -> Option<Type> {
        self.structure
    }

    /// The structure, if the stored forms have it. In an ignored field they leave out a newer type, as version 1 did.
    pub(crate) fn stored(&self, in_ignored: bool) -> Option<Type> {
        self.structure.filter(|_| !(self.is_newer && (in_ignored || self.ignored)))
    }

    /// `value` seen through [`structure`](Self::structure).
    pub fn open<'a>(&self, value: Value<'a>) -> Option<Value<'a>> {
        self.structure.filter(|ty| ty.id() == value.ty.id()).map(|ty| Value { any: value.any, ty })
    }

    /// Calls the leaf's `Debug`.
    pub fn debug(&self, value: Value<'_>, f: &mut fmt::Formatter<'_>) -> Option<fmt::Result> {
        (self.debug)(value.any, f)
    }

    /// Calls the leaf's `PartialEq`.
    pub fn equal(&self, left: Value<'_>, right: Value<'_>) -> Option<bool> {
        (self.equal)(left.any, right.any)
    }

    /// Calls the leaf's `Ord`.
    pub fn order(&self, left: Value<'_>, right: Value<'_>) -> Option<Ordering> {
        (self.order)(left.any, right.any)
    }

    /// Calls the leaf's `Hash`.
    pub fn hash(&self, value: Value<'_>, state: &mut dyn Hasher) -> Option<()> {
        (self.hash)(value.any, state).then_some(())
    }

    /// Calls the leaf's `Default`.
    pub fn default(&self) -> Option<Owned> {
        (self.default)()
    }
}
