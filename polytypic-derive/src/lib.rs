//! The macros of `polytypic`. Depend on that crate, which re-exports them.
//!
//! The derive is a pipeline. `analyse` turns the item into the `model`, reporting every mistake and treating
//! the offending field as a leaf. `expand` generates code from the model, and cannot fail.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

// Each module imports only from those before it.
mod tokens;

mod model;

mod analyse;

mod expand;

mod family;

use proc_macro::TokenStream;
use quote::{quote, quote_spanned};
use syn::parse_macro_input;

use crate::model::{Context, Derive};

/// Gives a type its layers, its representation as sums and products, and the walk: everything in
/// the prelude, and `unify` if a variant is marked `var`.
///
/// ```
/// use polytypic::prelude::*;
///
/// #[derive(Regular)]
/// enum Type {
///     #[regular(var)]
///     Var(u32),
///     Named { name: String, arguments: Vec<Type>, #[regular(ignore)] line: u32 },
/// }
///
/// let int = Type::Named { name: "Int".into(), arguments: vec![], line: 3 };
/// assert!(polytypic::unify(&Type::Var(0), &int).is_ok());
/// ```
///
/// # Attributes
///
/// | `#[regular(..)]` | On | Meaning |
/// |---|---|---|
/// | `var` | variant | Its one field is a unification variable: any `Eq + Hash + Clone` type |
/// | `opaque` | field | A leaf: never looked into, compared with `==` |
/// | `ignore` | field | A leaf that is carried along and never compared; where two values are merged, the left one's wins |
/// | `sealed` | field | Read, copied, compared and encoded as usual, but never lent mutably or changed by a pass |
/// | `with = AsText` | field | A leaf that the generic functions know through this `StandIn` |
/// | `shape = "Vec<Self>"` | field | What an alias stands for, so that layers and `pmap` see through it |
/// | `opaque(Span, A)` | type | These types or parameters are leaves wherever they occur in its fields |
/// | `with(SmolStr = AsText)` | type | The same, with a stand-in |
/// | `pointer(Gc)` | type | These are `SharedPointer`s, so that layers and `pmap` see through them |
/// | `id(TyId)` | type | It is a node in a store, or a part of one, and this type stands for its children |
/// | `arena` | type | Its terms can be kept in a `store::Arena` |
/// | `param = A` | type | The parameter that `pmap` maps; by default the last |
/// | `borrow_only` | type | No consuming operations: for a type that implements `Drop` |
/// | `shared` | type | Another type holds this one's parameters behind `Rc` or `Arc`, so consuming operations may clone them |
/// | `bound = "K::Id: Walk"` | type | The bounds that the walk needs, in place of the inferred ones |
/// | `derive(Debug, ..)` | type | Derives for the layer types |
/// | `layer = Name` | type | The layer types are `Name` and `NameRef`, not `ExprF` and `ExprRefF` |
/// | `crate = path` | type | Where `polytypic` is, if the dependency was renamed |
#[proc_macro_derive(Regular, attributes(regular, regular_family))]
pub fn derive_regular(input: TokenStream) -> TokenStream {
    derive(input, Derive::Regular)
}

/// Gives a type only the walk, and what follows from it: `Children`, `TopEq`, `WalkExt`, the `generic`
/// functions, and `unify` if a variant is marked `var`. It has no layers, no `pmap` and no representation, and
/// takes less time to compile.
///
/// This is for the many helper types in a large tree. Either derive's types may hold the other's.
///
/// ```
/// use polytypic::{Walk, prelude::*};
///
/// #[derive(Regular)]
/// enum Expr { Lit(i64), Neg(Box<Expr>), Call(Call) }
///
/// #[derive(Walk)]
/// struct Call { name: String, arguments: Vec<Expr> }
///
/// let call = Expr::Call(Call { name: "max".into(), arguments: vec![Expr::Lit(1), Expr::Lit(2)] });
/// assert_eq!(Expr::Neg(Box::new(call)).size(), 4);
/// ```
///
/// It takes the attributes of [`Regular`](macro@Regular), except `param`, `shared`, `derive`, `layer` and `arena`. A type
/// must derive `Regular` if a fold or a `pmap` has to go through it: as a member of a family, or as a generic
/// container of children or of a parameter. To a fold, any other is a payload.
#[proc_macro_derive(Walk, attributes(regular))]
pub fn derive_walk(input: TokenStream) -> TokenStream {
    derive(input, Derive::Walk)
}

/// Declares each name after the first token behind a `cfg` that is false, and is located at that token. The
/// compiler would not show a line of the library's if the `cfg` came straight from one of its macros.
#[doc(hidden)]
#[proc_macro]
pub fn __configured_out(input: TokenStream) -> TokenStream {
    let mut tokens = proc_macro2::TokenStream::from(input).into_iter();
    let Some(place) = tokens.next() else { return TokenStream::new() };
    let items = tokens.map(|name| quote_spanned!(name.span().located_at(place.span())=> #[cfg(false)] struct #name;));
    quote!(#(#items)*).into()
}

fn derive(input: TokenStream, derive: Derive) -> TokenStream {
    let input = parse_macro_input!(input as syn::DeriveInput);
    let mut errors = darling::Error::accumulator();
    let code = analyse::item(&input, derive, Context::of(&input), &mut errors).map(|item| expand::all(&item));
    let errors = errors.finish().err().map(darling::Error::write_errors);
    quote!(#errors #code).into()
}

/// Lets the types in an inline module that derive `Regular` be folded across one another.
///
/// The macro resolves the module's aliases and finds the mutually recursive groups. Its arguments
/// name the *sorts*, the types that get a result of their own; by default, all are. A layer goes
/// straight through the group's other types.
///
/// ```
/// use polytypic::prelude::*;
///
/// #[polytypic::family(Expr)]
/// mod ast {
///     #[derive(polytypic::Regular)]
///     pub enum Expr { Lit(i64), Sum(Box<Sum>) }
///
///     #[derive(polytypic::Regular)]
///     pub struct Sum { pub terms: Vec<Expr> }
/// }
/// use ast::*;
///
/// let e = Expr::Sum(Box::new(Sum { terms: vec![Expr::Lit(1), Expr::Lit(2)] }));
/// let total = e.cata(|layer| match layer {
///     ExprF::Lit(n) => n,
///     ExprF::Sum(SumF { terms }) => terms.iter().sum(),
/// });
/// assert_eq!(total, 3);
/// ```
///
/// With several sorts, each gets methods `cata`, `cata_ref`, `ana` and `hylo` that take a closure
/// for each sort, in declaration order. Each has a `try_` form, and a `_stateful` form that lends
/// one `&mut` state to all the closures.
#[proc_macro_attribute]
pub fn family(arguments: TokenStream, input: TokenStream) -> TokenStream {
    family::expand(arguments.into(), input.into()).into()
}
