//! The five jobs that every type has: visit its fields, visit them mutably, pair them, copy it, free it.
//!
//! A job is one `match`, which calls a function on each field. Fields of the same type share a *slot*, and so
//! a function. The walk, sight and the operations on parameters differ only in the functions that they give.
//! So for a type that has more than the walk, each job is emitted once, as a function of its slots.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::{
    codes::Codes,
    matches::{self, Recipe, Takes},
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

/// For each slot, a function if the job has one there.
type Functions = Vec<Option<TokenStream>>;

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

    fn body(self, item: &Item<'_>, calls: &Functions, frees: &Functions) -> TokenStream {
        let call = |field: &Field<'_>| calls[field.slot].clone();
        match self {
            Self::Each | Self::EachMut => matches::each(item, call),
            Self::ZipRef => matches::each_pair(item, call),
            Self::MapRef => matches::map(item, item.name(), item.name(), Takes::Reference, |field| Recipe {
                call: call(field),
                free_result: frees[field.slot].clone(),
                ..Recipe::default()
            }),
            Self::Free => matches::free(item, item.name(), |field| frees[field.slot].clone()),
        }
    }
}

fn is_shared(item: &Item<'_>) -> bool {
    item.borrows() || !item.type_params().is_empty()
}

/// An expression that does the job to `__x`, and to `__y` if it pairs, in the context `__cx`. `call` gives the
/// function for a field, and `free` the one that frees it or its copy.
pub(super) fn run(
    item: &Item<'_>,
    job: Job,
    call: impl Fn(&Node) -> TokenStream,
    free: impl Fn(&Node) -> TokenStream,
) -> TokenStream {
    let mut calls: Functions = item.slots().map(|node| job.calls().then(|| call(node))).collect();
    let mut frees: Functions = item.slots().map(|node| job.frees(node).then(|| free(node))).collect();
    if is_shared(item) {
        let (name, functions) = (format_ident!("__{}", job.name()), calls.iter().chain(&frees).flatten());
        let (other, context) = ((job == Job::ZipRef).then(|| quote!(__y,)), job.calls().then(|| quote!(__cx,)));
        return quote!(#name(__x, #other #context #(#functions),*));
    }
    let mut bindings = TokenStream::new();
    for (prefix, functions) in [("__f", &mut calls), ("__g", &mut frees)] {
        // A variable is quicker to check than a long path, and the path is then checked only once.
        for (slot, function) in functions.iter_mut().enumerate().filter(|(slot, _)| item.slots[*slot].1 > 1) {
            if let Some(function) = function {
                let name = numbered(prefix, slot);
                bindings.extend(quote!(let #name = #function;));
                *function = name.into_token_stream();
            }
        }
    }
    let body = job.body(item, &calls, &frees);
    quote!(#bindings #body)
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
    jobs.filter(|&job| is_shared(item) && !(job == Job::Free && item.borrow_only))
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
    let mut declare = |prefix, slot, function: TokenStream| {
        let name = numbered(prefix, slot);
        parameters.push(quote!(#name: impl __p::Copy + __p::Fn #function));
        name.into_token_stream()
    };
    let slots = || item.slots().enumerate();
    let calls = slots().map(|(slot, Node { ty, .. })| {
        let (fields, result) = (takes(ty), gives(ty));
        job.calls().then(|| declare("__f", slot, quote!((&mut __Cx, #(#fields),*) #result)))
    });
    let calls = calls.collect();
    let frees = slots().map(|(slot, node)| {
        let ty = other.apply(&node.ty);
        job.frees(node).then(|| declare("__g", slot, quote!((#ty))))
    });
    let body = job.body(item, &calls, &frees.collect());

    let scope = codes.scope().with(other.bounds(codes));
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
