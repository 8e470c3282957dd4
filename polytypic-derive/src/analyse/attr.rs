//! The `#[regular(..)]` attributes.

use darling::{
    Error, FromMeta,
    ast::NestedMeta,
    error::Accumulator,
    util::{Flag, PathList},
};
use syn::{
    Attribute, Ident, LitStr, Meta, Path, Token, Type, WherePredicate, parse::ParseStream, punctuated::Punctuated,
};

use crate::model::Derive;

#[derive(Default, FromMeta)]
#[darling(default)]
pub(crate) struct TypeAttrs {
    #[darling(multiple)]
    pub(crate) opaque: Vec<Types>,
    #[darling(multiple)]
    pub(crate) with: Vec<StandIns>,
    #[darling(multiple)]
    pub(crate) pointer: Vec<PathList>,
    pub(crate) id: Option<OneType>,
    pub(crate) arena: Flag,
    pub(crate) param: Option<Ident>,
    pub(crate) borrow_only: Flag,
    pub(crate) shared: Flag,
    pub(crate) bound: Option<Vec<WherePredicate>>,
    #[darling(multiple)]
    pub(crate) derive: Vec<PathList>,
    pub(crate) layer: Option<Ident>,
    #[darling(rename = "crate")]
    pub(crate) krate: Option<Path>,
}

#[derive(Default, FromMeta)]
#[darling(default)]
pub(crate) struct VariantAttrs {
    pub(crate) var: Flag,
}

#[derive(Default, FromMeta)]
#[darling(default)]
pub(crate) struct FieldAttrs {
    pub(crate) opaque: Flag,
    pub(crate) ignore: Flag,
    pub(crate) sealed: Flag,
    pub(crate) with: Option<Path>,
    pub(crate) shape: Option<LitStr>,
}

impl FieldAttrs {
    pub(crate) fn is_leaf(&self) -> bool {
        self.opaque.is_present() || self.ignore.is_present() || self.with.is_some()
    }
}

/// The list in `with(A = F, B = G)`.
pub(crate) struct StandIns(pub(crate) Vec<(Type, Path)>);

impl FromMeta for StandIns {
    fn from_meta(meta: &Meta) -> darling::Result<Self> {
        let pair =
            |input: ParseStream<'_>| Ok((input.parse()?, input.parse::<Token![=]>().and_then(|_| input.parse())?));
        let list = |input: ParseStream<'_>| input.parse_terminated(pair, Token![,]);
        Ok(Self(meta.require_list()?.parse_args_with(list)?.into_iter().collect()))
    }
}

/// The list in `opaque(A, B)`.
pub(crate) struct Types(pub(crate) Vec<Type>);

impl FromMeta for Types {
    fn from_meta(meta: &Meta) -> darling::Result<Self> {
        let types = meta.require_list()?.parse_args_with(Punctuated::<Type, Token![,]>::parse_terminated)?;
        Ok(Self(types.into_iter().collect()))
    }
}

/// The type in `id(A)`.
pub(crate) struct OneType(pub(crate) Type);

impl FromMeta for OneType {
    fn from_meta(meta: &Meta) -> darling::Result<Self> {
        let ty = meta.require_list().and_then(syn::MetaList::parse_args);
        ty.map(Self).map_err(|_| Error::custom("name the one type of the ids, as in `id(TyId)`").with_span(meta))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Place {
    Struct,
    Enum,
    Variant,
    Field,
}

/// Parses the attributes at `place`, leaving out those that are wrong. Says whether any was.
pub(crate) fn parse<T: FromMeta + Default>(
    attrs: &[Attribute],
    place: Place,
    derive: Derive,
    errors: &mut Accumulator,
) -> (T, bool) {
    let mut mistakes = Vec::new();
    let mut accepted = Vec::new();
    for attr in attrs.iter().filter(|attr| attr.path().is_ident("regular")) {
        let list = attr.meta.require_list().and_then(|list| NestedMeta::parse_meta_list(list.tokens.clone()));
        for item in list.map_err(|error| mistakes.push(error.into())).unwrap_or_default() {
            let advice = misplaced(&item, place, derive).map(|advice| Error::custom(advice).with_span(&item));
            accepted.push(item);
            if let Some(error) = advice.or_else(|| T::from_list(&accepted).err()) {
                mistakes.push(error);
                accepted.pop();
            }
        }
    }
    let any = !mistakes.is_empty();
    errors.extend(mistakes);
    (T::from_list(&accepted).unwrap_or_default(), any)
}

/// Where an attribute belongs, if that is not here.
fn misplaced(item: &NestedMeta, place: Place, derive: Derive) -> Option<String> {
    let NestedMeta::Meta(meta) = item else { return None };
    let name = meta.path().get_ident()?.to_string();
    let on_type = matches!(place, Place::Struct | Place::Enum);
    let listed = matches!(meta, Meta::List(_));
    Some(match name.as_str() {
        "var" if place == Place::Struct => {
            "`var` marks the variant that is a variable, and a struct has no variants; put it on a variant of an enum"
                .into()
        }
        "var" if place != Place::Variant => "`var` goes on the variant that is a variable".into(),
        "opaque" if listed && !on_type => "`opaque(..)` goes on the type; on a field, write just `opaque`".into(),
        "opaque" if !listed && on_type => {
            "say which types are leaves, as in `opaque(Span)`, or put `opaque` on a field".into()
        }
        "with" if listed && !on_type => "`with(..)` goes on the type; on a field, write `with = AsText`".into(),
        "with" if !listed && on_type => {
            "say which type it stands in for, as in `with(SmolStr = AsText)`, or put `with` on a field".into()
        }
        "opaque" | "with" if on_type => return None,
        "opaque" | "ignore" | "shape" | "sealed" | "with" if place != Place::Field => {
            format!("`{name}` goes on a field")
        }
        "param" | "borrow_only" | "shared" | "bound" | "derive" | "layer" | "crate" | "id" | "arena" | "pointer"
            if !on_type =>
        {
            format!("`{name}` goes on the type, beside `#[derive({derive:?})]`")
        }
        "param" | "shared" | "derive" | "layer" | "arena" if derive == Derive::Walk => {
            format!(
                "`{name}` is for layers and parameters, which `Walk` does not derive; remove it, or derive `Regular`"
            )
        }
        _ => return None,
    })
}
