//! Write one function for all types: look at any value, and build one, without knowing its type.
//!
//! A *consumer* takes a [`Value`] and matches on its [`Kind`]. A *producer* takes a [`Type`] and
//! returns an [`Owned`]. Either gives particular types a case of their own by testing for them
//! first. The functions in [`generic`](crate::generic) are written this way.
//!
//! ```
//! use polytypic::{prelude::*, reflect::Value, with_stack};
//!
//! /// The total length of the strings in a value.
//! fn text_len(value: Value<'_>) -> usize {
//!     match value.downcast_ref::<String>() {
//!         Some(text) => text.len(),
//!         None => with_stack(|| value.fields().into_iter().map(text_len).sum()),
//!     }
//! }
//!
//! #[derive(Regular)]
//! struct Folder { name: String, inside: Vec<Folder> }
//!
//! let docs = Folder { name: "docs".into(), inside: vec![] };
//! assert_eq!(text_len(Value::of(&Folder { name: "home".into(), inside: vec![docs] })), 8);
//! ```

mod arguments;
mod contents;
mod describe;
mod kind;
pub(crate) mod tables;

use alloc::{boxed::Box, vec::Vec};
use core::{
    any::{Any, TypeId},
    convert::Infallible,
    fmt,
    hash::{Hash, Hasher},
};

use self::arguments::Arguments;
#[cfg(feature = "proptest")]
pub(crate) use self::contents::Draws;
pub(crate) use self::contents::{Contents, Notation, Proxy, Samples};
pub use self::describe::{Constructor, Description, Field, Style, describe};
pub use self::kind::{Collection, CollectionStyle, Data, Kind, Leaf, Scalar, ScalarKind};
use crate::base::with_room_for;
use crate::shape::{Allocation, Context, FreeAndCopy, Holding, LeafHashes, Ptr, View, Visit, Walk, Whole, view_id};

/// A type, as a value.
///
/// ```
/// use polytypic::reflect::{Owned, Scalar, Type};
///
/// let seven = Type::of::<u8>().build_scalar(Scalar::Unsigned(7)).unwrap();
/// let some = Type::of::<Option<u8>>().build(1, vec![seven]).unwrap();
/// assert_eq!(some.downcast::<Option<u8>>(), Some(Some(7)));
/// ```
#[derive(Clone, Copy)]
pub struct Type(&'static Methods);

struct Methods {
    id: fn() -> TypeId,
    name: fn() -> &'static str,
    view: fn() -> TypeId,
    kind: fn() -> Kind,
    buildable: bool,
    is_newer: bool,
    has_own_bounds: bool,
    leaf_hashes: LeafHashes,
    variant: fn(&dyn Any) -> usize,
    allocation: fn(&dyn Any) -> Option<Allocation>,
    scalar: fn(&dyn Any) -> Option<Scalar<'_>>,
    fields: for<'a> fn(&'a dyn Any) -> Vec<Value<'a>>,
    construct: fn(&mut Arguments<'_>) -> Option<Owned>,
    free: fn(Box<dyn Any>),
}

impl Type {
    /// The type `T`.
    pub const fn of<T: Walk + 'static>() -> Self {
        Self::viewed::<T::View, T>()
    }

    #[doc(hidden)]
    pub const fn viewed<V: View<X>, X: 'static>() -> Self {
        Self(
            &const {
                Methods {
                    id: TypeId::of::<X>,
                    name: core::any::type_name::<X>,
                    view: view_id::<V, X>,
                    kind: V::kind,
                    buildable: !matches!(V::FACTS.holding, Holding::Borrowed),
                    is_newer: V::FACTS.is_newer,
                    has_own_bounds: V::FACTS.has_own_bounds,
                    leaf_hashes: V::LEAF_HASHES,
                    variant: |x| x.downcast_ref().map_or(0, V::variant),
                    allocation: if V::COUNTED { |x| V::allocation(x.downcast_ref()?) } else { |_| None },
                    scalar: |x| V::scalar(x.downcast_ref()?),
                    fields: |x| {
                        let mut fields = Fields(Vec::new());
                        let _ = x.downcast_ref().map(|x| V::each(&mut fields, x));
                        fields.0
                    },
                    construct: |arguments| with_room_for!(X, V::construct(arguments).map(Owned::viewed::<V, X>)),
                    free: |x| x.downcast::<X>().into_iter().for_each(Ptr::<Whole<V>>::free),
                }
            },
        )
    }

    /// Whether this is the type `T`.
    pub fn is<T: 'static>(self) -> bool {
        self.id() == TypeId::of::<T>()
    }

    /// The Rust type's id. A field marked as a leaf has the id of its type, but another kind.
    pub fn id(self) -> TypeId {
        (self.0.id)()
    }

    /// The Rust type's full name, for messages.
    pub fn name(self) -> &'static str {
        (self.0.name)()
    }

    /// What sort of type this is.
    pub fn kind(self) -> Kind {
        (self.0.kind)()
    }

    /// False for a reference.
    pub(crate) fn is_buildable(self) -> bool {
        self.0.buildable
    }

    /// [`Facts::is_newer`](crate::shape::Facts::is_newer)
    pub(crate) fn is_newer(self) -> bool {
        self.0.is_newer
    }

    /// [`Facts::has_own_bounds`](crate::shape::Facts::has_own_bounds)
    pub(crate) fn has_own_bounds(self) -> bool {
        self.0.has_own_bounds
    }

    /// The hashes of the declared leaves that the type's fields name.
    pub(crate) fn leaf_hashes(self) -> LeafHashes {
        self.0.leaf_hashes
    }

    /// Builds a value from its constructor's index (0 unless the kind is `Data`) and its fields.
    ///
    /// `None` if the fields do not fit, a key is repeated, or the type is a reference or a leaf.
    pub fn build(self, constructor: usize, fields: Vec<Owned>) -> Option<Owned> {
        self.build_with(constructor, fields, &|_| false)
    }

    /// The same, but a key `may_repeat` if that holds of its type.
    pub(crate) fn build_with(
        self,
        constructor: usize,
        fields: Vec<Owned>,
        may_repeat: &dyn Fn(Type) -> bool,
    ) -> Option<Owned> {
        let all_are = |types: &[Type], fields: &[Owned]| {
            types.len() == fields.len() && types.iter().zip(fields).all(|(ty, field)| ty.id() == field.ty.id())
        };
        let fits = match self.kind() {
            Kind::Data(data) => all_are(data.field_types.get(constructor)?, &fields),
            Kind::Pointer(target) => all_are(&[target], &fields),
            Kind::Collection(Collection { entry, lengths, .. }) => {
                lengths.contains(&(fields.len() / entry.len()))
                    && fields.chunks(entry.len()).all(|fields| all_are(entry, fields))
            }
            Kind::Scalar(_) | Kind::Leaf(_) => false,
        };
        fits.then(|| {
            (self.0.construct)(&mut Arguments { constructor, fields: fields.into_iter(), scalar: None, may_repeat })
        })?
    }

    /// Builds a scalar. `None` if the type cannot hold it.
    pub fn build_scalar(self, scalar: Scalar<'_>) -> Option<Owned> {
        let mut arguments =
            Arguments { constructor: 0, fields: Vec::new().into_iter(), scalar: Some(scalar), may_repeat: &|_| false };
        matches!(self.kind(), Kind::Scalar(_)).then(|| (self.0.construct)(&mut arguments))?
    }
}

/// Types are equal if they are the same Rust type, and any parts that are marked as leaves are marked by the same
/// declaration. Two declarations may give one leaf different stand-ins.
impl PartialEq for Type {
    fn eq(&self, other: &Self) -> bool {
        (self.0.view)() == (other.0.view)()
    }
}

impl Eq for Type {}

impl Hash for Type {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id().hash(state);
    }
}

impl fmt::Debug for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A reference to a value of any type. See the [module](self) for an example.
#[derive(Clone, Copy)]
pub struct Value<'a> {
    any: &'a dyn Any,
    ty: Type,
}

impl<'a> Value<'a> {
    /// Looks at `value`.
    pub fn of<T: Walk + 'static>(value: &'a T) -> Self {
        Self::viewed::<T::View, T>(value)
    }

    pub(crate) fn viewed<V: View<X>, X: 'static>(value: &'a X) -> Self {
        Self { any: value, ty: Type::viewed::<V, X>() }
    }

    pub(crate) fn as_any(self) -> &'a dyn Any {
        self.any
    }

    /// Where it points, if it is an `Rc` or `Arc` that has other owners.
    pub(crate) fn shared_address(self) -> Option<usize> {
        (self.ty.0.allocation)(self.any).filter(|allocation| allocation.shared).map(|allocation| allocation.address)
    }

    /// The value's type.
    pub fn ty(self) -> Type {
        self.ty
    }

    /// The kind of the value's type.
    pub fn kind(self) -> Kind {
        self.ty.kind()
    }

    /// The value, if it is a `T`.
    pub fn downcast_ref<T: 'static>(self) -> Option<&'a T> {
        self.any.downcast_ref()
    }

    /// The index of the value's constructor; 0 unless the kind is `Data`.
    pub fn constructor(self) -> usize {
        (self.ty.0.variant)(self.any)
    }

    /// The value, if it is a scalar.
    pub fn scalar(self) -> Option<Scalar<'a>> {
        (self.ty.0.scalar)(self.any)
    }

    /// The values directly inside this one, in order. Scalars and leaves have none.
    pub fn fields(self) -> Vec<Value<'a>> {
        (self.ty.0.fields)(self.any)
    }
}

struct Fields<'a>(Vec<Value<'a>>);

impl Context for Fields<'_> {
    type Error = Infallible;
}

impl<'a> Visit<'a, 'static> for Fields<'a> {
    fn visit<V: View<X>, X: 'static>(&mut self, x: &'a X) -> Result<(), Infallible> {
        self.0.push(Value::viewed::<V, X>(x));
        Ok(())
    }
}

/// An owned value of any type, which is dropped safely however deep it is. See [`Type`] for an example.
pub struct Owned {
    any: Box<dyn Any>,
    ty: Type,
}

impl Owned {
    /// Takes `value`.
    pub fn new<T: Walk + 'static>(value: T) -> Self {
        Self::viewed::<T::View, T>(value)
    }

    pub(crate) fn viewed<V: View<X>, X: 'static>(value: X) -> Self {
        Self { any: Box::new(value), ty: Type::viewed::<V, X>() }
    }

    /// Looks at the value.
    pub fn value(&self) -> Value<'_> {
        Value { any: &*self.any, ty: self.ty }
    }

    /// The value, if it is a `T`.
    pub fn downcast<T: 'static>(mut self) -> Option<T> {
        self.ty.is::<T>().then(|| self.release().downcast().ok().map(|value| *value))?
    }

    fn release(&mut self) -> Box<dyn Any> {
        struct Released;
        core::mem::replace(&mut self.any, Box::new(Released))
    }
}

impl Drop for Owned {
    fn drop(&mut self) {
        (self.ty.0.free)(self.release());
    }
}
