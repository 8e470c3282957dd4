//! The layer types, the maps to, from and between them, and `Regular` in terms of those.
//!
//! A type on its own is a family with one member and one sort, so there is only the general case:
//! a layer has a parameter for each sort that it holds, and goes through helpers by their layers.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{Data, Fields, Ident, Lifetime};

use super::{
    allowances,
    codes::{Codes, composed, mapping, moving, op, own_code},
    matches::{self, Recipe, Style, Takes},
    params::{call_each, position},
};
use crate::{
    family::Member,
    model::{Comp, Container, Field, Form, Item, Node},
    tokens::{Scope, fresh, list, name_of, names, numbered},
};

/// Something for each sort, by name.
pub(super) type BySort<'f> = &'f dyn Fn(&Ident) -> TokenStream;

/// The type of a node in a layer, which borrows its payload for `lifetime` if there is one.
pub(super) fn layer_type(item: &Item<'_>, node: &Node, sort: BySort<'_>, lifetime: Option<&Lifetime>) -> TokenStream {
    let (ty, krate) = (&node.ty, &item.krate);
    match &node.form {
        Form::Member(index) if item.members[*index].is_sort => sort(&item.members[*index].name),
        Form::Member(index) => item.members[*index].layer_type(sort, lifetime),
        Form::Comp(comp) if node.is_recursive() => {
            let args: Vec<_> = comp.args.iter().map(|arg| layer_type(item, arg, sort, lifetime)).collect();
            match (comp.container, &args[..]) {
                (Container::Pointer { .. }, [target]) => target.clone(),
                (Container::Slice { .. }, [entry]) => quote!(#krate::__private::Vec<#entry>),
                (_, [key]) if comp.is_listed() => quote!(#krate::__private::Vec<#key>),
                (_, [key, value]) if comp.is_listed() => quote!(#krate::__private::Vec<(#key, #value)>),
                _ => comp.fill(args),
            }
        }
        Form::Value => ty.clone(),
        _ => lifetime.map_or_else(|| ty.clone(), |lifetime| quote!(&#lifetime #ty)),
    }
}

/// The item's generic parameters that its layers use, and whether they have any payload to borrow.
pub(crate) fn layer_usage(item: &Item<'_>) -> (Vec<String>, bool) {
    let lifetime = Lifetime::new("'__a", Span::call_site());
    let used: Vec<_> =
        item.roots().flat_map(|node| names(layer_type(item, node, &|_| quote!(()), Some(&lifetime)))).collect();
    let params = item.scope.params.iter().map(name_of).filter(|name| used.contains(name)).collect();
    (params, used.contains(&lifetime.to_string()))
}

pub(super) struct Layers<'a> {
    pub(super) codes: &'a Codes<'a>,
    item: &'a Item<'a>,
    me: &'a Member,
}

/// The lifetime of the payload in generated impls.
fn borrowed(takes: Takes) -> Option<Lifetime> {
    (takes == Takes::Reference).then(|| Lifetime::new("'__a", Span::call_site()))
}

impl<'a> Layers<'a> {
    pub(super) fn new(codes: &'a Codes<'a>) -> Self {
        Self { codes, item: codes.item, me: codes.item.me() }
    }

    pub(super) fn exist(&self) -> bool {
        !self.me.sorts.is_empty()
    }

    fn name(&self, takes: Takes) -> &Ident {
        if takes == Takes::Value { &self.me.layer } else { &self.me.layer_ref }
    }

    /// `{prefix}0`, `{prefix}1`, .. for the sorts in this layer.
    fn variable(&self, prefix: &'static str) -> impl Fn(&Ident) -> TokenStream + use<'a> {
        let sorts = &self.me.sorts;
        move |sort| {
            numbered(prefix, sorts.iter().position(|known| known == sort).unwrap_or_default()).into_token_stream()
        }
    }

    fn each_sort(&self, f: impl Fn(&Ident) -> TokenStream) -> Vec<TokenStream> {
        self.me.sorts.iter().map(f).collect()
    }

    /// A member of the family, with the item's parameters.
    fn sort_type(&self, sort: &Ident) -> TokenStream {
        let arguments = self.item.scope.arguments();
        quote!(#sort<#(#arguments),*>)
    }

    pub(super) fn declarations(&self) -> TokenStream {
        if !self.exist() {
            return quote!();
        }
        let (owned, borrowing) = (self.declaration(Takes::Value), self.declaration(Takes::Reference));
        quote!(#owned #borrowing)
    }

    fn declaration(&self, takes: Takes) -> TokenStream {
        let (item, me, krate) = (self.item, self.me, &self.item.krate);
        let mut taken = names(item.input);
        taken.extend(item.scope.params.iter().map(name_of));
        let lifetime = (takes == Takes::Reference).then(|| Lifetime::new(&fresh("'a", &taken), Span::call_site()));
        let result = |sort: &Ident| {
            let base =
                if me.sorts.len() == 1 { "R".to_owned() } else { format!("R{}", syn::ext::IdentExt::unraw(sort)) };
            format_ident!("{}", fresh(&base, &taken)).into_token_stream()
        };
        let Scope { params, predicates } = item.scope.restrict(&me.params);
        let declared_lifetime = lifetime.iter().filter(|_| me.borrows);
        let results = self.each_sort(result);
        let generics = quote!(<#(#declared_lifetime,)* #(#params,)* #(#results),*>);

        let inherited = |attrs: &[syn::Attribute]| {
            let non_exhaustive = attrs.iter().filter(|attr| attr.path().is_ident("non_exhaustive"));
            let allowances = allowances(attrs);
            quote!(#(#non_exhaustive)* #allowances)
        };
        let mut used = Vec::new();
        let mut bodies = Vec::new();
        for variant in &item.variants {
            let fields = variant.fields.iter().map(|Field { source, node, .. }| {
                let (vis, name) = (&source.vis, source.ident.iter());
                let ty = layer_type(item, node, &result, lifetime.as_ref());
                used.extend(names(&ty));
                let allowances = allowances(&source.attrs);
                quote!(#[doc = "The field, as it is in a layer."] #allowances #vis #(#name:)* #ty)
            });
            bodies.push(match variant.style {
                Fields::Named(_) => quote!({ #(#fields),* }),
                Fields::Unnamed(_) => quote!((#(#fields),*)),
                Fields::Unit => quote!(),
            });
        }

        let (vis, name, clause) = (&item.input.vis, self.name(takes), quote!(where #(#predicates,)*));
        let definition = match &item.input.data {
            Data::Struct(data) if matches!(data.fields, Fields::Named(_)) => {
                quote!(struct #name #generics #clause #(#bodies)*)
            }
            Data::Struct(_) => quote!(struct #name #generics #(#bodies)* #clause;),
            _ => {
                let (attrs, variants) =
                    (item.variants.iter().map(|v| inherited(v.attrs)), item.variants.iter().map(|v| v.name));
                // A family counts on parameters that a variant behind `cfg` may have been the only one to use.
                let lifetimes = lifetime.iter().filter(|_| me.borrows).map(ToTokens::to_token_stream);
                let all = lifetimes.chain(params.iter().map(crate::tokens::argument)).chain(results.iter().cloned());
                let unused: Vec<_> = all
                    .filter(|param| !used.contains(&param.to_string()))
                    .map(|param| if param.to_string().starts_with('\'') { quote!(&#param ()) } else { param })
                    .collect();
                let never = (!unused.is_empty()).then(|| {
                    quote!(#[doc(hidden)] __Never(#krate::__private::Infallible, #krate::__private::PhantomData<(#(#unused,)*)>))
                });
                quote!(enum #name #generics #clause { #(#[doc = "The variant, as it is in a layer."] #attrs #variants #bodies,)* #never })
            }
        };
        let doc = format!(
            "One layer of [`{}`]: a node that {} its payload, with a result in the place of each child.",
            syn::ext::IdentExt::unraw(item.name()),
            if takes == Takes::Value { "owns" } else { "borrows" },
        );
        let (derives, inherited) = (&item.derives, inherited(&item.input.attrs));
        quote! {
            #[doc = #doc]
            #[derive(#(#derives),*)]
            #[allow(deprecated, dead_code)]
            #inherited
            #vis #definition
        }
    }

    pub(super) fn impls(&self) -> TokenStream {
        if !self.exist() {
            return self.own_layer();
        }
        let by_value = (!self.item.borrow_only).then(|| self.project(Takes::Value));
        let impls = [
            self.project(Takes::Reference),
            self.embed(),
            self.fmap(Takes::Value),
            self.fmap(Takes::Reference),
            self.regular(),
        ];
        quote!(#by_value #(#impls)*)
    }

    /// The list of codes for the sorts in `member`'s layer.
    fn sort_codes(&self, member: &Member) -> TokenStream {
        list(member.sorts.iter().map(self.variable("__C")))
    }

    /// The code of a payload that is moved, with `params` to own its parameters.
    fn payload(&self, node: &Node, params: &TokenStream) -> TokenStream {
        let own = self.codes.own(node, params);
        if node.is_generic() { quote!(__p::Carried<#own>) } else { own }
    }

    /// The code of a recursive node, whose parts `part` gives. `helper` makes that of a helper from
    /// the codes of its sorts, and `special` that of a container which is another type in the layer.
    fn code(
        &self,
        node: &Node,
        payload: &dyn Fn(&Node) -> TokenStream,
        helper: &dyn Fn(TokenStream) -> TokenStream,
        special: &dyn Fn(&Node, &Comp, &[TokenStream]) -> TokenStream,
    ) -> TokenStream {
        match &node.form {
            Form::Member(index) => match &self.item.members[*index] {
                member if member.is_sort => self.variable("__C")(&member.name),
                member => helper(self.sort_codes(member)),
            },
            Form::Comp(comp) if node.is_recursive() => {
                let args: Vec<_> = comp.args.iter().map(|arg| self.code(arg, payload, helper, special)).collect();
                let differs =
                    comp.is_listed() || matches!(comp.container, Container::Pointer { .. } | Container::Slice { .. });
                if differs { special(node, comp, &args) } else { composed(comp, args) }
            }
            Form::Value => quote!(()),
            _ => payload(node),
        }
    }

    /// From the item to its layer.
    fn project(&self, takes: Takes) -> TokenStream {
        let (item, ty, lifetime) = (self.item, &self.item.ty, borrowed(takes));
        let results = self.variable("__R");
        let layer_of = |node: &Node| layer_type(item, node, &results, lifetime.as_ref());
        let (function, head, x, own, mut more) = match takes {
            Takes::Value => ("map", quote!(__p::Map<), quote!(#ty), own_code(&item.scope, &quote!(__P)), quote!(__P,)),
            Takes::Reference => ("map_ref", quote!(__p::MapRef<'__a,), quote!(&'__a #ty), quote!(()), quote!()),
        };
        let payload =
            |node: &Node| if takes == Takes::Value { self.payload(node, &quote!(__P)) } else { quote!(__p::Borrowed) };
        let special = |node: &Node, comp: &Comp, args: &[TokenStream]| match (comp.container, args) {
            (Container::Pointer { .. }, _) => quote!(__p::Unwrap<#(#args)*>),
            (Container::Slice { .. }, _) => {
                let vector = layer_of(node);
                quote!(__p::Convert<#vector, #(#args)*>)
            }
            (_, [key]) => quote!(__p::Listed<__p::KeyOnly, #key, __p::Kept<__p::Auto>>),
            _ => quote!(__p::Listed<__p::Pair, #(#args),*>),
        };
        let body =
            matches::map(item, item.name(), self.name(takes), takes, Style::WithContext, |Field { node, .. }| {
                let code = self.code(node, &payload, &|sorts| quote!(__p::Project<#own, #sorts>), &special);
                match takes {
                    _ if node.is_recursive() => mapping(function, node, &code, &node.ty, &layer_of(node)),
                    Takes::Value => moving(node, &code, &node.ty),
                    Takes::Reference => Recipe::default(),
                }
            });

        let mut scope = self.codes.scope().with(self.sort_bounds(|sort, code| {
            let (ty, result) = (self.sort_type(sort), results(sort));
            quote!(#code: #head #ty, __Cx, Out = #result>)
        }));
        if takes == Takes::Reference {
            scope.predicates.push(quote!(#ty: '__a));
        } else if item.type_params().is_empty() {
            more = quote!();
        } else {
            let held = self.codes.held().into_iter().map(|index| crate::tokens::argument(&item.scope.params[index]));
            scope.predicates.extend(held.map(|param| quote!(__P: __p::Own<#param>)));
        }
        let code = self.result_code(|sort| {
            let ty = self.sort_type(sort);
            quote!(#head #ty, __Cx>)
        });
        let (out, sorts, function) =
            (self.me.layer_type(&results, lifetime.as_ref()), self.sort_codes(self.me), format_ident!("{function}"));
        let (declared, lifetime) = (self.declare(&["__C", "__R"]), lifetime.iter());
        scope.implement(
            quote!(#(#lifetime,)*),
            quote!(#more #declared __Cx: __p::Context),
            quote!(#head #ty, __Cx> for __p::Project<#own, #sorts>),
            quote! {
                type Out = #out;
                type Code = #code;

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn #function(__x: #x, __cx: &mut __Cx) -> __p::Result<#out, __Cx::Error> { #body }
            },
        )
    }

    fn declare(&self, prefixes: &[&'static str]) -> TokenStream {
        let variables = prefixes.iter().flat_map(|prefix| self.each_sort(self.variable(prefix)));
        quote!(#(#variables,)*)
    }

    fn sort_bounds(&self, bound: impl Fn(&Ident, TokenStream) -> TokenStream) -> Vec<TokenStream> {
        self.each_sort(|sort| bound(sort, self.variable("__C")(sort)))
    }

    /// The code that frees a layer of results, given each sort's operation.
    fn result_code(&self, operation: impl Fn(&Ident) -> TokenStream) -> TokenStream {
        let codes = list(self.sort_bounds(|sort, code| {
            let operation = operation(sort);
            quote!(<#code as #operation>::Code)
        }));
        quote!(__p::Layered<#codes>)
    }

    /// From the layer to the item.
    fn embed(&self) -> TokenStream {
        let (item, ty, seeds, plain) = (self.item, &self.item.ty, self.variable("__S"), quote!(__p::Plain));
        let special = |node: &Node, comp: &Comp, args: &[TokenStream]| {
            let ty = &node.ty;
            match (comp.container, args) {
                (Container::Pointer { .. }, _) => quote!(__p::Wrap<#ty, #(#args)*>),
                (Container::Slice { .. }, _) => quote!(__p::Convert<#ty, #(#args)*>),
                _ => {
                    let (entry, own) = (entry_code(args), self.codes.own(node, &plain));
                    quote!(__p::Collect<#ty, #entry, #own>)
                }
            }
        };
        let body = matches::map(
            item,
            &self.me.layer,
            item.name(),
            Takes::Value,
            Style::WithContext,
            |Field { node, .. }| {
                let code =
                    self.code(node, &|node| self.payload(node, &plain), &|sorts| quote!(__p::Embed<#sorts>), &special);
                let from = layer_type(item, node, &seeds, None);
                if node.is_recursive() {
                    mapping("map", node, &code, &from, &node.ty)
                } else {
                    moving(node, &code, &from)
                }
            },
        );
        let scope = self.codes.scope().with(self.sort_bounds(|sort, code| {
            let (seed, ty) = (seeds(sort), self.sort_type(sort));
            quote!(#code: __p::Map<#seed, __Cx, Out = #ty>)
        }));
        let (layer, sorts, declared) =
            (self.me.layer_type(&seeds, None), self.sort_codes(self.me), self.declare(&["__C", "__S"]));
        scope.implement(
            quote!(),
            quote!(#declared __Cx: __p::Context),
            quote!(__p::Map<#layer, __Cx> for __p::Embed<#sorts>),
            quote! {
                type Out = #ty;
                type Code = __p::Built;

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn map(__x: #layer, __cx: &mut __Cx) -> __p::Result<#ty, __Cx::Error> { #body }
            },
        )
    }

    /// From layer to layer.
    fn fmap(&self, takes: Takes) -> TokenStream {
        let (item, name, lifetime) = (self.item, self.name(takes), borrowed(takes));
        let (seeds, results) = (self.variable("__S"), self.variable("__R"));
        let payload = |node: &Node| match takes {
            Takes::Value => self.payload(node, &quote!(__p::Plain)),
            Takes::Reference => quote!(__p::Carried<__p::Cloned>),
        };
        let special = |_: &Node, comp: &Comp, args: &[TokenStream]| match comp.container {
            Container::Pointer { .. } => quote!(#(#args)*),
            _ => {
                let entry = entry_code(args);
                quote!(__p::In1<#entry>)
            }
        };
        let code = |node: &Node| self.code(node, &payload, &|sorts| quote!(__p::Layered<#sorts>), &special);
        let from = |node: &Node| layer_type(item, node, &seeds, lifetime.as_ref());
        let map = matches::map(item, name, name, Takes::Value, Style::WithContext, |Field { node, .. }| match takes {
            _ if node.is_recursive() => {
                mapping("map", node, &code(node), &from(node), &layer_type(item, node, &results, lifetime.as_ref()))
            }
            Takes::Value => moving(node, &code(node), &from(node)),
            Takes::Reference => Recipe::default(),
        });
        // Only a helper's owned layer waits, inside another layer, with terms in it.
        let free = (takes == Takes::Value && !self.me.is_sort).then(|| {
            matches::free(item, name, |Field { node, .. }| {
                node.may_be_deep().then(|| op("free", node, &code(node), &from(node), quote!()))
            })
        });

        let (layer, out) =
            (self.me.layer_type(&seeds, lifetime.as_ref()), self.me.layer_type(&results, lifetime.as_ref()));
        let (sorts, scope) = (self.sort_codes(self.me), self.codes.scope().restrict(&self.me.params));
        let lifetime = lifetime.iter().filter(|_| self.me.borrows);
        let lifetime = quote!(#(#lifetime,)*);
        let seed_bounds = |bound: &dyn Fn(&Ident, TokenStream) -> TokenStream| {
            scope.clone().with(self.sort_bounds(|sort, code| {
                let bound = bound(sort, seeds(sort));
                quote!(#code: #bound)
            }))
        };
        let own = seed_bounds(&|_, seed| quote!(__p::Own<#seed>)).implement(
            lifetime.clone(),
            self.declare(&["__C", "__S"]),
            quote!(__p::Own<#layer> for __p::Layered<#sorts>),
            quote! {
                fn free(__x: #layer) { #free }

                fn dup<__P: __p::Policy>(__x: &#layer) -> __p::Result<#layer, __P::Error> {
                    <__p::Plain as __p::Own<_>>::dup::<__P>(__x)
                }
            },
        );
        let result_code = self.result_code(|sort| {
            let seed = seeds(sort);
            quote!(__p::Map<#seed, __Cx>)
        });
        let mapping_bounds = seed_bounds(&|sort, seed| {
            let result = results(sort);
            quote!(__p::Map<#seed, __Cx, Out = #result>)
        });
        let declared = self.declare(&["__C", "__S", "__R"]);
        let map = mapping_bounds.implement(
            lifetime.clone(),
            quote!(#declared __Cx: __p::Context),
            quote!(__p::Map<#layer, __Cx> for __p::Layered<#sorts>),
            quote! {
                type Out = #out;
                type Code = #result_code;

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn map(__x: #layer, __cx: &mut __Cx) -> __p::Result<#out, __Cx::Error> { #map }
            },
        );

        let count = self.me.sorts.len();
        let holes = list((0..count).map(position).map(|at| quote!(__p::Hole<#at, __p::Plain>)));
        let functions = (0..count).map(|i| {
            let (function, seed, result) = (numbered("__f", i), numbered("__S", i), numbered("__R", i));
            quote!(#function: impl __p::FnMut(#seed) -> #result)
        });
        let (vis, seeds, results, context) =
            (&item.input.vis, self.declare(&["__S"]), self.declare(&["__R"]), call_each(count));
        let Scope { params, predicates } = &scope;
        quote! {
            #own
            #map

            impl<#lifetime #(#params,)* #seeds> #layer where #(#predicates,)* {
                /// Applies a function to what stands in each child's place, left to right. A layer
                /// that holds several sorts takes a function for each.
                #[cfg_attr(not(debug_assertions), inline(always))]
                #vis fn fmap<#results>(self, #(#functions),*) -> #out {
                    __p::infallible(<__p::Layered<#holes> as __p::Map<Self, _>>::map(self, &mut #context))
                }
            }
        }
    }

    /// `<Self as __p::Regular>::Layer<R>`: the item's own sort is `result`, and the family's others are payload.
    pub(super) fn regular_sort(&self, result: TokenStream) -> impl Fn(&Ident) -> TokenStream + use<'_, 'a> {
        move |sort| if sort == self.item.name() { result.clone() } else { self.sort_type(sort) }
    }

    fn regular(&self) -> TokenStream {
        let (item, lifetime) = (self.item, borrowed(Takes::Reference));
        let codes =
            |own: TokenStream, other: TokenStream| {
                list(self.each_sort(|sort| {
                    if sort == item.name() { quote!(__p::Hole<__p::Here, #own>) } else { other.clone() }
                }))
            };
        let layer = self.me.layer_type(&self.regular_sort(quote!(__R)), None);
        let borrowed_sort = |sort: &Ident| {
            let ty = self.sort_type(sort);
            if sort == item.name() { quote!(__R) } else { quote!(&'__a #ty) }
        };
        let layer_ref = self.me.layer_type(&borrowed_sort, lifetime.as_ref());
        let plain = own_code(&item.scope, &quote!(__p::Plain));
        let (lent, seeded) =
            (codes(quote!(()), quote!(__p::Borrowed)), codes(quote!(__C), quote!(__p::Carried<#plain>)));

        let (params, cloning) =
            self.codes.ownership(item.shared || item.nodes(false).any(|node| node.is_shared() && node.is_recursive()));
        let own = own_code(&item.scope, &params);
        let taken = codes(own.clone(), quote!(__p::Carried<#own>));
        self.implement_regular(
            [layer, layer_ref],
            [
                quote!(<__p::Project<(), #lent> as __p::MapRef<'__a, Self, __Cx>>::map_ref(self, __cx)),
                quote!(<__p::Layered<#seeded> as __p::Map< <Self as __p::Regular>::Layer<__S>, __Cx>>::map(__x, __cx)),
                quote!(<__p::Embed<#seeded> as __p::Map< <Self as __p::Regular>::Layer<__S>, __Cx>>::map(__x, __cx)),
                quote!(<__p::Project<#own, #taken> as __p::Map<Self, __Cx>>::map(self, __cx)),
            ],
            cloning,
        )
    }

    /// A type with no recursive position is its own layer.
    fn own_layer(&self) -> TokenStream {
        let (this, layer) = (quote!(__p::Ok(self)), quote!(__p::Ok(__x)));
        self.implement_regular(
            [quote!(Self), quote!(&'__a Self)],
            [this.clone(), layer.clone(), layer, this],
            Vec::new(),
        )
    }

    fn implement_regular(
        &self,
        types: [TokenStream; 2],
        bodies: [TokenStream; 4],
        cloning: Vec<TokenStream>,
    ) -> TokenStream {
        let (item, ty, [layer, layer_ref], [project_ref, fmap, embed, project]) =
            (self.item, &self.item.ty, types, bodies);
        let plain = own_code(&item.scope, &quote!(__p::Plain));
        let regular = self.codes.scope().plain(
            quote!(__p::Regular for #ty),
            quote! {
                type Layer<__R> = #layer;
                type LayerRef<'__a, __R> = #layer_ref where Self: '__a;

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn __project_ref<'__a, __Cx: __p::Step<__p::Here, &'__a Self>>(&'__a self, __cx: &mut __Cx)
                    -> __p::Result< <Self as __p::Regular>::LayerRef<'__a, __Cx::Out>, __Cx::Error> { #project_ref }

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn __fmap<__S, __C: __p::Own<__S>, __Cx: __p::Step<__p::Here, __S>>(__x: <Self as __p::Regular>::Layer<__S>, __cx: &mut __Cx)
                    -> __p::Result< <Self as __p::Regular>::Layer<__Cx::Out>, __Cx::Error> { #fmap }

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn __embed<__S, __C: __p::Own<__S>, __Cx: __p::Step<__p::Here, __S, Out = Self>>(__x: <Self as __p::Regular>::Layer<__S>, __cx: &mut __Cx)
                    -> __p::Result<Self, __Cx::Error> { #embed }

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn __free(self) {
                    <#plain as __p::Own<Self>>::free(self);
                }
            },
        );
        let consume = (!item.borrow_only).then(|| {
            self.codes.scope().with(cloning).plain(
                quote!(__p::Consume for #ty),
                quote! {
                    #[cfg_attr(not(debug_assertions), inline(always))]
                    fn __project<__Cx: __p::Step<__p::Here, Self>>(self, __cx: &mut __Cx)
                        -> __p::Result< <Self as __p::Regular>::Layer<__Cx::Out>, __Cx::Error> { #project }
                },
            )
        });
        quote!(#regular #consume)
    }
}

/// The code of an item of the vector that a slice or a listed table becomes.
fn entry_code(args: &[TokenStream]) -> TokenStream {
    if let [key, value] = args { quote!(__p::In2<#key, #value>) } else { quote!(#(#args)*) }
}
