//! The public traits on a type's parameter, in terms of the operations of `params`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::GenericParam;

use super::{codes::Codes, renamed::Renamed};
use crate::{
    model::Item,
    tokens::{argument, list, numbered},
};

pub(super) fn expand(codes: &Codes<'_>) -> TokenStream {
    let item = codes.item;
    let public = item.param.filter(|&param| !item.is_fixed(param)).map(|param| public(codes, param));
    let each = (!item.borrow_only).then(|| pmap_each(codes));
    quote!(#public #each)
}

/// The code that owns parameters in consuming operations, and its bounds.
fn ownership(codes: &Codes<'_>) -> (TokenStream, Vec<TokenStream>) {
    codes.ownership(codes.item.shared || codes.item.nodes(true).any(|node| node.is_shared() && node.is_generic()))
}

/// `Compose<..>`, with `position` of each parameter that has one, and the others carried.
fn root_code(item: &Item<'_>, own: &TokenStream, position: impl Fn(usize) -> Option<TokenStream>) -> TokenStream {
    let params = item.scope.params.iter().enumerate().filter(|(_, param)| !matches!(param, GenericParam::Lifetime(_)));
    let codes = list(
        params.map(|(index, _)| position(index).map_or(quote!(__p::Carried<#own>), |at| quote!(__p::Hole<#at, #own>))),
    );
    quote!(__p::Compose<#codes>)
}

/// `Params` and the traits built on it.
fn public(codes: &Codes<'_>, param: usize) -> TokenStream {
    let item = codes.item;
    let (ty, a) = (&item.ty, argument(&item.scope.params[param]));
    let (out, other) = (Renamed::new(item, "__B", &[param]), Renamed::new(item, "__Y", &[param]));
    let (b, y, result, theirs) = (out.apply(&a), other.apply(&a), out.apply(ty), other.apply(ty));
    let (own, cloning) = ownership(codes);
    let code = |own: &TokenStream| root_code(item, own, |index| (index == param).then(|| quote!(__p::Here)));
    let (owning, borrowing) = (code(&own), code(&quote!(__p::Plain)));
    let carried = |bound: TokenStream| {
        let others =
            codes.held().into_iter().filter(|&index| index != param).map(|index| argument(&item.scope.params[index]));
        others.map(move |other| quote!(#other: #bound))
    };
    let mapped = || codes.scope().with(out.bounds(codes));

    let mut impls = vec![
        codes.scope().plain(
            quote!(__p::Params for #ty),
            quote! {
                type Param = #a;

                #[inline]
                fn __each<'__a, __Cx: __p::Step<__p::Here, &'__a #a>>(&'__a self, __cx: &mut __Cx) -> __p::Result<(), __Cx::Error> {
                    <#borrowing as __p::Each<'__a, Self, __Cx>>::each(self, __cx)
                }
            },
        ),
        codes.scope().with(cloning.clone()).plain(
            quote!(__p::MapMut for #ty),
            quote! {
                #[inline]
                fn __each_mut<__Cx: for<'__m> __p::Step<__p::Here, &'__m mut #a>>(&mut self, __cx: &mut __Cx) -> __p::Result<(), __Cx::Error> {
                    <#owning as __p::EachMut<Self, __Cx>>::each_mut(self, __cx)
                }
            },
        ),
        mapped().with(carried(quote!(__p::Clone))).implement(
            quote!(),
            quote!(#b),
            quote!(__p::MapRefInto<#b> for #ty),
            quote! {
                type Output = #result;

                #[inline]
                fn __map_ref<'__a, __Cx>(&'__a self, __cx: &mut __Cx) -> __p::Result<#result, __Cx::Error>
                where
                    __Cx: __p::Step<__p::Here, &'__a #a, Out = #b>,
                {
                    <#borrowing as __p::MapRef<'__a, Self, __Cx>>::map_ref(self, __cx)
                }
            },
        ),
        codes.scope().with(other.bounds(codes)).with(carried(quote!(__p::PartialEq))).implement(
            quote!(),
            quote!(#y),
            quote!(__p::ZipRefWith<#theirs> for #ty),
            quote! {
                #[inline]
                fn __zip_ref<'__a, __Cx>(&'__a self, __y: &'__a #theirs, __cx: &mut __Cx) -> __p::Result<(), __Cx::Error>
                where
                    __Cx: __p::Step<__p::Here, (&'__a #a, &'__a #y)> + __p::Mismatch,
                {
                    <#borrowing as __p::ZipRef<'__a, Self, #theirs, __Cx>>::zip_ref(self, __y, __cx)
                }
            },
        ),
    ];
    if !item.borrow_only {
        impls.push(mapped().with(cloning.clone()).implement(
            quote!(),
            quote!(#b),
            quote!(__p::MapInto<#b> for #ty),
            quote! {
                type Output = #result;

                #[inline]
                fn __map<__Cx: __p::Step<__p::Here, #a, Out = #b>>(self, __cx: &mut __Cx) -> __p::Result<#result, __Cx::Error> {
                    <#owning as __p::Map<Self, __Cx>>::map(self, __cx)
                }
            },
        ));
        let both_cloning = cloning.iter().flat_map(|bound| [bound.clone(), other.apply(bound)]);
        impls.push(
            mapped().with(other.bounds(codes)).with(both_cloning).with(carried(quote!(__p::PartialEq))).implement(
                quote!(),
                quote!(#y, #b),
                quote!(__p::ZipInto<#theirs, #b> for #ty),
                quote! {
                    type Output = #result;

                    #[inline]
                    fn __zip<__Cx>(self, __y: #theirs, __cx: &mut __Cx) -> __p::Result<#result, __Cx::Error>
                    where
                        __Cx: __p::Step<__p::Here, (#a, #y), Out = #b> + __p::Mismatch,
                    {
                        <#owning as __p::Zip<Self, #theirs, __Cx>>::zip(self, __y, __cx)
                    }
                },
            ),
        );
    }
    quote!(#(#impls)*)
}

/// The kind of position that the `index`th function of a `CallEach` serves.
pub(super) fn position(index: usize) -> TokenStream {
    (0..index).fold(quote!(__p::Here), |before, _| quote!(__p::After<#before>))
}

/// A `CallEach` of the functions `__f0`, `__f1`, ...
pub(super) fn call_each(count: usize) -> TokenStream {
    (0..count).map(|i| numbered("__f", i)).rfold(quote!(()), |rest, function| quote!(__p::CallEach(#function, #rest)))
}

/// The map with a function for each parameter, for a type that has several.
fn pmap_each(codes: &Codes<'_>) -> TokenStream {
    let item = codes.item;
    let free: Vec<_> = item.type_params().into_iter().filter(|&index| !item.is_fixed(index)).collect();
    if free.len() < 2 {
        return quote!();
    }
    let (ty, vis, out) = (&item.ty, &item.input.vis, Renamed::new(item, "__B", &free));
    let (own, cloning) = ownership(codes);
    let code = root_code(item, &own, |index| free.iter().position(|&param| param == index).map(position));
    let functions = free.iter().enumerate().map(|(i, &index)| {
        let (function, a) = (numbered("__f", i), argument(&item.scope.params[index]));
        let b = out.apply(&a);
        quote!(#function: impl __p::FnMut(#a) -> #b)
    });
    let (declared, result, bounds, context) = (out.declare(), out.apply(ty), out.bounds(codes), call_each(free.len()));
    codes.scope().inherent(
        ty,
        quote! {
            /// Maps every type parameter at once, with a function for each in declaration order.
            #vis fn pmap_each<#declared>(self, #(#functions),*) -> #result where #(#bounds,)* #(#cloning,)* {
                __p::infallible(<#code as __p::Map<Self, _>>::map(self, &mut #context))
            }
        },
    )
}
