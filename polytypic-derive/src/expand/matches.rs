//! The `match` expressions that every generator needs. Fields are bound to `__x0`, `__x1`, .., and
//! those of a second value to `__y0`, `__y1`, ...

use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::{Fields, Ident};

use crate::{
    model::{Field, Item, Variant},
    tokens::{at, numbered},
};

/// `variant` of `ty`, with `values` for its fields. It serves as a pattern and as an expression.
pub(super) fn spell(variant: &Variant<'_>, ty: &Ident, values: impl IntoIterator<Item = TokenStream>) -> TokenStream {
    let (path, members) = (variant.path(ty), variant.fields.iter().map(|field| &field.member));
    let values = values.into_iter();
    quote!(#path { #(#members: #values),* })
}

pub(super) fn bind(variant: &Variant<'_>, ty: &Ident, prefix: &str) -> TokenStream {
    let variables = (0..variant.fields.len()).map(|i| numbered(prefix, i));
    spell(variant, ty, variables.map(|variable| quote!(#variable)))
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

/// Unoptimised, a frame has room for the fields of all its arms at once, and no `cfg` says for certain that a crate
/// is optimised. So a `match` with more fields than this is split among closures.
pub(super) const MOST_MOVED_FIELDS: usize = 160;
const MOST_LENT_FIELDS: usize = 640;
const FIELDS_IN_A_CLOSURE: usize = 64;
/// Building takes several temporaries for each field, and a recursion passes through the frame. So in a debug
/// build, that is split further.
const MOST_BUILT_FIELDS: usize = 24;
const BUILT_FIELDS_IN_A_CLOSURE: usize = 16;

/// What the arms of a `match` do with the fields.
#[derive(Clone, Copy, PartialEq)]
enum Arms {
    Lend,
    Move,
    /// Each body names its variant. Any other follows from the types of the fields.
    Build,
}

fn count_fields(arms: &[&Arm<'_>]) -> usize {
    arms.iter().map(|arm| arm.variants[0].fields.len()).sum()
}

/// Runs of `arms` with about so many fields each, and for each the pattern of its variants.
fn parts<'a>(arms: &'a [&'a Arm<'a>], ty: &Ident, each: usize) -> Vec<(TokenStream, &'a [&'a Arm<'a>])> {
    let runs = arms.chunks((arms.len() * each / count_fields(arms).max(1)).max(1)).map(|run| {
        let paths = run.iter().flat_map(|arm| &arm.variants).map(|variant| variant.path(ty));
        (quote!(#(#paths { .. })|*), run)
    });
    runs.collect()
}

fn spell_arms(arms: &[&Arm<'_>]) -> TokenStream {
    arms.iter().map(|Arm { patterns, body, .. }| quote!(#(#patterns)|* => { #body })).collect()
}

/// `match #on` for `__x`, a `ty`, with these patterns and bodies, and then the arm `otherwise`.
fn matching<'v>(
    (on, ty): (TokenStream, &Ident),
    all: impl Iterator<Item = (&'v Variant<'v>, TokenStream, TokenStream)>,
    otherwise: Option<TokenStream>,
    kind: Arms,
) -> TokenStream {
    let mut arms = Vec::<Arm<'_>>::new();
    let mut places = HashMap::new();
    for (variant, pattern, body) in all {
        let slots: Vec<_> = variant.fields.iter().map(|field| field.slot).collect();
        let place = if kind == Arms::Build { arms.len() } else { *places.entry(slots).or_insert(arms.len()) };
        arms.extend((place == arms.len()).then(|| Arm { variants: Vec::new(), patterns: Vec::new(), body }));
        arms[place].variants.push(variant);
        arms[place].patterns.push(pattern);
    }
    let (units, others): (Vec<_>, Vec<_>) = arms.iter().partition(|arm| arm.variants[0].fields.is_empty());
    let last_in_part = otherwise.clone().unwrap_or_else(|| quote!(_ => __p::other_variant(),));
    let spell = |arms: &[&Arm<'_>], units: &[&Arm<'_>], otherwise: Option<&TokenStream>| {
        let units = spell_arms(units);
        if kind == Arms::Build && count_fields(arms) > MOST_BUILT_FIELDS && arms.len() > 1 {
            let (variants, arms): (Vec<_>, Vec<_>) = parts(arms, ty, BUILT_FIELDS_IN_A_CLOSURE)
                .into_iter()
                .map(|(variants, arms)| (variants, spell_arms(arms)))
                .unzip();
            return quote!(
                __p::match_in_parts!(__x #on #([#variants] { #arms } { #last_in_part })* ; { #units } { #last_in_part })
            );
        }
        let arms = spell_arms(arms);
        quote!(match #on { #arms #units #otherwise })
    };
    let most = if kind == Arms::Lend { MOST_LENT_FIELDS } else { MOST_MOVED_FIELDS };
    if count_fields(&others) <= most || others.len() == 1 {
        return spell(&others, &units, otherwise.as_ref());
    }
    let closures = parts(&others, ty, FIELDS_IN_A_CLOSURE).into_iter().map(|(variants, arms)| {
        let inner = spell(arms, &[], Some(&last_in_part));
        quote!(#variants => __p::call(|| #inner),)
    });
    let rest = spell(&[], &units, Some(&last_in_part));
    quote!(match __x { #(#closures)* _ => #rest })
}

/// Matches `__x`, a `ty` with the item's variants. Those that `arm` has nothing for give `otherwise`.
fn one(
    item: &Item<'_>,
    (ty, takes): (&Ident, Takes),
    otherwise: Option<TokenStream>,
    kind: Arms,
    mut arm: impl FnMut(&Variant<'_>) -> Option<TokenStream>,
) -> TokenStream {
    if item.variants.is_empty() && takes == Takes::Reference {
        return quote!(match *__x {});
    }
    let arms: Vec<_> = item
        .variants
        .iter()
        .filter_map(|variant| arm(variant).map(|body| (variant, bind(variant, ty, "__x"), body)))
        .collect();
    let otherwise = otherwise.filter(|_| arms.len() < item.variants.len()).map(|otherwise| quote!(_ => #otherwise,));
    let matching = matching((quote!(__x), ty), arms.into_iter(), otherwise, kind);
    let movable = (takes == Takes::Value && ty == item.name()).then(|| movable(item));
    quote!(#movable #matching)
}

/// A statement that fails, with advice, if the item implements `Drop`.
pub(super) fn movable(item: &Item<'_>) -> TokenStream {
    let ty = &item.ty;
    quote_spanned!(at(item.name().span())=> __p::movable::<#ty>(<__p::Probe<#ty>>::DROP);)
}

/// Matches `__x` and `__y`, running `otherwise` if their variants differ, or `arm` has nothing for theirs.
pub(super) fn two(
    item: &Item<'_>,
    takes: Takes,
    otherwise: TokenStream,
    mut arm: impl FnMut(&Variant<'_>) -> Option<TokenStream>,
) -> TokenStream {
    let arms = item.variants.iter().filter_map(|variant| {
        let (body, left, right) = (arm(variant)?, bind(variant, item.name(), "__x"), bind(variant, item.name(), "__y"));
        Some((variant, quote!((#left, #right)), body))
    });
    let kind = if takes == Takes::Value { Arms::Build } else { Arms::Lend };
    let arms: Vec<_> = arms.collect();
    let otherwise = (item.variants.len() != 1 || arms.is_empty()).then(|| quote!((__x, __y) => { #otherwise }));
    matching((quote!((__x, __y)), item.name()), arms.into_iter(), otherwise, kind)
}

/// What a job does with one field, or with several in a `Fields2` or the like.
#[derive(Default)]
pub(super) struct Recipe {
    /// If it is for a group, how many are in it. The functions below are then the names of its methods.
    pub(super) group: Option<usize>,
    /// What is called on the field. Without it, the field goes into any result as it is.
    pub(super) call: Option<TokenStream>,
    /// What frees the field of each input, if a failure leaves it unvisited.
    pub(super) free_inputs: Vec<TokenStream>,
    /// What frees the result of `call`, if a later failure leaves it over.
    pub(super) free_result: Option<TokenStream>,
}

/// A recipe, and the index of its first field.
struct Step<'r>(&'r Recipe, usize);

fn steps(recipes: &[Recipe]) -> impl Iterator<Item = Step<'_>> {
    recipes
        .iter()
        .scan(0, |next, recipe| Some(Step(recipe, std::mem::replace(next, *next + recipe.group.unwrap_or(1)))))
}

impl Step<'_> {
    /// Its variables with this prefix, as a pattern or an expression.
    fn variables(&self, prefix: &str) -> TokenStream {
        let Some(count) = self.0.group else { return numbered(prefix, self.1).into_token_stream() };
        let variables = (self.1..self.1 + count).map(|i| numbered(prefix, i));
        let group = numbered("Fields", count);
        quote!(__p::#group(#(#variables),*))
    }

    fn call(&self, variant: &Variant<'_>, arguments: &[TokenStream]) -> Option<TokenStream> {
        let call = self.0.call.as_ref()?;
        Some(match arguments {
            [group, others @ ..] if self.0.group.is_some() => quote!(#group.#call(__cx, #(#others),*)),
            _ => quote_spanned!(at(variant.fields[self.1].node.span)=> #call(__cx, #(#arguments),*)),
        })
    }

    fn free(&self, value: &TokenStream, free: &TokenStream) -> TokenStream {
        if self.0.group.is_some() { quote!(#value.#free()) } else { quote!(#free(#value)) }
    }

    /// `value` in a guard that would do the same.
    fn hold(&self, value: &TokenStream, free: &TokenStream) -> TokenStream {
        if self.0.group.is_some() { quote!(#value.held()) } else { quote!(__p::hold(#value, #free)) }
    }
}

/// Makes the calls on the variables with these prefixes, up to the first error. A `?` would do, but its
/// conversions take long to check, and are real calls in a debug build.
fn calls(variant: &Variant<'_>, prefixes: &[&str], recipes: &[Recipe]) -> Option<TokenStream> {
    let call =
        |step: Step<'_>| step.call(variant, &prefixes.iter().map(|prefix| step.variables(prefix)).collect::<Vec<_>>());
    let mut before: Vec<_> = steps(recipes).filter_map(call).collect();
    let last = before.pop()?;
    Some(quote!(#(if let __e @ __p::Err(_) = #before { return __e })* #last))
}

/// The recipes for a variant's fields, in order.
pub(super) type Recipes<'r> = &'r dyn Fn(&Variant<'_>) -> Vec<Recipe>;

/// One recipe for each field.
pub(super) fn by_field(recipe: impl Fn(&Field<'_>) -> Recipe) -> impl Fn(&Variant<'_>) -> Vec<Recipe> {
    move |variant| variant.fields.iter().map(&recipe).collect()
}

/// Calls `call(cx, field)` for each field of the borrowed `__x`.
pub(super) fn each(item: &Item<'_>, recipes: Recipes<'_>) -> TokenStream {
    let done = Some(quote!(__p::Ok(())));
    one(item, (item.name(), Takes::Reference), done, Arms::Lend, |variant| calls(variant, &["__x"], &recipes(variant)))
}

/// Calls `call(cx, field, field)` for each pair of fields of the borrowed `__x` and `__y`.
pub(super) fn each_pair(item: &Item<'_>, recipes: Recipes<'_>) -> TokenStream {
    // If both sides are sure to be of one type, variants with no fields need no arms.
    let by_discriminant =
        item.scope.params.is_empty() && item.variants.iter().filter(|v| v.fields.is_empty()).count() > 1;
    let otherwise = if by_discriminant {
        quote!(<__Cx as __p::Mismatch>::require(__p::discriminant(__x) == __p::discriminant(__y)))
    } else {
        quote!(__p::Err(<__Cx as __p::Mismatch>::mismatch()))
    };
    two(item, Takes::Reference, otherwise, |variant| {
        calls(variant, &["__x", "__y"], &recipes(variant)).or_else(|| (!by_discriminant).then(|| quote!(__p::Ok(()))))
    })
}

/// Frees the fields of `__x`, a `ty`, in order, as a failure would free inputs.
pub(super) fn free(item: &Item<'_>, ty: &Ident, recipes: Recipes<'_>) -> TokenStream {
    one(item, (ty, Takes::Value), Some(quote!(())), Arms::Move, |variant| {
        let recipes = recipes(variant);
        let frees: Vec<_> = steps(&recipes).filter_map(|step| Some((step.0.free_inputs.first()?, step))).collect();
        match &frees[..] {
            [] => None,
            [(free, step)] => Some(step.free(&step.variables("__x"), free)),
            _ => {
                let guards = frees.iter().map(|(free, step)| step.hold(&step.variables("__x"), free));
                Some(quote!((#(#guards,)*);))
            }
        }
    })
}

/// Builds `variant` of `ty`. Values that are alive across a call wait in a guard. The calls get
/// `inputs` fields each.
pub(super) fn build(variant: &Variant<'_>, ty: &Ident, inputs: usize, recipes: &[Recipe]) -> TokenStream {
    if let [recipe @ Recipe { group: Some(count), .. }] = recipes {
        let (fields, variables) = (Step(recipe, 0).variables("__x"), (0..*count).map(|i| numbered("__x", i)));
        let make = if let Fields::Unnamed(_) = variant.style {
            variant.path(ty)
        } else {
            let result = bind(variant, ty, "__x");
            quote!(|#(#variables),*| #result)
        };
        return quote!(#fields.rebuild_as(__cx, #make));
    }
    let first_call = recipes.iter().position(|recipe| recipe.call.is_some());
    let last_call = recipes.iter().rposition(|recipe| recipe.call.is_some());
    let [mut guards, mut calls, mut takes] = [(); 3].map(|()| TokenStream::new());
    for (index, step @ Step(recipe, _)) in steps(recipes).enumerate() {
        let mut arguments = Vec::new();
        for (side, prefix) in ["__x", "__y"][..inputs].iter().enumerate() {
            let variables = step.variables(prefix);
            let free = recipe.free_inputs.get(side).filter(|_| first_call.is_some_and(|first| first != index));
            guards.extend(free.map(|free| quote!(let #variables = __p::hold(#variables, #free);)));
            arguments.push(if free.is_some() { quote!(#variables.take()) } else { variables });
        }
        let (variables, held) = (step.variables("__x"), numbered("__held", index));
        let Some(call) = step.call(variant, &arguments) else {
            let kept = &arguments[0];
            takes.extend(
                (first_call.is_some() && !recipe.free_inputs.is_empty()).then(|| quote!(let #variables = #kept;)),
            );
            continue;
        };
        let attempt = |call| quote!(match #call { __p::Ok(__v) => __v, __p::Err(__e) => return __p::Err(__e) });
        let Some(free) = recipe.free_result.as_ref().filter(|_| last_call != Some(index)) else {
            let result = attempt(call);
            calls.extend(quote!(let #variables = #result;));
            continue;
        };
        let guard = match recipe.group {
            Some(_) => attempt(quote!(#variables.rebuild_held(__cx))),
            None => step.hold(&attempt(call), free),
        };
        calls.extend(quote!(let #held = #guard;));
        takes.extend(quote!(let #variables = #held.take();));
    }
    let result = bind(variant, ty, "__x");
    quote!(#guards #calls #takes __p::Ok(#result))
}

/// Matches `__x`, a `from`, and builds the same variant of `to`.
pub(super) fn map(item: &Item<'_>, from: &Ident, to: &Ident, takes: Takes, recipes: Recipes<'_>) -> TokenStream {
    one(item, (from, takes), None, Arms::Build, |variant| Some(build(variant, to, 1, &recipes(variant))))
}
