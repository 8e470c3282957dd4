//! Why terms cannot be related.

use alloc::vec::Vec;
use core::{
    convert::Infallible,
    fmt::{self, Debug, Display},
};

use super::Solvable;
use crate::unify::debug_path;

/// What a hook returns.
pub type Related = Result<(), Clash>;

/// Says that a pair cannot be related. Return it from a hook, or pass it on with `?`: the solver keeps
/// the details, and makes a [`SolveError`] of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Clash;

/// A pair that a [`Solver`](super::Solver) could not relate. It prints in a few lines, however large the terms are.
///
/// A small term is shown with the bindings found so far applied, and a large one as it was given. Each is a
/// [`Subterm`](crate::Subterm), or in a store an id.
///
#[doc = example!(Type)]
/// let mut solver = Solver::new();
/// let a = solver.fresh();
/// let error = solver.unify(&pair(&a, &a), &pair(&Type::Int, &Type::Error)).unwrap_err();
/// assert!(matches!(error.cause, Cause::Clash));
/// assert_eq!((error.left.as_term(), &error.path[..]), (Some(&Type::Int), &[1][..]));
/// assert_eq!(error.to_string(), "cannot unify Int with Error");
/// ```
#[non_exhaustive]
pub struct SolveError<T: Solvable, E = Infallible> {
    /// What is wrong with the pair.
    pub cause: Cause<T, E>,
    /// The left term of the innermost pair that failed.
    pub left: T::Shown,
    /// The right one.
    pub right: T::Shown,
    /// The index of the child taken at each step down to the pair, as in a [`UnifyError`](crate::UnifyError).
    /// Where a rule goes on to terms that are not children of its pair, there is no step.
    pub path: Vec<usize>,
    /// Whether the path starts at a deferred pair that the call retried, and not at the terms that it was given.
    pub retried: bool,
}

/// What is wrong with the pair in a [`SolveError`], which has an example.
#[non_exhaustive]
pub enum Cause<T: Solvable, E = Infallible> {
    /// The terms differ at their tops, or a hook returned [`Clash`].
    Clash,
    /// One is a variable, and the other contains it.
    Cycle,
    /// One is a variable, and the other is or contains this rigid variable, from a level further in.
    Escape(T::Shown),
    /// The theory kept making new pairs, and reached the [limit](super::Solver::with_expansion_limit).
    Endless,
    /// The ids of a store go round in a circle, so they stand for no finite term.
    CyclicIds,
    /// A hook [failed](super::Relation::fail) with this.
    Theory(E),
}

impl<T: Solvable, E: Clone> Clone for Cause<T, E> {
    fn clone(&self) -> Self {
        match self {
            Self::Clash => Self::Clash,
            Self::Cycle => Self::Cycle,
            Self::Escape(rigid) => Self::Escape(rigid.clone()),
            Self::Endless => Self::Endless,
            Self::CyclicIds => Self::CyclicIds,
            Self::Theory(error) => Self::Theory(error.clone()),
        }
    }
}

impl<T: Solvable, E: Clone> Clone for SolveError<T, E> {
    fn clone(&self) -> Self {
        let Self { cause, left, right, path, retried } = self;
        Self { cause: cause.clone(), left: left.clone(), right: right.clone(), path: path.clone(), retried: *retried }
    }
}

impl<T: Solvable<Shown: Debug>, E: Debug> Debug for Cause<T, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Clash => f.write_str("Clash"),
            Self::Cycle => f.write_str("Cycle"),
            Self::Escape(rigid) => f.debug_tuple("Escape").field(rigid).finish(),
            Self::Endless => f.write_str("Endless"),
            Self::CyclicIds => f.write_str("CyclicIds"),
            Self::Theory(error) => f.debug_tuple("Theory").field(error).finish(),
        }
    }
}

impl<T: Solvable<Shown: Debug>, E: Debug> Debug for SolveError<T, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("SolveError");
        fields.field("cause", &self.cause).field("left", &self.left).field("right", &self.right);
        debug_path(&mut fields, &self.path, ("retried", &self.retried))
    }
}

impl<T: Solvable<Shown: Debug>, E: Display> Display for SolveError<T, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot unify {:?} with {:?}", self.left, self.right)?;
        match &self.cause {
            Cause::Clash => Ok(()),
            Cause::Cycle => f.write_str(": the variable would have to contain itself"),
            Cause::Escape(rigid) => write!(f, ": the rigid variable {rigid:?} would escape its level"),
            Cause::Endless => f.write_str(": they expand without end, or past the solver's expansion limit"),
            Cause::CyclicIds => f.write_str(": a node in the store contains itself"),
            Cause::Theory(error) => write!(f, ": {error}"),
        }
    }
}

impl<T: Solvable<Shown: Debug>, E: Debug + Display> core::error::Error for SolveError<T, E> {}

impl Display for Clash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the terms cannot be related")
    }
}

impl core::error::Error for Clash {}
