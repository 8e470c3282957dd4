//! The operations on type parameters: each as an impl for the code `Compose<L>`, where `L` lists a code
//! for each parameter.

use proc_macro2::TokenStream;
use quote::quote;
use syn::GenericParam;

use super::{
    codes::Codes,
    jobs::{self, Job},
    matches::{self, Recipe, Takes, by_field},
    renamed::Renamed,
};
use crate::{
    model::{Derive, Field, Form, Item, Leaf, Mark, Node},
    tokens::{Scope, argument, list},
};

pub(super) fn expand(codes: &Codes<'_>) -> TokenStream {
    let item = codes.item;
    if item.type_params().is_empty() {
        return quote!();
    }
    let operations = Operations::new(codes);
    // A `Regular` type that holds this one frees it by this code.
    if item.derive == Derive::Walk {
        return operations.own();
    }
    let by_value = (!item.borrow_only).then(|| [operations.map(Takes::Value), operations.zip()]);
    let by_reference = [operations.own(), operations.each(), operations.map(Takes::Reference), operations.zip_ref()];
    let impls = by_reference.into_iter().chain(by_value.into_iter().flatten());
    quote!(#(#impls)*)
}

struct Operations<'a> {
    codes: &'a Codes<'a>,
    item: &'a Item<'a>,
    /// The result of a map or a zip, and the second input of a zip.
    out: Renamed,
    other: Renamed,
}

impl<'a> Operations<'a> {
    fn new(codes: &'a Codes<'a>) -> Self {
        let (item, all) = (codes.item, codes.item.type_params());
        Self { codes, item, out: Renamed::new(item, "__B", &all), other: Renamed::new(item, "__Y", &all) }
    }

    fn param_code(&self, index: usize) -> TokenStream {
        self.codes.listed(index, quote!(Head))
    }

    fn code(&self, node: &Node, out: Option<&Renamed>) -> TokenStream {
        self.codes
            .code(node, &|index| self.param_code(index), &|ty| out.map_or_else(|| ty.clone(), |out| out.apply(ty)))
    }

    /// The function `name` for a field whose type stays as it is.
    fn op(&self, name: &str, node: &Node, rest: TokenStream) -> TokenStream {
        let op = self.codes.op(name, node, &self.code(node, None), &node.ty, rest);
        self.codes.unless_sealed(node, name == "each_mut" && node.is_generic(), op)
    }

    /// The item's generics, with each parameter's code bound by `bound` of the parameter.
    fn scope(&self, bound: impl Fn(&TokenStream) -> TokenStream) -> Scope {
        self.codes.scope().with(self.codes.held().into_iter().map(|index| {
            let (code, bound) = (self.param_code(index), bound(&argument(&self.item.scope.params[index])));
            quote!(#code: #bound)
        }))
    }

    /// The code of the result, from the `Code` that each parameter's impl of `operation` gives.
    fn result_code(&self, operation: impl Fn(&TokenStream) -> TokenStream) -> TokenStream {
        let params =
            self.item.scope.params.iter().enumerate().filter(|(_, param)| !matches!(param, GenericParam::Lifetime(_)));
        let held = self.codes.held();
        let codes = list(params.map(|(index, param)| {
            let (code, operation) = (self.param_code(index), operation(&argument(param)));
            if held.contains(&index) { quote!(<#code as #operation>::Code) } else { quote!(()) }
        }));
        quote!(__p::Compose<#codes>)
    }

    /// A stack check, unless no recursion can pass through the item.
    fn guard(&self, again: TokenStream) -> Option<TokenStream> {
        let nests = |node: &Node| node.is_generic() && (node.is_unknown() || matches!(node.form, Form::Member(_)));
        self.item.nodes(true).any(nests).then(|| quote!(__p::guard!(#again);))
    }

    fn own(&self) -> TokenStream {
        let (item, ty) = (self.item, &self.item.ty);
        let free = |node: &Node| self.op("free", node, quote!());
        let free_fields = (!item.borrow_only).then(|| {
            let (guard, body) =
                (self.guard(quote!(to free <Self as __p::FreeAndCopy<#ty>>::free(__x))), jobs::free(item, free));
            quote!(#[inline] fn free(__x: #ty) { #guard #body })
        });
        let guard = self.guard(quote!(<Self as __p::FreeAndCopy<#ty>>::dup::<__P>(__x)));
        let dup = |node: &Node| {
            let dup = self.op("dup", node, quote!());
            quote!(#dup::<__P>)
        };
        let dup = jobs::run(item, Job::MapRef, dup, free);
        let body = quote! {
            #free_fields

            #[inline]
            fn dup<__P: __p::Policy>(__x: &#ty) -> __p::Result<#ty, __P::Error> {
                #guard
                let __cx = &mut ();
                #dup
            }
        };
        self.scope(|a| quote!(__p::FreeAndCopy<#a>)).implement(
            quote!(),
            quote!(__L: __p::List),
            quote!(__p::FreeAndCopy<#ty> for __p::Compose<__L>),
            body,
        )
    }

    /// `Each` and `EachMut`.
    fn each(&self) -> TokenStream {
        let ty = &self.item.ty;
        let implement =
            |job: Job, lifetime: TokenStream, operation: &dyn Fn(&TokenStream) -> TokenStream, x: TokenStream| {
                let (function, this) = (quote::format_ident!("{}", job.name()), operation(ty));
                let body = jobs::visit(self.item, job, |node| self.op(job.name(), node, quote!(__Cx)));
                let guard = self.guard(quote!(<Self as #this>::#function(__x, __cx)));
                let body = quote! {
                    #[inline]
                    fn #function(__x: #x, __cx: &mut __Cx) -> __p::Result<(), __Cx::Error> { #guard #body }
                };
                self.scope(operation).implement(
                    lifetime,
                    quote!(__L: __p::List, __Cx: __p::Context),
                    quote!(#this for __p::Compose<__L>),
                    body,
                )
            };
        let each = implement(Job::Each, quote!('__a,), &|a| quote!(__p::Each<'__a, #a, __Cx>), quote!(&'__a #ty));
        let each_mut = implement(Job::EachMut, quote!(), &|a| quote!(__p::EachMut<#a, __Cx>), quote!(&mut #ty));
        quote!(#each #each_mut)
    }

    /// `Map` or `MapRef`.
    fn map(&self, takes: Takes) -> TokenStream {
        let (name, ty, out) = (self.item.name(), &self.item.ty, &self.out);
        let (function, head, lifetime, x) = match takes {
            Takes::Value => ("map", quote!(__p::Map<), quote!(), quote!(#ty)),
            Takes::Reference => ("map_ref", quote!(__p::MapRef<'__a,), quote!('__a,), quote!(&'__a #ty)),
        };
        let recipe = |node: &Node| {
            let code = self.code(node, Some(out));
            if takes == Takes::Value && !node.is_generic() {
                return self.codes.moving(node, &code, &node.ty);
            }
            let recipe = self.codes.mapping(function, node, &code, &node.ty, &out.apply(&node.ty));
            Recipe { call: recipe.call.map(|op| self.codes.unless_sealed(node, node.is_generic(), op)), ..recipe }
        };
        let body = match takes {
            Takes::Value => matches::map(self.item, name, name, takes, &by_field(|field| recipe(&field.node))),
            Takes::Reference => jobs::run(
                self.item,
                Job::MapRef,
                |node| recipe(node).call.unwrap_or_default(),
                |node| recipe(node).free_result.unwrap_or_default(),
            ),
        };
        let function = quote::format_ident!("{function}");
        let guard = self.guard(quote!(<Self as #head #ty, __Cx>>::#function(__x, __cx)));
        let (result, code, declared) = (out.apply(ty), self.result_code(|a| quote!(#head #a, __Cx>)), out.declare());
        let scope = self.scope(|a| {
            let b = out.apply(a);
            quote!(#head #a, __Cx, Out = #b>)
        });
        scope.with(out.bounds(self.codes)).implement(
            lifetime,
            quote!(#declared __L: __p::List, __Cx: __p::Context),
            quote!(#head #ty, __Cx> for __p::Compose<__L>),
            quote! {
                type Out = #result;
                type Code = #code;

                #[inline]
                fn #function(__x: #x, __cx: &mut __Cx) -> __p::Result<#result, __Cx::Error> { #guard #body }
            },
        )
    }

    fn zip(&self) -> TokenStream {
        let (name, ty, out, other) = (self.item.name(), &self.item.ty, &self.out, &self.other);
        let (theirs, result) = (other.apply(ty), out.apply(ty));
        let mismatch = quote! {
            (__p::hold(__x, <Self as __p::FreeAndCopy<#ty>>::free), __p::hold(__y, <Self as __p::FreeAndCopy<#theirs>>::free));
            __p::Err(<__Cx as __p::Mismatch>::mismatch())
        };
        let body = matches::two(self.item, Takes::Value, mismatch, |variant| {
            let recipes = variant.fields.iter().map(|Field { node, .. }| {
                let (code, x, y, z) =
                    (self.code(node, Some(out)), &node.ty, other.apply(&node.ty), out.apply(&node.ty));
                let frees = [x, &y].map(|ty| self.codes.op("free", node, &code, ty, quote!()));
                let zip = self.codes.op("zip", node, &code, x, quote!(__Cx, #z, #y));
                let zip = self.codes.unless_sealed(node, node.is_generic(), zip);
                Recipe {
                    group: None,
                    call: Some(self.zip_ignored(node, &zip, &frees[1]).unwrap_or(zip)),
                    free_inputs: if node.may_be_deep() { frees.into() } else { Vec::new() },
                    free_result: node
                        .may_be_deep()
                        .then(|| self.codes.op("free_zip", node, &code, x, quote!(__Cx, #z, #y))),
                }
            });
            Some(matches::build(variant, name, 2, &recipes.collect::<Vec<_>>()))
        });
        let guard = self.guard(quote!(<Self as __p::Zip<#ty, #theirs, __Cx>>::zip(__x, __y, __cx)));
        let code = self.result_code(|a| {
            let y = other.apply(a);
            quote!(__p::Zip<#a, #y, __Cx>)
        });
        let scope = self.scope(|a| {
            let (y, b) = (other.apply(a), out.apply(a));
            quote!(__p::Zip<#a, #y, __Cx, Out = #b>)
        });
        let (outs, others, movable) = (out.declare(), other.declare(), matches::movable(self.item));
        scope.with(out.bounds(self.codes)).with(other.bounds(self.codes)).implement(
            quote!(),
            quote!(#outs #others __L: __p::List, __Cx: __p::Mismatch),
            quote!(__p::Zip<#ty, #theirs, __Cx> for __p::Compose<__L>),
            quote! {
                type Out = #result;
                type Code = #code;

                #[inline]
                fn zip(__x: #ty, __y: #theirs, __cx: &mut __Cx) -> __p::Result<#result, __Cx::Error> { #movable #guard #body }
            },
        )
    }

    /// The zip of an ignored field that holds parameters. Unless one of them is being mapped, it is the left side.
    fn zip_ignored(&self, node: &Node, zip: &TokenStream, free_right: &TokenStream) -> Option<TokenStream> {
        let Form::Leaf(Leaf { mark: Mark::Ignored, deep: false, inside: Some(inside), .. }) = &node.form else {
            return None;
        };
        let right = |index: usize| self.other.apply(&argument(&self.item.scope.params[index]));
        let held = inside.descendants(false).into_iter().filter_map(|node| match node.form {
            Form::Param(index) => Some((self.param_code(index), &node.ty, right(index))),
            _ => None,
        });
        let carried: Vec<_> =
            held.map(|(code, a, y)| quote!(<#code as __p::Zip<#a, #y, __Cx>>::LEFT.is_some())).collect();
        let left_only = |index| {
            let (code, y) = (self.param_code(index), right(index));
            quote!(__p::LeftOnly<#code, #y>)
        };
        let (code, out) = (self.codes.code(node, &left_only, &|ty| self.out.apply(ty)), self.out.apply(&node.ty));
        let map = self.codes.op("map", node, &code, &node.ty, quote!(__Cx, #out));
        (!carried.is_empty()).then(|| {
            quote!((|__cx: &mut __Cx, __l, __r| if #(#carried)&&* { #free_right(__r); #map(__cx, __l) } else { #zip(__cx, __l, __r) }))
        })
    }

    fn zip_ref(&self) -> TokenStream {
        let (ty, other) = (&self.item.ty, &self.other);
        let theirs = other.apply(ty);
        let body = jobs::visit(self.item, Job::ZipRef, |node| {
            let y = other.apply(&node.ty);
            if node.is_ignored() {
                quote!(|_, _, _| __p::Ok(()))
            } else {
                self.op("zip_ref", node, quote!(__Cx, (), #y))
            }
        });
        let guard = self.guard(quote!(<Self as __p::ZipRef<'__a, #ty, #theirs, __Cx>>::zip_ref(__x, __y, __cx)));
        let scope = self.scope(|a| {
            let y = other.apply(a);
            quote!(__p::ZipRef<'__a, #a, #y, __Cx>)
        });
        let others = other.declare();
        scope.with(other.bounds(self.codes)).implement(
            quote!('__a,),
            quote!(#others __L: __p::List, __Cx: __p::Mismatch),
            quote!(__p::ZipRef<'__a, #ty, #theirs, __Cx> for __p::Compose<__L>),
            quote! {
                #[inline]
                fn zip_ref(__x: &'__a #ty, __y: &'__a #theirs, __cx: &mut __Cx) -> __p::Result<(), __Cx::Error> { #guard #body }
            },
        )
    }
}
