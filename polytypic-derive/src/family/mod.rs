//! `#[polytypic::family]`: finds a module's recursive groups, and tells each derive about its own.

mod aliases;
mod context;
mod graph;
mod schemes;

use darling::{Error, error::Accumulator};
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{
    Attribute, Data, DeriveInput, Ident, ItemMod, LitStr, Path, Token, parse::Parser, parse_quote,
    punctuated::Punctuated, spanned::Spanned,
};

use crate::{
    analyse::{
        self,
        attr::{self, FieldAttrs, Place, TypeAttrs},
    },
    expand::all_allowances,
    model::{Context, Derive, Form, Item, Member, layer_usage},
    tokens::{name_of, names, spanning},
};

pub(crate) fn expand(arguments: TokenStream, input: TokenStream) -> TokenStream {
    let Ok(mut module @ ItemMod { content: Some(_), .. }) = syn::parse2(input.clone()) else {
        let error = Error::custom(
            "`#[polytypic::family]` goes on an inline module, `mod ast { .. }`, so that it can see every type",
        );
        return [error.write_errors(), input].into_iter().collect();
    };
    let mut errors = Error::accumulator();
    let sorts = Punctuated::<Ident, Token![,]>::parse_terminated.parse2(arguments).unwrap_or_else(|error| {
        errors.push(
            Error::custom("expected the names of the sorts, as in `family(Expr, Stmt)`").with_span(&error.span()),
        );
        Punctuated::new()
    });
    if let Some((_, items)) = &mut module.content {
        annotate(items, &sorts.into_iter().collect::<Vec<_>>(), &mut errors);
    }
    let errors = errors.finish().err().map(Error::write_errors);
    quote!(#errors #module)
}

/// Runs a step whose mistakes the derive will report.
fn quietly<T>(step: impl FnOnce(&mut Accumulator) -> T) -> T {
    let mut errors = Error::accumulator();
    let result = step(&mut errors);
    drop(errors.into_inner());
    result
}

/// An item behind `cfg` may not exist, so nothing can be built on it.
fn is_certain(attrs: &[Attribute]) -> bool {
    !attrs.iter().any(|attr| attr.path().is_ident("cfg"))
}

fn derives_regular(attrs: &[Attribute]) -> bool {
    let derives = attrs.iter().filter(|attr| attr.path().is_ident("derive"));
    let mut paths =
        derives.filter_map(|attr| attr.parse_args_with(Punctuated::<Path, Token![,]>::parse_terminated).ok()).flatten();
    paths.any(|path| path.segments.last().is_some_and(|last| last.ident == "Regular"))
}

fn annotate(items: &mut Vec<syn::Item>, sorts: &[Ident], errors: &mut Accumulator) {
    let aliases =
        items.iter().filter_map(|item| if let syn::Item::Type(alias) = item { Some(alias.clone()) } else { None });
    let aliases: Vec<_> = aliases.filter(|alias| is_certain(&alias.attrs)).collect();
    let (mut places, mut types) = (Vec::new(), Vec::<DeriveInput>::new());
    for (place, item) in items.iter().enumerate() {
        let input: DeriveInput = match item {
            syn::Item::Enum(item) => item.clone().into(),
            syn::Item::Struct(item) => item.clone().into(),
            _ => continue,
        };
        if derives_regular(&input.attrs) && is_certain(&input.attrs) {
            places.push(place);
            types.push(input);
        }
    }
    let declared: Vec<_> = types.iter().map(|input| input.ident.clone()).collect();
    for sort in sorts.iter().filter(|sort| !declared.contains(sort)) {
        errors.push(spanning(
            sort,
            format!("no type `{sort}` in this module derives `Regular`; a sort must be one that does"),
        ));
    }

    let edges: Vec<_> = types.iter_mut().map(|input| mentions(input, &aliases, &declared)).collect();
    for group in graph::groups(&edges) {
        let inputs: Vec<_> = group.iter().map(|&index| &types[index]).collect();
        let Some((contexts, shared_code)) = errors.handle(plan(&inputs, sorts)) else { continue };
        group.iter().zip(contexts).for_each(|(&index, context)| types[index].attrs.push(context.attribute()));
        items.push(syn::Item::Verbatim(shared_code));
    }
    for (place, input) in places.into_iter().zip(types) {
        items[place] = syn::Item::Verbatim(input.into_token_stream());
    }
}

/// Gives each field that has an alias in it a `shape`. Returns the `declared` types that the fields
/// mention, leaves aside.
fn mentions(input: &mut DeriveInput, aliases: &[syn::ItemType], declared: &[Ident]) -> Vec<usize> {
    let params: Vec<_> = input.generics.params.iter().map(name_of).collect();
    let fields: Vec<&mut syn::Field> = match &mut input.data {
        Data::Struct(data) => data.fields.iter_mut().collect(),
        Data::Enum(data) => data.variants.iter_mut().flat_map(|variant| &mut variant.fields).collect(),
        Data::Union(_) => Vec::new(),
    };
    let mut mentioned = Vec::new();
    for field in fields {
        let (attrs, _) =
            quietly(|errors| attr::parse::<FieldAttrs>(&field.attrs, Place::Field, Derive::Regular, errors));
        if attrs.is_leaf() {
            continue;
        }
        let shape = attrs.shape;
        let written = shape.as_ref().and_then(|shape| shape.parse().ok());
        let resolved = aliases::resolve(&field.ty, aliases, &params).filter(|_| shape.is_none());
        let inside = names(written.as_ref().or(resolved.as_ref()).unwrap_or(&field.ty));
        let matters = inside.iter().any(|name| params.contains(name) || declared.iter().any(|ty| ty == name));
        if let Some(resolved) = resolved.filter(|_| matters) {
            let shape = LitStr::new(&resolved.into_token_stream().to_string(), field.ty.span());
            field.attrs.push(parse_quote!(#[regular(shape = #shape)]));
        }
        mentioned.extend(inside);
    }
    (0..declared.len())
        .filter(|&index| mentioned.iter().any(|name| declared[index] == name && !params.contains(name)))
        .collect()
}

/// Works out one group: the context for each member's derive, and the code that they share.
fn plan(inputs: &[&DeriveInput], named: &[Ident]) -> darling::Result<(Vec<Context>, TokenStream)> {
    let params = |input: &DeriveInput| input.generics.params.iter().map(name_of).collect::<Vec<_>>();
    let (first, all_params) = (&inputs[0].ident, params(inputs[0]));
    if let Some(odd) = inputs.iter().find(|input| params(input) != all_params) {
        let message = format!(
            "`{}` and `{first}` are mutually recursive, so they must declare the same generic parameters, with the same names: `<{}>`",
            odd.ident,
            all_params.join(", "),
        );
        return Err(spanning(&odd.ident, message));
    }

    let every_member_is_a_sort = !inputs.iter().any(|input| named.contains(&input.ident));
    let members = inputs.iter().map(|input| {
        let (attrs, _) = quietly(|errors| attr::parse::<TypeAttrs>(&input.attrs, Place::Enum, Derive::Regular, errors));
        let is_sort = every_member_is_a_sort || named.contains(&input.ident);
        Member { is_sort, ..Member::new(&input.ident, attrs.layer.as_ref()) }
    });
    let mut members: Vec<_> = members.collect();
    let analysed = |index: usize, members: &[Member]| {
        let mut members = members.to_vec();
        members.swap(0, index);
        let context = Context { members, ..Context::default() };
        quietly(|errors| analyse::item(inputs[index], Derive::Regular, Some(context), errors))
    };
    let mut items: Vec<_> = (0..inputs.len()).filter_map(|index| analysed(index, &members)).collect();
    if items.len() < inputs.len() {
        // A member's derive will refuse it, and say why.
        return Ok((Vec::new(), TokenStream::new()));
    }
    let held: Vec<_> = items.iter().map(|item| held_members(item, &members)).collect();

    // A layer contains its helpers' layers, so they must not be recursive, and are worked out first.
    let helpers: Vec<Vec<_>> =
        held.iter().map(|held| held.iter().copied().filter(|&i| !members[i].is_sort).collect()).collect();
    for index in graph::dependencies_first(&helpers).map_err(|cycle| sortless_cycle(&cycle, &members))? {
        let holds = |sort: usize| {
            held[index].contains(&sort)
                || helpers[index].iter().any(|&h| members[h].sorts.contains(&members[sort].name))
        };
        let sorts = (0..members.len()).filter(|&sort| members[sort].is_sort && holds(sort));
        let sorts = sorts.map(|sort| members[sort].name.clone()).collect();
        items[index].members.clone_from(&members);
        items[index].members.swap(0, index);
        let (params, borrows) = layer_usage(&items[index]);
        members[index] = Member { sorts, params, borrows, ..members[index].clone() };
    }

    let shared = items.iter().any(|item| {
        item.shared || item.nodes(true).any(|node| node.is_shared() && (node.is_recursive() || node.is_generic()))
    });
    let arena = items.iter().any(|item| item.arena);
    let implied: Vec<_> = items.iter().flat_map(|item| item.implied_bounds(item.nodes(true))).collect();
    for item in &mut items {
        item.scope.add_missing(implied.clone());
    }
    let deprecated = items.iter().any(Item::has_deprecated_part);
    let group = items[0].borrows().then(|| format_ident!("__{}Family", first));
    let constant = |index: usize| format_ident!("IS_{index}");
    let contexts = (0..members.len()).map(|index| {
        let others = held[index].iter().filter(|&&other| other != index);
        let members = std::iter::once(&index).chain(others).map(|&member| members[member].clone()).collect();
        Context {
            members,
            sight: group.clone().map(|group| (group, constant(index))),
            shared,
            arena,
            deprecated,
            implied: implied.clone(),
        }
    });
    let sight = group.as_ref().map(|group| sight_trait(group, &items, constant));
    let schemes = schemes::expand(&items, &members, shared);
    Ok((contexts.collect(), quote!(#sight #schemes)))
}

/// The indices in `members` of those that the item holds directly.
fn held_members(item: &Item<'_>, members: &[Member]) -> Vec<usize> {
    let held: Vec<_> = item
        .nodes(false)
        .filter_map(|node| if let Form::Member(i) = node.form { Some(&item.members[i].name) } else { None })
        .collect();
    (0..members.len()).filter(|&index| held.contains(&&members[index].name)).collect()
}

fn sortless_cycle(cycle: &[usize], members: &[Member]) -> Error {
    let path: Vec<_> = cycle.iter().chain(&cycle[..1]).map(|&index| format!("`{}`", members[index].name)).collect();
    let name = &members[cycle[0]].name;
    let message = format!(
        "the cycle {} passes through no sort, so a layer would never end; add `{name}` to the sorts in `#[polytypic::family(..)]`",
        path.join(" -> "),
    );
    spanning(name, message)
}

/// A trait with a constant for each member that says whether `Self` is that member. It stands in for
/// `TypeId` in a family that borrows.
fn sight_trait(group: &Ident, items: &[Item<'_>], constant: impl Fn(usize) -> Ident) -> TokenStream {
    let (krate, scope) = (&items[0].krate, &items[0].scope);
    let private = quote!(#krate::__private);
    let (params, predicates, arguments) = (&scope.params, &scope.predicates, scope.arguments());
    let declare = |index: usize, value: TokenStream| {
        let (constant, ty) = (constant(index), &items[index].ty);
        quote!(const #constant: #private::Option<#private::Same<#ty, Self>> = #value;)
    };
    let allowances = all_allowances(items);
    let defaults = (0..items.len()).map(|index| declare(index, quote!(#private::None)));
    let impls = items.iter().enumerate().map(|(index, Item { ty, .. })| {
        let body = declare(index, quote!(#private::Same::IT_IS));
        let implementation = scope.plain(quote!(#group<#(#arguments),*> for #ty), body);
        quote!(#allowances #implementation)
    });
    quote! {
        #[doc(hidden)]
        #allowances
        pub trait #group<#(#params),*>: #private::Sized where #(#predicates,)* { #(#defaults)* }
        #(#impls)*
    }
}
