//! From a declaration to an [`Item`], with every mistake reported on the way.

pub(crate) mod attr;
mod classify;
mod standard;

use std::{cell::Cell, collections::HashMap};

use darling::{Error, error::Accumulator};
use quote::quote;
use syn::{Data, DeriveInput, Fields, GenericParam, Type, ext::IdentExt, parse_quote};

use self::{
    attr::{FieldAttrs, Place, TypeAttrs, VariantAttrs},
    classify::Classifier,
};
use crate::{
    model::{Context, Derive, Field, Form, Item, Leaf, Mark, Member, Node, Variant},
    tokens::{Scope, argument, name_of, pretty, replace, spanning},
};

/// Runs a step, and says in each of its errors that it is in `place`.
fn within<T>(place: &str, errors: &mut Accumulator, step: impl FnOnce(&mut Accumulator) -> T) -> T {
    let mut inner = Error::accumulator();
    let result = step(&mut inner);
    for error in inner.into_inner().into_iter().flat_map(syn::Error::from) {
        errors.push(syn::Error::new(error.span(), format!("in {place}: {error}")).into());
    }
    result
}

pub(crate) fn item<'a>(
    input: &'a DeriveInput,
    derive: Derive,
    family: Option<Context>,
    errors: &mut Accumulator,
) -> Option<Item<'a>> {
    let (place, declared) = match &input.data {
        Data::Struct(data) => (Place::Struct, vec![(None, &input.attrs[..0], &data.fields)]),
        Data::Enum(data) => {
            (Place::Enum, data.variants.iter().map(|v| (Some(&v.ident), &v.attrs[..], &v.fields)).collect())
        }
        Data::Union(data) => {
            let name = &input.ident;
            let message = format!(
                "the union `{name}` cannot derive `{derive:?}`, because nothing says which field it holds; use an enum"
            );
            errors.push(spanning(data.union_token, message));
            return None;
        }
    };
    let whole = format!("`{}`", input.ident.unraw());
    let (attrs, _) = within(&whole, errors, |errors| attr::parse::<TypeAttrs>(&input.attrs, place, derive, errors));
    let (name, arguments) = (&input.ident, input.generics.params.iter().map(argument));
    let ty = if input.generics.params.is_empty() { quote!(#name) } else { quote!(#name::<#(#arguments),*>) };
    let scope = Scope::new(&input.generics, &ty);
    let param = match derive {
        Derive::Regular => within(&whole, errors, |errors| mapped_param(&attrs, &scope, errors)),
        Derive::Walk => None,
    };

    let in_family = family.is_some();
    let Context { members, sight, shared, arena, deprecated, implied } =
        family.unwrap_or_else(|| Context::alone(name, attrs.layer.as_ref()));
    let spelt = |listed: &Type| replace(listed, &[("Self".to_owned(), ty.clone())]);
    let id = attrs.id.as_ref().map(|id| spelt(&id.0));
    let stand_ins = attrs.with.iter().flat_map(|pairs| &pairs.0).map(|(ty, with)| (ty, Some(quote!(#with))));
    let plain = attrs.opaque.iter().flat_map(|types| &types.0);
    let listed: Vec<_> = stand_ins.chain(plain.map(|ty| (ty, None))).collect();
    let pointers = attrs.pointer.iter().flat_map(|paths| paths.iter().filter_map(|path| path.segments.last()));
    let krate = attrs.krate.clone().unwrap_or_else(|| parse_quote!(::polytypic));
    let arena = arena || attrs.arena.is_present();
    let derives: Vec<_> = attrs.derive.iter().flat_map(|paths| paths.iter().cloned()).collect();
    let is_ours =
        |path: &syn::Path| path.segments.last().is_some_and(|last| last.ident == "Regular" || last.ident == "Walk");
    let classifier = Classifier {
        ty: &ty,
        scope: &scope,
        members: members.iter().map(|member| member.name.clone()).collect(),
        // A parameter is known by its name, and may be `Walk`.
        id: id.as_ref().map(pretty).filter(|id| scope.params.iter().all(|param| name_of(param) != *id)),
        listed: listed.iter().map(|(ty, with)| (pretty(ty), with.clone())).collect(),
        pointers: pointers.map(|name| name.ident.clone()).collect(),
        mapped: param,
        private: quote!(#krate::__private),
        layer_derives: arena || derives.iter().any(is_ours),
        field: Cell::new(0),
        endless: Cell::new(false),
    };

    let (mut var, mut unifies) = (None, false);
    let (mut variants, mut all_fields) = (Vec::new(), Vec::new());
    for (index, (name, attrs, style)) in declared.into_iter().enumerate() {
        let path = name.map_or(whole.clone(), |name| format!("`{}::{}`", input.ident.unraw(), name.unraw()));
        let is_var = within(&path, errors, |errors| {
            let marked = attr::parse::<VariantAttrs>(attrs, Place::Variant, derive, errors).0.var;
            match check_var(style, var.and_then(|first: usize| variants.get(first))) {
                _ if !marked.is_present() => {}
                Ok(()) => var = Some(index),
                Err(message) => errors.push(Error::custom(message).with_span(&marked.span())),
            }
            marked.is_present()
        });
        unifies |= is_var;
        let fields = style.iter().zip(style.members()).enumerate().map(|(position, (source, member))| {
            let name = source.ident.as_ref().map_or(position.to_string(), |name| name.unraw().to_string());
            let place = format!("field `{name}` of {path}");
            classifier.field.set(all_fields.len());
            all_fields.push((index, position));
            let node = within(&place, errors, |errors| field(source, is_var, derive, &classifier, errors));
            Field { source, member, place, slot: 0, node }
        });
        variants.push(Variant { name, attrs, style, fields: fields.collect() });
    }

    if classifier.endless.get() {
        return None;
    }
    let pointers = classifier.pointers;
    let listed = listed.into_iter().map(|(ty, with)| (spelt(ty), with)).collect();
    let mut item = Item {
        input,
        derive,
        ty,
        scope,
        slots: assign_slots(&mut variants),
        variants,
        fields: all_fields,
        members,
        sight,
        param,
        listed,
        pointers,
        opaque_params: Vec::new(),
        id,
        arena,
        has_deprecated_relative: deprecated,
        var,
        unifies,
        borrow_only: attrs.borrow_only.is_present(),
        shared: shared || attrs.shared.is_present(),
        bound: attrs.bound,
        derives,
        krate,
    };
    item.opaque_params = opaque_params(&item);
    let own = item.implied_bounds(item.nodes(false).filter(|node| node.is_recursive()));
    item.scope.add_missing(own.into_iter().chain(implied));
    if !in_family {
        item.members[0] = Member::alone(&item);
    }
    if attrs.arena.is_present() && derive == Derive::Regular && !item.is_in_own_layer() {
        let message = "an arena keeps a type's layers, and this one's has none of its children; if an alias hides them, use `shape`, and if other types do, a family in which this is the only sort";
        within(&whole, errors, |errors| errors.push(Error::custom(message).with_span(&attrs.arena.span())));
    }
    Some(item)
}

/// Gives fields of the same type the same slot. Returns `Item::slots`.
fn assign_slots(variants: &mut [Variant<'_>]) -> Vec<(usize, usize)> {
    let (mut known, mut slots) = (HashMap::new(), Vec::new());
    for Field { slot, node, .. } in variants.iter_mut().flat_map(|variant| &mut variant.fields) {
        *slot = *known.entry(node.key()).or_insert(slots.len());
        slots.extend((*slot == slots.len()).then_some((node.field, 0)));
        slots[*slot].1 += 1;
    }
    slots
}

fn mapped_param(attrs: &TypeAttrs, scope: &Scope, errors: &mut Accumulator) -> Option<usize> {
    let is_type = |param: &GenericParam| matches!(param, GenericParam::Type(_));
    let last = scope.params.iter().rposition(is_type);
    let Some(wanted) = &attrs.param else { return last };
    scope.params.iter().position(|param| is_type(param) && *wanted == name_of(param)).or_else(|| {
        let names: Vec<_> = scope.params.iter().filter(|p| is_type(p)).map(|p| format!("`{}`", name_of(p))).collect();
        let advice = if names.is_empty() { "remove `param`".to_owned() } else { format!("use {}", names.join(" or ")) };
        errors.push(spanning(wanted, format!("`{wanted}` is not a type parameter of this type; {advice}")));
        last
    })
}

fn check_var(fields: &Fields, earlier: Option<&Variant<'_>>) -> Result<(), String> {
    if let Some(first) = earlier.and_then(|variant| variant.name) {
        return Err(format!(
            "`{first}` is already the `var` variant, and there can be only one; give it a field that is an enum of both kinds of variable"
        ));
    }
    match fields.len() {
        1 => Ok(()),
        0 => Err("a `var` variant needs one field, to tell variables apart; add one, such as a `u32`".into()),
        n => {
            Err(format!("a `var` variant needs exactly one field, and this has {n}; group them in a tuple or a struct"))
        }
    }
}

/// A field with a wrong attribute becomes a leaf, so that it causes no more errors.
fn field(
    source: &syn::Field,
    is_var: bool,
    derive: Derive,
    classifier: &Classifier<'_>,
    errors: &mut Accumulator,
) -> Node {
    let (attrs, mistaken) = attr::parse::<FieldAttrs>(&source.attrs, Place::Field, derive, errors);
    let FieldAttrs { opaque, ignore, sealed, with, shape } = &attrs;
    if ignore.is_present() && (opaque.is_present() || is_var) {
        let message = if is_var {
            "variables are told apart by this field, so it cannot be ignored; remove `ignore`"
        } else {
            "a field is either `opaque`, and compared with `==`, or `ignore`, and never compared; remove one"
        };
        errors.push(Error::custom(message).with_span(&ignore.span()));
    }
    let shape = shape.as_ref().map(|text| {
        text.parse::<Type>()
            .map_err(|_| errors.push(spanning(text, "`shape` must be a type, as in `shape = \"Vec<Self>\"`")))
    });
    let ty = shape.as_ref().and_then(|shape| shape.as_ref().ok()).unwrap_or(&source.ty);
    let node = if attrs.is_leaf() || is_var || mistaken {
        let stand_in = with.as_ref().map(|with| quote!(#with)).or_else(|| classifier.stand_in(ty));
        let mark = match (ignore.is_present() && !is_var, opaque.is_present()) {
            (true, _) => Mark::Ignored,
            (false, true) => Mark::Opaque,
            (false, false) => Mark::Field,
        };
        classifier.leaf(ty, mark, stand_in)
    } else {
        classifier.field(ty, errors)
    };
    Node { sealed: sealed.is_present(), ..node }
}

/// The parameters in `opaque(..)`, and those that occur only in `opaque` fields.
fn opaque_params(item: &Item<'_>) -> Vec<String> {
    let (var_field, listed) = (item.var_field(), item.listed.iter().map(|(ty, _)| pretty(ty)).collect::<Vec<_>>());
    let is_walked = |param: usize| {
        item.nodes(false).any(|node| match &node.form {
            Form::Param(index) => *index == param,
            Form::Leaf(Leaf { inside: Some(inside), .. }) => {
                (node.is_ignored() || var_field.is_some_and(|var| var.key() == node.key()))
                    && inside.any(|node| matches!(node.form, Form::Param(index) if index == param))
            }
            // A family's members share their parameters, and any of them may walk this one.
            Form::Member(index) => *index != 0,
            _ => false,
        })
    };
    let params = item.type_params().into_iter();
    params.filter(|&i| listed.contains(&item.param_name(i)) || !is_walked(i)).map(|i| item.param_name(i)).collect()
}
