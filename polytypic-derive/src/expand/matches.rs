//! The `match` expressions that every generator needs. Fields are bound to `__x0`, `__x1`, .., and
//! those of a second value to `__y0`, `__y1`, ...

use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::Ident;

use crate::{
    classify::at,
    model::{Field, Item, Variant},
    tokens::numbered,
};

/// `variant` of `ty`, with `values` for its fields. It serves as a pattern and as an expression.
pub(super) fn spell(variant: &Variant<'_>, ty: &Ident, values: impl IntoIterator<Item = TokenStream>) -> TokenStream {
    let (path, members) = (variant.path(ty), variant.fields.iter().map(|field| &field.member));
    let values = values.into_iter();
    quote!(#path { #(#members: #values),* })
}

fn bind(variant: &Variant<'_>, ty: &Ident, prefix: &str) -> TokenStream {
    let variables = (0..variant.fields.len()).map(|i| numbered(prefix, i));
    spell(variant, ty, variables.map(|variable| quote!(#variable)))
}

/// Whether what is called on a field is given the context, or needs nothing more.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    WithContext,
    Alone,
}

impl Style {
    fn last_argument(self) -> Option<TokenStream> {
        (self == Self::WithContext).then(|| quote!(__cx))
    }
}

/// What a function takes apart.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Takes {
    Value,
    Reference,
}

/// Variants that have the same fields and the same body share an arm, which is less to compile and needs
/// no jump table.
struct Arm<'v> {
    variants: Vec<&'v Variant<'v>>,
    patterns: Vec<TokenStream>,
    body: TokenStream,
}

/// Unoptimised, a frame has room for the fields of all its arms at once, and no `cfg` says for certain
/// that a crate is optimised. So a `match` with more fields than this is split among closures.
const MOST_MOVED_FIELDS: usize = 160;
const MOST_LENT_FIELDS: usize = 640;
const FIELDS_IN_A_CLOSURE: usize = 64;

/// `match #on` for `__x`, a `ty`, with these patterns and bodies, and then the arm `otherwise`.
fn matching<'v>(
    (on, ty): (TokenStream, &Ident),
    all: impl Iterator<Item = (&'v Variant<'v>, TokenStream, TokenStream)>,
    otherwise: Option<TokenStream>,
    most_fields: usize,
) -> TokenStream {
    let (mut places, mut arms) = (HashMap::new(), Vec::new());
    for (variant, pattern, body) in all {
        let types: Vec<_> = variant.fields.iter().map(|field| field.node.ty.to_string()).collect();
        let place = *places.entry((types, body.to_string())).or_insert(arms.len());
        arms.extend((place == arms.len()).then(|| Arm { variants: Vec::new(), patterns: Vec::new(), body }));
        arms[place].variants.push(variant);
        arms[place].patterns.push(pattern);
    }
    let spell = |arms: &[Arm<'_>], otherwise: Option<&TokenStream>| {
        let arms = arms.iter().map(|Arm { patterns, body, .. }| quote!(#(#patterns)|* => { #body }));
        quote!(match #on { #(#arms)* #otherwise })
    };
    let fields: usize = arms.iter().map(|arm| arm.variants[0].fields.len()).sum();
    if fields <= most_fields || arms.len() == 1 {
        return spell(&arms, otherwise.as_ref());
    }
    let otherwise = otherwise.unwrap_or_else(|| quote!(_ => ::core::unreachable!(),));
    let chunks = arms.chunks((arms.len() * FIELDS_IN_A_CLOSURE / fields).max(1)).map(|chunk| {
        let paths = chunk.iter().flat_map(|arm| &arm.variants).map(|variant| variant.path(ty));
        let inner = spell(chunk, Some(&otherwise));
        quote!(#(#paths { .. })|* => __p::call(|| #inner),)
    });
    quote!(match __x { #(#chunks)* })
}

/// Matches `__x`, a `ty` with the item's variants.
pub(super) fn one(
    item: &Item<'_>,
    ty: &Ident,
    takes: Takes,
    arm: impl FnMut(usize, &Variant<'_>) -> TokenStream,
) -> TokenStream {
    one_within(item, ty, takes, MOST_MOVED_FIELDS, arm)
}

fn one_within(
    item: &Item<'_>,
    ty: &Ident,
    takes: Takes,
    most_fields: usize,
    mut arm: impl FnMut(usize, &Variant<'_>) -> TokenStream,
) -> TokenStream {
    if item.variants.is_empty() && takes == Takes::Reference {
        return quote!(match *__x {});
    }
    let arms = item
        .variants
        .iter()
        .enumerate()
        .map(|(index, variant)| (variant, bind(variant, ty, "__x"), arm(index, variant)));
    let matching = matching((quote!(__x), ty), arms, None, most_fields);
    let movable = (takes == Takes::Value && ty == item.name()).then(|| movable(item));
    quote!(#movable #matching)
}

/// A statement that fails, with advice, if the item implements `Drop`.
pub(super) fn movable(item: &Item<'_>) -> TokenStream {
    let ty = &item.ty;
    quote_spanned!(at(item.name().span())=> __p::movable(<__p::DropProbe<#ty>>::ANSWER);)
}

/// Matches `__x` and `__y`, running `otherwise` if their variants differ.
pub(super) fn two(
    item: &Item<'_>,
    takes: Takes,
    otherwise: TokenStream,
    mut arm: impl FnMut(&Variant<'_>) -> TokenStream,
) -> TokenStream {
    let arms = item.variants.iter().map(|variant| {
        let (left, right) = (bind(variant, item.name(), "__x"), bind(variant, item.name(), "__y"));
        (variant, quote!((#left, #right)), arm(variant))
    });
    let most_fields = if takes == Takes::Value { MOST_MOVED_FIELDS } else { MOST_LENT_FIELDS };
    matching((quote!((__x, __y)), item.name()), arms, Some(quote!((__x, __y) => { #otherwise })), most_fields)
}

/// `call?`, without the conversions, which take long to check and are real calls in a debug build.
fn attempt(call: TokenStream) -> TokenStream {
    quote!(match #call { __p::Ok(__v) => __v, __p::Err(__e) => return __p::Err(__e) })
}

/// Calls `function` of each field on the variables with these prefixes, up to the first error.
fn calls(
    variant: &Variant<'_>,
    prefixes: &[&str],
    style: Style,
    function: &mut impl FnMut(&Field<'_>) -> Option<TokenStream>,
) -> TokenStream {
    let extra = style.last_argument();
    let calls = variant.fields.iter().enumerate().filter_map(|(i, field)| {
        let variables = prefixes.iter().map(|prefix| numbered(prefix, i));
        function(field).map(|function| quote_spanned!(at(field.node.span)=> #function(#(#variables,)* #extra)))
    });
    let mut calls: Vec<_> = calls.collect();
    let last = calls.pop().unwrap_or_else(|| quote!(__p::Ok(())));
    let before = calls.into_iter().map(attempt);
    quote!(#(#before;)* #last)
}

/// Calls `function(field, cx)` for each field of the borrowed `__x` that has one.
pub(super) fn each(
    item: &Item<'_>,
    style: Style,
    mut function: impl FnMut(&Field<'_>) -> Option<TokenStream>,
) -> TokenStream {
    one_within(item, item.name(), Takes::Reference, MOST_LENT_FIELDS, |_, variant| {
        calls(variant, &["__x"], style, &mut function)
    })
}

/// Calls `function(field, field, cx)` for each pair of fields of the borrowed `__x` and `__y`.
pub(super) fn each_pair(
    item: &Item<'_>,
    style: Style,
    mut function: impl FnMut(&Field<'_>) -> Option<TokenStream>,
) -> TokenStream {
    let mismatch = quote!(__p::Err(<__Cx as __p::Mismatch>::mismatch()));
    two(item, Takes::Reference, mismatch, |variant| calls(variant, &["__x", "__y"], style, &mut function))
}

/// Frees the fields of `__x` in order, with `function` if a field has one.
pub(super) fn free(
    item: &Item<'_>,
    ty: &Ident,
    mut function: impl FnMut(&Field<'_>) -> Option<TokenStream>,
) -> TokenStream {
    one(item, ty, Takes::Value, |_, variant| {
        let frees: Vec<_> =
            variant.fields.iter().zip(0..).filter_map(|(f, i)| Some((function(f)?, numbered("__x", i)))).collect();
        match &frees[..] {
            [(function, variable)] => quote!(#function(#variable);),
            _ => {
                let guards = frees.iter().map(|(function, variable)| quote!(__p::hold(#variable, #function)));
                quote!((#(#guards,)*);)
            }
        }
    })
}

/// With more variants than this, each arm that builds a value has a frame of its own in a debug build.
const FEW_VARIANTS: usize = 8;

/// How a field of the result is made.
#[derive(Default)]
pub(super) struct Recipe {
    /// What is called on the field. Without it, the field goes into the result as it is.
    pub(super) call: Option<TokenStream>,
    /// What frees the field of each input, if a failure leaves it unvisited.
    pub(super) free_inputs: Vec<TokenStream>,
    /// What frees the result of `call`, if a later failure leaves it over.
    pub(super) free_result: Option<TokenStream>,
}

/// Builds `variant` of `ty`. Values that are alive across a call wait in a guard. The calls get
/// `inputs` fields each.
pub(super) fn build(
    item: &Item<'_>,
    variant: &Variant<'_>,
    ty: &Ident,
    inputs: usize,
    style: Style,
    recipes: &[Recipe],
) -> TokenStream {
    let extra = style.last_argument();
    let first_call = recipes.iter().position(|recipe| recipe.call.is_some());
    let last_call = recipes.iter().rposition(|recipe| recipe.call.is_some());
    let (mut guards, mut calls, mut values) = (TokenStream::new(), TokenStream::new(), Vec::new());
    for (i, recipe) in recipes.iter().enumerate() {
        let mut arguments = Vec::new();
        for (side, prefix) in ["__x", "__y"][..inputs].iter().enumerate() {
            let variable = numbered(prefix, i);
            let free = recipe.free_inputs.get(side).filter(|_| first_call.is_some_and(|first| first != i));
            guards.extend(free.map(|free| quote!(let #variable = __p::hold(#variable, #free);)));
            arguments.push(if free.is_some() { quote!(#variable.take()) } else { quote!(#variable) });
        }
        let Some(call) = &recipe.call else {
            values.push(arguments.swap_remove(0));
            continue;
        };
        let variable = numbered("__x", i);
        let result = attempt(quote_spanned!(at(variant.fields[i].node.span)=> #call(#(#arguments,)* #extra)));
        if let Some(free) = recipe.free_result.as_ref().filter(|_| last_call != Some(i)) {
            calls.extend(quote!(let #variable = __p::hold(#result, #free);));
            values.push(quote!(#variable.take()));
        } else {
            calls.extend(quote!(let #variable = #result;));
            values.push(quote!(#variable));
        }
    }
    let result = spell(variant, ty, values);
    let body = quote!(#guards #calls __p::Ok(#result));
    if item.variants.len() > FEW_VARIANTS && first_call.is_some() { quote!(__p::own_frame!({ #body })) } else { body }
}

/// Matches `__x`, a `from`, and builds the same variant of `to`.
pub(super) fn map(
    item: &Item<'_>,
    from: &Ident,
    to: &Ident,
    takes: Takes,
    style: Style,
    mut recipe: impl FnMut(&Field<'_>) -> Recipe,
) -> TokenStream {
    one(item, from, takes, |_, variant| {
        build(item, variant, to, 1, style, &variant.fields.iter().map(&mut recipe).collect::<Vec<_>>())
    })
}
