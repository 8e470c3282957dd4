//! What `arena` adds: the layer derives too, as a node whose ids are its results, and a term can be copied into one.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Ident;

use super::{Layers, maps::projection};
use crate::{
    expand::matches::{self, Takes, by_field},
    model::{Container, Field, Mark, Node, layer_type},
    tokens::{Scope, list},
};

impl Layers<'_> {
    /// The attributes of the layer, in which each sort is a `result`.
    pub(super) fn type_marks(&self, result: &dyn Fn(&Ident) -> TokenStream) -> TokenStream {
        let (item, krate, pointers) = (self.item, &self.item.krate, &self.item.pointers);
        let listed = item.listed.iter().map(|(ty, with)| match with {
            Some(with) => quote!(with(#ty = #with)),
            None => quote!(opaque(#ty)),
        });
        let listed = listed.chain(item.id.iter().map(|id| quote!(opaque(#id))));
        let id = self.item.is_in_own_layer().then(|| result(item.name())).into_iter();
        let bound = item.bound.iter().map(|written| {
            let predicates = written.iter().map(|bound| quote!(#bound)).collect();
            let kept = Scope { predicates, ..item.scope.clone() }.restrict(&self.me.params).predicates;
            let results = self.each_sort(result);
            quote!(#(#kept,)* #(#results: #krate::__private::Walk,)*).to_string()
        });
        quote! {
            #[derive(#krate::Regular)]
            #[regular(crate = #krate, pointer(#(#pointers),*), #(#listed,)* #(id(#id),)* #(bound = #bound)*)]
        }
    }

    /// The attributes of one of its fields.
    pub(super) fn field_marks(node: &Node) -> TokenStream {
        let (with, sealed) = (
            node.stand_in().into_iter(),
            (node.sealed && !node.is_recursive() && !node.is_generic()).then(|| quote!(sealed)),
        );
        let marks = match node.mark() {
            None | Some(Mark::Listed | Mark::Id) => quote!(),
            Some(Mark::Field) if node.stand_in().is_some() => quote!(#(with = #with,)*),
            Some(Mark::Field | Mark::Opaque) => quote!(opaque, #(with = #with,)*),
            Some(Mark::Ignored) => quote!(ignore, #(with = #with,)*),
        };
        quote!(#[regular(#marks #sealed)])
    }

    pub(super) fn arena(&self) -> Option<TokenStream> {
        self.item.arena.then(|| {
            let (copy, intern) = (self.copy(), self.item.is_in_own_layer().then(|| self.intern()));
            quote!(#copy #intern)
        })
    }

    /// From a reference to the item, to a layer that owns its payload.
    fn copy(&self) -> TokenStream {
        let (item, ty, results) = (self.item, &self.item.ty, self.variable("__R"));
        let layer_of = |node: &Node| layer_type(item, node, &results, None);
        let recipe = |Field { node, .. }: &Field<'_>| {
            let code = self.code(
                node,
                &|node| self.codes.whole(node),
                &|sorts| quote!(__p::Copied<#sorts>),
                &|node, comp, args| {
                    let code = projection(comp, args, &layer_of(node));
                    if comp.container == (Container::Table { hashed: true }) {
                        quote!(__p::Canonical<#code>)
                    } else {
                        code
                    }
                },
            );
            self.codes.mapping("map_ref", node, &code, &node.ty, &layer_of(node))
        };
        let body = matches::map(item, item.name(), &self.me.layer, Takes::Reference, &by_field(recipe));
        let operation = |sort: &Ident, out: Option<TokenStream>| {
            let (ty, out) = (self.sort_type(sort), out.into_iter());
            quote!(__p::MapRef<'__a, #ty, __Cx #(, Out = #out)*>)
        };
        let bounds = self.sort_bounds(|sort, code| {
            let (result, operation) = (results(sort), operation(sort, Some(results(sort))));
            quote!(#code: #operation, #result: __p::Walk)
        });
        let (out, sorts, declared) =
            (self.me.layer_type(&results, None), self.sort_codes(self.me), self.declare(&["__C", "__R"]));
        let code = self.result_code(|sort| operation(sort, None));
        self.codes.walk_scope().with(bounds).with([quote!(#ty: '__a)]).implement(
            quote!('__a,),
            quote!(#declared __Cx: __p::Context),
            quote!(__p::MapRef<'__a, #ty, __Cx> for __p::Copied<#sorts>),
            quote! {
                type Out = #out;
                type Code = #code;

                #[inline]
                fn map_ref(__x: &'__a #ty, __cx: &mut __Cx) -> __p::Result<#out, __Cx::Error> { #body }
            },
        )
    }

    fn intern(&self) -> TokenStream {
        let (ty, made) = (&self.item.ty, self.of(quote!(__Cx::Out)));
        let code = |sort: &Ident| {
            if sort == self.item.name() { quote!(__p::Hole<__p::Here, ()>) } else { quote!(__p::Whole<__p::Auto>) }
        };
        let codes = list(self.each_sort(code));
        let body = quote! {
            #[inline]
            fn __copy_layer<'__a, __Cx: __p::Step<__p::Here, &'__a Self, Out = __p::Id<Self>>>(&'__a self, __cx: &mut __Cx)
                -> __p::Result<#made, __Cx::Error>
            {
                <__p::Copied<#codes> as __p::MapRef<'__a, Self, __Cx>>::map_ref(self, __cx)
            }
        };
        self.codes.walk_scope().plain(quote!(__p::Intern for #ty), body)
    }
}
