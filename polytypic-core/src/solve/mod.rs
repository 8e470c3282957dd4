//! Unification for type checkers: your own rules, data on variables, and let-polymorphism.
//!
//! A [`Solver`] does the structural half, the occurs check, levels and undo. A [`Theory`] adds the cases
//! that are special to your language. `docs/theories.md` has a recipe for each common one.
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

// One call, as `solver.unify(&a, &b)`:
//
// | `solver`   | makes a `Relation`, which borrows the solver until the call is over.
// | `pairs`    | looks through the variables on each side. It gives two non-variables to the theory, whose default
// |            | is to come back here for each pair of children.
// | `binding`  | binds a free variable, once `occurs` has passed over the term. The binding only borrows the term.
// | `deferred` | retries the pairs that were waiting for that variable.
// | `report`   | locates each failure on the way back up. The solver then goes back to its mark.
// | `stock`    | takes ownership of the borrowed terms, if nothing failed.
//
// Terms are never taken apart into nodes, as a `Unifier`'s are, so a rule always sees the user's own. Bound terms
// are never merged either, since a theory's relation need not be an equivalence.

mod binding;
mod bindings;
mod deferred;
mod error;
mod handle;
mod kept;
mod levels;
mod nesting;
mod occurs;
mod pairs;
mod relation;
mod report;
mod roll;
mod solver;
mod stock;
mod substitute;
mod theory;
mod variables;
mod within;

pub use self::{
    error::{Cause, Clash, Related, SolveError},
    levels::{Level, TypeScheme},
    relation::Relation,
    solver::Solver,
    theory::Theory,
    variables::Variables,
};
