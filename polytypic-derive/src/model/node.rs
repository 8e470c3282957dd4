//! A field's type, as a functor.

use proc_macro2::{Span, TokenStream};
use quote::quote;

use crate::tokens::{numbered, replace};

/// A type, and what it is to the functor.
#[derive(Clone)]
pub(crate) struct Node {
    /// As written, but with `Self` spelt out.
    pub(crate) ty: TokenStream,
    /// The same as text, to tell types apart by.
    pub(crate) text: String,
    pub(crate) span: Span,
    /// The index, among all the item's, of the field that it is in.
    pub(crate) field: usize,
    /// The indices in `scope.params` of the type parameters that it mentions.
    pub(crate) params: Vec<usize>,
    pub(crate) form: Form,
    /// Whether it is a whole field that is marked `sealed`.
    pub(crate) sealed: bool,
}

#[derive(Clone)]
pub(crate) enum Form {
    /// A number or a string, by its name. A type of the user's may have the same.
    Scalar,
    /// A type that the derive knows nothing of. Its `Walk` impl does.
    Named,
    /// An associated type of a parameter.
    Projection,
    /// A const argument, or a name that may be one.
    Value,
    Phantom,
    Param(usize),
    /// One of `Item::members`.
    Member(usize),
    Leaf(Leaf),
    Comp(Comp),
}

#[derive(Clone)]
pub(crate) struct Leaf {
    pub(crate) mark: Mark,
    /// The type that it is written `with`.
    pub(crate) stand_in: Option<TokenStream>,
    /// Whether it holds the item itself.
    pub(crate) deep: bool,
    /// What `pmap` sees, if the leaf holds parameters where they can be mapped.
    pub(crate) inside: Option<Box<Node>>,
}

/// Why a node is a leaf.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Mark {
    /// The item lists its type in `opaque(..)` or `with(..)`.
    Listed,
    /// Its type is the item's `id(..)`.
    Id,
    /// The field is a variable, or is written `with` a stand-in.
    Field,
    /// The field is `opaque`.
    Opaque,
    Ignored,
}

#[derive(Clone)]
pub(crate) struct Comp {
    pub(crate) container: Container,
    /// The type, with `__arg0`, `__arg1`, .. for the arguments.
    pub(crate) template: TokenStream,
    pub(crate) name: String,
    /// Whether the library knows it only with a Cargo feature.
    pub(crate) optional: bool,
    pub(crate) args: Vec<Node>,
    pub(crate) namesake: Option<Namesake>,
}

/// What else a `Pin<Box<T>>` may be: a container of the user's, which has a box in it and stays in a layer. Only the
/// compiler knows what the name means, so generated code has both readings, and lets it choose.
#[derive(Clone)]
pub(crate) struct Namesake {
    /// The path of the library's private module.
    pub(crate) private: TokenStream,
    /// A constant that is true if it is the standard `Pin`.
    pub(crate) is_standard: TokenStream,
    /// The container, with `__arg0` for its argument.
    pub(crate) template: TokenStream,
    /// That argument.
    pub(crate) boxed: TokenStream,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Container {
    Pointer(Sharing),
    /// A pointer to a slice.
    Slice(Sharing),
    Tuple,
    /// With its length, if that is a literal.
    Array(Option<usize>),
    Table {
        hashed: bool,
    },
    /// `Vec`, `Option` and the like.
    Standard,
    /// A generic type of the user's, or an alias.
    Unknown,
}

/// How a pointer shares its target.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sharing {
    Never,
    /// Nor can it move the target unless that is `Unpin`.
    Pinned,
    /// A reference, or a `Cow`.
    Lent,
    Counted,
}

impl Comp {
    pub(crate) fn fill(&self, args: impl IntoIterator<Item = TokenStream>) -> TokenStream {
        let pairs: Vec<_> =
            args.into_iter().enumerate().map(|(i, arg)| (numbered("__arg", i).to_string(), arg)).collect();
        replace(&self.template, &pairs)
    }

    /// The type `standard`, unless this turns out to be a namesake, whose type `other` gives.
    pub(crate) fn either(&self, standard: TokenStream, other: impl FnOnce(&Namesake) -> TokenStream) -> TokenStream {
        let Some(namesake @ Namesake { private, is_standard, .. }) = &self.namesake else { return standard };
        let other = other(namesake);
        quote!(#private::Either<#is_standard, #standard, #other>)
    }

    /// The code of this pointer, from `code`, which would be that of a `Box`.
    pub(crate) fn pointer_code(&self, code: TokenStream) -> TokenStream {
        self.either(code.clone(), |_| quote!(__p::Compose1<#code>))
    }

    /// Whether a layer lists this table's entries, because there is recursion in its keys.
    pub(crate) fn is_listed(&self) -> bool {
        matches!(self.container, Container::Table { .. }) && self.args[0].is_recursive()
    }
}

impl Namesake {
    pub(crate) fn fill(&self, argument: TokenStream) -> TokenStream {
        replace(&self.template, &[("__arg0".to_owned(), argument)])
    }
}

impl Node {
    /// This node and those inside it. With `through_leaves`, also those that `pmap` sees in a leaf.
    pub(crate) fn descendants(&self, through_leaves: bool) -> Vec<&Node> {
        let below: &[Node] = match &self.form {
            Form::Comp(comp) => &comp.args,
            Form::Leaf(Leaf { inside: Some(inside), .. }) if through_leaves => std::slice::from_ref(inside),
            _ => &[],
        };
        std::iter::once(self).chain(below.iter().flat_map(|node| node.descendants(through_leaves))).collect()
    }

    pub(crate) fn any(&self, test: impl Fn(&Node) -> bool) -> bool {
        fn any(node: &Node, test: &dyn Fn(&Node) -> bool) -> bool {
            test(node) || matches!(&node.form, Form::Comp(comp) if comp.args.iter().any(|arg| any(arg, test)))
        }
        any(self, &test)
    }

    pub(crate) fn is_recursive(&self) -> bool {
        self.any(|node| matches!(node.form, Form::Member(_)))
    }

    pub(crate) fn is_generic(&self) -> bool {
        !self.params.is_empty()
    }

    /// Whether only the type's own `Walk` impl knows what it holds.
    pub(crate) fn is_unknown(&self) -> bool {
        matches!(self.form, Form::Named | Form::Projection | Form::Comp(Comp { container: Container::Unknown, .. }))
    }

    /// Whether it is a standard container that may yet not be `Walk`: a table, for its keys, or a very long tuple.
    pub(crate) fn has_conditions(&self) -> bool {
        let Form::Comp(Comp { container, args, .. }) = &self.form else { return false };
        matches!(container, Container::Table { .. }) || *container == Container::Tuple && args.len() > 12
    }

    pub(crate) fn is_optional(&self) -> bool {
        matches!(self.form, Form::Comp(Comp { optional: true, .. }))
    }

    pub(crate) fn sharing(&self) -> Option<Sharing> {
        match self.form {
            Form::Comp(Comp { container: Container::Pointer(sharing) | Container::Slice(sharing), .. }) => {
                Some(sharing)
            }
            _ => None,
        }
    }

    pub(crate) fn is_shared(&self) -> bool {
        matches!(self.sharing(), Some(Sharing::Lent | Sharing::Counted))
    }

    pub(crate) fn is_counted(&self) -> bool {
        self.sharing() == Some(Sharing::Counted)
    }

    /// Whether it is spelt as a number is. No type of the user's is.
    pub(crate) fn is_primitive(&self) -> bool {
        matches!(self.form, Form::Scalar) && !self.text.ends_with("String")
    }

    pub(crate) fn is_reference(&self) -> bool {
        self.text.starts_with('&')
    }

    /// Whether any of it is marked as a leaf, so that its view is not its type's own.
    pub(crate) fn is_marked(&self) -> bool {
        self.any(|node| matches!(node.form, Form::Leaf(_)))
    }

    pub(crate) fn mark(&self) -> Option<Mark> {
        if let Form::Leaf(leaf) = &self.form { Some(leaf.mark) } else { None }
    }

    pub(crate) fn stand_in(&self) -> Option<&TokenStream> {
        if let Form::Leaf(leaf) = &self.form { leaf.stand_in.as_ref() } else { None }
    }

    pub(crate) fn is_ignored(&self) -> bool {
        self.mark() == Some(Mark::Ignored)
    }

    /// What two nodes have in common if all generated code treats them alike.
    pub(crate) fn key(&self) -> (&str, Option<Mark>, bool, Option<String>) {
        (&self.text, self.mark(), self.sealed, self.stand_in().map(ToString::to_string))
    }

    /// Whether a value could be deep, so that dropping it needs care.
    pub(crate) fn may_be_deep(&self) -> bool {
        self.any(|node| node.is_unknown() || matches!(node.form, Form::Member(_) | Form::Param(_) | Form::Leaf(_)))
    }
}

/// The first node of each type.
pub(crate) fn distinct<'n>(nodes: impl Iterator<Item = &'n Node>) -> Vec<&'n Node> {
    let mut seen = std::collections::HashSet::new();
    nodes.filter(|node| seen.insert(node.key())).collect()
}
