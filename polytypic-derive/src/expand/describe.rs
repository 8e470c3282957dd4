//! The item's description: its names, and its functor as text.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Fields, ext::IdentExt};

use crate::{
    model::{Container, Field, Form, Item, Leaf, Node},
    tokens::pretty,
};

pub(super) fn expand(item: &Item<'_>) -> TokenStream {
    let name = item.name().unraw().to_string();
    let constructors = item.variants.iter().map(|variant| {
        let name = variant.name.unwrap_or(item.name()).unraw().to_string();
        let style = match variant.style {
            Fields::Named(_) => quote!(Named),
            Fields::Unnamed(_) => quote!(Tuple),
            Fields::Unit => return quote!(__p::Constructor::unit(#name)),
        };
        let fields = variant.fields.iter().map(|Field { source, node, .. }| {
            let name = source.ident.as_ref().map(|name| name.unraw().to_string()).unwrap_or_default();
            let functor = functor(item, node);
            if !has_positions(item, node) {
                return quote!(__p::Field::constant(#name, #functor));
            }
            let coefficient = coefficient(node).join(" * ");
            let degree = degree(item, node).map_or(quote!(__p::None), |degree| quote!(__p::Some(#degree)));
            quote!(__p::Field::new(#name, #functor, #degree, #coefficient))
        });
        quote!(__p::Constructor::new(#name, __p::Style::#style, &[#(#fields),*]))
    });
    quote! {
        pub struct __Item;

        impl<__T> __p::Described<__T> for __Item {
            const DESCRIPTION: &'static __p::Description = &__p::Description::new(#name, &[#(#constructors),*]);
        }
    }
}

/// Whether the node is more to the functor than a constant.
pub(super) fn has_positions(item: &Item<'_>, node: &Node) -> bool {
    let is_mapped = |node: &&Node| matches!(node.form, Form::Param(index) if item.param == Some(index));
    node.is_recursive() || node.descendants(true).iter().any(is_mapped)
}

fn functor(item: &Item<'_>, node: &Node) -> String {
    match &node.form {
        _ if !has_positions(item, node) => format!("Const {}", pretty(&node.ty)),
        Form::Member(index) => match &item.members[*index] {
            member if !member.is_sort => format!("({} @ Rec)", member.name),
            member if member.sorts.len() > 1 || *index > 0 && item.me().is_sort => format!("Rec {}", member.name),
            _ => "Rec".into(),
        },
        Form::Leaf(Leaf { inside: Some(inside), .. }) => functor(item, inside),
        Form::Comp(comp) => {
            let types = comp.args.iter().filter(|arg| !matches!(arg.form, Form::Value));
            let args: Vec<_> = types.map(|arg| functor(item, arg)).collect();
            match comp.container {
                Container::Pointer { .. } => args.concat(),
                Container::Tuple => format!("({})", args.join(" * ")),
                _ if args.len() == 1 => format!("({} @ {})", comp.name, args[0]),
                _ => format!("({} @ ({}))", comp.name, args.join(", ")),
            }
        }
        _ => "Par".into(),
    }
}

/// The number of recursive positions, if it is fixed.
fn degree(item: &Item<'_>, node: &Node) -> Option<usize> {
    match &node.form {
        Form::Member(index) => item.members[*index].is_sort.then_some(1),
        Form::Comp(comp) if node.is_recursive() => {
            let copies = match comp.container {
                Container::Pointer { .. } | Container::Tuple => 1,
                Container::Array(length) => length?,
                _ => return None,
            };
            comp.args.iter().map(|arg| degree(item, arg)).sum::<Option<usize>>()?.checked_mul(copies)
        }
        _ => Some(0),
    }
}

/// The factors of a node other than its recursive positions.
fn coefficient(node: &Node) -> Vec<String> {
    match &node.form {
        Form::Member(_) => Vec::new(),
        Form::Comp(comp) if node.is_recursive() => {
            let factors: Vec<_> = comp.args.iter().flat_map(coefficient).collect();
            match comp.container {
                Container::Array(Some(length)) => {
                    factors.iter().map(|factor| format!("[{factor}; {length}]")).collect()
                }
                _ => factors,
            }
        }
        _ => vec![pretty(&node.ty)],
    }
}
