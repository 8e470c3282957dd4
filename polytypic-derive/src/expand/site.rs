//! What only the declaration can find out about the types that it names: which declared leaves are
//! `Hash`, and which of the values that a unifier stores are `Send` and `Sync`.

use proc_macro2::TokenStream;
use quote::quote;

use crate::model::{Form, Item, Node, distinct};

pub(super) struct Site {
    /// Whether the item has answers of its own about threads.
    pub(super) vouches: bool,
    /// The items of `View`.
    pub(super) items: TokenStream,
    /// What they need beside the impl.
    pub(super) beside: Option<TokenStream>,
}

pub(super) fn expand(item: &Item<'_>) -> Site {
    // The arguments of an unknown type are never spelt here, since a lone name may be a constant's.
    let (ty, unknown) = (&item.ty, item.outermost_unknown());
    let leaves = unknown.iter().map(|Node { ty, form, .. }| {
        let last = matches!(form, Form::Comp(_)).then(|| quote!(<__p::Probe<#ty>>::LAST_HASH,));
        quote!(<__p::Probe<#ty>>::FIRST_HASH, #last)
    });
    let hashes = (!unknown.is_empty()).then(|| quote!(const LEAF_HASHES: __p::LeafHashes = &[#(#leaves)*];));

    // The compiler is asked about a small type unbidden. A generic one cannot be measured.
    let mut bounds = item.scope.predicates.iter().flat_map(TokenStream::clone);
    let (says_send, is_generic) = (bounds.any(|token| token.to_string() == "Send"), !item.scope.params.is_empty());
    let ask = if says_send { quote!(true) } else { quote!(__ASK) };
    let pointers = distinct(item.nodes(false).filter(|node| node.is_shared()));
    let mut tries: Vec<_> = item.var.iter().map(|_| quote!(<__p::Probe<#ty, #ask>>::portable_sort)).collect();
    tries.extend(pointers.iter().map(|Node { ty, .. }| quote!(<__p::Probe<#ty, #ask>>::portable_link)));
    tries.extend(unknown.iter().map(|Node { ty, .. }| quote!(<__p::Probe<#ty, #ask>>::portable_last)));
    if tries.is_empty() || is_generic && !says_send {
        return Site { vouches: false, items: quote!(#hashes), beside: None };
    }
    let is_static = is_generic.then(|| quote!(where #ty: 'static));
    let items = quote! {
        #hashes

        #[inline]
        fn portable(__x: __p::Local) -> __p::Result<__p::Portable, __p::Local> #is_static {
            __p::first_portable(__x, &[#(#tries),*])
        }
    };
    let beside = (!says_send).then(|| quote!(const __ASK: __p::bool = __p::is_worth_asking::<__Item, #ty>();));
    Site { vouches: true, items, beside }
}
