//! The other side of a map or a zip.

use proc_macro2::TokenStream;
use quote::quote;

use super::codes::Codes;
use crate::{
    model::{Form, Item, Node},
    tokens::{names, numbered, replace},
};

/// The item's generics with some parameters under new names.
pub(super) struct Renamed {
    pairs: Vec<(String, TokenStream)>,
}

impl Renamed {
    /// Renames those of `params` that can change to `{prefix}{index}`.
    pub(super) fn new(item: &Item<'_>, prefix: &str, params: &[usize]) -> Self {
        let free = params.iter().filter(|&&index| !item.is_fixed(index));
        let pairs = free.map(|&index| {
            let name = numbered(prefix, index);
            (item.param_name(index), quote!(#name))
        });
        Self { pairs: pairs.collect() }
    }

    pub(super) fn apply(&self, tokens: &TokenStream) -> TokenStream {
        replace(tokens, &self.pairs)
    }

    pub(super) fn declare(&self) -> TokenStream {
        let names = self.pairs.iter().map(|(_, name)| name);
        quote!(#(#names,)*)
    }

    /// The bounds that the item declares, for the new names. A function needs no more: its signature implies the rest.
    pub(super) fn declared_bounds(&self, codes: &Codes<'_>) -> Vec<TokenStream> {
        let renames = |predicate: &&TokenStream| {
            names(predicate).iter().any(|name| self.pairs.iter().any(|(old, _)| old == name))
        };
        codes.scope().predicates.iter().filter(renames).map(|bound| self.apply(bound)).collect()
    }

    /// Those, and any on lifetimes that the item may leave implicit.
    pub(super) fn bounds(&self, codes: &Codes<'_>) -> Vec<TokenStream> {
        let item = codes.item;
        let mut bounds = self.declared_bounds(codes);
        for (old, new) in &self.pairs {
            for lifetime in item.input.generics.lifetimes().map(|param| &param.lifetime) {
                let together = |node: &Node| {
                    let own = if let Form::Comp(comp) = &node.form { &comp.template } else { &node.ty };
                    !matches!(node.form, Form::Member(0))
                        && names(own).contains(&lifetime.to_string())
                        && names(&node.ty).contains(old)
                };
                bounds.extend(item.nodes(true).any(together).then(|| quote!(#new: #lifetime)));
            }
        }
        bounds
    }
}
