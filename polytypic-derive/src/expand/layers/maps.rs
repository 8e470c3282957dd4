//! The maps to, from and between layers.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::Ident;

use super::{Layers, borrowed};
use crate::{
    expand::{
        codes::{composed, own_code},
        matches::{self, Recipe, Takes, by_field},
        pmap::{call_each, position},
    },
    model::{Comp, Container, Field, Form, Member, Namesake, Node, layer_type},
    tokens::{Scope, list, numbered},
};

impl<'a> Layers<'a> {
    /// The list of codes for the sorts in `member`'s layer.
    pub(super) fn sort_codes(&self, member: &Member) -> TokenStream {
        list(member.sorts.iter().map(self.variable("__C")))
    }

    /// The code of a payload that is moved, with `params` to own its parameters.
    fn payload(&self, node: &Node, params: &TokenStream) -> TokenStream {
        let own = self.codes.own(node, params);
        if node.is_generic() { quote!(__p::Carried<#own>) } else { own }
    }

    /// The code of a recursive node, whose parts `part` gives. `helper` makes that of a helper from
    /// the codes of its sorts, and `special` that of a container which is another type in the layer.
    pub(super) fn code(
        &self,
        node: &Node,
        payload: &dyn Fn(&Node) -> TokenStream,
        helper: &dyn Fn(TokenStream) -> TokenStream,
        special: &dyn Fn(&Node, &Comp, &[TokenStream]) -> TokenStream,
    ) -> TokenStream {
        match &node.form {
            Form::Member(index) => match &self.item.members[*index] {
                member if member.is_sort => self.variable("__C")(&member.name),
                member => helper(self.sort_codes(member)),
            },
            Form::Comp(comp) if node.is_recursive() => {
                let args: Vec<_> = comp.args.iter().map(|arg| self.code(arg, payload, helper, special)).collect();
                let differs = comp.is_listed() || matches!(comp.container, Container::Pointer(_) | Container::Slice(_));
                if differs { special(node, comp, &args) } else { composed(comp, args) }
            }
            Form::Value => self.codes.whole(node),
            _ => payload(node),
        }
    }

    /// From the item to its layer.
    pub(super) fn project(&self, takes: Takes) -> TokenStream {
        let (item, ty, lifetime) = (self.item, &self.item.ty, borrowed(takes));
        let results = self.variable("__R");
        let layer_of = |node: &Node| layer_type(item, node, &results, lifetime.as_ref());
        let (function, head, x, own, mut more) = match takes {
            Takes::Value => ("map", quote!(__p::Map<), quote!(#ty), own_code(&item.scope, &quote!(__P)), quote!(__P,)),
            Takes::Reference => ("map_ref", quote!(__p::MapRef<'__a,), quote!(&'__a #ty), quote!(()), quote!()),
        };
        let payload =
            |node: &Node| if takes == Takes::Value { self.payload(node, &quote!(__P)) } else { quote!(__p::Borrowed) };
        let special = |node: &Node, comp: &Comp, args: &[TokenStream]| projection(comp, args, &layer_of(node));
        let body = matches::map(
            item,
            item.name(),
            self.name(takes),
            takes,
            &by_field(|Field { node, .. }| {
                let code = self.code(node, &payload, &|sorts| quote!(__p::Project<#own, #sorts>), &special);
                match takes {
                    _ if node.is_recursive() => self.codes.mapping(function, node, &code, &node.ty, &layer_of(node)),
                    Takes::Value => self.codes.moving(node, &code, &node.ty),
                    Takes::Reference => Recipe::default(),
                }
            }),
        );

        let mut scope = self.codes.scope().with(self.sort_bounds(|sort, code| {
            let (ty, result) = (self.sort_type(sort), results(sort));
            quote!(#code: #head #ty, __Cx, Out = #result>)
        }));
        if takes == Takes::Reference {
            scope.predicates.push(quote!(#ty: '__a));
        } else if item.type_params().is_empty() {
            more = quote!();
        } else {
            let held = self.codes.held().into_iter().map(|index| crate::tokens::argument(&item.scope.params[index]));
            scope.predicates.extend(held.map(|param| quote!(__P: __p::FreeAndCopy<#param>)));
        }
        let code = self.result_code(|sort| {
            let ty = self.sort_type(sort);
            quote!(#head #ty, __Cx>)
        });
        let (out, sorts, function) =
            (self.me.layer_type(&results, lifetime.as_ref()), self.sort_codes(self.me), format_ident!("{function}"));
        let (declared, lifetime) = (self.declare(&["__C", "__R"]), lifetime.iter());
        scope.implement(
            quote!(#(#lifetime,)*),
            quote!(#more #declared __Cx: __p::Context),
            quote!(#head #ty, __Cx> for __p::Project<#own, #sorts>),
            quote! {
                type Out = #out;
                type Code = #code;

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn #function(__x: #x, __cx: &mut __Cx) -> __p::Result<#out, __Cx::Error> { #body }
            },
        )
    }

    pub(super) fn declare(&self, prefixes: &[&'static str]) -> TokenStream {
        let variables = prefixes.iter().flat_map(|prefix| self.each_sort(self.variable(prefix)));
        quote!(#(#variables,)*)
    }

    pub(super) fn sort_bounds(&self, bound: impl Fn(&Ident, TokenStream) -> TokenStream) -> Vec<TokenStream> {
        self.each_sort(|sort| bound(sort, self.variable("__C")(sort)))
    }

    /// The code that frees a layer of results, given each sort's operation.
    pub(super) fn result_code(&self, operation: impl Fn(&Ident) -> TokenStream) -> TokenStream {
        let codes = list(self.sort_bounds(|sort, code| {
            let operation = operation(sort);
            quote!(<#code as #operation>::Code)
        }));
        quote!(__p::Layered<#codes>)
    }

    /// From the layer to the item.
    pub(super) fn embed(&self) -> TokenStream {
        let (item, ty, seeds, plain) = (self.item, &self.item.ty, self.variable("__S"), quote!(__p::Plain));
        let special = |node: &Node, comp: &Comp, args: &[TokenStream]| {
            let ty = &node.ty;
            match (comp.container, args) {
                (Container::Pointer(_), _) => comp.either(
                    quote!(__p::Wrap<#ty, #(#args)*>),
                    |Namesake { boxed, .. }| quote!(__p::Compose1<__p::Wrap<#boxed, #(#args)*>>),
                ),
                (Container::Slice(_), _) => quote!(__p::Convert<#ty, #(#args)*>),
                _ => {
                    let (entry, own) = (entry_code(args), self.codes.own(node, &plain));
                    quote!(__p::Collect<#ty, #entry, #own>)
                }
            }
        };
        let body = matches::map(
            item,
            &self.me.layer,
            item.name(),
            Takes::Value,
            &by_field(|Field { node, .. }| {
                let code =
                    self.code(node, &|node| self.payload(node, &plain), &|sorts| quote!(__p::Embed<#sorts>), &special);
                let from = layer_type(item, node, &seeds, None);
                if node.is_recursive() {
                    self.codes.mapping("map", node, &code, &from, &node.ty)
                } else {
                    self.codes.moving(node, &code, &from)
                }
            }),
        );
        let scope = self.codes.scope().with(self.sort_bounds(|sort, code| {
            let (seed, ty) = (seeds(sort), self.sort_type(sort));
            quote!(#code: __p::Map<#seed, __Cx, Out = #ty>)
        }));
        let (layer, sorts, declared) =
            (self.me.layer_type(&seeds, None), self.sort_codes(self.me), self.declare(&["__C", "__S"]));
        scope.implement(
            quote!(),
            quote!(#declared __Cx: __p::Context),
            quote!(__p::Map<#layer, __Cx> for __p::Embed<#sorts>),
            quote! {
                type Out = #ty;
                type Code = __p::Built;

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn map(__x: #layer, __cx: &mut __Cx) -> __p::Result<#ty, __Cx::Error> { #body }
            },
        )
    }

    /// From layer to layer.
    pub(super) fn fmap(&self, takes: Takes) -> TokenStream {
        let (item, name, lifetime) = (self.item, self.name(takes), borrowed(takes));
        let (seeds, results) = (self.variable("__S"), self.variable("__R"));
        let payload = |node: &Node| match takes {
            Takes::Value => self.payload(node, &quote!(__p::Plain)),
            Takes::Reference => quote!(__p::Carried<__p::Cloned>),
        };
        let special = |_: &Node, comp: &Comp, args: &[TokenStream]| match comp.container {
            Container::Pointer(_) => comp.pointer_code(quote!(#(#args)*)),
            _ => {
                let entry = entry_code(args);
                quote!(__p::Compose1<#entry>)
            }
        };
        let code = |node: &Node| self.code(node, &payload, &|sorts| quote!(__p::Layered<#sorts>), &special);
        let from = |node: &Node| layer_type(item, node, &seeds, lifetime.as_ref());
        let map = matches::map(
            item,
            name,
            name,
            Takes::Value,
            &by_field(|Field { node, .. }| match takes {
                _ if node.is_recursive() => self.codes.mapping(
                    "map",
                    node,
                    &code(node),
                    &from(node),
                    &layer_type(item, node, &results, lifetime.as_ref()),
                ),
                Takes::Value => self.codes.moving(node, &code(node), &from(node)),
                Takes::Reference => Recipe::default(),
            }),
        );
        // Only a helper's owned layer waits, inside another layer, with terms in it.
        let free = (takes == Takes::Value && !self.me.is_sort).then(|| {
            let body = matches::free(
                item,
                name,
                &by_field(|Field { node, .. }| self.codes.moving(node, &code(node), &from(node))),
            );
            let layer = self.me.layer_type(&seeds, None);
            quote!(fn free(__x: #layer) { #body })
        });

        let (layer, out) =
            (self.me.layer_type(&seeds, lifetime.as_ref()), self.me.layer_type(&results, lifetime.as_ref()));
        let (sorts, scope) = (self.sort_codes(self.me), self.codes.scope().restrict(&self.me.params));
        let lifetime = lifetime.iter().filter(|_| self.me.borrows);
        let lifetime = quote!(#(#lifetime,)*);
        let seed_bounds = |bound: &dyn Fn(&Ident, TokenStream) -> TokenStream| {
            scope.clone().with(self.sort_bounds(|sort, code| {
                let bound = bound(sort, seeds(sort));
                quote!(#code: #bound)
            }))
        };
        let own = seed_bounds(&|_, seed| quote!(__p::FreeAndCopy<#seed>)).implement(
            lifetime.clone(),
            self.declare(&["__C", "__S"]),
            quote!(__p::FreeAndCopy<#layer> for __p::Layered<#sorts>),
            quote!(#free),
        );
        let result_code = self.result_code(|sort| {
            let seed = seeds(sort);
            quote!(__p::Map<#seed, __Cx>)
        });
        let mapping_bounds = seed_bounds(&|sort, seed| {
            let result = results(sort);
            quote!(__p::Map<#seed, __Cx, Out = #result>)
        });
        let declared = self.declare(&["__C", "__S", "__R"]);
        let map = mapping_bounds.implement(
            lifetime.clone(),
            quote!(#declared __Cx: __p::Context),
            quote!(__p::Map<#layer, __Cx> for __p::Layered<#sorts>),
            quote! {
                type Out = #out;
                type Code = #result_code;

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn map(__x: #layer, __cx: &mut __Cx) -> __p::Result<#out, __Cx::Error> { #map }
            },
        );

        let count = self.me.sorts.len();
        let holes = list((0..count).map(position).map(|at| quote!(__p::Hole<#at, __p::Plain>)));
        let functions = (0..count).map(|i| {
            let (function, seed, result) = (numbered("__f", i), numbered("__S", i), numbered("__R", i));
            quote!(#function: impl __p::FnMut(#seed) -> #result)
        });
        let (vis, seeds, results, context) =
            (&item.input.vis, self.declare(&["__S"]), self.declare(&["__R"]), call_each(count));
        let Scope { params, predicates } = &scope;
        quote! {
            #own
            #map

            impl<#lifetime #(#params,)* #seeds> #layer where #(#predicates,)* {
                /// Applies a function to what stands in each child's place, left to right. A layer
                /// that holds several sorts takes a function for each.
                #[cfg_attr(not(debug_assertions), inline(always))]
                #vis fn fmap<#results>(self, #(#functions),*) -> #out {
                    __p::infallible(<__p::Layered<#holes> as __p::Map<Self, _>>::map(self, &mut #context))
                }
            }
        }
    }
}

/// The code that takes a container to the other type that it is `in_layer`, from those of its arguments.
pub(super) fn projection(comp: &Comp, args: &[TokenStream], in_layer: &TokenStream) -> TokenStream {
    match (comp.container, args) {
        (Container::Pointer(_), _) => comp.pointer_code(quote!(__p::Unwrap<#(#args)*>)),
        (Container::Slice(_), _) => quote!(__p::Convert<#in_layer, #(#args)*>),
        (_, [key]) => quote!(__p::ListedKeys<#key>),
        _ => quote!(__p::ListedEntries<#(#args),*>),
    }
}

/// The code of an item of the vector that a slice or a listed table becomes.
fn entry_code(args: &[TokenStream]) -> TokenStream {
    if let [key, value] = args { quote!(__p::Compose2<#key, #value>) } else { quote!(#(#args)*) }
}
