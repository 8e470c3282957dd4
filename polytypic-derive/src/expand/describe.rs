//! The item's description: its names, and its functor as text.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Fields, ext::IdentExt};

use crate::{
    model::{Container, Field, Form, Item, Leaf, Namesake, Node},
    tokens::pretty,
};

pub(super) fn expand(item: &Item<'_>) -> TokenStream {
    let name = item.name().unraw().to_string();
    let constructors = item.variants.iter().map(|variant| {
        let (name, count) = (variant.name.unwrap_or(item.name()).unraw().to_string(), variant.fields.len());
        let style = match variant.style {
            Fields::Named(_) => quote!(Named),
            Fields::Unnamed(_) => quote!(Tuple),
            Fields::Unit => quote!(Unit),
        };
        quote!((#name, __p::Style::#style, #count))
    });
    let all = || item.variants.iter().flat_map(|variant| variant.fields.iter());
    let fields = all().map(|Field { source, node, .. }| {
        let name = source.ident.as_ref().map(|name| name.unraw().to_string()).unwrap_or_default();
        let functor = either(node, |as_namesake| functor(item, node, as_namesake).into_token_stream());
        quote!((#name, #functor))
    });
    let positions = all().enumerate().filter(|(_, field)| has_positions(item, &field.node)).map(|(index, field)| {
        let coefficient = coefficient(&field.node).join(" * ");
        let degree = either(&field.node, |as_namesake| match degree(item, &field.node, as_namesake) {
            Some(degree) => quote!(__p::Some(#degree)),
            None => quote!(__p::None),
        });
        quote!((#index, #degree, #coefficient))
    });
    quote! {
        pub struct __Item;

        impl<__T> __p::Described<__T> for __Item {
            const DESCRIPTION: &'static __p::Description = &__p::Description::new(
                #name,
                &__p::all_constructors([#(#constructors),*], &__p::all_fields([#(#fields),*], &[#(#positions),*])),
            );
        }
    }
}

/// Whether the node is more to the functor than a constant.
pub(super) fn has_positions(item: &Item<'_>, node: &Node) -> bool {
    let is_mapped = |node: &&Node| matches!(node.form, Form::Param(index) if item.param == Some(index));
    node.is_recursive() || node.descendants(true).iter().any(is_mapped)
}

/// The `value` of a field, given whether the `Pin` in it, if any, is a [namesake](crate::model::Namesake).
fn either(field: &Node, value: impl Fn(bool) -> TokenStream) -> TokenStream {
    let namesake = field.descendants(false).into_iter().find_map(|node| match &node.form {
        Form::Comp(comp) => comp.namesake.as_ref(),
        _ => None,
    });
    let standard = value(false);
    let Some(Namesake { is_standard, .. }) = namesake else { return standard };
    let other = value(true);
    quote!(const { if #is_standard { #standard } else { #other } })
}

fn functor(item: &Item<'_>, node: &Node, as_namesake: bool) -> String {
    match &node.form {
        _ if !has_positions(item, node) => format!("Const {}", pretty(&node.ty)),
        Form::Member(index) => match &item.members[*index] {
            member if !member.is_sort => format!("({} @ Rec)", member.name),
            member if member.sorts.len() > 1 || *index > 0 && item.me().is_sort => format!("Rec {}", member.name),
            _ => "Rec".into(),
        },
        Form::Leaf(Leaf { inside: Some(inside), .. }) => functor(item, inside, as_namesake),
        Form::Comp(comp) => {
            let types = comp.args.iter().filter(|arg| !matches!(arg.form, Form::Value));
            let args: Vec<_> = types.map(|arg| functor(item, arg, as_namesake)).collect();
            match comp.container {
                _ if as_namesake && comp.namesake.is_some() => format!("(Pin @ {})", args[0]),
                Container::Pointer(_) => args.concat(),
                Container::Tuple => format!("({})", args.join(" * ")),
                _ if args.len() == 1 => format!("({} @ {})", comp.name, args[0]),
                _ => format!("({} @ ({}))", comp.name, args.join(", ")),
            }
        }
        _ => "Par".into(),
    }
}

/// The number of recursive positions, if it is fixed.
fn degree(item: &Item<'_>, node: &Node, as_namesake: bool) -> Option<usize> {
    match &node.form {
        Form::Member(index) => item.members[*index].is_sort.then_some(1),
        Form::Comp(comp) if node.is_recursive() => {
            let copies = match comp.container {
                _ if as_namesake && comp.namesake.is_some() => return None,
                Container::Pointer(_) | Container::Tuple => 1,
                Container::Array(length) => length?,
                _ => return None,
            };
            comp.args.iter().map(|arg| degree(item, arg, as_namesake)).sum::<Option<usize>>()?.checked_mul(copies)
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
