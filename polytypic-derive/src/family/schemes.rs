//! Folds and unfolds with one closure for each sort.
//!
//! The number of closures depends on the family, so these few lines of recursion cannot be in the
//! library. Each scheme is a context with a step for each sort, as the one-sort schemes are.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{Ident, Index, Lifetime, ext::IdentExt};

use crate::{
    expand::{Places, family_bounds, hidden, own_code},
    model::{Item, Member},
    tokens::{Scope, list, numbered},
};

#[derive(Clone, Copy, PartialEq)]
enum Scheme {
    Cata,
    CataRef,
    Ana,
    Hylo,
}

struct Sorts<'a> {
    sorts: Vec<(&'a Item<'a>, &'a Member)>,
    scope: Scope,
    /// The code that owns a member that is consumed, and the bounds that it needs.
    own: TokenStream,
    cloning: Vec<TokenStream>,
}

/// A closure: its name, the type it takes, and the type it gives.
struct Closure {
    name: Ident,
    from: TokenStream,
    to: TokenStream,
}

pub(super) fn expand(items: &[Item<'_>], members: &[Member], shared: bool) -> TokenStream {
    let sorts: Vec<_> = items.iter().zip(members).filter(|(_, member)| member.is_sort).collect();
    if sorts.len() < 2 {
        return quote!();
    }
    let places = Places::default();
    let (scope, params, cloning) = family_bounds(items, shared, &places);
    let sorts = Sorts { sorts, own: own_code(&scope, &params), scope, cloning };
    let consumable = !items.iter().any(|item| item.borrow_only);
    let schemes = [Scheme::Cata, Scheme::CataRef, Scheme::Ana, Scheme::Hylo].into_iter();
    let code = schemes.filter(|&scheme| consumable || scheme != Scheme::Cata).map(|scheme| sorts.scheme(scheme));
    let places = places.expand();
    hidden(items, quote!(#(#code)* #places))
}

impl Scheme {
    fn name(self) -> &'static str {
        match self {
            Self::Cata => "cata",
            Self::CataRef => "cata_ref",
            Self::Ana => "ana",
            Self::Hylo => "hylo",
        }
    }

    fn unfolds(self) -> bool {
        matches!(self, Self::Ana | Self::Hylo)
    }

    fn folds(self) -> bool {
        self != Self::Ana
    }

    fn lifetime(self) -> Option<Lifetime> {
        (self == Self::CataRef).then(|| Lifetime::new("'__a", Span::call_site()))
    }
}

impl Sorts<'_> {
    fn index(&self, sort: &Ident) -> usize {
        self.sorts.iter().position(|(_, member)| member.name == *sort).unwrap_or_default()
    }

    /// The type of a sort's seeds (`__S`) or results (`__R`).
    fn variable(&self, prefix: &str, sort: &Ident) -> TokenStream {
        numbered(prefix, self.index(sort)).into_token_stream()
    }

    fn variables(&self, scheme: Scheme) -> Vec<Ident> {
        let prefixes = [scheme.unfolds().then_some("__S"), scheme.folds().then_some("__R")];
        prefixes
            .into_iter()
            .flatten()
            .flat_map(|prefix| (0..self.sorts.len()).map(move |i| numbered(prefix, i)))
            .collect()
    }

    /// The coalgebras, then the algebras.
    fn closures(&self, scheme: Scheme) -> Vec<Closure> {
        let name = |member: &Member, suffix: &str| {
            format_ident!("{}_{suffix}", member.name.unraw().to_string().to_lowercase())
        };
        let coalgebras = self.sorts.iter().filter(|_| scheme.unfolds()).map(|(_, member)| Closure {
            name: name(member, "coalg"),
            from: self.variable("__S", &member.name),
            to: member.layer_type(&|sort| self.variable("__S", sort), None),
        });
        let algebras = self.sorts.iter().filter(|_| scheme.folds()).map(|(_, member)| Closure {
            name: name(member, "alg"),
            from: member.layer_type(&|sort| self.variable("__R", sort), scheme.lifetime().as_ref()),
            to: self.variable("__R", &member.name),
        });
        coalgebras.chain(algebras).collect()
    }

    /// What the scheme takes and gives at the `index`th sort.
    fn signature(&self, scheme: Scheme, index: usize) -> (TokenStream, TokenStream) {
        let (ty, seed, result) = (&self.sorts[index].0.ty, numbered("__S", index), numbered("__R", index));
        match scheme {
            Scheme::Cata => (quote!(#ty), quote!(#result)),
            Scheme::CataRef => (quote!(&'__a #ty), quote!(#result)),
            Scheme::Ana => (quote!(#seed), quote!(#ty)),
            Scheme::Hylo => (quote!(#seed), quote!(#result)),
        }
    }

    fn bounds(&self, scheme: Scheme) -> Vec<TokenStream> {
        let ty = &self.sorts[0].0.ty;
        match scheme {
            Scheme::Cata => self.cloning.clone(),
            Scheme::CataRef => vec![quote!(#ty: '__a)],
            Scheme::Ana | Scheme::Hylo => Vec::new(),
        }
    }

    fn scheme(&self, scheme: Scheme) -> TokenStream {
        let context = format_ident!("__{}", scheme.name());
        let steps = (0..self.sorts.len()).map(|index| self.step(scheme, &context, index));
        let methods = self.sorts.iter().enumerate().map(|(index, (item, _))| {
            let forms = [(false, false), (true, false), (false, true), (true, true)];
            let methods = forms.map(|(fallible, stateful)| self.method(scheme, &context, index, fallible, stateful));
            self.scope.inherent(&item.ty, quote!(#(#methods)*))
        });
        quote! {
            struct #context<'__s, __State: ?__p::Sized, __Fs, __E, __Types>(&'__s mut __State, __Fs, __p::PhantomData<fn() -> (__E, __Types)>);

            impl<__State: ?__p::Sized, __Fs, __E, __Types> __p::Context for #context<'_, __State, __Fs, __E, __Types> {
                type Error = __E;
            }

            #(#steps)*
            #(#methods)*
        }
    }

    /// The scheme's equation at one sort.
    fn step(&self, scheme: Scheme, context: &Ident, index: usize) -> TokenStream {
        let ((from, to), member, own) = (self.signature(scheme, index), self.sorts[index].1, &self.own);
        let holes = |own: TokenStream| {
            list(
                member
                    .sorts
                    .iter()
                    .map(|sort| self.index(sort))
                    .map(|sort| quote!(__p::Hole<__p::AtSort<#sort>, #own>)),
            )
        };
        let (terms, seeds) = (holes(own.clone()), holes(quote!(__p::Plain)));
        let (first, second) = (Index::from(index), Index::from(index + self.sorts.len()));
        let body = match scheme {
            Scheme::Cata => quote! {
                let __layer = <__p::Project<#own, #terms> as __p::Map<#from, Self>>::map(__x, self)?;
                (self.1.#first)(self.0, __layer)
            },
            Scheme::CataRef => quote! {
                let __layer = <__p::Project<(), #seeds> as __p::MapRef<'__a, _, Self>>::map_ref(__x, self)?;
                (self.1.#first)(self.0, __layer)
            },
            Scheme::Ana => quote!(<__p::Embed<#seeds> as __p::Map<_, Self>>::map((self.1.#first)(self.0, __x)?, self)),
            Scheme::Hylo => quote! {
                let __layer = <__p::Layered<#seeds> as __p::Map<_, Self>>::map((self.1.#first)(self.0, __x)?, self)?;
                (self.1.#second)(self.0, __layer)
            },
        };
        let code = if scheme.folds() { quote!(__p::Plain) } else { quote!(__p::Built) };
        let (closures, variables, ty) = (self.closures(scheme), self.variables(scheme), &self.sorts[0].0.ty);
        let functions: Vec<_> = (0..closures.len()).map(|i| numbered("__F", i)).collect();
        let bounds = functions.iter().zip(&closures).map(|(function, Closure { from, to, .. })| {
            quote!(#function: __p::FnMut(&mut __State, #from) -> __p::Result<#to, __E>)
        });
        let lifetime = scheme.lifetime().into_iter();
        let endless = matches!(scheme, Scheme::Ana | Scheme::Hylo).then(|| quote!(endless));
        self.scope.clone().with(self.bounds(scheme)).with(bounds).implement(
            quote!(#(#lifetime,)*),
            quote!(__State: ?__p::Sized, __E, #(#variables,)* #(#functions),*),
            quote!(__p::Step<__p::AtSort<#index>, #from> for #context<'_, __State, (#(#functions,)*), __E, (#ty, #(#variables),*)>),
            quote! {
                type Out = #to;
                type Code = #code;

                #[inline]
                fn step(&mut self, __x: #from) -> __p::Result<#to, __E> {
                    __p::guard!(#endless <Self as __p::Step<__p::AtSort<#index>, #from>>::step(self, __x));
                    #body
                }
            },
        )
    }

    /// One form of the scheme. All are the fallible, stateful form in the end.
    fn method(&self, scheme: Scheme, context: &Ident, index: usize, fallible: bool, stateful: bool) -> TokenStream {
        let ((from, to), closures, variables) =
            (self.signature(scheme, index), self.closures(scheme), self.variables(scheme));
        let (input, x) = match scheme {
            Scheme::Cata => (quote!(self), quote!(self)),
            Scheme::CataRef => (quote!(&'__a self), quote!(self)),
            Scheme::Ana | Scheme::Hylo => (quote!(__seed: #from), quote!(__seed)),
        };
        let outcome = |ty: &TokenStream| if fallible { quote!(__p::Result<#ty, __E>) } else { ty.clone() };
        let (state_type, state) = (stateful.then(|| quote!(&mut __State,)), stateful.then(|| quote!(__state,)));
        let parameters = closures.iter().map(|Closure { name, from, to }| {
            let to = outcome(to);
            quote!(mut #name: impl __p::FnMut(#state_type #from) -> #to)
        });
        let names = closures.iter().map(|closure| &closure.name);
        let full = |fallible: bool, stateful: bool| {
            format_ident!(
                "{}{}{}",
                if fallible { "try_" } else { "" },
                scheme.name(),
                if stateful { "_stateful" } else { "" }
            )
        };
        let body = if fallible && stateful {
            let ty = &self.sorts[0].0.ty;
            let context =
                quote!(#context(__state, (#(#names,)*), __p::PhantomData::<fn() -> (__E, (#ty, #(#variables),*))>));
            quote!(__p::Step::<__p::AtSort<#index>, #from>::step(&mut #context, #x))
        } else {
            let (primitive, ok) = (full(true, true), (!fallible).then(|| quote!(__p::Ok)));
            let lent = if stateful { quote!(__state) } else { quote!(&mut ()) };
            let call = quote!(Self::#primitive(#x, #lent, #(move |__state, __x| #ok(#names(#state __x))),*));
            if fallible { call } else { quote!(__p::infallible(#call)) }
        };
        let sorts: Vec<_> = self.sorts.iter().map(|(_, member)| format!("`{}`", member.name)).collect();
        let doc = format!(
            "`{}` across the family, with closures for {} in that order.{}",
            full(fallible, false),
            sorts.join(", "),
            if stateful { " Each is lent the state." } else { "" },
        );
        let (vis, name, result, bounds) =
            (&self.sorts[index].0.input.vis, full(fallible, stateful), outcome(&to), self.bounds(scheme));
        let lifetime = scheme.lifetime().into_iter();
        let (error, state_param) = (fallible.then(|| quote!(__E,)), stateful.then(|| quote!(__State: ?__p::Sized,)));
        let state = stateful.then(|| quote!(__state: &mut __State,));
        quote! {
            #[doc = #doc]
            #[inline]
            #vis fn #name<#(#lifetime,)* #state_param #error #(#variables),*>(#input, #state #(#parameters),*) -> #result
            where #(#bounds,)* { #body }
        }
    }
}
