//! What the family macro tells each derive, by way of an attribute.
//!
//! The macro sees every type but not which variants `cfg` keeps; the derive sees the reverse. So the
//! macro works out the groups, and leaves all that depends on variants to the derive.

use darling::FromMeta;
use quote::quote;
use syn::{Attribute, DeriveInput, Ident, LitStr, parse_quote};

use crate::model::{Context, Member};

#[derive(FromMeta)]
struct Encoded {
    #[darling(multiple)]
    member: Vec<EncodedMember>,
    group: Option<Ident>,
    constant: Option<Ident>,
    shared: bool,
    arena: bool,
    deprecated: bool,
    #[darling(multiple)]
    implied: Vec<LitStr>,
}

#[derive(FromMeta)]
struct EncodedMember {
    name: Ident,
    layer: Ident,
    layer_ref: Ident,
    is_sort: bool,
    #[darling(multiple)]
    sort: Vec<Ident>,
    #[darling(multiple)]
    param: Vec<LitStr>,
    borrows: bool,
}

impl Context {
    /// The context that the family macro left on a type, if any.
    pub(crate) fn of(input: &DeriveInput) -> Option<Self> {
        let attr = input.attrs.iter().find(|attr| attr.path().is_ident("regular_family"))?;
        let Encoded { member, group, constant, shared, arena, deprecated, implied } =
            Encoded::from_meta(&attr.meta).ok()?;
        let members =
            member.into_iter().map(|EncodedMember { name, layer, layer_ref, is_sort, sort, param, borrows }| Member {
                name,
                layer,
                layer_ref,
                is_sort,
                sorts: sort,
                params: param.iter().map(LitStr::value).collect(),
                borrows,
            });
        let implied = implied.iter().filter_map(|bound| bound.parse().ok()).collect();
        Some(Self { members: members.collect(), sight: group.zip(constant), shared, arena, deprecated, implied })
            .filter(|context| !context.members.is_empty())
    }

    pub(super) fn attribute(&self) -> Attribute {
        let members = self.members.iter().map(|Member { name, layer, layer_ref, is_sort, sorts, params, borrows }| {
            quote! {
                member(name = #name, layer = #layer, layer_ref = #layer_ref, is_sort = #is_sort,
                    #(sort = #sorts,)* #(param = #params,)* borrows = #borrows)
            }
        });
        let sight = self.sight.iter().map(|(group, constant)| quote!(group = #group, constant = #constant,));
        let implied = self.implied.iter().map(ToString::to_string);
        let Self { shared, arena, deprecated, .. } = self;
        parse_quote!(#[regular_family(#(#members,)* #(#sight)* #(implied = #implied,)* shared = #shared, arena = #arena, deprecated = #deprecated)])
    }
}
