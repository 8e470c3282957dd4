//! What `Children`, `TopEq` and `Unify` are built on.

use proc_macro2::TokenStream;
use quote::quote;

use super::{
    codes::{Codes, composed},
    jobs::{self, Job},
    matches, places,
};
use crate::{
    model::{Container, Form, Item, Node},
    tokens::relocate,
};

/// How children are found.
#[derive(PartialEq)]
enum Route {
    /// By `TypeId`, anywhere inside. The type must be `'static`.
    Walk,
    /// Only where the declaration shows them.
    Sight,
    /// By walk if the type's arguments are `'static`.
    Either,
    /// By sight if its fields of other types hold no terms.
    SightIfInert,
}

fn route(item: &Item<'_>) -> Route {
    let params = item.type_params().len();
    // Such a field is how generic types recurse mutually, which only the walk can follow.
    let generic_helper = item.nodes(false).any(|node| {
        node.is_generic() && (node.is_unknown() && !node.is_recursive() || matches!(node.form, Form::Member(1..)))
    });
    if item.borrows() {
        Route::Sight
    } else if params == 0 || generic_helper || item.bound.is_some() {
        Route::Walk
    } else if item.opaque_params.is_empty() {
        Route::Either
    } else if item.opaque_params.len() == params && !item.nodes(false).any(Node::is_unknown) {
        Route::Sight
    } else if item.opaque_params.len() == params
        && !item.nodes(false).any(|node| node.is_unknown() && !item.is_closed(node))
    {
        Route::SightIfInert
    } else {
        Route::Walk
    }
}

/// The type-level answer to whether the item's fields of unknown types hold no terms.
fn inert(codes: &Codes<'_>) -> TokenStream {
    let tests = codes.item.outermost_unknown().into_iter().map(|node| {
        let (view, ty) = (codes.view(node, false), &node.ty);
        quote!(__p::is_inert::<#view, #ty>())
    });
    quote!(__p::BySight<{ #(#tests)&&* }>)
}

pub(super) fn expand(codes: &Codes<'_>) -> TokenStream {
    let (ty, route) = (&codes.item.ty, route(codes.item));
    let (bound, chosen) = match route {
        Route::Walk => {
            ((!codes.item.scope.params.is_empty()).then(|| quote!(#ty: 'static)), quote!(__p::BySight<false>))
        }
        Route::Sight => (None, quote!(__p::BySight<true>)),
        Route::SightIfInert => {
            let inert = inert(codes);
            (Some(quote!(#inert: __p::Route<#ty>)), inert)
        }
        Route::Either => (None, quote!(__p::ByWalkIfStatic)),
    };
    let derived = codes.walk_scope().with(bound).plain(quote!(__p::Derived for #ty), quote!(type Route = #chosen;));
    let visible = (route != Route::Walk).then(|| visible(codes));
    let unify = unify(codes);
    quote!(#derived #visible #unify)
}

/// The code that finds each `target` in a field, for a job. Those that keep sharing have codes for counted pointers.
fn code(codes: &Codes<'_>, job: Job, node: &Node, target: &TokenStream) -> TokenStream {
    match &node.form {
        Form::Member(_) => quote!(__p::Member<#target>),
        Form::Comp(comp) if node.is_recursive() => {
            let plain = composed(comp, comp.args.iter().map(|arg| code(codes, job, arg, target)));
            let is_straight = matches!((comp.container, &comp.args[0].form), (Container::Pointer(_), Form::Member(_)));
            match job {
                Job::Each | Job::MapRef if node.is_counted() && is_straight => quote!(__p::CountedMember<#target>),
                Job::MapRef if node.is_counted() => quote!(__p::Keeping<#target, #plain>),
                _ => plain,
            }
        }
        _ => codes.whole(node),
    }
}

fn visible(codes: &Codes<'_>) -> TokenStream {
    let item = codes.item;
    let (ty, arguments) = (&item.ty, item.scope.arguments());
    let (target, more, same) = match &item.sight {
        Some((group, me)) => (quote!(__T), quote!(__T: #group<#(#arguments),*>), quote!(__T::#me)),
        None => (ty.clone(), quote!(), quote!(__p::Same::IT_IS)),
    };
    let op = |job, name, node: &Node, rest| {
        let op = codes.op(name, node, &code(codes, job, node, &target), &node.ty, rest);
        codes.unless_sealed(node, node.is_recursive() && matches!(name, "each_mut" | "map_ref"), op)
    };
    let [each, each_mut] =
        [Job::Each, Job::EachMut].map(|job| jobs::visit(item, job, |node| op(job, job.name(), node, quote!(__Cx))));
    let zip_ref = jobs::visit(item, Job::ZipRef, |node @ Node { ty, .. }| {
        op(Job::ZipRef, "zip_ref", node, quote!(__Cx, (), #ty))
    });
    let mapping = |name| move |node @ Node { ty, .. }: &Node| op(Job::MapRef, name, node, quote!(__Cx, #ty));
    let map_ref = jobs::run(item, Job::MapRef, mapping("map_ref"), mapping("free_map_ref"));
    let body = quote! {
        const SAME: __p::Option<__p::Same<Self, #target>> = #same;

        #[inline]
        fn each<'__a, __Cx: __p::Looks<'__a, #target>>(__x: &'__a Self, __cx: &mut __Cx)
            -> __p::Result<(), __Cx::Error> where #target: '__a { #each }

        #[inline]
        fn each_mut<__Cx: for<'__m> __p::Step<__p::Here, &'__m mut #target>>(__x: &mut Self, __cx: &mut __Cx) -> __p::Result<(), __Cx::Error> { #each_mut }

        #[inline]
        fn map_ref<'__a, __Cx: __p::Makes<'__a, #target>>(__x: &'__a Self, __cx: &mut __Cx)
            -> __p::Result<Self, __Cx::Error> where #target: '__a { #map_ref }

        #[inline]
        fn zip_ref<'__a, __Cx>(__x: &'__a Self, __y: &'__a Self, __cx: &mut __Cx) -> __p::Result<(), __Cx::Error>
        where
            __Cx: __p::Step<__p::Here, (&'__a #target, &'__a #target)> + __p::Mismatch,
            #target: '__a,
        { #zip_ref }
    };
    codes.walk_scope().implement(quote!(), more, quote!(__p::Visible<#target> for #ty), body)
}

/// A struct has no variables of its own, but it may wrap a type that has: a node and its span.
fn unify(codes: &Codes<'_>) -> Option<TokenStream> {
    let item = codes.item;
    let (name, ty) = (item.name(), &item.ty);
    let mut scope = item.scope.clone().with((!item.scope.params.is_empty()).then(|| quote!(#ty: __p::TopEq)));
    let (var, as_var, from_var) = if let Some(index) = item.var {
        let (variant, field) = (&item.variants[index], &item.variants[index].fields[0]);
        let var = &field.node.ty;
        let var = if field.node.is_generic() {
            scope.predicates.push(quote!(#var: __p::Eq + __p::Hash + __p::Clone));
            var.clone()
        } else {
            places::variable(item, &field.node)
        };
        let spelt = matches::spell(variant, name, [quote!(__var)]);
        (var, quote!(match self { #spelt => __p::Some(__var), _ => __p::None }), spelt)
    } else {
        let wraps = |node: &Node| node.is_unknown() || matches!(node.form, Form::Param(_) | Form::Member(1..));
        if !(item.unifies || matches!(item.input.data, syn::Data::Struct(_)) && item.nodes(false).any(wraps)) {
            return None;
        }
        (quote!(__p::Infallible), quote!(__p::None), quote!(match __var {}))
    };
    let body = quote! {
        type Var = #var;

        #[inline]
        fn as_var(&self) -> __p::Option<&#var> { #as_var }

        #[inline]
        fn from_var(__var: #var) -> Self { #from_var }
    };
    // All of it is at the field, so that a type that will not do is reported once.
    let unify = scope.plain(quote!(__p::Unify for #ty), body);
    Some(if let Some(field) = item.var_field() { relocate(unify, field.span) } else { unify })
}
