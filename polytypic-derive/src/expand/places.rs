//! Making the compiler's errors point at the user's fields, and name them.

use std::cell::RefCell;

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{quote, quote_spanned};

use crate::{
    model::{Form, Item, Node, distinct},
    tokens::at,
};

/// The places that an error may point at, of those asked for so far.
#[derive(Default)]
pub(crate) struct Places(RefCell<Vec<(String, Span)>>);

impl Places {
    /// A type that implements `Blame` for this place.
    pub(crate) fn blame(&self, name: &str, span: Span) -> TokenStream {
        let mut places = self.0.borrow_mut();
        let index = places.iter().position(|(known, _)| known == name).unwrap_or(places.len());
        if index == places.len() {
            places.push((name.to_owned(), span));
        }
        let index = Literal::usize_unsuffixed(index);
        quote!(__Place<#index>)
    }

    pub(crate) fn expand(&self) -> Option<TokenStream> {
        let places = self.0.borrow();
        let arms = places.iter().enumerate().map(|(index, (name, span))| {
            let report = quote_spanned!(at(*span)=> __p::require::<__N, __V, __X>(#name));
            quote!(#index => #report,)
        });
        (!places.is_empty()).then(|| {
            quote! {
                pub struct __Place<const __I: __p::usize>;

                #[automatically_derived]
                impl<const __I: __p::usize> __p::Blame for __Place<__I> {
                    #[inline]
                    fn require<__N: __p::Need, __V: __p::View<__X>, __X>() {
                        const { match __I { #(#arms)* _ => () } }
                    }
                }
            }
        })
    }
}

/// The type whose name says, in the compiler's own messages, which field a node is in.
pub(super) fn label(item: &Item<'_>, node: &Node) -> Ident {
    let mut words = item.field(node.field).place.replace('`', "").replace("::", " ").replace(' ', "_");
    // It must not hide a type of the user's.
    while item.slots().any(|field| field.text.contains(&words)) {
        words.push('_');
    }
    Ident::new(&words, at(node.span))
}

/// The declarations of the labels of all the fields that may need one.
pub(super) fn labels(item: &Item<'_>) -> TokenStream {
    let needs_one = |node: &Node| node.is_unknown() || node.is_optional() || node.has_conditions() || is_by_path(node);
    let fields = item.slots().filter(|field| field.any(needs_one)).chain(item.var_field());
    let mut labels: Vec<_> = fields.map(|field| label(item, field)).collect();
    // Underscores in the user's names can make two alike.
    labels.sort();
    labels.dedup();
    quote!(#(pub enum #labels {})*)
}

/// The view of a node that has no marks. If it has none, the error names the field.
pub(super) fn own_view(item: &Item<'_>, node: &Node) -> TokenStream {
    let (ty, label) = (&node.ty, label(item, node));
    let is_doubtful = |node: &&Node| node.is_unknown() && !matches!(node.form, Form::Projection) || node.is_optional();
    let doubtful = distinct(node.descendants(false).into_iter().filter(is_doubtful));
    match doubtful[..] {
        [] if !node.any(Node::has_conditions) => quote!(<#ty as __p::Walk>::View),
        _ if doubtful.is_empty() || doubtful.iter().any(|node| matches!(node.form, Form::Comp(_))) => {
            quote!(<#label as __p::FieldOfContainer<#ty>>::View)
        }
        [Node { ty: part, text, .. }] if *text != node.text => quote!(<#label as __p::FieldOfType<#ty, #part>>::View),
        _ => quote!(<#label as __p::FieldOfType<#ty>>::View),
    }
}

/// The type of a `var` variant's field. If it will not do, the error names the field.
pub(super) fn variable(item: &Item<'_>, node: &Node) -> TokenStream {
    let (ty, label) = (&node.ty, label(item, node));
    quote!(<#label as __p::FieldOfVariable<#ty>>::Var)
}

/// A path from the crate's root to a member's name is taken to be that member.
fn is_by_path(node: &Node) -> bool {
    matches!(node.form, Form::Member(_)) && node.text.split([' ', ':']).next() == Some("crate")
}

/// Statements that check that each is.
pub(super) fn namesakes(item: &Item<'_>) -> TokenStream {
    let checks = item.nodes(false).filter(|node| is_by_path(node)).filter_map(|node| {
        let Form::Member(index) = node.form else { return None };
        let (spelt, member, arguments) = (&node.ty, &item.members[index].name, item.scope.arguments());
        let label = label(item, node);
        Some(quote!(__p::same_type::<#label, #spelt, #member<#(#arguments),*>>();))
    });
    checks.collect()
}
