//! `Walk`, and the view behind it.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};

use super::{
    codes::Codes,
    matches::{self, Recipe, Style, Takes},
    site,
};
use crate::{
    classify::at,
    model::{Field, Form, Item, Leaf, Node},
    tokens::{Scope, argument, list, replace},
};

/// Whether the view can take its parameters' views from the type that uses it, so that
/// `opaque(Span)` there reaches into `Spanned<Span>`. A plain container's can.
fn is_parametric(item: &Item<'_>) -> bool {
    let needs_walk = |node: &Node| {
        node.is_generic() && (node.is_unknown() || matches!(node.form, Form::Leaf(_) | Form::Member(1..)))
    };
    !item.type_params().is_empty()
        && item.var.is_none()
        && item.bound.is_none()
        && item.opaque_params.is_empty()
        && !item.nodes(false).any(needs_walk)
}

pub(super) fn expand(codes: &Codes<'_>) -> TokenStream {
    let item = codes.item;
    let (ty, parametric) = (&item.ty, is_parametric(item));
    let walked = item
        .type_params()
        .into_iter()
        .filter(|&i| item.bound.is_none() && !item.opaque_params.contains(&item.param_name(i)));
    let params: Vec<_> = walked
        .map(|index| {
            let view = if parametric { codes.listed(index, &quote!(__p::Views)) } else { quote!(__p::Auto) };
            (argument(&item.scope.params[index]), view)
        })
        .collect();

    let (lift, if_static) = evidence(codes, &params);
    let scope = if parametric {
        codes.scope().with(params.iter().map(|(param, view)| quote!(#view: __p::View<#param>)))
    } else {
        codes.walk_scope()
    };
    let ((site, small), (survey, surveyor)) = (site::expand(item), survey(codes, &scope, parametric));
    let body = [
        survey,
        constants(codes, &params),
        site,
        traversals(codes, parametric),
        reflection(codes, parametric),
        if_static,
    ];
    let body = quote!(#(#body)*);
    let (own, view) = if parametric {
        (
            quote!(__p::Of<()>),
            scope.implement(quote!(), quote!(__L: __p::Views), quote!(__p::View<#ty> for __p::Of<__L>), body),
        )
    } else {
        (quote!(__Item), scope.plain(quote!(__p::View<#ty> for __Item), body))
    };
    let walk = codes.walk_scope().plain(quote!(__p::Walk for #ty), quote!(type View = #own;));
    quote!(#walk #view #lift #small #surveyor)
}

/// `View::Survey`, and the type behind it if the item may hold other derived types.
fn survey(codes: &Codes<'_>, scope: &Scope, parametric: bool) -> (TokenStream, TokenStream) {
    let (item, ty) = (codes.item, &codes.item.ty);
    let is_term = item.var.is_some() || !item.opaque_params.is_empty();
    let leads_on = |node: &Node| node.is_unknown() || matches!(node.form, Form::Param(_) | Form::Member(1..));
    let fields = item.distinct_roots(|field| field.any(leads_on));
    if fields.is_empty() {
        return (quote!(type Survey<__F: __p::Fuel> = __p::Alone<#is_term>;), quote!());
    }
    let found = fields.iter().map(|node| {
        let (view, ty) = (codes.view(node, parametric), &node.ty);
        quote!(__p::survey::<__F, #view, #ty>())
    });
    let (view, more) =
        if parametric { (quote!(__p::Of<__L>), quote!(__L: __p::Views,)) } else { (quote!(__Item), quote!()) };
    let surveyor = scope.implement(
        quote!(),
        quote!(#more __F: __p::Fuel),
        quote!(__p::Survey for __Survey<#view, #ty, __F>),
        quote!(const FOUND: __p::Found = __p::Found::at(<#view as __p::View<#ty>>::ID, #is_term, &[#(#found),*]);),
    );
    (
        quote!(type Survey<__F: __p::Fuel> = __Survey<#view, #ty, __F>;),
        quote!(pub struct __Survey<V, X, F>(V, X, F); #surveyor),
    )
}

fn constants(codes: &Codes<'_>, params: &[(TokenStream, TokenStream)]) -> TokenStream {
    let (item, name) = (codes.item, format!("::{}", codes.item.name()));
    let params: Vec<_> = params.iter().map(|(param, view)| quote!(<#view as __p::View<#param>>)).collect();
    let open = item.nodes(false).any(|node| node.is_unknown() || matches!(node.form, Form::Member(_)));
    let nests = open || item.nodes(false).any(|node| matches!(node.form, Form::Leaf(Leaf { deep: true, .. })));
    let flat = !open && item.var.is_none() && item.bound.is_none();
    // A type that has a standard one's name may be the user's, and anything but flat.
    let assumed = item.distinct_roots(|field| flat && !field.is_primitive() && !matches!(field.form, Form::Leaf(_)));
    let assumed = assumed.iter().map(|node| {
        let (view, ty) = (codes.view(node, is_parametric(item)), &node.ty);
        quote!(<#view as __p::View<#ty>>)
    });
    let (ty, sole) = (&item.ty, item.variants.len() == 1);
    let first = params.first().map_or_else(|| ty.clone(), |param| quote!(#param::First));
    let last = params.last().map_or_else(|| ty.clone(), |param| quote!(#param::Last));
    let var = item.var.map(|index| {
        quote! {
            const VAR: __p::Option<__p::usize> = __p::Some(#index);

            #[inline]
            fn as_foreign<'__a, __M: __p::Mode, __T: __p::Walk + 'static>(__x: &'__a #ty, __site: &'static __p::Site)
                -> __p::Option<__p::Foreign<'__a, __T>> where #ty: 'static { __M::foreign::<Self, #ty, __T>(__x, __site) }
        }
    });
    quote! {
        type First = #first;
        type Last = #last;

        const ID: __p::u64 = __p::id(::core::concat!(::core::module_path!(), #name, ::core::line!(), ':', ::core::column!()), &[#(#params::ID),*]);
        const NESTS: __p::bool = #nests;
        const FLAT: __p::bool = #flat #(&& #params::FLAT)* #(&& #assumed::FLAT)*;
        const SOLE: __p::bool = #sole;
        #var
    }
}

/// `where Item: 'lifetime`, unless that goes without saying. Functions with the same bounds share the
/// compiler's caches, so leaving it out makes a large tree quicker to check.
fn outlives(item: &Item<'_>, lifetime: &TokenStream) -> Option<TokenStream> {
    let ty = &item.ty;
    (!item.scope.params.is_empty()).then(|| quote!(where #ty: #lifetime))
}

fn traversals(codes: &Codes<'_>, parametric: bool) -> TokenStream {
    let item = codes.item;
    let (name, ty) = (item.name(), &item.ty);
    let call = |function: &str, field: &Field<'_>| {
        let (view, span) = (codes.view(&field.node, parametric), at(field.node.span));
        let function = syn::Ident::new(function, span);
        Some(quote_spanned!(span=> __cx.#function::<#view, _>))
    };
    let free = |field: &Field<'_>| {
        let view = codes.view(&field.node, parametric);
        quote!(<__p::Kept<#view> as __p::Own<_>>::free)
    };
    let lasts = outlives(item, &quote!('__s));
    let each = matches::each(item, Style::Alone, |field| call("visit", field));
    let each_mut = matches::each(item, Style::Alone, |field| call("visit_mut", field));
    let zip = matches::each_pair(item, Style::Alone, |field| call("compare", field));
    let rebuild = matches::map(item, name, name, Takes::Reference, Style::Alone, |field| Recipe {
        call: call("rebuild", field),
        free_result: field.node.may_be_deep().then(|| free(field)),
        ..Recipe::default()
    });
    // Here nothing is taken on trust, in case a type of the user's has a standard one's name.
    let free = (!item.borrow_only && !item.roots().all(Node::is_primitive)).then(|| {
        let body = matches::free(item, name, |field| (!field.node.is_primitive()).then(|| free(field)));
        quote! {
            #[inline]
            fn free(__x: #ty) { #body }
        }
    });
    quote! {
        #[inline]
        fn each<'__a, '__s, __Cx: __p::Visit<'__a, '__s>>(__x: &'__a #ty, __cx: &mut __Cx)
            -> __p::Result<(), __Cx::Error> #lasts { #each }

        #[inline]
        fn each_mut<'__s, __Cx: __p::VisitMut<'__s>>(__x: &mut #ty, __cx: &mut __Cx)
            -> __p::Result<(), __Cx::Error> #lasts { #each_mut }

        #[inline]
        fn zip<'__a, '__s, __Cx: __p::Compare<'__a, '__s>>(__x: &'__a #ty, __y: &'__a #ty, __cx: &mut __Cx)
            -> __p::Result<(), __Cx::Error> #lasts { #zip }

        #[inline]
        fn rebuild<'__a, '__s, __Cx: __p::Rebuild<'__a, '__s>>(__x: &'__a #ty, __cx: &mut __Cx)
            -> __p::Result<#ty, __Cx::Error> #lasts { #rebuild }

        #free
    }
}

/// What `reflect` is built on.
fn reflection(codes: &Codes<'_>, parametric: bool) -> TokenStream {
    let item = codes.item;
    let (name, ty) = (item.name(), &item.ty);
    let types = item.variants.iter().map(|variant| {
        let types = variant.fields.iter().map(|Field { node, .. }| {
            let (view, ty) = (codes.view(node, parametric), &node.ty);
            quote!(__p::Type::viewed::<#view, #ty>())
        });
        quote!(&[#(#types),*])
    });
    let is_static = outlives(item, &quote!('static));
    let take = quote!(match __arguments.take() {
        __p::Some(__v) => __v,
        __p::None => return __p::None,
    });
    let built = item.variants.iter().map(|v| matches::spell(v, name, v.fields.iter().map(|_| take.clone())));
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
    // A path from the crate's root to a member's name is taken to be that member.
    let by_path = item
        .nodes(false)
        .filter(|node| node.ty.clone().into_iter().next().is_some_and(|first| first.to_string() == "crate"));
    let checks = by_path.filter_map(|node| {
        let Form::Member(index) = node.form else { return None };
        let (spelt, member, arguments) = (&node.ty, &item.members[index].name, item.scope.arguments());
        Some(quote!(__p::same_type::<#spelt, #member<#(#arguments),*>>();))
    });
    let discriminants = discriminants(item);
    quote! {
        #variant

        #[inline]
        fn kind() -> __p::Kind #is_static {
            #(#checks)*
            __p::Kind::Data(__p::Data::new(<__Item as __p::Described>::DESCRIPTION, const { &[#(#types),*] }) #discriminants)
        }

        #[inline]
        fn construct(__variant: __p::usize, __arguments: &mut __p::Arguments<'_>) -> __p::Option<#ty> #is_static {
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

/// The proof that the item is `'static` if its parameters are: an impl of `Lift`, and `if_static`.
fn evidence(codes: &Codes<'_>, params: &[(TokenStream, TokenStream)]) -> (TokenStream, TokenStream) {
    let (item, ty) = (codes.item, &codes.item.ty);
    if item.borrows() || params.len() < item.type_params().len() {
        return (quote!(), quote!());
    }
    let signature = |name: TokenStream| quote!(#[inline] fn #name<__K: __p::IfStatic<#ty>>(__k: __K) -> __K::Out);
    let if_static = signature(quote!(if_static));
    if params.is_empty() {
        return (quote!(), quote!(#if_static { __k.proven() }));
    }
    let (types, views) =
        (list(params.iter().map(|(ty, _)| ty.clone())), list(params.iter().map(|(_, view)| view.clone())));
    let lift = signature(quote!(lift));
    (
        item.scope
            .plain(quote!(__p::Lift<#ty, #types> for __Item), quote!(#lift where #types: 'static { __k.proven() })),
        quote!(#if_static { __p::by_arguments::<__Item, #views, #types, #ty, __K>(__k) }),
    )
}
