//! Code generation. Every generated function handles one layer, with a plain `match`.

mod children;
mod codes;
mod describe;
mod ids;
mod jobs;
mod layers;
mod matches;
mod params;
mod places;
mod pmap;
mod reflect;
mod renamed;
mod repr;
mod site;
mod view;

use std::collections::HashSet;

use proc_macro2::TokenStream;
use quote::quote;

pub(crate) use self::{
    codes::{family_bounds, own_code},
    places::Places,
};
use crate::{
    model::{Derive, Item},
    tokens::pretty,
};

pub(crate) fn all(item: &Item<'_>) -> TokenStream {
    let codes = codes::Codes::new(item);
    let layers = (item.derive == Derive::Regular).then(|| layers::Layers::new(&codes));
    let declarations = layers.as_ref().map(layers::Layers::declarations);
    let impls = [
        describe::expand(item),
        places::labels(item),
        jobs::expand(&codes),
        view::expand(&codes),
        children::expand(&codes),
        ids::expand(&codes),
        params::expand(&codes),
        layers.iter().flat_map(|layers| [pmap::expand(&codes), layers.impls(), repr::expand(layers)]).collect(),
        // The others have now asked for all the leaves and places.
        codes.leaves(),
        codes.places.expand().unwrap_or_default(),
    ];
    let impls = hidden(std::slice::from_ref(item), quote!(#(#impls)*));
    quote!(#declarations #impls)
}

/// The lints that are allowed by `attrs`. Generated code repeats the user's tokens, so it repeats
/// these. It allows little else, since an `allow` is an error where the user has a `forbid`.
fn allowances<'a>(attrs: impl IntoIterator<Item = &'a syn::Attribute>) -> TokenStream {
    let lists = attrs.into_iter().filter_map(|attr| attr.meta.require_list().ok());
    let lists = lists.filter(|list| list.path.is_ident("allow") || list.path.is_ident("expect"));
    let mut seen = HashSet::new();
    let lints = lists.map(|list| &list.tokens).filter(|lints| seen.insert(lints.to_string()));
    quote!(#(#[allow(#lints)])*)
}

/// The lints that generated code trips, where the declarations of the `items` do not.
fn own_allowances(items: &[Item<'_>]) -> TokenStream {
    let is_deprecated = items.iter().any(|item| item.has_deprecated_relative || item.has_deprecated_part());
    let deprecated = is_deprecated.then(|| quote!(#[allow(deprecated)]));
    // A borrowing layer has a reference to each payload, whatever that is.
    let has_optional_reference = items
        .iter()
        .flat_map(Item::slots)
        .any(|node| node.text.contains("Option") && pretty(&node.ty).contains("Option<&"));
    let reference = has_optional_reference.then(|| quote!(#[allow(clippy::ref_option_ref)]));
    quote!(#deprecated #reference)
}

/// What code that repeats any part of the `items` must allow.
pub(crate) fn all_allowances(items: &[Item<'_>]) -> TokenStream {
    let (repeated, own) = (allowances(items.iter().flat_map(Item::all_attributes)), own_allowances(items));
    quote!(#repeated #own)
}

/// Wraps the `code` for some `items` in a scope of its own, where `__p` is the library's private module.
pub(crate) fn hidden(items: &[Item<'_>], code: TokenStream) -> TokenStream {
    let (krate, allowances) = (&items[0].krate, all_allowances(items));
    quote! {
        #allowances
        const _: () = {
            use #krate::__private as __p;
            use __p::{Unfit as _, Unprobed as _, Unwalkable as _};
            #code
        };
    }
}
