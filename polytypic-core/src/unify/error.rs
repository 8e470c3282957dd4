//! Why terms do not unify.

use alloc::vec::Vec;
use core::fmt::{self, Debug, Display};

use super::{Export, Graph, Side, Subterm, Unify, export::fill, merge::Turn, occurs::Circuit, path::to_clash};
use crate::traverse::Children;

/// Why there is no unifier. It prints in a few lines, however large the terms are.
///
/// A small subterm is shown with the bindings found so far applied. A large one is shown as it was
/// given, since applying them could make it exponentially larger.
///
#[doc = example!(Term)]
/// use polytypic::{UnifyError, unify};
///
/// let error = unify(&app("f", [Var(0), Var(0)]), &app("f", [atom("a"), atom("b")])).unwrap_err();
/// assert!(matches!(&error, UnifyError::Clash { path, .. } if path == &[1]));
/// assert_eq!(error.to_string(), r#"cannot unify App("a", []) with App("b", [])"#);
///
/// let error = unify(&Var(0), &app("f", [Var(0)])).unwrap_err();
/// assert_eq!(error.to_string(), r#"Var(0) would have to contain itself, as App("f", [Var(0)])"#);
/// ```
#[non_exhaustive]
pub enum UnifyError<T: Children> {
    /// Two subterms differ at their tops.
    #[non_exhaustive]
    Clash {
        /// The subterm on the left side of the equation.
        left: Subterm<T>,
        /// The one on the right.
        right: Subterm<T>,
        /// The index of the child taken at each step down to them, going on into what variables are
        /// bound to. It is an index on the left side, whose hash tables may have another order than the
        /// right's. A value of another sort counts as a child.
        path: Vec<usize>,
        /// Which equation it was, of those solved in one call.
        equation: usize,
    },
    /// A variable would have to equal a term that contains it.
    #[non_exhaustive]
    Cycle {
        /// The variable.
        var: Subterm<T>,
        /// The term.
        term: Subterm<T>,
    },
}

impl<T: Unify> UnifyError<T> {
    #[cold]
    pub(super) fn clash(graph: &Graph<T>, way: &[Turn<'_, T>], equation: usize) -> Option<Self> {
        let (sides, path) = to_clash(graph, way)?;
        let [left, right] = sides.map(|side| {
            let mut resolving = Export::resolving(graph);
            let small = resolving.is_small(side);
            Subterm::in_error(if small {
                resolving.build(side).instead_of(graph.top(side))
            } else {
                Export::verbatim(graph).term(side)
            })
        });
        Some(Self::Clash { left, right, path, equation })
    }

    /// Unrolls the cycle once, from the inside out.
    #[cold]
    pub(super) fn cycle(graph: &Graph<T>, cycle: Circuit) -> Self {
        let (var, steps) = cycle.around_a_variable(graph);
        let (mut resolving, mut verbatim) = (Export::resolving(graph), Export::verbatim(graph));
        for &(schema, taken) in &steps {
            let others = graph.children(schema).iter().enumerate().filter(|&(index, _)| index != taken);
            for side in others.map(|(_, &child)| Side::Node(child)).filter(|&side| !resolving.is_small(side)) {
                // Terms as they were stored have no cycles.
                let _ = verbatim.count(side, false);
            }
        }
        let var = Subterm::new(graph.shell(var).duplicate());
        let term = steps.iter().fold(var.clone(), |inner, &(schema, taken)| {
            let mut inner = Some(inner);
            Subterm::new(fill(graph, schema, |index, child| match inner.take_if(|_| index == taken) {
                Some(inner) => inner.into_part().into(),
                None if resolving.is_small(Side::Node(child)) => resolving.build(Side::Node(child)),
                None => verbatim.build(Side::Node(child)),
            }))
        });
        Self::Cycle { var: Subterm::in_error(var.into_part()), term: Subterm::in_error(term.into_part()) }
    }
}

impl<T: Unify> Clone for UnifyError<T> {
    fn clone(&self) -> Self {
        match self {
            Self::Clash { left, right, path, equation } => {
                Self::Clash { left: left.clone(), right: right.clone(), path: path.clone(), equation: *equation }
            }
            Self::Cycle { var, term } => Self::Cycle { var: var.clone(), term: term.clone() },
        }
    }
}

impl<T: Unify + Debug> Debug for UnifyError<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Clash { left, right, path, equation } => {
                let mut fields = f.debug_struct("Clash");
                debug_path(fields.field("left", left).field("right", right), path, ("equation", equation))
            }
            Self::Cycle { var, term } => f.debug_struct("Cycle").field("var", var).field("term", term).finish(),
        }
    }
}

/// Ends an error's fields with the beginning of its path, and the `last`.
pub(crate) fn debug_path(
    fields: &mut fmt::DebugStruct<'_, '_>,
    path: &[usize],
    last: (&str, &dyn Debug),
) -> fmt::Result {
    const STEPS_SHOWN: usize = 16;
    fields.field("path", &&path[..path.len().min(STEPS_SHOWN)]).field(last.0, last.1);
    if path.len() < STEPS_SHOWN { fields.finish() } else { fields.finish_non_exhaustive() }
}

impl<T: Unify + Debug> Display for UnifyError<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Clash { left, right, .. } => write!(f, "cannot unify {left:?} with {right:?}"),
            Self::Cycle { var, term } => write!(f, "{var:?} would have to contain itself, as {term:?}"),
        }
    }
}

impl<T: Unify + Debug> core::error::Error for UnifyError<T> {}
