//! `Regular` and its consuming half, in terms of the maps.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Ident;

use super::{Layers, borrowed};
use crate::expand::{codes::own_code, matches::Takes};
use crate::tokens::list;

impl<'a> Layers<'a> {
    pub(super) fn regular(&self) -> TokenStream {
        let (item, lifetime) = (self.item, borrowed(Takes::Reference));
        let codes =
            |own: TokenStream, other: TokenStream| {
                list(self.each_sort(|sort| {
                    if sort == item.name() { quote!(__p::Hole<__p::Here, #own>) } else { other.clone() }
                }))
            };
        let layer = self.me.layer_type(&self.regular_sort(quote!(__R)), None);
        let borrowed_sort = |sort: &Ident| {
            let ty = self.sort_type(sort);
            if sort == item.name() { quote!(__R) } else { quote!(&'__a #ty) }
        };
        let layer_ref = self.me.layer_type(&borrowed_sort, lifetime.as_ref());
        let plain = own_code(&item.scope, &quote!(__p::Plain));
        let (lent, seeded) =
            (codes(quote!(()), quote!(__p::Borrowed)), codes(quote!(__C), quote!(__p::Carried<#plain>)));

        let (params, cloning) =
            self.codes.ownership(item.shared || item.nodes(false).any(|node| node.is_shared() && node.is_recursive()));
        let own = own_code(&item.scope, &params);
        let taken = codes(own.clone(), quote!(__p::Carried<#own>));
        let given = self.of(quote!(__S));
        let made = self.of(quote!(__Cx::Out));
        let ty = &item.ty;
        let regular = self.codes.scope().plain(
            quote!(__p::Regular for #ty),
            quote! {
                type Layer<__R> = #layer;
                type LayerRef<'__a, __R> = #layer_ref where Self: '__a;

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn __project_ref<'__a, __Cx: __p::Step<__p::Here, &'__a Self>>(&'__a self, __cx: &mut __Cx)
                    -> __p::Result<<Self as __p::Regular>::LayerRef<'__a, __Cx::Out>, __Cx::Error>
                {
                    <__p::Project<(), #lent> as __p::MapRef<'__a, Self, __Cx>>::map_ref(self, __cx)
                }

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn __fmap<__S, __C: __p::FreeAndCopy<__S>, __Cx: __p::Step<__p::Here, __S>>(__x: #given, __cx: &mut __Cx)
                    -> __p::Result<#made, __Cx::Error>
                {
                    <__p::Layered<#seeded> as __p::Map<#given, __Cx>>::map(__x, __cx)
                }

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn __embed<__S, __C: __p::FreeAndCopy<__S>, __Cx: __p::Step<__p::Here, __S, Out = Self>>(__x: #given, __cx: &mut __Cx)
                    -> __p::Result<Self, __Cx::Error>
                {
                    <__p::Embed<#seeded> as __p::Map<#given, __Cx>>::map(__x, __cx)
                }

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn __free(self) {
                    <#plain as __p::FreeAndCopy<Self>>::free(self);
                }
            },
        );
        let consume = (!item.borrow_only).then(|| {
            self.codes.scope().with(cloning).plain(
                quote!(__p::Consume for #ty),
                quote! {
                    #[cfg_attr(not(debug_assertions), inline(always))]
                    fn __project<__Cx: __p::Step<__p::Here, Self>>(self, __cx: &mut __Cx) -> __p::Result<#made, __Cx::Error> {
                        <__p::Project<#own, #taken> as __p::Map<Self, __Cx>>::map(self, __cx)
                    }
                },
            )
        });
        quote!(#regular #consume)
    }

    /// A type with no recursive position is its own layer.
    pub(super) fn own_layer(&self) -> TokenStream {
        let (ty, plain) = (&self.item.ty, own_code(&self.item.scope, &quote!(__p::Plain)));
        let consumed = if self.item.borrow_only { quote!(()) } else { quote!(Self) };
        self.codes.scope().plain(quote!(__p::OwnLayer for #ty), quote!(type Code = #plain; type Consumed = #consumed;))
    }

    /// `Self::Layer<result>`, spelt `Self` if it is that, which is quicker to check.
    pub(in crate::expand) fn of(&self, result: TokenStream) -> TokenStream {
        if self.exist() { quote!(<Self as __p::Regular>::Layer<#result>) } else { quote!(Self) }
    }
}
