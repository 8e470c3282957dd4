//! The standard types that the derive knows by name.
//!
//! A container needs a line here only if a layer or a bound depends on what it is: a pointer disappears from a
//! layer, and a table has bounds on its keys. Any other works as a user's generic type does.

use proc_macro2::TokenStream;

use crate::model::{Container, Sharing};

/// What a type's name, and its number of type arguments, say of it.
pub(super) enum Standard {
    Scalar,
    Phantom,
    Pointer(Sharing),
    /// Its argument may be a `Box`.
    Pin,
    /// A container, of which so many of the first arguments are walked.
    Container(Container, usize),
    /// Its argument is an array of its items.
    SmallVec,
    /// What is in it cannot be reached.
    Cell,
}

pub(super) fn named(name: &str, arguments: usize) -> Option<Standard> {
    Some(match (name, arguments) {
        ("bool" | "char" | "f32" | "f64" | "str" | "String", 0)
        | ("i8" | "i16" | "i32" | "i64" | "i128" | "isize", 0)
        | ("u8" | "u16" | "u32" | "u64" | "u128" | "usize", 0) => Standard::Scalar,
        ("PhantomData", 1) => Standard::Phantom,
        ("Box", 1) => Standard::Pointer(Sharing::Never),
        ("Pin", 1) => Standard::Pin,
        ("Rc" | "Arc", 1) => Standard::Pointer(Sharing::Counted),
        ("Cow", 1) => Standard::Pointer(Sharing::Lent),
        ("Vec" | "VecDeque" | "Option", 1) | ("Result", 2) => Standard::Container(Container::Standard, arguments),
        ("BTreeSet", 1) | ("BTreeMap", 2) => Standard::Container(Container::Table { hashed: false }, arguments),
        ("HashSet" | "IndexSet", 1 | 2) => Standard::Container(Container::Table { hashed: true }, 1),
        ("HashMap" | "IndexMap", 2 | 3) => Standard::Container(Container::Table { hashed: true }, 2),
        ("SmallVec", 1..) => Standard::SmallVec,
        ("RefCell" | "Mutex" | "RwLock" | "OnceCell" | "OnceLock" | "UnsafeCell", 1) => Standard::Cell,
        _ => return None,
    })
}

/// Whether the library can walk a container only with a Cargo feature that is off by default.
pub(super) fn is_optional(name: &str, template: &TokenStream) -> bool {
    matches!(name, "IndexMap" | "IndexSet" | "SmallVec") || template.to_string().contains("triomphe")
}

/// Whether a path to a type called `Pin` can only lead to the standard one.
pub(super) fn is_path_of_pin(path: &syn::Path) -> bool {
    path.segments.len() == 3 && ["std", "core"].iter().any(|name| path.segments[0].ident == name)
}
