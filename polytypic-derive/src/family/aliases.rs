//! Seeing through a module's type aliases.

use quote::ToTokens;
use syn::{GenericParam, ItemType, PathArguments, Type, visit_mut::VisitMut};

use crate::tokens::{name_of, replace};

/// Aliases that are nested deeper than this are cyclic, which the compiler reports.
const MAX_DEPTH: usize = 32;

/// `ty` with `aliases` expanded, if it mentions any. Names in `shadowed` are generic parameters.
pub(super) fn resolve(ty: &Type, aliases: &[ItemType], shadowed: &[String]) -> Option<Type> {
    let (mut ty, mut resolver) = (ty.clone(), Resolver { aliases, shadowed, depth: 0, changed: false, cyclic: false });
    resolver.visit_type_mut(&mut ty);
    (resolver.changed && !resolver.cyclic).then_some(ty)
}

struct Resolver<'a> {
    aliases: &'a [ItemType],
    shadowed: &'a [String],
    depth: usize,
    changed: bool,
    cyclic: bool,
}

impl Resolver<'_> {
    fn expansion(&self, ty: &Type) -> Option<Type> {
        let Type::Path(syn::TypePath { qself: None, path, .. }) = ty else { return None };
        let segment = path.segments.first().filter(|_| path.segments.len() == 1 && path.leading_colon.is_none())?;
        let alias = self.aliases.iter().find(|alias| alias.ident == segment.ident)?;
        if self.shadowed.contains(&alias.ident.to_string()) {
            return None;
        }
        let mut given = Vec::new();
        if let PathArguments::AngleBracketed(arguments) = &segment.arguments {
            given.extend(arguments.args.iter().map(ToTokens::to_token_stream));
        }
        let mut given = given.into_iter();
        let pairs = alias.generics.params.iter().map(|param| {
            let default = match param {
                GenericParam::Type(param) => param.default.as_ref().map(|(_, ty)| ty.to_token_stream()),
                GenericParam::Const(param) => param.default.as_ref().map(|(_, value)| value.to_token_stream()),
                GenericParam::Lifetime(_) => None,
            };
            Some((name_of(param), given.next().or(default)?))
        });
        syn::parse2(replace(&alias.ty, &pairs.collect::<Option<Vec<_>>>()?)).ok()
    }
}

impl VisitMut for Resolver<'_> {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        self.cyclic |= self.depth > MAX_DEPTH;
        match self.expansion(ty).filter(|_| !self.cyclic) {
            Some(expanded) => {
                (*ty, self.changed) = (expanded, true);
                self.depth += 1;
                self.visit_type_mut(ty);
                self.depth -= 1;
            }
            None => syn::visit_mut::visit_type_mut(self, ty),
        }
    }
}
