//! `Walk`, and the view behind it.

use std::hash::{DefaultHasher, Hash, Hasher};

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use super::{
    codes::Codes,
    jobs::{self, Job},
    reflect,
    site::{self, Site},
};
use crate::{
    model::{Form, Item, Mark, Node},
    tokens::{Scope, argument, at, list},
};

/// Whether the type that uses the item may spell its view from those of its arguments, as it does if it lists one.
/// Unless the item [is parametric](is_parametric), it takes no notice of them, and treats them as it declares.
fn takes_views(item: &Item<'_>) -> bool {
    !item.type_params().is_empty()
}

/// Whether the view can take its parameters' views from the type that uses it, so that
/// `opaque(Span)` there reaches into `Spanned<Span>`. A plain container's can.
fn is_parametric(item: &Item<'_>) -> bool {
    let needs_walk = |node: &Node| {
        node.is_generic() && (node.is_unknown() || matches!(node.form, Form::Leaf(_) | Form::Member(1..)))
    };
    takes_views(item)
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
            let view = if parametric { codes.listed(index, quote!(HeadView)) } else { quote!(__p::Auto) };
            (argument(&item.scope.params[index]), view)
        })
        .collect();

    let (lift, if_static) = evidence(codes, &params);
    let scope = if parametric {
        codes.scope().with(params.iter().map(|(param, view)| quote!(#view: __p::View<#param>)))
    } else {
        codes.walk_scope()
    };
    let views: Vec<_> = item.slots().map(|node| codes.view(node, parametric)).collect();
    let Site { vouches, items, beside } = site::expand(item);
    let (survey, surveyor) = survey(item, &views, &scope);
    let body = [
        survey,
        facts(codes, parametric, &params, vouches),
        items,
        traversals(codes, &views),
        reflect::expand(item, &views),
        if_static,
    ];
    let body = quote!(#(#body)*);
    let (own, view) = if takes_views(item) {
        (
            quote!(__p::GenericView<()>),
            scope.implement(quote!(), quote!(__L: __p::List), quote!(__p::View<#ty> for __p::GenericView<__L>), body),
        )
    } else {
        (quote!(__Item), scope.plain(quote!(__p::View<#ty> for __Item), body))
    };
    let walk = codes.walk_scope().plain(quote!(__p::Walk for #ty), quote!(type View = #own;));
    quote!(#walk #view #lift #beside #surveyor)
}

/// `View::Survey`, and the type behind it. `views` has the view of each slot.
fn survey(item: &Item<'_>, views: &[TokenStream], scope: &Scope) -> (TokenStream, TokenStream) {
    // A number can be at fault only in a node, where it might be an id.
    let matters = |node: &Node| !node.is_primitive() || node.is_reference() || item.id.is_some();
    let fields = item.slots().zip(views).filter(|(node, _)| matters(node));
    let found = fields.map(|(Node { ty, span, field, .. }, view)| {
        let place = &item.field(*field).place;
        quote_spanned!(at(*span)=> __p::survey::<__F, #view, #ty>(#place))
    });
    let found: Vec<_> = found.collect();
    if found.is_empty() {
        let is_term = item.is_term();
        return (quote!(type Survey<__F: __p::Fuel> = __p::Numbers<#is_term>;), quote!());
    }
    let leads_on =
        item.nodes(false).any(|node| node.is_unknown() || matches!(node.form, Form::Param(_) | Form::Member(1..)));
    let (view, more) = if takes_views(item) {
        (quote!(__p::GenericView<__L>), quote!(__L: __p::List,))
    } else {
        (quote!(__Item), quote!())
    };
    let ty = &item.ty;
    let surveyor = scope.implement(
        quote!(),
        quote!(#more __F: __p::Fuel),
        quote!(__p::Survey for __Survey<#view, #ty, __F>),
        quote!(const FOUND: __p::Found = __p::Found::at(<#view as __p::View<#ty>>::FACTS, #leads_on, &[#(#found),*]);),
    );
    (
        quote!(type Survey<__F: __p::Fuel> = __Survey<#view, #ty, __F>;),
        quote!(pub struct __Survey<V, X, F>(V, X, F); #surveyor),
    )
}

/// With no more fields than this, a type's frames are small enough for dozens to lie between two stack checks.
const FEW_FIELDS: usize = 8;

/// A hash of what is declared. One macro may declare several types in one place.
fn declaration(item: &Item<'_>) -> u64 {
    let mut state = DefaultHasher::new();
    item.name().to_string().hash(&mut state);
    item.slots().for_each(|node| node.text.hash(&mut state));
    state.finish()
}

fn facts(codes: &Codes<'_>, parametric: bool, params: &[(TokenStream, TokenStream)], is_site: bool) -> TokenStream {
    let item = codes.item;
    let (ty, declaration, variants) = (&item.ty, declaration(item), item.variants.len());
    let params: Vec<_> = params.iter().map(|(param, view)| quote!(<#view as __p::View<#param>>)).collect();
    let open = item.nodes(false).any(|node| node.is_unknown() || matches!(node.form, Form::Member(_)));
    let flat = (!open && item.var.is_none() && item.bound.is_none()).then(|| {
        // A type that has a standard one's name may be the user's, and anything but flat.
        let is_hidden = |node: &Node| matches!(node.mark(), Some(Mark::Opaque | Mark::Ignored));
        let assumed = item.slots().filter(|node| !node.is_primitive() && !is_hidden(node));
        let assumed = assumed.map(|node| {
            let (view, ty) = (codes.outline(node, parametric), &node.ty);
            quote!(<#view as __p::View<#ty>>)
        });
        quote!(.flat_with(&[#(#params::FACTS,)* #(#assumed::FACTS,)*]))
    });
    let term = item.is_term().then(|| item.var.map_or(quote!(.term(__p::None)), |var| quote!(.term(__p::Some(#var)))));
    let wide = (item.fields.len() > FEW_FIELDS).then(|| quote!(.wide(#open)));
    let place = quote!(::core::concat!(::core::module_path!(), ::core::line!(), ':', ::core::column!()));
    let site = is_site.then(|| quote!(.site()));
    let has_own_bounds = item.bound.is_some() || item.nodes(false).any(|node| matches!(node.form, Form::Projection));
    let bounds = has_own_bounds.then(|| quote!(.with_own_bounds()));
    let first = params.first().map_or_else(|| ty.clone(), |param| quote!(#param::First));
    let last = params.last().map_or_else(|| ty.clone(), |param| quote!(#param::Last));
    let links = list(params.iter().map(|param| quote!(#param::Links)));
    let apart = item.var.map(|_| {
        quote! {
            #[inline]
            fn visit_if_apart<'__a, __Cx: __p::Visit<'__a, 'static>>(__x: &'__a #ty, __cx: &mut __Cx)
                -> __p::Result<(), __Cx::Error> where #ty: 'static { __cx.visit::<Self, #ty>(__x) }
        }
    });
    quote! {
        type First = #first;
        type Last = #last;
        type Links = #links;

        const FACTS: &'static __p::Facts = &__p::Facts::derived(#place, #declaration, #variants, &[#(#params::FACTS),*]) #flat #wide #term #site #bounds;
        #apart
    }
}

/// The view's methods for the five jobs.
fn traversals(codes: &Codes<'_>, views: &[TokenStream]) -> TokenStream {
    let item = codes.item;
    // The names of the view's method, and of the visitor's.
    let job = |job, method, visitor: &str| {
        let if_sealed = match job {
            Job::Each => Some("sealed"),
            Job::EachMut => Some("pass_sealed"),
            Job::MapRef => Some("rebuild_sealed"),
            Job::ZipRef | Job::Free => None,
        };
        let view = |node: &Node| &views[item.field(node.field).slot];
        let call = |node: &Node| {
            let special = if_sealed.filter(|_| node.sealed);
            let (view, blame) = (view(node), special.map(|_| codes.blame(node)).into_iter());
            let visitor = syn::Ident::new(special.unwrap_or(visitor), at(node.span));
            quote_spanned!(at(node.span)=> __Cx::#visitor::<#(#blame,)* #view, _>)
        };
        let free = |node: &Node| {
            let view = view(node);
            quote!(__p::free::<#view, _>)
        };
        if jobs::are_shared(item) {
            jobs::run(item, job, call, free)
        } else {
            jobs::walk(item, job, method, call, free)
        }
    };
    let (ty, lasts) = (&item.ty, item.outlives(&quote!('__s)));
    let (zip, rebuild) = (job(Job::ZipRef, "zip", "compare"), job(Job::MapRef, "rebuild", "rebuild"));
    let free = (!item.borrow_only && !item.slots().all(Node::is_primitive)).then(|| {
        let body = job(Job::Free, "free", "free");
        quote! {
            #[inline]
            fn free(__x: #ty) { #body }
        }
    });
    let visits = (!item.slots.is_empty()).then(|| {
        let (each, each_mut) = (job(Job::Each, "each", "visit"), job(Job::EachMut, "each_mut", "visit_mut"));
        quote! {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn each<'__a, '__s, __Cx: __p::Visit<'__a, '__s>>(__cx: &mut __Cx, __x: &'__a #ty)
                -> __p::Result<(), __Cx::Error> #lasts { #each }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn each_mut<'__s, __Cx: __p::VisitMut<'__s>>(__cx: &mut __Cx, __x: &mut #ty)
                -> __p::Result<(), __Cx::Error> #lasts { #each_mut }
        }
    });
    quote! {
        #visits

        #[inline]
        fn zip<'__a, '__s, __Cx: __p::Compare<'__a, '__s>>(__x: &'__a #ty, __y: &'__a #ty, __cx: &mut __Cx)
            -> __p::Result<(), __Cx::Error> #lasts { #zip }

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn rebuild<'__a, '__s, __Cx: __p::Rebuild<'__a, '__s>>(__x: &'__a #ty, __cx: &mut __Cx)
            -> __p::Result<#ty, __Cx::Error> #lasts { #rebuild }

        #free
    }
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
        item.scope.plain(quote!(__p::Lift<#types> for #ty), quote!(#lift where #types: 'static { __k.proven() })),
        quote!(#if_static { __p::by_arguments::<#views, #types, #ty, __K>(__k) }),
    )
}
