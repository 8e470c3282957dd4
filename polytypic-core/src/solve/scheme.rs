//! Polymorphic terms, and their instances.

use alloc::{boxed::Box, vec::Vec};
use core::fmt::{self, Debug};

use super::{
    Variables,
    ground::{GroundVariable, LostBindings},
    roll::Roll,
    stock::Stock,
    substitute::substitute,
    variables::{Mint, Status},
};
use crate::{
    base::{Held, hold},
    shape::Walk,
    traverse::{Part, PartRef},
    unify::{Subterm, Unify},
};

/// A term in which some variables are replaced by new ones at each use.
/// [`generalize`](super::Solver::generalize) has an example.
///
/// A scheme is *closed* if it was generalised from a term that had no free or rigid variables but the generic ones. A closed
/// scheme means the same after any rollback, and in any other solver. Any other scheme belongs to its solver, and must
/// not be used after a rollback to a snapshot that is older than it is.
///
/// `Data` is the theory's, and `S` is the type of the term, if that is not `T`.
pub struct TypeScheme<T: Unify, Data = (), S = T> {
    body: Held<S, fn(S)>,
    as_part: AsPart<T, S>,
    variables: SchemeVariables<T, Data, Subterm<T>>,
}

/// What a scheme knows of the variables in its body.
pub(super) struct SchemeVariables<N: Unify, Data, Term> {
    pub(super) generic: Option<Box<Quantified<N, Data>>>,
    pub(super) ground: Vec<GroundVariable<N, Term>>,
}

impl<N: Unify, Data, Term> SchemeVariables<N, Data, Term> {
    pub(super) const NONE: Self = Self { generic: None, ground: Vec::new() };

    /// The generic variables of the main sort.
    pub(super) fn own(&self) -> impl Iterator<Item = &N::Var> {
        self.generic.iter().flat_map(|generic| generic.roll.own())
    }
}

impl<N: Unify, Data: Clone, Term> Clone for SchemeVariables<N, Data, Term> {
    fn clone(&self) -> Self {
        Self { generic: self.generic.clone(), ground: self.ground.clone() }
    }
}

/// The generic variables, and how to make an instance of each.
pub(super) struct Quantified<T: Unify, Data> {
    pub(super) roll: Roll<T>,
    pub(super) instances: Vec<(Mint<T>, Option<Data>)>,
}

impl<T: Unify, Data: Clone> Clone for Quantified<T, Data> {
    fn clone(&self) -> Self {
        Self { roll: self.roll.clone(), instances: self.instances.clone() }
    }
}

/// How an `S` is a part of a `T`. A scheme keeps the `S` itself, so that it is `Send` whenever that is.
pub(super) struct AsPart<T, S> {
    pub(super) view: fn(&S) -> PartRef<'_, T>,
    back: fn(Part<T>) -> S,
    free: fn(S),
}

impl<T: Unify> AsPart<T, T> {
    pub(super) const OWN: Self = Self { view: |term| PartRef::Term(term), back: Part::own, free: T::drop_deep };
}

impl<T: Unify + Walk + 'static, S: Walk + 'static> AsPart<T, S> {
    pub(super) const ANY: Self =
        Self { view: |value| PartRef::new(value), back: Part::downcast, free: |value| Part::<T>::new(value).free() };
}

impl<T: Unify, Data> Variables<T, Data> {
    /// The scheme's term, with a new variable for each generic one. That has a clone of its data, and is not rigid.
    /// [`generalize`](super::Solver::generalize) has an example.
    pub fn instantiate<S>(&mut self, scheme: &TypeScheme<T, Data, S>) -> S
    where
        Data: Clone,
    {
        let generic = scheme.variables.generic.as_deref();
        let lost = LostBindings::find(self, &scheme.variables.ground);
        if generic.is_none() && lost.is_none() {
            return (scheme.as_part.back)(scheme.part().duplicate());
        }
        let mut new = Stock::new();
        for (mint, data) in generic.iter().flat_map(|generic| &generic.instances) {
            new.push(self.make(*mint, Status::Free, data.clone()));
        }
        let instance = |var| Some(new.get(generic?.roll.find(var)?));
        let binding = |var| Some(lost.as_ref()?.get(var)?.as_part());
        (scheme.as_part.back)(substitute(scheme.part(), |var| instance(var).or_else(|| binding(var))))
    }
}

impl<T: Unify, Data, S> TypeScheme<T, Data, S> {
    /// The term. Its other variables are those of the solver that made it, and may be bound there. To read the scheme
    /// anywhere else, [`instantiate`](Variables::instantiate) it.
    pub fn body(&self) -> &S {
        self.body.get()
    }

    /// The generic variables of `T`, from left to right.
    pub fn variables(&self) -> impl Iterator<Item = &T::Var> {
        self.variables.own()
    }

    pub(super) fn new(body: Part<T>, as_part: AsPart<T, S>, variables: SchemeVariables<T, Data, Subterm<T>>) -> Self {
        Self { body: hold((as_part.back)(body), as_part.free), as_part, variables }
    }

    fn part(&self) -> PartRef<'_, T> {
        (self.as_part.view)(self.body())
    }
}

/// The scheme with no generic variables, as of a function's parameter. It knows nothing of any solver's bindings, so it is
/// closed only if the term has no variables at all.
impl<T: Unify, Data> From<T> for TypeScheme<T, Data> {
    fn from(term: T) -> Self {
        Self::new(Part::Term(term), AsPart::OWN, SchemeVariables::NONE)
    }
}

impl<T: Unify, Data: Clone, S> Clone for TypeScheme<T, Data, S> {
    fn clone(&self) -> Self {
        Self::new(self.part().duplicate(), AsPart { ..self.as_part }, self.variables.clone())
    }
}

/// Prints the generic variables, and the beginning of the term.
impl<T: Unify + Debug, Data, S> Debug for TypeScheme<T, Data, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let generic: Vec<_> = self.variables.generic.iter().flat_map(|generic| generic.roll.terms()).collect();
        let body = Subterm::new(self.part().duplicate());
        f.debug_struct("TypeScheme").field("variables", &generic).field("body", &body).finish()
    }
}
