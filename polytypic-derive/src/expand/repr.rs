//! The representation of a layer as sums and products, and its embedding-projection pair.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use super::{
    codes::composed,
    describe::has_positions,
    layers::Layers,
    matches::{self, MOST_MOVED_FIELDS},
};
use crate::{
    model::{BySort, Container, Form, Item, Leaf, Node, Variant, layer_type},
    tokens::{balanced, list, numbered},
};

/// `value` as the `index`th of `count` in a balanced sum.
fn inject(value: TokenStream, index: usize, count: usize) -> TokenStream {
    if count <= 1 {
        return value;
    }
    let half = count / 2;
    let (side, inner) = if index < half {
        (quote!(Left), inject(value, index, half))
    } else {
        (quote!(Right), inject(value, index - half, count - half))
    };
    quote!(__p::repr::Sum::#side(#inner))
}

/// The bodies of `embed` and `project` for a run of the `layer`'s variants, of which there are `others` too.
///
/// The compiler goes over a sum's whole type wherever it is spelt, so one arm for each variant would take
/// quadratic time to check. A long run is halved instead, and each half is spelt once.
fn conversions(variants: &[Variant<'_>], layer: &syn::Ident, others: bool, own_frames: bool) -> [TokenStream; 2] {
    const FEW: usize = 4;
    let count = variants.len();
    if count > FEW {
        let (left, right) = variants.split_at(count / 2);
        let paths = left.iter().map(|variant| variant.path(layer));
        let [[embed_left, project_left], [embed_right, project_right]] =
            [left, right].map(|half| conversions(half, layer, true, own_frames));
        return [
            quote!(match __x { #(#paths { .. })|* => __p::repr::Sum::Left(#embed_left), _ => __p::repr::Sum::Right(#embed_right) }),
            quote!(match __x { __p::repr::Sum::Left(__x) => #project_left, __p::repr::Sum::Right(__x) => #project_right }),
        ];
    }
    let (mut embedded, mut projected) = (Vec::new(), Vec::new());
    for (index, variant) in variants.iter().enumerate() {
        let fields: Vec<_> = (0..variant.fields.len()).map(|i| numbered("__x", i).into_token_stream()).collect();
        let (pairs, spelt) =
            (balanced(&fields, &quote!(()), &|a, b| quote!((#a, #b))), matches::bind(variant, layer, "__x"));
        let (value, pattern) =
            (inject(quote!(__p::Element::wrap(#pairs)), index, count), inject(quote!(__x), index, count));
        embedded.push(quote!(#spelt => #value,));
        projected.push(if fields.is_empty() {
            quote!(#pattern => #spelt,)
        } else {
            quote!(#pattern => { let #pairs = __p::Element::unwrap(__x); #spelt })
        });
    }
    let otherwise = others.then(|| quote!(_ => __p::other_variant(),));
    let has_fields = variants.iter().any(|variant| !variant.fields.is_empty());
    [quote!(match __x { #(#embedded)* #otherwise }), quote!(match __x { #(#projected)* })]
        .map(|body| if own_frames && has_fields { quote!(__p::call(|| #body)) } else { body })
}

/// The representation of a node, unless it has none.
fn element(item: &Item<'_>, node: &Node, sort: BySort<'_>) -> Option<TokenStream> {
    let value = layer_type(item, node, sort, None);
    let constant = Some(quote!(__p::repr::Const<#value>));
    let comp = |code: TokenStream, inner: TokenStream| Some(quote!(__p::repr::Comp<__p::At<#value, #code>, #inner>));
    let (hole, carried) = (quote!(__p::Hole<__p::Here, __p::Plain>), quote!(__p::Carried<__p::Plain>));
    match &node.form {
        Form::Member(0) => Some(quote!(__p::repr::Rec<#value>)),
        // Another member may hold the parameter as well as children.
        Form::Member(_) if item.param.is_some() => None,
        Form::Member(index) => match &item.members[*index] {
            helper if !helper.is_sort && helper.sorts.contains(item.name()) => {
                let codes = list(
                    helper.sorts.iter().map(|sort| if sort == item.name() { hole.clone() } else { carried.clone() }),
                );
                comp(quote!(__p::Layered<#codes>), quote!(__p::repr::Rec<__R>))
            }
            _ => constant,
        },
        _ if !has_positions(item, node) => constant,
        Form::Leaf(Leaf { deep: false, inside: Some(inside), .. }) => element(item, inside, sort),
        Form::Param(_) => Some(quote!(__p::repr::Par<#value>)),
        Form::Comp(container) => {
            let args: Vec<_> = container.args.iter().map(|arg| element(item, arg, sort)).collect::<Option<_>>()?;
            let tuple = |count: usize| {
                let nested = args.iter().cloned().rev().reduce(|rest, first| quote!(__p::repr::Prod<#first, #rest>));
                quote!(__p::repr::Named<__p::Tuple<#count>, #nested>)
            };
            match container.container {
                Container::Pointer(_) if node.is_recursive() => {
                    let kept = comp(quote!(__p::Compose1<#hole>), args[0].clone())?;
                    Some(container.either(args[0].clone(), |_| kept))
                }
                Container::Tuple => Some(tuple(args.len())),
                _ if container.is_listed() && args.len() == 2 => comp(quote!(__p::Compose1<#hole>), tuple(2)),
                _ => {
                    let open = |index: &usize| has_positions(item, &container.args[*index]);
                    let mut inner = (0..args.len()).filter(open).map(|index| &args[index]);
                    let first = inner.next()?;
                    let hole = if node.is_shared() && !node.is_recursive() {
                        quote!(__p::Hole<__p::Here, __p::Cloned>)
                    } else {
                        hole
                    };
                    let codes = (0..args.len()).map(|index| if open(&index) { hole.clone() } else { carried.clone() });
                    inner
                        .all(|other| other.to_string() == first.to_string())
                        .then(|| comp(composed(container, codes), first.clone()))?
                }
            }
        }
        _ => None,
    }
}

pub(super) fn expand(layers: &Layers<'_>) -> TokenStream {
    represent(layers).unwrap_or_default()
}

fn represent(layers: &Layers<'_>) -> Option<TokenStream> {
    let item = layers.codes.item;
    if item.borrow_only && !layers.exist() {
        return None;
    }
    let sort = layers.regular_sort(quote!(__R));
    let layer = if layers.exist() { &item.me().layer } else { item.name() };
    let mut types = Vec::new();
    for (i, variant) in item.variants.iter().enumerate() {
        let mut fields = Vec::new();
        for (j, field) in variant.fields.iter().enumerate() {
            let ty = element(item, &field.node, &sort)?;
            let (i, j) = (Literal::usize_unsuffixed(i), Literal::usize_unsuffixed(j));
            fields.push(if field.source.ident.is_some() {
                quote!(__p::repr::Named<__p::FieldOf<__Item, #i, #j>, #ty>)
            } else {
                ty
            });
        }
        let fields = balanced(&fields, &quote!(__p::repr::Unit), &|a, b| quote!(__p::repr::Prod<#a, #b>));
        types.push(quote!(__p::repr::Named<__p::ConstructorOf<__Item, #i>, #fields>));
    }
    let repr = balanced(&types, &quote!(__p::repr::Zero), &|a, b| quote!(__p::repr::Sum<#a, #b>));
    // The type is long and is needed three times. An alias may not have parameters that it does not use.
    let (alias, repr) = if layers.exist() || !item.scope.params.is_empty() {
        (None, repr)
    } else {
        (Some(quote!(type __Repr = #repr;)), quote!(__Repr))
    };
    let [embed, project] = conversions(&item.variants, layer, false, item.fields.len() > MOST_MOVED_FIELDS);
    let (ty, movable) = (&item.ty, (!layers.exist()).then(|| matches::movable(item)));
    let own_layer = layers.of(quote!(__R));
    let implementation = layers.codes.scope().implement(
        quote!(),
        quote!(__R),
        quote!(__p::repr::Represent<__R, #repr> for #ty),
        quote! {
            #[inline]
            fn embed(__x: #own_layer) -> #repr { #movable #embed }

            #[inline]
            fn project(__x: #repr) -> #own_layer { #project }
        },
    );
    Some(quote!(#alias #implementation))
}
