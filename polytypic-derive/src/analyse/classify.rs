//! From a field's type to a [`Node`].

use std::cell::Cell;

use darling::{Error, error::Accumulator};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{GenericArgument, GenericParam, Ident, PathArguments, PathSegment, Type, TypePath, spanned::Spanned};

use super::standard::{self, Standard};
use crate::{
    model::{Comp, Container, Form, Leaf, Mark, Namesake, Node, Sharing},
    tokens::{Scope, name_of, names, numbered, pretty, replace, spanning},
};

pub(crate) struct Classifier<'a> {
    pub(crate) ty: &'a TokenStream,
    pub(crate) scope: &'a Scope,
    /// The names of the group's members, the item's own first.
    pub(crate) members: Vec<Ident>,
    /// The type in `id(..)`, with `Self` spelt out, unless it is a parameter.
    pub(crate) id: Option<String>,
    /// The types in `opaque(..)` and `with(..)`, with their stand-ins.
    pub(crate) listed: Vec<(String, Option<TokenStream>)>,
    /// The names in `pointer(..)`.
    pub(crate) pointers: Vec<Ident>,
    /// The parameter that `pmap` maps.
    pub(crate) mapped: Option<usize>,
    /// The path of the library's private module.
    pub(crate) private: TokenStream,
    /// Whether a derive will read the item's layer, whose types must then be spelt plainly.
    pub(crate) layer_derives: bool,
    /// The index of the field that is being classified.
    pub(crate) field: Cell<usize>,
    /// Set on finding a recursion whose arguments grow. No code about such a type would compile.
    pub(crate) endless: Cell<bool>,
}

/// Whether type parameters in `opaque(..)` are leaves here. As an argument of an unknown type they
/// are not: that type says for itself how it treats its parameters.
#[derive(Clone, Copy, PartialEq)]
enum Marks {
    All,
    NotParams,
    None,
}

impl Classifier<'_> {
    pub(crate) fn field(&self, ty: &Type, errors: &mut Accumulator) -> Node {
        self.node(ty, Marks::All).unwrap_or_else(|error| {
            errors.push(error);
            self.leaf(ty, Mark::Field, None)
        })
    }

    pub(crate) fn leaf(&self, ty: &Type, mark: Mark, stand_in: Option<TokenStream>) -> Node {
        let mappable = |node: &Node| {
            let unseen = |node: &Node| node.is_unknown() && node.is_generic() && !self.has_mapped(node);
            node.is_generic() && !node.any(unseen)
        };
        let inside = self.node(ty, Marks::None).ok().filter(mappable).map(Box::new);
        self.make(ty, Form::Leaf(Leaf { mark, stand_in, deep: self.holds_member(ty), inside }))
    }

    /// What the item says that a type is written with.
    pub(crate) fn stand_in(&self, ty: &Type) -> Option<TokenStream> {
        self.listing(peel(ty), Marks::All)?.1.clone()
    }

    fn has_mapped(&self, node: &Node) -> bool {
        self.mapped.is_some_and(|mapped| node.params.contains(&mapped))
    }

    fn holds_member(&self, ty: &Type) -> bool {
        names(ty).iter().any(|name| name == "Self" || self.members.iter().any(|member| member == name))
    }

    fn make(&self, written: &(impl ToTokens + Spanned), form: Form) -> Node {
        let ty = self.spell_out(written);
        let mentioned = if self.scope.params.is_empty() { Vec::new() } else { names(&ty) };
        let is_mentioned =
            |param: &GenericParam| matches!(param, GenericParam::Type(_)) && mentioned.contains(&name_of(param));
        let params = (0..self.scope.params.len()).filter(|&i| is_mentioned(&self.scope.params[i])).collect();
        Node { text: ty.to_string(), ty, span: written.span(), field: self.field.get(), params, form, sealed: false }
    }

    fn spell_out(&self, tokens: impl ToTokens) -> TokenStream {
        let tokens = tokens.into_token_stream();
        if tokens.to_string().contains("Self") {
            replace(tokens, &[("Self".to_owned(), self.ty.clone())])
        } else {
            tokens
        }
    }

    fn param(&self, ident: &Ident) -> Option<usize> {
        self.scope.params.iter().position(|param| *ident == name_of(param))
    }

    fn node(&self, ty: &Type, marks: Marks) -> darling::Result<Node> {
        let ty = peel(ty);
        if marks != Marks::None && self.is_id(ty) {
            return Ok(self.leaf(ty, Mark::Id, self.stand_in(ty)));
        }
        if marks != Marks::None
            && let Some((_, stand_in)) = self.listing(ty, marks)
        {
            return Ok(self.leaf(ty, Mark::Listed, stand_in.clone()));
        }
        let form = match ty {
            Type::Path(path) => self.path(ty, path, marks)?,
            Type::Tuple(tuple) if tuple.elems.is_empty() => Form::Scalar,
            Type::Tuple(tuple) => {
                let slots = (0..tuple.elems.len()).map(|i| numbered("__arg", i));
                self.comp(Container::Tuple, quote!((#(#slots,)*)), "", tuple.elems.iter().collect(), marks)?
            }
            Type::Array(array) => {
                let len = &array.len;
                let container = Container::Array(pretty(len).parse().ok());
                self.comp(container, quote!([__arg0; #len]), "Array", vec![&array.elem], marks)?
            }
            Type::Reference(reference) if reference.mutability.is_none() => {
                let lifetime = &reference.lifetime;
                self.pointer(&reference.elem, Sharing::Lent, |target| quote!(&#lifetime #target), marks)?
            }
            Type::Reference(_) => return Err(self.refuse(ty, "a `&mut` reference")),
            Type::FnPtr(_) => return Err(self.refuse(ty, "a function type")),
            Type::TraitObject(_) => return Err(self.refuse(ty, "a `dyn` type")),
            Type::Ptr(_) => return Err(self.refuse(ty, "a raw pointer")),
            _ => Form::Named,
        };
        Ok(self.make(ty, form))
    }

    /// `id(TyId)` also covers `ids::TyId`.
    fn is_id(&self, ty: &Type) -> bool {
        let Some(id) = &self.id else { return false };
        let last = if let Type::Path(TypePath { qself: None, path, .. }) = ty { path.segments.last() } else { None };
        *id == pretty(self.spell_out(ty)) || last.is_some_and(|last| *id == pretty(self.spell_out(last)))
    }

    /// `opaque(Span)` also covers `Span<T>` and `source::Span`, and a pointer to a listed `dyn` type.
    fn listing(&self, ty: &Type, marks: Marks) -> Option<&(String, Option<TokenStream>)> {
        let find = |ty: &dyn ToTokens| {
            let text = self.listed.first().map(|_| pretty(ty))?;
            self.listed.iter().find(|(listed, _)| *listed == text)
        };
        let Type::Path(TypePath { qself: None, path, .. }) = ty else { return find(ty) };
        if path.get_ident().is_some_and(|ident| self.param(ident).is_some()) {
            return find(ty).filter(|_| marks == Marks::All);
        }
        let last = path.segments.last()?;
        let objects = || type_arguments(last).map(peel).filter(|arg| matches!(arg, Type::TraitObject(_)));
        find(ty).or_else(|| find(&last.ident)).or_else(|| objects().find_map(|object| find(object)))
    }

    fn refuse(&self, ty: &Type, what: &str) -> Error {
        let node = self.make(ty, Form::Named);
        let problem = if self.holds_member(ty) {
            format!("`{}` recurses through {what}, where its children cannot be reached", self.members[0])
        } else if let Some(mapped) = self.mapped.filter(|_| self.has_mapped(&node)) {
            format!(
                "the parameter `{}` is inside {what}, where it cannot be reached",
                name_of(&self.scope.params[mapped])
            )
        } else {
            format!("polytypic cannot look inside {what}")
        };
        let hidden = if self.holds_member(ty) { "the" } else { "any" };
        spanning(
            ty,
            format!("{problem}; `#[regular(opaque)]` makes the field a leaf, which hides {hidden} children in it"),
        )
    }

    fn comp(
        &self,
        container: Container,
        template: TokenStream,
        name: &str,
        args: Vec<&Type>,
        marks: Marks,
    ) -> darling::Result<Form> {
        let marks = if container == Container::Unknown && marks == Marks::All { Marks::NotParams } else { marks };
        let mut errors = Error::accumulator();
        let args = args.into_iter().filter_map(|arg| errors.handle(self.node(arg, marks))).collect();
        errors.finish_with(Form::Comp(Comp {
            container,
            template: self.spell_out(&template),
            name: name.to_owned(),
            optional: standard::is_optional(name, &template),
            args,
            namesake: None,
        }))
    }

    fn pointer(
        &self,
        target: &Type,
        sharing: Sharing,
        spell: impl Fn(TokenStream) -> TokenStream,
        marks: Marks,
    ) -> darling::Result<Form> {
        match peel(target) {
            Type::Path(path) if path.path.is_ident("str") => Ok(Form::Scalar),
            Type::Slice(slice) => {
                self.comp(Container::Slice(sharing), spell(quote!([__arg0])), "Vec", vec![&slice.elem], marks)
            }
            _ => self.comp(Container::Pointer(sharing), spell(quote!(__arg0)), "", vec![target], marks),
        }
    }

    fn path(&self, ty: &Type, TypePath { qself, path, .. }: &TypePath, marks: Marks) -> darling::Result<Form> {
        let (Some(first), Some(last)) = (path.segments.first(), path.segments.last()) else { return Ok(Form::Named) };
        let alone = path.segments.len() == 1 && path.leading_colon.is_none();
        if qself.is_some() || !alone && (first.ident == "Self" || self.param(&first.ident).is_some()) {
            return Ok(if self.make(ty, Form::Named).is_generic() { Form::Projection } else { Form::Named });
        }
        if let Some(index) = self.param(&first.ident).filter(|_| alone) {
            return Ok(if matches!(self.scope.params[index], GenericParam::Type(_)) {
                Form::Param(index)
            } else {
                Form::Value
            });
        }
        if alone && first.ident == "Self" {
            return Ok(Form::Member(0));
        }
        // Any other path to this name may well be another type, and is left to the walk.
        let here = alone || first.ident == "crate" || first.ident == "self" && path.segments.len() == 2;
        if let Some(index) = self.members.iter().position(|member| *member == last.ident).filter(|_| here) {
            return self.member(ty, last, index, marks != Marks::None);
        }

        let args: Vec<&Type> = type_arguments(last).collect();
        // The path, with `slots` in place of its first type arguments.
        let spell = |slots: &[TokenStream]| {
            let (mut path, mut slots) = (path.clone(), slots.iter());
            if let Some(PathArguments::AngleBracketed(arguments)) =
                path.segments.last_mut().map(|last| &mut last.arguments)
            {
                let replaced = arguments.args.iter_mut().filter(|arg| !matches!(arg, GenericArgument::Lifetime(_)));
                replaced
                    .zip(&mut slots)
                    .for_each(|(arg, slot)| *arg = GenericArgument::Type(Type::Verbatim(slot.clone())));
            }
            path.into_token_stream()
        };
        let name = last.ident.to_string();
        let simple = |container, count: usize| {
            let slots: Vec<_> = (0..count).map(|i| numbered("__arg", i).into_token_stream()).collect();
            self.comp(container, spell(&slots), &name, args[..count].to_vec(), marks)
        };
        let is_pointer = args.len() == 1 && self.pointers.contains(&last.ident);
        let known = is_pointer.then_some(Standard::Pointer(Sharing::Counted)).or(standard::named(&name, args.len()));
        match (known, args.first().map(|arg| peel(arg))) {
            (Some(Standard::Scalar), _) => Ok(Form::Scalar),
            (_, None) => Ok(Form::Named),
            (Some(Standard::Phantom), _) => Ok(Form::Phantom),
            (Some(Standard::Pointer(sharing)), _) => self.pointer(args[0], sharing, |target| spell(&[target]), marks),
            // A leaf that is pinned need not be `Unpin`.
            (Some(Standard::Pin), Some(inner)) if marks != Marks::None && arguments(last).count() == 1 => {
                match self.node(inner, marks)?.form {
                    Form::Comp(boxed) if boxed.container == Container::Pointer(Sharing::Never) => {
                        Ok(self.pinned(path, boxed, spell))
                    }
                    _ => self.unknown(last, spell, marks),
                }
            }
            (Some(Standard::Container(container, count)), _) => simple(container, count),
            (Some(Standard::Cell), _) => Err(self.refuse(ty, &format!("a `{name}`"))),
            (Some(Standard::SmallVec), Some(Type::Array(syn::TypeArray { elem, len, .. }))) => {
                self.comp(Container::Standard, spell(&[quote!([__arg0; #len])]), &name, vec![elem], marks)
            }
            _ => self.unknown(last, spell, marks),
        }
    }

    /// The `Pin` at `path`, around a `boxed` target.
    fn pinned(&self, path: &syn::Path, boxed: Comp, spell: impl Fn(&[TokenStream]) -> TokenStream) -> Form {
        let is_taken_as_standard = self.layer_derives || standard::is_path_of_pin(path);
        let namesake = (!is_taken_as_standard).then(|| self.namesake(&boxed, &spell));
        let template = self.spell_out(spell(&[boxed.template]));
        Form::Comp(Comp { container: Container::Pointer(Sharing::Pinned), template, namesake, ..boxed })
    }

    /// Its other reading, as a container of the user's.
    fn namesake(&self, boxed: &Comp, spell: impl Fn(&[TokenStream]) -> TokenStream) -> Namesake {
        let private = self.private.clone();
        let template = spell(&[quote!(__arg0)]);
        // A constant cannot mention the item's parameters, so it asks about a pin of something else.
        let sample = spell(&[boxed.fill([quote!(())])]);
        let is_standard = quote!({ use #private::Unprobed as _; <#private::Probe<#sample>>::IS_PIN });
        Namesake { private, is_standard, template, boxed: boxed.fill([boxed.args[0].ty.clone()]) }
    }

    /// A container of the user's. Its const arguments keep their places in the list.
    fn unknown(
        &self,
        last: &PathSegment,
        spell: impl Fn(&[TokenStream]) -> TokenStream,
        marks: Marks,
    ) -> darling::Result<Form> {
        let written: Vec<_> = arguments(last).filter(|arg| !matches!(arg, GenericArgument::Lifetime(_))).collect();
        // Only the compiler knows whether a lone name is a type's or a constant's. One in capitals that
        // means nothing here gets code that suits both: a borrowing layer has a copy of it, not a reference.
        let is_type = |arg: &&GenericArgument| {
            let text = pretty(arg);
            let is_known = self.scope.params.iter().any(|param| name_of(param) == text)
                || self.members.iter().any(|member| *member == text)
                || self.listed.iter().map(|(listed, _)| listed).chain(&self.id).any(|listed| *listed == text);
            let may_be_constant = looks_like_a_constant(&text) && !is_known;
            matches!(arg, GenericArgument::Type(_)) && !may_be_constant
        };
        let types = written.iter().copied().filter(is_type).filter_map(as_type).collect();
        let slots: Vec<_> = (0..written.len()).map(|i| numbered("__arg", i).into_token_stream()).collect();
        let mut form = self.comp(Container::Unknown, spell(&slots), &last.ident.to_string(), types, marks)?;
        if let Form::Comp(comp) = &mut form {
            for (index, arg) in written.iter().enumerate().filter(|(_, arg)| !is_type(arg)) {
                comp.args.insert(index, self.make(arg, Form::Value));
            }
        }
        Ok(form)
    }

    fn member(&self, ty: &Type, last: &PathSegment, index: usize, reported: bool) -> darling::Result<Form> {
        let written: Vec<_> =
            arguments(last).map(|arg| as_type(arg).map_or_else(|| pretty(arg), |ty| pretty(peel(ty)))).collect();
        let declared: Vec<_> = self.scope.params.iter().map(name_of).collect();
        if written == declared {
            return Ok(Form::Member(index));
        }
        let name = &last.ident;
        let regular = if declared.is_empty() { name.to_string() } else { format!("{name}<{}>", declared.join(", ")) };
        let grows = arguments(last)
            .any(|arg| !declared.contains(&pretty(arg)) && names(arg).iter().any(|name| declared.contains(name)));
        self.endless.set(self.endless.get() || grows && reported);
        let advice = if grows {
            ""
        } else {
            ", or mark the field `#[regular(opaque)]` to treat it as a leaf, which hides the children in it"
        };
        let message = format!(
            "this recursion is not regular: inside `{}`, `{name}` must be `{regular}`; use a separate type{advice}",
            pretty(self.ty),
        );
        Err(spanning(ty, message))
    }
}

/// Whether a name is in capitals. One with digits counts only if the compiler would warn of it as a type's, for an
/// underscore next to a letter: `MAX_2` does, and `U8` and `X86_64` do not.
fn looks_like_a_constant(name: &str) -> bool {
    let chars: Vec<char> = name.chars().collect();
    let is_in_capitals = chars.iter().all(|&c| c.is_uppercase() || c == '_' || c.is_ascii_digit());
    let has_words = chars.windows(2).any(|pair| pair.contains(&'_') && pair.iter().any(|c| c.is_uppercase()));
    chars.len() > 1 && is_in_capitals && (has_words || !chars.iter().any(char::is_ascii_digit))
}

/// The type inside parentheses, or inside the invisible group that `macro_rules!` leaves.
fn peel(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => peel(&group.elem),
        Type::Paren(paren) => peel(&paren.elem),
        _ => ty,
    }
}

fn arguments(segment: &PathSegment) -> impl Iterator<Item = &GenericArgument> {
    let arguments =
        if let PathArguments::AngleBracketed(arguments) = &segment.arguments { Some(arguments) } else { None };
    arguments.into_iter().flat_map(|arguments| &arguments.args)
}

fn as_type(argument: &GenericArgument) -> Option<&Type> {
    if let GenericArgument::Type(ty) = argument { Some(ty) } else { None }
}

fn type_arguments(segment: &PathSegment) -> impl Iterator<Item = &Type> {
    arguments(segment).filter_map(as_type)
}
