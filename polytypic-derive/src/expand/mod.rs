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

use proc_macro2::TokenStream;
use quote::quote;

pub(crate) use self::{
    codes::{family_bounds, own_code},
    places::Places,
};
use crate::model::{Derive, Item};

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
    let impls = hidden(item, quote!(#(#impls)*));
    quote!(#declarations #impls)
}

/// The lints that are allowed by `attrs`. Generated code repeats the user's tokens, so it repeats
/// these. It allows little else, since an `allow` is an error where the user has a `forbid`.
fn allowances(attrs: &[syn::Attribute]) -> TokenStream {
    let lists = attrs.iter().filter_map(|attr| attr.meta.require_list().ok());
    let lints =
        lists.filter(|list| list.path.is_ident("allow") || list.path.is_ident("expect")).map(|list| &list.tokens);
    quote!(#(#[allow(#lints)])*)
}

/// What code that repeats all of the item must allow: whatever any part of it does, and its own deprecation.
pub(crate) fn all_allowances(item: &Item<'_>) -> TokenStream {
    let mut parts = vec![&item.input.attrs[..]];
    for variant in &item.variants {
        parts.push(variant.attrs);
        parts.extend(variant.fields.iter().map(|field| &field.source.attrs[..]));
    }
    let is_deprecated = parts.iter().copied().flatten().any(|attr| attr.path().is_ident("deprecated"));
    let deprecated = is_deprecated.then(|| quote!(#[allow(deprecated)]));
    let allowed = parts.into_iter().map(allowances);
    quote!(#deprecated #(#allowed)*)
}

/// Wraps generated items in a scope of their own, where `__p` is the library's private module.
pub(crate) fn hidden(item: &Item<'_>, items: TokenStream) -> TokenStream {
    let (krate, allowances) = (&item.krate, all_allowances(item));
    let no_values = item.variants.is_empty().then(|| quote!(#[allow(unreachable_code)]));
    quote! {
        #allowances
        #no_values
        const _: () = {
            use #krate::__private as __p;
            use __p::{Unfit as _, Unprobed as _, Unwalkable as _};
            #items
        };
    }
}
