//! The layer types, the maps to, from and between them, and `Regular` in terms of those.
//!
//! A type on its own is a family with one member and one sort, so there is only the general case:
//! a layer has a parameter for each sort that it holds, and goes through helpers by their layers.

mod declarations;
mod maps;
mod regular;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{Ident, Lifetime};

use super::{codes::Codes, matches::Takes};
use crate::{
    family::Member,
    model::{Container, Form, Item, Node},
    tokens::{name_of, names, numbered},
};

/// Something for each sort, by name.
pub(super) type BySort<'f> = &'f dyn Fn(&Ident) -> TokenStream;

/// The type of a node in a layer, which borrows its payload for `lifetime` if there is one.
pub(super) fn layer_type(item: &Item<'_>, node: &Node, sort: BySort<'_>, lifetime: Option<&Lifetime>) -> TokenStream {
    let (ty, krate) = (&node.ty, &item.krate);
    match &node.form {
        Form::Member(index) if item.members[*index].is_sort => sort(&item.members[*index].name),
        Form::Member(index) => item.members[*index].layer_type(sort, lifetime),
        Form::Comp(comp) if node.is_recursive() => {
            let args: Vec<_> = comp.args.iter().map(|arg| layer_type(item, arg, sort, lifetime)).collect();
            match (comp.container, &args[..]) {
                (Container::Pointer { .. }, [target]) => target.clone(),
                (Container::Slice { .. }, [entry]) => quote!(#krate::__private::Vec<#entry>),
                (_, [key]) if comp.is_listed() => quote!(#krate::__private::Vec<#key>),
                (_, [key, value]) if comp.is_listed() => quote!(#krate::__private::Vec<(#key, #value)>),
                _ => comp.fill(args),
            }
        }
        Form::Value => ty.clone(),
        _ => lifetime.map_or_else(|| ty.clone(), |lifetime| quote!(&#lifetime #ty)),
    }
}

/// The item's generic parameters that its layers use, and whether they have any payload to borrow.
pub(crate) fn layer_usage(item: &Item<'_>) -> (Vec<String>, bool) {
    let lifetime = payload_lifetime();
    let used: Vec<_> =
        item.roots().flat_map(|node| names(layer_type(item, node, &|_| quote!(()), Some(&lifetime)))).collect();
    let params = item.scope.params.iter().map(name_of).filter(|name| used.contains(name)).collect();
    (params, used.contains(&lifetime.to_string()))
}

pub(super) struct Layers<'a> {
    pub(super) codes: &'a Codes<'a>,
    item: &'a Item<'a>,
    me: &'a Member,
}

/// The lifetime of the payload in generated impls.
fn payload_lifetime() -> Lifetime {
    Lifetime::new("'__a", Span::call_site())
}

fn borrowed(takes: Takes) -> Option<Lifetime> {
    (takes == Takes::Reference).then(payload_lifetime)
}

impl<'a> Layers<'a> {
    pub(super) fn new(codes: &'a Codes<'a>) -> Self {
        Self { codes, item: codes.item, me: codes.item.me() }
    }

    pub(super) fn exist(&self) -> bool {
        !self.me.sorts.is_empty()
    }

    fn name(&self, takes: Takes) -> &Ident {
        if takes == Takes::Value { &self.me.layer } else { &self.me.layer_ref }
    }

    /// `{prefix}0`, `{prefix}1`, .. for the sorts in this layer.
    fn variable(&self, prefix: &'static str) -> impl Fn(&Ident) -> TokenStream + use<'a> {
        let sorts = &self.me.sorts;
        move |sort| {
            numbered(prefix, sorts.iter().position(|known| known == sort).unwrap_or_default()).into_token_stream()
        }
    }

    fn each_sort(&self, f: impl Fn(&Ident) -> TokenStream) -> Vec<TokenStream> {
        self.me.sorts.iter().map(f).collect()
    }

    /// A member of the family, with the item's parameters.
    fn sort_type(&self, sort: &Ident) -> TokenStream {
        let arguments = self.item.scope.arguments();
        quote!(#sort<#(#arguments),*>)
    }

    pub(super) fn impls(&self) -> TokenStream {
        if !self.exist() {
            return self.own_layer();
        }
        let by_value = (!self.item.borrow_only).then(|| self.project(Takes::Value));
        let impls = [
            self.project(Takes::Reference),
            self.embed(),
            self.fmap(Takes::Value),
            self.fmap(Takes::Reference),
            self.regular(),
        ];
        quote!(#by_value #(#impls)*)
    }

    /// `<Self as __p::Regular>::Layer<R>`: the item's own sort is `result`, and the family's others are payload.
    pub(super) fn regular_sort(&self, result: TokenStream) -> impl Fn(&Ident) -> TokenStream + use<'_, 'a> {
        move |sort| if sort == self.item.name() { result.clone() } else { self.sort_type(sort) }
    }
}
