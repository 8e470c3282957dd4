//! An item as a functor. Generators read this, and never look at a `syn::Type` again.

mod member;
mod node;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{DeriveInput, GenericParam, Ident, Path, WherePredicate};

pub(crate) use self::{member::*, node::*};
use crate::tokens::{Scope, argument, name_of, names};

/// Which of the two was asked for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Derive {
    Regular,
    Walk,
}

pub(crate) struct Item<'a> {
    pub(crate) input: &'a DeriveInput,
    pub(crate) derive: Derive,
    /// The type with its parameters, in a form that is valid in expressions too.
    pub(crate) ty: TokenStream,
    pub(crate) scope: Scope,
    pub(crate) variants: Vec<Variant<'a>>,
    /// For each field, the indices of its variant and of itself in that.
    pub(crate) fields: Vec<(usize, usize)>,
    /// For each distinct type of field, the first field that has it, and how many do.
    pub(crate) slots: Vec<(usize, usize)>,
    /// The types of the recursive group that the item mentions. The first is the item itself.
    pub(crate) members: Vec<Member>,
    /// In a family that borrows: the trait that tells members apart, and this one's constant in it.
    pub(crate) sight: Option<(Ident, Ident)>,
    /// The index in `scope.params` of the parameter that `pmap` maps.
    pub(crate) param: Option<usize>,
    /// The types that are leaves wherever they occur, with their stand-ins.
    pub(crate) listed: Vec<(TokenStream, Option<TokenStream>)>,
    /// The names of the user's shared pointers.
    pub(crate) pointers: Vec<Ident>,
    /// The type that stands for a child, if the item is a node in a store.
    pub(crate) id: Option<TokenStream>,
    /// Whether its layer is such a node.
    pub(crate) arena: bool,
    /// Whether it is in a family that has something deprecated in it.
    pub(crate) has_deprecated_relative: bool,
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
    /// How a message names it.
    pub(crate) place: String,
    /// The index of its type in `Item::slots`.
    pub(crate) slot: usize,
    pub(crate) node: Node,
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

    /// The attributes of the item, of its variants and of its fields.
    pub(crate) fn all_attributes(&self) -> impl Iterator<Item = &syn::Attribute> {
        let fields = self.variants.iter().flat_map(|variant| &variant.fields).flat_map(|field| &field.source.attrs);
        self.input.attrs.iter().chain(self.variants.iter().flat_map(|variant| variant.attrs)).chain(fields)
    }

    pub(crate) fn has_deprecated_part(&self) -> bool {
        self.all_attributes().any(|attr| attr.path().is_ident("deprecated"))
    }

    /// Whether its layer has its own children.
    pub(crate) fn is_in_own_layer(&self) -> bool {
        self.me().is_sort && self.me().sorts.contains(self.name())
    }

    pub(crate) fn field(&self, index: usize) -> &Field<'_> {
        let (variant, field) = self.fields[index];
        &self.variants[variant].fields[field]
    }

    /// The first field of each distinct type.
    pub(crate) fn slots(&self) -> impl Iterator<Item = &Node> {
        self.slots.iter().map(|&(first, _)| &self.field(first).node)
    }

    /// The nodes of those.
    pub(crate) fn nodes(&self, through_leaves: bool) -> impl Iterator<Item = &Node> {
        self.slots().flat_map(move |node| node.descendants(through_leaves))
    }

    /// The indices in `scope.params` of the type parameters.
    pub(crate) fn type_params(&self) -> Vec<usize> {
        (0..self.scope.params.len()).filter(|&i| matches!(self.scope.params[i], GenericParam::Type(_))).collect()
    }

    pub(crate) fn param_name(&self, index: usize) -> String {
        name_of(&self.scope.params[index])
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
        distinct(self.slots().flat_map(unknown))
    }

    /// Whether a type mentions none of the item's generic parameters.
    pub(crate) fn is_closed(&self, node: &Node) -> bool {
        let mentioned = names(&node.ty);
        !self.scope.params.iter().any(|param| mentioned.contains(&name_of(param)))
    }

    pub(crate) fn var_field(&self) -> Option<&Node> {
        self.var.map(|index| &self.variants[index].fields[0].node)
    }

    /// Whether it has variables or opaque parameters.
    pub(crate) fn is_term(&self) -> bool {
        self.var.is_some() || !self.opaque_params.is_empty()
    }

    /// `where Item: 'lifetime`, unless that goes without saying. Functions with the same bounds share the
    /// compiler's caches, so leaving it out makes a large tree quicker to check.
    pub(crate) fn outlives(&self, lifetime: &TokenStream) -> Option<TokenStream> {
        let ty = &self.ty;
        (!self.scope.params.is_empty()).then(|| quote!(where #ty: #lifetime))
    }

    /// The bounds, such as `T: 'a`, that the references among these `nodes` imply. The compiler infers them for the item,
    /// but not for a layer that has no such reference, or for an impl that names only the layer.
    pub(crate) fn implied_bounds<'n>(&self, nodes: impl Iterator<Item = &'n Node>) -> Vec<TokenStream> {
        let mut bounds = Vec::new();
        for node in nodes.filter(|node| node.sharing() == Some(Sharing::Lent)) {
            let Form::Comp(Comp { template, args, .. }) = &node.form else { continue };
            let mut lifetimes = self.input.generics.lifetimes().map(|param| &param.lifetime);
            let Some(lifetime) = lifetimes.find(|lifetime| names(template).contains(&lifetime.to_string())) else {
                continue;
            };
            let inside = args[0].descendants(true);
            let whole = inside.iter().filter(|node| matches!(node.form, Form::Param(_) | Form::Member(_)));
            let mentioned: Vec<_> = whole.flat_map(|node| names(&node.ty)).collect();
            let params = self.scope.params.iter().filter(|param| !matches!(param, GenericParam::Const(_)));
            let outliving = params.filter(|param| mentioned.contains(&name_of(param))).map(argument);
            bounds.extend(outliving.map(|param| quote!(#param: #lifetime)));
        }
        bounds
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
                Form::Comp(comp) => names(&comp.template).contains(&name),
                _ => false,
            })
    }

    /// Whether the operations on parameters need a code for this one.
    pub(crate) fn is_held(&self, param: usize) -> bool {
        !self.is_fixed(param) || self.nodes(true).any(|node| matches!(node.form, Form::Param(held) if held == param))
    }
}
