//! What only the declaration can find out about the types that it names: which declared leaves are
//! `Hash`, and which of the values that a unifier stores are `Send` and `Sync`.

use proc_macro2::TokenStream;
use quote::quote;

use crate::{
    model::{Form, Item, Node, distinct},
    tokens::balanced,
};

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
    let pointers = distinct(item.nodes(false).filter(|node| node.is_shared()));
    if pointers.is_empty() && unknown.is_empty() && item.var.is_none() || is_generic && !says_send {
        return Site { vouches: false, items: quote!(#hashes), beside: None };
    }
    let links = item.var.iter().map(|_| ty).chain(pointers.iter().map(|node| &node.ty));
    let links: Vec<_> = links.map(|ty| quote!(__p::Link<#ty>)).collect();
    let unknown: Vec<_> = unknown.iter().map(|node| node.ty.clone()).collect();
    let (mut tries, mut beside) = (Vec::new(), None);
    if says_send {
        // One by one, since the declaration's bounds may prove only some.
        tries.extend(links.iter().map(|link| quote!(<__p::Probe<#link, true>>::vouch)));
        tries.extend(unknown.iter().map(|ty| quote!(<__p::Probe<#ty, true>>::vouch_inside)));
    } else {
        let all = |types: &[TokenStream]| balanced(types, &quote!(()), &|a, b| quote!((#a, #b)));
        let (links, small) = ((!links.is_empty()).then(|| all(&links)), quote!(__p::is_small::<__Item, #ty>()));
        tries.extend(links.map(|links| quote!(<__p::Probe<#links, { #small }>>::vouch)));
        beside = (!unknown.is_empty()).then(|| all(&unknown)).map(|unknown| quote!(type __Unknown = #unknown;));
        let ask = quote!(<__p::Probe<__Unknown>>::HAS_LINKS && #small);
        tries.extend(beside.iter().map(|_| quote!(<__p::Probe<__Unknown, { #ask }>>::vouch_inside)));
    }
    let (first, others) = (&tries[0], &tries[1..]);
    let is_static = is_generic.then(|| quote!(where #ty: 'static));
    let items = quote! {
        #hashes

        #[inline]
        fn portable(__x: __p::Local) -> __p::Result<__p::Portable, __p::Local> #is_static {
            #first(__x) #(.or_else(#others))*
        }
    };
    Site { vouches: true, items, beside }
}
