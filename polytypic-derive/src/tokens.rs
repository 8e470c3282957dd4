//! Searching and rewriting types and generics as tokens, which works whatever their syntax.

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::{GenericParam, Generics};

/// A name in the generics' namespaces: `T`, `N` or `'a`.
pub(crate) fn name_of(param: &GenericParam) -> String {
    argument(param).to_string()
}

/// A parameter as an argument.
pub(crate) fn argument(param: &GenericParam) -> TokenStream {
    match param {
        GenericParam::Lifetime(param) => param.lifetime.to_token_stream(),
        GenericParam::Type(param) => param.ident.to_token_stream(),
        GenericParam::Const(param) => param.ident.to_token_stream(),
    }
}

/// Rewrites the names in `tokens` that could refer to a generic parameter: lifetimes, and
/// identifiers that are neither inside a path nor the name in `Item = T`.
pub(crate) fn substitute(tokens: TokenStream, with: &mut dyn FnMut(&str, Span) -> Option<TokenStream>) -> TokenStream {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let is = |index: Option<usize>, char| matches!(index.and_then(|i| tokens.get(i)), Some(TokenTree::Punct(punct)) if punct.as_char() == char);
    let mut out = Vec::new();
    for (i, token) in tokens.iter().enumerate() {
        let (before, two_before) = (i.checked_sub(1), i.checked_sub(2));
        match token {
            TokenTree::Group(group) => {
                let mut new = Group::new(group.delimiter(), substitute(group.stream(), with));
                new.set_span(group.span());
                out.push(new.into());
            }
            TokenTree::Ident(ident) if is(before, '\'') => match with(&format!("'{ident}"), ident.span()) {
                Some(new) => {
                    out.pop();
                    out.extend(new);
                }
                None => out.push(token.clone()),
            },
            TokenTree::Ident(ident) if !(is(before, ':') && is(two_before, ':') || is(Some(i + 1), '=')) => {
                out.extend(with(&ident.to_string(), ident.span()).unwrap_or_else(|| token.clone().into()));
            }
            _ => out.push(token.clone()),
        }
    }
    out.into_iter().collect()
}

/// The names that [`substitute`] would offer.
pub(crate) fn names(tokens: impl ToTokens) -> Vec<String> {
    let mut found = Vec::new();
    substitute(tokens.into_token_stream(), &mut |name, _| {
        found.push(name.to_owned());
        None
    });
    found
}

/// Replaces the names on the left by the tokens on the right.
pub(crate) fn replace(tokens: impl ToTokens, pairs: &[(String, TokenStream)]) -> TokenStream {
    let mut with = |name: &str, _| pairs.iter().find(|(old, _)| old == name).map(|(_, new)| new.clone());
    substitute(tokens.into_token_stream(), &mut with)
}

/// The same tokens, as if they were all written at `place`.
pub(crate) fn relocate(tokens: TokenStream, place: Span) -> TokenStream {
    let moved = tokens.into_iter().map(|mut token| {
        let span = token.span().located_at(place);
        if let TokenTree::Group(group) = &token {
            token = Group::new(group.delimiter(), relocate(group.stream(), place)).into();
        }
        token.set_span(span);
        token
    });
    moved.collect()
}

/// An error that underlines all of `tokens`.
pub(crate) fn spanning(tokens: impl ToTokens, message: impl std::fmt::Display) -> darling::Error {
    syn::Error::new_spanned(tokens, message).into()
}

/// A span that points at the user's tokens, and that lints and name resolution take for generated code.
pub(crate) fn at(span: Span) -> Span {
    Span::call_site().located_at(span)
}

/// `base`, or `base` with a number, whichever is not `taken`.
pub(crate) fn fresh(base: &str, taken: &[String]) -> String {
    let numbered = (0..).map(|n| format!("{base}{n}"));
    std::iter::once(base.to_owned()).chain(numbered).find(|name| !taken.contains(name)).unwrap_or_default()
}

pub(crate) fn numbered(prefix: &str, index: usize) -> Ident {
    format_ident!("{prefix}{index}")
}

/// The type-level list `(A, (B, ()))`.
pub(crate) fn list(items: impl IntoIterator<Item = TokenStream>) -> TokenStream {
    let items: Vec<_> = items.into_iter().collect();
    items.iter().rfold(quote!(()), |tail, head| quote!((#head, #tail)))
}

/// Combines `items` pairwise into a tree of logarithmic depth. Nesting to the right would reach the
/// compiler's recursion limit at about 128 items.
pub(crate) fn balanced(
    items: &[TokenStream],
    none: &TokenStream,
    pair: &dyn Fn(TokenStream, TokenStream) -> TokenStream,
) -> TokenStream {
    match items {
        [] => none.clone(),
        [only] => only.clone(),
        _ => {
            let (left, right) = items.split_at(items.len() / 2);
            pair(balanced(left, none, pair), balanced(right, none, pair))
        }
    }
}

/// A type as a person would write it.
pub(crate) fn pretty(tokens: impl ToTokens) -> String {
    let spaced = tokens.into_token_stream().to_string();
    let tight =
        [(" ::", "::"), (":: ", "::"), (" <", "<"), ("< ", "<"), (" >", ">"), (" ,", ","), ("& ", "&"), (" ;", ";")];
    tight.iter().fold(spaced, |text, (from, to)| text.replace(from, to)).replace("::<", "<")
}

/// Generic parameters with every bound moved to the predicates, and no defaults.
#[derive(Clone, Default)]
pub(crate) struct Scope {
    pub(crate) params: Vec<GenericParam>,
    pub(crate) predicates: Vec<TokenStream>,
}

impl Scope {
    /// `Self` in the bounds becomes `this`.
    pub(crate) fn new(generics: &Generics, this: &TokenStream) -> Self {
        let mut scope = Self::default();
        for param in &generics.params {
            let (mut param, name) = (param.clone(), argument(param));
            match &mut param {
                GenericParam::Lifetime(param) => {
                    scope
                        .predicates
                        .extend(std::mem::take(&mut param.bounds).iter().map(|bound| quote!(#name: #bound)));
                    (param.attrs, param.colon_token) = (Vec::new(), None);
                }
                GenericParam::Type(param) => {
                    scope
                        .predicates
                        .extend(std::mem::take(&mut param.bounds).iter().map(|bound| quote!(#name: #bound)));
                    (param.attrs, param.colon_token, param.default) = (Vec::new(), None, None);
                }
                GenericParam::Const(param) => (param.attrs, param.default) = (Vec::new(), None),
            }
            scope.params.push(param);
        }
        let written = generics.where_clause.iter().flat_map(|clause| &clause.predicates);
        scope.predicates.extend(written.map(ToTokens::to_token_stream));
        let this = [("Self".to_owned(), this.clone())];
        scope.predicates = scope.predicates.iter().map(|predicate| replace(predicate, &this)).collect();
        scope
    }

    /// Only the parameters in `used`, and the predicates that mention no other.
    pub(crate) fn restrict(&self, used: &[String]) -> Self {
        let (params, dropped): (Vec<_>, Vec<_>) =
            self.params.iter().cloned().partition(|param| used.contains(&name_of(param)));
        let dropped: Vec<_> = dropped.iter().map(name_of).collect();
        let stays = |predicate: &&TokenStream| !names(predicate).iter().any(|name| dropped.contains(name));
        Self { params, predicates: self.predicates.iter().filter(stays).cloned().collect() }
    }

    pub(crate) fn with(mut self, predicates: impl IntoIterator<Item = TokenStream>) -> Self {
        self.predicates.extend(predicates);
        self
    }

    /// Adds those of the `predicates` that it does not have.
    pub(crate) fn add_missing(&mut self, predicates: impl IntoIterator<Item = TokenStream>) {
        for new in predicates {
            if !self.predicates.iter().any(|known| pretty(known) == pretty(&new)) {
                self.predicates.push(new);
            }
        }
    }

    pub(crate) fn arguments(&self) -> Vec<TokenStream> {
        self.params.iter().map(argument).collect()
    }

    /// `impl<'lifetimes, params, more> #header where predicates { #body }`
    pub(crate) fn implement(
        &self,
        lifetimes: TokenStream,
        more: TokenStream,
        header: TokenStream,
        body: TokenStream,
    ) -> TokenStream {
        let Self { params, predicates } = self;
        quote! {
            #[automatically_derived]
            impl<#lifetimes #(#params,)* #more> #header where #(#predicates,)* { #body }
        }
    }

    /// An inherent impl for `ty`.
    pub(crate) fn inherent(&self, ty: &TokenStream, body: TokenStream) -> TokenStream {
        let Self { params, predicates } = self;
        quote!(impl<#(#params),*> #ty where #(#predicates,)* { #body })
    }

    /// A trait impl with no parameters added.
    pub(crate) fn plain(&self, header: TokenStream, body: TokenStream) -> TokenStream {
        self.implement(TokenStream::new(), TokenStream::new(), header, body)
    }
}
