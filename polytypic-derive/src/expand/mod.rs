//! Code generation. Every generated function handles one layer, with a plain `match`.

mod children;
mod codes;
mod describe;
mod layers;
mod matches;
mod params;
mod repr;
mod view;

use proc_macro2::TokenStream;
use quote::quote;

pub(crate) use self::{codes::{family_bounds, own_code}, layers::layer_usage};
use crate::model::Item;

pub(crate) fn all(item: &Item<'_>) -> TokenStream {
    let codes = codes::Codes::new(item);
    let layers = layers::Layers::new(&codes);
    let declarations = layers.declarations();
    let impls = [
        describe::expand(item),
        view::expand(&codes),
        children::expand(&codes),
        params::expand(&codes),
        layers.impls(),
        repr::expand(&layers),
        // The others have now asked for all the leaves.
        codes.leaves(),
    ];
    let impls = hidden(&item.krate, quote!(#(#impls)*));
    quote!(#declarations #impls)
}

/// Wraps generated items in a scope of their own, where `__p` is the library's private module.
pub(crate) fn hidden(krate: &syn::Path, items: TokenStream) -> TokenStream {
    quote! {
        #[allow(
            deprecated, dead_code, missing_copy_implementations, missing_debug_implementations, private_bounds,
            private_interfaces, single_use_lifetimes, unnameable_types, unreachable_code, unreachable_patterns,
            unreachable_pub, unused, unused_lifetimes, unused_qualifications, clippy::all, clippy::pedantic
        )]
        const _: () = {
            use #krate::__private as __p;
            use __p::{Unfit as _, Unprobed as _, WithoutDrop as _};
            #items
        };
    }
}
