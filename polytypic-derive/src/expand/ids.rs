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
    let number = generics.is_empty().then(|| number(id)).into_iter();
    let (mut scope, check) = (codes.walk_scope(), quote!(#(__p::unmistakable::<Self, #number>();)*));
    let [each, zip, map] = if generics.is_empty() && !item.borrows() {
        scope.predicates.extend(item.outlives(&quote!('static)).map(|_| quote!(#ty: 'static)));
        let code = by_walk(id, &quote!(__p::Auto));
        [
            quote!(<#code>::each_in(__x, __cx)),
            quote!(<#code>::zip_in(__x, __y, __cx)),
            quote!(<#code as __p::MapRef<'__a, Self, __Cx>>::map_ref(__x, __cx)),
        ]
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
            #check
            #each
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        fn __zip<'__a, __Cx>(&'__a self, __y: &'__a Self, __cx: &mut __Cx) -> __p::Result<(), __Cx::Error>
        where
            __Cx: __p::Step<__p::Here, (&'__a #id, &'__a #id)> + __p::Mismatch,
        {
            let __x = self;
            #check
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

fn number(id: &TokenStream) -> TokenStream {
    quote!({ <__p::Probe<#id>>::NUMBER })
}

fn by_walk(id: &TokenStream, view: &TokenStream) -> TokenStream {
    let number = number(id);
    quote!(__p::IdsByWalk<#id, #view, #number>)
}

/// Finds the ids where the declaration shows them. Any other type that could hold one is walked if that can be done,
/// and otherwise must be a node too.
struct Sight<'a> {
    codes: &'a Codes<'a>,
    id: &'a TokenStream,
    /// The item's generic parameters that the id mentions.
    generics: Vec<String>,
}

impl Sight<'_> {
    fn is_id(&self, node: &Node) -> bool {
        let is_param = matches!(node.form, Form::Param(_)) || node.mark() == Some(Mark::Listed);
        node.mark() == Some(Mark::Id) || is_param && self.is_param() && pretty(&node.ty) == self.generics[0]
    }

    fn is_param(&self) -> bool {
        self.generics == [pretty(self.id)]
    }

    fn is_walked(&self, node: &Node) -> bool {
        self.generics.is_empty() && node.is_unknown() && self.codes.item.is_closed(node)
    }

    /// Whether only the node's own type knows where its ids are.
    fn is_helper(&self, node: &Node) -> bool {
        let could_hold = |mentioned: &[String]| self.generics.iter().all(|param| mentioned.contains(param));
        match &node.form {
            _ if self.is_walked(node) => false,
            // With `id(I::Ty)`, a `Signature<I>` is no container of `I`s.
            Form::Comp(comp) if node.is_unknown() => {
                let bare = comp.args.iter().filter(|arg| !self.is_param() && matches!(arg.form, Form::Param(_)));
                could_hold(&[names(&comp.template), bare.flat_map(|arg| names(&arg.ty)).collect()].concat())
            }
            Form::Named | Form::Projection | Form::Member(_) => could_hold(&names(&node.ty)),
            Form::Param(_) => !self.is_param(),
            _ => false,
        }
    }

    fn has_ids(&self, node: &Node) -> bool {
        self.is_id(node) || self.is_helper(node) || self.is_walked(node)
    }

    fn helpers<'n>(&self, node: &'n Node) -> Vec<&'n Node> {
        match &node.form {
            _ if self.is_helper(node) => vec![node],
            _ if self.is_walked(node) => Vec::new(),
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
            _ if self.is_walked(node) => by_walk(id, &self.codes.any_view(node)),
            Form::Comp(comp) if node.any(|node| self.has_ids(node)) => {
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
            self.codes.op_at(name, node, &|node| self.has_ids(node), [&self.code(job, node), &node.ty, &rest])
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
        let map = jobs::run(item, Job::MapRef, mapping("map_ref"), mapping("free_map_ref"));
        [quote!(#(#checks)* #each), zip, map]
    }
}
