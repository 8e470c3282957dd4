//! The members of a recursive group, and the types of their layers.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::{Ident, Lifetime};

use super::{Container, Form, Item, Node};
use crate::tokens::{name_of, names};

/// What a type is told of the group that it is in.
#[derive(Default)]
pub(crate) struct Context {
    /// The type itself, then the other members that it mentions.
    pub(crate) members: Vec<Member>,
    pub(crate) sight: Option<(Ident, Ident)>,
    /// Whether any member holds another behind a shared pointer.
    pub(crate) shared: bool,
    /// Whether any is to be kept in an arena.
    pub(crate) arena: bool,
    /// Whether any has something deprecated in it.
    pub(crate) deprecated: bool,
    /// The [bounds](Item::implied_bounds) that any member implies. Each reaches all the others, and so has them too.
    pub(crate) implied: Vec<TokenStream>,
}

impl Context {
    pub(crate) fn alone(name: &Ident, layer: Option<&Ident>) -> Self {
        Self { members: vec![Member::new(name, layer)], ..Self::default() }
    }
}

/// A type in a recursive group, and the generics of its layers.
#[derive(Clone)]
pub(crate) struct Member {
    pub(crate) name: Ident,
    pub(crate) layer: Ident,
    pub(crate) layer_ref: Ident,
    /// Whether it gets a result of its own. If not, it is a helper.
    pub(crate) is_sort: bool,
    /// The sorts that its layer holds, directly or through helpers.
    pub(crate) sorts: Vec<Ident>,
    /// The generic parameters that its layers use.
    pub(crate) params: Vec<String>,
    /// Whether its borrowing layer has a lifetime.
    pub(crate) borrows: bool,
}

impl Member {
    /// A sort with no layers yet. They will be called `layer`, if that is given.
    pub(crate) fn new(name: &Ident, layer: Option<&Ident>) -> Self {
        let (layer, layer_ref) = match layer {
            Some(layer) => (layer.clone(), format_ident!("{layer}Ref", span = layer.span())),
            None => (format_ident!("{name}F"), format_ident!("{name}RefF")),
        };
        Self {
            name: name.clone(),
            layer,
            layer_ref,
            is_sort: true,
            sorts: Vec::new(),
            params: Vec::new(),
            borrows: false,
        }
    }

    /// The item as a family of one.
    pub(crate) fn alone(item: &Item<'_>) -> Self {
        let (params, borrows) = layer_usage(item);
        let sorts = item.slots().any(|node| node.is_recursive()).then(|| item.name().clone()).into_iter().collect();
        Self { sorts, params, borrows, ..item.me().clone() }
    }

    /// The layer with `sort` of each sort in it: the borrowing one, if there is a `lifetime`.
    pub(crate) fn layer_type(&self, sort: &dyn Fn(&Ident) -> TokenStream, lifetime: Option<&Lifetime>) -> TokenStream {
        let name = if lifetime.is_some() { &self.layer_ref } else { &self.layer };
        let lifetime = lifetime.filter(|_| self.borrows).into_iter();
        let params = self.params.iter().filter_map(|param| param.parse::<TokenStream>().ok());
        let sorts = self.sorts.iter().map(sort);
        quote!(#name<#(#lifetime,)* #(#params,)* #(#sorts),*>)
    }
}

/// Something for each sort, by name.
pub(crate) type BySort<'f> = &'f dyn Fn(&Ident) -> TokenStream;

/// The type of a node in a layer, which borrows its payload for `lifetime` if there is one.
pub(crate) fn layer_type(item: &Item<'_>, node: &Node, sort: BySort<'_>, lifetime: Option<&Lifetime>) -> TokenStream {
    let (ty, krate) = (&node.ty, &item.krate);
    match &node.form {
        Form::Member(index) if item.members[*index].is_sort => sort(&item.members[*index].name),
        Form::Member(index) => item.members[*index].layer_type(sort, lifetime),
        Form::Comp(comp) if node.is_recursive() => {
            let args: Vec<_> = comp.args.iter().map(|arg| layer_type(item, arg, sort, lifetime)).collect();
            match (comp.container, &args[..]) {
                (Container::Pointer(_), [target]) => comp.either(target.clone(), |other| other.fill(target.clone())),
                (Container::Slice(_), [entry]) => quote!(#krate::__private::Vec<#entry>),
                (_, [key]) if comp.is_listed() => quote!(#krate::__private::Vec<#key>),
                (_, [key, value]) if comp.is_listed() => quote!(#krate::__private::Vec<(#key, #value)>),
                _ => comp.fill(args),
            }
        }
        Form::Value => ty.clone(),
        _ => lifetime.map_or_else(|| ty.clone(), |lifetime| quote!(&#lifetime #ty)),
    }
}

/// The item's generic parameters that its layers use, and whether they have any payload to borrow.
pub(crate) fn layer_usage(item: &Item<'_>) -> (Vec<String>, bool) {
    let lifetime = payload_lifetime();
    let used: Vec<_> =
        item.slots().flat_map(|node| names(layer_type(item, node, &|_| quote!(()), Some(&lifetime)))).collect();
    let params = item.scope.params.iter().map(name_of).filter(|name| used.contains(name)).collect();
    (params, used.contains(&lifetime.to_string()))
}

/// The lifetime of the payload in generated impls.
pub(crate) fn payload_lifetime() -> Lifetime {
    Lifetime::new("'__a", Span::call_site())
}
