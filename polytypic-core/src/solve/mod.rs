//! Unification for type checkers: your own rules, data on variables, and let-polymorphism.
//!
//! A [`Solver`] does the structural half, the occurs check, levels and undo. A [`Theory`] adds the cases
//! that are special to your language. `docs/theories.md` has a recipe for each common one. A [`StoreSolver`] does the same
//! for terms behind ids.
//!
//! ```
//! use polytypic::{prelude::*, solve::*};
//!
//! #[derive(Regular, Debug, PartialEq)]
//! enum Type { #[regular(var)] Var(u32), Int, Error, Pair(Box<Type>, Box<Type>) }
//! let pair = |a, b| Type::Pair(Box::new(a), Box::new(b));
//!
//! /// A type that could not be worked out is equal to every other.
//! struct Recovery;
//!
//! impl Theory<Type> for Recovery {
//!     type Data = ();
//!     type Mode = ();
//!     type Error = std::convert::Infallible;
//!
//!     fn relate<'a>(&self, cx: &mut Relation<'a, Type, Self>, left: &'a Type, right: &'a Type, _: ()) -> Related {
//!         match (left, right) {
//!             (Type::Error, _) | (_, Type::Error) => Ok(()),
//!             _ => cx.structurally(left, right, ()),
//!         }
//!     }
//! }
//!
//! let mut solver = Solver::with_theory(Recovery);
//! let a = solver.fresh();
//! solver.unify(&pair(Type::Int, Type::Var(0)), &pair(Type::Error, Type::Int)).unwrap();
//! assert_eq!(solver.resolve(&a), Type::Int);
//! ```
//!
//! The other examples in this module use that `Type`, with `pair` taking references.

// `docs/architecture.md` traces one call through these modules.
mod agenda;
mod binding;
mod bindings;
mod call;
mod deferred;
mod error;
mod ground;
mod ids;
mod kept;
mod levels;
mod nesting;
mod occurs;
mod own_pairs;
mod pairs;
mod recall;
mod relation;
mod report;
mod roll;
mod scheme;
mod solver;
mod steps;
mod stock;
mod store_solver;
mod substitute;
mod terms;
mod theory;
mod trees;
mod variables;
mod within;

pub use self::{
    error::{Cause, Clash, Related, SolveError},
    ids::Ids,
    levels::Level,
    relation::Relation,
    scheme::TypeScheme,
    solver::Solver,
    store_solver::{StoreScheme, StoreSolver},
    terms::Solvable,
    theory::Theory,
    variables::Variables,
};
