//! An item as a functor. Generators read this, and never look at a `syn::Type` again.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{DeriveInput, GenericParam, Ident, Path, WherePredicate};

use crate::{
    family::Member,
    tokens::{Scope, name_of, numbered, replace},
};

pub(crate) struct Item<'a> {
    pub(crate) input: &'a DeriveInput,
    /// The type with its parameters, in a form that is valid in expressions too.
    pub(crate) ty: TokenStream,
    pub(crate) scope: Scope,
    pub(crate) variants: Vec<Variant<'a>>,
    /// The types of the recursive group that the item mentions. The first is the item itself.
    pub(crate) members: Vec<Member>,
    /// In a family that borrows: the trait that tells members apart, and this one's constant in it.
    pub(crate) sight: Option<(Ident, Ident)>,
    /// The index in `scope.params` of the parameter that `pmap` maps.
    pub(crate) param: Option<usize>,
    /// The names of the parameters that are leaves, and so need not implement `Walk`.
    pub(crate) opaque_params: Vec<String>,
    pub(crate) var: Option<usize>,
    /// Whether anything is marked `var`, even wrongly.
    pub(crate) unifies: bool,
    pub(crate) borrow_only: bool,
    pub(crate) shared: bool,
    pub(crate) bound: Option<Vec<WherePredicate>>,
    pub(crate) derives: Vec<Path>,
    pub(crate) krate: Path,
}

pub(crate) struct Variant<'a> {
    /// `None` for a struct.
    pub(crate) name: Option<&'a Ident>,
    pub(crate) attrs: &'a [syn::Attribute],
    pub(crate) style: &'a syn::Fields,
    pub(crate) fields: Vec<Field<'a>>,
}

pub(crate) struct Field<'a> {
    pub(crate) source: &'a syn::Field,
    pub(crate) member: syn::Member,
    pub(crate) node: Node,
}

/// A type, and what it is to the functor.
#[derive(Clone)]
pub(crate) struct Node {
    /// As written, but with `Self` spelt out.
    pub(crate) ty: TokenStream,
    pub(crate) span: Span,
    /// The indices in `scope.params` of the type parameters that it mentions.
    pub(crate) params: Vec<usize>,
    pub(crate) form: Form,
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
    pub(crate) ignored: bool,
    /// Whether it holds the item itself.
    pub(crate) deep: bool,
    /// What `pmap` sees, if the leaf holds parameters where they can be mapped.
    pub(crate) inside: Option<Box<Node>>,
}

#[derive(Clone)]
pub(crate) struct Comp {
    pub(crate) container: Container,
    /// The type, with `__arg0`, `__arg1`, .. for the arguments.
    pub(crate) template: TokenStream,
    pub(crate) name: String,
    pub(crate) args: Vec<Node>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Container {
    Pointer {
        shared: bool,
    },
    /// A pointer to a slice.
    Slice {
        shared: bool,
    },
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

impl Comp {
    pub(crate) fn fill(&self, args: impl IntoIterator<Item = TokenStream>) -> TokenStream {
        let pairs: Vec<_> =
            args.into_iter().enumerate().map(|(i, arg)| (numbered("__arg", i).to_string(), arg)).collect();
        replace(&self.template, &pairs)
    }

    /// Whether a layer lists this table's entries, because there is recursion in its keys.
    pub(crate) fn is_listed(&self) -> bool {
        matches!(self.container, Container::Table { .. }) && self.args[0].is_recursive()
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
        self.descendants(false).into_iter().any(test)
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

    pub(crate) fn is_shared(&self) -> bool {
        use Container::{Pointer, Slice};
        matches!(self.form, Form::Comp(Comp { container: Pointer { shared: true } | Slice { shared: true }, .. }))
    }

    /// Whether it is spelt as a number is. No type of the user's is.
    pub(crate) fn is_primitive(&self) -> bool {
        matches!(self.form, Form::Scalar) && !self.ty.to_string().ends_with("String")
    }

    /// Whether a value could be deep, so that dropping it needs care.
    pub(crate) fn may_be_deep(&self) -> bool {
        self.any(|node| node.is_unknown() || matches!(node.form, Form::Member(_) | Form::Param(_) | Form::Leaf(_)))
    }
}

/// The first node of each type.
pub(crate) fn distinct<'n>(nodes: impl Iterator<Item = &'n Node>) -> Vec<&'n Node> {
    let mut seen = std::collections::HashSet::new();
    nodes.filter(|node| seen.insert((node.ty.to_string(), matches!(node.form, Form::Leaf(_))))).collect()
}

impl Variant<'_> {
    /// The path of this variant in the enum `ty`, or `ty` itself for a struct.
    pub(crate) fn path(&self, ty: &Ident) -> TokenStream {
        self.name.map_or_else(|| ty.to_token_stream(), |name| quote!(#ty::#name))
    }
}

impl Item<'_> {
    pub(crate) fn name(&self) -> &Ident {
        &self.input.ident
    }

    pub(crate) fn me(&self) -> &Member {
        &self.members[0]
    }

    pub(crate) fn roots(&self) -> impl Iterator<Item = &Node> {
        self.variants.iter().flat_map(|variant| &variant.fields).map(|field| &field.node)
    }

    pub(crate) fn nodes(&self, through_leaves: bool) -> impl Iterator<Item = &Node> {
        self.roots().flat_map(move |node| node.descendants(through_leaves))
    }

    /// The indices in `scope.params` of the type parameters.
    pub(crate) fn type_params(&self) -> Vec<usize> {
        (0..self.scope.params.len()).filter(|&i| matches!(self.scope.params[i], GenericParam::Type(_))).collect()
    }

    pub(crate) fn param_name(&self, index: usize) -> String {
        name_of(&self.scope.params[index])
    }

    /// The first field of each distinct type among those that pass `test`.
    pub(crate) fn distinct_roots(&self, test: impl Fn(&Node) -> bool) -> Vec<&Node> {
        distinct(self.roots().filter(|node| test(node)))
    }

    /// The distinct unknown types in the fields, apart from those inside others.
    pub(crate) fn outermost_unknown(&self) -> Vec<&Node> {
        fn unknown(node: &Node) -> Vec<&Node> {
            match &node.form {
                _ if node.is_unknown() => vec![node],
                Form::Comp(comp) => comp.args.iter().flat_map(unknown).collect(),
                _ => Vec::new(),
            }
        }
        distinct(self.roots().flat_map(unknown))
    }

    /// Whether a type mentions none of the item's generic parameters.
    pub(crate) fn is_closed(&self, node: &Node) -> bool {
        let mentioned = crate::tokens::names(&node.ty);
        !self.scope.params.iter().any(|param| mentioned.contains(&name_of(param)))
    }

    pub(crate) fn borrows(&self) -> bool {
        self.input.generics.lifetimes().next().is_some()
    }

    /// Whether a parameter is used where `pmap` could not change it.
    pub(crate) fn is_fixed(&self, param: usize) -> bool {
        let name = self.param_name(param);
        let unsized_bound = format!("{name} : ? Sized");
        self.scope
            .predicates
            .iter()
            .any(|predicate| predicate.to_string().replace(' ', "") == unsized_bound.replace(' ', ""))
            || self.nodes(true).any(|node| match &node.form {
                Form::Projection | Form::Named | Form::Leaf(Leaf { inside: None, .. }) => node.params.contains(&param),
                Form::Comp(comp) => crate::tokens::names(&comp.template).contains(&name),
                _ => false,
            })
    }

    /// Whether the operations on parameters need a code for this one.
    pub(crate) fn is_held(&self, param: usize) -> bool {
        !self.is_fixed(param) || self.nodes(true).any(|node| matches!(node.form, Form::Param(held) if held == param))
    }
}
