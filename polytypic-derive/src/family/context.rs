//! What the family macro tells each derive, by way of an attribute.
//!
//! The macro sees every type but not which variants `cfg` keeps; the derive sees the reverse. So the
//! macro works out the groups, and leaves all that depends on variants to the derive.

use darling::FromMeta;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Attribute, DeriveInput, Ident, Lifetime, LitStr, parse_quote};

use crate::{expand::layer_usage, model::Item};

pub(crate) struct Context {
    /// The type itself, then the other members that it mentions.
    pub(crate) members: Vec<Member>,
    pub(crate) sight: Option<(Ident, Ident)>,
    /// Whether any member holds another behind a shared pointer.
    pub(crate) shared: bool,
}

/// A type in a recursive group, and the generics of its layers.
#[derive(Clone)]
pub(crate) struct Member {
    pub(crate) name: Ident,
    pub(crate) layer: Ident,
    pub(crate) layer_ref: Ident,
    /// Whether it gets a result of its own. If not, it is a helper.
    pub(crate) is_sort: bool,
    /// The sorts that its layer holds, directly or through helpers.
    pub(crate) sorts: Vec<Ident>,
    /// The generic parameters that its layers use.
    pub(crate) params: Vec<String>,
    /// Whether its borrowing layer has a lifetime.
    pub(crate) borrows: bool,
}

impl Member {
    /// A sort with no layers yet. They will be called `layer`, if that is given.
    pub(crate) fn new(name: &Ident, layer: Option<&Ident>) -> Self {
        let (layer, layer_ref) = match layer {
            Some(layer) => (layer.clone(), format_ident!("{layer}Ref", span = layer.span())),
            None => (format_ident!("{name}F"), format_ident!("{name}RefF")),
        };
        Self {
            name: name.clone(),
            layer,
            layer_ref,
            is_sort: true,
            sorts: Vec::new(),
            params: Vec::new(),
            borrows: false,
        }
    }

    /// The item as a family of one.
    pub(crate) fn alone(item: &Item<'_>) -> Self {
        let (params, borrows) = layer_usage(item);
        let sorts = item.roots().any(|node| node.is_recursive()).then(|| item.name().clone()).into_iter().collect();
        Self { sorts, params, borrows, ..item.me().clone() }
    }

    /// The layer with `sort` of each sort in it: the borrowing one, if there is a `lifetime`.
    pub(crate) fn layer_type(&self, sort: &dyn Fn(&Ident) -> TokenStream, lifetime: Option<&Lifetime>) -> TokenStream {
        let name = if lifetime.is_some() { &self.layer_ref } else { &self.layer };
        let lifetime = lifetime.filter(|_| self.borrows).into_iter();
        let params = self.params.iter().filter_map(|param| param.parse::<TokenStream>().ok());
        let sorts = self.sorts.iter().map(sort);
        quote!(#name<#(#lifetime,)* #(#params,)* #(#sorts),*>)
    }
}

#[derive(FromMeta)]
struct Encoded {
    #[darling(multiple)]
    member: Vec<EncodedMember>,
    group: Option<Ident>,
    constant: Option<Ident>,
    shared: bool,
}

#[derive(FromMeta)]
struct EncodedMember {
    name: Ident,
    layer: Ident,
    layer_ref: Ident,
    is_sort: bool,
    #[darling(multiple)]
    sort: Vec<Ident>,
    #[darling(multiple)]
    param: Vec<LitStr>,
    borrows: bool,
}

impl Context {
    pub(crate) fn alone(name: &Ident, layer: Option<&Ident>) -> Self {
        Self { members: vec![Member::new(name, layer)], sight: None, shared: false }
    }

    /// The context that the family macro left on a type, if any.
    pub(crate) fn of(input: &DeriveInput) -> Option<Self> {
        let attr = input.attrs.iter().find(|attr| attr.path().is_ident("regular_family"))?;
        let Encoded { member, group, constant, shared } = Encoded::from_meta(&attr.meta).ok()?;
        let members =
            member.into_iter().map(|EncodedMember { name, layer, layer_ref, is_sort, sort, param, borrows }| Member {
                name,
                layer,
                layer_ref,
                is_sort,
                sorts: sort,
                params: param.iter().map(LitStr::value).collect(),
                borrows,
            });
        Some(Self { members: members.collect(), sight: group.zip(constant), shared })
            .filter(|context| !context.members.is_empty())
    }

    pub(super) fn attribute(&self) -> Attribute {
        let members = self.members.iter().map(|Member { name, layer, layer_ref, is_sort, sorts, params, borrows }| {
            quote! {
                member(name = #name, layer = #layer, layer_ref = #layer_ref, is_sort = #is_sort,
                    #(sort = #sorts,)* #(param = #params,)* borrows = #borrows)
            }
        });
        let sight = self.sight.iter().map(|(group, constant)| quote!(group = #group, constant = #constant,));
        let shared = self.shared;
        parse_quote!(#[regular_family(#(#members,)* #(#sight)* shared = #shared)])
    }
}
