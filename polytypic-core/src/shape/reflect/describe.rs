//! What a type's declaration says, at run time.

use alloc::{format, string::String, vec, vec::Vec};

use crate::shape::{
    Walk,
    reflect::{Kind, Type},
};

/// Describes a derived type, or a standard sum or product. Other types have no constructors to
/// describe, and give `None`.
///
/// ```
/// use polytypic::prelude::*;
///
/// #[derive(Regular)]
/// enum List<A> { Nil, Cons { head: A, tail: Box<Self> } }
///
/// let list = polytypic::reflect::describe::<List<u8>>().unwrap();
/// assert_eq!(list.name(), "List");
/// assert_eq!(list.functor(), "Empty + Par * Rec");
/// assert_eq!(list.polynomial().unwrap(), "Ind[1, A]");
///
/// let cons = &list.constructors()[1];
/// assert_eq!((cons.name(), cons.degree()), ("Cons", Some(1)));
/// assert_eq!(cons.fields()[0].name(), Some("head"));
/// ```
pub fn describe<T: Walk + 'static>() -> Option<&'static Description> {
    match Type::of::<T>().kind() {
        Kind::Data(data) => Some(data.description()),
        _ => None,
    }
}

/// A type's name and constructors. See [`describe`] for an example.
#[derive(Debug)]
pub struct Description {
    name: &'static str,
    constructors: &'static [Constructor],
}

/// A variant of an enum, or the one constructor of a struct. See [`describe`] for an example.
#[derive(Debug)]
pub struct Constructor {
    name: &'static str,
    style: Style,
    fields: &'static [Field],
    /// Whether its one field, a collection, is printed with no parentheses around it.
    pub(crate) is_bare: bool,
}

/// How a constructor is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// `Name`
    Unit,
    /// `Name(a, b)`
    Tuple,
    /// `Name { a, b }`
    Named,
    /// `PhantomData<T>`
    Phantom,
}

/// A field of a constructor. See [`describe`] for an example.
#[derive(Debug)]
pub struct Field {
    name: &'static str,
    functor: &'static str,
    degree: Option<usize>,
    /// What the field holds besides recursion, as a product; empty if nothing.
    coefficient: &'static str,
}

impl Description {
    #[doc(hidden)]
    pub const fn new(name: &'static str, constructors: &'static [Constructor]) -> Self {
        Self { name, constructors }
    }

    /// The type's name, without its path or arguments. A tuple's is empty.
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// The constructors, in declaration order.
    pub const fn constructors(&self) -> &'static [Constructor] {
        self.constructors
    }

    /// The pattern functor in PolyP's notation, such as `Empty + Par * Rec`.
    pub fn functor(&self) -> String {
        let products = self.constructors.iter().map(|c| join(c.fields.iter().map(|f| f.functor), " * ", "Empty"));
        join(products, " + ", "Zero")
    }

    /// The type as one of Jay's inductive types: `Ind[A0, A1, ..]`, where `Ak` is what the
    /// constructors of degree `k` hold besides their children. `None` if a constructor has no degree.
    pub fn polynomial(&self) -> Option<String> {
        let mut terms: Vec<Vec<String>> = Vec::new();
        for constructor in self.constructors {
            let degree = constructor.degree()?;
            terms.resize(terms.len().max(degree + 1), vec![]);
            let factors = constructor.fields.iter().map(|f| f.coefficient).filter(|c| !c.is_empty());
            terms[degree].push(join(factors, " * ", "1"));
        }
        Some(format!("Ind[{}]", join(terms.iter().map(|sum| join(sum.iter(), " + ", "0")), ", ", "")))
    }
}

fn join(parts: impl Iterator<Item = impl AsRef<str>>, separator: &str, if_none: &str) -> String {
    let parts: Vec<_> = parts.map(|part| String::from(part.as_ref())).collect();
    if parts.is_empty() { if_none.into() } else { parts.join(separator) }
}

impl Constructor {
    pub(crate) const fn new(name: &'static str, style: Style, fields: &'static [Field]) -> Self {
        Self { name, style, fields, is_bare: false }
    }

    #[cfg(feature = "serde_json")]
    pub(crate) const fn bare(self) -> Self {
        Self { is_bare: true, ..self }
    }

    /// The constructor's name. A tuple's is empty.
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// How the constructor is written.
    pub const fn style(&self) -> Style {
        self.style
    }

    /// The fields, in declaration order.
    pub const fn fields(&self) -> &'static [Field] {
        self.fields
    }

    /// The number of recursive positions in the constructor's layer, or `None` if that varies, as it
    /// does with a `Vec` of children.
    pub fn degree(&self) -> Option<usize> {
        self.fields.iter().map(|field| field.degree).sum()
    }
}

impl Field {
    pub(crate) const fn new(
        name: &'static str,
        functor: &'static str,
        degree: Option<usize>,
        coefficient: &'static str,
    ) -> Self {
        Self { name, functor, degree, coefficient }
    }

    /// The field's name, unless it is a tuple's.
    pub const fn name(&self) -> Option<&'static str> {
        if self.name.is_empty() { None } else { Some(self.name) }
    }

    /// The field's part of the pattern functor, such as `Rec` or `Const String`.
    pub const fn functor(&self) -> &'static str {
        self.functor
    }
}
