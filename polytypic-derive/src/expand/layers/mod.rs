//! The layer types, the maps to, from and between them, and `Regular` in terms of those.
//!
//! A type on its own is a family with one member and one sort, so there is only the general case:
//! a layer has a parameter for each sort that it holds, and goes through helpers by their layers.

mod arena;
mod declarations;
mod maps;
mod regular;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Ident, Lifetime};

use super::{codes::Codes, matches::Takes};
use crate::{
    model::{Item, Member, payload_lifetime},
    tokens::numbered,
};

pub(super) struct Layers<'a> {
    pub(super) codes: &'a Codes<'a>,
    item: &'a Item<'a>,
    me: &'a Member,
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
            self.arena().unwrap_or_default(),
        ];
        quote!(#by_value #(#impls)*)
    }

    /// `<Self as __p::Regular>::Layer<R>`: the item's own sort is `result`, and the family's others are payload.
    pub(super) fn regular_sort(&self, result: TokenStream) -> impl Fn(&Ident) -> TokenStream + use<'_, 'a> {
        move |sort| if sort == self.item.name() { result.clone() } else { self.sort_type(sort) }
    }
}
