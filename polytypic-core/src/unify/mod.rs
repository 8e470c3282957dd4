//! First-order unification, over any type with the three capabilities of Jansson and Jeuring's
//! *Polytypic Unification*: children, top-level equality and a variable check.
//!
//! Terms are stored in a `graph`, whose nodes `merge` joins by union-find. `occurs` then checks for
//! cycles, once for each call, and `export` turns nodes back into terms. A substitution keeps `many` bindings in
//! such a graph. Small problems, with a `few` bindings, are solved without one.

mod brief;
mod error;
mod export;
mod few;
mod fresh;
mod generalise;
mod graph;
mod heads;
mod many;
mod matching;
mod merge;
mod occurs;
mod open;
mod pairing;
mod path;
mod snapshot;
mod subst;
mod subterm;
mod unifier;
mod var_index;

use core::hash::Hash;

pub(crate) use self::{
    brief::StoredTerm,
    error::debug_path,
    export::export_in_order,
    fresh::{unseen, unseen_var},
    graph::{Graph, NONE, NodeId, Sharing, id},
    heads::HeadId,
    many::Many,
    pairing::{Pairing, pair},
    snapshot::Snapshots,
    var_index::{VarIndex, var_number},
};
pub use self::{
    error::UnifyError,
    fresh::Fresh,
    generalise::anti_unify,
    matching::{is_variant, match_pattern, rename_apart, variables, variables_in},
    open::Open,
    snapshot::Snapshot,
    subst::Subst,
    subterm::Subterm,
    unifier::{Finite, Head, Rational, Unifier},
};
use self::{
    export::Export,
    few::Few,
    graph::{Key, Side},
};
use crate::traverse::{Part, PartRef, TopEq};

/// A type of terms with variables.
///
/// The derive implements this for an enum with a `#[regular(var)]` variant, and for a struct that
/// wraps another type, such as a node with its span. A type that cannot derive does it by hand:
///
/// ```
/// use polytypic::{Children, TopEq, Unify};
///
/// #[derive(Debug, PartialEq)]
/// struct Term { name: char, arguments: Vec<Term> }
///
/// impl Children for Term {
///     fn try_each_child<'a, E>(&'a self, f: impl FnMut(&'a Self) -> Result<(), E>) -> Result<(), E> {
///         self.arguments.iter().try_for_each(f)
///     }
///     fn try_each_child_mut<E>(&mut self, f: impl FnMut(&mut Self) -> Result<(), E>) -> Result<(), E> {
///         self.arguments.iter_mut().try_for_each(f)
///     }
///     fn map_children<'a>(&'a self, f: impl FnMut(&'a Self) -> Self) -> Self {
///         Term { name: self.name, arguments: self.arguments.iter().map(f).collect() }
///     }
/// }
///
/// impl TopEq for Term {
///     fn top_eq(&self, other: &Self) -> bool {
///         self.name == other.name && self.arguments.len() == other.arguments.len()
///     }
/// }
///
/// impl Unify for Term {
///     type Var = char;
///     fn as_var(&self) -> Option<&char> { self.name.is_uppercase().then_some(&self.name) }
///     fn from_var(name: char) -> Self { Term { name, arguments: vec![] } }
/// }
///
/// let f = |name| Term { name: 'f', arguments: vec![Term { name, arguments: vec![] }] };
/// assert_eq!(polytypic::unify(&f('X'), &f('a')).unwrap().apply(&f('X')), f('a'));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no variables to solve for",
    label = "needs a type with a `var` variant",
    note = "mark the variant that is a variable with `#[regular(var)]`",
    note = "for a type that has no such variant, `polytypic::Open` adds one"
)]
pub trait Unify: TopEq {
    /// What tells variables apart.
    type Var: Eq + Hash + Clone;

    /// The variable that this term is, if it is one.
    fn as_var(&self) -> Option<&Self::Var>;
    /// The term that is this variable.
    fn from_var(var: Self::Var) -> Self;
}

/// The most general substitution that makes two terms equal, found in near-linear time.
///
/// To solve equations one after another, or to backtrack, use a [`Unifier`].
///
/// # Errors
///
/// If there is none, because two subterms clash or a variable would have to contain itself.
///
#[doc = example!(Term)]
/// let left = app("f", [Var(0), atom("b")]);
/// let right = app("f", [atom("a"), Var(1)]);
/// let subst = polytypic::unify(&left, &right).unwrap();
/// assert_eq!(subst.apply(&left), app("f", [atom("a"), atom("b")]));
/// assert!(polytypic::unify(&Var(0), &left).is_err());
/// ```
pub fn unify<T: Unify>(left: &T, right: &T) -> Result<Subst<T>, UnifyError<T>> {
    if let Ok(few) = Few::unifying(left, right) {
        return Ok(Subst::of_few(few));
    }
    let mut unifier = Unifier::new();
    unifier.unify(left, right)?;
    Ok(unifier.into_subst())
}

impl<T: Unify> PartRef<'_, T> {
    #[inline]
    pub(crate) fn is_var(self) -> bool {
        match self {
            Self::Term(term) => term.as_var().is_some(),
            Self::Other(other) => other.is_var(),
        }
    }

    /// Whether two variables are the same.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_same_var(self, other: PartRef<'_, T>) -> bool {
        match (self, other) {
            (PartRef::Term(ours), PartRef::Term(theirs)) => ours.as_var() == theirs.as_var(),
            (ours, theirs) => ours.top_eq(theirs),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn copy_of_var(self) -> Part<T> {
        if let Self::Term(term) = self
            && let Some(var) = term.as_var()
        {
            return Part::Term(T::from_var(var.clone()));
        }
        self.duplicate()
    }
}
