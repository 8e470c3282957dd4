//! Polymorphic terms, and their instances.

use alloc::vec::Vec;
use core::{
    fmt::{self, Debug},
    marker::PhantomData,
};

use super::{
    Variables,
    roll::Roll,
    stock::Stock,
    substitute::substitute,
    variables::{Mint, Status},
};
use crate::{
    traverse::Part,
    unify::{Subterm, Unify},
};

/// A term in which some variables are replaced by new ones at each use. [`generalize`](super::Solver::generalize) has an example.
///
/// `Data` is the theory's, and `S` is the type of the term, if that is not `T`.
pub struct TypeScheme<T: Unify, Data = (), S = T> {
    body: Subterm<T>,
    generic: Roll<T>,
    /// How to make an instance of each generic variable.
    instances: Vec<(Mint<T>, Option<Data>)>,
    sort: PhantomData<fn() -> S>,
}

impl<T: Unify, Data> Variables<T, Data> {
    /// The scheme's term, with a new variable for each generic one. It has a clone of that one's data, and is not rigid.
    /// [`generalize`](super::Solver::generalize) has an example.
    pub fn instantiate(&mut self, scheme: &TypeScheme<T, Data>) -> T
    where
        Data: Clone,
    {
        self.instance(scheme).own()
    }

    /// [`instantiate`](Self::instantiate) for any value that holds terms. [`generalize_in`](super::Solver::generalize_in) has an example.
    pub fn instantiate_in<S: 'static>(&mut self, scheme: &TypeScheme<T, Data, S>) -> S
    where
        T: 'static,
        Data: Clone,
    {
        self.instance(scheme).downcast()
    }

    fn instance<S>(&mut self, scheme: &TypeScheme<T, Data, S>) -> Part<T>
    where
        Data: Clone,
    {
        if scheme.instances.is_empty() {
            return scheme.body.as_part().duplicate();
        }
        let mut new = Stock::new();
        scheme.instances.iter().for_each(|(mint, data)| new.push(self.make(*mint, Status::Free, data.clone())));
        substitute(scheme.body.as_part(), |var| Some(new.get(scheme.generic.find(var)?)))
    }
}

impl<T: Unify, Data, S> TypeScheme<T, Data, S> {
    pub(super) fn new(body: Part<T>, generic: Roll<T>, instances: Vec<(Mint<T>, Option<Data>)>) -> Self {
        Self { body: Subterm::new(body), generic, instances, sort: PhantomData }
    }

    /// The generic variables of `T`, from left to right.
    pub fn variables(&self) -> impl Iterator<Item = &T::Var> {
        self.generic.own()
    }
}

impl<T: Unify, Data> TypeScheme<T, Data> {
    /// The term. Its other variables are still the solver's, and may be bound.
    pub fn body(&self) -> &T {
        self.body.as_term().unwrap_or_else(|| unreachable!("it is the scheme of a `T`"))
    }
}

/// The scheme with no generic variables, as of a function's parameter.
impl<T: Unify, Data> From<T> for TypeScheme<T, Data> {
    fn from(term: T) -> Self {
        Self::new(Part::Term(term), Roll::new(), Vec::new())
    }
}

impl<T: Unify, Data: Clone, S> Clone for TypeScheme<T, Data, S> {
    fn clone(&self) -> Self {
        Self { body: self.body.clone(), generic: self.generic.clone(), instances: self.instances.clone(), ..*self }
    }
}

/// Prints the generic variables, and the beginning of the term.
impl<T: Unify + Debug, Data, S> Debug for TypeScheme<T, Data, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let generic = self.generic.terms();
        f.debug_struct("TypeScheme").field("variables", &generic.collect::<Vec<_>>()).field("body", &self.body).finish()
    }
}
