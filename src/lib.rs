//! Derive folds, maps, walks, unification and rewriting for a recursive type, safe at any depth.
//!
//! ```
//! use polytypic::prelude::*;
//!
//! #[derive(Regular, Debug, Clone, PartialEq)]
//! enum Expr<A> { Lit(A), Neg(Box<Self>), Add(Box<Self>, Box<Self>) }
//!
//! #[derive(Regular, Debug, Clone, PartialEq)]
//! enum Term { #[regular(var)] Var(u32), App(String, Vec<Term>) }
//!
//! #[derive(Regular, Debug, Clone, PartialEq)]
//! enum Plan { Scan(u32), Join(std::sync::Arc<Plan>, std::sync::Arc<Plan>) }
//!
//! let e = Expr::Neg(Box::new(Expr::Lit("12"))).pmap(str::len);
//! let value = e.cata(|layer| match layer {
//!     ExprF::Lit(n) => n as i64,
//!     ExprF::Neg(n) => 0 - n,
//!     ExprF::Add(a, b) => a + b,
//! });
//! assert_eq!(value, -2);
//!
//! let int = Term::App("Int".into(), vec![]);
//! assert_eq!(polytypic::unify(&Term::Var(0), &int).unwrap().get(&0), Some(int));
//! ```
//!
//! The examples in this reference use those three types, and the functions `lit`, `neg`, `add`, `atom`, `app`, `join`
//! and `twice` (a join that shares its two sides) that build their values. The manual is in the package's `docs` folder.
//!
//! | To | See |
//! |---|---|
//! | Declare a type | [`Regular`](macro@Regular), [`Walk`](macro@Walk), [`family`], the trait [`Walk`](trait@Walk), [`Container`], [`SharedPointer`], [`StandIn`] |
//! | Fold or unfold it | [`Schemes`], [`Regular`](trait@Regular) |
//! | Map or zip its parameter | [`ParamsExt`] |
//! | Visit or change its subterms | [`Children`], [`TopEq`], [`Zipper`], [`drop_deep`] |
//! | Write a pass that keeps sharing | [`Children::rewritten`], [`Pass`] |
//! | Visit or change values of any type inside it | [`WalkExt`], [`Visitor`], [`VisitorMut`] |
//! | Unify or match terms | [`unify`], [`Unifier`], [`Subst`], [`match_pattern`], [`Open`] |
//! | Check types, with rules of your own and let-polymorphism | [`solve`] |
//! | Do these to terms behind ids, or intern a tree | [`store`] |
//! | Rewrite them by rules | [`Rules`], [`Rule`] |
//! | Print, parse, encode, compare or enumerate them | [`generic`] |
//! | Write such a function yourself | [`repr`], [`reflect`] |
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `std` (default) | A stack that grows, which needs a C compiler, and `std-types`. Without it depth is limited by the stack that you have. |
//! | `std-types` | `HashMap`, `HashSet`, paths and times, and unifiers and errors that are `Send` and `Sync`. Without it the crate needs only `alloc`. |
//! | `indexmap`, `smallvec`, `thin-vec`, `triomphe` | Recursion through those crates' containers and pointers |
//! | `serde_json` | `Value` as a term |
//! | `proptest` | `generic::arbitrary`, a strategy for any derived type |

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub use polytypic_core::*;
pub use polytypic_derive::{Regular, Walk, family};

#[doc(hidden)]
pub use polytypic_derive::__configured_out;

/// Stands where the layers of a type that shows no recursion would be. Their names stay free for the user, and if
/// one is missed, the compiler quotes the line of `here`.
#[doc(hidden)]
#[macro_export]
macro_rules! __no_layers {
    ($($layer:ident)*) => {
        $crate::__configured_out! {
            here // This type shows no recursion. If an alias hides it, add `#[regular(shape = "..")]` to that field.
            $($layer)*
        }
    };
}

/// The derive, and the traits whose methods it gives a type.
///
/// ```
/// use polytypic::prelude::*;
///
/// #[derive(Regular)]
/// struct Tree(Vec<Tree>);
///
/// assert_eq!(Tree(vec![Tree(vec![])]).size(), 2);
/// ```
pub mod prelude {
    pub use crate::{Children, ParamsExt, Regular, Schemes, TopEq, WalkExt};
}

/// Runs the Rust blocks of the README and the manual as tests.
#[cfg(doctest)]
mod manual {
    macro_rules! pages {
        ($($name:ident: $file:literal,)*) => {$(
            #[doc = include_str!(concat!("../", $file))]
            mod $name {}
        )*};
    }

    pages! {
        readme: "README.md",
        architecture: "docs/architecture.md",
        families: "docs/families.md",
        formats: "docs/formats.md",
        functions: "docs/functions.md",
        papers: "docs/papers.md",
        passes: "docs/passes.md",
        performance: "docs/performance.md",
        rewriting: "docs/rewriting.md",
        stack: "docs/stack.md",
        stores: "docs/stores.md",
        theories: "docs/theories.md",
        tutorial: "docs/tutorial.md",
        types: "docs/types.md",
        unification: "docs/unification.md",
    }
}
