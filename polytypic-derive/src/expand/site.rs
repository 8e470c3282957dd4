//! What only the declaration can find out about the types that it names: which declared leaves are
//! `Hash`, and which of the values that a unifier stores are `Send` and `Sync`.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::Ident;

use crate::{
    model::{Container, Form, Item, Node, distinct},
    tokens::numbered,
};

/// The items of `View` that make up a site, and what they need beside the impl.
pub(super) fn expand(item: &Item<'_>) -> (TokenStream, TokenStream) {
    let (is_generic, ty, arguments) = (!item.scope.params.is_empty(), &item.ty, Arguments::of(item));
    let spelt = |test: &dyn Fn(&Node) -> bool| -> Vec<_> {
        distinct(item.nodes(false).filter(|node| test(node))).into_iter().map(|node| arguments.as_type(node)).collect()
    };
    let named = spelt(&|node| matches!(node.form, Form::Named) && item.is_closed(node));
    let hashes = (!named.is_empty())
        .then(|| quote!(const LEAF_HASHES: __p::LeafHashes = &[#(<__p::Named<#named>>::LEAF_HASH),*];));

    // The compiler is asked about a small type unbidden. A generic one cannot be measured.
    let mut bounds = item.scope.predicates.iter().flat_map(TokenStream::clone);
    let says_send = bounds.any(|token| token.to_string() == "Send");
    let ask = if says_send { quote!(true) } else { quote!(__SMALL) };
    let sort = item.var.map(|_| quote!(<__p::Named<#ty, #ask>>::portable_sort));
    // An alias may be an `Arc` too.
    let links = spelt(&|node| node.is_shared() || node.is_unknown());
    let tries: Vec<_> =
        sort.into_iter().chain(links.iter().map(|ty| quote!(<__p::Named<#ty, #ask>>::portable_link))).collect();
    let asks = !tries.is_empty() && (says_send || !is_generic);
    let is_static = is_generic.then(|| quote!(where #ty: 'static));
    let portable = asks.then(|| {
        quote! {
            #[inline]
            fn portable(__x: __p::Local) -> __p::Result<__p::Portable, __p::Local> #is_static {
                __p::first_portable(__x, &[#(#tries),*])
            }
        }
    });
    let small = (asks && !says_send).then(|| quote!(const __SMALL: __p::bool = __p::is_small::<__Item, #ty>();));

    let is_site =
        if is_generic && !asks { quote!(__p::any_hash(<Self as __p::View<#ty>>::LEAF_HASHES)) } else { quote!(true) };
    let imports = arguments.imports();
    (quote!(const IS_SITE: __p::bool = #is_site; #hashes #portable), quote!(#small #imports))
}

/// The lone names that are arguments of unknown types, and so may be constants. Each is imported under
/// a name that also has a type of its own to fall back on, since a glob import yields to any other.
struct Arguments(Vec<Ident>);

impl Arguments {
    fn of(item: &Item<'_>) -> Self {
        let arguments = item.nodes(false).flat_map(|node| match &node.form {
            Form::Comp(comp) if comp.container == Container::Unknown => &comp.args[..],
            _ => &[],
        });
        let names = distinct(arguments.filter(|node| matches!(node.form, Form::Named)));
        Self(names.into_iter().filter_map(|node| syn::parse2(node.ty.clone()).ok()).collect())
    }

    fn as_type(&self, node: &Node) -> TokenStream {
        let alias =
            self.0.iter().position(|name| *name == node.ty.to_string()).map(|index| numbered("__Argument", index));
        alias.map_or_else(|| node.ty.clone(), |alias| quote!(#alias))
    }

    fn imports(&self) -> Option<TokenStream> {
        let aliases: Vec<_> = (0..self.0.len()).map(|index| numbered("__Argument", index)).collect();
        let names = self.0.iter().cloned().map(|mut name| {
            name.set_span(Span::call_site());
            name
        });
        (!aliases.is_empty()).then(|| {
            quote! {
                mod __fallback { #(pub(crate) enum #aliases {})* }
                use __fallback::*;
                #(use #names as #aliases;)*
            }
        })
    }
}
