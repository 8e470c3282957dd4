//! The methods of the view that `reflect` is built on.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::Fields;

use super::{jobs::LONGEST_GROUP, matches, places};
use crate::{
    model::{Item, Node},
    tokens::{numbered, replace},
};

/// `views` has the view of each slot.
pub(super) fn expand(item: &Item<'_>, views: &[TokenStream]) -> TokenStream {
    let (name, ty) = (item.name(), &item.ty);
    let types = item.slots().zip(views).map(|(Node { ty, .. }, view)| quote!(__p::Type::viewed::<#view, #ty>()));
    let slots = item.variants.iter().flat_map(|variant| variant.fields.iter()).map(|field| field.slot);
    let counts = item.variants.iter().map(|variant| variant.fields.len());
    let types = quote!(&__p::by_constructor(const { &__p::all_types([#(#types),*], [#(#slots),*]) }, [#(#counts),*]));
    let is_static = item.outlives(&quote!('static));
    let (indices, paths) = (0..item.variants.len(), item.variants.iter().map(|variant| variant.path(name)));
    let variant = (item.variants.len() > 1).then(|| {
        quote! {
            #[inline]
            fn variant(__x: &#ty) -> __p::usize {
                match __x { #(#paths { .. } => #indices,)* }
            }
        }
    });
    let (checks, discriminants, construct) = (places::namesakes(item), discriminants(item), construct(item, views));
    quote! {
        #variant

        #[inline]
        fn kind() -> __p::Kind #is_static {
            #checks
            __p::Kind::Data(__p::Data::new(<__Item as __p::Described>::DESCRIPTION, const { #types }) #discriminants)
        }

        #[inline]
        fn construct(__cx: &mut impl __p::Supply) -> __p::Option<#ty> #is_static { #construct }
    }
}

/// The body of `View::construct`. An arm is one call, and the variants without fields share one, so that the frame
/// that a recursion passes through stays small however many there are.
fn construct(item: &Item<'_>, views: &[TokenStream]) -> TokenStream {
    let wanted = item.slots().zip(views).enumerate().map(|(slot, (Node { ty, .. }, view))| {
        let name = numbered("__f", slot);
        quote!(let #name = __p::wanted::<#view, #ty>();)
    });
    let (units, others): (Vec<_>, Vec<_>) =
        item.variants.iter().enumerate().partition(|(_, variant)| variant.fields.is_empty());
    let arms = others.into_iter().map(|(index, variant)| {
        let built = matches::bind(variant, item.name(), "__x");
        let fields =
            grouped(variant.fields.iter().map(|field| numbered("__f", field.slot).into_token_stream()).collect());
        let make = if matches!(variant.style, Fields::Unnamed(_)) && variant.fields.len() <= LONGEST_GROUP {
            variant.path(item.name())
        } else {
            let variables =
                grouped((0..variant.fields.len()).map(|i| numbered("__x", i).into_token_stream()).collect());
            quote!(|#(#variables),*| #built)
        };
        let fields = group(&fields);
        quote!(#index => #fields.construct(__cx, #make),)
    });
    let (indices, units): (Vec<_>, Vec<_>) =
        units.into_iter().map(|(index, variant)| (index, matches::bind(variant, item.name(), "__x"))).unzip();
    let rest = if units.is_empty() {
        quote!(_ => __p::None)
    } else {
        quote!(__i => __p::Some(match __i { #(#indices => #units,)* _ => return __p::None }))
    };
    let count = item.variants.len();
    quote!(#(#wanted)* match __p::Supply::variant(__cx, #count) { #(#arms)* #rest })
}

/// A `Fields2` or the like, as an expression or a pattern.
fn group(parts: &[TokenStream]) -> TokenStream {
    let name = numbered("Fields", parts.len());
    quote!(__p::#name(#(#parts),*))
}

/// `parts` in groups, and groups of those, until there are few enough for one.
fn grouped(parts: Vec<TokenStream>) -> Vec<TokenStream> {
    if parts.len() <= LONGEST_GROUP { parts } else { grouped(parts.chunks(LONGEST_GROUP).map(group).collect()) }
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
