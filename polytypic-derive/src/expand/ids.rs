//! `Node`, for a type that has ids in the place of children.

use proc_macro2::TokenStream;
use quote::quote;

use super::{
    codes::{Codes, composed},
    jobs::{self, Job},
    places,
};
use crate::{
    model::{Container, Form, Mark, Node, distinct},
    tokens::{name_of, names, pretty},
};

pub(super) fn expand(codes: &Codes<'_>) -> TokenStream {
    let item = codes.item;
    let Some(id) = &item.id else { return quote!() };
    let (ty, declared) = (&item.ty, item.scope.params.iter().map(name_of));
    let generics: Vec<_> = declared.filter(|param| names(id).contains(param)).collect();
    let mut scope = codes.walk_scope();
    let [each, zip, map] = if generics.is_empty() && !item.borrows() {
        scope.predicates.extend(item.outlives(&quote!('static)).map(|_| quote!(#ty: 'static)));
        let ids = quote!(__p::IdsByWalk::<Self, { <__p::Probe<#id>>::NUMBER }>);
        [quote!(#ids::each(__x, __cx)), quote!(#ids::zip(__x, __y, __cx)), quote!(#ids::map(__x, __cx))]
    } else {
        let sight = Sight { codes, id, generics };
        scope.predicates.extend(sight.bounds());
        sight.jobs()
    };
    let body = quote! {
        type Id = #id;

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn __each<'__a, __Cx: __p::Step<__p::Here, &'__a #id>>(&'__a self, __cx: &mut __Cx) -> __p::Result<(), __Cx::Error> {
            let __x = self;
            #each
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn __zip<'__a, __Cx>(&'__a self, __y: &'__a Self, __cx: &mut __Cx) -> __p::Result<(), __Cx::Error>
        where
            __Cx: __p::Step<__p::Here, (&'__a #id, &'__a #id)> + __p::Mismatch,
        {
            let __x = self;
            #zip
        }

        #[inline]
        fn __map<'__a, __Cx: __p::Renumbers<'__a, #id>>(&'__a self, __cx: &mut __Cx) -> __p::Result<Self, __p::Infallible> {
            let __x = self;
            #map
        }
    };
    scope.plain(quote!(__p::Node for #ty), body)
}

/// Finds the ids where the declaration shows them. Any other type that could hold one must be a node too.
struct Sight<'a> {
    codes: &'a Codes<'a>,
    id: &'a TokenStream,
    /// The item's generic parameters that the id mentions.
    generics: Vec<String>,
}

impl Sight<'_> {
    fn is_id(&self, node: &Node) -> bool {
        (node.mark() == Some(Mark::Listed) || matches!(node.form, Form::Param(_)))
            && pretty(&node.ty) == pretty(self.id)
    }

    fn is_param(&self) -> bool {
        self.generics == [pretty(self.id)]
    }

    /// Whether only the node's own type knows where its ids are.
    fn is_helper(&self, node: &Node) -> bool {
        let could_hold = |tokens| self.generics.iter().all(|param| names(tokens).contains(param));
        match &node.form {
            Form::Comp(comp) => node.is_unknown() && could_hold(&comp.template),
            Form::Named | Form::Projection | Form::Member(_) => could_hold(&node.ty),
            Form::Param(_) => !self.is_param(),
            _ => false,
        }
    }

    fn helpers<'n>(&self, node: &'n Node) -> Vec<&'n Node> {
        match &node.form {
            _ if self.is_helper(node) => vec![node],
            Form::Comp(comp) => comp.args.iter().flat_map(|arg| self.helpers(arg)).collect(),
            _ => Vec::new(),
        }
    }

    fn all_helpers(&self) -> Vec<&Node> {
        distinct(self.codes.item.slots().flat_map(|node| self.helpers(node)))
    }

    fn bounds(&self) -> Vec<TokenStream> {
        let id = self.id;
        let open = self.all_helpers().into_iter().filter(|node| matches!(node.form, Form::Param(_) | Form::Projection));
        let is_generic = self.generics.iter().any(|param| !param.starts_with('\''));
        let own = is_generic.then(|| quote!(#id: __p::Copy + __p::Eq + __p::Hash));
        open.map(|Node { ty, .. }| quote!(#ty: __p::Node<Id = #id>)).chain(own).collect()
    }

    fn code(&self, job: Job, node: &Node) -> TokenStream {
        let id = self.id;
        match &node.form {
            _ if self.is_id(node) => quote!(__p::AnId),
            _ if self.is_helper(node) => quote!(__p::Through<#id>),
            Form::Comp(comp) if node.any(|node| self.is_id(node) || self.is_helper(node)) => {
                let is_list = matches!(comp.container, Container::Slice(_)) && self.is_id(&comp.args[0]);
                if job == Job::MapRef && is_list && node.is_reference() {
                    return quote!(__p::LentIds);
                }
                composed(comp, comp.args.iter().map(|arg| self.code(job, arg)))
            }
            _ => self.codes.whole(node),
        }
    }

    fn jobs(&self) -> [TokenStream; 3] {
        let (item, id) = (self.codes.item, self.id);
        let op = |job, name, node: &Node, rest| {
            let has_ids = |node: &Node| self.is_id(node) || self.is_helper(node);
            self.codes.op_at(name, node, &has_ids, [&self.code(job, node), &node.ty, &rest])
        };
        let checks =
            self.all_helpers().into_iter().filter(|node| node.is_unknown()).map(|node @ Node { ty, .. }| {
                let label = places::label(item, &item.field(node.field).node);
                quote!(__p::shows_ids::<#label, #ty, #id>();)
            });
        let each = jobs::visit(item, Job::Each, |node| op(Job::Each, "each", node, quote!(__Cx)));
        let zip = jobs::visit(item, Job::ZipRef, |node @ Node { ty, .. }| {
            op(Job::ZipRef, "zip_ref", node, quote!(__Cx, (), #ty))
        });
        let mapping = |name| move |node @ Node { ty, .. }: &Node| op(Job::MapRef, name, node, quote!(__Cx, #ty));
        [quote!(#(#checks)* #each), zip, jobs::run(item, Job::MapRef, mapping("map_ref"), mapping("free_map_ref"))]
    }
}
