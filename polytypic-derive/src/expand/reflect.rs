//! The methods of the view that `reflect` is built on.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{matches, places};
use crate::{
    model::{Item, Node},
    tokens::replace,
};

/// `views` has the view of each slot.
pub(super) fn expand(item: &Item<'_>, views: &[TokenStream]) -> TokenStream {
    let (name, ty) = (item.name(), &item.ty);
    let types = item.slots().zip(views).map(|(Node { ty, .. }, view)| quote!(__p::Type::viewed::<#view, #ty>()));
    let slots = item.variants.iter().flat_map(|variant| variant.fields.iter()).map(|field| field.slot);
    let counts = item.variants.iter().map(|variant| variant.fields.len());
    let types = quote!(&__p::by_constructor(const { &__p::all_types([#(#types),*], [#(#slots),*]) }, [#(#counts),*]));
    let is_static = item.outlives(&quote!('static));
    let built = item
        .variants
        .iter()
        .map(|v| matches::spell(v, name, v.fields.iter().map(|_| quote!(__p::Arguments::field(__x)))));
    let (indices, paths) = (0..item.variants.len(), item.variants.iter().map(|variant| variant.path(name)));
    let variant = (item.variants.len() > 1).then(|| {
        let indices = indices.clone();
        quote! {
            #[inline]
            fn variant(__x: &#ty) -> __p::usize {
                match __x { #(#paths { .. } => #indices,)* }
            }
        }
    });
    let (checks, discriminants) = (places::namesakes(item), discriminants(item));
    quote! {
        #variant

        #[inline]
        fn kind() -> __p::Kind #is_static {
            #checks
            __p::Kind::Data(__p::Data::new(<__Item as __p::Described>::DESCRIPTION, const { #types }) #discriminants)
        }

        #[inline]
        fn construct(__variant: __p::usize, __x: &mut __p::Arguments<'_>) -> __p::Option<#ty> #is_static {
            __p::Some(match __variant { #(#indices => #built,)* _ => return __p::None })
        }
    }
}

/// The call that gives a `Data` the enum's discriminants, if any is written out.
fn discriminants(item: &Item<'_>) -> Option<TokenStream> {
    let syn::Data::Enum(data) = &item.input.data else { return None };
    data.variants.iter().find(|variant| variant.discriminant.is_some())?;
    let lists = item
        .input
        .attrs
        .iter()
        .filter(|attr| attr.path().is_ident("repr"))
        .filter_map(|attr| attr.meta.require_list().ok());
    let integer = lists
        .flat_map(|list| list.tokens.clone())
        .map(|token| token.to_string())
        .find(|name| name.starts_with(['u', 'i']));
    let integer = format_ident!("{}", integer.as_deref().unwrap_or("isize"));
    // Flipping the top bit keeps the order of the largest.
    let flip = (integer == "u128").then(|| quote!(^ ::core::primitive::i128::MIN));
    let (mut last, mut since) = (quote!(0), 0u128);
    let values = data.variants.iter().map(|variant| {
        if let Some((_, written)) = &variant.discriminant {
            (last, since) = (replace(written, &[("Self".to_owned(), item.ty.clone())]), 0);
        }
        let offset = since.cast_signed();
        since += 1;
        quote!(({ let __v: ::core::primitive::#integer = #last; __v } as ::core::primitive::i128 #flip) + #offset)
    });
    Some(quote!(.with_discriminants(const { &[#(#values),*] })))
}
