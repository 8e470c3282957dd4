//! What only the declaration can find out about the types that it names: which declared leaves are
//! `Hash`, and which of the values that a unifier stores are `Send` and `Sync`.

use proc_macro2::TokenStream;
use quote::quote;

use crate::{
    model::{Form, Item, Node},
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

/// `views` has the view of each slot.
pub(super) fn expand(item: &Item<'_>, views: &[TokenStream]) -> Site {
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
    let linked = item.slots().zip(views).filter(|(node, _)| node.any(|node| node.is_shared() || node.is_unknown()));
    let links = linked.map(|(Node { ty, .. }, view)| quote!(<#view as __p::View<#ty>>::Links));
    let links: Vec<_> = links.collect();
    if links.is_empty() && item.var.is_none() || is_generic && !says_send {
        return Site { vouches: false, items: quote!(#hashes), beside: None };
    }
    let (mut links, mut beside) = (balanced(&links, &quote!(()), &|a, b| quote!((#a, #b))), None);
    let small = quote!(__p::is_small::<__Item, #ty>());
    let (ask_of_links, ask_of_sort) = if says_send {
        (quote!(true), quote!(true))
    } else {
        beside = Some(quote!(type __Links = #links;));
        links = quote!(__Links);
        (quote!({ __p::size_of::<__Links>() > 0 && #small }), quote!({ #small }))
    };
    let sort = item.var.map(|_| quote!(.or_else(<__p::Probe<__p::Link<#ty>, #ask_of_sort>>::vouch)));
    let is_static = is_generic.then(|| quote!(where #ty: 'static));
    let items = quote! {
        #hashes

        #[inline]
        fn portable(__x: __p::Local) -> __p::Result<__p::Portable, __p::Local> #is_static {
            <__p::Probe<#links, #ask_of_links>>::vouch(__x) #sort
        }
    };
    Site { vouches: true, items, beside }
}
