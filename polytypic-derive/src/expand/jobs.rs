//! The five jobs that every type has: visit its fields, visit them mutably, pair them, copy it, free it.
//!
//! A job is one `match`, emitted once. For a type with no type parameter and no lifetime, that is in the view's
//! method, and hands each variant's fields to the library. Otherwise the walk, sight and the operations on
//! parameters all need the job, and differ only in what they call on a field. It is then a function that takes
//! what to call for each *slot*, a distinct type of field.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::{
    codes::Codes,
    matches::{self, Recipe, Recipes, Takes, by_field},
    renamed::Renamed,
};
use crate::{
    model::{Field, Item, Node},
    tokens::numbered,
};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Job {
    Each,
    EachMut,
    ZipRef,
    MapRef,
    Free,
}

impl Job {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Each => "each",
            Self::EachMut => "each_mut",
            Self::ZipRef => "zip_ref",
            Self::MapRef => "map_ref",
            Self::Free => "free",
        }
    }

    fn calls(self) -> bool {
        self != Self::Free
    }

    /// Whether it may have to free a value of this type. Nothing is taken on trust in freeing a whole term, in
    /// case a type of the user's has a standard one's name.
    fn frees(self, node: &Node) -> bool {
        self == Self::MapRef && node.may_be_deep() || self == Self::Free && !node.is_primitive()
    }

    /// A recipe with the functions to `call` and to `free` with.
    fn recipe(self, group: Option<usize>, call: Option<TokenStream>, free: Option<TokenStream>) -> Recipe {
        match self {
            Self::Free => Recipe { group, free_inputs: free.into_iter().collect(), ..Recipe::default() },
            _ => Recipe { group, call, free_result: free, ..Recipe::default() },
        }
    }

    fn body(self, item: &Item<'_>, recipes: Recipes<'_>) -> TokenStream {
        match self {
            Self::Each | Self::EachMut => matches::each(item, recipes),
            Self::ZipRef => matches::each_pair(item, recipes),
            Self::MapRef => matches::map(item, item.name(), item.name(), Takes::Reference, recipes),
            Self::Free => matches::free(item, item.name(), recipes),
        }
    }
}

/// The most fields that the library takes at once, in a `Fields8`.
pub(super) const LONGEST_GROUP: usize = 8;

/// Whether the item's jobs have more callers than the walk.
pub(super) fn are_shared(item: &Item<'_>) -> bool {
    item.borrows() || !item.type_params().is_empty()
}

/// The job itself, for the walk, with the arguments of [`run`]. A run of fields that have their own views goes to
/// the `method` of a `Fields2` or the like.
pub(super) fn walk(
    item: &Item<'_>,
    job: Job,
    method: &str,
    call: impl Fn(&Node) -> TokenStream,
    free: impl Fn(&Node) -> TokenStream,
) -> TokenStream {
    let (method, is_marked) =
        (format_ident!("{method}"), |field: &Field<'_>| field.node.is_marked() || field.node.sealed);
    job.body(item, &|variant| {
        let runs = variant.fields.chunk_by(|a, b| !is_marked(a) && !is_marked(b));
        let recipes = runs.flat_map(|run| run.chunks(LONGEST_GROUP)).map(|fields| {
            let (first, frees) = (&fields[0], fields.iter().any(|field| job.frees(&field.node)));
            if is_marked(first) {
                job.recipe(None, job.calls().then(|| call(&first.node)), frees.then(|| free(&first.node)))
            } else {
                job.recipe(Some(fields.len()), Some(quote!(#method)), frees.then(|| quote!(free)))
            }
        });
        recipes.collect()
    })
}

/// A call of a job that is shared, on `__x`, and on `__y` if it pairs, in the context `__cx`. `call` gives the
/// function for a field, and `free` the one that frees it or its copy.
pub(super) fn run(
    item: &Item<'_>,
    job: Job,
    call: impl Fn(&Node) -> TokenStream,
    free: impl Fn(&Node) -> TokenStream,
) -> TokenStream {
    let calls = item.slots().filter(|_| job.calls()).map(call);
    let frees = item.slots().filter(|node| job.frees(node)).map(free);
    let (other, context) = ((job == Job::ZipRef).then(|| quote!(__y,)), job.calls().then(|| quote!(__cx,)));
    let name = format_ident!("__{}", job.name());
    quote!(#name(__x, #other #context (#(#calls,)* #(#frees,)*)))
}

/// [`run`] for a job that frees nothing.
pub(super) fn visit(item: &Item<'_>, job: Job, call: impl Fn(&Node) -> TokenStream) -> TokenStream {
    run(item, job, call, |_| TokenStream::new())
}

/// [`run`] for the job that only frees.
pub(super) fn free(item: &Item<'_>, free: impl Fn(&Node) -> TokenStream) -> TokenStream {
    run(item, Job::Free, |_| TokenStream::new(), free)
}

/// The functions that [`run`] calls, if it calls any.
pub(super) fn expand(codes: &Codes<'_>) -> TokenStream {
    let jobs = [Job::Each, Job::EachMut, Job::ZipRef, Job::MapRef, Job::Free].into_iter();
    let item = codes.item;
    jobs.filter(|&job| are_shared(item) && !(job == Job::Free && item.borrow_only))
        .map(|job| shared(codes, job))
        .collect()
}

fn shared(codes: &Codes<'_>, job: Job) -> TokenStream {
    let (item, ty) = (codes.item, &codes.item.ty);
    // The other side of a pair, or the result of a copy, may have other arguments.
    let varying = if matches!(job, Job::ZipRef | Job::MapRef) { item.type_params() } else { Vec::new() };
    let other = Renamed::new(item, "__B", &varying);
    let (takes, gives) = (
        |ty: &TokenStream| match job {
            Job::Each | Job::MapRef => vec![quote!(&'__a #ty)],
            Job::EachMut => vec![quote!(&mut #ty)],
            Job::ZipRef => [ty.clone(), other.apply(ty)].map(|ty| quote!(&'__a #ty)).into(),
            Job::Free => vec![ty.clone()],
        },
        |ty: &TokenStream| {
            let out = if job == Job::MapRef { other.apply(ty) } else { quote!(()) };
            quote!(-> __p::Result<#out, __E>)
        },
    );

    let mut parameters: Vec<_> =
        [quote!(__x), quote!(__y)].iter().zip(takes(ty)).map(|(x, ty)| quote!(#x: #ty)).collect();
    parameters.extend(job.calls().then(|| quote!(__cx: &mut __Cx)));
    let (mut names, mut types) = (Vec::new(), Vec::new());
    let mut declare = |prefix, slot, function: TokenStream| {
        names.push(numbered(prefix, slot));
        types.push(quote!(impl __p::Copy + __p::Fn #function));
        numbered(prefix, slot).into_token_stream()
    };
    let slots = || item.slots().enumerate();
    let calls = slots().map(|(slot, Node { ty, .. })| {
        let (fields, result) = (takes(ty), gives(ty));
        job.calls().then(|| declare("__f", slot, quote!((&mut __Cx, #(#fields),*) #result)))
    });
    let calls: Vec<_> = calls.collect();
    let frees = slots().map(|(slot, node)| {
        let ty = other.apply(&node.ty);
        job.frees(node).then(|| declare("__g", slot, quote!((#ty))))
    });
    let frees: Vec<_> = frees.collect();
    let body =
        job.body(item, &by_field(|&Field { slot, .. }| job.recipe(None, calls[slot].clone(), frees[slot].clone())));

    parameters.push(quote!((#(#names,)*): (#(#types,)*)));
    let scope = codes.scope().with(other.declared_bounds(codes));
    let (name, params, predicates, others) =
        (format_ident!("__{}", job.name()), &scope.params, &scope.predicates, other.declare());
    let lifetime = (!matches!(job, Job::EachMut | Job::Free)).then(|| quote!('__a,));
    let mismatch = (job == Job::ZipRef).then(|| quote!(: __p::Mismatch<Error = __E>));
    let (context, result) = job.calls().then(|| (quote!(__Cx #mismatch, __E), gives(ty))).unzip();
    quote! {
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn #name<#lifetime #(#params,)* #others #context>(#(#parameters),*) #result where #(#predicates,)* { #body }
    }
}
