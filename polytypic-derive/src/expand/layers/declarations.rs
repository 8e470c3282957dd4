//! The declarations of `ExprF` and `ExprRefF`.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{Data, Fields, Ident, Lifetime, ext::IdentExt};

use super::Layers;
use crate::expand::{allowances, matches::Takes, own_allowances};
use crate::{
    model::{Field, layer_type},
    tokens::{Scope, fresh, name_of, names},
};

impl<'a> Layers<'a> {
    pub(in crate::expand) fn declarations(&self) -> TokenStream {
        if !self.exist() {
            // An alias may hide recursion, and then the user looks for these names.
            let (krate, unknown) = (&self.item.krate, self.item.outermost_unknown());
            let names = unknown.first().map(|node| {
                [&self.me.layer, &self.me.layer_ref].map(|name| Ident::new(&name.unraw().to_string(), node.span))
            });
            return names.map(|names| quote!(#krate::__no_layers! { #(#names)* })).unwrap_or_default();
        }
        let (owned, borrowing) = (self.declaration(Takes::Value), self.declaration(Takes::Reference));
        quote!(#owned #borrowing)
    }

    fn declaration(&self, takes: Takes) -> TokenStream {
        let (item, me, krate) = (self.item, self.me, &self.item.krate);
        let mut taken = names(item.input);
        taken.extend(item.scope.params.iter().map(name_of));
        let lifetime = (takes == Takes::Reference).then(|| Lifetime::new(&fresh("'a", &taken), Span::call_site()));
        let result = |sort: &Ident| {
            let base = if me.sorts.len() == 1 { "R".to_owned() } else { format!("R{}", sort.unraw()) };
            format_ident!("{}", fresh(&base, &taken)).into_token_stream()
        };
        let Scope { params, predicates } = item.scope.restrict(&me.params);
        let declared_lifetime = lifetime.iter().filter(|_| me.borrows);
        let results = self.each_sort(result);
        let generics = quote!(<#(#declared_lifetime,)* #(#params,)* #(#results),*>);

        let inherited = |attrs: &[syn::Attribute]| {
            let non_exhaustive = attrs.iter().filter(|attr| attr.path().is_ident("non_exhaustive"));
            let allowances = allowances(attrs);
            quote!(#(#non_exhaustive)* #allowances)
        };
        let is_node = item.arena && takes == Takes::Value;
        let mut used = Vec::new();
        let mut bodies = Vec::new();
        for variant in &item.variants {
            let fields = variant.fields.iter().map(|Field { source, node, .. }| {
                let (vis, name) = (&source.vis, source.ident.iter());
                let ty = layer_type(item, node, &result, lifetime.as_ref());
                used.extend(names(&ty));
                let allowances = allowances(&source.attrs);
                let marks = is_node.then(|| Self::field_marks(node));
                quote!(#[doc = "The field, as it is in a layer."] #allowances #marks #vis #(#name:)* #ty)
            });
            bodies.push(match variant.style {
                Fields::Named(_) => quote!({ #(#fields),* }),
                Fields::Unnamed(_) => quote!((#(#fields),*)),
                Fields::Unit => quote!(),
            });
        }

        let (vis, name, clause) = (&item.input.vis, self.name(takes), quote!(where #(#predicates,)*));
        let definition = match &item.input.data {
            Data::Struct(data) if matches!(data.fields, Fields::Named(_)) => {
                quote!(struct #name #generics #clause #(#bodies)*)
            }
            Data::Struct(_) => quote!(struct #name #generics #(#bodies)* #clause;),
            _ => {
                let attrs = item.variants.iter().enumerate().map(|(index, variant)| {
                    let var = (is_node && item.var == Some(index)).then(|| quote!(#[regular(var)]));
                    let inherited = inherited(variant.attrs);
                    quote!(#inherited #var)
                });
                let variants = item.variants.iter().map(|variant| variant.name);
                // A family counts on parameters that a variant behind `cfg` may have been the only one to use.
                let lifetimes = lifetime.iter().filter(|_| me.borrows).map(ToTokens::to_token_stream);
                let all = lifetimes.chain(params.iter().map(crate::tokens::argument)).chain(results.iter().cloned());
                let unused: Vec<_> = all
                    .filter(|param| !used.contains(&param.to_string()))
                    .map(|param| if param.to_string().starts_with('\'') { quote!(&#param ()) } else { param })
                    .collect();
                let never = (!unused.is_empty()).then(|| {
                    quote!(#[doc(hidden)] __Never(#krate::__private::Infallible, #krate::__private::PhantomData<(#(#unused,)*)>))
                });
                quote!(enum #name #generics #clause { #(#[doc = "The variant, as it is in a layer."] #attrs #variants #bodies,)* #never })
            }
        };
        let doc = format!(
            "One layer of [`{}`]: a node that {} its payload, with a result in the place of each child.",
            item.name().unraw(),
            if takes == Takes::Value { "owns" } else { "borrows" },
        );
        let (derives, inherited) = (&item.derives, inherited(&item.input.attrs));
        let own_allowances = own_allowances(std::slice::from_ref(item));
        let as_node = is_node.then(|| self.type_marks(&result));
        quote! {
            #[doc = #doc]
            #[derive(#(#derives),*)]
            #as_node
            #own_allowances
            #inherited
            #vis #definition
        }
    }
}
